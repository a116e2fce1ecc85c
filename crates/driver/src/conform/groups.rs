//! Gathers departures by their cause.

use std::collections::BTreeSet;

use glverdict::conformance::Mark;

use super::assess::Symptom;
use super::cause::{DepartureCause, default_state, names_function};
use super::{Kind, Script};

pub(super) struct Group {
    pub cause: DepartureCause,
    /// The shrunk script, and what its last call shows.
    pub script: Script,
    pub symptom: Symptom,
    pub count: u64,
    /// Whether the baseline covers each of its cases.
    pub is_known: bool,
    /// The targets, formats and functions of the groups that it has absorbed.
    pub values: BTreeSet<String>,
    /// The causes of those groups. A case that one of them explains need not be shrunk.
    pub members: Vec<DepartureCause>,
}

impl Group {
    pub fn new(cause: DepartureCause, script: Script, symptom: Symptom) -> Self {
        let mut member = cause.clone();
        member.marks.remove(&default_state());
        let (values, members) = (BTreeSet::new(), vec![member]);
        Self { cause, script, symptom, count: 1, is_known: false, values, members }
    }

    fn absorb(&mut self, other: Self) {
        self.count += other.count;
        self.is_known &= other.is_known;
        self.members.extend(other.members);
        let marks =
            self.members.iter().flat_map(|member| member.marks.difference(&self.cause.marks));
        let values = marks.filter(|mark| matches!(mark, Mark::Enum(_)) || names_function(mark));
        self.values = values.map(|mark| mark.word().to_owned()).collect();
    }
}

#[derive(Default)]
pub(super) struct Groups(pub Vec<Group>);

impl Groups {
    pub fn explaining(&mut self, suspects: &DepartureCause) -> Option<&mut Group> {
        let explains = |group: &&mut Group| {
            group.members.iter().chain([&group.cause]).any(|cause| cause.explains(suspects))
        };
        self.0.iter_mut().find(explains)
    }

    /// No group's cause ever explains another's, whatever the order in which they come.
    pub fn add(&mut self, mut new: Group) {
        if let Some(group) = self.explaining(&new.cause) {
            return group.absorb(new);
        }
        if let Some((wider, first)) = self.widened(&new.cause) {
            (new.cause, new.script, new.symptom) =
                (wider, first.script.clone(), first.symptom.clone());
        }
        let cause = new.cause.clone();
        let narrower = self.0.extract_if(.., |group| cause.explains(&group.cause));
        narrower.for_each(|other| new.absorb(other));
        self.0.push(new);
    }

    /// If so many groups resemble `cause` that their differences cannot matter, gives what they
    /// all have in common and the first of those groups.
    fn widened(&self, cause: &DepartureCause) -> Option<(DepartureCause, &Group)> {
        // Each enum that a driver wrongly takes is worth a report of its own.
        let enough = if cause.kind == Kind::InvalidAccepted { 6 } else { 2 };
        let common = |enough: usize, is_kin: &dyn Fn(&DepartureCause) -> bool| {
            let kin: Vec<_> = self.0.iter().filter(|group| is_kin(&group.cause)).collect();
            let mut wider = cause.clone();
            wider.marks.retain(|mark| kin.iter().all(|group| group.cause.marks.contains(mark)));
            // A cause with no marks would explain every departure of its kind.
            (kin.len() >= enough && !wider.marks.is_empty()).then(|| (wider, kin[0]))
        };
        let sharing = |mark: &Mark| match mark {
            Mark::Enum(_) => {
                common(enough, &|other| other.is_akin_to(cause) && other.marks.contains(mark))
            }
            // A function that lacks several checks which its usual form has is one fault.
            Mark::Form(_) if cause.kind == Kind::InvalidAccepted => {
                common(2, &|other| other.kind == cause.kind && other.marks.contains(mark))
            }
            _ => None,
        };
        let by_mark = cause.marks.iter().find_map(sharing);
        by_mark
            .or_else(|| common(2, &|other| other.is_twin_of(cause)))
            .or_else(|| common(enough.max(3), &|other| other.is_akin_to(cause)))
    }
}
