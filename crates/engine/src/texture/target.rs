//! Finds the texture that a call is about, by target or by name.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Target};

use crate::declared::Checker;
use crate::pixel::sizes::Extent;
use crate::state::Id;
use crate::violation::rules::{TextureImmutable, TextureUnbound};

/// A texture, and the target through which a call reaches it.
#[derive(Clone, Copy)]
pub(super) struct TargetTexture {
    /// For a call by name, the target that the texture was created with.
    pub target: Target,
    pub id: Id,
}

impl TargetTexture {
    #[inline(always)]
    pub fn find(call: &mut Checker) -> Option<Self> {
        let (tables, state) = (call.tables, call.state);
        if call.description.by_name {
            let name = call.valid(Param::texture)?;
            let target = *state.target_of(tables, name)?;
            return Some(Self { target, id: state.textures.find(name)? });
        }
        let target = *tables.targets.get(call.valid(Param::target)?)?;
        if target.proxy {
            return Some(Self { target, id: state.local.proxies[target.shape as usize] });
        }
        let id = state.local.bound_texture(target.shape);
        if call.is_on(Rule::TextureUnbound) && state.textures.name_of(id) == 0 {
            call.report(Param::target, TextureUnbound);
        }
        Some(Self { target, id })
    }

    #[inline]
    pub fn face(&self) -> u8 {
        self.target.face.unwrap_or(0)
    }

    /// Checks that a call may give the texture new images of this extent.
    #[inline(always)]
    pub fn check_new_images(&self, call: &mut Checker, extent: &Extent) {
        let state = call.state;
        if state.textures[self.id].immutable_levels.is_some() && !state.local.lost_textures {
            call.report(None, TextureImmutable { name: state.textures.name_of(self.id).into() });
        } else if !self.target.proxy && state.is_texture_unknown(self.id) {
            call.state_unknown::<()>();
        }
        extent.check_limits(call, &self.target);
    }
}
