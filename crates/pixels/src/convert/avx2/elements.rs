//! Kernels from an array of one kind of element to an array of another.

use super::floats::{clamped, floats};
use super::memory::{Job, load16, load32};
use crate::convert::Converter;
use crate::convert::route::{ROUNDER, Route, is_exact_in_f32};
use crate::number::Number::{Float, Snorm, Unorm};
use crate::number::{QUIET_NAN, mask};
use crate::packing::Field;
use std::arch::x86_64::*;

#[derive(Clone, Copy, Debug)]
pub(in crate::convert) struct Elements {
    from: Field,
    to: Field,
    /// Whether values are clamped to [0, 1].
    clamps: bool,
}

impl Elements {
    /// The conversion of the elements, whatever their order.
    pub fn new(converter: &Converter) -> Option<Self> {
        let (from, to) =
            (converter.from.element()?.fields()[0], converter.to.element()?.fields()[0]);
        let clamps = converter.clamps(to);
        let suits = |(field, route): (Field, Route)| {
            converter.clamps(field) == clamps
                && !matches!(route, Route::Computed | Route::Verbatim(_))
        };
        let elements = Self { from, to, clamps };
        (converter.routed().all(suits) && (elements.narrows_words() || is_exact_in_f32(from, to)))
            .then_some(elements)
    }

    fn narrows_words(&self) -> bool {
        (self.from.number, self.from.bits, self.to.number, self.to.bits) == (Unorm, 32, Unorm, 16)
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    pub(super) fn run(&self, job: Job) {
        if self.narrows_words() {
            return unorm32_to_16(job);
        }
        let top = top_of(self.from);
        let unsigned = |steps| _mm256_div_ps(_mm256_cvtepi32_ps(steps), top);
        let signed = |steps| _mm256_max_ps(unsigned(steps), _mm256_set1_ps(-1.0));
        match (self.from.number, self.from.bits) {
            (Float, 32) => self.encode::<32, 64, 128>(job, |bytes, index| floats(bytes, index)),
            (Float, _) => self.encode::<16, 32, 64>(job, |bytes, index| {
                _mm256_cvtph_ps(load16(bytes, 16 * index))
            }),
            (Snorm, 16) => self.encode::<16, 32, 64>(job, |bytes, index| {
                signed(_mm256_cvtepi16_epi32(load16(bytes, 16 * index)))
            }),
            (_, 16) => self.encode::<16, 32, 64>(job, |bytes, index| {
                unsigned(_mm256_cvtepu16_epi32(load16(bytes, 16 * index)))
            }),
            (Snorm, _) => self.encode::<16, 24, 40>(job, |bytes, index| {
                signed(_mm256_cvtepi8_epi32(load16(bytes, 8 * index)))
            }),
            _ => self.encode::<16, 24, 40>(job, |bytes, index| {
                unsigned(_mm256_cvtepu8_epi32(load16(bytes, 8 * index)))
            }),
        }
    }

    /// `decode` gives the nth eight values. The constants are the bytes that it reads for one,
    /// two and four of those.
    #[target_feature(enable = "avx2,f16c,fma")]
    fn encode<const ONE: usize, const TWO: usize, const FOUR: usize>(
        &self,
        job: Job,
        decode: impl Fn(&[u8], usize) -> __m256,
    ) {
        let Self { from, to, clamps } = *self;
        let (steps, top) = ([32 * usize::from(from.bits) / usize::from(to.bits), 32], top_of(to));
        let (is_signed, bits) =
            (to.number == Snorm && !clamps, _mm256_set1_epi32(mask(to.bits) as i32));
        let float = |bytes: &[u8], index| {
            if clamps {
                clamped(decode(bytes, index), 1.0)
            } else {
                with_one_nan(decode(bytes, index))
            }
        };
        let half =
            |bytes: &[u8], index| _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(float(bytes, index));
        let normalised = |bytes: &[u8], index| {
            let within = if is_signed {
                clamped_signed(decode(bytes, index))
            } else {
                clamped(decode(bytes, index), 1.0)
            };
            // Fused, the product is rounded only once.
            _mm256_and_si256(
                _mm256_castps_si256(_mm256_fmadd_ps(within, top, _mm256_set1_ps(ROUNDER))),
                bits,
            )
        };
        let shorts = |bytes: &[u8], first: usize| {
            _mm256_packus_epi32(normalised(bytes, first), normalised(bytes, first + 1))
        };
        match (to.number, to.bits) {
            (Float, 32) => job.run(steps, |bytes: &[u8; ONE]| _mm256_castps_si256(float(bytes, 0))),
            (Float, _) => {
                job.run(steps, |bytes: &[u8; TWO]| _mm256_set_m128i(half(bytes, 1), half(bytes, 0)))
            }
            (_, 16) => job.run(steps, |bytes: &[u8; TWO]| {
                _mm256_permute4x64_epi64::<0b11_01_10_00>(shorts(bytes, 0))
            }),
            _ => job.run(steps, |bytes: &[u8; FOUR]| {
                _mm256_permutevar8x32_epi32(
                    _mm256_packus_epi16(shorts(bytes, 0), shorts(bytes, 2)),
                    _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7),
                )
            }),
        }
    }
}

/// The normalised number that means one.
#[inline]
#[target_feature(enable = "avx2")]
fn top_of(field: Field) -> __m256 {
    _mm256_set1_ps((mask(field.bits) >> u8::from(field.number == Snorm)) as f32)
}

/// Clamps to [-1, 1], and turns NaN into zero.
#[inline]
#[target_feature(enable = "avx2")]
fn clamped_signed(values: __m256) -> __m256 {
    let numbers = _mm256_and_ps(values, _mm256_cmp_ps::<_CMP_ORD_Q>(values, values));
    _mm256_min_ps(_mm256_max_ps(numbers, _mm256_set1_ps(-1.0)), _mm256_set1_ps(1.0))
}

#[inline]
#[target_feature(enable = "avx2")]
fn with_one_nan(values: __m256) -> __m256 {
    _mm256_blendv_ps(
        values,
        _mm256_set1_ps(f32::from_bits(QUIET_NAN)),
        _mm256_cmp_ps::<_CMP_UNORD_Q>(values, values),
    )
}

/// Divides by 65537: `65536 * high + low` is `high` times that, and `low - high` over.
#[target_feature(enable = "avx2,f16c,fma")]
fn unorm32_to_16(job: Job) {
    let divided = |words: __m256i| {
        let high = _mm256_srli_epi32::<16>(words);
        let over = _mm256_sub_epi32(_mm256_and_si256(words, _mm256_set1_epi32(0xffff)), high);
        let rounded_up = _mm256_sub_epi32(high, _mm256_cmpgt_epi32(over, _mm256_set1_epi32(32768)));
        _mm256_add_epi32(rounded_up, _mm256_cmpgt_epi32(_mm256_set1_epi32(-32768), over))
    };
    job.run([64, 32], |bytes: &[u8; 64]| {
        _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(
            divided(load32(bytes, 0)),
            divided(load32(bytes, 32)),
        ))
    });
}
