//! The rewrites for which a call's data must be converted.

use glverdict_pixels::{Encoding, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormat, InternalFormatUse as Use};

use super::intent::Formats;
use super::loss::differences;
use super::search::{MOST_PROOFS, Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::{Source, Unpacking, picture, shows};
use crate::advice::Effect;
use crate::format_search::likeness::{as_texel, distance};

impl<'a> Search<'a> {
    /// The formats of an image with the pixels that suit it best, or with each pair that changes how
    /// it is stored.
    pub fn with_own_pixels(&self, row: &InternalFormat) -> Vec<Formats<'a>> {
        let tables = self.target.tables;
        let pairs = match self.target.has_closed_table() {
            true => row.uploads.clone(),
            false => {
                let channels = tables.formats.get(row.base).map(|base| base.channels);
                let formats = tables
                    .formats
                    .rows()
                    .iter()
                    .filter(|own| Some(own.channels) == channels && own.integer == row.integer);
                let pairs = formats.flat_map(|format| {
                    tables.types.rows().iter().map(move |own| (format.name, own))
                });
                let is_sound = |format, own: &glverdict_profile::tables::Type| {
                    own.formats.contains(&format)
                        || own.formats.is_empty() && row.aspects != Aspects::DEPTH_STENCIL
                };
                pairs
                    .filter(|(format, own)| is_sound(*format, own))
                    .map(|(format, own)| (format, own.name))
                    .collect()
            }
        };
        let misfit = |own: &Formats| {
            let (format, pixel_type) =
                (tables.formats.get(own.names[1])?, tables.types.get(own.names[2])?);
            let pixels =
                TexelFormat { srgb: own.stored.texel.srgb, ..as_texel(format, pixel_type) };
            let loss = differences(&own.stored.texel, &pixels, Swizzle::IDENTITY).loss;
            Some((loss, distance(&own.stored.texel, &pixels), !pixel_type.formats.is_empty()))
        };
        let all = pairs
            .into_iter()
            .filter_map(|(format, own)| self.target.formats(Use::Image, [row.name, format, own]));
        let mut all: Vec<_> = all.collect();
        all.sort_by_cached_key(|own| (own.stored.name, misfit(own)));
        all.dedup_by_key(|own| own.stored.name);
        all
    }

    /// The rewrites that need other data: the best that keeps the picture, and the best that does not
    /// if that one cannot be had or filtered.
    pub fn converting_data(&self) -> Vec<Rewrite<'a>> {
        let (usage, wanted) = (self.intent.usage, self.intent.texel());
        let spread = Swizzle::of(&wanted);
        let swizzle_for = |row: &InternalFormat| {
            let mut swizzles = [spread.compact(), Swizzle::IDENTITY].into_iter();
            let own = Swizzle::of(&row.texel);
            // A swizzle is worth its calls only if it spares channels.
            let spares = self.can_swizzle && own.0[2] == ZERO && own.0[0] == RED;
            swizzles.find(|swizzle| {
                (spares || *swizzle == Swizzle::IDENTITY) && own.then(*swizzle).can_show(spread)
            })
        };
        let mut rows = Vec::from_iter(
            match usage {
                Use::Copy => return Vec::new(),
                Use::Compressed => self
                    .rows(Use::Image)
                    .map(|row| (Use::Image, row))
                    .chain(self.rows(usage).map(|row| (usage, row)))
                    .collect::<Vec<_>>(),
                _ => self.rows(usage).map(|row| (usage, row)).collect(),
            }
            .into_iter()
            .filter_map(|(usage, row)| Some((usage, row, swizzle_for(row)?))),
        );
        // Finding a format's own pixels takes a while, so only the nearest formats get them.
        if !self.target.has_closed_table() {
            rows.sort_by_cached_key(|(_, row, swizzle)| {
                (differences(&wanted, &row.texel, *swizzle).loss, distance(&wanted, &row.texel))
            });
            rows.truncate(MOST_PROOFS);
        }
        let mut candidates = Vec::new();
        for (usage, row, swizzle) in rows {
            let own = match usage {
                Use::Image => self.with_own_pixels(row),
                _ => Vec::from_iter(self.target.formats(usage, [row.name, NONE, NONE])),
            };
            let loss = |own: &Formats| differences(&wanted, &own.stored.texel, swizzle).loss;
            candidates.extend(
                own.into_iter().map(|own| (loss(&own), self.cost(&own), usage, own, swizzle)),
            );
        }
        candidates.sort_by_key(|(loss, cost, ..)| (*loss, *cost));
        candidates.retain(|(_, _, usage, own, _)| self.target.takes(*usage, own.names, true));

        let mut found: Vec<Rewrite> = Vec::new();
        // An image that gets no pixels is likely to be drawn into.
        let (meant, is_drawn) =
            (self.intent.formats.stored, !self.intent.has_data && wanted.codec.is_none());
        let is_practical = |own: &Formats| {
            (own.stored.filterable || !meant.filterable)
                && (own.stored.renderable || !meant.renderable || !is_drawn)
        };
        let lossless = candidates.iter().take_while(|(loss, ..)| *loss == 0).take(MOST_PROOFS);
        let mut lossless =
            lossless.map(|(loss, .., own, swizzle)| self.converting(*own, *swizzle, *loss));
        let nearest = lossless.next();
        // A format with more bits may still round the values, as eight bits do those of five.
        // Drivers round narrow and compressed formats in their own ways, so floats are too much for those.
        let is_narrow = wanted.codec.is_some() || wanted.bits.iter().all(|bits| *bits < 16);
        let exact =
            nearest.clone().filter(|own| own.is_exact || !self.intent.has_data || is_narrow);
        found.extend(
            exact
                .or_else(|| lossless.find(|own| own.is_exact && is_practical(&own.formats)))
                .or(nearest),
        );
        let is_enough = |found: &[Rewrite]| {
            found.iter().any(|own| {
                is_practical(&own.formats)
                    && own.formats.stored.texel.codec.is_some() == wanted.codec.is_some()
            })
        };
        if !is_enough(&found) {
            let is_other = |own: &Formats| {
                is_practical(own)
                    && (found.is_empty()
                        || own.stored.texel.codec.is_some() == wanted.codec.is_some())
            };
            let other = candidates
                .iter()
                .find(|(.., own, _)| is_other(own))
                .or(candidates.first().filter(|_| found.is_empty()));
            found.extend(
                other.map(|(loss, .., own, swizzle)| self.converting(*own, *swizzle, *loss)),
            );
        }
        found
    }

    /// The call's data, converted for other formats.
    pub fn converted(&self, own: &Formats, swizzle: Swizzle) -> Option<Vec<u8>> {
        let Source::Pixels(pixel) = own.source else { return None };
        self.plainly().convert(&self.image, pixel, swizzle, !own.stored.texel.srgb)
    }

    /// The converted data has been premultiplied already.
    fn plainly(&self) -> Unpacking {
        let mut own = self.target.probing();
        own.store.premultiply_alpha = false;
        own
    }

    /// Whether the call's pixels would be compressed in another way: not at all, or after they are
    /// rounded. The test pixels may well come out the same, where the real ones would not.
    fn compresses_otherwise(&self, own: &Formats) -> bool {
        let (Source::Pixels(given), Source::Pixels(offered)) =
            (self.intent.formats.source, own.source)
        else {
            return false;
        };
        let codec = self.intent.texel().codec;
        let is_rounded = ![given.encoding, Encoding::F32].contains(&offered.encoding);
        codec.is_some() && (own.stored.texel.codec != codec || is_rounded)
    }

    pub fn converting(&self, formats: Formats<'a>, swizzle: Swizzle, loss: u32) -> Rewrite<'a> {
        let (offered, has_data) = (formats.stored.texel, self.intent.has_data);
        let stored =
            || self.plainly().image(offered, formats.source, &self.converted(&formats, swizzle)?);
        let is_exact = match has_data {
            true => {
                !self.cuts_depth(&offered)
                    && !self.compresses_otherwise(&formats)
                    && stored().is_some_and(|image| shows(&picture(&image), swizzle, &self.wanted))
            }
            false => self.stores_alike(&offered, swizzle),
        };
        let effect = match (has_data, is_exact && !self.intent.is_ambiguous) {
            (true, _) => Effect::Convert,
            (false, true) => Effect::Same,
            (false, false) => Effect::Changes,
        };
        Rewrite {
            formats,
            swizzle,
            converts: has_data,
            effect,
            is_exact,
            loss: if is_exact { 0 } else { loss },
        }
    }
}
