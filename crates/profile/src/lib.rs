//! OpenGL and OpenGL ES versions as data: TOML in, one checked [`Profile`] out.
//!
//! This crate serves `glverdict`, which is the library to depend on. Its hidden modules are how
//! the project's crates talk to each other, and may change in any release.

mod error;
mod names;
mod profile;
pub mod registry;
mod source;
mod stack;
pub mod text;
mod write;

#[doc(hidden)]
#[allow(missing_docs)]
pub mod schema;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod tables;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod vocabulary;

pub use error::ProfileError;
pub use profile::Profile;
pub use schema::Api;

/// Every constant of the OpenGL registry that fits a `GLenum`, without its `GL_` prefix.
#[allow(missing_docs, non_upper_case_globals)]
pub mod consts {
    include!(concat!(env!("OUT_DIR"), "/consts.rs"));
}
