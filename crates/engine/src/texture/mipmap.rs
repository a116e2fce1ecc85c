//! `glGenerateMipmap`, and the automatic generation of `GL_GENERATE_MIPMAP`.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Shape, Tables};

use super::target::TargetTexture;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Definition, Doubt, Id, ImageOwner, OutOfMemory, State, Storage, face_target};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// The texture.
pub(super) struct GenerateMipmap(Id);

impl Plan for GenerateMipmap {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = TargetTexture::find(call)?.id;
        if call.state.is_texture_unknown(id) {
            return call.state_unknown();
        }
        let texture = &call.state.textures[id];
        let subsampled = glverdict_profile::consts::FOVEATION_SUBSAMPLED_LAYOUT_METHOD_BIT_QCOM;
        call.report_if(texture.is_foveated(subsampled), None, SubsampledUse);
        let (base, _) = texture.level_limits(call.tables);
        let Some(odd_face) = texture.odd_face(base).map(face_target) else {
            check_base(call, &texture.image(base, 0)?.definition);
            return Some(Self(id));
        };
        match texture.shape {
            Shape::Cube | Shape::CubeArray => {
                call.report(None, CubeIncomplete { image_level: base.into(), odd_face })
            }
            _ => call.report(None, MipmapBaseMissing { base_level: base.into() }),
        };
        None
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        generate(state, call.tables, self.0)
    }
}

fn check_base(call: &mut Checker, base: &Definition) {
    let row = |name| call.tables.internal_formats.get(name);
    let (Some(asked), Some(stored)) = (row(base.internal_format), row(base.stored_format)) else {
        return;
    };
    let stated = asked.mipmaps.or(stored.mipmaps);
    let excluded = !stated.unwrap_or(base.aspects() == Aspects::COLOR);
    let suits = stated.unwrap_or(stored.filterable && (stored.renderable || !asked.sized));
    let is_unlisted = stated.is_none() && !asked.sized;
    let holds_integers = base.is_integer() || base.aspects().has(Aspects::STENCIL);
    let internal_format = asked.name;
    let _ = call.report_if(base.block().is_some(), None, MipmapCompressed { internal_format })
        || call.report_if(holds_integers, None, MipmapOfIntegers { internal_format })
        || call.report_if(excluded, None, MipmapFormatExcluded { internal_format })
        || call.report_if(!suits, None, MipmapFormat { internal_format })
        || call.report_if(is_unlisted, None, MipmapFormatUnsettled { internal_format });
    let is_even = base.size[..2].iter().all(|size| size.is_power_of_two());
    let [base_width, base_height, _] = base.size.map(i64::from);
    call.report_if(!is_even, None, MipmapBaseNotPowerOfTwo { base_width, base_height });
}

/// Regenerates the mipmap of a texture that asks for it, once its base level has changed.
#[inline]
pub(super) fn after_change(state: &mut State, tables: &Tables, id: Id, level: u32) {
    let texture = &state.textures[id];
    let automatic = texture.parameters.stated(GENERATE_MIPMAP).is_some_and(|value| value[0] != 0.0);
    if automatic && texture.shape.has_mipmaps() && level == texture.level_limits(tables).0 {
        // The change itself has been made, so a lack of memory can no longer refuse the call.
        let _ = generate(state, tables, id);
    }
}

/// One level of one face that has been computed.
struct Level {
    place: (u32, u8),
    definition: Definition,
    storage: Storage,
}

fn generate(state: &mut State, tables: &Tables, id: Id) -> Result<(), OutOfMemory> {
    let texture = &state.textures[id];
    let base_images =
        texture.images().filter(|(level, ..)| *level == texture.level_limits(tables).0);
    base_images.for_each(|(.., image)| _ = state.storages.of(image));
    let (levels, axes) = (texture.mipmap_levels(tables), texture.shape.filtered_axes());
    let mut made: Vec<Level> = Vec::new();
    for face in 0..texture.shape.faces() {
        let base = texture.image(*levels.start(), face);
        let Some(base) = base.filter(|base| !base.definition.is_empty()) else { continue };
        // No filter is prescribed for a border.
        let is_known = base.definition.border == 0
            && !state.is_exposed(ImageOwner::Texture { id, level: *levels.start(), face });
        let whole = &state.storages[base.storage];
        let is_part = is_known && whole.texels.size() != base.definition.size;
        let part = is_part.then(|| whole.part(base.definition.texel, base.region())).transpose()?;
        for (step, level) in levels.clone().skip(1).enumerate() {
            let above =
                made.last().filter(|_| step > 0).map(|above| (above.definition, &above.storage));
            let (above, texels) =
                above.unwrap_or((base.definition, part.as_ref().unwrap_or(whole)));
            let definition = above.reduced(axes, 1);
            let storage = match is_known {
                true => reduce(texels, &definition, axes)?,
                false => Storage::new(&definition, Some(Doubt::Unknown)),
            };
            made.push(Level { place: (level, face), definition, storage });
        }
    }
    let replaced = made.iter().filter_map(|Level { place, .. }| texture.image(place.0, place.1));
    state.check_budget(
        || made.iter().map(|level| level.definition.bytes()).fold(0, u64::saturating_add),
        || replaced.map(|image| image.definition.bytes()).fold(0, u64::saturating_add),
    )?;
    made.into_iter().try_for_each(|level| store(state, id, level))
}

/// An immutable texture's level stays in its storage, since other textures may share that.
fn store(
    state: &mut State,
    id: Id,
    Level { place, definition, storage }: Level,
) -> Result<(), OutOfMemory> {
    let texture = &mut state.textures[id];
    match texture.image(place.0, place.1).copied().filter(|_| texture.immutable_levels.is_some()) {
        None => texture.define(&mut state.storages, place, definition, storage),
        Some(image) if state.storages[image.storage].texels.size() != definition.size => {
            state.storages.of(&image).paste(&storage, image.origin)?;
        }
        Some(image) => {
            let old = &mut state.storages[image.storage];
            *old = Storage { is_exposed: old.is_exposed, ..storage };
        }
    }
    Ok(())
}

fn reduce(
    above: &Storage,
    definition: &Definition,
    filtered_axes: usize,
) -> Result<Storage, OutOfMemory> {
    let shrinks = std::array::from_fn(|axis| axis < filtered_axes);
    let mut storage = Storage::new(definition, None);
    storage.doubts = above.doubts.halved(definition.size, shrinks);
    if above.texels.allocated_bytes() > 0 {
        storage.texels = above.texels.downsampled(shrinks).map_err(|_| OutOfMemory)?;
    }
    Ok(storage)
}
