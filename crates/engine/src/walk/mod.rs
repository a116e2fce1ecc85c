//! The walk of the space of calls, which `diff`, `snapshot` and `conform` all take their cases from.
//!
//! A [`Walk`] is made from the tables of one or more profiles. For each modelled function it
//! gives [`Scene`]s: set-up calls, and many last calls to try after them. They cover targets,
//! formats and types, the sizes on both sides of each limit, levels and borders, and the states
//! of pixel storage, buffers and framebuffers. The arguments come from a function's C signature
//! and the values from the tables, so a new function or a user's format needs no work here.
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
//! | also try enums that only other profiles have | [`Walk::with_names_from`] |
//! | judge a scene's calls in bulk, each in the state that the set-up leaves | [`Stage`] |
//! | keep one call with its set-up, print it as a script, or shorten it | [`Scene::case`], [`Case`] |
//! | get seeded random cases and sequences | [`Walk::random`] |
//!
//! Before giving a case to a real driver, ask the engine about it: some are `undefined` (their
//! memory is too short on purpose), and some define images as large as the limits allow. Objects
//! are called 1 to 3, and 9 is never generated. Only where [`Scene::has_texels`] are the pixels
//! that a call reads back worth comparing.

mod arguments;
mod case;
mod framebuffers;
mod memory;
mod others;
mod random;
mod scene;
mod space;
mod steps;
mod texels;
mod textures;

use glverdict_profile::Profile;
use glverdict_profile::registry::Function;

pub use case::{Case, Stage};
pub use random::Random;
pub use scene::Scene;
use space::Space;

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
    pub fn with_names_from(profiles: &[Profile], others: &[Profile]) -> Self {
        Self { space: Space::new(profiles, others) }
    }

    /// The modelled functions that any of the profiles has.
    pub fn functions(&self) -> impl Iterator<Item = Function> {
        Function::iter().filter(|function| self.space.has(*function))
    }

    /// The scenes of one function, plainest first. The first needs no set-up.
    pub fn scenes(&self, function: Function) -> Vec<Scene> {
        let space = &self.space;
        let bare = arguments::plain_call(space, function);
        let mut scenes = vec![bare.clone()];

        scenes.extend(match textures::takes_texture(function) {
            true => textures::scenes(space, &bare),
            false => others::scenes(space, &bare),
        });
        scenes.extend(arguments::each_alone(space, &bare));
        scenes.extend(texels::scenes(space, &bare));
        scenes
    }

    /// A source of random cases, which depend on nothing but the profiles and the seed.
    pub fn random(&self, seed: u64) -> Random<'_> {
        Random::new(self, seed)
    }
}
