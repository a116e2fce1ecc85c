//! The questions that need no context.

use glverdict::{Listing, Options, Profile};
use glverdict_compare::diff::Diff;
use glverdict_compare::explain::{
    CallExplanation, Explanation, ListingExplanation, PasteExplanation,
};
use glverdict_json::{Judged, of_call, of_listing, of_logged, of_name, of_port};
use glverdict_script::paste::Paste;
use glverdict_script::{Action, Reader, Replay};
use serde_json::{Value, json};

use crate::methods::Method;
use crate::profiles::Choice;
use crate::spelling;

pub fn diff(from: &Profile, to: &Profile) -> Value {
    of_port(&Diff::new(from, to))
}

/// The objects that `glverdict explain --format json` prints, with how the text was read.
pub fn explain(text: &str, profiles: &[Profile]) -> Result<Value, String> {
    let name = text.trim();
    if let Some(rule) = crate::rules::ALL.iter().find(|own| own.id == name) {
        let text = format!(
            "{name} is a rule that only a browser has.\nspec: {}\nhelp: {}\n",
            rule.spec, rule.help
        );
        return Ok(
            json!({ "kind": "name", "text": text, "lines": [{ "rule": name, "spec": rule.spec, "help": rule.help }] }),
        );
    }
    if !name.is_empty() && !name.contains(['(', ' ', '\n', '{']) {
        let explanation = Explanation::of(name, profiles).map_err(|error| error.to_string())?;
        return Ok(
            json!({ "kind": "name", "text": explanation.to_string(), "lines": of_name(&explanation) }),
        );
    }
    let paste = Paste::read(text, None).map_err(|error| error.to_string())?;
    if paste.code().calls().is_empty() && paste.errors().is_empty() {
        let nothing =
            paste.code().remarks().first().map_or(
                "the text holds no GL call, no logged error and no device listing",
                |own| own.message(),
            );
        let listing = Listing::read(text).map_err(|_| nothing)?;
        return Ok(
            json!({ "kind": "listing", "text": ListingExplanation::new(&listing).to_string(), "lines": of_listing(&listing) }),
        );
    }
    let all = PasteExplanation::new(&paste, profiles);
    let (mut lines, mut remarks) = (Vec::new(), vec![all.reading().to_owned()]);
    remarks.extend(
        paste
            .code()
            .remarks()
            .iter()
            .map(|own| format!("Line {}: {}", own.source().line(), own.message())),
    );
    remarks.extend(
        (all.left_out() > 0)
            .then(|| format!("The last {} calls and errors are left out.", all.left_out())),
    );
    // One call as a script has it states all of its arguments, such as the bytes behind a pointer.
    let alone = glverdict_script::parse_call(text)
        .ok()
        .filter(|own| !own.0.has_unknown() && !paste.is_dump());
    let alone = alone.map(|(call, source)| (CallExplanation::new(&call, profiles), source));
    let calls = all.calls().iter().map(|own| (own.source(), own.explanation(), own.conditions()));
    let calls = alone
        .as_ref()
        .map_or_else(|| Vec::from_iter(calls), |(own, source)| vec![(source, own, &[][..])]);
    for (source, explanation, when) in calls {
        let is_of_page = source.text().contains(&format!(
            ".{}",
            Method::of(explanation.call().command()).map_or("(".into(), |own| own.name)
        ));
        lines.extend(of_call(source, explanation, when).iter().zip(explanation.verdicts()).map(
            |(own, verdict)| {
                let mut line = json!(own);
                if is_of_page {
                    spelling::respell_verdict(&mut line, verdict);
                }
                line["source"] = source.text().trim().into();
                line
            },
        ));
    }
    lines
        .extend(all.errors().iter().flat_map(|own| of_logged(own, profiles)).map(|own| json!(own)));
    let text = alone.map_or_else(|| all.to_string(), |own| own.0.to_string());
    Ok(json!({ "kind": "calls", "text": text, "remarks": remarks, "lines": lines }))
}

/// The objects that `glverdict run --format json` prints.
pub fn run(script: &str, chosen: Option<Profile>) -> Result<Value, String> {
    let statements = Reader::new(script.as_bytes())
        .collect::<Result<Vec<_>, _>>()
        .map_err(|error| error.to_string())?;
    let named = statements.iter().find_map(|own| match own.action() {
        Action::Profile(name) => Some(Choice::Bare(name.clone())),
        _ => None,
    });
    let profile = chosen
        .map_or_else(|| named.ok_or("the script has no @profile, so pass a profile")?.load(), Ok)?;
    let limits = statements.iter().filter_map(|own| match own.action() {
        Action::Limit { name, numbers, .. } => Some((name, numbers)),
        _ => None,
    });
    let mut replay = Replay::new(
        &profile.with_limits(limits).map_err(|error| error.to_string())?,
        &Options::new(),
    );
    let lines = statements.iter().filter_map(|own| {
        let verdict = replay.judge(own);
        own.call().map(|_| json!(Judged::new(own.line(), own.name(), verdict.as_ref())))
    });
    Ok(lines.collect())
}
