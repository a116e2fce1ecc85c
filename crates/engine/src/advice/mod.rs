//! A violation in words, with help that is computed from the tables and by asking other profiles.

mod elsewhere;
mod nearest;
mod phrases;
mod stand_ins;
mod versions;
mod wording;

pub(crate) use phrases::undefined_by;
pub(crate) use wording::{Advice, Wording};

/// Extensions that Khronos or several vendors made are the ones to suggest first.
fn is_widely_offered(extension: &str) -> bool {
    ["GL_OES", "GL_ARB", "GL_KHR", "GL_EXT"].iter().any(|start| extension.starts_with(start))
}
