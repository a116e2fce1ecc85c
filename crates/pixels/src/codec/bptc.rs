//! BPTC (GL 4.6, appendix D.2). The encoders use modes of one subset.

use super::fit::{bounds, cheapest, line, mean, mix, nearest, quantize, without_alpha};
use super::{BitWriter, Texel, bits, replicate};
use crate::number::Number;
use std::array::from_fn;

pub(super) fn decode_unorm(block: &[u8], texels: &mut [Texel]) {
    let mut bytes = [0; 64];
    bcdec_rs::bc7(block, &mut bytes, 16);
    for (value, byte) in texels.as_flattened_mut().iter_mut().zip(bytes) {
        *value = f32::from(byte) / 255.0;
    }
}

pub(super) fn decode_float(block: &[u8], signed: bool, texels: &mut [Texel]) {
    let mut halves = [0; 48];
    bcdec_rs::bc6h_half(block, &mut halves, 12, signed);
    for (texel, halves) in texels.iter_mut().zip(halves.as_chunks::<3>().0) {
        *texel = from_fn(|component| {
            halves.get(component).map_or(1.0, |&half| Number::Float.decode(16, half.into()) as f32)
        });
    }
}

/// The texels' places between two endpoints.
struct Indices {
    values: [u32; 16],
    bits: u32,
    /// Whether the endpoints must change places, as the first index has no highest bit.
    swapped: bool,
    cost: f32,
}

impl Indices {
    fn new(texels: &[Texel; 16], ends: [Texel; 2], bits: u32) -> Self {
        let top = (1 << bits) - 1;
        let palette: [Texel; 16] =
            from_fn(|index| mix(ends, ((64 * index + top / 2) / top) as f32 / 64.0));
        let found = texels.map(|texel| nearest(&palette[..=top], texel));
        let swapped = found[0].0 > top / 2;
        let values = found.map(|(index, _)| if swapped { top - index } else { index } as u32);
        Self { values, bits, swapped, cost: found.iter().map(|(_, cost)| cost).sum() }
    }

    fn ordered<T>(&self, [first, second]: [T; 2]) -> [T; 2] {
        if self.swapped { [second, first] } else { [first, second] }
    }

    fn write(&self, block: &mut BitWriter) {
        for (place, &index) in self.values.iter().enumerate() {
            block.push(index, self.bits - u32::from(place == 0));
        }
    }
}

pub(super) fn encode_unorm(texels: &[Texel]) -> u128 {
    let texels = from_fn(|index| texels[index].map(|value| value * 255.0));
    cheapest([with_separate_alpha(&texels), with_joint_alpha(&texels)]).0
}

/// Mode 5: seven bits of colour and eight of alpha, each with indices of two bits.
fn with_separate_alpha(texels: &[Texel; 16]) -> (u128, f32) {
    let colors = texels.map(without_alpha);
    let color_ends =
        line(colors.into_iter()).map(|end| end.map(|value| quantize(value / 255.0, 127)));
    let alpha_ends = bounds(texels.iter().map(|texel| texel[3].round()));
    let color = Indices::new(
        &colors,
        color_ends.map(|end| end.map(|value| replicate(value, 7, 8) as f32)),
        2,
    );
    let alpha = Indices::new(
        &texels.map(|texel| [texel[3], 0.0, 0.0, 0.0]),
        alpha_ends.map(|end| [end, 0.0, 0.0, 0.0]),
        2,
    );
    let mut block = BitWriter::default();
    block.push(1 << 5, 8);
    for component in 0..3 {
        color.ordered(color_ends).iter().for_each(|end| block.push(end[component], 7));
    }
    alpha.ordered(alpha_ends).iter().for_each(|&end| block.push(end as u32, 8));
    color.write(&mut block);
    alpha.write(&mut block);
    (block.word, color.cost + alpha.cost)
}

/// Mode 6: eight bits, of which an endpoint's components share the lowest, and indices of four.
fn with_joint_alpha(texels: &[Texel; 16]) -> (u128, f32) {
    let ends = line(texels.iter().copied()).map(|end| {
        let options = [0, 1].map(|lowest| {
            end.map(|value| quantize((value - lowest as f32) / 254.0, 127) << 1 | lowest)
        });
        // Opaque stays opaque.
        options[if end[3] >= 254.5 {
            1
        } else {
            nearest(&options.map(|end| end.map(|value| value as f32)), end).0
        }]
    });
    let indices = Indices::new(texels, ends.map(|end| end.map(|value| value as f32)), 4);
    let (ends, mut block) = (indices.ordered(ends), BitWriter::default());
    block.push(1 << 6, 7);
    for component in 0..4 {
        ends.iter().for_each(|end| block.push(end[component] >> 1, 7));
    }
    ends.iter().for_each(|end| block.push(end[0], 1));
    indices.write(&mut block);
    (block.word, indices.cost)
}

/// Works on the integers that the decoder interpolates: the bits of a half, stretched to 16.
pub(super) fn encode_float(texels: &[Texel], signed: bool) -> u128 {
    let stretched = |value: f32| {
        let half = Number::Float.encode(16, value.abs().into());
        ((half << if signed { 5 } else { 6 }).div_ceil(31) as f32).copysign(value)
    };
    let texels = from_fn(|index| without_alpha(texels[index].map(stretched)));
    cheapest([with_one_color(&texels), with_two_ends(&texels, signed)]).0
}

/// The mode with one endpoint of 16 bits, and no distance to the other.
fn with_one_color(texels: &[Texel; 16]) -> (u128, f32) {
    let color = mean(texels.iter().copied()).map(f32::round);
    let mut block = BitWriter::default();
    block.push(0b01111, 5);
    color[..3].iter().for_each(|&value| block.push(value as i32 as u32, 10));
    for &value in &color[..3] {
        block.push(0, 4);
        block.push(bits(value as i32 as u32, 10, 6).reverse_bits() >> 26, 6);
    }
    (block.word, texels.iter().map(|&texel| nearest(&[color], texel).1).sum())
}

/// The mode with two endpoints of ten bits.
fn with_two_ends(texels: &[Texel; 16], signed: bool) -> (u128, f32) {
    let (bottom, top) = if signed { (-511, 511) } else { (0, 1023) };
    let widened = |end: i32| match end.abs() {
        0 => 0.0,
        size => (end.signum() * (64 * size + if size == top { 63 } else { 32 })) as f32,
    };
    let ends = line(texels.iter().copied())
        .map(|end| end.map(|value| ((value / 64.0) as i32).clamp(bottom, top)));
    let indices = Indices::new(texels, ends.map(|end| end.map(widened)), 4);
    let mut block = BitWriter::default();
    block.push(0b00011, 5);
    for end in indices.ordered(ends) {
        end[..3].iter().for_each(|&value| block.push(value as u32, 10));
    }
    indices.write(&mut block);
    (block.word, indices.cost)
}
