//! What `explain` prints for calls and logged errors.

use std::io::{self, Write};

use glverdict::Profile;
use glverdict_compare::explain::{CallExplanation, MAX_CALLS, MAX_ERRORS, PasteExplanation};
use glverdict_json::{of_call, of_logged};
use glverdict_script::Source;
use glverdict_script::paste::Paste;

use crate::diagnostic::{self, Place};
use crate::outcome::{Failure, Outcome};
use crate::output::{Format, json_lines};
use crate::source_code;

/// Writes one call that needs no word on how it was read.
pub(super) fn write_call(
    out: &mut impl Write,
    format: Format,
    file: &str,
    source: &Source,
    explanation: &CallExplanation,
) -> io::Result<()> {
    match (format, explanation.verdicts()) {
        (Format::Json, _) => json_lines(out, of_call(source, explanation, &[])),
        (_, [only]) if only.is_refused() => {
            diagnostic::write_verdict(out, Place { file, source }, only, &[])
        }
        _ => write!(out, "{explanation}"),
    }
}

pub(super) fn write(
    out: &mut impl Write,
    format: Format,
    file: &str,
    paste: &Paste,
    profiles: &[Profile],
) -> Result<Outcome, Failure> {
    source_code::report_remarks(file, paste.code())?;
    let explanation = PasteExplanation::new(paste, profiles);
    match format {
        Format::Json => {
            for call in explanation.calls() {
                json_lines(out, of_call(call.source(), call.explanation(), call.conditions()))?;
            }
            json_lines(out, explanation.errors().iter().flat_map(|own| of_logged(own, profiles)))?;
        }
        Format::Human if profiles.len() == 1 => write_diagnostics(out, file, &explanation)?,
        Format::Human => write!(out, "{explanation}")?,
    }
    if explanation.left_out() > 0 {
        out.flush()?;
        return Err(Failure::input(format!(
            "only the first {MAX_CALLS} calls and {MAX_ERRORS} logged errors are explained, and {} \
             more were left out; `lint` and `check` take any number of calls",
            explanation.left_out()
        )));
    }
    Ok(Outcome::found_if(explanation.fails()))
}

/// On one profile, a refused call is shown against its own text.
fn write_diagnostics(out: &mut impl Write, file: &str, all: &PasteExplanation) -> io::Result<()> {
    writeln!(out, "{}\n", all.reading())?;
    for call in all.calls() {
        let (own, place) = (call.explanation(), Place { file, source: call.source() });
        let mut notes =
            Vec::from_iter(call.conditions().iter().map(|it| diagnostic::condition(it)));
        let refusal = match own.in_order(0) {
            Some((verdict, condition)) => {
                notes.push(format!("this holds {condition}"));
                Some(verdict)
            }
            None => own.verdicts().first().filter(|it| it.is_refused()),
        };
        notes.push(format!("read as {}", own.call()));
        match refusal {
            Some(it) => diagnostic::write_verdict(out, place, it, &notes)?,
            None => writeln!(out, "{call}")?,
        }
    }
    all.errors().iter().try_for_each(|own| writeln!(out, "{own}"))
}
