//! `glGenerateMipmap`, and the automatic generation of `GL_GENERATE_MIPMAP`.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Shape, Tables};
use glverdict_profile::vocabulary::Rule;

use super::subject;
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Definition, Doubt, Id, Picture, State, Texture, face_target};

pub(super) fn generate_mipmap(judge: &mut Judge, state: &mut State) -> Option<()> {
    let id = subject::find(judge, state)?.id;
    if state.is_texture_opaque(id) {
        judge.state_unknown();
        return None;
    }
    let texture = &state.textures[id];
    let (base, _) = texture.level_limits(judge.tables);
    if let Some(face) = texture.odd_face(base) {
        let rule = match texture.shape {
            Shape::Cube | Shape::CubeArray => Rule::CubeIncomplete,
            _ => Rule::MipmapBaseMissing,
        };
        judge.fail(rule, Param::State, &[base.into(), face_target(face)]);
        return None;
    }
    check_base(judge, &texture.picture(base, 0)?.definition);
    judge.passed()?;
    generate(judge.tables, state, id).or_else(|| judge.out_of_memory())
}

fn check_base(judge: &mut Judge, base: &Definition) {
    let row = |name| judge.tables.internal_formats.get(name);
    let (Some(asked), Some(stored)) = (row(base.internal_format), row(base.stored_format)) else {
        return;
    };
    let stated = asked.mipmaps.or(stored.mipmaps);
    let excluded = !stated.unwrap_or(base.aspects() == Aspects::COLOR);
    let suits = stated.unwrap_or(stored.filterable && (stored.renderable || !asked.sized));
    let holds_integers = base.is_integer() || base.aspects().has(Aspects::STENCIL);
    let [width, height, _] = base.size;
    let detail = [asked.name, width, height].map(i64::from);
    let mut fail_if = |broken, rule| judge.fail_if(broken, rule, Param::State, &detail);
    let _ = fail_if(base.texel.codec.is_some(), Rule::MipmapCompressed)
        || fail_if(holds_integers, Rule::MipmapOfIntegers)
        || fail_if(excluded, Rule::MipmapFormatExcluded)
        || fail_if(!suits, Rule::MipmapFormat);
    let even = width.is_power_of_two() && height.is_power_of_two();
    fail_if(!even, Rule::MipmapBaseNotPowerOfTwo);
}

/// Regenerates the mipmap of a texture that asks for it, once its base level has changed.
#[inline]
pub(super) fn after_change(judge: &Judge, state: &mut State, id: Id, level: u32) {
    let texture = &state.textures[id];
    let automatic = texture.parameters.stated(GENERATE_MIPMAP).is_some_and(|value| value[0] != 0.0);
    if automatic && texture.shape.has_mipmaps() && level == texture.level_limits(judge.tables).0 {
        // The change itself has been made, so a lack of memory can no longer refuse the call.
        let _ = generate(judge.tables, state, id);
    }
}

/// `None`, with nothing changed, if there is no memory.
fn generate(tables: &Tables, state: &mut State, id: Id) -> Option<()> {
    let texture = &state.textures[id];
    let levels = texture.mipmap_levels(tables);
    let mut made: Vec<(u32, u8, Picture)> = Vec::new();
    for face in 0..texture.shape.faces() {
        let base =
            texture.picture(*levels.start(), face).filter(|base| !base.definition.is_empty());
        let Some(base) = base else { continue };
        for (step, level) in levels.clone().skip(1).enumerate() {
            let above = made.last().filter(|_| step > 0).map_or(base, |(.., picture)| picture);
            made.push((level, face, reduce(above, texture)?));
        }
    }
    let bytes = |picture: &Picture| picture.definition.bytes();
    let replaced = made.iter().filter_map(|&(level, face, _)| texture.picture(level, face));
    let needed = || made.iter().map(|(.., picture)| bytes(picture)).fold(0, u64::saturating_add);
    state.has_room(needed, || replaced.map(bytes).fold(0, u64::saturating_add)).then_some(())?;
    made.into_iter()
        .for_each(|(level, face, picture)| state.textures[id].set_picture(level, face, picture));
    Some(())
}

fn reduce(above: &Picture, texture: &Texture) -> Option<Picture> {
    let axes = texture.shape.filtered_axes();
    let definition = above.definition.reduced(axes, 1);
    // No filter is prescribed for a border, so the texels of such a level are not known.
    if definition.border != 0 || texture.shader_writes {
        return Some(Picture::new(definition, Some(Doubt::Unknown)));
    }
    let shrinks = std::array::from_fn(|axis| axis < axes);
    let mut picture = Picture::new(definition, None);
    picture.doubts = above.doubts.halved(definition.size, shrinks);
    if above.texels.allocated_bytes() > 0 {
        picture.texels = above.texels.downsampled(shrinks).ok()?;
    }
    Some(picture)
}
