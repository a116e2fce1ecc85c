//! Normalised numbers and floats to and from `f32`, of which a vector holds twice as many as of `f64`.

use super::route::ROUNDER;
use crate::number::{Number, QUIET_NAN, mantissa_bits, mask, sign_extend};

/// The exponent field of 2^-14, below which the small floats are subnormal.
const LEAST_NORMAL: u32 = (127 - 14) << 23;

/// Clamps to a range around zero, and turns NaN into zero.
#[inline(always)]
pub(super) fn clamp(value: f32, low: f32, high: f32) -> f32 {
    let inside = if value < high { value } else { high };
    let inside = if inside > low { inside } else { low };
    if value.is_nan() { 0.0 } else { inside }
}

#[inline(always)]
pub(super) fn decode(number: Number, bits: u8, raw: u32) -> f32 {
    match number {
        Number::Float if bits == 32 => f32::from_bits(raw),
        Number::Float => {
            let moved = (raw & 0x7fff) << (23 - mantissa_bits(bits));
            let normal = moved + if moved >> 23 == 31 { 224 << 23 } else { 112 << 23 };
            let subnormal =
                (f32::from_bits(moved + LEAST_NORMAL) - f32::from_bits(LEAST_NORMAL)).to_bits();
            f32::from_bits(if moved >> 23 == 0 { subnormal } else { normal } | raw >> 15 << 31)
        }
        Number::Snorm => (sign_extend(raw, bits) as f32 / (mask(bits) >> 1) as f32).max(-1.0),
        _ => raw as i32 as f32 / mask(bits) as f32,
    }
}

#[inline(always)]
pub(super) fn encode(number: Number, bits: u8, value: f32) -> u32 {
    let normalised =
        |low, top: u32| clamp(value, low, 1.0).mul_add(top as f32, ROUNDER).to_bits() & mask(bits);
    match number {
        Number::Float if bits == 32 && value.is_nan() => QUIET_NAN,
        Number::Float if bits == 32 => value.to_bits(),
        Number::Float => encode_small_float(bits, value),
        Number::Snorm => normalised(-1.0, mask(bits) >> 1),
        _ => normalised(0.0, mask(bits)),
    }
}

#[inline(always)]
fn encode_small_float(bits: u8, value: f32) -> u32 {
    let (width, sign) = (mantissa_bits(bits) as u32, u32::from(bits == 16) << 31);
    let (infinity, largest) =
        (31 << width, if bits == 16 { 65536 } else { 65536 - (32768 >> width) });
    let magnitude = clamp(f32::from_bits(value.to_bits() & !sign), 0.0, largest as f32);
    let exponent = (magnitude.to_bits() & 0xff << 23).max(LEAST_NORMAL);
    // Added to this power of two, a value keeps just the bits that the small float has.
    let rounder = exponent + ((23 - width) << 23);
    let finite = (magnitude + f32::from_bits(rounder)).to_bits() - rounder
        + ((exponent - LEAST_NORMAL) >> (23 - width));
    let number =
        if value == f32::INFINITY { infinity } else { finite | (value.to_bits() & sign) >> 16 };
    if value.is_nan() { infinity | 1 << (width - 1) } else { number }
}
