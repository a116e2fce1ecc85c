use glverdict_compare::snapshot::Snapshot;

use crate::{finish, glverdict, json_lines, root};

#[test]
fn the_repositorys_snapshots_are_what_it_prints_and_checks() {
    let path = root().join("snapshots/profiles/gles-2.0.snap");
    let (printed, _) = finish(glverdict().args(["snapshot", "--profile", "gles-2.0"]), 0);
    assert!(std::fs::read_to_string(&path).unwrap().ends_with(&printed));
    finish(glverdict().args(["snapshot", "--profile", "gles-2.0", "--check"]).arg(&path), 0);
}

#[test]
fn a_change_is_status_1_and_another_file_status_2() {
    let (printed, _) = finish(glverdict().args(["snapshot", "--profile", "gl-1.1"]), 0);
    let edited =
        printed.replacen("border-invalid: GL_INVALID_VALUE", "border-invalid: GL_NO_ERROR", 1);
    let check = ["snapshot", "--profile", "gl-1.1", "--format", "json", "--check", "-"];
    let (output, _) = finish(glverdict().args(check).write_stdin(edited), 1);
    let [change] = &json_lines(&output)[..] else { panic!("{output}") };
    assert_eq!(
        (&change["key"], &change["added"][0]),
        (&"border-invalid".into(), &"GL_INVALID_VALUE".into())
    );
    let (_, errors) = finish(glverdict().args(check).write_stdin("name = \"x\""), 2);
    assert!(errors.contains("this is not a snapshot"), "{errors}");
}

#[test]
fn a_note_counts_the_functions_that_are_newer_than_the_snapshot() {
    let check = ["snapshot", "--profile", "gl-1.1", "--check", "-"];
    let (printed, _) = finish(glverdict().args(&check[..3]), 0);
    assert_eq!(finish(glverdict().args(check).write_stdin(printed.as_str()), 0).1, "");

    // This is the snapshot of a writer that did not model glBegin and glEnd.
    let mut sections: Vec<_> = printed.split("\n\n").collect();
    sections.retain(|text| !text.starts_with("[begin-end]") && !text.starts_with("[modelled]"));
    let snapshot = Snapshot::parse(sections.join("\n\n").as_bytes()).unwrap();
    let rows = snapshot.rows().iter().filter(|row| row.key() == "functions");
    let modelled = format!("[modelled]\ncount: {}", rows.flat_map(|row| row.values()).count());
    sections.insert(1, &modelled);
    let (output, note) = finish(glverdict().args(check).write_stdin(sections.join("\n\n")), 0);
    assert_eq!(output, "gl-1.1 matches the snapshot\n");
    assert!(note.starts_with("note: the check leaves out 2 functions"), "{note}");
}
