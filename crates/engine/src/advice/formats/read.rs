//! The fixes for the format and type of a call that reads pixels back.

use glverdict_pixels::{Channel, Clamp, ClientFormat, Image, Rules, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, ErrorCode, Format, PixelUse, Tables, Type};

use super::calls::{self, with_formats, with_memory};
use super::intent::{Setting, is_about_formats};
use super::loss::differences;
use super::new_image::IS_A_GUESS;
use super::notes::{bytes, passing};
use super::swizzle::Swizzle;
use super::texels::{Source, Unpacking, probe};
use crate::advice::Effect;
use crate::advice::circumstances::read_buffer;
use crate::advice::fix::Draft;
use crate::advice::wording::name_of;
use crate::dispatch;
use crate::format_search::likeness::{as_texel, distance, meaning};
use crate::pixel::formats::client_format;
use crate::set_up::described::Described;
use crate::violation::RawViolation;

pub(super) fn drafts(
    target: Setting,
    origin: &Tables,
    call: Described,
    usage: PixelUse,
) -> Option<Vec<Draft>> {
    let (tables, given) =
        (target.tables, [NONE, call.uint(Param::format)?, call.uint(Param::r#type)?]);
    let image = match usage {
        PixelUse::Read => read_buffer(target.state)?,
        _ => {
            let face = call.texture_target().and_then(|own| own.face).unwrap_or(0);
            target.state.textures[super::texture_of(target, call)?]
                .image(call.uint(Param::level)?, face)?
                .definition
        }
    };
    let format = meaning(origin, |own| own.formats.get(given[1]));
    let wanted = format.zip(meaning(origin, |own| own.types.get(given[2])));
    // Colours are no stand-in for depth or stencil.
    let aspects = format
        .map(|own| own.aspects)
        .filter(|_| usage == PixelUse::Read)
        .unwrap_or(image.aspects());
    let takes = |tables: &Tables, format: &Format, pixel_type: &Type, is_sure: bool| {
        let source = Source::Pixels(client_format(format, pixel_type));
        let Some(own) = with_formats(call, [NONE, format.name, pixel_type.name], source) else {
            return false;
        };
        let counts = |own: &&RawViolation| {
            own.severity.refuses() || is_sure && !own.allowed.iter().eq([ErrorCode::None])
        };
        !dispatch::check(tables, target.state, &own)
            .violations
            .iter()
            .filter(counts)
            .any(is_about_formats)
    };
    let is_meant = wanted.is_some_and(|(format, own)| takes(origin, format, own, false));

    let formats = tables.formats.rows().iter().filter(|own| {
        own.aspects == aspects && own.integer == (image.is_integer() && aspects == Aspects::COLOR)
    });
    let pairs = formats.flat_map(|format| tables.types.rows().iter().map(move |own| (format, own)));
    let mut pairs: Vec<_> = pairs
        .filter(|(format, own)| own.formats.is_empty() || own.formats.contains(&format.name))
        .collect();
    pairs.sort_by_cached_key(|(format, own)| cost(&image.texel, wanted, usage, format, own));
    pairs.retain(|(format, own)| takes(tables, format, own, true));

    let probing = Unpacking::probing(&target.state.local.stores.pack, false);
    let texel = TexelFormat { codec: None, ..image.texel };
    let texels =
        probing.image(texel, Source::Nothing, &probe(Source::Nothing, &texel, &probing.store));
    let read = |tables: &Tables, pixel| read(texels.as_ref()?, probing, tables, usage, pixel);
    let pixel = wanted.map(|(format, own)| client_format(format, own));
    let expected =
        pixel.filter(|_| is_meant && aspects == image.aspects()).and_then(|own| read(origin, own));
    let is_same = |own: ClientFormat| {
        expected.is_some()
            && Some(own.pixel_bits()) == pixel.map(|own| own.pixel_bits())
            && read(tables, own) == expected
    };
    if let Some((format, own)) =
        pairs.iter().find(|(format, own)| is_same(client_format(format, own)))
    {
        let names = [NONE, format.name, own.name];
        let calls = vec![with_formats(call, names, Source::Pixels(client_format(format, own)))?];
        let is_word = matches!(
            pixel?.encoding,
            glverdict_pixels::Encoding::Packed { bits: [8, 8, 8, 8], .. }
        );
        let machines = if is_word { super::notes::BYTE_ORDER } else { "" };
        return Some(vec![Draft::new(Effect::Same, calls, passing(given, names)? + machines)]);
    }

    let (format, own) = pairs.first()?;
    let (names, offered) = ([NONE, format.name, own.name], client_format(format, own));
    let size = if call.has(Param::width) { calls::size(call) } else { image.size };
    let packing = Unpacking {
        store: target.state.local.stores.pack,
        size,
        is_3d: usage != PixelUse::Read && size[2] > 1,
        old_signed: false,
    };
    let length = packing.length(Source::Pixels(offered))?;
    let mut rewritten = with_formats(call, names, Source::Pixels(offered))?;
    crate::set_up::described::set(&mut rewritten, Param::bufSize, i64::try_from(length).ok()?);
    let mut note = format!(
        "{}, and read {} for each pixel, {length} in all",
        passing(given, names)?,
        bytes(offered)
    );
    let effect = match pixel.filter(|_| is_meant) {
        Some(pixel) => {
            note += &format!(", and then {}", conversion(pixel, offered, given, usage));
            Effect::Convert
        }
        None => {
            note += IS_A_GUESS;
            Effect::Changes
        }
    };
    Some(vec![Draft {
        is_doubtful: true,
        is_guess: !is_meant,
        ..Draft::new(effect, with_memory(target, rewritten, length, None), note)
    }])
}

fn read(
    image: &Image,
    probing: Unpacking,
    tables: &Tables,
    usage: PixelUse,
    pixel: ClientFormat,
) -> Option<Vec<u8>> {
    let (layout, is_framebuffer) = (probing.layout(pixel)?, usage == PixelUse::Read);
    let rules = Rules {
        clamp: if is_framebuffer { Clamp::Normalized } else { Clamp::Never },
        sum_luminance: is_framebuffer,
        old_signed: tables.signed_rule == glverdict_profile::tables::SignedRule::FullRange,
        ..Rules::default()
    };
    let mut bytes = vec![0; layout.end() as usize];
    image.pack([0; 3], &layout, &mut bytes, &rules).ok()?;
    Some(bytes)
}

/// A pair must have the channels that were wanted, and should lose nothing of the image.
fn cost(
    image: &TexelFormat,
    wanted: Option<(&Format, &Type)>,
    usage: PixelUse,
    format: &Format,
    pixel_type: &Type,
) -> impl Ord + use<> {
    use Channel::*;
    let needs = |channel: &Channel| match channel {
        Luminance if usage == PixelUse::Read => vec![Red, Green, Blue],
        Luminance => vec![Red],
        other => vec![*other],
    };
    let needed = wanted.into_iter().flat_map(|(format, _)| format.channels.iter().flat_map(needs));
    let lacking = needed.filter(|own| !format.channels.contains(own)).count();
    let offered = as_texel(format, pixel_type);
    let (plain, is_same_type) = (
        TexelFormat { srgb: false, codec: None, ..*image },
        wanted.is_some_and(|(_, own)| own.name == pixel_type.name),
    );
    let loss =
        if is_same_type { 0 } else { 1 + differences(&plain, &offered, Swizzle::IDENTITY).loss };
    let is_color = |own: &Format| own.aspects == Aspects::COLOR && !own.channels.contains(&Index);
    let near = wanted
        .filter(|(own, _)| is_color(own) == is_color(format))
        .map_or(plain, |(format, own)| as_texel(format, own));
    (
        lacking,
        loss,
        distance(&near, &offered),
        !pixel_type.formats.is_empty(),
        format.channels[0] == Blue,
    )
}

/// What the reader must do to get the pixels that it wanted.
fn conversion(
    wanted: ClientFormat,
    offered: ClientFormat,
    given: [u32; 3],
    usage: PixelUse,
) -> String {
    use Channel::*;
    let is_plain = wanted.encoding == offered.encoding;
    match (&*wanted.channels, &*offered.channels) {
        ([Red, Green, Blue], [Red, Green, Blue, Alpha]) if is_plain => {
            "drop each pixel's alpha".into()
        }
        ([Blue, Green, Red, Alpha], [Red, Green, Blue, Alpha]) if is_plain => {
            "swap red and blue in each pixel".into()
        }
        ([Luminance, ..], _) if usage == PixelUse::Read => {
            format!(
                "convert them to {} and {}, where luminance is the sum of red, green and blue",
                name_of(given[1]),
                name_of(given[2])
            )
        }
        _ => format!("convert them to {} and {}", name_of(given[1]), name_of(given[2])),
    }
}
