//! Keeps a driver from being handed too little client memory, or asked to allocate too much.
//!
//! The engine knows what a call needs only while the driver follows it. A driver that takes a
//! refused call, or has taken one before, may touch more. So memory is measured against the worst
//! that any of the calls so far could have led to, whatever their verdicts.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Shape;

use super::objects::offset_target;
use crate::call::Value;
use crate::set_up::described::{Described, byte_pointers, stated_count};

/// The bytes of four 32-bit components.
const WIDEST_PIXEL: u64 = 16;
const WIDEST_ALIGNMENT: u64 = 8;
const CUBE_FACES: u64 = 6;

/// The largest values that calls have asked for, by axis.
#[derive(Clone, Default)]
pub(super) struct MemoryEstimate {
    image: [u64; 3],
    length: [u64; 2],
    skip: [u64; 3],
}

impl MemoryEstimate {
    pub fn note(&mut self, call: Described) {
        if call.has(Param::internalformat) {
            self.image = std::array::from_fn(|axis| self.image[axis].max(call.size()[axis]));
        }
        let largest = match call.uint(Param::pname) {
            Some(UNPACK_ROW_LENGTH | PACK_ROW_LENGTH) => &mut self.length[0],
            Some(UNPACK_IMAGE_HEIGHT | PACK_IMAGE_HEIGHT) => &mut self.length[1],
            Some(UNPACK_SKIP_PIXELS | PACK_SKIP_PIXELS) => &mut self.skip[0],
            Some(UNPACK_SKIP_ROWS | PACK_SKIP_ROWS) => &mut self.skip[1],
            Some(UNPACK_SKIP_IMAGES | PACK_SKIP_IMAGES) => &mut self.skip[2],
            _ => return,
        };
        let value = call.call.argument("param").and_then(Value::as_float).unwrap_or(0.0);
        *largest = (*largest).max(value.ceil() as u64);
    }

    /// The most bytes that a driver could touch through the pointer to plain bytes at `position`.
    pub fn bytes(&self, call: Described, position: usize) -> u64 {
        let stated = stated_count(call.call, &call.arguments[position]);
        // Pixel storage applies only to pointers that a pixel buffer can stand in for.
        if !matches!(offset_target(&call, position), Some(PIXEL_PACK_BUFFER | PIXEL_UNPACK_BUFFER))
        {
            return stated.unwrap_or(WIDEST_PIXEL);
        }
        let [width, height, depth] = match self.image {
            _ if call.has(Param::width) => call.size(),
            [width, height, depth] if call.by_name => [width, height, depth.max(CUBE_FACES)],
            image => image,
        };
        let pixel =
            call.client_format().map_or(WIDEST_PIXEL, |own| own.pixel_bits().div_ceil(8).into());
        let [skip_pixels, skip_rows, skip_images] = self.skip;
        let row = width.max(self.length[0]).saturating_mul(pixel);
        let row = row.checked_next_multiple_of(WIDEST_ALIGNMENT).unwrap_or(u64::MAX);
        let images = depth.saturating_add(skip_images);
        let rows = height.max(self.length[1]).saturating_mul(images).saturating_add(skip_rows);
        let pixels = rows.saturating_mul(row).saturating_add(skip_pixels.saturating_mul(pixel));
        pixels.max(stated.filter(|_| !call.has(Param::bufSize)).unwrap_or(0))
    }
}

/// How many texels, bytes or other elements a driver may allocate or work through for a call.
pub(super) fn elements(call: Described) -> u64 {
    let handler = call.tables.functions.descriptions().handler(call.function);
    if handler.is_none_or(|name| name == crate::draw::DRAW) {
        // A draw's sizes multiply. A row alone does not say what its sizes measure, so they do too.
        let arguments = call.command.parameters.iter().zip(call.call.arguments());
        let sizes = arguments.filter(|(parameter, _)| parameter.c_type.starts_with("GLsizei"));
        let sizes = sizes.map(|(_, value)| value.as_int().unwrap_or(1).max(1) as u64);
        return sizes.fold(1, u64::saturating_mul);
    }
    if !call.has(Param::internalformat) {
        let allocated = byte_pointers(call.call).map(|(at, _)| &call.arguments[at]);
        let counts = allocated.filter(|one| one.or_null).map(|one| stated_count(call.call, one));
        return counts.flatten().max().unwrap_or(1);
    }
    let (target, size) = (call.texture_target(), call.size());
    if target.is_some_and(|target| target.proxy) {
        return 0;
    }
    // Drivers allocate a whole mipmap from any one level, unless its size tells them nothing.
    let is_square = call.has(Param::imageSize)
        || target.is_some_and(|target| matches!(target.shape, Shape::Cube | Shape::CubeArray));
    let level = call.int(Param::level).filter(|_| is_square || size[0] > 1 && size[1] > 1);
    let growth = 4_u64.saturating_pow(level.unwrap_or(0).clamp(0, 32) as u32);
    size.into_iter().fold(growth, u64::saturating_mul)
}

/// The length of the client memory that an argument points to.
pub fn length(pointer: &Value) -> Option<u64> {
    match pointer {
        Value::Bytes(bytes) => Some(bytes.len() as u64),
        Value::Zeroed(length) | Value::Unrecorded(length) => Some(*length),
        _ => None,
    }
}

/// Makes an argument point to `length` bytes of client memory. What it held stays, if it fits.
pub(super) fn resize(pointer: &mut Value, length: u64) {
    match pointer {
        Value::Bytes(bytes) if length > 0 => bytes.to_mut().resize(length as usize, 0),
        other => *other = Value::Zeroed(length),
    }
}
