//! `glGetBufferParameter` and `glGetBufferPointerv`.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Checker, Reply};

pub(super) fn parameter(call: &mut Checker) -> Option<Reply> {
    let (id, name) = (super::find(call), call.valid(Param::pname)?);
    let buffer = &call.state.buffers[id?];
    let (range, access) =
        buffer.mapping.as_ref().map_or((0..0, 0), |own| (own.range.clone(), own.access));
    let mutable_flags =
        buffer.usage.map_or(0, |_| MAP_READ_BIT | MAP_WRITE_BIT | DYNAMIC_STORAGE_BIT);
    Some(match name {
        BUFFER_SIZE => Reply::of(buffer.size as f64),
        BUFFER_USAGE => Reply::of(buffer.usage.unwrap_or(STATIC_DRAW)),
        BUFFER_MAPPED => Reply::flag(buffer.mapping.is_some()),
        BUFFER_ACCESS_FLAGS => Reply::of(access),
        BUFFER_MAP_OFFSET => Reply::of(range.start as f64),
        BUFFER_MAP_LENGTH => Reply::of((range.end - range.start) as f64),
        BUFFER_IMMUTABLE_STORAGE => Reply::flag(buffer.storage_flags.is_some()),
        BUFFER_STORAGE_FLAGS => Reply::of(buffer.storage_flags.unwrap_or(mutable_flags)),
        BUFFER_ACCESS => match access & (MAP_READ_BIT | MAP_WRITE_BIT) {
            MAP_READ_BIT => Reply::of(READ_ONLY),
            MAP_WRITE_BIT => Reply::of(WRITE_ONLY),
            // Whether unmapping resets it depends on the version and on the driver.
            0 => Reply::unknown(1).or_stand_in([READ_WRITE]),
            _ => Reply::of(READ_WRITE),
        },
        BUFFER_MAP_POINTER if buffer.mapping.is_none() => Reply::of(0),
        _ => Reply::unknown(1),
    })
}
