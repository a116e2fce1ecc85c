//! OpenGL and OpenGL ES versions as data: TOML in, one checked profile out.

pub mod registry;
pub mod text;

/// Every constant of the OpenGL registry that fits a `GLenum`, without its `GL_` prefix.
#[allow(missing_docs, non_upper_case_globals)]
pub mod consts {
    include!(concat!(env!("OUT_DIR"), "/consts.rs"));
}
