//! Kernels from three floats to one word.

use super::memory::{Job, load32};
use crate::number::SHARED_MAX;
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn floats(bytes: &[u8], index: usize) -> __m256 {
    _mm256_castsi256_ps(load32(bytes, 32 * index))
}

/// Clamps to [0, `top`]. The maximum gives its second operand for NaN.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn clamped(values: __m256, top: f32) -> __m256 {
    _mm256_min_ps(_mm256_max_ps(values, _mm256_setzero_ps()), _mm256_set1_ps(top))
}

/// The red, green and blue of eight pixels.
#[inline]
#[target_feature(enable = "avx2")]
fn components(bytes: &[u8; 96]) -> [__m256; 3] {
    let (a, b, c) = (floats(bytes, 0), floats(bytes, 1), floats(bytes, 2));
    let thirds = |first, second, third| {
        _mm256_blend_ps::<0b0010_0100>(_mm256_blend_ps::<0b1001_0010>(first, second), third)
    };
    [
        _mm256_permutevar8x32_ps(thirds(a, b, c), _mm256_setr_epi32(0, 3, 6, 1, 4, 7, 2, 5)),
        _mm256_permutevar8x32_ps(thirds(c, a, b), _mm256_setr_epi32(1, 4, 7, 2, 5, 0, 3, 6)),
        _mm256_permutevar8x32_ps(thirds(b, c, a), _mm256_setr_epi32(2, 5, 0, 3, 6, 1, 4, 7)),
    ]
}

/// Values within its range to an unsigned float whose mantissa is that of an `f32` less `DROPPED` bits.
#[inline]
#[target_feature(enable = "avx2")]
fn in_range<const DROPPED: i32>(values: __m256) -> __m256i {
    let least_normal = _mm256_set1_epi32((127 - 14) << 23);
    let exponent = _mm256_max_epi32(
        _mm256_and_si256(_mm256_castps_si256(values), _mm256_set1_epi32(0xff << 23)),
        least_normal,
    );
    // Added to this power of two, a value keeps just the bits that the small float has.
    let rounder = _mm256_add_epi32(exponent, _mm256_set1_epi32(DROPPED << 23));
    let significand = _mm256_sub_epi32(
        _mm256_castps_si256(_mm256_add_ps(values, _mm256_castsi256_ps(rounder))),
        rounder,
    );
    _mm256_add_epi32(
        significand,
        _mm256_srli_epi32::<DROPPED>(_mm256_sub_epi32(exponent, least_normal)),
    )
}

/// Like [`in_range`], for any value.
#[inline]
#[target_feature(enable = "avx2")]
fn in_general<const DROPPED: i32>(values: __m256) -> __m256i {
    let width = 23 - DROPPED;
    let finite = in_range::<DROPPED>(clamped(values, (65536 - (32768 >> width)) as f32));
    let is_infinite =
        _mm256_castps_si256(_mm256_cmp_ps::<_CMP_EQ_OQ>(values, _mm256_set1_ps(f32::INFINITY)));
    let is_nan = _mm256_castps_si256(_mm256_cmp_ps::<_CMP_UNORD_Q>(values, values));
    // Infinity follows the largest finite number.
    _mm256_or_si256(
        _mm256_sub_epi32(finite, is_infinite),
        _mm256_and_si256(is_nan, _mm256_set1_epi32(63 << (width - 1))),
    )
}

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn to_packed_float(job: Job) {
    const LARGEST_OF_TEN_BITS: f32 = 64512.0;
    job.run([96, 32], |bytes: &[u8; 96]| {
        // As unsigned integers, negative numbers and NaN are above every value in range.
        let highest = _mm256_max_epu32(
            _mm256_max_epu32(load32(bytes, 0), load32(bytes, 32)),
            load32(bytes, 64),
        );
        let limit = _mm256_castps_si256(_mm256_set1_ps(LARGEST_OF_TEN_BITS));
        let [red, green, blue] = components(bytes);
        let [red, green, blue] =
            match _mm256_movemask_epi8(_mm256_cmpeq_epi32(_mm256_max_epu32(highest, limit), limit))
            {
                -1 => [in_range::<17>(red), in_range::<17>(green), in_range::<18>(blue)],
                _ => [in_general::<17>(red), in_general::<17>(green), in_general::<18>(blue)],
            };
        _mm256_or_si256(
            red,
            _mm256_or_si256(_mm256_slli_epi32::<11>(green), _mm256_slli_epi32::<22>(blue)),
        )
    });
}

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn to_shared_exponent(job: Job) {
    job.run([96, 32], |bytes| {
        let ([red, green, blue], top) = (components(bytes), SHARED_MAX as f32);
        let (red, green, blue) = (clamped(red, top), clamped(green, top), clamped(blue, top));
        // Half a step of nine bits carries into the exponent just where the mantissa would be 512.
        let largest = _mm256_castps_si256(_mm256_max_ps(_mm256_max_ps(red, green), blue));
        let biased = _mm256_srli_epi32::<23>(_mm256_add_epi32(largest, _mm256_set1_epi32(1 << 14)));
        let exponent = _mm256_subs_epu16(biased, _mm256_set1_epi32(127 - 16));
        let half_steps = _mm256_castsi256_ps(_mm256_slli_epi32::<23>(_mm256_sub_epi32(
            _mm256_set1_epi32(127 + 25),
            exponent,
        )));
        let mantissa = |values| {
            _mm256_avg_epu16(
                _mm256_cvttps_epi32(_mm256_mul_ps(values, half_steps)),
                _mm256_setzero_si256(),
            )
        };
        let lower = _mm256_or_si256(mantissa(red), _mm256_slli_epi32::<9>(mantissa(green)));
        _mm256_or_si256(
            lower,
            _mm256_or_si256(
                _mm256_slli_epi32::<18>(mantissa(blue)),
                _mm256_slli_epi32::<27>(exponent),
            ),
        )
    });
}
