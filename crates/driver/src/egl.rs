//! Loads an EGL library, and makes contexts that need no window.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::ptr::{null, null_mut};

use libloading::Library;

use crate::{Api, Error, ErrorKind, Request};

type Handle = *mut c_void;
type Attributes = *const i32;

const ALPHA_SIZE: i32 = 0x3021;
const BLUE_SIZE: i32 = 0x3022;
const GREEN_SIZE: i32 = 0x3023;
const RED_SIZE: i32 = 0x3024;
const DEPTH_SIZE: i32 = 0x3025;
const STENCIL_SIZE: i32 = 0x3026;
const SAMPLES: i32 = 0x3031;
const SURFACE_TYPE: i32 = 0x3033;
const NONE: i32 = 0x3038;
const RENDERABLE_TYPE: i32 = 0x3040;
const EXTENSIONS: i32 = 0x3055;
const HEIGHT: i32 = 0x3056;
const WIDTH: i32 = 0x3057;
const CONTEXT_MAJOR_VERSION: i32 = 0x3098;
const CONTEXT_MINOR_VERSION: i32 = 0x30FB;
const CONTEXT_OPENGL_PROFILE_MASK: i32 = 0x30FD;
const PBUFFER_BIT: i32 = 1;
const OPENGL_ES2_BIT: i32 = 4;
const OPENGL_BIT: i32 = 8;
const CORE_PROFILE_BIT: i32 = 1;
const COMPATIBILITY_PROFILE_BIT: i32 = 2;
const OPENGL_ES_API: u32 = 0x30A0;
const OPENGL_API: u32 = 0x30A2;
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
    (RED_SIZE, 8),
    (GREEN_SIZE, 8),
    (BLUE_SIZE, 8),
    (ALPHA_SIZE, 8),
    (DEPTH_SIZE, 24),
    (STENCIL_SIZE, 8),
    (SAMPLES, 0),
];

const SYSTEM_LIBRARY: &str = cfg_select! {
    windows => "libEGL.dll",
    target_vendor = "apple" => "libEGL.dylib",
    _ => "libEGL.so.1",
};
const INSTALL: &str = "install Mesa (Debian, Ubuntu: libegl1 libegl-mesa0 libgl1-mesa-dri; \
    Fedora: mesa-libEGL mesa-dri-drivers), or give the path of another EGL library such as ANGLE's";

macro_rules! functions {
    ($($field:ident = $symbol:literal ($($parameter:ty),*) -> $result:ty;)*) => {
        struct Functions {
            $($field: unsafe extern "system" fn($($parameter),*) -> $result,)*
        }

        impl Functions {
            fn find(library: &'static Library) -> Result<Self, libloading::Error> {
                // SAFETY: the signatures are those of EGL 1.4, and the library stays loaded.
                unsafe { Ok(Self { $($field: *library.get($symbol.as_bytes())?,)* }) }
            }
        }
    };
}

functions! {
    get_proc_address = "eglGetProcAddress"(*const c_char) -> *const c_void;
    get_error = "eglGetError"() -> i32;
    query_string = "eglQueryString"(Handle, i32) -> *const c_char;
    get_display = "eglGetDisplay"(Handle) -> Handle;
    initialize = "eglInitialize"(Handle, *mut i32, *mut i32) -> u32;
    bind_api = "eglBindAPI"(u32) -> u32;
    choose_config = "eglChooseConfig"(Handle, Attributes, *mut Handle, i32, *mut i32) -> u32;
    get_config_attrib = "eglGetConfigAttrib"(Handle, Handle, i32, *mut i32) -> u32;
    create_surface = "eglCreatePbufferSurface"(Handle, Handle, Attributes) -> Handle;
    destroy_surface = "eglDestroySurface"(Handle, Handle) -> u32;
    create_context = "eglCreateContext"(Handle, Handle, Handle, Attributes) -> Handle;
    destroy_context = "eglDestroyContext"(Handle, Handle) -> u32;
    make_current = "eglMakeCurrent"(Handle, Handle, Handle, Handle) -> u32;
    get_current_context = "eglGetCurrentContext"() -> Handle;
}

fn attribute_list(pairs: impl IntoIterator<Item = (i32, i32)>) -> Vec<i32> {
    pairs.into_iter().flat_map(|(key, value)| [key, value]).chain([NONE]).collect()
}

/// A copy of a C string; empty for null.
///
/// # Safety
/// `text` is null or ends in a zero byte.
pub(crate) unsafe fn copy_text(text: *const c_char) -> String {
    // SAFETY: the caller's promise.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) });
    text.unwrap_or_default().to_string_lossy().into_owned()
}

/// An initialised display with at most one context. The display is never terminated and the
/// library never unloaded: the whole process shares both, and drivers leave threads behind.
pub(crate) struct Egl {
    functions: Functions,
    pub is_angle: bool,
    api: u32,
    display: Handle,
    surface: Handle,
    context: Handle,
}

impl Egl {
    pub fn load(path: Option<&Path>) -> Result<Self, Error> {
        let path = path.unwrap_or(Path::new(SYSTEM_LIBRARY));
        let refuse = |cause: libloading::Error| {
            let message =
                format!("cannot load {} as an EGL library ({cause}); {INSTALL}", path.display());
            Error::new(ErrorKind::NoLibrary, message)
        };
        // The loader would search its own folders for a bare name, and never the current one.
        let file = path.is_file() && path != Path::new(SYSTEM_LIBRARY);
        let location = if file { Path::new(".").join(path) } else { path.into() };
        // SAFETY: running the library's initialisers is what the caller asks for by naming it.
        let library = unsafe { Library::new(location) }.map_err(refuse)?;
        let functions = Functions::find(Box::leak(Box::new(library))).map_err(refuse)?;
        // SAFETY: with no display this gives the client extensions, or null.
        let offered = unsafe { copy_text((functions.query_string)(null_mut(), EXTENSIONS)) };
        let offers = |name: &str| offered.split(' ').any(|offered| offered == name);
        let mut egl = Self {
            functions,
            is_angle: offers("EGL_ANGLE_platform_angle"),
            api: OPENGL_ES_API,
            display: null_mut(),
            surface: null_mut(),
            context: null_mut(),
        };
        egl.display = egl.find_display(offers).ok_or_else(|| {
            let message =
                format!("{} has no driver that runs without a display; {INSTALL}", path.display());
            Error::new(ErrorKind::NoDisplay, message)
        })?;
        Ok(egl)
    }

    pub fn proc_address(&self, name: &str) -> *const c_void {
        // SAFETY: the name is a C string.
        CString::new(name)
            .map_or(null(), |name| unsafe { (self.functions.get_proc_address)(name.as_ptr()) })
    }

    fn find_display(&self, offers: impl Fn(&str) -> bool) -> Option<Handle> {
        let swiftshader = [
            (ANGLE_TYPE, ANGLE_TYPE_VULKAN),
            (ANGLE_DEVICE_TYPE, ANGLE_DEVICE_SWIFTSHADER),
            (ANGLE_NATIVE_PLATFORM, PLATFORM_SURFACELESS.cast_signed()),
        ];
        let on = |extension, platform, native: &dyn Fn() -> Option<Handle>, attributes| {
            offers(extension).then(|| self.platform_display(platform, native()?, attributes))?
        };
        let default = || Some(null_mut());
        on("EGL_ANGLE_platform_angle", PLATFORM_ANGLE, &default, &swiftshader[..])
            .or_else(|| on("EGL_MESA_platform_surfaceless", PLATFORM_SURFACELESS, &default, &[]))
            .or_else(|| {
                on("EGL_EXT_platform_device", PLATFORM_DEVICE, &|| self.first_device(), &[])
            })
            // SAFETY: null is EGL_DEFAULT_DISPLAY.
            .or_else(|| self.initialised(unsafe { (self.functions.get_display)(null_mut()) }))
    }

    fn first_device(&self) -> Option<Handle> {
        type Query = unsafe extern "system" fn(i32, *mut Handle, *mut i32) -> u32;
        let (mut device, mut count) = (null_mut(), 0);
        // SAFETY: the signature is that of EGL_EXT_device_enumeration; there is room for one.
        unsafe {
            let address = self.proc_address("eglQueryDevicesEXT");
            std::mem::transmute::<*const c_void, Option<Query>>(address)?(
                1,
                &mut device,
                &mut count,
            );
        }
        (count > 0).then_some(device)
    }

    fn platform_display(
        &self,
        platform: u32,
        native: Handle,
        attributes: &[(i32, i32)],
    ) -> Option<Handle> {
        type Get = unsafe extern "system" fn(u32, Handle, Attributes) -> Handle;
        let attributes = attribute_list(attributes.iter().copied());
        // SAFETY: the signature is that of EGL_EXT_platform_base, and the list is terminated.
        self.initialised(unsafe {
            let address = self.proc_address("eglGetPlatformDisplayEXT");
            std::mem::transmute::<*const c_void, Option<Get>>(address)?(
                platform,
                native,
                attributes.as_ptr(),
            )
        })
    }

    fn initialised(&self, display: Handle) -> Option<Handle> {
        // SAFETY: EGL checks its handles, and the version outputs may be null.
        (unsafe { (self.functions.initialize)(display, null_mut(), null_mut()) } != 0)
            .then_some(display)
    }

    fn config(&self, request: &Request) -> Option<Handle> {
        const ROOM: usize = 256;
        let renderable = if request.is_desktop() { OPENGL_BIT } else { OPENGL_ES2_BIT };
        let uses = [(SURFACE_TYPE, PBUFFER_BIT), (RENDERABLE_TYPE, renderable)];
        let wanted = attribute_list(SURFACE_FORMAT.into_iter().chain(uses));
        let (mut configs, mut count) = ([null_mut(); ROOM], 0);
        let Functions { choose_config, get_config_attrib, .. } = self.functions;
        // SAFETY: the list is terminated, and `configs` has the room stated.
        unsafe {
            choose_config(
                self.display,
                wanted.as_ptr(),
                configs.as_mut_ptr(),
                ROOM as i32,
                &mut count,
            )
        };
        // EGL takes sizes as minimums, and lists the deepest colour first.
        configs.into_iter().take(count as usize).find(|&config| {
            SURFACE_FORMAT.into_iter().all(|(key, wanted)| {
                let mut value = -1;
                // SAFETY: it writes one integer.
                unsafe { get_config_attrib(self.display, config, key, &mut value) };
                value == wanted
            })
        })
    }

    fn context_attributes(&self, request: &Request) -> Vec<i32> {
        let (major, minor) = request.version();
        let mut pairs =
            vec![(CONTEXT_MAJOR_VERSION, major.into()), (CONTEXT_MINOR_VERSION, minor.into())];
        if request.has_profiles() {
            let bit = if request.api == Api::GlCore {
                CORE_PROFILE_BIT
            } else {
                COMPATIBILITY_PROFILE_BIT
            };
            pairs.push((CONTEXT_OPENGL_PROFILE_MASK, bit));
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
        self.api = if request.is_desktop() { OPENGL_API } else { OPENGL_ES_API };
        let config = self
            .config(request)
            .ok_or_else(|| refuse("it has no RGBA8, D24S8 surface for that API"))?;
        let size = attribute_list([(WIDTH, SURFACE_SIDE), (HEIGHT, SURFACE_SIDE)]);
        let attributes = self.context_attributes(request);
        let Functions { bind_api, create_surface, create_context, get_error, .. } = self.functions;
        // SAFETY: the display and config are EGL's own, and both lists are terminated.
        let code = unsafe {
            bind_api(self.api);
            self.surface = create_surface(self.display, config, size.as_ptr());
            self.context = create_context(self.display, config, null_mut(), attributes.as_ptr());
            get_error()
        };
        if self.context.is_null() {
            return Err(refuse(&format!("EGL error {code:#06X}")));
        }
        if self.surface.is_null() || !self.make_current() {
            return Err(refuse("it cannot draw to an off-screen surface"));
        }
        Ok(())
    }

    fn is_current(&self) -> bool {
        // SAFETY: it takes no arguments.
        !self.context.is_null() && unsafe { (self.functions.get_current_context)() } == self.context
    }

    pub fn make_current(&self) -> bool {
        let Self { functions, display, surface, context, .. } = self;
        // SAFETY: the handles are EGL's own.
        let bind = || unsafe {
            (functions.bind_api)(self.api) != 0
                && (functions.make_current)(*display, *surface, *surface, *context) != 0
        };
        self.is_current() || !context.is_null() && bind()
    }

    fn destroy_context(&mut self) {
        // SAFETY: the handles are EGL's own, and are forgotten below.
        unsafe {
            if self.is_current() {
                (self.functions.make_current)(self.display, null_mut(), null_mut(), null_mut());
            }
            if !self.context.is_null() {
                (self.functions.destroy_context)(self.display, self.context);
            }
            if !self.surface.is_null() {
                (self.functions.destroy_surface)(self.display, self.surface);
            }
        }
        (self.context, self.surface) = (null_mut(), null_mut());
    }
}

impl Drop for Egl {
    fn drop(&mut self) {
        self.destroy_context();
    }
}
