//! Finds the extensions and the limits with which a whole recording passes.
//!
//! It is not enough to ask that of each refused call, since a refusal hides what the calls after it
//! would meet. So from the first one on, the recording is followed a second time, on contexts that
//! are given whatever a call needs.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::registry::Named;
use glverdict::{Need, Verdict};
use glverdict_script::{Replay, Statement};

use super::contexts::may_be_thrown_away;
use super::coverage::Coverage;

pub(super) enum Equipped {
    /// No call has failed yet.
    Unneeded,
    Following(Box<Follower>),
    /// A call fails whatever is granted.
    Hopeless,
}

pub(super) struct Follower {
    pub replay: Replay,
    pub coverage: Coverage,
    /// The share groups with a call that fails for good, which count unless they are thrown away.
    pub failed: BTreeSet<u64>,
}

impl Equipped {
    /// Follows a statement after `bare` has, and before `coverage` has counted it. `is_excused`
    /// tells whether a verdict on it is not held against the program.
    #[inline]
    pub fn follow(
        &mut self,
        (bare, coverage): (&Replay, &Coverage),
        (statement, verdict): (&Statement, Option<&Verdict>),
        is_excused: impl Fn(&Verdict) -> bool,
    ) {
        let is_held = |verdict: &Verdict| verdict.fails() && !is_excused(verdict);
        let verdict = match self {
            Self::Following(follower) => follower.replay.judge_briefly(statement),
            Self::Unneeded if verdict.is_some_and(is_held) => {
                let (replay, coverage, failed) = (bare.clone(), coverage.clone(), BTreeSet::new());
                *self = Self::Following(Box::new(Follower { replay, coverage, failed }));
                verdict.cloned()
            }
            _ => return,
        };
        if let Self::Following(follower) = self
            && !follower.equip(statement, verdict, is_held)
        {
            *self = Self::Hopeless;
        }
    }
}

impl Follower {
    /// Grants what a call needs, and tells whether there is still hope.
    fn equip(
        &mut self,
        statement: &Statement,
        mut verdict: Option<Verdict>,
        is_held: impl Fn(&Verdict) -> bool,
    ) -> bool {
        let Self { replay, coverage, failed } = self;
        // The recorded profile has been given all that its driver may have.
        if let Some(refusal) =
            verdict.as_ref().filter(|own| is_held(own) && replay.profile().is_some())
        {
            verdict = replay.retry_with_needs(statement, refusal).or(verdict);
        }
        coverage.count(replay, statement, verdict.as_ref());
        if verdict.as_ref().is_some_and(is_held) {
            failed.extend(replay.member(statement).map(|member| member.share_group()));
        }
        failed.iter().all(|group| may_be_thrown_away(replay, *group))
    }
}

/// What some share groups were given: the extensions, and then the highest value of each limit.
pub(super) fn needs_of(replay: &Replay, counts: impl Fn(u64) -> bool) -> Vec<Need> {
    let (mut extensions, mut limits) = (BTreeMap::new(), BTreeMap::new());
    let histories = replay.histories().filter(|(group, _)| counts(*group));
    for need in histories.flat_map(|(_, history)| &history.needs) {
        match *need {
            Need::Limit(name, value) => {
                let highest = limits.entry(Named(name).to_string()).or_insert((name, value));
                highest.1 = value.max(highest.1);
            }
            other => _ = extensions.insert(other.to_string(), other),
        }
    }
    let limits = limits.into_values().map(|(name, value)| Need::Limit(name, value));
    extensions.into_values().chain(limits).collect()
}
