//! Puts a rewrite into words: what to pass, what to convert, and what becomes of the picture.

use glverdict_pixels::{Channel, ClientFormat, Encoding};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormatUse as Use};

use super::loss::{Differences, UNCOMPRESSED, WIDER, differences};
use super::search::{Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::Source;
use crate::advice::Effect;
use crate::advice::wording::{join, name_of};
use crate::format_search::Triple;

/// What a note says if it takes the bytes of a 32-bit word one by one.
pub(super) const BYTE_ORDER: &str = if cfg!(target_endian = "big") {
    " (on big-endian machines)"
} else {
    " (on little-endian machines)"
};

/// The arguments of `better` that differ from those of `given`, as in `pass format GL_RGBA`.
pub(super) fn passing(given: Triple, better: Triple) -> Option<String> {
    let labels = ["internal format", "format", "type"];
    let changed = (0..3).filter(|&place| given[place] != better[place] && better[place] != NONE);
    let changes =
        join(changed.map(|place| format!("{} {}", labels[place], name_of(better[place]))), "and");
    (!changes.is_empty()).then(|| format!("pass {changes}"))
}

pub(super) fn setting_swizzle(swizzle: Swizzle) -> String {
    let letters = swizzle.apply(["red", "green", "blue", "alpha"], "0", "1").join(", ");
    format!("set GL_TEXTURE_SWIZZLE_R, _G, _B and _A to ({letters})")
}

pub(super) fn bytes(pixel: ClientFormat) -> String {
    match pixel.pixel_bits() {
        1 => "1 bit".into(),
        8 => "1 byte".into(),
        bits => format!("{} bytes", bits / 8),
    }
}

impl Search<'_> {
    /// What the program must do to its data.
    pub fn conversion(&self, own: &Rewrite) -> String {
        let (from, to) = match (self.intent.formats.source, own.formats.source) {
            (Source::Pixels(from), Source::Pixels(to)) => (from, to),
            (_, Source::Pixels(to)) => {
                return format!("decode the blocks into pixels of {} each", bytes(to));
            }
            _ => return "decode the image and compress it again".into(),
        };
        if from.channels.contains(&Channel::Index) {
            return "look each index up in its palette".into();
        }
        let converted = self
            .converted(&own.formats, own.swizzle)
            .filter(|_| from.pixel_bits() == to.pixel_bits());
        let moves = |order: &[usize]| {
            let size = order.len();
            let moved =
                self.data.chunks_exact(size).flat_map(|pixel| order.iter().map(|at| pixel[*at]));
            size as u32 * 8 == from.pixel_bits()
                && converted.as_ref().is_some_and(|all| moved.eq(all.iter().copied()))
        };
        if moves(&[2, 1, 0]) || moves(&[2, 1, 0, 3]) {
            return "swap the red and blue bytes of each pixel".into();
        } else if moves(&[3, 2, 1, 0]) {
            return "reverse the bytes of each pixel".into();
        }
        let mut text = String::from("convert each pixel");
        if from.channels != to.channels
            && to.channels.len() + from.channels.len() > 2
            && own.formats.stored.aspects == Aspects::COLOR
        {
            text += &format!(" to ({})", self.components(from, to, own.swizzle));
        }
        if from.encoding != to.encoding {
            text += &format!(
                " from {} to {}",
                name_of(self.intent.formats.names[2]),
                name_of(own.formats.names[2])
            );
        }
        if self.intent.texel().srgb && !own.formats.stored.texel.srgb {
            text += " from sRGB to linear colour";
        }
        if from.pixel_bits() != to.pixel_bits() {
            text += &format!(", which takes {} in place of {}", bytes(to), bytes(from));
        }
        text
    }

    /// Which of the given pixel's components goes into each place of the new one.
    fn components(&self, from: ClientFormat, to: ClientFormat, swizzle: Swizzle) -> String {
        use Channel::*;
        let has = |channel| from.channels.contains(&channel);
        let color = |channel, letter| {
            if has(Luminance) {
                "L"
            } else if has(channel) {
                letter
            } else {
                "0"
            }
        };
        let given = [
            color(Red, "R"),
            color(Green, "G"),
            color(Blue, "B"),
            if has(Alpha) { "A" } else { "1" },
        ];
        let stored =
            swizzle.undo(Swizzle::of(&self.intent.texel()).apply(given, "0", "1"), "0", "1");
        let place = |channel: &Channel| {
            stored[if *channel == Luminance { 0 } else { *channel as usize % 4 }]
        };
        Vec::from_iter(to.channels.iter().map(place)).join(", ")
    }

    /// How the picture, or what the texture can do, differs from what the call meant.
    pub fn caveats(&self, own: &Rewrite) -> String {
        let (wanted, offered) = (self.intent.formats.stored, own.formats.stored);
        let Differences { mut phrases, loss } =
            differences(&wanted.texel, &offered.texel, own.swizzle);
        // What is given has no values for further channels to show.
        phrases.retain(|phrase| !self.intent.has_data || phrase != WIDER);
        if own.is_exact && self.intent.has_data {
            // These pixels lose nothing, but what is written later may.
            phrases.retain(|phrase| phrase == UNCOMPRESSED);
            let is_narrower =
                loss > 0 && wanted.texel != offered.texel && offered.texel.codec.is_none();
            phrases.extend(is_narrower.then(|| {
                format!("holds these pixels, but not all that {} could", name_of(wanted.name))
            }));
        } else if phrases.iter().all(|phrase| phrase == UNCOMPRESSED) && !phrases.is_empty() {
            let is_decoded = matches!(self.intent.formats.source, Source::Blocks(_));
            phrases.push(
                if is_decoded { "rounds the decoded values" } else { "so is more precise" }.into(),
            );
        } else if phrases.is_empty() && !own.is_exact {
            phrases.push("rounds the values in another way".into());
        }
        let is_texture = self.intent.usage != Use::Renderbuffer;
        if is_texture
            && wanted.filterable
            && !offered.filterable
            && offered.aspects == Aspects::COLOR
        {
            phrases.push("cannot be filtered".into());
        }
        if !self.intent.has_data
            && wanted.renderable
            && !offered.renderable
            && offered.texel.codec.is_none()
        {
            phrases.push("cannot be rendered to".into());
        }
        let mut text = match phrases.is_empty() {
            true => String::new(),
            false => format!(": {} {}", name_of(own.formats.names[0]), join(phrases, "and")),
        };
        let is_word = |source| {
            matches!(
                source,
                Source::Pixels(ClientFormat {
                    encoding: Encoding::Packed { bits: [8, 8, 8, 8], .. },
                    ..
                })
            )
        };
        if self.intent.has_data
            && is_word(self.intent.formats.source)
            && !is_word(own.formats.source)
        {
            text += BYTE_ORDER;
        }
        if self.intent.is_ambiguous {
            text += match offered.texel == wanted.texel && self.intent.usage != Use::Copy {
                true => {
                    " (desktop GL keeps eight bits of such floats too, but GL_OES_texture_float keeps them whole)"
                }
                false => " (desktop GL keeps only eight bits of such floats)",
            };
        }
        text
    }

    /// The note of a rewrite of a call that defines an image. `swizzling` says what the texture or
    /// the shader must do, if anything.
    pub fn note(&self, own: &Rewrite, swizzling: Option<String>) -> String {
        let given = self.intent.formats;
        let changes_function =
            matches!((given.source, own.formats.source), (Source::Blocks(_), Source::Pixels(_)));
        let passing = passing(given.names, own.formats.names);
        let passing = if changes_function {
            passing.map(|text| format!("{text} to glTexImage*"))
        } else {
            passing
        };
        let steps =
            own.converts.then(|| self.conversion(own)).into_iter().chain(passing).chain(swizzling);
        let mut text = Vec::from_iter(steps).join(", and ");
        if !self.intent.has_data && matches!(given.source, Source::Pixels(_)) {
            let is_for_uploads =
                own.effect != Effect::Same && own.is_exact && own.swizzle != Swizzle::IDENTITY;
            match (self.reads_alike(own), is_for_uploads) {
                (true, true) => {
                    text += ", if the texture is only uploaded to and never rendered to"
                }
                (true, false) => {}
                (false, _) => text += ", and convert any pixels that are uploaded later",
            }
        }
        text + &self.caveats(own)
    }
}
