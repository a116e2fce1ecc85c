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
