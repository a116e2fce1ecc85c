//! The cases of a suite: the walk of the space of calls, and what only a real driver calls for.

mod data;
mod examples;
mod scenes;
mod transfers;

use std::ops::Range;
use std::sync::Arc;

use glverdict::walk::{Scene, Walk};
use glverdict::{Call, Context, Profile};

use super::Suite;
use super::shrink::Script;
use crate::calls::is_other_form;

/// How many of the walk's cases make up a random sequence.
const SEQUENCE_CASES: usize = 8;
/// A scene with more calls is split, so that shards are even.
const MOST_CALLS: usize = 4096;

/// Calls for one context, or for as few as will do.
pub(super) struct Batch {
    pub calls: Script,
    /// How many of the first calls only set the scene.
    pub first_tested: usize,
    /// How many of the first calls follow one another. Each later one follows only those.
    pub shared: usize,
}

impl Batch {
    fn sweep(set_up: Script, calls: impl IntoIterator<Item = Call<'static>>) -> Self {
        let shared = set_up.len();
        Self { calls: set_up.into_iter().chain(calls).collect(), first_tested: shared, shared }
    }

    fn sequence(calls: Script) -> Self {
        Self { first_tested: 0, shared: calls.len(), calls }
    }
}

/// The unit of sharding and of progress. Its calls are made when it is run.
pub(super) enum Part {
    Scene { scene: Arc<Scene>, calls: Range<usize>, is_exhaustive: bool },
    Transfer(transfers::Transfer),
    Example(Script),
    Sequence(Script),
}

impl Part {
    /// `gl` is a new context.
    pub fn batch(&self, gl: &Context) -> Option<Batch> {
        let gl = gl.clone();
        let batch = match self {
            Self::Scene { scene, calls, is_exhaustive } => {
                scenes::batch(gl, scene, calls.clone(), *is_exhaustive)?
            }
            Self::Transfer(transfer) => transfer.batch(gl)?,
            Self::Example(script) => examples::batch(gl, script)?,
            Self::Sequence(calls) => Batch::sequence(data::filled_in_turn(gl, calls)),
        };
        Some(batch).filter(|batch| batch.calls.len() > batch.first_tested)
    }
}

/// The plainest cases come first, since the first to show a departure becomes its script.
pub(super) fn parts(profile: &Profile, suite: &Suite) -> Vec<Part> {
    let own = std::slice::from_ref(profile);
    let walk = Walk::with_names_from(own, Profile::built_in());
    let scenes = walk.functions().filter(|function| function.name() != "glGetError");
    let mut scenes: Vec<_> =
        scenes.flat_map(|function| walk.scenes(function)).map(Arc::new).collect();
    scenes.retain(|scene| scene.count() > 0);
    scenes.sort_by_cached_key(|scene| is_other_form(&scene.call(0)));
    let mut parts = Vec::new();
    for scene in scenes {
        parts.extend((0..scene.count()).step_by(MOST_CALLS).map(|start| Part::Scene {
            scene: scene.clone(),
            calls: start..scene.count().min(start + MOST_CALLS),
            is_exhaustive: suite.is_exhaustive,
        }));
    }
    parts.extend(transfers::all(profile).into_iter().map(Part::Transfer));
    parts.extend(examples::all().map(Part::Example));
    let walk = Walk::new(own);
    let mut random = walk.random(suite.seed).only(|function| function.name() != "glGetError");
    parts.extend((0..suite.sequences).map(|_| Part::Sequence(random.sequence(SEQUENCE_CASES))));
    parts
}
