//! Low dynamic range ASTC (KHR_texture_compression_astc_hdr, appendix C.2).

mod colors;
mod sequence;

use super::fit::{difference, dot, line, quantize};
use super::{BitWriter, Texel, bits};
use colors::{Endpoints, Partitions};
use sequence::Range;
use std::array::from_fn;

/// What an illegal block gives, and a partition of high dynamic range.
const ERROR_COLOR: Texel = [1.0, 0.0, 1.0, 1.0];

/// A block's grid of weights.
struct Weights {
    grid: [u32; 2],
    planes: u32,
    /// The bits that they take at the top of the block.
    length: u32,
    values: [u32; 64],
}

impl Weights {
    fn read(word: u128, block: [u32; 2]) -> Option<Self> {
        let at = |first, count| bits(word, first, count);
        let (a, b) = (at(5, 2), at(7, 2));
        let (mut is_dual, mut is_fine) = (at(10, 1), at(9, 1));
        let grid = match (at(0, 2), at(2, 2), b) {
            (0, 0, _) => return None,
            (0, _, 0) => [12, a + 2],
            (0, _, 1) => [a + 2, 12],
            (0, _, 2) => {
                (is_dual, is_fine) = (0, 0);
                [a + 6, at(9, 2) + 6]
            }
            (0, ..) => *[[6, 10], [10, 6]].get(a as usize)?,
            (_, 0, _) => [b + 4, a + 2],
            (_, 1, _) => [b + 8, a + 2],
            (_, 2, _) => [a + 2, b + 8],
            (_, _, 0 | 1) => [a + 2, b + 6],
            _ => [b, a + 2],
        };
        let precision = 2 * if at(0, 2) == 0 { at(2, 2) } else { at(0, 2) } + at(4, 1);
        let (range, planes) = (Range::nth(precision - 2 + 6 * is_fine), 1 + is_dual);
        let count = grid[0] * grid[1] * planes;
        let (length, mut values) = (range.length(count), [0; 64]);
        if !(24..=96).contains(&length) || grid[0] > block[0] || grid[1] > block[1] {
            return None;
        }
        let used = values.get_mut(..count as usize)?;
        range.read(word.reverse_bits(), used);
        used.iter_mut().for_each(|value| *value = range.weight(*value));
        Some(Self { grid, planes, length, values })
    }

    /// The weight at a texel, between the four nearest of the grid.
    fn at(&self, texel: [u32; 2], block: [u32; 2], plane: u32) -> i32 {
        let [s, t] = [0, 1].map(|axis| {
            let stretch = (1024 + block[axis] / 2) / (block[axis] - 1);
            (stretch * texel[axis] * (self.grid[axis] - 1) + 32) >> 6
        });
        let stored = |right: u32, up: u32| {
            let index = (s / 16 + right + (t / 16 + up) * self.grid[0]) * self.planes + plane;
            self.values.get(index as usize).copied().unwrap_or(0)
        };
        let (right, up) = (s % 16, t % 16);
        let both = (right * up + 8) >> 4;
        let sum = stored(0, 0) * (16 + both - right - up)
            + stored(1, 0) * (right - both)
            + stored(0, 1) * (up - both)
            + stored(1, 1) * both;
        (sum as i32 + 8) >> 4
    }
}

/// The endpoint mode of each partition, and the bits that they take below the weights.
fn endpoint_modes(word: u128, partitions: u32, weights_start: u32) -> ([u32; 4], u32) {
    match (partitions, bits(word, 23, 2)) {
        (1, _) => ([bits(word, 13, 4); 4], 0),
        (_, 0) => ([bits(word, 25, 4); 4], 0),
        (_, class) => {
            let extra = 3 * partitions - 4;
            let all = bits(word, 25, 4) | bits(word, weights_start - extra, extra) << 4;
            (
                [0, 1, 2, 3].map(|index| {
                    4 * (class - 1 + bits(all, index, 1)) + bits(all, partitions + 2 * index, 2)
                }),
                extra,
            )
        }
    }
}

/// Reads the endpoints of each partition from the lowest `room` bits.
fn read_endpoints(word: u128, room: u32, modes: &[u32]) -> Option<[Option<Endpoints>; 4]> {
    let count: usize = modes.iter().map(|&mode| colors::count_of(mode)).sum();
    let range = (4..=20).rev().map(Range::nth).find(|range| range.length(count as u32) <= room)?;
    let mut numbers = [0; 18];
    let numbers = numbers.get_mut(..count)?;
    range.read(word, numbers);
    numbers.iter_mut().for_each(|number| *number = range.color(*number));
    let mut rest = &*numbers;
    Some(from_fn(|index| {
        let mode = *modes.get(index)?;
        colors::endpoints(mode, rest.split_off(..colors::count_of(mode))?)
    }))
}

/// A component of 16 bits as sRGB takes it, or else as a half that is rounded towards zero.
fn finished(value: u32, srgb: bool) -> f32 {
    match value {
        _ if srgb => (value >> 8) as f32 / 255.0,
        0xffff => 1.0,
        _ => f32::from_bits((value as f32 / 65536.0).to_bits() & !0x1fff),
    }
}

pub(super) fn decode(word: u128, block: [u32; 2], srgb: bool, texels: &mut [Texel]) {
    if bits(word, 0, 9) == 0x1fc {
        texels.fill(constant(word, srgb).unwrap_or(ERROR_COLOR));
    } else if interpolate(word, block, srgb, texels).is_none() {
        texels.fill(ERROR_COLOR);
    }
}

/// The colour of a void-extent block.
fn constant(word: u128, srgb: bool) -> Option<Texel> {
    let extent = [12, 25, 38, 51].map(|first| bits(word, first, 13));
    let is_legal = bits(word, 9, 3) == 0b110
        && (extent == [0x1fff; 4] || (extent[0] < extent[1] && extent[2] < extent[3]));
    is_legal.then(|| [64, 80, 96, 112].map(|first| finished(bits(word, first, 16), srgb)))
}

fn interpolate(word: u128, block: [u32; 2], srgb: bool, texels: &mut [Texel]) -> Option<()> {
    let (weights, count) = (Weights::read(word, block)?, bits(word, 11, 2) + 1);
    if count == 4 && weights.planes == 2 {
        return None;
    }
    let (modes, extra) = endpoint_modes(word, count, 128 - weights.length);
    let (start, end) =
        (if count == 1 { 17 } else { 29 }, 128 - weights.length - extra - 2 * (weights.planes - 1));
    let endpoints =
        read_endpoints(word >> start, end.checked_sub(start)?, &modes[..count as usize])?;
    let second_plane = (weights.planes == 2).then(|| bits(word, end, 2) as usize);
    let partitions = Partitions::new(count, bits(word, 13, 10), texels.len());
    for (texel, place) in texels.iter_mut().zip(0..) {
        let at = [place % block[0], place / block[0]];
        let shared = weights.at(at, block, 0);
        let component_of = |ends: Endpoints, component: usize| {
            let weight =
                if second_plane == Some(component) { weights.at(at, block, 1) } else { shared };
            let [from, to] = ends.map(|end| {
                end[component] << 8 | if srgb && component < 3 { 0x80 } else { end[component] }
            });
            finished(((from * (64 - weight) + to * weight + 32) >> 6) as u32, srgb)
        };
        *texel = endpoints[partitions.at(at[0], at[1])]
            .map_or(ERROR_COLOR, |ends| from_fn(|component| component_of(ends, component)));
    }
    Some(())
}

/// One partition with two RGBA8 endpoints, and a grid of 4 by 4 weights of two bits.
pub(super) fn encode(texels: &[Texel], block: [u32; 2]) -> u128 {
    let mut ends = line(texels.iter().copied()).map(|end| end.map(|value| quantize(value, 255)));
    ends.sort_by_key(|end| end[0] + end[1] + end[2]);
    let mut head = BitWriter::default();
    head.push(0b100_0010, 13);
    head.push(12, 4);
    for component in 0..4 {
        ends.iter().for_each(|end| head.push(end[component], 8));
    }
    let [from, to] = ends.map(|end| end.map(|value| value as f32 / 255.0));
    let (axis, mut weights) = (difference(to, from), BitWriter::default());
    for place in 0..16 {
        let [x, y] = [(place % 4, block[0]), (place / 4, block[1])]
            .map(|(step, side)| (step * (side - 1) + 1) / 3);
        let along = dot(difference(texels[(y * block[0] + x) as usize], from), axis);
        weights.push(quantize(along / dot(axis, axis).max(f32::MIN_POSITIVE), 3), 2);
    }
    head.word | weights.word.reverse_bits()
}
