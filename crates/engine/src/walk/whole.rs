//! The functions of a walk, and the scenes of each.

use glverdict_profile::Profile;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::ObjectKind;

use super::scene::Scene;
use super::space::{Space, distinct};
use super::{arguments, others, texels, textures};
use crate::set_up::steps;

/// The calls worth trying on some profiles.
pub struct Walk {
    pub(super) space: Space,
}

impl Walk {
    /// A walk over all that any of `profiles` has. Its set-up calls suit as many of them as can be.
    pub fn new(profiles: &[Profile]) -> Self {
        Self::with_names_from(profiles, &[])
    }

    /// Like [`Walk::new`], but it also tries the enums of `others`.
    pub fn with_names_from(profiles: &[Profile], others: &[Profile]) -> Self {
        Self { space: Space::new(profiles, others) }
    }

    /// The functions that any of the profiles has a row for and any has, in the order of the rows.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let profiles = self.space.profiles.iter();
        let rows = profiles.flat_map(|profile| profile.tables().functions.descriptions().judged());
        distinct(rows).into_iter().filter(|function| self.space.has(*function))
    }

    /// The scenes of one function, plainest first. The first needs no set-up. They follow the
    /// first of the profiles that has a row for it, and there are none if no profile has one.
    pub fn scenes(&self, function: Function) -> Vec<Scene> {
        let space = &self.space;
        let has_row = |one: &&Profile| one.tables().functions.descriptions().is_judged(function);
        let Some(profile) = space.profiles.iter().find(has_row) else { return Vec::new() };
        let bare = arguments::plain_call(space, profile, function);
        let own = match steps::needed_object(bare.description()) {
            Some(kind @ ObjectKind::Texture) => {
                textures::scenes(space, &others::with_other_objects(&bare, kind))
            }
            _ => others::scenes(space, &bare),
        };
        let (alone, texels) = (arguments::each_alone(space, &bare), texels::scenes(space, &bare));
        [bare].into_iter().chain(own).chain(alone).chain(texels).collect()
    }
}
