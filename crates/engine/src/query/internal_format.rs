//! `glGetInternalformativ`. It answers what the profile's tables settle, and leaves the rest.

use glverdict_pixels::Channel;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, InternalFormat, InternalFormatUse, Set, Shape, Tables};

use crate::declared::{Checker, Reply};
use crate::framebuffer::preferred_pair;
use crate::pixel::formats::component_type;
use crate::pixel::sizes::sample_limit;
use crate::state::Definition;
use crate::violation::rules::{FormatQueryNotRenderable, FormatQueryUnsized};

/// The names for each channel's size and type.
const CHANNELS: [(Channel, u32, u32); 6] = [
    (Channel::Red, INTERNALFORMAT_RED_SIZE, INTERNALFORMAT_RED_TYPE),
    (Channel::Green, INTERNALFORMAT_GREEN_SIZE, INTERNALFORMAT_GREEN_TYPE),
    (Channel::Blue, INTERNALFORMAT_BLUE_SIZE, INTERNALFORMAT_BLUE_TYPE),
    (Channel::Alpha, INTERNALFORMAT_ALPHA_SIZE, INTERNALFORMAT_ALPHA_TYPE),
    (Channel::Depth, INTERNALFORMAT_DEPTH_SIZE, INTERNALFORMAT_DEPTH_TYPE),
    (Channel::Stencil, INTERNALFORMAT_STENCIL_SIZE, INTERNALFORMAT_STENCIL_TYPE),
];

pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let (tables, target) = (call.tables, call.valid(Param::target));
    let format = tables.internal_formats.get(call.uint(Param::internalformat));
    let renderable = format
        .filter(|own| InternalFormatUse::Multisample.takes(own) || matches!(own.name, RGB | RGBA));
    let is_sized = renderable.is_some_and(|own| own.sized);
    let _ = call.report_if(renderable.is_none(), Param::internalformat, FormatQueryNotRenderable)
        || call.report_if(!is_sized, Param::internalformat, FormatQueryUnsized);
    let (name, room) = (call.valid(Param::pname)?, call.natural(Param::count)?);
    let shape = tables.targets.get(target?).map(|own| own.shape);

    // Of the sample counts, the limits promise only the greatest.
    let has_samples = target == Some(RENDERBUFFER) || shape.is_some_and(Shape::is_multisample);
    let samples =
        renderable.filter(|_| has_samples).map(|own| most_samples(tables, own, shape.is_some()));
    let samples = samples.filter(|most| *most > 0);
    let reply = match name {
        NUM_SAMPLE_COUNTS => Reply::flag(samples.is_some()),
        SAMPLES => Reply::list(samples),
        _ => {
            let known = format.filter(|own| own.sized && shape == Some(Shape::D2));
            let stand_in = format.and_then(|own| stand_in(tables, own, shape, name));
            Reply::maybe(known.and_then(|own| property(own, name))).or_stand_in(stand_in)
        }
    };
    Some(reply.at_most(room, Param::length))
}

fn most_samples(tables: &Tables, format: &InternalFormat, for_texture: bool) -> u32 {
    let limit = |name| tables.limit(name).unwrap_or(0);
    limit(MAX_SAMPLES).min(sample_limit(format, for_texture).map_or(u32::MAX, limit))
}

/// What a driver that has the format is likely to answer.
fn stand_in(
    tables: &Tables,
    format: &InternalFormat,
    shape: Option<Shape>,
    name: u32,
) -> Option<u32> {
    let support = |is_supported: bool| Some(if is_supported { FULL_SUPPORT } else { NONE });
    let is_integer = matches!(component_type(format.texel.kind), INT | UNSIGNED_INT);
    let size = |axis: usize| match shape {
        None if axis < 2 => tables.limit(MAX_RENDERBUFFER_SIZE),
        Some(Shape::D3) => tables.limit(MAX_3D_TEXTURE_SIZE),
        Some(own) if axis < own.filtered_axes() => tables.limit(MAX_TEXTURE_SIZE),
        Some(own) if axis < own.dimensions() => tables.limit(MAX_ARRAY_TEXTURE_LAYERS),
        _ => None,
    };
    let pair = || {
        let stored_format = format.stored_as.unwrap_or(format.name);
        preferred_pair(
            tables,
            &Definition { stored_format, texel: format.texel, ..Definition::default() },
        )
    };
    match name {
        INTERNALFORMAT_PREFERRED => Some(format.name),
        TEXTURE_IMAGE_FORMAT | GET_TEXTURE_IMAGE_FORMAT | READ_PIXELS_FORMAT => {
            Some(if format.aspects == Aspects::COLOR { pair().0 } else { format.base })
        }
        TEXTURE_IMAGE_TYPE | GET_TEXTURE_IMAGE_TYPE | READ_PIXELS_TYPE => {
            Some(match format.aspects {
                Aspects::COLOR => pair().1,
                Aspects::DEPTH_STENCIL => UNSIGNED_INT_24_8,
                _ => UNSIGNED_INT,
            })
        }
        SHADER_IMAGE_LOAD | SHADER_IMAGE_STORE => {
            support(tables.set(Set::ImageFormats).contains(&format.name))
        }
        TEXTURE_VIEW | CLEAR_TEXTURE | CLEAR_BUFFER => support(format.sized),
        MAX_WIDTH => size(0),
        MAX_HEIGHT => size(1),
        MAX_DEPTH => size(2),
        MAX_LAYERS if shape?.is_array() => tables.limit(MAX_ARRAY_TEXTURE_LAYERS),
        MIPMAP => Some(shape.is_some_and(|own| !own.is_multisample()).into()),
        FRAMEBUFFER_RENDERABLE | FRAMEBUFFER_RENDERABLE_LAYERED | READ_PIXELS => {
            support(format.renderable)
        }
        FRAMEBUFFER_BLEND | MANUAL_GENERATE_MIPMAP => {
            support(format.renderable && format.aspects == Aspects::COLOR && !is_integer)
        }
        FILTER => support(!is_integer),
        SRGB_READ | SRGB_WRITE => support(format.texel.srgb),
        VERTEX_TEXTURE..=COMPUTE_TEXTURE | TEXTURE_GATHER => support(shape.is_some()),
        TEXTURE_SHADOW | TEXTURE_GATHER_SHADOW => support(format.aspects.has(Aspects::DEPTH)),
        _ => property(format, name),
    }
}

fn property(format: &InternalFormat, name: u32) -> Option<u32> {
    let (texel, has) = (&format.texel, |aspects| format.aspects.has(aspects));
    let block = |of: fn(glverdict_pixels::Codec) -> u32| texel.codec.map_or(0, of);
    Some(match name {
        INTERNALFORMAT_SUPPORTED => (format.image || format.storage).into(),
        COLOR_COMPONENTS => has(Aspects::COLOR).into(),
        DEPTH_COMPONENTS => has(Aspects::DEPTH).into(),
        STENCIL_COMPONENTS => has(Aspects::STENCIL).into(),
        COLOR_RENDERABLE => (format.renderable && has(Aspects::COLOR)).into(),
        DEPTH_RENDERABLE => (format.renderable && has(Aspects::DEPTH)).into(),
        STENCIL_RENDERABLE => (format.renderable && has(Aspects::STENCIL)).into(),
        COLOR_ENCODING if has(Aspects::COLOR) => {
            if texel.srgb {
                SRGB
            } else {
                LINEAR
            }
        }
        TEXTURE_COMPRESSED => texel.codec.is_some().into(),
        TEXTURE_COMPRESSED_BLOCK_WIDTH => block(|own| own.block_size()[0]),
        TEXTURE_COMPRESSED_BLOCK_HEIGHT => block(|own| own.block_size()[1]),
        TEXTURE_COMPRESSED_BLOCK_SIZE => block(|own| own.block_bytes()),
        INTERNALFORMAT_SHARED_SIZE => texel.shared.into(),
        _ => match *CHANNELS.iter().find(|own| [own.1, own.2].contains(&name))? {
            (channel, size, _) if size == name => texel.bits_of(channel).into(),
            (channel, ..) if !texel.has(channel) => NONE,
            (Channel::Stencil, ..) => UNSIGNED_INT,
            _ => component_type(texel.kind),
        },
    })
}
