//! The value of each piece of state that `glGet*v` can ask for.

use glverdict_pixels::Channel;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Set, StateVariable, Tables};

use crate::declared::{Checker, Reply};
use crate::fixed_function::matrices;
use crate::framebuffer::color_read;
use crate::pixel::modes;
use crate::state::{Completeness, Definition, State};
use crate::violation::rules::SampleMissing;
use crate::violation::{Dependencies, Dependency};

/// The targets with indexed binding points, and the names for the start and the size of a range.
const RANGES: [(u32, u32, u32); 4] = [
    (UNIFORM_BUFFER, UNIFORM_BUFFER_START, UNIFORM_BUFFER_SIZE),
    (SHADER_STORAGE_BUFFER, SHADER_STORAGE_BUFFER_START, SHADER_STORAGE_BUFFER_SIZE),
    (ATOMIC_COUNTER_BUFFER, ATOMIC_COUNTER_BUFFER_START, ATOMIC_COUNTER_BUFFER_SIZE),
    (TRANSFORM_FEEDBACK_BUFFER, TRANSFORM_FEEDBACK_BUFFER_START, TRANSFORM_FEEDBACK_BUFFER_SIZE),
];

/// The texture of a unit, if `name` asks for the one that is bound to some target.
pub(super) fn bound_texture(call: &Checker, name: u32, unit: u32) -> Option<Reply> {
    let (state, local) = (call.state, &call.state.local);
    let target = call.tables.targets.rows().iter().find(|own| own.binding == Some(name))?;
    let unit = local.units.get(unit as usize).unwrap_or(&local.empty_unit);
    let texture = state.textures.name_of(unit.textures[target.shape as usize]);
    Some(Reply::maybe((!local.lost_textures).then_some(texture)))
}

pub(super) fn of(call: &mut Checker, variable: &StateVariable, index: u32) -> Reply {
    let (tables, state, name) = (call.tables, call.state, variable.name);
    let has_lost = |own| state.lost.overlaps(Dependencies::of(&[own]));
    match name {
        IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE => {
            return Reply::maybe(color_read(call, state.local.read_framebuffer, name));
        }
        COMPRESSED_TEXTURE_FORMATS => return Reply::list(compressed_formats(tables)),
        CURRENT_PROGRAM | PROGRAM_PIPELINE_BINDING if has_lost(Dependency::Program) => {
            return Reply::unknown(1);
        }
        VERTEX_ARRAY_BINDING if has_lost(Dependency::VertexArray) => return Reply::unknown(1),
        CURRENT_TEXTURE_COORDS
        | CURRENT_RASTER_TEXTURE_COORDS
        | TEXTURE_MATRIX
        | TEXTURE_STACK_DEPTH => crate::plain::capabilities::check_coordinate_unit(call),
        STENCIL_REF | STENCIL_BACK_REF => {
            // It is kept as it was given, and clamped to the stencil buffer's range when it is used.
            let bits = framebuffer(tables, state, STENCIL_BITS);
            let given = state.local.plain.number(tables, name, 0);
            return Reply::maybe(bits.map(|bits| given.clamp(0.0, f64::from(bits).exp2() - 1.0)));
        }
        _ => {}
    }
    let unit = if call.has(Param::index) { index as usize } else { state.local.active_unit };
    let computed = (object(state, name, unit).or_else(|| context(tables, state, name)))
        .or_else(|| framebuffer(tables, state, name))
        .map(f64::from)
        .or_else(|| indexed(tables, state, name, index));
    let kept = || {
        let (name, index) = match name {
            BLEND_SRC if tables.state.get(BLEND_SRC_RGB).is_some() => (BLEND_SRC_RGB, index),
            BLEND_DST if tables.state.get(BLEND_DST_RGB).is_some() => (BLEND_DST_RGB, index),
            TEXTURE_STACK_DEPTH => (name, unit as u32),
            _ => (name, index),
        };
        let is_uncertain =
            state.local.are_clears_unknown && matches!(name, COLOR_WRITEMASK | SCISSOR_BOX);
        state.local.plain.get(tables, name, index).filter(|_| !is_uncertain)
    };
    match (computed, kept()) {
        (Some(value), _) => Reply::of(value),
        (_, Some(values)) => {
            Reply::list(values.into_iter().take(variable.count)).of_kind(variable.kind)
        }
        _ => {
            let matrix = matrices::named(tables, &state.local, name).map(Vec::from);
            let stand_in = matrix.unwrap_or_else(|| variable.stand_in.clone());
            let stand_in = stand_in.into_iter().take(variable.count);
            Reply::unknown(variable.count).or_stand_in(stand_in).of_kind(variable.kind)
        }
    }
}

/// The names of the objects that are bound, and the state of those that is asked for here.
fn object(state: &State, name: u32, unit: usize) -> Option<u32> {
    let local = &state.local;
    Some(match name {
        SAMPLER_BINDING => {
            state.samplers.name_or_zero(local.units.get(unit).and_then(|own| own.sampler))
        }
        RENDERBUFFER_BINDING => state.renderbuffers.name_or_zero(local.renderbuffer),
        DRAW_FRAMEBUFFER_BINDING => local.framebuffers.name_of(local.draw_framebuffer),
        READ_FRAMEBUFFER_BINDING => local.framebuffers.name_of(local.read_framebuffer),
        VERTEX_ARRAY_BINDING => local.vertex_arrays.name_of(local.vertex_array),
        TRANSFORM_FEEDBACK_BINDING => local.transform_feedbacks.name_of(local.transform_feedback),
        TRANSFORM_FEEDBACK_ACTIVE => local.capture().is_some().into(),
        TRANSFORM_FEEDBACK_PAUSED => local.capture().is_some_and(|own| own.is_paused).into(),
        CURRENT_PROGRAM => state.programs.name_or_zero(local.program),
        PROGRAM_PIPELINE_BINDING => local.pipelines.name_or_zero(local.pipeline),
        LIST_INDEX => local.open_list.as_ref().map_or(0, |own| own.name),
        LIST_MODE => local.open_list.as_ref().map_or(0, |own| COMPILE + u32::from(own.executes)),
        _ => return None,
    })
}

fn context(tables: &Tables, state: &State, name: u32) -> Option<u32> {
    let local = &state.local;
    Some(match name {
        MAJOR_VERSION => tables.version[0].into(),
        MINOR_VERSION => tables.version[1].into(),
        ACTIVE_TEXTURE => TEXTURE0 + local.active_unit as u32,
        DOUBLEBUFFER => state.options.double_buffered.into(),
        ATTRIB_STACK_DEPTH => local.saved.len() as u32,
        CLIENT_ATTRIB_STACK_DEPTH => local.saved_client.len() as u32,
        NUM_COMPRESSED_TEXTURE_FORMATS => compressed_formats(tables).count() as u32,
        PIXEL_MAP_I_TO_I_SIZE..=PIXEL_MAP_A_TO_A_SIZE => {
            local.transfer.map(modes::map_named(name, PIXEL_MAP_I_TO_I_SIZE)?).len() as u32
        }
        _ => return None,
    })
}

fn framebuffer(tables: &Tables, state: &State, name: u32) -> Option<u32> {
    let (local, id) = (&state.local, state.local.draw_framebuffer);
    let drawn = &local.framebuffers[id];
    let at = |point: Option<u32>| {
        let surface = point.and_then(|point| state.surface(drawn.attachment(point)?));
        surface.map_or(Definition::default(), |surface| surface.definition)
    };
    let value = match name {
        READ_BUFFER => return Some(local.framebuffers[local.read_framebuffer].read_buffer),
        DRAW_BUFFER | DRAW_BUFFER0..=DRAW_BUFFER15 => {
            let index = name.saturating_sub(DRAW_BUFFER0) as usize;
            return Some(drawn.draw_buffers.get(index).copied().unwrap_or(NONE));
        }
        RED_BITS..=ALPHA_BITS => {
            at(drawn.draw_buffers.first().copied()).components()[(name - RED_BITS) as usize].into()
        }
        DEPTH_BITS => at(Some(DEPTH_ATTACHMENT)).texel.bits_of(Channel::Depth).into(),
        STENCIL_BITS => at(Some(STENCIL_ATTACHMENT)).texel.bits_of(Channel::Stencil).into(),
        SAMPLES => state.samples(id),
        SAMPLE_BUFFERS => (state.samples(id) > 0).into(),
        _ => return None,
    };
    (state.completeness(tables, id) == Completeness::Complete).then_some(value)
}

/// The state of an indexed binding point, an image unit or a vertex buffer binding.
fn indexed(tables: &Tables, state: &State, name: u32, index: u32) -> Option<f64> {
    let local = &state.local;
    for (target, start, size) in RANGES {
        let range = || local.indexed_buffer(target, index);
        match name {
            _ if name == start => return Some(range().map_or(0, |own| own.offset) as f64),
            _ if name == size => return Some(range().map_or(0, |own| own.size) as f64),
            _ if tables.buffer_targets.get(target).is_some_and(|own| own.binding == name) => {
                return Some(state.buffers.name_or_zero(range().map(|own| own.buffer)).into());
            }
            _ => {}
        }
    }
    let image = || local.image_units.get(&index);
    let binding = || local.vertex_arrays[local.vertex_array].binding(index);
    Some(f64::from(match name {
        IMAGE_BINDING_NAME => state.textures.name_of(image()?.texture),
        IMAGE_BINDING_LEVEL => image()?.level,
        IMAGE_BINDING_LAYERED => image()?.is_layered.into(),
        IMAGE_BINDING_LAYER => image()?.layer,
        IMAGE_BINDING_ACCESS => image()?.access,
        IMAGE_BINDING_FORMAT => image()?.format,
        VERTEX_BINDING_BUFFER => state.buffers.name_or_zero(binding().buffer),
        VERTEX_BINDING_OFFSET => return Some(binding().offset as f64),
        VERTEX_BINDING_STRIDE => binding().stride,
        VERTEX_BINDING_DIVISOR => binding().divisor,
        _ => return None,
    }))
}

fn compressed_formats(tables: &Tables) -> impl Iterator<Item = u32> {
    let rows = tables.internal_formats.rows().iter();
    let specific = rows.filter(|row| row.is_specific_compressed()).map(|row| row.name);
    specific.filter(|name| !tables.set(Set::UnlistedCompressed).contains(name))
}

/// `glGetMultisamplefv`. A driver may give an image more samples than were asked for.
pub(super) fn sample_position(call: &mut Checker) -> Option<Reply> {
    let (state, id) = (call.state, call.state.local.draw_framebuffer);
    call.valid(Param::pname)?;
    let (index, samples) = (call.uint(Param::index), state.samples(id));
    let is_known = state.completeness(call.tables, id) != Completeness::Unknown;
    let most =
        if samples > 0 || !is_known { call.tables.limit(MAX_SAMPLES).unwrap_or(0) } else { 0 };
    if index >= most.max(samples) {
        call.report(Param::index, SampleMissing { own_samples: samples.into() });
    } else if index >= samples || !is_known {
        call.may_break(Rule::SampleMissing);
    }
    Some(Reply::unknown(2).or_stand_in([0.5, 0.5]))
}
