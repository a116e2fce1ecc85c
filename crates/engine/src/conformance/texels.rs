//! Compares the pixels that a driver reads back with the engine's.

use glverdict_pixels::{
    Channel, ClientFormat, Color, Encoding, Image, Kind, Layout, Rules, TexelFormat,
};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Shape;

use super::memory_estimate::length;
use super::precision::Precision;
use crate::call::{Call, SIZES, Value};
use crate::context::{Context, TextureImage};
use crate::set_up::described::{Described, byte_pointers};
use crate::verdict::Answer;

/// What is needed to tell whether the bytes of a read are right.
#[derive(Clone)]
pub(super) struct Reading {
    pub precision: Precision,
    /// This is `None` for bytes that are not pixels. Those must be equal.
    pixels: Option<(ClientFormat, Layout)>,
    /// The same read into memory that is filled with ones. A byte that differs between the two
    /// reads is one that the call does not write.
    over_ones: Option<Vec<u8>>,
}

impl Reading {
    /// Describes a read into client memory that `gl` has just accepted.
    pub fn new(gl: &mut Context, call: Described, precision: Precision) -> Self {
        let pixels = call.client_format().and_then(|format| {
            let (size, layered) = size_read(gl, call)?;
            Some((format, Layout::new(format, &gl.state().local.stores.pack, size, layered)?))
        });
        let over_ones = call.reads_framebuffer().then(|| over_ones(gl, call.call)).flatten();
        Self { precision, pixels, over_ones }
    }

    /// Where and how `got` is wrong, in words.
    pub fn difference(&self, expected: &[u8], got: &[u8]) -> Option<String> {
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

/// Unpacks pixels into an image that loses none of their bits.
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

/// The image that a call names by its target or its texture. A cube map gives its first face.
pub(super) fn image_of<'a>(gl: &'a Context, call: Described) -> Option<TextureImage<'a>> {
    let level = call.uint(Param::level).unwrap_or(0);
    match call.uint(Param::texture) {
        Some(name) => {
            gl.images().into_iter().find(|at| (at.texture(), at.level()) == (name, level))
        }
        None => gl.image(image_target(call)?, level),
    }
}

/// A call's target, with the first face in place of a whole cube map.
pub(super) fn image_target(call: Described) -> Option<u32> {
    let target = call.uint(Param::target)?;
    Some(if target == TEXTURE_CUBE_MAP { TEXTURE_CUBE_MAP_POSITIVE_X } else { target })
}

/// The size of the box that a call reads, and whether it is made of images.
fn size_read(gl: &Context, call: Described) -> Option<([u32; 3], bool)> {
    let stated = || SIZES.map(|param| call.uint(param).unwrap_or(1));
    if call.reads_framebuffer() {
        return Some((stated(), false));
    }
    let image = image_of(gl, call)?;
    let shape = call.tables.targets.get(image.target())?.shape;
    let whole_cube = shape == Shape::Cube && call.by_name;
    let [width, height, depth] = image.size();
    let size = match call.has(Param::width) {
        true => stated(),
        false => [width, height, if whole_cube { shape.faces().into() } else { depth }],
    };
    Some((size, whole_cube || shape.dimensions() == 3))
}

fn over_ones(gl: &mut Context, call: &Call) -> Option<Vec<u8>> {
    let mut again = call.clone();
    let pixels = &mut again.arguments_mut()[byte_pointers(call).next()?.0];
    *pixels = Value::Bytes(vec![u8::MAX; length(pixels)? as usize].into());
    match gl.call(&again).answer()? {
        Answer::Bytes(bytes) => Some(bytes),
        _ => None,
    }
}
