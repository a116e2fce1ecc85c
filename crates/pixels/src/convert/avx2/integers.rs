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
    job.run([2 * taken, 2 * made], |bytes| {
        let moved =
            _mm256_or_si256(_mm256_shuffle_epi8(load_halves(bytes, taken), picks), constants);
        _mm256_permutevar8x32_epi32(moved, order)
    });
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

/// [`Route::Narrow`] on 16 shorts at once: with `high` and `low` the halves of the product plus a
/// half, the result is `high` and the carry of `high + low`.
#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn narrow_shorts(fields: &[Field; 4], job: Job) {
    let tops = _mm256_set1_epi64x(
        fields.iter().rev().fold(0, |tops, field| tops << 16 | i64::from(mask(field.bits))),
    );
    let shifts = |even: Field, odd: Field| {
        _mm256_set1_epi64x(i64::from(odd.shift) << 32 | i64::from(even.shift))
    };
    let (low_shifts, high_shifts) = (shifts(fields[0], fields[2]), shifts(fields[1], fields[3]));
    let placed = |shorts: __m256i| {
        let low = _mm256_mullo_epi16(shorts, tops);
        let high = _mm256_add_epi16(_mm256_mulhi_epu16(shorts, tops), _mm256_srli_epi16::<15>(low));
        // `low` is the lower half of the sum with its top bit flipped, so a signed comparison serves.
        let narrow = _mm256_sub_epi16(high, _mm256_cmpgt_epi16(low, _mm256_add_epi16(low, high)));
        let even =
            _mm256_sllv_epi32(_mm256_and_si256(narrow, _mm256_set1_epi32(0xffff)), low_shifts);
        _mm256_or_si256(even, _mm256_sllv_epi32(_mm256_srli_epi32::<16>(narrow), high_shifts))
    };
    job.run([64, 32], |bytes: &[u8; 64]| {
        _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_hadd_epi32(
            placed(load32(bytes, 0)),
            placed(load32(bytes, 32)),
        ))
    });
}
