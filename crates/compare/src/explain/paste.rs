//! The calls and the logged errors of a paste, on many profiles.

use std::fmt;

use glverdict::text::join;
use glverdict::{Profile, Series};
use glverdict_script::Source;
use glverdict_script::code::CodeCall;
use glverdict_script::paste::Paste;

use super::{CallExplanation, LoggedExplanation};
use crate::parallel;
use crate::words::wrapped;

/// The most calls of one paste that are explained.
pub const MAX_CALLS: usize = 1000;

/// The most logged errors of one paste that are explained, not counting repeats.
pub const MAX_ERRORS: usize = 20;

/// What there is to say about each call and each logged error of a paste.
#[derive(Clone, Debug)]
pub struct PasteExplanation {
    reading: String,
    calls: Vec<PastedCall>,
    errors: Vec<LoggedExplanation>,
    left_out: usize,
}

/// A call of a paste, or one arm of a call with `a ? b : c` in it.
#[derive(Clone, Debug)]
pub struct PastedCall {
    source: Source,
    conditions: Vec<String>,
    explanation: CallExplanation,
}

impl PastedCall {
    /// Where it stands.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The `#if`s that it stands under, and its arm.
    pub fn conditions(&self) -> &[String] {
        &self.conditions
    }

    /// Its verdicts.
    pub fn explanation(&self) -> &CallExplanation {
        &self.explanation
    }
}

impl PasteExplanation {
    /// Judges each call and explains each error on each profile.
    pub fn new(paste: &Paste, profiles: &[Profile]) -> Self {
        let (mut own, errors) = (Self::of_calls(paste, profiles), paste.errors());
        own.errors = LoggedExplanation::of_all(&errors[..errors.len().min(MAX_ERRORS)], profiles);
        own.left_out += errors.len() - own.errors.len();
        own
    }

    /// The same without its logged errors.
    pub fn of_calls(paste: &Paste, profiles: &[Profile]) -> Self {
        let enabling = |profile: &Profile| {
            let enabled = paste
                .enabled_extensions()
                .iter()
                .filter(|_| profile.api() == glverdict::Api::WebGl);
            enabled.fold(profile.clone(), |own, name| own.with_extension(name).unwrap_or(own))
        };
        let profiles = &Vec::from_iter(profiles.iter().map(enabling));
        let all_calls = paste.code().calls();
        let calls = &all_calls[..all_calls.len().min(MAX_CALLS)];
        // Beside other calls, one may have been given any state.
        let is_alone = calls.len() == 1 && !paste.is_dump();
        let in_order = parallel::map(profiles, |profile| in_order(calls, profile));
        let each = parallel::map(&Vec::from_iter(calls.iter().enumerate()), |(index, call)| {
            let arms = call.arms().iter().skip(usize::from(call.arms().len() > 1));
            Vec::from_iter(arms.map(|arm| {
                PastedCall {
                    source: call.source().clone(),
                    conditions: call
                        .conditions()
                        .iter()
                        .cloned()
                        .chain(arm.when().map(String::from))
                        .collect(),
                    explanation: match is_alone {
                        true => CallExplanation::new(arm.call(), profiles),
                        false => CallExplanation::in_any_state(arm.call(), profiles)
                            .with_order(in_order.iter().map(|own| own[*index].clone())),
                    },
                }
            }))
        });
        Self {
            reading: reading(paste),
            calls: each.into_iter().flatten().collect(),
            errors: Vec::new(),
            left_out: all_calls.len() - calls.len(),
        }
    }

    /// How the text was read, in a sentence or two.
    pub fn reading(&self) -> &str {
        &self.reading
    }

    /// Its calls, in order.
    pub fn calls(&self) -> &[PastedCall] {
        &self.calls
    }

    /// Its logged errors, in order.
    pub fn errors(&self) -> &[LoggedExplanation] {
        &self.errors
    }

    /// How many calls and errors lie past [`MAX_CALLS`] and [`MAX_ERRORS`].
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// Whether some profile refuses a call, of the code or of a message.
    pub fn fails(&self) -> bool {
        let logged = self.errors.iter().filter_map(LoggedExplanation::call);
        self.calls.iter().map(PastedCall::explanation).chain(logged).any(CallExplanation::fails)
    }
}

fn in_order(calls: &[CodeCall], profile: &Profile) -> Vec<Option<super::call::InOrder>> {
    let runs = calls.chunk_by(|_, next| next.follows_last());
    let each = runs.flat_map(|run| {
        let mut series = (run.len() > 1).then(|| Series::new(profile));
        run.iter().map(move |own| {
            let (statement, source) = (own.statement(), own.source());
            let spans = (0..).map_while(|position| source.argument_span(position));
            let texts = Vec::from_iter(spans.map(|span| &source.text()[span]));
            series.as_mut()?.call(statement.call()?, &texts)
        })
    });
    each.collect()
}

fn reading(paste: &Paste) -> String {
    let counted = |count: usize, noun: &str| match count {
        0 => None,
        1 => Some(format!("1 {noun}")),
        _ => Some(format!("{count} {noun}s")),
    };
    let count = paste.code().calls().len();
    let form = if paste.is_dump() { "an excerpt of a dump" } else { "source code" };
    let code = counted(count, "call").map(|own| format!("{form} with {own}"));
    let parts = code.into_iter().chain(counted(paste.errors().len(), "logged error"));
    let state = match count > 1 || paste.is_dump() {
        true => " The state that the calls are made in is not known, and was not checked.",
        false => "",
    };
    format!("Read as {}.{state}", join(parts, "and"))
}

impl fmt::Display for PastedCall {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let conditions = String::from_iter(self.conditions.iter().map(|own| format!(" ({own})")));
        writeln!(out, "Line {}{conditions}: {}\n", self.source.line(), self.explanation.call())?;
        self.explanation.write_verdicts(out)
    }
}

impl fmt::Display for PasteExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&wrapped("", "", &self.reading))?;
        self.calls.iter().try_for_each(|own| write!(out, "\n{own}"))?;
        self.errors.iter().try_for_each(|own| write!(out, "\n{own}"))
    }
}
