//! Drawing. Nothing is rasterised: a draw warns of the textures that it may sample, and makes the
//! pixels that it may write unknown.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::framebuffer::source;
use crate::state::{Doubt, Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::EndWithoutBegin;

pub(crate) const HANDLERS: &[Handler] = &[Handler::of::<Begin>("begin"), Handler::of::<End>("end")];

struct Begin;

impl Plan for Begin {
    const CHANGES: &'static [Dependency] = &[Dependency::Primitive];

    fn check(call: &mut Checker) -> Option<Self> {
        call.passes(Param::mode);
        source::check_complete(call, call.state.local.draw_framebuffer);
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.inside_begin = true;
        draw(state, call);
        Ok(())
    }
}

struct End;

impl Plan for End {
    fn check(call: &mut Checker) -> Option<Self> {
        call.report_if(!call.state.local.inside_begin, None, EndWithoutBegin);
        Some(Self)
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.inside_begin = false;
        Ok(())
    }
}

/// Warns, once for each texture and cause, of bound textures that would sample as black. One that
/// is being drawn into is not being sampled.
pub(crate) fn draw(state: &mut State, call: &mut Applier) {
    let drawn = &state.local.framebuffers[state.local.draw_framebuffer].attachments;
    let is_drawn = |id| drawn.iter().any(|(_, one)| one.owner.is_texture(id));
    for unit in state.local.units.iter().filter(|_| !state.local.lost_textures) {
        for (id, default) in unit.textures.into_iter().zip(state.local.empty_unit.textures) {
            let texture = &state.textures[id];
            let is_unused = id == default && texture.images().next().is_none();
            if is_unused || texture.is_unknown || is_drawn(id) {
                continue;
            }
            for cause in state.incompleteness(call.tables, id, unit) {
                if !state.textures[id].reported.contains(&cause.rule) {
                    state.textures[id].reported.push(cause.rule);
                    call.report(None, cause);
                }
            }
        }
    }
    paint(state, state.local.draw_framebuffer);
}

/// Makes unknown all that drawing to a framebuffer may write.
pub(crate) fn paint(state: &mut State, id: Id) {
    let colors = state.local.framebuffers[id].draw_buffers.iter().copied();
    let points = colors.chain([DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]);
    for (aspects, surface) in state.surfaces_at(id, points) {
        state.storages[surface.storage].doubts.write(surface.region, aspects, Some(Doubt::Unknown));
    }
}
