//! The rules on the framebuffer that a call reads, and the pixels that it finds there.

use glverdict_pixels::{Aspect, Rules};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Rule};

use crate::call::Arguments;
use crate::declared::Checker;
use crate::state::{Completeness, Doubt, Id, OutOfMemory, Region, State, Storage, Surface};
use crate::violation::Details;
use crate::violation::rules::*;

/// Reports a framebuffer that is incomplete, and tells whether it is complete. `None` if its state
/// is unknown.
pub(crate) fn check_complete(call: &mut Checker, id: Id) -> Option<bool> {
    match call.state.completeness(call.tables, id) {
        Completeness::Complete => {
            if let Some(internal_format) = call.state.unsettled_format(call.tables, id) {
                call.report(None, RenderableUnsettled { internal_format });
            }
            Some(true)
        }
        Completeness::Incomplete(cause) => {
            call.report_because(Rule::FramebufferIncomplete, cause);
            Some(false)
        }
        Completeness::Unknown => call.state_unknown(),
    }
}

pub(super) fn check_views(call: &mut Checker, id: Id) {
    let views = call.state.local.framebuffers[id].views().into();
    call.report_if(views > 1, None, ReadFramebufferMultiview { views });
}

/// The images that a call reads: colour, or depth and stencil, as far as they are needed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Source {
    pub color: Option<Surface>,
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
}

/// Checks the read framebuffer for `aspects`. `None` if its state is unknown.
pub(crate) fn check(call: &mut Checker, aspects: Aspects) -> Option<Source> {
    let (state, id) = (call.state, call.state.local.read_framebuffer);
    let complete = check_complete(call, id)?;
    let framebuffer = &state.local.framebuffers[id];
    if complete && id != state.local.default_framebuffer {
        let first =
            framebuffer.attachments.first().and_then(|(_, attachment)| state.surface(*attachment));
        let own_samples = first.map_or(0, |surface| surface.definition.samples).into();
        call.report_if(own_samples > 0, None, ReadFramebufferMultisampled { own_samples });
        check_views(call, id);
        if let Some(internal_format) = state.optional_format(call.tables, id) {
            call.report(None, FramebufferSupportOptional { internal_format });
        }
    }
    let without_color = match framebuffer.read_buffer {
        NONE => Some(ReadBufferNone.into()),
        // Where a read buffer without an image makes the framebuffer incomplete, that is all.
        _ if call.is_on(Rule::ReadBufferUnattached) => None,
        color_buffer => Some(ReadBufferEmpty { color_buffer }.into()),
    };
    let mut take = |aspect, point, missing: Option<Details>| {
        aspects.has(aspect).then_some(())?;
        let Some(attachment) = framebuffer.attachment(point) else {
            call.report(None, missing?);
            return None;
        };
        let mut surface = state.surface(attachment)?;
        // Of a layered image, the first layer is read.
        surface.region.size[2] = surface.region.size[2].min(1);
        Some(surface)
            .filter(|own| !own.definition.is_empty() && own.definition.aspects().has(aspect))
    };
    Some(Source {
        color: take(Aspects::COLOR, framebuffer.read_buffer, without_color),
        depth: take(Aspects::DEPTH, DEPTH_ATTACHMENT, Some(DepthBufferMissing.into())),
        stencil: take(Aspects::STENCIL, STENCIL_ATTACHMENT, Some(StencilBufferMissing.into())),
    })
}

/// The part of a call's rectangle that lies on a surface.
pub(crate) struct Clipped {
    /// In the surface's storage.
    pub region: Region,
    /// How far it lies from the rectangle's corner.
    pub inset: [u32; 2],
}

pub(crate) fn clip(surface: &Surface, corner: [i64; 2], size: [u32; 3]) -> Option<Clipped> {
    let mut clipped = Clipped { region: surface.region, inset: [0; 2] };
    for axis in 0..2 {
        let start = corner[axis].max(0);
        let end = (corner[axis] + i64::from(size[axis])).min(surface.region.size[axis].into());
        clipped.region.size[axis] = u32::try_from(end - start).ok().filter(|size| *size > 0)?;
        clipped.region.offset[axis] += start as u32;
        clipped.inset[axis] = (start - corner[axis]) as u32;
    }
    Some(clipped)
}

pub(crate) fn corner(call: &Arguments) -> [i64; 2] {
    [call.int(Param::x), call.int(Param::y)]
}

impl Source {
    pub fn surfaces(&self) -> impl Iterator<Item = (Surface, Aspects, Aspect)> + use<> {
        let all = [
            (self.color, Aspects::COLOR, Aspect::All),
            (self.depth, Aspects::DEPTH, Aspect::Depth),
            (self.stencil, Aspects::STENCIL, Aspect::Stencil),
        ];
        all.into_iter().filter_map(|(surface, aspects, aspect)| Some((surface?, aspects, aspect)))
    }

    /// Readies its storages to be read, in the formats that its images have.
    pub fn view(&self, state: &mut State) {
        self.surfaces()
            .for_each(|(own, ..)| _ = state.storages.viewed(own.storage, own.definition.texel));
    }

    /// What is in doubt among the pixels of a rectangle that lie on the framebuffer.
    pub fn doubt(&self, state: &State, corner: [i64; 2], size: [u32; 3]) -> Option<Doubt> {
        Doubt::gravest(self.surfaces().filter_map(|(surface, aspects, _)| {
            state.doubt(surface.owner, clip(&surface, corner, size).map(|own| own.region), aspects)
        }))
    }

    /// Copies a rectangle into `region` of `target`. What lies off the framebuffer is `outside`.
    pub fn copy(
        &self,
        state: &State,
        corner: [i64; 2],
        (target, region): (&mut Storage, Region),
        outside: Doubt,
        rules: &Rules,
    ) -> Result<(), OutOfMemory> {
        for (surface, aspects, aspect) in self.surfaces() {
            let Some(clipped) = clip(&surface, corner, region.size) else {
                target.doubts.write(region, aspects, Some(outside));
                continue;
            };
            let (storage, from) = (&state.storages[surface.storage], clipped.region);
            let moved = |part: Region| {
                let inset = [clipped.inset[0], clipped.inset[1], 0];
                let offset = std::array::from_fn(|axis| {
                    part.offset[axis] - from.offset[axis] + inset[axis] + region.offset[axis]
                });
                Region { offset, size: part.size }
            };
            let is_known = state.options.stores_texels && !state.is_exposed(surface.owner);
            if is_known {
                target.check_fits()?;
                let (to, Region { offset, size }) = (moved(from).offset, from);
                let copied =
                    target.texels.copy_from(to, &storage.texels, offset, size, aspect, rules);
                OutOfMemory::from_storing(copied)?;
            }
            target.doubts.write(region, aspects, Some(outside));
            target.doubts.write(moved(from), aspects, (!is_known).then_some(Doubt::Unknown));
            for patch in storage.doubts.within(from, aspects) {
                target.doubts.write(moved(patch.region), aspects, Some(patch.doubt));
            }
        }
        Ok(())
    }
}
