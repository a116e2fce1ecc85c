//! The cases of a suite: the walk of the space of calls, and those that only a real driver needs.

mod data;
mod scenes;
mod transfers;

use std::sync::Arc;

use glverdict_profile::Profile;
use glverdict_profile::registry::Function;

use super::{Script, enums};
use crate::call::{Call, Value};
use crate::context::Context;
use crate::set_up::described::Described;
use crate::walk::Walk;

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
}

/// A share of the cases for a profile. Its calls are made only when they are asked for.
pub struct Part(Box<dyn Fn(Context) -> Option<Batch> + Send + Sync>);

/// A driver's error is asked for after every call, so `glGetError` makes no case of its own.
fn is_tried(function: Function) -> bool {
    function != Function::GetError
}

impl Part {
    fn new(batch: impl Fn(Context) -> Option<Batch> + Send + Sync + 'static) -> Self {
        Self(Box::new(batch))
    }

    /// The scenes of the walk, and transfers of real pixels under each pixel-store parameter. The
    /// plainest come first. Unless it `is_exhaustive`, calls that are much alike are sampled.
    pub fn systematic(profile: &Profile, is_exhaustive: bool) -> Vec<Self> {
        let walk = Walk::with_names_from(std::slice::from_ref(profile), Profile::built_in());
        let scenes = walk.functions().filter(|own| is_tried(*own)).flat_map(|own| walk.scenes(own));
        let mut scenes: Vec<_> = scenes.filter(|scene| scene.count() > 0).map(Arc::new).collect();
        scenes.sort_by_cached_key(|scene| {
            Described::new(profile.tables(), &scene.call(0)).is_other_form()
        });
        let mut parts = Vec::new();
        for scene in scenes {
            for start in (0..scene.count()).step_by(MOST_CALLS) {
                let (scene, calls) = (scene.clone(), start..scene.count().min(start + MOST_CALLS));
                parts.push(Self::new(move |gl| {
                    scenes::batch(gl, &scene, calls.clone(), is_exhaustive)
                }));
            }
        }
        parts.into_iter().chain(transfers::parts(profile)).collect()
    }

    /// The last call of a script, and the calls whose numbers are one step to either side of it.
    pub fn around(script: Vec<Call<'static>>) -> Self {
        Self::new(move |mut gl| {
            let (last, earlier) = script.split_last()?;
            let mut calls = vec![last.clone()];
            for (position, argument) in last.arguments().iter().enumerate() {
                let is_enum = enums(last).any(|(at, _)| at == position);
                let Value::Int(number @ 0..0x7FFF_FFFF) = *argument else { continue };
                for neighbour in [number - 1, number + 1].into_iter().filter(|_| !is_enum) {
                    let mut call = last.clone();
                    call.arguments_mut()[position] = neighbour.into();
                    calls.push(call);
                }
            }
            Some(Batch::sweep(data::set_up(&mut gl, earlier)?, calls))
        })
    }

    /// Random sequences of calls, which depend on nothing but the profile and the seed.
    pub fn random(profile: &Profile, seed: u64, count: usize) -> Vec<Self> {
        let walk = Walk::new(std::slice::from_ref(profile));
        let mut random = walk.random(seed).only(is_tried);
        (0..count).map(|_| Self::sequence(random.sequence(SEQUENCE_CASES))).collect()
    }

    fn sequence(script: Script) -> Self {
        Self::new(move |mut gl| {
            let calls = script.iter().map(|call| data::make(&mut gl, call).0).collect();
            Some(Batch { calls, first_tested: 0, shared: script.len() })
        })
    }

    /// Its calls for a new context like `gl`, unless the profile leaves none to try.
    pub fn batch(&self, gl: &Context) -> Option<Batch> {
        self.0(gl.clone()).filter(|batch| batch.calls.len() > batch.first_tested)
    }
}
