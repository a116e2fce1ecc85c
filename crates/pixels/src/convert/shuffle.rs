//! Conversions that only move bytes.

use super::Isa;
use crate::packing::Packing;

/// In place of a source byte's index: the target byte is a constant.
pub(super) const NO_BYTE: u8 = 0x80;

/// Where each byte of a group of target pixels comes from. A group is as many pixels as fit 16
/// bytes on both sides, rounded down to a power of two.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shuffle {
    pub picks: [u8; 16],
    pub constants: [u8; 16],
    /// The bytes in a source group and in a target group.
    pub steps: [u8; 2],
    /// The bytes in a source pixel and in a target pixel.
    sizes: [u8; 2],
}

impl Shuffle {
    /// From the picks and constants of one pixel.
    pub fn new(sizes: [u8; 2], picks: [u8; 16], constants: [u8; 16]) -> Self {
        let pixels = 16 / sizes[0].max(sizes[1]).next_power_of_two();
        let mut shuffle = Self { picks, constants, steps: sizes.map(|size| size * pixels), sizes };
        for index in usize::from(sizes[1])..shuffle.steps[1].into() {
            let before = index - usize::from(sizes[1]);
            shuffle.picks[index] = shuffle.picks[before] + sizes[0];
            shuffle.constants[index] = shuffle.constants[before];
        }
        shuffle
    }

    /// Turns pixels into `wide` little-endian bytes each.
    pub fn widening(packing: &Packing, wide: u8) -> Self {
        let pick = |index: usize| {
            if index < packing.size() { index as u8 ^ (packing.swap - 1) } else { NO_BYTE }
        };
        Self::new([packing.bytes, wide], std::array::from_fn(pick), [0; 16])
    }

    /// The reverse of [`Self::widening`].
    pub fn narrowing(packing: &Packing, wide: u8) -> Self {
        Self::new(
            [wide, packing.bytes],
            std::array::from_fn(|index| index as u8 ^ (packing.swap - 1)),
            [0; 16],
        )
    }

    /// A target group must be whole words of 32 bits, as those of widening and narrowing are.
    #[inline]
    pub fn run(&self, isa: Isa, source: &[u8], target: &mut [u8]) {
        match isa {
            Isa::Portable => self.run_portable(source, target),
            #[cfg(target_arch = "aarch64")]
            Isa::Neon => super::neon::shuffle(self, source, target),
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2(detected) => {
                detected.run(&super::avx2::Kernel::Shuffle(*self), source, target, false)
            }
        }
    }

    fn run_portable(&self, source: &[u8], target: &mut [u8]) {
        let [from, to] = self.sizes.map(usize::from);
        for (index, (&pick, &constant)) in
            self.picks.iter().zip(&self.constants).enumerate().take(to)
        {
            let bytes = target.chunks_exact_mut(to).map(|pixel| &mut pixel[index]);
            if pick >= NO_BYTE {
                bytes.for_each(|byte| *byte = constant);
            } else {
                bytes
                    .zip(source.chunks_exact(from))
                    .for_each(|(byte, pixel)| *byte = pixel[usize::from(pick)]);
            }
        }
    }
}

/// The shuffle that a conversion is, if it only moves bytes.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) fn as_shuffle(converter: &super::Converter) -> Option<Shuffle> {
    use super::route::Route;
    use crate::packing::Field;

    let (from, to) = (&converter.from, &converter.to);
    let (mut picks, mut constants) = ([NO_BYTE; 16], [0; 16]);
    let in_bytes = |field: Field| (field.shift | field.bits).is_multiple_of(8);
    for (field, route) in converter.routed() {
        for byte in 0..in_bytes(field).then_some(field.bits / 8)? {
            let place = usize::from((field.shift / 8 + byte) ^ (to.swap - 1));
            match route {
                Route::Constant(raw) => constants[place] = (raw >> (8 * byte)) as u8,
                Route::Verbatim(source) | Route::Repeat(source) if in_bytes(source) => {
                    picks[place] = (source.shift / 8 + byte % (source.bits / 8)) ^ (from.swap - 1)
                }
                _ => return None,
            }
        }
    }
    Some(Shuffle::new([from.bytes, to.bytes], picks, constants))
        .filter(|shuffle| shuffle.steps[1].is_multiple_of(4))
}
