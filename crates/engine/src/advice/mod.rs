//! Help that is computed from the tables, and by asking other profiles.

mod elsewhere;
mod likeness;
mod nearest;
mod phrases;
mod search;
mod stand_ins;

pub use elsewhere::fold_names;
pub(crate) use elsewhere::{Elsewhere, page_note, table_extension};
pub(crate) use nearest::{Nearest, fix, renaming_extension};
pub(crate) use phrases::phrase;
pub(crate) use search::natural_format;
pub(crate) use stand_ins::enum_stand_in;

/// Extensions that Khronos or several vendors made are the ones to suggest first.
fn is_widely_offered(extension: &str) -> bool {
    ["GL_OES", "GL_ARB", "GL_KHR", "GL_EXT"].iter().any(|start| extension.starts_with(start))
}
