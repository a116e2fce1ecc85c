//! Stores real texels for a refused call and for a fix, and compares what a shader would sample.

use glverdict_pixels::{
    Aspect, BlockLayout, Channel, Channels, ClientFormat, Codec, Color, Encoding, Image, Kind,
    Layout, Rules, Store, TexelFormat,
};
use glverdict_profile::consts::*;

use super::swizzle::Swizzle;

/// Where an image's texels come from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Source {
    Pixels(ClientFormat),
    Blocks(Codec),
    /// A colour buffer of this format.
    Buffer(TexelFormat),
    Nothing,
}

/// How a call's data lies in memory, and is read.
#[derive(Clone, Copy)]
pub(super) struct Unpacking {
    pub store: Store,
    pub size: [u32; 3],
    pub is_3d: bool,
    pub old_signed: bool,
}

/// What a shader samples from each texel of an image.
pub(super) type Picture = Vec<[f64; 4]>;

/// The size of the images that are compared.
const PROBE: [u32; 3] = [8, 4, 1];

/// Values nearer than this are the same to a shader, whose floats have 24 bits.
const FINEST_STEP: f64 = 1.0 / (1 << 23) as f64;

impl Unpacking {
    /// For the data of [`probe`]. Of the pixel-store state, only what changes values counts.
    pub fn probing(store: &Store, old_signed: bool) -> Self {
        let Store { swap_bytes, premultiply_alpha, .. } = *store;
        let store = Store { alignment: 1, swap_bytes, premultiply_alpha, ..Store::default() };
        Self { store, size: PROBE, is_3d: false, old_signed }
    }

    pub fn layout(&self, pixel: ClientFormat) -> Option<Layout> {
        Layout::new(pixel, &self.store, self.size, self.is_3d)
    }

    /// How many bytes a call takes.
    pub fn length(&self, source: Source) -> Option<u64> {
        match source {
            Source::Pixels(pixel) => Some(self.layout(pixel)?.end()),
            Source::Blocks(codec) => {
                Some(BlockLayout::new(codec, &self.store, self.size, self.is_3d)?.end())
            }
            Source::Buffer(_) | Source::Nothing => None,
        }
    }

    /// The image that some data makes.
    pub fn image(&self, texel: TexelFormat, source: Source, bytes: &[u8]) -> Option<Image> {
        let rules = Rules { old_signed: self.old_signed, ..Rules::default() };
        let mut image = Image::new(texel, self.size);
        match source {
            Source::Pixels(pixel) => {
                image.unpack([0; 3], &self.layout(pixel)?, bytes, &rules).ok()?
            }
            Source::Blocks(codec) => {
                let layout = BlockLayout::new(codec, &self.store, self.size, self.is_3d)?;
                image.write_blocks([0; 3], &layout, bytes).ok()?
            }
            Source::Buffer(own) => {
                let buffer = self.image(own, Source::Pixels(widest_pixel(&own)), bytes)?;
                image.copy_from([0; 3], &buffer, [0; 3], self.size, Aspect::All, &rules).ok()?
            }
            Source::Nothing => {
                return self.image(texel, Source::Pixels(widest_pixel(&texel)), bytes);
            }
        }
        Some(image)
    }

    /// An image's texels as pixels that show the same under a swizzle. With `decodes`, they are
    /// for a format that is not sRGB.
    pub fn convert(
        &self,
        image: &Image,
        pixel: ClientFormat,
        swizzle: Swizzle,
        decodes: bool,
    ) -> Option<Vec<u8>> {
        let layout = self.layout(pixel)?;
        let mut bytes = vec![0; layout.end().try_into().ok()?];
        let (own, rules) = (image.format(), Rules::default());
        if own.has(Channel::Depth) || own.has(Channel::Stencil) {
            image.pack([0; 3], &layout, &mut bytes, &rules).ok()?;
            return Some(bytes);
        }
        let stored = |color: [f64; 4]| {
            let [red, green, blue, alpha] = color;
            let encoded = |value| if own.srgb && !decodes { encode_srgb(value) } else { value };
            swizzle.undo([encoded(red), encoded(green), encoded(blue), alpha], 0.0, 1.0)
        };
        let words = picture(image).into_iter().flat_map(stored).flat_map(|value| match own.kind {
            Kind::Int => (value as i32).to_ne_bytes(),
            Kind::Uint => (value as u32).to_ne_bytes(),
            _ => (value as f32).to_ne_bytes(),
        });
        let wide = TexelFormat { bits: [32, 32, 32, 32, 0, 0, 0, 0], ..widened(&own) };
        let tight = Self { store: Store::default(), is_3d: true, ..*self };
        let colors = tight.image(wide, Source::Nothing, &Vec::from_iter(words))?;
        colors.pack([0; 3], &layout, &mut bytes, &rules).ok()?;
        Some(bytes)
    }
}

fn encode_srgb(linear: f64) -> f64 {
    if linear <= 0.0031308 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

/// The pixel that can give a format any of its values.
pub(super) fn widest_pixel(texel: &TexelFormat) -> ClientFormat {
    use Channel::*;
    let (channels, encoding): (&[Channel], _) =
        match (texel.has(Depth), texel.has(Stencil), texel.kind) {
            (true, true, _) => (&[Depth, Stencil], Encoding::Depth32fStencil8),
            (true, false, _) => (&[Depth], Encoding::F32),
            (false, true, _) => (&[Stencil], Encoding::U8),
            (.., Kind::Int) => (&[Red, Green, Blue, Alpha], Encoding::I32),
            (.., Kind::Uint) => (&[Red, Green, Blue, Alpha], Encoding::U32),
            _ => (&[Red, Green, Blue, Alpha], Encoding::F32),
        };
    let channels = Channels::new(channels).expect("there are one to four");
    ClientFormat { channels, integer: matches!(encoding, Encoding::I32 | Encoding::U32), encoding }
}

/// A format with the same channels that rounds, clamps and decodes nothing.
pub(super) fn widened(texel: &TexelFormat) -> TexelFormat {
    let mut bits = texel.bits.map(|own| if own == 0 { 0 } else { 32 });
    bits[Channel::Stencil as usize] = texel.bits_of(Channel::Stencil);
    let kind = if matches!(texel.kind, Kind::Int | Kind::Uint) { texel.kind } else { Kind::Float };
    TexelFormat { bits, kind, ..TexelFormat::default() }
}

/// Data that tells conversions apart: the ends of each range, and then values with no pattern.
/// Floats are finite, and some lie outside 0 to 1. `texel` is the format that it is for.
pub(super) fn probe(source: Source, texel: &TexelFormat, store: &Store) -> Vec<u8> {
    let (pixel, swaps) = match source {
        Source::Pixels(pixel) => (pixel, store.swap_bytes),
        Source::Buffer(own) => (widest_pixel(&own), store.swap_bytes),
        Source::Nothing => (widest_pixel(texel), store.swap_bytes),
        Source::Blocks(_) => {
            (widest_pixel(&TexelFormat { kind: Kind::Uint, ..TexelFormat::default() }), false)
        }
    };
    let (size, mut seed) = (pixel.encoding.datum_bytes() as usize, 0x9E37_79B9_u32);
    let per_pixel = (pixel.pixel_bits() as usize).div_ceil(8) / size;
    let mut bytes = Vec::new();
    for index in 0..PROBE.iter().product::<u32>() as usize * per_pixel {
        for (left, right) in [(13, 0), (0, 17), (5, 0)] {
            seed ^= seed << left >> right;
        }
        let ends = [0, u32::MAX, 1 << (8 * size - 1), 1];
        let bits = ends
            .get(index / per_pixel)
            .copied()
            .filter(|_| !matches!(source, Source::Blocks(_)))
            .unwrap_or(seed);
        let float = [0.0, 1.0, 70000.0, -0.75].get(index / per_pixel).copied();
        let float: f32 = float.unwrap_or((seed >> 8) as f32 / (1 << 24) as f32 * 1.25 - 0.125);
        let datum = match pixel.encoding {
            Encoding::F32 => float.to_bits(),
            Encoding::Depth32fStencil8 if index % 2 == 0 => float.to_bits(),
            // Few halves with random bits lie between 1/8 and 1, where fixed point rounds them.
            Encoding::F16 if index / per_pixel >= 16 => 0x3000 + bits % 0x0C00,
            // A float is finite unless its exponent has every bit.
            Encoding::F16 => bits & !0x0400,
            Encoding::PackedFloat => bits & !0x0802_0040,
            // Signed integers with no pattern may all be negative, which unsigned formats clamp alike.
            _ if pixel.integer && index / per_pixel == ends.len() => ends[2] - 1,
            // Small integers fit every format, and large ones show where they are clamped.
            Encoding::I32 | Encoding::U32 if pixel.integer && index / per_pixel > 8 => bits % 100,
            _ => bits,
        };
        let mut own = datum.to_le_bytes();
        if swaps != cfg!(target_endian = "big") {
            own[..size].reverse();
        }
        bytes.extend(&own[..size]);
    }
    bytes
}

pub(super) fn picture(image: &Image) -> Picture {
    let [width, height, depth] = image.size();
    let places =
        (0..depth).flat_map(|z| (0..height).flat_map(move |y| (0..width).map(move |x| (x, y, z))));
    let colors = places.filter_map(|(x, y, z)| image.texel(x, y, z));
    let widen = |color| match color {
        Color::Float(values) => values.map(f64::from),
        Color::Int(values) => values.map(f64::from),
        Color::Uint(values) => values.map(f64::from),
    };
    colors.map(widen).collect()
}

fn is_near(one: f64, other: f64) -> bool {
    let are_integers = one.fract() == 0.0 && other.fract() == 0.0;
    one == other || !are_integers && (one - other).abs() <= FINEST_STEP * one.abs().max(1.0)
}

/// Whether `offered` under a swizzle is `wanted`.
pub(super) fn shows(offered: &Picture, swizzle: Swizzle, wanted: &Picture) -> bool {
    let is_same = |(own, want): (&[f64; 4], &[f64; 4])| {
        swizzle.apply(*own, 0.0, 1.0).into_iter().zip(want).all(|(own, want)| is_near(own, *want))
    };
    offered.iter().zip(wanted).all(is_same)
}

/// The swizzle under which `offered` is `wanted`, if there is one. It moves as little as it can.
pub(super) fn swizzle_between(offered: &Picture, wanted: &Picture) -> Option<Swizzle> {
    let mut found = Swizzle::IDENTITY;
    for (component, place) in found.0.iter_mut().enumerate() {
        let gives = |source: &u32| {
            let value = |own: &[f64; 4]| Swizzle([*source; 4]).apply(*own, 0.0, 1.0)[0];
            offered.iter().zip(wanted).all(|(own, want)| is_near(value(own), want[component]))
        };
        *place = [*place, ZERO, ONE, RED, GREEN, BLUE, ALPHA].into_iter().find(gives)?;
    }
    Some(found)
}
