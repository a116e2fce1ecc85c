//! The engine and the real drivers, behind one interface.

#![allow(unsafe_code, reason = "the drivers are timed through their own C entry points")]

use std::ffi::c_void;
use std::path::Path;

use glverdict::{Context, Options, Pixels, Profile};
use glverdict_driver::{Api, Driver, Error, Request};

use crate::cases::{Arguments, Upload};

pub trait Gl {
    /// Makes it the one that calls go to.
    fn enter(&self) {}
    fn tex_image(&mut self, arguments: &Arguments, data: &[u8]);
    fn finish(&mut self) {}
    fn error(&mut self) -> u32;
}

/// Desktop GL, which converts between any formats.
pub fn engine(threads: usize) -> Context {
    context("gl-4.6-compat", threads)
}

pub fn context(profile: &str, threads: usize) -> Context {
    let profile = Profile::named(profile).expect("it is built in");
    Context::with_options(&profile, &Options::new().threads(threads))
}

/// Its conversion is finished when the call returns, so it needs no `finish`.
impl Gl for Context {
    #[inline]
    fn tex_image(&mut self, arguments: &Arguments, data: &[u8]) {
        let Arguments { target, level, size: [width, height], upload } = *arguments;
        let (Upload { internal, format, kind, .. }, pixels) = (upload, Pixels::Bytes(data));
        let _ = self.tex_image_2d(target, level, internal, width, height, 0, format, kind, pixels);
    }

    #[inline]
    fn error(&mut self) -> u32 {
        self.get_error()
    }
}

type TexImage = unsafe extern "system" fn(u32, i32, u32, i32, i32, i32, u32, u32, *const u8);

pub struct Peer {
    driver: Driver,
    tex_image: TexImage,
    finish: unsafe extern "system" fn(),
    get_error: unsafe extern "system" fn() -> u32,
}

impl Peer {
    pub fn mesa() -> Result<Self, Error> {
        Driver::open(None, &Request::new(Api::GlCompat, 4, 5)).map(Self::new)
    }

    pub fn mesa_gles() -> Result<Self, Error> {
        Driver::open(None, &Request::new(Api::Gles, 3, 0)).map(Self::new)
    }

    pub fn angle(library: &Path) -> Result<Self, Error> {
        Driver::open(Some(library), &Request::new(Api::Gles, 3, 0)).map(Self::new)
    }

    fn new(driver: Driver) -> Self {
        // SAFETY: each field's type is the C signature of the function of that name.
        let (tex_image, finish, get_error) = unsafe {
            (
                function(&driver, "glTexImage2D"),
                function(&driver, "glFinish"),
                function(&driver, "glGetError"),
            )
        };
        Self { driver, tex_image, finish, get_error }
    }
}

/// # Safety
///
/// `F` is the function's pointer type.
unsafe fn function<F>(driver: &Driver, name: &str) -> F {
    let address: *const c_void = driver.proc_address(name);
    assert!(!address.is_null(), "the driver has no {name}");
    // SAFETY: the caller vouches for the type, and the address is not null.
    unsafe { std::mem::transmute_copy(&address) }
}

impl Gl for Peer {
    fn enter(&self) {
        assert!(self.driver.make_current(), "the driver's context cannot be made current");
    }

    #[inline]
    fn tex_image(&mut self, arguments: &Arguments, data: &[u8]) {
        let Arguments { target, level, size: [width, height], upload } = *arguments;
        let Upload { internal, format, kind, pixel_bytes } = upload;
        assert!(width % 4 == 0 && data.len() >= (width * height) as usize * pixel_bytes);
        // SAFETY: the context is current, and the data holds every row, none of which is padded.
        unsafe {
            (self.tex_image)(target, level, internal, width, height, 0, format, kind, data.as_ptr())
        }
    }

    fn finish(&mut self) {
        // SAFETY: the context is current.
        unsafe { (self.finish)() }
    }

    #[inline]
    fn error(&mut self) -> u32 {
        // SAFETY: the context is current.
        unsafe { (self.get_error)() }
    }
}
