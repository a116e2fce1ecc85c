//! The cheapest way to make a target field that still gives the reference's bits.
//!
//! A number of `b` bits, rescaled to another precision, lies at least `2^-(b+1)` from a tie. A
//! route is taken only where its error stays below that.

use super::{Converter, Isa, MISSING, slot, source_of};
use crate::number::Number::*;
use crate::number::mask;
use crate::packing::Field;

/// Adding this to a float below 2^22 leaves the nearest integer in its lowest bits.
pub(super) const ROUNDER: f32 = 12_582_912.0;

/// How a target field is made.
#[derive(Clone, Copy, Debug)]
pub(super) enum Route {
    Constant(u32),
    Verbatim(Field),
    /// Unsigned normalised, by one `f32` product.
    Rescale(Field),
    /// Unsigned normalised, from at most 16 bits to fewer.
    Narrow(Field),
    /// Unsigned normalised, from more than 16 bits to fewer.
    NarrowWide(Field),
    /// Unsigned normalised, to a multiple of its bits.
    Repeat(Field),
    /// Signed normalised, to either normalised kind, by one `f64` product.
    RescaleSigned(Field),
    /// An integer, clamped.
    Saturate(Field),
    /// Through `f32`, where it may be clamped to [0, 1].
    Single {
        source: Field,
        clamps: bool,
    },
    /// Through `f64`, with no arithmetic.
    Recode(Field),
    Computed,
}

/// What multiplies a field of [`Route::Rescale`].
#[inline]
pub(super) fn rescale_factor(from: Field, to: Field) -> f32 {
    mask(to.bits) as f32 / mask(from.bits) as f32
}

/// Whether a value may be rounded to `f32` on its way, given a fused multiply-add.
pub(super) fn is_exact_in_f32(from: Field, to: Field) -> bool {
    match (from.number, to.number) {
        (Float, Float) => true,
        (Float, Unorm | Snorm) => to.bits <= 22,
        (Unorm | Snorm, Float) => from.bits <= if to.bits == 32 { 24 } else { 10 },
        (Unorm | Snorm, Unorm | Snorm) => from.bits + to.bits <= 24 && to.bits <= 22,
        _ => false,
    }
}

impl Converter<'_> {
    pub(super) fn route(&self, target: Field, isa: Isa) -> Route {
        if let Some(source) = self.verbatim(target) {
            return Route::Verbatim(source);
        }
        if self.does_arithmetic(target) || self.to.shared_exponent {
            return Route::Computed;
        }
        let Some(source) = source_of(&self.from, slot(target.channel)) else {
            return Route::Constant(target.encode(MISSING[slot(target.channel)]));
        };
        let clamps = self.computes(target);
        let otherwise = if clamps { Route::Computed } else { Route::Recode(source) };
        match (source.number, source.bits, target.number, target.bits) {
            _ if self.from.shared_exponent || target.wraps() => otherwise,
            (Unorm, from, Unorm, to) if from + to <= 22 => Route::Rescale(source),
            (Unorm, from @ ..=16, Unorm, to) if to < from => Route::Narrow(source),
            (Unorm, from, Unorm, to)
                if to < from && (from + to <= 50 || (from, to) == (32, 24)) =>
            {
                Route::NarrowWide(source)
            }
            (Unorm, from, Unorm, to) if to.is_multiple_of(from) => Route::Repeat(source),
            (Uint | Int, _, Uint | Int, _) if !clamps => Route::Saturate(source),
            _ if is_exact_in_f32(source, target) && (target.number == Float || isa.has_fma()) => {
                Route::Single { source, clamps }
            }
            (Snorm, from, Unorm | Snorm, to) if from + to <= 50 && !clamps => {
                Route::RescaleSigned(source)
            }
            _ => otherwise,
        }
    }
}
