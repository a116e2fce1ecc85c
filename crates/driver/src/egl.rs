//! Loads an EGL library, and makes contexts that need no window.

use std::cell::OnceCell;
use std::ffi::{CStr, c_char, c_void};
use std::path::{Path, PathBuf};
use std::ptr::null;

use khronos_egl::{self as egl, Display};
use libloading::Library;

use crate::{Adapter, Api, Error, ErrorKind, Request};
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

const SYSTEM_LIBRARY: &str = if cfg!(windows) {
    "libEGL.dll"
} else if cfg!(target_vendor = "apple") {
    "libEGL.dylib"
} else {
    "libEGL.so.1"
};
const INSTALL: &str = "install Mesa (Debian, Ubuntu: libegl1 libegl-mesa0 libgl1-mesa-dri; \
    Fedora: mesa-libEGL mesa-dri-drivers), or give the path of another EGL library such as ANGLE's";

/// The libraries that export the functions of each API: for GLES 1, for later ones, and for desktop GL.
const CLIENT_LIBRARIES: [&[&str]; 3] = if cfg!(windows) {
    [&["libGLESv1_CM.dll"], &["libGLESv2.dll"], &["opengl32.dll"]]
} else if cfg!(target_vendor = "apple") {
    [&["libGLESv1_CM.dylib"], &["libGLESv2.dylib"], &["libGL.dylib"]]
} else {
    [
        &["libGLESv1_CM.so.1", "libGLESv1_CM.so"],
        &["libGLESv2.so.2", "libGLESv2.so"],
        &["libOpenGL.so.0", "libGL.so.1", "libGL.so"],
    ]
};

pub(crate) type Functions = egl::Instance<egl::Dynamic<&'static Library, egl::EGL1_4>>;

pub(crate) fn attribute_list(pairs: impl IntoIterator<Item = (i32, i32)>) -> Vec<i32> {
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

pub(crate) fn proc_address(functions: &Functions, name: &str) -> *const c_void {
    let address = (!name.contains('\0')).then(|| functions.get_proc_address(name)).flatten();
    address.map_or(null(), |address| address as *const c_void)
}

/// The first library of a request's API that lies in `folder`, or that the system has.
fn client_library(folder: &Path, request: &Request) -> Option<&'static Library> {
    let family = if request.is_desktop() { 2 } else { usize::from(request.version().0 > 1) };
    // SAFETY: it is the library that a program of this EGL links to, and it stays loaded.
    let open = |name: &&str| unsafe { Library::new(folder.join(name)) }.ok();
    Some(Box::leak(Box::new(CLIENT_LIBRARIES[family].iter().find_map(open)?)))
}

fn exported(library: &Library, name: &str) -> Option<*const c_void> {
    // SAFETY: the symbol is only taken as an address.
    Some(*unsafe { library.get::<*const c_void>(name.as_bytes()) }.ok()?)
}

/// An initialised display with at most one context. The display is never terminated and the
/// library never unloaded: the whole process shares both, and drivers leave threads behind.
pub(crate) struct Egl {
    functions: Functions,
    pub is_angle: bool,
    /// Whether the surface has the colour, depth and stencil bits that are asked for first.
    pub has_usual_surface: bool,
    /// Until EGL 1.5, `eglGetProcAddress` need give only the functions of extensions.
    gives_core_functions: bool,
    /// Until EGL 1.5, a request can name only the major version of GLES.
    takes_versions: bool,
    library: &'static Library,
    folder: PathBuf,
    /// The client library beside EGL's, and the system's. Each is loaded when it is first needed.
    clients: [OnceCell<Option<&'static Library>>; 2],
    request: Request,
    api: u32,
    display: Display,
    surface: Option<egl::Surface>,
    context: Option<egl::Context>,
}

impl Egl {
    pub fn load(path: Option<&Path>, request: &Request) -> Result<Self, Error> {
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
        let library = unsafe { Library::new(&location) }.map_err(|cause| refuse(&cause))?;
        let library = &*Box::leak(Box::new(library));
        // SAFETY: the caller has named it as an EGL library, and it stays loaded.
        let functions = unsafe { Functions::load_required_from(library) };
        let functions = functions.map_err(|cause| refuse(&cause))?;
        let offered = functions.query_string(None, egl::EXTENSIONS).unwrap_or_default();
        let offers = |name: &str| offered.to_string_lossy().split(' ').any(|own| own == name);
        let found = crate::display::find(&functions, request.adapter, offers);
        let (display, version) = found.map_err(|devices| {
            let message = match request.adapter {
                Adapter::Any => format!("has no driver that runs without a display; {INSTALL}"),
                _ => format!("has no such device that runs without a display: {devices}"),
            };
            Error::new(ErrorKind::NoDisplay, format!("{} {message}", path.display()))
        })?;
        let of_display = functions.query_string(Some(display), egl::EXTENSIONS).unwrap_or_default();
        let has = |name: &str| {
            version >= (1, 5) || of_display.to_string_lossy().split(' ').any(|own| own == name)
        };
        Ok(Self {
            is_angle: offers("EGL_ANGLE_platform_angle"),
            has_usual_surface: false,
            gives_core_functions: has("EGL_KHR_get_all_proc_addresses")
                || offers("EGL_KHR_client_get_all_proc_addresses"),
            takes_versions: has("EGL_KHR_create_context"),
            functions,
            library,
            folder: location.parent().map(Into::into).unwrap_or_default(),
            clients: Default::default(),
            request: request.clone(),
            api: egl::OPENGL_ES_API,
            display,
            surface: None,
            context: None,
        })
    }

    pub fn proc_address(&self, name: &str) -> *const c_void {
        let client = |at: usize, folder: &Path| {
            exported(
                (*self.clients[at].get_or_init(|| client_library(folder, &self.request)))?,
                name,
            )
        };
        let own = || exported(self.library, name).or_else(|| client(0, &self.folder));
        let given = || Some(proc_address(&self.functions, name)).filter(|own| !own.is_null());
        // The system's client library may belong to another EGL, so it comes last.
        let found = match self.gives_core_functions {
            true => given().or_else(own),
            false => own().or_else(given),
        };
        let of_system = || (!self.is_angle).then(|| client(1, Path::new("")))?;
        found.or_else(of_system).unwrap_or(null())
    }

    /// The config that is nearest to the usual format, and whether it has just that.
    fn config(&self, request: &Request) -> Option<(egl::Config, bool)> {
        const MOST_CONFIGS: usize = 4096;
        let renderable = match request.version() {
            _ if request.is_desktop() => egl::OPENGL_BIT,
            (1, _) => egl::OPENGL_ES_BIT,
            _ => egl::OPENGL_ES2_BIT,
        };
        let wanted = attribute_list([(egl::SURFACE_TYPE, 0), (egl::RENDERABLE_TYPE, renderable)]);
        let mut configs = Vec::with_capacity(MOST_CONFIGS);
        self.functions.choose_config(self.display, &wanted, &mut configs).ok()?;
        let distance = |config| {
            let value =
                |key| self.functions.get_config_attrib(self.display, config, key).unwrap_or(0);
            let bits = SURFACE_FORMAT.into_iter().map(|(key, wanted)| value(key).abs_diff(wanted));
            (value(egl::SURFACE_TYPE) & egl::PBUFFER_BIT == 0, bits.fold(0, u32::saturating_add))
        };
        let nearest =
            configs.into_iter().map(|own| (own, distance(own))).min_by_key(|own| own.1)?;
        Some((nearest.0, nearest.1 == (false, 0)))
    }

    fn context_attributes(&self, request: &Request) -> Vec<i32> {
        let (major, minor) = request.version();
        if !self.takes_versions {
            let of_gles =
                (!request.is_desktop()).then_some((egl::CONTEXT_CLIENT_VERSION, major.into()));
            return attribute_list(of_gles);
        }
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
        let (config, is_usual) =
            self.config(request).ok_or_else(|| refuse("it has no config for that API"))?;
        let size = attribute_list([(egl::WIDTH, SURFACE_SIDE), (egl::HEIGHT, SURFACE_SIDE)]);
        let attributes = self.context_attributes(request);
        let create = |()| self.functions.create_context(self.display, config, None, &attributes);
        let context = self.functions.bind_api(self.api).and_then(create);
        self.context =
            Some(context.map_err(|code| refuse(&format!("EGL error {:#06X}", code.native())))?);
        self.surface = self.functions.create_pbuffer_surface(self.display, config, &size).ok();
        // Without a surface, only a driver with EGL_KHR_surfaceless_context makes it current.
        self.has_usual_surface = is_usual && self.surface.is_some();
        if !self.make_current() {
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
