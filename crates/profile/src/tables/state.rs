//! The table of plain state: what `glGet*v` answers, and what the simple setters change.

use serde::{Deserialize, Serialize};

use super::ValueKind;
use crate::schema::{StateRow, Symbol};

/// A piece of plain state, which calls set and ask for by its name.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StateVariable {
    /// Its enum.
    pub name: u32,
    /// What it holds.
    pub kind: ValueKind,
    /// Its first value, if the engine keeps its value.
    pub initial: Option<[f64; 4]>,
    /// What a program is told where the engine does not know the value.
    pub stand_in: Vec<f64>,
    /// How many numbers it has. Zero is a list of any length.
    pub count: usize,
    /// The limit on its index, if it has one value for each of several things.
    pub per: Option<u32>,
    /// Whether the queries without an index take it.
    pub is_queried: bool,
    /// The bits of `glPushAttrib` that save it.
    pub groups: u32,
    /// The enums or numbers that it can be set to, beside those of its range.
    pub values: Vec<u32>,
    /// Its lowest value.
    pub least: Option<f64>,
    /// Its highest value.
    pub most: Option<f64>,
}

impl StateVariable {
    pub(super) fn new(Symbol(name): Symbol, row: &StateRow) -> Result<Self, String> {
        let stated = row.initial.as_deref();
        if stated.is_some_and(|numbers| !(1..=4).contains(&numbers.len())) {
            return Err("needs an `initial` of one to four numbers".into());
        }
        let padded = |numbers: &[crate::schema::Number]| {
            std::array::from_fn(|index| numbers.get(index).map_or(0.0, |number| number.0))
        };
        Ok(Self {
            name,
            kind: row.kind.unwrap_or_default(),
            initial: stated.map(padded),
            stand_in: row.stand_in.iter().flatten().map(|number| number.0).collect(),
            count: stated.map_or(row.count.unwrap_or(1).into(), <[_]>::len),
            per: row.per.map(|limit| limit.0),
            is_queried: row.queried != Some(false) && row.only_indexed != Some(true),
            groups: row.groups.iter().fold(0, |all, bit| all | bit.0),
            values: row.values.iter().map(|value| value.0).collect(),
            least: row.least,
            most: row.most,
        })
    }
}
