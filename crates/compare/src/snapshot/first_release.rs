//! Comparing with a snapshot of release 0.1.0, which knew fewer rules and limits, and only part of
//! what `glEnable` and `glGet*v` take. What the engine has learnt since is no change of a profile.

use glverdict::tables::{Rule, Topic};

use super::{Change, Row};

const KNOWN: &str = include_str!("first_release.txt");

/// The functions that the release kept under [`Topic::Scissor`], and the keys of their rows there.
const MOVED_FUNCTIONS: [&str; 2] = ["glEnable", "glDisable"];
const MOVED_KEYS: [&str; 2] = ["texture-enable", "enums accepted as cap"];

/// The stored rows, each in the section that it has now.
pub(super) fn migrated(stored: &[Row]) -> Vec<Row> {
    let parts = |row: &Row| {
        let is_moved = |value: &String| {
            row.section == Topic::Scissor.name()
                && (MOVED_KEYS.contains(&&*row.key) || MOVED_FUNCTIONS.contains(&&**value))
        };
        let (moved, kept) = row.values.iter().cloned().partition(is_moved);
        let moved = Row { section: Topic::Capability.name().into(), values: moved, ..row.clone() };
        [Row { values: kept, ..row.clone() }, moved]
    };
    stored.iter().flat_map(parts).collect()
}

/// Takes out of a change what only shows that the engine judges more than the release did.
pub(super) fn discount(change: &mut Change) {
    let rule = Rule::named(change.key.trim_end_matches(" on a proxy"));
    let is_newer = match rule {
        Some(rule) => !KNOWN.lines().any(|own| own == rule.id()),
        None => change.section == "limits" && !KNOWN.lines().any(|own| own == change.key),
    };
    let was_partial =
        [Topic::Query, Topic::Capability].map(Topic::name).contains(&&*change.section);
    if (is_newer || was_partial) && change.removed.is_empty() {
        change.added.clear();
    }
    // It told of calls that the release did not model.
    if rule == Some(Rule::StateUnknown) && change.added.is_empty() {
        change.removed.clear();
    }
}
