//! An executable specification of OpenGL and OpenGL ES texture calls.

mod call;

pub use call::{Call, CallError, Value};
pub use glverdict_profile::{consts, registry, text};
