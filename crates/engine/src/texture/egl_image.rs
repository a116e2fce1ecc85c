//! `glEGLImageTarget*`, which give a texture or a renderbuffer the storage of an EGL image.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Shape;

use crate::declared::{Applier, Checker, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// Only EGL knows the image, so the object becomes unknown, unless no rule reads its image.
pub(super) struct EglImage {
    is_external: bool,
}

impl Plan for EglImage {
    const CHANGES: &'static [Dependency] = &[Dependency::Texture, Dependency::Renderbuffer];

    fn check(call: &mut Checker) -> Option<Self> {
        let (state, target) = (call.state, call.valid(Param::target)?);
        let shape = call.tables.targets.get(target).map(|own| own.shape);
        if let Some(id) = shape.map(|own| state.local.bound_texture(own)) {
            let name = state.textures.name_of(id).into();
            call.report_if(
                state.textures[id].immutable_levels.is_some(),
                None,
                TextureImmutable { name },
            );
            call.report_if(
                name == 0 && call.has(Param::attrib_list),
                Param::target,
                DefaultTexture,
            );
        }
        let lacks_object = target == RENDERBUFFER && state.local.renderbuffer.is_none();
        call.report_if(lacks_object, Param::target, NothingBound);
        if !call.report_if(call.int(Param::image) == 0, Param::image, EglImageMissing) {
            call.report(Param::image, EglImageUnknown);
        }
        Some(Self { is_external: shape == Some(Shape::External) })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        if !self.is_external {
            crate::unjudged::follow(state, call, crate::unjudged::REDEFINES);
        }
        Ok(())
    }
}
