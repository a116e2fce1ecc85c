//! Counts the calls that were judged, and those that were not.

use std::cmp::Reverse;

use glverdict::{Call, Status, Verdict};
use glverdict_script::{Replay, Statement};
use rustc_hash::FxHashMap;

use crate::words::abridged;

/// The most functions that a gap names.
const MOST_NAMED: usize = 4;

/// What a statement has got. Most calls need no verdict, and one costs more than judging them.
#[derive(Clone)]
pub(super) enum Judged {
    Not,
    /// It is plainly valid, or only repeats a call of a missing function.
    Briefly,
    Fully(Verdict),
}

impl Judged {
    #[inline]
    pub fn verdict(&self) -> Option<&Verdict> {
        match self {
            Self::Fully(verdict) => Some(verdict),
            _ => None,
        }
    }
}

/// Calls, by their function.
#[derive(Clone, Debug, Default)]
pub(super) struct Calls(FxHashMap<&'static str, u64>);

impl Calls {
    fn add(&mut self, function: &'static str) {
        *self.0.entry(function).or_default() += 1;
    }

    pub fn total(&self) -> u64 {
        self.0.values().sum()
    }

    /// Such as `3 calls are not modelled (glFoo, glBar)`, given the verbs for one and for more.
    fn clause(&self, [one, more]: [&str; 2], rest: &str) -> Option<String> {
        let mut functions = Vec::from_iter(&self.0);
        functions.sort_by_key(|(name, count)| (Reverse(**count), **name));
        let names = Vec::from_iter(functions.into_iter().map(|(name, _)| name.to_string()));
        let (total, names) = (self.total(), abridged(&names, MOST_NAMED));
        (total > 0)
            .then(|| format!("{total} {} {rest} ({names})", if total == 1 { one } else { more }))
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Coverage {
    pub judged: u64,
    pub not_modelled: Calls,
    pub without_context: Calls,
    pub undecided: Calls,
    pub unfinished: Calls,
}

impl Coverage {
    /// Counts a statement that `replay` has just followed.
    #[inline]
    pub fn count(&mut self, replay: &Replay, statement: &Statement, judged: &Judged) {
        if statement.is_incomplete() {
            statement.call().into_iter().for_each(|call| self.unfinished.add(call.name()));
        }
        match (judged, statement.call()) {
            (Judged::Briefly, _) => self.judged += 1,
            (_, Some(call)) => self.count_call(replay, statement, call, judged.verdict()),
            _ => {}
        }
    }

    fn count_call(
        &mut self,
        replay: &Replay,
        statement: &Statement,
        call: &Call,
        verdict: Option<&Verdict>,
    ) {
        match verdict.filter(|own| own.status() != Status::Skipped) {
            Some(verdict) => {
                self.judged += 1;
                let is_open =
                    |one: glverdict::Violation| one.is_about_model() && !one.is_about_texels();
                if !verdict.is_clean() && !verdict.is_refused() && verdict.iter().any(is_open) {
                    self.undecided.add(call.name());
                }
            }
            None if statement.is_fake() => {}
            // Without a context, a query tells nothing and changes nothing on any driver.
            None if replay.member(statement).is_none() && call.is_query() => {}
            None if replay.member(statement).is_none() => self.without_context.add(call.name()),
            None => self.not_modelled.add(call.name()),
        }
    }

    pub fn gaps(&self) -> impl Iterator<Item = String> {
        let judged = ["judged call", "judged calls"];
        [
            self.not_modelled.clause(["call is", "calls are"], "not modelled"),
            self.undecided
                .clause(judged, "may fail or not, by something that the calls do not show"),
            self.without_context.clause(["call was", "calls were"], "made with no context current"),
            self.unfinished.clause(["call", "calls"], "had not returned when the recording ends"),
        ]
        .into_iter()
        .flatten()
    }
}
