//! A function's signature, the profiles that have it, and the rules that it can break there.

use std::collections::BTreeMap;

use glverdict::registry::Function;
use glverdict::tables::{Rule, Severity};
use glverdict::walk::{Stage, Walk};
use glverdict::{ErrorName, Profile, RuleDoc, Violation};

use super::name::{Absence, NameExplanation, NamedRule};
use crate::examples;
use crate::words::{self, grouped};

/// Explains any number of functions on the same profiles.
pub struct FunctionExplainer<'a> {
    walks: Vec<(&'a Profile, Walk)>,
}

impl<'a> FunctionExplainer<'a> {
    /// Prepares the calls to try on each profile.
    pub fn new(profiles: &'a [Profile]) -> Self {
        Self {
            walks: profiles.iter().map(|own| (own, Walk::new(std::slice::from_ref(own)))).collect(),
        }
    }

    /// Tries a function on each profile that has it.
    pub fn explain(&self, function: Function) -> NameExplanation {
        let profiles = || self.walks.iter().map(|(profile, _)| *profile);
        let having = Vec::from_iter(
            self.walks.iter().filter(|(own, _)| own.tables().functions.has(function)),
        );
        let mut broken = BTreeMap::<usize, (Rule, Vec<(String, &str)>)>::new();
        for (profile, walk) in &having {
            for (place, (rule, answer)) in broken_rules(profile, walk, function) {
                broken.entry(place).or_insert((rule, Vec::new())).1.push((answer, profile.name()));
            }
        }
        let named = |(rule, answers): (Rule, Vec<(String, &str)>)| {
            let each = grouped(answers).into_iter().map(|(answer, names)| {
                (
                    if names.len() == having.len() {
                        String::new()
                    } else {
                        words::profiles(&names)
                    },
                    answer,
                )
            });
            Some(NamedRule { doc: RuleDoc::named(rule.id())?, answers: each.collect() })
        };
        let rules = Vec::from_iter(broken.into_values().filter_map(named));
        let is_related = |doc: &RuleDoc| {
            rules.iter().all(|own| own.doc != *doc)
                && having.iter().any(|(own, _)| is_of_kind(own, function, *doc))
        };
        NameExplanation {
            name: function.name().into(),
            signature: Some(signature(function)),
            profiles: profiles().map(|own| (own.clone(), role(own, function))).collect(),
            absences: profiles().map(|own| absence(own, function)).collect(),
            related_rules: RuleDoc::all().filter(is_related).collect(),
            rules,
            ..NameExplanation::default()
        }
    }
}

fn signature(function: Function) -> String {
    let declared = |c_type: &str, name: &str| {
        format!("{c_type}{}{name}", if c_type.ends_with('*') { "" } else { " " })
    };
    let command = function.command();
    let parameters =
        Vec::from_iter(command.parameters.iter().map(|own| declared(own.c_type, own.name)));
    let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
    format!("{}({parameters})", declared(command.returns, command.name))
}

fn role(profile: &Profile, function: Function) -> Vec<String> {
    let functions = &profile.tables().functions;
    let role = match functions.descriptions().is_judged(function) {
        true => "a function",
        false => "a function, which is not modelled",
    };
    Vec::from_iter(functions.has(function).then(|| role.into()))
}

fn absence(profile: &Profile, function: Function) -> Absence {
    if profile.tables().functions.has(function) {
        return Absence::default();
    }
    let extensions = profile.extensions_with(function).into_iter();
    Absence {
        extensions: extensions.map(|(name, own)| (name, Some(own.name()))).collect(),
        replacement: glverdict::replacement_for(profile, function),
    }
}

/// The rules that the walk and the examples break, by their places in the catalogue, with their answers.
fn broken_rules(
    profile: &Profile,
    walk: &Walk,
    function: Function,
) -> BTreeMap<usize, (Rule, String)> {
    let (mut found, judged) =
        (BTreeMap::new(), profile.tables().functions.descriptions().judged_as(function));
    for scene in walk.scenes(judged).into_iter().chain(examples::scenes(profile, judged)) {
        let Some(mut stage) = Stage::new(profile, &scene) else { continue };
        scene.for_each_call(|call| {
            let verdict = stage.judge(call);
            // A proxy forgives what would be an error, so its answer says nothing about the rule.
            let tells = |own: &Violation| {
                !own.is_about_model()
                    && own.kind() != Rule::FunctionUnavailable
                    && (own.refuses() || own.severity() != Severity::Error)
            };
            for own in verdict.iter().filter(tells) {
                found.entry(own.kind() as usize).or_insert_with(|| (own.kind(), answer(&own)));
            }
        });
    }
    found
}

fn answer(violation: &Violation) -> String {
    match violation.error() {
        Some(error) if violation.refuses() => ErrorName(error).to_string(),
        _ if violation.refuses() => "undefined behaviour".into(),
        _ => "no error".into(),
    }
}

/// Whether a rule's example ends in a function of the same topic.
pub(super) fn shares_topic(profile: &Profile, function: Function, doc: RuleDoc) -> bool {
    let topic = |own: Function| profile.tables().functions.description(own).topic;
    let last =
        doc.example().lines().last().and_then(|line| Function::named(line.split('(').next()?));
    topic(function).is_some() && last.and_then(topic) == topic(function)
}

/// Whether a profile has such a rule, and all that its example uses.
fn is_of_kind(profile: &Profile, function: Function, doc: RuleDoc) -> bool {
    let (tables, Some(rule)) = (profile.tables(), Rule::named(doc.id())) else { return false };
    let topic = tables.functions.description(function).topic;
    rule != Rule::FunctionUnavailable
        && shares_topic(profile, function, doc)
        && topic.is_some_and(|own| tables.rules.get(own, rule).is_some())
        && super::rule::can_follow_example(profile, doc)
}
