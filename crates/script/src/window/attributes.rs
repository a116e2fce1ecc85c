//! The attributes of contexts, configs and surfaces that bear on a verdict.

use glverdict::Value;

/// Defines constants, and a function that finds them by the names that a dump has for them.
macro_rules! constants {
    ($($name:ident $(| $other:ident)* = $value:literal,)*) => {
        $(pub(super) const $name: i64 = $value;)*

        fn plain_constant(name: &str) -> Option<i64> {
            match name {
                $(stringify!($name) $(| stringify!($other))* => Some($name),)*
                _ => None,
            }
        }
    };
}

constants! {
    EGL_ALPHA_SIZE = 0x3021,
    EGL_BLUE_SIZE = 0x3022,
    EGL_GREEN_SIZE = 0x3023,
    EGL_RED_SIZE = 0x3024,
    EGL_DEPTH_SIZE = 0x3025,
    EGL_STENCIL_SIZE = 0x3026,
    EGL_SAMPLES = 0x3031,
    EGL_GL_COLORSPACE_SRGB | EGL_COLORSPACE_sRGB | EGL_VG_COLORSPACE_sRGB = 0x3089,
    EGL_CONTEXT_MAJOR_VERSION | EGL_CONTEXT_CLIENT_VERSION = 0x3098,
    EGL_GL_COLORSPACE = 0x309d,
    EGL_OPENGL_API = 0x30a2,
    EGL_CONTEXT_MINOR_VERSION = 0x30fb,
    EGL_CONTEXT_OPENGL_PROFILE_MASK = 0x30fd,
    GLX_RED_SIZE = 8,
    GLX_GREEN_SIZE = 9,
    GLX_BLUE_SIZE = 10,
    GLX_ALPHA_SIZE = 11,
    GLX_DEPTH_SIZE = 12,
    GLX_STENCIL_SIZE = 13,
    GLX_SAMPLES = 100001,
    GLX_CONTEXT_MAJOR_VERSION | WGL_CONTEXT_MAJOR_VERSION = 0x2091,
    GLX_CONTEXT_MINOR_VERSION | WGL_CONTEXT_MINOR_VERSION = 0x2092,
    GLX_CONTEXT_PROFILE_MASK | WGL_CONTEXT_PROFILE_MASK = 0x9126,
    GLX_CONTEXT_CORE_PROFILE_BIT | WGL_CONTEXT_CORE_PROFILE_BIT
        | EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT = 1,
    GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT | WGL_CONTEXT_COMPATIBILITY_PROFILE_BIT
        | EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT = 2,
    GLX_CONTEXT_ES_PROFILE_BIT | GLX_CONTEXT_ES2_PROFILE_BIT | WGL_CONTEXT_ES_PROFILE_BIT
        | WGL_CONTEXT_ES2_PROFILE_BIT = 4,
}

/// The value of a name of the window system, with or without its vendor's suffix.
pub(crate) fn constant(name: &str) -> Option<i64> {
    let plain = ["_KHR", "_ARB", "_EXT"].into_iter().find_map(|suffix| name.strip_suffix(suffix));
    plain_constant(plain.unwrap_or(name))
}

/// The value that a list of names and values gives an attribute.
pub(super) fn attribute(list: Option<&Value>, name: i64) -> Option<i64> {
    let Some(Value::List(items)) = list else { return None };
    items.as_chunks::<2>().0.iter().find(|[own, _]| own.as_int() == Some(name))?[1].as_int()
}
