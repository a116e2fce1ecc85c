//! The walk of the space of calls, which `diff`, `snapshot` and `conform` all take their cases from.
//!
//! A [`Walk`] is made from the tables of one or more profiles. For each function with a row it
//! gives [`Scene`]s: set-up calls, and many last calls to try after them. They cover targets,
//! formats and types, the sizes on both sides of each limit, levels and borders, and the states
//! of pixel storage, buffers and framebuffers. The scenes follow from a function's description
//! and the values from the tables, so a new row or a user's format needs no work here.
//!
//! ```
//! use glverdict::Profile;
//! use glverdict::walk::{Stage, Walk};
//!
//! let profile = Profile::named("gles-2.0")?;
//! let walk = Walk::new(&[profile.clone()]);
//! let mut scripts = Vec::new();
//! for function in walk.functions().filter(|function| function.name() == "glGenerateMipmap") {
//!     for scene in walk.scenes(function) {
//!         // The walk does not promise that a profile takes a scene's set-up.
//!         let Some(mut stage) = Stage::new(&profile, &scene) else { continue };
//!         scene.for_each_call(|call| {
//!             if stage.judge(call).is_refused() {
//!                 scripts.push(scene.case(call).to_string());
//!             }
//!         });
//!     }
//! }
//! assert!(scripts.contains(&"glGenerateMipmap(0x1234)\n".into()));
//! # Ok::<(), glverdict::ProfileError>(())
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | judge a scene's calls in bulk, each in the state that the set-up leaves | [`Stage`] |
//! | keep one call with its set-up, print it as a script, or shorten it | [`Scene::case`], [`Case`] |
//! | put one call into a state that makes it fail | [`Obstacle`] |
//! | learn which functions and pixels an internal format goes with | [`FormatUses`] |
//! | see what breaks although no call is refused | [`sampled_textures`], [`compiled_shaders`] |
//! | get seeded random cases and sequences | [`Walk::random`] |
//!
//! Before giving a case to a real driver, ask the engine about it: some are `undefined` (their
//! memory is too short on purpose), and some define images as large as the limits allow. Objects
//! are called 1 to 4, and 9 is never generated. Only where [`Scene::has_texels`] are the pixels
//! that a call reads back worth comparing.

mod arguments;
mod case;
mod format_uses;
mod framebuffers;
mod images;
mod memory;
mod obstacle;
mod others;
mod porting;
mod random;
mod scene;
mod space;
mod stage;
mod staged;
mod texels;
mod textures;

use glverdict_profile::Profile;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::ObjectKind;

pub use case::{Case, fewest};
pub use format_uses::FormatUses;
pub(crate) use framebuffers::attaching_first_texture;
pub use obstacle::Obstacle;
pub use porting::{SAMPLED_TARGET, compiled_shaders, sampled_textures, sampling_draws};
pub use random::Random;
pub use scene::Scene;
pub(crate) use space::distinct;
pub use stage::Stage;

use self::space::Space;
use crate::set_up::steps;

/// The calls worth trying on some profiles.
pub struct Walk {
    space: Space,
}

impl Walk {
    /// A walk over all that any of `profiles` has. Its set-up calls suit as many of them as can be.
    pub fn new(profiles: &[Profile]) -> Self {
        Self::with_names_from(profiles, &[])
    }

    /// Like [`Walk::new`], but it also tries the enums of `others`.
    pub(crate) fn with_names_from(profiles: &[Profile], others: &[Profile]) -> Self {
        Self { space: Space::new(profiles, others) }
    }

    /// The functions that any of the profiles has a row for and any has, in the order of the rows.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        let profiles = self.space.profiles.iter();
        let rows = profiles.flat_map(|profile| profile.tables().functions.descriptions().judged());
        distinct(rows).into_iter().filter(|function| self.space.has(*function))
    }

    /// The scenes of one function, plainest first. The first needs no set-up. They follow each row
    /// that the profiles have for it, and there are none if no profile has one.
    pub fn scenes(&self, function: Function) -> Vec<Scene> {
        let has_row = |one: &&Profile| one.tables().functions.descriptions().is_judged(function);
        let mut profiles: Vec<&Profile> = self.space.profiles.iter().filter(has_row).collect();
        profiles.dedup_by_key(|&mut one| {
            let arguments = &one.tables().functions.description(function).arguments;
            Vec::from_iter(arguments.iter().map(|own| &own.checks))
        });
        profiles.into_iter().flat_map(|profile| self.scenes_on(profile, function)).collect()
    }

    fn scenes_on(&self, profile: &Profile, function: Function) -> Vec<Scene> {
        let space = &self.space;
        let bare = arguments::plain_call(space, profile, function);
        if staged::is_staged(&bare) {
            return [vec![bare.clone()], staged::scenes(space, &bare)].concat();
        }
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
