//! `glverdict explain` on code and on logged errors. The messages are in the forms that Mesa, ANGLE
//! and the browsers use.

use serde_json::{Value, json};

use crate::{finish, glverdict, json_lines};

fn explain(text: &str, profile: &str, status: i32) -> Vec<Value> {
    let arguments = ["explain", "--format", "json", "--profile", profile, "-"];
    json_lines(&finish(glverdict().args(arguments).write_stdin(text), status).0)
}

fn rules(line: &Value, field: &str) -> Vec<String> {
    let each = line[field].as_array().unwrap().iter();
    each.map(|own| own["rule"].as_str().unwrap().to_owned()).collect()
}

/// The rules that the last call breaks only if it follows the others.
fn in_order(text: &str, profile: &str, status: i32) -> Vec<String> {
    let mut found = rules(explain(text, profile, status).last().unwrap(), "warnings");
    found.retain(|own| !own.ends_with("-unknown"));
    found
}

#[test]
fn the_likeliest_rule_is_the_one_that_the_message_words() {
    for (profile, message, rule) in [
        (
            "gles-3.0",
            "GL_INVALID_OPERATION in glTexImage2D(immutable texture)",
            "texture-immutable",
        ),
        ("gles-3.0", "GL_INVALID_OPERATION in glTexImage2D", "format-combination"),
        ("gl-4.6", "glDrawArrays failed with GL error 0x502", "vertex-array-unbound"),
        (
            "webgl-1",
            "WebGL: INVALID_VALUE: texImage2D: width or height out of range a.js:1",
            "size-exceeds-limit",
        ),
        (
            "webgl-2",
            "WebGL warning: drawElements: Index buffer too small.",
            "indices-exceed-buffer",
        ),
        ("webgl-2", "[.WebGL-0x7f] GL_INVALID_OPERATION: Feedback loop formed.", "feedback-loop"),
        (
            "webgl-2",
            "Error: WebGL: drawElements: texture on unit 2 is also attachment 0x8ce1.",
            "feedback-loop",
        ),
        ("gles-3.0", "Framebuffer not complete: 0x8CD6", "attachment-not-renderable"),
    ] {
        let line = &explain(message, profile, 0)[0];
        assert_eq!(
            (&*rules(line, "rules")[0], &line["status"]),
            (rule, &json!("skipped")),
            "{message}"
        );
    }
}

#[test]
fn the_arguments_of_a_message_are_judged() {
    let message = "GL_INVALID_OPERATION in glTexImage2D(format = GL_RGBA, type = GL_FLOAT, internalformat = GL_RGBA8)";
    assert_eq!(rules(&explain(message, "gles-3.0", 1)[0], "violations"), ["format-combination"]);
    assert!(rules(&explain(message, "gl-4.6", 0)[0], "violations").is_empty());
}

#[test]
fn what_earlier_calls_cause_is_shown_with_its_condition() {
    let image = "glTexImage2D(GL_TEXTURE_2D, 0, storage, 8, 8, 0, layout, type, entries);
        glBindImageTexture(slot, table, 0, GL_FALSE, 0, GL_READ_ONLY, storage);";
    assert_eq!(in_order(image, "gles-3.1", 1), ["image-texture-mutable"]);
    assert!(in_order(image, "gl-4.6", 0).is_empty());
    let target =
        "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB32F, side, side, 0, gl.RGB, gl.FLOAT, null);
        gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
        gl.clear(gl.COLOR_BUFFER_BIT);";
    assert_eq!(in_order(target, "webgl-2", 1), ["framebuffer-incomplete"]);
    let (out, _) = finish(glverdict().args(["explain", "-p", "webgl-2", target]), 1);
    assert!(out.contains("`target` is the texture that was bound before"), "{out}");
}

#[test]
fn no_finding_comes_from_a_guess() {
    let image =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, w, h, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);";
    let storage = "glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, w, h);";
    assert_eq!(in_order(&format!("{storage}{image}"), "gles-3.0", 1), ["texture-immutable"]);
    for text in [
        format!(
            "{image} glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 512, 512, GL_RGBA, GL_UNSIGNED_BYTE, p);"
        ),
        format!("if (modern) {storage} else {image}"),
        format!("{storage} glBindTexture(GL_TEXTURE_2D, other); {image}"),
        format!("{storage} glActiveTexture(unit); {image}"),
        "glTexStorage2D(GL_TEXTURE_2D, 1, format, 4, 4);
         glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RED, GL_FLOAT, p);"
            .into(),
        "glBindFramebuffer(GL_FRAMEBUFFER, target); glClear(GL_COLOR_BUFFER_BIT);".into(),
        "glBindBuffer(GL_ARRAY_BUFFER, vbo); glBufferSubData(GL_ARRAY_BUFFER, 0, 64, p);".into(),
    ] {
        assert!(in_order(&text, "gles-3.0", 0).is_empty(), "{text}");
    }
}

#[test]
fn an_excerpt_of_a_dump_is_not_blamed_for_its_gaps() {
    let dump = "41 glBindTexture(target = GL_TEXTURE_2D, texture = 7)
...
90 glTexSubImage2D(target = GL_TEXTURE_2D, level = 0, xoffset = 0, yoffset = 0, width = 9, height = 9, \
format = GL_RGBA, type = GL_UNSIGNED_BYTE, pixels = 0x40)
91 glEnable(cap = GL_TEXTURE_2D)";
    let errors = Vec::from_iter(explain(dump, "gl-4.6", 1).iter().map(|own| own["error"].clone()));
    assert_eq!(errors, ["GL_NO_ERROR", "GL_NO_ERROR", "GL_INVALID_ENUM"]);
}

#[test]
fn a_listing_is_summarised_and_prose_is_refused() {
    let listing = "OpenGL renderer string: V3D 4.2\nOpenGL ES profile version string: OpenGL ES 3.1 Mesa 21.0.0";
    let line = &explain(listing, "gl-4.6", 0)[0];
    assert_eq!((&line["profile"], &line["renderer"]), (&json!("gles-3.1"), &json!("V3D 4.2")));
    let (_, errors) = finish(glverdict().args(["explain", "my texture is black"]), 2);
    assert!(errors.contains("no GL call, no logged error"), "{errors}");
}

#[test]
#[ignore = "needs the shared cases"]
fn every_shared_paste_gets_an_answer() {
    let folder = std::path::Path::new(env!("GLVERDICT_SHARED")).join("cases/faults/pastes");
    let paths = Vec::from_iter(std::fs::read_dir(folder).unwrap().map(|own| own.unwrap().path()));
    assert!(paths.len() > 10);
    for path in paths {
        let output = glverdict().arg("explain").arg(&path).output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.code() < Some(2) && text.lines().count() > 3, "{path:?}: {text}");
    }
}

#[test]
fn run_takes_no_state_for_known_that_other_code_may_have_set() {
    for text in [
        "vbo.bind()\ngl.bufferData(gl.ARRAY_BUFFER, 4, gl.STATIC_DRAW)",
        "const clean = () => gl.flush();\ngl.bufferData(gl.ARRAY_BUFFER, 4, gl.STATIC_DRAW)",
    ] {
        finish(glverdict().args(["run", "-p", "webgl-1", "-"]).write_stdin(text), 0);
    }
    let alone = "gl.bufferData(gl.ARRAY_BUFFER, 4, gl.STATIC_DRAW)";
    finish(glverdict().args(["run", "-p", "webgl-1", "-"]).write_stdin(alone), 1);
}
