//! `glPixelStore`, `glPixelTransfer` and `glPixelMap`.

use glverdict_pixels::{PixelMap, Transfer};
use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::Rule;

use super::memory::{self, Data, Location, Need};
use crate::args::{Element, Memory, Param};
use crate::judge::Judge;
use crate::marshal::number_in;
use crate::state::{Doubt, Local, State};

const UNPACK_FLIP_Y_WEBGL: u32 = 0x9240;
const UNPACK_PREMULTIPLY_ALPHA_WEBGL: u32 = 0x9241;
const UNPACK_COLORSPACE_CONVERSION_WEBGL: u32 = 0x9243;
pub(crate) const BROWSER_DEFAULT_WEBGL: u32 = 0x9244;

/// Where a pixel-store or pixel-transfer parameter is kept.
pub(super) enum Field<'a> {
    Natural(&'a mut u32),
    Flag(&'a mut bool),
    Integer(&'a mut i32),
    Factor(&'a mut f32),
}

impl Field<'_> {
    pub fn get(&self) -> f64 {
        match self {
            Field::Natural(value) => (**value).into(),
            Field::Flag(value) => u8::from(**value).into(),
            Field::Integer(value) => (**value).into(),
            Field::Factor(value) => (**value).into(),
        }
    }

    fn set(self, value: f64) {
        match self {
            Field::Natural(field) => *field = value.round().min(i32::MAX.into()) as u32,
            Field::Flag(field) => *field = value != 0.0,
            Field::Integer(field) => *field = value.round() as i32,
            Field::Factor(field) => *field = value as f32,
        }
    }
}

pub(super) fn store_field(local: &mut Local, name: u32) -> Option<Field<'_>> {
    use Field::{Flag, Natural};
    let (unpack, pack) = (&mut local.unpack, &mut local.pack);
    Some(match name {
        UNPACK_ALIGNMENT => Natural(&mut unpack.alignment),
        UNPACK_ROW_LENGTH => Natural(&mut unpack.row_length),
        UNPACK_IMAGE_HEIGHT => Natural(&mut unpack.image_height),
        UNPACK_SKIP_PIXELS => Natural(&mut unpack.skip_pixels),
        UNPACK_SKIP_ROWS => Natural(&mut unpack.skip_rows),
        UNPACK_SKIP_IMAGES => Natural(&mut unpack.skip_images),
        UNPACK_SWAP_BYTES => Flag(&mut unpack.swap_bytes),
        UNPACK_LSB_FIRST => Flag(&mut unpack.lsb_first),
        UNPACK_COMPRESSED_BLOCK_WIDTH => Natural(&mut unpack.block_width),
        UNPACK_COMPRESSED_BLOCK_HEIGHT => Natural(&mut unpack.block_height),
        UNPACK_COMPRESSED_BLOCK_DEPTH => Natural(&mut unpack.block_depth),
        UNPACK_COMPRESSED_BLOCK_SIZE => Natural(&mut unpack.block_size),
        UNPACK_FLIP_Y_WEBGL => Flag(&mut unpack.flip_y),
        UNPACK_PREMULTIPLY_ALPHA_WEBGL => Flag(&mut unpack.premultiply_alpha),
        UNPACK_COLORSPACE_CONVERSION_WEBGL => Natural(&mut local.colorspace_conversion),
        PACK_ALIGNMENT => Natural(&mut pack.alignment),
        PACK_ROW_LENGTH => Natural(&mut pack.row_length),
        PACK_IMAGE_HEIGHT => Natural(&mut pack.image_height),
        PACK_SKIP_PIXELS => Natural(&mut pack.skip_pixels),
        PACK_SKIP_ROWS => Natural(&mut pack.skip_rows),
        PACK_SKIP_IMAGES => Natural(&mut pack.skip_images),
        PACK_SWAP_BYTES => Flag(&mut pack.swap_bytes),
        PACK_LSB_FIRST => Flag(&mut pack.lsb_first),
        PACK_COMPRESSED_BLOCK_WIDTH => Natural(&mut pack.block_width),
        PACK_COMPRESSED_BLOCK_HEIGHT => Natural(&mut pack.block_height),
        PACK_COMPRESSED_BLOCK_DEPTH => Natural(&mut pack.block_depth),
        PACK_COMPRESSED_BLOCK_SIZE => Natural(&mut pack.block_size),
        _ => return None,
    })
}

pub(super) fn transfer_field(transfer: &mut Transfer, name: u32) -> Option<Field<'_>> {
    let among = |names: [u32; 4]| names.iter().position(|own| *own == name);
    Some(match name {
        MAP_COLOR => Field::Flag(&mut transfer.map_color),
        MAP_STENCIL => Field::Flag(&mut transfer.map_stencil),
        INDEX_SHIFT => Field::Integer(&mut transfer.index_shift),
        INDEX_OFFSET => Field::Integer(&mut transfer.index_offset),
        DEPTH_SCALE => Field::Factor(&mut transfer.depth_scale),
        DEPTH_BIAS => Field::Factor(&mut transfer.depth_bias),
        _ => Field::Factor(match among([RED_SCALE, GREEN_SCALE, BLUE_SCALE, ALPHA_SCALE]) {
            Some(component) => &mut transfer.scale[component],
            None => &mut transfer.bias[among([RED_BIAS, GREEN_BIAS, BLUE_BIAS, ALPHA_BIAS])?],
        }),
    })
}

pub(super) fn store(judge: &mut Judge, state: &mut State) -> Option<()> {
    let name = judge.listed(Param::Name, List::PixelStore)?;
    let (field, value) = (store_field(&mut state.local, name)?, judge.float(Param::Value));
    let whole = value.round() as i64;
    match (name, &field) {
        (UNPACK_ALIGNMENT | PACK_ALIGNMENT, _) => judge.fail_if(
            ![1, 2, 4, 8].contains(&whole),
            Rule::PixelStoreAlignment,
            Param::Value,
            &[],
        ),
        (UNPACK_COLORSPACE_CONVERSION_WEBGL, _) => {
            let known = [NONE, BROWSER_DEFAULT_WEBGL].map(i64::from).contains(&whole);
            judge.fail_if(!known, Rule::ParameterValueInvalid, Param::Value, &[whole])
        }
        (_, Field::Natural(_)) => judge.fail_if(whole < 0, Rule::ValueNegative, Param::Value, &[]),
        _ => false,
    };
    judge.passed()?;
    field.set(value);
    Some(())
}

pub(super) fn transfer(judge: &mut Judge, state: &mut State) -> Option<()> {
    let name = judge.listed(Param::Name, List::PixelTransfer)?;
    judge.passed()?;
    transfer_field(&mut state.local.transfer, name)?.set(judge.float(Param::Value));
    Some(())
}

/// The table that an enum names, where `first` names the first of them.
pub(super) fn map_named(name: u32, first: u32) -> Option<PixelMap> {
    PixelMap::ALL.get(name.checked_sub(first)? as usize).copied()
}

pub(super) fn map(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let map = judge.found(
        map_named(judge.uint(Param::Name), PIXEL_MAP_I_TO_I),
        Rule::ParameterInvalid,
        Param::Name,
    );
    let (size, limit) =
        (judge.int(Param::Count), judge.tables.limit(MAX_PIXEL_MAP_TABLE).unwrap_or(0));
    let in_range = (1..=limit.into()).contains(&size);
    judge.fail_if(!in_range, Rule::ValueOutOfRange, Param::Count, &[1, limit.into()]);
    let size = in_range.then_some(size as u64)?;
    judge.fail_if(
        map.is_some_and(PixelMap::is_indexed) && !size.is_power_of_two(),
        Rule::PixelMapSize,
        Param::Count,
        &[],
    );
    let element = judge.signature.element;
    let datum = if element == Element::Ushort { 2 } else { 4 };
    let location = memory::locate(
        judge,
        state,
        &memory,
        PIXEL_UNPACK_BUFFER,
        Some(Need::bytes(size * datum, datum)),
    )?;
    let listed = match location {
        Location::Client => Some(judge.numbers(&memory, size)?),
        Location::Buffer(..) => None,
    };
    judge.passed()?;

    let c_type = judge.signature.parameter(Param::Data)?.c_type;
    let entries =
        match (listed, memory::data(location, &memory, &mut state.buffers, Doubt::Unknown)) {
            (Some(numbers), _) => numbers.to_vec(),
            (_, Some(Data::Bytes(bytes))) => {
                bytes.chunks_exact(datum as usize).map(|entry| number_in(entry, c_type)).collect()
            }
            _ => vec![0.0; size as usize],
        };
    let range = match element {
        Element::PureUint if map?.holds_colors() => u32::MAX.into(),
        Element::Ushort if map?.holds_colors() => u16::MAX.into(),
        _ => 1.0,
    };
    state.local.transfer.set_map(map?, entries.into_iter().map(|entry| entry / range));
    Some(())
}
