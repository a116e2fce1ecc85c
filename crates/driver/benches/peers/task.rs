//! The loops that are timed. Every implementation runs the same code.

use std::hint::black_box;
use std::time::Instant;

use glverdict::consts::NO_ERROR;
use serde::{Deserialize, Serialize};

use crate::cases::{Arguments, COPY, SMALL, Upload};
use crate::gl::Gl;

/// A multiple of the number of refused uploads, so that each has the same weight in their mean.
const SMALL_CALLS: usize = 14_000;

/// What is timed.
#[derive(Clone, Serialize, Deserialize)]
pub enum Task {
    /// An upload of this size, and `glFinish`.
    Large(Upload, [i32; 2]),
    /// Uploads of 4×4 texels, with one `glFinish` after all of them.
    Small,
    /// These refused uploads in turn, each with `glGetError`.
    Refused(Vec<Arguments>),
    /// `glBindTexture` of two textures in turn, so that no call can be skipped as redundant.
    Bind,
}

/// The nanoseconds that `work` takes.
pub fn time(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_nanos() as f64
}

impl Task {
    pub fn is_large(&self) -> bool {
        matches!(self, Self::Large(..))
    }

    /// The client memory that its uploads read.
    pub fn data(&self) -> Vec<u8> {
        match *self {
            Self::Large(upload, size) => upload.data(size),
            _ => COPY.data([256, 256]),
        }
    }

    /// The nanoseconds of one call, or how the implementation departs from the case.
    pub fn round(&self, gl: &Gl, data: &[u8]) -> Result<f64, String> {
        let each = match self {
            Self::Large(upload, size) => uploads(gl, &Arguments::of(*upload, *size), data, 1),
            Self::Small => uploads(gl, &SMALL, data, SMALL_CALLS),
            Self::Refused(calls) => refused_uploads(gl, calls, data)?,
            Self::Bind => binds(gl),
        };
        match gl.get_error() {
            NO_ERROR => Ok(each),
            error => Err(format!("it refuses the case with error {error:#06X}")),
        }
    }
}

fn uploads(gl: &Gl, arguments: &Arguments, data: &[u8], count: usize) -> f64 {
    let total = time(|| {
        (0..count).for_each(|_| gl.tex_image_2d(black_box(arguments), black_box(data)));
        gl.finish();
    });
    total / count as f64
}

fn refused_uploads(gl: &Gl, calls: &[Arguments], data: &[u8]) -> Result<f64, &'static str> {
    let adapt = |call: &Arguments| if gl.lacks_gles { call.on_desktop() } else { *call };
    let calls: Vec<_> = calls.iter().map(adapt).collect();
    let mut all_refused = true;
    let total = time(|| {
        for arguments in calls.iter().cycle().take(SMALL_CALLS) {
            gl.tex_image_2d(black_box(arguments), black_box(data));
            all_refused &= gl.get_error() != NO_ERROR;
        }
    });
    all_refused.then_some(total / SMALL_CALLS as f64).ok_or("it accepts an invalid upload")
}

fn binds(gl: &Gl) -> f64 {
    let textures = [gl.gen_texture(), gl.gen_texture()];
    // The first bind of a name creates the texture, which is not what this case measures.
    textures.into_iter().for_each(|texture| gl.bind_texture(texture));
    let total = time(|| (0..SMALL_CALLS).for_each(|call| gl.bind_texture(textures[call % 2])));
    total / SMALL_CALLS as f64
}
