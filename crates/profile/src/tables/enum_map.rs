//! A table keyed by GL enums, quick enough to consult several times in every call.

use serde::{Deserialize, Serialize};

/// Rows in their stated order, with an open-addressed index.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct EnumMap<T> {
    rows: Vec<T>,
    /// Each key and its row's position. Never more than a quarter full.
    slots: Vec<(u32, u32)>,
}

const EMPTY: u32 = u32::MAX;

impl<T> EnumMap<T> {
    #[inline]
    fn home(&self, key: u32) -> usize {
        (key.wrapping_mul(0x9E37_79B9) >> 12) as usize & (self.slots.len() - 1)
    }

    /// The position of the row for `key`.
    #[inline]
    pub fn position(&self, key: u32) -> Option<usize> {
        let mut slot = self.home(key);
        loop {
            match self.slots[slot] {
                (_, EMPTY) => return None,
                (found, position) if found == key => return Some(position as usize),
                _ => slot = (slot + 1) & (self.slots.len() - 1),
            }
        }
    }

    /// The row for `key`.
    #[inline]
    pub fn get(&self, key: u32) -> Option<&T> {
        self.position(key).map(|position| &self.rows[position])
    }

    pub(super) fn rows_mut(&mut self) -> &mut [T] {
        &mut self.rows
    }

    /// Every row.
    pub fn rows(&self) -> &[T] {
        &self.rows
    }
}

/// The keys must differ.
impl<T> FromIterator<(u32, T)> for EnumMap<T> {
    fn from_iter<I: IntoIterator<Item = (u32, T)>>(entries: I) -> Self {
        let (keys, rows): (Vec<u32>, Vec<T>) = entries.into_iter().unzip();
        let mut map =
            Self { rows, slots: vec![(0, EMPTY); (keys.len() * 4 + 1).next_power_of_two()] };
        for (position, key) in (0..).zip(keys) {
            let mut slot = map.home(key);
            while map.slots[slot].1 != EMPTY {
                slot = (slot + 1) & (map.slots.len() - 1);
            }
            map.slots[slot] = (key, position);
        }
        map
    }
}
