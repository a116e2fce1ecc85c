//! What `explain` prints for calls and logged errors.

use std::io::{self, Write};

use glverdict::{Profile, Verdict};
use glverdict_compare::explain::{
    CallExplanation, LoggedExplanation, MAX_CALLS, MAX_ERRORS, PasteExplanation,
};
use glverdict_script::Source;
use glverdict_script::paste::Paste;
use serde::Serialize;
use serde_json::{Value, json};

use crate::diagnostic::{self, Place};
use crate::json::{Judged, error_name};
use crate::outcome::{Failure, Outcome};
use crate::output::{self, Format};
use crate::source_code;

#[derive(Serialize)]
struct Line<'a> {
    profile: &'a str,
    #[serde(flatten)]
    judged: Judged<'a>,
    read_as: String,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    when: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    logged: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Vec<Value>>,
}

/// Writes one call that needs no word on how it was read.
pub(super) fn write_call(
    out: &mut impl Write,
    format: Format,
    file: &str,
    source: &Source,
    explanation: &CallExplanation,
) -> io::Result<()> {
    match (format, explanation.verdicts()) {
        (Format::Json, _) => write_json(out, source, explanation, &[]),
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
                write_json(out, call.source(), call.explanation(), call.conditions())?;
            }
            explanation.errors().iter().try_for_each(|own| write_logged(out, own, profiles))?;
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

fn write_json(
    out: &mut impl Write,
    source: &Source,
    explanation: &CallExplanation,
    when: &[String],
) -> io::Result<()> {
    let call = explanation.call();
    explanation.verdicts().iter().enumerate().try_for_each(|(position, verdict)| {
        let mut judged = Judged::new(source.line(), call.name(), Some(verdict));
        explanation
            .in_order(position)
            .into_iter()
            .for_each(|(own, when)| judged.warn_of(own, &when));
        let (profile, read_as) = (verdict.profile().name(), call.to_string());
        output::json_line(out, &Line { profile, judged, read_as, when, logged: None, rules: None })
    })
}

fn write_logged(
    out: &mut impl Write,
    all: &LoggedExplanation,
    profiles: &[Profile],
) -> io::Result<()> {
    let logged = all.logged();
    profiles.iter().enumerate().try_for_each(|(position, profile)| {
        let verdict: Option<&Verdict> = all.call().map(|own| &own.verdicts()[position]);
        let rules = all.rules().iter().filter_map(|own| {
            let (doc, spec) = (own.doc(), own.spec(position)?);
            Some(
                json!({ "rule": doc.id(), "about": doc.about(), "spec": spec, "help": doc.help() }),
            )
        });
        let line = Line {
            profile: profile.name(),
            judged: Judged::new(logged.line(), logged.call().map_or("", |own| own.name()), verdict),
            read_as: all.reading(),
            when: &[],
            logged: logged.error().map(error_name),
            rules: Some(rules.collect()),
        };
        output::json_line(out, &line)
    })
}
