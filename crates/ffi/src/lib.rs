//! Real GL entry points that judge texture calls and store texels, with no GPU and no display.
//!
//! Create a [`Context`], make it current, and give [`get_proc_address`] to the loader that your
//! code already uses. Each thread has its own current context, so tests can run in parallel.
//!
//! ```
//! use glow::{HasContext, PixelUnpackData::Slice};
//! use glverdict_ffi::{Context, Profile, get_proc_address};
//!
//! let context = Context::new(&Profile::named("gles-3.0")?);
//! context.make_current();
//! unsafe {
//!     let gl = glow::Context::from_loader_function(get_proc_address);
//!     let (target, format) = (glow::TEXTURE_2D, glow::RGBA8 as i32);
//!     gl.tex_image_2d(target, 0, format, 1, 1, 0, glow::RGBA, glow::FLOAT, Slice(Some(&[0; 16])));
//!     assert_eq!(gl.get_error(), glow::INVALID_OPERATION);
//! }
//! assert_eq!(context.errors()[0].rule(), "format-combination");
//! # Ok::<(), glverdict_ffi::ProfileError>(())
//! ```
//!
//! The crate also builds as a shared and a static library, whose C header is
//! `include/glverdict.h`.

#![allow(unsafe_code, reason = "the whole crate is the C boundary")]

mod c_api;
mod context;
mod debug;
#[cfg(target_os = "linux")]
mod egl;
mod entry;
mod finding;
mod identity;
mod log;
mod member;
mod raw;
#[cfg(target_os = "linux")]
mod record;
mod stand_in;

pub use context::{Context, get_proc_address, release_current};
pub use entry::entry_point;
pub use finding::Finding;
pub use glverdict::{self, Options, Profile, ProfileError, Texel, Verdict};
pub use log::Report;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/ffi.md")]
struct Docs;
