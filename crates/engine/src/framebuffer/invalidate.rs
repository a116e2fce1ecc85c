//! `glInvalidateFramebuffer` and its other forms, which leave pixels undefined.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Aspects, Set};

use super::queries::window_point;
use super::{attach, source};
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::sizes;
use crate::state::{Completeness, OutOfMemory, State, Surface};
use crate::violation::rules::{DiscardInvalid, WindowAttachmentInvalid};

pub(super) struct Invalidate(Vec<(Aspects, Surface)>);

impl Plan for Invalidate {
    fn check(call: &mut Checker) -> Option<Self> {
        let (state, local) = (call.state, &call.state.local);
        let (id, size) = (super::find(call, local.draw_framebuffer), sizes::size(call));
        let (count, mut points) = (call.natural(Param::numAttachments)?, Vec::new());
        let (names, id) = (call.numbers(Param::attachments, count)?.names(), id?);
        // The extension's own function takes only what GLES 2.0 has, whatever the version.
        let is_discard = call.is_called_as(Function::DiscardFramebufferEXT);
        call.report_if(
            is_discard && call.uint(Param::target) != FRAMEBUFFER,
            Param::target,
            DiscardInvalid { given: call.uint(Param::target) },
        );
        for given in names {
            let point = match id == local.default_framebuffer {
                true if call.tables.set(Set::InvalidatedWindowBuffers).contains(&given) => {
                    window_point(call, given)
                }
                true => {
                    return call
                        .report(Param::attachments, WindowAttachmentInvalid { given })
                        .then_some(Self(Vec::new()));
                }
                false
                    if is_discard
                        && !matches!(
                            given,
                            COLOR_ATTACHMENT0 | DEPTH_ATTACHMENT | STENCIL_ATTACHMENT
                        ) =>
                {
                    return call
                        .report(Param::attachments, DiscardInvalid { given })
                        .then_some(Self(Vec::new()));
                }
                false => attach::point(call, Param::attachments, given)?,
            };
            match point {
                DEPTH_STENCIL_ATTACHMENT => points.extend([DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]),
                _ => points.push(point),
            }
        }
        points.sort_unstable();
        points.dedup();
        // The call may be ignored on a framebuffer that is incomplete.
        (state.completeness(call.tables, id) == Completeness::Complete).then_some(())?;
        let mut surfaces = state.surfaces_at(id, points.into_iter());
        if call.has(Param::width) {
            let (corner, size) = (source::corner(call), size?);
            surfaces.retain_mut(|(_, own)| {
                source::clip(own, corner, size).map(|clipped| own.region = clipped.region).is_some()
            });
        }
        Some(Self(surfaces))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let undefined = Some(call.undefined(state));
        for (aspects, surface) in self.0 {
            state.storages[surface.storage].doubts.write(surface.region, aspects, undefined);
        }
        Ok(())
    }
}
