//! The numbers that a field of bits can hold, to and from `f64`, which holds them all closely
//! enough to round correctly. Everything is inlined and free of calls, so loops vectorise.

/// How a field's bits are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Unorm,
    Snorm,
    /// `(2c + 1) / (2^b - 1)`.
    OldSnorm,
    /// A float of 32 or 16 bits, or an unsigned one of 11 or 10.
    Float,
    Uint,
    Int,
}

impl Number {
    #[inline(always)]
    pub fn decode(self, bits: u8, raw: u32) -> f64 {
        let signed = f64::from(sign_extend(raw, bits));
        match self {
            Number::Unorm => f64::from(raw) / f64::from(mask(bits)),
            Number::Snorm => clamp(signed / f64::from(mask(bits) >> 1), -1.0, 1.0),
            Number::OldSnorm => (2.0 * signed + 1.0) / f64::from(mask(bits)),
            Number::Float if bits == 32 => f32::from_bits(raw).into(),
            Number::Float => decode_small_float(bits, raw),
            Number::Uint => raw.into(),
            Number::Int => signed,
        }
    }

    /// The nearest number, and the even one of two. NaN becomes zero unless this is a float.
    #[inline(always)]
    pub fn encode(self, bits: u8, value: f64) -> u32 {
        let (all, positive) = (f64::from(mask(bits)), f64::from(mask(bits) >> 1));
        mask(bits)
            & match self {
                Number::Unorm => round(clamp(value, 0.0, 1.0) * all),
                Number::Snorm => round(clamp(value, -1.0, 1.0) * positive),
                Number::OldSnorm => round((clamp(value, -1.0, 1.0) * all - 1.0) / 2.0),
                Number::Float if bits == 32 && value.is_nan() => QUIET_NAN,
                Number::Float if bits == 32 => (value as f32).to_bits(),
                Number::Float => encode_small_float(bits, value),
                Number::Uint => round(clamp(value, 0.0, all)),
                Number::Int => round(clamp(value, -positive - 1.0, positive)),
            }
    }
}

/// The one NaN that conversion to 32 bits gives.
pub(crate) const QUIET_NAN: u32 = 0x7fc0_0000;

/// The lowest 1 to 32 bits.
#[inline(always)]
pub(crate) fn mask(bits: u8) -> u32 {
    u32::MAX >> (32 - bits)
}

#[inline(always)]
pub(crate) fn sign_extend(raw: u32, bits: u8) -> i32 {
    ((raw << (32 - bits)) as i32) >> (32 - bits)
}

/// Clamps to a range around zero, and turns NaN into zero.
#[inline(always)]
pub(crate) fn clamp(value: f64, low: f64, high: f64) -> f64 {
    let value = if value.is_nan() { 0.0 } else { value };
    let value = if value > low { value } else { low };
    if value < high { value } else { high }
}

/// The nearest integer in two's complement. The sum has no bits left for a fraction, so the
/// addition does the rounding.
#[inline(always)]
pub(crate) fn round(value: f64) -> u32 {
    (value + 1.5 * power_of_two(52)).to_bits() as u32
}

#[inline(always)]
pub(crate) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// The floor of the binary logarithm; very low for zero.
#[inline(always)]
fn exponent_of(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

/// The small floats all have five exponent bits, and only the half has a sign.
#[inline(always)]
pub(crate) fn mantissa_bits(bits: u8) -> i32 {
    if bits == 16 { 10 } else { i32::from(bits) - 5 }
}

#[inline(always)]
fn decode_small_float(bits: u8, raw: u32) -> f64 {
    let width = mantissa_bits(bits);
    let (exponent, mantissa) = ((raw >> width & 31) as i32, raw as i32 & ((1 << width) - 1));
    let significand = if exponent == 0 { mantissa } else { mantissa + (1 << width) };
    let finite = f64::from(significand) * power_of_two(exponent.max(1) - 15 - width);
    let special = if mantissa == 0 { f64::INFINITY } else { f64::NAN };
    let magnitude = if exponent == 31 { special } else { finite };
    if raw >> 15 == 1 { -magnitude } else { magnitude }
}

#[inline(always)]
fn encode_small_float(bits: u8, value: f64) -> u32 {
    let (width, signed) = (mantissa_bits(bits), bits == 16);
    let infinity = 31 << width;
    let magnitude = clamp(if signed { value.abs() } else { value }, 0.0, 65536.0);
    let exponent = exponent_of(magnitude).max(-14);
    // A mantissa that rounds up to two carries into the exponent, as it should.
    let rounded =
        (((exponent + 14) as u32) << width) + round(magnitude * power_of_two(width - exponent));
    if value.is_nan() {
        infinity | 1 << (width - 1)
    } else if signed {
        rounded | u32::from(value.is_sign_negative()) << 15
    } else if value == f64::INFINITY {
        infinity
    } else {
        rounded.min(infinity - 1)
    }
}

/// The largest component that RGB9_E5 holds.
pub(crate) const SHARED_MAX: f64 = 65408.0;

/// What one step of a mantissa is worth under a shared exponent.
#[inline(always)]
pub(crate) fn shared_step(exponent: u32) -> f64 {
    power_of_two(exponent as i32 - 24)
}

/// The RGB9_E5 word of a colour (GL 4.6, 8.5.2).
#[inline(always)]
pub(crate) fn encode_shared(red: f64, green: f64, blue: f64) -> u32 {
    let [red, green, blue] =
        [clamp(red, 0.0, SHARED_MAX), clamp(green, 0.0, SHARED_MAX), clamp(blue, 0.0, SHARED_MAX)];
    let mantissa = |value: f64, exponent: i32| (value * power_of_two(24 - exponent) + 0.5) as u32;
    let largest = red.max(green).max(blue);
    let first_try = exponent_of(largest).max(-16) + 16;
    let exponent = first_try + i32::from(mantissa(largest, first_try) == 512);
    mantissa(red, exponent)
        | mantissa(green, exponent) << 9
        | mantissa(blue, exponent) << 18
        | (exponent as u32) << 27
}

pub(crate) fn srgb_to_linear(value: f64) -> f64 {
    if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) }
}

pub(crate) fn linear_to_srgb(value: f64) -> f64 {
    if value <= 0.04045 / 12.92 { value * 12.92 } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 }
}
