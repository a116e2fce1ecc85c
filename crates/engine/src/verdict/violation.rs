//! One rule that a call broke, as numbers and in words.

use std::fmt;

use glverdict_profile::tables::{ErrorCode, ErrorName, ErrorSet, Rule, Severity};

use super::{Contents, Verdict};
use crate::advice::Wording;
use crate::violation::{RawViolation, Status};

/// One rule that a call broke, or one warning. Only the methods that give text take any time.
#[derive(Clone)]
pub struct Violation<'a> {
    pub(super) verdict: &'a Verdict,
    pub(super) raw: &'a RawViolation,
}

impl Violation<'_> {
    fn wording(&self) -> Wording<'_> {
        let Contents { profile, record, advice, .. } = &*self.verdict.0;
        Wording { profile, record, violation: self.raw, advice }
    }

    /// The rule's stable id, such as `cube-face-not-square`.
    pub fn rule(&self) -> &'static str {
        self.raw.rule.id()
    }

    /// The rule, as a value to match on.
    pub fn kind(&self) -> Rule {
        self.raw.rule
    }

    /// The id of the rule that says why, for one with several causes such as `framebuffer-incomplete`.
    pub fn cause(&self) -> Option<&'static str> {
        Some(self.cause_rule()).filter(|cause| *cause != self.kind()).map(Rule::id)
    }

    /// The rule that says why, as a value to match on: its own, unless that has several causes.
    pub fn cause_rule(&self) -> Rule {
        self.raw.details.rule
    }

    /// What breaking the rule does to the call.
    pub fn severity(&self) -> Severity {
        self.raw.severity
    }

    /// Whether it refuses the call, rather than warns.
    pub fn refuses(&self) -> bool {
        self.raw.severity.refuses()
    }

    /// The error that this rule gives. `None` for a warning, and where the call is unavailable
    /// or undefined.
    pub fn error(&self) -> Option<u32> {
        (self.raw.error != ErrorCode::None).then_some(self.raw.error as u32)
    }

    /// The answers that this rule allows.
    pub fn allowed(&self) -> ErrorSet {
        self.raw.allowed
    }

    /// Whether it tells of a limit of the engine, rather than of a fault in the call: that a call
    /// which is not modelled changed what this one reads.
    pub fn is_about_model(&self) -> bool {
        self.raw.is_about_model()
    }

    /// The numbers that its message shows besides the call's arguments, each by its name: `limit`
    /// and `limit_name` for `size-exceeds-limit`, say. They are those of its cause, if it has one.
    pub fn values(&self) -> impl Iterator<Item = (&'static str, i64)> + use<> {
        self.raw.details.fields().map(|(name, _, value)| (name, value))
    }

    /// The name of the parameter at fault, unless the fault lies in the state.
    pub fn parameter(&self) -> Option<&'static str> {
        self.wording().parameter().map(|parameter| parameter.name)
    }

    /// The enum that its message is about, if there is one: a format or a limit, say.
    pub fn subject(&self) -> Option<u32> {
        self.wording().subject()
    }

    /// The positions of the arguments at fault: first the main one, then those that it clashes
    /// with. Empty if the fault lies in the context's state.
    pub fn arguments(&self) -> Vec<usize> {
        self.wording().positions()
    }

    /// What is wrong, with the values at fault.
    pub fn message(&self) -> String {
        self.wording().message()
    }

    /// Where the profile's specification states the rule.
    pub fn spec(&self) -> String {
        self.verdict.profile().tables().rules.citation(self.verdict.0.record.topic, self.raw.rule)
    }

    /// The nearest call that passes on this profile, and any extension that would allow this one.
    pub fn help(&self) -> String {
        self.wording().help()
    }

    /// The built-in profiles that accept the whole call, in words, if its arguments alone are at
    /// fault and there are any.
    pub fn valid_on(&self) -> Option<String> {
        self.wording().elsewhere()?.profiles.clone()
    }

    /// What the reference page would have said instead, if it differs from the specification.
    pub fn page_note(&self) -> Option<String> {
        self.wording().page_note()
    }

    /// [`Violation::valid_on`] as a note for a diagnostic, unless the help names those profiles.
    pub fn profiles_note(&self) -> Option<String> {
        let profiles = (self.raw.rule != Rule::FunctionUnavailable).then(|| self.valid_on())??;
        Some(format!("valid on {profiles}"))
    }

    /// The first line of its diagnostic, after the rule: `GL_INVALID_ENUM on gles-3.0`, say.
    pub fn headline(&self) -> String {
        let profile = self.verdict.profile().name();
        let others = self.raw.allowed.without(self.raw.error).iter();
        let others: Vec<_> = others.map(|code| ErrorName(code as u32).to_string()).collect();
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" (or {})", others.join(" or "))
        };
        match (self.error(), self.verdict.status()) {
            (Some(error), _) => format!("{}{others} on {profile}", ErrorName(error)),
            (_, Status::Unavailable) => format!("no such function on {profile}"),
            _ if self.refuses() => format!("undefined behaviour on {profile}"),
            _ if self.severity() == Severity::Fails => {
                format!("no GL error{others}, but it does not build on {profile}")
            }
            _ => format!("no error{others} on {profile}"),
        }
    }
}

impl fmt::Display for Violation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_error = self.refuses() || self.severity() == Severity::Fails;
        let level = if is_error { "error" } else { "warning" };
        writeln!(out, "{level}[{}]: {}", self.rule(), self.headline())?;
        writeln!(out, "  {}: {}", self.verdict.function(), self.message())?;
        write!(out, "  = spec: {}\n  = help: {}", self.spec(), self.help())?;
        let mut notes = self.profiles_note().into_iter().chain(self.page_note());
        notes.try_for_each(|note| write!(out, "\n  = note: {note}"))
    }
}

impl fmt::Debug for Violation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.rule(), self.message())
    }
}
