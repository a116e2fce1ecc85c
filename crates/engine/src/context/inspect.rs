//! Looking at a context's textures.

use std::borrow::Cow;
use std::collections::BTreeSet;

use glverdict_pixels::Color;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, ObjectKind, Tables, Topic};

use super::Context;
use crate::advice::{Fix, sampling_fixes, undefined_by};
use crate::call::Call;
use crate::pixel::memory::texels_undefined;
use crate::state::{Buffer, Contents, Definition, Doubt, Image, SWIZZLES, State, Storage, Texture};
use crate::verdict::Verdict;
use crate::violation::Record;
use crate::violation::rules::IncompleteBaseMissing;

/// A texel as a shader sees it: red, green, blue and alpha.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Texel {
    /// Of a normalised, floating-point or depth format. sRGB is decoded.
    Float([f32; 4]),
    /// Of a signed integer format.
    Int([i32; 4]),
    /// Of an unsigned integer or stencil format.
    Uint([u32; 4]),
}

/// One level, or one face of a level, of a texture.
#[derive(Clone, Copy)]
pub struct TextureImage<'a> {
    tables: &'a Tables,
    name: u32,
    texture: &'a Texture,
    level: u32,
    face: u8,
    definition: Definition,
    texels: Texels<'a>,
}

#[derive(Clone, Copy)]
enum Texels<'a> {
    Stored(&'a Image, &'a Storage),
    /// Those of a buffer texture, from an offset on.
    InBuffer(&'a Buffer, u64),
}

impl TextureImage<'_> {
    /// The name of its texture, or zero for a default texture.
    pub fn texture(&self) -> u32 {
        self.name
    }

    /// The target that names it: its texture's, or a face of a cube map.
    pub fn target(&self) -> u32 {
        let mut targets =
            self.tables.targets.rows().iter().filter(|target| target.is_image() && !target.proxy);
        let own = targets.find(|target| {
            target.shape == self.texture.shape && target.face.unwrap_or(0) == self.face
        });
        own.map_or(NONE, |target| target.name)
    }

    /// Its mipmap level.
    pub fn level(&self) -> u32 {
        self.level
    }

    /// Its width, height and depth, with any border.
    pub fn size(&self) -> [u32; 3] {
        self.definition.size
    }

    /// The internal format that queries report.
    pub fn internal_format(&self) -> u32 {
        self.definition.internal_format
    }

    /// The sized format that it is stored as.
    pub fn stored_format(&self) -> u32 {
        self.definition.stored_format
    }

    /// The texel at a place, counted from the corner of any border, as a shader sees it: decoded,
    /// with missing components filled in, and swizzled. `None` outside the image.
    pub fn texel(&self, x: u32, y: u32, z: u32) -> Option<Texel> {
        let (texels, [x, y, z]) = self.run([x, y, z], 1)?;
        let state = |name| self.texture.parameters.number(self.tables, name);
        let aspects = self.definition.aspects();
        let color = match aspects == Aspects::DEPTH_STENCIL
            && state(DEPTH_STENCIL_TEXTURE_MODE) == Some(STENCIL_INDEX)
        {
            true => Color::Uint([texels.stencil(x, y, z)?, 0, 0, 1]),
            false => texels.texel(x, y, z)?,
        };
        let swizzle = [RED, GREEN, BLUE, ALPHA];
        let swizzle = std::array::from_fn(|index| state(SWIZZLES[index]).unwrap_or(swizzle[index]));
        Some(match color {
            Color::Float([depth, ..]) if aspects.has(Aspects::DEPTH) => {
                Texel::Float(swizzled(spread(depth, state(DEPTH_TEXTURE_MODE)), swizzle))
            }
            Color::Float(values) => Texel::Float(swizzled(values, swizzle)),
            Color::Int(values) => Texel::Int(swizzled(values, swizzle)),
            Color::Uint(values) => Texel::Uint(swizzled(values, swizzle)),
        })
    }

    /// Why some of its texels have no value to rely on, in words. Those read as zero.
    pub fn doubt(&self) -> Option<String> {
        let (doubt, is_exposed) = match self.texels {
            Texels::Stored(image, storage) => (
                storage.doubts.gravest(image.region(), self.definition.aspects()),
                storage.is_exposed,
            ),
            Texels::InBuffer(buffer, _) => match buffer.known_contents() {
                Contents::Undefined => return Some("never written to its buffer".into()),
                contents => ((contents == Contents::Unknown).then_some(Doubt::Unknown), false),
            },
        };
        let is_known = !self.texture.shader_writes && !self.texture.is_unknown && !is_exposed;
        Some(match doubt.map(texels_undefined) {
            Some(Some(origin)) => format!("left undefined by {}", undefined_by(&origin.into())),
            None if is_known => return None,
            _ => {
                "written by calls that are not modelled, or from data that was not recorded".into()
            }
        })
    }

    /// One row as 8-bit RGBA, for display: sRGB stays encoded, depth is grey, and values are clamped.
    pub fn row_rgba8(&self, y: u32, z: u32) -> Vec<u8> {
        let mut row = vec![0; self.size()[0] as usize * 4];
        if let Some((texels, [_, y, z])) = self.run([0, y, z], self.size()[0]) {
            texels.row_rgba8(y, z, &mut row);
        }
        row
    }

    /// An image in its own format that has some texels of a row, and where the first lies in that.
    fn run(
        &self,
        place: [u32; 3],
        length: u32,
    ) -> Option<(Cow<'_, glverdict_pixels::Image>, [u32; 3])> {
        let (format, size) = (self.definition.texel, self.size());
        (0..3).all(|axis| place[axis] < size[axis]).then_some(())?;
        match self.texels {
            Texels::Stored(image, storage) => {
                let [x, y, z] = std::array::from_fn(|axis| place[axis] + image.origin[axis]);
                if storage.texels.format() == format {
                    return Some((Cow::Borrowed(&storage.texels), [x, y, z]));
                }
                // The storage is in the format of another view, so these texels' blocks are copied.
                let [width, height] = format.block_size();
                let part = storage.texels.part(
                    format,
                    [x - x % width, y - y % height, z],
                    [length + x % width, height, 1],
                );
                Some((Cow::Owned(part.ok()?), [x % width, y % height, 0]))
            }
            Texels::InBuffer(buffer, offset) => {
                let bytes = format.block_bytes() as usize;
                let bits: Vec<u8> = buffer
                    .bytes_from(offset + u64::from(place[0]) * bytes as u64)
                    .take(length as usize * bytes)
                    .collect();
                Some((
                    Cow::Owned(
                        glverdict_pixels::Image::from_bits(format, [length, 1, 1], &bits).ok()?,
                    ),
                    [0; 3],
                ))
            }
        }
    }
}

fn spread(depth: f32, mode: Option<u32>) -> [f32; 4] {
    match mode {
        Some(LUMINANCE) => [depth, depth, depth, 1.0],
        Some(INTENSITY) => [depth; 4],
        Some(ALPHA) => [0.0, 0.0, 0.0, depth],
        _ => [depth, 0.0, 0.0, 1.0],
    }
}

fn swizzled<T: Copy + From<u8>>(values: [T; 4], swizzle: [u32; 4]) -> [T; 4] {
    swizzle.map(|source| match source {
        RED..=ALPHA => values[(source - RED) as usize],
        constant => u8::from(constant == ONE).into(),
    })
}

impl Context {
    pub(crate) fn state(&self) -> &State {
        &self.state
    }

    /// The images of one texture.
    fn images_of<'a>(
        &'a self,
        name: u32,
        own: &'a Texture,
    ) -> impl Iterator<Item = TextureImage<'a>> {
        let (tables, state) = (self.profile.tables(), &self.state);
        let stored = own.images().map(|(level, face, image)| {
            (level, face, image.definition, Texels::Stored(image, &state.storages[image.storage]))
        });
        let in_buffer = own.buffer.and_then(|own| {
            let range = own.range?;
            Some((
                0,
                0,
                state.buffer_image(tables, own)?,
                Texels::InBuffer(&state.buffers[range.buffer], range.offset),
            ))
        });
        stored.chain(in_buffer).map(move |(level, face, definition, texels)| TextureImage {
            tables,
            name,
            texture: own,
            level,
            face,
            definition,
            texels,
        })
    }

    /// The image at a level of the texture that is bound to `target`, if it has been defined.
    ///
    /// ```
    /// use glverdict::{Context, Pixels, Profile, Texel, consts::*};
    ///
    /// let mut gl = Context::new(&Profile::named("gl-4.6")?);
    /// gl.tex_image_2d(TEXTURE_2D, 0, R8, 1, 1, 0, RED, UNSIGNED_BYTE, Pixels::Bytes(&[255]))?;
    /// let image = gl.image(TEXTURE_2D, 0).unwrap();
    /// assert_eq!(image.texel(0, 0, 0), Some(Texel::Float([1.0, 0.0, 0.0, 1.0])));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn image(&self, target: u32, level: u32) -> Option<TextureImage<'_>> {
        let target = self.profile.tables().targets.get(target)?;
        (target.is_image() && !target.proxy).then_some(())?;
        let (id, face) = (self.state.local.bound_texture(target.shape), target.face.unwrap_or(0));
        let mut images = self.images_of(self.state.textures.name_of(id), &self.state.textures[id]);
        images.find(|image| (image.level, image.face) == (level, face))
    }

    /// Every image of every texture, by name, level and face.
    pub fn images(&self) -> Vec<TextureImage<'_>> {
        let (textures, local) = (&self.state.textures, &self.state.local);
        let defaults = local.empty_unit.textures.into_iter().map(|id| (0, &textures[id]));
        let all = defaults.chain(textures.iter().filter(|(name, _)| *name != 0));
        let mut images: Vec<_> = all.flat_map(|(name, own)| self.images_of(name, own)).collect();
        images.sort_by_key(|image| image.name);
        images
    }

    /// The images of the textures that a call would delete.
    pub fn images_deleted_by(&self, call: &Call) -> Vec<TextureImage<'_>> {
        let textures = &self.state.textures;
        let deleted = self.deleted_names(call).filter(|(kind, _)| *kind == ObjectKind::Texture);
        let names = BTreeSet::from_iter(deleted.into_iter().flat_map(|(_, names)| names));
        let found = names.into_iter().filter(|name| *name != 0);
        let found = found.filter_map(|name| Some((name, &textures[textures.find(name)?])));
        found.flat_map(|(name, own)| self.images_of(name, own)).collect()
    }

    /// Whether the texture that is bound to `target` on the active unit can be sampled. If not,
    /// it samples as black, and the verdict's warnings say why.
    ///
    /// ```
    /// use glverdict::{Context, Pixels, Profile, consts::*};
    ///
    /// let mut gl = Context::new(&Profile::named("gles-3.0")?);
    /// gl.tex_image_2d(TEXTURE_2D, 0, RGBA8, 4, 4, 0, RGBA, UNSIGNED_BYTE, Pixels::None)?;
    /// let black = gl.texture_completeness(TEXTURE_2D).unwrap_err();
    /// assert_eq!(black.warnings()[0].rule(), "incomplete-default-filter");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn texture_completeness(&self, target: u32) -> Result<(), Verdict> {
        let (tables, state) = (self.profile.tables(), &self.state);
        let unit = &state.local.units[state.local.active_unit];
        let bound = tables.targets.get(target).map(|own| state.local.bound_texture(own.shape));
        let causes = match bound {
            Some(id) if state.is_texture_unknown(id) => Vec::new(),
            Some(id) => state.incompleteness(tables, id, unit),
            None => vec![IncompleteBaseMissing { base_level: 0, name: 0 }.into()],
        };
        let mut record = Record::about(Topic::TextureCompleteness);
        causes.into_iter().for_each(|cause| _ = record.report(tables, None, cause));
        if record.violations.is_empty() {
            Ok(())
        } else {
            Err(Verdict::new(&self.profile, record, None))
        }
    }

    /// What to call in place of `draw`, so that the texture which is bound to `target` is
    /// [complete](Context::texture_completeness) when it samples that. None if it is already.
    pub fn completeness_fixes(&self, target: u32, draw: &Call<'static>) -> Vec<Fix> {
        let verdict = self.texture_completeness(target).err();
        let first = verdict.as_ref().and_then(|own| own.iter().next());
        first
            .map(|own| sampling_fixes(&own.wording(), &self.state, target, draw))
            .unwrap_or_default()
    }
}
