//! Gathers the examples of a survey under the causes that a person would name.

use std::collections::{HashMap, HashSet};

use glverdict::consts::FRAMEBUFFER;
use glverdict::registry::Named;
use glverdict::tables::{Rule, Topic};
use glverdict::{Call, Profile, Remedy};

use super::cause::{Cause, Grade, PairedCall, Side, What, answers_differ, ending};
use super::survey::{Example, Pair};
use crate::words::grouped;

/// What an entry is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Heading {
    Cause(What),
    /// Names that one side does not know, and that the other never accepts either.
    Unknown(Side, &'static str),
    /// Functions and enums that the second profile lacks, and that one row of replacements speaks for.
    Lack,
    /// A switch that only the second profile has, and that is off until the program sets it.
    Switch(&'static str),
    Limit(u32),
    /// Calls that both refuse, one of them for a cause that has an entry of its own.
    Consequence,
}

/// What the examples of one entry have in common. What the second profile lacks is parted by its fix,
/// since that is the profile which a program is ported to.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub heading: Heading,
    pub remedy: Remedy,
    /// The topic of the function that shows it best, where the fix alone does not tell entries apart.
    pub topic: Option<Topic>,
}

impl From<Heading> for Key {
    fn from(heading: Heading) -> Self {
        Self { heading, remedy: Remedy::default(), topic: None }
    }
}

/// The examples of one entry, best first.
pub(super) struct Group {
    pub key: Key,
    pub examples: Vec<Example>,
    /// Each internal format at fault, with the one that its first fix takes.
    pub replacements: Vec<(u32, u32)>,
}

struct Grouper<'a> {
    profiles: [&'a Profile; 2],
    /// Each limit that differs, and the first profile with the second's value for it.
    levelled: Vec<(u32, Profile)>,
    decisive: HashSet<Cause>,
    /// Where each cause of a refusal went.
    headings: HashMap<What, Key>,
    /// Where each format or type went, so that all of its examples follow the best one.
    formats: HashMap<Cause, Key>,
    replacements: Vec<(Key, (u32, u32))>,
}

/// `examples` are in order, best first, so that a cause is placed before what follows from it.
/// Those of each heading keep that order.
pub(super) fn group(profiles: [&Profile; 2], examples: Vec<Example>) -> Vec<Group> {
    let differing = profiles[1].tables().limits.rows().iter().filter_map(|&(name, value)| {
        profiles[0].tables().limit(name).filter(|own| *own != value)?;
        Some((name, profiles[0].with_limit(&Named(name).to_string(), value.into()).ok()?))
    });
    let (decisive, headings, formats, replacements) = Default::default();
    let mut grouper = Grouper {
        profiles,
        levelled: differing.collect(),
        decisive,
        headings,
        formats,
        replacements,
    };
    let keyed = grouped(
        examples.into_iter().filter_map(|example| Some((grouper.place(&example)?, example))),
    );
    let group = |(key, examples): (Key, Vec<Example>)| {
        let own = grouper.replacements.iter().filter(|(own, _)| *own == key);
        Group { replacements: own.map(|(_, pair)| *pair).collect(), key, examples }
    };
    keyed.into_iter().map(group).collect()
}

impl Grouper<'_> {
    fn place(&mut self, example: &Example) -> Option<Key> {
        let (cause, grade) = (example.cause, example.rank.grade);
        let behind = self.limit_behind(example).map(|limit| Heading::Limit(limit).into());
        let behind =
            behind.or_else(|| self.framebuffer_behind(example)).or_else(|| self.companion(example));
        let is_own = behind.is_none() && self.by_cause(example) == Some(Heading::Cause(cause.what));
        let key = match behind {
            Some(key) => key,
            None if is_own => self.by_fix(example),
            None => self.by_cause(example)?.into(),
        };
        if grade == Grade::Decisive {
            self.decisive.insert(cause);
        }
        if is_own || grade == Grade::Decisive {
            self.headings.entry(cause.what).or_insert_with(|| key.clone());
        }
        Some(key)
    }

    /// A rule that is never broken alone adds nothing to the one that comes with it.
    fn companion(&self, example: &Example) -> Option<Key> {
        let what = example.cause.what;
        let has_entry =
            self.headings.get(&what).is_some_and(|own| own.heading == Heading::Cause(what));
        (matches!(what, What::Rule(..) | What::Variant(..))
            && example.rank.grade == Grade::Decisive
            && !has_entry)
            .then_some(())?;
        example.others.iter().find_map(|other| self.headings.get(other)).cloned()
    }

    /// The entry of an example that stands under its own cause.
    fn by_fix(&mut self, example: &Example) -> Key {
        let (cause, heading) = (example.cause, Heading::Cause(example.cause.what));
        let is_of_pixels = cause.is_of_pixels();
        let is_parted = matches!(
            cause.what,
            What::Function(1)
                | What::Name(1, _)
                | What::Rule(1, Rule::AttachmentNotRenderable | Rule::ValueNotListed)
        );
        if let Some(key) = self.formats.get(&cause) {
            return key.clone();
        } else if !is_parted && cause.what != What::Name(0, "capability") {
            return heading.into();
        }
        let remedy =
            |paired: &PairedCall| Some(cause.culprit(&paired.verdicts)?.remedy(self.profiles[0]));
        let (remedy, replacement) =
            example.look_closely(self.profiles, remedy).flatten().unwrap_or_default();
        if !is_parted {
            return remedy.converse().map_or(heading, Heading::Switch).into();
        }
        let remedy = remedy.forwards();
        let key = match remedy.difference() {
            Some(_) => Key { heading: Heading::Lack, remedy, topic: None },
            None => {
                let is_told_apart = remedy.is_known() && !is_of_pixels;
                Key {
                    heading,
                    remedy,
                    topic: Some(example.function.topic).filter(|_| !is_told_apart),
                }
            }
        };
        self.replacements.extend(cause.subject.zip(replacement).map(|pair| (key.clone(), pair)));
        if is_of_pixels || matches!(cause.what, What::Rule(..)) {
            self.formats.insert(cause, key.clone());
        }
        key
    }

    fn by_cause(&self, example: &Example) -> Option<Heading> {
        let (cause, own) = (example.cause, Heading::Cause(example.cause.what));
        Some(match (cause.what, example.rank.grade) {
            (What::Variant(..), Grade::Recoded | Grade::Tangled) => Heading::Consequence,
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
                let is_opposite = |what: &&What| matches!(what, What::Rule(own, _) | What::Variant(own, ..) if *own != side);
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
    fn framebuffer_behind(&self, example: &Example) -> Option<Key> {
        (example.function.asks_for_state && !example.cause.is_name()).then_some(())?;
        let status = Call::new("glCheckFramebufferStatus", vec![FRAMEBUFFER.into()]).ok()?;
        let mut pair = Pair::new(self.profiles, &example.case.set_up, false)?;
        let difference = pair.try_call(&status).examine()?;
        let cause = difference.causes.first().filter(|own| matches!(own.what, What::Rule(..)))?;
        Some(
            self.formats
                .get(cause)
                .or(self.headings.get(&cause.what))
                .cloned()
                .unwrap_or(Heading::Cause(cause.what).into()),
        )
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
