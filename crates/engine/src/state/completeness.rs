//! Whether a texture can be sampled, and if not, why.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Rule, Shape, Tables, Topic};

use super::{Definition, Id, Parameters, State, Texture, Unit};
use crate::violation::Details;
use crate::violation::rules::*;

impl State {
    /// Every reason why a texture is incomplete when it is sampled through a unit.
    pub fn incompleteness(&self, tables: &Tables, id: Id, unit: &Unit) -> Vec<Details> {
        let (texture, name) = (&self.textures[id], self.textures.name_of(id).into());
        let sampler = unit.sampler.map_or(&texture.parameters, |sampler| &self.samplers[sampler]);
        let (base, _) = texture.level_limits(tables);
        let mut causes = Vec::new();
        if texture.shape == Shape::Buffer {
            return causes;
        }
        match (texture.base_flaw(base, name), texture.image(base, 0)) {
            (None, Some(image)) if texture.shape.has_pixels() => {
                let sampler_name = self.samplers.name_or_zero(unit.sampler).into();
                let base = &image.definition;
                let sampling = Sampling { tables, texture, name, sampler, sampler_name, base };
                let found = [sampling.mipmap(), sampling.filter(), sampling.wrap()];
                causes.extend(found.into_iter().flatten());
            }
            (flaw, _) => causes.extend(flaw),
        }
        causes.retain(|cause| tables.rules.get(Topic::TextureCompleteness, cause.rule).is_some());
        causes
    }
}

impl Texture {
    fn base_flaw(&self, base: u32, name: i64) -> Option<Details> {
        let (odd_face, base_level) = (face_target(self.odd_face(base)?), base.into());
        let has_any =
            |face| self.image(base, face).is_some_and(|image| !image.definition.is_empty());
        Some(match (0..self.shape.faces()).any(has_any) {
            true => IncompleteCubeFaces { base_level, odd_face, name }.into(),
            false => IncompleteBaseMissing { base_level, name }.into(),
        })
    }

    /// The first thing that keeps the levels of the texture called `name` from being a mipmap, as
    /// the filter of any sampler called `sampler_name` needs.
    pub fn mipmap_flaw(&self, tables: &Tables, [name, sampler_name]: [i64; 2]) -> Option<Details> {
        let (base, max) = self.level_limits(tables);
        if base > max {
            let (base_level, max_level) = (base.into(), max.into());
            return Some(IncompleteLevelRange { base_level, max_level, name }.into());
        }
        if let Some(flaw) = self.base_flaw(base, name) {
            return Some(flaw);
        }
        let first = self.image(base, 0)?.definition;
        let levels = self.mipmap_levels(tables);
        let last = i64::from(*levels.end());
        let mut images =
            levels.flat_map(|level| (0..self.shape.faces()).map(move |face| (level, face)));
        images.find_map(|(level, face)| {
            let due = first.reduced(self.shape.filtered_axes(), level - base);
            let image_level = i64::from(level);
            let Some(found) = self.image(level, face).map(|image| image.definition) else {
                return Some(
                    IncompleteLevelMissing { image_level, last, name, sampler_name }.into(),
                );
            };
            let [due_width, due_height, due_depth] = due.size.map(i64::from);
            let size = IncompleteLevelSize { image_level, due_width, due_height, due_depth, name };
            let (internal_format, base_format) = (found.stored_format, due.stored_format);
            let format = IncompleteLevelFormat { image_level, internal_format, base_format, name };
            match (found.size, found.border) == (due.size, due.border) {
                true => (internal_format != base_format).then(|| format.into()),
                false => Some(size.into()),
            }
        })
    }
}

pub(crate) fn face_target(face: u8) -> u32 {
    TEXTURE_CUBE_MAP_POSITIVE_X + u32::from(face)
}

/// A texture that has its base level, and how it is sampled.
struct Sampling<'a> {
    tables: &'a Tables,
    texture: &'a Texture,
    name: i64,
    sampler: &'a Parameters,
    /// Zero if the parameters are the texture's own.
    sampler_name: i64,
    base: &'a Definition,
}

impl Sampling<'_> {
    fn state(&self, parameter: u32) -> u32 {
        self.sampler.number(self.tables, parameter).unwrap_or(NONE)
    }

    fn needs_mipmaps(&self) -> bool {
        !matches!(self.state(TEXTURE_MIN_FILTER), NEAREST | LINEAR)
    }

    fn mipmap(&self) -> Option<Details> {
        if !self.needs_mipmaps() || !self.texture.shape.has_mipmaps() {
            return None;
        }
        let Self { name, sampler_name, .. } = *self;
        let flaw = self.texture.mipmap_flaw(self.tables, [name, sampler_name])?;
        let one_level = self.texture.images().count() == usize::from(self.texture.shape.faces());
        let untouched = self.sampler.stated(TEXTURE_MIN_FILTER).is_none();
        let by_default = flaw.rule == Rule::IncompleteLevelMissing && one_level && untouched;
        Some(if by_default { IncompleteDefaultFilter { name, sampler_name }.into() } else { flaw })
    }

    fn filter(&self) -> Option<Details> {
        let nearest =
            |filter: &u32| matches!(self.state(*filter), NEAREST | NEAREST_MIPMAP_NEAREST);
        let parameter =
            [TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER].into_iter().find(|filter| !nearest(filter))?;
        let (internal_format, given) = (self.base.stored_format, self.state(parameter));
        let Self { name, sampler_name, .. } = *self;
        let mode = self.texture.parameters.number(self.tables, DEPTH_STENCIL_TEXTURE_MODE);
        let aspects = self.base.aspects();
        let samples_stencil = aspects == Aspects::STENCIL
            || aspects == Aspects::DEPTH_STENCIL && mode == Some(STENCIL_INDEX);
        if samples_stencil || self.base.is_integer() {
            Some(
                IncompleteIntegerFilter { internal_format, parameter, given, name, sampler_name }
                    .into(),
            )
        } else if aspects == Aspects::COLOR {
            self.tables.internal_formats.get(internal_format).filter(|row| !row.filterable)?;
            Some(
                IncompleteUnfilterable { internal_format, parameter, given, name, sampler_name }
                    .into(),
            )
        } else {
            let is_plain = self.state(TEXTURE_COMPARE_MODE) == NONE;
            is_plain.then(|| {
                IncompleteDepthFilter { internal_format, parameter, given, name, sampler_name }
                    .into()
            })
        }
    }

    /// Rectangles, and on some profiles sizes that are no power of two, cannot repeat or mipmap.
    fn wrap(&self) -> Option<Details> {
        let [width, height, _] = self.base.interior(self.texture.shape.filtered_axes());
        let is_rectangle = self.texture.shape == Shape::Rectangle;
        let clamps: &[u32] = match is_rectangle {
            true => &[CLAMP_TO_EDGE, CLAMP_TO_BORDER, CLAMP],
            false if width.is_power_of_two() && height.is_power_of_two() => return None,
            false => &[CLAMP_TO_EDGE],
        };
        let repeats = [TEXTURE_WRAP_S, TEXTURE_WRAP_T]
            .into_iter()
            .find(|wrap| !clamps.contains(&self.state(*wrap)));
        let parameter = repeats.or(self.needs_mipmaps().then_some(TEXTURE_MIN_FILTER))?;
        let (given, name) = (self.state(parameter), self.name);
        let (base_width, base_height) = (width.into(), height.into());
        Some(match is_rectangle {
            true => IncompleteRectangleSampler { parameter, given, name }.into(),
            false => {
                IncompleteNotPowerOfTwo { parameter, given, base_width, base_height, name }.into()
            }
        })
    }
}
