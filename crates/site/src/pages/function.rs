//! The list of functions, and the page of each.

use glverdict_compare::explain::NameExplanation;

use super::{Page, search_form};
use crate::html::{Html, commas, html};

pub(crate) fn functions(all: &[NameExplanation]) -> (String, String) {
    let rows = all.iter().map(|function| {
        let having = function.profiles().iter().filter(|(_, roles)| !roles.is_empty());
        html!(
            "<tr data-item><th scope=\"row\"><a href=\"function/{0}.html\"><code>{0}</code></a></th><td>{1}</td></tr>\n",
            function.name(), super::names(&Vec::from_iter(having.map(|(profile, _)| profile))),
        )
    });
    Page { path: "functions.html", title: "Functions", section: "functions.html", scripts: &[] }
        .with(html!(
            r#"<h1>Where each function exists</h1>
<p class="lead">Each has its signature, its rules, and what to do where it is missing.</p>
{}
<table class="list"><thead><tr><th>Function</th><th>Profiles</th></tr></thead><tbody>
{}</tbody></table>"#,
            search_form("glMapBuffer, Storage"),
            rows.collect::<Html>(),
        ))
}

fn rule_link(id: &str) -> Html {
    html!("<a href=\"../rule/{0}.html\"><code>{0}</code></a>", id)
}

pub(crate) fn function(function: &NameExplanation) -> (String, String) {
    let places = function.rows().into_iter().map(|(profiles, lines)| {
        let lines = lines.iter().map(|line| html!("<p>{}</p>", line));
        html!("<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", profiles, lines.collect::<Html>())
    });
    let rules = function.rules().iter().map(|rule| {
        html!(
            "<tr><th scope=\"row\">{}</th><td><p>{}</p><p class=\"quiet\">{}</p></td></tr>\n",
            rule_link(rule.doc().id()),
            rule.doc().about(),
            rule.answers(),
        )
    });
    let rules = match function.rules() {
        [] => html!("<p>No call of it that was tried breaks a rule.</p>"),
        _ => html!("<table class=\"list\"><tbody>\n{}</tbody></table>", rules.collect::<Html>()),
    };
    let related = (!function.related_rules().is_empty()).then(|| {
        let links = commas(function.related_rules().iter().map(|own| rule_link(own.id())));
        html!("<p>Rules of its kind of function, which may bind it too: {}.</p>", links)
    });
    let path = &format!("function/{}.html", function.name());
    Page { path, title: function.name(), section: "functions.html", scripts: &[] }.with(html!(
        r#"<h1><code>{}</code></h1>
<pre>{}</pre>
<h2>Where it exists</h2>
<table class="list"><tbody>
{}</tbody></table>
<h2>Its rules</h2>
{}
{}"#,
        function.name(),
        function.signature().unwrap_or_default(),
        places.collect::<Html>(),
        rules,
        related.unwrap_or_default(),
    ))
}
