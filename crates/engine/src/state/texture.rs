//! Texture objects.

use std::ops::RangeInclusive;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::{Rule, Shape, Tables};

use super::{BufferRange, Definition, Image, Parameters, State, Storage, Storages};

/// What `glTexBuffer` gave a buffer texture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct BufferTexture {
    pub internal_format: u32,
    pub range: Option<BufferRange>,
}

impl State {
    /// The row of texels that a buffer texture makes of its buffer's bytes.
    pub fn buffer_image(&self, tables: &Tables, texture: BufferTexture) -> Option<Definition> {
        let row = tables.internal_formats.get(texture.internal_format)?;
        let bytes = texture.range.map_or(0, |range| range.available(&self.buffers[range.buffer]));
        let most = tables.limit(MAX_TEXTURE_BUFFER_SIZE).unwrap_or(u32::MAX);
        let width = (bytes / u64::from(row.texel.block_bytes().max(1))).min(most.into()) as u32;
        let (internal_format, stored_format, texel) = (row.name, row.name, row.texel);
        Some(Definition {
            internal_format,
            stored_format,
            texel,
            size: [width, 1, 1],
            ..Definition::default()
        })
    }
}

/// An image that a refused call asked for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RefusedImage {
    pub function: Function,
    /// Its internal format, format and type, with zero for those that the function does not take.
    pub formats: [u32; 3],
    pub level: u32,
    pub size: [u32; 3],
    pub has_data: bool,
    /// How many levels immutable storage was to have.
    pub levels: Option<u32>,
    /// Whether only its formats or its function were at fault, so that its fix has this size.
    pub is_sound: bool,
}

/// What the calls that fill a texture's image would have found, had its definition not been refused.
/// Only advice reads it. It is no state of GL, so it makes no two textures unequal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Refused(pub Option<RefusedImage>);

impl PartialEq for Refused {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub shape: Shape,
    pub parameters: Parameters,
    /// The number of levels that `glTexStorage*` gave it.
    pub immutable_levels: Option<u32>,
    /// Whether a call without a verdict may have changed its images or parameters.
    pub is_unknown: bool,
    pub buffer: Option<BufferTexture>,
    /// Whether something that is not followed may write to it at any time.
    pub shader_writes: bool,
    /// Why it was incomplete at earlier draw calls, which are not said twice.
    pub reported: Vec<Rule>,
    pub refused: Refused,
    images: Vec<((u32, u8), Image)>,
}

impl Texture {
    /// Whether it has one of the bits of foveation.
    pub fn is_foveated(&self, bit: u32) -> bool {
        self.parameters
            .stated(TEXTURE_FOVEATED_FEATURE_BITS_QCOM)
            .is_some_and(|own| own[0] as u32 & bit != 0)
    }

    pub fn new(shape: Shape) -> Self {
        let mut parameters = Parameters::default();
        if matches!(shape, Shape::Rectangle | Shape::External) {
            parameters.set_number(TEXTURE_MIN_FILTER, LINEAR);
            for wrap in [TEXTURE_WRAP_S, TEXTURE_WRAP_T, TEXTURE_WRAP_R] {
                parameters.set_number(wrap, CLAMP_TO_EDGE);
            }
        }
        Self {
            shape,
            parameters,
            immutable_levels: None,
            is_unknown: false,
            buffer: None,
            shader_writes: false,
            reported: Vec::new(),
            refused: Refused::default(),
            images: Vec::new(),
        }
    }

    /// Whether it has neither an image nor a buffer.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.images.is_empty() && self.buffer.is_none()
    }

    #[inline]
    pub fn image(&self, level: u32, face: u8) -> Option<&Image> {
        self.images.iter().find(|(key, _)| *key == (level, face)).map(|(_, image)| image)
    }

    #[inline]
    pub fn image_mut(&mut self, level: u32, face: u8) -> Option<&mut Image> {
        self.images.iter_mut().find(|(key, _)| *key == (level, face)).map(|(_, image)| image)
    }

    /// Puts an image in place of the one that is there, if there is one.
    pub fn set_image(&mut self, storages: &mut Storages, level: u32, face: u8, image: Image) {
        self.refused.0 = None;
        match self.images.binary_search_by_key(&(level, face), |(key, _)| *key) {
            Ok(index) => storages.release(std::mem::replace(&mut self.images[index].1, image)),
            Err(index) => self.images.insert(index, ((level, face), image)),
        }
    }

    /// Like [`Texture::set_image`], for an image with a storage of its own.
    pub fn define(
        &mut self,
        storages: &mut Storages,
        (level, face): (u32, u8),
        definition: Definition,
        storage: Storage,
    ) {
        let image = storages.add(definition, storage);
        self.set_image(storages, level, face, image);
    }

    pub fn release_images(&mut self, storages: &mut Storages) {
        self.images.drain(..).for_each(|(_, image)| storages.release(image));
    }

    /// A copy for another state, whose images have no texels.
    pub fn copied_into(&self, storages: &mut Storages) -> Self {
        let empty = |own: Definition| Storage::new(&own, None);
        let images = self
            .images
            .iter()
            .map(|(key, own)| (*key, storages.add(own.definition, empty(own.definition))));
        Self { images: images.collect(), buffer: None, ..self.clone() }
    }

    /// Every image, by level and then face.
    pub fn images(&self) -> impl Iterator<Item = (u32, u8, &Image)> {
        self.images.iter().map(|((level, face), image)| (*level, *face, image))
    }

    /// How many layers its first level has. The faces of a cube map count as six.
    pub fn layers(&self) -> u32 {
        match self.image(0, 0) {
            Some(first) if self.shape.is_array() => {
                first.definition.size[self.shape.filtered_axes()]
            }
            _ => self.shape.faces().into(),
        }
    }

    pub fn bytes(&self) -> u64 {
        self.images().fold(0, |sum, (.., image)| sum.saturating_add(image.definition.bytes()))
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
            |image: &Image| image.definition.steps_to_last_level(self.shape.filtered_axes());
        base..=base.saturating_add(self.image(base, 0).map_or(0, steps)).min(max)
    }

    /// The first face of a level that is missing, or unlike the first face.
    pub fn odd_face(&self, level: u32) -> Option<u8> {
        let traits = |face| {
            let own = self.image(level, face)?.definition;
            (!own.is_empty()).then_some((own.size, own.border, own.stored_format))
        };
        (0..self.shape.faces()).find(|&face| traits(face).is_none() || traits(face) != traits(0))
    }
}
