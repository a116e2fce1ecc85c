use std::io::{self, Read};

use glverdict::{Value, consts};
use glverdict_script::{Action, ErrorKind, MAX_NESTING, MAX_VALUES, Reader, parse_call};

use crate::{Trickle, error, read, transcript};

fn last_argument(text: &str) -> Value<'static> {
    parse_call(text).unwrap().0.arguments().last().unwrap().clone()
}

#[test]
fn integers_are_evaluated_as_in_c() {
    for (text, value) in [
        ("0x1908", 6408),
        ("0x1e+1", 31),
        ("010", 8),
        ("4u", 4),
        ("4.0f", 4),
        ("-2147483648", -2147483648),
        ("GL_TEXTURE0 + 1", 0x84C1),
        ("GL_MAP_READ_BIT | GL_MAP_WRITE_BIT", 3),
        ("1 + 2 * 3 << 1 | 1", 15),
        ("10 - 3 - 2", 5),
        ("-7 / 2", -3),
        ("(1 + 2) /* three */ * sizeof(GLushort)", 6),
        ("(GLint)GL_RGBA8", 0x8058),
        ("(GLint)0xFFFFFFFF", -1),
        ("(unsigned char)257", 1),
        ("static_cast<GLsizei>(2.9)", 2),
        ("GLint(true)", 1),
        ("param = GL_TRUE", 1),
    ] {
        assert_eq!(
            last_argument(&format!("glPixelStorei(0, {text})")),
            Value::Int(value),
            "{text}"
        );
    }
    assert_eq!(last_argument("glStencilMask(~0u)"), Value::Int(0xFFFF_FFFF));
    assert_eq!(last_argument("glClearDepth(-1.5e-1f)"), Value::Float(-0.15));
    assert_eq!(last_argument("glClearDepth(1 / 4.)"), Value::Float(0.25));
    assert_eq!(last_argument("glClearDepth(-inf)"), Value::Float(f64::NEG_INFINITY));
    assert!(last_argument("glClearDepth(nan)").as_float().unwrap().is_nan());
}

#[test]
fn pointers_take_every_form() {
    for (text, value) in [
        ("nullptr", Value::Null),
        ("(void*)0", Value::Null),
        ("(const GLvoid *) 16", Value::Int(16)),
        ("(char*)NULL + 16", Value::Int(16)),
        ("reinterpret_cast<void*>(16)", Value::Int(16)),
        ("blob(1 << 40)", Value::Zeroed(1 << 40)),
        ("hex(ff 80\n 4020)", Value::Bytes(vec![255, 128, 64, 32].into())),
        ("{1, 2,}", Value::List(vec![1.into(), 2.into()])),
        ("&1", Value::List(vec![1.into()])),
        ("_", Value::Output),
    ] {
        assert_eq!(last_argument(&format!("glGetTexImage(0, 0, 0, 0, {text})")), value, "{text}");
    }
}

const SCRIPT: &str = "@profile my phone.toml # é\n@limit GL_MAX_TEXTURE_SIZE 4096\n\n\
    glFlush(); glBindTexture(GL_TEXTURE_2D, // target\n    texture = 1 /* name */);\n\
    => GL_NO_ERROR | GL_INVALID_VALUE\nglfwSwapBuffers(window)";

#[test]
fn statements_know_their_place() {
    let [profile, limit, flush, bind, other] = &read(SCRIPT)[..] else { panic!() };
    assert_eq!(profile.action(), &Action::Profile("my phone.toml".into()));
    assert!(matches!(limit.action(), Action::Limit { value: 4096, .. }));
    assert_eq!((flush.source().line(), flush.expected()), (4, None));
    let source = bind.source();
    assert_eq!((source.line(), source.column()), (4, 12));
    assert_eq!(&source.text()[source.span()], "glBindTexture");
    assert_eq!(&source.text()[source.argument_span(1).unwrap()], "1");
    assert_eq!(bind.expected(), Some(&[0, consts::INVALID_VALUE][..]));
    assert_eq!((other.name(), other.source().line(), other.call()), ("glfwSwapBuffers", 7, None));
}

#[test]
fn the_way_a_file_is_saved_changes_nothing() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let crlf = SCRIPT.replace('\n', "\r\n");
    let variants: [Vec<u8>; 6] = [
        format!("\u{feff}{crlf}").into(),
        SCRIPT.replace('\n', "\r").into(),
        SCRIPT.replace('\n', " \t\n").into(),
        SCRIPT.replace("; ", ";\u{a0}").replace(", ", ",\u{a0}").into(),
        utf16(&format!("\u{feff}{crlf}"), u16::to_le_bytes),
        utf16(SCRIPT, u16::to_be_bytes),
    ];
    for variant in variants {
        assert_eq!(transcript(&variant[..]), transcript(SCRIPT.as_bytes()));
        assert_eq!(transcript(Trickle(&variant)), transcript(SCRIPT.as_bytes()));
    }
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (text, message) in [
        (
            "\nglEnable(\n  GL_TEXTUR_2D)",
            "3:3: no GL enum is called GL_TEXTUR_2D; did you mean GL_TEXTURE_2D?",
        ),
        ("glEnable(BLEND)", "1:10: no GL enum is called BLEND; did you mean GL_BLEND?"),
        ("glflush()", "1:1: no GL function is called glflush; did you mean glFlush?"),
        ("glBindTexture(1)", "1:1: glBindTexture takes 2 arguments"),
        ("glEnable(blob(4))", "1:10: `cap` (GLenum) of glEnable takes a number, not memory"),
        ("glEnable(0.5)", "1:10: `cap` (GLenum) of glEnable takes a whole number"),
        (
            "glPixelStorei(0, 1 << 31)",
            "1:18: `param` (GLint) of glPixelStorei cannot hold 2147483648",
        ),
        ("glGenTextures(1, &0.5)", "1:18: `textures` (GLuint *) of glGenTextures takes a whole"),
        (
            "glDeleteTextures(1, _)",
            "1:21: `textures` (const GLuint *) of glDeleteTextures is an input",
        ),
        ("glBindTexture(texture = 1, target = 2)", "1:25: `texture` is argument 2"),
        ("glEnable(1 / 0)", "1:10: division by zero"),
        ("glEnable(0xFFFFFFFFFFFFFFFF + 1)", "1:10: this number does not fit in 64 bits"),
        ("glGenTextures(1, blob(-1))", "1:18: blob takes a number of bytes"),
        ("glGenTextures(1, hex(123))", "1:18: hex takes two digits for each byte"),
        (
            "glFlush() => GL_INVALID_ENUN",
            "1:14: no GL error is called GL_INVALID_ENUN; did you mean",
        ),
        ("glFlush() => GL_RGBA", "1:14: no GL error is called GL_RGBA"),
        ("glEnable(1\nglFlush()", "2:1: expected `,` or `)`, found `glFlush`"),
        ("glEnable(1\n\n", "1:1: this is not finished"),
        ("glFlush()\n/* glFlush()", "2:1: this comment is never closed"),
        ("CHECK(glFlush());", "1:7: write glFlush as a call of its own"),
        ("@profile\nglFlush()", "1:9: expected a profile's name"),
        ("@limit GL_MAX_TEXTURE_SIZE\n4", "1:27: expected a value"),
        ("@profle gl-1.1", "1:1: a directive is @profile or @limit"),
    ] {
        let error = error(text);
        assert!(error.to_string().starts_with(message), "{text}: {error}");
        assert_ne!(error.kind(), ErrorKind::CutShort);
    }
    for text in ["", "glFlush() glFlush()", "@profile gl-1.1", "memcpy(1, 2, 3)"] {
        assert!(parse_call(text).is_err(), "{text}");
    }
}

#[test]
fn limits_are_wide_but_firm() {
    let nested = |depth| format!("glEnable({}1{})", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(last_argument(&nested(MAX_NESTING)), Value::Int(1));
    assert_eq!(error(nested(MAX_NESTING + 1)).kind(), ErrorKind::Limit);
    let long =
        format!("glBufferData(0, 0, hex({}), 0)\nglFlush()", "0123456789abcdef\n".repeat(30_000));
    let statements = read(long);
    let data = statements[0].call().unwrap().argument("data");
    assert!(matches!(data, Some(Value::Bytes(bytes)) if bytes.len() == 240_000));
    assert_eq!(statements[1].source().line(), 30_002);
}

#[test]
#[ignore = "needs several seconds in a debug build"]
fn endless_input_is_refused() {
    let endless = Reader::new(b"glEnable(".chain(io::repeat(b'1'))).next().unwrap();
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::Limit);
    let list = format!("glDeleteTextures(1, {{{}}})", "1,".repeat(MAX_VALUES + 1));
    assert_eq!(error(list).kind(), ErrorKind::Limit);
}

#[test]
#[ignore = "needs ../shared"]
fn every_shared_case_is_read() {
    let cases = std::path::Path::new(env!("GLVERDICT_SHARED")).join("cases");
    for folder in ["spec", "reports"] {
        for entry in std::fs::read_dir(cases.join(folder)).unwrap() {
            let text = std::fs::read_to_string(entry.unwrap().path()).unwrap();
            let calls = read(&text).iter().filter(|statement| statement.call().is_some()).count();
            assert_eq!(calls, text.lines().filter(|line| line.starts_with("gl")).count());
        }
    }
}

#[test]
fn strings_are_read_with_the_escapes_of_c_and_written_back() {
    let line = r#"glShaderSource(1, 2, {"a\t\"b\"\n" "c\\", "\101\x42\303\251\0"}, NULL)"#;
    let call = read(line)[0].call().unwrap().clone();
    let text = |text: &'static str| glverdict::Value::Text(text.into());
    assert_eq!(
        call.arguments()[2],
        glverdict::Value::List(vec![text("a\t\"b\"\nc\\"), text("ABé\0")])
    );
    assert_eq!(read(call.to_string())[0].call(), Some(&call));

    let one = read(r#"glShaderSource(1, 1, {"a"}, NULL)"#)[0].call().unwrap().clone();
    assert_eq!(read(one.to_string())[0].call(), Some(&one));
    assert!(
        error(r#"glBufferData(GL_ARRAY_BUFFER, 1, "a", GL_STATIC_DRAW)"#)
            .to_string()
            .contains("not a string")
    );
}
