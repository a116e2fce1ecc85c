//! The checklist for a port, as the site's comparison shows it.

use glverdict_compare::diff::{Diff, Entry};
use serde_json::{Value, json};

pub fn of_port(diff: &Diff) -> Value {
    let sections = diff.sections().into_iter().map(|(heading, entries)| {
        json!({ "heading": heading, "entries": Value::from_iter(entries.iter().map(entry)) })
    });
    json!({ "sections": Value::from_iter(sections), "uploads": diff.surviving_uploads_in_words() })
}

fn entry(entry: &Entry) -> Value {
    let sides =
        entry.outcomes().each_ref().map(|own| json!({ "text": own.text(), "spec": own.spec() }));
    let fixes = entry.shown_fixes().iter().map(|own| {
        let script = (!own.calls().is_empty()).then(|| own.script());
        json!({ "effect": <&str>::from(own.effect()), "note": own.note(), "script": script })
    });
    json!({
        "headline": entry.headline(),
        "details": entry.details(),
        "fixes": Value::from_iter(fixes),
        "rule": entry.rule(),
        "script": entry.script(),
        "sides": sides,
    })
}
