//! The little that EGL must know of a program's X server. Nothing is ever shown there.

use std::ffi::{CStr, c_char, c_int, c_uint, c_ulong, c_void};
use std::mem::transmute;

unsafe extern "C" {
    fn dlopen(name: *const c_char, flags: c_int) -> *mut c_void;
    fn dlsym(library: *mut c_void, name: *const c_char) -> *const c_void;
}

/// A `Display *` of Xlib.
#[derive(Clone, Copy)]
pub(super) struct Connection(usize);

/// A function of the Xlib that the program has loaded already, or null.
fn function(name: &CStr) -> *const c_void {
    const LAZY_IF_LOADED: c_int = 0x1 | 0x4;
    // SAFETY: both names are C strings, and no initialiser runs since nothing is loaded.
    unsafe {
        let library = dlopen(c"libX11.so.6".as_ptr(), LAZY_IF_LOADED);
        if library.is_null() { std::ptr::null() } else { dlsym(library, name.as_ptr()) }
    }
}

impl Connection {
    /// # Safety
    /// `native` is zero, or an open display of Xlib.
    pub unsafe fn of(native: usize) -> Option<Self> {
        (native != 0).then_some(Self(native))
    }

    /// The id of the default screen's visual, with which a toolkit makes its window.
    pub fn visual(self) -> Option<i32> {
        type Screen = unsafe extern "C" fn(usize) -> c_int;
        type Visual = unsafe extern "C" fn(usize, c_int) -> usize;
        type Id = unsafe extern "C" fn(usize) -> c_ulong;
        // SAFETY: the signatures are Xlib's, and the display is open.
        unsafe {
            let screen =
                transmute::<*const c_void, Option<Screen>>(function(c"XDefaultScreen"))?(self.0);
            let visual = transmute::<*const c_void, Option<Visual>>(function(c"XDefaultVisual"))?(
                self.0, screen,
            );
            Some(transmute::<*const c_void, Option<Id>>(function(c"XVisualIDFromVisual"))?(visual)
                as i32)
        }
    }

    pub fn size_of(self, window: c_ulong) -> Option<[i32; 2]> {
        type Number = *mut c_uint;
        type Geometry = unsafe extern "C" fn(
            usize,
            c_ulong,
            *mut c_ulong,
            Number,
            Number,
            Number,
            Number,
            Number,
            Number,
        ) -> c_int;
        let (mut root, [mut x, mut y, mut width, mut height, mut border, mut depth]) = (0, [0; 6]);
        // SAFETY: the signature is Xlib's, the display is open, and each output has room.
        let found = unsafe {
            let geometry = transmute::<*const c_void, Option<Geometry>>(function(c"XGetGeometry"))?;
            geometry(
                self.0,
                window,
                &mut root,
                &mut x,
                &mut y,
                &mut width,
                &mut height,
                &mut border,
                &mut depth,
            )
        };
        (found != 0).then_some([width as i32, height as i32])
    }
}
