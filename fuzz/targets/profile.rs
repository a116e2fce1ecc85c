//! Profile files. One that loads must also give a context, and a file that loads again.
#![no_main]

use glverdict::{Context, Profile};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A path would lead out of the input.
    if !text.contains('/')
        && let Ok(profile) = Profile::from_toml(text)
    {
        Context::new(&profile);
        Profile::from_toml(&profile.to_toml()).expect("what it writes, it reads");
    }
});
