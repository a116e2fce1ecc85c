//! `glPixelStore`, `glPixelTransfer` and `glPixelMap`.

use glverdict_pixels::{PixelMap, Transfer};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::memory::{self, Data, Location, Need};
use crate::call::{Element, Found, Numbers};
use crate::declared::{Applier, Checker, Plan};
use crate::state::{BROWSER_DEFAULT_WEBGL, Doubt, OutOfMemory, PixelStores, State};
use crate::violation::Dependency;
use crate::violation::rules::{
    ParameterValueInvalid, PixelMapSize, PixelStoreAlignment, ValueNegative,
};

const UNPACK_FLIP_Y_WEBGL: u32 = 0x9240;
const UNPACK_PREMULTIPLY_ALPHA_WEBGL: u32 = 0x9241;
const UNPACK_COLORSPACE_CONVERSION_WEBGL: u32 = 0x9243;

/// Where a pixel-store or pixel-transfer parameter is kept.
pub(crate) enum Field<'a> {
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

pub(crate) fn store_field(stores: &mut PixelStores, name: u32) -> Option<Field<'_>> {
    use Field::{Flag, Natural};
    let (unpack, pack) = (&mut stores.unpack, &mut stores.pack);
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
        UNPACK_COLORSPACE_CONVERSION_WEBGL => Natural(&mut stores.colorspace_conversion),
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

pub(crate) fn transfer_field(transfer: &mut Transfer, name: u32) -> Option<Field<'_>> {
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

/// `glPixelStore`: the state as it will be.
pub(super) struct SetStore(PixelStores);

impl Plan for SetStore {
    const CHANGES: &'static [Dependency] = &[Dependency::PixelStore];

    fn check(call: &mut Checker) -> Option<Self> {
        let (name, mut stores) = (call.valid(Param::pname)?, call.state.local.stores);
        let (field, value) = (store_field(&mut stores, name)?, call.float(Param::param));
        let whole = value.round() as i64;
        match (name, &field) {
            (UNPACK_ALIGNMENT | PACK_ALIGNMENT, _) => {
                call.report_if(![1, 2, 4, 8].contains(&whole), Param::param, PixelStoreAlignment)
            }
            (UNPACK_COLORSPACE_CONVERSION_WEBGL, _) => {
                let known = [NONE, BROWSER_DEFAULT_WEBGL].map(i64::from).contains(&whole);
                call.report_if(!known, Param::param, ParameterValueInvalid { given: whole as u32 })
            }
            (_, Field::Natural(_)) => call.report_if(whole < 0, Param::param, ValueNegative),
            _ => false,
        };
        field.set(value);
        Some(Self(stores))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.stores = self.0;
        Ok(())
    }
}

/// `glPixelTransfer`: the parameter to set.
pub(super) struct SetTransfer(u32);

impl Plan for SetTransfer {
    fn check(call: &mut Checker) -> Option<Self> {
        call.valid(Param::pname).map(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        if let Some(field) = transfer_field(&mut state.local.transfer, self.0) {
            field.set(call.float(Param::param));
        }
        Ok(())
    }
}

/// The table that an enum names, where `first` names the first of them.
pub(crate) fn map_named(name: u32, first: u32) -> Option<PixelMap> {
    PixelMap::ALL.get(name.checked_sub(first)? as usize).copied()
}

/// `glPixelMap`.
pub(super) struct SetMap {
    map: PixelMap,
    size: usize,
    location: Location,
}

impl Plan for SetMap {
    fn check(call: &mut Checker) -> Option<Self> {
        let map = call.valid(Param::map).and_then(|name| map_named(name, PIXEL_MAP_I_TO_I));
        let size = call.natural(Param::mapsize)?;
        let is_uneven = map.is_some_and(PixelMap::is_indexed) && !size.is_power_of_two();
        call.report_if(is_uneven, Param::mapsize, PixelMapSize);
        let alignment = call.parameter(Param::values)?.pointee()?.size() as u64;
        let need = Need { bytes: size * alignment, alignment, ..Need::default() };
        let location = memory::locate(call, Param::values, Some(need))?;
        if location.is_in_client() && !call.is_refused() {
            call.numbers(Param::values, size)?;
        }
        Some(Self { map: map?, size: size as usize, location })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Some(c_type) = call.parameter(Param::values).and_then(|own| own.pointee()) else {
            return Ok(());
        };
        let found = match self.location.read(call, &mut state.buffers, Doubt::Unknown)? {
            Data::Bytes(bytes) => Found::Bytes(bytes),
            _ if self.location.is_in_client() => call.read(Param::values, 0),
            _ => Found::Zeros,
        };
        let range = match call.element() {
            Element::PureUint if self.map.holds_colors() => u32::MAX.into(),
            Element::Ushort if self.map.holds_colors() => u16::MAX.into(),
            _ => 1.0,
        };
        if let Some(entries) = Numbers::new(found, c_type, self.size) {
            let values = (0..self.size).map(|index| entries.get(index) / range);
            state.local.transfer.set_map(self.map, values);
        }
        Ok(())
    }
}
