//! The calls whose arguments go straight into the plain state, as their rows' `sets` say.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{StateVariable, Tables, ValueKind};

use crate::declared::{Applier, Checker, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::{BlendConstantsMixed, DepthRangeReversed, ValueNotANumber};

pub(super) struct SetState;

impl Plan for SetState {
    /// The rows hold all of their checks but WebGL's, which hold arguments against each other.
    fn check(call: &mut Checker) -> Option<Self> {
        let setter = |name| {
            let mut arguments = call.description.arguments.iter();
            arguments.find(|own| own.sets.contains(&name)).map(|own| own.role)
        };
        let (range, width) = (setter(DEPTH_RANGE), setter(LINE_WIDTH));
        if let Some((source, destination)) = setter(BLEND_SRC_RGB).zip(setter(BLEND_DST_RGB)) {
            let factors = [call.valid(source)?, call.valid(destination)?];
            let has = |names: [u32; 2]| factors.iter().any(|own| names.contains(own));
            let is_mixed = has([CONSTANT_COLOR, ONE_MINUS_CONSTANT_COLOR])
                && has([CONSTANT_ALPHA, ONE_MINUS_CONSTANT_ALPHA]);
            call.report_if(is_mixed, destination, BlendConstantsMixed);
        } else if range.is_some() {
            call.report_if(
                call.float(Param::n) > call.float(Param::f),
                Param::n,
                DepthRangeReversed,
            );
        } else if let Some(width) = width {
            call.report_if(call.float(width).is_nan(), width, ValueNotANumber);
        }
        Some(Self)
    }

    /// The arguments that name the same state are its components, in order. In a function that
    /// takes a face, each names the state for front faces and then that for back faces.
    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (arguments, face) = (&call.description.arguments, call.get(Param::face));
        let index = call.get(Param::index).map(|index| index as u32);
        for (position, argument) in arguments.iter().enumerate() {
            for (side, name) in argument.sets.iter().enumerate() {
                let is_other_face = face == Some([BACK, FRONT][side % 2].into());
                let is_done = arguments[..position].iter().any(|own| own.sets.contains(name));
                let variable =
                    variable_of(call.tables, *name).filter(|_| !is_other_face && !is_done);
                let Some(variable) = variable else { continue };
                let components = arguments[position..].iter().filter(|own| own.sets.contains(name));
                let mut value = [0.0; 4];
                for (place, own) in value.iter_mut().zip(components) {
                    *place = kept(variable, call.float(own.role));
                }
                state.local.plain.set(variable.name, index, value);
            }
        }
        Ok(())
    }
}

/// Before alpha had blend factors of its own, those of the colour had other names.
fn variable_of(tables: &Tables, name: u32) -> Option<&StateVariable> {
    tables.state.get(name).or_else(|| match name {
        BLEND_SRC_RGB => tables.state.get(BLEND_SRC),
        BLEND_DST_RGB => tables.state.get(BLEND_DST),
        _ => None,
    })
}

/// A number as some state keeps it.
pub(super) fn kept(variable: &StateVariable, number: f64) -> f64 {
    match variable.kind {
        ValueKind::Boolean => u8::from(number != 0.0).into(),
        _ if variable.least.is_some_and(|least| number < least) => variable.least.unwrap_or(number),
        _ if variable.most.is_some_and(|most| number > most) => variable.most.unwrap_or(number),
        _ => number,
    }
}

/// `glPolygonMode`, whose state has a component for each face.
pub(super) struct PolygonMode;

impl Plan for PolygonMode {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let plain = &mut state.local.plain;
        let mut modes = plain.get(call.tables, POLYGON_MODE, 0).unwrap_or_default();
        for (mode, other) in modes.iter_mut().zip([BACK, FRONT]) {
            if call.uint(Param::face) != other {
                *mode = call.float(Param::mode);
            }
        }
        plain.set(POLYGON_MODE, None, modes);
        Ok(())
    }
}
