//! Runs the walk on two profiles, and keeps the best example of each cause in each function.

use std::collections::HashMap;

use glverdict::registry::Function;
use glverdict::tables::{Rule, Topic};
use glverdict::{Call, Profile};

use super::cause::{Cause, Grade, Trial, What, noun};
use crate::words;
use glverdict::walk::{Case, Scene, Stage, Walk};

/// What makes one example better than another: the less, the better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub grade: Grade,
    /// How many rules it breaks, where all the unknown enums together count as one.
    faults: usize,
    obscurity: u8,
    violations: usize,
    /// Roughly how long its set-up is.
    steps: usize,
    /// Its place in the walk, which tries the plainest first.
    pub place: usize,
}

pub(super) struct Example {
    pub cause: Cause,
    /// The other causes that its call has.
    pub others: Vec<What>,
    pub function: Function,
    pub case: Case,
    pub has_texels: bool,
    pub rank: Rank,
}

/// Both profiles, after the same set-up.
pub(super) struct Pair<'a> {
    stages: [Stage; 2],
    set_up: &'a [Call<'static>],
    has_texels: bool,
}

impl<'a> Pair<'a> {
    /// `None` if either refuses the set-up, since what follows from that is no news.
    pub fn new(
        profiles: [&Profile; 2],
        set_up: &'a [Call<'static>],
        has_texels: bool,
    ) -> Option<Self> {
        let first = Stage::after(profiles[0], set_up, has_texels)?;
        let second = Stage::after(profiles[1], set_up, has_texels)?;
        Some(Self { stages: [first, second], set_up, has_texels })
    }

    fn of(profiles: [&Profile; 2], scene: &'a Scene) -> Option<Self> {
        let stages = [Stage::new(profiles[0], scene)?, Stage::new(profiles[1], scene)?];
        Some(Self { stages, set_up: scene.set_up(), has_texels: scene.has_texels() })
    }

    pub fn try_call<'t>(&'t mut self, function: Function, call: &'t Call<'static>) -> Trial<'t> {
        let verdicts = self.stages.each_mut().map(|stage| stage.judge(call));
        let contexts = self.has_texels.then(|| self.stages.each_ref().map(Stage::context));
        Trial { function, set_up: self.set_up, call, verdicts, contexts }
    }
}

impl Example {
    /// Whether both profiles have a rule in its function, so that their tables make the difference.
    pub fn is_rule_of_both(&self, profiles: [&Profile; 2], rule: Rule) -> bool {
        profiles.iter().all(|own| own.tables().rules.get(self.function.topic(), rule).is_some())
    }

    /// Looks at a case of the same function on two profiles, unless one refuses its set-up.
    pub fn retry<T>(
        &self,
        profiles: [&Profile; 2],
        case: &Case,
        look: impl FnOnce(&Trial) -> T,
    ) -> Option<T> {
        let mut pair = Pair::new(profiles, &case.set_up, self.has_texels)?;
        Some(look(&pair.try_call(self.function, &case.call)))
    }
}

/// How far a function is from those that every programmer knows.
pub(super) fn obscurity(function: Function) -> u8 {
    let name = function.name();
    let by_topic = match function.topic() {
        Topic::TexImage => 0,
        Topic::TexStorage
        | Topic::TexSubImage
        | Topic::CompressedTexImage
        | Topic::CopyTexImage => 1,
        Topic::TexParameter
        | Topic::PixelStore
        | Topic::GenerateMipmap
        | Topic::ReadPixels
        | Topic::GetTexImage
        | Topic::TextureObject => 2,
        Topic::Query | Topic::Errors | Topic::BeginEnd => 12,
        _ => 3,
    };
    let is_flat = !name.contains("1D") && !name.contains("3D");
    by_topic + 2 * u8::from(!is_flat) + 4 * u8::from(words::is_variant(function))
}

/// The best examples, best first.
pub(super) fn survey(profiles: [&Profile; 2], wanted: impl Fn(Function) -> bool) -> Vec<Example> {
    let walk = Walk::new(&profiles.map(Profile::clone));
    let (mut examples, mut place) = (Vec::new(), 0);
    for function in walk.functions().filter(|function| wanted(*function)) {
        let mut best =
            Best { function, obscurity: obscurity(function), place, found: HashMap::new() };
        let on_both = profiles.iter().all(|profile| profile.tables().functions.has(function));
        for scene in walk.scenes(function) {
            best.visit(profiles, &scene);
            // Of a function that one lacks, one valid call says all.
            if !on_both && best.found.keys().any(|(_, grade)| *grade == Grade::Decisive) {
                break;
            }
        }
        place = best.place;
        examples.extend(best.found.into_values());
    }
    examples.sort_by_key(|example| example.rank);
    examples
}

struct Best {
    function: Function,
    obscurity: u8,
    place: usize,
    found: HashMap<(Cause, Grade), Example>,
}

impl Best {
    fn visit(&mut self, profiles: [&Profile; 2], scene: &Scene) {
        let (function, has_texels) = (self.function, scene.has_texels());
        let Some(mut pair) = Pair::of(profiles, scene) else { return };
        scene.for_each_call(|call| {
            let trial = pair.try_call(function, call);
            let Some(finding) = trial.examine() else { return };
            let violations = trial.verdicts.iter().flat_map(|verdict| verdict.iter());
            let stopping = violations.filter(|violation| violation.refuses());
            let rules = stopping.clone().map(|violation| violation.kind());
            let repeats =
                rules.clone().zip(rules.clone().skip(1)).filter(|(one, next)| one == next);
            let violations = (rules.count() - repeats.count()).max(1);
            let names = stopping
                .filter(|violation| noun(violation.kind(), function.topic()).is_some())
                .count();
            let faults = match finding.grade {
                Grade::Decisive => violations.saturating_sub(names.saturating_sub(1)).max(1),
                _ => violations,
            };
            for &cause in &finding.causes {
                self.place += 1;
                let (grade, steps) = (finding.grade, scene.set_up().len() / 3);
                let rank = Rank {
                    grade,
                    faults,
                    violations,
                    obscurity: self.obscurity,
                    steps,
                    place: self.place,
                };
                if self.found.get(&(cause, grade)).is_none_or(|kept| rank < kept.rank) {
                    let (case, others) = (scene.case(call), finding.others.clone());
                    let example = Example { cause, others, function, case, has_texels, rank };
                    self.found.insert((cause, grade), example);
                }
            }
        });
    }
}
