//! Says which versions and extensions have something.

use glverdict_profile::registry::{self, Function};
use glverdict_profile::tables::{Availability, Rule};
use glverdict_profile::{Profile, fold_names};

use super::is_widely_offered;
use super::wording::{Wording, join, name_of};
use crate::built_in::VERSIONS;
use crate::violation::entry;

/// The most extensions that one help names.
const MOST_EXTENSIONS: usize = 3;

/// The versions that have a function, or else the other APIs and their extensions.
pub(crate) fn versions_with(function: Function) -> Option<String> {
    let having = VERSIONS.iter().filter(|other| other.tables().functions.has(function));
    let versions = Vec::from_iter(having.map(|own| own.name));
    if !versions.is_empty() {
        return Some(fold_names(&versions));
    }
    let brings = registry::all_requirements().filter(|own| own.functions && !own.removes);
    let mut features = Vec::from_iter(
        brings.filter(|own| own.names().any(|name| name == function.name())).map(|own| own.title()),
    );
    features.dedup();
    features.truncate(MOST_EXTENSIONS);
    (!features.is_empty()).then(|| join(features, "and"))
}

/// The extensions that have what the profile lacks. The call has not been seen to pass with them.
pub(super) fn further_extensions(wording: &Wording) -> Option<String> {
    let (profile, functions) = (wording.profile, &wording.tables().functions);
    let mut found: Vec<(&str, String)> = match wording.violation.rule {
        Rule::FunctionUnavailable => {
            let function = wording.record.function?;
            let bringing = profile
                .extensions_with(function)
                .into_iter()
                .filter(|(_, own)| functions.availability(*own) == Availability::Missing);
            bringing
                .map(|(name, own)| {
                    (
                        name,
                        if own == function {
                            name.into()
                        } else {
                            format!("{name} (as {})", own.name())
                        },
                    )
                })
                .collect()
        }
        rule => {
            let value = wording.subject().filter(|own| {
                entry(rule).is_unknown_enum
                    && registry::enum_name(*own).is_some()
                    && !functions.has_enum(*own)
            })?;
            let bringing = profile.extensions_with_enum(value);
            // If a modelled extension has the enum and does not help, the others have it for other ends.
            let is_unknown = bringing.iter().all(|name| !Profile::is_modelled_extension(name));
            let bringing = Vec::from_iter(bringing.into_iter().map(|name| (name, name.to_owned())));
            (is_unknown && !bringing.is_empty() && wording.elsewhere()?.profiles.is_some())
                .then_some(bringing)?
        }
    };
    found.sort_by_key(|(name, _)| !is_widely_offered(name));
    let names = join(found.into_iter().take(MOST_EXTENSIONS).map(|(_, text)| text), "or");
    let subject = wording.subject().map_or_else(|| wording.record.name().into(), name_of);
    (!names.is_empty())
        .then(|| format!("look into {names}, for {subject}: the call is not checked there"))
}
