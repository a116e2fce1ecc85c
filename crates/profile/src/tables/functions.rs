//! Which functions and enums a profile has, by the registry.

use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::{Description, Descriptions, Flaw, Rule, Topic};
use crate::registry::{self, EnumSet, Function, MODELLED_IN_0_1_0};
use crate::schema::{Layer, Lift, function_named};
use crate::{base, names};

/// The values that Khronos hands out to vendors for their extensions.
const VENDORS_ENUMS: std::ops::Range<u32> = 0x8000..0x9800;

/// The functions and enums of a profile.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Functions {
    #[serde(skip, default = "super::compiled::descriptions")]
    descriptions: Arc<Descriptions>,
    /// By each function's index.
    availability: Vec<Availability>,
    enums: EnumSet,
    /// What the device's other extensions bring, which is not modelled, if it has any.
    foreign_enums: Option<EnumSet>,
    /// Whether the registry lacks one of those, so that it may bring enums which have no name.
    has_unregistered: bool,
    /// What the features bring that no built-in file describes, if the profile has any such.
    undescribed_enums: Option<EnumSet>,
    /// The names of all its extensions, modelled or not.
    extensions: Vec<String>,
    /// The rules that the extensions which are not modelled may lift.
    #[serde(skip)]
    lifts: Vec<(&'static str, &'static Lift)>,
}

/// Whether a profile has a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Availability {
    /// It has a function of exactly this name.
    Named,
    /// It has the function under another name: its core name, or an extension's. This holds for
    /// the functions that release 0.1.0 modelled, and for a name that an extension of the device
    /// brings.
    Aliased,
    /// Only an extension of the device that is not modelled brings it.
    Foreign,
    /// It lacks the function.
    Missing,
}

impl Functions {
    pub(super) fn resolve(layer: &Layer) -> Result<Self, Flaw> {
        let descriptions = Descriptions::resolve(layer)?;
        if let Some(feature) =
            layer.features.iter().find(|own| registry::requirements(own).next().is_none())
        {
            let message = format!("the registry has no version or extension called {feature}");
            return Err(Flaw::new(&["features", feature], message));
        }
        let functions_of = |required: &mut dyn Iterator<Item = registry::Requirement>| {
            registry::remaining(required.filter(|own| own.functions), Function::COUNT)
        };
        let mut named = functions_of(&mut layer.own_requirements());
        let foreign = functions_of(&mut layer.other_requirements());
        for name in &layer.remove.functions {
            named[known(name, &["remove", "functions"])?.index()] = false;
        }
        for name in &layer.functions {
            named[known(name, &["functions"])?.index()] = true;
        }
        // A user's row gives a function a verdict, and must not change who has it.
        let core = |function: Function| Descriptions::built_in().judged_as(function).index();
        let mut offered = vec![false; Function::COUNT];
        Function::all().filter(|own| named[own.index()]).for_each(|own| offered[core(own)] = true);
        let availability = |function: Function| match (offered[core(function)], function.index()) {
            (_, index) if named[index] => Availability::Named,
            (true, index) if foreign[index] || TAKES_ANY_NAME[core(function)] => {
                Availability::Aliased
            }
            (_, index) if foreign[index] => Availability::Foreign,
            _ => Availability::Missing,
        };

        let is_described = |feature: &&String| {
            let prefixes = ["GL_VERSION_ES_CM_", "GL_VERSION_", "GL_ES_VERSION_"];
            let number = prefixes.iter().find_map(|own| feature.strip_prefix(own));
            number.is_some_and(|own| own.starts_with(char::is_numeric))
                || names::extension_file(feature).is_some()
        };
        let (described, undescribed): (Vec<_>, Vec<_>) =
            layer.features.iter().partition(is_described);
        let undescribed_enums = (!undescribed.is_empty()).then(|| {
            EnumSet::of(layer.requirements(undescribed))
                .without(&EnumSet::of(layer.requirements(described)))
        });
        let others = &layer.other_extensions;
        let lifts = base::unconditional().flat_map(|block| &block.lifts);
        let lifts = (lifts.filter(|(extension, _)| others.contains(extension)))
            .flat_map(|(name, all)| all.iter().map(|own| (name.as_str(), own)))
            .filter(|(_, own)| !own.lacks.iter().any(|version| layer.features.contains(version)));
        Ok(Self {
            descriptions,
            availability: Function::all().map(availability).collect(),
            enums: EnumSet::of(layer.own_requirements()),
            foreign_enums: (!others.is_empty()).then(|| EnumSet::of(layer.other_requirements())),
            has_unregistered: others.iter().any(|own| registry::requirements(own).next().is_none()),
            undescribed_enums,
            extensions: layer.features.iter().chain(others).cloned().collect(),
            lifts: lifts.collect(),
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

    /// The names of its versions and extensions, modelled or not, as shaders know them.
    pub fn extensions(&self) -> impl Iterator<Item = &str> {
        self.extensions.iter().map(String::as_str)
    }

    /// Whether the profile's version or extensions define an enum with this value.
    pub fn has_enum(&self, value: u32) -> bool {
        self.enums.contains(value)
    }

    /// An enum's name as the profile's own headers have it: `GL_BGRA_EXT` for `GL_BGRA` on GLES, say.
    /// `None` if the usual name serves, or none of its features defines the value.
    pub fn own_enum_name(&self, value: u32) -> Option<&'static str> {
        let usual = registry::enum_name(value)?;
        let features = self.extensions.iter().flat_map(|feature| registry::requirements(feature));
        let mut names = features.filter(|own| !own.removes).flat_map(|own| own.names_of(value));
        let first = names.next()?;
        (first != usual && names.all(|name| name != usual)).then_some(first)
    }

    /// Whether it lists extensions of the device that are not modelled.
    #[inline]
    pub fn has_foreign_enums(&self) -> bool {
        self.foreign_enums.is_some()
    }

    /// Whether only such an extension defines an enum with this value.
    pub fn is_foreign_enum(&self, value: u32) -> bool {
        let is_unnamed = || VENDORS_ENUMS.contains(&value) && registry::enum_name(value).is_none();
        self.foreign_enums.as_ref().is_some_and(|own| own.contains(value)) && !self.has_enum(value)
            || self.has_unregistered && is_unnamed()
    }

    /// Whether an enum comes only from features that no built-in file describes, so that the sets
    /// and the plain state cannot be expected to have it.
    #[inline]
    pub fn is_undescribed_enum(&self, value: u32) -> bool {
        self.undescribed_enums.as_ref().is_some_and(|own| own.contains(value))
    }

    /// Whether it has any enum that is foreign or undescribed.
    #[inline]
    pub fn has_unmodelled_enums(&self) -> bool {
        self.foreign_enums.is_some() || self.undescribed_enums.is_some()
    }

    /// An extension of the device that is not modelled, and that may lift a rule for a call of
    /// `topic`. `involves` tells whether the call or its violation has an enum.
    pub fn lifting_extension(
        &self,
        topic: Topic,
        rule: Rule,
        involves: impl Fn(u32) -> bool,
    ) -> Option<&'static str> {
        let found = self.lifts.iter().find(|(_, Lift { rules, topics, with, .. })| {
            rules.contains(&rule)
                && (topics.is_empty() || topics.contains(&topic))
                && (with.is_empty() || with.iter().any(|name| involves(name.0)))
        });
        found.map(|(name, _)| *name)
    }
}

/// By each function's index, whether a profile that has it under one name has it under all. That
/// is so for those that release 0.1.0 modelled, since scripts rely on it.
static TAKES_ANY_NAME: LazyLock<Vec<bool>> = LazyLock::new(|| {
    let mut all = vec![false; Function::COUNT];
    MODELLED_IN_0_1_0.lines().filter_map(Function::named).for_each(|own| all[own.index()] = true);
    all
});

fn known(name: &str, list: &[&str]) -> Result<Function, Flaw> {
    function_named(name).map_err(|message| Flaw::new(&[list, &[name]].concat(), message))
}
