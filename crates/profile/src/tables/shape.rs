//! The kinds of texture, and what follows from each.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumIter};

/// The geometry of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, EnumCount, EnumIter)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    #[serde(rename = "1d")]
    Line,
    #[serde(rename = "1d-array")]
    LineArray,
    #[serde(rename = "2d")]
    Plane,
    #[serde(rename = "2d-array")]
    PlaneArray,
    #[serde(rename = "3d")]
    Volume,
    Rectangle,
    Cube,
    CubeArray,
    Multisample,
    MultisampleArray,
    Buffer,
}

impl Shape {
    /// How many sizes one image has, layers included.
    #[inline]
    pub fn dimensions(self) -> usize {
        use Shape::*;
        match self {
            Line | Buffer => 1,
            LineArray | Plane | Rectangle | Cube | Multisample => 2,
            PlaneArray | Volume | CubeArray | MultisampleArray => 3,
        }
    }

    /// How many of its first sizes shrink with the level and carry a border.
    #[inline]
    pub fn filtered_axes(self) -> usize {
        self.dimensions() - usize::from(self.is_array())
    }

    /// Whether its last size counts layers.
    pub fn is_array(self) -> bool {
        use Shape::*;
        matches!(self, LineArray | PlaneArray | CubeArray | MultisampleArray)
    }

    pub fn is_multisample(self) -> bool {
        matches!(self, Shape::Multisample | Shape::MultisampleArray)
    }

    /// Whether pixels can be written to it and read from it.
    pub fn has_pixels(self) -> bool {
        !self.is_multisample() && self != Shape::Buffer
    }

    pub fn has_mipmaps(self) -> bool {
        self.has_pixels() && self != Shape::Rectangle
    }

    /// How many images a level has.
    pub fn faces(self) -> u8 {
        if self == Shape::Cube { 6 } else { 1 }
    }
}
