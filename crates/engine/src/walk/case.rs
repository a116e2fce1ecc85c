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
    pub fn minimized(mut self, mut holds: impl FnMut(&Case) -> bool) -> Self {
        loop {
            let before = self.set_up.len();
            for index in (0..before).rev() {
                let step = self.set_up.remove(index);
                if !holds(&self) {
                    self.set_up.insert(index, step);
                }
            }
            if self.set_up.len() == before {
                return self;
            }
        }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.calls().try_for_each(|call| writeln!(out, "{call}"))
    }
}
