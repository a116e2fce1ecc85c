//! Values that no rule reads, which are kept only so that a program gets back what it has set.
//!
//! They are stand-ins and never part of a verdict: a shader's initialiser, `glPopAttrib` or a call
//! without a verdict can change the real value unseen.

use std::collections::BTreeMap;

/// Lists of numbers, under keys that their users make up. They are kept as bits, so that a NaN
/// equals itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct StandIns(BTreeMap<[u32; 3], Vec<u64>>);

impl StandIns {
    pub fn get(&self, key: [u32; 3]) -> Option<Vec<f64>> {
        Some(self.0.get(&key)?.iter().copied().map(f64::from_bits).collect())
    }

    pub fn set(&mut self, key: [u32; 3], values: impl IntoIterator<Item = f64>) {
        let kept = self.0.entry(key).or_default();
        kept.clear();
        kept.extend(values.into_iter().map(f64::to_bits));
    }
}
