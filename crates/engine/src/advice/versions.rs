//! Says which versions and extensions have something.

use glverdict_profile::Profile;
use glverdict_profile::registry::{self, Function};

use super::wording::join;

/// The most extensions that one help names.
const MOST_EXTENSIONS: usize = 3;

/// The versions and extensions that have a function which `profile` lacks, as the end of a help.
pub(super) fn providers(profile: &Profile, function: Function) -> String {
    let having = Profile::built_in().iter().filter(|other| other.tables().functions.has(function));
    let versions: Vec<&str> = having.map(Profile::name).collect();
    let mut extensions = profile.extensions_with(function);
    extensions.sort_by_key(|(name, own)| (!super::is_widely_offered(name), *own != function));
    let described =
        extensions.iter().take(MOST_EXTENSIONS).map(|&(name, own)| match own == function {
            true => name.to_owned(),
            false => format!("{name} (as {})", own.name()),
        });

    let mut text = String::new();
    if !versions.is_empty() {
        text += &format!("; it is in {}", fold_names(&versions));
    }
    if !extensions.is_empty() {
        text += &format!("; or enable {}", join(described, "or"));
    }
    if text.is_empty() {
        // It belongs to an API that has no built-in profile, or to an extension of another API.
        let brings = registry::all_requirements().filter(|own| own.functions && !own.removes);
        let features = brings.filter(|own| own.names().any(|name| name == function.name()));
        let mut features: Vec<_> = features.map(|own| own.feature.to_owned()).collect();
        features.dedup();
        features.truncate(MOST_EXTENSIONS);
        if !features.is_empty() {
            text = format!("; it is only in {}", join(features, "and"));
        }
    }
    text
}

/// Names built-in profiles in few words, such as `gl-4.2 to gl-4.6 and gles-3.2`.
pub fn fold_names(names: &[&str]) -> String {
    let all = Profile::built_in_names();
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
