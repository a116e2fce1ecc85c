//! Kernels for x86-64 processors with AVX2, F16C and FMA.

#![allow(unsafe_code)]

mod elements;
mod floats;
mod integers;
mod memory;
mod shorts;

use super::planes::{Planes, Scratch};
use super::shuffle::{Shuffle, as_shuffle};
use super::{Converter, Isa, Steps};
use crate::number::Number::{Float, Unorm};
use crate::transfer::IDENTITY;
use elements::Elements;
use integers::{NarrowShorts, Rescale};
use memory::Job;
use shorts::Shorts;

/// Proof that this processor has the instructions.
#[derive(Clone, Copy, Debug)]
pub(super) struct Detected(());

impl Detected {
    pub fn new() -> Option<Self> {
        (is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("f16c")
            && is_x86_feature_detected!("fma"))
        .then_some(Self(()))
    }

    #[inline]
    pub fn run(self, kernel: &Kernel, source: &[u8], target: &mut [u8], is_large: bool) {
        // SAFETY: `self` exists only where the instructions do.
        unsafe { kernel.run(Job { source, target, is_large }) }
    }

    #[inline(always)]
    pub fn prefetch_after(self, bytes: &[u8]) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        for line in (bytes.len()..2 * bytes.len()).step_by(64) {
            // SAFETY: `self` exists only where the instruction does, and any address may be prefetched.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(bytes.as_ptr().wrapping_add(line).cast()) }
        }
    }

    /// A function of its own, since only parameters tell the compiler that the two do not overlap.
    pub fn split_words<const WORDS: usize>(self, bytes: &[u8], planes: &mut Planes) {
        #[target_feature(enable = "avx2")]
        #[inline(never)]
        fn vectorised<const WORDS: usize>(bytes: &[u8], planes: &mut Planes) {
            super::planes::split_words::<WORDS>(bytes, planes);
        }
        // SAFETY: `self` exists only where the instructions do.
        unsafe { vectorised::<WORDS>(bytes, planes) }
    }

    pub fn run_planes(
        self,
        converter: &Converter,
        scratch: &mut Scratch,
        source: &[u8],
        target: &mut [u8],
    ) {
        #[target_feature(enable = "avx2,f16c,fma")]
        fn vectorised(
            isa: Isa,
            converter: &Converter,
            scratch: &mut Scratch,
            source: &[u8],
            target: &mut [u8],
        ) {
            converter.run_planes(isa, scratch, source, target);
        }
        // SAFETY: `self` exists only where the instructions do.
        unsafe { vectorised(Isa::Avx2(self), converter, scratch, source, target) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kernel {
    Copy,
    Shuffle(Shuffle),
    Rescale(Rescale),
    BytesToShort(Shorts),
    ShortToBytes(Shorts),
    Elements(Elements),
    /// Source elements are first put in the target's order. With the bytes in a source pixel,
    /// a regrouped one and a target one.
    Regrouped(Shuffle, Elements, [u8; 3]),
    NarrowShorts(NarrowShorts),
    Unorm32To24,

    RgbToPackedFloat,
    RgbToSharedExponent,
}

impl Kernel {
    pub fn choose(converter: &Converter) -> Option<Self> {
        if converter.to.partial {
            return None;
        }
        let shuffle = as_shuffle(converter).map(Kernel::Shuffle);
        if shuffle.is_some() || converter.to.swap > 1 {
            return shuffle;
        }
        let native = || {
            for_shorts(converter)
                .or_else(|| for_elements(converter))
                .or_else(|| for_words(converter))
        };
        (converter.from.swap == 1)
            .then(native)
            .flatten()
            .or_else(|| Rescale::new(converter).map(Kernel::Rescale))
            .or_else(|| regrouped(converter))
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    fn run(&self, job: Job) {
        match self {
            Kernel::Shuffle(shuffle) => integers::shuffle(shuffle, job),
            Kernel::Rescale(rescale) => rescale.run(job),
            Kernel::BytesToShort(shorts) => shorts.narrow(job),
            Kernel::ShortToBytes(shorts) => shorts.widen(job),
            Kernel::Elements(elements) => elements.run(job),
            Kernel::Regrouped(shuffle, elements, sizes) => {
                run_regrouped(shuffle, elements, *sizes, job)
            }
            Kernel::Copy => memory::copy(job),
            Kernel::NarrowShorts(shorts) => shorts.run(job),
            Kernel::Unorm32To24 => integers::unorm32_to_24(job),
            Kernel::RgbToPackedFloat => floats::to_packed_float(job),
            Kernel::RgbToSharedExponent => floats::to_shared_exponent(job),
        }
    }
}

fn for_shorts(converter: &Converter) -> Option<Kernel> {
    match (converter.from.bytes, converter.to.bytes) {
        (3 | 4, 2) => Shorts::narrowing(converter).map(Kernel::BytesToShort),
        (8, 4) => NarrowShorts::new(converter).map(Kernel::NarrowShorts),
        (2, 4) => Shorts::widening(converter).map(Kernel::ShortToBytes),
        _ => None,
    }
}

fn for_elements(converter: &Converter) -> Option<Kernel> {
    converter.keeps_order().then(|| Elements::new(converter).map(Kernel::Elements))?
}

fn regrouped(converter: &Converter) -> Option<Kernel> {
    let (from, to, elements) = (converter.from, converter.to, Elements::new(converter)?);
    let between = to.with_elements(from.fields()[0]);
    let shuffle = as_shuffle(
        &Converter::plain(from, between, Steps::default(), &IDENTITY).routed_for(Isa::Portable),
    )?;
    Some(Kernel::Regrouped(shuffle, elements, [from.bytes, between.bytes, to.bytes]))
}

#[target_feature(enable = "avx2,f16c,fma")]
fn run_regrouped(shuffle: &Shuffle, elements: &Elements, sizes: [u8; 3], job: Job) {
    const PIXELS: usize = 256;
    let ([from, between, to], mut buffer) = (sizes.map(usize::from), [0; 16 * PIXELS + 128]);
    for (index, target) in job.target.chunks_mut(PIXELS * to).enumerate() {
        let regrouped = &mut buffer[..target.len() / to * between];
        integers::shuffle(
            shuffle,
            Job {
                source: &job.source[index * PIXELS * from..],
                target: regrouped,
                is_large: false,
            },
        );
        elements.run(Job { source: &buffer, target, is_large: false });
    }
}

/// The kernels from an array to one word.
fn for_words(converter: &Converter) -> Option<Kernel> {
    let (to, element) = (&converter.to, converter.from.element()?.fields()[0]);
    let is_plain = to.bytes == 4
        && converter.keeps_order()
        && !to.fields().iter().any(|&field| converter.computes(field));
    let fields = [0, 1, 2, 3]
        .map(|index| to.fields().get(index).map(|field| (field.number, field.shift, field.bits)));
    match (element.number, element.bits, fields) {
        _ if !is_plain => None,
        (Unorm, 32, [Some((Unorm, 0, 24)), None, ..]) => Some(Kernel::Unorm32To24),
        (Float, 32, [Some((Float, 0, 11)), Some((Float, 11, 11)), Some((Float, 22, 10)), None]) => {
            Some(Kernel::RgbToPackedFloat)
        }
        (Float, 32, [Some((_, 0, 9)), Some((_, 9, 9)), Some((_, 18, 9)), None])
            if to.shared_exponent =>
        {
            Some(Kernel::RgbToSharedExponent)
        }
        _ => None,
    }
}
