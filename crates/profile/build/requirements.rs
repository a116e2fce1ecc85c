//! Numbers the names that each version and extension of the registry requires, so that resolving
//! a profile looks none of them up.

use std::collections::HashMap;
use std::path::Path;
use std::{fs, io};

use glverdict_data::{ENUMS, FEATURES, signatures};

/// Writes the numbers of all lines of `FEATURES`, one after another, and where each line's start.
/// A function's number is its index, and an enum's is its line in `ENUMS`.
pub fn write(out: &Path) -> io::Result<()> {
    let field = |line: &'static str, index| line.split('\t').nth(index).unwrap_or_default();
    let enums = ENUMS.lines().map(|line| field(line, 0)).zip(0u16..);
    let numbers: HashMap<_, _> = enums.chain(signatures().map(|one| one.name).zip(0..)).collect();

    let (mut items, mut lines) = (Vec::new(), Vec::new());
    for line in FEATURES.lines() {
        lines.push((line.as_ptr().addr() - FEATURES.as_ptr().addr(), items.len()));
        items.extend(field(line, 5).split(' ').filter_map(|name| numbers.get(name)));
    }
    lines.push((FEATURES.len(), items.len()));

    let items: Vec<&u16> = items;
    fs::write(
        out.join("requirements.rs"),
        format!(
            "static REQUIRED: &[u16] = &{items:?};\n\
             static FEATURE_LINES: &[(u32, u32)] = &{lines:?};\n"
        ),
    )
}
