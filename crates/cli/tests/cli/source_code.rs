//! Source code and unknown values. Table 3.2 of OpenGL ES 3.0 has neither an unsized `GL_RED` nor
//! `GL_RGBA8` from floats.

use serde_json::Value;

use crate::{finish, glverdict, json_lines};

fn run(name: &str, text: impl AsRef<[u8]>, status: i32) -> Vec<Value> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    let arguments = ["run", "--format", "json", "--profile", "gles-3.0", name];
    json_lines(&finish(glverdict().current_dir(&folder).args(arguments), status).0)
}

fn refusals(lines: &[Value]) -> Vec<(u64, &str)> {
    let refused =
        lines.iter().filter(|own| own["error"].as_str().is_some_and(|it| it != "GL_NO_ERROR"));
    refused.map(|own| (own["line"].as_u64().unwrap(), own["error"].as_str().unwrap())).collect()
}

fn check(text: &str) -> (String, String) {
    finish(glverdict().args(["check", "--profile", "gles-3.0", "-"]).write_stdin(text), 0)
}

#[test]
fn a_call_is_read_as_each_language_writes_it() {
    for (name, function, prefix, null) in [
        ("a.c", "glTexImage2D", "GL_", "NULL"),
        ("a.gl", "qglTexImage2D", "GL_", "NULL"),
        ("a.gl", "glad_glTexImage2D", "GL_", "NULL"),
        ("a.cpp", "funcs->glTexImage2D", "GL_", "nullptr"),
        ("a.js", "gl.texImage2D", "gl.", "null"),
        ("paste.txt", "gl.texImage2D", "gl.", "null"),
        ("A.java", "GLES30.glTexImage2D", "GLES30.GL_", "null"),
        ("a.py", "GL.glTexImage2D", "GL.GL_", "None"),
        ("a.rs", "gl::TexImage2D", "gl::", "ptr::null()"),
        ("a.rs", "gl.tex_image_2d", "glow::", "None"),
    ] {
        let upload = |kind: &str| {
            format!(
                "\n{function}({prefix}TEXTURE_2D, 0, {prefix}RGBA8, w, h, 0, {prefix}RGBA, {prefix}{kind}, {null});\n"
            )
        };
        assert_eq!(
            refusals(&run(name, upload("FLOAT"), 1)),
            [(2, "GL_INVALID_OPERATION")],
            "{function}"
        );
        assert_eq!(run(name, upload("UNSIGNED_BYTE"), 0).len(), 1, "{function}");
    }
}

const FUNCTION: &str = "#include <GLES3/gl3.h>
#define FORMAT GL_RED
void fill(int w, const void *px) {
    // glBegin(GL_QUADS);
    puts(\"glBegin(GL_QUADS)\");
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, px);
    GL_CHECK(glTexImage2D(GL_TEXTURE_2D, 0, FORMAT, w, w, 0, FORMAT, GL_UNSIGNED_BYTE, px));
}
";

#[test]
fn a_call_in_a_function_is_refused_only_if_it_fails_in_any_state() {
    let lines = run("fill.c", FUNCTION, 1);
    assert_eq!((lines.len(), refusals(&lines)), (2, vec![(7, "GL_INVALID_OPERATION")]));
}

#[test]
fn a_file_as_people_save_it_gives_the_same_verdicts() {
    let text = format!("\u{feff}{}", FUNCTION.replace('\n', " \r\n"));
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let clean = run("fill.c", FUNCTION, 1);
    assert_eq!(run("fill.c", text, 1), clean);
    assert_eq!(run("fill.c", wide, 1), clean);
}

#[test]
fn what_was_not_checked_is_never_valid() {
    assert!(check("glEnable(GL_BLEND)").0.contains("are valid"));
    for text in ["glEnable(cap)", "gl.flush();\ngl.switchOn(gl.BLEND);"] {
        assert!(check(text).0.contains("not fully judged"), "{text}");
    }
}

#[test]
fn a_misspelt_enum_is_still_an_error() {
    let mut command = glverdict();
    command.args(["run", "--profile", "gles-3.0", "-"]).write_stdin("CHECK(glEnable(GL_BLEN));");
    assert!(finish(&mut command, 2).1.contains("did you mean GL_BLEND?"));
}
