//! Real drivers, through the public interface.

mod conform;

use std::path::Path;

use glverdict::{Call, Profile, consts};
use glverdict_driver::{
    Api, Device, Driver, ErrorKind, Isolated, NotRun, Outcome, Output, Request, testing,
};
use glverdict_script::Reader;

fn calls(script: &str) -> Vec<Call<'static>> {
    Reader::new(script.as_bytes())
        .filter_map(|statement| statement.unwrap().call().cloned())
        .collect()
}

fn mesa(api: Api, major: u8, minor: u8) -> Isolated {
    Isolated::open(testing::child(), None, &Request::new(api, major, minor)).unwrap()
}

fn angle(request: &Request) -> Isolated {
    Isolated::open(testing::child(), Some(&testing::angle()), request).unwrap()
}

fn last(driver: &mut Isolated, script: &str) -> Outcome {
    driver.run(&calls(script)).unwrap().pop().unwrap()
}

fn result(driver: &mut Isolated, script: &str) -> Output {
    let outcome = last(driver, script);
    outcome
        .answer()
        .and_then(|answer| answer.result.clone())
        .unwrap_or_else(|| panic!("{script}: {outcome:?}"))
}

#[test]
fn a_missing_library_says_what_to_install() {
    let child = testing::child();
    let (library, request) = (Some(Path::new("absent/libEGL.so")), Request::new(Api::Gles, 3, 0));
    let error = Driver::open(library, &request).err().unwrap();
    assert_eq!(error.kind(), ErrorKind::NoLibrary);
    let message = error.to_string();
    assert!(message.contains("absent/libEGL.so") && message.contains("install Mesa"), "{message}");
    if cfg!(unix) {
        assert_eq!(Isolated::open(child, library, &request).err(), Some(error));
    }
}

fn behaves_as_gl(driver: &mut Isolated) {
    let ints = |values: &[u32]| Output::Ints(values.iter().map(|&value| value.into()).collect());
    let read = "glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, hex(01020304))";
    for (script, expected) in [
        ("glGetIntegerv(GL_VIEWPORT, _)", ints(&[0, 0, 64, 64])),
        ("glClearColor(1, 0.5, 0.25, 0) glGetFloatv(GL_COLOR_CLEAR_VALUE, _)", Output::Floats(vec![1.0, 0.5, 0.25, 0.0])),
        ("glClearColor(1, 0, 1, 1) glClear(GL_COLOR_BUFFER_BIT) glIsTexture(7)", ints(&[0])),
        (read, Output::Bytes(vec![255, 0, 255, 255])),
        ("glGenTextures(2, {9, 7}) glBindTexture(GL_TEXTURE_2D, 7) glIsTexture(7)", ints(&[1])),
        ("glGetIntegerv(GL_TEXTURE_BINDING_2D, _)", ints(&[7])),
        ("glGenTextures(2, _)", ints(&[1, 2])),
        (
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, hex(ff804020))
             glGenFramebuffers(1, &5) glBindFramebuffer(GL_FRAMEBUFFER, 5)
             glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 7, 0)
             glCheckFramebufferStatus(GL_FRAMEBUFFER)",
            ints(&[consts::FRAMEBUFFER_COMPLETE]),
        ),
        (
            "glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, _)",
            ints(&[7]),
        ),
        (read, Output::Bytes(vec![0xff, 0x80, 0x40, 0x20])),
        ("glEnable(0) glViewport(0, 0, -1, 0) glGetError()", ints(&[consts::INVALID_ENUM])),
    ] {
        assert_eq!(result(driver, script), expected, "{script}");
    }

    let upload = "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 4)";
    let withheld = Outcome::NotRun(NotRun::OffsetWithoutBuffer);
    assert_eq!(last(driver, upload), withheld);
    let buffer = "glGenBuffers(1, &3) glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 3)
        glBufferData(GL_PIXEL_UNPACK_BUFFER, 8, hex(00000000 0a0b0c0d), GL_STATIC_DRAW)";
    assert_eq!(
        result(driver, &format!("{buffer} {upload} {read}")),
        Output::Bytes(vec![10, 11, 12, 13])
    );
    assert_eq!(last(driver, "glBufferSubData(GL_PIXEL_UNPACK_BUFFER, 0, 4, 4)"), withheld);
    assert_eq!(last(driver, "glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 4)"), withheld);
    assert_eq!(last(driver, &format!("glDeleteBuffers(1, &3) {upload}")), withheld);
    assert_eq!(last(driver, "glDeleteTextures(1 << 30, &7)"), Outcome::NotRun(NotRun::Memory));

    driver.reset().unwrap();
    assert_eq!(result(driver, "glIsTexture(7)"), ints(&[0]));
    assert_eq!(result(driver, read), Output::Bytes(vec![0; 4]));
}

#[test]
#[ignore = "needs Mesa"]
fn mesa_runs_scripts_at_the_requested_version() {
    for (api, major, minor) in
        [(Api::GlCore, 4, 5), (Api::GlCore, 3, 3), (Api::GlCompat, 4, 0), (Api::Gles, 3, 0)]
    {
        let mut driver = mesa(api, major, minor);
        assert_eq!(driver.info().version_number(), Some((major, minor)));
        assert!(driver.info().extensions.iter().any(|name| name == "GL_KHR_debug"));
        behaves_as_gl(&mut driver);
    }
    for (request, advice) in [
        (Request::new(Api::GlCore, 9, 0), "older version"),
        (Request::new(Api::WebGl, 1, 0), "ANGLE"),
    ] {
        let error = Isolated::open(testing::child(), None, &request).err().unwrap();
        assert!(
            error.kind() == ErrorKind::NoContext && error.to_string().contains(advice),
            "{error}"
        );
    }
}

#[test]
#[ignore = "needs Mesa"]
fn errors_in_a_primitive_show_at_its_end() {
    let script = calls("glBegin(GL_POINTS) glBindTexture(GL_TEXTURE_2D, 0) glEnd() glFlush()");
    let outcomes = mesa(Api::GlCompat, 1, 1).run(&script).unwrap();
    let errors: Vec<_> = outcomes.iter().map(Outcome::error).collect();
    assert_eq!(errors, [None, None, Some(consts::INVALID_OPERATION), Some(0)]);
}

#[test]
#[ignore = "needs Mesa 22.3"]
fn mesa_crashes_in_a_copy_without_a_read_buffer() {
    let mut driver = mesa(Api::GlCore, 4, 5);
    let script = calls("glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 4, 4, 0) glEnable(0)");
    let outcomes = driver.sweep(&calls("glReadBuffer(GL_NONE)"), &script).unwrap();
    assert!(
        matches!(&outcomes[0], Outcome::Crashed(how) if how.contains("SIGSEGV")),
        "{outcomes:?}"
    );
    assert_eq!(outcomes[1].error(), Some(consts::INVALID_ENUM));
}

#[test]
#[ignore = "needs ANGLE"]
fn angle_has_only_the_extensions_requested() {
    const BGRA: &str = "GL_EXT_texture_format_BGRA8888";
    let upload =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA, 1, 1, 0, GL_BGRA, GL_UNSIGNED_BYTE, NULL)";
    let request = Request::new(Api::Gles, 3, 0);
    let mut bare = angle(&request);
    assert_eq!((bare.info().is_angle, bare.info().version_number()), (true, Some((3, 0))));
    assert!(bare.info().requestable_extensions.iter().any(|name| name == BGRA));
    assert_ne!(last(&mut bare, upload).error(), Some(0));
    bare.reset().unwrap();
    behaves_as_gl(&mut bare);
    behaves_as_gl(&mut angle(&Request::new(Api::WebGl, 2, 0)));

    let mut extended = angle(&request.clone().with_extensions([BGRA]));
    for _ in 0..2 {
        assert_eq!(extended.run_fresh(&calls(upload)).unwrap()[0].error(), Some(0));
    }
    let refusal = |request| {
        Isolated::open(testing::child(), Some(&testing::angle()), &request).err().unwrap()
    };
    assert_eq!(refusal(request.with_extensions(["GL_EXT_absent"])).kind(), ErrorKind::NoExtension);
    assert!(refusal(Request::new(Api::GlCore, 4, 5)).to_string().contains("use Mesa"));
}

#[test]
#[ignore = "needs Mesa"]
fn strings_and_lists_of_them_reach_the_driver() {
    let mut driver = mesa(Api::Gles, 3, 0);
    let Output::Ints(names) = result(&mut driver, "glCreateShader(GL_VERTEX_SHADER)") else {
        panic!("glCreateShader returns a name");
    };
    let source = |count: u32, lengths: &str| {
        format!(r#"glShaderSource({}, {count}, {{"void ", "main"}}, {lengths})"#, names[0])
    };
    let length = format!("glGetShaderiv({}, GL_SHADER_SOURCE_LENGTH, _)", names[0]);
    assert_eq!(result(&mut driver, &(source(2, "NULL") + &length)), Output::Ints(vec![10]));
    assert_eq!(result(&mut driver, &(source(2, "{1, 2}") + &length)), Output::Ints(vec![4]));
    assert_eq!(last(&mut driver, &source(3, "NULL")), Outcome::NotRun(NotRun::Memory));

    let label = r#"glGenBuffers(1, &1) glBindBuffer(GL_ARRAY_BUFFER, 1)
        glObjectLabel(GL_BUFFER, 1, -1, "abc") glGetObjectLabel(GL_BUFFER, 1, 4, NULL, blob(4))"#;
    assert_eq!(result(&mut driver, label), Output::Bytes(b"abc\0".into()));
}

#[test]
#[ignore = "needs Mesa"]
fn a_profiles_own_row_makes_a_pointer_an_offset() {
    let row = r#"extends = "gles-3.0"
        [glDrawElements]
        section = "drawing"
        indices = { offset-into = "GL_ELEMENT_ARRAY_BUFFER" }"#;
    let request = Request::for_profile(&Profile::from_toml(row).unwrap());
    let mut driver = Isolated::open(testing::child(), None, &request).unwrap();
    let draw = "glDrawElements(GL_POINTS, -1, GL_UNSIGNED_BYTE, 4)";
    assert_eq!(last(&mut driver, draw), Outcome::NotRun(NotRun::OffsetWithoutBuffer));
    let bound = format!("glGenBuffers(1, &1) glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 1) {draw}");
    assert_eq!(last(&mut driver, &bound).error(), Some(consts::INVALID_VALUE));
}

#[test]
#[ignore = "needs ANGLE"]
fn a_profile_of_gles_1_is_served_and_probed() {
    let text = r#"api = "gles"
        version = [1, 1]
        features = ["GL_VERSION_ES_CM_1_0"]
        include = [{ file = "profiles/parts/common.toml" }]
        limits = { GL_MAX_TEXTURE_SIZE = 64 }"#;
    let profile = Profile::from_toml(text).unwrap();
    let mut driver = angle(&Request::for_profile(&profile));
    assert_eq!(driver.info().version_number(), Some((1, 1)));
    let mode = result(&mut driver, "glMatrixMode(GL_PROJECTION) glGetIntegerv(GL_MATRIX_MODE, _)");
    assert_eq!(mode, Output::Ints(vec![consts::PROJECTION.into()]));

    let device = Device::open(testing::child(), Some(&testing::angle()), &profile).unwrap();
    let probed = Profile::from_toml(&device.to_toml("mine").unwrap()).unwrap();
    assert_eq!((probed.name(), probed.registry_api()), ("mine", "gles1"));
    assert!(probed.limit("GL_MAX_TEXTURE_SIZE") > Some(64));
}
