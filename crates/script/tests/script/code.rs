//! Source code and pastes. The expected calls are those that each binding's own documentation gives.

use glverdict_script::code::{Code, Language, Settings};
use glverdict_script::paste::{Logger, Paste};

fn read(language: Language, text: &str) -> Code {
    Code::read(text, language, &Settings::default()).unwrap()
}

fn calls(language: Language, text: &str) -> Vec<String> {
    read(language, text).calls().iter().map(|own| own.call().to_string()).collect()
}

#[test]
fn each_binding_gives_the_call_of_c() {
    use Language::*;
    let enable = "glEnable(GL_BLEND)";
    for (language, text, call) in [
        (C, "GL_CHECK(glEnable(GL_BLEND));", enable),
        (C, "qglEnable(GL_BLEND);", enable),
        (C, "glad_glEnable((GLenum)GL_BLEND);", enable),
        (C, "glEnable_(GL_BLEND);", enable),
        (C, "#define CAP GL_BLEND\nvoid f() { funcs->glEnable(CAP); }", enable),
        (JavaScript, "this._gl.enable(this._gl.BLEND)", enable),
        (Java, "GLES30.glEnable(GLES30.GL_BLEND);", enable),
        (Python, "GL.glEnable(GL.GL_BLEND)  # glEnd()", enable),
        (Rust, "gl::Enable(gl::BLEND);", enable),
        (Rust, "gl.enable(glow::BLEND);", enable),
        (C, "GL_CALL(glEnable, GL_BLEND);", enable),
        (C, "GL_CALL(Enable(GL_BLEND));", enable),
        (C, "(*glEnable)(GL_BLEND);", enable),
        (C, "#if A\n#define glEnable p_enable\n#endif\nglEnable(GL_BLEND);", enable),
        (C, "#define glClearDepth glClearDepthf\nglClearDepth(z);", "glClearDepthf(d)"),
        (C, "void f() { CHECK_GL glEnd(); }", "glEnd()"),
        (C, "glLineWidth(GLfloat{w});", "glLineWidth(width)"),
        (Java, "GLES20.glLineWidth(w shr 1)", "glLineWidth(width)"),
        (Python, "glDepthMask(x is None)", "glDepthMask(flag)"),
        (JavaScript, "g.enable(g.BLEND)", enable),
        (JavaScript, "const g = c.getContext('webgl'); g.flush()", "glFlush()"),
        (Java, "glDrawBuffers(GL_COLOR_ATTACHMENT0);", "glDrawBuffers(n, bufs)"),
        (Any, "int w = 0; load(&w); glLineWidth(w);", "glLineWidth(width)"),
        (Any, "glEnableVertexAttribArray(POSITION);", "glEnableVertexAttribArray(index)"),
        (Any, "glDrawArrays(GL_QUADS, ...);", "glDrawArrays(GL_QUADS, first, count)"),
        (Python, "W = -1\ndef f(W): glLineWidth(W)", "glLineWidth(width)"),
        (Python, "class A:\n  W = -1\n  def f(self): glLineWidth(W)", "glLineWidth(width)"),
        (C, "#define V 1\n#if V & 2\nglEnd();\n#elifdef V\nglFlush();\n#endif", "glFlush()"),
        (Java, "GLES20.glGenTextures(1, ids, 0);", "glGenTextures(1, textures)"),
        (JavaScript, "gl.uniform2f(at, ...pair)", "glUniform2f(location, v0, v1)"),
        (
            JavaScript,
            "gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB, gl.RGB, gl.UNSIGNED_BYTE, image)",
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, width, height, border, GL_RGB, GL_UNSIGNED_BYTE, pixels)",
        ),
    ] {
        assert_eq!(calls(language, text), [call], "{text}");
        assert!(read(language, text).remarks().is_empty(), "{text}");
    }
}

#[test]
fn what_only_shares_a_name_is_no_call() {
    use Language::*;
    for (language, text) in [
        (C, "/* glEnd(); */ const char *s = \"glEnd()\"; void glEnd(void);"),
        (JavaScript, "cache.clear(); list.flush(); `${a} gl.finish()`"),
        (
            Java,
            "int glGetTexParameteri(GL gl, int a) { return 0; }\nint b = glGetTexParameteri(gl, 1);",
        ),
        (Python, "'''\nglEnd()\n'''"),
    ] {
        assert!(calls(language, text).is_empty(), "{text}");
    }
}

#[test]
fn a_slip_in_a_name_is_reported() {
    for (language, text) in [
        (Language::C, "void f() { qglFlsh(); }"),
        (Language::C, "void f() { glFlsuh(); }"),
        (Language::JavaScript, "gl.finsh();"),
        (Language::JavaScript, "gl.enable(gl.BLENDD);"),
        (Language::C, "glEnable(x ? GL_BLEND : GL_BLENDD);"),
        (Language::C, "glEnable(GL_BLEND;"),
        (Language::C, "#define glEnable(x) log(x)\nglEnable(GL_BLEND);"),
        (Language::C, "glEnd(); // glverdict: allow function-unavailble"),
    ] {
        assert_eq!(read(language, text).remarks().len(), 1, "{text}");
    }
    assert!(read(Language::C, "void f() { glDrawTheWorld(); }").remarks().is_empty());
}

#[test]
fn arms_are_tried_within_arms_unless_a_test_may_rule_one_out() {
    let arms = |text| {
        Vec::from_iter(
            read(Language::C, text).calls()[0].arms().iter().map(|own| own.call().to_string()),
        )
    };
    assert!(
        arms("glEnable(a ? GL_BLEND : b ? GL_DITHER : GL_FOG);")
            .contains(&"glEnable(GL_FOG)".into())
    );
    assert_eq!(
        arms("const GLenum c = es ? GL_BLEND : GL_FOG;\nif (es) glEnable(c);"),
        ["glEnable(cap)"]
    );
}

#[test]
fn prose_hides_no_call_and_invents_no_error() {
    for text in [
        "I load textures/*.png like this:\n```c\nglEnable(GL_FOG);\n```",
        "I can't get this to work: glEnable(GL_FOG); and I don't know why",
        "see https://example.org/a glEnable(GL_FOG);",
        "as it says in issue #12, glEnable(GL_FOG);",
        "from the tutorial:\n// glEnd();\nglEnable(GL_FOG);",
        "Window is 1280 x 720, OpenGL ES 3.0\nglEnable(GL_FOG);",
    ] {
        let paste = Paste::read(text, None).unwrap();
        let calls = Vec::from_iter(paste.code().calls().iter().map(|own| own.call().to_string()));
        assert_eq!((calls, paste.errors().len()), (vec!["glEnable(GL_FOG)".into()], 0), "{text}");
    }
    let paste = Paste::read("glFlush();\nand I get error 1282", None).unwrap();
    assert_eq!((paste.code().calls().len(), paste.errors()[0].error()), (1, Some(0x502)));
}

#[test]
fn calls_follow_each_other_only_within_one_branch() {
    let follows = |language, text| {
        Vec::from_iter(read(language, text).calls().iter().map(|own| own.follows_last()))
    };
    let text = "void f() { glFlush(); glFlush(); if (a) glFlush(); else glFlush(); glFlush(); }";
    assert_eq!(follows(Language::C, text), [false, true, false, false, false]);
    let text = "if a:\n  glFlush()\n  glFlush()\nelse:\n  glFlush()\n";
    assert_eq!(follows(Language::Python, text), [false, true, false]);
    let text = "7 glFlush()\n8 glFlush()\n...\n12 glFlush()\n";
    assert_eq!(follows(Language::Any, text), [false, true, false]);
}

#[test]
fn a_message_gives_its_code_and_the_arguments_that_it_states() {
    for (text, logger, code, call) in [
        (
            "Mesa: User error: GL_INVALID_ENUM in glTexParameter(pname=GL_GENERATE_MIPMAP)",
            Some(Logger::Mesa),
            Some(0x500),
            "glTexParameteri(target, GL_GENERATE_MIPMAP, param)",
        ),
        (
            "GL_INVALID_OPERATION in glGenerateMipmap(invalid internal format GL_R8UI)",
            Some(Logger::Mesa),
            Some(0x502),
            "glGenerateMipmap(target)",
        ),
        (
            "glEnable: Enum 0x0DE1 is currently not supported.",
            None,
            None,
            "glEnable(GL_TEXTURE_2D)",
        ),
        (
            "WebGL: INVALID_ENUM: enable: invalid capability",
            Some(Logger::Browser),
            Some(0x500),
            "glEnable(cap)",
        ),
        (
            "12: warning: glGetError(glBindBuffer) = GL_INVALID_ENUM",
            None,
            Some(0x500),
            "glBindBuffer(target, buffer)",
        ),
        ("\u{1b}[31mglCullFace failed: 0x0500\u{1b}[0m", None, Some(0x500), "glCullFace(mode)"),
        (
            "GLError(\n err = 1281,\n baseOperation = glBufferData,\n cArguments = (\n  GL_ARRAY_BUFFER,\n  \
             -4,\n  array([0, ..., dtype=...,\n  GL_STATIC_DRAW,\n )\n)",
            Some(Logger::PyOpenGl),
            Some(0x501),
            "glBufferData(GL_ARRAY_BUFFER, -4, data, usage)",
        ),
    ] {
        let paste = Paste::read(text, None).unwrap();
        let [error] = paste.errors() else { panic!("{text}: {paste:?}") };
        let read = (error.logger(), error.error(), error.call().unwrap().to_string());
        assert_eq!(read, (logger, code, call.into()), "{text}");
        assert!(paste.code().calls().is_empty(), "{text}");
    }
}

#[test]
fn code_that_handles_errors_is_no_message_and_repeats_are_counted() {
    let code = "switch (glGetError()) {\ncase GL_INVALID_ENUM: puts(\"GL_INVALID_ENUM: bad enum\");\n}\nglFlush();";
    assert!(Paste::read(code, None).unwrap().errors().is_empty());
    let log = "GL_INVALID_VALUE in glLineWidth\n".repeat(3);
    let paste = Paste::read(&log, None).unwrap();
    assert_eq!(Vec::from_iter(paste.errors().iter().map(|own| own.count())), [3]);
}
