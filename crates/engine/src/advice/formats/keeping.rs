//! The rewrites that leave a call's data as it is, and the proof that they show the same picture.

use glverdict_pixels::{Channel, ClientFormat, Codec, Encoding, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{InternalFormatUse as Use, Pair};

use super::intent::Formats;
use super::loss::differences;
use super::search::{MOST_PROOFS, Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::{Picture, Source, Unpacking, picture, shows, swizzle_between, widened};
use crate::advice::Effect;
use crate::pixel::formats::client_format;

/// The widths of a pixel's elements, sorted. Two pixels can be read as each other only if they agree.
fn widths(pixel: ClientFormat) -> ([u8; 4], Option<Encoding>) {
    match pixel.encoding {
        Encoding::Packed { mut bits, .. } => {
            bits.sort_unstable();
            (bits, None)
        }
        Encoding::U8 if pixel.channels.len() == 4 => ([8; 4], None),
        other => ([pixel.channels.len() as u8, 0, 0, 0], Some(other)),
    }
}

/// Whether blocks can be passed as those of another codec. ETC2 takes every valid block of ETC1.
pub(super) fn decodes_alike(given: Source, offered: Source) -> bool {
    given == offered
        || (given, offered) == (Source::Blocks(Codec::Etc1), Source::Blocks(Codec::Etc2))
}

impl<'a> Search<'a> {
    /// The profile's pairs that read the same bytes as the call's.
    pub fn pairs_like(&self, given: ClientFormat) -> Vec<Pair> {
        let tables = self.target.tables;
        let formats =
            tables.formats.rows().iter().filter(|own| own.image && own.integer == given.integer);
        let pairs =
            formats.flat_map(|format| tables.types.rows().iter().map(move |own| (format, own)));
        let is_like = |pixel: ClientFormat| {
            pixel.pixel_bits() == given.pixel_bits()
                && widths(pixel) == widths(given)
                && !pixel.channels.contains(&Channel::Index)
        };
        let like = pairs.filter(|(format, own)| {
            (own.formats.is_empty() || own.formats.contains(&format.name))
                && is_like(client_format(format, own))
        });
        like.map(|(format, own)| (format.name, own.name)).collect()
    }

    /// The rewrites that leave the data as it is, best first.
    pub fn keeping_data(&self) -> Vec<Rewrite<'a>> {
        let usage = self.intent.usage;
        let pairs = match self.intent.formats.source {
            Source::Pixels(pixel) if pixel.channels.contains(&Channel::Index) => return Vec::new(),
            Source::Pixels(pixel) => self.pairs_like(pixel),
            Source::Nothing => return Vec::new(),
            _ => vec![(NONE, NONE)],
        };
        let is_closed = usage == Use::Image && self.target.has_closed_table();
        let names = self.rows(usage).flat_map(|row| {
            let own = pairs.iter().filter(move |pair| !is_closed || row.uploads.contains(pair));
            own.map(|(format, pixel_type)| [row.name, *format, *pixel_type])
        });
        let mut candidates: Vec<_> =
            names.filter_map(|names| self.target.formats(usage, names)).collect();
        candidates.retain(|own| {
            usage != Use::Compressed || decodes_alike(self.intent.formats.source, own.source)
        });
        candidates.sort_by_cached_key(|own| self.cost(own));
        // A copy has one candidate for each format, and the one that holds alpha alone lies far off.
        let most = if usage == Use::Copy { usize::MAX } else { MOST_PROOFS };
        let mut found = Vec::new();
        let wide = self.wide_picture(&self.intent.formats).unwrap_or_default();
        // A format with more channels lies far off, but may be the only one that needs no swizzle.
        let is_wider = |own: &Formats| {
            !self.can_swizzle
                && own.names[1..] == self.intent.formats.names[1..]
                && Swizzle::of(&own.stored.texel).can_show(Swizzle::of(&self.intent.texel()))
        };
        let is_taken = |own: &&Formats| self.target.takes(usage, own.names, true);
        let wider = candidates.iter().filter(|own| is_wider(own)).filter(is_taken).take(2);
        for &own in candidates.iter().filter(is_taken).take(most).chain(wider) {
            found.extend(self.keeping(own, &wide));
            if found.last().is_some_and(|last| {
                last.effect == Effect::Same && last.swizzle == Swizzle::IDENTITY
            }) {
                break;
            }
        }
        let is_filterable = |own: &Rewrite| own.formats.stored.filterable;
        found.sort_by_key(|own| {
            (
                own.effect,
                own.loss,
                !self.can_swizzle && own.swizzle != Swizzle::IDENTITY,
                !own.is_exact && !is_filterable(own),
                own.swizzle != Swizzle::IDENTITY,
            )
        });
        found
    }

    /// The picture of the data if nothing were rounded, which shows where each channel goes.
    fn wide_picture(&self, own: &Formats) -> Option<Picture> {
        let unpacking = Unpacking { old_signed: false, ..self.intent.probing };
        Some(picture(&unpacking.image(widened(&own.stored.texel), own.source, &self.data)?))
    }

    fn picture_of(&self, own: &Formats) -> Option<Picture> {
        Some(picture(&self.target.probing().image(own.stored.texel, own.source, &self.data)?))
    }

    /// Whether the call's own data gives its picture in other formats, under a swizzle.
    pub fn keeps_picture(&self, own: &Formats, swizzle: Swizzle) -> bool {
        // The two rules for signed numbers differ by so little that test pixels may not show it.
        let is_signed = matches!(own.source, Source::Pixels(pixel) if !pixel.integer && matches!(pixel.encoding, Encoding::I8 | Encoding::I16 | Encoding::I32));
        !(is_signed && self.target.probing().old_signed != self.intent.probing.old_signed)
            && self.picture_of(own).is_some_and(|offered| shows(&offered, swizzle, &self.wanted))
    }

    /// The swizzle under which other formats take the data for the same channels, if there is one.
    pub fn swizzle_for(&self, own: &Formats) -> Option<Swizzle> {
        let found =
            swizzle_between(&self.wide_picture(own)?, &self.wide_picture(&self.intent.formats)?);
        Some(found?.plainest_for(&own.stored.texel))
    }

    /// Whether a rewrite takes the call's pixels as they are, even if this call passes none.
    pub fn reads_alike(&self, own: &Rewrite) -> bool {
        match (self.intent.formats.source, own.formats.source) {
            (Source::Pixels(given), Source::Pixels(offered)) => {
                widths(given) == widths(offered)
                    && self.swizzle_for(&own.formats) == Some(own.swizzle)
            }
            _ => !own.converts,
        }
    }

    fn keeping(&self, formats: Formats<'a>, wide: &Picture) -> Option<Rewrite<'a>> {
        let (wanted, offered) = (self.intent.texel(), formats.stored.texel);
        let (swizzle, is_exact) = match formats.source {
            Source::Blocks(_) => (wanted == TexelFormat { codec: wanted.codec, ..offered })
                .then_some((Swizzle::IDENTITY, true))?,
            _ => {
                let swizzle =
                    swizzle_between(&self.wide_picture(&formats)?, wide)?.plainest_for(&offered);
                (swizzle, !self.cuts_depth(&offered) && self.keeps_picture(&formats, swizzle))
            }
        };
        // Colours are decoded from sRGB before they are swizzled, and alpha never is.
        let moves_alpha = swizzle.0[..3].contains(&ALPHA) || (RED..ALPHA).contains(&swizzle.0[3]);
        (!offered.srgb || !moves_alpha).then_some(())?;
        let is_shown = self.can_swizzle || swizzle == Swizzle::IDENTITY;
        let stays_filterable = formats.stored.filterable
            || !self.intent.formats.stored.filterable
            || wanted == offered;
        let is_same = is_exact
            && is_shown
            && stays_filterable
            && (self.intent.has_data || self.stores_alike(&offered, swizzle));
        let loss = if is_exact && self.intent.has_data {
            0
        } else {
            differences(&wanted, &offered, swizzle).loss
        };
        let effect =
            if is_same && !self.intent.is_ambiguous { Effect::Same } else { Effect::Changes };
        Some(Rewrite { formats, swizzle, converts: false, effect, is_exact, loss })
    }
}
