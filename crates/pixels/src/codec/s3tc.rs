//! The colour of DXT1, DXT3 and DXT5, and the alpha of DXT3 (EXT_texture_compression_s3tc).

use super::fit::{line, mix, nearest, quantize, without_alpha};
use super::{Texel, bits};
use crate::Codec;

/// What a block means when its first colour is not the greater.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dxt {
    /// Three colours and black.
    Opaque,
    /// Three colours and transparent black.
    Cutout,
    /// The same as otherwise.
    FourColors,
}

impl Dxt {
    pub fn of(codec: Codec) -> Self {
        match codec {
            Codec::Dxt1 => Dxt::Opaque,
            Codec::Dxt1Alpha => Dxt::Cutout,
            _ => Dxt::FourColors,
        }
    }

    fn palette(self, ends: [u32; 2]) -> [Texel; 4] {
        let colors = ends.map(|end| {
            [
                bits(end, 11, 5) as f32 / 31.0,
                bits(end, 5, 6) as f32 / 63.0,
                bits(end, 0, 5) as f32 / 31.0,
                1.0,
            ]
        });
        if ends[0] > ends[1] || self == Dxt::FourColors {
            [colors[0], colors[1], mix(colors, 1.0 / 3.0), mix(colors, 2.0 / 3.0)]
        } else {
            [
                colors[0],
                colors[1],
                mix(colors, 0.5),
                [0.0, 0.0, 0.0, f32::from(self == Dxt::Opaque)],
            ]
        }
    }
}

pub(super) fn decode_color(block: [u8; 8], dxt: Dxt, texels: &mut [Texel]) {
    let word = u64::from_le_bytes(block);
    let palette = dxt.palette([bits(word, 0, 16), bits(word, 16, 16)]);
    for (texel, index) in texels.iter_mut().zip(0..) {
        *texel = palette[bits(word, 32 + 2 * index, 2) as usize];
    }
}

pub(super) fn encode_color(texels: &[Texel], dxt: Dxt) -> [u8; 8] {
    let is_cut = |texel: &Texel| dxt == Dxt::Cutout && texel[3] < 0.5;
    let ends = line(texels.iter().filter(|texel| !is_cut(texel)).copied().map(without_alpha));
    let [a, b] = ends
        .map(|end| quantize(end[0], 31) << 11 | quantize(end[1], 63) << 5 | quantize(end[2], 31));
    let ends = if texels.iter().any(is_cut) { [a.min(b), a.max(b)] } else { [a.max(b), a.min(b)] };
    let palette = dxt.palette(ends).map(without_alpha);
    let usable = &palette[..if ends[0] > ends[1] { 4 } else { 3 }];
    let index_of = |texel: &Texel| {
        if is_cut(texel) { 3 } else { nearest(usable, without_alpha(*texel)).0 as u64 }
    };
    let indices = texels.iter().rev().fold(0, |indices, texel| indices << 2 | index_of(texel));
    (indices << 32 | u64::from(ends[1] << 16 | ends[0])).to_le_bytes()
}

pub(super) fn decode_alpha(block: [u8; 8], texels: &mut [Texel]) {
    for (texel, index) in texels.iter_mut().zip(0..) {
        texel[3] = bits(u64::from_le_bytes(block), 4 * index, 4) as f32 / 15.0;
    }
}

pub(super) fn encode_alpha(texels: &[Texel]) -> [u8; 8] {
    texels
        .iter()
        .rev()
        .fold(0, |word, texel| word << 4 | u64::from(quantize(texel[3], 15)))
        .to_le_bytes()
}
