//! Which functions and enums a profile has, by the registry.

use std::collections::HashSet;
use std::sync::{Arc, OnceLock};

use super::{Description, Descriptions, Flaw};
use crate::registry::{self, Function, Requirement};
use crate::schema::{Layer, function_named};

/// The functions and enums of a profile.
#[derive(Debug)]
pub struct Functions {
    descriptions: Arc<Descriptions>,
    /// By each function's index.
    availability: Vec<Availability>,
    enum_requirements: Vec<Requirement>,
    enums: OnceLock<HashSet<i64>>,
    /// What the device's other extensions bring, which is not modelled.
    foreign_enums: HashSet<i64>,
}

/// Whether a profile has a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Availability {
    /// It has a function of exactly this name.
    Named,
    /// It has the function under another name: its core name, or an extension's. This holds only
    /// for a function with a built-in row.
    Aliased,
    /// Only an extension of the device that is not modelled brings it.
    Foreign,
    /// It lacks the function.
    Missing,
}

impl Functions {
    pub(super) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let descriptions = Descriptions::resolve(layer)?;
        let (functions, enum_requirements): (Vec<_>, _) =
            requirements(layer)?.into_iter().partition(|required| required.functions);
        let others = layer.other_extensions.iter().flat_map(|name| registry::requirements(name));
        let (foreign_functions, foreign_enums): (Vec<_>, _) = others
            .filter(|required| layer.is_covered_by(required))
            .partition(|required| required.functions);

        let mut names = apply(&functions);
        for name in &layer.remove.functions {
            names.remove(known(name, &["remove", "functions"])?);
        }
        for name in &layer.functions {
            names.insert(known(name, &["functions"])?);
        }
        let named: Vec<_> = names.into_iter().filter_map(Function::named).collect();

        let mut availability = vec![Availability::Missing; Function::COUNT];
        for function in apply(&foreign_functions).into_iter().filter_map(Function::named) {
            availability[function.index()] = Availability::Foreign;
        }
        // A user's row gives a function a verdict, and must not change who has it.
        let core = |function: Function| Descriptions::built_in().judged_as(function).index();
        let mut offered = vec![false; Function::COUNT];
        named.iter().for_each(|function| offered[core(*function)] = true);
        for function in Function::all().filter(|function| offered[core(*function)]) {
            availability[function.index()] = Availability::Aliased;
        }
        named.iter().for_each(|function| availability[function.index()] = Availability::Named);

        Ok(Self {
            descriptions,
            availability,
            enum_requirements,
            enums: OnceLock::new(),
            foreign_enums: apply(&foreign_enums)
                .into_iter()
                .filter_map(registry::enum_value)
                .collect(),
        })
    }

    /// The descriptions of all functions, whether the profile has them or not.
    #[inline]
    pub fn descriptions(&self) -> &Descriptions {
        &self.descriptions
    }

    /// The description of any function.
    #[inline]
    pub fn description(&self, function: Function) -> &Description {
        self.descriptions.get(function)
    }

    /// Whether, and how, the profile has a function.
    #[inline]
    pub fn availability(&self, function: Function) -> Availability {
        self.availability[function.index()]
    }

    /// Whether the profile has the function, under its own name or another.
    #[inline]
    pub fn has(&self, function: Function) -> bool {
        matches!(self.availability(function), Availability::Named | Availability::Aliased)
    }

    /// The functions that the profile has and judges, in the order of their rows.
    pub fn judged(&self) -> impl Iterator<Item = Function> {
        self.descriptions.judged().filter(|function| self.has(*function))
    }

    /// Whether the profile's version or extensions define an enum with this value.
    pub fn has_enum(&self, value: u32) -> bool {
        let all = self.enums.get_or_init(|| {
            let names = apply(&self.enum_requirements);
            names.into_iter().filter_map(registry::enum_value).collect()
        });
        all.contains(&value.into())
    }

    /// Whether it lists extensions of the device that are not modelled and that bring enums.
    #[inline]
    pub fn has_foreign_enums(&self) -> bool {
        !self.foreign_enums.is_empty()
    }

    /// Whether only such an extension defines an enum with this value.
    pub fn is_foreign_enum(&self, value: u32) -> bool {
        self.foreign_enums.contains(&value.into()) && !self.has_enum(value)
    }
}

fn requirements(layer: &Layer) -> Result<Vec<Requirement>, Flaw> {
    let mut all = Vec::new();
    for feature in &layer.features {
        let mut listed = registry::requirements(feature).peekable();
        if listed.peek().is_none() {
            let message = format!("the registry has no version or extension called {feature}");
            return Err(Flaw::new(&["features", feature], message));
        }
        all.extend(listed.filter(|required| layer.is_covered_by(required)));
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
    let found = function_named(name).map(Function::name);
    found.map_err(|message| Flaw::new(&[list, &[name]].concat(), message))
}
