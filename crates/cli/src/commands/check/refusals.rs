//! The calls that the library refused by itself under `exec`. They have no verdict and no line.

use std::io::{self, Write};

use glverdict::consts::NO_ERROR;
use glverdict_watch::Refusal;
use serde_json::json;

use crate::junit::{Case, Ending};
use crate::output::{ERROR, counted};
use glverdict_json::error_name;

pub(super) fn write(out: &mut impl Write, refusal: &Refusal) -> io::Result<()> {
    let Refusal { rule, call, message, .. } = refusal;
    let error =
        if refusal.error == NO_ERROR { String::new() } else { error_name(refusal.error) + " in " };
    let calls = counted(refusal.count, "call");
    writeln!(out, "{ERROR}error[{rule}]{ERROR:#}: {error}{calls} of {}", refusal.function())?;
    writeln!(out, "  {call}\n  {message}")?;
    let callers = refusal.sites.iter().filter_map(|own| own.0.first());
    callers.into_iter().try_for_each(|frame| writeln!(out, "  = from: {frame}"))?;
    writeln!(out)
}

/// With the fields that `check` has for any finding.
pub(super) fn json(profile: &str, refusal: &Refusal) -> serde_json::Value {
    let error = (refusal.error != NO_ERROR).then(|| error_name(refusal.error));
    let status = match refusal.rule.as_str() {
        _ if error.is_some() => "checked",
        "function-unavailable" => "unavailable",
        _ => "undefined",
    };
    let violation = json!({"rule": refusal.rule, "error": error, "message": refusal.message, "spec": "", "help": ""});
    json!({
        "profile": profile, "count": refusal.count, "line": 0, "call": refusal.function(), "status": status,
        "error": error, "allowed": Vec::from_iter(&error), "violations": [violation], "warnings": [],
        "backtrace": refusal.sites[0].0,
        "sites": Vec::from_iter(refusal.sites.iter().map(|own| json!({"count": own.1, "backtrace": own.0}))),
    })
}

pub(super) fn case(refusal: &Refusal) -> io::Result<Case> {
    let mut text = Vec::new();
    write(&mut text, refusal)?;
    Ok(Case {
        name: format!("{} in {}", refusal.rule, refusal.function()),
        ending: Ending::Failed(refusal.message.clone()),
        text: String::from_utf8_lossy(&text).into(),
    })
}
