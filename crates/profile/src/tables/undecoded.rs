//! How the images of a compressed format without a decoder are measured.

use serde::{Deserialize, Serialize};

/// What is known of a compressed format that has no codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub struct Undecoded {
    /// The width, height and depth of a block, in texels.
    pub block: [u8; 3],
    /// The bits of a block.
    pub bits: u8,
    /// Whether each block depends on its neighbours, as in PVRTC. An image then has at least two
    /// blocks each way and sizes that are powers of two, and can only be replaced whole.
    #[serde(default)]
    pub interpolated: bool,
    /// The bytes of the palette that comes before the blocks. With one, a call gives all levels.
    #[serde(default)]
    pub palette_bytes: u16,
}

impl Undecoded {
    /// The bytes of an image and the `further_levels` below it, or `u64::MAX` if that overflows.
    pub fn image_size(&self, size: [u32; 3], further_levels: u32) -> u64 {
        let level_bytes = |level: u32| {
            let mut blocks = (0..3).map(|axis| {
                let side = (size[axis] >> level).max(size[axis].min(1));
                let least = if self.interpolated && axis < 2 { 2 } else { 0 };
                u64::from(side.div_ceil(self.block[axis].into()).max(least))
            });
            let bits = blocks.try_fold(self.bits.into(), u64::checked_mul);
            bits.map_or(u64::MAX, |own| own.div_ceil(8))
        };
        (0..=further_levels.min(31))
            .map(level_bytes)
            .fold(self.palette_bytes.into(), u64::saturating_add)
    }
}

impl std::fmt::Display for Undecoded {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { block: [width, height, depth], bits, palette_bytes, .. } = *self;
        match (palette_bytes, depth) {
            (1.., _) => write!(out, "{bits}-bit indices into a palette of {palette_bytes} bytes"),
            (_, 1) => write!(out, "blocks of {width}x{height} texels and {} bytes", bits / 8),
            _ => write!(out, "blocks of {width}x{height}x{depth} texels and {} bytes", bits / 8),
        }
    }
}
