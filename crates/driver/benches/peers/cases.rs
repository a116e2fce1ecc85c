//! The uploads that are timed, and their data.

use glverdict::consts::*;
use glverdict::registry::Named;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Upload {
    pub internal: u32,
    pub format: u32,
    pub pixel_type: u32,
    /// The bytes of a pixel in client memory.
    pub pixel_bytes: usize,
}

const fn upload(internal: u32, format: u32, pixel_type: u32, pixel_bytes: usize) -> Upload {
    Upload { internal, format, pixel_type, pixel_bytes }
}

pub const COPY: Upload = upload(RGBA8, RGBA, UNSIGNED_BYTE, 4);

/// The arguments of a `glTexImage2D` that can be wrong.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Arguments {
    pub target: u32,
    pub level: i32,
    pub size: [i32; 2],
    pub upload: Upload,
}

impl Arguments {
    pub const fn of(upload: Upload, size: [i32; 2]) -> Self {
        Self { target: TEXTURE_2D, level: 0, size, upload }
    }

    /// A mistake of the same kind that desktop GL refuses too.
    pub fn on_desktop(self) -> Self {
        if self.upload == REFUSED_BY_GLES {
            Self { upload: REFUSED_BY_DESKTOP, ..self }
        } else {
            self
        }
    }
}

pub const SMALL: Arguments = Arguments::of(COPY, [4, 4]);

/// Desktop GL converts floats to any normalised format, so it needs a wrong combination of its own.
const REFUSED_BY_GLES: Upload = upload(RGBA8, RGBA, FLOAT, 16);
const REFUSED_BY_DESKTOP: Upload = upload(RGBA8, RGBA_INTEGER, UNSIGNED_BYTE, 4);

/// One mistake of each kind that GLES 3.0 refuses. A driver's time differs tenfold between them.
pub const REFUSED: [(&str, Arguments); 7] = [
    ("format combination", Arguments { upload: REFUSED_BY_GLES, ..SMALL }),
    ("packed type", Arguments::of(upload(RGBA8, RGBA, UNSIGNED_SHORT_5_6_5, 2), [4, 4])),
    ("internal format", Arguments::of(upload(0x1234, RGBA, UNSIGNED_BYTE, 4), [4, 4])),
    ("target", Arguments { target: TEXTURE_3D, ..SMALL }),
    ("level", Arguments { level: -1, ..SMALL }),
    ("size", Arguments { size: [1 << 16, 1], ..SMALL }),
    ("cube face", Arguments { target: TEXTURE_CUBE_MAP_POSITIVE_X, size: [8, 4], ..SMALL }),
];

pub const CONVERSIONS: [Upload; 13] = [
    upload(RGB8, RGB, UNSIGNED_BYTE, 3),
    upload(RGBA8, RGB, UNSIGNED_BYTE, 3),
    upload(RGBA8, BGRA, UNSIGNED_BYTE, 4),
    upload(RGB565, RGB, UNSIGNED_BYTE, 3),
    upload(RGBA4, RGBA, UNSIGNED_BYTE, 4),
    upload(RGBA8, RGB, UNSIGNED_SHORT_5_6_5, 2),
    upload(RGBA8, RGBA, FLOAT, 16),
    upload(RGBA16F, RGBA, FLOAT, 16),
    upload(RGBA32F, RGBA, HALF_FLOAT, 8),
    upload(R11F_G11F_B10F, RGB, FLOAT, 12),
    upload(RGB9_E5, RGB, FLOAT, 12),
    upload(RGB10_A2, RGBA, UNSIGNED_SHORT, 8),
    upload(DEPTH_COMPONENT16, DEPTH_COMPONENT, UNSIGNED_INT, 4),
];

/// An upload from floats, where a temporary copy of the image would show the most.
pub const SCALED: Upload = CONVERSIONS[7];

/// Pairs that no kernel was written for.
pub const UNUSUAL: [Upload; 4] = [
    upload(RG16_SNORM, BGR, INT, 12),
    upload(RGB5_A1, BGRA, UNSIGNED_INT_10_10_10_2, 4),
    upload(R3_G3_B2, RG, SHORT, 4),
    upload(RGBA16I, BGR_INTEGER, UNSIGNED_BYTE, 3),
];

impl Upload {
    /// Such as `RGBA8 <- RGB/UNSIGNED_BYTE`.
    pub fn name(self) -> String {
        let [internal, format, pixel_type] =
            [self.internal, self.format, self.pixel_type].map(Named);
        format!("{internal} <- {format}/{pixel_type}").replace("GL_", "")
    }

    /// Noise, with floats between 0 and 1 as in a real image.
    pub fn data(self, [width, height]: [i32; 2]) -> Vec<u8> {
        let length = (width * height) as usize * self.pixel_bytes;
        let noise = std::iter::successors(Some(1u32), |state| {
            Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223))
        });
        let word = |bits: u32| match self.pixel_type {
            FLOAT => ((bits >> 8) as f32 / (1 << 24) as f32).to_bits(),
            HALF_FLOAT => bits & 0x1BFF_1BFF | 0x2000_2000,
            _ => bits ^ bits >> 16,
        };
        let mut data = Vec::with_capacity(length);
        data.extend(noise.flat_map(|bits| word(bits).to_ne_bytes()).take(length));
        data
    }
}
