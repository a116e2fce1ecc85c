//! The names of built-in profiles and extensions, as people type them.

use std::sync::Arc;

use crate::source::{Source, built_in_names};
use crate::text::{join, suggestion};
use crate::{ProfileError, registry};

const PROFILES: &str = "profiles";
const PARTS: &str = "profiles/parts";
const EXTENSIONS: &str = "profiles/extensions";
pub(crate) const REFPAGES: &str = "refpages";

/// The built-in profiles: desktop, embedded and web, each from old to new.
pub(crate) fn profiles() -> Vec<&'static str> {
    let mut names: Vec<_> = built_in_names(PROFILES).collect();
    names.sort_by_key(|name| (name.split('-').next(), is_core(name), *name));
    names
}

/// The profile among the parts that adds the removed features to a version which has no profiles.
pub(crate) fn compatible_part(name: &str) -> Option<&'static str> {
    built_in_names(PARTS).find(|own| own.strip_suffix("-compat") == Some(name))
}

/// Whether a built-in profile lacks the features that core profiles have removed.
pub(crate) fn is_core(name: &str) -> bool {
    name.ends_with("-core") || compatible_part(name).is_some()
}

/// Names built-in profiles in few words, such as `gl-4.2 to gl-4.6 and gles-3.2`.
pub fn fold_names(names: &[&str]) -> String {
    let all = profiles();
    let version = |name: &'static str| name.trim_end_matches("-core").trim_end_matches("-compat");
    let family = |version: &'static str| version.split('-').next();
    let mut versions: Vec<&str> = all.iter().copied().map(version).collect();
    versions.sort_by_key(|version| (family(version), *version));
    versions.dedup();
    // Each version, with the ending that all of its listed profiles share, if any is listed.
    let endings = versions.iter().map(|&own| {
        let (listed, unlisted): (Vec<_>, Vec<_>) =
            all.iter().filter(|name| version(name) == own).partition(|name| names.contains(name));
        let ending =
            |name: &&&'static str| if unlisted.is_empty() { "" } else { &name[own.len()..] };
        (own, listed.first().map(ending))
    });
    let endings: Vec<_> = endings.collect();
    let runs = endings.chunk_by(|one, next| one.1 == next.1 && family(one.0) == family(next.0));
    let described = runs.flat_map(|run| {
        let name =
            |&(version, ending): &(&str, Option<&str>)| Some(format!("{version}{}", ending?));
        let names: Vec<String> = run.iter().filter_map(name).collect();
        match &names[..] {
            [first, _, .., last] => vec![format!("{first} to {last}")],
            _ => names,
        }
    });
    join(described, "and")
}

/// The modelled extensions.
pub(crate) fn extensions() -> impl Iterator<Item = &'static str> {
    built_in_names(EXTENSIONS).filter(|name| *name != REFPAGES)
}

fn source(folder: &str, name: &str) -> Option<Arc<Source>> {
    Source::built_in(&format!("{folder}/{name}.toml"))
}

/// The project's spelling of a version as people write it: `es3`, `OpenGL ES 3.0` or `4.1 core`.
fn respelled(name: &str) -> Option<String> {
    let mut letters = String::from_iter(name.chars().filter(char::is_ascii_alphabetic));
    let is_plain = name.chars().all(|own| own.is_ascii_alphanumeric() || " .-_()".contains(own));
    let mut take = |words: &[&str]| {
        let word = words.iter().find(|own| letters.contains(**own));
        word.map(|own| letters = letters.replacen(own, "", 1)).is_some()
    };
    let _ = (take(&["profile"]), take(&["version"]));
    let (is_compat, is_core) = (take(&["compatibility", "compat"]), take(&["core"]));
    let digits = Vec::from_iter(name.chars().filter(char::is_ascii_digit));
    // A shader's `330 core` and a driver's `4.6.0` end in a zero that says nothing.
    let (major, minor) = match digits[..] {
        [] if letters == "webgl" => ('1', '0'),
        [major] => (major, '0'),
        [major, minor] | [major @ '3'..='9', minor, '0'] => (major, minor),
        [major, minor, '0'] if name.contains('.') => (major, minor),
        _ => return None,
    };
    (is_plain && !(is_compat && is_core)).then_some(())?;
    match letters.trim_start_matches("open").trim_end_matches('v') {
        "" | "gl" | "ogl" if is_core => Some(format!("gl-{major}.{minor}-core")),
        "" | "gl" | "ogl" if is_compat && (major, minor) > ('3', '0') => {
            Some(format!("gl-{major}.{minor}-compat"))
        }
        "" | "gl" | "ogl" => Some(format!("gl-{major}.{minor}")),
        _ if is_core || is_compat => None,
        // Every implementation of OpenGL ES 1 that is still in use is one of 1.1.
        "es" | "gles" | "glescm" if digits == ['1'] => Some("gles-1.1".into()),
        "es" | "gles" | "glescm" => Some(format!("gles-{major}.{minor}")),
        "webgl" if minor == '0' => Some(format!("webgl-{major}")),
        _ => None,
    }
}

pub(crate) fn profile(name: &str) -> Result<Arc<Source>, ProfileError> {
    let lower = name.trim().to_ascii_lowercase();
    // A driver's whole `GL_VERSION` goes on after the version.
    let reported =
        || crate::ContextVersion::reported(name).filter(|_| name.contains(' '))?.profile_name();
    let lower = respelled(&lower).or_else(|| reported().map(String::from)).unwrap_or(lower);
    let of_parts = || source(PARTS, compatible_part(lower.strip_suffix("-compat")?)?);
    let plain_core = || source(PROFILES, lower.strip_suffix("-core").filter(|own| is_core(own))?);
    let found = source(PROFILES, &lower).or_else(|| source(PROFILES, &format!("{lower}-core")));
    found.or_else(of_parts).or_else(plain_core).ok_or_else(|| {
        let short = profiles().into_iter().filter_map(|name| name.strip_suffix("-core"));
        let mut hint = suggestion(&lower, profiles().into_iter().chain(short));
        if hint.is_empty() {
            hint = format!(
                "; the profiles are {}, a path ending in .toml, or that of a device's listing",
                profiles().join(", ")
            );
        }
        ProfileError::UnknownProfile { name: name.into(), hint }
    })
}

/// WebGL writes extension names without the prefix.
fn bare(name: &str) -> &str {
    name.split_at_checked(3)
        .filter(|(head, _)| head.eq_ignore_ascii_case("GL_"))
        .map_or(name, |(_, rest)| rest)
}

pub(crate) fn same_extension(one: &str, other: &str) -> bool {
    bare(one.trim()).eq_ignore_ascii_case(bare(other.trim()))
}

pub(crate) fn extension_file(name: &str) -> Option<Arc<Source>> {
    source(EXTENSIONS, built_in_names(EXTENSIONS).find(|known| same_extension(known, name))?)
}

pub(crate) fn extension(name: &str) -> Result<Arc<Source>, ProfileError> {
    extension_file(name).ok_or_else(|| {
        let hint = suggestion(&format!("GL_{}", bare(name)), built_in_names(EXTENSIONS));
        let hint =
            if hint.is_empty() { suggestion(name, built_in_names(EXTENSIONS)) } else { hint };
        let reason = format!("no extension has that name{hint}");
        ProfileError::Extension { name: name.into(), reason }
    })
}

/// The registry's name for an extension, modelled or not.
pub(crate) fn registered_extension(name: &str) -> Option<&'static str> {
    let mut all = registry::all_requirements().filter(|own| !own.is_version());
    let found = all.find(|own| same_extension(own.feature, name)).map(|own| own.feature);
    found.or_else(|| Some(webgl_extension(name)?.name))
}

/// An extension of WebGL that has no file.
pub(crate) struct WebGlExtension {
    pub name: &'static str,
    pub versions: &'static [u8],
    /// The extension of the registry that has its enums and functions.
    pub mirrors: &'static str,
}

/// WebGL has a registry of its own, which `gl.xml` says nothing of.
pub(crate) fn webgl_extension(name: &str) -> Option<WebGlExtension> {
    let rows = glverdict_data::WEBGL_EXTENSIONS.lines().filter(|own| !own.starts_with('#'));
    let mut rows = rows.map(|own| own.split('\t'));
    let mut row =
        rows.find(|own| own.clone().next().is_some_and(|own| same_extension(own, name)))?;
    let name = row.next()?;
    let versions: &[u8] = match row.next()? {
        "1" => &[1],
        "2" => &[2],
        _ => &[1, 2],
    };
    Some(WebGlExtension { name, versions, mirrors: row.next().unwrap_or(name) })
}
