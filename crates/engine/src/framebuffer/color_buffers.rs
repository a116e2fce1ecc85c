//! `glReadBuffer`, `glDrawBuffer` and `glDrawBuffers`.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Set;

use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// Checks one name for a colour buffer of a framebuffer. Tells whether it refuses the call.
fn check_buffer(call: &mut Checker, id: Option<Id>, color_buffer: u32, param: Param) -> bool {
    let (attachment, local) = (super::color_index(call, color_buffer), &call.state.local);
    let names_window = call.tables.set(Set::WindowBuffers).contains(&color_buffer);
    let exists = match (id, attachment) {
        _ if color_buffer == NONE => true,
        (_, None) if !names_window => {
            return call.report(param, ColorBufferInvalid { color_buffer });
        }
        (None, _) => true,
        (Some(id), _) if id == local.default_framebuffer => {
            // Where GL_BACK is the only name for a window buffer, only reading asks that it exist.
            local.framebuffers[id].attachment(color_buffer).is_some()
                || param != Param::src && call.tables.set(Set::WindowBuffers) == [color_buffer]
        }
        (_, attachment) => attachment.is_some_and(|(index, limit)| index < limit),
    };
    call.report_if(!exists, param, ColorBufferAbsent { color_buffer })
}

pub(super) struct ReadBuffer(Id, u32);

impl Plan for ReadBuffer {
    const CHANGES: &'static [Dependency] = &[Dependency::Framebuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let (id, buffer) =
            (super::find(call, call.state.local.read_framebuffer), call.uint(Param::src));
        check_buffer(call, id, buffer, Param::src);
        call.report_if(matches!(buffer, NONE | FRONT_AND_BACK), Param::src, ReadBufferNotSingle);
        Some(Self(id?, buffer))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.framebuffers[self.0].read_buffer = self.1;
        Ok(())
    }
}

pub(super) struct DrawBuffers(Id, Vec<u32>);

impl Plan for DrawBuffers {
    const CHANGES: &'static [Dependency] = &[Dependency::Framebuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call, call.state.local.draw_framebuffer);
        if call.has(Param::buf) {
            check_buffer(call, id, call.uint(Param::buf), Param::buf);
            return Some(Self(id?, vec![call.uint(Param::buf)]));
        }
        let (count, param) = (call.natural(Param::n)?, Param::bufs);
        let buffers: Vec<u32> = call.numbers(param, count)?.names().collect();
        let on_window = id == Some(call.state.local.default_framebuffer);
        call.report_if(on_window && count != 1, Param::n, DrawBuffersOrder);
        for (index, &color_buffer) in (0..).zip(&buffers) {
            let several = matches!(color_buffer, FRONT | LEFT | RIGHT | FRONT_AND_BACK)
                || color_buffer == BACK && (count > 1 || !on_window);
            let refused = call.report_if(several, param, DrawBuffersAmbiguous { color_buffer });
            if check_buffer(call, id, color_buffer, param) || refused || color_buffer == NONE {
                continue;
            }
            let is_repeated = buffers[..index as usize].contains(&color_buffer);
            call.report_if(is_repeated, param, DrawBuffersRepeated { color_buffer });
            let is_misplaced = !on_window && color_buffer != COLOR_ATTACHMENT0 + index;
            call.report_if(is_misplaced, param, DrawBuffersOrder);
        }
        Some(Self(id?, buffers))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.framebuffers[self.0].draw_buffers = self.1;
        Ok(())
    }
}
