//! Reference pages.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("glPage.xml");
    std::fs::write(&path, bytes).unwrap();
    glverdict_docbook::import(&path).into_iter().flatten().for_each(drop);
});
