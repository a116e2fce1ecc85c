//! The calls that set viewports, scissor boxes and depth ranges from an array.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::setters::kept;
use crate::buffer::indexed::check_span;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::SizeNegative;

pub(super) struct SetBoxes {
    name: u32,
    first: u32,
    values: Vec<[f64; 4]>,
}

impl Plan for SetBoxes {
    fn check(call: &mut Checker) -> Option<Self> {
        let name = *call.description.argument(Param::v)?.sets.first()?;
        let known = call.tables.state.get(name).zip(call.tables.limit(MAX_VIEWPORTS));
        let Some((variable, limit)) = known else { return call.skip() };
        let (first, count) = match call.has(Param::index) {
            true => (call.valid(Param::index)?, 1),
            false => check_span(call, (MAX_VIEWPORTS, limit))?,
        };
        let components = if name == DEPTH_RANGE { 2 } else { 4 };
        let numbers = call.numbers(Param::v, count * components as u64)?;
        let value = |at: usize| {
            let number =
                |own| if own < components { numbers.get(at * components + own) } else { 0.0 };
            std::array::from_fn(|own| kept(variable, number(own)))
        };
        let values: Vec<[f64; 4]> = (0..count as usize).map(value).collect();
        if let Some(size) = values.iter().flat_map(|own| &own[2..]).find(|size| **size < 0.0) {
            call.remember([*size, 0.0, 0.0, 0.0]);
            call.report(Param::v, SizeNegative);
        }
        Some(Self { name, first, values })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        for (index, value) in (self.first..).zip(self.values) {
            state.local.plain.set(self.name, Some(index), value);
        }
        Ok(())
    }
}
