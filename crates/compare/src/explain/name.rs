//! Which profiles have a function, or an enum that is no internal format.

use std::fmt;

use glverdict::Profile;
use glverdict::registry::Function;
use glverdict::registry::Named;
use glverdict::tables::Set;

use super::{folded, write_table};

/// What a function or an enum is on each of some profiles.
#[derive(Clone, Debug)]
pub struct NameExplanation {
    name: String,
    profiles: Vec<(Profile, Vec<String>)>,
}

impl NameExplanation {
    pub(super) fn of_function(name: &str, profiles: &[Profile]) -> Self {
        Self::new(name.into(), profiles, |profile| {
            let modelled = Function::of(name);
            let has = modelled
                .map_or(profile.has_function(name), |own| profile.tables().functions.has(own));
            let role =
                if modelled.is_some() { "a function" } else { "a function, which is not modelled" };
            has.then(|| role.into()).into_iter().collect()
        })
    }

    pub(super) fn of_enum(value: u32, profiles: &[Profile]) -> Self {
        Self::new(Named(value).to_string(), profiles, |profile| roles(value, profile))
    }

    fn new(name: String, profiles: &[Profile], roles: impl Fn(&Profile) -> Vec<String>) -> Self {
        Self { name, profiles: profiles.iter().map(|own| (own.clone(), roles(own))).collect() }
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
    let plain = [
        (tables.targets.get(value).is_some(), "a texture target"),
        (tables.formats.get(value).is_some_and(|row| row.image), "a pixel format"),
        (
            tables.formats.get(value).is_some_and(|row| !row.image),
            "a pixel format, only for reading",
        ),
        (tables.types.get(value).is_some_and(|row| row.image), "a pixel type"),
        (tables.types.get(value).is_some_and(|row| !row.image), "a pixel type, only for reading"),
        (tables.parameters.get(value).is_some(), "a texture parameter"),
        (tables.buffer_targets.get(value).is_some(), "a buffer target"),
    ];
    let mut roles: Vec<String> =
        plain.into_iter().filter(|(is, _)| *is).map(|(_, role)| role.into()).collect();
    roles.extend(tables.limit(value).map(|limit| format!("a limit of {limit}")));
    let lists = Set::built_in().filter(|list| tables.set(*list).contains(&value));
    roles.extend(lists.map(|list| format!("accepted among the {}", list.name().replace('-', " "))));
    if roles.is_empty() && tables.functions.has_enum(value) {
        roles.push("defined".into());
    }
    roles
}

impl fmt::Display for NameExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.profiles.iter().map(|(profile, roles)| match roles.is_empty() {
            true => (profile, vec!["not available".into()]),
            false => (profile, roles.clone()),
        });
        writeln!(out, "{}\n", self.name)?;
        write_table(out, &folded(rows))
    }
}
