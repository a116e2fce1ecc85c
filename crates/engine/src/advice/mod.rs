//! Help that is computed from the tables, and by asking other profiles.

mod elsewhere;
mod nearest;
mod phrases;
mod stand_ins;

pub use elsewhere::fold_names;
pub(crate) use elsewhere::{Elsewhere, page_note, table_extension};
pub(crate) use nearest::{Nearest, fix, natural_format};
pub(crate) use phrases::phrase;
