//! An executable specification of OpenGL and OpenGL ES texture calls.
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

mod advice;
mod api;
mod args;
mod breach;
mod call;
mod calls;
mod concerns;
mod context;
mod inspect;
mod judge;
mod marshal;
mod options;
mod pointers;
mod rules;
mod staging;
mod state;
mod verdict;
mod wording;

#[doc(hidden)]
pub use advice::fold_names;
pub use api::{Pixels, PixelsMut};
#[doc(hidden)]
pub use breach::Breach;
pub use call::{Call, CallError, Value};
#[doc(hidden)]
pub use concerns::{Concern, Part};
pub use context::{Context, ContextId};
pub use glverdict_profile::{Api, Profile, ProfileError, consts, registry};
#[doc(hidden)]
pub use glverdict_profile::{tables::ErrorName, text};
pub use inspect::{Texel, TextureImage};
pub use options::Options;
pub use rules::RuleDoc;
pub use staging::set_up;
pub use verdict::{Answer, Status, Verdict, Violation};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryPage;
