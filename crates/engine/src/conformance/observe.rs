//! The queries and reads that show what a call has done. They follow from the kinds of its
//! arguments: a level leads to that image's texels, and an object to its binding.

use glverdict_pixels::Kind;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{
    Aspects, InternalFormat, ObjectKind, Pair, Rule, Set, Tables, Topic,
};

use super::Script;
use super::texels::{image_of, image_target};
use crate::call::{Call, Value};
use crate::context::{Context, TextureImage};
use crate::set_up::described::Described;
use crate::set_up::steps::{self, gl};
use crate::walk::distinct;

/// A name that no case uses, for the framebuffer that a texture is read through.
const OWN_FRAMEBUFFER: u32 = 99;
/// The queries for the format and type that the driver chooses to offer for `glReadPixels`.
pub(super) const READ_PAIR: [u32; 2] =
    [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE];
const MOST_TEXELS: u64 = 4096;
/// More bytes than [`MOST_TEXELS`] take, however they are packed.
const BUF_SIZE: i32 = 1 << 19;
/// The plan gives each read the memory that it needs.
const PIXELS: Value = Value::Zeroed(0);

/// What must be asked before a call, since the driver's own choices decide what it may answer.
pub(super) fn before(gl: &Context, call: Described) -> Script {
    let asks_pair = call.topic == Some(Topic::Query)
        && call.uint(Param::pname).is_some_and(|name| READ_PAIR.contains(&name));
    let effect = call.tables.functions.descriptions().effect(call.function);
    let draws = call.topic == Some(Topic::Clear)
        || call.function == Function::Begin
        || matches!(effect, Some("draws" | "paints"));
    let (target, bound) = match call.reads_framebuffer() || asks_pair {
        true => bound_framebuffer(gl, READ_FRAMEBUFFER),
        false if draws => bound_framebuffer(gl, DRAW_FRAMEBUFFER),
        false => return Vec::new(),
    };
    let mut calls = Vec::from_iter((bound != 0).then(|| gl!(CheckFramebufferStatus(target))));
    let has_closed_list = call.tables.rules.get(Topic::ReadPixels, Rule::ReadCombination).is_some();
    if call.pixel_use().is_some() && has_closed_list {
        calls.extend(READ_PAIR.map(query));
    }
    calls
}

/// A framebuffer target, or the only one on a profile that has one, and the name bound to it.
fn bound_framebuffer(gl: &Context, target: u32) -> (u32, u32) {
    let local = &gl.state().local;
    let id =
        if target == READ_FRAMEBUFFER { local.read_framebuffer } else { local.draw_framebuffer };
    let has_target = gl.profile().tables().set(Set::FramebufferTargets).contains(&target);
    (if has_target { target } else { FRAMEBUFFER }, local.framebuffers.name_of(id))
}

fn query(name: u32) -> Call<'static> {
    gl!(GetIntegerv(name, Value::Output))
}

/// The calls that show the effect of `call`, which `gl` has just been given. The profile may
/// refuse some of them.
pub(super) fn after(gl: &Context, call: Described) -> Script {
    if call.command.name.starts_with("glGet") {
        return Vec::new();
    }
    let set = distinct(call.arguments.iter().flat_map(|own| &own.sets).copied());
    if !set.is_empty() {
        let ask = |name| match call.uint(Param::index) {
            Some(index) => gl!(GetIntegeri_v(name, index, Value::Output)),
            None => gl!(GetFloatv(name, Value::Output)),
        };
        return set.into_iter().map(ask).collect();
    }
    if let Some(name) = call.uint(Param::pname) {
        return Vec::from_iter(parameter(call, name));
    }
    let on_texture = call.works_on_texture();
    match call.topic {
        Some(Topic::ActiveTexture) => vec![query(ACTIVE_TEXTURE)],
        Some(Topic::GenerateMipmap) => level_state(call, 1),
        Some(Topic::FramebufferAttach | Topic::ReadBuffer | Topic::DrawBuffer) => {
            vec![gl!(CheckFramebufferStatus(call.uint(Param::target).unwrap_or(FRAMEBUFFER)))]
        }
        _ if on_texture && call.has(Param::internalformat) => new_images(gl, call),
        _ if on_texture && call.has(Param::level) => texels(gl, call),
        _ => bindings(call),
    }
}

/// The queries of the bindings for the kind of object that a call names.
fn bindings(call: Described) -> Script {
    let target = call.uint(Param::target);
    let (textures, buffers) = (&call.tables.targets, &call.tables.buffer_targets);
    let texture = textures.get(target.unwrap_or(TEXTURE_2D)).and_then(|row| row.binding);
    let buffer = buffers.get(target.unwrap_or(PIXEL_UNPACK_BUFFER)).map(|row| row.binding);
    let names = match call.arguments.iter().rev().find_map(|argument| argument.object) {
        Some(ObjectKind::Texture) => Vec::from_iter(texture),
        Some(ObjectKind::Buffer) => Vec::from_iter(buffer),
        Some(ObjectKind::Framebuffer) => vec![FRAMEBUFFER_BINDING, READ_FRAMEBUFFER_BINDING],
        Some(ObjectKind::Renderbuffer) => vec![RENDERBUFFER_BINDING],
        _ => Vec::new(),
    };
    names.into_iter().map(query).collect()
}

/// What shows the image that a call defines, or the last of its `levels`.
fn new_images(gl: &Context, call: Described) -> Script {
    match (call.uint(Param::level), call.uint(Param::levels)) {
        (Some(level), _) => [level_state(call, level), texels(gl, call)].concat(),
        (_, Some(levels)) => {
            let immutable = [TEXTURE_IMMUTABLE_FORMAT, TEXTURE_IMMUTABLE_LEVELS];
            let immutable = immutable.into_iter().filter_map(|name| parameter(call, name));
            level_state(call, levels.saturating_sub(1)).into_iter().chain(immutable).collect()
        }
        _ => level_state(call, 0),
    }
}

fn level_state(call: Described, level: u32) -> Script {
    let level = level.cast_signed();
    let ask = |name: u32| {
        Some(match call.uint(Param::texture) {
            Some(texture) => gl!(GetTextureLevelParameteriv(texture, level, name, Value::Output)),
            None => gl!(GetTexLevelParameteriv(image_target(call)?, level, name, Value::Output)),
        })
    };
    let names = [TEXTURE_WIDTH, TEXTURE_HEIGHT, TEXTURE_DEPTH, TEXTURE_INTERNAL_FORMAT];
    names.into_iter().filter_map(ask).collect()
}

/// The query of a parameter of the object that `call` works on, or else of the context.
fn parameter(call: Described, name: u32) -> Option<Call<'static>> {
    let kinds = [(Param::sampler, "Sampler"), (Param::texture, "Texture"), (Param::target, "Tex")];
    let object = kinds.into_iter().find_map(|(param, kind)| Some((call.uint(param)?, kind)));
    let Some((object, kind)) = object else { return Some(gl!(GetFloatv(name, Value::Output))) };
    let form = ["Iiv", "Iuiv"].into_iter().find(|form| call.command.name.ends_with(form));
    let arguments = vec![object.into(), name.into(), Value::Output];
    Call::new(&format!("glGet{kind}Parameter{}", form.unwrap_or("fv")), arguments).ok()
}

fn texels(gl: &Context, call: Described) -> Script {
    let is_worth_reading = |image: &TextureImage| {
        let texels = image.size().into_iter().map(u64::from).fold(1, u64::saturating_mul);
        (1..=MOST_TEXELS).contains(&texels) && image.doubt().is_none()
    };
    let read = |image: TextureImage| {
        let format = call.tables.internal_formats.get(image.stored_format())?;
        match call.tables.functions.has(Function::GetTexImage) {
            true => Some(vec![get_image(gl, call, &image, format)?]),
            false => read_through_framebuffer(gl, call.tables, &image, format),
        }
    };
    image_of(gl, call).filter(is_worth_reading).and_then(read).unwrap_or_default()
}

fn get_image(
    gl: &Context,
    call: Described,
    image: &TextureImage,
    format: &InternalFormat,
) -> Option<Call<'static>> {
    let (texture, target, level) = (image.texture(), image.target(), image.level());
    let by_name = call.by_name && call.tables.functions.has(Function::GetTextureImage);
    let (pixel_format, pixel_type) = widest_pair(format);
    Some(match (by_name, format.is_specific_compressed()) {
        (true, true) => gl!(GetCompressedTextureImage(texture, level, BUF_SIZE, PIXELS)),
        (true, false) => {
            gl!(GetTextureImage(texture, level, pixel_format, pixel_type, BUF_SIZE, PIXELS))
        }
        _ if gl.image(target, level)?.texture() != texture => return None,
        (false, true) => gl!(GetCompressedTexImage(target, level, PIXELS)),
        (false, false) => gl!(GetTexImage(target, level, pixel_format, pixel_type, PIXELS)),
    })
}

/// The format and type of pixels that hold all that is compared of an internal format.
fn widest_pair(format: &InternalFormat) -> Pair {
    match (format.aspects, format.texel.kind) {
        (Aspects::DEPTH, _) => (DEPTH_COMPONENT, FLOAT),
        (Aspects::STENCIL, _) => (STENCIL_INDEX, UNSIGNED_BYTE),
        (Aspects::DEPTH_STENCIL, _) => (DEPTH_STENCIL, UNSIGNED_INT_24_8),
        (_, Kind::Unorm) => (RGBA, UNSIGNED_BYTE),
        (_, Kind::Int) => (RGBA_INTEGER, INT),
        (_, Kind::Uint) => (RGBA_INTEGER, UNSIGNED_INT),
        _ => (RGBA, FLOAT),
    }
}

/// Attaches each layer of an image to a new framebuffer, and reads it.
fn read_through_framebuffer(
    gl: &Context,
    tables: &Tables,
    image: &TextureImage,
    format: &InternalFormat,
) -> Option<Script> {
    let readable = format.renderable && format.aspects == Aspects::COLOR && image.texture() != 0;
    let (pixel_format, pixel_type) = tables.readable(format).next().filter(|_| readable)?;
    let ([width, height, depth], texture, level) = (image.size(), image.texture(), image.level());
    let is_layered = tables.targets.get(image.target())?.shape.dimensions() == 3;
    let ((target, bound), point) = (bound_framebuffer(gl, READ_FRAMEBUFFER), COLOR_ATTACHMENT0);
    let read = |layer: u32| {
        let attach = match is_layered {
            true => gl!(FramebufferTextureLayer(target, point, texture, level, layer)),
            false => gl!(FramebufferTexture2D(target, point, image.target(), texture, level)),
        };
        [attach, gl!(ReadPixels(0, 0, width, height, pixel_format, pixel_type, PIXELS))]
    };
    let start = steps::bound(ObjectKind::Framebuffer, target, OWN_FRAMEBUFFER);
    let end = [gl!(BindFramebuffer(target, bound)), gl!(DeleteFramebuffers(1, OWN_FRAMEBUFFER))];
    Some(start.into_iter().chain((0..depth).flat_map(read)).chain(end).collect())
}
