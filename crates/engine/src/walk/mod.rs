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
//! | also try enums that only other profiles have | [`Walk::with_names_from`] |
//! | judge a scene's calls in bulk, each in the state that the set-up leaves | [`Stage`] |
//! | keep one call with its set-up, print it as a script, or shorten it | [`Scene::case`], [`Case`] |
//! | put one call into a state that makes it fail | [`Obstacle`] |
//! | get seeded random cases and sequences | [`Walk::random`] |
//!
//! Before giving a case to a real driver, ask the engine about it: some are `undefined` (their
//! memory is too short on purpose), and some define images as large as the limits allow. Objects
//! are called 1 to 3, and 9 is never generated. Only where [`Scene::has_texels`] are the pixels
//! that a call reads back worth comparing.

mod arguments;
mod case;
mod framebuffers;
mod images;
mod memory;
mod obstacle;
mod others;
mod random;
mod scene;
mod space;
mod stage;
mod texels;
mod textures;
mod whole;

pub use case::Case;
pub use obstacle::Obstacle;
pub use random::Random;
pub use scene::Scene;
pub use stage::Stage;
pub use whole::Walk;
