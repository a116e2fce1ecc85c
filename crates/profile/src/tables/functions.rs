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
    /// What the device's other extensions bring, which is not modelled.
    foreign_names: HashSet<&'static str>,
    foreign_enums: HashSet<i64>,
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
        let others = layer.other_extensions.iter().flat_map(|name| registry::requirements(name));
        let (functions, enums): (Vec<_>, _) = others
            .filter(|required| holds(layer, required))
            .partition(|required| required.functions);
        let mut foreign_names = apply(&functions);
        foreign_names.retain(|name| Function::of(name).is_some_and(|own| !modelled[own as usize]));
        Ok(Self {
            modelled,
            names,
            enum_requirements,
            enums: OnceLock::new(),
            foreign_names,
            foreign_enums: apply(&enums).into_iter().filter_map(registry::enum_value).collect(),
        })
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

    /// Whether it lists other extensions of the device that bring any enums.
    #[inline]
    pub fn has_foreign_enums(&self) -> bool {
        !self.foreign_enums.is_empty()
    }

    /// Whether only an extension that is not modelled defines an enum with this value.
    pub fn is_foreign_enum(&self, value: u32) -> bool {
        self.foreign_enums.contains(&value.into()) && !self.has_enum(value)
    }

    /// Whether only an extension that is not modelled brings this alias of a modelled function.
    #[inline]
    pub fn is_foreign(&self, name: &str) -> bool {
        !self.foreign_names.is_empty() && self.foreign_names.contains(name)
    }
}

fn holds(layer: &Layer, required: &Requirement) -> bool {
    let api = if layer.api.unwrap_or_default() == Api::Gl { "gl" } else { "gles2" };
    let profile = if layer.core == Some(true) { "core" } else { "compatibility" };
    required.holds_for(api) && required.profile.is_none_or(|only| only == profile)
}

fn requirements(layer: &Layer) -> Result<Vec<Requirement>, Flaw> {
    let mut all = Vec::new();
    for feature in &layer.features {
        let mut listed = registry::requirements(feature).peekable();
        if listed.peek().is_none() {
            let message = format!("the registry has no version or extension called {feature}");
            return Err(Flaw::new(&["features", feature], message));
        }
        all.extend(listed.filter(|required| holds(layer, required)));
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
