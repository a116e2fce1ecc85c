//! A verdict as plain numbers, for the tools that compare millions of them.

use std::sync::LazyLock;

use glverdict_profile::tables::ErrorSet;
use glverdict_profile::vocabulary::Rule;
use strum::IntoEnumIterator;

use crate::judge::{Fault, Record};
use crate::rules::entry;
use crate::{Verdict, call};

/// A violation or a warning, which costs nothing to look at.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Breach<'a> {
    record: &'a Record,
    fault: &'a Fault,
}

impl Breach<'_> {
    /// The rule that was broken.
    pub fn rule(self) -> Rule {
        self.fault.rule
    }

    /// The rule that says why: its own, unless that has several causes.
    pub fn cause(self) -> Rule {
        self.fault.cause.unwrap_or(self.fault.rule)
    }

    /// Whether it is a violation rather than a warning.
    pub fn stops(self) -> bool {
        self.fault.stops()
    }

    /// The error that it gives, or `GL_NO_ERROR`.
    pub fn error(self) -> u32 {
        self.fault.error as u32
    }

    /// The answers that it allows.
    pub fn allowed(self) -> ErrorSet {
        self.fault.allowed
    }

    /// The name of the parameter at fault, unless the fault lies in the state.
    pub fn parameter(self) -> Option<&'static str> {
        Some(self.record.signature?.parameter(self.fault.param)?.name)
    }

    /// The enum that its message is about, if there is one: a format or a limit, say.
    pub fn subject(self) -> Option<u32> {
        static DETAILS: LazyLock<Vec<Option<usize>>> =
            LazyLock::new(|| Rule::iter().map(first_named_detail).collect());
        if let Some(index) = DETAILS[self.cause() as usize] {
            return Some(self.fault.detail[index] as u32);
        }
        let parameter = self.record.signature?.parameter(self.fault.param)?;
        let value = self.record.number(self.fault.param) as u32;
        (!parameter.is_pointer() && call::holds_enums(parameter, value)).then_some(value)
    }
}

/// The first of a check's numbers that the rule's message shows by name.
fn first_named_detail(rule: Rule) -> Option<usize> {
    let mut placeholders = entry(rule).message.split(['{', '}']).skip(1).step_by(2);
    placeholders.find_map(|placeholder| placeholder.split_once(':')?.0.parse().ok())
}

impl Verdict {
    /// Its violations and warnings, in the order in which they were found.
    #[doc(hidden)]
    pub fn breaches(&self) -> impl Iterator<Item = Breach<'_>> + Clone {
        let record = &self.0.record;
        record.faults.iter().map(move |fault| Breach { record, fault })
    }

    /// [`Verdict::allowed`], as a set.
    #[doc(hidden)]
    pub fn allowed_set(&self) -> ErrorSet {
        self.0.record.allowed()
    }
}
