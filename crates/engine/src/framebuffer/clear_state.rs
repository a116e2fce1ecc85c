//! The state that decides what a clear writes.

use glverdict_profile::consts::BACK;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::Set;

use crate::declared::{Applier, Checker, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::TextureEnable;

const COLORS: [Param; 4] = [Param::red, Param::green, Param::blue, Param::alpha];

/// A clear value, a write mask or the scissor box. Their rows hold all of their checks.
pub(super) struct SetClearState;

impl Plan for SetClearState {
    fn check(_: &mut Checker) -> Option<Self> {
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let raster = &mut state.local.raster;
        match call.description.function {
            Function::ClearColor => {
                raster.clear_color = COLORS.map(|param| call.float(param).to_bits())
            }
            Function::ClearDepth | Function::ClearDepthf => {
                raster.clear_depth = call.float(Param::depth).clamp(0.0, 1.0).to_bits()
            }
            Function::ClearStencil => raster.clear_stencil = call.int(Param::s) as i32,
            Function::ColorMask => raster.color_mask = COLORS.map(|param| call.int(param) != 0),
            Function::DepthMask => raster.depth_mask = call.int(Param::flag) != 0,
            // A clear goes by the mask for front faces.
            Function::StencilMaskSeparate if call.uint(Param::face) == BACK => {}
            Function::StencilMask | Function::StencilMaskSeparate => {
                raster.stencil_mask = call.uint(Param::mask)
            }
            Function::Scissor => {
                raster.scissor = [Param::x, Param::y, Param::width, Param::height]
                    .map(|param| call.int(param) as i32)
            }
            function => unreachable!("the row of {function:?} names another handler"),
        }
        Ok(())
    }
}

/// `glEnable` or `glDisable`, of a capability that changes what a clear writes.
pub(super) struct Switch<const ON: bool>(u32);

impl<const ON: bool> Plan for Switch<ON> {
    fn check(call: &mut Checker) -> Option<Self> {
        let capability = call.uint(Param::cap);
        if call.tables.set(Set::Capabilities).contains(&capability) {
            return Some(Self(capability));
        }
        call.report_if(call.tables.targets.get(capability).is_some(), Param::cap, TextureEnable);
        call.skip()
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let enabled = &mut state.local.raster.enabled;
        match ON {
            true if enabled.contains(&self.0) => {}
            true => enabled.push(self.0),
            false => enabled.retain(|own| *own != self.0),
        }
        Ok(())
    }
}
