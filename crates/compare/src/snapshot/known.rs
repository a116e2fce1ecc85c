//! The enums that each parameter knows: those that are never refused just for what they are.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::consts::{COLOR_ATTACHMENT1, COLOR_ATTACHMENT31};
use glverdict::registry::Function;
use glverdict::tables::{Argument, Condition, Description, Descriptions};
use glverdict::{Call, Profile, Status, Verdict};

use super::Rows;
use super::keys::{self, key};
use crate::words::{self, grouped};

#[derive(Default)]
pub(super) struct Known<'a> {
    /// By the function's place in its section, and the parameter's position.
    parameters: BTreeMap<(usize, usize), Tried<'a>>,
}

struct Tried<'a> {
    function: &'static str,
    argument: &'a Argument,
    /// Each value, and whether it has been refused.
    values: BTreeMap<u32, bool>,
}

/// Whether a parameter takes enums or bits from a table, rather than from a range.
fn is_listed(argument: &Argument) -> bool {
    let is_range = argument.checks.iter().any(|one| matches!(one.condition, Condition::AtMost(_)));
    argument.takes_bits()
        || argument.parameter.takes_enums() && !argument.parameter.is_pointer() && !is_range
}

/// The ends of ranges that the profile's own row gives a function. Those of a built-in row are the
/// same everywhere, or are among the limits.
pub(super) fn own_bounds(profile: &Profile, function: Function) -> Rows {
    let (tables, built_in) = (profile.tables(), Descriptions::built_in().get(function));
    let arguments = tables.functions.description(function).arguments.iter();
    let rows = arguments.zip(&built_in.arguments).map(|(own, built_in)| {
        let stated = own.checks.iter().filter(|check| !built_in.checks.contains(check));
        let ends = stated.filter_map(|check| match &check.condition {
            Condition::AtLeast(range) => Some(format!("at least {}", range.min)),
            Condition::AtMost(range) | Condition::MaxLength(range) => {
                Some(format!("at most {}", range.max(tables)?))
            }
            _ => None,
        });
        (
            key(keys::RANGE, &[&format!("{} in {function:?}", own.parameter.name)]),
            Vec::from_iter(ends),
        )
    });
    rows.filter(|(_, ends)| !ends.is_empty()).collect()
}

impl<'a> Known<'a> {
    pub fn add(
        &mut self,
        order: usize,
        description: &'a Description,
        call: &Call,
        verdict: &Verdict,
    ) {
        let arguments = description.arguments.iter().zip(call.arguments()).enumerate();
        let is_judged = verdict.status() != Status::Skipped;
        for (position, (argument, value)) in arguments.filter(|_| is_judged) {
            let Some(value) = value.as_int().filter(|_| is_listed(argument)) else { continue };
            let mut unknown = verdict.iter().filter(|violation| violation.enum_noun().is_some());
            let refused = unknown.any(|one| one.parameter() == Some(argument.parameter.name));
            let new = || Tried { function: call.name(), argument, values: BTreeMap::new() };
            let tried = self.parameters.entry((order, position)).or_insert_with(new);
            *tried.values.entry(value as u32).or_default() |= refused;
        }
    }

    /// A row for each parameter, or several where its functions differ.
    pub fn rows(self) -> Rows {
        let parameters =
            grouped(self.parameters.values().map(|tried| (tried.argument.parameter.name, tried)));
        let rows = parameters.into_iter().flat_map(|(name, all)| {
            let groups = grouped(all.into_iter().map(|tried| (tried.names(), tried.function)));
            let differ = groups.len() > 1;
            groups.into_iter().map(move |(values, functions)| {
                let place =
                    if differ { format!(" in {}", functions.join(", ")) } else { String::new() };
                (key(keys::KNOWN, &[&format!("{name}{place}")]), values)
            })
        });
        rows.filter(|(_, values)| !values.is_empty()).collect()
    }
}

impl Tried<'_> {
    /// Enums by name, and masks as the bits that they have between them.
    fn names(&self) -> Vec<String> {
        let known = self.values.iter().filter(|(_, refused)| !**refused).map(|(value, _)| *value);
        let known: BTreeSet<u32> = known.collect();
        if !self.argument.takes_bits() {
            // A limit decides how many colour attachments there are, so the first stands for all.
            let further = COLOR_ATTACHMENT1..=COLOR_ATTACHMENT31;
            return words::names(known.into_iter().filter(|name| !further.contains(name)));
        }
        let bits = (0..u32::BITS).map(|shift| 1 << shift);
        let bits = bits.filter(|bit| known.iter().any(|mask| mask & bit != 0));
        bits.map(|bit| self.argument.examples.bit_name(bit)).collect()
    }
}
