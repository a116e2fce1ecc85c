//! Texture objects.

use std::ops::RangeInclusive;

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Shape, Tables};
use glverdict_profile::vocabulary::Rule;

use super::{Parameters, Picture};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub shape: Shape,
    pub parameters: Parameters,
    /// The number of levels that `glTexStorage*` gave it.
    pub immutable_levels: Option<u32>,
    /// Whether an unmodelled call may have changed its images or parameters.
    pub opaque: bool,
    /// Whether a shader may write to it at any time.
    pub shader_writes: bool,
    /// Why it was incomplete at earlier draw calls, which are not said twice.
    pub reported: Vec<Rule>,
    pictures: Vec<((u32, u8), Picture)>,
}

impl Texture {
    pub fn new(shape: Shape) -> Self {
        let mut parameters = Parameters::default();
        if shape == Shape::Rectangle {
            parameters.set_number(TEXTURE_MIN_FILTER, LINEAR);
            for wrap in [TEXTURE_WRAP_S, TEXTURE_WRAP_T, TEXTURE_WRAP_R] {
                parameters.set_number(wrap, CLAMP_TO_EDGE);
            }
        }
        Self {
            shape,
            parameters,
            immutable_levels: None,
            // What a buffer texture holds comes from calls that are not modelled.
            opaque: shape == Shape::Buffer,
            shader_writes: false,
            reported: Vec::new(),
            pictures: Vec::new(),
        }
    }

    #[inline]
    pub fn picture(&self, level: u32, face: u8) -> Option<&Picture> {
        self.pictures.iter().find(|(key, _)| *key == (level, face)).map(|(_, picture)| picture)
    }

    #[inline]
    pub fn picture_mut(&mut self, level: u32, face: u8) -> Option<&mut Picture> {
        self.pictures.iter_mut().find(|(key, _)| *key == (level, face)).map(|(_, picture)| picture)
    }

    pub fn set_picture(&mut self, level: u32, face: u8, picture: Picture) {
        match self.pictures.binary_search_by_key(&(level, face), |(key, _)| *key) {
            Ok(index) => self.pictures[index].1 = picture,
            Err(index) => self.pictures.insert(index, ((level, face), picture)),
        }
    }

    pub fn clear_pictures(&mut self) {
        self.pictures.clear();
    }

    /// Every image, by level and then face.
    pub fn pictures(&self) -> impl Iterator<Item = (u32, u8, &Picture)> {
        self.pictures.iter().map(|((level, face), picture)| (*level, *face, picture))
    }

    pub fn forget_texels(&mut self) {
        self.pictures.iter_mut().for_each(|(_, picture)| picture.forget());
    }

    pub fn bytes(&self) -> u64 {
        self.pictures().fold(0, |sum, (.., picture)| sum.saturating_add(picture.definition.bytes()))
    }

    /// The base and maximum level, which immutable storage clamps to the levels that it has.
    pub fn level_limits(&self, tables: &Tables) -> (u32, u32) {
        let base = self.parameters.number(tables, TEXTURE_BASE_LEVEL).unwrap_or(0);
        let max = self.parameters.number(tables, TEXTURE_MAX_LEVEL).unwrap_or(u32::MAX);
        match self.immutable_levels.map(|levels| levels.saturating_sub(1)) {
            Some(last) => (base.min(last), max.clamp(base.min(last), last)),
            None => (base, max),
        }
    }

    /// The levels that make up its mipmap, going by the base level's size.
    pub fn mipmap_levels(&self, tables: &Tables) -> RangeInclusive<u32> {
        let (base, max) = self.level_limits(tables);
        let steps =
            |picture: &Picture| picture.definition.steps_to_last_level(self.shape.filtered_axes());
        base..=base.saturating_add(self.picture(base, 0).map_or(0, steps)).min(max)
    }

    /// The first face of a level that is missing, or unlike the first face.
    pub fn odd_face(&self, level: u32) -> Option<u8> {
        let traits = |face| {
            let definition = self.picture(level, face)?.definition;
            (!definition.is_empty()).then_some((
                definition.size,
                definition.border,
                definition.stored_format,
            ))
        };
        (0..self.shape.faces()).find(|&face| traits(face).is_none() || traits(face) != traits(0))
    }
}
