//! Kernels from and to floats.

use super::memory::{Job, closing_gap, in_both_halves, load16, load32};
use crate::convert::route::ROUNDER;
use crate::number::{Number, QUIET_NAN, SHARED_MAX, mask};
use crate::packing::Field;
use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx2")]
fn floats(bytes: &[u8], index: usize) -> __m256 {
    _mm256_castsi256_ps(load32(bytes, 32 * index))
}

/// Clamps to [0, `top`]. The maximum gives its second operand for NaN.
#[inline]
#[target_feature(enable = "avx2")]
fn clamped(values: __m256, top: f32) -> __m256 {
    _mm256_min_ps(_mm256_max_ps(values, _mm256_setzero_ps()), _mm256_set1_ps(top))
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

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn to_unorm8(job: Job) {
    job.run([128, 32], |bytes: &[u8; 128]| {
        let steps = |index| {
            // Fused, the product is rounded only once.
            let rounded = _mm256_fmadd_ps(
                clamped(floats(bytes, index), 1.0),
                _mm256_set1_ps(255.0),
                _mm256_set1_ps(ROUNDER),
            );
            _mm256_and_si256(_mm256_castps_si256(rounded), _mm256_set1_epi32(0xff))
        };
        let packed = _mm256_packus_epi16(
            _mm256_packus_epi32(steps(0), steps(1)),
            _mm256_packus_epi32(steps(2), steps(3)),
        );
        _mm256_permutevar8x32_epi32(packed, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7))
    });
}

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn to_half(job: Job) {
    job.run([64, 32], |bytes: &[u8; 64]| {
        let halves = |index| {
            _mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(with_one_nan(floats(bytes, index)))
        };
        _mm256_set_m128i(halves(1), halves(0))
    });
}

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn from_half(job: Job) {
    job.run([16, 32], |bytes: &[u8; 16]| {
        _mm256_castps_si256(with_one_nan(_mm256_cvtph_ps(load16(bytes, 0))))
    });
}

/// Between elements of 8, 16 or 32 bits for which `f32` is exact.
#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn between_elements(from: Field, to: Field, job: Job) {
    let top_of = |field: Field| {
        _mm256_set1_ps((mask(field.bits) >> u8::from(field.number == Number::Snorm)) as f32)
    };
    let (from_top, to_top, size) = (top_of(from), top_of(to), usize::from(to.bits / 8));
    let bottom = _mm256_set1_ps(if to.number == Number::Snorm { -1.0 } else { 0.0 });
    let lowest_bytes = in_both_halves(&std::array::from_fn(
        |index| if size == 1 { 4 * index } else { index / 2 * 4 + index % 2 } as u8,
    ));
    let order = closing_gap(4 * size);
    let normalised = |steps| {
        _mm256_max_ps(_mm256_div_ps(_mm256_cvtepi32_ps(steps), from_top), _mm256_set1_ps(-1.0))
    };
    let decode = |bytes: &[u8; 32]| match (from.number, from.bits) {
        (Number::Float, 32) => floats(bytes, 0),
        (Number::Float, _) => _mm256_cvtph_ps(load16(bytes, 0)),
        (Number::Snorm, 8) => normalised(_mm256_cvtepi8_epi32(load16(bytes, 0))),
        (Number::Snorm, _) => normalised(_mm256_cvtepi16_epi32(load16(bytes, 0))),
        (_, 8) => normalised(_mm256_cvtepu8_epi32(load16(bytes, 0))),
        _ => normalised(_mm256_cvtepu16_epi32(load16(bytes, 0))),
    };
    let steps = [from.bits, to.bits].map(usize::from);
    match (to.number, to.bits) {
        (Number::Float, 32) => {
            job.run(steps, |bytes| _mm256_castps_si256(with_one_nan(decode(bytes))))
        }
        (Number::Float, _) => job.run(steps, |bytes| {
            _mm256_zextsi128_si256(_mm256_cvtps_ph::<_MM_FROUND_TO_NEAREST_INT>(with_one_nan(
                decode(bytes),
            )))
        }),
        _ => job.run(steps, |bytes| {
            let values = decode(bytes);
            let numbers = _mm256_and_ps(values, _mm256_cmp_ps::<_CMP_ORD_Q>(values, values));
            let within = _mm256_min_ps(_mm256_max_ps(numbers, bottom), _mm256_set1_ps(1.0));
            let rounded =
                _mm256_castps_si256(_mm256_fmadd_ps(within, to_top, _mm256_set1_ps(ROUNDER)));
            _mm256_permutevar8x32_epi32(_mm256_shuffle_epi8(rounded, lowest_bytes), order)
        }),
    }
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

/// To unsigned floats whose mantissa is that of an `f32` less `DROPPED` bits.
#[inline]
#[target_feature(enable = "avx2")]
fn small_floats<const DROPPED: i32>(values: __m256) -> __m256i {
    let (int, width) = (_mm256_castps_si256, 23 - DROPPED);
    let finite = clamped(values, (65536 - (32768 >> width)) as f32);
    let least_normal = _mm256_set1_epi32((127 - 14) << 23);
    let exponent = _mm256_max_epi32(
        _mm256_and_si256(int(finite), _mm256_set1_epi32(0xff << 23)),
        least_normal,
    );
    // Added to this power of two, a value keeps just the bits that the small float has.
    let rounder = _mm256_add_epi32(exponent, _mm256_set1_epi32(DROPPED << 23));
    let significand =
        _mm256_sub_epi32(int(_mm256_add_ps(finite, _mm256_castsi256_ps(rounder))), rounder);
    let small = _mm256_add_epi32(
        significand,
        _mm256_srli_epi32::<DROPPED>(_mm256_sub_epi32(exponent, least_normal)),
    );
    // Infinity follows the largest finite number.
    let small = _mm256_sub_epi32(
        small,
        int(_mm256_cmp_ps::<_CMP_EQ_OQ>(values, _mm256_set1_ps(f32::INFINITY))),
    );
    _mm256_or_si256(
        small,
        _mm256_and_si256(
            int(_mm256_cmp_ps::<_CMP_UNORD_Q>(values, values)),
            _mm256_set1_epi32(63 << (width - 1)),
        ),
    )
}

#[target_feature(enable = "avx2,f16c,fma")]
pub(super) fn to_packed_float(job: Job) {
    job.run([96, 32], |bytes| {
        let [red, green, blue] = components(bytes);
        let upper = _mm256_or_si256(
            _mm256_slli_epi32::<11>(small_floats::<17>(green)),
            _mm256_slli_epi32::<22>(small_floats::<18>(blue)),
        );
        _mm256_or_si256(small_floats::<17>(red), upper)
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
