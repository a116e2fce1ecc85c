//! Pixel memory layouts and exact texel conversion. Nothing here knows a GL version.
//!
//! This crate serves `glverdict`, which is the library to depend on.

mod format;

pub use format::{Channel, Channels, ClientFormat, Codec, Encoding, Kind, TexelFormat};
