//! What a device says of itself: the output of `glxinfo` and its like, or a gpuinfo report.

mod report;
mod text;

use std::collections::BTreeMap;
use std::path::Path;

use crate::schema::{LimitValue, Symbol};
use crate::tables::LimitNumbers;
use crate::{Api, ContextVersion, Profile, ProfileError, registry};

/// The contexts that one listing describes.
///
/// ```
/// # use glverdict_profile::Listing;
/// let listing = Listing::read("GL_VERSION: OpenGL ES 3.1 Mesa 22.3.6\nGL_RENDERER: V3D 4.2")?;
/// assert_eq!(listing.contexts()[0].version().profile_name(), Some("gles-3.1"));
/// # Ok::<(), glverdict_profile::NoListing>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Listing {
    contexts: Vec<ListedContext>,
}

/// Why some text is no listing of a device.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoListing {
    /// It starts like JSON, and is none.
    #[error("it is not valid JSON: {0}")]
    Json(String),
    /// It has a `GL_VERSION`, with no version in it.
    #[error("its GL_VERSION is {0:?}, which names no version")]
    Version(String),
    /// It is the output of an `eglinfo` before version 9, which makes no context.
    #[error("it describes only EGL; use glxinfo, es2_info, or eglinfo 9 or later")]
    OnlyEgl,
    /// It states no version of GL.
    #[error(
        "it states no version of GL, as glxinfo, es2_info, eglinfo, visualinfo and gpuinfo reports do"
    )]
    NoVersion,
}

/// One context of a [`Listing`].
#[derive(Clone, Debug, PartialEq)]
pub struct ListedContext {
    version: ContextVersion,
    version_text: String,
    renderer: String,
    extensions: Vec<String>,
    limits: Vec<(u32, Vec<f64>)>,
}

impl Listing {
    /// Reads the output of `glxinfo`, `es2_info`, `eglinfo` or `visualinfo`, whole or in part, or a
    /// gpuinfo report in JSON.
    pub fn read(text: &str) -> Result<Self, NoListing> {
        let all = match text.trim_start().starts_with('{') {
            true => vec![report::read(text)?],
            false => text::read(text)?,
        };
        // eglinfo describes the same contexts for each window system.
        let mut contexts = Vec::new();
        for context in all.into_iter().map(ListedContext::settled) {
            if !contexts.contains(&context) {
                contexts.push(context);
            }
        }
        Ok(Self { contexts })
    }

    /// The same for a file, in any usual encoding.
    pub fn from_file(path: &Path) -> Result<Self, ProfileError> {
        if crate::source::IS_IN_BROWSER {
            return Err(crate::source::no_files(path));
        }
        let listing = Self::read(&crate::text::decode(&crate::source::read_bytes(path)?));
        listing.map_err(|error| ProfileError::Unreadable {
            file: path.display().to_string(),
            reason: error.to_string(),
        })
    }

    /// Its contexts, of which there is at least one, in its own order.
    pub fn contexts(&self) -> &[ListedContext] {
        &self.contexts
    }

    /// What chooses the context at a position, after a path and a colon: `core`, `compat` or `es`
    /// for the first of its kind, and its number from 1 for any other.
    pub fn choice_of(&self, position: usize) -> String {
        let kind = self.contexts[position].kind();
        match self.position_of(kind) == Some(position) {
            true => kind.into(),
            false => (position + 1).to_string(),
        }
    }

    /// The position of the context that a choice names.
    pub fn position_of(&self, choice: &str) -> Option<usize> {
        match choice.parse::<usize>() {
            Ok(number) => number.checked_sub(1).filter(|own| *own < self.contexts.len()),
            Err(_) => self.contexts.iter().position(|own| own.kind().eq_ignore_ascii_case(choice)),
        }
    }
}

impl ListedContext {
    fn new(version_text: &str, is_core: Option<bool>) -> Result<Self, NoListing> {
        let version = ContextVersion::reported(version_text)
            .ok_or_else(|| NoListing::Version(version_text.chars().take(80).collect()))?;
        Ok(Self {
            version: version.or_profile_of(ContextVersion::new(version.api(), None, is_core)),
            version_text: version_text.trim().into(),
            renderer: String::new(),
            extensions: Vec::new(),
            limits: Vec::new(),
        })
    }

    /// Where nothing names the profile, as on macOS, only an extension marks a compatibility one.
    fn settled(self) -> Self {
        let is_marked = self.extensions.iter().any(|own| own == "GL_ARB_compatibility");
        let is_core = (!self.extensions.is_empty()).then_some(!is_marked);
        let shown = ContextVersion::new(self.version.api(), None, is_core);
        Self { version: self.version.or_profile_of(shown), ..self }
    }

    /// Notes a limit, unless it has one of that name. `axis` is that of a name such as `NAME[1]`.
    fn add_limit(&mut self, name: &str, axis: Option<usize>, numbers: Vec<f64>) {
        let Some(name) = registry::enum_value(name).map(|own| own as u32) else { return };
        match self.limits.iter_mut().find(|(own, _)| *own == name) {
            Some((_, known)) if axis == Some(known.len()) => known.extend(numbers),
            Some(_) => {}
            None => self.limits.push((name, numbers)),
        }
    }

    fn kind(&self) -> &'static str {
        match self.version.api() {
            Api::Gl if self.version.is_core() => "core",
            Api::Gl => "compat",
            _ => "es",
        }
    }

    /// Its API and version.
    pub fn version(&self) -> ContextVersion {
        self.version
    }

    /// The built-in profile of its version. `None` for a version before the first of its family, to
    /// which a later one would give what it lacks.
    pub fn profile_name(&self) -> Option<&'static str> {
        self.version.profile_name().filter(|_| self.version.number() != Some((1, 0)))
    }

    /// Its `GL_VERSION`.
    pub fn version_text(&self) -> &str {
        &self.version_text
    }

    /// Its `GL_RENDERER`, which is empty if the listing lacks it.
    pub fn renderer(&self) -> &str {
        &self.renderer
    }

    /// The extensions that it lists.
    pub fn extensions(&self) -> &[String] {
        &self.extensions
    }

    /// The implementation-dependent numbers that it lists, by their enums.
    pub fn limits(&self) -> &[(u32, Vec<f64>)] {
        &self.limits
    }

    /// The limits that it has answered. The tools print zero for a query that has failed.
    #[doc(hidden)]
    pub fn answered_limits(&self) -> impl Iterator<Item = (u32, &[f64])> {
        let answered =
            self.limits.iter().filter(|(_, numbers)| numbers.iter().any(|own| *own != 0.0));
        answered.map(|(name, numbers)| (*name, &numbers[..]))
    }

    /// Its limits in the order of their enums, with those of `version` for any that it lacks.
    #[doc(hidden)]
    pub fn limits_over(&self, version: &Profile) -> Vec<LimitNumbers> {
        let listed = self.answered_limits();
        let listed = listed
            .filter_map(|(name, own)| LimitNumbers::new(Symbol(name), &LimitValue::new(own)?).ok());
        let all = version.tables().all_limits.rows().iter().cloned().chain(listed);
        BTreeMap::from_iter(all.map(|own| (own.name(), own))).into_values().collect()
    }
}

/// `NAME[1]` as the name and the axis.
fn without_axis(name: &str) -> (&str, Option<usize>) {
    match name.split_once('[') {
        Some((name, axis)) => (name, axis.trim_end_matches(']').parse().ok()),
        None => (name, None),
    }
}
