//! Why an answer that the profile does not allow may still be no fault of the driver's.

use std::collections::HashMap;

use glverdict::conformance::enums;
use glverdict::tables::Topic;
use glverdict::{Api, Context, Profile, registry};
use serde::Deserialize;

use super::assess::Replay;
use crate::{Device, Error};

const LATER: &str = "the driver's own, later version allows it";
const UNMODELLED: &str = "an extension that is not modelled may allow it";
const BROWSER: &str = "a browser does this, not ANGLE";

/// An entry of `extensions.toml`.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    extension: String,
    topics: Vec<Topic>,
    enums: Vec<String>,
}

impl Entry {
    fn all() -> Vec<Self> {
        let file = toml::from_str::<HashMap<String, Vec<Self>>>(include_str!("extensions.toml"));
        file.expect("a test reads it").into_values().flatten().collect()
    }

    fn holds(&self, replay: &Replay, at: usize) -> bool {
        let (call, verdict) = (&replay.plan.calls()[at], &replay.plan.steps()[at].verdict);
        let is_listed = |value: u32| {
            self.enums.iter().any(|name| registry::enum_value(name) == Some(value.into()))
        };
        enums(call).any(|(_, value)| is_listed(value))
            && (self.topics.is_empty()
                || verdict.topic().is_some_and(|topic| self.topics.contains(&topic)))
    }
}

pub(super) struct Allowances {
    /// The enums that only an extension brings which is advertised but not modelled.
    brought: HashMap<u32, String>,
    entries: Vec<Entry>,
    /// The device's profile with its extensions that are not modelled.
    probed: Option<Profile>,
    /// The version that the driver really implements, and why what that allows is not judged.
    native: Option<(Profile, &'static str)>,
}

impl Allowances {
    pub fn new(device: &mut Device) -> Result<Self, Error> {
        let mut allowances = Self::for_extensions(&device.asked, &device.other_extensions());
        if let Some((profile, reason)) = Self::underlying(device) {
            allowances.native = Some((device.describe(&profile)?, reason));
        }
        // It keeps the rules of the profile that was asked for, or it would excuse each change to them.
        allowances.probed =
            device.profile().on_device("probed", device.other_extensions(), []).ok();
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
        Self { brought, entries: Vec::new(), probed: None, native: None }
    }

    /// The reason why the departure at step `at` is not judged, if there is one.
    pub fn find(&self, replay: &Replay, at: usize) -> Option<String> {
        let error = replay.outcomes[at].error()?;
        let choice = replay.plan.implementation_choice(at, error, &|at| replay.answer(at));
        let reason = choice.map(String::from).or_else(|| self.extension(replay, at));
        // A lifted rule changes which errors are allowed, and never excuses a wrong answer.
        let probed = self
            .probed
            .as_ref()
            .filter(|_| !replay.plan.steps()[at].verdict.allowed().contains(&error));
        let is_lifted = || probed.is_some_and(|profile| explains(profile, replay, at, error));
        let by_profile =
            || self.native(replay, at, error).or_else(|| is_lifted().then_some(UNMODELLED));
        reason.or_else(|| by_profile().map(String::from))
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
        let is_browsers =
            |(_, value)| registry::enum_name(value).is_some_and(|name| name.ends_with("_WEBGL"));
        if enums(&replay.plan.calls()[at]).any(is_browsers) {
            return Some(BROWSER);
        }
        explains(profile, replay, at, error).then_some(reason)
    }
}

/// Whether another profile accounts for the driver's `error` at step `at`, or for its answer.
fn explains(profile: &Profile, replay: &Replay, at: usize, error: u32) -> bool {
    let (calls, steps) = (replay.plan.calls(), replay.plan.steps());
    let mut other = Context::new(profile);
    let accepted = (0..at).filter(|earlier| !steps[*earlier].verdict.is_refused());
    accepted.for_each(|earlier| _ = other.call(&calls[earlier]));
    let (verdict, own) = (other.call(&calls[at]), &steps[at].verdict);
    match own.allowed().contains(&error) {
        true => verdict.answer() != own.answer(),
        false => verdict.allowed().contains(&error) || verdict.allowed().is_empty(),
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
            assert!(!entry.enums.is_empty());
        }
    }
}
