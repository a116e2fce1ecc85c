//! A buffer's storage and data.

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::call::Found;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Buffer, Contents, Id, LARGEST_ALLOCATION, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// `glBufferData` and `glBufferStorage`.
pub(super) struct Allocate {
    id: Id,
    size: u64,
    storage_flags: Option<u32>,
}

impl Plan for Allocate {
    const CHANGES: &'static [Dependency] = &[Dependency::Buffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        let size = call.natural(Param::size);
        call.passes(Param::usage);
        let storage_flags = call.has(Param::flags).then(|| storage_flags(call));
        if let Some(size) = size.filter(|_| !call.is_rightly_null(Param::data)) {
            call.has_elements(Param::data, size);
        }
        call.report_if(call.state.buffers[id?].storage_flags.is_some(), None, BufferImmutable);
        Some(Self { id: id?, size: size?, storage_flags })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Self { id, size, storage_flags } = self;
        let Buffer { holds_indices, shader_writes, size: old_size, .. } = state.buffers[id];
        let usage = Some(call.get(Param::usage).map_or(DYNAMIC_DRAW, |usage| usage as u32));
        let mut buffer = Buffer {
            size,
            storage_flags,
            usage,
            holds_indices,
            shader_writes,
            ..Buffer::default()
        };
        state.check_budget(|| size, || old_size)?;
        write(&mut buffer, 0..size, call.read(Param::data, size), state.options.stores_texels)?;
        state.buffers[id] = buffer;
        Ok(())
    }
}

fn storage_flags(call: &mut Checker) -> u32 {
    call.report_if(call.int(Param::size) == 0, Param::size, SizeZero);
    let flags = call.valid(Param::flags).unwrap_or(0);
    let lacks = |bit, needed| flags & bit != 0 && flags & needed == 0;
    let unsound = lacks(MAP_PERSISTENT_BIT, MAP_READ_BIT | MAP_WRITE_BIT)
        || lacks(MAP_COHERENT_BIT, MAP_PERSISTENT_BIT);
    call.report_if(unsound, Param::flags, BufferStorageFlags);
    call.uint(Param::flags)
}

pub(super) fn write(
    buffer: &mut Buffer,
    range: Range<u64>,
    data: Found,
    stores: bool,
) -> Result<(), OutOfMemory> {
    match data {
        Found::Nothing => {}
        Found::Bytes(bytes) if stores && range.end <= LARGEST_ALLOCATION => {
            buffer.write(range)?.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        }
        Found::Zeros if stores => {
            // What has not been allocated is zero already.
            let allocated = buffer.bytes.len() as u64;
            buffer.write(range.start.min(allocated)..range.end.min(allocated))?.fill(0);
        }
        _ if range.is_empty() => {}
        _ => buffer.contents = Contents::Unknown,
    }
    Ok(())
}

/// The buffer and the range of `glBufferSubData` or `glGetBufferSubData`.
fn check_sub_data(call: &mut Checker, writes: bool) -> Option<(Id, Range<u64>)> {
    let id = super::find(call);
    let range = super::range(call, id);
    // A write must keep away from the mapped range, and a read from a mapped buffer.
    let buffer = &call.state.buffers[id?];
    let is_mapped = match range.as_ref().filter(|_| writes) {
        Some(written) => buffer.is_mapped_within(written),
        None => buffer.exclusive_mapping().is_some(),
    };
    call.report_if(is_mapped, None, BufferMapped);
    let range = range?;
    call.has_elements(Param::data, range.end - range.start);
    Some((id?, range))
}

/// `glBufferSubData`.
pub(super) struct Write(Id, Range<u64>);

impl Plan for Write {
    fn check(call: &mut Checker) -> Option<Self> {
        let (id, range) = check_sub_data(call, true)?;
        let flags = call.state.buffers[id].storage_flags.unwrap_or(DYNAMIC_STORAGE_BIT);
        call.report_if(flags & DYNAMIC_STORAGE_BIT == 0, None, BufferNotDynamic);
        Some(Self(id, range))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Self(id, range) = self;
        let data = call.read(Param::data, range.end - range.start);
        write(&mut state.buffers[id], range, data, state.options.stores_texels)
    }
}

/// `glGetBufferSubData`.
pub(super) struct Read(Id, Range<u64>);

impl Plan for Read {
    fn check(call: &mut Checker) -> Option<Self> {
        check_sub_data(call, false).map(|(id, range)| Self(id, range))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (buffer, length) = (&state.buffers[self.0], self.1.end - self.1.start);
        let Some(bytes) = call.output(Param::data, length) else { return Ok(()) };
        let stored = buffer.bytes_from(self.1.start).take(length as usize);
        bytes.iter_mut().zip(stored).for_each(|(to, from)| *to = from);
        if buffer.known_contents() == Contents::Unknown {
            call.report(None, TexelsUnknown);
        }
        Ok(())
    }
}
