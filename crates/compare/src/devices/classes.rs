//! Sorts devices into classes that judge a program alike, without judging it on each.
//!
//! A group is judged on what all of its devices have, and on what any of them has. If those two agree,
//! so does every device between them. Otherwise it is split by an extension or a limit that matters.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::Profile;
use glverdict::tables::LimitNumbers;

use super::{Devices, Judgement, Kind};
use crate::parallel;
use crate::words::grouped;

pub(super) type Judge<'a> = &'a (dyn Fn(&Profile) -> Judgement + Sync);

/// Some devices, and the judgement on the least that they all have.
pub(super) struct Class<'a> {
    pub kinds: Vec<&'a Kind>,
    pub judgement: Judgement,
}

#[derive(Clone, Copy, PartialEq)]
enum Feature {
    Extension(usize),
    Limit(u32),
}

/// What all the devices of a group have, and what only some have.
struct Bounds<'a> {
    version: &'static str,
    shared: BTreeSet<usize>,
    /// The worst and the best value of each limit.
    limits: BTreeMap<u32, [&'a LimitNumbers; 2]>,
    differing: Vec<Feature>,
}

impl<'a> Bounds<'a> {
    fn of(kinds: &[&'a Kind]) -> Self {
        let (mut counts, mut limits) = (BTreeMap::<usize, usize>::new(), BTreeMap::new());
        for kind in kinds {
            kind.extensions.iter().for_each(|own| *counts.entry(*own).or_default() += 1);
            for limit in &kind.limits {
                let [worst, best] = limits.entry(limit.name()).or_insert([limit; 2]);
                *worst = if worst.covers(limit) { limit } else { worst };
                *best = if limit.covers(best) { limit } else { best };
            }
        }
        let (shared, partial): (BTreeSet<usize>, _) =
            counts.keys().partition(|own| counts[own] == kinds.len());
        let uneven = limits
            .iter()
            .filter(|(_, [worst, best])| worst != best)
            .map(|(name, _)| Feature::Limit(*name));
        let differing = partial.into_iter().map(Feature::Extension).chain(uneven).collect();
        Self { version: kinds[0].version, shared, limits, differing }
    }

    /// The profile with the best of the first `count` features that differ, and the worst of the rest.
    fn profile(&self, devices: &Devices, count: usize) -> Profile {
        let raised = &self.differing[..count];
        let added = raised.iter().filter_map(|own| match own {
            Feature::Extension(name) => Some(*name),
            Feature::Limit(_) => None,
        });
        let limits = self
            .limits
            .iter()
            .map(|(name, ends)| ends[usize::from(raised.contains(&Feature::Limit(*name)))]);
        devices.profile(self.version, self.shared.iter().copied().chain(added), limits)
    }
}

/// Each judge divides the classes that the one before has left, so a quick one can do most of the
/// searching. The judgements are those of the last.
pub(super) fn of<'a>(devices: &'a Devices, judges: &[Judge]) -> Vec<Class<'a>> {
    let versions = grouped(devices.kinds.iter().map(|own| (own.version, own))).into_iter();
    let first = versions.map(|(_, kinds)| Class { kinds, judgement: Judgement::default() });
    judges.iter().fold(first.collect(), |classes: Vec<_>, judge| {
        let each = parallel::map(&classes, |own| divide(devices, own.kinds.clone(), *judge));
        each.into_iter().flatten().collect()
    })
}

/// Of devices that have one version.
fn divide<'a>(devices: &Devices, kinds: Vec<&'a Kind>, judge: Judge) -> Vec<Class<'a>> {
    let (mut groups, mut classes, mut relevant) = (vec![kinds], Vec::new(), Vec::new());
    while let Some(kinds) = groups.pop() {
        let bounds = Bounds::of(&kinds);
        let judgement = judge(&bounds.profile(devices, 0));
        let differs =
            |count: usize| judge(&bounds.profile(devices, count)).outline() != judgement.outline();
        if bounds.differing.is_empty() || !differs(bounds.differing.len()) {
            classes.push(Class { kinds, judgement });
            continue;
        }
        // What has mattered to one group mostly matters to the next.
        let feature =
            relevant.iter().copied().find(|own| bounds.differing.contains(own)).unwrap_or_else(
                || {
                    let counts = Vec::from_iter(1..bounds.differing.len());
                    let found = bounds.differing[counts.partition_point(|own| !differs(*own))];
                    relevant.push(found);
                    found
                },
            );
        groups.extend(split(kinds, feature));
    }
    classes
}

/// Neither part is empty, since the devices differ in the feature.
fn split(kinds: Vec<&Kind>, feature: Feature) -> [Vec<&Kind>; 2] {
    let (with, without) = match feature {
        Feature::Extension(name) => {
            kinds.into_iter().partition(|own| own.extensions.contains(&name))
        }
        Feature::Limit(name) => {
            let bits = |kind: &Kind| {
                let limit = kind.limits.iter().find(|own| own.name() == name);
                Vec::from_iter(limit.iter().flat_map(|own| own.numbers()).map(|own| own.to_bits()))
            };
            let values = Vec::from_iter(BTreeSet::from_iter(kinds.iter().map(|own| bits(own))));
            kinds.into_iter().partition(|own| bits(own) >= values[values.len() / 2])
        }
    };
    [with, without]
}
