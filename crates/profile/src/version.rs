//! A kind of context, as a program asks for it and as a driver reports it.

use crate::{Api, Profile, names};

/// An API with its version, as far as they are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ContextVersion {
    api: Api,
    number: Option<(u8, u8)>,
    is_core: Option<bool>,
}

impl ContextVersion {
    /// `is_core` is `None` where nothing says which profile of desktop GL it is.
    pub fn new(api: Api, number: Option<(u8, u8)>, is_core: Option<bool>) -> Self {
        Self { api, number, is_core: is_core.filter(|_| api == Api::Gl) }
    }

    /// Reads what `glGetString(GL_VERSION)` returns.
    ///
    /// ```
    /// # use glverdict_profile::ContextVersion;
    /// let version = ContextVersion::reported("4.5 (Core Profile) Mesa 22.3.6").unwrap();
    /// assert_eq!(version.profile_name(), Some("gl-4.5-core"));
    /// ```
    pub fn reported(text: &str) -> Option<Self> {
        let families = [("OpenGL ES", Api::Gles), ("WebGL", Api::WebGl), ("", Api::Gl)];
        let (rest, api) = families
            .into_iter()
            .find_map(|(start, api)| Some((text.trim().strip_prefix(start)?, api)))?;
        // GLES 1 names its profile first, as in `OpenGL ES-CM 1.1`.
        let (major, rest) = rest.trim_start_matches(['-', 'C', 'M', 'L', ' ']).split_once('.')?;
        let minor = rest.chars().next()?.to_digit(10)?;
        let profiles = [("Core Profile", true), ("Compatibility Profile", false)];
        let is_core = profiles.into_iter().find(|(words, _)| text.contains(words));
        Some(Self::new(api, Some((major.parse().ok()?, minor as u8)), is_core.map(|own| own.1)))
    }

    /// Its family of APIs.
    pub fn api(self) -> Api {
        self.api
    }

    /// Its major and minor version, if they are known.
    pub fn number(self) -> Option<(u8, u8)> {
        self.number
    }

    /// Whether it is known to be a core profile of desktop GL.
    pub fn is_core(self) -> bool {
        self.is_core == Some(true) && self.number.is_none_or(|number| number >= (3, 1))
    }

    /// The same, with the profile of `other` if it does not know its own.
    pub fn or_profile_of(self, other: Self) -> Self {
        Self::new(self.api, self.number, self.is_core.or(other.is_core))
    }

    /// Whether a profile is of the same API, and core only if this is.
    pub fn is_of_family(self, profile: &Profile) -> bool {
        (self.api, self.is_core()) == (profile.api(), profile.is_core())
    }

    /// The oldest built-in profile that has all of this version, or the newest of its family if
    /// the version is not known or is newer than all. `None` if none is of its kind.
    pub fn profile_name(self) -> Option<&'static str> {
        let start = match self.api {
            Api::Gl => "gl-",
            Api::Gles => "gles-",
            Api::WebGl => "webgl-",
            Api::GlSc => "glsc-",
        };
        let numbered = names::profiles().into_iter().filter_map(|name| {
            let mut digits = name.strip_prefix(start)?.bytes().filter(u8::is_ascii_digit);
            let number = (digits.next()? - b'0', digits.next().map_or(0, |own| own - b'0'));
            // GLES 2 is another API than GLES 1, and not a later version of it.
            let is_first = |(major, _): (u8, u8)| self.api == Api::Gles && major == 1;
            let is_alike = is_first(number) == self.number.is_some_and(is_first);
            let name = names::compatible_part(name).filter(|_| !self.is_core()).unwrap_or(name);
            (is_alike && names::is_core(name) == self.is_core()).then_some((number, name))
        });
        let mut all = Vec::from_iter(numbered);
        all.sort_unstable();
        let enough = all.iter().find(|(own, _)| self.number.is_some_and(|number| *own >= number));
        Some(enough.or(all.last())?.1)
    }
}

impl Profile {
    /// The starts of `GL_VERSION` and `GL_SHADING_LANGUAGE_VERSION`, in the forms that loaders parse.
    #[doc(hidden)]
    pub fn version_strings(&self) -> (String, String) {
        let (major, minor) = self.version();
        if self.api() == Api::Gl {
            let language = match (major, minor) {
                (..=2, _) => format!("1.{}0", u16::from(minor) + 1),
                (3, ..=2) => format!("1.{}0", minor + 3),
                _ => format!("{major}.{minor}0"),
            };
            let core = if self.is_core() { " (Core Profile)" } else { "" };
            return (format!("{major}.{minor}{core}"), language);
        }
        match (self.api(), self.registry_api()) {
            (Api::GlSc, _) => {
                return (format!("OpenGL SC {major}.{minor}"), "OpenGL SC GLSL ES 1.00".into());
            }
            (_, "gles1") => return (format!("OpenGL ES-CM {major}.{minor}"), String::new()),
            _ => {}
        }
        // Native code meets WebGL as the version of OpenGL ES that it builds on.
        let (major, web) = match self.api() {
            Api::Gles => (major, String::new()),
            _ => (major.saturating_add(1), format!(" (WebGL {major}.{minor})")),
        };
        let language = if major < 3 { "1.00".into() } else { format!("{major}.{minor}0") };
        (format!("OpenGL ES {major}.{minor}{web}"), format!("OpenGL ES GLSL ES {language}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_strings_of_real_drivers_name_their_profiles() {
        for (text, name) in [
            ("4.6.0 NVIDIA 535.54.03", "gl-4.6-compat"),
            ("4.5.13399 Core Profile Context 15.201.1151.1008", "gl-4.5-core"),
            ("2.1 Metal - 83.1", "gl-2.1"),
            ("3.1 Mesa 21.0.0", "gl-3.1-compat"),
            ("3.1 (Core Profile) Mesa 10.1.3", "gl-3.1"),
            ("OpenGL ES 3.2 v1.r26p0-01eac0", "gles-3.2"),
            ("OpenGL ES 2.0 (ANGLE 2.1.0)", "gles-2.0"),
            ("WebGL 2.0 (OpenGL ES 3.0 Chromium)", "webgl-2"),
        ] {
            assert_eq!(ContextVersion::reported(text).unwrap().profile_name(), Some(name));
        }
        assert_eq!(ContextVersion::reported("Mesa"), None);
    }
}
