//! Runs the walk on two profiles, and keeps the best example of each cause in each function.

use std::collections::HashMap;

use glverdict::registry::Function;
use glverdict::tables::{Rule, Sweep, Topic};
use glverdict::walk::{Case, Scene, Stage, Walk};
use glverdict::{Call, Profile, Verdict, usage};

use super::cause::{Cause, Difference, Grade, PairedCall, What};
use crate::{examples, parallel};

/// How good an example is. The example with the least rank is the one that is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub grade: Grade,
    /// How many rules it breaks, where all the unknown enums together count as one.
    pub mistakes: usize,
    pub is_roundabout: bool,
    obscurity: u32,
    /// How unlike a real program's its call is.
    oddness: u32,
    violations: usize,
    /// Roughly how long its set-up is.
    steps: usize,
    /// Its place in the walk, which tries the plainest first.
    pub place: (usize, usize),
}

/// A function of the walk, with what a report reads of its description.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Walked {
    /// Its position among the walk's functions.
    pub order: usize,
    pub id: Function,
    pub topic: Topic,
    pub obscurity: u32,
    pub is_later_form: bool,
    pub asks_for_state: bool,
}

pub(super) struct Example {
    pub cause: Cause,
    /// The other causes that its call has.
    pub others: Vec<What>,
    pub function: Walked,
    pub case: Case,
    pub has_texels: bool,
    /// Whether either profile refuses its call.
    pub is_refusal: bool,
    pub rank: Rank,
}

/// Both profiles, after the same set-up.
pub(super) struct Pair<'a> {
    stages: [Stage; 2],
    set_up: &'a [Call<'static>],
    has_texels: bool,
}

impl<'a> Pair<'a> {
    /// `None` if either refuses the set-up, since another entry then reports that refusal.
    pub fn new(
        profiles: [&Profile; 2],
        set_up: &'a [Call<'static>],
        has_texels: bool,
    ) -> Option<Self> {
        let first = Stage::after(profiles[0], set_up, has_texels)?;
        let second = Stage::after(profiles[1], set_up, has_texels)?;
        Some(Self { stages: [first, second], set_up, has_texels })
    }

    pub fn try_call<'t>(&'t mut self, call: &'t Call<'static>) -> PairedCall<'t> {
        let verdicts = self.stages.each_mut().map(|stage| stage.judge(call));
        let contexts = self.has_texels.then(|| self.stages.each_ref().map(Stage::context));
        PairedCall { set_up: self.set_up, call, verdicts, contexts }
    }
}

/// The verdicts on a case's last call, unless a profile refuses its set-up.
pub(super) fn judged(profiles: [&Profile; 2], case: &Case) -> Option<[Verdict; 2]> {
    let [one, other] = profiles
        .map(|own| Some(Stage::after(own, &case.set_up, false)?.context().judge(&case.call)));
    Some([one?, other?])
}

impl Example {
    /// Whether both profiles have a rule in its function, so that their tables make the difference.
    pub fn is_rule_of_both(&self, profiles: [&Profile; 2], rule: Rule) -> bool {
        profiles.iter().all(|own| own.tables().rules.get(self.function.topic, rule).is_some())
    }

    /// Looks at its own case, with pixels as a program would pass them, and with verdicts whose fixes
    /// know the state.
    pub fn look_closely<T>(
        &self,
        profiles: [&Profile; 2],
        look: impl FnOnce(&PairedCall) -> T,
    ) -> Option<T> {
        let case = self.as_in_a_program(profiles, &self.case);
        let verdicts = judged(profiles, &case);
        Some(look(&PairedCall {
            set_up: &case.set_up,
            call: &case.call,
            verdicts: verdicts?,
            contexts: None,
        }))
    }

    /// A case of it whose memory for pixels is as large as they need, if that changes no verdict.
    pub fn as_in_a_program(&self, profiles: [&Profile; 2], case: &Case) -> Case {
        let rules = |case: &Case| {
            self.retry(profiles, case, |paired| {
                paired
                    .verdicts
                    .each_ref()
                    .map(|own| Vec::from_iter(own.violations().iter().map(|one| one.kind())))
            })
        };
        let accepting = self.cause.what.side().filter(|_| {
            self.is_refusal && !self.has_texels && case.call.argument("format").is_some()
        });
        let fitted = accepting.and_then(|side| case.with_pixels(profiles[1 - side]));
        fitted.filter(|own| rules(own) == rules(case)).unwrap_or_else(|| case.clone())
    }

    /// Looks at a case of the same function on two profiles, unless one refuses its set-up.
    pub fn retry<T>(
        &self,
        profiles: [&Profile; 2],
        case: &Case,
        look: impl FnOnce(&PairedCall) -> T,
    ) -> Option<T> {
        let mut pair = Pair::new(profiles, &case.set_up, self.has_texels)?;
        Some(look(&pair.try_call(&case.call)))
    }
}

/// The best examples, best first.
pub(super) fn survey(profiles: [&Profile; 2], wanted: impl Fn(Function) -> bool) -> Vec<Example> {
    let walk = Walk::new(&profiles.map(Profile::clone));
    let functions = Vec::from_iter(walk.functions().enumerate().filter(|(_, one)| wanted(*one)));
    let each = parallel::map(&functions, |&(order, function)| {
        let mut best = Best::default();
        let on_both = profiles.iter().all(|profile| profile.tables().functions.has(function));
        for scene in
            walk.scenes(function).into_iter().chain(examples::scenes(profiles[0], function))
        {
            // If one profile lacks the function, a single valid call of it shows all there is.
            if best.visit(profiles, &scene, order) && !on_both {
                break;
            }
        }
        best.found
    });
    let mut examples: Vec<Example> = each.into_iter().flat_map(HashMap::into_values).collect();
    examples.sort_by_key(|example| example.rank);
    examples
}

#[derive(Default)]
struct Best {
    place: usize,
    found: HashMap<(Function, Cause, Grade), Example>,
}

impl Best {
    /// Keeps a scene's best examples, and tells whether any of its calls was decisive.
    fn visit(&mut self, profiles: [&Profile; 2], scene: &Scene, order: usize) -> bool {
        let (description, has_texels) = (scene.description(), scene.has_texels());
        let pair = Pair::new(profiles, scene.set_up(), has_texels);
        let Some((mut pair, topic)) = pair.zip(description.topic) else { return false };
        let (id, obscurity) = (scene.function(), description.obscurity());
        let is_later_form = description.is_later_form();
        let asks_for_state = description.try_on.contains(&Sweep::ContextState);
        let function = Walked { order, id, topic, obscurity, is_later_form, asks_for_state };
        let mut is_decisive = false;
        scene.for_each_call(|call| {
            let paired = pair.try_call(call);
            let Some(Difference { grade, causes, others }) = paired.examine() else { return };
            let all = paired.verdicts.iter().flat_map(|verdict| verdict.iter());
            let refusing = all.filter(|violation| violation.refuses());
            let rules = refusing.clone().map(|violation| violation.kind());
            let repeats =
                rules.clone().zip(rules.clone().skip(1)).filter(|(one, next)| one == next);
            let violations = (rules.count() - repeats.count()).max(1);
            let enums = refusing.filter(|violation| violation.enum_noun().is_some()).count();
            let mistakes = match grade {
                Grade::Decisive => violations.saturating_sub(enums.saturating_sub(1)).max(1),
                _ => violations,
            };
            let is_refusal = paired.verdicts.iter().any(Verdict::is_refused);
            // Only a call that one profile accepts is shown as one that a program might make.
            let (is_roundabout, oddness) = match grade {
                Grade::Decisive => (usage::is_roundabout(call), usage::oddness(call)),
                _ => (false, 0),
            };
            for cause in causes {
                self.place += 1;
                is_decisive |= grade == Grade::Decisive;
                let (steps, place) = (scene.set_up().len() / 3, (order, self.place));
                let rank = Rank {
                    grade,
                    mistakes,
                    is_roundabout,
                    obscurity,
                    oddness,
                    violations,
                    steps,
                    place,
                };
                if self.found.get(&(id, cause, grade)).is_none_or(|kept| rank < kept.rank) {
                    let (case, others) = (scene.case(call), others.clone());
                    let example =
                        Example { cause, others, function, case, has_texels, is_refusal, rank };
                    self.found.insert((id, cause, grade), example);
                }
            }
        });
        is_decisive
    }
}
