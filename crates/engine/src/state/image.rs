//! One image of a texture, a renderbuffer or the default framebuffer.

use glverdict_pixels::{Channel, Kind, TexelFormat};
use glverdict_profile::tables::{Aspects, Undecoded};

use super::{Id, Region};

/// What a call defines, apart from the texels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Definition {
    /// What queries report.
    pub internal_format: u32,
    /// The sized format that it is stored as.
    pub stored_format: u32,
    pub texel: TexelFormat,
    /// With the border.
    pub size: [u32; 3],
    pub border: u32,
    pub samples: u32,
    pub varying_samples: bool,
    /// The pixel type that defined it, or zero.
    pub pixel_type: u32,
    /// Whether it was asked for with a generic compressed format, which a driver may compress.
    pub is_generic: bool,
    /// Its blocks, if it is compressed and has no codec. `texel` then only tells its channels.
    pub undecoded: Option<Undecoded>,
}

impl Definition {
    /// The size of a block in texels, if it is compressed.
    pub fn block(&self) -> Option<[u32; 3]> {
        let of_codec = self.texel.codec.map(|own| own.block_size());
        let of_codec = of_codec.map(|[width, height]| [width, height, 1]);
        of_codec.or(self.undecoded.map(|own| own.block.map(u32::from)))
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    pub fn bytes(&self) -> u64 {
        let one_sample =
            glverdict_pixels::Image::storage_bytes(self.texel, self.size).unwrap_or(u64::MAX);
        one_sample.saturating_mul(self.samples.max(1).into())
    }

    pub fn aspects(&self) -> Aspects {
        let has = |channel, aspect| if self.texel.has(channel) { aspect } else { Aspects::NONE };
        let aspects =
            has(Channel::Depth, Aspects::DEPTH).union(has(Channel::Stencil, Aspects::STENCIL));
        if aspects == Aspects::NONE { Aspects::COLOR } else { aspects }
    }

    /// Whether it holds colours as integers.
    pub fn is_integer(&self) -> bool {
        self.aspects() == Aspects::COLOR && matches!(self.texel.kind, Kind::Uint | Kind::Int)
    }

    /// The bits that its format takes from red, green, blue and alpha.
    pub fn components(&self) -> [u8; 4] {
        components(&self.texel)
    }

    /// The border along each axis, of which the first `filtered_axes` have one.
    pub fn borders(&self, filtered_axes: usize) -> [u32; 3] {
        std::array::from_fn(|axis| if axis < filtered_axes { self.border } else { 0 })
    }

    /// Its size without the border.
    #[inline(always)]
    pub fn interior(&self, filtered_axes: usize) -> [u32; 3] {
        let borders = self.borders(filtered_axes);
        std::array::from_fn(|axis| self.size[axis].saturating_sub(2 * borders[axis]))
    }

    /// The mipmap level that lies `steps` below it.
    pub fn reduced(&self, filtered_axes: usize, steps: u32) -> Self {
        let (mut reduced, interior) = (*self, self.interior(filtered_axes));
        for (size, interior) in reduced.size.iter_mut().zip(interior).take(filtered_axes) {
            *size = interior.checked_shr(steps).unwrap_or(0).max(1) + 2 * self.border;
        }
        reduced
    }

    /// How many mipmap levels lie below it.
    pub fn steps_to_last_level(&self, filtered_axes: usize) -> u32 {
        let sizes = self.interior(filtered_axes).into_iter().take(filtered_axes);
        sizes.fold(1, u32::max).ilog2()
    }
}

/// The bits that a format takes from red, green, blue and alpha.
pub(crate) fn components(texel: &TexelFormat) -> [u8; 4] {
    use Channel::*;
    let bits = |channel| texel.bits_of(channel);
    [bits(Red) | bits(Luminance) | bits(Intensity), bits(Green), bits(Blue), bits(Alpha)]
}

/// One level or face of a texture, or the image of a renderbuffer or of the default framebuffer.
///
/// Its texels lie in a [`Storage`], which the images of several textures can share, each in a
/// format of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Image {
    pub definition: Definition,
    pub storage: Id,
    /// Where its first texel lies in the storage, of which it may be only some layers.
    pub origin: [u32; 3],
}

impl Image {
    /// Where a box of its texels lies in its storage.
    #[inline]
    pub fn stored(&self, Region { offset, size }: Region) -> Region {
        let offset = std::array::from_fn(|axis| offset[axis].saturating_add(self.origin[axis]));
        Region { offset, size }
    }

    /// Where all of its texels lie in its storage.
    pub fn region(&self) -> Region {
        self.stored(Region::whole(self.definition.size))
    }
}
