//! The rules on the framebuffer that a call reads, and the pixels that it finds there.

use glverdict_pixels::{Aspect, Rules};
use glverdict_profile::consts::*;
use glverdict_profile::tables::Aspects;
use glverdict_profile::vocabulary::Rule;

use super::memory;
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Completeness, Doubt, Holder, Id, Picture, Region, State, Surface};

/// Reports a framebuffer that is incomplete. `None` if its state is unknown.
pub(super) fn require_complete(judge: &mut Judge, state: &State, id: Id) -> Option<bool> {
    match state.completeness(judge.tables, id) {
        Completeness::Complete => Some(true),
        Completeness::Incomplete((cause, detail)) => {
            judge.fail_because(Rule::FramebufferIncomplete, cause, &detail);
            Some(false)
        }
        Completeness::Unknown => {
            judge.state_unknown();
            None
        }
    }
}

/// The images that a call reads: colour, or depth and stencil, as far as they are needed.
#[derive(Clone, Copy, Default)]
pub(super) struct Source {
    pub color: Option<Surface>,
    pub depth: Option<Surface>,
    pub stencil: Option<Surface>,
}

/// Checks the read framebuffer for `aspects`. `None` if its state is unknown.
pub(super) fn find(judge: &mut Judge, state: &State, aspects: Aspects) -> Option<Source> {
    let id = state.local.read_framebuffer;
    let complete = require_complete(judge, state, id)?;
    let framebuffer = &state.local.framebuffers[id];
    if complete && id != state.local.default_framebuffer {
        let first =
            framebuffer.attachments.first().and_then(|(_, attachment)| state.surface(*attachment));
        let samples = first.map_or(0, |surface| surface.definition.samples);
        judge.fail_if(
            samples > 0,
            Rule::ReadFramebufferMultisampled,
            Param::State,
            &[samples.into()],
        );
        let optional = state.optional_format(judge.tables, id);
        judge.fail_if(
            optional.is_some(),
            Rule::FramebufferSupportOptional,
            Param::State,
            &[optional.unwrap_or(0).into()],
        );
    }
    let mut take = |aspect, point, rule| {
        let attachment = framebuffer.attachment(point);
        // Where a read buffer without an image makes the framebuffer incomplete, that is all.
        let is_covered = rule == Rule::ReadBufferEmpty && judge.is_on(Rule::ReadBufferUnattached);
        judge.fail_if(
            aspects.has(aspect) && attachment.is_none() && !is_covered,
            rule,
            Param::State,
            &[point.into()],
        );
        let mut surface = state.surface(attachment.filter(|_| aspects.has(aspect))?)?;
        // Of a layered image, the first layer is read.
        surface.region.size[2] = surface.region.size[2].min(1);
        Some(surface).filter(|surface| {
            !surface.definition.is_empty() && surface.definition.aspects().has(aspect)
        })
    };
    let without_color =
        if framebuffer.read_buffer == NONE { Rule::ReadBufferNone } else { Rule::ReadBufferEmpty };
    Some(Source {
        color: take(Aspects::COLOR, framebuffer.read_buffer, without_color),
        depth: take(Aspects::DEPTH, DEPTH_ATTACHMENT, Rule::DepthBufferMissing),
        stencil: take(Aspects::STENCIL, STENCIL_ATTACHMENT, Rule::StencilBufferMissing),
    })
}

/// The part of a call's rectangle that lies on a surface.
pub(super) struct Clipped {
    /// In the surface's image.
    pub region: Region,
    /// How far it lies from the rectangle's corner.
    pub inset: [u32; 2],
}

pub(super) fn clip(surface: &Surface, corner: [i64; 2], size: [u32; 3]) -> Option<Clipped> {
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

pub(super) fn corner(judge: &Judge) -> [i64; 2] {
    [judge.int(Param::X), judge.int(Param::Y)]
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

    /// What is in doubt among the pixels of a rectangle that lie on the framebuffer.
    pub fn doubt(&self, state: &State, corner: [i64; 2], size: [u32; 3]) -> Option<Doubt> {
        let each = self.surfaces().filter_map(|(surface, aspects, _)| {
            if is_written_by_shaders(state, surface.holder) {
                return Some(Doubt::Unknown);
            }
            let patches = state
                .picture(surface.holder)?
                .doubts
                .within(clip(&surface, corner, size)?.region, aspects);
            memory::gravest(patches.map(|patch| patch.doubt))
        });
        memory::gravest(each)
    }

    /// Copies a rectangle into `region` of `target`. What lies off the framebuffer is `outside`.
    /// `None` if there is no memory.
    pub fn copy(
        &self,
        state: &State,
        corner: [i64; 2],
        (target, region): (&mut Picture, Region),
        outside: Doubt,
        rules: &Rules,
    ) -> Option<()> {
        for (surface, aspects, aspect) in self.surfaces() {
            let (Some(picture), Some(clipped)) =
                (state.picture(surface.holder), clip(&surface, corner, region.size))
            else {
                target.doubts.write(region, aspects, Some(outside));
                continue;
            };
            let from = clipped.region;
            let moved = |part: Region| {
                let inset = [clipped.inset[0], clipped.inset[1], 0];
                let offset = std::array::from_fn(|axis| {
                    part.offset[axis] - from.offset[axis] + inset[axis] + region.offset[axis]
                });
                Region { offset, size: part.size }
            };
            let is_known =
                state.options.stores_texels && !is_written_by_shaders(state, surface.holder);
            if is_known {
                target.definition.fits_in_memory().then_some(())?;
                let copied = target.texels.copy_from(
                    moved(from).offset,
                    &picture.texels,
                    from.offset,
                    from.size,
                    aspect,
                    rules,
                );
                (copied != Err(glverdict_pixels::Error::OutOfMemory)).then_some(())?;
            }
            target.doubts.write(region, aspects, Some(outside));
            target.doubts.write(moved(from), aspects, (!is_known).then_some(Doubt::Unknown));
            for patch in picture.doubts.within(from, aspects) {
                target.doubts.write(moved(patch.region), aspects, Some(patch.doubt));
            }
        }
        Some(())
    }
}

fn is_written_by_shaders(state: &State, holder: Holder) -> bool {
    matches!(holder, Holder::Texture { id, .. } if state.textures[id].shader_writes)
}
