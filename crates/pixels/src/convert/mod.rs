//! Converts runs of pixels from one [`Packing`] to another.

mod reference;

use crate::number::Number;
use crate::packing::{Field, Packing};
use crate::{Channel, Transfer};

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

/// A conversion, ready to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Converter<'a> {
    pub from: Packing,
    pub to: Packing,
    steps: Steps,
    transfer: &'a Transfer,
}

impl<'a> Converter<'a> {
    pub fn new(from: Packing, to: Packing, steps: Steps, transfer: &'a Transfer) -> Self {
        Self { from, to, steps, transfer }
    }

    /// Fills `target` with whole pixels, from as many at the beginning of `source`.
    pub fn run(&self, source: &[u8], target: &mut [u8]) {
        self.run_reference(source, target);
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
        let arithmetic = match slot(target.channel) {
            STENCIL => self.transfer.alters_stencil(),
            DEPTH => self.transfer.alters_depth(),
            slot => {
                self.from.has(Channel::Index)
                    || self.transfers_color()
                    || (self.premultiplies() && slot != ALPHA)
            }
        };
        arithmetic || self.sums(target) || (self.clamps(target) && !self.clamp_is_idle(target))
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
            (true, true) => self.from.fields() == self.to.fields(),
            _ => false,
        };
        let loses_sign = target.wraps() && target.number == Number::Int;
        (same_scale && source.is_like(target) && !loses_sign && !self.computes(target))
            .then_some(source)
    }
}
