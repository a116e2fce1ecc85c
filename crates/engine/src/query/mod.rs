//! `glGetError`, and `glGetIntegerv` and its other forms for limits, bindings and the state that is
//! modelled.

use glverdict_pixels::Channel;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Set, Tables};

use crate::call::Element;
use crate::declared::{Applier, Checker, Handler, Plan};
use crate::framebuffer::preferred_pair;
use crate::pixel::modes;
use crate::state::{Completeness, Definition, OutOfMemory, State};
use crate::violation::rules::{ColorReadUnavailable, ParameterInvalid};

pub(crate) const HANDLERS: &[Handler] =
    &[Handler::of::<Get>("get"), Handler::of::<GetError>("get-error")];

struct GetError;

impl Plan for GetError {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.answer(std::mem::take(&mut state.local.error))
    }
}

/// The values, before they are converted to the function's type.
struct Get(Vec<f64>);

impl Plan for Get {
    fn check(call: &mut Checker) -> Option<Self> {
        let (tables, state, name) = (call.tables, call.state, call.uint(Param::pname));
        let values = match (stated(tables, state, name), name) {
            (Some(value), _) => Some(vec![value]),
            _ if !tables.functions.has_enum(name) => {
                call.report(Param::pname, ParameterInvalid);
                None
            }
            (_, IMPLEMENTATION_COLOR_READ_FORMAT | IMPLEMENTATION_COLOR_READ_TYPE) => {
                color_read(call, name)
            }
            _ => scalar(tables, state, name)
                .map(|value| vec![value.into()])
                .or_else(|| vector(tables, state, name)),
        };
        values.map(Self).or_else(|| call.skip())
    }

    fn apply(self, _: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let is_color = matches!(call.uint(Param::pname), COLOR_CLEAR_VALUE | DEPTH_CLEAR_VALUE);
        self.0.into_iter().try_for_each(|value| {
            call.answer(match call.element() {
                Element::Float => value,
                Element::Boolean => u8::from(value != 0.0).into(),
                _ if is_color => (value.clamp(-1.0, 1.0) * f64::from(i32::MAX)).round(),
                _ => value.round(),
            })
        })
    }
}

/// What the profile's own tables give a name to.
fn stated(tables: &Tables, state: &State, name: u32) -> Option<f64> {
    if tables.set(Set::PixelStore).contains(&name) {
        return modes::store_field(&mut { state.local.stores }, name).map(|field| field.get());
    }
    if tables.set(Set::PixelTransfer).contains(&name) {
        return modes::transfer_field(&mut state.local.transfer.clone(), name)
            .map(|field| field.get());
    }
    let local = &state.local;
    let texture = || {
        let mut targets = tables.targets.rows().iter().filter(|_| !local.lost_textures);
        let target = targets.find(|target| target.binding == Some(name))?;
        Some(state.textures.name_of(local.bound_texture(target.shape)))
    };
    let buffer = || {
        let target = tables.buffer_targets.rows().iter().find(|target| target.binding == name)?;
        Some(state.bound_buffer_name(target.name))
    };
    let is_capability = tables.set(Set::Capabilities).contains(&name);
    let capability = || is_capability.then(|| local.raster.enabled.contains(&name).into());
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
            local.transfer.map(modes::map_named(name, PIXEL_MAP_I_TO_I_SIZE)?).len() as u32
        }
        _ => return framebuffer_property(tables, state, name),
    })
}

fn framebuffer_property(tables: &Tables, state: &State, name: u32) -> Option<u32> {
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
            at(drawn.draw_buffers.first().copied()).components()[(name - RED_BITS) as usize].into()
        }
        DEPTH_BITS => at(Some(DEPTH_ATTACHMENT)).texel.bits_of(Channel::Depth).into(),
        STENCIL_BITS => at(Some(STENCIL_ATTACHMENT)).texel.bits_of(Channel::Stencil).into(),
        SAMPLES => samples,
        SAMPLE_BUFFERS => (samples > 0).into(),
        _ => return None,
    })
}

fn compressed_formats(tables: &Tables) -> impl Iterator<Item = u32> {
    let rows = tables.internal_formats.rows().iter();
    rows.filter(|row| row.is_specific_compressed()).map(|row| row.name)
}

fn vector(tables: &Tables, state: &State, name: u32) -> Option<Vec<f64>> {
    let raster = &state.local.raster;
    Some(match name {
        COMPRESSED_TEXTURE_FORMATS => compressed_formats(tables).map(f64::from).collect(),
        _ if raster.is_unknown => return None,
        COLOR_CLEAR_VALUE => raster.clear_color.map(f64::from_bits).into(),
        DEPTH_CLEAR_VALUE => vec![f64::from_bits(raster.clear_depth)],
        STENCIL_CLEAR_VALUE => vec![raster.clear_stencil.into()],
        COLOR_WRITEMASK => raster.color_mask.map(|written| u8::from(written).into()).into(),
        SCISSOR_BOX => raster.scissor.map(f64::from).into(),
        _ => return None,
    })
}

fn color_read(call: &mut Checker, name: u32) -> Option<Vec<f64>> {
    let (state, id) = (call.state, call.state.local.read_framebuffer);
    let framebuffer = &state.local.framebuffers[id];
    let attachment = framebuffer.attachment(framebuffer.read_buffer);
    let surface = match state.completeness(call.tables, id) {
        Completeness::Complete => attachment.and_then(|own| state.surface(own)),
        Completeness::Incomplete(_) => None,
        Completeness::Unknown => return None,
    };
    call.report_if(surface.is_none(), Param::pname, ColorReadUnavailable);
    let (format, pixel_type) = preferred_pair(call.tables, &surface?.definition);
    let answer = if name == IMPLEMENTATION_COLOR_READ_FORMAT { format } else { pixel_type };
    Some(vec![answer.into()])
}
