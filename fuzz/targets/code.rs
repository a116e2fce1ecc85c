//! Source code in each language, and logged messages.
#![no_main]

use glverdict_script::code::Language::*;
use glverdict_script::paste::Paste;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = glverdict::text::decode(bytes);
    let language = [C, JavaScript, Html, Java, Python, Rust][bytes.len() % 6];
    _ = (Paste::read(&text, None), Paste::read(&text, Some(language)));
});
