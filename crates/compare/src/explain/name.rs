//! Which profiles have a function, or an enum that is no internal format.

use std::fmt;

use glverdict::Profile;
use glverdict::registry::{Function, Named};

use super::{folded, write_table};

/// What a function or an enum is on each of some profiles.
#[derive(Clone, Debug)]
pub struct NameExplanation {
    name: String,
    function: Option<Function>,
    profiles: Vec<(Profile, Vec<String>)>,
}

impl NameExplanation {
    pub(super) fn of_function(function: Function, profiles: &[Profile]) -> Self {
        let explanation = Self::new(function.name().into(), profiles, |profile| {
            let functions = &profile.tables().functions;
            let role = match functions.descriptions().is_judged(function) {
                true => "a function",
                false => "a function, which is not modelled",
            };
            Vec::from_iter(functions.has(function).then(|| role.into()))
        });
        Self { function: Some(function), ..explanation }
    }

    pub(super) fn of_enum(value: u32, profiles: &[Profile]) -> Self {
        Self::new(Named(value).to_string(), profiles, |profile| roles(value, profile))
    }

    fn new(name: String, profiles: &[Profile], roles: impl Fn(&Profile) -> Vec<String>) -> Self {
        let profiles = profiles.iter().map(|own| (own.clone(), roles(own))).collect();
        Self { name, function: None, profiles }
    }

    /// That a profile lacks the name, and the extensions that would bring it if it is a function.
    fn absence(&self, profile: &Profile) -> Vec<String> {
        let extensions = self.function.iter().flat_map(|own| profile.extensions_with(*own));
        let each = extensions.map(|(extension, own)| format!("{extension} has {}", own.name()));
        ["not available".into()].into_iter().chain(each).collect()
    }

    /// The name, as the registry has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each profile, with what the name is there in words. Nothing, where it is not available.
    pub fn profiles(&self) -> &[(Profile, Vec<String>)] {
        &self.profiles
    }
}

fn roles(value: u32, profile: &Profile) -> Vec<String> {
    let tables = profile.tables();
    let format_is_for_images = tables.formats.get(value).map(|row| row.image);
    let type_is_for_images = tables.types.get(value).map(|row| row.image);
    let plain = [
        (tables.targets.get(value).is_some(), "a texture target"),
        (format_is_for_images == Some(true), "a pixel format"),
        (format_is_for_images == Some(false), "a pixel format, only for reading"),
        (type_is_for_images == Some(true), "a pixel type"),
        (type_is_for_images == Some(false), "a pixel type, only for reading"),
        (tables.parameters.get(value).is_some(), "a texture parameter"),
        (tables.buffer_targets.get(value).is_some(), "a buffer target"),
    ];
    let mut roles: Vec<String> =
        plain.into_iter().filter(|(is, _)| *is).map(|(_, role)| role.into()).collect();
    roles.extend(tables.all_limits.get(value).map(|limit| format!("a limit of {limit}")));
    let sets = tables.sets().filter(|(_, enums)| enums.contains(&value));
    let sets = sets.map(|(set, _)| set.name().replace('-', " "));
    roles.extend(sets.map(|set| format!("accepted among the {set}")));
    if roles.is_empty() && tables.functions.has_enum(value) {
        roles.push("defined".into());
    }
    roles
}

impl fmt::Display for NameExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.profiles.iter().map(|(profile, roles)| match roles.is_empty() {
            true => (profile, self.absence(profile)),
            false => (profile, roles.clone()),
        });
        writeln!(out, "{}\n", self.name)?;
        write_table(out, &folded(rows))
    }
}
