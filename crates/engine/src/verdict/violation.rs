//! One rule that a call broke, as numbers and in words.

use std::fmt;

use glverdict_profile::Profile;
use glverdict_profile::tables::{ErrorCode, ErrorName, ErrorSet, Rule, Severity, Topic};

use super::Verdict;
use crate::advice::{Remedy, Wording, variant, versions_with};
use crate::violation::{Met, RawViolation, Status};

/// One rule that a call broke, or one warning. Only the methods that give text take any time.
#[derive(Clone)]
pub struct Violation<'a> {
    pub(super) verdict: &'a Verdict,
    pub(super) raw: &'a RawViolation,
}

impl Violation<'_> {
    pub(crate) fn wording(&self) -> Wording<'_> {
        Wording::new(self.verdict.refusal(), self.raw, &self.verdict.0.advice)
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
        let (rules, topic) = (&self.verdict.profile().tables().rules, self.verdict.0.record.topic);
        let own = rules.citation(topic, self.raw.rule);
        let cause = (self.kind() == Rule::FramebufferIncomplete)
            .then(|| rules.citation(Topic::FramebufferStatus, self.cause_rule()));
        // The cause stands where completeness is defined, and the error with the function.
        match cause.filter(|cause| *cause != own && cause != rules.title()) {
            Some(cause) => format!(
                "{own}; {}",
                cause
                    .strip_prefix(rules.title())
                    .filter(|_| own.starts_with(rules.title()))
                    .unwrap_or(&cause)
                    .trim()
            ),
            None => own,
        }
    }

    /// The ways to mend it, best first. Those of a refused call are worded from its
    /// [fixes](Verdict::fixes).
    pub fn helps(&self) -> Vec<String> {
        self.wording().helps()
    }

    /// [`Violation::helps`] as one line. That of a missing function ends with the versions that have it.
    pub fn help(&self) -> String {
        let versions = self.versions_note().map(|note| format!("; {note}"));
        self.helps().join("; or ") + &versions.unwrap_or_default()
    }

    /// The last of its [helps](Violation::helps), if that names extensions which are not modelled.
    #[doc(hidden)]
    pub fn further_extensions(&self) -> Option<String> {
        self.refuses().then(|| self.wording().further_extensions())?
    }

    /// The versions that have the function, if the violation is that the profile lacks it.
    pub fn versions_note(&self) -> Option<String> {
        let function =
            self.verdict.0.record.function.filter(|_| self.kind() == Rule::FunctionUnavailable)?;
        Some(format!("it is in {}", versions_with(function)?))
    }

    /// Whether it only follows from the refusal of the call that was to define the image.
    pub fn is_consequence(&self) -> bool {
        self.wording().is_consequence()
    }

    /// Which of the differences behind a broad rule it shows, in words that follow the profile's name,
    /// and how often programs meet that. `None` unless the rule has several, each with its own fix.
    #[doc(hidden)]
    pub fn variant(&self) -> Option<(&'static str, Met)> {
        variant(&self.wording())
    }

    /// The kind of fix that it takes in a program that was written for `origin`, and the internal
    /// format that the fix puts in place of the one at fault.
    #[doc(hidden)]
    pub fn remedy(&self, origin: &Profile) -> (Remedy, Option<u32>) {
        Remedy::of(self.verdict.refusal(), self.raw, origin.tables())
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

    /// [`Violation::valid_on`] as a note for a diagnostic, with the profiles that only their minimum
    /// limits exclude. A missing function has [another note](Violation::versions_note).
    pub fn profiles_note(&self) -> Option<String> {
        (self.raw.rule != Rule::FunctionUnavailable).then(|| self.wording().elsewhere()?.note())?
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
