//! Turns each entry of an Errors section into calls, and compares the answers.

use std::ops::RangeInclusive;

use glverdict::consts::*;
use glverdict::text::join;
use glverdict::{ErrorName, Profile, Status};

use super::condition::{self, Clause, Condition, Test};
use super::constants::value_of;
use super::probe::{Attempt, Case, NO_CONSTANT, NO_OBJECT, Prober};
use super::scene::Scene;
use super::{Auditor, FindingKind};
use crate::facts::{Certainty, ErrorEntry};

/// A limit that an entry names is lowered to this, so that it alone bounds the call.
const LOWERED_LIMIT: i64 = 8;
/// The most calls that one condition is tried with.
const MOST_CASES: usize = 2048;

pub(super) const CUBE_FACES: RangeInclusive<u32> =
    TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z;

pub(super) fn error_names(errors: &[u32]) -> Vec<String> {
    errors.iter().map(|&error| ErrorName(error).to_string()).collect()
}

/// A call that meets an entry's condition, and gets another answer.
struct Departure {
    attempt: Attempt,
    /// Each argument under test, as the page names it and as a script writes it.
    arguments: Vec<(String, String)>,
}

impl Auditor<'_> {
    pub(super) fn check_errors(&mut self) {
        for entry in &self.page.errors {
            let is_parameter = |word: &str| self.probers.iter().any(|p| p.position(word).is_some());
            let conditions = condition::read(&entry.passage.text, &is_parameter);
            let tried =
                conditions.iter().flatten().filter_map(|own| self.check_condition(entry, own));
            match tried.count() {
                0 => self.audit.errors_unread.push(entry.line),
                _ => self.audit.errors_tried += 1,
            }
            if conditions.contains(&None) {
                self.unread_codes.extend(value_of(&entry.code));
            }
            self.conditions.extend(conditions.into_iter().flatten());
        }
    }

    /// `None` if no call could be made of it.
    fn check_condition(&mut self, entry: &ErrorEntry, condition: &Condition) -> Option<()> {
        let code = value_of(&entry.code)?;
        let prober = prober_for(&self.probers, entry, condition)?;
        let (prober, cases) = trials(self.profile, prober, condition)?;
        let mut attempts: Vec<_> = cases.iter().map(|case| (case, prober.settle(case))).collect();
        attempts.retain(|(case, attempt)| {
            attempt.is_staged && !prober.has_stray_violation(case, attempt)
        });
        attempts.first()?;
        self.check_exempt(&prober, condition);
        let mut departures: Vec<_> = attempts
            .into_iter()
            .filter(|(_, attempt)| departs(entry, code, attempt))
            .map(|(case, attempt)| Departure {
                arguments: shown(&prober, condition, case),
                attempt,
            })
            .collect();
        while let Some(first) = departures.first() {
            let allowed = first.attempt.verdict.allowed();
            let alike: Vec<_> =
                departures.extract_if(.., |own| own.attempt.verdict.allowed() == allowed).collect();
            self.report_departures(&prober, entry, condition, &alike, alike.len() == cases.len());
        }
        Some(())
    }

    /// "... if border is not 0 or 1" also says that 1 is valid.
    fn check_exempt(&mut self, prober: &Prober, condition: &Condition) -> Option<()> {
        let [Clause::Arguments(names, tests)] = &condition[..] else { return None };
        let ([name], [Test::NotIn(exempt)]) = (&names[..], &tests[..]) else { return None };
        let at = prober.position(name).filter(|at| !prober.is_enum(*at))?;
        let mut attempts = exempt.iter().map(|&value| (value, prober.settle(&Case::of(at, value))));
        let (value, attempt) = attempts
            .find(|(_, attempt)| attempt.broken_rules().iter().any(|own| own.1 == Some(at)))?;
        let spec_says = format!("that is {}", join(error_names(&attempt.verdict.allowed()), "or"));
        let finding =
            self.report(FindingKind::ExtraConstants, name, format!("may be {value}"), spec_says);
        finding.script = Some(attempt.script(None));
        Some(())
    }

    fn report_departures(
        &mut self,
        prober: &Prober,
        entry: &ErrorEntry,
        condition: &Condition,
        alike: &[Departure],
        always: bool,
    ) {
        let attempt = &alike[0].attempt;
        let allowed = attempt.verdict.allowed();
        let kind =
            if allowed.contains(&NO_ERROR) { FindingKind::NoError } else { FindingKind::ErrorCode };
        let answer = join(error_names(&allowed), "or");
        let spec_says = if always { answer } else { format!("{answer} for {}", summary(alike)) };
        let verb = if entry.certainty == Certainty::May { "may be given " } else { "" };
        let clauses = condition.iter().map(|clause| clause.describe(prober));
        let page_says = format!("{} {verb}if {}", entry.code, join(clauses, "and"));
        let subject = match (attempt.verdict.violations().first(), &condition[0]) {
            (Some(violation), _) => violation.rule().to_owned(),
            (None, Clause::State(_)) => "state".to_owned(),
            (None, _) => join(parameters(condition), "and"),
        };
        let finding = self.report(kind, subject, page_says, spec_says);
        finding.script = Some(attempt.script(limit_in(condition)));
        if let Some(violation) = attempt.verdict.violations().first() {
            finding.section = violation.spec();
        }
    }
}

/// The first function that an entry is about and that has all the parameters of `condition`.
pub(super) fn prober_for(
    probers: &[Prober],
    entry: &ErrorEntry,
    condition: &Condition,
) -> Option<Prober> {
    let text = &entry.passage.text;
    let lead = text.split(" if ").next().unwrap_or(text);
    let named: Vec<_> = lead.split([' ', ',', '*']).filter(|word| word.starts_with("gl")).collect();
    let mut probers = probers.iter().filter(|prober| {
        (named.is_empty() || named.iter().any(|name| prober.name().starts_with(name)))
            && parameters(condition).all(|name| prober.position(name).is_some())
    });
    probers.next().cloned()
}

/// The calls that meet a condition, and a prober whose profile has the limit that it names lowered.
pub(super) fn trials(
    profile: &Profile,
    mut prober: Prober,
    condition: &Condition,
) -> Option<(Prober, Vec<Case>)> {
    let mut bound = 0;
    if let Some(name) = limit_in(condition) {
        bound = profile.limit(name)?.min(LOWERED_LIMIT);
        prober = prober.on(&profile.with_limit(name, bound).ok()?)?;
    }
    let cases = cases(&prober, condition, bound)?;
    Some((prober, cases))
}

fn departs(entry: &ErrorEntry, code: u32, attempt: &Attempt) -> bool {
    let allowed = attempt.verdict.allowed();
    let is_optional = entry.certainty == Certainty::Is && allowed.contains(&NO_ERROR);
    attempt.verdict.status() == Status::Checked && (!allowed.contains(&code) || is_optional)
}

fn parameters(condition: &Condition) -> impl Iterator<Item = &str> {
    let names = condition.iter().flat_map(|clause| match clause {
        Clause::Arguments(names, _) => &names[..],
        _ => &[],
    });
    names.map(String::as_str)
}

pub(super) fn limit_in(condition: &Condition) -> Option<&str> {
    condition.iter().find_map(|clause| {
        let Clause::Arguments(_, tests) = clause else { return None };
        tests.iter().find_map(|test| match test {
            Test::Exceeds { limit, .. } => Some(limit.as_str()),
            _ => None,
        })
    })
}

/// The calls that meet a condition: each way to meet each clause, in every combination.
fn cases(prober: &Prober, condition: &Condition, bound: i64) -> Option<Vec<Case>> {
    let mut all = vec![Case::default()];
    let open_target = prober.position("target").filter(|at| {
        limit_in(condition).is_some_and(|limit| limit.ends_with("TEXTURE_SIZE"))
            && prober.position("width").is_some()
            && parameters(condition).all(|name| prober.position(name) != Some(*at))
    });
    let mut choices: Vec<Vec<Case>> = Vec::new();
    for clause in condition {
        choices.push(ways(prober, clause, condition.len() == 1, bound)?);
    }
    // Which limit bounds a size depends on the target.
    choices
        .extend(open_target.map(|at| prober.values(at).iter().map(|&v| Case::of(at, v)).collect()));
    for ways in choices {
        let joined = all.iter().flat_map(|case| {
            ways.iter().map(|way| Case {
                fixed: [&case.fixed[..], &way.fixed].concat(),
                scene: if way.scene == Scene::Plain { case.scene } else { way.scene },
            })
        });
        all = joined.take(MOST_CASES).collect();
    }
    Some(all).filter(|all| !all.is_empty())
}

fn ways(prober: &Prober, clause: &Clause, alone: bool, bound: i64) -> Option<Vec<Case>> {
    let (names, tests) = match clause {
        Clause::Arguments(names, tests) => (names, tests),
        Clause::Unlisted => {
            // No table gives four components a type that holds three, or has an unknown format.
            let (format, pixel_type) = (prober.position("format")?, prober.position("type")?);
            let mismatched = Case::of(format, RGBA).with(pixel_type, UNSIGNED_SHORT_5_6_5);
            return Some(vec![mismatched, Case::of(format, NO_CONSTANT)]);
        }
        Clause::NotSquare => {
            let fixed = vec![(prober.position("width")?, 4), (prober.position("height")?, 2)];
            return Some(vec![Case { fixed, scene: Scene::Plain }]);
        }
        Clause::State(Scene::BufferMisaligned(buffer, _)) => {
            // Half of a datum of two bytes, and of the one of eight.
            let halves = [(UNSIGNED_SHORT_4_4_4_4, 1), (FLOAT_32_UNSIGNED_INT_24_8_REV, 4)];
            let at = prober.position("type")?;
            let taken = halves.into_iter().filter(|(kind, _)| prober.takes(at, *kind));
            let way = |(kind, offset)| Case {
                scene: Scene::BufferMisaligned(*buffer, offset),
                ..Case::of(at, kind)
            };
            return Some(taken.map(way).collect());
        }
        Clause::State(scene) => return Some(vec![Case { scene: *scene, fixed: Vec::new() }]),
    };
    let mut ways = Vec::new();
    for position in names.iter().filter_map(|name| prober.position(name)) {
        for test in tests {
            let values = values(prober, position, test, alone && names.len() == 1, bound)?;
            ways.extend(values.into_iter().map(|value| Case::of(position, value)));
        }
    }
    Some(ways)
}

/// Values that meet a test. Unless the test stands `alone`, they are valid by themselves, so that
/// no other entry's error hides the answer.
fn values(
    prober: &Prober,
    position: usize,
    test: &Test,
    alone: bool,
    bound: i64,
) -> Option<Vec<i64>> {
    let is_enum = prober.is_enum(position);
    let valid = prober.values(position).iter().copied();
    let widen = |values: Vec<u32>| values.into_iter().map(i64::from).collect::<Vec<_>>();
    Some(match test {
        Test::NoObject if !is_enum => vec![NO_OBJECT],
        _ if prober.is_pointer(position) => return None,
        Test::In(listed) => {
            let usable = |value: &u32| alone || !is_enum || prober.takes(position, *value);
            widen(listed.iter().copied().filter(usable).collect())
        }
        Test::NotIn(listed) if is_enum => {
            let others = widen(valid.filter(|value| !listed.contains(value)).collect());
            others.into_iter().chain(alone.then_some(NO_CONSTANT)).collect()
        }
        // A size of 3 is valid by itself where one of 5 is not.
        Test::NotIn(listed) if !alone && listed.iter().all(|own| *own > 1) => {
            vec![i64::from(*listed.iter().min()?) - 1]
        }
        Test::NotIn(listed) => vec![i64::from(*listed.iter().max()?) + 1],
        Test::CubeFace => widen(CUBE_FACES.collect()),
        Test::Invalid if is_enum => vec![NO_CONSTANT],
        Test::Invalid | Test::NoObject => return None,
        Test::Below(least) => vec![least - 1],
        Test::Exceeds { or_equal: true, .. } => vec![bound],
        Test::Exceeds { .. } => vec![2 * bound],
        Test::AboveLastLevel => vec![i64::from(u32::BITS)],
    })
}

fn shown(prober: &Prober, condition: &Condition, case: &Case) -> Vec<(String, String)> {
    let mut names: Vec<_> = parameters(condition).collect();
    for implied in ["target", "format", "type"] {
        names.extend(Some(implied).filter(|name| !names.contains(name)));
    }
    let arguments = names.into_iter().filter_map(|name| {
        let position = prober.position(name)?;
        let (_, value) = *case.fixed.iter().find(|(at, _)| *at == position)?;
        let value = match u32::try_from(value) {
            _ if value == NO_CONSTANT => "an unknown constant".to_owned(),
            Ok(value) if prober.is_enum(position) => prober.constant(position, value),
            // The page's own words say it.
            _ if limit_in(condition).is_some() => return None,
            _ => value.to_string(),
        };
        Some((name.to_owned(), value))
    });
    arguments.collect()
}

/// The values that each parameter has in any of the calls.
fn summary(departures: &[Departure]) -> String {
    let mut seen: Vec<(&str, Vec<&str>)> = Vec::new();
    for (name, value) in departures.iter().flat_map(|departure| &departure.arguments) {
        match seen.iter_mut().find(|(own, _)| own == name) {
            Some((_, values)) if values.contains(&value.as_str()) => {}
            Some((_, values)) => values.push(value),
            None => seen.push((name, vec![value])),
        }
    }
    let parts: Vec<_> =
        seen.iter().map(|(name, values)| format!("{name} {}", join(values, "or"))).collect();
    parts.join("; ")
}
