//! A profile file as TOML holds it, and how one file is laid over another.

#[macro_use]
mod patch;
mod functions;
#[cfg(test)]
mod json;
mod limit;
mod migrate;
mod rows;
mod symbol;

use glverdict_pixels::Kind;
use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

pub use functions::*;
pub use limit::LimitValue;
pub use patch::Patch;
pub use rows::*;
pub use symbol::{Number, Symbol};

use crate::registry::{self, Function, Requirement};
use crate::tables::{Rule, Set, Topic};

/// The family of APIs that a profile belongs to. The engine never reads it; it tells which
/// context to ask of a real driver, and which part of the registry holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Api {
    /// Desktop OpenGL.
    #[default]
    Gl,
    /// OpenGL ES.
    Gles,
    /// WebGL.
    WebGl,
    /// OpenGL SC.
    GlSc,
}

/// What a file may call its API: the name of a family, or the registry's name for one part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum ApiName {
    Gl,
    Gles,
    WebGl,
    GlSc,
    Gles1,
    Gles2,
    GlSc2,
}

/// One file, or several merged.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Layer {
    /// The version of the file format.
    pub format: Option<u32>,
    pub name: Option<String>,
    pub about: Option<String>,
    pub extends: Option<String>,
    pub include: Vec<Include>,
    pub extensions: Vec<String>,
    /// Extensions that a device has but that are not modelled. They change no verdict.
    pub other_extensions: Vec<String>,

    /// An extension or a `[[when]]` holds on profiles that descend from one of these…
    pub on: Vec<String>,
    /// …and from none of these…
    pub not_on: Vec<String>,
    /// …and that have all of these extensions.
    pub with: Vec<String>,

    /// The title that citations start with.
    pub spec: Option<String>,
    pub api: Option<ApiName>,
    pub version: Option<[u8; 2]>,
    pub core: Option<bool>,
    /// Versions and extensions of the registry whose functions and enums it has.
    pub features: Vec<String>,
    pub functions: Vec<String>,

    pub remove: Remove,
    pub only: Only,
    pub behaviour: Behaviour,
    pub limits: IndexMap<Symbol, LimitValue>,
    pub sections: IndexMap<Topic, String>,
    pub accepts: IndexMap<Set, Vec<Symbol>>,
    /// Each buffer target, with the name under which `glGetIntegerv` tells its binding.
    pub buffer_targets: IndexMap<Symbol, Symbol>,
    pub targets: IndexMap<Symbol, TargetRow>,
    pub formats: IndexMap<Symbol, FormatRow>,
    pub types: IndexMap<Symbol, TypeRow>,
    pub internal_formats: IndexMap<Symbol, InternalFormatRow>,
    pub combinations: IndexMap<Symbol, Pairs>,
    /// The pairs that `glReadPixels` must take from each kind of colour buffer.
    #[cfg_attr(test, schemars(with = "IndexMap<String, Pairs>"))]
    pub readable: IndexMap<Kind, Pairs>,
    pub texture_parameters: IndexMap<Symbol, ParameterRow>,
    pub state: IndexMap<Symbol, StateRow>,
    pub rules: IndexMap<Rule, RuleRow>,
    pub rules_in: IndexMap<Topic, IndexMap<Rule, RuleRow>>,
    /// A file states each of these as a table of its own, which `source` gathers under this key.
    #[cfg_attr(test, schemars(skip))]
    pub function_rows: IndexMap<Function, FunctionRow>,
    /// The functions that have each effect, by name or by the start of their names.
    pub effects: IndexMap<String, Vec<String>>,
    /// The rules that each extension which is not modelled may lift.
    pub lifts: IndexMap<String, Vec<Lift>>,
    pub when: Vec<Layer>,
}

/// Another file whose statements this one makes too.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Include {
    pub file: String,
    /// Of its internal formats, take only these.
    pub only: Option<Vec<Symbol>>,
    /// Of its internal formats, leave these.
    #[serde(default)]
    pub except: Vec<Symbol>,
}

impl Include {
    pub(crate) fn filter(&self, layer: &mut Layer) {
        let taken = |format: &Symbol| {
            !self.except.contains(format)
                && self.only.as_ref().is_none_or(|only| only.contains(format))
        };
        layer.internal_formats.retain(|format, _| taken(format));
        layer.combinations.retain(|format, _| taken(format));
    }
}

/// What a file takes away from what it inherits, before it adds anything.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Remove {
    pub functions: Vec<String>,
    pub limits: Vec<Symbol>,
    pub buffer_targets: Vec<Symbol>,
    pub targets: Vec<Symbol>,
    pub formats: Vec<Symbol>,
    pub types: Vec<Symbol>,
    pub internal_formats: Vec<Symbol>,
    pub texture_parameters: Vec<Symbol>,
    pub state: Vec<Symbol>,
    pub accepts: IndexMap<Set, Vec<Symbol>>,
    pub combinations: IndexMap<Symbol, Pairs>,
}

/// Closed lists: whatever is not listed is refused there, and stays valid elsewhere.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct Only {
    pub image_internal_formats: Option<Vec<Symbol>>,
    pub copy_internal_formats: Option<Vec<Symbol>>,
    pub image_formats: Option<Vec<Symbol>>,
    pub image_types: Option<Vec<Symbol>>,
}

impl Layer {
    pub fn api(&self) -> Api {
        match self.api {
            None | Some(ApiName::Gl) => Api::Gl,
            Some(ApiName::Gles | ApiName::Gles1 | ApiName::Gles2) => Api::Gles,
            Some(ApiName::WebGl) => Api::WebGl,
            Some(ApiName::GlSc | ApiName::GlSc2) => Api::GlSc,
        }
    }

    /// The registry's name for the API, which chooses the part of `gl.xml` that holds.
    pub fn registry_api(&self) -> &'static str {
        match (self.api, self.version) {
            (None | Some(ApiName::Gl), _) => "gl",
            (Some(ApiName::Gles1), _) | (Some(ApiName::Gles), Some([1, _])) => "gles1",
            (Some(ApiName::Gles | ApiName::Gles2 | ApiName::WebGl), _) => "gles2",
            (Some(ApiName::GlSc | ApiName::GlSc2), _) => "glsc2",
        }
    }

    /// Whether a part of the registry is about this API and profile.
    pub fn is_covered_by(&self, required: &Requirement) -> bool {
        let api = self.registry_api();
        let profile = match api {
            "gles1" => "common",
            _ if self.core == Some(true) => "core",
            _ => "compatibility",
        };
        required.holds_for(api) && required.profile.is_none_or(|only| only == profile)
    }

    /// The parts of the registry that some versions and extensions bring to this API and profile.
    pub fn requirements<'a>(
        &'a self,
        features: impl IntoIterator<Item = &'a String> + 'a,
    ) -> impl Iterator<Item = Requirement> + 'a {
        let all = features.into_iter().flat_map(|feature| registry::requirements(feature));
        all.filter(|required| self.is_covered_by(required))
    }

    /// All that its own features bring and take away. The registry lists what a core profile lacks
    /// under the version that gave it that name, although the version before lacks the same.
    pub fn own_requirements(&self) -> impl Iterator<Item = Requirement> {
        let is_unstated =
            self.core == Some(true) && !self.requirements(&self.features).any(|own| own.removes);
        let removals = is_unstated.then(registry::all_requirements).into_iter().flatten();
        let removals = removals.filter(|own| own.removes && self.is_covered_by(own));
        let stated = |is_version| {
            self.requirements(&self.features).filter(move |own| own.is_version() == is_version)
        };
        stated(true).chain(removals).chain(stated(false))
    }

    /// What the extensions that are not modelled bring. Devices list some that the registry gives
    /// only to another API, and those bring what they do there.
    pub fn other_requirements(&self) -> impl Iterator<Item = Requirement> {
        self.other_extensions.iter().flat_map(move |name| {
            let is_at_home = registry::requirements(name).any(|own| self.is_covered_by(&own));
            registry::requirements(name).filter(move |own| !is_at_home || self.is_covered_by(own))
        })
    }

    /// Gives each form of a function a row of its own.
    pub fn separate_forms(&mut self) {
        self.function_rows = with_forms(std::mem::take(&mut self.function_rows));
        self.when.iter_mut().for_each(Self::separate_forms);
    }

    /// The file that states it.
    pub fn to_toml(&self) -> String {
        crate::write::to_toml(self)
    }

    /// Takes away what `remove` lists, and every reference to it.
    pub fn take_away(&mut self, remove: &Remove) {
        self.remove.functions.patch(&remove.functions);
        // These may come from the tables that are laid under the profile later.
        self.remove.limits.patch(&remove.limits);
        self.remove.state.patch(&remove.state);
        self.remove.accepts.patch(&remove.accepts);
        self.state.retain(|name, _| !remove.state.contains(name));
        self.functions.retain(|name| !remove.functions.contains(name));
        self.limits.retain(|name, _| !remove.limits.contains(name));
        self.buffer_targets.retain(|name, _| !remove.buffer_targets.contains(name));
        self.targets.retain(|name, _| !remove.targets.contains(name));
        self.formats.retain(|name, _| !remove.formats.contains(name));
        self.types.retain(|name, _| !remove.types.contains(name));
        self.internal_formats.retain(|name, _| !remove.internal_formats.contains(name));
        self.combinations.retain(|name, _| !remove.internal_formats.contains(name));
        self.texture_parameters.retain(|name, _| !remove.texture_parameters.contains(name));
        for (set, gone) in &remove.accepts {
            self.accepts.entry(*set).or_default().retain(|name| !gone.contains(name));
        }
        for row in self.types.values_mut() {
            row.formats.retain(|name| !remove.formats.contains(name));
        }
        for (internal, pairs) in &mut self.combinations {
            let gone = remove.combinations.get(internal);
            pairs.retain(|format, _| !remove.formats.contains(format));
            for (format, types) in pairs {
                let gone = gone.and_then(|pairs| pairs.get(format));
                types.retain(|name| !remove.types.contains(name));
                types.retain(|name| gone.is_none_or(|gone| !gone.contains(name)));
            }
        }
    }

    /// Like [`Layer::add`], for the tables that the files of `profiles/api/` have.
    pub(crate) fn add_base_tables(&mut self, later: &Layer) {
        self.limits.patch(&later.limits);
        self.sections.patch(&later.sections);
        self.accepts.patch(&later.accepts);
        self.state.patch(&later.state);
        self.rules.patch(&later.rules);
        self.rules_in.patch(&later.rules_in);
    }

    /// Adds the statements of `later`, which win.
    pub(crate) fn add(&mut self, later: &Layer) {
        self.other_extensions.patch(&later.other_extensions);
        self.spec.patch(&later.spec);
        self.api.patch(&later.api);
        self.version.patch(&later.version);
        self.core.patch(&later.core);
        self.features.patch(&later.features);
        self.functions.patch(&later.functions);
        self.behaviour.patch(&later.behaviour);
        self.add_base_tables(later);
        self.buffer_targets.patch(&later.buffer_targets);
        self.targets.patch(&later.targets);
        self.formats.patch(&later.formats);
        self.types.patch(&later.types);
        self.internal_formats.patch(&later.internal_formats);
        self.combinations.patch(&later.combinations);
        self.readable.patch(&later.readable);
        self.texture_parameters.patch(&later.texture_parameters);
        self.function_rows.patch(&later.function_rows);
        self.lifts.patch(&later.lifts);
        self.effects.patch(&later.effects);
        self.only.image_internal_formats.patch(&later.only.image_internal_formats);
        self.only.copy_internal_formats.patch(&later.only.copy_internal_formats);
        self.only.image_formats.patch(&later.only.image_formats);
        self.only.image_types.patch(&later.only.image_types);
    }
}
