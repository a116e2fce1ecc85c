//! Framebuffers and renderbuffers: binding, attaching, clearing, copying and reading.

mod attach;
mod blit;
mod blit_rules;
mod clear;
mod color_buffers;
mod invalidate;
mod queries;
mod read_pixels;
mod renderbuffer;
pub(crate) mod source;
mod tiling;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

pub(crate) use queries::color_read;
pub(crate) use read_pixels::preferred_pair;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{Completeness, Id, OutOfMemory, State, status_of};
use crate::violation::Dependency;
use crate::violation::rules::{FramebufferSupportOptional, NothingBound, ValueOutOfRange};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<Bind>("bind-framebuffer"),
    Handler::of::<CheckStatus>("check-framebuffer-status"),
    Handler::of::<tiling::Tiling>("tiling"),
    Handler::of::<attach::Attach>("attach"),
    Handler::of::<renderbuffer::Bind>("bind-renderbuffer"),
    Handler::of::<renderbuffer::Allocate>("renderbuffer-storage"),
    Handler::of::<color_buffers::ReadBuffer>("read-buffer"),
    Handler::of::<color_buffers::DrawBuffers>("draw-buffers"),
    Handler::of::<clear::Clear<false>>("clear"),
    Handler::of::<clear::Clear<true>>("clear-buffer"),
    Handler::of::<read_pixels::ReadPixels>("read-pixels"),
    Handler::of::<blit::Blit>("blit"),
    Handler::of::<invalidate::Invalidate>("invalidate-framebuffer"),
    Handler::of::<SetParameter>("framebuffer-parameter"),
    Handler::query("get-framebuffer-parameter", queries::of_framebuffer),
    Handler::query("get-attachment-parameter", queries::of_attachment),
    Handler::query("get-renderbuffer-parameter", queries::of_renderbuffer),
];

/// The framebuffer that a call names or that is bound to its target, or else `otherwise`.
fn find(call: &mut Checker, otherwise: Id) -> Option<Id> {
    let local = &call.state.local;
    if call.has(Param::framebuffer) {
        return local.framebuffer_named(call.valid(Param::framebuffer)?);
    }
    Some(match call.has(Param::target).then(|| call.valid(Param::target)) {
        None => otherwise,
        Some(target) if target? == READ_FRAMEBUFFER => local.read_framebuffer,
        Some(_) => local.draw_framebuffer,
    })
}

/// Which colour attachment an enum names, and how many there are, on a profile that numbers them.
fn color_index(call: &Checker, name: u32) -> Option<(u32, u32)> {
    let index = name.checked_sub(COLOR_ATTACHMENT0).filter(|index| *index < 32)?;
    Some((index, call.tables.limit(MAX_COLOR_ATTACHMENTS)?))
}

/// `glBindFramebuffer`: the target.
struct Bind(u32);

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = &[Dependency::Binding];

    fn check(call: &mut Checker) -> Option<Self> {
        call.valid(Param::target).map(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let local = &mut state.local;
        let id = match call.uint(Param::framebuffer) {
            0 => local.default_framebuffer,
            name => local.framebuffers.find_or_insert(name, Default::default),
        };
        if self.0 != READ_FRAMEBUFFER {
            local.draw_framebuffer = id;
        }
        if self.0 != DRAW_FRAMEBUFFER {
            local.read_framebuffer = id;
        }
        Ok(())
    }
}

/// `glFramebufferParameteri`.
struct SetParameter(Id, u32);

impl Plan for SetParameter {
    const CHANGES: &'static [Dependency] = &[Dependency::Framebuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let (default, id) = (call.state.local.default_framebuffer, find(call, 0));
        call.report_if(id == Some(default), Param::target, NothingBound);
        let name = call.valid(Param::pname)?;
        let limit = match name {
            FRAMEBUFFER_DEFAULT_WIDTH => Some(MAX_FRAMEBUFFER_WIDTH),
            FRAMEBUFFER_DEFAULT_HEIGHT => Some(MAX_FRAMEBUFFER_HEIGHT),
            FRAMEBUFFER_DEFAULT_LAYERS => Some(MAX_FRAMEBUFFER_LAYERS),
            FRAMEBUFFER_DEFAULT_SAMPLES => Some(MAX_FRAMEBUFFER_SAMPLES),
            _ => None,
        };
        if let Some(limit) = limit {
            let Some(max) = call.tables.limit(limit).map(i64::from) else { return call.skip() };
            call.report_if(
                !(0..=max).contains(&call.int(Param::param)),
                Param::param,
                ValueOutOfRange { min: 0, max },
            );
        }
        Some(Self(id?, name))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let value = call.uint(Param::param);
        let value =
            if self.1 == FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS { value.min(1) } else { value };
        state.local.framebuffers[self.0].parameters.set_number(self.1, value);
        Ok(())
    }
}

/// `glCheckFramebufferStatus`: the answer.
struct CheckStatus(u32);

impl Plan for CheckStatus {
    /// An incomplete framebuffer is no error here, so its cause is reported by itself.
    fn check(call: &mut Checker) -> Option<Self> {
        call.passes(Param::target);
        let id = find(call, call.state.local.draw_framebuffer).filter(|_| !call.is_refused())?;
        match call.state.completeness(call.tables, id) {
            Completeness::Complete => {
                let unsettled = call.state.unsettled_format(call.tables, id);
                if let Some(internal_format) =
                    unsettled.or(call.state.optional_format(call.tables, id))
                {
                    call.report(None, FramebufferSupportOptional { internal_format });
                }
                Some(Self(FRAMEBUFFER_COMPLETE))
            }
            Completeness::Incomplete(cause) => {
                call.report(None, cause);
                Some(Self(status_of(cause.rule)))
            }
            Completeness::Unknown => None,
        }
    }

    fn apply(self, _: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.answer(self.0)
    }
}
