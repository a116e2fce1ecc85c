//! Stored snapshots.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(snapshot) = glverdict_compare::snapshot::Snapshot::parse(bytes) {
        assert!(snapshot.changes_from(&snapshot).is_empty());
    }
});
