//! The arrays of the fixed-function pipeline. Only their buffers and their switches are kept.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::attributes::{check_packing, check_pointer};
use crate::declared::{Applier, Checker, Plan};
use crate::plain::capabilities::fixed_array;
use crate::state::{OutOfMemory, State};
use crate::violation::Dependency;

/// Gives one of the bound vertex array's fixed arrays the buffer that is bound, or a new switch.
fn set(state: &mut State, call: &Applier, name: u32, points: bool, is_enabled: Option<bool>) {
    let local = &mut state.local;
    let (key, buffer) = (fixed_array(call.tables, local, name), local.bound_buffer(ARRAY_BUFFER));
    let array = local.vertex_arrays[local.vertex_array].fixed.entry(key).or_default();
    array.buffer = if points { buffer } else { array.buffer };
    array.is_enabled = is_enabled.unwrap_or(array.is_enabled);
}

/// `glVertexPointer` and its like: the array, which the row's `sets` names.
pub(super) struct SetPointer(u32);

impl Plan for SetPointer {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        call.passes(Param::stride);
        check_pointer(call);
        let (component_type, size) = (call.valid(Param::r#type), call.valid(Param::size));
        if call.has(Param::size) {
            check_packing(call, size, component_type?, true);
            size?;
        }
        call.description.argument(Param::pointer)?.sets.first().copied().map(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        set(state, call, self.0, true, None);
        Ok(())
    }
}

/// `glInterleavedArrays`: the format.
pub(super) struct Interleave(u32);

impl Plan for Interleave {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        call.passes(Param::stride);
        check_pointer(call);
        call.valid(Param::format).map(Self)
    }

    /// The name of a format lists its arrays, as `GL_T2F_N3F_V3F` does.
    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let name = glverdict_profile::registry::enum_name(self.0).unwrap_or_default();
        let parts = [
            (TEXTURE_COORD_ARRAY, "_T"),
            (COLOR_ARRAY, "_C"),
            (NORMAL_ARRAY, "_N"),
            (VERTEX_ARRAY, "_V"),
        ];
        let listed = parts.map(|(array, part)| (array, name.contains(part)));
        let others = [EDGE_FLAG_ARRAY, INDEX_ARRAY, SECONDARY_COLOR_ARRAY, FOG_COORD_ARRAY];
        for (array, is_listed) in listed.into_iter().chain(others.map(|own| (own, false))) {
            set(state, call, array, is_listed, Some(is_listed));
        }
        Ok(())
    }
}

/// `glEnableClientState` and `glDisableClientState`: the array.
pub(super) struct Switch(u32);

impl Plan for Switch {
    fn check(call: &mut Checker) -> Option<Self> {
        call.valid(Param::array).map(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let is_enabled = call.description.command.name.starts_with("glEnable");
        set(state, call, self.0, false, Some(is_enabled));
        Ok(())
    }
}
