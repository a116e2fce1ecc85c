//! `glverdict run`.

use std::fs;

use serde_json::{Value, json};

use crate::{finish, glverdict, json_lines};

const UPLOAD: &str = "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE";

fn human(script: &str, status: i32) -> (String, String) {
    finish(glverdict().args(["run", "-"]).write_stdin(script), status)
}

fn judged(profile: &str, script: &str, status: i32) -> Vec<Value> {
    let arguments = ["run", "--format", "json", "--profile", profile, "-"];
    json_lines(&finish(glverdict().args(arguments).write_stdin(script), status).0)
}

fn column(lines: &[Value], field: &str) -> Value {
    lines.iter().map(|line| line[field].clone()).collect()
}

#[test]
fn a_refused_call_has_every_violation_and_every_allowed_answer() {
    let script = "\nglTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA8, 4, 4, 0, GL_RGBA, 0x1234, NULL)";
    let [line] = &judged("GL-4.6", script, 1)[..] else { panic!() };
    assert_eq!((&line["line"], &line["call"]), (&json!(2), &json!("glTexImage2D")));
    assert_eq!(line["allowed"], json!(["GL_INVALID_ENUM", "GL_INVALID_VALUE"]));
    let violations = line["violations"].as_array().unwrap();
    assert_eq!(column(violations, "rule"), json!(["level-negative", "type-invalid"]));
    assert_eq!(column(violations, "error"), json!(["GL_INVALID_VALUE", "GL_INVALID_ENUM"]));
    assert!(violations[0]["spec"].as_str().unwrap().starts_with("OpenGL 4.6 core §8.5"));
}

#[test]
fn only_a_checked_call_has_an_error() {
    let script = format!(
        "glFlush()\nglBegin(GL_POINTS)\n{UPLOAD}, blob(3))\nglFinishFenceNV(1)\nSDL_GL_SwapWindow(w)"
    );
    let lines = judged("gles-3.0+GL_NV_fence", &script, 1);
    let statuses = json!(["checked", "unavailable", "undefined", "skipped", "skipped"]);
    assert_eq!(column(&lines, "status"), statuses);
    assert_eq!(column(&lines, "error"), json!(["GL_NO_ERROR", null, null, null, null]));
}

#[test]
fn queries_and_reads_have_results() {
    let script = format!(
        "{UPLOAD}, hex(ff804020))
        glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_INTERNAL_FORMAT, _)
        glGetTexImage(GL_TEXTURE_2D, 0, GL_BGRA, GL_UNSIGNED_BYTE, blob(4))"
    );
    assert_eq!(column(&judged("gl-4.6", &script, 0), "result"), json!([null, 0x8058, "4080ff20"]));
    let (shown, _) = human(&format!("@profile gl-4.6\n{script}"), 0);
    assert!(shown.contains("_) = GL_RGBA8\n") && shown.contains("= hex(4080ff20)\n"), "{shown}");
}

#[test]
fn a_warning_has_no_error_and_does_not_fail_the_run() {
    let script = format!(
        "{UPLOAD}, NULL)\nglGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))"
    );
    let warning = &judged("gl-4.6", &script, 0)[1]["warnings"][0];
    assert_eq!((&warning["rule"], warning.get("error")), (&json!("texels-undefined"), None));
    assert!(warning["message"].as_str().unwrap().contains("glTexImage2D on line 1"), "{warning}");
}

#[test]
fn the_status_follows_the_expectations() {
    let run = |line: &str, status| human(&format!("@profile gles-3.0\n{line}"), status).0;
    run("glActiveTexture(0) => GL_INVALID_VALUE | GL_INVALID_ENUM", 0);
    let missed = run("glActiveTexture(GL_TEXTURE0) => GL_INVALID_ENUM", 1);
    assert!(
        missed.contains("the script expects GL_INVALID_ENUM")
            && missed.contains("this gives GL_NO_ERROR")
    );
    let unjudged = "@profile gles-3.0+GL_NV_fence\nglFinishFenceNV(1) => GL_NO_ERROR";
    assert!(human(unjudged, 1).0.contains("since it is skipped"));
}

#[test]
fn flags_override_directives() {
    let script = "@profile gl-1.1\n@limit GL_MAX_TEXTURE_SIZE 128\nglGetIntegerv(GL_MAX_TEXTURE_SIZE, _)\nglActiveTexture(GL_TEXTURE0)";
    assert_eq!(judged("gles-3.0", script, 0)[0]["result"], 128);
    let arguments = ["run", "--format", "json", "--limit", "GL_MAX_TEXTURE_SIZE=256", "-"];
    let lines = json_lines(&finish(glverdict().args(arguments).write_stdin(script), 1).0);
    assert_eq!((&lines[0]["result"], &lines[1]["status"]), (&json!(256), &json!("unavailable")));
}

#[test]
fn input_that_cannot_be_used_names_the_place_and_the_cause() {
    let cases = [
        ("glFlush()", "names no profile"),
        ("@profile gles-3.9\nglFlush()", "<stdin>:1:10"),
        ("@profile glse-3.0\nglFlush()", "did you mean gles-3.0?"),
        ("@profile gl-4.6\nglFlush()\nglActiveTexture(GL_TEXTRUE0)", "did you mean GL_TEXTURE0?"),
        ("@profile gl-4.6\nglFlush()\n@limit GL_MAX_TEXTURE_SIZE 4", "before the first call"),
        ("@profile gl-4.6\n@profile gl-1.1", "only one @profile"),
        ("@profile gl-4.6\n@limit GL_RGBA 4", "GL_RGBA is not a limit"),
    ];
    for (script, words) in cases {
        let (_, errors) = human(script, 2);
        assert!(errors.starts_with("error: ") && errors.contains(words), "{script}: {errors}");
    }
}

#[test]
fn each_script_has_a_new_context_and_a_bad_one_does_not_stop_the_rest() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("phone.toml"), "extends = 'gles-3.0'\nname = 'phone'").unwrap();
    let script = folder.path().join("a.gl");
    fs::write(&script, "@profile phone.toml\nglGetError()\nglActiveTexture(0)").unwrap();
    let mut command = glverdict();
    command.args(["run", "--format", "json"]).arg(&script).arg("missing.gl").arg(&script);
    let (output, errors) = finish(&mut command, 2);
    assert_eq!(column(&json_lines(&output), "result"), json!([0, null, 0, null]));
    assert!(errors.contains("cannot read missing.gl"), "{errors}");
}

#[test]
fn contexts_share_objects_only_within_their_group() {
    let update =
        "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))";
    let current = |context| format!("eglMakeCurrent(0x1, 0x2, 0x2, {context}) = EGL_TRUE");
    let calls = [
        "eglCreateContext(0x1, 0x1, NULL, {}) = 0xa",
        "eglCreateContext(0x1, 0x1, 0xa, {}) = 0xb",
        "eglCreateContext(0x1, 0x1, NULL, {}) = 0xc",
        &current("0xa"),
        "glBindTexture(GL_TEXTURE_2D, 1)",
        &format!("{UPLOAD}, NULL)"),
        &current("0xb"),
        "eglDestroyContext(0x1, 0xa) = EGL_TRUE",
        update,
        "glBindTexture(GL_TEXTURE_2D, 1)",
        update,
        &current("0xc"),
        "glBindTexture(GL_TEXTURE_2D, 1)",
        update,
        &current("NULL"),
        update,
    ];
    let dump: String =
        calls.iter().zip(1..).map(|(call, number)| format!("{number} {call}\n")).collect();
    let mut lines = judged("gles-3.0", &dump, 1);
    lines.retain(|line| line["call"] == "glTexSubImage2D");
    let errors = json!(["GL_INVALID_OPERATION", "GL_NO_ERROR", "GL_INVALID_OPERATION", null]);
    assert_eq!(column(&lines, "error"), errors);
}

#[test]
fn dump_writes_each_image_with_its_first_row_on_top() {
    let folder = tempfile::tempdir().unwrap();
    let script = "@profile gles-3.0
        glBindTexture(GL_TEXTURE_2D, 7)
        glTexImage2D(GL_TEXTURE_2D, 1, GL_LUMINANCE, 1, 2, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, hex(11000000 22))";
    finish(glverdict().args(["run", "-", "--dump"]).arg(folder.path()).write_stdin(script), 0);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    let file = fs::read(folder.path().join("stdin-texture-7-2d-level-1.png")).unwrap();
    let mut pixels = [0; 8];
    let mut reader = png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap();
    assert_eq!(reader.next_frame(&mut pixels).unwrap().height, 2);
    assert_eq!(pixels, [0x11, 0x11, 0x11, 0xFF, 0x22, 0x22, 0x22, 0xFF]);
}

#[test]
#[cfg(target_os = "linux")]
fn an_image_of_four_gibibytes_is_judged_in_one() {
    let script =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA32F, 16384, 16384, 0, GL_RGBA, GL_FLOAT, NULL)
        glTexSubImage2D(GL_TEXTURE_2D, 0, 9000, 9000, 1, 1, GL_RED, GL_FLOAT, hex(0000803f))";
    let capped = "ulimit -v 1048576 && exec \"$0\" run --profile gl-4.6 -";
    let mut command = assert_cmd::Command::new("sh");
    command.args(["-c", capped, env!("CARGO_BIN_EXE_glverdict")]).write_stdin(script);
    assert!(finish(&mut command, 0).0.contains("2 calls, none refused"));
}

#[test]
fn a_missing_function_is_shown_once_but_has_json_for_each_call() {
    let script = "glClearDepth(1)\nglDrawBuffer(GL_BACK)\n".repeat(3);
    let [human, json] = ["human", "json"].map(|format| {
        let arguments = ["run", "--profile", "gles-3.0", "--format", format, "-"];
        finish(glverdict().args(arguments).write_stdin(script.as_str()), 1).0
    });
    assert_eq!(human.matches("error[function-unavailable]").count(), 2, "{human}");
    let summary = "6 calls, 6 refused; 4 further calls to missing functions not shown\n";
    assert!(human.ends_with(summary), "{human}");
    assert_eq!(json_lines(&json).len(), 6);
}

#[test]
#[ignore = "needs the cases in ../shared"]
fn the_khronos_suites_calls_get_its_errors() {
    let folder =
        std::fs::read_dir(std::path::Path::new(env!("GLVERDICT_SHARED")).join("cases/api"))
            .unwrap();
    let scripts: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    let (output, _) = finish(glverdict().args(["run", "--format", "json"]).args(&scripts), 0);
    let stated = json_lines(&output).into_iter().filter(|line| line["expected"].is_array());
    let is_open = |line: &serde_json::Value| {
        let allowed = line["allowed"].as_array().unwrap();
        allowed.len() > 1 && allowed.contains(&json!("GL_NO_ERROR"))
    };
    let (open, decided): (Vec<_>, Vec<_>) = stated.partition(is_open);
    assert!(decided.len() > 1000 && open.len() * 100 < decided.len(), "{open:?}");
}
