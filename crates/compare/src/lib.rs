//! Compares OpenGL and OpenGL ES profiles by running the `glverdict` engine on them.

pub mod check;
pub mod diff;
mod examples;
pub mod explain;
mod intersect;
pub mod snapshot;
mod words;

pub use intersect::intersect;
pub use words::escape_markdown;
