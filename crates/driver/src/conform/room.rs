//! Keeps a driver from ever being handed client memory that is too short.
//!
//! The engine knows what a call needs only while the driver follows it. A driver that takes a
//! refused call, or has taken one before, may touch more. So memory is measured against the worst
//! that any of the calls so far could have led to, whatever their verdicts.

use glverdict::consts::*;
use glverdict::tables::Tables;
use glverdict::tables::Topic;
use glverdict::{Call, Value};
use glverdict_pixels::ClientFormat;

use crate::calls::{bytes_position, int, topic, uint};

/// Four 32-bit components.
const WIDEST_PIXEL: u64 = 16;
const WIDEST_ALIGNMENT: u64 = 8;
const CUBE_FACES: u64 = 6;

/// The largest values that calls have asked for, by axis.
#[derive(Clone, Default)]
pub(super) struct Worst {
    image: [u64; 3],
    length: [u64; 2],
    skip: [u64; 3],
}

/// A call's width, height and depth. None counts for less than 1.
pub(super) fn size(call: &Call) -> [u64; 3] {
    ["width", "height", "depth"].map(|name| int(call, name).unwrap_or(1).max(1) as u64)
}

pub(super) fn client_format(tables: &Tables, call: &Call) -> Option<ClientFormat> {
    let format = tables.formats.get(uint(call, "format")?)?;
    let encoding = tables.types.get(uint(call, "type")?)?.encoding;
    Some(ClientFormat { channels: format.channels, integer: format.integer, encoding })
}

impl Worst {
    pub fn note(&mut self, call: &Call) {
        if call.argument("internalformat").is_some() {
            let size = size(call);
            self.image = std::array::from_fn(|axis| self.image[axis].max(size[axis]));
        }
        let largest = match uint(call, "pname").filter(|_| topic(call) == Some(Topic::PixelStore)) {
            Some(UNPACK_ROW_LENGTH | PACK_ROW_LENGTH) => &mut self.length[0],
            Some(UNPACK_IMAGE_HEIGHT | PACK_IMAGE_HEIGHT) => &mut self.length[1],
            Some(UNPACK_SKIP_PIXELS | PACK_SKIP_PIXELS) => &mut self.skip[0],
            Some(UNPACK_SKIP_ROWS | PACK_SKIP_ROWS) => &mut self.skip[1],
            Some(UNPACK_SKIP_IMAGES | PACK_SKIP_IMAGES) => &mut self.skip[2],
            _ => return,
        };
        let value = call.argument("param").and_then(Value::as_float).unwrap_or(0.0);
        *largest = (*largest).max(value.ceil() as u64);
    }

    /// The most bytes that a driver could touch through the call's pointer to plain bytes.
    pub fn bytes(&self, tables: &Tables, call: &Call) -> u64 {
        if let Some(stated) = int(call, "size") {
            return stated.max(0) as u64;
        }
        let [width, height, depth] = match call.argument("width") {
            Some(_) => size(call),
            None if call.argument("texture").is_some() => {
                [self.image[0], self.image[1], self.image[2].max(CUBE_FACES)]
            }
            None => self.image,
        };
        let pixel = client_format(tables, call)
            .map_or(WIDEST_PIXEL, |format| format.pixel_bits().div_ceil(8).into());
        let [skip_pixels, skip_rows, skip_images] = self.skip;
        let row = width.max(self.length[0]).saturating_mul(pixel);
        let row = row.checked_next_multiple_of(WIDEST_ALIGNMENT).unwrap_or(u64::MAX);
        let images = depth.saturating_add(skip_images);
        let rows = height.max(self.length[1]).saturating_mul(images).saturating_add(skip_rows);
        let pixels = rows.saturating_mul(row).saturating_add(skip_pixels.saturating_mul(pixel));
        pixels.max(int(call, "imageSize").unwrap_or(0).max(0) as u64)
    }
}

/// The length of the client memory behind the call's pointer to plain bytes.
pub(super) fn length(call: &Call) -> Option<u64> {
    match &call.arguments()[bytes_position(call)?] {
        Value::Bytes(bytes) => Some(bytes.len() as u64),
        Value::Zeroed(length) | Value::Unrecorded(length) => Some(*length),
        _ => None,
    }
}

/// Makes that pointer one to `length` bytes of client memory. What it held stays, if it fits.
pub(super) fn resize(call: &mut Call, length: u64) {
    let Some(position) = bytes_position(call) else { return };
    match &mut call.arguments_mut()[position] {
        Value::Bytes(bytes) if length > 0 => bytes.to_mut().resize(length as usize, 0),
        other => *other = Value::Zeroed(length),
    }
}
