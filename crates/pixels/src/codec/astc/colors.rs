//! Which partition a texel lies in, and the endpoints of a partition.

use crate::codec::bits;
use crate::number::sign_extend;
use std::array::from_fn;

pub(super) type Endpoints = [[i32; 4]; 2];

/// The numbers that an endpoint mode takes.
pub(super) fn count_of(mode: u32) -> usize {
    2 * (mode as usize / 4 + 1)
}

/// `None` for a mode of high dynamic range.
pub(super) fn endpoints(mode: u32, numbers: &[u32]) -> Option<Endpoints> {
    let v: [i32; 8] = from_fn(|index| numbers.get(index).map_or(255, |&number| number as i32));
    let grey = |level, alpha| [level, level, level, alpha];
    let direct = |pair: usize| [v[2 * pair], v[2 * pair + 1]];
    let offset = |pair: usize| {
        let [low, high] = direct(pair);
        let base = low >> 1 | high & 0x80;
        [base, base + sign_extend(high as u32 >> 1, 6)]
    };
    let ends = match mode {
        0 => direct(0).map(|level| grey(level, 255)),
        1 => [0, v[1] & 0x3f].map(|more| grey((v[0] >> 2 | v[1] & 0xc0) + more, 255)),
        4 => from_fn(|end| grey(direct(0)[end], direct(1)[end])),
        5 => from_fn(|end| grey(offset(0)[end], offset(1)[end])),
        6 | 10 => [
            [(v[0] * v[3]) >> 8, (v[1] * v[3]) >> 8, (v[2] * v[3]) >> 8, v[4]],
            [v[0], v[1], v[2], v[5]],
        ],
        8 | 12 => contracted(from_fn(direct)),
        9 => contracted([offset(0), offset(1), offset(2), [255; 2]]),
        13 => contracted(from_fn(offset)),
        _ => return None,
    };
    Some(ends.map(|end| end.map(|value| value.clamp(0, 255))))
}

/// Endpoints that come brighter first are swapped, and have red and green drawn towards blue.
fn contracted(components: [[i32; 2]; 4]) -> Endpoints {
    let [first, second] = [0, 1].map(|end| components.map(|pair| pair[end]));
    if second[..3].iter().sum::<i32>() >= first[..3].iter().sum() {
        return [first, second];
    }
    [second, first]
        .map(|[red, green, blue, alpha]| [(red + blue) >> 1, (green + blue) >> 1, blue, alpha])
}

/// A block's partitions. Each has a sawtooth over the block, and the highest takes the texel.
pub(super) struct Partitions {
    count: usize,
    /// The slopes along x and y, and the phase.
    teeth: [[u32; 3]; 4],
}

impl Partitions {
    pub fn new(count: u32, seed: u32, texels: usize) -> Self {
        let random = hash(seed + 1024 * (count - 1));
        let mut shifts = [if count == 3 { 6 } else { 5 }, if seed & 2 == 0 { 5 } else { 4 }];
        if seed & 1 == 1 {
            shifts.reverse();
        }
        let tooth = |partition: u32| {
            let slope = |axis: usize| {
                bits(random, 8 * partition + 4 * axis as u32, 4).pow(2) >> shifts[axis]
                    << u32::from(texels < 31)
            };
            [slope(0), slope(1), random >> (14 - 4 * partition)]
        };
        Self { count: count as usize, teeth: [0, 1, 2, 3].map(tooth) }
    }

    pub fn at(&self, x: u32, y: u32) -> usize {
        let heights = self.teeth.map(|[along, up, phase]| (along * x + up * y + phase) % 64);
        (0..self.count).rev().max_by_key(|&partition| heights[partition]).unwrap_or(0)
    }
}

fn hash(seed: u32) -> u32 {
    let mix_down = |value: u32, by: u32| value ^ value >> by;
    // The multipliers are the specification's shifted additions, multiplied out.
    let value = mix_down(seed, 15).wrapping_mul(0xeede_0891);
    let value = mix_down(value, 5).wrapping_mul(0x1_0001);
    let value = mix_down(mix_down(value, 7), 3);
    mix_down(value ^ value << 6, 17)
}
