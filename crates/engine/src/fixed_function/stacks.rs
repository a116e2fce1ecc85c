//! The stacks of matrices and of names, of which rules read only the depths.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::Rule;

use super::matrices;
use crate::declared::{Applier, Checker, Plan, Reply};
use crate::plain::capabilities::check_coordinate_unit;
use crate::state::{OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// Checks that a stack which holds `depth` entries has room for another.
pub(super) fn check_room(call: &mut Checker, depth: u32, limit_name: u32) {
    let Some(limit) = call.tables.limit(limit_name) else { return call.may_break(Rule::StackFull) };
    call.report_if(depth >= limit, None, StackFull { limit_name, limit: limit.into() });
}

/// A call that pushes or pops a matrix or a name: the state that holds the stack's depth, its
/// index, the new depth, and whether a matrix's value is to be pushed too.
pub(super) struct Step(u32, u32, u32, bool);

impl Plan for Step {
    const CHANGES: &'static [Dependency] = &[Dependency::Stacks];

    fn check(call: &mut Checker) -> Option<Self> {
        let (tables, local, function) = (call.tables, &call.state.local, call.description.function);
        let value = |name, index| local.plain.number(tables, name, index) as u32;
        let is_matrix = matches!(function, Function::PushMatrix | Function::PopMatrix);
        let (name, limit_name, index) = match value(MATRIX_MODE, 0) {
            // The stack of names is ignored outside selection.
            _ if !is_matrix && value(RENDER_MODE, 0) != SELECT => return None,
            _ if !is_matrix => (NAME_STACK_DEPTH, MAX_NAME_STACK_DEPTH, 0),
            MODELVIEW => (MODELVIEW_STACK_DEPTH, MAX_MODELVIEW_STACK_DEPTH, 0),
            PROJECTION => (PROJECTION_STACK_DEPTH, MAX_PROJECTION_STACK_DEPTH, 0),
            _ => {
                check_coordinate_unit(call);
                (TEXTURE_STACK_DEPTH, MAX_TEXTURE_STACK_DEPTH, local.active_unit as u32)
            }
        };
        let depth = value(name, index);
        let next = match function {
            Function::InitNames => 0,
            Function::LoadName => {
                call.report_if(depth == 0, None, NameStackEmpty);
                depth
            }
            Function::PushMatrix | Function::PushName => {
                check_room(call, depth, limit_name);
                depth.saturating_add(1)
            }
            _ => {
                call.report_if(depth <= is_matrix.into(), None, StackEmpty);
                depth.saturating_sub(1)
            }
        };
        Some(Self(name, index, next, function == Function::PushMatrix && call.keeps_stand_ins()))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.plain.set_number(self.0, Some(self.1), self.2);
        if self.3 {
            matrices::push(&mut state.local, [self.0, self.1, self.2]);
        }
        Ok(())
    }
}

/// The calls that load or multiply the current matrix.
pub(super) fn change_matrix(call: &mut Checker) -> Option<Reply> {
    if call.state.local.plain.number(call.tables, MATRIX_MODE, 0) == TEXTURE.into() {
        check_coordinate_unit(call);
    }
    if call.has(Param::m) {
        call.has_elements(Param::m, 16);
    }
    for (one, other) in
        [(Param::left, Param::right), (Param::bottom, Param::top), (Param::zNear, Param::zFar)]
    {
        call.report_if(
            call.has(one) && call.float(one) == call.float(other),
            other,
            ViewVolumeFlat,
        );
    }
    let is_kept = call.keeps_stand_ins() && !call.is_refused();
    Some(match is_kept.then(|| matrices::changed(call)).flatten() {
        Some((key, value)) => {
            Reply::none().noting(move |state| state.local.stand_ins.set(key, value))
        }
        None => Reply::none(),
    })
}
