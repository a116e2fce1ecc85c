//! `glClear` and `glClearBuffer`.

use glverdict_pixels::{Channel, Color, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Tables};

use super::source;
use crate::call::Element;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Doubt, OutOfMemory, Region, State, Surface};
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
    /// Each with the index of its draw buffer.
    surfaces: Vec<(u32, Aspects, Surface)>,
    /// Whether the framebuffer's state is known.
    is_known: bool,
}

fn values_of_state(call: &mut Checker) -> Values {
    let bits = call.valid(Param::mask).unwrap_or(0);
    let value = |bit, name| {
        (bits & bit != 0)
            .then(|| call.state.local.plain.get(call.tables, name, 0).unwrap_or_default())
    };
    Values {
        color: value(COLOR_BUFFER_BIT, COLOR_CLEAR_VALUE)
            .map(|own| Color::Float(own.map(|own| own as f32))),
        draw_buffer: None,
        depth: value(DEPTH_BUFFER_BIT, DEPTH_CLEAR_VALUE).map(|own| own[0]),
        stencil: value(STENCIL_BUFFER_BIT, STENCIL_CLEAR_VALUE).map(|own| own[0] as i64 as u32),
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
        let (state, local) = (call.state, &call.state.local);
        let id = super::find(call, local.draw_framebuffer);
        let values = if ONE_BUFFER { values_of_call(call)? } else { values_of_state(call) };
        let (id, is_known) = (id?, source::check_complete(call, id?).is_some());
        let takes_color = |index| {
            values.color.is_some() && values.draw_buffer.is_none_or(|only| only == index as usize)
        };
        let colors = (0..).zip(local.framebuffers[id].draw_buffers.iter().copied());
        let points = (colors.filter(|(index, _)| takes_color(*index)))
            .chain(values.depth.map(|_| (0, DEPTH_ATTACHMENT)))
            .chain(values.stencil.map(|_| (0, STENCIL_ATTACHMENT)));
        let at = |(index, point)| {
            state
                .surfaces_at(id, [point].into_iter())
                .into_iter()
                .map(move |(aspects, own)| (index, aspects, own))
        };
        let surfaces: Vec<_> = points.flat_map(at).collect();
        if let Some((.., surface)) = surfaces
            .iter()
            .find(|(_, aspects, own)| *aspects == Aspects::COLOR && !suits(values.color, own))
        {
            let buffer_format = surface.definition.stored_format;
            call.report(None, ClearIntegerBuffer { buffer_format });
        }
        (!local.plain.is_on(call.tables, RASTERIZER_DISCARD, 0)).then_some(Self {
            values,
            surfaces,
            is_known,
        })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let fits =
            self.surfaces.iter().all(|(.., own)| state.storages[own.storage].check_fits().is_ok());
        let is_known =
            self.is_known && state.options.stores_texels && fits && is_known_to_run(state);
        self.surfaces.iter().try_for_each(|place @ (_, aspects, surface)| {
            let doubt = match *aspects == Aspects::COLOR && !suits(self.values.color, surface) {
                true => Some(call.undefined(state)),
                false => (!is_known).then_some(Doubt::Unknown),
            };
            self.values.fill(call.tables, state, place, doubt)
        })
    }
}

/// Whether it is known that a clear or a blit takes place, and where.
pub(super) fn is_known_to_run(state: &State) -> bool {
    !state.local.are_clears_unknown && state.local.condition.is_none()
}

/// The part of a surface that the scissor test lets through.
pub(super) fn scissored(tables: &Tables, state: &State, surface: &Surface) -> Option<Region> {
    let plain = &state.local.plain;
    let Some([x, y, width, height]) =
        plain.get(tables, SCISSOR_BOX, 0).filter(|_| plain.is_on(tables, SCISSOR_TEST, 0))
    else {
        return Some(surface.region);
    };
    source::clip(surface, [x as i64, y as i64], [width as u32, height as u32, 1])
        .map(|clipped| clipped.region)
}

/// Whether colours are converted on their way into and out of a surface.
pub(super) fn encodes_srgb(tables: &Tables, state: &State, surface: &Surface) -> bool {
    surface.definition.texel.srgb
        && (tables.always_encodes_srgb || state.local.plain.is_on(tables, FRAMEBUFFER_SRGB, 0))
}

impl Values {
    /// Clears one aspect of a surface, or with a `doubt`, only marks the texels that it would write.
    fn fill(
        &self,
        tables: &Tables,
        state: &mut State,
        &(index, aspects, ref surface): &(u32, Aspects, Surface),
        doubt: Option<Doubt>,
    ) -> Result<(), OutOfMemory> {
        let (plain, texel) = (&state.local.plain, surface.definition.texel);
        let is_written = aspects != Aspects::DEPTH || plain.is_on(tables, DEPTH_WRITEMASK, 0);
        let Some(region) = scissored(tables, state, surface).filter(|_| is_written) else {
            return Ok(());
        };

        let color_mask = plain
            .get(tables, COLOR_WRITEMASK, index)
            .map_or([true; 4], |own| own.map(|own| own != 0.0));
        let stencil_mask = plain.number(tables, STENCIL_WRITEMASK, 0) as i64 as u32;
        let mut clear = glverdict_pixels::Clear { color_mask, stencil_mask, ..Default::default() };
        let writes_all = match aspects {
            Aspects::COLOR => {
                clear.color = match self.color {
                    Some(Color::Float(color)) if encodes_srgb(tables, state, surface) => {
                        Some(Color::Float(to_srgb(color)))
                    }
                    color => color,
                };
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
        let storage = state.storages.viewed(surface.storage, texel);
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

pub(super) fn to_srgb([red, green, blue, alpha]: [f32; 4]) -> [f32; 4] {
    let encode = |linear: f32| match f64::from(linear).clamp(0.0, 1.0) {
        low if low < 0.003_130_8 => (12.92 * low) as f32,
        high => (1.055 * high.powf(0.41666) - 0.055) as f32,
    };
    [encode(red), encode(green), encode(blue), alpha]
}
