//! The kinds of texture, and what follows from each.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumIter};

/// The geometry of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, EnumCount, EnumIter)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    /// That of `GL_TEXTURE_1D`.
    #[serde(rename = "1d")]
    D1,
    /// That of `GL_TEXTURE_1D_ARRAY`.
    #[serde(rename = "1d-array")]
    D1Array,
    /// That of `GL_TEXTURE_2D`.
    #[serde(rename = "2d")]
    D2,
    /// That of `GL_TEXTURE_2D_ARRAY`.
    #[serde(rename = "2d-array")]
    D2Array,
    /// That of `GL_TEXTURE_3D`.
    #[serde(rename = "3d")]
    D3,
    /// That of `GL_TEXTURE_RECTANGLE`.
    Rectangle,
    /// That of `GL_TEXTURE_CUBE_MAP`.
    Cube,
    /// That of `GL_TEXTURE_CUBE_MAP_ARRAY`.
    CubeArray,
    /// That of `GL_TEXTURE_2D_MULTISAMPLE`.
    Multisample,
    /// That of `GL_TEXTURE_2D_MULTISAMPLE_ARRAY`.
    MultisampleArray,
    /// That of `GL_TEXTURE_BUFFER`.
    Buffer,
    /// That of `GL_TEXTURE_EXTERNAL_OES`, whose one image comes from EGL.
    External,
}

impl Shape {
    /// How many sizes one image has, layers included.
    #[inline]
    pub fn dimensions(self) -> usize {
        use Shape::*;
        match self {
            D1 | Buffer => 1,
            D1Array | D2 | Rectangle | Cube | Multisample | External => 2,
            D2Array | D3 | CubeArray | MultisampleArray => 3,
        }
    }

    /// How many of its first sizes shrink with the level and carry a border.
    #[inline]
    pub fn filtered_axes(self) -> usize {
        use Shape::*;
        match self {
            D1 | D1Array | Buffer => 1,
            D3 => 3,
            _ => 2,
        }
    }

    /// Whether its last size counts layers.
    #[inline]
    pub fn is_array(self) -> bool {
        use Shape::*;
        matches!(self, D1Array | D2Array | CubeArray | MultisampleArray)
    }

    /// Whether each texel has several samples.
    pub fn is_multisample(self) -> bool {
        matches!(self, Shape::Multisample | Shape::MultisampleArray)
    }

    /// Whether pixels can be written to it and read from it.
    pub fn has_pixels(self) -> bool {
        !self.is_multisample() && !matches!(self, Shape::Buffer | Shape::External)
    }

    /// Whether it can have more than one level.
    pub fn has_mipmaps(self) -> bool {
        self.has_pixels() && self != Shape::Rectangle
    }

    /// How many images a level has.
    pub fn faces(self) -> u8 {
        if self == Shape::Cube { 6 } else { 1 }
    }
}
