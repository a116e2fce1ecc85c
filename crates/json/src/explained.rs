//! What `explain` says of calls, logged errors and device listings.

use glverdict::registry::Named;
use glverdict::{Listing, Profile};
use glverdict_compare::explain::{CallExplanation, LoggedExplanation};
use glverdict_script::Source;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::{Judged, error_name};

/// A call or a logged error, on one profile.
#[derive(Serialize)]
pub struct Explained<'a> {
    profile: &'a str,
    #[serde(flatten)]
    judged: Judged<'a>,
    read_as: String,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    when: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    logged: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<Vec<Value>>,
}

pub fn of_call<'a>(
    source: &Source,
    explanation: &'a CallExplanation,
    when: &'a [String],
) -> Vec<Explained<'a>> {
    let call = explanation.call();
    let lines = explanation.verdicts().iter().enumerate().map(|(position, verdict)| {
        let mut judged = Judged::new(source.line(), call.name(), Some(verdict));
        if let Some((own, condition)) = explanation.in_order(position) {
            judged.warn_of(own, &condition);
        }
        let (profile, read_as) = (verdict.profile().name(), call.to_string());
        Explained { profile, judged, read_as, when, logged: None, rules: None }
    });
    lines.collect()
}

pub fn of_logged<'a>(all: &'a LoggedExplanation, profiles: &'a [Profile]) -> Vec<Explained<'a>> {
    let logged = all.logged();
    let lines = profiles.iter().enumerate().map(|(position, profile)| {
        let verdict = all.call().map(|own| &own.verdicts()[position]);
        let rules = all.rules().iter().filter_map(|own| {
            let (doc, spec) = (own.doc(), own.spec(position)?);
            Some(
                json!({ "rule": doc.id(), "about": doc.about(), "spec": spec, "help": doc.help() }),
            )
        });
        Explained {
            profile: profile.name(),
            judged: Judged::new(logged.line(), logged.call().map_or("", |own| own.name()), verdict),
            read_as: all.reading(),
            when: &[],
            logged: logged.error().map(error_name),
            rules: Some(rules.collect()),
        }
    });
    lines.collect()
}

/// One object for each of its contexts.
pub fn of_listing(listing: &Listing) -> Vec<Value> {
    let lines = listing.contexts().iter().enumerate().map(|(position, own)| {
        let limits = own.limits().iter();
        let limits = limits.map(|(name, numbers)| (Named(*name).to_string(), json!(numbers)));
        json!({
            "profile": own.version().profile_name(),
            "read_as": "a device listing",
            "choice": listing.choice_of(position),
            "version": own.version_text(),
            "renderer": own.renderer(),
            "extensions": own.extensions(),
            "limits": Map::from_iter(limits),
        })
    });
    lines.collect()
}
