//! Mapping and unmapping buffers.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Set;

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Id, Mapping, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

const READ_OR_WRITE: u32 = MAP_READ_BIT | MAP_WRITE_BIT;

/// `glMapBuffer` and `glMapBufferRange`.
pub(super) struct Map(Id, Mapping);

impl Plan for Map {
    const CHANGES: &'static [Dependency] = &[Dependency::Buffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        let buffer = id.map(|id| &call.state.buffers[id]);
        let (range, access) = match call.has(Param::offset) {
            true => (super::range(call, id), Some(range_access(call))),
            false => (buffer.map(|buffer| 0..buffer.size), whole_access(call)),
        };
        let length = call.get(Param::size).or(buffer.map(|buffer| buffer.size as i64));
        call.report_if(length == Some(0), Param::size, MapLengthZero);
        call.report_if(buffer?.mapping.is_some(), None, BufferMapped);
        let granted = buffer?.storage_flags.unwrap_or(READ_OR_WRITE);
        let asked = access? & (READ_OR_WRITE | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT);
        call.report_if(asked & !granted != 0, Param::access, MapExceedsStorage);
        Some(Self(id?, Mapping { range: range?, access: access? }))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.buffers[self.0].mapping = Some(self.1);
        Ok(())
    }
}

fn whole_access(call: &mut Checker) -> Option<u32> {
    Some(match call.valid(Param::access)? {
        READ_ONLY => MAP_READ_BIT,
        WRITE_ONLY => MAP_WRITE_BIT,
        _ => READ_OR_WRITE,
    })
}

/// The access bits, without those that the profile does not define.
fn range_access(call: &mut Checker) -> u32 {
    call.passes(Param::access);
    let access = call.uint(Param::access);
    let has = |bits| access & bits != 0;
    let discards =
        has(MAP_INVALIDATE_RANGE_BIT | MAP_INVALIDATE_BUFFER_BIT | MAP_UNSYNCHRONIZED_BIT);
    let unsound = !has(READ_OR_WRITE)
        || has(MAP_READ_BIT) && discards
        || has(MAP_FLUSH_EXPLICIT_BIT) && !has(MAP_WRITE_BIT);
    call.report_if(unsound, Param::access, MapAccess);
    access & call.tables.set(Set::MapBits).iter().fold(READ_OR_WRITE, |known, bit| known | bit)
}

/// `glUnmapBuffer`.
pub(super) struct Unmap(Id);

impl Plan for Unmap {
    const CHANGES: &'static [Dependency] = &[Dependency::Buffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call)?;
        call.report_if(call.state.buffers[id].mapping.is_none(), None, BufferNotMapped);
        Some(Self(id))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        state.buffers[self.0].unmap();
        call.answer(TRUE)
    }
}

/// `glFlushMappedBufferRange`, which changes nothing that the engine can see.
pub(super) fn flush(call: &mut Checker) -> Option<Reply> {
    let id = super::find(call);
    let (offset, size) = (call.natural(Param::offset), call.natural(Param::size));
    let mapping = call.state.buffers[id?].mapping.as_ref();
    call.report_if(mapping.is_none(), None, BufferNotMapped);
    let Mapping { range, access } = mapping?;
    call.report_if(access & MAP_FLUSH_EXPLICIT_BIT == 0, None, FlushNotExplicit);
    let mapped = range.end - range.start;
    call.report_if(offset? + size? > mapped, Param::size, FlushRange { mapped: mapped as i64 });
    Some(Reply::none())
}
