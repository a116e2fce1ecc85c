//! Verdicts, explanations and differences as the JSON that the command, the site and the npm package
//! share. This crate serves those, and is no part of the stable interface.
#![doc(hidden)]

mod explained;
mod names;
mod port;
mod verdict;

pub use explained::{Explained, of_call, of_listing, of_logged};
pub use names::of_name;
pub use port::of_port;
pub use verdict::{JsonFix, Judged, error_name, fixes, help_line, values};
