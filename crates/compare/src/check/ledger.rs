//! Files calls under their findings, and puts those in order at the end.

use std::collections::BTreeSet;

use glverdict::{Call, Status, Violation};
use glverdict_script::Replay;
use rustc_hash::FxHashMap;

use super::finding::{Fate, Finding};

/// With this many findings, new ones are told apart by function and rule only, which bounds memory.
const DETAILED_FINDINGS: usize = 2000;

/// What makes two calls the same finding.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub function: &'static str,
    pub rules: Vec<&'static str>,
    /// The enums at fault. Sizes and names are left out, since they differ from call to call.
    pub values: Vec<u32>,
    pub follows: Option<usize>,
    /// Its share group, for as long as that may turn out to be thrown away.
    pub apart: Option<u64>,
}

#[derive(Default)]
pub(super) struct Ledger {
    by_key: FxHashMap<Key, usize>,
    pub findings: Vec<Finding>,
}

impl Ledger {
    pub fn is_detailed(&self) -> bool {
        self.findings.len() < DETAILED_FINDINGS
    }

    /// The position of a key's finding, which `new` makes if there is none.
    #[inline]
    pub fn file(&mut self, key: Key, new: impl FnOnce() -> Finding) -> usize {
        let findings = &mut self.findings;
        *self.by_key.entry(key).or_insert_with_key(|key| {
            let mut finding = new();
            (finding.follows, finding.enums) = (key.follows, key.values.clone());
            finding.fate =
                key.follows.map_or(finding.fate, |root| finding.fate.max(findings[root].fate));
            findings.push(finding);
            findings.len() - 1
        })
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

pub(super) fn enums_at_fault(call: &Call, violations: &[Violation]) -> Vec<u32> {
    // A texture unit is an enum too, but those past a limit are all one fault.
    let positions =
        violations.iter().filter(|own| own.limit().is_none()).flat_map(Violation::arguments);
    let is_enum = |&position: &usize| {
        let parameter = &call.command().parameters[position];
        let is_face = parameter.name == "target"
            && violations.iter().all(|violation| violation.arguments().first() != Some(&position));
        !is_face && (parameter.takes_enums() || parameter.name == "param")
    };
    let values =
        positions.filter(is_enum).filter_map(|position| call.arguments()[position].as_int());
    values.map(|value| value as u32).collect()
}
