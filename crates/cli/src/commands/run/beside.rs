//! A real driver's answers, beside the verdicts of `run`.

use std::io::{self, Write};

use glverdict::{Answer, consts};
use glverdict_driver::conform::Comparison;
use glverdict_driver::{Outcome, Output};
use serde::Serialize;
use serde_json::Value;

use super::Step;
use crate::output::ERROR;
use glverdict_json::{self as json, error_name};

/// The field `driver` of a call's JSON.
#[derive(Serialize)]
pub(super) struct Json {
    status: &'static str,
    error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Value>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    results: Vec<Value>,
    departure: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

impl Json {
    pub fn new(comparison: &Comparison) -> Self {
        let values = answer(&comparison.outcome).map_or_else(Vec::new, json::values);
        let (status, note) = status(comparison);
        Self {
            status,
            error: comparison.outcome.error().map(error_name),
            result: values.first().cloned(),
            results: if values.len() > 1 { values } else { Vec::new() },
            departure: comparison.departure.map(|kind| kind.id()),
            note,
        }
    }
}

fn status(comparison: &Comparison) -> (&'static str, Option<String>) {
    match &comparison.outcome {
        Outcome::Crashed(how) => ("crash", Some(how.clone())),
        Outcome::Hung => ("hang", None),
        Outcome::NotRun(why) => ("not-run", Some(why.to_string())),
        _ => ("answered", comparison.note.clone()),
    }
}

fn answer(outcome: &Outcome) -> Option<Answer> {
    match outcome.answer()?.result.clone()? {
        Output::Ints(numbers) => Some(Answer::Integers(numbers)),
        Output::Floats(numbers) => Some(Answer::Floats(numbers)),
        Output::Bytes(bytes) => Some(Answer::Bytes(bytes)),
        _ => None,
    }
}

/// A line for each call. Of a recording, only for those where either side has an error, and only
/// once for a missing function.
pub(super) fn write_step(out: &mut impl Write, step: &Step) -> io::Result<()> {
    let Some((call, comparison)) = step.statement.call().zip(step.driver.as_ref()) else {
        return Ok(());
    };
    let error = comparison.outcome.error();
    let is_uneventful = (!step.is_refused() || step.is_missing_again)
        && comparison.departure.is_none()
        && error.is_none_or(|error| error == consts::NO_ERROR);
    if step.statement.is_recorded() && is_uneventful {
        return Ok(());
    }
    let (status, note) = status(comparison);
    let got = match (answer(&comparison.outcome), error) {
        (Some(answer), _) => answer.to_text(call),
        (_, Some(error)) => error_name(error),
        _ if comparison.outcome.answer().is_some() => "any error shows at glEnd".into(),
        _ => status.replace('-', " "),
    };
    let verdict = step.error().map_or_else(|| step.status().to_string(), error_name);
    let line = step.statement.source().line();
    write!(out, "{}:{line}: {}: {verdict}; driver: {got}", step.file, call.name())?;
    comparison.departure.iter().try_for_each(|kind| write!(out, " {ERROR}[{kind}]{ERROR:#}"))?;
    note.iter().try_for_each(|note| write!(out, " ({note})"))?;
    writeln!(out)
}
