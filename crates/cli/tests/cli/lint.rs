//! `glverdict lint`. OpenGL ES 3.0 has no `glBegin`, no `GL_QUADS` and no unsized `GL_RED`.

use std::fs;

use serde_json::{Value, json};

use crate::{finish, glverdict, json_lines};

const DRAW: &str = "void draw(int n, bool fancy) {
#ifdef DESKTOP
    glBegin(GL_POINTS);
#endif
    glDrawArrays(fancy ? GL_QUADS : GL_TRIANGLES, 0, n);
    glDrawArrays(GL_TRIANGLES, 0, n);
    glEnd(); // glverdict: allow function-unavailable
}
";

fn lint(arguments: &[&str], status: i32) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("build")).unwrap();
    let loader =
        format!("/* Generated. */\n{}void f() {{ glEnd(); }}", "PFNGLENDPROC end;\n".repeat(30));
    for (name, text) in [
        (".gitignore", "build/\n"),
        ("build/copy.c", DRAW),
        ("draw me.c", DRAW),
        ("loader.c", &loader),
        ("notes.md", DRAW),
        ("none.py", "print('glEnd()')"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    finish(
        glverdict().current_dir(&folder).args(["lint", "--profile", "gles-3.0"]).args(arguments),
        status,
    )
}

fn places(arguments: &[&str]) -> Value {
    let lines = json_lines(&lint(&[&["--format", "json", "."], arguments].concat(), 1).0);
    lines.iter().map(|own| json!([own["file"], own["line"], own["column"], own["call"]])).collect()
}

#[test]
fn a_tree_is_judged_without_what_is_ignored_generated_or_muted() {
    let (begin, quads) =
        (json!(["draw me.c", 3, 5, "glBegin"]), json!(["draw me.c", 5, 5, "glDrawArrays"]));
    assert_eq!(places(&[]), json!([begin, quads]));
    assert_eq!(places(&["-D", "DESKTOP"]), json!([begin, quads]));
    assert_eq!(places(&["-U", "DESKTOP"]), json!([quads]));
    assert_eq!(places(&["--allow", "function-unavailable"]), json!([quads]));
}

#[test]
fn a_finding_shows_when_it_holds_and_the_summary_what_was_not_checked() {
    let (out, errors) = lint(&["."], 1);
    for part in [
        "under #ifdef DESKTOP",
        "when `fancy` is true",
        "2 of 4 calls refused",
        "unknown values in 2 calls",
    ] {
        assert!(out.contains(part), "{part} in {out}");
    }
    assert!(errors.contains("loader.c is a loader"));
}

#[test]
fn sarif_has_a_rule_and_a_place_for_each_result() {
    let log: Value = serde_json::from_str(&lint(&["--format", "sarif", "."], 1).0).unwrap();
    let (run, first) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(
        first["locations"][0]["physicalLocation"],
        json!({ "artifactLocation": { "uri": "draw%20me.c" }, "region": { "startLine": 3, "startColumn": 5 } })
    );
    let rules = run["tool"]["driver"]["rules"].as_array().unwrap();
    assert!(
        run["results"]
            .as_array()
            .unwrap()
            .iter()
            .all(|own| rules.iter().any(|it| it["id"] == own["ruleId"]))
    );
}

#[test]
fn input_that_cannot_be_judged_is_reported() {
    assert!(lint(&["none.py"], 0).1.contains("no GL calls"));
    assert!(lint(&["missing"], 2).1.contains("cannot read missing"));
    assert!(
        lint(&["--allow", "function-unavailble", "."], 2)
            .1
            .contains("did you mean function-unavailable?")
    );
}

#[test]
fn files_that_cannot_be_source_code_are_skipped_with_a_note() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("binary.c", vec![0x7f, 0x45, 0, 1, 2, 0, 0, 3]),
        ("deep.js", "(".repeat(100_000).into_bytes()),
        ("fine.c", b"void f() { glFlush(); }".to_vec()),
    ];
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let (out, notes) =
        finish(glverdict().current_dir(&folder).args(["lint", "-p", "gles-3.0", "."]), 0);
    assert!(out.contains("2 files that could not be read"), "{out}");
    assert!(
        notes.contains("binary.c was skipped") && notes.contains("deep.js was skipped"),
        "{notes}"
    );
}

#[test]
fn a_function_must_exist_under_its_very_name() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old.c"), "void f() { glBindBufferARB(GL_ARRAY_BUFFER, 0); }")
        .unwrap();
    let lint = |profile, status| {
        finish(glverdict().current_dir(&folder).args(["lint", "-p", profile, "."]), status).0
    };
    assert!(lint("gles-3.0", 1).contains("call glBindBuffer"));
    lint("gl-2.1+GL_ARB_vertex_buffer_object", 0);
}
