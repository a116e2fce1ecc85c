//! What GL leaves to the driver, and the engine therefore cannot know.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Compression, PixelUse, Rule, Set, Topic};

use super::observe::READ_PAIR;
use super::plan::{DriverPlan, Role};
use super::precision::{WINDOW, names_window_buffer};
use super::{breaks, numbers};
use crate::call::Value;
use crate::set_up::described::Described;
use crate::verdict::{Answer, Verdict};

/// A step at which the driver's answer is not one that the engine allows.
struct Disagreement<'a> {
    plan: &'a DriverPlan,
    position: usize,
    call: Described<'a>,
    verdict: &'a Verdict,
    error: u32,
    /// Gives the driver's answer to any step.
    answer: &'a dyn Fn(usize) -> Option<Answer>,
}

impl DriverPlan {
    /// The reason why the specification leaves the answer to the step at `position` to the driver,
    /// if it does. `error` is the driver's error there, and `answer` gives its answer to any step
    /// so far.
    pub fn implementation_choice(
        &self,
        position: usize,
        error: u32,
        answer: &dyn Fn(usize) -> Option<Answer>,
    ) -> Option<&'static str> {
        let call = self.described(&self.calls()[position]);
        let verdict = &self.steps()[position].verdict;
        Disagreement { plan: self, position, call, verdict, error, answer }.reason()
    }
}

fn first_number(answer: Option<Answer>) -> Option<u32> {
    Some(*numbers(&answer?)?.first()? as i64 as u32)
}

impl Disagreement<'_> {
    fn reason(&self) -> Option<&'static str> {
        use Rule::*;
        let Self { call, verdict, error, .. } = *self;
        let sizes = [SizeExceedsLimit, SizeNotGuaranteed, LayersExceedLimit];
        let samples = [SamplesExceedLimit, SamplesExceedFormatLimit];
        let is_above_limit = breaks(verdict, &sizes) || breaks(verdict, &samples);
        let refuses_samples = error == INVALID_OPERATION
            && call.int(Param::samples) > Some(0)
            && !breaks(verdict, &samples);
        let is_proxy = call.texture_target().is_some_and(|target| target.proxy);
        let refuses_end = self.refuses_valid_call() && call.function == Function::End;
        let is_empty_read =
            call.pixel_use() == Some(PixelUse::Get) && call.int(Param::width) == Some(0);
        let refuses_empty = self.refuses_valid_call() && is_empty_read;
        let reasons = [
            (error == OUT_OF_MEMORY, "the driver ran out of memory"),
            (breaks(verdict, &[StateUnknown]), "the state that the call reads is not modelled"),
            // A driver may take more than it promises, but if it refuses, the error is the text's.
            (
                is_above_limit && (error == NO_ERROR || verdict.allowed().contains(&error)),
                "a size is above the advertised limit",
            ),
            (refuses_samples, "each format has its own limit on samples"),
            (self.reads_own_pair(), "the driver chooses a second format and type to read"),
            (self.is_optional_framebuffer(), "the driver chooses which framebuffers it supports"),
            (
                is_proxy && self.is_about_state(),
                "the driver chooses which proxy images it supports",
            ),
            (self.depends_on_storage(), "the driver chooses how an unsized format is stored"),
            (self.queries_compressed_type(), "a compressed image has no component types"),
            (refuses_end, "a draw between glBegin and glEnd may fail at either"),
            (
                self.attaches_face(),
                "whether an attached cube map must be cube complete is not settled",
            ),
            (refuses_empty, "whether an empty box of a missing image can be read is not settled"),
            (self.depends_on_window(), WINDOW),
            (
                call.function == Function::GetProgramBinary && verdict.allowed().contains(&error),
                "a program's binary is the driver's own",
            ),
            (self.is_clamped(), "a parameter may read back clamped to its useful range"),
            (self.overflows(), "an unsigned value is beyond the range of a signed parameter"),
        ];
        reasons.into_iter().find(|(holds, _)| *holds).map(|(_, reason)| reason)
    }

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
        Some((self.call.uint(Param::pname)?, first_number(self.verdict.answer())?))
    }

    fn reads_own_pair(&self) -> bool {
        let (calls, steps) = (self.plan.calls(), self.plan.steps());
        let guards = (0..self.position).rev().take_while(|at| steps[*at].role == Role::Guard);
        let asked = |at: usize| self.plan.described(&calls[at]).uint(Param::pname);
        let matches = |(name, param)| {
            let mut asking = guards.clone().filter(|at| asked(*at) == Some(name));
            asking.next().is_some_and(|at| first_number((self.answer)(at)) == self.call.uint(param))
        };
        let mut pair = READ_PAIR.into_iter().zip([Param::format, Param::r#type]);
        self.verdict.is_refused() && pair.all(matches)
    }

    fn is_optional_framebuffer(&self) -> bool {
        self.call.topic == Some(Topic::FramebufferStatus)
            && (first_number((self.answer)(self.position)) == Some(FRAMEBUFFER_UNSUPPORTED)
                || breaks(self.verdict, &[Rule::FramebufferSupportOptional]))
    }

    /// The clause that demands a complete cube map can be read as holding for every level, or for
    /// all but the base level.
    fn attaches_face(&self) -> bool {
        let target = |call: Described| self.call.tables.targets.get(call.uint(Param::textarget)?);
        let rule =
            self.call.tables.rules.get(Topic::FramebufferStatus, Rule::AttachmentLevelUnusable);
        self.call.topic == Some(Topic::FramebufferStatus)
            && self.verdict.warnings().is_empty()
            && rule.is_some()
            && self.earlier().rev().find_map(target).is_some_and(|target| target.face.is_some())
    }

    /// A driver may report an unsized format as the sized one that it chose, and may compress an
    /// image of a generic compressed format.
    fn depends_on_storage(&self) -> bool {
        let row = |name| self.call.tables.internal_formats.get(name);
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
        let types = TEXTURE_RED_TYPE..=TEXTURE_DEPTH_TYPE;
        let asks_type = self.expected().is_some_and(|(name, _)| types.contains(&name));
        asks_type && self.is_about_state() && self.follows(Compression::Specific)
    }

    /// Whether an earlier call has asked for a compressed format of this sort.
    fn follows(&self, sort: Compression) -> bool {
        let mut formats = self.earlier().filter_map(Described::internal_format);
        formats.any(|row| row.compressed == Some(sort))
    }

    fn depends_on_window(&self) -> bool {
        let buffers = self.call.tables.set(Set::WindowBuffers);
        let may_differ =
            self.refuses_valid_call() || breaks(self.verdict, &[Rule::ColorBufferAbsent]);
        let reports_buffer = self.expected().is_some_and(|(_, value)| buffers.contains(&value));
        let describes_buffer = self.call.topic == Some(Topic::FramebufferQuery)
            && self.is_about_state()
            && self
                .call
                .uint(Param::attachment)
                .is_some_and(|own| own < COLOR_ATTACHMENT0 && own != DEPTH_STENCIL_ATTACHMENT);
        may_differ && names_window_buffer(self.call)
            || reports_buffer && buffers.len() > 1
            || describes_buffer
    }

    fn is_clamped(&self) -> bool {
        let makes_immutable = |call: Described| {
            matches!(call.topic, Some(Topic::TexStorage | Topic::TexStorageMultisample))
        };
        match self.expected().filter(|_| self.is_about_state()) {
            Some((TEXTURE_BASE_LEVEL | TEXTURE_MAX_LEVEL, _)) => {
                self.earlier().any(makes_immutable)
            }
            Some((TEXTURE_BORDER_COLOR | COLOR_CLEAR_VALUE | BLEND_COLOR | FOG_COLOR, _)) => {
                self.call.tables.set(Set::ClampTargets).contains(&CLAMP_FRAGMENT_COLOR)
            }
            Some((TEXTURE_MAX_ANISOTROPY, value)) => {
                self.call.tables.limit(MAX_TEXTURE_MAX_ANISOTROPY) < Some(value)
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
