//! The rules on client memory and pixel buffers, and where a call's bytes come from or go.

use std::ops::Range;

use glverdict_profile::consts::*;
use glverdict_profile::vocabulary::{Function, Rule};
use strum::IntoEnumIterator;

use super::transfer::Transfer;
use crate::args::{Memory, Param};
use crate::judge::{Detail, Judge};
use crate::state::{Buffer, Contents, Doubt, Id, Place, Pool, State};

/// How much memory a call touches.
#[derive(Clone, Copy, Default)]
pub(super) struct Need {
    /// `u64::MAX` stands for any sum that overflows.
    pub end: u64,
    /// What a buffer offset must be a multiple of.
    pub datum: u64,
    /// The bytes that are skipped, and those in a row without and with its padding.
    pub why: [u64; 3],
}

impl Need {
    pub fn bytes(end: u64, datum: u64) -> Self {
        Self { end, datum, ..Self::default() }
    }

    fn detail(&self, available: u64) -> Detail {
        let [start, row, stride] = self.why;
        [self.end, available, start, row, stride].map(|bytes| bytes.try_into().unwrap_or(i64::MAX))
    }
}

/// Where a call's bytes are, once that has been checked.
#[derive(Clone)]
pub(super) enum Location {
    Client,
    Buffer(Id, Range<u64>),
}

/// Checks the memory behind the pixel buffer `target`. Without a `need`, the size and format are
/// invalid already, and only what does not depend on them is checked.
#[inline]
pub(super) fn locate(
    judge: &mut Judge,
    state: &State,
    memory: &Memory,
    target: u32,
    need: Option<Need>,
) -> Option<Location> {
    match state.local.buffers.get(target) {
        Some(id) => in_buffer(judge, &state.buffers[id], memory, target, need)
            .map(|range| Location::Buffer(id, range)),
        None => in_client(judge, memory, need?).map(|()| Location::Client),
    }
}

#[inline]
pub(super) fn in_client(judge: &mut Judge, memory: &Memory, need: Need) -> Option<()> {
    if judge.signature.has(Param::BufSize) {
        let room = judge.natural(Param::BufSize)?;
        judge.fail_if(need.end > room, Rule::BufSizeTooSmall, Param::BufSize, &need.detail(room));
    }
    match memory.length() {
        _ if need.end == 0 || judge.on_proxy => {}
        None => _ = judge.fail(Rule::ClientPointerInvalid, Param::Data, &[]),
        Some(length) if need.end > length || need.end == u64::MAX => {
            judge.fail(Rule::ClientMemoryTooShort, Param::Data, &need.detail(length));
        }
        Some(_) => {}
    }
    Some(())
}

fn in_buffer(
    judge: &mut Judge,
    buffer: &Buffer,
    memory: &Memory,
    target: u32,
    need: Option<Need>,
) -> Option<Range<u64>> {
    if buffer.opaque {
        judge.state_unknown();
        return Some(0..0);
    }
    judge.fail_if(
        buffer.exclusive_mapping().is_some(),
        Rule::PixelBufferMapped,
        Param::State,
        &[target.into()],
    );
    let need = need?;
    let &Memory::Address(offset) = memory else {
        judge.fail_if(need.end > 0, Rule::PixelBufferLeftBound, Param::Data, &[target.into()]);
        return Some(0..0);
    };
    let range = offset..offset.saturating_add(need.end);
    if need.end > 0 && range.end > buffer.size {
        // An offset that lies beyond the whole buffer and could be an address most likely is one.
        match offset >= buffer.size && memory.length().is_some() {
            true => judge.fail(Rule::PixelBufferLeftBound, Param::Data, &[target.into()]),
            false => judge.fail(
                Rule::PixelBufferTooSmall,
                Param::Data,
                &need.detail(buffer.size.saturating_sub(offset)),
            ),
        };
    }
    let stated = judge.tables.types.get(judge.uint(Param::Type)).and_then(|kind| kind.alignment);
    let datum = stated.map_or(need.datum, u64::from);
    let misaligned = !offset.is_multiple_of(datum.max(1));
    judge.fail_if(misaligned, Rule::PixelBufferMisaligned, Param::Data, &[datum as i64]);
    Some(range)
}

/// Whether what an upload reads can give it a GL error, rather than only make it undefined.
#[inline]
pub(super) fn can_give_error(judge: &Judge, state: &State) -> bool {
    state.local.buffers.get(PIXEL_UNPACK_BUFFER).is_some() || judge.tables.rules.guard_client_memory
}

/// Like [`locate`] for an upload that defines an image, where a null pointer gives no pixels.
#[inline]
pub(super) fn locate_image(
    judge: &mut Judge,
    state: &State,
    memory: &Memory,
    transfer: Option<&Transfer>,
) -> Option<Location> {
    if memory.is_null() && state.local.buffers.get(PIXEL_UNPACK_BUFFER).is_none() {
        return Some(Location::Client);
    }
    locate_pixels(judge, state, memory, PIXEL_UNPACK_BUFFER, transfer)
}

#[inline]
pub(super) fn locate_pixels(
    judge: &mut Judge,
    state: &State,
    memory: &Memory,
    target: u32,
    transfer: Option<&Transfer>,
) -> Option<Location> {
    if let Some(transfer) = transfer {
        transfer.check_store(judge, state.local.buffers.get(target).is_some());
    }
    locate(judge, state, memory, target, transfer.map(Transfer::need))
}

/// The bytes that an upload reads.
#[derive(Clone, Copy)]
pub(super) enum Data<'a> {
    Bytes(&'a [u8]),
    Zeros,
    Doubtful(Doubt),
}

/// What a call leaves in texels that it gives no value.
#[inline]
pub(super) fn undefined(judge: &Judge, place: Place) -> Doubt {
    Doubt::Undefined(judge.signature.function, place)
}

/// `None` if there is no memory for a buffer's bytes.
#[inline]
pub(super) fn data<'a>(
    location: Location,
    memory: &'a Memory,
    buffers: &'a mut Pool<Buffer>,
    undefined: Doubt,
) -> Option<Data<'a>> {
    Some(match (location, memory) {
        (Location::Buffer(id, range), _) => match buffers[id].worth() {
            Contents::Known => Data::Bytes(buffers[id].allocate(range)?),
            Contents::Undefined => Data::Doubtful(undefined),
            Contents::Unknown => Data::Doubtful(Doubt::Unknown),
        },
        (_, Memory::Bytes(bytes)) => Data::Bytes(bytes),
        (_, Memory::Zeroed(_)) => Data::Zeros,
        (_, Memory::Address(0)) => Data::Doubtful(undefined),
        _ => Data::Doubtful(Doubt::Unknown),
    })
}

/// Lets `write` fill the bytes that a read-back goes to, if they are at hand, and warns of what
/// it read that is in `doubt`.
pub(super) fn deliver(
    judge: &mut Judge,
    state: &mut State,
    (location, memory): (Location, Memory),
    doubt: Option<Doubt>,
    write: impl FnOnce(&State, &mut [u8]),
) -> Option<()> {
    let unknown = doubt == Some(Doubt::Unknown) || !state.options.stores_texels;
    match (location, memory) {
        (Location::Client, Memory::Target(bytes)) => {
            judge.fail_if(unknown, Rule::TexelsUnknown, Param::State, &[]);
            write(state, bytes);
        }
        (Location::Client, _) => {}
        (Location::Buffer(id, _), _) if unknown => state.buffers[id].contents = Contents::Unknown,
        (Location::Buffer(id, range), _) => {
            state.buffers[id].write(range.clone()).map(drop).or_else(|| judge.out_of_memory())?;
            let mut bytes = std::mem::take(&mut state.buffers[id].bytes);
            write(
                state,
                bytes.get_mut(range.start as usize..range.end as usize).unwrap_or_default(),
            );
            state.buffers[id].bytes = bytes;
        }
    }
    if let Some(Doubt::Undefined(function, place)) = doubt {
        judge.fail(Rule::TexelsUndefined, Param::State, &doubt_detail(function, place));
    }
    Some(())
}

/// The doubt most worth telling: that texels are undefined, before that they are unknown.
pub(crate) fn gravest(doubts: impl Iterator<Item = Doubt>) -> Option<Doubt> {
    doubts.min_by_key(|doubt| *doubt == Doubt::Unknown)
}

pub(crate) fn doubt_detail(function: Function, place: Place) -> [i64; 3] {
    match place {
        Place::Line(line) => [function as i64, 1, line as i64],
        Place::Count(count) => [function as i64, 0, count as i64],
    }
}

/// The call that [`doubt_detail`] stands for, in words.
pub(crate) fn doubt_text(detail: &[i64]) -> String {
    let name = Function::iter().nth(detail[0] as usize).map_or("", Function::name);
    match detail[1] {
        1 => format!("{name} on line {}", detail[2]),
        _ => format!("{name} (call {} on this context)", detail[2]),
    }
}
