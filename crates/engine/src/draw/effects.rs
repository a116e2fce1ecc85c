//! What a draw or a dispatch leaves behind.

use glverdict_glsl::Opaque;
use glverdict_profile::consts::*;
use glverdict_profile::tables::Rule;

use super::programs::InUse;
use super::textures::each_sampled;
use crate::declared::Applier;
use crate::state::{Contents, Id, Image, State};
use crate::violation::rules::SamplerWithoutTexture;
use crate::violation::{Dependency, Details};

/// Does all that a draw does, be it judged or not.
pub(crate) fn finish_draw(state: &mut State, call: &mut Applier) {
    run_shaders(state, call, true);
    if state.local.running_capture().is_some() {
        forget_buffers(state, TRANSFORM_FEEDBACK_BUFFER);
    }
    if !state.local.plain.is_on(call.tables, RASTERIZER_DISCARD, 0) {
        state.paint(state.local.draw_framebuffer);
    }
}

/// Warns, once for each texture and cause, of sampled textures that give black. Makes unknown the
/// images and the buffers that the shaders may write.
pub(super) fn run_shaders(state: &mut State, call: &mut Applier, draws: bool) {
    let (programs, mut warnings) = (InUse::of(state, draws), Vec::<(Id, Details)>::new());
    // A batching shader has an array of samplers for every unit, and reads only those that are fed.
    let mut fed = None;
    each_sampled(call.tables, state, &programs, |own| {
        let uniform = own.sampler.map(|own| std::ptr::from_ref(own.uniform));
        let texture = &state.textures[own.id];
        if state.textures.name_of(own.id) != 0 || !texture.is_blank() {
            fed = uniform;
            warnings.extend(
                state
                    .incompleteness(call.tables, own.id, own.unit)
                    .into_iter()
                    .map(|cause| (own.id, cause)),
            );
        } else if let Some(sampler) =
            own.sampler.filter(|own| own.is_certain || !own.uniform.is_member)
            && fed != uniform
            && !texture.reported.contains(&Rule::SamplerWithoutTexture)
        {
            let (uniform, empty_unit) =
                (call.record.keep(&sampler.uniform.name), sampler.unit.unwrap_or(0).into());
            warnings.push((own.id, SamplerWithoutTexture { uniform, empty_unit }.into()));
        }
    });
    let is_unread = state.lost.has(Dependency::Program)
        || programs.executables().any(|own| !own.interface.is_complete);
    let may_use = |interface| {
        is_unread
            || programs.executables().any(|own| own.interface.active(interface).next().is_some())
    };
    let [writes_blocks, writes_counters] =
        [SHADER_STORAGE_BLOCK, ATOMIC_COUNTER_BUFFER].map(may_use);
    let is_image = |opaque| matches!(opaque, Some(Opaque::Image(_)));
    let writes_images = !state.local.image_units.is_empty()
        && (is_unread
            || programs
                .executables()
                .flat_map(|own| own.interface.active(UNIFORM))
                .any(|own| is_image(own.basic_type.and_then(|own| own.opaque))));

    for (id, cause) in warnings {
        if !state.textures[id].reported.contains(&cause.rule) {
            state.textures[id].reported.push(cause.rule);
            call.report(None, cause);
        }
    }
    let targets =
        [(writes_blocks, SHADER_STORAGE_BUFFER), (writes_counters, ATOMIC_COUNTER_BUFFER)];
    targets
        .into_iter()
        .filter(|(writes, _)| *writes)
        .for_each(|(_, target)| forget_buffers(state, target));
    if writes_images {
        forget_images(state);
    }
}

fn forget_buffers(state: &mut State, target: u32) {
    for (_, range) in state.local.indexed_buffers(target) {
        state.buffers[range.buffer].contents = Contents::Unknown;
    }
}

fn forget_images(state: &mut State) {
    let mut images: Vec<Image> = Vec::new();
    for unit in state.local.image_units.values().filter(|own| own.access != READ_ONLY) {
        let texture = &state.textures[unit.texture];
        images
            .extend(texture.images().filter(|(level, ..)| *level == unit.level).map(|own| *own.2));
        if let Some(range) = texture.buffer.and_then(|own| own.range) {
            state.buffers[range.buffer].contents = Contents::Unknown;
        }
    }
    images.into_iter().for_each(|image| state.forget(image));
}
