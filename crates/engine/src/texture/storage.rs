//! Calls that allocate all of a texture's images without pixels.

use glverdict_profile::registry::Param;

use super::compressed;
use super::image::NewImage;
use super::target::TargetTexture;
use crate::call::SIZES;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats;
use crate::pixel::sizes::{self, Extent};
use crate::state::{Definition, Image, OutOfMemory, State, Storage};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// `glTexStorage*`, or without `IMMUTABLE`, `glTexImage*Multisample`.
pub(super) struct TexStorage<const IMMUTABLE: bool> {
    texture: TargetTexture,
    first: Definition,
    levels: u32,
}

impl<const IMMUTABLE: bool> Plan for TexStorage<IMMUTABLE> {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture];

    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let internal = formats::internal(call, Param::internalformat);
        let extent = Extent::check(call, texture.as_ref().map(|texture| &texture.target));
        for (size, param) in call.sizes().into_iter().zip(SIZES) {
            call.report_if(size == 0 && IMMUTABLE, param, SizeZero);
        }
        if let Some(texture @ TargetTexture { target, id }) = &texture {
            formats::check_target(call, internal, target);
            let is_default = !target.proxy
                && !call.state.local.lost_textures
                && call.state.textures.name_of(*id) == 0;
            call.report_if(is_default && IMMUTABLE, Param::target, DefaultTexture);
            texture.check_new_images(call, &extent);
        }

        let mut samples = Some(0);
        if call.has(Param::samples) {
            call.report_if(call.int(Param::samples) == 0, Param::samples, SamplesZero);
            samples = sizes::samples(call, internal, true);
        } else {
            call.passes(Param::levels);
            check_levels(call, &texture?, &extent);
            compressed::check_whole_blocks(call, internal?, &extent);
        }
        let first = Definition {
            samples: samples?,
            varying_samples: call.get(Param::fixedsamplelocations) == Some(0),
            ..formats::define(call, internal?, texture?.target.shape, extent.size?, 0)
        };
        Some(Self { texture: texture?, first, levels: call.int(Param::levels).clamp(1, 32) as u32 })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let Self { texture, first, levels } = self;
        let (id, shape) = (texture.id, texture.target.shape);
        let chain = (0..levels).map(|level| match level {
            0 => (0, first),
            _ => (level, first.reduced(shape.filtered_axes(), level)),
        });
        if texture.target.proxy {
            state.textures[id].release_images(&mut state.storages);
            chain.for_each(|(level, definition)| {
                NewImage { texture, level, definition }.set_proxy(state, call)
            });
            return Ok(());
        }

        let one_face =
            || chain.clone().map(|(_, definition)| definition.bytes()).fold(0, u64::saturating_add);
        let needed = || one_face().saturating_mul(shape.faces().into());
        state.check_budget(needed, || state.textures[id].bytes())?;
        let undefined = Some(call.undefined(state));
        let texture = &mut state.textures[id];
        texture.release_images(&mut state.storages);
        for (level, definition) in chain {
            // The faces lie in one storage, so that a view can take them for the layers of an array.
            let [width, height, depth] = definition.size;
            let all_faces = Definition {
                size: [width, height, depth * u32::from(shape.faces())],
                ..definition
            };
            let first = state.storages.add(definition, Storage::new(&all_faces, undefined));
            texture.set_image(&mut state.storages, level, 0, first);
            for face in 1..shape.faces() {
                let image = state.storages.share(Image { origin: [0, 0, face.into()], ..first });
                texture.set_image(&mut state.storages, level, face, image);
            }
        }
        texture.immutable_levels = IMMUTABLE.then_some(levels);
        Ok(())
    }
}

fn check_levels(call: &mut Checker, texture: &TargetTexture, extent: &Extent) {
    let Some(size) = extent.size.filter(|size| !size.contains(&0)) else { return };
    let (levels, shape) = (call.int(Param::levels), texture.target.shape);
    let steps =
        Definition { size, ..Definition::default() }.steps_to_last_level(shape.filtered_axes());
    let max = i64::from(steps) + 1;
    call.report_if(levels > max, Param::levels, TooManyLevels { max });
    let broken = RectangleLevel { own_target: texture.target.name };
    call.report_if(levels > 1 && !shape.has_mipmaps(), Param::levels, broken);
}
