//! Why an answer that the profile does not allow may still be no fault of the driver's.

use std::collections::{BTreeMap, HashMap};

use glverdict::{Api, Call, Context, Profile, registry};
use glverdict_profile::vocabulary::Rule;
use serde::Deserialize;

use super::assess::Trial;
use super::plan::breaks;
use super::{Kind, latitude};
use crate::calls::enums;
use crate::device::undescribable;
use crate::{Device, Error};

const BROWSER: &str = "a browser does this, not ANGLE";

/// An entry of `loosening.toml`.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Loosening {
    rules: Vec<Rule>,
    /// If there are any, the call must have one of them.
    #[serde(default)]
    enums: Vec<glverdict_profile::schema::Symbol>,
}

impl Loosening {
    fn all() -> BTreeMap<String, Self> {
        toml::from_str(include_str!("loosening.toml")).expect("a test reads it")
    }

    fn concerns(&self, call: &Call) -> bool {
        let is_listed = |(_, value)| self.enums.iter().any(|listed| listed.0 == value);
        self.enums.is_empty() || enums(call).any(is_listed)
    }
}

pub(super) struct Excuses {
    /// The enums that only an extension brings which is advertised but not modelled.
    brought: HashMap<u32, String>,
    loosenings: BTreeMap<String, Loosening>,
    /// For WebGL, the OpenGL ES that it is built on.
    native: Option<Profile>,
}

impl Excuses {
    pub fn new(device: &mut Device) -> Result<Self, Error> {
        let native = match (device.asked.api(), device.asked.version()) {
            (Api::WebGl, (major, _)) => {
                let standard = Profile::named(&format!("gles-{}.0", major + 1));
                Some(device.describe(&standard.map_err(undescribable)?)?)
            }
            _ => None,
        };
        Ok(Self { native, ..Self::for_extensions(&device.asked, &device.other_extensions()) })
    }

    pub fn for_extensions(profile: &Profile, unmodelled: &[&str]) -> Self {
        let api = if profile.api() == Api::Gl { "gl" } else { "gles2" };
        let flavour = if profile.is_core() { "core" } else { "compatibility" };
        let mut brought = HashMap::new();
        for extension in unmodelled {
            let required = registry::requirements(extension).filter(|required| {
                let holds =
                    required.holds_for(api) && required.profile.is_none_or(|only| only == flavour);
                holds && !required.functions && !required.removes
            });
            let values =
                required.flat_map(|required| required.names()).filter_map(registry::enum_value);
            for value in values.filter_map(|value| u32::try_from(value).ok()) {
                if !profile.tables().functions.has_enum(value) {
                    brought.entry(value).or_insert_with(|| extension.to_string());
                }
            }
        }
        let mut loosenings = Loosening::all();
        loosenings.retain(|name, _| unmodelled.contains(&name.as_str()));
        Self { brought, loosenings, native: None }
    }

    /// The reason why a departure of this kind at step `at` is not judged, if there is one.
    pub fn find(&self, trial: &Trial, at: usize, kind: Kind) -> Option<String> {
        let unmodelled = || self.extension(trial, at).map(|name| format!("{name} is not modelled"));
        latitude::find(trial, at, kind)
            .map(String::from)
            .or_else(unmodelled)
            .or_else(|| self.browser(trial, at))
    }

    fn extension(&self, trial: &Trial, at: usize) -> Option<&String> {
        let (call, verdict) = (&trial.plan.calls[at], &trial.plan.steps[at].verdict);
        let by_enum = enums(call).find_map(|(_, value)| self.brought.get(&value));
        let mut loosenings = self.loosenings.iter();
        let mut by_rule =
            || loosenings.find(|(_, it)| it.concerns(call) && breaks(verdict, &it.rules));
        by_enum.filter(|_| verdict.is_refused()).or_else(|| Some(by_rule()?.0))
    }

    /// ANGLE's WebGL mode leaves some of WebGL to the browser, and there answers as OpenGL ES.
    fn browser(&self, trial: &Trial, at: usize) -> Option<String> {
        let mut native = Context::new(self.native.as_ref()?);
        let is_browsers =
            |(_, value)| registry::enum_name(value).is_some_and(|name| name.ends_with("_WEBGL"));
        if enums(&trial.plan.calls[at]).any(is_browsers) {
            return Some(BROWSER.into());
        }
        let earlier = trial.plan.calls.iter().zip(&trial.plan.steps).take(at);
        earlier
            .filter(|(_, step)| !step.verdict.is_refused())
            .for_each(|(call, _)| _ = native.call(call));
        let (verdict, own) = (native.call(&trial.plan.calls[at]), &trial.plan.steps[at].verdict);
        let error = trial.outcomes[at].error()?;
        let is_native = match own.allowed().contains(&error) {
            true => verdict.answer() != own.answer(),
            false => verdict.allowed().contains(&error) || verdict.allowed().is_empty(),
        };
        is_native.then(|| BROWSER.into())
    }
}
