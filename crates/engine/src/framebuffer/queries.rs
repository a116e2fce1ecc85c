//! The queries about framebuffers, their attachments, and renderbuffers.

use glverdict_pixels::Channel;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Set, Shape};

use super::read_pixels::preferred_pair;
use super::{attach, renderbuffer};
use crate::declared::{Checker, Reply};
use crate::pixel::formats::component_type;
use crate::state::{Attachment, Completeness, Definition, Id, ImageOwner, State, face_target};
use crate::violation::rules::*;

/// The format or the type that `glReadPixels` offers for a framebuffer.
pub(crate) fn color_read(call: &mut Checker, id: Id, name: u32) -> Option<u32> {
    let (state, framebuffer) = (call.state, &call.state.local.framebuffers[id]);
    let attachment = framebuffer.attachment(framebuffer.read_buffer);
    let surface = match state.completeness(call.tables, id) {
        Completeness::Complete => attachment.and_then(|own| state.surface(own)),
        Completeness::Incomplete(_) => None,
        Completeness::Unknown => {
            call.may_break(Rule::ColorReadUnavailable);
            return None;
        }
    };
    call.report_if(surface.is_none(), Param::pname, ColorReadUnavailable);
    let (format, pixel_type) = preferred_pair(call.tables, &surface?.definition);
    Some(if name == IMPLEMENTATION_COLOR_READ_FORMAT { format } else { pixel_type })
}

/// `glGetFramebufferParameteriv`.
pub(super) fn of_framebuffer(call: &mut Checker) -> Option<Reply> {
    let (state, local) = (call.state, &call.state.local);
    let (id, name) = super::find(call, local.draw_framebuffer).zip(call.valid(Param::pname))?;
    let is_window = id == local.default_framebuffer;
    let samples =
        (state.completeness(call.tables, id) == Completeness::Complete).then(|| state.samples(id));
    Some(match name {
        DOUBLEBUFFER => Reply::flag(is_window && state.options.double_buffered),
        STEREO => Reply::flag(false),
        SAMPLES => Reply::maybe(samples),
        SAMPLE_BUFFERS => Reply::maybe(samples.map(|own| own.min(1))),
        IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE => {
            Reply::maybe(color_read(call, id, name))
        }
        _ => {
            call.report_if(is_window, Param::pname, WindowHasNoParameter);
            Reply::of(local.framebuffers[id].parameter(name))
        }
    })
}

/// The attachment point that a name for one of the default framebuffer's buffers stands for.
pub(super) fn window_point(call: &Checker, name: u32) -> u32 {
    let has_back = call.state.local.framebuffers[call.state.local.default_framebuffer]
        .attachment(BACK)
        .is_some();
    match name {
        DEPTH => DEPTH_ATTACHMENT,
        STENCIL => STENCIL_ATTACHMENT,
        COLOR | BACK if !has_back => FRONT,
        COLOR => BACK,
        other => other,
    }
}

/// `glGetFramebufferAttachmentParameteriv`.
pub(super) fn of_attachment(call: &mut Checker) -> Option<Reply> {
    let (state, local, given) = (call.state, &call.state.local, call.uint(Param::attachment));
    let id = super::find(call, local.draw_framebuffer);
    let point = match id == Some(local.default_framebuffer) {
        true if call.report(Param::target, WindowAttachmentQuery) => None,
        true => {
            let is_known = call.tables.set(Set::WindowAttachments).contains(&given);
            call.report_if(!is_known, Param::attachment, WindowAttachmentInvalid { given });
            is_known.then(|| window_point(call, given))
        }
        false => id.and_then(|_| attach::point(call, Param::attachment, given)),
    };
    let (name, framebuffer) = (call.valid(Param::pname), &local.framebuffers[id?]);
    let (point, name) = (point?, name?);
    if framebuffer.is_unknown {
        call.may_break(Rule::AttachmentQueryUnsuited);
        return call.state_unknown();
    }
    let keeps_apart = attach::keeps_depth_stencil_apart(call.tables);
    let at =
        |point| framebuffer.attachments.iter().find(|(own, _)| *own == point).map(|(_, own)| *own);
    let is_both = point == DEPTH_STENCIL_ATTACHMENT && !keeps_apart;
    let attachment = at(if is_both { DEPTH_ATTACHMENT } else { point });
    if is_both {
        let object = |own: Option<Attachment>| own.map(|own| object_of(state, own.owner));
        let _ = call.report_if(
            object(attachment) != object(at(STENCIL_ATTACHMENT)),
            Param::attachment,
            AttachmentQuerySplit,
        ) || call.report_if(
            name == FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE,
            Param::pname,
            AttachmentQueryTwoTypes,
        );
    }
    let Some(attachment) = attachment else {
        match name {
            FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE => false,
            FRAMEBUFFER_ATTACHMENT_OBJECT_NAME => {
                call.report(Param::pname, AttachmentQueryEmptyName)
            }
            _ => call.report(Param::pname, AttachmentQueryEmpty),
        };
        return Some(Reply::of(NONE));
    };
    let value = attachment_value(state, attachment, point, name);
    call.report_if(
        value.is_none(),
        Param::pname,
        AttachmentQueryUnsuited { object_type: object_of(state, attachment.owner).0 },
    );
    value.map(Reply::of)
}

/// The type and the name of the object that has an image.
fn object_of(state: &State, owner: ImageOwner) -> (u32, u32) {
    match owner {
        ImageOwner::Texture { id, .. } => (TEXTURE, state.textures.name_of(id)),
        ImageOwner::Renderbuffer(id) => (RENDERBUFFER, state.renderbuffers.name_of(id)),
        ImageOwner::Window(_) => (FRAMEBUFFER_DEFAULT, 0),
    }
}

/// The bits of red, green, blue, alpha, depth or stencil, by that order.
fn bits(definition: &Definition, index: u32) -> u32 {
    let [depth, stencil] =
        [Channel::Depth, Channel::Stencil].map(|own| definition.texel.bits_of(own));
    definition
        .components()
        .into_iter()
        .chain([depth, stencil])
        .nth(index as usize)
        .unwrap_or(0)
        .into()
}

/// `None` for a parameter that this type of object does not have.
fn attachment_value(state: &State, attachment: Attachment, point: u32, name: u32) -> Option<u32> {
    let (object_type, object) = object_of(state, attachment.owner);
    let definition = state.image(attachment.owner).map(|own| own.definition).unwrap_or_default();
    Some(match (name, attachment.owner) {
        (FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, _) => object_type,
        (FRAMEBUFFER_ATTACHMENT_RED_SIZE..=FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE, _) => {
            bits(&definition, name - FRAMEBUFFER_ATTACHMENT_RED_SIZE)
        }
        (FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) if point == STENCIL_ATTACHMENT => UNSIGNED_INT,
        (FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) if definition.is_empty() => NONE,
        (FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) => component_type(definition.texel.kind),
        (FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, _) => {
            if definition.texel.srgb {
                SRGB
            } else {
                LINEAR
            }
        }
        (_, ImageOwner::Window(_)) => return None,
        (FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, _) => object,
        (_, ImageOwner::Renderbuffer(_)) => return None,
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, ImageOwner::Texture { level, .. }) => level,
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, ImageOwner::Texture { id, face, .. }) => {
            if state.textures[id].shape == Shape::Cube {
                face_target(face)
            } else {
                NONE
            }
        }
        (FRAMEBUFFER_ATTACHMENT_LAYERED, _) => attachment.layered.into(),
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_SAMPLES_EXT, _) => attachment.implicit_samples,
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS_OVR, _) => attachment.views,
        (FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX_OVR, _) if attachment.views == 0 => 0,
        _ => attachment.layer,
    })
}

/// `glGetRenderbufferParameteriv`.
pub(super) fn of_renderbuffer(call: &mut Checker) -> Option<Reply> {
    let (id, name) = renderbuffer::find(call).zip(call.valid(Param::pname))?;
    let renderbuffer = &call.state.renderbuffers[id];
    // Only desktop GL has unsized renderbuffers, and starts with one.
    let takes_unsized = call.tables.internal_formats.get(RGBA).is_some_and(|own| own.renderbuffer);
    let initial = Definition {
        internal_format: if takes_unsized { RGBA } else { RGBA4 },
        ..Definition::default()
    };
    let definition = renderbuffer.image.map_or(initial, |own| own.definition);
    let value = match name {
        RENDERBUFFER_WIDTH => definition.size[0],
        RENDERBUFFER_HEIGHT => definition.size[1],
        RENDERBUFFER_INTERNAL_FORMAT => definition.internal_format,
        RENDERBUFFER_SAMPLES => definition.samples.max(renderbuffer.implicit_samples),
        _ => bits(&definition, name.wrapping_sub(RENDERBUFFER_RED_SIZE)),
    };
    Some(Reply::maybe((!renderbuffer.is_unknown).then_some(value)))
}
