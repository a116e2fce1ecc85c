//! Buffer objects: binding them, their data, and mapping them.

mod data;
mod mapping;

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::{BufferRange, BufferRebound, NothingBound};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<Bind>("bind-buffer"),
    Handler::of::<data::Allocate>("buffer-data"),
    Handler::of::<data::Write>("buffer-sub-data"),
    Handler::of::<data::Read>("get-buffer-sub-data"),
    Handler::of::<mapping::Map>("map-buffer"),
    Handler::of::<mapping::Unmap>("unmap-buffer"),
];

/// The buffer that a call names or that is bound to its target, unless its state is unknown.
fn find(call: &mut Checker) -> Option<Id> {
    let id = if call.description.by_name {
        call.state.buffers.find(call.valid(Param::buffer)?)?
    } else {
        let bound = call.state.local.buffers.get(call.valid(Param::target)?);
        call.report_if(bound.is_none(), Param::target, NothingBound);
        bound?
    };
    if call.state.buffers[id].is_unknown { call.state_unknown() } else { Some(id) }
}

/// The call's offset and size, if they lie within the buffer.
fn range(call: &mut Checker, id: Option<Id>) -> Option<Range<u64>> {
    let (offset, size) = (call.natural(Param::offset), call.natural(Param::size));
    let (range, whole) = (offset?..offset? + size?, call.state.buffers[id?].size);
    call.report_if(range.end > whole, Param::size, BufferRange { buffer_size: whole as i64 });
    (range.end <= whole).then_some(range)
}

/// `glBindBuffer`.
struct Bind {
    target: u32,
    name: u32,
}

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = &[Dependency::Buffer, Dependency::Binding];

    fn check(call: &mut Checker) -> Option<Self> {
        let (target, name) = (call.valid(Param::target)?, call.uint(Param::buffer));
        call.passes(Param::buffer);
        let held_indices =
            call.state.buffers.find(name).and_then(|id| call.state.buffers[id].holds_indices);
        let copies = matches!(target, COPY_READ_BUFFER | COPY_WRITE_BUFFER);
        let changes_use = held_indices == Some(target != ELEMENT_ARRAY_BUFFER) && !copies;
        call.report_if(changes_use, Param::buffer, BufferRebound);
        Some(Self { target, name })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let id =
            (self.name != 0).then(|| state.buffers.find_or_insert(self.name, Default::default));
        if let Some(buffer) = id.map(|id| &mut state.buffers[id]) {
            buffer.holds_indices.get_or_insert(self.target == ELEMENT_ARRAY_BUFFER);
            buffer.shader_writes |= self.target == QUERY_BUFFER;
        }
        state.local.buffers.set(self.target, id);
        Ok(())
    }
}
