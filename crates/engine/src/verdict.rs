//! What the engine says about a call.

use std::fmt;
use std::sync::{Arc, OnceLock};

use glverdict_profile::Profile;
use glverdict_profile::tables::{ErrorCode, ErrorName};
use glverdict_profile::vocabulary::Rule;

use crate::advice::{self, Elsewhere, Nearest};
use crate::args::{Element, Param};
use crate::judge::{Fault, Record};
use crate::wording::Wording;

/// Whether a call got a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It was judged: [`Verdict::error`] is what `glGetError` reports for it.
    Checked,
    /// The profile has no such function.
    Unavailable,
    /// There is no GL error, but a driver would run past the end of the client's memory.
    /// Nothing has changed.
    Undefined,
    /// It is not modelled.
    Skipped,
}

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

pub(crate) struct Ruling {
    pub profile: Profile,
    pub record: Record,
    bytes: Option<Vec<u8>>,
    muted: Vec<Rule>,
}

impl Ruling {
    pub fn new(profile: &Profile, record: Record, bytes: Option<Vec<u8>>) -> Arc<Self> {
        Arc::new(Self { profile: profile.clone(), record, bytes, muted: Vec::new() })
    }
}

/// All that a profile says about one call: every rule broken, every answer allowed, and the fix.
///
/// It displays as a diagnostic, which makes it a good snapshot. No text is made until asked for.
#[derive(Clone)]
pub struct Verdict(pub(crate) Arc<Ruling>);

impl Verdict {
    /// The name of the function that was judged.
    pub fn function(&self) -> &'static str {
        self.0.record.name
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
    pub fn status(&self) -> Status {
        self.0.record.status
    }

    /// Whether the call had an error, or was unavailable or undefined.
    pub fn is_refused(&self) -> bool {
        self.0.record.is_refused()
    }

    /// Whether it has neither violations nor warnings.
    pub fn is_clean(&self) -> bool {
        self.0.record.faults.is_empty()
    }

    /// The same verdict, without the violations and warnings that `is_muted` picks.
    #[doc(hidden)]
    pub fn muting(&self, is_muted: impl Fn(&Violation) -> bool) -> Self {
        let all = self.violations().into_iter().chain(self.warnings());
        let muted = all.filter(is_muted).map(|finding| finding.fault.rule).collect();
        let Ruling { profile, record, bytes, .. } = &*self.0;
        Self(Arc::new(Ruling {
            profile: profile.clone(),
            record: record.clone(),
            bytes: bytes.clone(),
            muted,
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

    /// Every rule that the call broke.
    pub fn violations(&self) -> Vec<Violation<'_>> {
        self.findings(true)
    }

    /// What is legal, but probably a mistake or not portable.
    pub fn warnings(&self) -> Vec<Violation<'_>> {
        self.findings(false)
    }

    fn findings(&self, stopping: bool) -> Vec<Violation<'_>> {
        let advice = Arc::<Advice>::default();
        let faults = self.0.record.faults.iter().filter(|fault| fault.stops() == stopping);
        faults
            .filter(|fault| !self.0.muted.contains(&fault.rule))
            .map(|fault| Violation { verdict: self, fault, advice: advice.clone() })
            .collect()
    }

    /// What the call returned or wrote, if it passed and the engine knows.
    pub fn answer(&self) -> Option<Answer> {
        let record = &self.0.record;
        match record.signature?.element {
            _ if self.0.bytes.is_some() => self.0.bytes.clone().map(Answer::Bytes),
            _ if record.answer.is_empty() || self.is_refused() => None,
            Element::Float => Some(Answer::Floats(record.answer.clone())),
            _ => {
                Some(Answer::Integers(record.answer.iter().map(|number| *number as i64).collect()))
            }
        }
    }
}

/// One rule that a call broke, or one warning.
#[derive(Clone)]
pub struct Violation<'a> {
    verdict: &'a Verdict,
    fault: &'a Fault,
    advice: Arc<Advice>,
}

/// What is found once for all of a call's violations, since it takes a search.
#[derive(Default)]
struct Advice {
    elsewhere: OnceLock<Elsewhere>,
    nearest: OnceLock<Nearest>,
}

impl Violation<'_> {
    fn wording(&self) -> Wording<'_> {
        Wording {
            profile: self.verdict.profile(),
            record: &self.verdict.0.record,
            fault: self.fault,
        }
    }

    fn elsewhere(&self) -> Option<&Elsewhere> {
        self.fault
            .stops()
            .then(|| self.advice.elsewhere.get_or_init(|| Elsewhere::find(self.verdict)))
    }

    /// The rule's stable id, such as `cube-face-not-square`.
    pub fn rule(&self) -> &'static str {
        self.fault.rule.id()
    }

    /// The id of the rule that says why, for one with several causes such as `framebuffer-incomplete`.
    pub fn cause(&self) -> Option<&'static str> {
        self.fault.cause.map(Rule::id)
    }

    /// The error that this rule gives. `None` for a warning, and where the call is unavailable
    /// or undefined.
    pub fn error(&self) -> Option<u32> {
        (self.fault.error != ErrorCode::None).then_some(self.fault.error as u32)
    }

    /// Whether it tells of a limit of the engine, rather than of a fault in the call: that a call
    /// which is not modelled changed what this one reads.
    pub fn is_about_model(&self) -> bool {
        self.fault.is_about_model()
    }

    /// What is wrong, with the values at fault.
    pub fn message(&self) -> String {
        self.wording().message()
    }

    /// Where the profile's specification states the rule.
    pub fn spec(&self) -> String {
        self.verdict.profile().tables().rules.citation(self.verdict.0.record.topic, self.fault.rule)
    }

    /// The nearest call that passes on this profile, and any extension that would allow this one.
    pub fn help(&self) -> String {
        let wording = self.wording();
        let nearest = &self.advice.nearest;
        let fix = advice::fix(&wording, nearest).or_else(|| advice::enum_stand_in(&wording));
        let extension = (self.elsewhere().and_then(Elsewhere::extension_help))
            .or_else(|| advice::table_extension(&wording))
            .or_else(|| advice::renaming_extension(&wording, nearest));
        let fix = fix.unwrap_or_else(|| wording.help());
        extension.map_or_else(|| fix.clone(), |extension| format!("{fix}; {extension}"))
    }

    /// The built-in profiles that accept the whole call, in words, if its arguments alone are at
    /// fault and there are any.
    pub fn valid_on(&self) -> Option<String> {
        self.elsewhere()?.profiles.clone()
    }

    /// What the reference page would have said instead, if it differs from the specification.
    pub fn page_note(&self) -> Option<String> {
        advice::page_note(&self.wording(), self.elsewhere()?)
    }

    /// The positions of the arguments at fault: first the main one, then those that it clashes
    /// with. Empty if the fault lies in the context's state.
    pub fn arguments(&self) -> Vec<usize> {
        let Some(signature) = self.verdict.0.record.signature else { return Vec::new() };
        let mut positions = Vec::new();
        for param in [self.fault.param].into_iter().chain(self.wording().related()) {
            let is_new = signature.has(param) && !positions.contains(&signature.slot(param));
            if is_new && self.fault.param != Param::State {
                positions.push(signature.slot(param));
            }
        }
        positions
    }

    /// The first line of its diagnostic, after the rule: `GL_INVALID_ENUM on gles-3.0`, say.
    pub fn headline(&self) -> String {
        let profile = self.verdict.profile().name();
        let others = self.fault.allowed.without(self.fault.error).iter();
        let others: Vec<_> = others.map(|code| ErrorName(code as u32).to_string()).collect();
        let others = if others.is_empty() {
            String::new()
        } else {
            format!(" (or {})", others.join(" or "))
        };
        match (self.error(), self.verdict.status()) {
            (Some(error), _) => format!("{}{others} on {profile}", ErrorName(error)),
            (_, Status::Unavailable) => format!("no such function on {profile}"),
            _ if self.fault.stops() => format!("undefined behaviour on {profile}"),
            _ => format!("no error{others} on {profile}"),
        }
    }
}

impl fmt::Display for Violation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.fault.stops() { "error" } else { "warning" };
        writeln!(out, "{level}[{}]: {}", self.rule(), self.headline())?;
        writeln!(out, "  {}: {}", self.verdict.function(), self.message())?;
        write!(out, "  = spec: {}\n  = help: {}", self.spec(), self.help())?;
        let notes = self
            .valid_on()
            .map(|profiles| format!("valid on {profiles}"))
            .into_iter()
            .chain(self.page_note());
        notes.into_iter().try_for_each(|note| write!(out, "\n  = note: {note}"))
    }
}

impl fmt::Debug for Violation<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}", self.rule(), self.message())
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let findings: Vec<_> =
            self.violations().iter().chain(&self.warnings()).map(ToString::to_string).collect();
        match self.status() {
            _ if !findings.is_empty() => out.write_str(&findings.join("\n")),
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
