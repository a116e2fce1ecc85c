//! The findings of `lint` as a SARIF 2.1.0 log.

use std::collections::BTreeSet;

use glverdict::{RuleDoc, Violation};
use serde_json::{Value, json};

use super::findings::{Finding, Report};

/// One run holds every profile, since code scanning takes only one run of a tool from a file.
pub(super) fn log(reports: &[Report]) -> Value {
    let (mut results, mut ids) = (Vec::new(), BTreeSet::new());
    for finding in reports.iter().flat_map(|own| &own.findings) {
        for violation in finding.verdict.violations() {
            ids.insert(violation.rule());
            results.push(result(finding, &violation));
        }
    }
    let rules = ids.into_iter().filter_map(RuleDoc::named).map(|own| {
        let about = json!({ "text": own.about() });
        json!({ "id": own.id(), "shortDescription": { "text": own.id() }, "fullDescription": about, "help": about })
    });
    let driver = json!({ "name": "glverdict", "version": env!("CARGO_PKG_VERSION"), "rules": Vec::from_iter(rules) });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{ "tool": { "driver": driver }, "columnKind": "unicodeCodePoints", "results": results }],
    })
}

fn result(finding: &Finding, violation: &Violation) -> Value {
    let (source, profile) = (finding.call.source(), finding.verdict.profile().name());
    let conditions = String::from_iter(finding.conditions().map(|own| format!(" ({own})")));
    let text = format!(
        "On {profile}{conditions}: {} ({}). Help: {}.",
        violation.message(),
        violation.spec(),
        violation.help()
    );
    json!({
        "ruleId": violation.rule(),
        "level": "error",
        "message": { "text": text },
        "locations": [{ "physicalLocation": {
            "artifactLocation": { "uri": uri(finding.file) },
            "region": { "startLine": source.line(), "startColumn": source.column() },
        }}],
    })
}

fn uri(path: &str) -> String {
    let scheme = if path.starts_with('/') { "file://" } else { "" };
    let encoded = path.bytes().map(|byte| match char::from(byte) {
        own if std::path::is_separator(own) => "/".into(),
        own if own.is_ascii_alphanumeric() || "-._~".contains(own) => own.to_string(),
        _ => format!("%{byte:02X}"),
    });
    scheme.to_owned() + &String::from_iter(encoded)
}
