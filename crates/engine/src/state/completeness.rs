//! Whether a texture can be sampled, and if not, why.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Shape, Tables};
use glverdict_profile::vocabulary::{Rule, Topic};

use super::{Definition, Parameters, Texture};

/// A rule that explains a state, with the numbers for its message.
pub(crate) type Cause = (Rule, [i64; 4]);

impl Texture {
    /// Every reason why the texture is incomplete when sampled with these parameters.
    pub fn incompleteness(&self, tables: &Tables, sampler: &Parameters) -> Vec<Cause> {
        let (base, _) = self.level_limits(tables);
        let mut causes = Vec::new();
        match (self.base_flaw(base), self.picture(base, 0)) {
            (None, Some(picture)) if self.shape.has_pixels() => {
                let sampling =
                    Sampling { tables, texture: self, sampler, base: &picture.definition };
                causes.extend(
                    [sampling.mipmap(), sampling.filter(), sampling.wrap()].into_iter().flatten(),
                );
            }
            (flaw, _) => causes.extend(flaw),
        }
        causes.retain(|(rule, _)| tables.rules.get(Topic::TextureCompleteness, *rule).is_some());
        causes
    }

    fn base_flaw(&self, base: u32) -> Option<Cause> {
        let face = self.odd_face(base)?;
        let has_any =
            |face| self.picture(base, face).is_some_and(|picture| !picture.definition.is_empty());
        Some(match (0..self.shape.faces()).any(has_any) {
            true => (Rule::IncompleteCubeFaces, [base.into(), face_target(face), 0, 0]),
            false => (Rule::IncompleteBaseMissing, [base.into(), 0, 0, 0]),
        })
    }

    /// The first thing that keeps its levels from being a mipmap.
    pub fn mipmap_flaw(&self, tables: &Tables) -> Option<Cause> {
        let (base, max) = self.level_limits(tables);
        if base > max {
            return Some((Rule::IncompleteLevelRange, [base.into(), max.into(), 0, 0]));
        }
        if let Some(flaw) = self.base_flaw(base) {
            return Some(flaw);
        }
        let first = self.picture(base, 0)?.definition;
        let levels = self.mipmap_levels(tables);
        let last = i64::from(*levels.end());
        let mut images =
            levels.flat_map(|level| (0..self.shape.faces()).map(move |face| (level, face)));
        images.find_map(|(level, face)| {
            let due = first.reduced(self.shape.filtered_axes(), level - base);
            let level_number = i64::from(level);
            match self.picture(level, face).map(|picture| picture.definition) {
                None => Some((Rule::IncompleteLevelMissing, [level_number, last, 0, 0])),
                Some(found) if (found.size, found.border) != (due.size, due.border) => {
                    let [width, height, depth] = due.size.map(i64::from);
                    Some((Rule::IncompleteLevelSize, [level_number, width, height, depth]))
                }
                Some(found) if found.stored_format != due.stored_format => {
                    let formats = [found.stored_format, due.stored_format].map(i64::from);
                    Some((Rule::IncompleteLevelFormat, [level_number, formats[0], formats[1], 0]))
                }
                Some(_) => None,
            }
        })
    }
}

pub(crate) fn face_target(face: u8) -> i64 {
    i64::from(TEXTURE_CUBE_MAP_POSITIVE_X) + i64::from(face)
}

/// A texture that has its base level, and how it is sampled.
struct Sampling<'a> {
    tables: &'a Tables,
    texture: &'a Texture,
    sampler: &'a Parameters,
    base: &'a Definition,
}

impl Sampling<'_> {
    fn state(&self, name: u32) -> u32 {
        self.sampler.number(self.tables, name).unwrap_or(NONE)
    }

    fn needs_mipmaps(&self) -> bool {
        !matches!(self.state(TEXTURE_MIN_FILTER), NEAREST | LINEAR)
    }

    fn mipmap(&self) -> Option<Cause> {
        if !self.needs_mipmaps() || !self.texture.shape.has_mipmaps() {
            return None;
        }
        let (rule, detail) = self.texture.mipmap_flaw(self.tables)?;
        let one_level = self.texture.pictures().count() == usize::from(self.texture.shape.faces());
        let untouched = self.sampler.stated(TEXTURE_MIN_FILTER).is_none();
        let by_default = rule == Rule::IncompleteLevelMissing && one_level && untouched;
        Some((if by_default { Rule::IncompleteDefaultFilter } else { rule }, detail))
    }

    fn filter(&self) -> Option<Cause> {
        let nearest = |name: &u32| matches!(self.state(*name), NEAREST | NEAREST_MIPMAP_NEAREST);
        let name =
            [TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER].into_iter().find(|name| !nearest(name))?;
        let mode = self.texture.parameters.number(self.tables, DEPTH_STENCIL_TEXTURE_MODE);
        let filterable =
            |format| self.tables.internal_formats.get(format).is_none_or(|row| row.filterable);
        let rule = match self.base.aspects() {
            Aspects::STENCIL => Rule::IncompleteIntegerFilter,
            Aspects::DEPTH_STENCIL if mode == Some(STENCIL_INDEX) => Rule::IncompleteIntegerFilter,
            Aspects::COLOR if self.base.is_integer() => Rule::IncompleteIntegerFilter,
            Aspects::COLOR if filterable(self.base.stored_format) => return None,
            Aspects::COLOR => Rule::IncompleteUnfilterable,
            _ if self.state(TEXTURE_COMPARE_MODE) == NONE => Rule::IncompleteDepthFilter,
            _ => return None,
        };
        Some((rule, [self.base.stored_format, name, self.state(name), 0].map(i64::from)))
    }

    /// Rectangles, and on some profiles sizes that are no power of two, cannot repeat or mipmap.
    fn wrap(&self) -> Option<Cause> {
        let [width, height, _] = self.base.interior(self.texture.shape.filtered_axes());
        let (rule, clamps): (_, &[u32]) = match self.texture.shape {
            Shape::Rectangle => {
                (Rule::IncompleteRectangleSampler, &[CLAMP_TO_EDGE, CLAMP_TO_BORDER, CLAMP])
            }
            _ if width.is_power_of_two() && height.is_power_of_two() => return None,
            _ => (Rule::IncompleteNotPowerOfTwo, &[CLAMP_TO_EDGE]),
        };
        let repeats = [TEXTURE_WRAP_S, TEXTURE_WRAP_T]
            .into_iter()
            .find(|name| !clamps.contains(&self.state(*name)));
        let name = repeats.or(self.needs_mipmaps().then_some(TEXTURE_MIN_FILTER))?;
        Some((rule, [name, self.state(name), width, height].map(i64::from)))
    }
}
