//! Clearing the framebuffer, and the state that decides what a clear writes.

use glverdict_pixels::{Clear, Color, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::Aspects;
use glverdict_profile::vocabulary::{Function, Rule};

use super::{memory, sizes, source};
use crate::args::{Element, Memory, Param};
use crate::judge::Judge;
use crate::state::{Doubt, State, Surface, aspects_at};

const COLORS: [Param; 4] = [Param::Red, Param::Green, Param::Blue, Param::Alpha];

pub(super) fn run(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    match judge.signature.function {
        Function::Clear => clear(judge, state),
        _ if judge.signature.has(Param::DrawBuffer) => clear_buffer(judge, state, &memory),
        _ => set(judge, state),
    }
}

fn set(judge: &mut Judge, state: &mut State) -> Option<()> {
    let (function, name) = (judge.signature.function, judge.uint(Param::Name));
    match function {
        Function::Scissor => _ = sizes::naturals(judge),
        Function::StencilMaskSeparate => {
            let known = [FRONT, BACK, FRONT_AND_BACK].contains(&name);
            judge.fail_if(!known, Rule::ParameterValueInvalid, Param::Name, &[name.into()]);
        }
        Function::Enable | Function::Disable
            if !judge.tables.list(List::Capabilities).contains(&name) =>
        {
            let is_target = judge.tables.targets.get(name).is_some();
            judge.fail_if(is_target, Rule::TextureEnable, Param::Name, &[]);
            judge.skip()
        }
        _ => {}
    }
    judge.passed()?;
    let raster = &mut state.local.raster;
    match function {
        Function::ClearColor => {
            raster.clear_color = COLORS.map(|param| judge.float(param).to_bits())
        }
        Function::ClearDepth => {
            raster.clear_depth = judge.float(Param::Depth).clamp(0.0, 1.0).to_bits()
        }
        Function::ClearDepthf => {
            raster.clear_depth = judge.float(Param::Value).clamp(0.0, 1.0).to_bits()
        }
        Function::ClearStencil => raster.clear_stencil = judge.int(Param::Stencil) as i32,
        Function::ColorMask => raster.color_mask = COLORS.map(|param| judge.int(param) != 0),
        Function::DepthMask => raster.depth_mask = judge.int(Param::Value) != 0,
        // A clear goes by the mask for front faces.
        Function::StencilMask | Function::StencilMaskSeparate if name != BACK => {
            raster.stencil_mask = judge.uint(Param::Bits)
        }
        Function::Scissor => {
            raster.scissor = [Param::X, Param::Y, Param::Width, Param::Height]
                .map(|param| judge.int(param) as i32)
        }
        Function::Enable if !raster.enabled.contains(&name) => raster.enabled.push(name),
        Function::Disable => raster.enabled.retain(|enabled| *enabled != name),
        _ => {}
    }
    Some(())
}

/// What one call clears.
#[derive(Default)]
struct Values {
    color: Option<Color>,
    /// The one draw buffer that takes the colour, if not all.
    draw_buffer: Option<usize>,
    depth: Option<f64>,
    stencil: Option<u32>,
}

fn clear(judge: &mut Judge, state: &mut State) -> Option<()> {
    let bits = judge.bits(List::ClearBits);
    let (raster, has) = (&state.local.raster, |bit| bits.is_some_and(|bits| bits & bit != 0));
    let values = Values {
        color: has(COLOR_BUFFER_BIT)
            .then(|| Color::Float(raster.clear_color.map(|bits| f64::from_bits(bits) as f32))),
        draw_buffer: None,
        depth: has(DEPTH_BUFFER_BIT).then(|| f64::from_bits(raster.clear_depth)),
        stencil: has(STENCIL_BUFFER_BIT).then_some(raster.clear_stencil as u32),
    };
    apply(judge, state, &values)
}

fn clear_buffer(judge: &mut Judge, state: &mut State, memory: &Memory) -> Option<()> {
    let (buffer, element) = (judge.uint(Param::Buffer), judge.signature.element);
    let takes = match buffer {
        _ if !judge.signature.has(Param::Data) => buffer == DEPTH_STENCIL,
        DEPTH => element == Element::Float,
        STENCIL => element == Element::Int,
        other => other == COLOR,
    };
    if judge.fail_if(!takes, Rule::ParameterInvalid, Param::Buffer, &[]) {
        return source::require_complete(judge, state, state.local.draw_framebuffer).map(drop);
    }
    let count =
        if buffer == COLOR { judge.tables.limit(MAX_DRAW_BUFFERS).unwrap_or(1).into() } else { 1 };
    let index = judge.int(Param::DrawBuffer);
    judge.fail_if(
        !(0..count).contains(&index),
        Rule::ValueOutOfRange,
        Param::DrawBuffer,
        &[0, count - 1],
    );
    let mut values = Values { draw_buffer: Some(index as usize), ..Values::default() };
    match buffer {
        COLOR => {
            let color: [f64; 4] = judge.numbers(memory, 4)?.try_into().ok()?;
            values.color = Some(match element {
                Element::Float => Color::Float(color.map(|value| value as f32)),
                Element::Int => Color::Int(color.map(|value| value as i32)),
                _ => Color::Uint(color.map(|value| value as u32)),
            });
        }
        DEPTH => values.depth = Some(judge.numbers(memory, 1)?[0].clamp(0.0, 1.0)),
        STENCIL => values.stencil = Some(judge.numbers(memory, 1)?[0] as i64 as u32),
        _ => {
            (values.depth, values.stencil) =
                (Some(judge.float(Param::Depth).clamp(0.0, 1.0)), Some(judge.uint(Param::Stencil)))
        }
    }
    apply(judge, state, &values)
}

fn apply(judge: &mut Judge, state: &mut State, values: &Values) -> Option<()> {
    let id = state.local.draw_framebuffer;
    let known = source::require_complete(judge, state, id).is_some();
    let framebuffer = &state.local.framebuffers[id];
    let drawn = framebuffer
        .draw_buffers
        .iter()
        .enumerate()
        .filter(|(index, _)| values.draw_buffer.is_none_or(|only| only == *index));
    let colors = drawn.map(|(_, point)| *point).filter(|_| values.color.is_some());
    let points = colors
        .chain(values.depth.map(|_| DEPTH_ATTACHMENT))
        .chain(values.stencil.map(|_| STENCIL_ATTACHMENT));
    let attachments = points
        .flat_map(|point| framebuffer.selected(point).map(move |attachment| (point, attachment)));
    let targets: Vec<(Aspects, Surface)> = attachments
        .flat_map(|(point, attachment)| {
            state.surfaces(attachment).map(move |surface| (aspects_at(point), surface))
        })
        .collect();
    let misfit = targets
        .iter()
        .find(|(aspects, surface)| *aspects == Aspects::COLOR && !suits(values.color, surface));
    let format = misfit.map(|(_, surface)| i64::from(surface.definition.stored_format));
    judge.fail_if(format.is_some(), Rule::ClearIntegerBuffer, Param::State, &[format.unwrap_or(0)]);
    judge.passed().filter(|()| !state.local.raster.enabled.contains(&RASTERIZER_DISCARD))?;

    let known = known && state.options.stores_texels && !state.local.raster.opaque;
    if known && !targets.iter().all(|(_, surface)| surface.definition.fits_in_memory()) {
        return judge.out_of_memory();
    }
    let filled = targets
        .into_iter()
        .try_for_each(|(aspects, surface)| fill(judge, state, values, (aspects, surface), known));
    filled.or_else(|| judge.out_of_memory())
}

fn suits(color: Option<Color>, surface: &Surface) -> bool {
    match surface.definition.texel.kind {
        Kind::Int => matches!(color, Some(Color::Int(_))),
        Kind::Uint => matches!(color, Some(Color::Uint(_))),
        _ => matches!(color, Some(Color::Float(_))),
    }
}

/// `None` if there is no memory.
fn fill(
    judge: &Judge,
    state: &mut State,
    values: &Values,
    (aspects, surface): (Aspects, Surface),
    known: bool,
) -> Option<()> {
    let raster = &state.local.raster;
    let [x, y, width, height] = raster.scissor;
    let scissored = || {
        source::clip(&surface, [x.into(), y.into()], [width as u32, height as u32, 1])
            .map(|clipped| clipped.region)
    };
    let region =
        if raster.enabled.contains(&SCISSOR_TEST) { scissored() } else { Some(surface.region) };
    let Some(region) = region.filter(|_| aspects != Aspects::DEPTH || raster.depth_mask) else {
        return Some(());
    };
    let texel = surface.definition.texel;
    let encodes = texel.srgb
        && (judge.tables.always_encodes_srgb || raster.enabled.contains(&FRAMEBUFFER_SRGB));
    let mut clear = Clear {
        color_mask: raster.color_mask,
        stencil_mask: raster.stencil_mask,
        ..Clear::default()
    };
    let stencil_bits = u32::MAX
        .checked_shr(32 - u32::from(texel.bits_of(glverdict_pixels::Channel::Stencil)))
        .unwrap_or(0);
    let mut components = super::copy_rules::components(&texel).into_iter().zip(raster.color_mask);
    let writes_all = match aspects {
        Aspects::COLOR => components.all(|(bits, written)| written || bits == 0),
        Aspects::STENCIL => raster.stencil_mask & stencil_bits == stencil_bits,
        _ => true,
    };
    match aspects {
        Aspects::COLOR => {
            clear.color = values.color.map(|color| if encodes { to_srgb(color) } else { color })
        }
        Aspects::DEPTH => clear.depth = values.depth,
        _ => clear.stencil = values.stencil,
    }
    let doubt = match aspects == Aspects::COLOR && !suits(values.color, &surface) {
        true => Some(memory::undefined(judge, state.place)),
        false => (!known).then_some(Doubt::Unknown),
    };
    let picture = state.picture_mut(surface.holder)?;
    if doubt.is_none() {
        picture.texels.fill(region.offset, region.size, &clear).ok()?;
    }
    if writes_all || doubt.is_some() {
        picture.doubts.write(region, aspects, doubt);
    }
    Some(())
}

fn to_srgb(color: Color) -> Color {
    let Color::Float([red, green, blue, alpha]) = color else { return color };
    let encode = |linear: f32| match f64::from(linear).clamp(0.0, 1.0) {
        low if low < 0.003_130_8 => (12.92 * low) as f32,
        high => (1.055 * high.powf(0.41666) - 0.055) as f32,
    };
    Color::Float([encode(red), encode(green), encode(blue), alpha])
}
