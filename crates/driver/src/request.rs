//! Which context to ask a driver for.

use std::fmt;

/// A family of contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Api {
    /// The core profile of OpenGL 3.2 and later.
    GlCore,
    /// The compatibility profile of OpenGL, and the versions before there were profiles.
    GlCompat,
    /// OpenGL ES 2.0 and later.
    Gles,
    /// WebGL 1 and 2, which only ANGLE serves.
    WebGl,
}

/// The context to open. It displays as people name it, such as `OpenGL ES 3.0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub(crate) api: Api,
    pub(crate) major: u8,
    pub(crate) minor: u8,
    pub(crate) extensions: Vec<String>,
}

impl Request {
    /// A context of this version. WebGL goes by its own numbers, 1 and 2.
    pub fn new(api: Api, major: u8, minor: u8) -> Self {
        Self { api, major, minor, extensions: Vec::new() }
    }

    /// Extensions that the context must have. ANGLE starts without its optional ones and turns
    /// these on; other drivers always have all of theirs.
    #[must_use]
    pub fn with_extensions(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.extensions.extend(names.into_iter().map(Into::into));
        self
    }

    pub(crate) fn is_desktop(&self) -> bool {
        matches!(self.api, Api::GlCore | Api::GlCompat)
    }

    /// The version of GL or GLES underneath.
    pub(crate) fn version(&self) -> (u8, u8) {
        (self.major.saturating_add((self.api == Api::WebGl).into()), self.minor)
    }

    pub(crate) fn has_profiles(&self) -> bool {
        self.is_desktop() && self.version() >= (3, 2)
    }

    /// The environment variable that makes Mesa give this version instead of its highest.
    pub(crate) fn mesa_override(&self) -> (&'static str, String) {
        let (major, minor) = self.version();
        let suffix = if self.api == Api::GlCompat && major >= 3 { "COMPAT" } else { "" };
        let name = if self.is_desktop() {
            "MESA_GL_VERSION_OVERRIDE"
        } else {
            "MESA_GLES_VERSION_OVERRIDE"
        };
        (name, format!("{major}.{minor}{suffix}"))
    }
}

impl fmt::Display for Request {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { major, minor, .. } = self;
        match self.api {
            Api::WebGl => write!(out, "WebGL {major}"),
            Api::Gles => write!(out, "OpenGL ES {major}.{minor}"),
            _ if !self.has_profiles() => write!(out, "OpenGL {major}.{minor}"),
            Api::GlCore => write!(out, "OpenGL {major}.{minor} core"),
            Api::GlCompat => write!(out, "OpenGL {major}.{minor} compatibility"),
        }
    }
}
