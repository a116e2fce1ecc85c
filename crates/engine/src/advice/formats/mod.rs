//! The fixes for a call's internal format, format and type, each proven by its texels.

mod calls;
mod converting;
mod guess;
mod intent;
mod keeping;
mod loss;
mod new_image;
mod notes;
mod read;
mod search;
mod sub_image;
mod swizzle;
mod texels;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Pair, PixelUse, Tables, Topic};

pub(super) use intent::is_about_formats;
pub(super) use new_image::KEEPS_SWIZZLE;
pub(super) use sub_image::mend_refused_image;

use self::intent::{Setting, use_of};
use super::fix::Draft;
use crate::built_in::reference;
use crate::call::{Arguments, Call, words};
use crate::format_search::likeness::{as_texel, distance};
use crate::set_up::described::Described;
use crate::state::{Id, State};

/// The fixes for the formats of a call that was written for `origin`, best first.
pub(super) fn drafts(tables: &Tables, origin: &Tables, state: &State, call: &Call) -> Vec<Draft> {
    let (target, call) = (Setting { tables, state }, Described::new(tables, call));
    match (use_of(&call), call.topic, call.pixel_use()) {
        (Some(usage), ..) => Some(new_image::drafts(target, origin, call, usage)),
        (_, Some(Topic::TexSubImage | Topic::CompressedTexSubImage), _) => {
            sub_image::drafts(target, origin, call)
        }
        // glDrawPixels takes the pixels that a read gives, but has no output.
        (.., Some(usage @ (PixelUse::Read | PixelUse::Get)))
            if call.arguments.iter().any(|own| own.parameter.is_output()) =>
        {
            read::drafts(target, origin, call, usage)
        }
        _ => None,
    }
    .unwrap_or_default()
}

fn texture_of(setting: Setting, call: Described) -> Option<Id> {
    let arguments = Arguments { description: &call, words: &words(call.call).0 };
    setting
        .state
        .texture_of(setting.tables, &arguments)
        .filter(|_| call.has(Param::target) || call.by_name)
}

/// The format and type that an internal format is usually filled with.
pub(crate) fn own_pixels(internal: u32) -> Option<Pair> {
    let tables = reference();
    let row = tables.internal_formats.get(internal)?;
    let channels = tables.formats.get(row.base).map(|own| own.channels);
    let format = tables
        .formats
        .rows()
        .iter()
        .find(|own| Some(own.channels) == channels && own.integer == row.integer)?;
    let is_packed_only = format.channels.len() == 2
        && !format.aspects.has(glverdict_profile::tables::Aspects::COLOR);
    let types = tables.types.rows().iter().filter(|own| {
        own.formats.contains(&format.name) || own.formats.is_empty() && !is_packed_only
    });
    let plain = glverdict_pixels::TexelFormat { srgb: false, codec: None, ..row.texel };
    let best = types
        .min_by_key(|own| (distance(&plain, &as_texel(format, own)), !own.formats.is_empty()))?;
    Some((format.name, best.name))
}
