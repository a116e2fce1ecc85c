//! Errors that a profile gives and a page leaves out.

use std::collections::HashSet;

use glverdict::consts::*;
use glverdict::tables::Rule;
use glverdict::text::join;

use super::condition::{Clause, Test};
use super::errors::{CUBE_FACES, error_names};
use super::probe::{Attempt, Case, NO_CONSTANT, Prober};
use super::scene::Scene;
use super::{Auditor, FindingKind};

const SCENES: [Scene; 6] = [
    Scene::Immutable,
    Scene::NoReadBuffer,
    Scene::IncompleteFramebuffer,
    Scene::ColorBuffer(RGBA8),
    Scene::ColorBuffer(RGBA8UI),
    Scene::ColorBuffer(SRGB8_ALPHA8),
];

/// The rules that refuse an argument for its own value, besides those for an unknown constant.
const ALONE: [Rule; 6] = [
    Rule::ValueOutOfRange,
    Rule::ValueNotListed,
    Rule::ParameterValueInvalid,
    Rule::ParameterNotScalar,
    Rule::ParameterOfOtherTarget,
    Rule::QueryNeedsIndex,
];

/// Valid calls that between them have each sort of constant.
fn valid_cases(prober: &Prober) -> Vec<Case> {
    let positions = (0..prober.parameter_count()).filter(|at| prober.is_enum(*at));
    let cases = positions
        .flat_map(|at| prober.distinct_values(at).into_iter().map(move |v| Case::of(at, v)));
    let attempts = [Case::default()].into_iter().chain(cases).map(|case| prober.settle(&case));
    attempts.filter(Attempt::passes).map(|attempt| attempt.case).collect()
}

/// The calls that differ from a valid one in one argument or in the state.
fn mistakes(prober: &Prober, valid: &Case) -> Vec<Case> {
    let mut all: Vec<_> = SCENES.map(|scene| Case { scene, ..valid.clone() }).into();
    for at in (0..prober.parameter_count()).filter(|at| !prober.is_pointer(*at)) {
        let constants = prober.distinct_values(at).into_iter().map(i64::from);
        let wrong = if prober.is_enum(at) { NO_CONSTANT } else { -1 };
        all.extend(constants.chain([wrong]).map(|value| valid.with(at, value)));
    }
    let sizes = prober.position("width").zip(prober.position("height"));
    all.extend(sizes.map(|(width, height)| valid.with(width, 8).with(height, 4)));
    all
}

impl Auditor<'_> {
    /// An entry that was not understood might cover any mistake that has its error.
    pub(super) fn check_omissions(&mut self) {
        let mut prober = self.probers[0].clone();
        for (name, values) in &self.stated {
            prober.position(name).inspect(|&at| prober.prefer(at, values));
        }
        // A page may refer to another for all of its errors.
        if self.page.errors.is_empty() {
            return;
        }
        let mut reported = HashSet::new();
        for case in valid_cases(&prober).iter().flat_map(|valid| mistakes(&prober, valid)) {
            let attempt = prober.attempt(&case);
            let violations = attempt.verdict.violations();
            // A framebuffer with nothing attached also has nothing to read.
            let is_single = violations.len() == 1 || case.scene == Scene::IncompleteFramebuffer;
            let Some(violation) = violations.first().filter(|_| is_single) else { continue };
            let allowed = attempt.verdict.allowed();
            let is_excused = |code: &u32| *code == NO_ERROR || self.unread_codes.contains(code);
            let is_covered =
                |own: &Vec<Clause>| own.iter().all(|clause| self.holds(clause, &prober, &attempt));
            if !attempt.is_staged
                || allowed.is_empty()
                || allowed.iter().any(is_excused)
                || self.conditions.iter().any(is_covered)
                || !reported.insert(violation.rule())
            {
                continue;
            }
            let spec_says =
                format!("{}: {}", join(error_names(&allowed), "or"), violation.message());
            let page_says = "no entry of Errors covers it".to_owned();
            let finding =
                self.report(FindingKind::MissingError, violation.rule(), page_says, spec_says);
            finding.section = violation.spec();
            finding.script = Some(attempt.script(None));
        }
    }

    fn holds(&self, clause: &Clause, prober: &Prober, attempt: &Attempt) -> bool {
        let argument = |name: &str| Some(prober.number(&attempt.case, prober.position(name)?));
        match clause {
            Clause::Arguments(names, tests) => names.iter().any(|name| {
                let Some((at, value)) = prober.position(name).zip(argument(name)) else {
                    return false;
                };
                let stated = self.stated.get(&name.to_lowercase());
                // A page calls a value "not accepted" whichever rule refuses it by itself.
                let is_refused =
                    attempt.verdict.violations().iter().any(|own| {
                        own.arguments().first() == Some(&at) && ALONE.contains(&own.kind())
                    });
                let is_invalid = is_refused
                    || attempt.rejection(at).is_some()
                    || stated.is_some_and(|all| !all.contains(&(value as u32)));
                tests.iter().any(|test| meets(test, value, is_invalid))
            }),
            Clause::NotSquare => argument("width") != argument("height"),
            Clause::Unlisted => {
                let rules =
                    [Rule::FormatCombination, Rule::FormatInvalid, Rule::TypeInvalid].map(Rule::id);
                attempt.broken_rules().iter().any(|(rule, _)| rules.contains(rule))
            }
            Clause::State(Scene::ColorBuffer(_)) => {
                matches!(attempt.case.scene, Scene::ColorBuffer(_))
            }
            Clause::State(scene) => *scene == attempt.case.scene,
        }
    }
}

/// The only number out of range in a mistake is -1, which an unsigned parameter takes as huge.
fn meets(test: &Test, value: i64, is_invalid: bool) -> bool {
    match test {
        Test::In(listed) => listed.contains(&(value as u32)),
        Test::NotIn(listed) => !listed.contains(&(value as u32)),
        Test::CubeFace => CUBE_FACES.contains(&(value as u32)),
        Test::Invalid => is_invalid,
        Test::Below(least) => value < *least,
        Test::NoObject | Test::Exceeds { .. } => value < 0,
        Test::AboveLastLevel => false,
    }
}
