//! `glGetTexLevelParameter`.

use glverdict_pixels::{Channel, Store};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::existing::{self, Lookup};
use crate::declared::{Checker, Reply};
use crate::pixel::formats::component_type;
use crate::pixel::transfer::{Form, Transfer};
use crate::state::Definition;
use crate::violation::rules::ImageNotCompressed;

/// The names for each channel's size and type.
const CHANNELS: [(Channel, u32, u32); 8] = [
    (Channel::Red, TEXTURE_RED_SIZE, TEXTURE_RED_TYPE),
    (Channel::Green, TEXTURE_GREEN_SIZE, TEXTURE_GREEN_TYPE),
    (Channel::Blue, TEXTURE_BLUE_SIZE, TEXTURE_BLUE_TYPE),
    (Channel::Alpha, TEXTURE_ALPHA_SIZE, TEXTURE_ALPHA_TYPE),
    (Channel::Luminance, TEXTURE_LUMINANCE_SIZE, TEXTURE_LUMINANCE_TYPE),
    (Channel::Intensity, TEXTURE_INTENSITY_SIZE, TEXTURE_INTENSITY_TYPE),
    (Channel::Depth, TEXTURE_DEPTH_SIZE, TEXTURE_DEPTH_TYPE),
    (Channel::Stencil, TEXTURE_STENCIL_SIZE, NONE),
];

pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    // A cube map that is given by name answers for its first face.
    let lookup = existing::look_up(call, false);
    let (state, name) = (call.state, call.valid(Param::pname)?);
    let empty = Definition { internal_format: call.tables.empty_format, ..Definition::default() };
    let (definition, range) = match lookup {
        Lookup::Found(existing) => (existing.definition, None),
        Lookup::Missing(id) => match state.textures[id].buffer {
            Some(own) => (state.buffer_image(call.tables, own).unwrap_or(empty), own.range),
            None => (empty, None),
        },
        Lookup::Unclear => return None,
    };
    let is_plain = definition.block().is_none() || call.is_on_proxy();
    let broken = ImageNotCompressed { internal_format: definition.internal_format };
    call.report_if(name == TEXTURE_COMPRESSED_IMAGE_SIZE && is_plain, Param::pname, broken);
    Some(Reply::of(match (name, range) {
        (TEXTURE_BUFFER_DATA_STORE_BINDING, Some(range)) => {
            state.buffers.name_of(range.buffer).into()
        }
        (TEXTURE_BUFFER_OFFSET, Some(range)) => range.offset as f64,
        (TEXTURE_BUFFER_SIZE, Some(range)) if range.size == 0 => {
            state.buffers[range.buffer].size as f64
        }
        (TEXTURE_BUFFER_SIZE, Some(range)) => range.size as f64,
        _ => value(&definition, name).into(),
    }))
}

fn value(definition: &Definition, name: u32) -> u32 {
    let texel = &definition.texel;
    match name {
        TEXTURE_WIDTH => definition.size[0],
        TEXTURE_HEIGHT => definition.size[1],
        TEXTURE_DEPTH => definition.size[2],
        TEXTURE_BORDER => definition.border,
        TEXTURE_INTERNAL_FORMAT => definition.internal_format,
        TEXTURE_SAMPLES => definition.samples,
        TEXTURE_FIXED_SAMPLE_LOCATIONS => (!definition.varying_samples).into(),
        TEXTURE_SHARED_SIZE => texel.shared.into(),
        TEXTURE_COMPRESSED => definition.block().is_some().into(),
        TEXTURE_COMPRESSED_IMAGE_SIZE => {
            let of_blocks = |codec| {
                Transfer::new(Form::Blocks(codec), &Store::default(), definition.size, true)
                    .image_size()
            };
            let size = definition.undecoded.map(|form| form.image_size(definition.size, 0));
            size.or_else(|| texel.codec.map(of_blocks)).unwrap_or(0).min(i32::MAX as u64) as u32
        }
        _ => match CHANNELS.iter().find(|row| texel.has(row.0) && [row.1, row.2].contains(&name)) {
            Some(&(channel, size, _)) if size == name => texel.bits_of(channel).into(),
            Some(_) => component_type(texel.kind),
            None => 0,
        },
    }
}
