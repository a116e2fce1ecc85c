//! Why an answer that the profile does not allow may still be no fault of the driver's.

use std::collections::HashMap;

use glverdict::conformance::enums;
use glverdict::tables::{Rule, Topic};
use glverdict::{Api, Call, Context, Profile, registry};
use serde::Deserialize;

use super::assess::Replay;
use crate::{Device, Error};

const LATER: &str = "the driver's own, later version allows it";
const BROWSER: &str = "a browser does this, not ANGLE";

/// An entry of `extensions.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    extension: String,
    rules: Vec<Rule>,
    topics: Vec<Topic>,
    enums: Vec<String>,
    after: Vec<String>,
}

impl Entry {
    fn all() -> Vec<Self> {
        let file = toml::from_str::<HashMap<String, Vec<Self>>>(include_str!("extensions.toml"));
        file.expect("a test reads it").into_values().flatten().collect()
    }

    fn holds(&self, replay: &Replay, at: usize) -> bool {
        let (call, verdict) = (&replay.plan.calls()[at], &replay.plan.steps()[at].verdict);
        let has = |call: &Call, listed: &[String]| {
            enums(call).any(|(_, value)| {
                listed.iter().any(|name| registry::enum_value(name) == Some(value.into()))
            })
        };
        (self.rules.is_empty() || verdict.iter().any(|own| self.rules.contains(&own.kind())))
            && (self.topics.is_empty()
                || verdict.topic().is_some_and(|topic| self.topics.contains(&topic)))
            && (self.enums.is_empty() || has(call, &self.enums))
            && (self.after.is_empty()
                || replay.plan.calls()[..at].iter().any(|call| has(call, &self.after)))
    }
}

pub(super) struct Allowances {
    /// The enums that only an extension brings which is advertised but not modelled.
    brought: HashMap<u32, String>,
    entries: Vec<Entry>,
    /// The version that the driver really implements, and why what that allows is not judged.
    native: Option<(Profile, &'static str)>,
}

impl Allowances {
    pub fn new(device: &mut Device) -> Result<Self, Error> {
        let mut allowances = Self::for_extensions(&device.asked, &device.other_extensions());
        if let Some((profile, reason)) = Self::underlying(device) {
            allowances.native = Some((device.describe(&profile)?, reason));
        }
        allowances.entries = Entry::all();
        allowances.entries.retain(|entry| device.info().extensions.contains(&entry.extension));
        Ok(allowances)
    }

    /// The standard profile that the driver implements, where it only stands in for the one asked.
    fn underlying(device: &Device) -> Option<(Profile, &'static str)> {
        let flavour = if device.asked.is_core() { "core" } else { "compat" };
        let (name, reason) = match (device.asked.api(), device.driver.held_from) {
            (Api::WebGl, _) => (format!("gles-{}.0", device.asked.version().0 + 1), BROWSER),
            (Api::Gl, Some((major, minor))) => (format!("gl-{major}.{minor}-{flavour}"), LATER),
            (_, own) => (format!("gles-{}.{}", own?.0, own?.1), LATER),
        };
        Some((Profile::named(&name).ok()?, reason))
    }

    pub fn for_extensions(profile: &Profile, unmodelled: &[&str]) -> Self {
        let api = profile.registry_api();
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
        Self { brought, entries: Vec::new(), native: None }
    }

    /// The reason why the departure at step `at` is not judged, if there is one.
    pub fn find(&self, replay: &Replay, at: usize) -> Option<String> {
        let error = replay.outcomes[at].error()?;
        let choice = replay.plan.implementation_choice(at, error, &|at| replay.answer(at));
        let reason = choice.map(String::from).or_else(|| self.extension(replay, at));
        reason.or_else(|| self.native(replay, at, error).map(String::from))
    }

    fn extension(&self, replay: &Replay, at: usize) -> Option<String> {
        let (call, verdict) = (&replay.plan.calls()[at], &replay.plan.steps()[at].verdict);
        let brought = enums(call).find_map(|(_, value)| self.brought.get(&value));
        if let Some(name) = brought.filter(|_| verdict.is_refused()) {
            return Some(format!("{name} is not modelled"));
        }
        let entry = self.entries.iter().find(|entry| entry.holds(replay, at))?;
        Some(format!("{} may allow it", entry.extension))
    }

    /// ANGLE's WebGL mode leaves some of WebGL to the browser, and there answers as OpenGL ES. Mesa
    /// keeps much of its own version when it is held down to an earlier one.
    fn native(&self, replay: &Replay, at: usize, error: u32) -> Option<&'static str> {
        let (profile, reason) = self.native.as_ref()?;
        let (calls, steps) = (replay.plan.calls(), replay.plan.steps());
        let is_browsers =
            |(_, value)| registry::enum_name(value).is_some_and(|name| name.ends_with("_WEBGL"));
        if enums(&calls[at]).any(is_browsers) {
            return Some(BROWSER);
        }
        let mut native = Context::new(profile);
        let accepted = (0..at).filter(|earlier| !steps[*earlier].verdict.is_refused());
        accepted.for_each(|earlier| _ = native.call(&calls[earlier]));
        let (verdict, own) = (native.call(&calls[at]), &steps[at].verdict);
        let is_native = match own.allowed().contains(&error) {
            true => verdict.answer() != own.answer(),
            false => verdict.allowed().contains(&error) || verdict.allowed().is_empty(),
        };
        is_native.then_some(reason)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_entry_names_a_real_extension_and_a_condition() {
        for entry in Entry::all() {
            assert!(
                registry::requirements(&entry.extension).next().is_some(),
                "{}",
                entry.extension
            );
            assert!(entry.rules.len() + entry.enums.len() + entry.after.len() > 0);
        }
    }
}
