//! Says which formats and types nearest to a refused call's the profile takes.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Condition, InternalFormatUse, PixelUse, Rule, Topic};

use super::is_widely_offered;
use super::wording::{Wording, join, name_of};
use crate::format_search::likeness::{LOST_CHANNEL, closest, meaning};
use crate::format_search::{PARAMS, Search, Triple};

/// The fix for a rule about formats, where the tables give one.
pub(super) fn fix(wording: &Wording) -> Option<String> {
    use Rule::*;
    let (rule, param) = (wording.violation.rule, wording.violation.param);
    // These two come from how the image was defined, which the search does not know.
    let about_history = matches!(rule, SubImageEffectiveFormat | SubImageTypeMismatch);
    let blames_pixels = matches!(param, Some(Param::format | Param::r#type));
    let about_pixels = blames_pixels && !about_history || rule == FormatCombination;
    let about_internal =
        matches!(rule, InternalFormatInvalid | InternalFormatUnsized | InternalFormatNotRenderable);
    let upload_fix = |fixed| {
        wording.advice.nearest.get_or_init(|| Nearest::find(wording, fixed)).describe(wording)
    };
    let image_format = wording.field("internal_format") as u32;
    let own_use = wording.conditions().find_map(|condition| match condition {
        Condition::InternalFormat(own) => Some(*own),
        _ => None,
    });
    let mut formats = wording.call().description.conditions(Param::format);
    let writes_pixels = formats.any(|own| *own == Condition::PixelFormat(PixelUse::Image));
    match (wording.record.topic?, own_use) {
        (Topic::TexImage, _) if about_pixels || about_internal => upload_fix(None),
        (_, None) if about_pixels && writes_pixels && image_format != NONE => {
            upload_fix(Some(image_format))
        }
        (_, Some(InternalFormatUse::Compressed)) if !is_block_format(wording) => None,
        (_, Some(own)) if about_internal => {
            let rows = wording.tables().internal_formats.rows().iter().filter(|row| own.takes(row));
            let near = closest(wording.profile, wording.call().uint(Param::internalformat), rows);
            (!near.is_empty()).then(|| format!("use {}", join(near.into_iter().map(name_of), "or")))
        }
        _ => None,
    }
}

fn is_block_format(wording: &Wording) -> bool {
    let name = wording.call().uint(Param::internalformat);
    let row = meaning(wording.profile, name, |tables, name| tables.internal_formats.get(name));
    row.is_some_and(|row| row.is_specific_compressed())
}

/// An extension that takes a refused upload's data as it is, though under other names. GLES
/// extensions want `GL_RGBA` for `GL_RGBA32F`, say, and `GL_HALF_FLOAT_OES` for `GL_HALF_FLOAT`.
pub(super) fn renaming_extension(wording: &Wording) -> Option<String> {
    let is_upload = wording.record.topic == Some(Topic::TexImage);
    let given = wording.advice.nearest.get().filter(|_| is_upload)?.given;
    let renamed = |profile: &Profile| {
        let encoding = meaning(profile, given[2], |tables, name| tables.types.get(name))?.encoding;
        let types = profile.tables().types.rows().iter().filter(|row| row.encoding == encoding);
        let found = types.flat_map(|pixel_type| {
            Search::new(profile, [given[0], given[1], pixel_type.name]).with_any_internal()
        });
        found.min().map(|(_, triple)| triple)
    };
    renamed(wording.profile).is_none().then_some(())?;
    let extended = wording.profile.extended(|_| true);
    let found = extended.filter_map(|(name, with)| Some((name, with, renamed(with)?)));
    let (name, _, triple) = found
        .min_by_key(|(name, with, _)| (!is_widely_offered(name), with.extensions().count()))?;
    (triple != given).then(|| format!("or enable {name} and {}", describe(wording, given, triple)))
}

/// The uploads nearest to a refused one that the profile takes.
pub(super) struct Nearest {
    given: Triple,
    /// Those that keep the pixels as they are, best first.
    by_internal: Vec<(u32, Triple)>,
    /// The best that changes the pixels.
    by_pixels: Option<Triple>,
}

impl Nearest {
    /// With `fixed`, the image exists already, and only the pixels can change.
    fn find(wording: &Wording, fixed: Option<u32>) -> Self {
        let mut given = PARAMS.map(|param| wording.call().uint(param));
        given[0] = fixed.unwrap_or(given[0]);
        let mut search = Search::new(wording.profile, given);
        let by_internal =
            if fixed.is_none() { search.changing([true, false, false]) } else { Vec::new() };
        // The fewer arguments change, the nearer the call.
        let stages: [&[[bool; 3]]; 4] = [
            &[[false, true, false], [false, false, true]],
            &[[false, true, true]],
            &[[true, true, false], [true, false, true]],
            &[[true, true, true]],
        ];
        let stages = &stages[..if fixed.is_some() || !by_internal.is_empty() { 2 } else { 4 }];
        let best = stages.iter().find_map(|stage| {
            stage.iter().flat_map(|places| search.changing(*places).into_iter().next()).min()
        });
        Self { given, by_internal, by_pixels: best.map(|(_, triple)| triple) }
    }

    fn describe(&self, wording: &Wording) -> Option<String> {
        let by_pixels = self.by_pixels.map(|triple| describe(wording, self.given, triple));
        let both = other_internal(wording, &self.by_internal).into_iter().chain(by_pixels);
        both.reduce(|first, second| format!("{first}; or {second}"))
    }
}

/// The best internal format for the call's own pixels, and a sized one that is nearly as good.
fn other_internal(wording: &Wording, ranked: &[(u32, Triple)]) -> Option<String> {
    let ((best, [first, format, pixel_type]), rest) = ranked.split_first()?;
    let is_sized = |name| wording.tables().internal_formats.get(name).is_some_and(|row| row.sized);
    let near = rest.first().filter(|(cost, _)| *cost < best + LOST_CHANNEL / 2);
    let second = near.map(|(_, triple)| triple[0]).filter(|name| is_sized(*name));
    let mut names = vec![name_of(*first)];
    names.extend(second.map(name_of));
    names.sort();
    let names = join(names, "or");
    Some(match wording.violation.param {
        Some(Param::internalformat) => format!("pass internal format {names}"),
        Some(Param::r#type) => format!("for {} data use {names}", name_of(*pixel_type)),
        _ => format!("for {} data use internal format {names}", name_of(*format)),
    })
}

fn describe(wording: &Wording, given: Triple, better: Triple) -> String {
    let labels = ["internal format", "format", "type"];
    let changes = (0..3).filter(|&place| given[place] != better[place]);
    let changes =
        join(changes.map(|place| format!("{} {}", labels[place], name_of(better[place]))), "and");
    let swizzles = wording.tables().parameters.get(TEXTURE_SWIZZLE_R).is_some();
    let place =
        if swizzles { "with GL_TEXTURE_SWIZZLE_* or in the shader" } else { "in the shader" };
    match (given[1], better[1]) {
        (LUMINANCE | LUMINANCE_ALPHA | ALPHA, RED | RG) => {
            format!("pass {changes}, and move the channels back {place}")
        }
        (BGR | BGRA, RGB | RGBA) => format!("pass {changes}, and swap red and blue {place}"),
        _ => format!("pass {changes}"),
    }
}
