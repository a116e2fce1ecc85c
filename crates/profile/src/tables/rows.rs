//! The rows of the tables of targets, formats, types and parameters.

use glverdict_pixels::{Channel, Channels, Encoding, TexelFormat};
use serde::{Deserialize, Serialize};

use super::Shape;

/// A pixel format and a pixel type.
pub type Pair = (u32, u32);

/// A texture target.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Target {
    /// Its enum.
    pub name: u32,
    /// The geometry of its textures.
    pub shape: Shape,
    /// Which face of a cube map it names.
    pub face: Option<u8>,
    /// Whether it is a proxy.
    pub proxy: bool,
    /// The name under which `glGetIntegerv` tells the bound texture.
    pub binding: Option<u32>,
    /// Whether it takes depth and stencil formats.
    pub depth: bool,
    /// Whether `glCopyTexImage*` takes it.
    pub copy: bool,
    /// The limit on its sizes that shrink with the level.
    pub size_limit: Limit,
    /// The limit on its layers.
    pub layer_limit: Limit,
}

impl Target {
    /// Whether textures are bound to it.
    pub fn is_binding(&self) -> bool {
        !self.proxy && self.face.is_none()
    }

    /// Whether it names one image of each level, which a whole cube map does not.
    pub fn is_image(&self) -> bool {
        self.shape != Shape::Cube || !self.is_binding()
    }

    /// The last level that its limit guarantees.
    pub fn max_level(&self) -> u32 {
        if self.shape.has_mipmaps() { self.size_limit.value.max(1).ilog2() } else { 0 }
    }
}

/// An implementation-dependent number.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Limit {
    /// Its enum.
    pub name: u32,
    /// Its value on the profile.
    pub value: u32,
}

/// A pixel format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Format {
    /// Its enum.
    pub name: u32,
    /// Its components, in the order that memory has them.
    pub channels: Channels,
    /// Whether it holds colour, depth or stencil.
    pub aspects: Aspects,
    /// Whether it is one of the `_INTEGER` formats.
    pub integer: bool,
    /// Whether uploads take it.
    pub image: bool,
    /// Whether `glGetTexImage` takes it.
    pub get: bool,
    /// Whether `glReadPixels` takes it.
    pub read: bool,
}

/// A pixel type.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Type {
    /// Its enum.
    pub name: u32,
    /// How it holds components.
    pub encoding: Encoding,
    /// For a packed type, the formats that it goes with.
    pub formats: Vec<u32>,
    /// What an offset into a pixel buffer must be a multiple of, if not its size.
    pub alignment: Option<u8>,
    /// Whether uploads take it.
    pub image: bool,
    /// Whether `glGetTexImage` and `glReadPixels` take it.
    pub read: bool,
}

/// Which of colour, depth and stencil something holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Aspects(u8);

impl Aspects {
    /// Nothing.
    pub const NONE: Self = Self(0);
    /// Colour.
    pub const COLOR: Self = Self(1);
    /// Depth.
    pub const DEPTH: Self = Self(2);
    /// Stencil.
    pub const STENCIL: Self = Self(4);
    /// Depth and stencil.
    pub const DEPTH_STENCIL: Self = Self(6);
    /// All three.
    pub const ALL: Self = Self(7);

    pub(super) fn of(channels: &[Channel]) -> Self {
        channels.iter().fold(Self::NONE, |all, channel| match channel {
            Channel::Depth => all.union(Self::DEPTH),
            Channel::Stencil => all.union(Self::STENCIL),
            _ => all.union(Self::COLOR),
        })
    }

    /// Whether it holds all of `other`.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// What either holds.
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// What both hold.
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// What it holds and `other` does not.
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

/// An internal format.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct InternalFormat {
    /// Its enum.
    pub name: u32,
    /// Its base format.
    pub base: u32,
    /// For an unsized format, that of the format that it is usually stored as.
    pub texel: TexelFormat,
    /// Whether it holds colour, depth or stencil.
    pub aspects: Aspects,
    /// Whether it holds colours as integers.
    pub integer: bool,
    /// Whether it says how texels are stored. Specific compressed formats do.
    pub sized: bool,
    /// Whether it is compressed, and how.
    pub compressed: Option<Compression>,
    /// How its images are measured, if it is compressed and has no codec.
    pub undecoded: Option<super::Undecoded>,
    /// Whether its blocks can be turned into texels.
    pub decoded: bool,
    /// For an unsized or generic format, the format that it becomes.
    pub stored_as: Option<u32>,
    /// The pixel types that make it become another one, each with that format.
    pub stored_by_type: Vec<(u32, u32)>,
    /// The shapes that a specific compressed format can be stored in.
    pub shapes: Vec<Shape>,
    /// The shapes that the text neither gives nor refuses it.
    pub unsettled_shapes: Vec<Shape>,
    /// Whether uncompressed pixels can be written into it.
    pub copyable: bool,
    /// Whether part of an image can be replaced.
    pub sub_image: bool,
    /// Whether an image must be made of whole blocks.
    pub whole_blocks: bool,
    /// Whether `glTexImage*` takes it.
    pub image: bool,
    /// Whether `glCopyTexImage*` takes it.
    pub copy: bool,
    /// Whether `glTexStorage*` takes it.
    pub storage: bool,
    /// Whether `glRenderbufferStorage` takes it.
    pub renderbuffer: bool,
    /// Whether it can be attached to a framebuffer.
    pub renderable: bool,
    /// Whether it can be filtered.
    pub filterable: bool,
    /// Whether `glGenerateMipmap` takes it, if the profile says so outright.
    pub mipmaps: Option<bool>,
    /// Whether the text leaves open that it is accepted.
    pub unsettled: bool,
    /// Its rows in the closed table of combinations, if the profile has one.
    pub uploads: Vec<Pair>,
    /// Further pairs that `glReadPixels` must take from it.
    pub read: Vec<Pair>,
}

impl InternalFormat {
    /// Whether it is compressed and names its encoding.
    pub fn is_specific_compressed(&self) -> bool {
        self.compressed == Some(Compression::Specific)
    }
}

/// A parameter of textures, and perhaps of samplers.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its enum.
    pub name: u32,
    /// What it holds.
    pub kind: ValueKind,
    /// Its first value.
    pub initial: [f64; 4],
    /// How many numbers it has: one or four.
    pub count: usize,
    /// The enums that it takes, if it is an enum.
    pub values: Vec<u32>,
    /// Its lowest value.
    pub least: Option<f64>,
    /// Its highest value.
    pub most: Option<f64>,
    /// Whether sampler objects have it.
    pub sampler: bool,
    /// Whether it can only be queried.
    pub read_only: bool,
}

/// A buffer target.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BufferTarget {
    /// Its enum.
    pub name: u32,
    /// The name under which `glGetIntegerv` tells the bound buffer.
    pub binding: u32,
}

/// Whether a compressed format names its encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Compression {
    /// It leaves the encoding to the implementation.
    Generic,
    /// It names one.
    Specific,
}

/// What a texture parameter holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ValueKind {
    /// An integer or an enum.
    #[default]
    Integer,
    /// A floating-point number.
    Float,
    /// Floats that integer calls give and get in normalised form.
    Color,
    /// True or false.
    Boolean,
}

/// How signed normalised integers map to floats.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SignedRule {
    /// `c / (2^(b-1) - 1)`: zero is exact.
    #[default]
    Symmetric,
    /// `(2c + 1) / (2^b - 1)`: every integer is used.
    FullRange,
}
