//! The general path. It splits a chunk of pixels into planes of words, and makes each target
//! field in one simple loop that the compiler vectorises. Everything is inlined, so that the
//! caller's instruction set applies.

use super::route::{ROUNDER, Route, rescale_factor};
use super::shuffle::Shuffle;
use super::single;
use super::{ALPHA, Converter, DEPTH, Isa, MISSING, STENCIL, slot, source_of};
use crate::Channel;
use crate::number::{self, Number, mask, sign_extend};
use crate::packing::{Field, Packing};
use crate::transfer::saturate;
use std::cell::RefCell;

const CHUNK: usize = 256;

/// The first to fourth word of each pixel.
pub(super) type Planes = [[u32; CHUNK]; 4];

/// `$body` once for each kind of number, so that its loop has no branch on the kind.
macro_rules! specialised {
    ($field:expr, |$number:ident, $bits:ident| $body:expr) => {
        specialised!(@ $field, $number, $bits, $body, Unorm Snorm OldSnorm Float Uint Int)
    };
    (@ $field:expr, $number:ident, $bits:ident, $body:expr, $($each:ident)*) => {
        match ($field.number, $field.bits) {
            (Number::Float, 32) => { let ($number, $bits) = (Number::Float, 32); $body }
            $((Number::$each, $bits) => { let $number = Number::$each; $body })*
        }
    };
}

/// The words of the pixels in a chunk, before and after.
struct Chunk {
    source: Planes,
    target: Planes,
    pixels: usize,
}

/// The buffers of a conversion. Each thread keeps one set, as zeroing it costs more than a short row.
pub(super) struct Scratch {
    chunk: Chunk,
    bytes: [u8; 16 * CHUNK],
    values: [[f64; CHUNK]; 3],
    singles: [f32; CHUNK],
}

thread_local! {
    pub(super) static SCRATCH: RefCell<Scratch> = const {
        let chunk = Chunk { source: [[0; CHUNK]; 4], target: [[0; CHUNK]; 4], pixels: 0 };
        RefCell::new(Scratch { chunk, bytes: [0; 16 * CHUNK], values: [[0.0; CHUNK]; 3], singles: [0.0; CHUNK] })
    };
}

impl Chunk {
    /// Makes a target field from a source field.
    #[inline(always)]
    fn map(&mut self, from: Field, to: Field, convert: impl Fn(u32) -> u32) {
        let source = &self.source[usize::from(from.shift / 32)][..self.pixels];
        for (target, word) in self.target[usize::from(to.shift / 32)].iter_mut().zip(source) {
            *target |= (convert(word >> (from.shift % 32) & mask(from.bits)) & mask(to.bits))
                << (to.shift % 32);
        }
    }

    #[inline(always)]
    fn recode_in_f32(&mut self, from: Field, to: Field, clamps: bool, values: &mut [f32]) {
        let pairs =
            values.iter_mut().zip(&self.source[usize::from(from.shift / 32)][..self.pixels]);
        specialised!(from, |number, bits| for (value, &word) in pairs {
            *value = single::decode(number, bits, word >> (from.shift % 32) & mask(bits));
        });
        if clamps {
            values[..self.pixels]
                .iter_mut()
                .for_each(|value| *value = single::clamp(*value, 0.0, 1.0));
        }
        let pairs = self.target[usize::from(to.shift / 32)][..self.pixels].iter_mut().zip(values);
        specialised!(to, |number, bits| for (word, value) in pairs {
            *word |= single::encode(number, bits, *value) << (to.shift % 32);
        })
    }

    #[inline(always)]
    fn decode(&self, packing: &Packing, field: Field, values: &mut [f64]) {
        let raw = |word: u32| word >> (field.shift % 32) & mask(field.bits);
        let pairs =
            values.iter_mut().zip(&self.source[usize::from(field.shift / 32)][..self.pixels]);
        if packing.shared_exponent {
            for (value, &word) in pairs {
                *value = f64::from(raw(word)) * number::shared_step(word >> 27);
            }
            return;
        }
        specialised!(field, |number, bits| for (value, &word) in pairs {
            *value = number.decode(bits, raw(word));
        })
    }

    #[inline(always)]
    fn encode(&mut self, field: Field, values: &[f64]) {
        let pairs =
            self.target[usize::from(field.shift / 32)][..self.pixels].iter_mut().zip(values);
        if field.wraps() {
            return pairs
                .for_each(|(word, &value)| *word |= field.encode(value) << (field.shift % 32));
        }
        specialised!(field, |number, bits| for (word, &value) in pairs {
            *word |= number.encode(bits, value) << (field.shift % 32);
        })
    }
}

#[inline(always)]
fn update(values: &mut [f64], change: impl Fn(f64) -> f64) {
    for value in values {
        *value = change(*value);
    }
}

#[inline(always)]
fn combine(values: &mut [f64], others: &[f64], change: impl Fn(f64, f64) -> f64) {
    for (value, &other) in values.iter_mut().zip(others) {
        *value = change(*value, other);
    }
}

impl Converter<'_> {
    #[inline(always)]
    pub(super) fn run_planes(
        &self,
        isa: Isa,
        scratch: &mut Scratch,
        source: &[u8],
        target: &mut [u8],
    ) {
        let [from, to] = self.elements.unwrap_or([self.from, self.to]);
        let widenings = [from, to]
            .map(|packing| wide_size(&packing).map(|wide| Shuffle::widening(&packing, wide)));
        let narrowing = wide_size(&to).map(|wide| Shuffle::narrowing(&to, wide));
        let Scratch { chunk, bytes, values, singles } = scratch;
        for (source, target) in
            source.chunks(CHUNK * from.size()).zip(target.chunks_mut(CHUNK * to.size()))
        {
            chunk.pixels =
                if target.len() == CHUNK * to.size() { CHUNK } else { target.len() / to.size() };
            isa.prefetch_after(source);
            load(isa, &from, widenings[0].as_ref(), source, bytes, chunk.pixels, &mut chunk.source);
            if to.partial {
                load(
                    isa,
                    &to,
                    widenings[1].as_ref(),
                    target,
                    bytes,
                    chunk.pixels,
                    &mut chunk.target,
                );
            }
            let kept = if to.partial { !to.used_bits() } else { 0 };
            for (index, plane) in chunk.target.iter_mut().enumerate().take(to.size().div_ceil(4)) {
                plane[..chunk.pixels]
                    .iter_mut()
                    .for_each(|word| *word &= (kept >> (32 * index)) as u32);
            }
            self.convert_chunk(&to, chunk, values, singles);
            let size = wide_size(&to).map_or(to.size(), usize::from);
            join(
                &chunk.target,
                size,
                if narrowing.is_some() { &mut bytes[..size * chunk.pixels] } else { target },
            );
            if let Some(narrowing) = &narrowing {
                narrowing.run(isa, bytes, target);
            }
        }
    }

    #[inline(always)]
    fn convert_chunk(
        &self,
        to: &Packing,
        chunk: &mut Chunk,
        values: &mut [[f64; CHUNK]; 3],
        singles: &mut [f32],
    ) {
        if to.shared_exponent {
            values.iter_mut().for_each(|values| values.fill(0.0));
        }
        for (index, (&field, route)) in to.fields().iter().zip(self.routes).enumerate() {
            let values =
                &mut values[if to.shared_exponent { index.min(2) } else { 0 }][..chunk.pixels];
            match route {
                Route::Single { source, clamps } => {
                    chunk.recode_in_f32(source, field, clamps, singles);
                    continue;
                }
                Route::Recode(source) => chunk.decode(&self.from, source, values),
                Route::Computed => self.compute(chunk, field, values),
                _ => {
                    convert_directly(chunk, route, field);
                    continue;
                }
            }
            if !to.shared_exponent {
                chunk.encode(field, values);
            }
        }
        if to.shared_exponent {
            for (index, word) in chunk.target[0][..chunk.pixels].iter_mut().enumerate() {
                *word |=
                    number::encode_shared(values[0][index], values[1][index], values[2][index]);
            }
        }
    }

    /// The values that a target field is to hold.
    #[inline(always)]
    fn compute(&self, chunk: &Chunk, field: Field, values: &mut [f64]) {
        let slots =
            if self.sums(field) { 0..3 } else { slot(field.channel)..slot(field.channel) + 1 };
        let mut sum = self.sums(field).then(|| [-0.0; CHUNK]);
        for slot in slots {
            self.fetch(chunk, slot, values);
            self.apply_transfer(chunk, slot, values);
            if let Some(sum) = &mut sum {
                combine(sum, values, |sum, value| sum + value);
            }
        }
        if let Some(sum) = &sum {
            combine(values, sum, |_, sum| sum);
        }
        if self.clamps(field) {
            update(values, saturate);
        }
    }

    #[inline(always)]
    fn fetch(&self, chunk: &Chunk, slot: usize, values: &mut [f64]) {
        match source_of(&self.from, slot) {
            Some(source) => chunk.decode(&self.from, source, values),
            None => values.fill(MISSING[slot]),
        }
    }

    #[inline(always)]
    fn apply_transfer(&self, chunk: &Chunk, slot: usize, values: &mut [f64]) {
        let transfer = self.transfer;
        match slot {
            DEPTH if transfer.alters_depth() => update(values, |value| transfer.depth(value)),
            STENCIL if transfer.alters_stencil() => update(values, |value| transfer.stencil(value)),
            DEPTH | STENCIL => {}
            _ if self.from.has(Channel::Index) => {
                update(values, |value| transfer.color_of_index(slot, value))
            }
            _ => {
                if self.premultiplies() && slot != ALPHA {
                    let mut alphas = [0.0; CHUNK];
                    self.fetch(chunk, ALPHA, &mut alphas);
                    combine(values, &alphas, |value, alpha| value * alpha);
                }
                if self.transfers_color() {
                    update(values, |value| transfer.scaled(slot, value));
                    if transfer.map_color {
                        update(values, |value| transfer.mapped(slot, value));
                    }
                }
            }
        }
    }
}

/// Takes one of the routes that need no `f64`.
#[inline(always)]
fn convert_directly(chunk: &mut Chunk, route: Route, to: Field) {
    let top = mask(to.bits);
    match route {
        Route::Constant(raw) => chunk.map(Field { shift: 0, ..to }, to, |_| raw),
        Route::Verbatim(from) => chunk.map(from, to, |raw| raw),
        Route::Rescale(from) => {
            let factor = rescale_factor(from, to);
            chunk.map(from, to, |raw| (raw as i32 as f32 * factor + ROUNDER).to_bits());
        }
        Route::Narrow(from) => chunk.map(from, to, |raw| {
            // Dividing by 2^n - 1 is multiplying by 2^-n + 2^-2n + ...
            let product = raw * top + (1 << (from.bits - 1));
            (product + (product >> from.bits)) >> from.bits
        }),
        Route::Repeat(from) => {
            let factor = top / mask(from.bits);
            chunk.map(from, to, |raw| raw * factor);
        }
        Route::NarrowWide(from) => chunk.map(from, to, |raw| {
            let product = u64::from(raw) * u64::from(top) + (1 << (from.bits - 1));
            ((product + (product >> from.bits)) >> from.bits) as u32
        }),
        Route::RescaleSigned(from) => {
            let largest = mask(from.bits) >> 1;
            let (low, top) =
                if to.number == Number::Snorm { (-(largest as i32), top >> 1) } else { (0, top) };
            let factor = f64::from(top) / f64::from(largest);
            chunk.map(from, to, |raw| {
                number::round(f64::from(sign_extend(raw, from.bits).max(low)) * factor)
            });
        }
        Route::Saturate(from) => {
            let (low, high) =
                if to.number == Number::Int { (!(top >> 1) as i32, top >> 1) } else { (0, top) };
            match from.number {
                Number::Int => chunk.map(from, to, |raw| {
                    sign_extend(raw, from.bits).max(low).min(high.min(i32::MAX as u32) as i32)
                        as u32
                }),
                _ => chunk.map(from, to, |raw| raw.min(high)),
            }
        }
        Route::Single { .. } | Route::Recode(_) | Route::Computed => {}
    }
}

/// The bytes that a pixel is widened to, if it cannot be split as it is.
#[inline(always)]
fn wide_size(packing: &Packing) -> Option<u8> {
    match packing.bytes {
        3 | 6 => Some(packing.bytes.next_power_of_two()),
        bytes => (packing.swap > 1).then_some(bytes),
    }
}

#[inline(always)]
fn load(
    isa: Isa,
    packing: &Packing,
    widening: Option<&Shuffle>,
    source: &[u8],
    spare: &mut [u8],
    pixels: usize,
    planes: &mut Planes,
) {
    let size = wide_size(packing).map_or(packing.size(), usize::from);
    if let Some(widening) = widening {
        widening.run(isa, source, &mut spare[..size * pixels]);
    }
    let bytes = &if widening.is_some() { spare } else { source }[..size * pixels];
    match size {
        1 => planes[0].iter_mut().zip(bytes).for_each(|(word, &byte)| *word = byte.into()),
        2 => planes[0]
            .iter_mut()
            .zip(bytes.as_chunks().0)
            .for_each(|(word, &pair)| *word = u16::from_le_bytes(pair).into()),
        4 => split_words::<1>(bytes, planes),
        8 => split_on::<2>(isa, bytes, planes),
        12 => split_on::<3>(isa, bytes, planes),
        _ => split_on::<4>(isa, bytes, planes),
    }
}

#[inline(always)]
fn split_on<const WORDS: usize>(isa: Isa, bytes: &[u8], planes: &mut Planes) {
    match isa {
        Isa::Portable => split_words::<WORDS>(bytes, planes),
        #[cfg(target_arch = "aarch64")]
        Isa::Neon => split_words::<WORDS>(bytes, planes),
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2(detected) => detected.split_words::<WORDS>(bytes, planes),
    }
}

#[inline(always)]
pub(super) fn split_words<const WORDS: usize>(bytes: &[u8], planes: &mut Planes) {
    let pixels = bytes.as_chunks::<4>().0.as_chunks::<WORDS>().0;
    for index in 0..pixels.len().min(CHUNK) {
        for (plane, &word) in planes.iter_mut().zip(&pixels[index]) {
            plane[index] = u32::from_le_bytes(word);
        }
    }
}

#[inline(always)]
fn join(planes: &Planes, size: usize, bytes: &mut [u8]) {
    match size {
        1 => bytes.iter_mut().zip(&planes[0]).for_each(|(byte, &word)| *byte = word as u8),
        2 => bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(&planes[0])
            .for_each(|(pair, &word)| *pair = (word as u16).to_le_bytes()),
        4 => join_words::<1>(planes, bytes),
        8 => join_words::<2>(planes, bytes),
        12 => join_words::<3>(planes, bytes),
        _ => join_words::<4>(planes, bytes),
    }
}

#[inline(always)]
fn join_words<const WORDS: usize>(planes: &Planes, bytes: &mut [u8]) {
    let pixels = bytes.as_chunks_mut::<4>().0.as_chunks_mut::<WORDS>().0;
    for index in 0..pixels.len().min(CHUNK) {
        for (word, plane) in pixels[index].iter_mut().zip(planes) {
            *word = plane[index].to_le_bytes();
        }
    }
}
