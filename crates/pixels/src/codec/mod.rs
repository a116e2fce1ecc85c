//! Block compression.

use crate::{Codec, TexelFormat};

/// The texels of a block, row by row, with the format's channels first in each.
pub(crate) type Texels = [[f32; 4]];

/// The most texels in a block.
pub(crate) const MAX_TEXELS: usize = 144;

pub(crate) fn decode(_: Codec, _: &TexelFormat, _: &[u8], _: &mut Texels) {}

pub(crate) fn encode(_: Codec, _: &TexelFormat, _: &Texels, _: &mut [u8]) {}
