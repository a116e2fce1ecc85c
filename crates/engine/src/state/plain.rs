//! The values of the plain state, which the profile's `[state]` table lists.

use std::collections::BTreeMap;

use glverdict_profile::tables::Tables;

/// The index under which a value for all indices is kept.
const ALL: u32 = u32::MAX;

/// The values that have been set, by name and index. They are kept as bits, so that a NaN equals
/// itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plain(BTreeMap<(u32, u32), [u64; 4]>);

impl Plain {
    /// The value for one draw buffer, viewport or the like, if the engine keeps it.
    pub fn get(&self, tables: &Tables, name: u32, index: u32) -> Option<[f64; 4]> {
        let mut stated = self.0.range((name, index)..=(name, ALL));
        let own = stated.next().filter(|((_, own), _)| [index, ALL].contains(own));
        let bits = own.map(|(_, bits)| bits).or_else(|| self.0.get(&(name, ALL)));
        bits.map(|bits| bits.map(f64::from_bits)).or_else(|| tables.state.get(name)?.initial)
    }

    /// The first number of a value, or zero if the profile has no such state.
    pub fn number(&self, tables: &Tables, name: u32, index: u32) -> f64 {
        self.get(tables, name, index).map_or(0.0, |value| value[0])
    }

    pub fn is_on(&self, tables: &Tables, name: u32, index: u32) -> bool {
        self.number(tables, name, index) != 0.0
    }

    /// Whether any call has given it a value.
    pub fn is_set(&self, name: u32) -> bool {
        self.0.range((name, 0)..=(name, ALL)).next().is_some()
    }

    /// Without an `index`, it sets the value for every one.
    pub fn set(&mut self, name: u32, index: Option<u32>, value: [f64; 4]) {
        while let Some((&key, _)) =
            self.0.range((name, 0)..(name, ALL)).next().filter(|_| index.is_none())
        {
            self.0.remove(&key);
        }
        self.0.insert((name, index.unwrap_or(ALL)), value.map(f64::to_bits));
    }

    pub fn set_number(&mut self, name: u32, index: Option<u32>, value: impl Into<f64>) {
        self.set(name, index, [value.into(), 0.0, 0.0, 0.0]);
    }

    /// Takes back from `saved` all the state that belongs to one of some attribute groups.
    pub fn restore(&mut self, tables: &Tables, saved: &Self, groups: u32) {
        let is_restored = |name| tables.state.get(name).is_some_and(|row| row.groups & groups != 0);
        self.0.retain(|(name, _), _| !is_restored(*name));
        self.0.extend(saved.0.iter().filter(|((name, _), _)| is_restored(*name)));
    }
}
