//! An executable specification of OpenGL, OpenGL ES and WebGL.
//!
//! A [`Context`] enforces the [`Profile`] that it is created with, and stores real texels. Each
//! call gets a [`Verdict`]: every rule broken, every answer that a driver may give, the citation
//! and the fix.
//!
//! ```
//! use glverdict::{Context, Pixels, Profile, consts::*};
//!
//! let upload = |profile: &str| {
//!     let mut gl = Context::new(&Profile::named(profile).unwrap());
//!     gl.tex_image_2d(TEXTURE_2D, 0, RGBA8, 1, 1, 0, BGRA, UNSIGNED_BYTE, Pixels::Bytes(&[1, 2, 3, 4]))
//! };
//! assert!(upload("gl-4.6").is_ok());
//! assert_eq!(upload("gles-3.0").unwrap_err().allowed(), [INVALID_ENUM, INVALID_OPERATION]);
//! ```

// Each folder imports only from those above it in this list, which a test holds them to.
mod call;
mod violation;

mod state;

mod declared;

mod pixel;

mod buffer;
mod framebuffer;
mod object;

mod plain;

mod vertex_array;

mod program;

mod transform_feedback;

mod asynchronous;

mod debug;

mod draw;

mod fixed_function;

mod query;

mod unjudged;

mod texture;

mod dispatch;

mod stand_in;

mod built_in;

mod format_search;

mod set_up;

mod advice;

mod verdict;

mod context;

mod answers;

pub mod usage;

pub mod walk;

pub mod conformance;

#[doc(hidden)]
pub use advice::Remedy;
pub use advice::{Effect, Fix, Need, replacement_for};
#[doc(hidden)]
pub use answers::DriverAnswers;
pub use call::{Call, CallError, ClientMemory, Value};
pub use context::{
    Context, ContextId, Pixels, PixelsMut, RawOutcome, StateItem, StatePart, Texel, TextureImage,
    judge_alone,
};
#[doc(hidden)]
pub use context::{Series, unchecked_rules};
pub use glverdict_profile::tables::ErrorName;
pub use glverdict_profile::{
    Api, ContextVersion, ListedContext, Listing, NoListing, Profile, ProfileError, consts,
    fold_names, registry, tables, text,
};
pub use set_up::set_up;
#[doc(hidden)]
pub use stand_in::guessed;
pub use state::Options;
pub use verdict::{Answer, CodeDoc, RuleDoc, Verdict, Violation};
pub use violation::{Met, Status};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryPage;
