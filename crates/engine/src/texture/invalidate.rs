//! `glInvalidateTexImage` and `glInvalidateTexSubImage`, which leave texels undefined.

use glverdict_profile::tables::{Aspects, Shape};

use super::existing::ExistingImage;
use super::target::TargetTexture;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::sizes;
use crate::state::{Definition, OutOfMemory, Region, State};

pub(super) struct Invalidate(ExistingImage, Region);

impl Plan for Invalidate {
    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let (level, size) =
            (sizes::level(call, texture.as_ref().map(|own| &own.target)), sizes::size(call));
        let (texture, level) = (texture?, level?);
        if call.state.is_texture_unknown(texture.id) {
            return call.state_unknown();
        }
        // A level that was never defined is an image of no size.
        let object = &call.state.textures[texture.id];
        let in_buffer = object.buffer.and_then(|own| call.state.buffer_image(call.tables, own));
        let stored =
            object.images().find(|(own, ..)| *own == level).map(|(.., image)| image.definition);
        let mut definition: Definition = stored.or(in_buffer).unwrap_or_default();
        if texture.target.shape == Shape::Cube {
            definition.size[2] = Shape::Cube.faces().into();
        }
        let image = ExistingImage { texture, level, definition };
        Some(Self(image, image.region_or_whole(call, size)?))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let undefined = Some(call.undefined(state));
        for part in self.0.parts(self.1) {
            let Some(&image) = state.image(part.owner) else { continue };
            let region = image.stored(part.region).intersection(&image.region());
            region.into_iter().for_each(|own| {
                state.storages[image.storage].doubts.write(own, Aspects::ALL, undefined)
            });
        }
        Ok(())
    }
}
