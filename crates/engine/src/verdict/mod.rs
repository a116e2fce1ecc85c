//! What the engine says about a call.

mod code_doc;
mod reports;
mod rule_doc;
mod violation;

use std::fmt;
use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::tables::{ErrorSet, Rule, Topic};

pub use code_doc::CodeDoc;
pub use rule_doc::RuleDoc;
pub use violation::Violation;

use crate::advice::{Advice, Circumstances, Fix, Refusal};
use crate::violation::{Record, Status};

/// What a call returned or wrote.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Answer {
    /// Integers, enums, names or booleans.
    Integers(Vec<i64>),
    /// Floating-point numbers.
    Floats(Vec<f64>),
    /// The client memory that the call wrote into.
    Bytes(Vec<u8>),
}

struct Contents {
    profile: Profile,
    record: Record,
    bytes: Option<Vec<u8>>,
    muted: Vec<Rule>,
    circumstances: Option<Arc<Circumstances>>,
    advice: Advice,
}

/// All that a profile says about one call: every rule broken, every answer allowed, and the fix.
///
/// It displays as a diagnostic, which makes it a good snapshot. No text is made until asked for.
#[derive(Clone)]
pub struct Verdict(Arc<Contents>);

impl Verdict {
    pub(crate) fn new(profile: &Profile, record: Record, bytes: Option<Vec<u8>>) -> Self {
        let (profile, muted, advice) = (profile.clone(), Vec::new(), Advice::default());
        Self(Arc::new(Contents { profile, record, bytes, muted, circumstances: None, advice }))
    }

    /// Becomes the verdict of another call on its profile, in its own memory if nobody else holds it.
    #[inline]
    pub(crate) fn replace(&mut self, record: &Record, circumstances: Option<Arc<Circumstances>>) {
        match Arc::get_mut(&mut self.0) {
            Some(own) => {
                own.record.copy_from(record);
                (own.circumstances, own.advice) = (circumstances, Advice::default());
            }
            None => *self = Self::new(self.profile(), record.clone(), None).made_in(circumstances),
        }
    }

    pub(crate) fn record(&self) -> &Record {
        &self.0.record
    }

    /// A new verdict, with what its fixes need to know of the state.
    pub(crate) fn made_in(mut self, circumstances: Option<Arc<Circumstances>>) -> Self {
        Arc::get_mut(&mut self.0).expect("nobody else holds a new verdict").circumstances =
            circumstances;
        self
    }

    fn refusal(&self) -> Refusal<'_> {
        let Contents { profile, record, circumstances, .. } = &*self.0;
        Refusal { profile, record, circumstances: circumstances.as_deref() }
    }

    /// What to do in place of a refused call, best first. There is always one, if only in words, and
    /// none for a call that was not refused.
    pub fn fixes(&self) -> &[Fix] {
        self.0.advice.fixes(self.refusal())
    }

    /// Like [`Verdict::fixes`], for a program that works on `origin`. A fix is then held to what the
    /// call does there, rather than to what it usually means.
    pub fn fixes_from(&self, origin: &Profile) -> Vec<Fix> {
        Advice::fixes_from(self.refusal(), origin.tables())
    }

    /// The name of the function that was judged.
    pub fn function(&self) -> &'static str {
        self.0.record.name()
    }

    /// The topic of the function's row, if it has one.
    pub fn topic(&self) -> Option<Topic> {
        self.0.record.topic
    }

    /// The profile that judged it.
    pub fn profile(&self) -> &Profile {
        &self.0.profile
    }

    /// The section of the profile's specification that describes the function.
    pub fn section(&self) -> String {
        self.profile().tables().rules.citation(self.0.record.topic, Rule::FunctionUnavailable)
    }

    /// Whether the call got a verdict.
    #[inline]
    pub fn status(&self) -> Status {
        self.0.record.status
    }

    /// Whether the call had an error, or was unavailable or undefined.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.0.record.is_refused()
    }

    /// Whether the call does not do its job: it is refused, or its shader or program is not built.
    #[inline]
    pub fn fails(&self) -> bool {
        self.is_refused() || self.iter().any(|own| own.raw.fails())
    }

    /// Whether it has neither violations nor warnings.
    #[inline]
    pub fn is_clean(&self) -> bool {
        self.0.record.violations.is_empty()
    }

    /// The same verdict, without the violations and warnings that `is_muted` picks.
    pub fn muting(&self, is_muted: impl Fn(&Violation) -> bool) -> Self {
        let muted = self.iter().filter(is_muted).map(|violation| violation.kind()).collect();
        let Contents { profile, record, bytes, circumstances, .. } = &*self.0;
        let (profile, record, bytes, circumstances) =
            (profile.clone(), record.clone(), bytes.clone(), circumstances.clone());
        Self(Arc::new(Contents {
            profile,
            record,
            bytes,
            muted,
            circumstances,
            advice: Advice::default(),
        }))
    }

    /// The error that this context records, or `GL_NO_ERROR`. Where several are allowed, it is
    /// the one that real drivers give.
    pub fn error(&self) -> u32 {
        self.0.record.error as u32
    }

    /// Every answer that a conforming implementation may give, in the order of their values.
    /// Empty unless the call was checked.
    pub fn allowed(&self) -> Vec<u32> {
        let checked = self.status() == Status::Checked;
        self.0.record.allowed().iter().filter(|_| checked).map(|code| code as u32).collect()
    }

    /// [`Verdict::allowed`] as a set, which takes no memory.
    pub fn allowed_set(&self) -> ErrorSet {
        self.0.record.allowed()
    }

    /// Every rule that the call broke.
    pub fn violations(&self) -> Vec<Violation<'_>> {
        self.iter().filter(Violation::refuses).collect()
    }

    /// What is legal, but probably a mistake or not portable.
    pub fn warnings(&self) -> Vec<Violation<'_>> {
        self.iter().filter(|violation| !violation.refuses()).collect()
    }

    /// Its violations and warnings together, in the order in which they were found.
    pub fn iter(&self) -> impl Iterator<Item = Violation<'_>> + Clone {
        let shown = self.0.record.violations.iter().filter(|raw| !self.0.muted.contains(&raw.rule));
        shown.map(|raw| Violation { verdict: self, raw })
    }

    /// What the call returned or wrote, if it passed and the engine knows.
    pub fn answer(&self) -> Option<Answer> {
        let record = &self.0.record;
        let last = record.function?.command().parameters.iter().rfind(|own| own.is_output());
        let numbers = record.answer.iter().copied();
        match &self.0.bytes {
            Some(bytes) => Some(Answer::Bytes(bytes.clone())),
            None if record.answer.is_empty() || self.is_refused() => None,
            None if last.is_some_and(|own| own.is_float()) => {
                Some(Answer::Floats(numbers.collect()))
            }
            None => Some(Answer::Integers(numbers.map(|number| number as i64).collect())),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<_> =
            self.violations().iter().chain(&self.warnings()).map(ToString::to_string).collect();
        match self.status() {
            _ if !texts.is_empty() => out.write_str(&texts.join("\n")),
            Status::Checked => {
                write!(out, "{}: GL_NO_ERROR on {}", self.function(), self.profile().name())
            }
            _ => write!(out, "{}: not modelled", self.function()),
        }
    }
}

/// The same as its display, so that `unwrap` on a refused call shows the diagnostic.
impl fmt::Debug for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Verdict {}
