//! Which functions the writer of a snapshot modelled, and how the text records that.
//!
//! The `functions` rows name the modelled functions that the profile has, and the section
//! `[modelled]` names those that it lacks. Together they tell a function that the profile has
//! gained from one that only the engine has gained. Release 0.1.0 did not write that section, so a
//! snapshot without it implies the functions of that release.

use std::collections::BTreeSet;

use glverdict::registry::MODELLED_IN_0_1_0;

use super::{FUNCTIONS, Row};

const SECTION: &str = "modelled";

/// The key of the row that counts the modelled functions. Without it, a file that has lost some of
/// its sections would pass as one whose writer did not model their functions.
const COUNT: &str = "count";

/// The key of the row that names the modelled functions which the profile lacks.
const UNAVAILABLE: &str = "unavailable";

/// The names of the functions that a snapshot covers, whether its profile has them or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Modelled(BTreeSet<String>);

impl Modelled {
    pub fn new<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        Self(names.map(String::from).collect())
    }

    /// Reads it from a stored snapshot's rows, and removes those that only serve to record it. A
    /// count that is wrong stays among the rows, so that a comparison reports it.
    pub fn take_from(rows: &mut Vec<Row>) -> Self {
        let named = Self::new(values(rows, FUNCTIONS).chain(values(rows, UNAVAILABLE)));
        let is_whole = values(rows, COUNT).eq([named.0.len().to_string()]);
        rows.retain(|row| {
            row.section != SECTION || !(row.key == UNAVAILABLE || row.key == COUNT && is_whole)
        });
        if is_whole { named } else { Self(&named.0 | &Self::released().0) }
    }

    /// The section to write before `rows`. It is empty where its absence implies the same.
    pub fn section(&self, rows: &[Row]) -> Vec<Row> {
        if self.is_of_first_release() {
            return Vec::new();
        }
        let unavailable = Vec::from_iter(&self.0 - &Self::new(values(rows, FUNCTIONS)).0);
        let count = vec![self.0.len().to_string()];
        let mut rows = vec![(COUNT.into(), count), (UNAVAILABLE.into(), unavailable)];
        rows.retain(|(_, values)| !values.is_empty());
        Row::all(SECTION, rows)
    }

    pub fn is_of_first_release(&self) -> bool {
        *self == Self::released()
    }

    pub fn has(&self, function: &str) -> bool {
        self.0.contains(function)
    }

    /// Whether it has every function that `rows` describe.
    pub fn covers(&self, rows: &[Row]) -> bool {
        values(rows, FUNCTIONS).all(|function| self.has(function))
    }

    fn released() -> Self {
        Self::new(MODELLED_IN_0_1_0.lines())
    }
}

/// The values of all rows that have a key.
fn values<'a>(rows: &'a [Row], key: &'a str) -> impl Iterator<Item = &'a str> {
    rows.iter().filter(move |row| row.key == key).flat_map(|row| &row.values).map(String::as_str)
}
