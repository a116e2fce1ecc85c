//! The resolved profile that a context enforces.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::registry::Function;
use crate::schema::{Api, Layer, LimitValue, Symbol};
use crate::source::Source;
use crate::stack::{self, Stack};
use crate::tables::{Availability, Tables};
use crate::{ListedContext, ProfileError, device, names, write};

/// A version of GL with its extensions and limits: checked, immutable and cheap to clone.
///
/// ```
/// # use glverdict_profile::Profile;
/// let phone = Profile::named("gles-3.0")?.with_limit("GL_MAX_TEXTURE_SIZE", 4096)?;
/// assert_eq!(phone.limit("GL_MAX_TEXTURE_SIZE"), Some(4096));
/// assert!(phone.has_function("glTexStorage2D"));
/// # Ok::<(), glverdict_profile::ProfileError>(())
/// ```
#[derive(Clone)]
pub struct Profile(Arc<Resolved>);

struct Resolved {
    name: String,
    about: String,
    stack: Stack,
    overrides: Vec<(Symbol, LimitValue)>,
    merged: Layer,
    tables: Tables,
    extended: OnceLock<Vec<(&'static str, Variant)>>,
    added: Mutex<HashMap<&'static str, Option<Profile>>>,
    by_the_pages: Variant,
}

/// A profile with one addition, made when it is first asked for, if it can be.
type Variant = OnceLock<Option<Profile>>;

impl Profile {
    /// Loads a built-in profile such as `gles-3.0` or `OpenGL ES 3.0`, a file whose path ends in
    /// `.toml`, or the [listing](crate::Listing) at any other path. `PATH:es` chooses among a listing's
    /// contexts. Each `+NAME` at the end adds an extension, or `refpages`.
    pub fn named(name: &str) -> Result<Self, ProfileError> {
        let (source, additions) = stack::find(Path::new(""), name);
        Self::from_source(source?, additions)
    }

    /// The profile of one context of a listing, under a name.
    pub fn of_listed(name: &str, context: &ListedContext) -> Result<Self, ProfileError> {
        let refuse = |reason| ProfileError::Unreadable { file: name.into(), reason };
        Self::from_source(Arc::new(device::of_context(name, context).map_err(refuse)?), [])
    }

    /// Loads a profile from a file, whatever its name.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, ProfileError> {
        Self::from_source(Source::read(path.as_ref())?, [])
    }

    /// Reads a profile from TOML text. Paths in it start from the working directory.
    pub fn from_toml(text: &str) -> Result<Self, ProfileError> {
        Self::from_source(Source::typed("<text>".into(), None, text.as_bytes())?, [])
    }

    /// The profile that gives every format its usual meaning, for the engine's advice.
    #[doc(hidden)]
    pub fn reference() -> Result<Self, ProfileError> {
        Self::from_source(
            Source::built_in("profiles/advice/reference.toml").expect("it is built in"),
            [],
        )
    }

    fn from_source<'a>(
        source: Arc<Source>,
        additions: impl IntoIterator<Item = &'a str>,
    ) -> Result<Self, ProfileError> {
        let name = source.layer.name.clone().unwrap_or_else(|| source.label.clone());
        let about = source.layer.about.clone().unwrap_or_default();
        let mut stack = Stack::default();
        stack.add(source.clone())?;
        let profile = Self::extend(name, about, stack, Vec::new(), additions)?;
        if profile.tables().targets.rows().is_empty() {
            let message =
                "this profile has no targets; start it with `extends = \"gles-3.0\"`, say";
            return Err(source.error(&[], message));
        }
        Ok(profile)
    }

    fn extend<'a>(
        mut name: String,
        about: String,
        mut stack: Stack,
        overrides: Vec<(Symbol, LimitValue)>,
        additions: impl IntoIterator<Item = &'a str>,
    ) -> Result<Self, ProfileError> {
        for addition in additions {
            let before = (stack.extensions.len(), stack.other_extensions.len());
            stack.add_extension(addition)?;
            let added = stack.extensions.get(before.0).or(stack.other_extensions.get(before.1));
            name.extend(added.map(|added| format!("+{added}")));
        }
        let mut merged = stack.merge();
        merged.limits.extend(overrides.iter().copied());
        let tables = Tables::resolve(&merged).map_err(|flaw| match overrides.last() {
            Some(_) if flaw.path[0] == "limits" => ProfileError::Limit { reason: flaw.message },
            _ => stack.place(&flaw),
        })?;
        let (extended, added, by_the_pages) = Default::default();
        Ok(Self(Arc::new(Resolved {
            name,
            about,
            stack,
            overrides,
            merged,
            tables,
            extended,
            added,
            by_the_pages,
        })))
    }

    fn changed(
        &self,
        limits: Vec<(Symbol, LimitValue)>,
        extension: Option<&str>,
    ) -> Result<Self, ProfileError> {
        let Resolved { name, about, stack, overrides, .. } = &*self.0;
        let overrides = overrides.iter().copied().chain(limits).collect();
        Self::extend(name.clone(), about.clone(), stack.clone(), overrides, extension)
    }

    /// This profile with one more extension, or with `refpages`.
    pub fn with_extension(&self, name: &str) -> Result<Self, ProfileError> {
        self.changed(Vec::new(), Some(name))
    }

    /// This profile under another name, with what a device reports of itself. Unlike
    /// [`Profile::with_extension`] and [`Profile::with_limits`] it takes anything: an extension that
    /// has no file for this version counts as not modelled, and numbers that are no limit of the
    /// result are passed over.
    pub fn on_device<'a>(
        &self,
        name: &str,
        extensions: impl IntoIterator<Item = &'a str>,
        limits: impl IntoIterator<Item = (u32, &'a [f64])>,
    ) -> Result<Self, ProfileError> {
        let (mut stack, mut overrides) = (self.0.stack.clone(), self.0.overrides.clone());
        stack.add_device_extensions(extensions);
        let mut limits = limits.into_iter().peekable();
        if limits.peek().is_some() {
            overrides.extend(device::usable_limits(&stack.merge(), limits));
        }
        Self::extend(name.into(), self.about().into(), stack, overrides, [])
    }

    /// This profile with another value for a limit such as `GL_MAX_TEXTURE_SIZE`.
    pub fn with_limit(&self, name: &str, value: i64) -> Result<Self, ProfileError> {
        self.with_limits([(name, [value as f64])])
    }

    /// Like [`Profile::with_limit`], for any number of limits. Each has its numbers, which may be
    /// fractions: one, the ends of a range, or one for each axis.
    pub fn with_limits(
        &self,
        limits: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[f64]>)>,
    ) -> Result<Self, ProfileError> {
        let stated = limits.into_iter().map(|(name, own)| self.stated(name.as_ref(), own.as_ref()));
        match stated.collect::<Result<Vec<_>, _>>()? {
            none if none.is_empty() => Ok(self.clone()),
            stated => self.changed(stated, None),
        }
    }

    fn stated(&self, name: &str, numbers: &[f64]) -> Result<(Symbol, LimitValue), ProfileError> {
        let name = name.trim().to_ascii_uppercase();
        let limit = Symbol::parse(&name).map_err(|reason| ProfileError::Limit { reason })?;
        if !name.contains("MAX_") && self.tables().all_limits.get(limit.0).is_none() {
            return Err(ProfileError::Limit { reason: format!("{name} is not a limit") });
        }
        let value = LimitValue::new(numbers).ok_or_else(|| ProfileError::Limit {
            reason: format!("{name} cannot have {} numbers", numbers.len()),
        })?;
        Ok((limit, value))
    }

    /// The names of the built-in profiles: desktop, embedded and web, each from old to new.
    pub fn built_in_names() -> Vec<&'static str> {
        names::profiles()
    }

    /// Its name, with any additions, such as `gles-3.0+GL_EXT_texture_norm16`.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What prose calls it: `GLES 3.0` for the built-in `gles-3.0`, say, and its name for any other.
    pub fn title(&self) -> String {
        let family = [("gles-", "GLES "), ("webgl-", "WebGL "), ("gl-", "GL ")].into_iter();
        let mut titles = family.filter_map(|(start, title)| {
            Some(format!("{title}{}", self.name().strip_prefix(start)?.replace('-', " ")))
        });
        titles
            .next()
            .filter(|_| names::profiles().contains(&self.name()))
            .unwrap_or_else(|| self.name().into())
    }

    /// A line that describes it.
    pub fn about(&self) -> &str {
        &self.0.about
    }

    /// What a user should know of how it was read from a device's listing: which context was taken,
    /// and what the listing lacks.
    pub fn notes(&self) -> &[String] {
        &self.0.stack.notes
    }

    /// The family of APIs that it belongs to.
    pub fn api(&self) -> Api {
        self.0.merged.api()
    }

    /// The registry's name for its API: `gl`, `gles1`, `gles2` or `glsc2`.
    pub fn registry_api(&self) -> &'static str {
        self.0.merged.registry_api()
    }

    /// The major and minor version of that API.
    pub fn version(&self) -> (u8, u8) {
        self.tables().version.into()
    }

    /// Whether it is a core profile of desktop GL.
    pub fn is_core(&self) -> bool {
        self.0.merged.core == Some(true)
    }

    /// The name of the built-in profile for its API and version, such as `gles-3.0`.
    pub fn standard_name(&self) -> String {
        let (major, minor) = self.version();
        match self.api() {
            Api::WebGl => format!("webgl-{major}"),
            Api::Gles => format!("gles-{major}.{minor}"),
            Api::GlSc => format!("glsc-{major}.{minor}"),
            Api::Gl if (major, minor) < (3, 1) || (major, minor) == (3, 1) && self.is_core() => {
                format!("gl-{major}.{minor}")
            }
            Api::Gl if self.is_core() => format!("gl-{major}.{minor}-core"),
            Api::Gl => format!("gl-{major}.{minor}-compat"),
        }
    }

    /// The modelled extensions that it has.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.0.stack.extensions.iter().map(String::as_str).filter(|name| *name != names::REFPAGES)
    }

    /// The extensions of the device that are not modelled.
    pub fn other_extensions(&self) -> impl Iterator<Item = &str> {
        self.0.merged.other_extensions.iter().map(String::as_str)
    }

    /// The value of a limit such as `GL_MAX_TEXTURE_SIZE`, if it has that limit. Of several
    /// numbers this is the last, and of a fraction the whole part.
    pub fn limit(&self, name: &str) -> Option<i64> {
        let limit = self.tables().all_limits.get(Symbol::parse(name).ok()?.0)?;
        limit.numbers().last().map(|number| *number as i64)
    }

    /// Whether it has a function of exactly this name, modelled or not.
    pub fn has_function(&self, name: &str) -> bool {
        let availability = |function| self.tables().functions.availability(function);
        Function::named(name).map(availability) == Some(Availability::Named)
    }

    /// All that it states, as one TOML file that loads by itself.
    pub fn to_toml(&self) -> String {
        let mut layer = self.0.merged.clone();
        layer.name = Some(self.name().into());
        layer.about = Some(self.about().into()).filter(|about: &String| !about.is_empty());
        write::to_toml(&layer)
    }

    /// All that it states, as the dense tables that the engine consults.
    #[inline]
    pub fn tables(&self) -> &Tables {
        &self.0.tables
    }

    /// This profile with each one extension that can be added to it and is `wanted`, made once.
    pub fn extended(
        &self,
        wanted: impl Fn(&str) -> bool,
    ) -> impl Iterator<Item = (&'static str, &Profile)> {
        let unmade = || {
            self.available_extensions().into_iter().map(|name| (name, OnceLock::new())).collect()
        };
        let all = self.0.extended.get_or_init(unmade).iter().filter(move |(name, _)| wanted(name));
        all.filter_map(|(name, made)| {
            Some((*name, made.get_or_init(|| self.adding(name)).as_ref()?))
        })
    }

    /// Like [`Profile::with_extension`], but made once. `None` unless it [can be added](Profile::can_add).
    pub fn adding(&self, extension: &'static str) -> Option<Profile> {
        let mut added = self.0.added.lock().unwrap_or_else(PoisonError::into_inner);
        let make = || self.can_add(extension).then(|| self.with_extension(extension).ok())?;
        added.entry(extension).or_insert_with(make).clone()
    }

    /// This profile as its reference pages have it, if they differ, made once.
    pub fn by_the_pages(&self) -> Option<&Profile> {
        let differs = |pages: &Profile| pages.name() != self.name();
        self.0
            .by_the_pages
            .get_or_init(|| self.with_extension(names::REFPAGES).ok().filter(differs))
            .as_ref()
    }

    /// Every built-in profile, made once.
    pub fn built_in() -> &'static [Profile] {
        static ALL: OnceLock<Vec<Profile>> = OnceLock::new();
        ALL.get_or_init(|| {
            names::profiles().into_iter().filter_map(|name| Self::named(name).ok()).collect()
        })
    }

    /// Whether an extension's file is written for it.
    pub(crate) fn suits(&self, extension: &Layer) -> bool {
        self.0.stack.suits(extension)
    }

    /// Its files, merged.
    pub(crate) fn statements(&self) -> &Layer {
        &self.0.merged
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Profile").field(&self.name()).finish()
    }
}

impl std::str::FromStr for Profile {
    type Err = ProfileError;

    fn from_str(name: &str) -> Result<Self, ProfileError> {
        Self::named(name)
    }
}
