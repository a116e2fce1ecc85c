//! What each of two profiles makes of one call.

use glverdict::tables::Rule;
use glverdict::{Answer, Call, ErrorName, Status, Verdict};

use crate::words;

/// How two profiles differ on a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// The first profile accepts it and the second does not.
    OnlyA,
    /// The second profile accepts it and the first does not.
    OnlyB,
    /// Both accept it, and it returns different values or pixels.
    Result,
    /// Both refuse it, with different errors.
    Code,
    /// Both accept it and no call shows a difference, but a shader would sample other values.
    Texels,
    /// Both record the same, but a driver may give answers on one that it may not on the other.
    Allowed,
    /// Both take a texture, but on one it is incomplete, and so samples as black.
    Completeness,
    /// Only the first profile is sure to compile a shader.
    Shader,
}

impl Kind {
    /// Whether running a script on both profiles would show nothing of it.
    pub fn is_subtle(self) -> bool {
        matches!(self, Kind::Texels | Kind::Allowed)
    }

    pub(super) fn of(verdicts: &[Verdict; 2]) -> Self {
        match verdicts.each_ref().map(Verdict::is_refused) {
            [false, true] => Kind::OnlyA,
            [true, false] => Kind::OnlyB,
            [false, false] => Kind::Result,
            [true, true] => Kind::Code,
        }
    }
}

/// What one profile makes of a call on which the two differ.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    pub(super) text: String,
    answer: Option<Answer>,
    allowed: Vec<u32>,
    spec: String,
}

impl Outcome {
    pub(super) fn new(verdict: &Verdict, call: &Call, kind: Kind, rule: Option<Rule>) -> Self {
        let answer = verdict.answer().filter(|_| kind == Kind::Result);
        let text = match (&answer, verdict.status()) {
            (Some(answer), _) => answer.to_text(call),
            _ if kind == Kind::Allowed => words::verdict_errors(verdict),
            (_, Status::Checked) => ErrorName(verdict.error()).to_string(),
            (_, Status::Skipped) => "not modelled".into(),
            (_, status) => status.to_string(),
        };
        // A profile that accepts a call is cited where it would have had to refuse it.
        let broken = || verdict.iter().filter(|violation| violation.refuses());
        let own =
            broken().find(|violation| Some(violation.cause_rule()) == rule).or(broken().next());
        let rule =
            own.map(|violation| violation.kind()).or(rule).unwrap_or(Rule::FunctionUnavailable);
        let spec = verdict.profile().tables().rules.citation(verdict.topic(), rule);
        Self { text, answer, allowed: verdict.allowed(), spec }
    }

    /// An outcome that the error of the call, whose verdict this is, does not show.
    pub(super) fn in_words(
        text: &str,
        answer: Option<Answer>,
        verdict: Option<&Verdict>,
        spec: String,
    ) -> Self {
        Self {
            text: text.into(),
            answer,
            allowed: verdict.map(Verdict::allowed).unwrap_or_default(),
            spec,
        }
    }

    /// In words: the name of an error, `unavailable`, `undefined`, or the result.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What the call returned, where that is the difference.
    pub fn answer(&self) -> Option<&Answer> {
        self.answer.as_ref()
    }

    /// Every error that a conforming implementation may give.
    pub fn allowed(&self) -> &[u32] {
        &self.allowed
    }

    /// The section of this profile's specification that decides it.
    pub fn spec(&self) -> &str {
        &self.spec
    }
}
