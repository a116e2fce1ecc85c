//! Tells a program's own contexts from those that it makes only to look at the driver.
//!
//! A toolkit often makes a context of desktop GL, asks it a few things and destroys it, and only
//! then makes the one that the program asked for.

use std::collections::BTreeSet;

use glverdict::{Api, DriverAnswers, Profile};
use glverdict_script::{RECORDED, Replay, Work};

/// An API, and whether it is the core profile.
fn family(replay: &Replay, group: u64) -> Option<(Api, bool)> {
    replay.driver(group).version().map(|version| (version.api(), version.is_core()))
}

/// Whether a share group has not drawn yet, and is of another API than the profile of the check.
#[inline]
pub(super) fn may_be_thrown_away(replay: &Replay, group: u64) -> bool {
    let is_foreign = |profile: &Profile| {
        family(replay, group).is_some_and(|own| own != (profile.api(), profile.is_core()))
    };
    replay.history(group).work < Work::Draws && replay.profile().is_some_and(is_foreign)
}

/// The share groups that a process gave up for a context of another API, on which it did more. One
/// that it only asked may also come after that context.
pub(super) fn thrown_away(replay: &Replay) -> BTreeSet<u64> {
    // The last share group of each kind.
    let mut kinds: Vec<((u32, Work, _), u64)> = Vec::new();
    for (group, history) in replay.histories() {
        let kind = (history.process, history.work, family(replay, group));
        kinds.retain(|(own, _)| *own != kind);
        kinds.push((kind, group));
    }
    let given_up = replay.histories().filter(|(group, history)| {
        let is_outdone = kinds.iter().any(|((process, work, other), last)| {
            let is_replaced = history.is_destroyed && last > group;
            (*process == history.process
                && *work > history.work
                && *other != family(replay, *group))
                && (is_replaced || history.work == Work::Queries)
        });
        is_outdone && may_be_thrown_away(replay, *group)
    });
    given_up.map(|(group, _)| group).collect()
}

/// The driver of the last share group among those that did most.
pub(super) fn busiest_driver(replay: &Replay) -> DriverAnswers {
    let busiest = replay.histories().max_by_key(|(_, history)| history.work);
    busiest.map(|(group, _)| replay.driver(group).clone()).unwrap_or_default()
}

pub(super) fn recorded_profile(driver: &DriverAnswers) -> Profile {
    let profile = driver.profile(RECORDED).or_else(|| DriverAnswers::default().profile(RECORDED));
    profile.expect("a built-in profile stands in for a driver that has told nothing")
}

/// A sentence for each kind of context that was used, which says how it was judged.
pub(super) fn driver_notes(replay: &Replay) -> Vec<String> {
    let most = replay.histories().map(|(_, history)| history.work).max().unwrap_or_default();
    let used = replay.histories().filter(|(_, history)| history.work >= most.min(Work::Calls));
    // Every process starts with a context that stands in until one is made current.
    let used = used.filter(|(group, history)| {
        !history.is_stand_in
            && (!history.is_destroyed
                || replay.driver(*group).version().is_some()
                || history.work > Work::Queries)
    });
    let notes = used.map(|(group, _)| format!("It ran on {}.", replay.driver(group).description()));
    BTreeSet::from_iter(notes).into_iter().collect()
}
