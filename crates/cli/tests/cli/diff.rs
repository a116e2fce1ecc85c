use serde_json::Value;

use crate::{finish, glverdict, json_lines};

/// What `run` says of a script's last call, in the form of a difference's `a` and `b`.
fn last_answer(profile: &str, script: &str, kind: &Value) -> Value {
    let mut run = glverdict();
    let output = run
        .args(["run", "--format", "json", "--profile", profile, "-"])
        .write_stdin(script)
        .output();
    let last = json_lines(&String::from_utf8(output.unwrap().stdout).unwrap()).pop().unwrap();
    let field = match last["status"] == "checked" {
        true if kind == "result" => "result",
        true => "error",
        false => "status",
    };
    last[field].clone()
}

#[test]
fn each_entrys_script_gives_its_answers_in_run() {
    let functions = ["-f", "glTexStorage2D", "-f", "glGetTexImage", "-f", "glGetIntegerv"];
    let (output, _) = finish(
        glverdict().args(["diff", "gl-4.1", "gl-4.2", "--format", "json"]).args(functions),
        1,
    );
    let entries = json_lines(&output);
    for kind in ["only-b", "result", "code"] {
        assert!(entries.iter().any(|entry| entry["kind"] == kind), "{output}");
    }
    for entry in entries {
        let script = entry["script"].as_str().unwrap();
        assert_eq!(last_answer("gl-4.1", script, &entry["kind"]), entry["a"], "{entry}");
        assert_eq!(last_answer("gl-4.2", script, &entry["kind"]), entry["b"], "{entry}");
        assert_ne!(entry["a"], entry["b"]);
    }
}

#[test]
fn what_no_answer_reveals_needs_all() {
    let arguments = ["diff", "gl-4.5", "gl-4.6", "-f", "glTextureStorage2D"];
    let (output, _) = finish(glverdict().args(arguments), 0);
    assert!(output.contains("do not differ") && output.contains("--all shows"), "{output}");
    let (output, _) =
        finish(glverdict().args(arguments).args(["--all", "--format", "markdown"]), 1);
    assert!(output.contains("## The same error, but other answers are allowed"), "{output}");
}

#[test]
fn a_script_keeps_its_limits_and_each_difference_repeats_it() {
    let script = "@profile gl-1.1\n@limit GL_MAX_TEXTURE_SIZE 4096
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4096, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)
        glPixelStorei(GL_UNPACK_ROW_LENGTH, 1)";
    let arguments = ["diff", "gles-2.0", "gles-3.0", "-", "--format", "json"];
    let (output, _) = finish(glverdict().args(arguments).write_stdin(script), 1);
    let [call] = &json_lines(&output)[..] else { panic!("{output}") };
    assert_eq!(
        (&call["line"], &call["a"], &call["b"]),
        (&4.into(), &"GL_INVALID_ENUM".into(), &"GL_NO_ERROR".into())
    );
    assert!(
        call["script"]
            .as_str()
            .unwrap()
            .starts_with("@limit GL_MAX_TEXTURE_SIZE 4096\nglTexImage2D(")
    );
    finish(glverdict().args(arguments).args(["-f", "glTexImage2D"]).write_stdin(script), 0);
}

#[test]
fn bad_input_is_status_2() {
    let cases: [(&[&str], &str); 3] = [
        (&["gles-3.O", "gl-4.6"], "did you mean gles-3.0?"),
        (&["gl-4.5", "gl-4.6", "-f", "glTexImag2D"], "did you mean glTexImage2D?"),
        (&["gl-4.5", "gl-4.6", "missing.gl"], "cannot read missing.gl"),
    ];
    for (arguments, message) in cases {
        let (_, errors) = finish(glverdict().arg("diff").args(arguments), 2);
        assert!(errors.contains(message), "{errors}");
    }
}

#[test]
fn a_missing_function_is_shown_once_for_each_error_of_the_other_profile() {
    let script = "glDrawBuffer(GL_BACK)\nglDrawBuffer(GL_NONE)\nglDrawBuffer(0x1234)\n".repeat(2);
    let [human, json] = ["human", "json"].map(|format| {
        let arguments = ["diff", "gl-4.6", "gles-3.0", "--format", format, "-"];
        finish(glverdict().args(arguments).write_stdin(script.as_str()), 1).0
    });
    let shown: Vec<_> = human.lines().filter(|line| line.starts_with("<stdin>:")).collect();
    assert_eq!(shown, ["<stdin>:1: glDrawBuffer(GL_BACK)", "<stdin>:3: glDrawBuffer(0x1234)"]);
    let summary = "6 calls and 0 images; 4 further calls to missing functions not shown\n";
    assert!(human.ends_with(summary), "{human}");
    assert_eq!(json_lines(&json).len(), 6);
}

#[test]
fn functions_that_are_not_modelled_are_never_called_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let [more, fewer] = [("more", "'glMinmax', 'glResetMinmax'"), ("fewer", "'glResetMinmax'")]
        .map(|(name, functions)| {
            let path = folder.path().join(format!("{name}.toml"));
            let text = format!("name = '{name}'\nextends = 'gl-2.1'\nfunctions = [{functions}]");
            std::fs::write(&path, text).unwrap();
            path.display().to_string()
        });
    let arguments = ["diff", &more, &fewer, "-f", "glMinmax", "-f", "glResetMinmax"];
    let (output, _) = finish(glverdict().args(arguments), 1);
    assert!(output.contains("only more has 1 further function (glMinmax)"), "{output}");
    assert!(output.contains("both have them: 1 function (glResetMinmax)"), "{output}");

    let mut on_script = glverdict();
    on_script.args(["diff", &more, &fewer, "-"]).write_stdin("glResetMinmax(GL_MINMAX)");
    let (output, _) = finish(&mut on_script, 0);
    assert!(output.contains("1 call not modelled, and so not compared"), "{output}");
}
