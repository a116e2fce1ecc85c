//! The listings of devices.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = glverdict::Listing::read(&glverdict::text::decode(bytes));
});
