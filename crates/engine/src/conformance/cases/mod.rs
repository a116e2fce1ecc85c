//! The cases of a suite: the walk of the space of calls, and those that only a real driver needs.

mod data;
mod examples;
mod scenes;
mod transfers;

use std::ops::Range;
use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::registry::Function;

use super::Script;
use super::described::Described;
use crate::call::Call;
use crate::context::Context;
use crate::walk::{Scene, Walk};

/// How many of the walk's cases make up a random sequence.
const SEQUENCE_CASES: usize = 8;
/// A scene with more calls is split, so that shards are even.
const MOST_CALLS: usize = 4096;

/// Calls to try in one context, or in as few as will do.
#[derive(Debug)]
#[non_exhaustive]
pub struct Batch {
    /// The calls.
    pub calls: Vec<Call<'static>>,
    /// How many of the first calls are only set-up, and no cases.
    pub first_tested: usize,
    /// How many of the first calls build on one another. Each later one builds only on those.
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

/// A share of the cases for a profile. Its calls are made only when they are asked for.
pub struct Part(Source);

enum Source {
    Scene { scene: Arc<Scene>, calls: Range<usize>, is_exhaustive: bool },
    Transfer(transfers::Transfer),
    Example(Script),
    Sequence(Script),
}

/// A driver's error is asked for after every call, so `glGetError` makes no case of its own.
fn is_tried(function: Function) -> bool {
    function != Function::GetError
}

impl Part {
    /// The scenes of the walk, and transfers of real pixels under each pixel-store parameter. The
    /// plainest come first. Unless it `is_exhaustive`, calls that are much alike are sampled.
    pub fn systematic(profile: &Profile, is_exhaustive: bool) -> Vec<Self> {
        let walk = Walk::with_names_from(std::slice::from_ref(profile), Profile::built_in());
        let scenes = walk.functions().filter(|own| is_tried(*own)).flat_map(|own| walk.scenes(own));
        let mut scenes: Vec<_> = scenes.filter(|scene| scene.count() > 0).map(Arc::new).collect();
        scenes.sort_by_cached_key(|scene| {
            Described::new(profile.tables(), &scene.call(0)).is_other_form()
        });
        let mut sources = Vec::new();
        for scene in scenes {
            sources.extend((0..scene.count()).step_by(MOST_CALLS).map(|start| Source::Scene {
                scene: scene.clone(),
                calls: start..scene.count().min(start + MOST_CALLS),
                is_exhaustive,
            }));
        }
        sources.extend(transfers::all(profile).into_iter().map(Source::Transfer));
        sources.into_iter().map(Self).collect()
    }

    /// The last call of a script, and the calls whose numbers are one step to either side of it.
    pub fn around(script: Vec<Call<'static>>) -> Self {
        Self(Source::Example(script))
    }

    /// Random sequences of calls, which depend on nothing but the profile and the seed.
    pub fn random(profile: &Profile, seed: u64, count: usize) -> Vec<Self> {
        let walk = Walk::new(std::slice::from_ref(profile));
        let mut random = walk.random(seed).only(is_tried);
        (0..count).map(|_| Self(Source::Sequence(random.sequence(SEQUENCE_CASES)))).collect()
    }

    /// Its calls for a new context like `gl`, unless the profile leaves none to try.
    pub fn batch(&self, gl: &Context) -> Option<Batch> {
        let gl = gl.clone();
        let batch = match &self.0 {
            Source::Scene { scene, calls, is_exhaustive } => {
                scenes::batch(gl, scene, calls.clone(), *is_exhaustive)?
            }
            Source::Transfer(transfer) => transfer.batch(gl)?,
            Source::Example(script) => examples::batch(gl, script)?,
            Source::Sequence(calls) => Batch::sequence(data::filled_in_turn(gl, calls)),
        };
        Some(batch).filter(|batch| batch.calls.len() > batch.first_tested)
    }
}
