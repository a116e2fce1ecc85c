//! A current context of the engine or of a driver, called through C function pointers.

#![allow(unsafe_code, reason = "every implementation is timed through its C entry points")]

use std::error::Error;
use std::ffi::{CStr, c_char, c_void};
use std::path::Path;

use glverdict::consts::{TEXTURE_2D, VERSION};
use glverdict_driver::{Api, Driver, Request};
use libloading::Library;

use crate::cases::{Arguments, Upload};
use crate::contestants::{Contestant, Implementation};

/// The functions that the cases call. The context stays current until the process ends.
pub struct Gl {
    /// Whether GLES was asked for, and the driver has only desktop GL.
    pub lacks_gles: bool,
    tex_image_2d: unsafe extern "system" fn(u32, i32, i32, i32, i32, i32, u32, u32, *const u8),
    gen_textures: unsafe extern "system" fn(i32, *mut u32),
    bind_texture: unsafe extern "system" fn(u32, u32),
    finish: unsafe extern "system" fn(),
    get_error: unsafe extern "system" fn() -> u32,
    get_string: unsafe extern "system" fn(u32) -> *const c_char,
}

type Loader = Box<dyn Fn(&CStr) -> *const c_void>;

impl Gl {
    /// Opens GLES 3.0, or with `desktop` the compatibility profile, which converts between any
    /// formats. ANGLE has only GLES, and a Mesa that is built without GLES has only the other.
    pub fn open(contestant: &Contestant, desktop: bool) -> Result<Self, Box<dyn Error>> {
        let (gles, compatibility) =
            (Request::new(Api::Gles, 3, 0), Request::new(Api::GlCompat, 4, 5));
        let mut lacks_gles = false;
        let loader = match (contestant.implementation, contestant.library.as_deref()) {
            _ if contestant.vendor_file.is_some() => {
                open_driver(None, if desktop { &compatibility } else { &gles })?
            }
            (Implementation::Engine, library) => {
                let profile = if desktop { c"gl-4.6-compat" } else { c"gles-3.0" };
                open_engine(library.ok_or("the engine needs a library")?, profile)?
            }
            (Implementation::Angle, library) => open_driver(library, &gles)?,
            (_, library) if desktop => open_driver(library, &compatibility)?,
            (_, library) => open_driver(library, &gles).or_else(|error| {
                lacks_gles = true;
                open_driver(library, &compatibility).map_err(|_| error)
            })?,
        };
        // SAFETY: each field's type is the C signature of the function of that name.
        unsafe {
            Ok(Self {
                lacks_gles,
                tex_image_2d: function(&loader, c"glTexImage2D")?,
                gen_textures: function(&loader, c"glGenTextures")?,
                bind_texture: function(&loader, c"glBindTexture")?,
                finish: function(&loader, c"glFinish")?,
                get_error: function(&loader, c"glGetError")?,
                get_string: function(&loader, c"glGetString")?,
            })
        }
    }

    #[inline]
    pub fn tex_image_2d(&self, arguments: &Arguments, data: &[u8]) {
        let Arguments { target, level, size: [width, height], upload } = *arguments;
        let Upload { internal, format, pixel_type, pixel_bytes } = upload;
        assert!(width % 4 == 0 && data.len() >= (width * height) as usize * pixel_bytes);
        let (internal, pixels) = (internal.cast_signed(), data.as_ptr());
        // SAFETY: the context is current, and the data holds every row, none of which is padded.
        unsafe {
            (self.tex_image_2d)(
                target, level, internal, width, height, 0, format, pixel_type, pixels,
            )
        }
    }

    pub fn gen_texture(&self) -> u32 {
        let mut texture = 0;
        // SAFETY: the context is current, and there is room for one name.
        unsafe { (self.gen_textures)(1, &mut texture) };
        texture
    }

    #[inline]
    pub fn bind_texture(&self, texture: u32) {
        // SAFETY: the context is current.
        unsafe { (self.bind_texture)(TEXTURE_2D, texture) }
    }

    pub fn finish(&self) {
        // SAFETY: the context is current.
        unsafe { (self.finish)() }
    }

    #[inline]
    pub fn get_error(&self) -> u32 {
        // SAFETY: the context is current.
        unsafe { (self.get_error)() }
    }

    pub fn version(&self) -> String {
        // SAFETY: the context is current, and the result is null or a C string.
        unsafe { text((self.get_string)(VERSION)) }
    }
}

fn open_driver(library: Option<&Path>, request: &Request) -> Result<Loader, Box<dyn Error>> {
    let driver = Box::leak(Box::new(Driver::open(library, request)?));
    Ok(Box::new(|name| driver.proc_address(&name.to_string_lossy())))
}

fn open_engine(library: &Path, profile: &CStr) -> Result<Loader, Box<dyn Error>> {
    type Create = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    type CreateFailure = unsafe extern "C" fn() -> *const c_char;
    type MakeCurrent = unsafe extern "C" fn(*mut c_void);
    type GetProcAddress = unsafe extern "C" fn(*const c_char) -> *mut c_void;
    // SAFETY: the signatures are those of glverdict.h, every name is a C string, and the library
    // is never unloaded.
    unsafe {
        let library = Box::leak(Box::new(Library::new(std::path::absolute(library)?)?));
        let context = library.get::<Create>(b"glverdict_create")?(profile.as_ptr());
        if context.is_null() {
            return Err(text(library.get::<CreateFailure>(b"glverdict_create_failure")?()).into());
        }
        library.get::<MakeCurrent>(b"glverdict_make_current")?(context);
        let get_proc_address = *library.get::<GetProcAddress>(b"glverdict_get_proc_address")?;
        Ok(Box::new(move |name| get_proc_address(name.as_ptr())))
    }
}

/// # Safety
/// `F` is the function's pointer type.
unsafe fn function<F>(loader: &Loader, name: &CStr) -> Result<F, String> {
    let address = loader(name);
    if address.is_null() {
        return Err(format!("it has no {}", name.to_string_lossy()));
    }
    // SAFETY: the caller vouches for the type, and the address is not null.
    Ok(unsafe { std::mem::transmute_copy(&address) })
}

/// # Safety
/// `pointer` is null or leads to a C string.
unsafe fn text(pointer: *const c_char) -> String {
    // SAFETY: the caller's promise.
    let text = (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}
