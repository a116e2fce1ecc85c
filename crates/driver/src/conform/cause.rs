//! Names the cause of a departure, in words that do not depend on the machine or the case.

use std::collections::BTreeSet;

use glverdict::conformance::Mark;
use glverdict::{Call, Verdict, Violation};

use super::Kind;
use super::assess::{HANG, Symptom};

/// A cause explains every departure of its kind that has all of its marks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct DepartureCause {
    pub kind: Kind,
    pub marks: BTreeSet<Mark>,
}

/// The type of a call's pixels. Drivers handle a type in one place for all functions.
pub(super) fn pixel_type(call: &Call) -> Option<u32> {
    Some(call.argument("type")?.as_int()? as u32)
}

fn unusual_type(call: &Call) -> Option<Mark> {
    Mark::of_enum(pixel_type(call)?)
}

/// The mark of calls that break no rule and set no state. With it, a cause that holds for many
/// formats does not swallow those that need some state too.
pub(super) fn default_state() -> Mark {
    Mark::Condition("default-state".into())
}

/// Whether a mark says which function the last call is of.
pub(super) fn names_function(mark: &Mark) -> bool {
    matches!(mark, Mark::Form(_)) || mark.word().starts_with("in:")
}

impl DepartureCause {
    /// All that could have caused a symptom in `last`. Once a script is shrunk, that is the cause.
    pub fn of<'a>(
        symptom: &Symptom,
        earlier: impl Iterator<Item = &'a Call<'static>>,
        (last, verdict): (&Call, &Verdict),
    ) -> Self {
        let (kind, violations) = (symptom.kind, violations(symptom.kind, verdict));
        let with_values = kind == Kind::ValidRefused;
        let mut marks =
            Mark::of_script(verdict.profile(), earlier, (last, &violations), with_values);
        if matches!(kind, Kind::ValidRefused | Kind::OtherError) {
            marks.insert(Mark::Place(format!("got:{}", symptom.got)));
        }
        marks.extend(unusual_type(last).filter(|_| symptom.got == HANG));
        if !marks.iter().any(|mark| matches!(mark, Mark::Condition(_))) {
            marks.insert(default_state());
        }
        Self { kind, marks }
    }

    /// Drops what a shrunk script still has, but that is no part of the cause.
    pub fn essence(mut self, symptom: &Symptom, last: &Call, verdict: &Verdict) -> Self {
        // A hang takes too long to shrink well or to meet twice, so its pixel type alone names it.
        if let Some(mark) = unusual_type(last).filter(|_| symptom.got == HANG) {
            return Self { marks: [mark].into(), ..self };
        }
        // Drivers check a format and type in one place, for every function that takes them.
        let is_about_pixels = |violation: &Violation| {
            let blamed =
                violation.arguments().first().map(|at| last.command().parameters[*at].name);
            matches!(blamed, Some("format" | "type")) && pixel_type(last).is_some()
        };
        let is_shared = verdict.violations().first().is_some_and(is_about_pixels);
        self.marks.retain(|mark| match mark {
            Mark::Place(place) => !(is_shared && place.starts_with("in:")),
            Mark::Enum(_) | Mark::Form(_) => self.kind != Kind::OtherError,
            _ => true,
        });
        self
    }

    pub fn explains(&self, other: &Self) -> bool {
        self.kind.explains(other.kind) && self.marks.is_subset(&other.marks)
    }

    /// Whether the two break the same rule in the same way, in different functions.
    pub fn is_twin_of(&self, other: &Self) -> bool {
        let mut differing = self.marks.symmetric_difference(&other.marks);
        self.kind == other.kind
            && self.kind >= Kind::InvalidAccepted
            && differing.all(names_function)
            && !self.marks.iter().all(names_function)
    }

    /// Whether the two differ only in their targets, formats and forms of function.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        let mut differing = self.marks.symmetric_difference(&other.marks);
        self.kind == other.kind
            && differing.all(|mark| {
                matches!(mark, Mark::Enum(_) | Mark::Form(_)) || *mark == default_state()
            })
    }
}

/// The rules that a symptom is about. For a query, they say why its answer is what it is.
pub(super) fn violations(kind: Kind, verdict: &Verdict) -> Vec<Violation<'_>> {
    if kind == Kind::WrongState { verdict.warnings() } else { verdict.violations() }
}
