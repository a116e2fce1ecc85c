//! Copying, clearing and invalidating a buffer's data.

use std::ops::Range;

use glverdict_pixels::{Channel, ClientFormat, Image, Layout, Rules, Store, TexelFormat};
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::data::write;
use crate::call::Found;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::FormatAndType;
use crate::pixel::transfer;
use crate::state::{Contents, Id, OutOfMemory, State};
use crate::violation::rules::*;

/// `glCopyBufferSubData`: each buffer with its range, the source first.
pub(super) struct Copy([(Id, Range<u64>); 2]);

impl Plan for Copy {
    fn check(call: &mut Checker) -> Option<Self> {
        let read = super::find_by(call, Param::readBuffer, Param::readTarget);
        let written = super::find_by(call, Param::writeBuffer, Param::writeTarget);
        let buffers = [read, written].map(|id| Some(&call.state.buffers[id?]));
        let is_mapped = buffers.iter().flatten().any(|own| own.exclusive_mapping().is_some());
        call.report_if(is_mapped, None, BufferMapped);
        let from = super::range_from(call, Param::readOffset, read);
        let to = super::range_from(call, Param::writeOffset, written);
        let mixes = buffers[0]?.holds_indices != buffers[1]?.holds_indices;
        call.report_if(mixes, None, CopyMixesIndices);
        let (from, to) = (from?, to?);
        let overlaps = read == written && from.start < to.end && to.start < from.end;
        call.report_if(overlaps, Param::writeOffset, CopyRangesOverlap);
        Some(Self([(read?, from), (written?, to)]))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let [(read, from), (written, to)] = self.0;
        let is_known = state.buffers[written].known_contents() == Contents::Known;
        let source = &mut state.buffers[read];
        let bytes = match source.known_contents() {
            Contents::Known if from.start < source.bytes.len() as u64 => {
                let mut copy = Vec::new();
                let bytes = source.allocate(from)?;
                copy.try_reserve_exact(bytes.len()).map_err(|_| OutOfMemory)?;
                copy.extend_from_slice(bytes);
                Some(copy)
            }
            _ => None,
        };
        let found = match (source.known_contents(), &bytes) {
            (_, Some(bytes)) => Found::Bytes(bytes),
            (Contents::Known, _) => Found::Zeros,
            // Any bytes will do, and WebGL's are zeros.
            (Contents::Undefined, _) if is_known => Found::Zeros,
            (Contents::Undefined, _) => Found::Nothing,
            (Contents::Unknown, _) => Found::Unknown,
        };
        write(&mut state.buffers[written], to, found, state.options.stores_texels)
    }
}

/// `glClearBufferData` and `glClearBufferSubData`.
pub(super) struct Clear {
    id: Id,
    range: Range<u64>,
    texel: TexelFormat,
    pixel: ClientFormat,
}

impl Plan for Clear {
    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        let range = super::range(call, id);
        let is_mapped = id
            .zip(range.as_ref())
            .is_some_and(|(id, own)| call.state.buffers[id].is_mapped_within(own));
        call.report_if(is_mapped, None, BufferMapped);
        let internal =
            call.valid(Param::internalformat).and_then(|own| call.tables.internal_formats.get(own));
        let pixels = FormatAndType::check(call);
        if let Some((internal, format)) = internal.zip(pixels.format) {
            let internal_format = internal.name;
            let is_color = format.aspects == Aspects::COLOR && *format.channels != [Channel::Index];
            let _ = call.report_if(!is_color, Param::format, ClearDataNotColor)
                || call.report_if(
                    format.integer != internal.integer,
                    Param::format,
                    IntegerMismatch { internal_format },
                );
        }
        let alignment = internal?.texel.block_bytes().into();
        let range = range?;
        for (param, value) in [(Param::offset, range.start), (Param::size, range.end - range.start)]
        {
            call.report_if(
                value % alignment as u64 != 0,
                param,
                ValueMisaligned { alignment, alignment_name: 0 },
            );
        }
        let pixel = pixels.pixel()?;
        if !call.is_rightly_null(Param::data) {
            call.has_elements(Param::data, pixel.pixel_bits().div_ceil(8).into());
        }
        Some(Self { id: id?, range, texel: internal?.texel, pixel })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (stores, length) = (state.options.stores_texels, self.pixel.pixel_bits().div_ceil(8));
        let rules = transfer::rules(call.tables, &state.local, 1);
        let rules = Rules { transfer: Rules::default().transfer, ..rules };
        let (element, found) = match call.read(Param::data, length.into()) {
            Found::Bytes(value) if stores => (self.element(value, &rules), Found::Unknown),
            Found::Nothing | Found::Zeros => (None, Found::Zeros),
            _ => (None, Found::Unknown),
        };
        let buffer = &mut state.buffers[self.id];
        let Some(element) = element else { return write(buffer, self.range, found, stores) };
        let bytes = buffer.write(self.range)?.iter_mut();
        bytes.zip(element.iter().cycle()).for_each(|(to, from)| *to = *from);
        Ok(())
    }
}

impl Clear {
    /// The bytes of one texel that has the call's value.
    fn element(&self, value: &[u8], rules: &Rules) -> Option<Vec<u8>> {
        let mut image = Image::new(self.texel, [1; 3]);
        let layout = Layout::new(self.pixel, &Store::default(), [1; 3], false)?;
        image.unpack([0; 3], &layout, value, rules).ok()?;
        Some(image.bits([0; 3]))
    }
}

/// `glInvalidateBufferData` and `glInvalidateBufferSubData`.
pub(super) struct Invalidate(Id, Range<u64>);

impl Plan for Invalidate {
    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        let range = super::range(call, id)?;
        call.report_if(call.state.buffers[id?].is_mapped_within(&range), None, BufferMapped);
        Some(Self(id?, range))
    }

    /// The engine knows of a buffer's bytes only as a whole, so a part that is undefined counts as
    /// unknown.
    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let buffer = &mut state.buffers[self.0];
        buffer.contents = match buffer.contents {
            contents if self.1.is_empty() || buffer.mapping.is_some() => contents,
            _ if self.1 == (0..buffer.size) => Contents::Undefined,
            Contents::Undefined => Contents::Undefined,
            _ => Contents::Unknown,
        };
        Ok(())
    }
}
