//! One call of the walk, with its set-up.

use std::fmt;

use crate::call::Call;

/// Set-up calls and a last call. It displays as a call script.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The calls that come first.
    pub set_up: Vec<Call<'static>>,
    /// The call that it is about.
    pub call: Call<'static>,
}

impl Case {
    /// All of its calls, in order.
    pub fn calls(&self) -> impl Iterator<Item = &Call<'static>> {
        self.set_up.iter().chain([&self.call])
    }

    /// The same without the set-up calls that can go while `holds` stays true.
    pub fn minimized(&self, mut holds: impl FnMut(&Case) -> bool) -> Self {
        let after = |set_up| Self { set_up, call: self.call.clone() };
        after(fewest(self.set_up.clone(), |set_up| holds(&after(set_up.to_vec()))))
    }
}

/// Drops as many of `items` as `holds` allows, in runs of falling length.
pub fn fewest<T: Clone>(mut items: Vec<T>, mut holds: impl FnMut(&[T]) -> bool) -> Vec<T> {
    let mut run = items.len();
    while run > 0 {
        // It works from the end, since later calls need earlier ones.
        let (mut end, before) = (items.len(), items.len());
        while end > 0 {
            let start = end.saturating_sub(run);
            let rest = [&items[..start], &items[end..]].concat();
            if holds(&rest) {
                items = rest;
            }
            end = start;
        }
        // Dropping one item can free another that was needed before.
        run = if run == 1 && items.len() < before { 1 } else { run / 2 }.min(items.len());
    }
    items
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.calls().try_for_each(|call| writeln!(out, "{call}"))
    }
}
