//! OpenGL and OpenGL ES versions as data: TOML in, one checked [`Profile`] out.
//!
//! This crate serves `glverdict`, which is the library to depend on and which re-exports it.

mod base;
mod compiled;
mod device;
mod error;
mod extensions;
mod intersect;
mod listing;
mod names;
mod profile;
pub mod registry;
mod schema;
mod source;
mod stack;
pub mod tables;
pub mod text;
mod version;
mod write;

pub use error::ProfileError;
pub use listing::{ListedContext, Listing, NoListing};
pub use names::fold_names;
pub use profile::Profile;
pub use schema::Api;
pub use version::ContextVersion;

/// Every constant of the OpenGL registry that fits a `GLenum`, without its `GL_` prefix.
#[allow(missing_docs, non_upper_case_globals)]
pub mod consts {
    include!(concat!(env!("OUT_DIR"), "/consts.rs"));
}
