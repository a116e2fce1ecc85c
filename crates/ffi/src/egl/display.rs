//! Displays, the one device, and the profile that they stand for.

use std::ffi::{CStr, c_char};
use std::sync::LazyLock;

use glverdict::{Api, Profile};

use super::names::*;
use super::{Handle, answer, serve, serve_on, vendor, x11};

const PROFILE_VARIABLE: &str = "GLVERDICT_PROFILE";

pub(super) const PLATFORMS: &CStr = c"EGL_MESA_platform_surfaceless EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_KHR_platform_x11";
const OF_CLIENT: &CStr = c"EGL_EXT_client_extensions EGL_EXT_platform_base EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query EGL_KHR_client_get_all_proc_addresses";
const OF_DISPLAY: &CStr = c"EGL_KHR_create_context EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_no_config_context EGL_KHR_surfaceless_context";

/// Its address is the device's handle, which no other vendor's can equal.
static DEVICE: u8 = 0;

fn device() -> Handle {
    (&raw const DEVICE).addr()
}

pub(super) struct Display {
    platform: i32,
    native: usize,
    pub is_initialised: bool,
}

impl Display {
    /// The program's connection to an X server, if it has given one.
    pub fn x11(&self) -> Option<x11::Connection> {
        // SAFETY: EGL has the program vouch for the native display of a platform.
        (self.platform == PLATFORM_X11_KHR).then(|| unsafe { x11::Connection::of(self.native) })?
    }
}

/// `None`, after a message on standard error, if the variable names none.
pub(super) fn profile() -> Option<&'static Profile> {
    static PROFILE: LazyLock<Option<Profile>> = LazyLock::new(|| {
        let name = std::env::var(PROFILE_VARIABLE).map_err(|error| error.to_string());
        let profile = name.and_then(|own| Profile::named(&own).map_err(|error| error.to_string()));
        profile
            .inspect_err(|error| {
                eprintln!("glverdict: {PROFILE_VARIABLE} must name a profile: {error}")
            })
            .ok()
    });
    PROFILE.as_ref()
}

pub(super) fn api_of(profile: &Profile) -> i32 {
    if profile.api() == Api::Gl { OPENGL_API } else { OPENGL_ES_API }
}

/// A platform of `EGL_NONE` stands for `EGL_DEFAULT_DISPLAY`.
pub(super) unsafe extern "C" fn on_platform(
    platform: i32,
    native: usize,
    _: *const isize,
) -> Handle {
    serve(|driver| {
        let is_ours = match platform {
            NONE | PLATFORM_SURFACELESS_MESA => native == 0,
            PLATFORM_DEVICE_EXT => native == device(),
            _ => platform == PLATFORM_X11_KHR,
        };
        is_ours.then_some(()).ok_or(BAD_PARAMETER)?;
        let known = driver
            .displays
            .iter()
            .find(|(_, own)| (own.platform, own.native) == (platform, native));
        Ok(known.map(|own| *own.0).unwrap_or_else(|| {
            let handle = driver.new_handle();
            driver.displays.insert(handle, Display { platform, native, is_initialised: false });
            handle
        }))
    })
}

pub(super) unsafe extern "system" fn initialise(
    display: Handle,
    major: *mut i32,
    minor: *mut i32,
) -> u32 {
    serve(|driver| {
        driver.displays.get_mut(&display).ok_or(BAD_DISPLAY)?.is_initialised = true;
        // SAFETY: each is null or has room for a number.
        _ = unsafe { (answer(major, 1), answer(minor, 5)) };
        Ok(1)
    })
}

pub(super) extern "system" fn terminate(display: Handle) -> u32 {
    serve(|driver| {
        driver.displays.get_mut(&display).ok_or(BAD_DISPLAY)?.is_initialised = false;
        driver.surfaces.retain(|_, own| own.display != display);
        driver.syncs.retain(|_, own| *own != display);
        driver.contexts.values_mut().for_each(|own| own.is_destroyed |= own.display == display);
        driver.drop_destroyed();
        Ok(1)
    })
}

pub(super) extern "system" fn string(display: Handle, name: i32) -> *const c_char {
    let text = |name| match name {
        VENDOR => Ok(c"glverdict"),
        VERSION => Ok(c"1.5"),
        CLIENT_APIS if profile().is_some_and(|own| api_of(own) == OPENGL_API) => Ok(c"OpenGL"),
        CLIENT_APIS => Ok(c"OpenGL_ES"),
        EXTENSIONS if display == 0 => Ok(OF_CLIENT),
        EXTENSIONS => Ok(OF_DISPLAY),
        _ => Err(BAD_PARAMETER),
    };
    match (display, name) {
        (0, VERSION | EXTENSIONS) => serve(|_| text(name).map(CStr::as_ptr)),
        _ => serve_on(display, |_| text(name).map(CStr::as_ptr)),
    }
}

pub(super) unsafe extern "system" fn devices(
    room: i32,
    found: *mut Handle,
    count: *mut i32,
) -> u32 {
    serve(|_| {
        (found.is_null() || room > 0).then_some(()).ok_or(BAD_PARAMETER)?;
        // SAFETY: each is null or has room for one.
        unsafe {
            _ = answer(found, device());
            answer(count, 1)
        }
    })
}

pub(super) extern "system" fn device_string(given: Handle, name: i32) -> *const c_char {
    vendor::claim_call();
    serve(|_| match name {
        _ if given != device() => Err(BAD_DEVICE_EXT),
        EXTENSIONS => Ok(c"EGL_MESA_device_software".as_ptr()),
        _ => Err(BAD_PARAMETER),
    })
}

pub(super) extern "system" fn device_attribute(given: Handle, _: i32, _: *mut isize) -> u32 {
    vendor::claim_call();
    serve(|_| Err(if given == device() { BAD_ATTRIBUTE } else { BAD_DEVICE_EXT }))
}

pub(super) unsafe extern "system" fn display_attribute(
    display: Handle,
    name: i32,
    value: *mut Handle,
) -> u32 {
    vendor::claim_call();
    serve_on(display, |_| match name {
        // SAFETY: it is null or has room for a handle.
        DEVICE_EXT => unsafe { answer(value, device()) },
        _ => Err(BAD_ATTRIBUTE),
    })
}
