//! The values of the plain state, which the profile's `[state]` table lists.

use glverdict_profile::tables::Tables;

/// The index under which a value for all indices is kept.
const ALL: u32 = u32::MAX;

/// The values that have been set, by name and index. They are kept as bits, so that a NaN equals
/// itself. A draw looks at a dozen of them, and a sorted list is the quickest to search.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plain(Vec<(u64, [u64; 4])>);

/// Keys sort by name, and then by index.
fn key(name: u32, index: u32) -> u64 {
    u64::from(name) << 32 | u64::from(index)
}

fn name_of(key: u64) -> u32 {
    (key >> 32) as u32
}

impl Plain {
    /// The position of the first value whose key is `least` or more.
    #[inline]
    fn start(&self, least: u64) -> usize {
        self.0.partition_point(|(own, _)| *own < least)
    }

    /// The value for one draw buffer, viewport or the like, if the engine keeps it.
    #[inline]
    pub fn get(&self, tables: &Tables, name: u32, index: u32) -> Option<[f64; 4]> {
        let (wanted, all) = (key(name, index), key(name, ALL));
        let mut stated = self.0[self.start(wanted)..].iter().take_while(|(own, _)| *own <= all);
        let found = stated.find(|(own, _)| *own == wanted || *own == all);
        found.map(|(_, bits)| bits.map(f64::from_bits)).or_else(|| tables.state.get(name)?.initial)
    }

    /// The first number of a value, or zero if the profile has no such state.
    pub fn number(&self, tables: &Tables, name: u32, index: u32) -> f64 {
        self.get(tables, name, index).map_or(0.0, |value| value[0])
    }

    pub fn is_on(&self, tables: &Tables, name: u32, index: u32) -> bool {
        self.number(tables, name, index) != 0.0
    }

    /// A bit for each of the first indices that a switch has been turned on for.
    pub fn turned_on(&self, name: u32) -> u64 {
        let stated =
            self.0[self.start(key(name, 0))..].iter().take_while(|(own, _)| name_of(*own) == name);
        let (mut seen, mut on) = (0, 0);
        for (own, bits) in stated {
            let indices = if *own as u32 == ALL { !seen } else { 1u64.unbounded_shl(*own as u32) };
            seen |= indices;
            on |= if bits[0] == 0 { 0 } else { indices };
        }
        on
    }

    /// Whether any call has given it a value.
    pub fn is_set(&self, name: u32) -> bool {
        self.0.get(self.start(key(name, 0))).is_some_and(|(own, _)| name_of(*own) == name)
    }

    /// Without an `index`, it sets the value for every one.
    pub fn set(&mut self, name: u32, index: Option<u32>, value: [f64; 4]) {
        let entry = (key(name, index.unwrap_or(ALL)), value.map(f64::to_bits));
        let start = self.start(key(name, index.unwrap_or(0)));
        match self.0[start..].iter().take_while(|(own, _)| *own <= entry.0).count() {
            1 => self.0[start] = entry,
            count => _ = self.0.splice(start..start + count, [entry]),
        }
    }

    pub fn set_number(&mut self, name: u32, index: Option<u32>, value: impl Into<f64>) {
        self.set(name, index, [value.into(), 0.0, 0.0, 0.0]);
    }

    /// Takes back from `saved` all the state that belongs to one of some attribute groups.
    pub fn restore(&mut self, tables: &Tables, saved: &Self, groups: u32) {
        let is_restored = |name| tables.state.get(name).is_some_and(|row| row.groups & groups != 0);
        self.0.retain(|(key, _)| !is_restored(name_of(*key)));
        self.0.extend(saved.0.iter().filter(|(key, _)| is_restored(name_of(*key))));
        self.0.sort_by_key(|(key, _)| *key);
    }
}
