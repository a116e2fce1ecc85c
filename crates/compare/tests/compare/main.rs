//! Tests of comparing profiles.

mod diff;
mod explain;
mod intersect;
mod own_rows;
mod portable;
mod script_diff;
mod snapshots;

use glverdict::Profile;
use glverdict_script::{Reader, Statement};

fn profile(name: &str) -> Profile {
    Profile::named(name).unwrap()
}

/// A profile of the user's own that extends a built-in one.
fn own(base: &str, changes: &str) -> Profile {
    Profile::from_toml(&format!("name = \"own\"\nextends = \"{base}\"\n{changes}")).unwrap()
}

fn statements(script: &str) -> impl Iterator<Item = Statement> {
    Reader::new(script.as_bytes()).map(Result::unwrap)
}
