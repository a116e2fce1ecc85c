//! The entry points, which the build script writes from the registry's signatures.

use std::cell::Cell;
use std::ffi::c_void;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use glverdict::registry::Function;

use crate::context;
use crate::debug::Delivery;
use crate::raw::RawCall;

struct Address(*const c_void);

// SAFETY: it is the address of a function, which nothing writes through.
unsafe impl Sync for Address {}

#[allow(non_snake_case, unused_parens, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::{Address, Function, c_void, enter};

    include!(concat!(env!("OUT_DIR"), "/entry_points.rs"));

    pub(super) fn find(name: &str) -> Option<&'static Address> {
        let index = ENTRY_POINTS.binary_search_by_key(&name, |(name, _)| name).ok()?;
        Some(&ENTRY_POINTS[index].1)
    }
}

/// The address of any function of the OpenGL registry, whatever the profile. Null for other names.
///
/// It is for loaders that keep one set of pointers for the whole process, as the `gl` crate does:
/// with [`get_proc_address`](crate::get_proc_address), a test on an old profile would take
/// functions away from the tests beside it. Calling a function that the current context's profile
/// lacks does nothing, and is one of its [errors](crate::Context::errors).
///
/// ```
/// use glverdict_ffi::{Context, Profile, entry_point};
///
/// gl::load_with(entry_point);
/// let context = Context::new(&Profile::named("gl-1.1")?);
/// context.make_current();
/// unsafe { gl::GenerateMipmap(gl::TEXTURE_2D) };
/// assert_eq!(context.errors()[0].rule(), "function-unavailable");
/// # Ok::<(), glverdict_ffi::ProfileError>(())
/// ```
pub fn entry_point(name: &str) -> *const c_void {
    generated::find(name).map_or(ptr::null(), |address| address.0)
}

/// Runs `work`, and gives `None` rather than let its panic unwind into C.
#[inline(always)]
pub(crate) fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Where every entry point leads. Floats come as the bits of an `f64`.
///
/// # Safety
/// The pointers among `words` are as valid as the specification of `function` asks.
#[inline(never)]
unsafe fn enter(function: Function, words: &[i64]) -> i64 {
    // SAFETY: the caller vouches for the pointers.
    let raw = unsafe { RawCall::new(function, words) };
    let mut deliveries = None;
    let result = context::with_current(|member| member.serve(&raw, &mut deliveries));
    // A callback may make calls of its own, so it runs once nothing is borrowed or locked.
    if let Some(deliveries) = deliveries {
        contained(|| deliveries.into_iter().for_each(Delivery::make));
    }
    if result.is_none() {
        contained(|| warn_of_no_context(function.name()));
    }
    result.unwrap_or(0)
}

/// There is no context to record the call in, so standard error hears of each thread's first.
#[cold]
fn warn_of_no_context(name: &str) {
    thread_local!(static WARNED: Cell<bool> = const { Cell::new(false) });
    if !WARNED.replace(true) {
        eprintln!("glverdict: {name} does nothing, since this thread has no current context");
    }
}
