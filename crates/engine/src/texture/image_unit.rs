//! Binding the levels of textures to image units.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Set, Shape};

use crate::buffer::indexed::check_span;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, ImageUnit, OutOfMemory, State};
use crate::violation::rules::*;

fn bind(state: &mut State, index: u32, unit: Option<ImageUnit>) {
    match unit {
        Some(unit) => state.local.image_units.insert(index, unit),
        None => state.local.image_units.remove(&index),
    };
}

/// `glBindImageTexture`.
pub(super) struct BindImage(u32, Option<ImageUnit>);

impl Plan for BindImage {
    fn check(call: &mut Checker) -> Option<Self> {
        call.finish();
        let (state, index) = (call.state, call.valid(Param::unit));
        let Some(id) = state.textures.find(call.valid(Param::texture)?) else {
            return Some(Self(index?, None));
        };
        let (texture, format) = (&state.textures[id], call.valid(Param::format));
        let unit = ImageUnit {
            texture: id,
            level: call.uint(Param::level),
            is_layered: call.int(Param::layered) != 0,
            layer: call.uint(Param::layer),
            access: call.uint(Param::access),
            format: call.uint(Param::format),
        };
        if state.is_texture_unknown(id) {
            call.may_break(Rule::ImageTextureMutable);
            return Some(Self(index?, Some(unit)));
        }
        let is_mutable = texture.immutable_levels.is_none() && texture.shape != Shape::Buffer;
        call.report_if(is_mutable, Param::texture, ImageTextureMutable);
        call.report_if(texture.shape.is_multisample(), Param::texture, ImageTextureMultisampled);
        // Loads from an image that does not suit its unit give zeros, and stores to it are lost.
        if let Some((own, row)) = texture
            .image(unit.level, 0)
            .zip(format.and_then(|own| call.tables.internal_formats.get(own)))
        {
            let internal_format = own.definition.stored_format;
            let suits = call.tables.set(Set::ImageFormats).contains(&internal_format)
                && own.definition.texel.block_bytes() == row.texel.block_bytes();
            call.report_if(!suits, Param::format, ImageFormatIncompatible { internal_format });
        }
        Some(Self(index?, Some(unit)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        bind(state, self.0, self.1);
        Ok(())
    }
}

/// `glBindImageTextures`: each unit that changes.
pub(super) struct BindImages(Vec<(u32, Option<ImageUnit>)>);

impl Plan for BindImages {
    const APPLIES_DESPITE_ERROR: bool = true;

    fn check(call: &mut Checker) -> Option<Self> {
        let Some(limit) = call.tables.limit(MAX_IMAGE_UNITS) else { return call.skip() };
        let (first, count) = check_span(call, (MAX_IMAGE_UNITS, limit))?;
        let names: Vec<u32> = match call.is_rightly_null(Param::textures) {
            true => vec![0; count.min(1 << 16) as usize],
            false => call.numbers(Param::textures, count)?.names().collect(),
        };
        let mut changes = Vec::new();
        for (index, name) in (first..).zip(names) {
            match call.state.textures.find(name) {
                Some(id) => {
                    changes.extend(whole_texture(call, id, name).map(|unit| (index, Some(unit))))
                }
                None if name == 0 => changes.push((index, None)),
                None => {
                    _ = call.report_if(
                        !call.has_reported(Rule::ObjectMissing),
                        Param::textures,
                        ObjectMissing { name: name.into() },
                    )
                }
            }
        }
        Some(Self(changes))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        self.0.into_iter().for_each(|(index, unit)| bind(state, index, unit));
        Ok(())
    }
}

/// The first level of a texture in its own format, if that can be bound.
fn whole_texture(call: &mut Checker, id: Id, name: u32) -> Option<ImageUnit> {
    let (texture, name) = (&call.state.textures[id], name.into());
    let first = texture.image(0, 0).map(|own| own.definition).filter(|own| !own.is_empty());
    let in_buffer = (texture.shape == Shape::Buffer)
        .then(|| texture.buffer.map_or(R8, |own| own.internal_format));
    let format = first.map(|own| own.internal_format).or(in_buffer);
    match format {
        _ if call.state.is_texture_unknown(id) => call.may_break(Rule::ImageTextureEmpty),
        None => return call.report(Param::textures, ImageTextureEmpty { name }).then_some(None)?,
        Some(own) if !call.tables.set(Set::ImageFormats).contains(&own) => {
            return call
                .report(Param::textures, ImageTextureFormat { name, internal_format: own })
                .then_some(None)?;
        }
        Some(_) => {}
    }
    Some(ImageUnit {
        texture: id,
        level: 0,
        is_layered: true,
        layer: 0,
        access: READ_WRITE,
        format: format.unwrap_or(R8),
    })
}
