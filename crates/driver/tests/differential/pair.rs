//! A real driver beside the profile that describes it.

use std::process::Command;

use glverdict::{Api, Call, Profile};
use glverdict_driver::{self as driver, Isolated, Request, testing};
use glverdict_script::Reader;

pub fn calls(script: &str) -> Vec<Call<'static>> {
    let statements = Reader::new(script.as_bytes());
    statements.filter_map(|statement| statement.unwrap().call().cloned()).collect()
}

pub struct Pair {
    /// With every modelled extension that the driver has on.
    pub profile: Profile,
    pub driver: Isolated,
}

impl Pair {
    /// Mesa for a desktop profile, and ANGLE for any other.
    pub fn open(child: Command, name: &str) -> Self {
        let asked = Profile::named(name).unwrap();
        let (api, library) = match asked.api() {
            Api::Gl => (driver::Api::GlCompat, None),
            _ => (driver::Api::Gles, Some(testing::angle())),
        };
        let (major, minor) = asked.version();
        let request = Request::new(api, major, minor).with_extensions(asked.extensions());
        let driver = Isolated::open(child, library.as_deref(), &request).unwrap();
        let mut names = asked.available_extensions();
        names.retain(|name| driver.info().extensions.iter().any(|offered| offered == name));
        let profile = Profile::named(&[&[name], &names[..]].concat().join("+")).unwrap();
        Self { profile, driver }
    }
}
