//! The queries and reads that show what a call has done.

use glverdict::consts::*;
use glverdict::registry::Function;
use glverdict::tables::Set;
use glverdict::tables::{Aspects, InternalFormat, Pair, Tables};
use glverdict::tables::{Rule, Topic};
use glverdict::{Call, Context, TextureImage, Value};
use glverdict_pixels::Kind;

use super::texels::{image_of, image_target};
use crate::calls::{gl, one_name, state, topic, uint};

/// A name that no case uses, for the framebuffer that a texture is read through.
const OWN_FRAMEBUFFER: u32 = 99;
const OWN_PAIR: [u32; 2] = [IMPLEMENTATION_COLOR_READ_FORMAT, IMPLEMENTATION_COLOR_READ_TYPE];
const MOST_TEXELS: u64 = 4096;
/// More than so many texels take, however they are packed.
const BUF_SIZE: i32 = 1 << 19;

/// What must be asked before a call, since the driver's own choices decide what it may answer.
pub(super) fn before(gl: &mut Context, call: &Call) -> Vec<Call<'static>> {
    let (target, binding) = match topic(call) {
        Some(Topic::ReadPixels | Topic::CopyTexImage | Topic::CopyTexSubImage) => {
            (READ_FRAMEBUFFER, READ_FRAMEBUFFER_BINDING)
        }
        Some(Topic::Query) if uint(call, "pname").is_some_and(|name| OWN_PAIR.contains(&name)) => {
            (READ_FRAMEBUFFER, READ_FRAMEBUFFER_BINDING)
        }
        Some(Topic::Clear | Topic::BeginEnd) if call.name() != "glEnd" => {
            (DRAW_FRAMEBUFFER, DRAW_FRAMEBUFFER_BINDING)
        }
        _ => return Vec::new(),
    };
    let (target, binding) = framebuffer_target(gl, (target, binding));
    let is_own = state(gl, binding).is_some_and(|name| name != 0);
    let mut calls = Vec::from_iter(is_own.then(|| gl!(glCheckFramebufferStatus(target))));
    let has_closed_list = gl.profile().tables().rules.get(Topic::ReadPixels, Rule::ReadCombination);
    if call.argument("type").is_some() && has_closed_list.is_some() {
        calls.extend(OWN_PAIR.map(query));
    }
    calls
}

/// A framebuffer target and its binding, or the only ones on a profile that has one target.
fn framebuffer_target(gl: &Context, wanted: (u32, u32)) -> (u32, u32) {
    let has = gl.profile().tables().set(Set::FramebufferTargets).contains(&wanted.0);
    if has { wanted } else { (FRAMEBUFFER, FRAMEBUFFER_BINDING) }
}

fn query(name: u32) -> Call<'static> {
    gl!(glGetIntegerv(name, Value::Output))
}

/// The calls that show the effect of `call`, which `gl` has just been given. The profile may
/// refuse some of them.
pub(super) fn after(gl: &mut Context, call: &Call) -> Vec<Call<'static>> {
    let profile = gl.profile().clone();
    let (tables, target) = (profile.tables(), uint(call, "target"));
    match topic(call) {
        Some(Topic::TexImage | Topic::CopyTexImage | Topic::CompressedTexImage) => {
            [level_state(call, uint(call, "level")), texels(gl, call)].concat()
        }
        Some(Topic::TexSubImage | Topic::CopyTexSubImage | Topic::CompressedTexSubImage) => {
            texels(gl, call)
        }
        Some(Topic::TexStorage) => {
            let last = uint(call, "levels").map(|count| count.saturating_sub(1));
            let immutable = [TEXTURE_IMMUTABLE_FORMAT, TEXTURE_IMMUTABLE_LEVELS];
            let immutable = immutable.into_iter().filter_map(|name| parameter(call, name));
            level_state(call, last).into_iter().chain(immutable).collect()
        }
        Some(Topic::TexImageMultisample | Topic::TexStorageMultisample) => {
            level_state(call, Some(0))
        }
        Some(Topic::GenerateMipmap) => level_state(call, Some(1)),
        Some(Topic::TexParameter | Topic::Sampler) if !call.name().starts_with("glGet") => {
            uint(call, "pname").and_then(|name| parameter(call, name)).into_iter().collect()
        }
        Some(Topic::PixelStore) => uint(call, "pname").map(query).into_iter().collect(),
        Some(Topic::PixelTransfer) => {
            Vec::from_iter(uint(call, "pname").map(|name| gl!(glGetFloatv(name, Value::Output))))
        }
        Some(Topic::ActiveTexture) => vec![query(ACTIVE_TEXTURE)],
        Some(Topic::TextureObject) => {
            let binding = tables.targets.get(target.unwrap_or(TEXTURE_2D));
            binding.and_then(|target| target.binding).map(query).into_iter().collect()
        }
        Some(Topic::BufferObject) => {
            let binding = tables.buffer_targets.get(target.unwrap_or(PIXEL_UNPACK_BUFFER));
            binding.map(|target| query(target.binding)).into_iter().collect()
        }
        Some(Topic::FramebufferObject) => {
            vec![query(FRAMEBUFFER_BINDING), query(READ_FRAMEBUFFER_BINDING)]
        }
        Some(Topic::Renderbuffer) if call.argument("width").is_none() => {
            vec![query(RENDERBUFFER_BINDING)]
        }
        Some(Topic::FramebufferAttach | Topic::ReadBuffer | Topic::DrawBuffer) => {
            vec![gl!(glCheckFramebufferStatus(target.unwrap_or(FRAMEBUFFER)))]
        }
        _ => Vec::new(),
    }
}

fn level_state(call: &Call, level: Option<u32>) -> Vec<Call<'static>> {
    let level = level.unwrap_or(0).cast_signed();
    let ask = |name: u32| match uint(call, "texture") {
        Some(texture) => {
            Some(gl!(glGetTextureLevelParameteriv(texture, level, name, Value::Output)))
        }
        None => {
            Some(gl!(glGetTexLevelParameteriv(image_target(call)?, level, name, Value::Output)))
        }
    };
    let names = [TEXTURE_WIDTH, TEXTURE_HEIGHT, TEXTURE_DEPTH, TEXTURE_INTERNAL_FORMAT];
    names.into_iter().filter_map(ask).collect()
}

/// The query that goes with the form of `call`.
fn parameter(call: &Call, name: u32) -> Option<Call<'static>> {
    let kinds = [("sampler", "Sampler"), ("texture", "Texture"), ("target", "Tex")];
    let (object, kind) =
        kinds.into_iter().find_map(|(key, kind)| Some((uint(call, key)?, kind)))?;
    let form = ["Iiv", "Iuiv"].into_iter().find(|form| call.name().contains(form)).unwrap_or("fv");
    let arguments = vec![object.into(), name.into(), Value::Output];
    Call::new(&format!("glGet{kind}Parameter{form}"), arguments).ok()
}

fn texels(gl: &mut Context, call: &Call) -> Vec<Call<'static>> {
    let (target, binding) = framebuffer_target(gl, (READ_FRAMEBUFFER, READ_FRAMEBUFFER_BINDING));
    let bound = state(gl, binding).unwrap_or(0);
    let tables = gl.profile().tables();
    let is_worth_reading = |image: &TextureImage| {
        let texels: u64 = image.size().into_iter().map(u64::from).fold(1, u64::saturating_mul);
        (1..=MOST_TEXELS).contains(&texels) && image.doubt().is_none()
    };
    let image = image_of(gl, call).filter(is_worth_reading);
    let Some((image, format)) =
        image.and_then(|image| Some((image, tables.internal_formats.get(image.stored_format())?)))
    else {
        return Vec::new();
    };
    if tables.functions.has(Function::GetTexImage) {
        return vec![get_image(call, &image, format)];
    }
    let reads = read_through(tables, target, &image, format).unwrap_or_default();
    let own = || one_name(OWN_FRAMEBUFFER);
    let start = [gl!(glGenFramebuffers(1, own())), gl!(glBindFramebuffer(target, OWN_FRAMEBUFFER))];
    let end = [gl!(glBindFramebuffer(target, bound)), gl!(glDeleteFramebuffers(1, own()))];
    if reads.is_empty() { reads } else { [&start[..], &reads, &end].concat() }
}

/// The planner gives each read the memory that it needs.
const ROOM: Value = Value::Zeroed(0);

fn get_image(call: &Call, image: &TextureImage, format: &InternalFormat) -> Call<'static> {
    let ((pixels, kind), level, target) = (widest_pair(format), image.level(), image.target());
    match (uint(call, "texture"), format.is_specific_compressed()) {
        (Some(texture), true) => gl!(glGetCompressedTextureImage(texture, level, BUF_SIZE, ROOM)),
        (Some(texture), false) => {
            gl!(glGetTextureImage(texture, level, pixels, kind, BUF_SIZE, ROOM))
        }
        (None, true) => gl!(glGetCompressedTexImage(target, level, ROOM)),
        (None, false) => gl!(glGetTexImage(target, level, pixels, kind, ROOM)),
    }
}

/// Pixels that hold all that is compared of a format.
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

/// Attaches each layer to the framebuffer at `target`, and reads it.
fn read_through(
    tables: &Tables,
    target: u32,
    image: &TextureImage,
    format: &InternalFormat,
) -> Option<Vec<Call<'static>>> {
    let readable = format.renderable && format.aspects == Aspects::COLOR && image.texture() != 0;
    let (pixels, kind) = tables.readable(format).next().filter(|_| readable)?;
    let ([width, height, depth], texture, level) = (image.size(), image.texture(), image.level());
    let is_layered = tables.targets.get(image.target())?.shape.dimensions() == 3;
    let read = |layer: u32| {
        let attach = match is_layered {
            true => {
                gl!(glFramebufferTextureLayer(target, COLOR_ATTACHMENT0, texture, level, layer))
            }
            false => gl!(glFramebufferTexture2D(
                target,
                COLOR_ATTACHMENT0,
                image.target(),
                texture,
                level
            )),
        };
        [attach, gl!(glReadPixels(0, 0, width, height, pixels, kind, ROOM))]
    };
    Some((0..depth).flat_map(read).collect())
}
