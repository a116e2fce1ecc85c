//! Pixel memory layouts and exact texel conversion. Nothing here knows a GL version.
//!
//! A [`Layout`] says where pixels lie in client memory, an [`Image`] stores texels, and
//! [`Rules`] say how values change on the way between them. No argument makes a function panic.
//!
//! This crate serves `glverdict`, which is the library to depend on.

mod codec;
mod convert;
mod format;
mod image;
mod layout;
mod number;
mod packing;
mod storage;
mod transfer;

pub use format::{Channel, Channels, ClientFormat, Codec, Encoding, Kind, TexelFormat};
pub use image::{Aspect, Clear, Color, Image};
pub use layout::{BlockLayout, Layout, Store};
pub use transfer::{Clamp, PixelMap, Rules, Transfer};

/// The npm package's small build has only contexts that store no texels, and must be under a
/// megabyte. It sets this variable, which leaves the conversions and the codecs out of it.
const HOLDS_TEXELS: bool =
    !cfg!(target_family = "wasm") || option_env!("GLVERDICT_SMALL_BUILD").is_none();

/// Why an operation on an [`Image`] did nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The texels could not be allocated.
    #[error("there is not enough memory for the texels")]
    OutOfMemory,
    /// The box leaves the image, or the layout leaves the bytes.
    #[error("the pixels lie outside the image or the memory given")]
    OutOfBounds,
    /// The blocks are of another scheme than the image's, or start inside one of its blocks.
    #[error("the compressed blocks do not line up with those of the image")]
    BlockMismatch,
}
