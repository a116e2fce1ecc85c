//! Kernels between unsigned normalised bytes and a packed short, in lanes of 16 bits.
//!
//! Both rescale with a rounding multiplication by a factor of 15 fraction bits, which is exact
//! for every number of up to 8 bits.

use super::memory::{Job, in_both_halves, load16, load32};
use crate::convert::Converter;
use crate::convert::route::Route;
use crate::convert::shuffle::NO_BYTE;
use crate::number::mask;
use crate::packing::Field;
use std::arch::x86_64::*;
use std::array::from_fn;

/// How each of the four bytes of a pixel relates to its field in the short.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::convert) struct Shorts {
    factors: [u16; 4],
    /// The powers of two that move the field: into its place, or to the top of the short.
    moves: [u16; 4],
    /// The field's bits, once they are moved down to begin at bit 8.
    masks: [u16; 4],
    constant: u32,
    source_bytes: u8,
}

fn factor(from: u32, to: u32) -> u16 {
    ((32768 * to + from / 2) / from) as u16
}

impl Shorts {
    /// Calls `add` with the source and target of each field that is not constant.
    fn new(
        converter: &Converter,
        add: impl Fn(&mut Self, Field, Field) -> Option<()>,
    ) -> Option<Self> {
        let mut shorts = Self { source_bytes: converter.from.bytes, ..Self::default() };
        for (field, route) in converter.routed() {
            match route {
                Route::Constant(raw) => shorts.constant |= raw << field.shift,
                Route::Rescale(source) => add(&mut shorts, source, field)?,
                _ => return None,
            }
        }
        Some(shorts)
    }

    pub fn narrowing(converter: &Converter) -> Option<Self> {
        Self::new(converter, |shorts, source, field| {
            let byte = byte_of(source).filter(|&byte| field.bits < 8 && shorts.moves[byte] == 0)?;
            (shorts.factors[byte], shorts.moves[byte]) =
                (factor(255, mask(field.bits)), 1 << field.shift);
            Some(())
        })
    }

    pub fn widening(converter: &Converter) -> Option<Self> {
        Self::new(converter, |shorts, source, field| {
            let byte = byte_of(field).filter(|_| source.bits < 8)?;
            let bits = mask(source.bits) << (9 - source.bits);
            (shorts.factors[byte], shorts.masks[byte]) = (factor(bits, 255), bits as u16);
            shorts.moves[byte] = 1 << (16 - source.shift - source.bits);
            Some(())
        })
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    pub(super) fn narrow(&self, job: Job) {
        let size = self.source_bytes;
        let picks = |first: u8| {
            in_both_halves(&from_fn(|index| {
                if index % 2 == 0 {
                    index as u8 / 4 * size + first + (index as u8 & 2)
                } else {
                    NO_BYTE
                }
            }))
        };
        let (picks, factors, moves) =
            ([picks(0), picks(1)], paired(self.factors), paired(self.moves));
        let (quad, constant) =
            (4 * usize::from(size.min(4)), _mm256_set1_epi16(self.constant as i16));
        job.run([4 * quad, 32], |bytes: &[u8; 64]| {
            let packed = |first: usize| {
                let pixels = _mm256_set_m128i(
                    load16(bytes, (first + 2) * quad),
                    load16(bytes, first * quad),
                );
                let placed = |half: usize| {
                    _mm256_madd_epi16(
                        _mm256_mulhrs_epi16(
                            _mm256_shuffle_epi8(pixels, picks[half]),
                            factors[half],
                        ),
                        moves[half],
                    )
                };
                _mm256_and_si256(_mm256_add_epi32(placed(0), placed(1)), _mm256_set1_epi32(0xffff))
            };
            _mm256_or_si256(_mm256_packus_epi32(packed(0), packed(1)), constant)
        });
    }

    #[target_feature(enable = "avx2,f16c,fma")]
    pub(super) fn widen(&self, job: Job) {
        let twice = load32(&from_fn::<u8, 32, _>(|index| (index / 4 * 2 + index % 2) as u8), 0);
        let (factors, moves, masks) =
            (paired(self.factors), paired(self.moves), paired(self.masks));
        let constant = _mm256_set1_epi32(self.constant as i32);
        job.run([16, 32], |bytes: &[u8; 16]| {
            let shorts = _mm256_shuffle_epi8(in_both_halves(bytes), twice);
            let widened = |half: usize| {
                let fields = _mm256_and_si256(
                    _mm256_srli_epi16::<7>(_mm256_mullo_epi16(shorts, moves[half])),
                    masks[half],
                );
                _mm256_mulhrs_epi16(fields, factors[half])
            };
            _mm256_or_si256(
                _mm256_or_si256(widened(0), constant),
                _mm256_slli_epi16::<8>(widened(1)),
            )
        });
    }
}

fn byte_of(field: Field) -> Option<usize> {
    (field.bits == 8 && field.shift.is_multiple_of(8)).then_some(usize::from(field.shift / 8))
}

/// The values of the even bytes in every word, and those of the odd bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn paired(values: [u16; 4]) -> [__m256i; 2] {
    let pair = |first: usize| {
        _mm256_set1_epi32(i32::from(values[first + 2]) << 16 | i32::from(values[first]))
    };
    [pair(0), pair(1)]
}
