//! Compares the pixels that a driver reads back with the engine's.

use glverdict::consts::*;
use glverdict::tables::Shape;
use glverdict::tables::Topic;
use glverdict::{Answer, Call, Context, TextureImage, Value};
use glverdict_pixels::{
    Channel, ClientFormat, Color, Encoding, Image, Kind, Layout, Rules, Store, TexelFormat,
};

use super::precision::Precision;
use super::room::{self, client_format};
use crate::calls::{bytes_position, state, topic, uint};

/// What is needed to tell whether the bytes of a read are right.
#[derive(Clone)]
pub(super) struct Reading {
    pub precision: Precision,
    /// `None` for bytes that are not pixels, which must be equal.
    pixels: Option<(ClientFormat, Layout)>,
    /// What the engine writes over other contents. A byte that differs there is not written.
    over_ones: Option<Vec<u8>>,
}

impl Reading {
    /// For a call that `gl` has just accepted, and that wrote into client memory.
    pub fn new(gl: &mut Context, call: &Call, precision: Precision) -> Self {
        let pixels = client_format(gl.profile().tables(), call).and_then(|format| {
            let (size, layered) = size_read(gl, call)?;
            Some((format, Layout::new(format, &pack_state(gl), size, layered)?))
        });
        let may_clip = topic(call) == Some(Topic::ReadPixels);
        Self { precision, pixels, over_ones: may_clip.then(|| over_ones(gl, call)).flatten() }
    }

    /// Where and how `got` is wrong, in words.
    pub fn fault(&self, expected: &[u8], got: &[u8]) -> Option<String> {
        let got = got.get(..expected.len()).filter(|got| *got != expected)?;
        let differs = |at: &usize| expected[*at] != got[*at];
        let Some((format, layout)) = &self.pixels else {
            let at = (0..got.len()).find(differs)?;
            return Some(format!("byte {at} is {:#04x}, not {:#04x}", got[at], expected[at]));
        };
        let inside = layout.start() as usize..layout.end() as usize;
        if let Some(at) = (0..got.len()).filter(|at| !inside.contains(at)).find(differs) {
            return Some(format!("byte {at} is written, though the pixels end elsewhere"));
        }
        // Pixels from beyond the framebuffer are undefined.
        let mut got = got.to_vec();
        for (at, other) in self.over_ones.iter().flatten().enumerate().take(got.len()) {
            if *other != expected[at] {
                got[at] = expected[at];
            }
        }
        self.wrong_pixel(format, &decode(format, layout, expected)?, &decode(format, layout, &got)?)
    }

    fn wrong_pixel(&self, format: &ClientFormat, expected: &Image, got: &Image) -> Option<String> {
        let [width, height, depth] = expected.size();
        let rows = (0..depth).flat_map(|z| (0..height).map(move |y| (y, z)));
        let mut places = rows.flat_map(|(y, z)| (0..width).map(move |x| (x, y, z)));
        places.find_map(|(x, y, z)| {
            let place = if depth > 1 { format!("({x}, {y}, {z})") } else { format!("({x}, {y})") };
            let differ =
                |(right, other): &(u32, u32)| (right ^ other) & !self.precision.stencil_slack != 0;
            let stencils = expected.stencil(x, y, z).zip(got.stencil(x, y, z));
            if let Some((right, wrong)) = stencils.filter(differ) {
                return Some(format!("the stencil at {place} is {wrong}, not {right}"));
            }
            let (right, other) = (expected.texel(x, y, z)?, got.texel(x, y, z)?);
            let shown = |color| shown(color, format);
            (!self.is_close(format, right, other))
                .then(|| format!("the pixel at {place} is {}, not {}", shown(other), shown(right)))
        })
    }

    fn is_close(&self, format: &ClientFormat, expected: Color, got: Color) -> bool {
        let (Color::Float(expected), Color::Float(got)) = (expected, got) else {
            return expected == got || !format.integer;
        };
        // What becomes of infinity and NaN is mostly left open.
        let tolerance = self.precision.tolerance(&format.channels, expected);
        expected.iter().any(|value| !value.is_finite())
            || (0..4).all(|index| (expected[index] - got[index]).abs() <= tolerance[index])
    }
}

fn shown(color: Color, format: &ClientFormat) -> String {
    let mut parts = match color {
        Color::Float(values) => values.map(|value| format!("{value:.3}")).to_vec(),
        Color::Int(values) => values.map(|value| value.to_string()).to_vec(),
        Color::Uint(values) => values.map(|value| value.to_string()).to_vec(),
    };
    parts.truncate(if format.channels[0] == Channel::Depth { 1 } else { 4 });
    format!("({})", parts.join(", "))
}

/// The pixels in an image that loses none of their bits.
fn decode(format: &ClientFormat, layout: &Layout, bytes: &[u8]) -> Option<Image> {
    let is_signed = matches!(format.encoding, Encoding::I8 | Encoding::I16 | Encoding::I32);
    let (bits, kind) = match *format.channels {
        [Channel::Depth] => ([0, 0, 0, 0, 0, 0, 32, 0], Kind::Float),
        [Channel::Depth, _] => ([0, 0, 0, 0, 0, 0, 32, 8], Kind::Float),
        [Channel::Stencil] => ([0, 0, 0, 0, 0, 0, 0, 32], Kind::Uint),
        _ if !format.integer => ([32, 32, 32, 32, 0, 0, 0, 0], Kind::Float),
        _ => ([32, 32, 32, 32, 0, 0, 0, 0], if is_signed { Kind::Int } else { Kind::Uint }),
    };
    let mut image = Image::new(TexelFormat { bits, kind, ..TexelFormat::default() }, layout.size());
    image.unpack([0; 3], layout, bytes, &Rules::default()).ok()?;
    Some(image)
}

fn pack_state(gl: &mut Context) -> Store {
    let mut value = |name| state(gl, name).unwrap_or(0);
    Store {
        alignment: value(PACK_ALIGNMENT),
        row_length: value(PACK_ROW_LENGTH),
        image_height: value(PACK_IMAGE_HEIGHT),
        skip_pixels: value(PACK_SKIP_PIXELS),
        skip_rows: value(PACK_SKIP_ROWS),
        skip_images: value(PACK_SKIP_IMAGES),
        swap_bytes: value(PACK_SWAP_BYTES) != 0,
        lsb_first: value(PACK_LSB_FIRST) != 0,
        ..Store::default()
    }
}

/// The image that a call names by its target or its texture. Of a whole cube map, the first face.
pub(super) fn image_of<'a>(gl: &'a Context, call: &Call) -> Option<TextureImage<'a>> {
    let level = uint(call, "level").unwrap_or(0);
    match uint(call, "texture") {
        Some(name) => {
            gl.images().into_iter().find(|at| (at.texture(), at.level()) == (name, level))
        }
        None => gl.image(image_target(call)?, level),
    }
}

/// A call's target, with the first face in place of a whole cube map.
pub(super) fn image_target(call: &Call) -> Option<u32> {
    let target = uint(call, "target")?;
    Some(if target == TEXTURE_CUBE_MAP { TEXTURE_CUBE_MAP_POSITIVE_X } else { target })
}

/// The size of the box that a call reads, and whether it is made of images.
fn size_read(gl: &Context, call: &Call) -> Option<([u32; 3], bool)> {
    let stated = || ["width", "height", "depth"].map(|name| uint(call, name).unwrap_or(1));
    if topic(call) == Some(Topic::ReadPixels) {
        return Some((stated(), false));
    }
    let image = image_of(gl, call)?;
    let shape = gl.profile().tables().targets.get(image.target())?.shape;
    let whole_cube = shape == Shape::Cube && call.argument("texture").is_some();
    let [width, height, depth] = image.size();
    let size = match call.argument("width") {
        Some(_) => stated(),
        None => [width, height, if whole_cube { shape.faces().into() } else { depth }],
    };
    Some((size, whole_cube || shape.dimensions() == 3))
}

fn over_ones(gl: &mut Context, call: &Call) -> Option<Vec<u8>> {
    let mut again = call.clone();
    let ones = vec![u8::MAX; room::length(call)? as usize];
    again.arguments_mut()[bytes_position(call)?] = Value::Bytes(ones.into());
    match gl.call(&again).answer()? {
        Answer::Bytes(bytes) => Some(bytes),
        _ => None,
    }
}
