//! Searches a profile's formats for those that keep the picture of a refused call, and proves each
//! by its texels.

use glverdict_pixels::{Channel, ClientFormat, Codec, Encoding, Image, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormat, InternalFormatUse as Use, Pair};

use super::intent::{Formats, Intent, Setting};
use super::loss::differences;
use super::swizzle::Swizzle;
use super::texels::{Picture, Source, Unpacking, picture, probe, shows, swizzle_between, widened};
use crate::advice::Effect;
use crate::format_search::likeness::{as_texel, distance};
use crate::pixel::formats::client_format;

/// The most candidates of one kind whose texels are compared.
const MOST_PROOFS: usize = 12;

/// Enums that an extension gained long after drivers had it, so that many drivers refuse them.
const LATE_ENUMS: [u32; 1] = [BGRA8_EXT];

/// Formats that a driver may store at any other size, so that nothing can be proven of them.
const UNRELIABLE: [u32; 7] = [R3_G3_B2, RGB4, RGB5, RGB10, RGB12, RGBA2, RGBA12];

/// Other formats for a call, and what they do to its picture.
#[derive(Clone)]
pub(super) struct Rewrite<'a> {
    pub formats: Formats<'a>,
    /// What must be applied to the texels, by the texture or else by the shader.
    pub swizzle: Swizzle,
    /// Whether the data must be converted first.
    pub converts: bool,
    pub effect: Effect,
    /// Whether a shader samples the same values.
    pub is_exact: bool,
    pub loss: u32,
}

pub(super) struct Search<'a> {
    pub target: Setting<'a>,
    pub intent: Intent<'a>,
    pub can_swizzle: bool,
    data: Vec<u8>,
    image: Image,
    wanted: Picture,
}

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
    pub fn new(target: Setting<'a>, intent: Intent<'a>, can_swizzle: bool) -> Option<Self> {
        let (source, texel) = (intent.formats.source, intent.texel());
        let data = probe(source, &texel, &intent.probing.store);
        let image = intent.probing.image(texel, source, &data)?;
        let wanted = picture(&image);
        let image = if texel == intent.texel_of_data() {
            image
        } else {
            intent.probing.image(intent.texel_of_data(), source, &data)?
        };
        Some(Self { target, intent, can_swizzle, wanted, data, image })
    }

    /// The rewrites of a call that defines an image, best first.
    pub fn for_new_image(&self) -> Vec<Rewrite<'a>> {
        let (kept, converted) = (self.keeping_data(), || self.converting_data());
        let mut found = match kept.first() {
            Some(best) if best.effect == Effect::Same => return vec![best.clone()],
            _ => converted(),
        };
        if found.first().is_some_and(|best| best.effect == Effect::Same) {
            // Without data, the other way to take the pixels matters only if they are uploaded later.
            found.truncate(1);
            found.extend(kept.into_iter().take(1).filter(|own| own.is_exact && self.can_swizzle));
            return found;
        }
        // A conversion that does not keep the picture either is worth its work only if it loses less.
        found.retain(|own| {
            own.is_exact || !own.converts || kept.first().is_none_or(|best| own.loss < best.loss)
        });
        found.extend(kept.into_iter().take(1));
        found.sort_by_key(|own| (own.loss > 0, own.effect));
        found.dedup_by_key(|own| (own.formats.names, own.converts, own.swizzle));
        found
    }

    /// Whether a format can stand in at all: for colour or for depth, and under the same samplers.
    fn suits(&self, row: &InternalFormat) -> bool {
        let wanted = self.intent.formats.stored;
        let shares = match wanted.aspects {
            Aspects::DEPTH_STENCIL => row.aspects.has(Aspects::DEPTH),
            own => row.aspects.has(own),
        };
        let is_alike =
            row.integer == wanted.integer && (!row.integer || row.texel.kind == wanted.texel.kind);
        // The counts 1 to 4 are no formats to recommend.
        let is_sound = row.name > 4 && (!UNRELIABLE.contains(&row.name) || row.name == wanted.name);
        is_sound && shares && is_alike && (wanted.texel.srgb || !row.texel.srgb)
    }

    fn rows(&self, usage: Use) -> impl Iterator<Item = &'a InternalFormat> {
        let is_chosen = move |row: &InternalFormat| {
            row.compressed.is_none() || row.name == self.intent.formats.names[0]
        };
        let rows = self.target.tables.internal_formats.rows().iter();
        rows.filter(move |row| {
            usage.takes(row)
                && self.suits(row)
                && (is_chosen(row) || !matches!(usage, Use::Image | Use::Copy))
        })
    }

    /// How far a candidate lies from the call: by its texels, and then by what must be rewritten.
    fn cost(&self, own: &Formats) -> u32 {
        let (given, [internal, format, _]) = (self.intent.formats.names, own.names);
        let changes = (0..3).filter(|place| own.names[*place] != given[*place]).count() as u32;
        let is_unusual = own.stored.name != internal && internal != given[0];
        let is_odd = ![RED, RG, RGB, RGBA, NONE, given[1]].contains(&format);
        4 * distance(&self.intent.texel(), &own.stored.texel)
            + 2 * changes
            + u32::from(is_unusual)
            + u32::from(is_odd)
            // One bright channel takes the precision of the others where they share an exponent.
            + 400 * u32::from(own.stored.texel.shared > self.intent.texel().shared)
            + 8 * u32::from(LATE_ENUMS.contains(&internal))
    }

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
    fn keeping_data(&self) -> Vec<Rewrite<'a>> {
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

    pub fn picture_of(&self, own: &Formats) -> Option<Picture> {
        Some(picture(&self.target.probing().image(own.stored.texel, own.source, &self.data)?))
    }

    /// Whether the call's own data gives its picture in other formats, under a swizzle.
    pub fn keeps_picture(&self, own: &Formats, swizzle: Swizzle) -> bool {
        self.picture_of(own).is_some_and(|offered| shows(&offered, swizzle, &self.wanted))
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
                (swizzle, self.keeps_picture(&formats, swizzle))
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

    /// Whether whatever is written later looks the same, be it drawn or uploaded.
    fn stores_alike(&self, offered: &TexelFormat, swizzle: Swizzle) -> bool {
        let wanted = self.intent.texel();
        let is_plain = [Swizzle::IDENTITY, Swizzle::of(&wanted).compact()].contains(&swizzle);
        is_plain
            && wanted.kind == offered.kind
            && differences(&wanted, offered, swizzle).phrases.is_empty()
    }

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
    fn converting_data(&self) -> Vec<Rewrite<'a>> {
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
        let exact = nearest.clone().filter(|own| own.is_exact || !self.intent.has_data);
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

    pub fn data(&self) -> &[u8] {
        &self.data
    }

    pub fn converting(&self, formats: Formats<'a>, swizzle: Swizzle, loss: u32) -> Rewrite<'a> {
        let (offered, has_data) = (formats.stored.texel, self.intent.has_data);
        let stored =
            || self.plainly().image(offered, formats.source, &self.converted(&formats, swizzle)?);
        let is_exact = match has_data {
            true => stored().is_some_and(|image| shows(&picture(&image), swizzle, &self.wanted)),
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
