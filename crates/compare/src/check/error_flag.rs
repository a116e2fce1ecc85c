//! Holds the errors that a recording's `glGetError` returned against those that the profile allows.

use glverdict::consts::{CONTEXT_LOST, NO_ERROR, OUT_OF_MEMORY};
use glverdict::{Status, Value, Verdict};
use glverdict_script::Statement;

use super::RecordedError;

/// What is known of one context's calls since its errors were last fetched.
#[derive(Default)]
pub(super) struct ErrorFlag {
    possible: Vec<u32>,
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
        statement: &Statement,
        verdict: &Verdict,
        finding: Option<usize>,
    ) -> Option<Mismatch> {
        if verdict.function() == "glGetError" && !verdict.is_refused() {
            return self.fetch(statement);
        }
        if self.is_fetched {
            *self = Self::default();
        }
        self.last_function = verdict.function();
        self.is_open |= verdict.status() != Status::Checked;
        if verdict.status() == Status::Checked && !verdict.is_clean() {
            let allowed = verdict.allowed();
            let must_fail = !allowed.contains(&NO_ERROR);
            self.certain = self.certain.or(finding.filter(|_| must_fail));
            self.possible.retain(|error| !allowed.contains(error));
            self.possible.extend(allowed);
        }
        let of_tracer = statement.error_of_tracer().filter(|own| !self.possible.contains(own));
        self.possible.extend(of_tracer);
        None
    }

    fn fetch(&mut self, statement: &Statement) -> Option<Mismatch> {
        self.is_fetched = true;
        let finding = self.certain.take();
        let error = u32::try_from(statement.returned().and_then(Value::as_int)?).ok()?;
        let is_allowed = match error {
            NO_ERROR => finding.is_none(),
            OUT_OF_MEMORY | CONTEXT_LOST => true,
            // With no call before it, the recording has left out the one that gave the error.
            _ => self.is_open || self.possible.contains(&error) || self.last_function.is_empty(),
        };
        let recorded = RecordedError { error, number: statement.number() };
        (!is_allowed).then_some(Mismatch { recorded, finding, last_function: self.last_function })
    }
}
