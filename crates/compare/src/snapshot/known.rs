//! The enums that each parameter knows: those that are never refused just for what they are.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::consts::{COLOR_ATTACHMENT1, COLOR_ATTACHMENT31};
use glverdict::registry::Function;
use glverdict::registry::Parameter;
use glverdict::{Call, Status, Verdict};

use super::Rows;
use crate::diff::noun;
use crate::words::{self, grouped};

#[derive(Default)]
pub(super) struct Known {
    /// By the function and the parameter's position.
    parameters: BTreeMap<(usize, usize), Tried>,
}

struct Tried {
    function: Function,
    parameter: &'static Parameter,
    /// Each value, and whether it has been refused.
    values: BTreeMap<u32, bool>,
}

/// Whether a parameter takes enums or bits from a table. A limit decides which texture units exist.
fn is_listed(parameter: &Parameter) -> bool {
    match parameter.name {
        "texture" => false,
        name => name == "internalformat" || matches!(parameter.c_type, "GLenum" | "GLbitfield"),
    }
}

impl Known {
    pub fn add(&mut self, function: Function, call: &Call, verdict: &Verdict) {
        let arguments = call.command().parameters.iter().zip(call.arguments()).enumerate();
        for (position, (parameter, value)) in
            arguments.filter(|_| verdict.status() != Status::Skipped)
        {
            let Some(value) = value.as_int().filter(|_| is_listed(parameter)) else { continue };
            let refused = verdict.iter().any(|violation| {
                noun(violation.kind(), function.topic()).is_some()
                    && violation.parameter() == Some(parameter.name)
            });
            let new = || Tried { function, parameter, values: BTreeMap::new() };
            let tried = self.parameters.entry((function.order(), position)).or_insert_with(new);
            *tried.values.entry(value as u32).or_default() |= refused;
        }
    }

    /// A row for each parameter, or several where its functions differ.
    pub fn rows(self) -> Rows {
        let parameters =
            grouped(self.parameters.values().map(|tried| (tried.parameter.name, tried)));
        let rows = parameters.into_iter().flat_map(|(name, all)| {
            let groups =
                grouped(all.into_iter().map(|tried| (tried.names(), tried.function.name())));
            let differ = groups.len() > 1;
            groups.into_iter().map(move |(values, functions)| {
                let place =
                    if differ { format!(" in {}", functions.join(", ")) } else { String::new() };
                (format!("knows as {name}{place}"), values)
            })
        });
        rows.filter(|(_, values)| !values.is_empty()).collect()
    }
}

impl Tried {
    /// Enums by name, and masks as the bits that they have between them.
    fn names(&self) -> Vec<String> {
        let known = self.values.iter().filter(|(_, refused)| !**refused).map(|(value, _)| *value);
        let known: BTreeSet<u32> = known.collect();
        if self.parameter.c_type != "GLbitfield" {
            // A limit decides how many colour attachments there are, so the first stands for all.
            let further = COLOR_ATTACHMENT1..=COLOR_ATTACHMENT31;
            return words::names(known.into_iter().filter(|name| !further.contains(name)));
        }
        let bits = (0..u32::BITS).map(|shift| 1 << shift);
        let bits = bits.filter(|bit| known.iter().any(|mask| mask & bit != 0));
        bits.map(|bit| words::flag(self.function.topic(), bit)).collect()
    }
}
