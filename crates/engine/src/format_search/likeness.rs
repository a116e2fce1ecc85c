//! How well one format stands in for another.

use crate::built_in::reference;
use crate::pixel::formats::client_format;
use glverdict_pixels::{Channel, Encoding, Kind, TexelFormat};
use glverdict_profile::tables::{Format, InternalFormat, Tables, Type};

/// What a profile means by a name, or else what the name usually means.
pub(crate) fn meaning<'a, T>(
    tables: &'a Tables,
    look_up: impl Fn(&'a Tables) -> Option<T>,
) -> Option<T> {
    look_up(tables).or_else(|| look_up(reference()))
}

/// The best two of `candidates` to stand in for the internal format `wanted`.
pub(crate) fn closest<'a>(
    tables: &Tables,
    wanted: u32,
    candidates: impl Iterator<Item = &'a InternalFormat>,
) -> Vec<u32> {
    let rgba8 = TexelFormat { bits: [8, 8, 8, 8, 0, 0, 0, 0], ..TexelFormat::default() };
    let row = meaning(tables, |own| own.internal_formats.get(wanted));
    let wanted = row.map_or(rgba8, |row| row.texel);
    let cost = |row: &InternalFormat| distance(&wanted, &row.texel) + u32::from(!row.sized);
    let mut ranked: Vec<_> = candidates.map(|row| (cost(row), row.name)).collect();
    ranked.sort_by_key(|(cost, _)| *cost);
    let best = ranked.first().map_or(0, |(cost, _)| *cost);
    ranked.retain(|(cost, _)| best > 0 && *cost < best + OTHER_KIND || *cost == 0);
    ranked.into_iter().take(2).map(|(_, name)| name).collect()
}

// What each difference between two formats costs. A bit more costs 1 and a bit less 3.
const OTHER_KIND: u32 = 120;
const OTHER_ENCODING: u32 = 60;
const EXTRA_CHANNEL: u32 = 40;
const LOST_CHANNEL: u32 = 400;

/// Colour channels in order, whatever they are called, and then depth and stencil.
fn slots(texel: &TexelFormat) -> [u8; 6] {
    let (colors, rest) = texel.bits.split_at(Channel::Depth as usize);
    let mut present = colors.iter().copied().filter(|bits| *bits != 0);
    let mut next = || present.next().unwrap_or(0);
    [next(), next(), next(), next(), rest[0], rest[1]]
}

pub(crate) fn distance(wanted: &TexelFormat, offered: &TexelFormat) -> u32 {
    let channels = slots(wanted).into_iter().zip(slots(offered)).map(|pair| match pair {
        (0, 0) => 0,
        (0, _) => EXTRA_CHANNEL,
        (_, 0) => LOST_CHANNEL,
        (want, have) => {
            u32::from(have.saturating_sub(want)) + 3 * u32::from(want.saturating_sub(have))
        }
    });
    // Integers need other samplers in every shader.
    let is_integer = |texel: &TexelFormat| matches!(texel.kind, Kind::Int | Kind::Uint);
    let renamed = wanted.bits.iter().zip(offered.bits).any(|(want, have)| *want != 0 && have == 0);
    let is_alpha_only =
        |texel: &TexelFormat| texel.bits[Channel::Alpha as usize] != 0 && slots(texel)[1] == 0;
    channels.sum::<u32>()
        + OTHER_KIND * u32::from(is_alpha_only(offered) && !is_alpha_only(wanted))
        + 2 * u32::from(renamed)
        + OTHER_KIND * u32::from(wanted.kind != offered.kind)
        + LOST_CHANNEL * u32::from(is_integer(wanted) != is_integer(offered))
        + OTHER_ENCODING
            * (u32::from(wanted.srgb != offered.srgb) + u32::from(wanted.codec != offered.codec))
}

/// The texel that would hold these pixels as they are.
pub(crate) fn as_texel(format: &Format, pixel_type: &Type) -> TexelFormat {
    use Encoding::*;
    let pixel = client_format(format, pixel_type);
    let sizes = match pixel_type.encoding {
        Packed { bits, .. } => bits,
        PackedFloat => [11, 11, 10, 0],
        SharedExponent => [9, 9, 9, 0],
        Depth24Stencil8 => [24, 8, 0, 0],
        Depth32fStencil8 => [32, 8, 0, 0],
        _ => [(pixel.pixel_bits() as usize / format.channels.len()) as u8; 4],
    };
    let is_integer = format.integer || *format.channels == [Channel::Stencil];
    let kind = match (pixel_type.encoding, is_integer) {
        (I8 | I16 | I32, true) => Kind::Int,
        (_, true) => Kind::Uint,
        (I8 | I16 | I32, _) => Kind::Snorm,
        (F16 | F32 | PackedFloat | SharedExponent | Depth32fStencil8, _) => Kind::Float,
        _ => Kind::Unorm,
    };
    let mut texel = TexelFormat { kind, ..TexelFormat::default() };
    for (channel, bits) in format.channels.iter().zip(sizes) {
        texel.bits.get_mut(*channel as usize).into_iter().for_each(|own| *own = bits);
    }
    texel
}
