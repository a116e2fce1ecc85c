//! Which functions and enums a profile has, by the registry.

use std::collections::HashSet;
use std::sync::OnceLock;

use strum::EnumCount;

use super::Flaw;
use crate::registry::{self, Command, Requirement};
use crate::schema::{Api, Layer};
use crate::text::suggestion;
use crate::vocabulary::Function;

#[derive(Debug)]
pub struct Functions {
    modelled: [bool; Function::COUNT],
    names: HashSet<&'static str>,
    enum_requirements: Vec<Requirement>,
    enums: OnceLock<HashSet<i64>>,
}

impl Functions {
    pub(super) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let (functions, enum_requirements): (Vec<_>, _) =
            requirements(layer)?.into_iter().partition(|required| required.functions);
        let mut names = apply(&functions);
        for name in &layer.remove.functions {
            names.remove(known(name, &["remove", "functions"])?);
        }
        for name in &layer.functions {
            names.insert(known(name, &["functions"])?);
        }
        let mut modelled = [false; Function::COUNT];
        for function in names.iter().filter_map(|name| Function::of(name)) {
            modelled[function as usize] = true;
        }
        Ok(Self { modelled, names, enum_requirements, enums: OnceLock::new() })
    }

    /// Whether the profile has the function, under its own name or an extension's.
    #[inline]
    pub fn has(&self, function: Function) -> bool {
        self.modelled[function as usize]
    }

    /// Whether the profile has a function of exactly this name, modelled or not.
    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    /// Whether the profile's version or extensions define an enum with this value.
    pub fn has_enum(&self, value: u32) -> bool {
        let all = self.enums.get_or_init(|| {
            let names = apply(&self.enum_requirements);
            names.into_iter().filter_map(registry::enum_value).collect()
        });
        all.contains(&value.into())
    }
}

fn requirements(layer: &Layer) -> Result<Vec<Requirement>, Flaw> {
    let api = if layer.api.unwrap_or_default() == Api::Gl { "gl" } else { "gles2" };
    let profile = if layer.core == Some(true) { "core" } else { "compatibility" };
    let mut all = Vec::new();
    for feature in &layer.features {
        let mut listed = registry::requirements(feature).peekable();
        if listed.peek().is_none() {
            let message = format!("the registry has no version or extension called {feature}");
            return Err(Flaw::new(&["features", feature], message));
        }
        all.extend(listed.filter(|required| {
            required.holds_for(api) && required.profile.is_none_or(|only| only == profile)
        }));
    }
    Ok(all)
}

fn apply(requirements: &[Requirement]) -> HashSet<&'static str> {
    let mut names = HashSet::new();
    for required in requirements {
        if required.removes {
            required.names().for_each(|name| _ = names.remove(name));
        } else {
            names.extend(required.names());
        }
    }
    names
}

fn known(name: &str, list: &[&str]) -> Result<&'static str, Flaw> {
    Command::read(name).map(|command| command.name).ok_or_else(|| {
        let hint = suggestion(name, registry::commands().iter().map(|command| command.name));
        Flaw::new(&[list, &[name]].concat(), format!("no GL function is called {name}{hint}"))
    })
}
