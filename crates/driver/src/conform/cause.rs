//! Names the cause of a departure, in words that do not depend on the machine or the case.

use std::collections::BTreeSet;
use std::fmt;

use glverdict::consts::*;
use glverdict::registry::Named;
use glverdict::tables::Topic;
use glverdict::{Call, Verdict, Violation};

use super::Kind;
use super::assess::{HANG, Symptom};
use crate::calls::{enums, int, is_other_form, topic, uint};

/// One thing that a departure needs.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mark {
    /// A rule that is broken, or state that is set.
    Why(String),
    /// The sort of call that shows it, or that comes before; or the wrong answer.
    Where(String),
    /// A target, format, type or other enum.
    What(String),
    /// The function that shows it, where that is another form of a more usual one.
    Via(String),
}

impl Mark {
    pub fn word(&self) -> &str {
        let (Self::Why(word) | Self::Where(word) | Self::What(word) | Self::Via(word)) = self;
        word
    }
}

/// A cause explains every departure of its kind that has all of its marks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cause {
    pub kind: Kind,
    pub marks: BTreeSet<Mark>,
}

/// The enums that scripts are shrunk towards, which therefore say nothing.
const PLAIN: [u32; 11] = [
    TEXTURE_2D,
    RGBA,
    RGBA8,
    UNSIGNED_BYTE,
    FRAMEBUFFER,
    READ_FRAMEBUFFER,
    DRAW_FRAMEBUFFER,
    RENDERBUFFER,
    COLOR_ATTACHMENT0,
    STATIC_DRAW,
    NONE,
];

/// Topics whose calls only make and bind objects, or that their `pname` speaks for.
pub(super) fn is_plumbing(topic: Topic) -> bool {
    matches!(
        topic,
        Topic::TextureObject
            | Topic::BufferObject
            | Topic::FramebufferObject
            | Topic::PixelStore
            | Topic::Query
    )
}

fn word(value: u32) -> String {
    match value {
        TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z => word(TEXTURE_CUBE_MAP),
        _ => Named(value).to_string(),
    }
}

fn what(value: u32) -> Option<Mark> {
    (!PLAIN.contains(&value)).then(|| Mark::What(word(value)))
}

fn unusual_type(call: &Call) -> Option<Mark> {
    what(uint(call, "type")?)
}

fn place(prefix: &str, topic: Topic) -> Mark {
    Mark::Where(format!("{prefix}:{}", topic.name()))
}

/// The mark of calls that break no rule and set no state. With it, a cause that holds for many
/// formats does not swallow those that need some state too.
pub(super) fn default_state() -> Mark {
    Mark::Why("default-state".into())
}

impl Cause {
    /// All that could have caused a symptom in `last`. Once a script is shrunk, that is the cause.
    pub fn of<'a>(
        symptom: &Symptom,
        earlier: impl Iterator<Item = &'a Call<'static>>,
        (last, verdict): (&Call, &Verdict),
    ) -> Self {
        let mut cause = Self { kind: symptom.kind, marks: BTreeSet::new() };
        cause.marks.extend(topic(last).map(|topic| place("in", topic)));
        cause.marks.extend(is_other_form(last).then(|| Mark::Via(last.name().into())));
        if matches!(symptom.kind, Kind::ValidRefused | Kind::OtherError) {
            cause.marks.insert(Mark::Where(format!("got:{}", symptom.got)));
        }
        let findings = findings(symptom.kind, verdict);
        for finding in &findings {
            cause.marks.insert(Mark::Why(finding.rule().into()));
            cause.mark_blamed(last, &finding.arguments());
        }
        if findings.is_empty() {
            for call in earlier {
                cause.mark_arguments(call);
                let topic = topic(call).filter(|topic| !is_plumbing(*topic));
                cause.marks.extend(topic.map(|topic| place("after", topic)));
            }
            cause.mark_arguments(last);
        }
        cause.marks.extend(unusual_type(last).filter(|_| symptom.got == HANG));
        if !cause.marks.iter().any(|mark| matches!(mark, Mark::Why(_))) {
            cause.marks.insert(default_state());
        }
        cause
    }

    /// The enum at fault, and the internal format if it clashes with that.
    fn mark_blamed(&mut self, call: &Call, blamed: &[usize]) {
        let counts = |(position, _): &(usize, u32)| {
            let is_internal = call.command().parameters[*position].name == "internalformat";
            blamed.first() == Some(position) || is_internal && blamed.contains(position)
        };
        self.marks.extend(enums(call).filter(counts).filter_map(|(_, value)| what(value)));
    }

    fn mark_arguments(&mut self, call: &Call) {
        let sets_state =
            matches!(topic(call), Some(Topic::PixelStore | Topic::PixelTransfer | Topic::Scissor));
        for (position, value) in enums(call) {
            self.marks.extend(match call.command().parameters[position].name {
                "pname" | "cap" if sets_state => Some(Mark::Why(word(value))),
                "param" | "params" if self.kind != Kind::ValidRefused => None,
                _ => what(value),
            });
        }
        let has_size = call.argument("width").is_some();
        let is_empty = ["width", "height", "depth"].iter().any(|name| int(call, name) == Some(0));
        let is_set = |name: &&str| int(call, name).is_some_and(|value| value != 0);
        let unusual = ["border", "level"].into_iter().filter(is_set);
        let unusual = unusual.chain((is_empty && has_size).then_some("empty"));
        self.marks.extend(unusual.map(|word| Mark::Why(word.into())));
    }

    /// Drops what a shrunk script still has, but that is no part of the cause.
    pub fn essence(mut self, symptom: &Symptom, last: &Call, verdict: &Verdict) -> Self {
        // A hang takes too long to shrink well, or to meet twice: its cause is cast wide.
        if let Some(kind) = unusual_type(last).filter(|_| symptom.got == HANG) {
            return Self { marks: [kind].into(), ..self };
        }
        // Drivers check a format and type in one place, for every function that takes them.
        let is_about_pixels = |finding: &Violation| {
            let blamed = finding.arguments().first().map(|at| last.command().parameters[*at].name);
            matches!(blamed, Some("format" | "type")) && last.argument("type").is_some()
        };
        let is_shared = verdict.violations().first().is_some_and(is_about_pixels);
        self.marks.retain(|mark| match mark {
            Mark::Where(place) => !(is_shared && place.starts_with("in:")),
            Mark::What(_) | Mark::Via(_) => self.kind != Kind::OtherError,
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
        let is_place = |mark: &Mark| matches!(mark, Mark::Via(_)) || mark.word().starts_with("in:");
        self.kind == other.kind && self.kind >= Kind::InvalidAccepted && differing.all(is_place)
    }

    /// Whether the two differ only in their targets, formats and forms of function.
    pub fn is_akin_to(&self, other: &Self) -> bool {
        let mut differing = self.marks.symmetric_difference(&other.marks);
        self.kind == other.kind
            && differing.all(|mark| {
                matches!(mark, Mark::What(_) | Mark::Via(_)) || *mark == default_state()
            })
    }
}

/// The rules that a symptom is about. For a query, they say why its answer is what it is.
pub(super) fn findings(kind: Kind, verdict: &Verdict) -> Vec<Violation<'_>> {
    if kind == Kind::WrongState { verdict.warnings() } else { verdict.violations() }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.kind.id())?;
        self.marks.iter().try_for_each(|mark| write!(out, " {}", mark.word()))
    }
}
