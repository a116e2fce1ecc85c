//! Buffer objects: binding them, their data, and mapping them.

mod copy;
mod data;
pub(crate) mod indexed;
mod mapping;
mod queries;

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::pixel::memory::check_not_capturing;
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
    Handler::query("flush-mapped-range", mapping::flush),
    Handler::of::<copy::Copy>("copy-buffer-sub-data"),
    Handler::of::<copy::Clear>("clear-buffer-data"),
    Handler::of::<copy::Invalidate>("invalidate-buffer"),
    Handler::of::<indexed::BindOne>("bind-buffer-range"),
    Handler::of::<indexed::BindMany>("bind-buffers-range"),
    Handler::query("get-buffer-parameter", queries::parameter),
];

/// The buffer that a call names or that is bound to its target, unless its state is unknown.
fn find(call: &mut Checker) -> Option<Id> {
    find_by(call, Param::buffer, Param::target)
}

/// Like [`find`], for a function that calls these two parameters something else.
fn find_by(call: &mut Checker, name: Param, target: Param) -> Option<Id> {
    let id = if call.description.by_name {
        call.state.buffers.find(call.valid(name)?)?
    } else {
        let bound = call.state.local.bound_buffer(call.valid(target)?);
        call.report_if(bound.is_none(), target, NothingBound);
        bound?
    };
    if call.uint(target) != TRANSFORM_FEEDBACK_BUFFER || is_bound_for_another_use(call, id) {
        check_not_capturing(call, id);
    }
    if call.state.buffers[id].is_unknown { call.state_unknown() } else { Some(id) }
}

/// Whether a buffer is bound to a target other than that of transform feedback.
pub(crate) fn is_bound_for_another_use(call: &Checker, id: Id) -> bool {
    let local = &call.state.local;
    let targets = [
        ARRAY_BUFFER,
        COPY_READ_BUFFER,
        COPY_WRITE_BUFFER,
        PIXEL_PACK_BUFFER,
        PIXEL_UNPACK_BUFFER,
        UNIFORM_BUFFER,
    ];
    targets.into_iter().any(|own| local.bound_buffer(own) == Some(id))
        || local.indexed_buffers(UNIFORM_BUFFER).any(|(_, own)| own.buffer == id)
}

/// The call's offset and size, if they lie within the buffer.
fn range(call: &mut Checker, id: Option<Id>) -> Option<Range<u64>> {
    range_from(call, Param::offset, id)
}

/// Like [`range`], from another offset. A function that takes no size is about the whole buffer.
fn range_from(call: &mut Checker, offset: Param, id: Option<Id>) -> Option<Range<u64>> {
    if !call.has(Param::size) {
        return Some(0..call.state.buffers[id?].size);
    }
    let (offset, size) = (call.natural(offset), call.natural(Param::size));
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
        check_use(call, target, name);
        Some(Self { target, name })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let id = bindable(state, self.target, self.name);
        state.local.bind_buffer(self.target, id);
        Ok(())
    }
}

/// WebGL keeps indices and other data in separate buffers.
fn check_use(call: &mut Checker, target: u32, name: u32) {
    let held_indices =
        call.state.buffers.find(name).and_then(|id| call.state.buffers[id].holds_indices);
    let copies = matches!(target, COPY_READ_BUFFER | COPY_WRITE_BUFFER);
    let changes_use = held_indices == Some(target != ELEMENT_ARRAY_BUFFER) && !copies;
    call.report_if(changes_use, Param::buffer, BufferRebound);
}

/// The buffer that binding a name to a target binds, which that may create.
pub(crate) fn bindable(state: &mut State, target: u32, name: u32) -> Option<Id> {
    let id = (name != 0).then(|| state.buffers.find_or_insert(name, Default::default))?;
    state.buffers[id].holds_indices.get_or_insert(target == ELEMENT_ARRAY_BUFFER);
    Some(id)
}
