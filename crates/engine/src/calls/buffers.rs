//! A buffer's storage and data.

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::Rule;

use super::memory::{self, Need};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Buffer, Contents, Id, State};

pub(super) fn target(judge: &mut Judge) -> Option<u32> {
    let target = judge.tables.buffer_targets.get(judge.uint(Param::Target));
    judge.found(target, Rule::TargetInvalid, Param::Target).map(|target| target.name)
}

/// The buffer that a call is about, unless its state is unknown.
pub(super) fn find(judge: &mut Judge, state: &State) -> Option<Id> {
    let id = if judge.signature.direct {
        judge.found(
            state.buffers.find(judge.uint(Param::Buffer)),
            Rule::ObjectMissing,
            Param::Buffer,
        )?
    } else {
        let bound = state.local.buffers.get(target(judge)?);
        judge.found(bound, Rule::NothingBound, Param::Target)?
    };
    if state.buffers[id].opaque {
        judge.state_unknown();
        return None;
    }
    Some(id)
}

/// The call's offset and size, if they lie within the buffer.
pub(super) fn range(judge: &mut Judge, buffer: Option<&Buffer>) -> Option<Range<u64>> {
    let (offset, size) = (judge.natural(Param::Offset), judge.natural(Param::Size));
    let (range, whole) = (offset?..offset? + size?, buffer?.size);
    let inside = range.end <= whole;
    judge.fail_if(!inside, Rule::BufferRange, Param::Size, &[whole as i64]);
    inside.then_some(range)
}

pub(super) fn run(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    match judge.signature.parameter(Param::Data)? {
        _ if !judge.signature.has(Param::Offset) => allocate(judge, state, &memory),
        pointer if pointer.is_output() => get_sub_data(judge, state, memory),
        _ => sub_data(judge, state, &memory),
    }
}

fn allocate(judge: &mut Judge, state: &mut State, memory: &Memory) -> Option<()> {
    let id = find(judge, state);
    let size = judge.natural(Param::Size);
    let storage_flags = match judge.signature.has(Param::Usage) {
        true => judge.listed(Param::Usage, List::BufferUsages).and(None),
        false => storage_flags(judge),
    };
    if let Some(size) = size.filter(|_| !memory.is_null()) {
        memory::in_client(judge, memory, Need::bytes(size, 1));
    }
    let old = &state.buffers[id?];
    judge.fail_if(old.storage_flags.is_some(), Rule::BufferImmutable, Param::State, &[]);
    judge.passed()?;

    let size = size?;
    let mut buffer = Buffer {
        size,
        storage_flags,
        holds_indices: old.holds_indices,
        shader_writes: old.shader_writes,
        ..Buffer::default()
    };
    let has_room = state.has_room(|| size, || old.size);
    has_room
        .then(|| write(&mut buffer, 0..size, memory, state.options.stores_texels))
        .flatten()
        .or_else(|| judge.out_of_memory())?;
    state.buffers[id?] = buffer;
    Some(())
}

fn storage_flags(judge: &mut Judge) -> Option<u32> {
    judge.fail_if(judge.int(Param::Size) == 0, Rule::SizeZero, Param::Size, &[]);
    let flags = judge.bits(List::StorageBits)?;
    let lacks = |bit, needed| flags & bit != 0 && flags & needed == 0;
    let unsound = lacks(MAP_PERSISTENT_BIT, MAP_READ_BIT | MAP_WRITE_BIT)
        || lacks(MAP_COHERENT_BIT, MAP_PERSISTENT_BIT);
    judge.fail_if(unsound, Rule::BufferStorageFlags, Param::Bits, &[]);
    Some(flags)
}

/// `None`, with nothing changed, if there is no memory.
fn write(buffer: &mut Buffer, range: Range<u64>, memory: &Memory, stores: bool) -> Option<()> {
    match memory {
        Memory::Address(0) => {}
        Memory::Bytes(bytes) if stores => {
            let target = buffer.write(range)?;
            target.iter_mut().zip(*bytes).for_each(|(to, from)| *to = *from);
        }
        Memory::Zeroed(_) if stores => {
            // What has not been allocated is zero already.
            let allocated = buffer.bytes.len() as u64;
            buffer.write(range.start.min(allocated)..range.end.min(allocated))?.fill(0);
        }
        _ if range.is_empty() => {}
        _ => buffer.contents = Contents::Unknown,
    }
    Some(())
}

fn check_sub_data(judge: &mut Judge, state: &State, memory: &Memory) -> Option<(Id, Range<u64>)> {
    let id = find(judge, state);
    let buffer = id.map(|id| &state.buffers[id]);
    let range = range(judge, buffer);
    // A write must keep away from the mapped range, and a read from a mapped buffer.
    let writes = judge.signature.parameter(Param::Data).is_some_and(|data| !data.is_output());
    let overlaps = |mapped: &Range<u64>| {
        let written = range.as_ref().filter(|_| writes);
        written.is_none_or(|range| mapped.start < range.end && range.start < mapped.end)
    };
    judge.fail_if(
        buffer?.exclusive_mapping().is_some_and(overlaps),
        Rule::BufferMapped,
        Param::State,
        &[],
    );
    let range = range?;
    memory::in_client(judge, memory, Need::bytes(range.end - range.start, 1));
    Some((id?, range))
}

fn sub_data(judge: &mut Judge, state: &mut State, memory: &Memory) -> Option<()> {
    let (id, range) = check_sub_data(judge, state, memory)?;
    let fixed =
        state.buffers[id].storage_flags.is_some_and(|flags| flags & DYNAMIC_STORAGE_BIT == 0);
    judge.fail_if(fixed, Rule::BufferNotDynamic, Param::State, &[]);
    judge.passed()?;
    write(&mut state.buffers[id], range, memory, state.options.stores_texels)
        .or_else(|| judge.out_of_memory())
}

fn get_sub_data(judge: &mut Judge, state: &State, memory: Memory) -> Option<()> {
    let (id, range) = check_sub_data(judge, state, &memory)?;
    judge.passed()?;
    let Memory::Target(bytes) = memory else { return Some(()) };
    let buffer = &state.buffers[id];
    judge.fail_if(buffer.worth() == Contents::Unknown, Rule::TexelsUnknown, Param::State, &[]);
    let stored = buffer.bytes.iter().skip(range.start as usize).chain(std::iter::repeat(&0));
    bytes
        .iter_mut()
        .zip(stored)
        .take((range.end - range.start) as usize)
        .for_each(|(to, from)| *to = *from);
    Some(())
}
