//! `glGetIntegerv` and its other forms, for limits, bindings and the state that is modelled.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::Tables;
use glverdict_profile::vocabulary::Rule;

use super::{copy_rules, pixel_state, read_pixels};
use crate::args::{Element, Param};
use crate::judge::Judge;
use crate::state::{Completeness, Definition, State};

pub(super) fn get(judge: &mut Judge, state: &mut State) -> Option<()> {
    let (tables, name) = (judge.tables, judge.uint(Param::Name));
    let values = match stated(tables, state, name) {
        Some(value) => Some(vec![value]),
        None if !tables.functions.has_enum(name) => {
            judge.found(None, Rule::ParameterInvalid, Param::Name)
        }
        None if matches!(
            name,
            IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE
        ) =>
        {
            color_read(judge, state, name)
        }
        None => scalar(tables, state, name)
            .map(|value| vec![value.into()])
            .or_else(|| vector(tables, state, name)),
    };
    if values.is_none() {
        judge.skip();
    }
    judge.passed()?;
    let is_color = matches!(name, COLOR_CLEAR_VALUE | DEPTH_CLEAR_VALUE);
    for value in values? {
        judge.answer(match judge.signature.element {
            Element::Float => value,
            Element::Boolean => u8::from(value != 0.0).into(),
            _ if is_color => (value.clamp(-1.0, 1.0) * f64::from(i32::MAX)).round(),
            _ => value.round(),
        });
    }
    Some(())
}

/// What the profile's own tables give a name to.
fn stated(tables: &Tables, state: &mut State, name: u32) -> Option<f64> {
    if tables.list(List::PixelStore).contains(&name) {
        return pixel_state::store_field(&mut state.local, name).map(|field| field.get());
    }
    if tables.list(List::PixelTransfer).contains(&name) {
        return pixel_state::transfer_field(&mut state.local.transfer, name)
            .map(|field| field.get());
    }
    let local = &state.local;
    let texture = || {
        let target = tables
            .targets
            .rows()
            .iter()
            .find(|target| target.binding == Some(name) && !local.lost_textures)?;
        Some(state.textures.name_of(local.bound_texture(target.shape)))
    };
    let buffer = || {
        let target = tables.buffer_targets.rows().iter().find(|target| target.binding == name)?;
        Some(local.buffers.get(target.name).map_or(0, |id| state.buffers.name_of(id)))
    };
    let capability = || {
        tables
            .list(List::Capabilities)
            .contains(&name)
            .then(|| local.raster.enabled.contains(&name).into())
    };
    tables.limit(name).or_else(texture).or_else(buffer).or_else(capability).map(f64::from)
}

fn scalar(tables: &Tables, state: &State, name: u32) -> Option<u32> {
    let local = &state.local;
    let drawn = &local.framebuffers[local.draw_framebuffer];
    Some(match name {
        MAJOR_VERSION => tables.version[0].into(),
        MINOR_VERSION => tables.version[1].into(),
        ACTIVE_TEXTURE => TEXTURE0 + local.active_unit as u32,
        SAMPLER_BINDING => {
            local.units[local.active_unit].sampler.map_or(0, |id| state.samplers.name_of(id))
        }
        RENDERBUFFER_BINDING => local.renderbuffer.map_or(0, |id| state.renderbuffers.name_of(id)),
        DRAW_FRAMEBUFFER_BINDING => local.framebuffers.name_of(local.draw_framebuffer),
        READ_FRAMEBUFFER_BINDING => local.framebuffers.name_of(local.read_framebuffer),
        READ_BUFFER => local.framebuffers[local.read_framebuffer].read_buffer,
        DRAW_BUFFER | DRAW_BUFFER0..=DRAW_BUFFER15 => {
            let index = Some(name.saturating_sub(DRAW_BUFFER0))
                .filter(|index| *index < tables.limit(MAX_DRAW_BUFFERS).unwrap_or(1))?;
            drawn.draw_buffers.get(index as usize).copied().unwrap_or(NONE)
        }
        DOUBLEBUFFER => state.options.double_buffered.into(),
        CLAMP_READ_COLOR => local.clamp_read_color,
        DEPTH_WRITEMASK => local.raster.depth_mask.into(),
        NUM_COMPRESSED_TEXTURE_FORMATS => compressed_formats(tables).count() as u32,
        PIXEL_MAP_I_TO_I_SIZE..=PIXEL_MAP_A_TO_A_SIZE => {
            local.transfer.map(pixel_state::map_named(name, PIXEL_MAP_I_TO_I_SIZE)?).len() as u32
        }
        _ => return framebuffer_trait(tables, state, name),
    })
}

fn framebuffer_trait(tables: &Tables, state: &State, name: u32) -> Option<u32> {
    let id = state.local.draw_framebuffer;
    let drawn = &state.local.framebuffers[id];
    (state.completeness(tables, id) == Completeness::Complete).then_some(())?;
    let at = |point: Option<u32>| {
        let surface = point.and_then(|point| state.surface(drawn.attachment(point)?));
        surface.map_or(Definition::default(), |surface| surface.definition)
    };
    let samples = at(drawn.attachments.first().map(|(point, _)| *point)).samples;
    Some(match name {
        RED_BITS..=ALPHA_BITS => {
            copy_rules::components(&at(drawn.draw_buffers.first().copied()).texel)
                [(name - RED_BITS) as usize]
                .into()
        }
        DEPTH_BITS => {
            at(Some(DEPTH_ATTACHMENT)).texel.bits_of(glverdict_pixels::Channel::Depth).into()
        }
        STENCIL_BITS => {
            at(Some(STENCIL_ATTACHMENT)).texel.bits_of(glverdict_pixels::Channel::Stencil).into()
        }
        SAMPLES => samples,
        SAMPLE_BUFFERS => (samples > 0).into(),
        _ => return None,
    })
}

fn compressed_formats(tables: &Tables) -> impl Iterator<Item = u32> {
    tables
        .internal_formats
        .rows()
        .iter()
        .filter(|row| row.is_specific_compressed())
        .map(|row| row.name)
}

fn vector(tables: &Tables, state: &State, name: u32) -> Option<Vec<f64>> {
    let raster = &state.local.raster;
    Some(match name {
        COMPRESSED_TEXTURE_FORMATS => compressed_formats(tables).map(f64::from).collect(),
        _ if raster.opaque => return None,
        COLOR_CLEAR_VALUE => raster.clear_color.map(f64::from_bits).into(),
        DEPTH_CLEAR_VALUE => vec![f64::from_bits(raster.clear_depth)],
        STENCIL_CLEAR_VALUE => vec![raster.clear_stencil.into()],
        COLOR_WRITEMASK => raster.color_mask.map(|written| u8::from(written).into()).into(),
        SCISSOR_BOX => raster.scissor.map(f64::from).into(),
        _ => return None,
    })
}

fn color_read(judge: &mut Judge, state: &State, name: u32) -> Option<Vec<f64>> {
    let id = state.local.read_framebuffer;
    let framebuffer = &state.local.framebuffers[id];
    let surface = match state.completeness(judge.tables, id) {
        Completeness::Complete => framebuffer
            .attachment(framebuffer.read_buffer)
            .and_then(|attachment| state.surface(attachment)),
        Completeness::Incomplete(_) => None,
        Completeness::Unknown => return None,
    };
    let surface = judge.found(surface, Rule::ColorReadUnavailable, Param::Name)?;
    let (format, kind) = read_pixels::preferred_pair(judge.tables, &surface.definition);
    Some(vec![f64::from(if name == IMPLEMENTATION_COLOR_READ_FORMAT { format } else { kind })])
}
