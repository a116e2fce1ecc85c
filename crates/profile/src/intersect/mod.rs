//! The profile of what several profiles all accept.

mod narrow;
mod rows;

use self::narrow::{missing, narrow};
use crate::schema::Layer;
use crate::{Api, Profile, ProfileError};

impl Profile {
    /// A profile file called `name` that accepts a call only if this one and all `others` do.
    ///
    /// Where it can be, it is a standard profile with the common extensions and the lowest limits.
    /// Otherwise, as for desktop GL with OpenGL ES, it states every table in full. Its error codes,
    /// citations and stored texels are those of the oldest profile, taking WebGL and then OpenGL ES
    /// before desktop GL.
    pub fn intersection(&self, name: &str, others: &[Profile]) -> Result<String, ProfileError> {
        intersect(name, self, others)
    }
}

fn intersect(name: &str, first: &Profile, others: &[Profile]) -> Result<String, ProfileError> {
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
        if let Some(reason) = rows::conflict(&full, other) {
            return Err(ProfileError::Intersection { reason });
        }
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
    narrowed.remove.clone_from(&own.remove);
    narrowed.functions.clone_from(&own.functions);
    let (has, also_has) = (&one.tables().functions, &other.tables().functions);
    narrowed == *own && has.judged().all(|function| also_has.has(function))
}

/// The same as `full`, as a standard profile with extensions, limits and a few removals.
fn short_form(full: &Profile, base: &Profile, all: &[&Profile]) -> Option<String> {
    let mut layer = titled(Layer::default(), full.name(), full.about());
    layer.extends = Some(base.standard_name());
    layer.extensions = base.extensions().map(String::from).collect();
    layer.extensions.sort();
    // An extension that another profile lacks may still be part of that one's version.
    let is_common = |name: &str| all.iter().all(|it| it.extensions().any(|own| own == name));
    for name in base.extensions().filter(|name| !is_common(name)) {
        let mut fewer = layer.clone();
        fewer.extensions.retain(|own| own != name);
        if load(&fewer).is_ok_and(|without| is_within(full, &without)) {
            layer = fewer;
        }
    }
    let wide = load(&layer).ok()?;
    state_changes(&mut layer, &wide, full);
    layer.other_extensions.clone_from(&full.statements().other_extensions);
    let short = load(&layer).ok()?;
    (is_within(&short, full) && is_within(full, &short)).then(|| layer.to_toml())
}

/// Adds to `layer`, which makes `wide`, what narrows it to `full`, as far as a file can say that.
fn state_changes(layer: &mut Layer, wide: &Profile, full: &Profile) {
    let (before, after) = (wide.statements(), narrow(wide, full));
    macro_rules! changed {
        ($($table:ident),*) => {$(
            layer.$table = after.$table.clone();
            layer.$table.retain(|name, row| before.$table.get(name) != Some(row));
        )*};
    }
    changed!(
        targets,
        formats,
        types,
        internal_formats,
        texture_parameters,
        rules,
        rules_in,
        function_rows
    );
    layer.accepts = after.accepts.clone();
    layer.accepts.retain(|set, _| !before.accepts.contains_key(set));
    let limits = after
        .limits
        .iter()
        .map(|(name, value)| (*name, *full.statements().limits.get(name).unwrap_or(value)));
    layer.limits = limits.filter(|(name, value)| before.limits.get(name) != Some(value)).collect();
    layer.remove = missing(wide, full);
    for (internal, pairs) in &after.combinations {
        let mut gone = before.combinations[internal].clone();
        for (format, types) in &mut gone {
            types.retain(|kind| pairs.get(format).is_none_or(|kept| !kept.contains(kind)));
        }
        layer.remove.combinations.insert(*internal, gone);
    }
}
