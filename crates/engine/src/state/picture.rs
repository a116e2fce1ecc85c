//! One image of a texture, a renderbuffer or the default framebuffer.

use glverdict_pixels::{Channel, Image, Kind, TexelFormat};
use glverdict_profile::tables::Aspects;

use super::{Doubt, Doubts, Region};

/// The most bytes that one image or buffer may really take. Larger ones can be defined and
/// judged, but writing to them gives `GL_OUT_OF_MEMORY`.
pub(crate) const LARGEST_ALLOCATION: u64 = 1 << 32;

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
}

impl Definition {
    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    pub fn bytes(&self) -> u64 {
        let one_sample = Image::storage_bytes(self.texel, self.size).unwrap_or(u64::MAX);
        one_sample.saturating_mul(self.samples.max(1).into())
    }

    /// Whether its texels may be allocated.
    #[inline]
    pub fn fits_in_memory(&self) -> bool {
        // No texel takes more than 16 bytes, which spares small images the exact sum.
        let texels = self.size.iter().fold(16u64, |bytes, &size| bytes.saturating_mul(size.into()));
        texels <= LARGEST_ALLOCATION
            || Image::storage_bytes(self.texel, self.size)
                .is_some_and(|bytes| bytes <= LARGEST_ALLOCATION)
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

    /// The border along each axis, of which the first `filtered_axes` have one.
    pub fn borders(&self, filtered_axes: usize) -> [u32; 3] {
        std::array::from_fn(|axis| if axis < filtered_axes { self.border } else { 0 })
    }

    /// Its size without the border.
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
        self.interior(filtered_axes)[..filtered_axes]
            .iter()
            .fold(1, |most, &size| size.max(most))
            .ilog2()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Picture {
    pub definition: Definition,
    pub texels: Image,
    pub doubts: Doubts,
}

impl Default for Picture {
    fn default() -> Self {
        Self::new(Definition::default(), None)
    }
}

impl Picture {
    /// An image of zeros that takes no memory.
    pub fn new(definition: Definition, doubt: Option<Doubt>) -> Self {
        let mut doubts = Doubts::default();
        doubts.reset(definition.size, doubt);
        Self { definition, texels: Image::new(definition.texel, definition.size), doubts }
    }

    pub fn region(&self) -> Region {
        Region::whole(self.definition.size)
    }

    /// Marks every texel as written by something that is not modelled.
    pub fn forget(&mut self) {
        self.doubts.reset(self.definition.size, Some(Doubt::Unknown));
    }
}
