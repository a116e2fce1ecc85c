//! The interface between libglvnd and a vendor library, `libeglabi.h`.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::null;
use std::sync::OnceLock;

use super::names::*;
use super::{config, context, display, surface, sync};

/// The start of `__EGLapiExports`.
#[repr(C)]
struct Exports {
    thread_init: extern "C" fn(),
    current_api: extern "C" fn() -> i32,
    unused: [usize; 6],
    set_last_vendor: extern "C" fn(usize) -> u32,
}

/// The start of `__EGLapiImports`. The rest is optional.
#[repr(C)]
struct Imports {
    platform_display: unsafe extern "C" fn(i32, usize, *const isize) -> super::Handle,
    supports_api: extern "C" fn(i32) -> u32,
    vendor_string: extern "C" fn(i32) -> *const c_char,
    proc_address: unsafe extern "C" fn(*const c_char) -> *const c_void,
    dispatch_address: unsafe extern "C" fn(*const c_char) -> *const c_void,
    set_dispatch_index: extern "C" fn(*const c_char, i32),
}

/// libglvnd's functions, and its name for us.
static HOST: OnceLock<(&Exports, usize)> = OnceLock::new();

/// The API that this thread has bound.
pub(super) fn current_api() -> i32 {
    HOST.get().map_or(OPENGL_ES_API, |(exports, _)| (exports.current_api)())
}

/// Makes `eglGetError` ask us, for a call that has not come through libglvnd.
pub(super) fn claim_call() {
    if let Some((exports, vendor)) = HOST.get() {
        (exports.thread_init)();
        (exports.set_last_vendor)(*vendor);
    }
}

/// libglvnd calls this when it has loaded the library.
///
/// # Safety
/// The pointers are to the tables of `libeglabi.h`, and `exports` lasts as long as the process.
#[unsafe(no_mangle)]
unsafe extern "C" fn __egl_Main(
    version: u32,
    exports: *const Exports,
    vendor: usize,
    imports: *mut Imports,
) -> u32 {
    if version >> 16 != 0 || crate::entry::contained(display::profile).flatten().is_none() {
        return 0;
    }
    // SAFETY: the caller's promise.
    unsafe {
        _ = HOST.set((&*exports, vendor));
        imports.write(Imports {
            platform_display: display::on_platform,
            supports_api,
            vendor_string,
            proc_address,
            dispatch_address,
            set_dispatch_index,
        });
    }
    1
}

/// Binding the API that the profile lacks fails, as it does on such a device.
extern "C" fn supports_api(api: i32) -> u32 {
    display::profile().is_some_and(|own| display::api_of(own) == api).into()
}

extern "C" fn vendor_string(name: i32) -> *const c_char {
    if name == 0 { display::PLATFORMS.as_ptr() } else { null() }
}

extern "C" fn set_dispatch_index(_: *const c_char, _: i32) {}

/// The functions of extensions that libglvnd leaves to the vendors.
///
/// # Safety
/// `name` is a C string.
unsafe extern "C" fn dispatch_address(name: *const c_char) -> *const c_void {
    // SAFETY: the caller's promise.
    match unsafe { CStr::from_ptr(name) }.to_bytes() {
        b"eglQueryDeviceStringEXT" => display::device_string as _,
        b"eglQueryDeviceAttribEXT" => display::device_attribute as _,
        b"eglQueryDisplayAttribEXT" => display::display_attribute as _,
        _ => null(),
    }
}

/// # Safety
/// `name` is a C string.
unsafe extern "C" fn proc_address(name: *const c_char) -> *const c_void {
    // SAFETY: the caller's promise.
    let text = unsafe { CStr::from_ptr(name) }.to_str().unwrap_or_default();
    match text.strip_prefix("egl").unwrap_or_default() {
        "" => crate::entry_point(text),
        "GetError" => super::get_error as _,
        "Initialize" => display::initialise as _,
        "Terminate" => display::terminate as _,
        "QueryString" => display::string as _,
        "QueryDevicesEXT" => display::devices as _,
        "GetConfigs" => config::all as _,
        "ChooseConfig" => config::choose as _,
        "GetConfigAttrib" => config::attribute as _,
        "CreateContext" => context::create as _,
        "DestroyContext" => context::destroy as _,
        "MakeCurrent" => context::make_current as _,
        "QueryContext" => context::query as _,
        "ReleaseThread" => context::release_thread as _,
        "WaitGL" | "WaitClient" | "WaitNative" | "BindAPI" => context::succeed as _,
        "CreatePbufferSurface" => surface::create_pbuffer as _,
        "CreateWindowSurface" => surface::create_window as _,
        "CreatePlatformWindowSurface" => surface::create_platform_window as _,
        "CreatePixmapSurface" | "CreatePlatformPixmapSurface" | "CopyBuffers" => {
            surface::refuse_pixmap as _
        }
        "BindTexImage" | "ReleaseTexImage" => surface::refuse_texture as _,
        "CreatePbufferFromClientBuffer" | "CreateImage" | "DestroyImage" => {
            surface::refuse_client_buffer as _
        }
        "DestroySurface" => surface::destroy as _,
        "QuerySurface" => surface::query as _,
        "SurfaceAttrib" | "SwapBuffers" => surface::accept as _,
        "SwapInterval" => surface::swap_interval as _,
        "CreateSync" => sync::create as _,
        "DestroySync" => sync::destroy as _,
        "ClientWaitSync" => sync::client_wait as _,
        "WaitSync" => sync::wait as _,
        "GetSyncAttrib" => sync::attribute as _,
        // SAFETY: the caller's promise.
        _ => unsafe { dispatch_address(name) },
    }
}
