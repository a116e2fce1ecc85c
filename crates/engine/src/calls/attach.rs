//! Attaching images to framebuffers, and asking whether they are complete.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::{Shape, Target};
use glverdict_profile::vocabulary::{Function, Rule};

use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Attachment, Completeness, Holder, Id, State, Texture, status_of};

/// The framebuffer that a call names or that is bound to its target, or else `otherwise`.
pub(super) fn framebuffer(judge: &mut Judge, state: &State, otherwise: Id) -> Option<Id> {
    let local = &state.local;
    if judge.signature.has(Param::Framebuffer) {
        let name = judge.uint(Param::Framebuffer);
        let found =
            if name == 0 { Some(local.default_framebuffer) } else { local.framebuffers.find(name) };
        return judge.found(found, Rule::ObjectMissing, Param::Framebuffer);
    }
    if !judge.signature.has(Param::Target) {
        return Some(otherwise);
    }
    let target = judge.listed(Param::Target, List::FramebufferTargets)?;
    Some(if target == READ_FRAMEBUFFER { local.read_framebuffer } else { local.draw_framebuffer })
}

/// Which colour attachment an enum names, on a profile that has a number of them.
pub(super) fn color_index(judge: &Judge, name: u32) -> Option<(u32, u32)> {
    let index = name.checked_sub(COLOR_ATTACHMENT0).filter(|index| *index < 32)?;
    Some((index, judge.tables.limit(MAX_COLOR_ATTACHMENTS)?))
}

fn point(judge: &mut Judge) -> Option<u32> {
    let point = judge.uint(Param::Attachment);
    let refused = match color_index(judge, point) {
        Some((index, limit)) => judge.fail_if(
            index >= limit,
            Rule::AttachmentExceedsLimit,
            Param::Attachment,
            &[limit.into()],
        ),
        None => {
            let listed = judge.tables.list(List::Attachments).contains(&point);
            judge.fail_if(
                !listed,
                Rule::AttachmentInvalid,
                Param::Attachment,
                &[List::Attachments as i64],
            )
        }
    };
    (!refused).then_some(point)
}

pub(super) fn attach(judge: &mut Judge, state: &mut State) -> Option<()> {
    let id = framebuffer(judge, state, state.local.draw_framebuffer);
    if id == Some(state.local.default_framebuffer) {
        match judge.signature.direct {
            true => judge.fail(Rule::ObjectMissing, Param::Framebuffer, &[]),
            false => judge.fail(Rule::NothingBound, Param::Target, &[]),
        };
    }
    let point = point(judge);
    let attachment = match judge.signature.has(Param::Renderbuffer) {
        true => renderbuffer(judge, state),
        false => texture(judge, state),
    };
    judge.passed()?;
    let framebuffer =
        &mut state.local.framebuffers[id.filter(|id| *id != state.local.default_framebuffer)?];
    let points: &[u32] = if point? == DEPTH_STENCIL_ATTACHMENT {
        &[DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]
    } else {
        &[point?]
    };
    points.iter().for_each(|point| framebuffer.attach(*point, attachment));
    Some(())
}

/// `None` detaches, unless a rule has been broken.
fn renderbuffer(judge: &mut Judge, state: &State) -> Option<Attachment> {
    judge.fail_if(
        judge.uint(Param::ObjectTarget) != RENDERBUFFER,
        Rule::TargetInvalid,
        Param::ObjectTarget,
        &[],
    );
    let name = Some(judge.uint(Param::Renderbuffer)).filter(|name| *name != 0)?;
    let id =
        judge.found(state.renderbuffers.find(name), Rule::ObjectMissing, Param::Renderbuffer)?;
    Some(Attachment::of(Holder::Renderbuffer(id)))
}

/// `None` detaches, unless a rule has been broken.
fn texture(judge: &mut Judge, state: &State) -> Option<Attachment> {
    let name = Some(judge.uint(Param::Texture)).filter(|name| *name != 0)?;
    let named_target = judge.signature.has(Param::ObjectTarget).then(|| image_target(judge));
    let whole = named_target.is_none() && !judge.signature.has(Param::Layer);
    let missing = if whole { Rule::AttachTextureMissing } else { Rule::ObjectMissing };
    let id = judge.found(state.textures.find(name), missing, Param::Texture)?;
    let shape = state.textures[id].shape;
    let own = judge.tables.binding_target(shape)?;
    let has_layers = shape.is_array() || matches!(shape, Shape::Volume | Shape::Cube);
    let suits = match named_target {
        Some(target) => target?.shape == shape,
        None if whole => shape != Shape::Buffer,
        // The faces of a cube map became layers with the functions that take it by name.
        None => {
            has_layers
                && (shape != Shape::Cube || judge.tables.functions.has(Function::TextureSubImage3D))
        }
    };
    if judge.fail_if(!suits, Rule::AttachTargetMismatch, Param::Texture, &[own.name.into()]) {
        return None;
    }
    let level = level(judge, own, &state.textures[id]);
    let layer = layer(judge, own);
    let face = named_target.flatten().and_then(|target| target.face);
    let (face, layer) =
        if shape == Shape::Cube { (face.unwrap_or(layer as u8), 0) } else { (0, layer) };
    Some(Attachment {
        holder: Holder::Texture { id, level, face },
        layer,
        layered: whole && has_layers,
    })
}

fn image_target<'a>(judge: &mut Judge<'a>) -> Option<&'a Target> {
    let takes = |target: &&Target| {
        let shape = target.shape;
        let flat = !shape.is_array() && shape != Shape::Buffer;
        flat && shape.dimensions() == judge.signature.dimensions
            && target.is_image()
            && !target.proxy
    };
    let target = judge.tables.targets.get(judge.uint(Param::ObjectTarget)).filter(takes);
    judge.found(target, Rule::AttachTargetInvalid, Param::ObjectTarget)
}

fn level(judge: &mut Judge, target: &Target, texture: &Texture) -> u32 {
    let (level, last) = (judge.int(Param::Level), i64::from(target.max_level()));
    let stored = texture.immutable_levels.map_or(last, |levels| i64::from(levels) - 1);
    let _ = judge.fail_if(level != 0, Rule::AttachLevelNotZero, Param::Level, &[])
        || judge.fail_if(!(0..=last).contains(&level), Rule::AttachLevel, Param::Level, &[last])
        || judge.fail_if(level > stored, Rule::AttachLevelNotStored, Param::Level, &[stored]);
    level as u32
}

fn layer(judge: &mut Judge, target: &Target) -> u32 {
    let param = if judge.signature.has(Param::Layer) { Param::Layer } else { Param::ZOffset };
    let count = match target.shape {
        Shape::Volume => target.size_limit.value,
        shape if shape.is_array() => target.layer_limit.value,
        shape => shape.faces().into(),
    };
    let layer = judge.int(param);
    judge.fail_if(
        !(0..count.max(1).into()).contains(&layer),
        Rule::AttachLayer,
        param,
        &[i64::from(count) - 1],
    );
    layer as u32
}

/// An incomplete framebuffer is no error here, so its cause is a warning.
pub(super) fn status(judge: &mut Judge, state: &State) -> Option<()> {
    if judge.signature.has(Param::Framebuffer) {
        judge.listed(Param::Target, List::FramebufferTargets);
    }
    let id = framebuffer(judge, state, state.local.draw_framebuffer);
    judge.passed()?;
    match state.completeness(judge.tables, id?) {
        Completeness::Complete => {
            let optional = state.optional_format(judge.tables, id?);
            judge.fail_if(
                optional.is_some(),
                Rule::FramebufferSupportOptional,
                Param::State,
                &[optional.unwrap_or(0).into()],
            );
            judge.answer(FRAMEBUFFER_COMPLETE)
        }
        Completeness::Incomplete((cause, detail)) => {
            judge.fail(cause, Param::State, &detail);
            judge.answer(status_of(cause))
        }
        Completeness::Unknown => None,
    }
}
