//! Finds the extensions and the limits with which a whole recording passes.
//!
//! It is not enough to ask that of each refused call, since a refusal hides what the calls after it
//! would meet. So from the first one on, the recording is followed a second time, on contexts that
//! are given whatever a call needs.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::registry::Named;
use glverdict::{Need, Verdict};
use glverdict_script::{Gist, Replay, Statement};

use super::contexts::may_be_thrown_away;
use super::coverage::{Coverage, Judged};

pub(super) enum Equipped {
    /// No call has failed yet.
    Unneeded,
    Following(Box<Follower>),
    /// Another thread has the follower.
    Lent,
    /// A call fails whatever is granted.
    Hopeless,
}

/// The second pass. For the project's own crates, and no part of the stable interface.
pub struct Follower {
    pub(super) replay: Replay,
    pub(super) coverage: Coverage,
    /// The share groups with a call that fails for good, which count unless they are thrown away.
    pub(super) failed: BTreeSet<u64>,
}

impl Equipped {
    /// Follows a statement after `bare` has, and before `coverage` has counted it. `is_excused`
    /// tells whether a verdict on it is not held against the program.
    #[inline]
    pub fn follow(
        &mut self,
        (bare, coverage): (&Replay, &Coverage),
        (statement, judged): (&Statement, &Judged),
        is_excused: impl Fn(&Verdict) -> bool,
    ) {
        let is_held = |verdict: &Verdict| verdict.fails() && !is_excused(verdict);
        let has_hope = match self {
            Self::Following(follower) => follower.advance(statement, is_held),
            Self::Unneeded if judged.verdict().is_some_and(is_held) => {
                let (replay, coverage, failed) = (bare.clone(), coverage.clone(), BTreeSet::new());
                let mut follower = Box::new(Follower { replay, coverage, failed });
                let has_hope = follower.equip(statement, judged.verdict().cloned(), is_held);
                *self = Self::Following(follower);
                has_hope
            }
            _ => true,
        };
        if !has_hope {
            *self = Self::Hopeless;
        }
    }
}

impl Follower {
    /// Follows the next statement, and tells whether there is still hope.
    pub fn add(&mut self, statement: &Statement) -> bool {
        self.advance(statement, Verdict::fails)
    }

    #[inline]
    fn advance(&mut self, statement: &Statement, is_held: impl Fn(&Verdict) -> bool) -> bool {
        let verdict = match self.replay.advance(statement) {
            Some((_, Gist::Plain)) if !statement.is_incomplete() => {
                self.coverage.judged += 1;
                return true;
            }
            other => other.and_then(|(member, _)| self.replay.brief_verdict(member)),
        };
        self.equip(statement, verdict, is_held)
    }

    pub(super) fn has_hope(&self) -> bool {
        self.failed.iter().all(|group| may_be_thrown_away(&self.replay, *group))
    }
    /// Grants what a call needs, and tells whether there is still hope.
    fn equip(
        &mut self,
        statement: &Statement,
        mut verdict: Option<Verdict>,
        is_held: impl Fn(&Verdict) -> bool,
    ) -> bool {
        let Self { replay, coverage, failed } = self;
        if let Some(refusal) = verdict.as_ref().filter(|own| is_held(own)) {
            verdict = replay.retry_with_needs(statement, refusal).or(verdict);
        }
        coverage.count(replay, statement, &verdict.clone().map_or(Judged::Not, Judged::Fully));
        if verdict.as_ref().is_some_and(is_held) {
            failed.extend(replay.member(statement).map(|member| member.share_group()));
        }
        self.has_hope()
    }
}

/// What some share groups were given: the extensions, and then the most that is asked of each limit.
pub(super) fn needs_of(replay: &Replay, counts: impl Fn(u64) -> bool) -> Vec<Need> {
    let (mut extensions, mut limits) = (BTreeMap::new(), BTreeMap::new());
    let histories = replay.histories().filter(|(group, _)| counts(*group));
    for need in histories.flat_map(|(_, history)| &history.needs) {
        match *need {
            Need::Limit(name, value) => {
                let highest = limits.entry(Named(name).to_string()).or_insert((name, value));
                highest.1 =
                    if need.is_alignment() { value.min(highest.1) } else { value.max(highest.1) };
            }
            other => _ = extensions.insert(other.to_string(), other),
        }
    }
    let limits = limits.into_values().map(|(name, value)| Need::Limit(name, value));
    extensions.into_values().chain(limits).collect()
}
