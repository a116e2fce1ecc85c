//! The rules on client memory and pixel buffers, and where a call's bytes come from or go.

use glverdict_profile::consts::TRANSFORM_FEEDBACK_BUFFER;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use crate::call::Found;
use crate::declared::{Applier, Checker};
use crate::state::{Buffer, CallSite, Contents, Doubt, Id, OutOfMemory, Pool, State};
use crate::violation::rules::*;

/// How much memory a call touches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Need {
    /// `u64::MAX` stands for any sum that overflows.
    pub bytes: u64,
    /// What an offset into a buffer must be a multiple of.
    pub alignment: u64,
    /// The bytes before the first pixel.
    pub skipped: u64,
    /// The bytes in a row, without and with its padding.
    pub row_bytes: u64,
    pub row_stride: u64,
}

/// The rules on too little memory have the same fields, and differ in what was too small.
macro_rules! shortage {
    ($rule:ident, $need:expr, $available:expr) => {{
        let clamped = |bytes: u64| bytes.try_into().unwrap_or(i64::MAX);
        $rule {
            needed: clamped($need.bytes),
            available: $available,
            skipped: clamped($need.skipped),
            row_bytes: clamped($need.row_bytes),
            row_stride: clamped($need.row_stride),
        }
    }};
}

/// Where a call's bytes are, once that has been checked.
#[derive(Clone, Copy)]
pub(crate) struct Location {
    param: Param,
    /// The pixel buffer and the offset into it, unless they are in client memory.
    buffer: Option<(Id, u64)>,
    length: u64,
}

/// Checks the memory behind the pointer `param`, which is an offset if a buffer is bound to the
/// target that its row names. Without a `need`, the size or the format is invalid already, and only
/// what does not depend on them is checked.
#[inline(always)]
pub(crate) fn locate(call: &mut Checker, param: Param, need: Option<Need>) -> Option<Location> {
    if let Some((target, id)) = bound_buffer(call, param) {
        // `bufSize` is about client memory only.
        call.ignore(Param::bufSize);
        return in_buffer(call, param, (target, id), need);
    }
    if call.is_rightly_null(param) {
        return Some(Location { param, buffer: None, length: 0 });
    }
    // A browser takes a number for an offset, however large it is. A program's pointer is none.
    if call.is_on(Rule::OffsetWithoutBuffer) && call.is_stated_number(param) {
        call.report(param, OffsetWithoutBuffer);
        return Some(Location { param, buffer: None, length: 0 });
    }
    let need = need?;
    if call.has(Param::bufSize) {
        let room = call.natural(Param::bufSize)?;
        let too_small = shortage!(BufSizeTooSmall, need, room as i64);
        call.report_if(need.bytes > room, Param::bufSize, too_small);
    }
    if need.bytes == 0 && call.pointer(param).is_null() {
        call.report(param, PixelsNull);
    }
    // A proxy reads no pixels.
    if call.pointer(param).length.is_none_or(|length| need.bytes >= length) && !call.is_on_proxy() {
        call.has_memory(param, need.bytes, |available| {
            shortage!(ClientMemoryTooShort, need, available)
        });
    }
    Some(Location { param, buffer: None, length: need.bytes })
}

/// The pixel buffer that the pointer `param` is an offset into, and its target.
#[inline]
pub(crate) fn bound_buffer(call: &Checker, param: Param) -> Option<(u32, Id)> {
    let target = call.description.argument(param)?.offset_into?;
    Some((target, call.state.local.bound_buffer(target)?))
}

fn in_buffer(
    call: &mut Checker,
    param: Param,
    (buffer_target, id): (u32, Id),
    need: Option<Need>,
) -> Option<Location> {
    let (buffer, pointer) = (&call.state.buffers[id], call.pointer(param));
    let nowhere = Some(Location { param, buffer: Some((id, 0)), length: 0 });
    if buffer.is_unknown {
        return call.state_unknown().or(nowhere);
    }
    call.report_if(buffer.exclusive_mapping().is_some(), None, PixelBufferMapped { buffer_target });
    check_not_capturing(call, id);
    let need = need?;
    if pointer.number.is_some_and(|offset| (offset as i64) < 0)
        && call.report(param, OffsetNegative)
    {
        return nowhere;
    }
    let Some(offset) = pointer.number else {
        call.report_if(need.bytes > 0, param, PixelBufferLeftBound { buffer_target });
        return nowhere;
    };
    if need.bytes > 0 && offset.saturating_add(need.bytes) > buffer.size {
        let available = buffer.size.saturating_sub(offset) as i64;
        // An offset that lies beyond the whole buffer and could be an address most likely is one.
        match available == 0 && pointer.length.is_some() {
            true => call.report(param, PixelBufferLeftBound { buffer_target }),
            false => call.report(param, shortage!(PixelBufferTooSmall, need, available)),
        };
    }
    let stated = call.tables.types.get(call.uint(Param::r#type)).and_then(|row| row.alignment);
    let alignment = stated.map_or(need.alignment, u64::from);
    let misaligned = !offset.is_multiple_of(alignment.max(1));
    call.report_if(misaligned, param, PixelBufferMisaligned { alignment: alignment as i64 });
    Some(Location { param, buffer: Some((id, offset)), length: need.bytes })
}

/// WebGL forbids any other use of a buffer that transform feedback is set up to write.
#[inline]
pub(crate) fn check_not_capturing(call: &mut Checker, id: Id) {
    if call.is_on(Rule::TransformFeedbackBufferShared) {
        let mut captures = call.state.local.indexed_buffers(TRANSFORM_FEEDBACK_BUFFER);
        let name = call.state.buffers.name_of(id).into();
        call.report_if(
            captures.any(|(_, own)| own.buffer == id),
            None,
            TransformFeedbackBufferShared { name },
        );
    }
}

/// The bytes that an upload reads.
#[derive(Clone, Copy)]
pub(crate) enum Data<'a> {
    Bytes(&'a [u8]),
    Zeros,
    Doubtful(Doubt),
}

impl Data<'_> {
    /// A context that stores no texels still tells undefined ones from the rest.
    #[inline]
    pub fn kept_if(self, stores_texels: bool) -> Self {
        match self {
            Data::Bytes(_) | Data::Zeros if !stores_texels => Data::Doubtful(Doubt::Unknown),
            data => data,
        }
    }
}

impl Location {
    pub fn is_in_client(&self) -> bool {
        self.buffer.is_none()
    }

    /// The bytes that are there. Where there are none, the texels get the doubt `undefined`.
    #[inline]
    pub fn read<'a>(
        self,
        call: &'a Applier,
        buffers: &'a mut Pool<Buffer>,
        undefined: Doubt,
    ) -> Result<Data<'a>, OutOfMemory> {
        Ok(match self.buffer {
            Some((id, offset)) => match buffers[id].known_contents() {
                Contents::Known => {
                    Data::Bytes(buffers[id].allocate(offset..offset.saturating_add(self.length))?)
                }
                Contents::Undefined => Data::Doubtful(undefined),
                Contents::Unknown => Data::Doubtful(Doubt::Unknown),
            },
            None => match call.read(self.param, self.length) {
                Found::Bytes(bytes) => Data::Bytes(bytes),
                Found::Zeros => Data::Zeros,
                Found::Nothing => Data::Doubtful(undefined),
                Found::List(_) | Found::Unknown => Data::Doubtful(Doubt::Unknown),
            },
        })
    }

    /// Lets `pack` fill the bytes that a read-back goes to, if they are at hand, and warns of what
    /// it read that is in `doubt`.
    pub fn write(
        self,
        state: &mut State,
        call: &mut Applier,
        doubt: Option<Doubt>,
        pack: impl FnOnce(&State, &mut [u8]),
    ) -> Result<(), OutOfMemory> {
        let unknown = doubt == Some(Doubt::Unknown) || !state.options.stores_texels;
        match self.buffer {
            None => {
                let written = call.output(self.param, self.length).map(|bytes| pack(state, bytes));
                written.filter(|()| unknown).inspect(|()| call.report(None, TexelsUnknown));
            }
            Some((id, _)) if unknown => state.buffers[id].contents = Contents::Unknown,
            Some((id, offset)) => {
                let end = offset.saturating_add(self.length);
                state.buffers[id].write(offset..end)?;
                // The bytes are taken out while they are written, since `pack` reads the state.
                let mut bytes = std::mem::take(&mut state.buffers[id].bytes);
                pack(state, bytes.get_mut(offset as usize..end as usize).unwrap_or_default());
                state.buffers[id].bytes = bytes;
            }
        }
        if let Some(warning) = doubt.and_then(texels_undefined) {
            call.report(None, warning);
        }
        Ok(())
    }
}

/// The warning that names the call which left some texels undefined, if that is the doubt.
pub(crate) fn texels_undefined(doubt: Doubt) -> Option<TexelsUndefined> {
    let Doubt::Undefined(origin, site) = doubt else { return None };
    Some(match site {
        CallSite::Line(line) => TexelsUndefined { origin, line: line as i64, call_count: 0 },
        CallSite::Count(count) => TexelsUndefined { origin, line: 0, call_count: count as i64 },
    })
}
