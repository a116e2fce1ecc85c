//! A violation in words, and the fixes for a refused call. `docs/fixes.md` explains how they are found.

mod circumstances;
mod elsewhere;
mod extensions;
mod fix;
mod formats;
mod help;
mod limits;
mod mending;
mod needs;
mod phrases;
mod remedy;
mod replacements;
mod sampling;
mod template;
mod trial;
mod versions;
mod wording;

pub(crate) use circumstances::Circumstances;
pub use fix::{Effect, Fix};
pub(crate) use formats::own_pixels;
pub(crate) use help::Advice;
pub(crate) use limits::limits_behind;
pub use needs::Need;
pub(crate) use needs::needs;
pub(crate) use phrases::undefined_by;
pub use remedy::Remedy;
pub(crate) use remedy::variant;
pub use replacements::replacement_for;
pub(crate) use sampling::sampling_fixes;
pub(crate) use versions::versions_with;
pub(crate) use wording::{Refusal, Wording};

/// Extensions that Khronos or several vendors made are the ones to suggest first.
pub(crate) fn is_widely_offered(extension: &str) -> bool {
    ["GL_OES", "GL_ARB", "GL_KHR", "GL_EXT", "WEBGL"]
        .iter()
        .any(|start| extension.starts_with(start))
}
