//! Clears a box under write masks.

use super::{Color, Image, Pass};
use crate::convert::slot;
use crate::packing::{Field, Packing};
use crate::storage::Storage;
use crate::{Channel, Error};

/// What [`Image::fill`] writes. The default writes nothing, with every mask open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clear {
    /// The colour, stored with no sRGB encoding. Luminance and intensity take red.
    pub color: Option<Color>,
    /// Which of red, green, blue and alpha are written.
    pub color_mask: [bool; 4],
    /// The depth. A floating-point image stores it unclamped.
    pub depth: Option<f64>,
    /// The stencil index, of which the image keeps the lowest bits.
    pub stencil: Option<u32>,
    /// Which stencil bits are written.
    pub stencil_mask: u32,
}

impl Default for Clear {
    fn default() -> Self {
        Self {
            color: None,
            color_mask: [true; 4],
            depth: None,
            stencil: None,
            stencil_mask: u32::MAX,
        }
    }
}

impl Clear {
    fn value_of(&self, channel: Channel) -> Option<f64> {
        let component = slot(channel);
        match channel {
            Channel::Depth => self.depth,
            Channel::Stencil => self.stencil.map(f64::from),
            _ => self.color.filter(|_| self.color_mask[component]).map(|color| match color {
                Color::Float(color) => color[component].into(),
                Color::Int(color) => color[component].into(),
                Color::Uint(color) => color[component].into(),
            }),
        }
    }

    /// The bits of a field that stay as they are.
    fn kept_of(&self, field: Field) -> u128 {
        field.place(match self.value_of(field.channel) {
            None => u32::MAX,
            Some(_) if field.channel == Channel::Stencil => !self.stencil_mask,
            Some(_) => 0,
        })
    }

    /// The texel `old` with these values in it.
    fn over(&self, packing: &Packing, old: u128) -> u128 {
        let value = |&field: &Field| {
            self.value_of(field.channel).unwrap_or_else(|| packing.decode(field, old))
        };
        packing.encode(std::array::from_fn(|index| packing.fields().get(index).map_or(0.0, value)))
    }
}

impl Image {
    /// Writes the same values to every texel of a box. Those that the format lacks are ignored.
    pub fn fill(&mut self, offset: [u32; 3], size: [u32; 3], clear: &Clear) -> Result<(), Error> {
        let Some(region) = self.region(offset, size)? else { return Ok(()) };
        let (packing, texel) = (self.packing, self.packing.size());
        let kept = packing.fields().iter().fold(0, |kept, &field| kept | clear.kept_of(field));
        let new = clear.over(&packing, 0) & !kept;
        let writes_nothing =
            packing.fields().iter().all(|field| clear.value_of(field.channel).is_none());
        if writes_nothing || (new == 0 && self.storage.as_ref().is_none_or(Storage::is_blank)) {
            return Ok(());
        }
        // Forty-eight bytes hold a whole number of texels of any size.
        let pattern = |word: u128| -> [u8; 48] {
            std::array::from_fn(|index| word.to_le_bytes()[index % texel])
        };
        let (kept_bytes, new_bytes) = (pattern(kept), pattern(new));
        self.write(
            region,
            Pass { replaces: kept == 0, joins_rows: true, threads: 1 },
            |_, texels| {
                if packing.shared_exponent && kept != 0 {
                    return texels.chunks_exact_mut(texel).for_each(|texel| {
                        packing.store(clear.over(&packing, packing.load(texel)), texel)
                    });
                }
                for bytes in texels.chunks_mut(new_bytes.len()) {
                    bytes
                        .iter_mut()
                        .zip(kept_bytes.iter().zip(&new_bytes))
                        .for_each(|(byte, (kept, new))| *byte = *byte & kept | new);
                }
            },
        )
    }
}
