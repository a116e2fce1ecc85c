//! What `run` prints for people.

use std::fmt;
use std::io::{self, Write};

use glverdict::tables::Rule;
use glverdict::text::join;
use glverdict::{Call, Status, Value, Verdict};

use super::Step;
use crate::diagnostic::{self, Place};
use crate::output::{counted, repeats_not_shown};
use glverdict_json::error_name;

/// The counts for a script's last line.
#[derive(Default)]
pub(super) struct Tally {
    calls: u64,
    refused: u64,
    as_expected: u64,
    missed: u64,
    warned: u64,
    in_part: u64,
    skipped: u64,
    missing_again: u64,
}

impl Tally {
    pub fn add(&mut self, step: &Step) {
        // Most of what else a recording holds is the window system's, which is not there to be judged.
        if step.statement.is_recorded() && step.statement.call().is_none() && !step.fails() {
            return;
        }
        self.calls += 1;
        match (step.statement.expected(), step.fails()) {
            (Some(_), true) => self.missed += 1,
            (Some(_), false) => self.as_expected += 1,
            (None, fails) => self.refused += u64::from(fails),
        }
        self.warned += u64::from(!step.is_refused() && worth_showing(step).is_some());
        self.in_part += u64::from(unchecked(step).is_some());
        self.skipped += u64::from(step.status() == Status::Skipped);
        self.missing_again += u64::from(step.is_missing_again);
    }

    pub fn has_failures(&self) -> bool {
        self.refused + self.missed > 0
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&counted(self.calls, "call"))?;
        if self.refused + self.as_expected + self.missed == 0 {
            out.write_str(", none refused")?;
        }
        let parts = [
            (self.refused, "refused"),
            (self.as_expected, "as expected"),
            (self.missed, "not as expected"),
            (self.warned, "with warnings"),
            (self.in_part, "checked only in part"),
            (self.skipped, "not modelled"),
        ];
        let mut parts = parts.into_iter().filter(|(count, _)| *count > 0);
        parts.try_for_each(|(count, what)| write!(out, ", {count} {what}"))?;
        out.write_str(&repeats_not_shown(self.missing_again))
    }
}

/// Every recording has calls that are not modelled, so there it is no news that they had effects.
fn worth_showing<'a>(step: &'a Step) -> Option<&'a Verdict> {
    step.verdict.as_ref().filter(|verdict| {
        let mut warnings = verdict.warnings().into_iter();
        let is_brief = step.statement.is_recorded() || unchecked(step).is_some();
        verdict.is_refused() || warnings.any(|warning| !(is_brief && warning.is_about_model()))
    })
}

/// What was not checked of a call in source code. Most have something, so one line says it.
fn unchecked(step: &Step) -> Option<String> {
    let (call, verdict) = step.statement.call().zip(step.verdict.as_ref())?;
    (!step.is_refused() && (step.is_source_code || call.has_unknown())).then_some(())?;
    let each = call.command().parameters.iter().zip(call.arguments());
    let names =
        each.filter(|(_, own)| **own == Value::Unknown).map(|(own, _)| format!("`{}`", own.name));
    let has_no_state = verdict.iter().any(|own| own.kind() == Rule::StateUnknown);
    Some(join(names.chain(has_no_state.then(|| "the state".into())), "and"))
        .filter(|own| !own.is_empty())
}

pub(super) fn write_step(out: &mut impl Write, step: &Step) -> io::Result<()> {
    let place = Place { file: step.file, source: step.statement.source() };
    let expected = step.statement.expected();
    if let Some(verdict) = worth_showing(step).filter(|_| !step.is_missing_again) {
        let is_meant = expected.is_some() && step.is_refused() && !step.fails();
        let note = is_meant.then(|| "the script expects this error".into());
        diagnostic::write_verdict(out, place, verdict, note.as_slice())?;
    }
    if let Some(what) = unchecked(step) {
        let (line, name) = (place.source.line(), step.statement.name());
        writeln!(out, "{}:{line}: {name}: not checked: {what}", step.file)?;
    }
    if let Some(errors) = expected.filter(|_| step.fails()) {
        let errors: Vec<_> = errors.iter().copied().map(error_name).collect();
        let title = format!("the script expects {}", errors.join(" or "));
        let got = match step.error() {
            Some(error) => format!("this gives {}", error_name(error)),
            None => format!("this has no error code, since it is {}", step.status()),
        };
        diagnostic::write_error(out, place, ("expectation", &title), &got, &[])?;
    }
    let answer = step.verdict.as_ref().and_then(Verdict::answer);
    match step.statement.call().zip(answer).filter(|_| !step.statement.is_recorded()) {
        Some((call, answer)) if !names_objects(call) => {
            writeln!(
                out,
                "{}:{}: {call} = {}",
                step.file,
                place.source.line(),
                answer.to_text(call)
            )
        }
        _ => Ok(()),
    }
}

/// Whether the call only gives back the names that the script chose.
fn names_objects(call: &Call) -> bool {
    matches!(call.arguments().last(), Some(Value::List(_))) && !call.name().starts_with("glGet")
}
