//! Kernels between integer pixels.

use super::memory::{Job, closing_gap, in_both_halves, load_halves, load32};
use crate::convert::Converter;
use crate::convert::route::{ROUNDER, Route, rescale_factor};
use crate::convert::shuffle::{NO_BYTE, Shuffle};
use crate::number::mask;
use crate::packing::Field;
use std::arch::x86_64::*;
use std::array::from_fn;

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn shuffle(shuffle: &Shuffle, job: Job) {
    let [taken, made] = shuffle.steps.map(usize::from);
    let (picks, constants, order) =
        (in_both_halves(&shuffle.picks), in_both_halves(&shuffle.constants), closing_gap(made));
    let (steps, moved) = ([2 * taken, 2 * made], |pixels| {
        _mm256_or_si256(_mm256_shuffle_epi8(pixels, picks), constants)
    });
    match (taken, made) {
        (16, 16) => job.run(steps, |bytes: &[u8; 32]| moved(load32(bytes, 0))),
        (_, 16) => job.run(steps, |bytes| moved(load_halves(bytes, taken))),
        _ => job.run(steps, |bytes| {
            _mm256_permutevar8x32_epi32(moved(load_halves(bytes, taken)), order)
        }),
    }
}

/// How one field of a [`Rescale`] is made.
#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    /// The source field's bits, left in place: the factor shifts them down.
    mask: u32,
    factor: f32,
    shift: u8,
}

/// Between unsigned normalised pixels of at most four bytes.
#[derive(Clone, Copy, Debug)]
pub(in crate::convert) struct Rescale {
    lanes: [Lane; 4],
    count: usize,
    /// The constant fields, and what cancels the bits that the rounding leaves.
    constant: u32,
    /// How far down the source is shifted for the first lane, so that it has no sign bit.
    first_shift: u8,
    sizes: [u8; 2],
    widening: [u8; 16],
    narrowing: [u8; 16],
}

impl Rescale {
    pub fn new(converter: &Converter) -> Option<Self> {
        let (from, to) = (&converter.from, &converter.to);
        if from.bytes > 4 || to.bytes > 4 || to.shared_exponent {
            return None;
        }
        let (mut fields, mut count, mut constant) = ([None; 4], 0, 0);
        for (field, route) in converter.routed() {
            match route {
                Route::Constant(raw) => constant |= raw << field.shift,
                Route::Rescale(source) | Route::Verbatim(source)
                    if field.bits.max(source.bits) < 22 =>
                {
                    fields[count] = Some((source, field));
                    count += 1;
                }
                _ => return None,
            }
        }
        fields.sort_unstable_by_key(|pair| std::cmp::Reverse(pair.map(|(source, _)| source.shift)));
        let (first_shift, mut lanes) = (fields[0]?.0.shift, [Lane::default(); 4]);
        for (index, (source, field)) in fields.into_iter().flatten().enumerate() {
            let place = if index == 0 { 0 } else { source.shift };
            let factor = rescale_factor(source, field) / (1u32 << place) as f32;
            lanes[index] = Lane { mask: mask(source.bits) << place, factor, shift: field.shift };
        }
        let count = count.max(3);
        let constant = lanes[..count]
            .iter()
            .fold(constant, |constant, lane| constant ^ ROUNDER.to_bits() << lane.shift);
        let narrowing = from_fn(|index| {
            if index < 4 * to.size() {
                (index / to.size() * 4 + index % to.size()) as u8
            } else {
                NO_BYTE
            }
        });
        let rescale = Self {
            lanes,
            count,
            constant,
            first_shift,
            sizes: [from.bytes, to.bytes],
            widening: Shuffle::widening(from, 4).picks,
            narrowing,
        };
        lanes.iter().all(|lane| lane.mask >> 31 == 0).then_some(rescale)
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    pub(super) fn run(&self, job: Job) {
        match (self.count, self.sizes[1]) {
            (3, 4) => self.run_with::<3, false>(job),
            (3, _) => self.run_with::<3, true>(job),
            (_, 4) => self.run_with::<4, false>(job),
            _ => self.run_with::<4, true>(job),
        }
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    fn run_with<const LANES: usize, const NARROWS: bool>(&self, job: Job) {
        let [from, to] = self.sizes.map(usize::from);
        let (widening, narrowing, order) =
            (in_both_halves(&self.widening), in_both_halves(&self.narrowing), closing_gap(4 * to));
        let (constant, first_shift) =
            (_mm256_set1_epi32(self.constant as i32), _mm256_set1_epi32(self.first_shift.into()));
        let lanes = self.lanes;
        job.run([8 * from, 8 * to], |bytes| {
            let (words, mut result) =
                (_mm256_shuffle_epi8(load_halves(bytes, 4 * from), widening), constant);
            for (index, lane) in lanes[..LANES].iter().enumerate() {
                let words = if index == 0 { _mm256_srlv_epi32(words, first_shift) } else { words };
                let value = _mm256_cvtepi32_ps(_mm256_and_si256(
                    words,
                    _mm256_set1_epi32(lane.mask as i32),
                ));
                let rounded =
                    _mm256_fmadd_ps(value, _mm256_set1_ps(lane.factor), _mm256_set1_ps(ROUNDER));
                result = _mm256_xor_si256(
                    result,
                    _mm256_sllv_epi32(
                        _mm256_castps_si256(rounded),
                        _mm256_set1_epi32(lane.shift.into()),
                    ),
                );
            }
            if NARROWS {
                _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(result, narrowing), order)
            } else {
                result
            }
        });
    }
}

/// Four unsigned normalised shorts to four narrower fields of a word.
#[derive(Clone, Copy, Debug)]
pub(in crate::convert) struct NarrowShorts {
    /// The target fields from the lowest up, each with the index of its short.
    fields: [(u8, Field); 4],
}

impl NarrowShorts {
    pub fn new(converter: &Converter) -> Option<Self> {
        let mut routed = converter.routed().map(|(field, route)| match route {
            Route::Narrow(source) | Route::Rescale(source)
                if source.bits == 16 && field.bits < 15 =>
            {
                Some((source.shift / 16, field))
            }
            _ => None,
        });
        let mut fields = [routed.next()??, routed.next()??, routed.next()??, routed.next()??];
        fields.sort_unstable_by_key(|(_, field)| field.shift);
        ((converter.from.bytes, converter.to.bytes, fields[0].1.shift) == (8, 4, 0))
            .then_some(Self { fields })
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    pub(super) fn run(&self, job: Job) {
        // The lower two fields of both pixels in a half, and then their upper two.
        let picks = in_both_halves(&from_fn(|index| {
            (index / 4 % 2 * 8 + index % 2) as u8 + 2 * self.fields[index / 8 * 2 + index / 2 % 2].0
        }));
        let [first, second, third, fourth] = self.fields.map(|(_, field)| field);
        let pair = |low: u32, high: u32| _mm256_set1_epi32((high << 16 | low) as i32);
        let factors = |low: Field, high: Field| {
            [pair(mask(low.bits), mask(high.bits)), pair(1, 1 << (high.shift - low.shift))]
        };
        let (lower, upper, upper_shift) =
            (factors(first, second), factors(third, fourth), _mm_cvtsi32_si128(third.shift.into()));
        // As `Route::Narrow`: the upper half of the product plus a half, and the carry of adding
        // that to the lower half. `low` lacks the half, which makes the signed comparison right.
        let joined = |shorts, [tops, places]: [__m256i; 2]| {
            let low = _mm256_mullo_epi16(shorts, tops);
            let high =
                _mm256_add_epi16(_mm256_mulhi_epu16(shorts, tops), _mm256_srli_epi16::<15>(low));
            _mm256_madd_epi16(
                _mm256_sub_epi16(high, _mm256_cmpgt_epi16(low, _mm256_add_epi16(low, high))),
                places,
            )
        };
        job.run([64, 32], |bytes: &[u8; 64]| {
            let (a, b) = (
                _mm256_shuffle_epi8(load32(bytes, 0), picks),
                _mm256_shuffle_epi8(load32(bytes, 32), picks),
            );
            let upper = _mm256_sll_epi32(joined(_mm256_unpackhi_epi64(a, b), upper), upper_shift);
            _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_or_si256(
                joined(_mm256_unpacklo_epi64(a, b), lower),
                upper,
            ))
        });
    }
}

/// Rescaling `c` from 32 bits to 24 is dividing `c - c / 0x01010101` by 256.
#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn unorm32_to_24(job: Job) {
    let top_bytes = in_both_halves(&from_fn(|index| index as u8 | 3));
    job.run([32, 32], |bytes: &[u8; 32]| {
        let words = load32(bytes, 0);
        // The quotient, rounded up, is the top byte plus one, unless that byte repeated reaches `c`.
        let reaches = _mm256_cmpeq_epi32(
            _mm256_min_epu32(words, _mm256_shuffle_epi8(words, top_bytes)),
            words,
        );
        let less =
            _mm256_sub_epi32(words, _mm256_add_epi32(_mm256_srli_epi32::<24>(words), reaches));
        _mm256_srli_epi32::<8>(_mm256_add_epi32(less, _mm256_set1_epi32(127)))
    });
}
