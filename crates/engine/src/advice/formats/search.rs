//! Searches a profile's formats for those that keep the picture of a refused call, and proves each
//! by its texels.

use glverdict_pixels::{Channel, Image, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormat, InternalFormatUse as Use};

use super::intent::{Formats, Intent, Setting};
use super::loss::differences;
use super::swizzle::Swizzle;
use super::texels::{Picture, Source, picture, probe};
use crate::advice::Effect;
use crate::advice::fix::Draft;
use crate::format_search::likeness::distance;

/// The most candidates of one kind whose texels are compared.
pub(super) const MOST_PROOFS: usize = 12;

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
    /// The internal format of the texture's other images, if this one must have it too.
    pub kept_format: Option<u32>,
    /// Test data for the call, its image before any compression, and what a shader samples from it.
    pub data: Vec<u8>,
    pub image: Image,
    pub wanted: Picture,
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
        Some(Self { target, intent, can_swizzle, kept_format: None, wanted, data, image })
    }

    /// The rewrites of a call that defines an image, best first.
    pub fn for_new_image(&self) -> Vec<Rewrite<'a>> {
        let (kept, converted) = (self.keeping_data(), || self.converting_data());
        let mut found = match kept.first() {
            Some(best) if best.effect == Effect::Same => {
                // A narrower format holds these pixels, but may not hold what is written later.
                let is_narrower =
                    differences(&self.intent.texel(), &best.formats.stored.texel, best.swizzle)
                        .loss
                        > 0;
                let whole =
                    is_narrower.then(converted).into_iter().flatten().filter(|own| own.is_exact);
                return [best.clone()].into_iter().chain(whole.take(1)).collect();
            }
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

    /// What the rank of a rewrite's fix depends on, without its calls and its note.
    pub fn outline(&self, own: &Rewrite) -> Draft {
        Draft {
            loses: own.loss > 0,
            is_impractical: self.intent.formats.stored.filterable && !own.formats.stored.filterable,
            ..Draft::new(own.effect, Vec::new(), "")
        }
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
        is_sound
            && self.kept_format.is_none_or(|own| own == row.name)
            && shares
            && is_alike
            && (wanted.texel.srgb || !row.texel.srgb)
    }

    pub fn rows(&self, usage: Use) -> impl Iterator<Item = &'a InternalFormat> {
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
    /// One step between texels outweighs an argument that changes, which outweighs an unusual name.
    pub fn cost(&self, own: &Formats) -> u32 {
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

    /// Whether a format drops bits of the call's depth. A depth test sees those, though a shader's floats do not.
    pub fn cuts_depth(&self, offered: &TexelFormat) -> bool {
        let depth = |own: &TexelFormat| u32::from(own.bits_of(Channel::Depth));
        let given = match self.intent.formats.source {
            Source::Pixels(pixel) => pixel.pixel_bits(),
            _ => u32::MAX,
        };
        depth(offered) < depth(&self.intent.texel()).min(given)
    }

    /// Whether whatever is written later looks the same, be it drawn or uploaded.
    pub fn stores_alike(&self, offered: &TexelFormat, swizzle: Swizzle) -> bool {
        let wanted = self.intent.texel();
        let is_plain = [Swizzle::IDENTITY, Swizzle::of(&wanted).compact()].contains(&swizzle);
        is_plain
            && wanted.kind == offered.kind
            && differences(&wanted, offered, swizzle).phrases.is_empty()
    }
}
