//! Gathers the examples of a survey under the causes that a person would name.

use std::collections::{HashMap, HashSet};

use glverdict::consts::FRAMEBUFFER;
use glverdict::registry::Named;
use glverdict::{Call, Profile};

use super::cause::{Cause, Grade, PairedCall, Side, What, answers_differ, ending};
use super::survey::{Example, Pair};
use crate::words::grouped;

/// What an entry is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Heading {
    Cause(What),
    /// Names that one side does not know, and that the other never accepts either.
    Unknown(Side, &'static str),
    Limit(u32),
    /// Calls that both refuse, one of them for a cause that has an entry of its own.
    Consequence,
}

struct Grouper<'a> {
    profiles: [&'a Profile; 2],
    /// Each limit that differs, and the first profile with the second's value for it.
    levelled: Vec<(u32, Profile)>,
    decisive: HashSet<Cause>,
    /// Where each cause of a refusal went.
    headings: HashMap<What, Heading>,
}

/// `examples` are in order, best first, so that a cause is placed before what follows from it.
/// Those of each heading keep that order.
pub(super) fn group(
    profiles: [&Profile; 2],
    examples: Vec<Example>,
) -> Vec<(Heading, Vec<Example>)> {
    let differing = profiles[1].tables().limits.rows().iter().filter_map(|&(name, value)| {
        profiles[0].tables().limit(name).filter(|own| *own != value)?;
        Some((name, profiles[0].with_limit(&Named(name).to_string(), value.into()).ok()?))
    });
    let (decisive, headings) = Default::default();
    let mut grouper = Grouper { profiles, levelled: differing.collect(), decisive, headings };
    let headed =
        examples.into_iter().filter_map(|example| Some((grouper.place(&example)?, example)));
    grouped(headed)
}

impl Grouper<'_> {
    fn place(&mut self, example: &Example) -> Option<Heading> {
        let (cause, grade) = (example.cause, example.rank.grade);
        let behind = self.limit_behind(example).map(Heading::Limit);
        let behind = behind.or_else(|| self.framebuffer_behind(example));
        let heading = behind.or_else(|| self.by_cause(example))?;
        if grade == Grade::Decisive {
            self.decisive.insert(cause);
        }
        if heading == Heading::Cause(cause.what) || grade == Grade::Decisive {
            self.headings.entry(cause.what).or_insert(heading);
        }
        Some(heading)
    }

    fn by_cause(&self, example: &Example) -> Option<Heading> {
        let (cause, own) = (example.cause, Heading::Cause(example.cause.what));
        let has_entry = self.headings.get(&cause.what) == Some(&own);
        Some(match (cause.what, example.rank.grade) {
            // A rule that is never broken alone adds nothing to the one that comes with it.
            (What::Rule(..), Grade::Decisive) if !has_entry => {
                let mut others = example.others.iter().filter_map(|other| self.headings.get(other));
                others.next().copied().unwrap_or(own)
            }
            (What::Name(..), Grade::Tangled) => Heading::Consequence,
            (What::Name(side, noun), Grade::Recoded) => match self.decisive.contains(&cause) {
                true => Heading::Consequence,
                false => Heading::Unknown(side, noun),
            },
            (What::Rule(..), Grade::Recoded) if self.is_decisive(cause.what) => {
                Heading::Consequence
            }
            // A rule that both have stays silent on the one that has found another violation first.
            (What::Rule(side, rule), Grade::Recoded)
                if example.is_rule_of_both(self.profiles, rule) =>
            {
                let is_opposite = |what: &&What| matches!(what, What::Rule(own, _) if *own != side);
                let follows =
                    example.others.iter().filter(is_opposite).any(|what| self.is_decisive(*what));
                if follows { Heading::Consequence } else { own }
            }
            (What::Allowed(rule), _) => {
                let shows = |what: &What| matches!(what, What::Rule(_, of) | What::Code(of, _) if *of == rule);
                return (!self.headings.keys().any(shows)).then_some(own);
            }
            _ => own,
        })
    }

    fn is_decisive(&self, what: What) -> bool {
        self.decisive.iter().any(|cause| cause.what == what)
    }

    /// Why the framebuffer is complete on only one profile, if a query only follows from that.
    fn framebuffer_behind(&self, example: &Example) -> Option<Heading> {
        (example.function.asks_for_state && !example.cause.is_name()).then_some(())?;
        let status = Call::new("glCheckFramebufferStatus", vec![FRAMEBUFFER.into()]).ok()?;
        let mut pair = Pair::new(self.profiles, &example.case.set_up, false)?;
        let difference = pair.try_call(&status).examine()?;
        let what = difference.causes.first()?.what;
        matches!(what, What::Rule(..)).then_some(Heading::Cause(what))
    }

    /// The limit that makes the difference, which vanishes once both profiles have the same value.
    fn limit_behind(&self, example: &Example) -> Option<u32> {
        let could_be = match example.cause.what {
            What::Rule(_, rule) => example.is_rule_of_both(self.profiles, rule),
            what => matches!(what, What::Answer(_) | What::Allowed(_) | What::Order),
        };
        let agree = |PairedCall { verdicts, .. }: &PairedCall| match example.rank.grade {
            Grade::Subtle => verdicts[0].allowed_set() == verdicts[1].allowed_set(),
            _ => ending(&verdicts[0]) == ending(&verdicts[1]) && !answers_differ(verdicts),
        };
        let mut levelled = self.levelled.iter().filter(|_| could_be);
        let found = levelled.find(|(_, first)| {
            example.retry([first, self.profiles[1]], &example.case, agree) == Some(true)
        });
        found.map(|(limit, _)| *limit)
    }
}
