//! Files calls under their findings, and puts those in order at the end.

use std::collections::BTreeSet;

use glverdict::registry::Function;
use glverdict::tables::Rule;
use glverdict::{Call, Status, Violation};
use glverdict_script::Replay;
use rustc_hash::FxHashMap;

use super::finding::{Fate, Finding};

/// With this many findings, new ones are told apart by function and rule only, which bounds memory.
const DETAILED_FINDINGS: usize = 2000;

/// What makes two calls the same finding.
#[derive(Default, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub function: &'static str,
    /// The first rules that are broken. With none, it is an error that no call explains.
    pub rules: [Option<Rule>; 6],
    /// The first enums at fault. Sizes and names are left out, since they differ from call to call.
    pub values: [Option<u32>; 4],
    pub follows: Option<usize>,
    /// Its share group, for as long as that may turn out to be thrown away.
    pub apart: Option<u64>,
}

#[derive(Default)]
pub(super) struct Ledger {
    by_key: FxHashMap<Key, usize>,
    /// Most calls of a recording may be to missing functions, so the last finding of each is at hand
    /// by the function's index, with its share group.
    missing: Vec<Option<(u64, usize)>>,
    pub findings: Vec<Finding>,
}

impl Ledger {
    pub fn is_detailed(&self) -> bool {
        self.findings.len() < DETAILED_FINDINGS
    }

    /// The finding of an earlier call of the same missing function on the same share group.
    #[inline]
    pub fn missing(&self, call: &Call, group: u64) -> Option<usize> {
        let (own, index) = (*self.missing.get(call.function().index())?)?;
        (own == group).then_some(index)
    }

    pub fn note_missing(&mut self, call: &Call, group: u64, index: usize) {
        self.missing.resize(Function::COUNT, None);
        self.missing[call.function().index()] = Some((group, index));
    }

    pub fn find(&self, key: &Key) -> Option<usize> {
        self.by_key.get(key).copied()
    }

    /// Gives a key its finding, and returns the position of that.
    pub fn add(&mut self, key: Key, mut finding: Finding) -> usize {
        (finding.follows, finding.enums) =
            (key.follows, key.values.into_iter().flatten().collect());
        finding.fate =
            key.follows.map_or(finding.fate, |root| finding.fate.max(self.findings[root].fate));
        self.findings.push(finding);
        self.by_key.insert(key, self.findings.len() - 1);
        self.findings.len() - 1
    }

    /// Makes a gap of a finding that is shown, and of those that follow from it.
    pub fn doubt(&mut self, root: usize) {
        let own = self
            .findings
            .iter_mut()
            .enumerate()
            .filter(|(index, one)| *index == root || one.follows == Some(root));
        own.filter(|(_, one)| one.fate == Fate::Shown).for_each(|(_, one)| one.fate = Fate::Unsure);
    }

    /// Drops the findings of contexts that were thrown away, and counts their calls. The others that
    /// were kept apart join their like.
    pub fn settle(&mut self, thrown_away: &BTreeSet<u64>) -> u64 {
        let mut keys = Vec::from_iter(self.by_key.drain());
        keys.sort_by_key(|(_, index)| *index);
        let (mut joined, mut dropped) = (Vec::with_capacity(keys.len()), 0);
        for (key, index) in keys {
            let (before, finding) = self.findings.split_at_mut(index);
            let finding = &mut finding[0];
            finding.follows = key.follows.map(|root| joined[root]);
            if key.apart.is_some_and(|group| thrown_away.contains(&group)) {
                dropped += if finding.fate == Fate::Shown { finding.count() } else { 0 };
                finding.fate = Fate::Dropped;
                joined.push(index);
                continue;
            }
            let key = Key { follows: finding.follows, apart: None, ..key };
            let first = *self.by_key.entry(key).or_insert(index);
            if first != index {
                before[first].absorb(finding);
                finding.fate = Fate::Dropped;
            }
            joined.push(first);
        }
        dropped
    }

    /// The findings that are shown, in the order that [`Report::findings`](super::Report::findings)
    /// promises.
    pub fn sorted(self, replay: &Replay) -> Vec<Finding> {
        let mut all = self.findings;
        let mut order =
            Vec::from_iter((0..all.len()).filter(|index| all[*index].fate == Fate::Shown));
        for &index in &order {
            let driver = replay.driver(all[index].group);
            all[index].measure(driver);
        }
        gather_adapting(&mut all, &order);
        gather_missing(&mut all, &mut order);
        order.sort_by_key(|&index| {
            let root = all[index].follows.unwrap_or(index);
            (!all[root].is_error(), root, index)
        });
        let moved = |root| order.iter().position(|index| *index == root);
        let moved = |index: &usize| {
            let mut finding = all[*index].clone();
            finding.follows = finding.follows.and_then(moved);
            finding
        };
        order.iter().map(moved).collect()
    }
}

/// A value from one query may go to several functions. The first of them stands for the others.
fn gather_adapting(all: &mut [Finding], shown: &[usize]) {
    for &index in shown {
        let is_root = |other: &usize| {
            all[*other].follows.is_none()
                && all[*other].query.is_some()
                && all[*other].query == all[index].query
        };
        let first =
            shown.iter().copied().find(is_root).filter(|own| *own < index && is_root(&index));
        let Some(first) = first else { continue };
        let own = all
            .iter_mut()
            .enumerate()
            .filter(|(at, one)| *at == index || one.follows == Some(index));
        own.for_each(|(_, finding)| finding.follows = Some(first));
    }
}

/// Makes the first missing function's finding stand for all of them, and takes the others out of
/// `shown`. What followed from any of them then follows from that one.
fn gather_missing(all: &mut [Finding], shown: &mut Vec<usize>) {
    let is_missing = |index: &usize| all[*index].verdict().status() == Status::Unavailable;
    let missing: Vec<usize> = shown.iter().copied().filter(is_missing).collect();
    let Some((&first, others)) = missing.split_first() else { return };
    shown.retain(|index| !others.contains(index));
    for finding in all.iter_mut() {
        finding.follows_function = missing.iter().position(|index| finding.follows == Some(*index));
        finding.follows = finding.follows_function.map(|_| first).or(finding.follows);
    }
    let functions: Vec<Finding> = missing.iter().map(|index| all[*index].clone()).collect();
    functions[1..].iter().for_each(|function| all[first].absorb(function));
    all[first].missing_functions = functions;
}

/// The first items, as a part of a key. Keys are made for every refused call, so they own no memory.
pub(super) fn first<T, const N: usize>(mut items: impl Iterator<Item = T>) -> [Option<T>; N] {
    std::array::from_fn(|_| items.next())
}

pub(super) fn enums_at_fault(call: &Call, violations: &[Violation]) -> impl Iterator<Item = u32> {
    let is_enum = move |violation: &Violation, position: usize| {
        let parameter = &call.command().parameters[position];
        let is_face = || {
            parameter.name == "target"
                && violations
                    .iter()
                    .all(|violation| violation.arguments().first() != Some(&position))
        };
        // A texture unit is an enum too, but those past a limit are all one fault.
        (parameter.takes_enums() || parameter.name == "param")
            && !is_face()
            && !violation.states_limit()
    };
    let positions = violations
        .iter()
        .flat_map(move |own| own.arguments().into_iter().filter(move |at| is_enum(own, *at)));
    positions.filter_map(|position| Some(call.arguments()[position].as_int()? as u32))
}
