//! The rows of `profiles/advice/`: what stands in for a function or an enum that a profile lacks,
//! and what mends a rule.

use glverdict_profile::Profile;
use glverdict_profile::registry::{self, Function};
use glverdict_profile::tables::{Availability, Rule, Tables};

use super::fix::Effect;
use super::template::function_of;
use crate::call::Call;
use crate::set_up::described::{Described, items};
use crate::violation::{RawViolation, entry};

/// One `[[fix]]`. `docs/fixes.md` explains the keys.
pub(super) struct Replacement {
    difference: Option<&'static str>,
    pub converse: Option<&'static str>,
    functions: &'static [&'static str],
    rules: &'static [Rule],
    when: &'static [(&'static str, &'static [u32])],
    requires: &'static [&'static str],
    lacks: &'static [&'static str],
    pub effect: Effect,
    pub rename: &'static [(&'static str, &'static str)],
    pub with: &'static [(&'static str, &'static str)],
    pub repeat: Option<&'static str>,
    pub calls: &'static [&'static str],
    /// Without one, the rule's own help is the note.
    pub note: Option<&'static str>,
}

static ROWS: &[Replacement] = include!(concat!(env!("OUT_DIR"), "/replacements.rs"));

/// Each difference that has one, with the name that shows it to be untrue of a profile.
static WITNESSES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/witnesses.rs"));

/// Whether a profile has a function, or takes an enum anywhere.
fn exists(tables: &Tables, name: &str) -> bool {
    let takes = |value: u32| {
        tables.parameters.get(value).is_some()
            || tables.all_limits.get(value).is_some()
            || tables.targets.get(value).is_some()
            || tables.sets().any(|(_, enums)| enums.contains(&value))
    };
    match Function::named(name) {
        Some(function) => tables.functions.availability(function) == Availability::Named,
        None => registry::enum_value(name).is_some_and(|value| takes(value as u32)),
    }
}

/// The rows for one violation of a call, as far as the profile has what they use.
pub(super) fn matching<'a>(
    tables: &'a Tables,
    call: &'a Call,
    violation: &'a RawViolation,
) -> impl Iterator<Item = &'static Replacement> + 'a {
    let call = Described::new(tables, call);
    ROWS.iter()
        .filter(move |row| row.is_for(call, violation) && row.is_usable(tables, call.function))
}

/// The same function under a name that the profile has.
pub(super) fn other_name(tables: &Tables, function: Function) -> Option<Function> {
    let core = |own: Function| own.alias().unwrap_or(own);
    let (wanted, functions) =
        (core(tables.functions.description(function).function), &tables.functions);
    Function::all().find(|own| {
        core(*own) == wanted
            && matches!(functions.availability(*own), Availability::Named | Availability::Foreign)
    })
}

/// What to do in place of a function that a profile lacks, in words and whatever its arguments.
/// The [fixes](crate::Verdict::fixes) of a call say more.
pub fn replacement_for(profile: &Profile, function: Function) -> Option<String> {
    let tables = profile.tables();
    (!tables.functions.has(function)).then_some(())?;
    if let Some(other) = other_name(tables, function) {
        return Some(format!("call {}", other.name()));
    }
    let core = function.alias().unwrap_or(function);
    let is_general = |row: &&Replacement| row.rules.is_empty() && row.when.is_empty();
    let mut rows = ROWS.iter().filter(is_general).filter(|row| row.names(core));
    rows.find(|row| row.is_usable(tables, core))?.note_for(core)
}

/// Whether a name fits a pattern, in which `*` stands for any text.
fn fits(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    name.strip_prefix(start).is_some_and(|end| (0..=end.len()).any(|at| fits(rest, &end[at..])))
}

impl Replacement {
    /// What sets a profile apart, if the row says that and it is true of this one.
    pub fn difference(&self, tables: &Tables) -> Option<&'static str> {
        let is_refuted =
            |own: &str| WITNESSES.iter().any(|(about, name)| *about == own && exists(tables, name));
        self.difference.filter(|own| !is_refuted(own))
    }

    pub fn note_for(&self, refused: Function) -> Option<String> {
        let renamed = function_of(self, refused, "$renamed").map_or("", Function::name);
        Some(self.note?.replace("$renamed", renamed))
    }

    fn names(&self, function: Function) -> bool {
        self.functions.iter().any(|own| fits(own, function.name()))
    }
    fn is_for(&self, call: Described, violation: &RawViolation) -> bool {
        let at_fault = violation.param.and_then(|param| call.position(param));
        let positions =
            |names: &'static str| names.split('|').filter_map(|own| call.command.position(own));
        let is_rule = match (self.rules, self.when) {
            // A row without rules that names enums is about a call that was refused for one of them.
            ([], when) if violation.rule != Rule::FunctionUnavailable => {
                let is_named =
                    when.iter().any(|(names, _)| positions(names).any(|own| Some(own) == at_fault));
                is_named && entry(violation.rule).enum_noun.is_some()
            }
            ([], _) => !self.functions.is_empty(),
            (rules, _) => rules.contains(&violation.details.rule),
        };
        let function =
            call.function.alias().filter(|_| call.topic.is_none()).unwrap_or(call.function);
        let holds = |(names, values): &(&'static str, &[u32])| {
            let mut given = positions(names)
                .filter_map(|at| items(&call.call.arguments()[at]).first()?.as_int());
            given.any(|own| values.contains(&(own as u32)))
        };
        is_rule
            && (self.functions.is_empty() || self.names(function))
            && self.when.iter().all(holds)
    }

    fn is_usable(&self, tables: &Tables, refused: Function) -> bool {
        let has =
            |function: Function| tables.functions.availability(function) == Availability::Named;
        let exists = |name: &&str| exists(tables, name);
        // A row may call a function that the profile lacks, if that has a replacement of its own.
        let is_replaced = |own: Function| {
            let is_next = |row: &&Self| {
                !std::ptr::eq(*row, self)
                    && row.difference != self.difference
                    && !row.calls.is_empty()
            };
            own != refused
                && ROWS
                    .iter()
                    .filter(is_next)
                    .any(|row| row.functions.contains(&own.name()) && row.rules.is_empty())
        };
        let can_call = |line: &&str| {
            *line == "$call"
                || function_of(self, refused, line)
                    .is_some_and(|own| has(own) || line.starts_with('$') && is_replaced(own))
        };
        (!self.calls.is_empty() || self.difference(tables) == self.difference)
            && self.requires.iter().all(exists)
            && !self.lacks.iter().any(exists)
            && self.calls.iter().all(can_call)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_a_row_is_known() {
        for (difference, name) in WITNESSES {
            assert!(ROWS.iter().any(|row| row.difference == Some(difference)), "{difference}");
            assert!(exists(crate::built_in::reference(), name), "{name}");
        }
        for row in ROWS {
            for pattern in row.functions {
                assert!(
                    Function::all().any(|own| fits(pattern, own.name())),
                    "no function fits {pattern}"
                );
            }
            for name in row.requires.iter().chain(row.lacks) {
                assert!(
                    Function::named(name).is_some() || registry::enum_value(name).is_some(),
                    "{name}"
                );
            }
            for line in row.calls.iter().filter(|line| !line.starts_with('$')) {
                assert!(function_of(row, Function::Finish, line).is_some(), "{line}");
            }
            assert!(row.note.is_some() || !row.rules.is_empty(), "{:?} has no note", row.functions);
            let note = row.note.unwrap_or_default();
            for word in note.split(|own: char| !own.is_ascii_alphanumeric() && !"_*".contains(own))
            {
                let is_function =
                    word.starts_with("gl") && word[2..].starts_with(char::is_uppercase);
                assert!(
                    !is_function || Function::all().any(|own| fits(word, own.name())),
                    "{note}"
                );
                let is_known = registry::enum_names().any(|own| fits(word, own))
                    || registry::requirements(word).next().is_some();
                assert!(!word.starts_with("GL_") || is_known, "{note}");
            }
        }
    }
}
