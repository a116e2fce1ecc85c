//! `glReadPixels`.

use glverdict_pixels::{Channel, Clamp, ClientFormat, Kind, Rules, Store};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Pair, Rule, Tables};

use super::source::{self, Source};
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::{FormatAndType, client_format};
use crate::pixel::memory::Location;
use crate::pixel::sizes;
use crate::pixel::transfer::{self, Form, Transfer};
use crate::state::{Definition, Doubt, OutOfMemory, Region, State, Storage};
use crate::violation::rules::{
    IndexBufferMissing, ReadCombination, ReadCombinationOptional, ReadCombinationWidened,
    ReadIntegerMismatch,
};

/// The pair that this implementation chooses to offer for a colour buffer: its own layout.
pub(crate) fn preferred_pair(tables: &Tables, buffer: &Definition) -> Pair {
    let row = tables.internal_formats.get(buffer.stored_format);
    let own_bits = buffer.texel.bits.iter().map(|&bits| u32::from(bits)).sum::<u32>();
    let is_own_layout = |&(format, pixel_type): &Pair| {
        let pixel = client_format(tables.formats.get(format)?, tables.types.get(pixel_type)?);
        Some(pixel.pixel_bits() == own_bits)
    };
    let base = row.and_then(|row| tables.internal_formats.get(row.base));
    let by_type = base.into_iter().flat_map(|base| {
        let same = base.stored_by_type.iter().filter(|(_, stored)| *stored == buffer.stored_format);
        same.map(|(pixel_type, _)| (base.name, *pixel_type))
    });
    let own = row.into_iter().flat_map(|row| row.uploads.iter().copied());
    let by_default = base.filter(|base| base.stored_as == Some(buffer.stored_format));
    let by_default = by_default.into_iter().flat_map(|base| base.uploads.iter().copied());
    let listed =
        own.chain(by_type).chain(by_default).find(|pair| is_own_layout(pair) == Some(true));
    listed.unwrap_or(match buffer.texel.kind {
        Kind::Int => (RGBA_INTEGER, INT),
        Kind::Uint => (RGBA_INTEGER, UNSIGNED_INT),
        Kind::Float => (RGBA, FLOAT),
        Kind::Snorm => (RGBA, BYTE),
        Kind::Unorm => (RGBA, UNSIGNED_BYTE),
    })
}

/// The rules between the pixels asked for and the colour buffer. Tells whether they refuse the pair.
fn check_color(call: &mut Checker, pixels: &FormatAndType, buffer: &Definition) -> bool {
    let Some(format) = pixels.format else { return false };
    let (tables, buffer_format) = (call.tables, buffer.stored_format);
    let integers_differ = format.aspects == Aspects::COLOR && format.integer != buffer.is_integer();
    call.report_if(integers_differ, Param::format, ReadIntegerMismatch { buffer_format });

    let Some(pair) = pixels.pixel_type.map(|own| (format.name, own.name)) else { return false };
    let row = tables.internal_formats.get(buffer_format).or(tables.internal_formats.get(RGBA));
    let mut required = row.into_iter().flat_map(|row| tables.readable(row)).peekable();
    let (readable_format, readable_type) = required.peek().copied().unwrap_or_default();
    let optional = ReadCombinationOptional { buffer_format, readable_format, readable_type };
    let unlisted = ReadCombination { buffer_format, readable_format, readable_type };
    // The second pair is the implementation's choice, which keeps to the buffer's own type.
    let (own_format, own_type) = preferred_pair(tables, buffer);
    let widest = if buffer.is_integer() { RGBA_INTEGER } else { RGBA };
    match pair {
        _ if required.any(|required| required == pair) => false,
        _ if pair == (own_format, own_type) => call.report(Param::r#type, optional),
        _ if pair == (widest, own_type) && call.is_on(Rule::ReadCombinationWidened) => {
            let widened = ReadCombinationWidened { buffer_format, readable_format, readable_type };
            call.report(Param::r#type, widened)
        }
        _ => call.report(Param::r#type, unlisted),
    }
}

pub(super) struct ReadPixels {
    /// `None` if the framebuffer's state is unknown.
    source: Option<Source>,
    corner: [i64; 2],
    size: [u32; 3],
    pixel: ClientFormat,
    location: Location,
}

impl Plan for ReadPixels {
    fn check(call: &mut Checker) -> Option<Self> {
        let size = sizes::size(call);
        let pixels = FormatAndType::check(call);
        // Where only some pairs can be read, they all come from the colour buffer.
        let only_color = call.is_on(Rule::ReadCombination);
        let aspects =
            pixels.format.map(|format| if only_color { Aspects::COLOR } else { format.aspects });
        let source = source::check(call, aspects.unwrap_or(Aspects::NONE));
        let wants_indices =
            pixels.format.is_some_and(|format| *format.channels == [Channel::Index]);
        call.report_if(wants_indices, Param::format, IndexBufferMissing);
        let color = source.and_then(|source| source.color);
        let suits = |_: &_| !color.is_some_and(|own| check_color(call, &pixels, &own.definition));
        let pixel = pixels.pixel().filter(suits);
        let transfer = Transfer::packing(call, pixel.map(Form::Pixels), size, false);
        let location = Transfer::locate(call, Param::pixels, transfer.as_ref())?;
        Some(Self { source, corner: source::corner(call), size: size?, pixel: pixel?, location })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (source, tables) = (self.source, call.tables);
        source.inspect(|own| own.view(state));
        let doubt =
            source.map_or(Some(Doubt::Unknown), |own| own.doubt(state, self.corner, self.size));
        self.location.write(state, call, doubt, |state, bytes| _ = self.pack(tables, state, bytes))
    }
}

impl ReadPixels {
    /// Pixels that lie off the framebuffer leave their bytes as they are. `None` if all of them do.
    fn pack(&self, tables: &Tables, state: &State, bytes: &mut [u8]) -> Option<()> {
        let source = self.source?;
        let (surface, ..) = source.surfaces().next()?;
        let clipped = source::clip(&surface, self.corner, self.size)?;
        let pack = &state.local.stores.pack;
        let store = Store {
            row_length: if pack.row_length == 0 { self.size[0] } else { pack.row_length },
            skip_pixels: pack.skip_pixels.checked_add(clipped.inset[0])?,
            skip_rows: pack.skip_rows.checked_add(clipped.inset[1])?,
            ..*pack
        };
        let Region { offset, size } = clipped.region;
        let transfer = Transfer::new(Form::Pixels(self.pixel), &store, size, false);
        let is_fixed = matches!(surface.definition.texel.kind, Kind::Unorm | Kind::Snorm);
        let clamping = state.local.plain.number(tables, CLAMP_READ_COLOR, 0) as u32;
        let clamps = clamping == TRUE || clamping == FIXED_ONLY && is_fixed;
        let clamp = if clamps { Clamp::Always } else { Clamp::Normalized };
        let rules = Rules {
            clamp,
            sum_luminance: true,
            ..transfer::rules(tables, &state.local, state.threads())
        };

        let split = source.depth.zip(source.stencil).filter(|(one, other)| one != other);
        let Some((depth, stencil)) = split else {
            transfer.read(&state.storages[surface.storage].texels, offset, bytes, &rules);
            return Some(());
        };
        // Depth and stencil that come from two images are put into one first.
        let mut texel = depth.definition.texel;
        texel.bits[Channel::Stencil as usize] = stencil.definition.texel.bits_of(Channel::Stencil);
        let mut joined = Storage::new(&Definition { texel, size, ..Definition::default() }, None);
        let corner = [0, 1].map(|axis| self.corner[axis] + i64::from(clipped.inset[axis]));
        let target = (&mut joined, Region::whole(size));
        source.copy(state, corner, target, Doubt::Unknown, &Rules::default()).ok()?;
        transfer.read(&joined.texels, [0; 3], bytes, &rules);
        Some(())
    }
}
