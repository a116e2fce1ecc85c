//! The tables that find things in the registry's text. The build script works them out, so that a
//! program starts at once. For a browser they are worked out when they are first used, since they
//! would be a tenth of its download.

use std::collections::HashMap;

use glverdict_data::{COMMANDS, ENUMS, FEATURES, signatures};

use super::name_hash;

fn offset(part: &str, whole: &str) -> u32 {
    (part.as_ptr().addr() - whole.as_ptr().addr()) as u32
}

fn field(line: &'static str, index: usize) -> &'static str {
    line.split('\t').nth(index).unwrap_or_default()
}

/// For each line of `ENUMS`: where its name starts, how long that is, and its value.
pub fn entries() -> Vec<(u32, u8, i64)> {
    let entry = |line| {
        let value = match field(line, 1).strip_prefix("0x") {
            Some(digits) => u64::from_str_radix(digits, 16).map(u64::cast_signed),
            None => field(line, 1).parse(),
        };
        (offset(line, ENUMS), field(line, 0).len() as u8, value.expect("each enum has a number"))
    };
    ENUMS.lines().map(entry).collect()
}

/// A hash table of the enums' positions among the entries. An empty slot has a position past their end.
pub fn slots() -> Vec<u16> {
    let mut table = vec![u16::MAX; name_hash::SLOTS];
    for (position, line) in (0..).zip(ENUMS.lines()) {
        let slot = name_hash::slots(field(line, 0)).find(|slot| table[*slot] == u16::MAX);
        table[slot.expect("there are more slots than names")] = position;
    }
    table
}

/// For each function, where its name starts in `COMMANDS` and how long that is.
pub fn places() -> Vec<(u32, u8)> {
    signatures().map(|own| (offset(own.name, COMMANDS), own.name.len() as u8)).collect()
}

fn names_in(line: &'static str) -> impl Iterator<Item = &'static str> {
    field(line, 5).split(' ').filter(|name| *name != "-")
}

/// The numbers of the names in all lines of `FEATURES`, one after another, so that resolving a profile
/// looks none of them up. A function's number is its index, and an enum's is its line in `ENUMS`.
pub fn required() -> Vec<u16> {
    let enums = ENUMS.lines().map(|line| field(line, 0)).zip(0u16..);
    let numbers: HashMap<_, _> = enums.chain(signatures().map(|one| one.name).zip(0..)).collect();
    FEATURES.lines().flat_map(names_in).map(|name| numbers[name]).collect()
}

/// Where each line of `FEATURES` starts, and where its numbers do. The last entry has both ends.
pub fn feature_lines() -> Vec<(u32, u32)> {
    let (mut lines, mut count) = (Vec::new(), 0);
    for line in FEATURES.lines() {
        lines.push((offset(line, FEATURES), count));
        count += names_in(line).count() as u32;
    }
    lines.push((FEATURES.len() as u32, count));
    lines
}
