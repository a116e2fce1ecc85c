//! Surfaces. One says what the default framebuffer is like, and is never shown.

use std::ffi::c_ulong;

use glverdict::Options;

use super::config::{Config, LARGEST};
use super::names::*;
use super::{Driver, Fallible, Handle, answer, attributes, serve_on};

/// The size of a window that no X server tells of.
const USUAL_WINDOW: [i32; 2] = [640, 480];

pub(super) struct Surface {
    pub display: Handle,
    pub config: Config,
    pub size: [i32; 2],
    is_srgb: bool,
}

impl Surface {
    pub fn options(&self) -> Options {
        let [width, height] = self.size.map(i32::unsigned_abs);
        self.config.options().size(width, height).srgb(self.is_srgb)
    }

    /// Tells the recording of its format.
    pub fn record(&self, handle: Handle) {
        let space = if self.is_srgb { GL_COLORSPACE_SRGB } else { GL_COLORSPACE_LINEAR };
        self.config.record();
        crate::record::event(format_args!(
            "eglCreatePbufferSurface(1, {}, {{{GL_COLORSPACE}, {space}, {NONE}}}) = {handle}",
            self.config.id()
        ));
    }
}

impl Driver {
    pub(super) fn surface(&self, display: Handle, handle: Handle) -> Fallible<&Surface> {
        self.surfaces.get(&handle).filter(|own| own.display == display).ok_or(BAD_SURFACE)
    }
}

/// A pbuffer, unless it has a `window`.
fn create(display: Handle, config: Handle, window: Option<c_ulong>, list: &[(i32, i32)]) -> Handle {
    serve_on(display, |driver| {
        let (config, is_window) = (Config::of(config)?, window.is_some());
        let of_window = |own| {
            driver.displays[&display].x11().and_then(|it| it.size_of(own)).unwrap_or(USUAL_WINDOW)
        };
        let mut surface =
            Surface { display, config, size: window.map_or([0; 2], of_window), is_srgb: false };
        for &(name, value) in list {
            match name {
                WIDTH | HEIGHT if is_window => return Err(BAD_ATTRIBUTE),
                WIDTH | HEIGHT if value < 0 => return Err(BAD_PARAMETER),
                WIDTH | HEIGHT if value > LARGEST => return Err(BAD_ALLOC),
                WIDTH | HEIGHT => surface.size[usize::from(name == HEIGHT)] = value,
                GL_COLORSPACE => surface.is_srgb = value == GL_COLORSPACE_SRGB,
                TEXTURE_FORMAT | TEXTURE_TARGET if value != NO_TEXTURE => {
                    return Err(BAD_ATTRIBUTE);
                }
                TEXTURE_FORMAT | TEXTURE_TARGET | MIPMAP_TEXTURE | LARGEST_PBUFFER
                | RENDER_BUFFER => {}
                _ => return Err(BAD_ATTRIBUTE),
            }
        }
        let handle = driver.new_handle();
        driver.surfaces.insert(handle, surface);
        Ok(handle)
    })
}

pub(super) unsafe extern "system" fn create_pbuffer(
    display: Handle,
    config: Handle,
    list: *const i32,
) -> Handle {
    // SAFETY: the list is as EGL asks.
    create(display, config, None, &unsafe { attributes(list) })
}

pub(super) unsafe extern "system" fn create_window(
    display: Handle,
    config: Handle,
    window: c_ulong,
    list: *const i32,
) -> Handle {
    // SAFETY: the list is as EGL asks.
    create(display, config, Some(window), &unsafe { attributes(list) })
}

pub(super) unsafe extern "system" fn create_platform_window(
    display: Handle,
    config: Handle,
    window: *const c_ulong,
    list: *const isize,
) -> Handle {
    // SAFETY: the list is as EGL asks, and X11, the one platform with windows, points to their ids.
    unsafe {
        create(display, config, Some(window.as_ref().copied().unwrap_or(0)), &attributes(list))
    }
}

pub(super) extern "system" fn destroy(display: Handle, surface: Handle) -> u32 {
    serve_on(display, |driver| {
        driver.surface(display, surface)?;
        driver.surfaces.remove(&surface);
        Ok(1)
    })
}

pub(super) unsafe extern "system" fn query(
    display: Handle,
    surface: Handle,
    name: i32,
    value: *mut i32,
) -> u32 {
    serve_on(display, |driver| {
        let surface = driver.surface(display, surface)?;
        let found = match name {
            WIDTH => surface.size[0],
            HEIGHT => surface.size[1],
            CONFIG_ID => surface.config.id(),
            GL_COLORSPACE if surface.is_srgb => GL_COLORSPACE_SRGB,
            GL_COLORSPACE => GL_COLORSPACE_LINEAR,
            RENDER_BUFFER => BACK_BUFFER,
            SWAP_BEHAVIOR => BUFFER_DESTROYED,
            MULTISAMPLE_RESOLVE => MULTISAMPLE_RESOLVE_DEFAULT,
            TEXTURE_FORMAT | TEXTURE_TARGET => NO_TEXTURE,
            LARGEST_PBUFFER | MIPMAP_TEXTURE | MIPMAP_LEVEL => 0,
            HORIZONTAL_RESOLUTION | VERTICAL_RESOLUTION | PIXEL_ASPECT_RATIO => UNKNOWN,
            _ => return Err(BAD_ATTRIBUTE),
        };
        // SAFETY: it is null or has room for a number.
        unsafe { answer(value, found) }
    })
}

/// `eglSwapBuffers` and `eglSurfaceAttrib`, which change nothing that GL can see.
pub(super) extern "system" fn accept(display: Handle, surface: Handle) -> u32 {
    serve_on(display, |driver| driver.surface(display, surface).map(|_| 1))
}

pub(super) extern "system" fn swap_interval(display: Handle) -> u32 {
    serve_on(display, |_| Ok(1))
}

/// No config has pixmaps.
pub(super) extern "system" fn refuse_pixmap(display: Handle) -> Handle {
    serve_on(display, |_| Err(BAD_MATCH))
}

/// No config can be bound to a texture.
pub(super) extern "system" fn refuse_texture(display: Handle, surface: Handle) -> u32 {
    serve_on(display, |driver| driver.surface(display, surface).and(Err(BAD_MATCH)))
}

/// No buffer of a client API can become a surface or an image.
pub(super) extern "system" fn refuse_client_buffer(display: Handle) -> Handle {
    serve_on(display, |_| Err(BAD_PARAMETER))
}
