//! Binary recordings, in each of their packings.
#![no_main]

use glverdict::Options;
use glverdict_script::{Opened, Replay, open};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(Opened::Trace(reader)) = open(bytes) {
        let mut replay = Replay::recorded(&Options::new().stores_texels(false));
        reader.map_while(Result::ok).take(2000).for_each(|own| _ = replay.judge(&own));
    }
});
