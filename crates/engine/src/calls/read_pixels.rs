//! `glReadPixels` and `glClampColor`.

use glverdict_pixels::{Channel, Clamp, ClientFormat, Kind, Rules, Store, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::{Aspects, Pair, Tables};
use glverdict_profile::vocabulary::Rule;

use super::formats::Client;
use super::source::{self, Source};
use super::transfer::{self, Form, Transfer};
use super::{memory, sizes};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Definition, Doubt, Picture, State};

/// The pair that this implementation chooses to offer for a colour buffer: its own layout.
pub(super) fn preferred_pair(tables: &Tables, buffer: &Definition) -> Pair {
    let row = tables.internal_formats.get(buffer.stored_format);
    let own_bits = buffer.texel.bits.iter().map(|&bits| u32::from(bits)).sum::<u32>();
    let is_own_layout = |&(format, kind): &Pair| {
        let (format, kind) = (tables.formats.get(format)?, tables.types.get(kind)?);
        let pixel = ClientFormat {
            channels: format.channels,
            integer: format.integer,
            encoding: kind.encoding,
        };
        Some(pixel.pixel_bits() == own_bits)
    };
    let base = row.and_then(|row| tables.internal_formats.get(row.base));
    let by_type = base.into_iter().flat_map(|base| {
        let same = base.stored_by_type.iter().filter(|(_, stored)| *stored == buffer.stored_format);
        same.map(|(kind, _)| (base.name, *kind))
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

/// The rules between the pixels asked for and the colour buffer. Tells whether they stop the call.
fn check_color(judge: &mut Judge, client: &Client, buffer: &Definition) -> bool {
    let Some(format) = client.format else { return false };
    let name = i64::from(buffer.stored_format);
    let integers_differ = format.aspects == Aspects::COLOR && format.integer != buffer.is_integer();
    judge.fail_if(integers_differ, Rule::ReadIntegerMismatch, Param::Format, &[name]);
    let Some(pair) = client.kind.map(|kind| (format.name, kind.name)) else { return false };
    let tables = judge.tables;
    let row =
        tables.internal_formats.get(buffer.stored_format).or(tables.internal_formats.get(RGBA));
    let mut required = row.into_iter().flat_map(|row| tables.readable(row)).peekable();
    let first = required.peek().copied().unwrap_or_default();
    if required.any(|required| required == pair) {
        return false;
    }
    let rule = if pair == preferred_pair(tables, buffer) {
        Rule::ReadCombinationOptional
    } else {
        Rule::ReadCombination
    };
    judge.fail(rule, Param::Type, &[name, first.0.into(), first.1.into()])
}

pub(super) fn read_pixels(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let size = sizes::naturals(judge);
    let client = Client::read(judge);
    // Where only some pairs can be read, they all come from the colour buffer.
    let aspects = client.format.map(|format| {
        if judge.is_on(Rule::ReadCombination) { Aspects::COLOR } else { format.aspects }
    });
    let source = source::find(judge, state, aspects.unwrap_or(Aspects::NONE));
    let wants_indices = client.format.is_some_and(|format| *format.channels == [Channel::Index]);
    judge.fail_if(wants_indices, Rule::IndexBufferMissing, Param::Format, &[]);
    let color = source.and_then(|source| source.color);
    let pixel = client
        .pixel()
        .filter(|_| !color.is_some_and(|color| check_color(judge, &client, &color.definition)));
    let transfer = pixel
        .zip(size)
        .map(|(pixel, size)| Transfer::new(Form::Pixels(pixel), &state.local.pack, size, false));
    let location =
        memory::locate_pixels(judge, state, &memory, PIXEL_PACK_BUFFER, transfer.as_ref());
    judge.passed()?;

    let (corner, size, pixel, tables) = (source::corner(judge), size?, pixel?, judge.tables);
    let doubt = source.map_or(Some(Doubt::Unknown), |source| source.doubt(state, corner, size));
    memory::deliver(judge, state, (location?, memory), doubt, |state, bytes| {
        source.map(|source| pack(tables, state, &source, (corner, size), pixel, bytes));
    })
}

/// Pixels that lie off the framebuffer leave their bytes as they are.
fn pack(
    tables: &Tables,
    state: &State,
    source: &Source,
    (corner, size): ([i64; 2], [u32; 3]),
    pixel: ClientFormat,
    bytes: &mut [u8],
) -> Option<()> {
    let (surface, ..) = source.surfaces().next()?;
    let clipped = source::clip(&surface, corner, size)?;
    let pack = &state.local.pack;
    let store = Store {
        row_length: if pack.row_length == 0 { size[0] } else { pack.row_length },
        skip_pixels: pack.skip_pixels.checked_add(clipped.inset[0])?,
        skip_rows: pack.skip_rows.checked_add(clipped.inset[1])?,
        ..*pack
    };
    let transfer = Transfer::new(Form::Pixels(pixel), &store, clipped.region.size, false);
    let is_fixed = matches!(surface.definition.texel.kind, Kind::Unorm | Kind::Snorm);
    let clamps = state.local.clamp_read_color == TRUE
        || state.local.clamp_read_color == FIXED_ONLY && is_fixed;
    let clamp = if clamps { Clamp::Always } else { Clamp::Normalized };
    let rules = Rules {
        clamp,
        sum_luminance: true,
        ..transfer::rules(tables, &state.local, state.threads())
    };
    match source.depth.zip(source.stencil).filter(|(depth, stencil)| depth != stencil) {
        None => transfer.read(
            &state.picture(surface.holder)?.texels,
            clipped.region.offset,
            bytes,
            &rules,
        ),
        Some((depth, stencil)) => {
            let corner = [0, 1].map(|axis| corner[axis] + i64::from(clipped.inset[axis]));
            let mut joined =
                joined(&depth.definition.texel, &stencil.definition.texel, clipped.region.size);
            let region = joined.region();
            source.copy(state, corner, (&mut joined, region), Doubt::Unknown, &Rules::default())?;
            transfer.read(&joined.texels, [0; 3], bytes, &rules);
        }
    }
    Some(())
}

/// An image for depth and stencil that come from two.
fn joined(depth: &TexelFormat, stencil: &TexelFormat, size: [u32; 3]) -> Picture {
    let mut texel = *depth;
    texel.bits[Channel::Stencil as usize] = stencil.bits_of(Channel::Stencil);
    Picture::new(Definition { texel, size, ..Definition::default() }, None)
}

pub(super) fn clamp_color(judge: &mut Judge, state: &mut State) -> Option<()> {
    let target = judge.listed(Param::Target, List::ClampTargets);
    let clamp = judge.uint(Param::Value);
    let known = [TRUE, FALSE, FIXED_ONLY].contains(&clamp);
    judge.fail_if(!known, Rule::ParameterValueInvalid, Param::Value, &[clamp.into()]);
    judge.passed()?;
    if target? == CLAMP_READ_COLOR {
        state.local.clamp_read_color = clamp;
    }
    Some(())
}
