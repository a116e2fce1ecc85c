//! Names what is unusual about a script, in words that do not depend on the machine or the case.

use std::collections::BTreeSet;

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Named, Param};
use glverdict_profile::tables::{Rule, Topic};

use crate::call::{Call, SIZES};
use crate::set_up::described::{Described, enums, items};
use crate::verdict::Violation;
use crate::walk::distinct;

/// One thing about a script that a driver's fault may depend on. Baselines store its word.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Mark {
    /// A rule that is broken, or state that is set.
    Condition(String),
    /// The topic of the last call, as `in:tex-image`, or of an earlier one, as `after:clear`.
    Place(String),
    /// A target, format, type or other enum.
    Enum(String),
    /// The last call's function, where that is another form of a more usual one.
    Form(String),
}

/// The enums that scripts are simplified towards, which therefore say nothing.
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

/// Whether a topic's calls only make and bind objects, or are told apart by their `pname` alone.
fn is_routine(topic: Topic) -> bool {
    let objects = [Topic::TextureObject, Topic::BufferObject, Topic::FramebufferObject];
    objects.contains(&topic) || matches!(topic, Topic::PixelStore | Topic::Query)
}

impl Mark {
    /// Its word in a baseline.
    pub fn word(&self) -> &str {
        let (Self::Condition(word) | Self::Place(word) | Self::Enum(word) | Self::Form(word)) =
            self;
        word
    }

    /// The mark of an enum, unless it is one of the plainest.
    pub fn of_enum(value: u32) -> Option<Self> {
        (!PLAIN.contains(&value)).then(|| Self::Enum(word(value)))
    }

    /// The marks of a script. If its last call has `violations`, they name those and the enums at
    /// fault. Otherwise they name all that is unusual in any call, but the values that parameters
    /// are set to only `with_values`.
    pub fn of_script<'a>(
        profile: &Profile,
        earlier: impl Iterator<Item = &'a Call<'static>>,
        (last, violations): (&Call, &[Violation]),
        with_values: bool,
    ) -> BTreeSet<Self> {
        let place = |prefix, topic: Topic| Self::Place(format!("{prefix}:{}", topic.name()));
        let last = Described::new(profile.tables(), last);
        let mut marks = BTreeSet::from_iter(last.topic.map(|topic| place("in", topic)));
        marks.extend(last.is_other_form().then(|| Self::Form(last.call.name().into())));
        marks.extend(violations.iter().flat_map(|violation| of_violation(last, violation)));
        if violations.is_empty() {
            for call in earlier.map(|call| Described::new(profile.tables(), call)) {
                marks.extend(of_arguments(call, with_values));
                let topic = call.topic.filter(|topic| !is_routine(*topic));
                marks.extend(topic.map(|topic| place("after", topic)));
            }
            marks.extend(of_arguments(last, with_values));
        }
        marks
    }
}

fn word(value: u32) -> String {
    match value {
        TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z => word(TEXTURE_CUBE_MAP),
        _ => Named(value).to_string(),
    }
}

/// The marks of the rule, of the enum at fault, and of the internal format if it clashes with that.
fn of_violation(call: Described, violation: &Violation) -> Vec<Mark> {
    let blamed = violation.arguments();
    let counts = |position: &usize| {
        let is_internal = call.position(Param::internalformat) == Some(*position);
        blamed.first() == Some(position) || is_internal && blamed.contains(position)
    };
    // A value that the registry has no name for is still meant as an enum, if it is refused as one.
    let unnamed = call.position(Param::param).filter(|_| violation.error() == Some(INVALID_ENUM));
    let unnamed =
        unnamed.and_then(|at| Some((at, items(&call.call.arguments()[at]).first()?.as_int()?)));
    let unnamed =
        unnamed.filter(|(_, value)| *value >= NEVER.into()).map(|(at, value)| (at, value as u32));
    let values = enums(call.call).chain(unnamed).filter(|(position, _)| counts(position));
    let marks = values.filter_map(|(_, value)| Mark::of_enum(value));
    marks.chain([Mark::Condition(violation.rule().into())]).collect()
}

fn of_arguments(call: Described, with_values: bool) -> Vec<Mark> {
    let sets_state =
        matches!(call.topic, Some(Topic::PixelStore | Topic::PixelTransfer | Topic::Scissor));
    let of_enum = |(position, value): (usize, u32)| match call.arguments[position].role {
        Param::pname | Param::cap if sets_state => Some(Mark::Condition(word(value))),
        Param::param | Param::params if !with_values => None,
        _ => Mark::of_enum(value),
    };
    let is_empty = call.has(Param::width) && SIZES.iter().any(|size| call.int(*size) == Some(0));
    let is_set = |param: &Param| call.int(*param).is_some_and(|value| value != 0);
    let unusual = [Param::border, Param::level].into_iter().filter(is_set).map(Param::as_str);
    let unusual = unusual.chain(is_empty.then_some("empty"));
    let unusual = unusual.map(|word| Mark::Condition(word.into()));
    enums(call.call).filter_map(of_enum).chain(unusual).collect()
}

/// Cites the sections of the specification that describe what the calls of a script do.
pub fn citation(profile: &Profile, script: &[Call]) -> String {
    let rules = &profile.tables().rules;
    let topic = |call: &Call| Described::new(profile.tables(), call).topic;
    let last = script.last().and_then(topic);
    let matters =
        |own: &Topic| !is_routine(*own) || *own == Topic::PixelStore || Some(*own) == last;
    let topics = script.iter().filter_map(topic).filter(matters);
    let sections = distinct(topics.map(|topic| rules.citation(topic, Rule::FunctionUnavailable)));
    sections.join("; ").replace(&format!("; {} §", rules.title()), ", §")
}
