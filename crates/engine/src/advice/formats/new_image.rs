//! The fixes for the formats of a call that defines an image.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{InternalFormatUse as Use, Tables};

use super::calls::{self, swizzle_of, swizzling};
use super::guess;
use super::intent::{Intent, Setting};
use super::notes::{passing, setting_swizzle};
use super::search::{Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::{Source, Unpacking};
use crate::advice::Effect;
use crate::advice::circumstances::read_buffer;
use crate::advice::fix::Draft;
use crate::call::Value;
use crate::format_search::{PARAMS, Triple};
use crate::set_up::described::Described;
use crate::state::{Definition, Id};

/// What a note says in place of a swizzle that the texture has.
pub(crate) const KEEPS_SWIZZLE: &str =
    "keep the texture's swizzle, which puts the channels in place already";

/// What the note of a guess ends with.
pub(super) const IS_A_GUESS: &str = ", if that is what was meant";

/// The search for a call's formats, and whether those had to be guessed first. It has one item for
/// each guess.
pub(super) fn searches<'a>(
    target: Setting<'a>,
    origin: &'a Tables,
    usage: Use,
    given: Triple,
    has_data: bool,
    can_swizzle: bool,
) -> Vec<(Search<'a>, bool)> {
    // A format of the user's own profile has its meaning only there.
    let origins = [origin, crate::built_in::reference(), target.tables]
        .map(|tables| Setting { tables, ..target });
    let intent =
        |names| origins.iter().find_map(|origin| Intent::of(*origin, usage, names, has_data));
    if let Some(intent) = intent(given) {
        return Vec::from_iter(Search::new(target, intent, can_swizzle).map(|own| (own, false)));
    }
    let nearest = |wanted| {
        let is_taken = |name| target.takes(usage, [name, NONE, NONE], true);
        guess::internal_formats(target.tables, usage, wanted, is_taken)
            .into_iter()
            .map(|name| [name, NONE, NONE])
            .collect()
    };
    let is_known = origins.iter().any(|own| own.tables.internal_formats.get(given[0]).is_some());
    let guesses: Vec<Triple> = match usage {
        Use::Image => guess::uploads(origins[1].tables, given, false),
        // Blocks of no known format cannot be decoded.
        Use::Compressed => Vec::new(),
        Use::Copy => nearest(read_buffer(target.state).map_or(given[0], |own| own.stored_format)),
        // An unsized format says what is meant, even to a function that takes none.
        _ => match origins.iter().filter(|_| is_known).find_map(|own| own.formats(usage, given)) {
            Some(formats) => {
                let intent = Intent {
                    usage,
                    formats,
                    has_data,
                    probing: target.probing(),
                    is_ambiguous: false,
                };
                return Vec::from_iter(
                    Search::new(target, intent, can_swizzle).map(|own| (own, false)),
                );
            }
            None => nearest(given[0]),
        },
    };
    guesses
        .into_iter()
        .filter_map(|names| Some((Search::new(target, intent(names)?, can_swizzle)?, true)))
        .collect()
}

pub(super) fn drafts(target: Setting, origin: &Tables, call: Described, usage: Use) -> Vec<Draft> {
    let given = PARAMS.map(|param| call.uint(param).unwrap_or(NONE));
    let has_data =
        matches!(usage, Use::Image | Use::Compressed | Use::Copy) && calls::has_data(target, call);
    let texture = super::texture_of(target, call).filter(|_| usage != Use::Renderbuffer);
    let is_proxy = call.texture_target().is_some_and(|own| own.proxy);
    let can_swizzle = (texture.is_some() || is_proxy)
        && target.tables.parameters.get(TEXTURE_SWIZZLE_R).is_some();
    let (other, mut found) = (texture.and_then(|id| other_image(target, call, id)), Vec::new());
    for (mut search, is_guess) in searches(target, origin, usage, given, has_data, can_swizzle) {
        // A texture is complete only if its images agree, and its swizzle is that of them all.
        if let Some((id, other)) = texture.zip(other)
            && other.stored_format == search.intent.formats.stored.name
            && swizzle_of(target, id) == Swizzle::IDENTITY
        {
            (search.kept_format, search.can_swizzle) = (Some(other.internal_format), false);
        }
        let rewrites = search.for_new_image();
        let is_far_fetched = is_guess
            && rewrites.first().is_some_and(|own| own.formats.names != search.intent.formats.names);
        if is_far_fetched && !found.is_empty() {
            continue;
        }
        let drafts = rewrites.iter().filter_map(|own| draft(&search, call, own));
        match is_guess {
            true => found.extend(
                drafts
                    .zip(&rewrites)
                    .take(1)
                    .filter_map(|(draft, own)| guessed(&search, call, given, own, draft)),
            ),
            false => found.extend(drafts),
        }
    }
    found
}

/// An image of the texture at another level or face than the call's.
fn other_image(target: Setting, call: Described, texture: Id) -> Option<Definition> {
    let face = call.texture_target().and_then(|own| own.face).unwrap_or(0);
    let (place, mut images) =
        ((call.uint(Param::level)?, face), target.state.textures[texture].images());
    images.find(|(level, face, _)| (*level, *face) != place).map(|(.., own)| own.definition)
}

fn draft(search: &Search, call: Described, own: &Rewrite) -> Option<Draft> {
    let (target, mut calls, mut effect) = (search.target, search.calls(call, own)?, own.effect);
    let texture = super::texture_of(target, call).filter(|_| search.can_swizzle);
    let swizzling = match texture {
        _ if own.swizzle == Swizzle::IDENTITY => None,
        None if search.can_swizzle => None,
        None => Some(format!("have each shader take a sample t as {}", own.swizzle.in_shader())),
        Some(id) => {
            let present = swizzle_of(target, id);
            if present.plainest_for(&own.formats.stored.texel) == own.swizzle
                && target.state.textures[id].images().next().is_some()
            {
                // An earlier image of the texture has had this fix.
                Some(KEEPS_SWIZZLE.into())
            } else {
                let whole = own.swizzle.then(present);
                calls.extend(swizzling(target, call, id, whole));
                let has_others = other_image(target, call, id).is_some();
                effect = if has_others { effect.max(Effect::Changes) } else { effect };
                let others = if has_others {
                    ", which changes the texture's other images too"
                } else {
                    ", which only sampling sees"
                };
                Some(setting_swizzle(whole) + others)
            }
        }
    };
    let is_doubtful = own.swizzle != Swizzle::IDENTITY || !search.reads_alike(own);
    let note = search.note(own, swizzling);
    Some(Draft { effect, calls, note, is_doubtful, ..search.outline(own) })
}

/// Nothing can be proven of a guess. Its pixels may also be larger than the memory.
pub(super) fn guessed(
    search: &Search,
    call: Described,
    given: Triple,
    own: &Rewrite,
    mut draft: Draft,
) -> Option<Draft> {
    let meant = search.intent.formats;
    let then = (own.formats.names != meant.names || own.swizzle != Swizzle::IDENTITY)
        .then_some(&draft.note);
    draft.note = match (passing(given, meant.names), passing(given, own.formats.names), then) {
        (Some(first), _, None) => first,
        (_, Some(whole), Some(_))
            if own.effect == Effect::Same && own.swizzle == Swizzle::IDENTITY =>
        {
            whole
        }
        (first, _, then) => format!("{}, and then {}", first?, then?),
    };
    let store = search.target.state.local.stores.unpack;
    let unpacking = Unpacking {
        store,
        size: calls::size(call),
        is_3d: call.dimensions == 3,
        old_signed: false,
    };
    let length =
        unpacking.length(own.formats.source).filter(|_| search.intent.has_data && !own.converts);
    let given_length = match calls::pointer(call) {
        Some(Value::Bytes(bytes)) => bytes.len() as u64,
        Some(Value::Zeroed(length) | Value::Unrecorded(length)) => *length,
        _ => u64::MAX,
    };
    if let (Some(length), Source::Pixels(_)) =
        (length.filter(|own| *own > given_length), own.formats.source)
    {
        let upload = calls::with_memory(search.target, draft.calls.remove(0), length, None);
        draft.calls.splice(..0, upload);
        draft.note +=
            &format!(", with {length} bytes of such pixels in place of these {given_length}");
        draft.loses = true;
    }
    draft.note += IS_A_GUESS;
    Some(Draft { effect: Effect::Changes, is_doubtful: true, is_guess: true, ..draft })
}
