//! The files of `profiles/` and `specs/`, and the C types of GL's signatures.
//!
//! This crate serves `glverdict`, which is the library to depend on. It has no dependencies, so
//! that build scripts can generate code from it at no cost.

mod c_type;
mod signature;

pub use c_type::CType;
pub use signature::{Declaration, Signature, signatures};

/// The registry's enums, sorted by name: one a line, with tabs between the fields.
pub static ENUMS: &str = include_str!("../specs/registry/enums.tsv");

/// The registry's functions, sorted by name. [`signatures`] reads them.
pub static COMMANDS: &str = include_str!("../specs/registry/commands.tsv");

/// What each version and extension of the registry requires, sorted by its name.
pub static FEATURES: &str = include_str!("../specs/registry/features.tsv");

/// Where the reference pages depart from the specifications, as TOML.
pub static ERRATA: &str = include_str!("../specs/errata.toml");

/// How many programs of a sample use each function, enum and upload: a name and a count a line.
pub static USAGE: &str = include_str!("../specs/usage.tsv");

/// WebGL's extensions: the name, the versions and any extension that it mirrors, with tabs between.
pub static WEBGL_EXTENSIONS: &str = include_str!("../specs/webgl-extensions.tsv");

/// The path and the text of every TOML file in `profiles/` and `specs/formats/`, sorted by path.
pub static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/files.rs"));

/// The paths of [`FILES`] alone, for a program that must be small.
pub static PATHS: &[&str] = include!(concat!(env!("OUT_DIR"), "/paths.rs"));
