//! The fixes for the formats of a call that fills part of an image. They agree with the fix of the
//! image, if its definition was refused too.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{InternalFormatUse as Use, Tables, Topic};

use super::calls::{self, swizzle_of, swizzling};
use super::intent::{Formats, Intent, Setting, use_of};
use super::loss::differences;
use super::new_image::{guessed, searches};
use super::notes::{passing, setting_swizzle};
use super::search::{Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::Source;
use super::{guess, texture_of};
use crate::advice::Effect;
use crate::advice::fix::Draft;
use crate::built_in::reference;
use crate::call::Call;
use crate::format_search::Triple;
use crate::format_search::likeness::meaning;
use crate::pixel::formats::definition;
use crate::set_up::described::Described;
use crate::state::{RefusedImage, SWIZZLES, State, Storage};

/// What the first fix makes of a refused image.
struct Mended {
    /// The sized format that the image was meant to have.
    meant: u32,
    names: Triple,
    /// What the texture or the shader applies, on top of the texture's own swizzle.
    swizzle: Swizzle,
    /// Whether the texture applies it.
    is_set: bool,
}

fn mended(target: Setting, origin: &Tables, refused: RefusedImage) -> Option<Mended> {
    let usage = use_of(target.tables.functions.description(refused.function))
        .filter(|_| refused.is_sound)?;
    if target.tables.functions.has(refused.function) && target.takes(usage, refused.formats, false)
    {
        let meant = target.formats(usage, refused.formats)?.stored.name;
        return Some(Mended {
            meant,
            names: refused.formats,
            swizzle: Swizzle::IDENTITY,
            is_set: true,
        });
    }
    // Storage that the profile lacks is made with `glTexImage*`.
    let (usage, given) = match usage {
        Use::Storage if !target.tables.functions.has(refused.function) => {
            let [internal, ..] = refused.formats;
            let (format, pixel_type) = super::own_pixels(internal)?;
            (Use::Image, [internal, format, pixel_type])
        }
        _ => (usage, refused.formats),
    };
    let is_set = target.tables.parameters.get(TEXTURE_SWIZZLE_R).is_some();
    let has_data = refused.has_data || usage == Use::Copy;
    let (search, _) =
        searches(target, origin, usage, given, has_data, is_set).into_iter().next()?;
    let Rewrite { formats, swizzle, .. } =
        search.for_new_image().into_iter().min_by_key(|own| search.outline(own).rank())?;
    Some(Mended { meant: search.intent.formats.stored.name, names: formats.names, swizzle, is_set })
}

/// Gives the texture of a call the image, and the swizzle, that the fix of its refused definition would.
pub(crate) fn mend_refused_image(
    tables: &Tables,
    origin: &Tables,
    state: &mut State,
    call: &Call,
) -> Option<()> {
    let (target, call) = (Setting { tables, state }, Described::new(tables, call));
    let id = texture_of(target, call)?;
    let (refused, shape) = (state.textures[id].refused, state.textures[id].shape);
    let (Mended { names, swizzle, is_set, .. }, image) =
        (mended(target, origin, refused.0?)?, refused.0?);
    let (level, row) = (call.uint(Param::level)?, tables.internal_formats.get(names[0])?);
    let own = definition(tables, row, names[2], shape, image.size, 0);
    let own = match level
        .checked_sub(image.level)
        .filter(|_| image.levels.is_none_or(|count| level < count))?
    {
        0 => own,
        steps => own.reduced(shape.filtered_axes(), steps),
    };
    let whole = swizzle.then(swizzle_of(target, id));
    let texture = &mut state.textures[id];
    (0..shape.faces()).for_each(|face| {
        texture.define(&mut state.storages, (level, face), own, Storage::new(&own, None))
    });
    if is_set && swizzle != Swizzle::IDENTITY {
        SWIZZLES
            .into_iter()
            .zip(whole.0)
            .for_each(|(name, source)| texture.parameters.set_number(name, source));
    }
    texture.refused = refused;
    Some(())
}

/// The image that a call fills.
struct Existing {
    internal: u32,
    /// The type that it was defined with, which an unsized format is stored by.
    pixel_type: u32,
    stored: u32,
    swizzle: Swizzle,
}

pub(super) fn drafts(target: Setting, origin: &Tables, call: Described) -> Option<Vec<Draft>> {
    let id = texture_of(target, call)?;
    let texture = &target.state.textures[id];
    let face = call.texture_target().and_then(|own| own.face).unwrap_or(0);
    let image = texture.image(call.uint(Param::level)?, face)?.definition;
    let mended = texture.refused.0.and_then(|refused| mended(target, origin, refused));
    let (meant, swizzle) =
        mended.map_or((image.stored_format, Swizzle::IDENTITY), |own| (own.meant, own.swizzle));
    let image = Existing {
        internal: image.internal_format,
        pixel_type: image.pixel_type,
        stored: image.stored_format,
        swizzle,
    };

    let format = call.uint(Param::format)?;
    let (usage, given) = match call.topic? {
        Topic::CompressedTexSubImage => (Use::Compressed, [format, NONE, NONE]),
        _ => (Use::Image, [meant, format, call.uint(Param::r#type)?]),
    };
    let origins = [origin, reference(), target.tables].map(|tables| Setting { tables, ..target });
    let search = |names: Triple| {
        let intent = origins.iter().find_map(|origin| Intent::of(*origin, usage, names, true))?;
        Search::new(target, intent, false).filter(|_| names[0] == meant)
    };
    let Some(own) = search(given) else {
        let guess = guess::uploads(reference(), given, true)
            .into_iter()
            .next()
            .filter(|_| usage == Use::Image)?;
        let search = search(guess)?;
        let (mut rewrite, draft) =
            rewrites(&search, call, &image, Swizzle::IDENTITY).into_iter().next()?;
        rewrite.formats.names[0] = meant;
        return Some(vec![guessed(&search, call, given, &rewrite, draft)?]);
    };
    let found = rewrites(&own, call, &image, swizzle_of(target, id));
    Some(found.into_iter().map(|(_, draft)| draft).collect())
}

/// `present` is the swizzle that the texture has.
fn rewrites<'a>(
    search: &Search<'a>,
    call: Described,
    image: &Existing,
    present: Swizzle,
) -> Vec<(Rewrite<'a>, Draft)> {
    let (target, given) = (search.target, search.intent.formats);
    let Some((row, stored)) = target
        .tables
        .internal_formats
        .get(image.internal)
        .zip(target.tables.internal_formats.get(image.stored))
    else {
        return Vec::new();
    };
    let is_taken = |own: &Formats| {
        let rewritten = calls::with_formats(call, own.names, own.source);
        let record = rewritten.map(|own| crate::dispatch::check(target.tables, target.state, &own));
        let is_sure = |own: &crate::violation::RawViolation| {
            own.allowed.iter().eq([glverdict_profile::tables::ErrorCode::None])
        };
        record.is_some_and(|own| {
            own.violations.iter().all(|own| !super::is_about_formats(own) || is_sure(own))
        })
    };
    let with_pair = |(format, pixel_type)| {
        Some(Formats { stored, ..target.formats(Use::Image, [row.name, format, pixel_type])? })
    };
    let passing = |own: &Formats| match own.source {
        Source::Blocks(_) => passing([NONE, given.names[0], NONE], [NONE, own.names[0], NONE]),
        _ => passing(given.names, [NONE, own.names[1], own.names[2]]),
    };
    let loss = differences(&search.intent.texel(), &stored.texel, image.swizzle).loss;
    let kept = |formats: Formats<'a>, effect, is_exact| Rewrite {
        formats,
        swizzle: image.swizzle,
        converts: false,
        effect,
        is_exact,
        loss: 0,
    };
    let finish = |own: Rewrite<'a>, note: String| {
        let draft = Draft {
            loses: own.loss > 0,
            ..Draft::new(own.effect, search.calls(call, &own)?, note)
        };
        Some((own, draft))
    };

    let mut alike: Vec<Formats> = match given.source {
        Source::Pixels(pixel) => {
            search.pairs_like(pixel).into_iter().filter_map(with_pair).collect()
        }
        _ => Vec::from_iter(
            target
                .formats(Use::Compressed, [row.name, NONE, NONE])
                .filter(|own| super::keeping::decodes_alike(given.source, own.source)),
        ),
    };
    alike.retain(is_taken);
    alike
        .sort_by_key(|own| (0..3).filter(|place| own.names[*place] != given.names[*place]).count());
    let as_it_is = || "keep the call as it is".to_owned();
    let is_blocks = matches!(given.source, Source::Blocks(_));
    if let Some(own) =
        alike.iter().find(|own| is_blocks || search.keeps_picture(own, image.swizzle))
    {
        let is_shown = image.swizzle == Swizzle::IDENTITY
            || target.tables.parameters.get(TEXTURE_SWIZZLE_R).is_some();
        let own = kept(*own, if is_shown { Effect::Same } else { Effect::Changes }, true);
        let note = passing(&own.formats).unwrap_or_else(as_it_is)
            + if is_shown { "" } else { ", and have each shader move the channels" };
        return Vec::from_iter(finish(own, note));
    }
    // The program may have been ported as far as the image and its swizzle.
    let moves =
        Vec::from_iter(alike.iter().filter_map(|own| Some((*own, by_itself(search, own)?))));
    let is_untouched = image.swizzle == Swizzle::IDENTITY;
    if let Some((own, _)) = moves.iter().find(|(_, swizzle)| {
        is_untouched
            && *swizzle == present.plainest_for(&stored.texel)
            && *swizzle != Swizzle::IDENTITY
    }) {
        let note = format!(
            "{}, since the texture's swizzle puts the channels in place",
            passing(own).unwrap_or_else(as_it_is)
        );
        return Vec::from_iter(finish(kept(*own, Effect::Same, true), note));
    }

    let mut found = Vec::new();
    let mut own_pixels = search.with_own_pixels(row);
    own_pixels.extend(search.with_own_pixels(stored));
    own_pixels.sort_by_key(|own| {
        (own.stored.name != stored.name, own.names[2] != image.pixel_type && !row.sized)
    });
    let own_pixels = own_pixels.into_iter().map(|own| Formats { stored, ..own });
    let blocks = target.formats(Use::Compressed, [row.name, NONE, NONE]).filter(|_| is_blocks);
    if let Some(formats) = blocks.into_iter().chain(own_pixels).find(is_taken) {
        let own = search.converting(formats, image.swizzle, loss);
        let steps = [search.conversion(&own)].into_iter().chain(passing(&formats));
        let note = Vec::from_iter(steps).join(", and ") + &search.caveats(&own);
        found.extend(finish(own, note));
    }
    let rounded = alike.iter().find(|own| search.swizzle_for(own) == Some(image.swizzle));
    if let Some(own) = rounded.map(|own| Rewrite { loss, ..kept(*own, Effect::Changes, false) }) {
        let note = passing(&own.formats).unwrap_or_else(as_it_is) + &search.caveats(&own);
        found.extend(finish(own, note));
    } else if let Some((own, swizzle)) = moves
        .first()
        .filter(|_| is_untouched && target.tables.parameters.get(TEXTURE_SWIZZLE_R).is_some())
        && let Some(id) = texture_of(target, call)
        && *swizzle != Swizzle::IDENTITY
        && !stored.texel.srgb
    {
        let whole = swizzle.then(present);
        let note = format!(
            "{}, and {}, which also changes all else that the texture holds",
            passing(own).unwrap_or_else(as_it_is),
            setting_swizzle(whole)
        );
        found.extend(finish(kept(*own, Effect::Changes, false), note).map(|(own, mut draft)| {
            draft.calls.extend(swizzling(target, call, id, whole));
            (own, draft)
        }));
    }
    found
}

/// The swizzle under which other formats show the call's pixels as they are, whatever the image's format.
fn by_itself(search: &Search, own: &Formats) -> Option<Swizzle> {
    let wanted = search.intent.formats.stored;
    let whole = meaning(search.target.tables, |tables| {
        tables.internal_formats.get(if wanted.integer { wanted.name } else { RGBA32F })
    })?;
    let intent =
        Intent { formats: Formats { stored: whole, ..search.intent.formats }, ..search.intent };
    (wanted.aspects == whole.aspects)
        .then(|| Search::new(search.target, intent, false)?.swizzle_for(own))?
}
