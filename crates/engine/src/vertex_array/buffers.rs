//! Binding buffers to a vertex array's binding points.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::buffer::bindable;
use crate::buffer::indexed::{check_span, list, listed_buffer};
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, OutOfMemory, State, VertexBinding};
use crate::violation::Dependency;
use crate::violation::rules::{ValueExceedsLimit, ValueNegative};

/// `glBindVertexBuffer`, `glBindVertexBuffers` and their forms by name.
pub(super) struct BindVertices {
    id: Id,
    /// Each binding point that changes, with the buffer's name, the offset and the stride.
    changes: Vec<(u32, u32, u64, u32)>,
}

/// Tells whether the offset and the stride, of which either may come from a list, are refused.
fn check_layout(call: &mut Checker, [offset, stride]: [(Param, i64); 2]) -> bool {
    let limit = call.tables.limit(MAX_VERTEX_ATTRIB_STRIDE).map_or(i64::MAX, i64::from);
    let exceeds = ValueExceedsLimit { limit_name: MAX_VERTEX_ATTRIB_STRIDE, limit };
    let (param, value) = if offset.1 < 0 { offset } else { stride };
    call.remember([value as f64, 0.0, 0.0, 0.0]);
    call.report_if(value < 0, param, ValueNegative) || call.report_if(value > limit, param, exceeds)
}

impl Plan for BindVertices {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];
    const APPLIES_DESPITE_ERROR: bool = true;

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        if call.has(Param::bindingindex) {
            let [offset, stride] = [Param::offset, Param::stride].map(|own| (own, call.int(own)));
            let (index, name) =
                (call.valid(Param::bindingindex), call.new_or_known_name(Param::buffer));
            check_layout(call, [offset, stride]);
            let changes = vec![(index?, name?, offset.1 as u64, stride.1 as u32)];
            call.finish();
            return (!call.is_refused()).then_some(Self { id: id?, changes });
        }
        let Some(limit) = call.tables.limit(MAX_VERTEX_ATTRIB_BINDINGS) else { return call.skip() };
        let (first, count) = check_span(call, (MAX_VERTEX_ATTRIB_BINDINGS, limit))?;
        let [names, offsets, strides] =
            [Param::buffers, Param::offsets, Param::strides].map(|own| list(call, own, count));
        let (rows, mut changes) = (names?.into_iter().zip(offsets?).zip(strides?), Vec::new());
        let unbinds_all = call.pointer(Param::buffers).is_null();
        for (index, ((name, offset), stride)) in (first..).zip(rows) {
            let stride = if unbinds_all { VertexBinding::default().stride.into() } else { stride };
            let is_refused =
                check_layout(call, [(Param::offsets, offset), (Param::strides, stride)]);
            if listed_buffer(call, name).is_some() && !is_refused {
                changes.push((index, name as u32, offset as u64, stride as u32));
            }
        }
        Some(Self { id: id?, changes })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        for (index, name, offset, stride) in self.changes {
            let buffer = bindable(state, ARRAY_BUFFER, name);
            let binding = state.local.vertex_arrays[self.id].binding_mut(index);
            *binding = VertexBinding { buffer, offset, stride, ..*binding };
        }
        Ok(())
    }
}

/// `glVertexArrayElementBuffer`: the vertex array and the buffer.
pub(super) struct BindElements(Id, Option<Id>);

impl Plan for BindElements {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        Some(Self(id?, call.state.buffers.find(call.valid(Param::buffer)?)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.vertex_arrays[self.0].elements = self.1;
        Ok(())
    }
}
