//! Frees the deleted objects that nothing uses any more.

use std::cell::LazyCell;
use std::collections::HashSet;

use super::{Id, ImageOwner, State};

impl State {
    /// Frees the deleted objects that no context has bound or attached any more.
    pub fn collect(&mut self) {
        let local = &mut self.local;
        local.framebuffers.collect(|_| false);
        local.vertex_arrays.collect(|_| false);
        local.transform_feedbacks.collect(|_| false);
        local.pipelines.collect(|_| false);
        local.queries.collect(|id| {
            local.active_queries.values().chain(&local.condition).any(|active| *active == id)
        });
        self.syncs.collect(|_| false);
        self.collect_programs();

        let locals = || self.parked.values().chain([&self.local]);
        let units = || locals().flat_map(|local| &local.units);
        let owners = || {
            let framebuffers = locals().flat_map(|local| local.framebuffers.iter());
            framebuffers.flat_map(|(_, one)| &one.attachments).map(|(_, one)| one.owner)
        };
        let textures = self.textures.collect(|id| {
            units().any(|unit| unit.textures.contains(&id))
                || owners().any(|one| one.is_texture(id))
                || locals().flat_map(|own| own.image_units.values()).any(|own| own.texture == id)
        });
        let renderbuffers = self.renderbuffers.collect(|id| {
            locals().any(|local| local.renderbuffer == Some(id))
                || owners().any(|owner| owner == ImageOwner::Renderbuffer(id))
        });
        self.samplers.collect(|id| units().any(|unit| unit.sampler == Some(id)));
        // Programs often delete a buffer once it is in a vertex array, so there may be thousands.
        let used: LazyCell<HashSet<Id>, _> = LazyCell::new(|| {
            let in_textures = self.textures.iter().filter_map(|(_, own)| own.buffer?.range);
            let bound = locals().flat_map(|local| local.buffers_in_use());
            bound.chain(in_textures.map(|range| range.buffer)).collect()
        });
        self.buffers.collect(|id| used.contains(&id));
        drop(used);
        textures.into_iter().for_each(|mut texture| texture.release_images(&mut self.storages));
        let images = renderbuffers.into_iter().filter_map(|one| one.image);
        images.for_each(|image| self.storages.release(image));
    }

    /// A shader or a program that is flagged for deletion keeps even its name while it is in use.
    pub fn collect_programs(&mut self) {
        let locals = || self.parked.values().chain([&self.local]);
        let is_used = |id: Id| locals().any(|local| local.uses_program(id));
        self.programs.collect(is_used);
        let programs = &self.programs;
        self.shaders.collect(|id| programs.iter().any(|(_, own)| own.attached.contains(&id)));
    }
}
