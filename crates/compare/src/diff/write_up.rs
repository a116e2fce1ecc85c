//! Makes an entry of a group of examples: it picks the one that most programs meet, and shortens it.

use glverdict::registry::Named;
use glverdict::tables::Rule;
use glverdict::walk::Case;
use glverdict::{Effect, Fix, Profile, Verdict, Violation, usage};

use super::cause::{self, Grade, PairedCall, What};
use super::entry::{Entry, Section, summary};
use super::grouping::{Group, Heading};
use super::headline::{advice, headline};
use super::scope::{functions_of, scopes};
use super::survey::{Example, judged};
use super::{Kind, Outcome, weight};
use crate::words::{self, grouped};

/// More missing functions than this with one fix are a family.
const LARGE_FAMILY: usize = 60;

pub(super) fn entry(profiles: [&Profile; 2], group: &Group) -> Option<Entry> {
    let (Group { key, examples, .. }, heading) = (group, group.key.heading);
    let first = examples.first()?;
    // Only the calls that are as telling as the best one say where the cause applies.
    let is_telling = |example: &&Example| match (heading, example.cause.what) {
        (Heading::Cause(What::Function(_) | What::Texels(_)), _)
        | (Heading::Lack, What::Function(_)) => true,
        (Heading::Cause(what), own) if what != own => false,
        (Heading::Lack, What::Rule(..) | What::Variant(..)) => false,
        _ => example.rank.grade == first.rank.grade,
    };
    let mut telling: Vec<&Example> = examples.iter().filter(is_telling).collect();
    let best = commonest(profiles, group, &telling).unwrap_or(first);
    let case = best.as_in_a_program(profiles, &minimal(profiles, best)?);
    let (kind, rule, outcomes) = best.retry(profiles, &case, |paired| shown(paired, best))?;
    telling.sort_by_key(|example| example.rank.place);

    let (functions, scopes) =
        (functions_of(telling.iter().copied()), scopes(profiles, heading, &telling));
    let (headline, weight) =
        (headline(profiles, key, best, rule, &scopes), weight::of_entry(profiles, key, &telling));
    let section = match (kind, best.cause.what, &heading) {
        (.., &Heading::Limit(name)) if !kind.is_subtle() => {
            let [one, other] = profiles.map(|own| own.tables().limit(name));
            if other < one { Section::LowerLimits } else { Section::HigherLimits }
        }
        (.., Heading::Switch(_)) => Section::of_break(weight),
        (Kind::OnlyA, ..) | (_, What::Function(1), _) => Section::of_break(weight),
        (Kind::OnlyB, ..) | (_, What::Function(0), _) => Section::Gains,
        (Kind::Result, ..) => Section::Results,
        (Kind::Code, ..) => Section::Codes,
        (Kind::Texels, ..) => Section::Texels,
        _ => Section::Allowed,
    };
    let fixes = fixes(profiles, heading, &case);
    let verdicts = judged(profiles, &case).filter(|_| kind == Kind::OnlyA);
    let lead = verdicts.and_then(|[_, own]| own.iter().find_map(|one| one.further_extensions()));
    let only_asks = functions.iter().all(|function| function.asks_for_state);
    let is_plain = match heading {
        Heading::Consequence | Heading::Unknown(..) | Heading::Limit(_) | Heading::Switch(_) => {
            true
        }
        Heading::Lack | Heading::Cause(What::Function(_) | What::Name(..))
            if section <= Section::RareBreaks =>
        {
            fixes.iter().all(|fix| fix.calls().is_empty() || !fix.extensions().is_empty())
        }
        Heading::Cause(What::Name(..) | What::Answer(_)) => only_asks,
        _ => false,
    };
    let replacements = group
        .replacements
        .iter()
        .map(|(old, new)| (Named(*new).to_string(), Named(*old).to_string()));
    Some(Entry {
        kind,
        section,
        weight,
        summary: summary(&headline, &scopes),
        headline,
        scopes,
        replacements: grouped(replacements),
        rule: rule.filter(|rule| *rule != Rule::FunctionUnavailable),
        is_about_rule: matches!(heading, Heading::Cause(what) if !matches!(what, What::Function(_) | What::Name(..) | What::Order)),
        functions: functions.iter().map(|function| function.id.name()).collect(),
        outcomes,
        case,
        is_plain,
        fixes,
        lead,
        causes: examples.iter().map(|example| example.cause).collect(),
    })
}

impl Section {
    pub fn of_break(weight: f64) -> Self {
        if weight < weight::RARE { Self::RareBreaks } else { Self::Breaks }
    }
}

/// Of the examples in which one profile refuses what the other accepts, the one that most programs meet.
fn commonest<'a>(
    profiles: [&Profile; 2],
    group: &Group,
    examples: &[&'a Example],
) -> Option<&'a Example> {
    let refusals =
        examples.iter().copied().filter(|own| own.rank.grade == Grade::Decisive && own.is_refusal);
    // The counts say little about a large family, whose first rows are its plainest functions.
    let functions = refusals.clone().filter(|own| own.cause.what == What::Function(1));
    if functions.clone().count() > LARGE_FAMILY {
        return functions.min_by_key(|own| own.rank.place);
    }
    let plainness = |own: &Example| (own.rank.mistakes, own.rank.is_roundabout);
    let plainest = refusals.clone().map(plainness).min()?;
    let commonness = |own: &Example| {
        let share = weight::of_example(profiles, &group.key, own);
        (share, own.cause.subject.map_or(0.0, usage::of_enum))
    };
    // The examples stand best first, and the first of those that are as common is kept.
    refusals
        .filter(|own| plainness(own) == plainest)
        .reduce(|best, own| if commonness(own) > commonness(best) { own } else { best })
}

/// The example without the set-up calls that make no difference to either profile's verdict.
fn minimal(profiles: [&Profile; 2], example: &Example) -> Option<Case> {
    let essence = |paired: &PairedCall| {
        let each = paired.verdicts.each_ref().map(|verdict| {
            let rules: Vec<Rule> = verdict.violations().iter().map(Violation::cause_rule).collect();
            (cause::ending(verdict), rules, verdict.sure_answer())
        });
        (each, paired.examine().map(|difference| difference.causes))
    };
    let whole = example.retry(profiles, &example.case, essence)?;
    let holds = |case: &Case| example.retry(profiles, case, essence).as_ref() == Some(&whole);
    let shortest = example.case.minimized(holds);
    // What stands in for a missing function may need objects that the function itself does without.
    let has_fix = |case: &&Case| {
        judged(profiles, case).is_some_and(|[first, second]| {
            let fixes = second.fixes_from(profiles[0]);
            !first.is_refused()
                && fixes.iter().any(|own| own.effect() != Effect::Needs && !own.calls().is_empty())
        })
    };
    if example.cause.what != What::Function(1) {
        return Some(shortest);
    }
    let prepared = Case {
        set_up: glverdict::set_up(profiles[1], &shortest.call),
        call: shortest.call.clone(),
    };
    Some(
        [&shortest, &example.case, &prepared]
            .into_iter()
            .find(has_fix)
            .unwrap_or(&shortest)
            .clone(),
    )
}

/// What the example's last call shows: how the profiles differ, the rule behind that, and their answers.
fn shown(paired: &PairedCall, example: &Example) -> (Kind, Option<Rule>, [Outcome; 2]) {
    let kind = match (example.cause.what, example.rank.grade) {
        (What::Texels(_), Grade::Subtle) => Kind::Texels,
        (_, Grade::Subtle) => Kind::Allowed,
        _ => Kind::of(&paired.verdicts),
    };
    let rule = example.cause.culprit(&paired.verdicts).map(|own| own.cause_rule());
    let mut outcomes =
        paired.verdicts.each_ref().map(|own| Outcome::new(own, paired.call, kind, rule));
    let images = paired.contexts.and_then(cause::odd_images).filter(|_| kind == Kind::Texels);
    for (outcome, image) in outcomes.iter_mut().zip(images.into_iter().flatten()) {
        let texel = image.texel(0, 0, 0).map(words::texel).unwrap_or_default();
        outcome.text = format!("{texel} in {}", Named(image.stored_format()));
    }
    (kind, rule, outcomes)
}

fn fixes(profiles: [&Profile; 2], heading: Heading, case: &Case) -> Vec<Fix> {
    let refusing = judged(profiles, case)
        .and_then(|verdicts| Some((verdicts.iter().rposition(Verdict::is_refused)?, verdicts)));
    match refusing {
        Some((side, verdicts)) => verdicts[side].fixes_from(profiles[1 - side]),
        None => vec![Fix::keeping(profiles[1], &case.call, advice(profiles, heading))],
    }
}
