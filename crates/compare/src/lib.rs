//! Compares OpenGL and OpenGL ES profiles by running the `glverdict` engine on them.

pub mod check;
#[doc(hidden)]
pub mod walk;
