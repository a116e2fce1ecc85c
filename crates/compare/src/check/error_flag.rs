//! Holds the errors that a recording's `glGetError` returned against those that the profile allows.

use glverdict::consts::{CONTEXT_LOST, NO_ERROR, OUT_OF_MEMORY};
use glverdict::registry::Function;
use glverdict::tables::{ErrorCode, ErrorSet};
use glverdict::{Call, Status, Value, Verdict};
use glverdict_script::{Gist, Member, Statement};
use rustc_hash::FxHashMap;

use super::RecordedError;

/// The flag of each context. That of the last call's is kept at hand.
#[derive(Default)]
pub(super) struct ErrorFlags {
    last: Option<Member>,
    at_hand: ErrorFlag,
    others: FxHashMap<Option<Member>, ErrorFlag>,
}

impl ErrorFlags {
    #[inline]
    pub fn of(&mut self, member: Member) -> &mut ErrorFlag {
        if self.last != Some(member) {
            let flag = self.others.remove(&Some(member)).unwrap_or_default();
            self.others
                .insert(self.last.replace(member), std::mem::replace(&mut self.at_hand, flag));
        }
        &mut self.at_hand
    }
}

/// What is known of one context's calls since its errors were last fetched.
#[derive(Default)]
pub(super) struct ErrorFlag {
    possible: ErrorSet,
    /// The error that the tracer's own calls may have left.
    of_tracer: Option<u32>,
    /// Whether one of the calls may have given any error at all.
    is_open: bool,
    /// The finding of the first call that must have given an error.
    certain: Option<usize>,
    last_function: &'static str,
    /// A driver may hold several errors, so a run of `glGetError`s all speak of the same calls.
    is_fetched: bool,
}

pub(super) struct Mismatch {
    pub recorded: RecordedError,
    /// The finding that should have given another error, if there is one.
    pub finding: Option<usize>,
    pub last_function: &'static str,
}

impl ErrorFlag {
    /// Follows a call, which was filed under `finding` if anything is wrong with it.
    #[inline]
    pub fn follow(
        &mut self,
        (statement, call): (&Statement, &Call),
        (gist, verdict): (Gist, Option<&Verdict>),
        finding: Option<usize>,
    ) -> Option<Mismatch> {
        if call.function() == Function::GetError && !verdict.is_some_and(Verdict::is_refused) {
            return self.fetch(statement);
        }
        if self.is_fetched {
            *self = Self::default();
        }
        self.last_function = call.name();
        self.is_open |=
            gist == Gist::Missing || verdict.is_some_and(|own| own.status() != Status::Checked);
        if let Some(verdict) = verdict.filter(|own| own.status() == Status::Checked) {
            let allowed = verdict.allowed_set();
            let must_fail = !allowed.contains(ErrorCode::None);
            self.certain = self.certain.or(finding.filter(|_| must_fail));
            self.possible = self.possible.union(allowed);
        }
        self.of_tracer = self.of_tracer.or(statement.error_of_tracer());
        None
    }

    fn fetch(&mut self, statement: &Statement) -> Option<Mismatch> {
        self.is_fetched = true;
        let finding = self.certain.take();
        let error = u32::try_from(statement.returned().and_then(Value::as_int)?).ok()?;
        let is_allowed = match error {
            NO_ERROR => finding.is_none(),
            OUT_OF_MEMORY | CONTEXT_LOST => true,
            _ if self.of_tracer == Some(error) => true,
            _ if self.possible.iter().any(|code| code as u32 == error) => true,
            // With no call before it, the recording has left out the one that gave the error.
            _ => self.is_open || self.last_function.is_empty(),
        };
        let recorded = RecordedError { error, number: statement.number() };
        (!is_allowed).then_some(Mismatch { recorded, finding, last_function: self.last_function })
    }
}
