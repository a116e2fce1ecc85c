use std::fs;

use crate::{finish, glverdict};

#[test]
fn a_site_of_a_users_profile_is_written_and_a_bad_profile_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let report = |status| {
        let arguments = ["report", "--out", "site", "--only", "--profile", "own.toml"];
        finish(glverdict().current_dir(folder.path()).args(arguments), status)
    };
    fs::write(folder.path().join("own.toml"), "name = 'my-phone'\nextends = 'gles-9'").unwrap();
    assert!(report(2).1.contains("own.toml:2"));
    assert!(!folder.path().join("site").exists());

    fs::write(folder.path().join("own.toml"), "name = 'my-phone'\nextends = 'gles-2.0'").unwrap();
    assert!(report(0).0.contains("index.html"));
    assert!(
        fs::read_to_string(folder.path().join("site/index.html")).unwrap().contains("my-phone")
    );
}
