//! What GL leaves to the driver, and the engine therefore cannot know.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Compression, PixelUse, Rule, Set, Tables, Topic};

use super::described::{Described, breaks};
use super::observe::READ_PAIR;
use super::plan::{Plan, Role};
use super::precision::{WINDOW, names_window_buffer};
use crate::call::Value;
use crate::verdict::{Answer, Verdict};

/// A step at which the driver's answer is not one that the engine allows.
struct Disagreement<'a> {
    plan: &'a Plan,
    position: usize,
    call: Described<'a>,
    verdict: &'a Verdict,
    tables: &'a Tables,
    error: u32,
    /// Gives the first number of the driver's answer to any step.
    first_number: &'a dyn Fn(usize) -> Option<u32>,
}

/// A reason not to judge, and when it holds.
type Reason = (&'static str, fn(&Disagreement) -> bool);

const REASONS: [Reason; 15] = [
    ("the driver ran out of memory", |it| it.error == OUT_OF_MEMORY),
    ("the state that the call reads is not modelled", |it| {
        breaks(it.verdict, &[Rule::StateUnknown])
    }),
    ("a size is above the advertised limit", |it| it.is_above_limit()),
    ("each format has its own limit on samples", |it| {
        it.error == INVALID_OPERATION
            && it.call.int(Param::samples).is_some_and(|samples| samples > 0)
    }),
    ("the driver chooses a second format and type to read", |it| it.reads_own_pair()),
    ("the driver chooses which framebuffers it supports", |it| it.is_optional_framebuffer()),
    ("the driver chooses which proxy images it supports", |it| it.queries_proxy()),
    ("the driver chooses how an unsized format is stored", |it| it.depends_on_storage()),
    ("a compressed image has no component types", |it| it.queries_compressed_type()),
    ("drawing is not modelled", |it| it.refuses_valid_call() && it.call.function == Function::End),
    ("whether an attached cube map must be cube complete is not settled", |it| it.attaches_face()),
    ("whether an empty box of a missing image can be read is not settled", |it| {
        it.refuses_valid_call()
            && it.call.pixel_use() == Some(PixelUse::Get)
            && it.call.int(Param::width) == Some(0)
    }),
    (WINDOW, |it| it.depends_on_window()),
    ("a parameter may read back clamped to its useful range", |it| it.is_clamped()),
    ("an unsigned value is beyond the range of a signed parameter", |it| it.overflows()),
];

impl Plan {
    /// The reason why the specification leaves the answer to the step at `position` to the driver,
    /// if it does. `error` is the driver's error there, and `first_number` gives the first number
    /// of its answer to any step so far.
    pub fn implementation_choice(
        &self,
        position: usize,
        error: u32,
        first_number: &dyn Fn(usize) -> Option<u32>,
    ) -> Option<&'static str> {
        let (call, verdict) =
            (self.described(&self.calls()[position]), &self.steps()[position].verdict);
        let tables = call.tables;
        let it = Disagreement { plan: self, position, call, verdict, tables, error, first_number };
        REASONS.into_iter().find(|(_, holds)| holds(&it)).map(|(reason, _)| reason)
    }
}

impl Disagreement<'_> {
    fn earlier(&self) -> impl DoubleEndedIterator<Item = Described<'_>> {
        self.plan.calls()[..self.position].iter().map(|call| self.plan.described(call))
    }

    fn refuses_valid_call(&self) -> bool {
        !self.verdict.is_refused() && !self.verdict.allowed().contains(&self.error)
    }

    /// Whether the driver's error is right, and the numbers that it gives are not.
    fn is_about_state(&self) -> bool {
        self.verdict.allowed().contains(&self.error)
            && !matches!(self.verdict.answer(), Some(Answer::Bytes(_)))
    }

    /// The name that the call queries, and the engine's answer.
    fn expected(&self) -> Option<(u32, u32)> {
        let value = match self.verdict.answer()? {
            Answer::Integers(values) => *values.first()? as u32,
            Answer::Floats(values) => *values.first()? as u32,
            _ => return None,
        };
        Some((self.call.uint(Param::pname)?, value))
    }

    fn is_above_limit(&self) -> bool {
        use Rule::*;
        let sizes = [SizeExceedsLimit, SizeNotGuaranteed, LayersExceedLimit];
        breaks(self.verdict, &sizes)
            || breaks(self.verdict, &[SamplesExceedLimit, SamplesExceedFormatLimit])
    }

    fn reads_own_pair(&self) -> bool {
        let (calls, steps) = (self.plan.calls(), self.plan.steps());
        let guards = (0..self.position).rev().take_while(|at| steps[*at].role == Role::Guard);
        let matches = |(name, param)| {
            let asks =
                |at: &usize| self.plan.described(&calls[*at]).uint(Param::pname) == Some(name);
            guards
                .clone()
                .find(asks)
                .is_some_and(|at| (self.first_number)(at) == self.call.uint(param))
        };
        let mut pair = READ_PAIR.into_iter().zip([Param::format, Param::r#type]);
        self.verdict.is_refused() && pair.all(matches)
    }

    fn is_optional_framebuffer(&self) -> bool {
        self.call.topic == Some(Topic::FramebufferStatus)
            && ((self.first_number)(self.position) == Some(FRAMEBUFFER_UNSUPPORTED)
                || breaks(self.verdict, &[Rule::FramebufferSupportOptional]))
    }

    /// The clause that demands a complete cube map can be read as holding for every level, or for
    /// all but the base level.
    fn attaches_face(&self) -> bool {
        let target = |call: Described| self.tables.targets.get(call.uint(Param::textarget)?);
        let rule = self.tables.rules.get(Topic::FramebufferStatus, Rule::AttachmentLevelUnusable);
        self.call.topic == Some(Topic::FramebufferStatus)
            && self.verdict.warnings().is_empty()
            && rule.is_some()
            && self.earlier().rev().find_map(target).is_some_and(|target| target.face.is_some())
    }

    fn queries_proxy(&self) -> bool {
        self.is_about_state() && self.call.texture_target().is_some_and(|target| target.proxy)
    }

    /// A driver may report an unsized format as the sized one that it chose, and may compress an
    /// image of a generic compressed format.
    fn depends_on_storage(&self) -> bool {
        let row = |name| self.tables.internal_formats.get(name);
        let reports_unsized = self.expected().is_some_and(|(name, format)| {
            name == TEXTURE_INTERNAL_FORMAT && row(format).is_some_and(|row| !row.sized)
        });
        // Pixels can be read from an image however it is stored.
        let needs_image = self.call.topic == Some(Topic::FramebufferStatus)
            || self.call.works_on_texture()
                && self.call.has(Param::level)
                && !self.call.has(Param::internalformat)
                && self.call.pixel_use() != Some(PixelUse::Get);
        reports_unsized || needs_image && self.follows(Compression::Generic)
    }

    fn queries_compressed_type(&self) -> bool {
        let asks_type = self
            .expected()
            .is_some_and(|(name, _)| (TEXTURE_RED_TYPE..=TEXTURE_DEPTH_TYPE).contains(&name));
        asks_type && self.is_about_state() && self.follows(Compression::Specific)
    }

    /// Whether an earlier call has asked for a compressed format of this sort.
    fn follows(&self, sort: Compression) -> bool {
        let formats = self.earlier().filter_map(|call| call.uint(Param::internalformat));
        formats
            .filter_map(|name| self.tables.internal_formats.get(name))
            .any(|row| row.compressed == Some(sort))
    }

    fn depends_on_window(&self) -> bool {
        let buffers = self.tables.set(Set::WindowBuffers);
        let may_differ =
            self.refuses_valid_call() || breaks(self.verdict, &[Rule::ColorBufferAbsent]);
        let reports_buffer = self.expected().is_some_and(|(_, value)| buffers.contains(&value));
        may_differ && names_window_buffer(self.call) || reports_buffer && buffers.len() > 1
    }

    fn is_clamped(&self) -> bool {
        let makes_immutable = |call: Described| {
            matches!(call.topic, Some(Topic::TexStorage | Topic::TexStorageMultisample))
        };
        match self.expected().filter(|_| self.is_about_state()) {
            Some((TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL, _)) => {
                self.earlier().any(makes_immutable)
            }
            Some((TEXTURE_BORDER_COLOR | COLOR_CLEAR_VALUE, _)) => {
                self.tables.set(Set::ClampTargets).contains(&CLAMP_FRAGMENT_COLOR)
            }
            Some((TEXTURE_MAX_ANISOTROPY, value)) => {
                self.tables.limit(MAX_TEXTURE_MAX_ANISOTROPY) < Some(value)
            }
            _ => false,
        }
    }

    fn overflows(&self) -> bool {
        let is_huge = |value: &Value| value.as_int().is_some_and(|number| (number as i32) < 0);
        let overflows = |call: Described| match call.call.arguments().last() {
            Some(Value::List(items)) => {
                call.command.name.ends_with("Iuiv") && items.iter().any(is_huge)
            }
            _ => false,
        };
        overflows(self.call)
            || self.is_about_state() && self.earlier().next_back().is_some_and(overflows)
    }
}
