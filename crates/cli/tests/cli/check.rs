//! `glverdict check`.

use serde_json::{Value, json};

use crate::{finish, glverdict, json_lines, root};

const BGRA: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)";
const RGBA: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
const UPDATE: &str =
    "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, blob(64))";

pub fn dump(calls: &[&str]) -> String {
    calls.iter().zip(1..).map(|(call, number)| format!("{number} {call}\n")).collect()
}

fn check(arguments: &[&str], dump: &str, status: i32) -> (String, String) {
    finish(
        glverdict().args(["check", "--profile", "gles-3.0", "-"]).args(arguments).write_stdin(dump),
        status,
    )
}

/// The call, count and root's line of each finding.
fn outline(calls: &[&str], status: i32) -> Value {
    let lines = json_lines(&check(&["--format", "json"], &dump(calls), status).0);
    lines.iter().map(|line| json!([line["call"], line["count"], line["follows"]])).collect()
}

#[test]
fn a_refused_depth_texture_is_reported_once_with_what_it_leads_to() {
    let mut command = glverdict();
    command.args(["check", "-p", "gles-3.0", "-p", "gl-4.6-compat", "--format", "json"]);
    let (output, summary) = finish(command.arg(root().join("examples/shadow.dump")), 1);
    let lines = json_lines(&output);
    assert_eq!((&lines[0]["call"], &lines[0]["count"]), (&json!("glTexImage2D"), &json!(1)));
    assert!(lines[0]["violations"][0]["help"].as_str().unwrap().contains("GL_DEPTH_COMPONENT24"));
    assert!(lines.len() > 1 && lines[1..].iter().all(|line| line["follows"] == lines[0]["line"]));
    assert!(summary.contains("are valid on gl-4.6-compat."), "{summary}");
}

#[test]
fn calls_are_grouped_by_rule_and_enum_but_not_by_size() {
    let (wide, wider) = (RGBA.replace("4, 4", "4096, 4"), RGBA.replace("4, 4", "8192, 4"));
    let calls = [BGRA, &wide, &BGRA.replace("BGRA", "BGR"), &wider, BGRA];
    let upload = |count| json!(["glTexImage2D", count, null]);
    assert_eq!(outline(&calls, 1), json!([upload(2), upload(2), upload(1)]));
}

#[test]
fn an_error_follows_only_from_a_refusal_on_its_own_object() {
    let [one, two] = [1, 2].map(|name| format!("glBindTexture(GL_TEXTURE_2D, {name})"));
    let calls = [&one, BGRA, &two, UPDATE, &one, UPDATE, "glDeleteTextures(1, &1)", &one, UPDATE];
    let expected =
        json!([["glTexImage2D", 1, null], ["glTexSubImage2D", 1, 2], ["glTexSubImage2D", 2, null]]);
    assert_eq!(outline(&calls, 1), expected);
}

#[test]
fn a_refusal_that_was_made_good_is_no_longer_blamed() {
    let calls = [BGRA, RGBA, &UPDATE.replace("0, 0, 0", "0, 1, 0")];
    assert_eq!(
        outline(&calls, 1),
        json!([["glTexImage2D", 1, null], ["glTexSubImage2D", 1, null]])
    );
}

#[test]
fn allow_mutes_a_rule_and_what_follows_from_it() {
    let calls = dump(&[
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_FLOAT, NULL)",
        UPDATE,
    ]);
    let (output, _) = check(&["--allow", "format-combination"], &calls, 0);
    assert!(output.contains("no errors, 2 calls muted"), "{output}");
    let (_, errors) = check(&["--allow", "format-combinaton"], &calls, 2);
    assert!(errors.contains("did you mean format-combination?"), "{errors}");
}

#[test]
fn recorded_errors_are_held_against_the_profile() {
    let (none, wrong) = ("glGetError() = GL_NO_ERROR", "glGetError() = GL_INVALID_VALUE");
    let on = |version| format!("glGetString(GL_VERSION) = \"{version}\"");
    let (output, _) = check(&[], &dump(&[&on("OpenGL ES 3.0"), BGRA, none]), 1);
    assert!(
        output.contains("glGetError at call 3 returned GL_NO_ERROR, which gles-3.0 does not allow")
    );
    // It is no witness against another version, and without one, no error says little.
    assert!(!check(&[], &dump(&[&on("4.5 Mesa"), BGRA, none]), 1).0.contains("glGetError"));
    assert!(!check(&[], &dump(&[BGRA, none]), 1).0.contains("glGetError"));
    check(&[], &dump(&[&on("OpenGL ES 2.0"), RGBA, wrong]), 0);
    let (output, _) = check(&[], &dump(&[RGBA, wrong]), 1);
    assert!(output.contains("reported GL_INVALID_VALUE after glTexImage2D"), "{output}");
    let (output, _) = check(&[], &dump(&[BGRA, "glGetError() = GL_INVALID_ENUM", none]), 1);
    assert!(!output.contains("glGetError"), "{output}");
    // A call that is not modelled may give any error.
    let calls = dump(&[RGBA, "glFinishFenceNV(1)", wrong]);
    let arguments = ["check", "-p", "gles-3.0+GL_NV_fence", "-"];
    finish(glverdict().args(arguments).write_stdin(calls), 0);
}

#[test]
fn each_place_in_the_program_is_shown_with_its_count() {
    let from = |frame| format!("{BGRA}\nBacktrace:\ngame: {frame}+0x10: load.c:7\ngame: main");
    let (output, _) =
        check(&[], &dump(&[&from("load_font"), &from("load_sky"), &from("load_font")]), 1);
    assert!(output.contains("3 times, first at call 1"), "{output}");
    assert!(output.contains("called 2 times from game: load_font+0x10: load.c:7"), "{output}");
}

#[test]
fn a_dump_that_is_cut_short_is_judged_up_to_the_cut() {
    let (output, errors) = check(&[], &format!("1 {BGRA}\n2 {}", &RGBA[..40]), 1);
    assert!(
        output.contains("error[format-invalid]") && errors.contains("cut short at line 2"),
        "{errors}"
    );
}

#[test]
fn junit_keeps_the_users_text_as_text() {
    let calls = format!("1 {BGRA}\nBacktrace:\ngame: load<\"a\" & b>\u{1}\n");
    let (output, _) = check(&["--format", "junit", "-p", "gl-4.6"], &calls, 1);
    assert!(
        output.contains(r#"<testsuites name="&lt;stdin&gt;" tests="2" failures="1""#),
        "{output}"
    );
    assert!(output.contains("load&lt;&quot;a&quot; &amp; b&gt;") && !output.contains('\u{1}'));
}

#[test]
fn junit_names_stay_the_same_from_run_to_run_and_cases_have_times() {
    let names = |calls: &[&str]| {
        let output = check(&["--format", "junit"], &dump(calls), 1).0;
        // junit-10.xsd has no `skipped` for the whole.
        assert!(!output.lines().nth(1).unwrap().contains("skipped"), "{output}");
        let cases =
            output.split("<testcase ").skip(1).map(|own| own.split_once(" time=\"").unwrap().0);
        cases.map(String::from).collect::<Vec<_>>()
    };
    let other = BGRA.replace("BGRA", "BGR");
    let first = names(&[BGRA, &other]);
    assert_eq!(
        first[0],
        r#"classname="gles-3.0" name="format-invalid in glTexImage2D with GL_BGRA""#
    );
    assert_eq!(first, names(&["glFlush()", BGRA, BGRA, &other]));
}

#[test]
fn each_warning_of_a_draw_is_tied_to_its_own_cause() {
    let calls = [
        "glBindTexture(GL_TEXTURE_2D, 1)",
        "glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, 1)",
        RGBA,
        "glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 1)",
        "glBufferStorage(GL_ELEMENT_ARRAY_BUFFER, 6, NULL, 0)",
        "glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL)",
    ];
    let expected = json!([
        ["glTexParameteri", 1, null],
        ["glDrawElements", 1, 2],
        ["glBufferStorage", 1, null],
        ["glDrawElements", 1, 5]
    ]);
    assert_eq!(outline(&calls, 1), expected);
}

#[test]
fn a_long_report_shows_the_gravest_findings_in_full_and_folds_the_others() {
    let switches = ["LIGHTING", "FOG", "NORMALIZE", "ALPHA_TEST", "LIGHT0", "LIGHT1", "LIGHT2"];
    let switches = switches.map(|name| format!("glEnable(GL_{name})"));
    let mut calls = vec!["glGetIntegerv(GL_MAX_LIGHTS, &8)"];
    calls.extend(switches.iter().map(String::as_str).chain([BGRA]));
    let (brief, _) = check(&[], &dump(&calls), 1);
    assert!(brief.lines().nth(2).unwrap().starts_with("error[format-invalid]"), "{brief}");
    assert!(
        brief.contains("in glEnable (5 times, first at call 4): GL_NORMALIZE, GL_ALPHA_TEST"),
        "{brief}"
    );
    assert_eq!(check(&["--verbose"], &dump(&calls), 1).0.matches("= spec:").count(), 9);
}

#[test]
fn a_recording_without_gl_calls_is_not_called_valid() {
    assert!(check(&[], "1 eglGetError() = EGL_SUCCESS", 2).1.contains("holds no GL calls"));
}

/// Three functions that OpenGL ES 3.0 lacks, around another mistake. The call on line 7 fails only
/// because the one on line 6 does not exist.
const WITH_MISSING_FUNCTIONS: [&str; 8] = [
    "glClearDepth(1)",
    "glPixelStorei(GL_UNPACK_ALIGNMENT, 3)",
    "glDrawBuffer(GL_BACK)",
    "glClearDepth(0.5)",
    "glBindTexture(GL_TEXTURE_2D, 1)",
    "glTextureStorage2D(1, 1, GL_RGBA8, 4, 4)",
    UPDATE,
    "glClearDepth(1)",
];

#[test]
fn missing_functions_are_one_finding_that_lists_each() {
    let lines = json_lines(&check(&["--format", "json"], &dump(&WITH_MISSING_FUNCTIONS), 1).0);
    let [missing, update, other] = &lines[..] else { panic!("{lines:?}") };
    let fields =
        |object: &Value, keys: &[&str]| keys.iter().map(|key| object[key].clone()).collect();
    let whole: Value = fields(missing, &["call", "count", "line", "status"]);
    assert_eq!(whole, json!(["glClearDepth", 5, 1, "unavailable"]));
    let functions = missing["functions"].as_array().unwrap();
    assert_eq!(
        functions.iter().map(|one| fields(one, &["call", "count", "number"])).collect::<Value>(),
        json!([["glClearDepth", 3, 1], ["glDrawBuffer", 1, 3], ["glTextureStorage2D", 1, 6]])
    );
    assert!(functions[1]["help"].as_str().unwrap().contains("glDrawBuffers"));
    assert_eq!(fields(update, &["follows", "follows_function"]), json!([1, "glTextureStorage2D"]));
    assert_eq!(
        fields(other, &["call", "follows", "functions"]),
        json!(["glPixelStorei", null, null])
    );
}

#[test]
fn people_and_junit_get_each_missing_function_in_one_diagnostic() {
    let calls = dump(&WITH_MISSING_FUNCTIONS);
    let [human, junit] = ["human", "junit"].map(|format| check(&["--format", format], &calls, 1).0);
    for output in [&human, &junit] {
        assert_eq!(output.matches("error[function-unavailable]").count(), 1, "{output}");
        for text in ["glClearDepth: 3 times, first at call 1", "call glDrawBuffers"] {
            assert!(output.contains(text), "{output}");
        }
    }
    assert!(human.contains("2 errors in 6 calls, 1 consequence"), "{human}");
    let (before, after) = human.split_once("glTextureStorage2D: once, at call 6").unwrap();
    assert!(!before.contains("leads to") && after.contains("leads to image-missing"), "{human}");
    assert!(junit.contains(r#"tests="3" failures="2" errors="0""#), "{junit}");
    assert!(
        junit.contains(r#"name="image-missing in glTexSubImage2D, after function-unavailable""#)
    );
    assert!(junit.contains("follows from function-unavailable in glTextureStorage2D"), "{junit}");
}

#[test]
fn allow_mutes_every_missing_function_and_what_follows_from_them() {
    let (output, _) =
        check(&["--allow", "function-unavailable"], &dump(&WITH_MISSING_FUNCTIONS), 1);
    assert!(output.contains("1 error in 1 call, 6 calls muted"), "{output}");
}

#[test]
fn each_missing_function_keeps_its_own_places() {
    let from = |call, frame| format!("{call}\nBacktrace:\ngame: {frame}\ngame: main");
    let (depth, buffer) = (from("glClearDepth(1)", "clear"), from("glDrawBuffer(GL_BACK)", "draw"));
    let calls = dump(&[&depth, &buffer, &buffer]);
    let (output, _) = check(&[], &calls, 1);
    let (_, after) = output.split_once("glDrawBuffer: 2 times").unwrap();
    assert!(after.contains("called from game: draw"), "{output}");
    let finding = &json_lines(&check(&["--format", "json"], &calls, 1).0)[0];
    let site = json!({ "count": 2, "backtrace": ["game: draw", "game: main"] });
    assert_eq!((&finding["sites"][1], &finding["functions"][1]["sites"][0]), (&site, &site));
}

#[test]
fn calls_that_were_not_judged_are_not_called_valid() {
    let mut command = glverdict();
    command.args(["check", "-p", "gl-2.1+GL_ARB_imaging", "-p", "gles-3.0", "-"]);
    let (output, _) = finish(command.write_stdin("glResetMinmax(GL_MINMAX)"), 1);
    assert!(output.contains("No call was judged on gl-2.1+GL_ARB_imaging."), "{output}");
    assert!(output.contains("Some calls are not valid on gles-3.0."), "{output}");
}

#[test]
fn a_shader_that_the_profile_cannot_compile_is_an_error_with_its_consequences() {
    let calls = [
        "glCreateShader(GL_VERTEX_SHADER) = 1",
        r##"glShaderSource(1, 1, {"#version 330 core\nvoid main() {}"}, NULL)"##,
        "glCompileShader(1)",
        "glCreateProgram() = 2",
        "glAttachShader(2, 1)",
        "glLinkProgram(2)",
        "glUseProgram(2)",
    ];
    let expected =
        json!([["glCompileShader", 1, null], ["glLinkProgram", 1, 3], ["glUseProgram", 1, 3]]);
    assert_eq!(outline(&calls, 1), expected);
    let (output, _) = check(&[], &dump(&calls[..3]), 1);
    assert!(output.contains("error[shader-version-unsupported]"), "{output}");
    assert!(output.contains("Some calls are not valid"), "{output}");
}

#[test]
fn calls_that_only_a_compiler_can_decide_are_counted() {
    let calls =
        ["glCreateProgram() = 1", "glProgramBinary(1, 0x8740, blob(4), 4)", "glUseProgram(1)"];
    let (output, _) = check(&[], &dump(&calls), 0);
    assert!(output.contains("2 judged calls may fail or not"), "{output}");
}
