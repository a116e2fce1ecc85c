//! Block compression: every scheme decodes to floats, and encodes from them.

mod astc;
mod bptc;
mod eac;
mod etc;
mod fit;
mod rgtc;
mod s3tc;

use crate::number::clamp;
use crate::{Codec, Kind, TexelFormat};
use eac::Eac;
use s3tc::Dxt;

/// A texel, with the format's channels first.
pub(crate) type Texel = [f32; 4];

/// The most texels in a block.
pub(crate) const MAX_TEXELS: usize = 144;

/// Decodes a block into its texels, row by row.
pub(crate) fn decode(codec: Codec, format: &TexelFormat, block: &[u8], texels: &mut [Texel]) {
    let (halves, signed) = (block.as_chunks::<8>().0, format.kind == Kind::Snorm);
    match codec {
        Codec::Dxt1 | Codec::Dxt1Alpha => s3tc::decode_color(halves[0], Dxt::of(codec), texels),
        Codec::Dxt3 => {
            s3tc::decode_color(halves[1], Dxt::FourColors, texels);
            s3tc::decode_alpha(halves[0], texels);
        }
        Codec::Dxt5 => {
            s3tc::decode_color(halves[1], Dxt::FourColors, texels);
            rgtc::decode(halves[0], false, 3, texels);
        }
        Codec::Rgtc1 | Codec::Rgtc2 => halves
            .iter()
            .zip(0..)
            .for_each(|(&half, component)| rgtc::decode(half, signed, component, texels)),
        Codec::Bptc => bptc::decode_unorm(block, texels),
        Codec::BptcSignedFloat | Codec::BptcUnsignedFloat => {
            bptc::decode_float(block, codec == Codec::BptcSignedFloat, texels)
        }
        Codec::Etc1 | Codec::Etc2 | Codec::Etc2Punchthrough => {
            etc::decode(halves[0], codec, texels)
        }
        Codec::Etc2Eac => {
            etc::decode(halves[1], codec, texels);
            Eac::Alpha.decode(halves[0], 3, texels);
        }
        Codec::EacRed | Codec::EacRedGreen => halves
            .iter()
            .zip(0..)
            .for_each(|(&half, component)| Eac::of(signed).decode(half, component, texels)),
        Codec::Astc(_) => astc::decode(word_of(block), codec.block_size(), format.srgb, texels),
    }
}

/// Encodes texels, row by row, into a block. It first clamps them in place.
pub(crate) fn encode(codec: Codec, format: &TexelFormat, texels: &mut [Texel], block: &mut [u8]) {
    let signed = format.kind == Kind::Snorm;
    clamp_to_range(codec, format, texels);
    let texels = &*texels;
    let mut put = |first: [u8; 8], second: &dyn Fn() -> [u8; 8]| {
        block[..8].copy_from_slice(&first);
        if let Some(rest) = block.get_mut(8..16) {
            rest.copy_from_slice(&second());
        }
    };
    let mut put_word =
        |word: u128| put((word as u64).to_le_bytes(), &|| ((word >> 64) as u64).to_le_bytes());
    let dxt = || s3tc::encode_color(texels, Dxt::of(codec));
    let etc = || etc::encode(texels, codec);
    match codec {
        Codec::Dxt1 | Codec::Dxt1Alpha => put(dxt(), &Default::default),
        Codec::Dxt3 => put(s3tc::encode_alpha(texels), &dxt),
        Codec::Dxt5 => put(rgtc::encode(texels, false, 3), &dxt),
        Codec::Rgtc1 | Codec::Rgtc2 => {
            put(rgtc::encode(texels, signed, 0), &|| rgtc::encode(texels, signed, 1))
        }
        Codec::Bptc => put_word(bptc::encode_unorm(texels)),
        Codec::BptcSignedFloat | Codec::BptcUnsignedFloat => {
            put_word(bptc::encode_float(texels, codec == Codec::BptcSignedFloat))
        }
        Codec::Etc1 | Codec::Etc2 | Codec::Etc2Punchthrough => put(etc(), &Default::default),
        Codec::Etc2Eac => put(Eac::Alpha.encode(texels, 3), &etc),
        Codec::EacRed | Codec::EacRedGreen => {
            put(Eac::of(signed).encode(texels, 0), &|| Eac::of(signed).encode(texels, 1))
        }
        Codec::Astc(_) => put_word(astc::encode(texels, codec.block_size())),
    }
}

fn clamp_to_range(codec: Codec, format: &TexelFormat, texels: &mut [Texel]) {
    const HALF_MAX: f64 = 65504.0;
    let (low, high) = match codec {
        Codec::BptcSignedFloat => (-HALF_MAX, HALF_MAX),
        Codec::BptcUnsignedFloat => (0.0, HALF_MAX),
        Codec::Rgtc1 | Codec::Rgtc2 | Codec::EacRed | Codec::EacRedGreen
            if format.kind == Kind::Snorm =>
        {
            (-1.0, 1.0)
        }
        _ => (0.0, 1.0),
    };
    let is_opaque = format.channels().count() < 4;
    for texel in texels {
        *texel = texel.map(|value| clamp(value.into(), low, high) as f32);
        if is_opaque {
            texel[3] = 1.0;
        }
    }
}

fn word_of(block: &[u8]) -> u128 {
    block.first_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes))
}

/// `count` bits of a word, from bit `first` up.
fn bits(word: impl Into<u128>, first: u32, count: u32) -> u32 {
    (word.into().unbounded_shr(first) & ((1 << count) - 1)) as u32
}

/// Widens a number by repeating its bits.
fn replicate(value: u32, from: u32, to: u32) -> u32 {
    let copies = to.div_ceil(from);
    (0..copies).fold(0, |wide, _| wide << from | value) >> (copies * from - to)
}

/// Builds a block from its lowest bit up.
#[derive(Default)]
struct BitWriter {
    word: u128,
    used: u32,
}

impl BitWriter {
    fn push(&mut self, value: u32, count: u32) {
        self.word |= u128::from(bits(value, 0, count)) << self.used;
        self.used += count;
    }
}
