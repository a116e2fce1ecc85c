//! Call scripts and dumps, judged on a profile that their length picks.
#![no_main]

use glverdict::{Options, Profile};
use glverdict_script::{Reader, Replay};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let profiles = Profile::built_in();
    let options = Options::new().threads(1).memory_budget(1 << 24);
    let mut replay = Replay::new(&profiles[bytes.len() % profiles.len()], &options);
    for statement in Reader::new(bytes).flatten() {
        _ = replay.judge(&statement).map(|own| own.to_string());
    }
});
