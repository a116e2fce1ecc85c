//! `glClear` and `glClearBuffer`.

use glverdict_pixels::{Channel, Color, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::source;
use crate::call::Element;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Doubt, OutOfMemory, State, Surface};
use crate::violation::rules::{ClearIntegerBuffer, ValueOutOfRange};

/// What one call clears to.
#[derive(Default)]
struct Values {
    color: Option<Color>,
    /// The one draw buffer that takes the colour, if not all.
    draw_buffer: Option<usize>,
    depth: Option<f64>,
    stencil: Option<u32>,
}

/// `glClear`, or with `ONE_BUFFER`, `glClearBuffer`.
pub(super) struct Clear<const ONE_BUFFER: bool> {
    values: Values,
    surfaces: Vec<(Aspects, Surface)>,
    /// Whether the framebuffer's state is known.
    is_known: bool,
}

fn values_of_state(call: &mut Checker) -> Values {
    let (bits, raster) = (call.valid(Param::mask).unwrap_or(0), &call.state.local.raster);
    let color = Color::Float(raster.clear_color.map(|bits| f64::from_bits(bits) as f32));
    Values {
        color: (bits & COLOR_BUFFER_BIT != 0).then_some(color),
        draw_buffer: None,
        depth: (bits & DEPTH_BUFFER_BIT != 0).then_some(f64::from_bits(raster.clear_depth)),
        stencil: (bits & STENCIL_BUFFER_BIT != 0).then_some(raster.clear_stencil as u32),
    }
}

fn values_of_call(call: &mut Checker) -> Option<Values> {
    let Some(buffer) = call.valid(Param::buffer) else { return Some(Values::default()) };
    let count =
        if buffer == COLOR { call.tables.limit(MAX_DRAW_BUFFERS).unwrap_or(1).into() } else { 1 };
    let index = call.int(Param::drawbuffer);
    let is_outside = !(0..count).contains(&index);
    call.report_if(is_outside, Param::drawbuffer, ValueOutOfRange { min: 0, max: count - 1 });
    let mut values = Values { draw_buffer: Some(index as usize), ..Values::default() };
    match buffer {
        _ if !call.has(Param::value) => {
            values.depth = Some(call.float(Param::depth).clamp(0.0, 1.0));
            values.stencil = Some(call.uint(Param::stencil));
        }
        DEPTH => values.depth = Some(call.numbers(Param::value, 1)?.get(0).clamp(0.0, 1.0)),
        STENCIL => values.stencil = Some(call.numbers(Param::value, 1)?.get(0) as i64 as u32),
        _ => {
            let numbers = call.numbers(Param::value, 4)?;
            let color: [f64; 4] = std::array::from_fn(|index| numbers.get(index));
            values.color = Some(match call.element() {
                Element::Float => Color::Float(color.map(|value| value as f32)),
                Element::Int => Color::Int(color.map(|value| value as i32)),
                _ => Color::Uint(color.map(|value| value as u32)),
            });
        }
    }
    Some(values)
}

impl<const ONE_BUFFER: bool> Plan for Clear<ONE_BUFFER> {
    fn check(call: &mut Checker) -> Option<Self> {
        let values = if ONE_BUFFER { values_of_call(call)? } else { values_of_state(call) };
        let (local, id) = (&call.state.local, call.state.local.draw_framebuffer);
        let is_known = source::check_complete(call, id).is_some();
        let takes_color =
            |index| values.color.is_some() && values.draw_buffer.is_none_or(|only| only == index);
        let colors = local.framebuffers[id].draw_buffers.iter().enumerate();
        let points = (colors.filter(|(index, _)| takes_color(*index)).map(|(_, point)| *point))
            .chain(values.depth.map(|_| DEPTH_ATTACHMENT))
            .chain(values.stencil.map(|_| STENCIL_ATTACHMENT));
        let surfaces = call.state.surfaces_at(id, points);
        let misfits = |(aspects, surface): &&(Aspects, Surface)| {
            *aspects == Aspects::COLOR && !suits(values.color, surface)
        };
        if let Some((_, surface)) = surfaces.iter().find(misfits) {
            let buffer_format = surface.definition.stored_format;
            call.report(None, ClearIntegerBuffer { buffer_format });
        }
        let discards = local.raster.enabled.contains(&RASTERIZER_DISCARD);
        (!discards).then_some(Self { values, surfaces, is_known })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let is_known =
            self.is_known && state.options.stores_texels && !state.local.raster.is_unknown;
        for (_, surface) in self.surfaces.iter().filter(|_| is_known) {
            state.storages[surface.storage].check_fits()?;
        }
        self.surfaces.iter().try_for_each(|(aspects, surface)| {
            let doubt = match *aspects == Aspects::COLOR && !suits(self.values.color, surface) {
                true => Some(call.undefined(state)),
                false => (!is_known).then_some(Doubt::Unknown),
            };
            self.values.fill(state, call.tables.always_encodes_srgb, (*aspects, surface), doubt)
        })
    }
}

impl Values {
    /// Clears one aspect of a surface, or with a `doubt`, only marks the texels that it would write.
    fn fill(
        &self,
        state: &mut State,
        always_encodes_srgb: bool,
        (aspects, surface): (Aspects, &Surface),
        doubt: Option<Doubt>,
    ) -> Result<(), OutOfMemory> {
        let (raster, texel) = (&state.local.raster, surface.definition.texel);
        let [x, y, width, height] = raster.scissor;
        let region = match raster.enabled.contains(&SCISSOR_TEST) {
            true => source::clip(surface, [x.into(), y.into()], [width as u32, height as u32, 1])
                .map(|clipped| clipped.region),
            false => Some(surface.region),
        };
        let Some(region) = region.filter(|_| aspects != Aspects::DEPTH || raster.depth_mask) else {
            return Ok(());
        };

        let (color_mask, stencil_mask) = (raster.color_mask, raster.stencil_mask);
        let mut clear = glverdict_pixels::Clear { color_mask, stencil_mask, ..Default::default() };
        let writes_all = match aspects {
            Aspects::COLOR => {
                let encodes = texel.srgb
                    && (always_encodes_srgb || raster.enabled.contains(&FRAMEBUFFER_SRGB));
                clear.color = self.color.map(|color| if encodes { to_srgb(color) } else { color });
                let mut components = surface.definition.components().into_iter().zip(color_mask);
                components.all(|(bits, written)| written || bits == 0)
            }
            Aspects::DEPTH => {
                clear.depth = self.depth;
                true
            }
            _ => {
                clear.stencil = self.stencil;
                stencil_mask.trailing_ones() >= texel.bits_of(Channel::Stencil).into()
            }
        };
        let storage = &mut state.storages[surface.storage];
        if doubt.is_none() {
            storage.texels.fill(region.offset, region.size, &clear).map_err(|_| OutOfMemory)?;
        }
        if writes_all || doubt.is_some() {
            storage.doubts.write(region, aspects, doubt);
        }
        Ok(())
    }
}

fn suits(color: Option<Color>, surface: &Surface) -> bool {
    match surface.definition.texel.kind {
        Kind::Int => matches!(color, Some(Color::Int(_))),
        Kind::Uint => matches!(color, Some(Color::Uint(_))),
        _ => matches!(color, Some(Color::Float(_))),
    }
}

fn to_srgb(color: Color) -> Color {
    let Color::Float([red, green, blue, alpha]) = color else { return color };
    let encode = |linear: f32| match f64::from(linear).clamp(0.0, 1.0) {
        low if low < 0.003_130_8 => (12.92 * low) as f32,
        high => (1.055 * high.powf(0.41666) - 0.055) as f32,
    };
    Color::Float([encode(red), encode(green), encode(blue), alpha])
}
