//! Compares OpenGL and OpenGL ES profiles by running the `glverdict` engine on them.

pub mod check;
pub mod devices;
pub mod diff;
mod examples;
pub mod explain;
mod intersect;
/// For the project's own crates, and no part of the stable interface.
#[doc(hidden)]
pub mod parallel;
pub mod snapshot;
mod words;

pub use intersect::intersect;
pub use words::escape_markdown;
