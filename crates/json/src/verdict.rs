//! A verdict as JSON: the fields that `run`, `check` and `explain` have in common.

use std::collections::BTreeMap;

use glverdict::{Answer, ErrorName, Fix, Status, Verdict, Violation};
use serde::Serialize;
use serde_json::Value;

/// A command adds its own fields around it with `#[serde(flatten)]`.
#[derive(Serialize)]
pub struct Judged<'a> {
    line: usize,
    call: &'a str,
    status: &'static str,
    error: Option<String>,
    allowed: Vec<String>,
    violations: Vec<Finding>,
    warnings: Vec<Finding>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    fixes: Vec<JsonFix>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Value>,
    /// All of the values, where there are several.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    results: Vec<Value>,
}

#[derive(Serialize)]
struct Finding {
    rule: &'static str,
    /// A warning has none, and a violation that is no GL error has null.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Option<String>>,
    message: String,
    spec: String,
    help: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

#[derive(Serialize)]
pub struct JsonFix {
    effect: &'static str,
    script: String,
    note: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    extensions: Vec<&'static str>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    limits: BTreeMap<&'static str, u32>,
}

pub fn fixes(all: &[Fix]) -> Vec<JsonFix> {
    let one = |fix: &Fix| JsonFix {
        effect: fix.effect().into(),
        script: fix.script().into(),
        note: fix.note().into(),
        extensions: fix.extensions().into(),
        limits: fix.limits().iter().copied().collect(),
    };
    all.iter().map(one).collect()
}

/// A violation's help and the profiles that accept the call, as one line.
pub fn help_line(violation: &Violation) -> String {
    let valid_on = violation.profiles_note().map(|note| format!("; {note}"));
    violation.help() + &valid_on.unwrap_or_default()
}

pub fn error_name(error: u32) -> String {
    ErrorName(error).to_string()
}

impl<'a> Judged<'a> {
    /// A call with no verdict is `skipped`.
    pub fn new(line: usize, call: &'a str, verdict: Option<&Verdict>) -> Self {
        let status = verdict.map_or(Status::Skipped, Verdict::status);
        let checked = verdict.filter(|_| status == Status::Checked);
        let values = verdict.and_then(Verdict::answer).map_or_else(Vec::new, values);
        let violations = verdict.iter().flat_map(|verdict| verdict.violations());
        let warnings = verdict.iter().flat_map(|verdict| verdict.warnings());
        Self {
            line,
            call,
            status: status.into(),
            error: checked.map(|verdict| error_name(verdict.error())),
            allowed: checked.into_iter().flat_map(Verdict::allowed).map(error_name).collect(),
            violations: violations.map(|violation| Finding::new(&violation)).collect(),
            warnings: warnings
                .map(|warning| Finding { error: None, ..Finding::new(&warning) })
                .collect(),
            fixes: fixes(verdict.map_or(&[], Verdict::fixes)),
            result: values.first().cloned(),
            results: if values.len() > 1 { values } else { Vec::new() },
        }
    }

    /// Adds as warnings the violations of a verdict that holds only on a `condition`.
    pub fn warn_of(&mut self, verdict: &Verdict, condition: &str) {
        for violation in verdict.violations() {
            let note = Some(format!("this holds {condition}"));
            self.warnings.push(Finding { error: None, note, ..Finding::new(&violation) });
        }
        let others = verdict.allowed().into_iter().map(error_name);
        let others = Vec::from_iter(others.filter(|own| !self.allowed.contains(own)));
        self.allowed.extend(others);
    }

    /// Adds a violation that no rule of the profile stands behind.
    pub fn add_violation(&mut self, rule: &'static str, message: String, spec: String, help: &str) {
        self.violations.push(Finding {
            rule,
            error: Some(None),
            message,
            spec,
            help: help.into(),
            note: None,
        });
    }
}

impl Finding {
    fn new(violation: &Violation) -> Self {
        Self {
            rule: violation.rule(),
            error: Some(violation.error().map(error_name)),
            message: violation.message(),
            spec: violation.spec(),
            help: help_line(violation),
            note: violation.page_note(),
        }
    }
}

pub fn values(answer: Answer) -> Vec<Value> {
    match answer {
        Answer::Integers(numbers) => numbers.into_iter().map(Value::from).collect(),
        Answer::Floats(numbers) => numbers.into_iter().map(Value::from).collect(),
        Answer::Bytes(bytes) => vec![hex(&bytes).into()],
        _ => Vec::new(),
    }
}

/// Bytes in lower-case hexadecimal.
fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}
