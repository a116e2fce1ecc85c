//! Seeded random cases: those of the walk with arguments changed at will, and mixtures of them.

use glverdict_profile::registry::Function;

use super::Walk;
use super::arguments::choices;
use super::case::Case;
use super::scene::Scene;
use crate::call::{Call, Value};
use crate::set_up::steps::coerce;

/// The most arguments of a case's last call that are changed.
const MOST_CHANGES: usize = 3;

/// A source of random cases and sequences of calls.
pub struct Random<'a> {
    walk: &'a Walk,
    state: u64,
    /// Each function, with its scenes once they have been needed.
    functions: Vec<(Function, Vec<Scene>)>,
}

impl Walk {
    /// A source of random cases, which depend on nothing but the profiles and the seed.
    pub fn random(&self, seed: u64) -> Random<'_> {
        let functions = self.functions().map(|function| (function, Vec::new())).collect();
        Random { walk: self, state: seed, functions }
    }
}

impl Random<'_> {
    /// Keeps to some of the functions, of which there must be one.
    pub fn only(mut self, wanted: impl Fn(Function) -> bool) -> Self {
        self.functions.retain(|(function, _)| wanted(*function));
        self
    }

    /// A number less than `count`, by SplitMix64.
    fn below(&mut self, count: usize) -> usize {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ (self.state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % count.max(1) as u64) as usize
    }

    fn scene(&mut self) -> Scene {
        // The better of two draws, so that functions with many arguments come up more often.
        let draws = [(); 2].map(|()| self.below(self.functions.len()));
        for draw in draws {
            let (function, scenes) = &mut self.functions[draw];
            if scenes.is_empty() {
                *scenes = self.walk.scenes(*function);
                scenes.retain(|scene| scene.count() > 0);
            }
        }
        let arguments = |draw: &usize| self.functions[*draw].0.command().parameters.len();
        let chosen = if arguments(&draws[0]) > arguments(&draws[1]) { draws[0] } else { draws[1] };
        let index = self.below(self.functions[chosen].1.len());
        self.functions[chosen].1[index].clone()
    }

    /// One case of the walk, with up to three of its last call's numbers changed.
    pub fn case(&mut self) -> Case {
        let scene = self.scene();
        let mut call = scene.call(self.below(scene.count()));
        for _ in 0..self.below(MOST_CHANGES + 1) {
            let position = self.below(call.arguments().len());
            let argument = scene.description().arguments.get(position);
            let number = argument.filter(|one| !one.parameter.is_pointer());
            let Some(argument) = number else { continue };
            let parameter = argument.parameter;
            let choices = choices(&self.walk.space, &scene, argument.role.as_str());
            let is_size =
                ["GLint", "GLsizei"].contains(&parameter.c_type) && !parameter.takes_enums();
            let number = match is_size && self.below(2) == 0 {
                true => self.below(20) as i64 - 2,
                false => choices[self.below(choices.len())],
            };
            call.arguments_mut()[position] = coerce(parameter, Value::Int(number));
        }
        scene.fit(&mut call);
        scene.case(&call)
    }

    /// The calls of `cases` random cases, one after another, so that each meets the state that
    /// the others leave. Any of them may be refused.
    pub fn sequence(&mut self, cases: usize) -> Vec<Call<'static>> {
        let cases: Vec<Case> = (0..cases).map(|_| self.case()).collect();
        // Nothing ends a `glBegin`, and every later call would be refused for it.
        let calls = cases.iter().flat_map(Case::calls).filter(|call| call.name() != "glBegin");
        calls.cloned().collect()
    }
}
