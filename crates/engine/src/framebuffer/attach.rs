//! Attaching images to framebuffers.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Rule, Set, Shape, Tables, Target, Topic};

use crate::declared::{Applier, Checker, Plan};
use crate::pixel::sizes;
use crate::state::{Attachment, Id, ImageOwner, OutOfMemory, State, Texture};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// `glFramebufferRenderbuffer` and `glFramebufferTexture*`.
pub(super) struct Attach {
    id: Id,
    point: u32,
    change: Change,
}

enum Change {
    Attach(Attachment),
    Detach,
    /// The object was not found, but the call is not refused for that.
    Unknown,
}

impl Plan for Attach {
    const CHANGES: &'static [Dependency] = &[Dependency::Framebuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let local = &call.state.local;
        let id = super::find(call, local.draw_framebuffer);
        call.report_if(id == Some(local.default_framebuffer), Param::target, NothingBound);
        let point = point(call, Param::attachment, call.uint(Param::attachment));
        call.passes(Param::renderbuffertarget);
        if call.has(Param::samples) && call.has(Param::textarget) {
            let is_other = point.is_some_and(|own| own != COLOR_ATTACHMENT0);
            call.report_if(is_other, Param::attachment, ImplicitSamplesAttachment);
        }
        let change = match (call.uint(Param::renderbuffer), call.uint(Param::texture)) {
            (0, 0) => {
                call.ignore(Param::textarget);
                call.ignore(Param::numViews);
                sizes::samples(call, None, true);
                Some(Change::Detach)
            }
            (_, 0) => renderbuffer(call).map(Change::Attach),
            _ => texture(call).map(Change::Attach),
        };
        if change.is_none() && call.int(Param::level) != 0 {
            // Some levels are wrong whatever the texture.
            let hiding =
                [Rule::AttachTargetInvalid, Rule::AttachTargetMismatch, Rule::ObjectMissing];
            let is_negative = call.int(Param::level) < 0;
            call.may_count_as(
                &hiding,
                if is_negative { Rule::AttachLevel } else { Rule::AttachLevelNotZero },
            );
        }
        let id = id.filter(|id| *id != local.default_framebuffer)?;
        Some(Self { id, point: point?, change: change.unwrap_or(Change::Unknown) })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let framebuffer = &mut state.local.framebuffers[self.id];
        let points: &[u32] = match self.point {
            DEPTH_STENCIL_ATTACHMENT if !keeps_depth_stencil_apart(call.tables) => {
                &[DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]
            }
            point => &[point],
        };
        for &point in points {
            match self.change {
                Change::Attach(attachment) => framebuffer.attach(point, Some(attachment)),
                Change::Detach => framebuffer.attach(point, None),
                Change::Unknown => framebuffer.is_unknown = true,
            }
        }
        Ok(())
    }
}

/// Whether `GL_DEPTH_STENCIL_ATTACHMENT` is a point of its own, as in WebGL 1.
pub(super) fn keeps_depth_stencil_apart(tables: &Tables) -> bool {
    tables.rules.get(Topic::FramebufferStatus, Rule::AttachmentPointsClash).is_some()
}

/// Checks a name for an attachment point of a framebuffer object.
pub(super) fn point(call: &mut Checker, param: Param, point: u32) -> Option<u32> {
    call.remember([point.into(), 0.0, 0.0, 0.0]);
    let refused = match super::color_index(call, point) {
        Some((index, limit)) if index < limit => false,
        Some((_, limit)) => call.report(param, AttachmentExceedsLimit { limit: limit.into() }),
        None if call.tables.set(Set::Attachments).contains(&point) => false,
        None => call.report(param, AttachmentInvalid),
    };
    (!refused).then_some(point)
}

fn renderbuffer(call: &mut Checker) -> Option<Attachment> {
    let id = call.state.renderbuffers.find(call.valid(Param::renderbuffer)?)?;
    Some(Attachment::of(ImageOwner::Renderbuffer(id)))
}

fn texture(call: &mut Checker) -> Option<Attachment> {
    let (tables, textures) = (call.tables, &call.state.textures);
    let named_target = call.valid(Param::textarget).and_then(|name| tables.targets.get(name));
    let id = textures.find(call.valid(Param::texture)?)?;
    let shape = textures[id].shape;
    let own = tables.binding_target(shape)?;
    let is_whole = !call.has(Param::textarget) && !call.has(Param::layer);
    let has_layers = shape.is_array() || matches!(shape, Shape::D3 | Shape::Cube);
    // The faces of a cube map became layers with the functions that take it by name.
    let faces_are_layers = tables.functions.has(Function::TextureSubImage3D);
    let suits = match call.has(Param::textarget) {
        _ if shape == Shape::External
            && !call.tables.set(Set::AttachedExternalTargets).contains(&own.name) =>
        {
            false
        }
        false if call.has(Param::numViews) => shape == Shape::D2Array,
        true => named_target?.shape == shape,
        false if is_whole => shape != Shape::Buffer,
        false => has_layers && (shape != Shape::Cube || faces_are_layers),
    };
    if call.report_if(!suits, Param::texture, AttachTargetMismatch { own_target: own.name }) {
        return None;
    }
    let views = call.valid(Param::numViews)?;
    let (level, layer) = (level(call, own, &textures[id]), layer(call, own, views));
    let implicit_samples = sizes::samples(call, None, true)?;
    if shape == Shape::External {
        let is_other = call.uint(Param::attachment) != COLOR_ATTACHMENT0;
        call.report_if(is_other, Param::attachment, ExternalAttachment);
        // Only EGL knows its image, and so whether the framebuffer is complete.
        return None;
    }
    let face = named_target.and_then(|target| target.face);
    let (face, layer) =
        if shape == Shape::Cube { (face.unwrap_or(layer as u8), 0) } else { (0, layer) };
    let owner = ImageOwner::Texture { id, level, face };
    Some(Attachment { owner, layer, layered: is_whole && has_layers, views, implicit_samples })
}

fn level(call: &mut Checker, target: &Target, texture: &Texture) -> u32 {
    let (level, last) = (call.int(Param::level), i64::from(target.max_level()));
    let stored = texture.immutable_levels.map_or(last, |levels| i64::from(levels) - 1);
    let _ = call.report_if(level != 0, Param::level, AttachLevelNotZero)
        || call.report_if(!(0..=last).contains(&level), Param::level, AttachLevel { last })
        || call.report_if(level > stored, Param::level, AttachLevelNotStored { last: stored });
    level as u32
}

/// The layer, or the first of some `views`.
fn layer(call: &mut Checker, target: &Target, views: u32) -> u32 {
    let count = i64::from(match target.shape {
        Shape::D3 => target.size_limit.value,
        shape if shape.is_array() => target.layer_limit.value,
        shape => shape.faces().into(),
    });
    let (layer, count) = (call.int(Param::layer), count - i64::from(views.saturating_sub(1)));
    let is_outside = !(0..count.max(1)).contains(&layer);
    call.report_if(is_outside, Param::layer, AttachLayer { last: count - 1 });
    layer as u32
}
