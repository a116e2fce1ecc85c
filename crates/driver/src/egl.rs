//! Loads an EGL library, and makes contexts that need no window.

use std::ffi::{CStr, c_char, c_void};
use std::mem::transmute;
use std::path::Path;
use std::ptr::{null, null_mut};

use khronos_egl::{self as egl, Display};
use libloading::Library;

use crate::{Api, Error, ErrorKind, Request};

type Handle = *mut c_void;

const PLATFORM_DEVICE: u32 = 0x313F;
const PLATFORM_SURFACELESS: u32 = 0x31DD;
const PLATFORM_ANGLE: u32 = 0x3202;
const ANGLE_TYPE: i32 = 0x3203;
const ANGLE_TYPE_VULKAN: i32 = 0x3450;
const ANGLE_DEVICE_TYPE: i32 = 0x3209;
const ANGLE_DEVICE_SWIFTSHADER: i32 = 0x3487;
const ANGLE_NATIVE_PLATFORM: i32 = 0x348F;
const ANGLE_BACKWARDS_COMPATIBLE: i32 = 0x3483;
const ANGLE_EXTENSIONS_ENABLED: i32 = 0x345F;
const ANGLE_WEBGL_COMPATIBILITY: i32 = 0x33AC;
const ANGLE_CLEARS_NEW_IMAGES: i32 = 0x3453;

const SURFACE_SIDE: i32 = 64;
const SURFACE_FORMAT: [(i32, i32); 7] = [
    (egl::RED_SIZE, 8),
    (egl::GREEN_SIZE, 8),
    (egl::BLUE_SIZE, 8),
    (egl::ALPHA_SIZE, 8),
    (egl::DEPTH_SIZE, 24),
    (egl::STENCIL_SIZE, 8),
    (egl::SAMPLES, 0),
];

const SYSTEM_LIBRARY: &str = cfg_select! {
    windows => "libEGL.dll",
    target_vendor = "apple" => "libEGL.dylib",
    _ => "libEGL.so.1",
};
const INSTALL: &str = "install Mesa (Debian, Ubuntu: libegl1 libegl-mesa0 libgl1-mesa-dri; \
    Fedora: mesa-libEGL mesa-dri-drivers), or give the path of another EGL library such as ANGLE's";

type Functions = egl::Instance<egl::Dynamic<&'static Library, egl::EGL1_4>>;

fn attribute_list(pairs: impl IntoIterator<Item = (i32, i32)>) -> Vec<i32> {
    pairs.into_iter().flat_map(|(key, value)| [key, value]).chain([egl::NONE]).collect()
}

/// Copies a C string. A null pointer gives an empty one.
///
/// # Safety
/// `text` is null or ends in a zero byte.
pub(crate) unsafe fn copy_text(text: *const c_char) -> String {
    // SAFETY: the caller's promise.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}

fn proc_address(functions: &Functions, name: &str) -> *const c_void {
    let address = (!name.contains('\0')).then(|| functions.get_proc_address(name)).flatten();
    address.map_or(null(), |address| address as *const c_void)
}

/// Initialises the first display that needs no window, by the extensions that the library `offers`.
fn find_display(functions: &Functions, offers: impl Fn(&str) -> bool) -> Option<Display> {
    type QueryDevices = unsafe extern "system" fn(i32, *mut Handle, *mut i32) -> u32;
    type GetDisplay = unsafe extern "system" fn(u32, Handle, *const i32) -> Handle;
    let first_device = || {
        let (address, mut device) = (proc_address(functions, "eglQueryDevicesEXT"), null_mut());
        // SAFETY: the signature is that of EGL_EXT_device_enumeration, and it writes one device.
        unsafe {
            transmute::<*const c_void, Option<QueryDevices>>(address)?(1, &mut device, &mut 0)
        };
        (!device.is_null()).then_some(device)
    };
    let initialised = |display: Display| functions.initialize(display).ok().map(|_| display);
    let on = |extension, platform, attributes: &[(i32, i32)]| {
        offers(extension).then_some(())?;
        let native = if platform == PLATFORM_DEVICE { first_device()? } else { null_mut() };
        let address = proc_address(functions, "eglGetPlatformDisplayEXT");
        let attributes = attribute_list(attributes.iter().copied());
        // SAFETY: the signature is that of EGL_EXT_platform_base, the list is terminated, and EGL
        // checks the handles that it is given.
        initialised(unsafe {
            let get = transmute::<*const c_void, Option<GetDisplay>>(address)?;
            Display::from_ptr(get(platform, native, attributes.as_ptr()))
        })
    };
    let swiftshader = [
        (ANGLE_TYPE, ANGLE_TYPE_VULKAN),
        (ANGLE_DEVICE_TYPE, ANGLE_DEVICE_SWIFTSHADER),
        (ANGLE_NATIVE_PLATFORM, PLATFORM_SURFACELESS.cast_signed()),
    ];
    on("EGL_ANGLE_platform_angle", PLATFORM_ANGLE, &swiftshader)
        .or_else(|| on("EGL_MESA_platform_surfaceless", PLATFORM_SURFACELESS, &[]))
        .or_else(|| on("EGL_EXT_platform_device", PLATFORM_DEVICE, &[]))
        // SAFETY: every platform has a default display.
        .or_else(|| initialised(unsafe { functions.get_display(egl::DEFAULT_DISPLAY) }?))
}

/// An initialised display with at most one context. The display is never terminated and the
/// library never unloaded: the whole process shares both, and drivers leave threads behind.
pub(crate) struct Egl {
    functions: Functions,
    pub is_angle: bool,
    api: u32,
    display: Display,
    surface: Option<egl::Surface>,
    context: Option<egl::Context>,
}

impl Egl {
    pub fn load(path: Option<&Path>) -> Result<Self, Error> {
        let path = path.unwrap_or(Path::new(SYSTEM_LIBRARY));
        let refuse = |cause: &dyn std::fmt::Display| {
            let message =
                format!("cannot load {} as an EGL library ({cause}); {INSTALL}", path.display());
            Error::new(ErrorKind::NoLibrary, message)
        };
        // The loader would search its own folders for a bare name, and never the current one.
        let file = path.is_file() && path != Path::new(SYSTEM_LIBRARY);
        let location = if file { Path::new(".").join(path) } else { path.into() };
        // SAFETY: running the library's initialisers is what the caller asks for by naming it.
        let library = unsafe { Library::new(location) }.map_err(|cause| refuse(&cause))?;
        // SAFETY: the caller has named it as an EGL library, and it stays loaded.
        let functions = unsafe { Functions::load_required_from(Box::leak(Box::new(library))) };
        let functions = functions.map_err(|cause| refuse(&cause))?;
        let offered = functions.query_string(None, egl::EXTENSIONS).unwrap_or_default();
        let offers = |name: &str| offered.to_string_lossy().split(' ').any(|own| own == name);
        let display = find_display(&functions, offers).ok_or_else(|| {
            let message =
                format!("{} has no driver that runs without a display; {INSTALL}", path.display());
            Error::new(ErrorKind::NoDisplay, message)
        })?;
        let (is_angle, api) = (offers("EGL_ANGLE_platform_angle"), egl::OPENGL_ES_API);
        Ok(Self { functions, is_angle, api, display, surface: None, context: None })
    }

    pub fn proc_address(&self, name: &str) -> *const c_void {
        proc_address(&self.functions, name)
    }

    fn config(&self, request: &Request) -> Option<egl::Config> {
        const MOST_CONFIGS: usize = 256;
        let renderable = match request.version() {
            _ if request.is_desktop() => egl::OPENGL_BIT,
            (1, _) => egl::OPENGL_ES_BIT,
            _ => egl::OPENGL_ES2_BIT,
        };
        let uses = [(egl::SURFACE_TYPE, egl::PBUFFER_BIT), (egl::RENDERABLE_TYPE, renderable)];
        let wanted = attribute_list(SURFACE_FORMAT.into_iter().chain(uses));
        let mut configs = Vec::with_capacity(MOST_CONFIGS);
        self.functions.choose_config(self.display, &wanted, &mut configs).ok()?;
        // EGL takes sizes as minimums, and lists the deepest colour first.
        configs.into_iter().find(|&config| {
            let value = |key| self.functions.get_config_attrib(self.display, config, key);
            SURFACE_FORMAT.into_iter().all(|(key, wanted)| value(key) == Ok(wanted))
        })
    }

    fn context_attributes(&self, request: &Request) -> Vec<i32> {
        let (major, minor) = request.version();
        let mut pairs = vec![
            (egl::CONTEXT_MAJOR_VERSION, major.into()),
            (egl::CONTEXT_MINOR_VERSION, minor.into()),
        ];
        if request.has_profiles() {
            let bit = match request.api {
                Api::GlCore => egl::CONTEXT_OPENGL_CORE_PROFILE_BIT,
                _ => egl::CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT,
            };
            pairs.push((egl::CONTEXT_OPENGL_PROFILE_MASK, bit));
        }
        if self.is_angle {
            pairs.extend([(ANGLE_BACKWARDS_COMPATIBLE, 0), (ANGLE_EXTENSIONS_ENABLED, 0)]);
            let webgl = (request.api == Api::WebGl).into();
            pairs.extend([(ANGLE_WEBGL_COMPATIBILITY, webgl), (ANGLE_CLEARS_NEW_IMAGES, webgl)]);
        }
        attribute_list(pairs)
    }

    /// Replaces the context and its surface with new ones, and makes them current.
    pub fn new_context(&mut self, request: &Request) -> Result<(), Error> {
        let advice = match request.api {
            Api::WebGl if !self.is_angle => "WebGL needs ANGLE: give the path of its EGL library",
            Api::GlCore | Api::GlCompat if self.is_angle => {
                "ANGLE serves only OpenGL ES and WebGL: use Mesa"
            }
            _ => "ask for an older version, or install a newer driver such as the latest Mesa",
        };
        let refuse = |cause: &str| {
            let message = format!("the driver gives no {request} context ({cause}); {advice}");
            Error::new(ErrorKind::NoContext, message)
        };
        if request.api == Api::WebGl && !self.is_angle {
            return Err(refuse("it is not ANGLE"));
        }
        self.destroy_context();
        self.api = if request.is_desktop() { egl::OPENGL_API } else { egl::OPENGL_ES_API };
        let config = self
            .config(request)
            .ok_or_else(|| refuse("it has no RGBA8, D24S8 surface for that API"))?;
        let size = attribute_list([(egl::WIDTH, SURFACE_SIDE), (egl::HEIGHT, SURFACE_SIDE)]);
        let attributes = self.context_attributes(request);
        let create = |()| self.functions.create_context(self.display, config, None, &attributes);
        let context = self.functions.bind_api(self.api).and_then(create);
        self.context =
            Some(context.map_err(|code| refuse(&format!("EGL error {:#06X}", code.native())))?);
        self.surface = self.functions.create_pbuffer_surface(self.display, config, &size).ok();
        if self.surface.is_none() || !self.make_current() {
            return Err(refuse("it cannot draw to an off-screen surface"));
        }
        Ok(())
    }

    fn is_current(&self) -> bool {
        self.context.is_some() && self.functions.get_current_context() == self.context
    }

    pub fn make_current(&self) -> bool {
        let Self { functions, display, surface, context, .. } = self;
        let bind = |()| functions.make_current(*display, *surface, *surface, *context);
        self.is_current()
            || context.is_some() && functions.bind_api(self.api).and_then(bind).is_ok()
    }

    fn destroy_context(&mut self) {
        if self.is_current() {
            _ = self.functions.make_current(self.display, None, None, None);
        }
        if let Some(context) = self.context.take() {
            _ = self.functions.destroy_context(self.display, context);
        }
        if let Some(surface) = self.surface.take() {
            _ = self.functions.destroy_surface(self.display, surface);
        }
    }
}

impl Drop for Egl {
    fn drop(&mut self) {
        self.destroy_context();
    }
}
