//! The snapshots at the top of the repository, and reading stored ones.
//!
//! `INSTA_UPDATE=always cargo test -p glverdict-compare --test compare snapshots` writes them anew.

use glverdict::Profile;
use glverdict_compare::diff::Diff;
use glverdict_compare::snapshot::{MAX_BYTES, ParseError, Snapshot};

use crate::diff::assert_scripts_show_their_entries;
use crate::{own, profile};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../snapshots");

fn assert_stored(folder: &str, name: &str, text: &str) {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(format!("{FOLDER}/{folder}"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.bind(|| insta::assert_snapshot!(name, text));
}

#[test]
fn the_error_codes_of_each_profile() {
    for profile in Profile::built_in() {
        let snapshot = Snapshot::of(profile);
        assert_stored("profiles", profile.name(), &snapshot.to_string());
        let stored = std::fs::read(format!("{FOLDER}/profiles/{}.snap", profile.name())).unwrap();
        assert_eq!(Snapshot::parse(&stored).unwrap(), snapshot);
    }
}

fn assert_neighbours(names: &[&str]) {
    for pair in names.windows(2) {
        let diff = Diff::new(&profile(pair[0]), &profile(pair[1]));
        assert_scripts_show_their_entries(&diff);
        assert_stored("differences", &format!("{}-to-{}", pair[0], pair[1]), &format!("{diff:#}"));
    }
}

fn family(is_member: impl Fn(&str) -> bool) -> Vec<&'static str> {
    Profile::built_in_names().into_iter().filter(|name| is_member(name)).collect()
}

#[test]
fn the_differences_between_core_versions() {
    assert_neighbours(&family(|name| name.ends_with("-core")));
}

#[test]
fn the_differences_between_older_desktop_versions() {
    // From 3.3 on, each compatibility profile changes as its core profile does.
    assert_neighbours(&["gl-2.1", "gl-3.0", "gl-3.2-compat", "gl-3.3-compat", "gl-3.3-core"]);
    assert_neighbours(&["gl-3.0", "gl-3.1", "gl-3.2-core"]);
}

#[test]
fn the_differences_between_the_first_desktop_versions() {
    assert_neighbours(&["gl-1.1", "gl-1.2", "gl-1.3", "gl-1.4", "gl-1.5", "gl-2.0", "gl-2.1"]);
}

#[test]
fn the_differences_between_embedded_and_web_versions() {
    assert_neighbours(&family(|name| name.starts_with("gles-")));
    assert_neighbours(&["gles-2.0", "webgl-1", "webgl-2", "gles-3.0"]);
}

fn changes(change: &str) -> String {
    let changes =
        Snapshot::of(&own("gles-2.0", change)).changes_from(&Snapshot::of(&profile("gles-2.0")));
    changes.iter().map(ToString::to_string).collect()
}

#[test]
fn a_change_shows_as_the_values_that_went_and_came() {
    assert_eq!(changes(""), "");
    assert_eq!(
        changes("[rules-in.tex-image]\nborder-invalid = { error = \"GL_INVALID_OPERATION\" }"),
        "[tex-image] border-invalid\n  - GL_INVALID_VALUE\n  + GL_INVALID_OPERATION\n"
    );
    let fewer =
        changes("[remove.combinations]\nGL_RGB = { GL_RGB = [\"GL_UNSIGNED_SHORT_5_6_5\"] }");
    assert!(
        fewer.contains("[tex-image] types accepted for GL_RGB with format GL_RGB\n  - GL_UNSIGNED_SHORT_5_6_5\n"),
        "{fewer}"
    );
}

/// The snapshot of gles-2.0 without glTexParameterf and glTexParameterfv, as release 0.1.0 wrote it.
fn without_float_parameters() -> String {
    let fewer =
        own("gles-2.0", "[remove]\nfunctions = [\"glTexParameterf\", \"glTexParameterfv\"]");
    let text = Snapshot::of(&fewer).to_string();
    format!("glverdict snapshot, format 1\n{}", &text[text.find("[limits]").unwrap()..])
}

/// The same from a writer that modelled only the functions in its rows, and those of `unavailable`.
fn also_modelling(unavailable: &[&str]) -> String {
    let text = without_float_parameters();
    let snapshot = Snapshot::parse(text.as_bytes()).unwrap();
    let rows = snapshot.rows().iter().filter(|row| row.key() == "functions");
    let count = rows.flat_map(|row| row.values()).count() + unavailable.len();
    let section = format!("[modelled]\ncount: {count}\nunavailable: {}", unavailable.join(", "));
    text.replace("[limits]", &format!("{section}\n[limits]"))
}

fn changes_since(stored: &str) -> String {
    let (stored, profile) = (Snapshot::parse(stored.as_bytes()).unwrap(), profile("gles-2.0"));
    let changes = Snapshot::for_comparing(&profile, &stored).changes_from(&stored);
    assert_eq!(Snapshot::of(&profile).changes_from(&stored), changes);
    changes.iter().map(ToString::to_string).collect()
}

#[test]
fn newer_functions_are_no_change_but_a_corrected_verdict_is() {
    let stored = also_modelling(&["glTexImage3D"]);
    assert_eq!(changes_since(&stored), "");
    assert_eq!(
        Snapshot::parse(stored.as_bytes()).unwrap().newer_functions(&profile("gles-2.0")),
        ["glTexParameterf", "glTexParameterfv"]
    );
    let wrong =
        stored.replacen("border-invalid: GL_INVALID_VALUE", "border-invalid: GL_NO_ERROR", 1);
    assert_eq!(
        changes_since(&wrong),
        "[tex-image] border-invalid\n  - GL_NO_ERROR\n  + GL_INVALID_VALUE\n"
    );
}

#[test]
fn a_function_that_the_writer_modelled_shows_when_the_profile_gains_or_loses_it() {
    let stored = also_modelling(&["glTexParameterfv"]);
    assert_eq!(changes_since(&stored), "[tex-parameter] functions\n  + glTexParameterfv\n");
    assert_eq!(changes("[remove]\nfunctions = [\"glFlush\"]"), "[errors] functions\n  - glFlush\n");
    // Without the section, the writer modelled the functions of release 0.1.0.
    assert_eq!(
        changes_since(&without_float_parameters()),
        "[tex-parameter] functions\n  + glTexParameterf, glTexParameterfv\n"
    );
}

#[test]
fn a_lost_section_is_not_taken_for_newer_functions() {
    let stored = also_modelling(&["glTexImage3D"]);
    let changes = changes_since(&stored[..stored.find("[errors]").unwrap()]);
    assert!(changes.contains("[errors] functions") && changes.contains("[modelled] count"));
}

#[test]
fn a_snapshot_records_the_functions_that_its_writer_modelled() {
    let stored = also_modelling(&["glTexImage3D", "glTexParameterf"]);
    let stored = Snapshot::parse(stored.as_bytes()).unwrap();
    let written = Snapshot::for_comparing(&profile("gles-2.0"), &stored);
    let text = written.to_string();
    assert!(text.contains("\nunavailable: glTexImage3D\n\n[limits]\n"), "{text}");
    assert_eq!(Snapshot::parse(text.as_bytes()), Ok(written));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let snapshot = Snapshot::of(&profile("gl-1.1"));
    let text = format!("\u{feff}\n{snapshot}\n\n").replace('\n', " \r\n");
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &wide] {
        assert_eq!(Snapshot::parse(bytes).as_ref(), Ok(&snapshot));
    }
}

#[test]
fn a_damaged_file_never_passes() {
    let snapshot = Snapshot::of(&profile("gl-1.1"));
    let text = snapshot.to_string();
    for damaged in
        [text[..text.len() / 2].into(), format!("{text}stray\n"), format!("{text}[new]\nkey:\n")]
    {
        assert!(!snapshot.changes_from(&Snapshot::parse(damaged.as_bytes()).unwrap()).is_empty());
    }
    assert_eq!(Snapshot::parse(b""), Err(ParseError::NotASnapshot));
    assert_eq!(Snapshot::parse(b"---\nno end"), Err(ParseError::NotASnapshot));
    assert_eq!(
        Snapshot::parse(text.replacen("format 2", "format 3", 1).as_bytes()),
        Err(ParseError::Version("3".into()))
    );
    assert_eq!(Snapshot::parse(&vec![b' '; MAX_BYTES + 1]), Err(ParseError::TooLarge));
}

#[test]
fn the_example_in_the_docs_is_the_test_that_runs() {
    let (page, test) = (include_str!("../../../../docs/comparing.md"), include_str!("portable.rs"));
    assert!(page.contains(test) && test.lines().count() <= 10);
}
