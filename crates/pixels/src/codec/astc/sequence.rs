//! Integer sequences, and how their numbers widen to endpoints and weights.

use crate::codec::{bits, replicate};

/// The numbers below `radix << bits`, where the radix is 1, 3 or 5.
#[derive(Clone, Copy)]
pub(super) struct Range {
    radix: u32,
    bits: u32,
}

impl Range {
    /// The ranges in rising order, from 0 for two numbers to 20 for 256.
    pub fn nth(index: u32) -> Self {
        match (index, index % 3) {
            (0, _) => Self { radix: 1, bits: 1 },
            (_, 1) => Self { radix: 3, bits: index / 3 },
            (_, 2) => Self { radix: 1, bits: index / 3 + 2 },
            _ => Self { radix: 5, bits: index / 3 - 1 },
        }
    }

    /// The bits that so many numbers take.
    pub fn length(self, count: u32) -> u32 {
        count * self.bits
            + match self.radix {
                3 => (8 * count).div_ceil(5),
                5 => (7 * count).div_ceil(3),
                _ => 0,
            }
    }

    /// Reads numbers from the lowest bits of a word.
    pub fn read(self, word: u128, numbers: &mut [u32]) {
        let mut rest = word & !u128::MAX.unbounded_shl(self.length(numbers.len() as u32));
        let mut take = |count| {
            let taken = bits(rest, 0, count);
            rest >>= count;
            taken
        };
        // After each number come some bits of its group's digits.
        let pieces: &[u32] = match self.radix {
            3 => &[2, 2, 1, 2, 1],
            5 => &[3, 2, 2],
            _ => &[0],
        };
        for group in numbers.chunks_mut(pieces.len()) {
            let (mut packed, mut used) = (0, 0);
            for (number, &piece) in group.iter_mut().zip(pieces) {
                *number = take(self.bits);
                packed |= take(piece) << used;
                used += piece;
            }
            let digits = if self.radix == 5 { quints(packed) } else { trits(packed) };
            group.iter_mut().zip(digits).for_each(|(number, digit)| *number |= digit << self.bits);
        }
    }

    /// An endpoint component, from 0 to 255.
    pub fn color(self, number: u32) -> u32 {
        let high = bits(number, 0, self.bits) >> 1;
        let (spread, step) = match (self.radix, self.bits) {
            (1, _) => return replicate(number, self.bits, 8),
            (3, 1) => (0, 204),
            (5, 1) => (0, 113),
            (3, 2) => (high * 0b1_0001_0110, 93),
            (5, 2) => (high * 0b1_0000_1100, 54),
            (3, 3) => (high * 0b1000_0101, 44),
            (5, 3) => (high << 7 | high << 1 | high >> 1, 26),
            (3, 4) => (high << 6 | high, 22),
            (5, 4) => (high << 6 | high >> 1, 13),
            (3, 5) => (high << 5 | high >> 2, 11),
            (5, 5) => (high << 5 | high >> 3, 6),
            _ => (high << 4 | high >> 4, 5),
        };
        self.unscramble(number, spread, step, 9)
    }

    /// A weight, from 0 to 64.
    pub fn weight(self, number: u32) -> u32 {
        let high = bits(number, 0, self.bits) >> 1;
        let weight = match (self.radix, self.bits) {
            (1, _) => replicate(number, self.bits, 6),
            (_, 0) => return 64 * number / (self.radix - 1),
            (3, 1) => self.unscramble(number, 0, 50, 7),
            (5, 1) => self.unscramble(number, 0, 28, 7),
            (3, 2) => self.unscramble(number, high * 0b100_0101, 23, 7),
            (5, 2) => self.unscramble(number, high * 0b100_0010, 13, 7),
            _ => self.unscramble(number, high << 5 | high, 11, 7),
        };
        weight + u32::from(weight > 32)
    }

    fn unscramble(self, number: u32, spread: u32, step: u32, width: u32) -> u32 {
        let mirror = (number & 1) * ((1 << width) - 1);
        mirror & 1 << (width - 2) | (((number >> self.bits) * step + spread) ^ mirror) >> 2
    }
}

fn trits(packed: u32) -> [u32; 5] {
    let at = |first, count| bits(packed, first, count);
    let (low, fourth, fifth) = match (at(2, 3), at(5, 2)) {
        (7, _) => (at(5, 3) << 2 | at(0, 2), 2, 2),
        (_, 3) => (at(0, 5), at(7, 1), 2),
        (_, fourth) => (at(0, 5), fourth, at(7, 1)),
    };
    match (low & 3, low >> 2 & 3, low >> 4) {
        (3, middle, top) => [middle.min(2), top, 2, fourth, fifth],
        (bottom, 3, _) => [bottom, 2, 2, fourth, fifth],
        (bottom, middle, top) => [bottom, middle, top, fourth, fifth],
    }
}

fn quints(packed: u32) -> [u32; 5] {
    let at = |first, count| bits(packed, first, count);
    let (low, third) = match (at(1, 2), at(5, 2)) {
        (3, 0) => return [4, 4, if at(0, 1) == 1 { 4 } else { at(3, 2) }, 0, 0],
        (3, top) => (at(3, 2) << 3 | (3 - top) << 1 | at(0, 1), 4),
        (_, top) => (at(0, 5), top),
    };
    if low & 7 == 5 { [low >> 3, 4, third, 0, 0] } else { [low & 7, low >> 3, third, 0, 0] }
}
