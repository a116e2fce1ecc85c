//! Which context to ask a driver for.

use std::fmt;

use glverdict::Profile;
use glverdict::conformance::offset_binding;
use glverdict::tables::Descriptions;

/// What ANGLE calls the extensions that a browser builds each of WebGL's own from.
const WEBGL_PARTS: [(&str, &[&str]); 10] = [
    ("WEBGL_compressed_texture_pvrtc", &["GL_IMG_texture_compression_pvrtc"]),
    ("WEBGL_stencil_texturing", &["GL_ANGLE_stencil_texturing"]),
    ("WEBGL_color_buffer_float", &["GL_CHROMIUM_color_buffer_float_rgba"]),
    ("WEBGL_compressed_texture_astc", &["GL_KHR_texture_compression_astc_ldr"]),
    ("WEBGL_compressed_texture_etc", &["GL_ANGLE_compressed_texture_etc"]),
    ("WEBGL_compressed_texture_etc1", &["GL_OES_compressed_ETC1_RGB8_texture"]),
    (
        "WEBGL_compressed_texture_s3tc",
        &[
            "GL_EXT_texture_compression_dxt1",
            "GL_ANGLE_texture_compression_dxt3",
            "GL_ANGLE_texture_compression_dxt5",
        ],
    ),
    ("WEBGL_compressed_texture_s3tc_srgb", &["GL_EXT_texture_compression_s3tc_srgb"]),
    ("WEBGL_depth_texture", &["GL_ANGLE_depth_texture"]),
    ("WEBGL_draw_buffers", &["GL_EXT_draw_buffers"]),
];

/// The names under which a driver offers one of a profile's extensions.
pub(crate) fn driver_names(extension: &str) -> Vec<&str> {
    let parts = WEBGL_PARTS.iter().find(|(own, _)| *own == extension);
    parts.map_or(vec![extension], |(_, parts)| parts.to_vec())
}

/// A family of contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Api {
    /// The core profile of OpenGL 3.2 and later.
    GlCore,
    /// The compatibility profile of OpenGL, and the versions before there were profiles.
    GlCompat,
    /// OpenGL ES, from 1.0 on. It also stands in for OpenGL SC, which is a subset of it.
    Gles,
    /// WebGL 1 and 2, which only ANGLE serves.
    WebGl,
}

/// The context to open. It displays as people name it, such as `OpenGL ES 3.0`.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Request {
    pub(crate) api: Api,
    pub(crate) major: u8,
    pub(crate) minor: u8,
    pub(crate) extensions: Vec<String>,
    pub(crate) adapter: crate::Adapter,
    /// The bindings that make pointers offsets, where the profile's own rows state them. Each goes
    /// by the name of a function that is no alias and the position of a parameter.
    pub(crate) own_offsets: Vec<(String, usize, u32)>,
}

impl Request {
    /// A context of this version. WebGL goes by its own numbers, 1 and 2.
    pub fn new(api: Api, major: u8, minor: u8) -> Self {
        let adapter = crate::Adapter::Any;
        Self { api, major, minor, extensions: Vec::new(), adapter, own_offsets: Vec::new() }
    }

    /// The same on one of the library's devices.
    #[must_use]
    pub fn on(self, adapter: crate::Adapter) -> Self {
        Self { adapter, ..self }
    }

    /// The context that a profile describes, with its extensions.
    pub fn for_profile(profile: &Profile) -> Self {
        let api = match profile.api() {
            glverdict::Api::Gl if profile.is_core() => Api::GlCore,
            glverdict::Api::Gl => Api::GlCompat,
            glverdict::Api::WebGl => Api::WebGl,
            _ => Api::Gles,
        };
        let (major, minor) = profile.version();
        let (mut request, functions) = (Self::new(api, major, minor), &profile.tables().functions);
        for function in functions.judged() {
            let (own, built_in) =
                (functions.description(function), Descriptions::built_in().get(function));
            request.own_offsets.extend((0..own.arguments.len()).filter_map(|position| {
                let binding = offset_binding(own, position)?;
                let is_own = offset_binding(built_in, position) != Some(binding);
                is_own.then(|| (function.name().into(), position, binding))
            }));
        }
        request.with_extensions(profile.extensions().flat_map(driver_names))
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
