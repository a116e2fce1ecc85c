//! Converts runs of pixels from one [`Packing`] to another.
//!
//! `reference` defines the result. `planes` gives it for any pair a chunk at a time, and `avx2` and
//! `neon` for the common pairs in vectors.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "aarch64")]
mod neon;
mod planes;
mod reference;
mod route;
mod shuffle;
mod single;
#[cfg(test)]
mod tests;

use crate::number::Number;
use crate::packing::{Field, Packing};
use crate::{Channel, Transfer};
use route::Route;

/// The places of a pixel's values after red, green, blue and alpha.
const ALPHA: usize = 3;
const DEPTH: usize = 4;
const STENCIL: usize = 5;

/// The values of a pixel that has no fields.
const MISSING: [f64; 6] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0];

/// Red, green, blue, alpha, depth and stencil.
pub(crate) type Values = [f64; 6];

/// Where a channel takes its value from.
pub(crate) fn slot(channel: Channel) -> usize {
    match channel {
        Channel::Red | Channel::Luminance | Channel::Intensity | Channel::Index => 0,
        Channel::Green => 1,
        Channel::Blue => 2,
        Channel::Alpha => ALPHA,
        Channel::Depth => DEPTH,
        Channel::Stencil => STENCIL,
    }
}

/// The field that gives a slot its value.
fn source_of(packing: &Packing, wanted: usize) -> Option<Field> {
    let feeds = |field: &Field| match field.channel {
        Channel::Luminance if packing.spreads => wanted < ALPHA,
        Channel::Intensity if packing.spreads => wanted <= ALPHA,
        Channel::Index => wanted <= ALPHA,
        channel => wanted == slot(channel),
    };
    packing.fields().iter().copied().find(feeds)
}

/// The values of the pixel that `bytes` begin with.
pub(crate) fn values_of(packing: &Packing, bytes: &[u8]) -> Values {
    let word = packing.load(bytes);
    std::array::from_fn(|slot| {
        source_of(packing, slot).map_or(MISSING[slot], |field| packing.decode(field, word))
    })
}

/// What is done to values beside the pixel transfer operations.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Steps {
    /// The colours are integers, which no arithmetic but the sum for luminance touches.
    pub integer: bool,
    pub premultiply: bool,
    pub sum_luminance: bool,
    pub clamp_color: bool,
    pub clamp_depth: bool,
}

/// The instructions that a conversion may use.
#[derive(Clone, Copy, Debug)]
enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Detected),
    #[cfg(target_arch = "aarch64")]
    Neon,
}

impl Isa {
    #[cfg(target_arch = "aarch64")]
    fn best() -> Self {
        if cfg!(target_endian = "little") { Isa::Neon } else { Isa::Portable }
    }

    #[cfg(not(target_arch = "aarch64"))]
    fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(detected) = avx2::Detected::new() {
            return Isa::Avx2(detected);
        }
        Isa::Portable
    }

    /// Whether `mul_add` is one instruction.
    fn has_fma(self) -> bool {
        !matches!(self, Isa::Portable) || cfg!(any(target_arch = "aarch64", target_feature = "fma"))
    }

    /// Asks the cache for as many bytes again, from the end of `bytes` on.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn prefetch_after(self, bytes: &[u8]) {
        #[cfg(target_arch = "x86_64")]
        if let Isa::Avx2(detected) = self {
            detected.prefetch_after(bytes);
        }
    }
}

#[derive(Clone, Copy, Debug)]
enum Path {
    Copy,
    Reference,
    Planes(Isa),
    #[cfg(target_arch = "x86_64")]
    Kernel(avx2::Detected, avx2::Kernel),
    #[cfg(target_arch = "aarch64")]
    Kernel(neon::Kernel),
}

/// A conversion, ready to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Converter<'a> {
    pub from: Packing,
    pub to: Packing,
    steps: Steps,
    transfer: &'a Transfer,
    /// How each field of `to` is made.
    routes: [Route; 4],
    /// An element of `from` and one of `to`, where each element is converted alike.
    elements: Option<[Packing; 2]>,
    path: Path,
}

impl<'a> Converter<'a> {
    pub fn new(from: Packing, to: Packing, steps: Steps, transfer: &'a Transfer) -> Self {
        let plain = Self::plain(from, to, steps, transfer);
        if crate::HOLDS_TEXELS { plain.planned(Isa::best()) } else { plain }
    }

    fn plain(from: Packing, to: Packing, steps: Steps, transfer: &'a Transfer) -> Self {
        Self {
            from,
            to,
            steps,
            transfer,
            routes: [Route::Constant(0); 4],
            elements: None,
            path: Path::Reference,
        }
    }

    fn routed_for(mut self, isa: Isa) -> Self {
        for (index, &field) in self.to.fields().iter().enumerate() {
            self.routes[index] = self.route(field, isa);
        }
        self
    }

    fn planned(mut self, isa: Isa) -> Self {
        self = self.routed_for(isa);
        self.elements = self.like_elements();
        self.path = match isa {
            _ if self.is_copy() => Path::Copy,
            _ if self.copies_shared_exponent() => Path::Reference,
            Isa::Portable => Path::Planes(isa),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => neon::Kernel::choose(&self).map_or(Path::Planes(isa), Path::Kernel),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(detected) => avx2::Kernel::choose(&self)
                .map_or(Path::Planes(isa), |kernel| Path::Kernel(detected, kernel)),
        };
        self
    }

    /// Fills `target` with whole pixels, from as many at the beginning of `source`.
    #[inline]
    pub fn run(&self, source: &[u8], target: &mut [u8]) {
        self.run_part(source, target, false);
    }

    /// Like [`Self::run`]. If the whole job `is_large`, the result need not stay in the cache.
    #[inline]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn run_part(&self, source: &[u8], target: &mut [u8], is_large: bool) {
        match &self.path {
            _ if !crate::HOLDS_TEXELS => {}
            #[cfg(target_arch = "x86_64")]
            Path::Copy if is_large => match Isa::best() {
                Isa::Avx2(detected) => detected.run(&avx2::Kernel::Copy, source, target, true),
                Isa::Portable => target.copy_from_slice(&source[..target.len()]),
            },
            Path::Copy => target.copy_from_slice(&source[..target.len()]),
            Path::Reference => self.run_reference(source, target),
            #[cfg(target_arch = "aarch64")]
            Path::Kernel(kernel) => kernel.run(self, source, target),
            Path::Planes(isa) => self.run_planes_on(*isa, source, target),
            #[cfg(target_arch = "x86_64")]
            Path::Kernel(detected, kernel) => detected.run(kernel, source, target, is_large),
        }
    }

    #[inline(never)]
    fn run_planes_on(&self, isa: Isa, source: &[u8], target: &mut [u8]) {
        planes::SCRATCH.with_borrow_mut(|scratch| match isa {
            Isa::Portable => self.run_planes(Isa::Portable, scratch, source, target),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => self.run_planes(Isa::Neon, scratch, source, target),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(detected) => detected.run_planes(self, scratch, source, target),
        });
    }

    /// The fields of `to`, each with its route.
    #[inline]
    fn routed(&self) -> impl Iterator<Item = (Field, Route)> {
        self.to.fields().iter().copied().zip(self.routes)
    }

    fn is_copy(&self) -> bool {
        let stays = |(field, route): (Field, Route)| matches!(route, Route::Verbatim(source) if source.shift == field.shift);
        let fills_pixel = self.to.used_bits().count_ones() == 8 * u32::from(self.to.bytes);
        (self.from.bytes, self.from.swap) == (self.to.bytes, self.to.swap)
            && fills_pixel
            && self.routed().all(stays)
    }

    fn copies_shared_exponent(&self) -> bool {
        let fields = self.to.fields();
        self.to.shared_exponent && fields.iter().any(|&field| self.verbatim(field).is_some())
    }

    /// Whether each target field is fed by the source field of the same index, and none is left over.
    fn keeps_order(&self) -> bool {
        let sources =
            self.to.fields().iter().map(|target| source_of(&self.from, slot(target.channel)));
        sources.eq(self.from.fields().iter().copied().map(Some))
    }

    fn like_elements(&self) -> Option<[Packing; 2]> {
        let is_plain =
            self.to.fields().iter().all(|&field| !self.computes(field) && !field.wraps());
        (is_plain && self.keeps_order())
            .then(|| Some([self.from.element()?, self.to.element()?]))?
    }

    fn transfers_color(&self) -> bool {
        !self.steps.integer && self.transfer.alters_color()
    }

    fn premultiplies(&self) -> bool {
        !self.steps.integer && self.steps.premultiply
    }

    fn sums(&self, target: Field) -> bool {
        self.steps.sum_luminance && target.channel == Channel::Luminance
    }

    fn clamps(&self, target: Field) -> bool {
        match slot(target.channel) {
            STENCIL => false,
            DEPTH => self.steps.clamp_depth,
            _ => self.steps.clamp_color && !self.steps.integer,
        }
    }

    /// Whether a field takes anything but the value of one source field, or a constant.
    fn computes(&self, target: Field) -> bool {
        self.does_arithmetic(target) || (self.clamps(target) && !self.clamp_is_idle(target))
    }

    fn does_arithmetic(&self, target: Field) -> bool {
        let transfers = match slot(target.channel) {
            STENCIL => self.transfer.alters_stencil(),
            DEPTH => self.transfer.alters_depth(),
            slot => {
                self.from.has(Channel::Index)
                    || self.transfers_color()
                    || (self.premultiplies() && slot != ALPHA)
            }
        };
        transfers || self.sums(target)
    }

    fn clamp_is_idle(&self, target: Field) -> bool {
        let is_unorm = |packing: &Packing, field: Field| {
            field.number == Number::Unorm && !packing.shared_exponent
        };
        is_unorm(&self.to, target)
            || source_of(&self.from, slot(target.channel))
                .is_none_or(|field| is_unorm(&self.from, field))
    }

    /// The source field whose bits a field takes as they are, as on a driver: the payload of a
    /// NaN survives, and so does the lowest signed normalised number.
    fn verbatim(&self, target: Field) -> Option<Field> {
        let source = source_of(&self.from, slot(target.channel))?;
        let same_scale = match (self.from.shared_exponent, self.to.shared_exponent) {
            (false, false) => true,
            (true, true) => {
                self.from.fields() == self.to.fields()
                    && !self.to.fields().iter().any(|&field| self.computes(field))
            }
            _ => false,
        };
        let loses_sign = target.wraps() && target.number == Number::Int;
        (same_scale && source.is_like(target) && !loses_sign && !self.computes(target))
            .then_some(source)
    }
}
