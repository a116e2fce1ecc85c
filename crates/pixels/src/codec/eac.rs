//! One component of EAC (GLES 3.0, appendix C.1).

use super::fit::{bounds, cheapest, nearest_level};
use super::{Texel, bits};

/// The sizes of each table's four negative modifiers. The positive ones are one less.
const MODIFIERS: [[i32; 4]; 16] = [
    [3, 6, 9, 15],
    [3, 7, 10, 13],
    [2, 5, 8, 13],
    [2, 4, 6, 13],
    [3, 6, 8, 12],
    [3, 7, 9, 11],
    [4, 7, 8, 11],
    [3, 5, 8, 11],
    [2, 6, 8, 10],
    [2, 5, 8, 10],
    [2, 4, 8, 10],
    [2, 5, 7, 10],
    [3, 4, 7, 10],
    [1, 2, 3, 10],
    [4, 6, 8, 9],
    [3, 5, 7, 9],
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Eac {
    /// Eight bits.
    Alpha,
    /// Eleven bits.
    Unsigned,
    /// Ten bits and a sign.
    Signed,
}

/// Where a texel's index lies: they go down the columns, from the highest bits.
fn index_shift(texel: u32) -> u32 {
    45 - 3 * (texel % 4 * 4 + texel / 4)
}

impl Eac {
    pub fn of(signed: bool) -> Self {
        if signed { Eac::Signed } else { Eac::Unsigned }
    }

    /// The value that means one, and what a step of the base or the multiplier is worth.
    fn scale(self) -> (i32, i32) {
        match self {
            Eac::Alpha => (255, 1),
            Eac::Unsigned => (2047, 8),
            Eac::Signed => (1023, 8),
        }
    }

    fn levels(self, base: u8, multiplier: i32, table: usize) -> [f32; 8] {
        let (top, _) = self.scale();
        let (centre, step, bottom) = match self {
            Eac::Alpha => (base.into(), multiplier, 0),
            Eac::Unsigned => (8 * i32::from(base) + 4, (8 * multiplier).max(1), 0),
            Eac::Signed => (8 * i32::from(base as i8).max(-127), (8 * multiplier).max(1), -top),
        };
        std::array::from_fn(|index| {
            let size = MODIFIERS[table][index % 4];
            (centre + step * if index < 4 { -size } else { size - 1 }).clamp(bottom, top) as f32
                / top as f32
        })
    }

    pub fn decode(self, block: [u8; 8], component: usize, texels: &mut [Texel]) {
        let levels = self.levels(block[0], (block[1] >> 4).into(), (block[1] & 15).into());
        for (texel, index) in texels.iter_mut().zip(0..) {
            texel[component] =
                levels[bits(u64::from_be_bytes(block), index_shift(index), 3) as usize];
        }
    }

    /// Tries each table, with the two multipliers that come nearest to spanning the values.
    pub fn encode(self, texels: &[Texel], component: usize) -> [u8; 8] {
        let (top, unit) = self.scale();
        let [low, high] =
            bounds(texels.iter().map(|texel| texel[component] * top as f32 / unit as f32));
        let block_with = |table: usize, more: i32| {
            // An encoder may not give alpha a multiplier of zero.
            let least = i32::from(self == Eac::Alpha);
            let multiplier = (((high - low) / (2 * MODIFIERS[table][3] - 1) as f32) as i32 + more)
                .clamp(least, 15);
            let middle = (low + high + multiplier as f32) / 2.0;
            let base = match self {
                Eac::Signed => middle.round().clamp(-127.0, 127.0) as i8 as u8,
                _ => middle as u8,
            };
            let levels = self.levels(base, multiplier, table);
            let head = u64::from(base) << 56 | (multiplier as u64) << 52 | (table as u64) << 48;
            texels.iter().zip(0..).fold((head, 0.0), |(word, cost), (texel, place)| {
                let (index, error) = nearest_level(&levels, texel[component]);
                (word | (index as u64) << index_shift(place), cost + error)
            })
        };
        cheapest((0..MODIFIERS.len()).flat_map(|table| [0, 1].map(|more| block_with(table, more))))
            .0
            .to_be_bytes()
    }
}
