//! A profile resolved into the dense tables that the engine consults.

mod enum_map;
mod error_code;
mod functions;
mod internal_formats;
mod resolve;
mod rules;
mod shape;

use glverdict_pixels::{Channel, Channels, Encoding, Kind, TexelFormat};
use strum::EnumCount;

pub use enum_map::EnumMap;
pub use error_code::{ErrorCode, ErrorName, ErrorSet};
pub use functions::Functions;
pub(crate) use resolve::Flaw;
pub use rules::{RuleSpec, Rules};
pub use shape::Shape;

use crate::schema::{Compression, List, SignedRule, ValueKind};

/// Everything that differs between versions. See `schema` for what each field means.
#[derive(Debug)]
#[non_exhaustive]
pub struct Tables {
    pub functions: Functions,
    pub rules: Rules,
    pub targets: EnumMap<Target>,
    pub formats: EnumMap<Format>,
    pub types: EnumMap<Type>,
    pub internal_formats: EnumMap<InternalFormat>,
    pub parameters: EnumMap<Parameter>,
    pub buffer_targets: EnumMap<BufferTarget>,
    pub limits: EnumMap<(u32, u32)>,
    pub version: [u8; 2],
    pub max_border: u8,
    pub signed_rule: SignedRule,
    pub clamps_reads: bool,
    pub formats_must_match: bool,
    pub always_encodes_srgb: bool,
    pub empty_format: u32,
    lists: [Vec<u32>; List::COUNT],
    readable: Vec<(Kind, Pair)>,
}

impl Tables {
    /// The enums in one of the lists under `[accepts]`.
    pub fn list(&self, list: List) -> &[u32] {
        &self.lists[list as usize]
    }

    /// A limit, if the profile has it.
    pub fn limit(&self, name: u32) -> Option<u32> {
        self.limits.get(name).map(|&(_, value)| value)
    }

    /// The target that textures of this shape are bound to.
    pub fn binding_target(&self, shape: Shape) -> Option<&Target> {
        self.targets.rows().iter().find(|target| target.shape == shape && target.is_binding())
    }

    /// The pairs that `glReadPixels` must take from a buffer of this format.
    pub fn readable<'a>(&'a self, format: &'a InternalFormat) -> impl Iterator<Item = Pair> + 'a {
        let by_kind = self.readable.iter().filter(|(kind, _)| *kind == format.texel.kind);
        by_kind.map(|&(_, pair)| pair).chain(format.read.iter().copied())
    }
}

/// A pixel format and a pixel type.
pub type Pair = (u32, u32);

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Target {
    pub name: u32,
    pub shape: Shape,
    pub face: Option<u8>,
    pub proxy: bool,
    pub binding: Option<u32>,
    pub depth: bool,
    pub copy: bool,
    pub size_limit: Limit,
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

#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Limit {
    pub name: u32,
    pub value: u32,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Format {
    pub name: u32,
    pub channels: Channels,
    pub aspects: Aspects,
    pub integer: bool,
    pub image: bool,
    pub get: bool,
    pub read: bool,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Type {
    pub name: u32,
    pub encoding: Encoding,
    pub formats: Vec<u32>,
    pub alignment: Option<u8>,
    pub image: bool,
    pub read: bool,
}

/// Which of colour, depth and stencil something holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Aspects(u8);

impl Aspects {
    pub const NONE: Self = Self(0);
    pub const COLOR: Self = Self(1);
    pub const DEPTH: Self = Self(2);
    pub const STENCIL: Self = Self(4);
    pub const DEPTH_STENCIL: Self = Self(6);
    pub const ALL: Self = Self(7);

    fn of(channels: &[Channel]) -> Self {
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

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InternalFormat {
    pub name: u32,
    pub base: u32,
    /// For an unsized format, that of the format that it is usually stored as.
    pub texel: TexelFormat,
    pub aspects: Aspects,
    /// Whether it holds colours as integers.
    pub integer: bool,
    /// Whether it says how texels are stored. Specific compressed formats do.
    pub sized: bool,
    pub compressed: Option<Compression>,
    pub stored_as: Option<u32>,
    pub stored_by_type: Vec<(u32, u32)>,
    pub shapes: Vec<Shape>,
    pub unsettled_shapes: Vec<Shape>,
    pub copyable: bool,
    pub sub_image: bool,
    pub whole_blocks: bool,
    pub image: bool,
    pub copy: bool,
    pub storage: bool,
    pub renderbuffer: bool,
    pub renderable: bool,
    pub filterable: bool,
    pub mipmaps: Option<bool>,
    pub unsettled: bool,
    /// Its rows in the closed table of combinations, if the profile has one.
    pub uploads: Vec<Pair>,
    pub read: Vec<Pair>,
}

impl InternalFormat {
    pub fn is_specific_compressed(&self) -> bool {
        self.compressed == Some(Compression::Specific)
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parameter {
    pub name: u32,
    pub kind: ValueKind,
    pub initial: [f64; 4],
    pub count: usize,
    pub values: Vec<u32>,
    pub least: Option<f64>,
    pub sampler: bool,
    pub read_only: bool,
}

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BufferTarget {
    pub name: u32,
    pub binding: u32,
}
