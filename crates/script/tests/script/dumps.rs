use glverdict::{Value, consts};
use glverdict_script::{Action, ErrorKind, Event, Reader};

use crate::{Trickle, error, read, transcript};

pub const DUMP: &str = r##"// process.name = "/usr/bin/game"
2 @0 glXCreateContext(dpy = 0x10, vis = &{visualid = 969, depth = 24}, shareList = NULL, direct = True) = 0x20
5 @1a glXMakeCurrent(dpy = 0x10, drawable = 2097154, ctx = 0x20) = True
6 @1a glViewport(x = 0, y = 0, width = 64, height = 32) // fake
7 @1a glShaderSource(shader = 2, count = 1, string = &"#version 100
// a \"quote\" ) \\
8 glFlush()", length = NULL)
8 @1a glBufferData(target = GL_ARRAY_BUFFER, size = 12, data = blob(12), usage = GL_FUTURE_DRAW)
Backtrace:
game+0xa11d1
/lib/libc.so.6: __libc_start_main_impl+0x84: ../csu/libc-start.c:360
9 @1a glGetError() = GL_INVALID_ENUM
10 @1a memcpy(dest = 0x7f3cee50f044, src = blob(100), n = 100) // fake
11 @1a glFutureEXT(a = -nan(ind), b = 1.#INF, c = L"wide", d = 1e+06)
12 @1a glXSwapBuffers(dpy = 0x10, drawable = 2097154)

13 @1a glGenTextures(n = 1, textures = ?) // incomplete
"##;

#[test]
fn a_dump_is_read_unedited() {
    let all = read(DUMP);
    let [_, current, viewport, _, data, get_error, copy, future, swap, last] = &all[..] else {
        panic!("{all:#?}")
    };
    assert_eq!(current.action(), &Action::Event(Event::MadeCurrent(0x20)));
    assert_eq!((current.number(), current.thread()), (Some(5), Some(26)));
    assert_eq!(viewport.drawable_size(), Some((64, 32)));
    assert_eq!(data.call().unwrap().arguments()[2..], [Value::Unrecorded(12), Value::Other]);
    assert_eq!((data.source().line(), data.backtrace().len()), (8, 2));
    assert_eq!(data.backtrace()[0], "game+0xa11d1");
    assert_eq!(get_error.returned(), Some(&consts::INVALID_ENUM.into()));
    assert!(copy.is_fake() && copy.name() == "memcpy" && !copy.is_incomplete());
    assert!(matches!(future.action(), Action::Other(arguments) if arguments.len() == 4));
    assert_eq!(swap.action(), &Action::Event(Event::Swapped));
    assert!(last.is_incomplete() && last.source().line() == 17);
    assert_eq!(transcript(Trickle(DUMP.as_bytes())), transcript(DUMP.as_bytes()));
    let coloured = DUMP.replace(" gl", " \x1b[1mgl").replace('(', "\x1b[0m(");
    assert_eq!(transcript(coloured.as_bytes()), transcript(DUMP.as_bytes()));
}

#[test]
fn a_dump_cut_anywhere_is_sound_up_to_the_cut() {
    let whole = read(DUMP);
    let mut cuts = 0;
    for length in DUMP.find('\n').unwrap()..DUMP.len() {
        for (outcome, original) in Reader::new(&DUMP.as_bytes()[..length]).zip(&whole) {
            match outcome {
                // A cut can take a result away, or some of its digits.
                Ok(statement) => assert_eq!(
                    statement.call().map(|own| (own.name(), own.arguments())),
                    original.call().map(|own| (own.name(), own.arguments()))
                ),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::CutShort, "{length}: {error}");
                    cuts += 1;
                }
            }
        }
    }
    assert!(cuts > DUMP.len() / 2);
    assert_eq!(error("1 glEnable(cap = ,)\n2 glFlush()\n").kind(), ErrorKind::Syntax);
    assert_eq!(error(b"at\x10\x20\x01\0\x80\x80").kind(), ErrorKind::BinaryTrace);
}

#[test]
fn only_recorded_calls_are_read_leniently() {
    assert!(read("// process.name = \"a\"\nglEnable(GL_FUTURE)")[0].is_recorded());
    assert!(read("eglBindAPI(EGL_OPENGL_ES_API) = EGL_TRUE\nglEnable(GL_FUTURE)")[1].is_recorded());
    assert_eq!(error("7 glFlush()\nglEnable(GL_FUTURE)").kind(), ErrorKind::UnknownName);
}

#[test]
fn every_window_system_gives_the_same_events() {
    let shared = "Event(Created { context: 9, share: Some(7) })";
    for (call, action) in [
        ("glXCreateNewContext(1, 2, GLX_RGBA_TYPE, 0x7, True) = 0x9", shared),
        ("glXCreateContextAttribsARB(1, 2, 0x7, True, {}) = 0x9", shared),
        ("eglCreateContext(1, 2, 0x7, {EGL_NONE}) = 0x9", shared),
        ("wglCreateContextAttribsARB(1, 0x7, {0}) = 0x9", shared),
        ("CGLCreateContext(1, 0x7, &0x9) = kCGLNoError", shared),
        ("wglCreateContext(1) = 0x9", "Event(Created { context: 9, share: None })"),
        ("wglShareLists(0x7, 0x9) = TRUE", "Event(Shared { context: 9, share: 7 })"),
        ("eglMakeCurrent(1, 2, 3, 0x9) = EGL_TRUE", "Event(MadeCurrent(9))"),
        ("wglMakeCurrent(NULL, NULL) = TRUE", "Event(Released)"),
        ("CGLDestroyContext(0x9) = kCGLNoError", "Event(Destroyed(9))"),
        ("eglSwapBuffersWithDamageKHR(1, 2, NULL, 0) = EGL_TRUE", "Event(Swapped)"),
        ("eglCreateContext(1, 2, NULL, {}) = NULL", "Other"),
        ("glXMakeCurrent(1, 2, 0x9) = False", "Other"),
        ("CGLSetCurrentContext(0x9) = kCGLBadContext", "Other"),
    ] {
        let found = format!("{:?}", read(format!("1 {call}\n"))[0].action());
        assert!(found.starts_with(action), "{call}: {found}");
    }
}

#[test]
fn bytes_that_apitrace_garbles_do_not_end_a_string() {
    // apitrace 11.1 prints this for the UTF-8 bytes of `“a”`.
    let all = read(r#"7 glPushDebugGroup(0, 1, 7, "\442\0\334a\442\0\335")"#);
    assert_eq!(all[0].call().unwrap().arguments()[3], Value::Text("???a???".into()));
}
