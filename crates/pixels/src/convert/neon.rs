//! Kernels for 64-bit Arm, where every processor has NEON. Each turns one vector into another.

#![allow(unsafe_code, reason = "these are vector kernels")]

use std::arch::aarch64::*;

use super::Converter;
use super::route::{ROUNDER, Route, is_exact_in_f32, rescale_factor};
use super::shuffle::{Shuffle, as_shuffle};
use crate::number::Number::{Float, Unorm};
use crate::number::{QUIET_NAN, mask};
use crate::packing::{Field, Packing};

#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Shuffle(Shuffle),
    /// Unsigned normalised fields, in pixels of up to four bytes.
    Rescale(Lanes),
    /// Arrays of floats, halves or unsigned normalised elements, which are alike.
    Elements(Lanes, [Field; 2]),
}

/// The shuffles that give each of four pixels or elements a lane of 32 bits, and take them back.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes([Shuffle; 2]);

impl Lanes {
    fn new(from: &Packing, to: &Packing) -> Self {
        Self([Shuffle::widening(from, 4), Shuffle::narrowing(to, 4)])
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn run(&self, source: &[u8], target: &mut [u8], convert: impl Fn(uint32x4_t) -> uint32x4_t) {
        let [wide, narrow] = self.0.each_ref().map(|own| load(&own.picks));
        each_vector(source, target, [self.0[0].steps[0], self.0[1].steps[1]], |bytes| {
            let lanes = convert(vreinterpretq_u32_u8(vqtbl1q_u8(bytes, wide)));
            vqtbl1q_u8(vreinterpretq_u8_u32(lanes), narrow)
        });
    }
}

impl Kernel {
    pub fn choose(converter: &Converter) -> Option<Self> {
        let (from, to) = (&converter.from, &converter.to);
        let rescales = |route| matches!(route, Route::Constant(_) | Route::Rescale(_));
        let is_simple = |(_, route): (Field, Route)| match route {
            Route::Verbatim(source) => source.number == Unorm && source.bits <= 11,
            other => rescales(other),
        };
        let rescale = || {
            (from.bytes <= 4 && to.bytes <= 4 && converter.routed().all(is_simple))
                .then(|| Self::Rescale(Lanes::new(from, to)))
        };
        let elements = || {
            let [from, to] = converter.elements?;
            let fields = [from.fields()[0], to.fields()[0]];
            let is_known =
                |own: &Field| matches!((own.number, own.bits), (Float, 16 | 32) | (Unorm, 8 | 16));
            let suits = fields.iter().all(is_known) && !fields[0].is_like(fields[1]);
            (suits && is_exact_in_f32(fields[0], fields[1]))
                .then(|| Self::Elements(Lanes::new(&from, &to), fields))
        };
        (!to.partial)
            .then(|| as_shuffle(converter).map(Self::Shuffle).or_else(rescale).or_else(elements))?
    }

    #[inline]
    pub fn run(&self, converter: &Converter, source: &[u8], target: &mut [u8]) {
        // SAFETY: NEON is part of the architecture.
        unsafe {
            match self {
                Self::Shuffle(own) => shuffle_vectors(own, source, target),
                Self::Rescale(lanes) => rescale(converter, lanes, source, target),
                Self::Elements(lanes, fields) => elements(lanes, *fields, source, target),
            }
        }
    }
}

pub(super) fn shuffle(shuffle: &Shuffle, source: &[u8], target: &mut [u8]) {
    // SAFETY: NEON is part of the architecture.
    unsafe { shuffle_vectors(shuffle, source, target) }
}

#[inline]
fn load(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the sixteen bytes are there, and need no alignment.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

#[inline]
fn store(bytes: &mut [u8; 16], vector: uint8x16_t) {
    // SAFETY: the sixteen bytes are there, and need no alignment.
    unsafe { vst1q_u8(bytes.as_mut_ptr(), vector) }
}

/// The intrinsics for these two casts ask for arithmetic on halves, which older processors lack.
#[inline]
fn as_halves(shorts: uint16x4_t) -> float16x4_t {
    // SAFETY: both are eight bytes, of which any are valid.
    unsafe { std::mem::transmute(shorts) }
}

#[inline]
fn as_shorts(halves: float16x4_t) -> uint16x4_t {
    // SAFETY: both are eight bytes, of which any are valid.
    unsafe { std::mem::transmute(halves) }
}

/// Each step reads and writes whole vectors, and the next one overwrites the excess. Near the ends of
/// the slices it goes through a buffer.
#[inline]
fn each_vector(
    source: &[u8],
    target: &mut [u8],
    steps: [u8; 2],
    convert: impl Fn(uint8x16_t) -> uint8x16_t,
) {
    let (mut read, mut written) = (0, 0);
    while written < target.len() {
        let (from, to) = (&source[read..], &mut target[written..]);
        if let (Some(from), Some(to)) = (from.first_chunk(), to.first_chunk_mut()) {
            store(to, convert(load(from)));
        } else {
            let (mut buffer, [given, wanted]) = ([0; 16], [from.len().min(16), to.len().min(16)]);
            buffer[..given].copy_from_slice(&from[..given]);
            let vector = convert(load(&buffer));
            store(&mut buffer, vector);
            to[..wanted].copy_from_slice(&buffer[..wanted]);
        }
        (read, written) = (read + usize::from(steps[0]), written + usize::from(steps[1]));
    }
}

#[target_feature(enable = "neon")]
fn shuffle_vectors(shuffle: &Shuffle, source: &[u8], target: &mut [u8]) {
    let [picks, constants] = [&shuffle.picks, &shuffle.constants].map(load);
    // A pick that is out of range keeps the constant.
    each_vector(source, target, shuffle.steps, |bytes| vqtbx1q_u8(constants, bytes, picks));
}

/// The nearest integers to the products, which are rounded only once.
#[inline]
#[target_feature(enable = "neon")]
fn rounded(values: float32x4_t, factor: f32, bits: u8) -> uint32x4_t {
    let sums = vfmaq_n_f32(vdupq_n_f32(ROUNDER), values, factor);
    vandq_u32(vreinterpretq_u32_f32(sums), vdupq_n_u32(mask(bits)))
}

#[target_feature(enable = "neon")]
fn rescale(converter: &Converter, lanes: &Lanes, source: &[u8], target: &mut [u8]) {
    let (mut constant, mut moved) = (0, [None; 4]);
    for ((field, route), moved) in converter.routed().zip(&mut moved) {
        match route {
            Route::Rescale(from) | Route::Verbatim(from) => {
                *moved = Some((from, field, rescale_factor(from, field)))
            }
            Route::Constant(raw) => constant |= raw << field.shift,
            _ => unreachable!("the kernel was chosen for its routes"),
        }
    }
    lanes.run(source, target, |pixels| {
        moved.iter().flatten().fold(vdupq_n_u32(constant), |all, &(from, to, factor)| {
            let lowered = vshlq_u32(pixels, vdupq_n_s32(-i32::from(from.shift)));
            let numbers = vcvtq_f32_u32(vandq_u32(lowered, vdupq_n_u32(mask(from.bits))));
            vorrq_u32(
                all,
                vshlq_u32(rounded(numbers, factor, to.bits), vdupq_n_s32(to.shift.into())),
            )
        })
    });
}

#[target_feature(enable = "neon")]
fn elements(lanes: &Lanes, [from, to]: [Field; 2], source: &[u8], target: &mut [u8]) {
    let (zero, one) = (vdupq_n_f32(0.0), vdupq_n_f32(1.0));
    lanes.run(source, target, |raw| {
        let values = match (from.number, from.bits) {
            (Float, 32) => vreinterpretq_f32_u32(raw),
            (Float, _) => vcvt_f32_f16(as_halves(vmovn_u32(raw))),
            _ => vdivq_f32(vcvtq_f32_u32(raw), vdupq_n_f32(mask(from.bits) as f32)),
        };
        let or_if_nan = |other| vbslq_f32(vceqq_f32(values, values), values, other);
        let floats = or_if_nan(vdupq_n_f32(f32::from_bits(QUIET_NAN)));
        match (to.number, to.bits) {
            (Float, 32) => vreinterpretq_u32_f32(floats),
            (Float, _) => vmovl_u16(as_shorts(vcvt_f16_f32(floats))),
            _ => rounded(
                vminq_f32(vmaxq_f32(or_if_nan(zero), zero), one),
                mask(to.bits) as f32,
                to.bits,
            ),
        }
    });
}
