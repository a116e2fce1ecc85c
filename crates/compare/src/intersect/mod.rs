//! The profile of what several profiles all accept.

mod narrow;

use glverdict::{Api, Profile, ProfileError};
use glverdict_profile::schema::Layer;
use glverdict_profile::vocabulary::Function;
use strum::IntoEnumIterator;

use self::narrow::narrow;

/// A profile file called `name` that accepts a call only if `first` and all `others` do.
///
/// Where it can be, it is a standard profile with the common extensions and the lowest limits.
/// Otherwise, as for desktop GL with OpenGL ES, it states every table in full. Its error codes,
/// citations and stored texels are those of the oldest profile, taking WebGL and then OpenGL ES
/// before desktop GL.
///
/// ```
/// use glverdict::Profile;
///
/// let phone = Profile::named("gles-3.0+GL_EXT_texture_norm16+GL_EXT_color_buffer_float")?;
/// let tablet = Profile::named("gles-3.2")?;
/// let both = Profile::from_toml(&glverdict_compare::intersect("both", &phone, &[tablet])?)?;
/// assert!(both.extensions().eq(["GL_EXT_color_buffer_float"]));
/// # Ok::<(), glverdict::ProfileError>(())
/// ```
pub fn intersect(name: &str, first: &Profile, others: &[Profile]) -> Result<String, ProfileError> {
    let all: Vec<_> = [first].into_iter().chain(others).collect();
    let age = |profile: &&Profile| {
        (
            profile.api() != Api::WebGl,
            profile.api() != Api::Gles,
            profile.version(),
            !profile.is_core(),
        )
    };
    let base = all.iter().copied().min_by_key(age).unwrap_or(first);
    let names: Vec<_> = all.iter().map(|profile| profile.name()).collect();
    let about = format!("What {} all accept", names.join(", "));
    let mut full = base.clone();
    for other in &all {
        full = load(&titled(narrow(&full, other), name, &about))?;
    }
    Ok(short_form(&full, base, &all).unwrap_or_else(|| full.to_toml()))
}

fn titled(mut layer: Layer, name: &str, about: &str) -> Layer {
    (layer.format, layer.name, layer.about) = (Some(1), Some(name.into()), Some(about.into()));
    layer
}

fn load(layer: &Layer) -> Result<Profile, ProfileError> {
    Profile::from_toml(&layer.to_toml())
}

/// Whether `one` accepts nothing that `other` refuses, limits aside.
fn is_within(one: &Profile, other: &Profile) -> bool {
    let (mut narrowed, own) = (narrow(one, other), one.statements());
    narrowed.limits.clone_from(&own.limits);
    narrowed.other_extensions.clone_from(&own.other_extensions);
    narrowed.remove.functions.clone_from(&own.remove.functions);
    narrowed.functions.clone_from(&own.functions);
    let (has, also_has) = (&one.tables().functions, &other.tables().functions);
    narrowed == *own
        && Function::iter().all(|function| !has.has(function) || also_has.has(function))
}

/// The same as `full`, as a standard profile with extensions and limits, if it is one.
fn short_form(full: &Profile, base: &Profile, all: &[&Profile]) -> Option<String> {
    let standard = Profile::named(&base.standard_name()).ok()?;
    // An extension may be part of another profile's version.
    let is_common = |name: &&str| {
        all.iter().all(|profile| profile.extensions().any(|own| own == *name))
            || standard.with_extension(name).is_ok_and(|extended| is_within(&extended, full))
    };
    let mut layer = titled(Layer::default(), full.name(), full.about());
    layer.extends = Some(standard.name().into());
    layer.extensions = base.extensions().filter(is_common).map(String::from).collect();
    layer.extensions.sort();
    layer.other_extensions.clone_from(&full.statements().other_extensions);
    layer.limits = load(&layer).ok()?.statements().limits.clone();
    for (limit, value) in &mut layer.limits {
        *value = full.statements().limits.get(limit).copied().unwrap_or(*value);
    }
    let short = load(&layer).ok()?;
    (is_within(&short, full) && is_within(full, &short)).then(|| layer.to_toml())
}
