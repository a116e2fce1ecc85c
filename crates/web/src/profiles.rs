//! The profiles that a page names, and what WebGL is on a device that has none of its own.

use glverdict::tables::InternalFormat;
use glverdict::{Api, Listing, Profile, consts};
use serde::Deserialize;

/// A profile's name, or the text of a device's listing or of a profile's file.
#[derive(Clone, Deserialize)]
#[serde(untagged)]
pub enum Choice {
    Bare(String),
    Named { name: String, text: String },
}

impl Choice {
    pub fn load(&self) -> Result<Profile, String> {
        let (name, text) = match self {
            Self::Bare(text) => (None, text),
            Self::Named { name, text } => (Some(name.as_str()), text),
        };
        let text = text.trim_start_matches('\u{feff}').trim();
        if name.is_none() && !text.contains(['\n', '\r', '{', '=']) {
            return Profile::named(text).map_err(|error| error.to_string());
        }
        let is_toml = text
            .lines()
            .any(|own| own.trim_start().starts_with("extends") || own.starts_with("[targets"));
        let profile = match is_toml {
            true if cfg!(feature = "full") => Profile::from_toml(text),
            true => return Err(crate::requests::needs_full("a profile in TOML")),
            false => {
                let listing = Listing::read(text).map_err(|why| {
                    format!(
                        "{} is no device listing and no profile: {why}",
                        name.unwrap_or("the text")
                    )
                })?;
                let context = &listing.contexts()[0];
                let renderer = Some(context.renderer()).filter(|own| !own.is_empty());
                Profile::of_listed(name.or(renderer).unwrap_or("the device"), context)
            }
        };
        profile.map_err(|error| error.to_string())
    }
}

/// What a context is judged on, before the page enables extensions.
pub struct Target {
    base: Profile,
    /// The driver under a browser, which decides the limits and the extensions.
    device: Option<Profile>,
}

impl Target {
    /// `webgl` is the bare profile of the page's context.
    pub fn new(chosen: Profile, webgl: &Profile) -> Self {
        if chosen.api() == Api::WebGl {
            return Self { base: chosen, device: None };
        }
        let base = match has_webgl_2(&chosen) {
            true => webgl.clone(),
            false => Profile::named("webgl-1").expect("it is built in"),
        };
        Self { base, device: Some(chosen) }
    }

    /// The profile with those of the page's extensions that it can have.
    pub fn with(&self, extensions: &[String]) -> Profile {
        let (base, device) = (&self.base, self.device.as_ref());
        let is_offered = |name: &&String| {
            base.can_add(name) && device.is_none_or(|own| can_serve(own, base, name))
        };
        let name =
            device.map_or(base.name().into(), |own| format!("{} on {}", base.name(), own.name()));
        let limits = device.iter().flat_map(|own| own.tables().all_limits.rows());
        // Desktop GL promises less than WebGL does, but a browser runs on no such driver.
        let is_enough = |own: &&glverdict::tables::LimitNumbers| {
            base.tables().all_limits.get(own.name()).is_none_or(|least| own.covers(least))
        };
        let limits = limits.filter(is_enough).map(|own| (own.name(), own.numbers()));
        let extensions = extensions.iter().filter(is_offered).map(String::as_str);
        base.on_device(&name, extensions, limits).unwrap_or_else(|_| base.clone())
    }
}

fn has_webgl_2(device: &Profile) -> bool {
    device.has_function("glGenSamplers")
        && device.tables().internal_formats.get(consts::RGB10_A2UI).is_some()
}

/// Whether a driver has the formats and the limits that an extension of WebGL brings.
fn can_serve(device: &Profile, webgl: &Profile, extension: &str) -> bool {
    let Ok(extended) = webgl.with_extension(extension) else { return false };
    let (before, after, driver) = (webgl.tables(), extended.tables(), device.tables());
    let has_format = |row: &InternalFormat| {
        let (old, own) =
            (before.internal_formats.get(row.name), driver.internal_formats.get(row.name));
        let has = |ability: fn(&InternalFormat) -> bool| {
            !ability(row) || old.is_some_and(ability) || own.is_some_and(ability)
        };
        match own {
            Some(_) => (has(|it| it.renderable) || old.is_none()) && has(|it| it.filterable),
            None => old.is_some() || row.compressed.is_none() && has_webgl_2(device),
        }
    };
    let has_limit = |name| before.all_limits.get(name).or(driver.all_limits.get(name)).is_some();
    device.extensions().chain(device.other_extensions()).any(|own| own == extension)
        || after.internal_formats.rows().iter().all(has_format)
            && after.all_limits.rows().iter().all(|own| has_limit(own.name()))
            && (has_webgl_2(device)
                || after.internal_formats.rows().len() > before.internal_formats.rows().len())
}
