//! `glStartTilingQCOM` and `glEndTilingQCOM`.

use glverdict_profile::registry::Param;

use super::source;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::TilingOutOfTurn;

/// Whether it starts a tile.
pub(super) struct Tiling(bool);

impl Plan for Tiling {
    fn check(call: &mut Checker) -> Option<Self> {
        let (local, starts) = (&call.state.local, call.has(Param::width));
        call.report_if(starts == local.is_tiling, None, TilingOutOfTurn);
        if starts {
            source::check_complete(call, local.draw_framebuffer);
        }
        Some(Self(starts))
    }

    /// The tile is not kept, and so neither is what is drawn or cleared within it.
    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.is_tiling = self.0;
        state.local.are_clears_unknown = true;
        state.paint(state.local.draw_framebuffer);
        Ok(())
    }
}
