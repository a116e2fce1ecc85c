//! What `explain` says of a name, as JSON.

use glverdict::Profile;
use glverdict::registry::Named;
use glverdict_compare::explain::{Absence, Additions, Explanation, FormatSupport, RuleStatus};
use serde_json::{Map, Value, json};

use crate::error_name;

/// One object for each profile.
pub fn of_name(explanation: &Explanation) -> Vec<Value> {
    match explanation {
        Explanation::Format(all) => {
            let name = Named(all.format()).to_string();
            all.profiles()
                .iter()
                .map(|(profile, own)| format_line(profile, &name, own.as_ref()))
                .collect()
        }
        Explanation::Rule(all) => {
            let line = |(profile, status): &(Profile, Option<RuleStatus>)| {
                json!({
                    "profile": profile.name(),
                    "rule": all.rule().id(),
                    "about": all.rule().about(),
                    "example": all.rule().example(),
                    "error": status.as_ref().map(|status| error_name(status.error())),
                    "allowed": status.iter().flat_map(RuleStatus::allowed).copied().map(error_name).collect::<Vec<_>>(),
                    "spec": status.as_ref().map(RuleStatus::spec),
                })
            };
            all.profiles().iter().map(line).collect()
        }
        Explanation::Name(all) => {
            let rules = all
                .rules()
                .iter()
                .map(|own| json!({ "rule": own.doc().id(), "about": own.doc().about() }));
            let rules = Value::from_iter(rules);
            let line = |((profile, roles), absence): (&(Profile, Vec<String>), &Absence)| {
                json!({
                    "profile": profile.name(),
                    "name": all.name(),
                    "available": !roles.is_empty(),
                    "roles": roles,
                    "extensions": Vec::from_iter(absence.extensions().iter().map(|(name, _)| name)),
                    "replacement": absence.replacement(),
                    "signature": all.signature(),
                    "meaning": all.meaning(),
                    "rules": rules,
                })
            };
            all.profiles().iter().zip(all.absences()).map(line).collect()
        }
        Explanation::Extension(all) => {
            let line = |(profile, additions): &(Profile, Option<Additions>)| {
                let adds = additions
                    .iter()
                    .flatten()
                    .map(|(kind, names)| (kind.replace(' ', "_"), json!(names)));
                json!({
                    "profile": profile.name(),
                    "extension": all.name(),
                    "about": all.about(),
                    "available": additions.is_some(),
                    "adds": Map::from_iter(adds),
                })
            };
            all.profiles().iter().map(line).collect()
        }
        _ => Vec::new(),
    }
}

fn format_line(profile: &Profile, name: &str, support: Option<&FormatSupport>) -> Value {
    let bits = support.into_iter().flat_map(FormatSupport::bits);
    let pairs = support.into_iter().flat_map(FormatSupport::pairs);
    json!({
        "profile": profile.name(),
        "format": name,
        "available": support.is_some(),
        "bits": bits.map(|(channel, bits)| (channel.to_string(), (*bits).into())).collect::<Map<_, _>>(),
        "kind": support.map(FormatSupport::kind),
        "functions": support.map(FormatSupport::functions).unwrap_or_default(),
        "pairs": pairs.map(|pair| [pair.0, pair.1].map(|own| Named(own).to_string())).collect::<Vec<_>>(),
        "renderable": support.is_some_and(FormatSupport::is_renderable),
        "filterable": support.is_some_and(FormatSupport::is_filterable),
    })
}
