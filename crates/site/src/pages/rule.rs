//! The list of rules, and the page of each.

use glverdict::{Profile, RuleDoc};
use glverdict_compare::explain::{RuleExplanation, RuleStatus};

use indexmap::IndexSet;

use super::{Page, agreeing, error, names, search_form};
use crate::examples::Example;
use crate::html::{Html, html};

pub(crate) fn rules(rules: &[RuleDoc]) -> (String, String) {
    let rows = rules.iter().map(|rule| {
        let last_call = rule.example().lines().last().unwrap_or_default();
        html!(
            "<tr data-item data-words=\"{1}\"><th scope=\"row\"><a href=\"rule/{0}.html\"><code>{0}</code></a></th><td>{2}</td></tr>\n",
            rule.id(), last_call.split('(').next().unwrap_or_default(), rule.about(),
        )
    });
    Page { path: "rules.html", title: "Rules", section: "rules.html", scripts: &[] }.with(html!(
        r#"<h1>Why a call is refused</h1>
<p class="lead">Each rule has an example, and its error and section in every version.</p>
{}
<table class="list"><thead><tr><th>Rule</th><th>What it requires</th></tr></thead><tbody>
{}</tbody></table>"#,
        search_form("cube, mipmap, glReadPixels"),
        rows.collect::<Html>(),
    ))
}

fn answers(status: &RuleStatus) -> Html {
    let others = status.allowed().iter().filter(|own| **own != status.error());
    html!(
        "{}{}",
        error(status.error()),
        others.map(|own| html!(" or {}", error(*own))).collect::<Html>()
    )
}

/// A row for each answer, with the section in each of the profiles that give it.
fn rows(explanation: &RuleExplanation, profiles: &[Profile]) -> Html {
    let statuses = explanation.profiles();
    let mut groups = agreeing(profiles, statuses.iter().map(|(_, own)| own.as_ref().map(answers)));
    groups.sort_by_key(|answer, _| answer.is_none());
    let rows = groups.into_iter().map(|(answer, members)| {
        let own =
            statuses.iter().filter(|(own, _)| members.iter().any(|one| one.name() == own.name()));
        let cited: IndexSet<_> =
            own.filter_map(|(_, status)| Some(status.as_ref()?.spec())).collect();

        let sections = match &Vec::from_iter(cited)[..] {
            [] => html!(""),
            [only] => html!("{}", only),
            [earlier @ .., last] => {
                let earlier =
                    earlier.iter().map(|own| html!("<div>{}</div>", own)).collect::<Html>();
                html!("<details><summary>{}, and others</summary>{}</details>", last, earlier)
            }
        };
        let answer = answer.unwrap_or_else(|| html!("<span class=\"quiet\">does not apply</span>"));
        html!(
            "<tr><th scope=\"row\">{}</th><td>{}</td><td>{}</td></tr>\n",
            names(&members),
            answer,
            sections
        )
    });
    rows.collect()
}

pub(crate) fn rule(rule: RuleDoc, profiles: &[Profile]) -> (String, String) {
    let diagnostic = Example::read(rule.example())
        .verdict()
        .map(|verdict| html!("<pre class=\"diagnostic\">{}</pre>", verdict));
    let path = &format!("rule/{}.html", rule.id());
    Page { path, title: rule.id(), section: "rules.html", scripts: &[] }.with(html!(
        r#"<h1><code>{}</code></h1>
<p class="lead">{}</p>
<h2>Example</h2>
<pre>{}</pre>
{}
<h2>What the example's function gives</h2>
<table class="list"><thead><tr><th>Profiles</th><th>Allowed answers, the usual one first</th><th>Section</th></tr></thead><tbody>
{}</tbody></table>"#,
        rule.id(), rule.about(), rule.example().trim(), diagnostic.unwrap_or_default(),
        rows(&RuleExplanation::new(rule, profiles), profiles),
    ))
}
