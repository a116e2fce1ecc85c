//! One rule on many profiles.

use std::fmt;

use glverdict::registry::Function;
use glverdict::tables::{Rule, Topic};
use glverdict::walk::{Scene, Stage, Walk};
use glverdict::{Call, Profile, RuleDoc, Status};
use glverdict_script::Reader;

use super::write_table;
use crate::words::{self, grouped, wrapped};

/// A rule, its example, and what breaking it gives on each of some profiles.
#[derive(Clone, Debug)]
pub struct RuleExplanation {
    doc: RuleDoc,
    /// The example's last call.
    function: Option<Function>,
    profiles: Vec<(Profile, Option<RuleStatus>)>,
}

/// A rule as one profile has it, for the function of its example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleStatus {
    error: u32,
    allowed: Vec<u32>,
    spec: String,
}

impl RuleStatus {
    /// The error that a context records, which is `GL_NO_ERROR` where there is only a warning.
    pub fn error(&self) -> u32 {
        self.error
    }

    /// Every answer that the rule allows.
    pub fn allowed(&self) -> &[u32] {
        &self.allowed
    }

    /// Where the profile's specification states it.
    pub fn spec(&self) -> &str {
        &self.spec
    }
}

/// Whether a profile has all the functions and enums of an example, so that the rule can arise.
fn can_follow(profile: &Profile, calls: &[Call], rule: Rule) -> bool {
    calls.iter().enumerate().all(|(index, call)| {
        let Some(mut stage) = Stage::after(profile, &calls[..index], false) else { return true };
        let verdict = stage.judge(call);
        let is_missing =
            verdict.status() == Status::Unavailable && rule != Rule::FunctionUnavailable;
        let is_broken = verdict.iter().any(|violation| violation.cause_rule() == rule);
        is_broken || !is_missing && !verdict.iter().any(|violation| violation.enum_noun().is_some())
    })
}

fn example(doc: RuleDoc) -> Vec<Call<'static>> {
    let statements = Reader::new(doc.example().as_bytes()).flatten();
    statements.filter_map(|one| one.call().cloned()).collect()
}

pub(super) fn can_follow_example(profile: &Profile, doc: RuleDoc) -> bool {
    Rule::named(doc.id()).is_some_and(|rule| can_follow(profile, &example(doc), rule))
}

/// Whether some call of a function breaks the rule, on a profile that lacks what its example uses.
fn can_break(profile: &Profile, function: Function, rule: Rule) -> bool {
    let breaks = |scene: Scene| {
        let Some(mut stage) = Stage::new(profile, &scene) else { return false };
        (0..scene.count()).any(|index| {
            let verdict = stage.judge(&scene.call(index));
            verdict.iter().any(|one| [one.kind(), one.cause_rule()].contains(&rule))
        })
    };
    profile.tables().functions.has(function)
        && Walk::new(std::slice::from_ref(profile)).scenes(function).into_iter().any(breaks)
}

impl RuleExplanation {
    /// Looks the rule up in each profile.
    pub fn new(doc: RuleDoc, profiles: &[Profile]) -> Self {
        let calls = example(doc);
        let function = calls.last().filter(|call| call.is_modelled()).map(Call::function);
        let status = |profile: &Profile| {
            let (rules, rule) = (&profile.tables().rules, Rule::named(doc.id())?);
            let own = function.and_then(|own| profile.tables().functions.description(own).topic);
            let mut topics = own.into_iter().chain(Topic::built_in().filter(|_| own.is_none()));
            let (topic, spec) = topics.find_map(|topic| Some((topic, rules.get(topic, rule)?)))?;
            let arises = can_follow(profile, &calls, rule)
                || function.is_some_and(|function| can_break(profile, function, rule));
            arises.then(|| RuleStatus {
                error: spec.error as u32,
                allowed: spec.allowed.iter().map(|error| error as u32).collect(),
                spec: rules.citation(topic, rule),
            })
        };
        let profiles = profiles.iter().map(|own| (own.clone(), status(own))).collect();
        Self { doc, function, profiles }
    }

    /// The rule.
    pub fn rule(&self) -> RuleDoc {
        self.doc
    }

    /// Each profile, with the rule as it has it. `None` where it has no such rule, or lacks what
    /// the example uses.
    pub fn profiles(&self) -> &[(Profile, Option<RuleStatus>)] {
        &self.profiles
    }
}

impl fmt::Display for RuleExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n\n{}\nExample:", self.doc.id(), wrapped("", "", self.doc.about()))?;
        self.doc.example().trim().lines().try_for_each(|line| writeln!(out, "    {line}"))?;
        let keyed = self.profiles.iter().map(|(profile, status)| {
            let errors =
                status.as_ref().map(|own| words::errors(own.error, own.allowed.iter().copied()));
            (errors, (profile.name(), status.as_ref()))
        });
        let rows = grouped(keyed).into_iter().map(|(errors, members)| {
            let names: Vec<_> = members.iter().map(|(name, _)| *name).collect();
            let newest = members.last().and_then(|(_, status)| *status);
            let cited =
                errors.zip(newest).map(|(errors, status)| format!("{errors} ({})", status.spec));
            (words::profiles(&names), vec![cited.unwrap_or_else(|| "does not apply".into())])
        });
        let place = self.function.map(|function| format!(" in {}", function.name()));
        writeln!(out, "\nWhat breaking it{} gives:\n", place.unwrap_or_default())?;
        write_table(out, &rows.collect::<Vec<_>>())
    }
}
