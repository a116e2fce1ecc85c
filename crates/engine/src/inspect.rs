//! Looking at a context's textures.

use glverdict_pixels::Color;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Tables};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::Param;
use crate::judge::{Judge, Record};
use crate::state::{Doubt, Picture, SWIZZLES, Texture};
use crate::verdict::Ruling;
use crate::{Context, Verdict, calls};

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
    picture: &'a Picture,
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
        self.picture.definition.size
    }

    /// The internal format that queries report.
    pub fn internal_format(&self) -> u32 {
        self.picture.definition.internal_format
    }

    /// The sized format that it is stored as.
    pub fn stored_format(&self) -> u32 {
        self.picture.definition.stored_format
    }

    /// The texel at a place, counted from the corner of any border, as a shader sees it: decoded,
    /// with missing components filled in, and swizzled. `None` outside the image.
    pub fn texel(&self, x: u32, y: u32, z: u32) -> Option<Texel> {
        let state = |name| self.texture.parameters.number(self.tables, name);
        let aspects = self.picture.definition.aspects();
        let color = match aspects == Aspects::DEPTH_STENCIL
            && state(DEPTH_STENCIL_TEXTURE_MODE) == Some(STENCIL_INDEX)
        {
            true => Color::Uint([self.picture.texels.stencil(x, y, z)?, 0, 0, 1]),
            false => self.picture.texels.texel(x, y, z)?,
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
        let doubts =
            self.picture.doubts.within(self.picture.region(), self.picture.definition.aspects());
        match calls::gravest(doubts.map(|patch| patch.doubt)) {
            Some(Doubt::Undefined(function, place)) => Some(format!(
                "left undefined by {}",
                calls::doubt_text(&calls::doubt_detail(function, place))
            )),
            None if !self.texture.shader_writes && !self.texture.opaque => None,
            _ => Some(
                "written by calls that are not modelled, or from data that was not recorded".into(),
            ),
        }
    }

    /// One row as 8-bit RGBA, for a picture: sRGB stays encoded, depth is grey, and values are clamped.
    pub fn row_rgba8(&self, y: u32, z: u32) -> Vec<u8> {
        let mut row = vec![0; self.size()[0] as usize * 4];
        self.picture.texels.row_rgba8(y, z, &mut row);
        row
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
    fn view<'a>(
        &'a self,
        name: u32,
        texture: &'a Texture,
        (level, face, picture): (u32, u8, &'a Picture),
    ) -> TextureImage<'a> {
        TextureImage { tables: self.profile.tables(), name, texture, level, face, picture }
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
        let target = self
            .profile
            .tables()
            .targets
            .get(target)
            .filter(|target| target.is_image() && !target.proxy)?;
        let (id, face) = (self.state.local.bound_texture(target.shape), target.face.unwrap_or(0));
        let texture = &self.state.textures[id];
        Some(self.view(
            self.state.textures.name_of(id),
            texture,
            (level, face, texture.picture(level, face)?),
        ))
    }

    /// Every image of every texture, by name, level and face.
    pub fn images(&self) -> Vec<TextureImage<'_>> {
        let (textures, local) = (&self.state.textures, &self.state.local);
        let defaults = local.empty_unit.textures.into_iter().map(|id| (0, &textures[id]));
        let all = defaults.chain(textures.iter().filter(|(name, _)| *name != 0));
        let mut images: Vec<_> = all
            .flat_map(|(name, texture)| {
                texture.pictures().map(move |one| self.view(name, texture, one))
            })
            .collect();
        images.sort_by_key(|image| image.name);
        images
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
        let mut record = Record::new();
        record.start("sampling", None, Topic::TextureCompleteness);
        let mut judge = Judge::without_arguments(tables, &mut record);
        let id = tables.targets.get(target).map(|target| state.local.bound_texture(target.shape));
        match id {
            Some(id) if state.is_texture_opaque(id) => {}
            Some(id) => {
                let (texture, unit) =
                    (&state.textures[id], &state.local.units[state.local.active_unit]);
                let sampler =
                    unit.sampler.map_or(&texture.parameters, |sampler| &state.samplers[sampler]);
                for (rule, [a, b, c, d]) in texture.incompleteness(tables, sampler) {
                    judge.fail(
                        rule,
                        Param::State,
                        &[a, b, c, d, state.textures.name_of(id).into()],
                    );
                }
            }
            None => _ = judge.fail(Rule::IncompleteBaseMissing, Param::State, &[]),
        }
        if record.faults.is_empty() {
            Ok(())
        } else {
            Err(Verdict(Ruling::new(&self.profile, record, None)))
        }
    }
}
