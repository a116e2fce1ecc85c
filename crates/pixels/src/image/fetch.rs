//! Texels as a shader or a person sees them.

use super::Image;
use crate::convert::{Converter, Steps, Values, slot, values_of};
use crate::number::srgb_to_linear;
use crate::packing::Packing;
use crate::transfer::IDENTITY;
use crate::{Channel, Kind, TexelFormat};

/// Red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Color {
    /// Of a normalised, floating-point or depth format.
    Float([f32; 4]),
    /// Of a signed integer format.
    Int([i32; 4]),
    /// Of an unsigned integer or stencil format.
    Uint([u32; 4]),
}

impl Image {
    /// A texel as a shader sees it, or `None` outside the image.
    ///
    /// sRGB is decoded. Luminance fills red, green and blue, and intensity alpha too. Depth, or
    /// else stencil, is red. What is missing is 0, 0, 0, 1.
    pub fn texel(&self, x: u32, y: u32, z: u32) -> Option<Color> {
        let values = self.values([x, y, z])?;
        let mut color = [values[0], values[1], values[2], values[3]];
        if self.format.srgb {
            color[..3].iter_mut().for_each(|value| *value = srgb_to_linear(*value));
        }
        let shown = self.shown_as_red();
        if let Some(channel) = shown {
            color[0] = values[slot(channel)];
        }
        Some(match self.format.kind {
            kind if kind == Kind::Uint || shown == Some(Channel::Stencil) => {
                Color::Uint(color.map(|value| value as u32))
            }
            Kind::Int => Color::Int(color.map(|value| value as i32)),
            _ => Color::Float(color.map(|value| value as f32)),
        })
    }

    /// The stencil index of a texel, or `None` outside the image or if the format has none.
    pub fn stencil(&self, x: u32, y: u32, z: u32) -> Option<u32> {
        let values = self.values([x, y, z]).filter(|_| self.format.has(Channel::Stencil))?;
        Some(values[slot(Channel::Stencil)] as u32)
    }

    /// Fills `pixels` with the beginning of a row as RGBA8, for a PNG.
    ///
    /// sRGB stays encoded, depth or else stencil is grey, and values are clamped: integers to
    /// [0, 255] and the others to [0, 1]. Pixels outside the image stay as they are.
    pub fn row_rgba8(&self, y: u32, z: u32, pixels: &mut [u8]) {
        let width = (pixels.len() / 4).min(self.size[0] as usize);
        let Ok(Some(region)) = self.region([0, y, z], [width as u32, 1, 1]) else { return };
        let (pixels, shown) = (&mut pixels[..4 * width], self.shown_as_red());
        let mut from =
            self.packing.spread().only(|channel| shown.is_none_or(|shown| shown == channel));
        if let Some(channel) = shown {
            from.rename(channel, Channel::Luminance);
        }
        let integer = self.is_integer() || shown == Some(Channel::Stencil);
        let kind = if integer { Kind::Uint } else { Kind::Unorm };
        let to = Packing::of_texel(&TexelFormat {
            bits: [8, 8, 8, 8, 0, 0, 0, 0],
            kind,
            ..TexelFormat::default()
        });
        self.convert_row(
            region.offset,
            &Converter::new(from, to, Steps::default(), &IDENTITY),
            pixels,
        );
        if !from.has(Channel::Alpha) && !from.has(Channel::Intensity) {
            // An integer's missing alpha is 1, which would make the PNG invisible.
            pixels.chunks_exact_mut(4).for_each(|pixel| pixel[3] = u8::MAX);
        }
    }

    fn shown_as_red(&self) -> Option<Channel> {
        [Channel::Depth, Channel::Stencil].into_iter().find(|&channel| self.format.has(channel))
    }

    fn values(&self, offset: [u32; 3]) -> Option<Values> {
        let region = self.region(offset, [1; 3]).ok()??;
        let mut values = None;
        self.read(region, |_, texel| values = Some(values_of(&self.packing.spread(), texel)));
        values
    }
}
