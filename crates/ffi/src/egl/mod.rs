//! EGL 1.5, as a vendor library of libglvnd. Programs get their contexts here as from any driver.
//!
//! libglvnd keeps what is current and which API is bound, and calls these functions for the rest.

mod config;
mod context;
mod display;
mod names;
mod surface;
mod sync;
mod vendor;
mod x11;

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::entry::contained;
use crate::member::lock;
use names::*;

/// What a program holds for one of our objects: a number that no other has had. Zero is none.
type Handle = usize;

/// The error of EGL that a call fails with.
type Fallible<T> = Result<T, i32>;

/// Every object of the process.
#[derive(Default)]
struct Driver {
    last_handle: Handle,
    displays: BTreeMap<Handle, display::Display>,
    contexts: BTreeMap<Handle, context::Context>,
    surfaces: BTreeMap<Handle, surface::Surface>,
    /// The display of each fence.
    syncs: BTreeMap<Handle, Handle>,
}

static DRIVER: Mutex<Option<Driver>> = Mutex::new(None);

thread_local! {
    static ERROR: Cell<i32> = const { Cell::new(SUCCESS) };
}

impl Driver {
    fn new_handle(&mut self) -> Handle {
        self.last_handle += 1;
        self.last_handle
    }
}

/// Serves a call and sets this thread's error. A call that fails gives zero, which is EGL's false and
/// each of its null handles.
fn serve<T: Default>(work: impl FnOnce(&mut Driver) -> Fallible<T>) -> T {
    let result =
        contained(|| work(lock(&DRIVER).get_or_insert_default())).unwrap_or(Err(BAD_ALLOC));
    ERROR.set(*result.as_ref().err().unwrap_or(&SUCCESS));
    result.unwrap_or_default()
}

/// The same for a call on a display, which must be initialised.
fn serve_on<T: Default>(display: Handle, work: impl FnOnce(&mut Driver) -> Fallible<T>) -> T {
    serve(|driver| {
        let own = driver.displays.get(&display).ok_or(BAD_DISPLAY)?;
        own.is_initialised.then_some(()).ok_or(NOT_INITIALIZED)?;
        work(driver)
    })
}

extern "system" fn get_error() -> i32 {
    ERROR.replace(SUCCESS)
}

/// The pairs of an attribute list, whose numbers are `EGLint` or `EGLAttrib`.
///
/// # Safety
/// `list` is null, or leads to pairs that end in `EGL_NONE`.
unsafe fn attributes<T: Copy + TryInto<i32>>(mut list: *const T) -> Vec<(i32, i32)> {
    let mut pairs = Vec::new();
    let number = |own: T| own.try_into().unwrap_or(i32::MAX);
    // SAFETY: the caller's promise. A name other than `EGL_NONE` has a value after it.
    unsafe {
        while !list.is_null() && number(*list) != NONE {
            pairs.push((number(*list), number(*list.add(1))));
            list = list.add(2);
        }
    }
    pairs
}

/// Gives a query its answer.
///
/// # Safety
/// `place` is null, or has room for it.
unsafe fn answer<T>(place: *mut T, value: T) -> Fallible<u32> {
    // SAFETY: the caller's promise.
    *unsafe { place.as_mut() }.ok_or(BAD_PARAMETER)? = value;
    Ok(1)
}
