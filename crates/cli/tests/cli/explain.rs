use serde_json::json;

use crate::{finish, glverdict, json_lines};

const BGRA: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL);";

#[test]
fn a_call_has_an_object_for_each_profile() {
    let (output, _) = finish(glverdict().args(["explain", BGRA, "--format", "json"]), 1);
    let lines = json_lines(&output);
    assert_eq!(lines.len(), glverdict::Profile::built_in_names().len());
    let on = |name: &str| lines.iter().find(|line| line["profile"] == name).unwrap();
    assert_eq!(on("gl-4.6-core")["error"], "GL_NO_ERROR");
    assert_eq!(on("gles-3.2")["violations"][0]["rule"], "format-invalid");
}

#[test]
fn one_profile_gives_its_diagnostic_and_its_status() {
    finish(glverdict().args(["explain", BGRA, "--profile", "gl-4.6"]), 0);
    let (output, _) = finish(glverdict().args(["explain", BGRA, "--profile", "gles-3.2"]), 1);
    assert!(output.starts_with("error[format-invalid]: GL_INVALID_ENUM on gles-3.2"), "{output}");
}

#[test]
fn formats_rules_and_limits_are_explained_in_json() {
    let explain = |name| {
        let arguments = ["explain", name, "-p", "gles-3.0", "--format", "json"];
        json_lines(&finish(glverdict().args(arguments), 0).0).remove(0)
    };
    let format = explain("GL_RGB565");
    assert_eq!(format["bits"], json!({"red": 5, "green": 6, "blue": 5}));
    assert_eq!(
        format["pairs"],
        json!([["GL_RGB", "GL_UNSIGNED_BYTE"], ["GL_RGB", "GL_UNSIGNED_SHORT_5_6_5"]])
    );
    assert_eq!(explain("format-combination")["error"], "GL_INVALID_OPERATION");
    assert_eq!(explain("GL_MAX_TEXTURE_SIZE")["roles"], json!(["a limit of 2048"]));
}

#[test]
fn what_cannot_be_read_is_status_2() {
    for (subject, message) in [
        ("glActiveTexture(GL_TEXTUR0)", "no GL enum is called GL_TEXTUR0"),
        ("GL_RGBA16FF", "GL_RGBA16F?"),
        ("", "no GL call"),
    ] {
        let (_, errors) = finish(glverdict().args(["explain", subject]), 2);
        assert!(errors.contains(message), "{errors}");
    }
}
