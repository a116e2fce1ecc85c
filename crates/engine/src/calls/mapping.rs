//! Mapping and unmapping buffers.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::Rule;

use super::buffers;
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Buffer, Id, Mapping, State};

pub(super) fn run(judge: &mut Judge, state: &mut State) -> Option<()> {
    let id = buffers::find(judge, state);
    let buffer = id.map(|id| &state.buffers[id]);
    if !judge.signature.has(Param::Bits) {
        judge.fail_if(buffer?.mapping.is_none(), Rule::BufferNotMapped, Param::State, &[]);
        judge.passed()?;
        state.buffers[id?].unmap();
        return judge.answer(TRUE);
    }
    let (range, access) = match judge.signature.has(Param::Offset) {
        true => (buffers::range(judge, buffer), range_access(judge)),
        false => (buffer.map(|buffer| 0..buffer.size), whole_access(judge)),
    };
    let length = if judge.signature.has(Param::Size) {
        Some(judge.int(Param::Size))
    } else {
        buffer.map(|buffer| buffer.size as i64)
    };
    judge.fail_if(length == Some(0), Rule::MapLengthZero, Param::Size, &[]);
    check_buffer(judge, buffer?, access);
    judge.passed()?;
    state.buffers[id?].mapping = Some(Mapping { range: range?, access: access? });
    Some(())
}

fn whole_access(judge: &mut Judge) -> Option<u32> {
    Some(match judge.listed(Param::Bits, List::MapAccesses)? {
        READ_ONLY => MAP_READ_BIT,
        WRITE_ONLY => MAP_WRITE_BIT,
        _ => MAP_READ_BIT | MAP_WRITE_BIT,
    })
}

fn range_access(judge: &mut Judge) -> Option<u32> {
    judge.bits(List::MapBits);
    let access = judge.uint(Param::Bits);
    let has = |bits| access & bits != 0;
    let discards =
        has(MAP_INVALIDATE_RANGE_BIT | MAP_INVALIDATE_BUFFER_BIT | MAP_UNSYNCHRONIZED_BIT);
    let unsound = !has(MAP_READ_BIT | MAP_WRITE_BIT)
        || has(MAP_READ_BIT) && discards
        || has(MAP_FLUSH_EXPLICIT_BIT) && !has(MAP_WRITE_BIT);
    judge.fail_if(unsound, Rule::MapAccess, Param::Bits, &[]);
    Some(
        judge.tables.list(List::MapBits).iter().fold(0, |known, bit| known | bit) & access
            | access & (MAP_READ_BIT | MAP_WRITE_BIT),
    )
}

fn check_buffer(judge: &mut Judge, buffer: &Buffer, access: Option<u32>) {
    judge.fail_if(buffer.mapping.is_some(), Rule::BufferMapped, Param::State, &[]);
    let granted = buffer.storage_flags.unwrap_or(MAP_READ_BIT | MAP_WRITE_BIT);
    let asked = access.unwrap_or(0)
        & (MAP_READ_BIT | MAP_WRITE_BIT | MAP_PERSISTENT_BIT | MAP_COHERENT_BIT);
    judge.fail_if(asked & !granted != 0, Rule::MapExceedsStorage, Param::Bits, &[]);
}

/// The mapped range of a buffer. The whole buffer is allocated, so that it never moves while mapped.
pub(crate) fn mapped_bytes(state: &mut State, id: Id) -> Option<&mut [u8]> {
    let buffer = &mut state.buffers[id];
    let Mapping { range, access } = buffer.mapping.clone()?;
    buffer.allocate(0..buffer.size)?;
    if access & MAP_WRITE_BIT != 0 { buffer.write(range) } else { buffer.allocate(range) }
}
