//! Tests of comparing profiles.

mod walk;

use glverdict::Profile;

fn profile(name: &str) -> Profile {
    Profile::named(name).unwrap()
}
