//! Says which versions and extensions have something.

use glverdict_profile::registry::{self, Function};
use glverdict_profile::tables::Availability;
use glverdict_profile::text::join;
use glverdict_profile::{Profile, fold_names};

/// The most extensions that one help names.
const MOST_EXTENSIONS: usize = 3;

/// Whether a program can call a function there, be it through an extension that is not modelled.
pub(super) fn is_usable(profile: &Profile, function: Function) -> bool {
    profile.tables().functions.availability(function) != Availability::Missing
}

/// The versions and extensions that have a function which `profile` lacks, as the end of a help.
pub(super) fn providers(profile: &Profile, function: Function) -> String {
    let having = Profile::built_in().iter().filter(|other| other.tables().functions.has(function));
    let versions: Vec<&str> = having.map(Profile::name).collect();
    let mut extensions = profile.extensions_with(function);
    extensions.retain(|(_, own)| !is_usable(profile, *own));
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
        let mut features: Vec<_> = features.map(|own| own.title()).collect();
        features.dedup();
        features.truncate(MOST_EXTENSIONS);
        if !features.is_empty() {
            text = format!("; it is in {}", join(features, "and"));
        }
    }
    text
}
