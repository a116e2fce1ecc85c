//! Where the tracer misleads: as dumps, and as `quirks.c` makes it do on Mesa.

use crate::standing::{ON_ES_2, ON_ES_3, assert_says, check};

const UPDATE: &str =
    "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))";

#[test]
fn an_empty_blob_is_one_whose_length_the_tracer_did_not_know() {
    let upload =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_HALF_FLOAT_OES, blob(0))";
    assert_says(
        check("-p gles-2.0", &[ON_ES_2, upload], 1),
        "valid on gles-2.0 with GL_OES_texture_half_float.",
    );
}

#[test]
fn the_tracers_own_error_at_a_compressed_upload_is_no_finding() {
    let upload =
        "glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 4, 4, 0, 8, blob(8))";
    check("-p gles-3.0", &[ON_ES_3, upload, "glGetError() = GL_INVALID_ENUM"], 0);
    check("-p gles-3.0", &[ON_ES_3, upload, "glGetError() = GL_INVALID_VALUE"], 1);
}

/// The status of `call` on a surface with these attributes, of a config that `chosen` speaks of.
fn on_surface(chosen: &[&str], attributes: &str, call: &str, status: i32) {
    let surface = format!("eglCreatePbufferSurface(0x1, 0x2, {{{attributes} EGL_NONE}}) = 0x3");
    let current = [
        "eglCreateContext(0x1, 0x2, NULL, NULL) = 0x4",
        "eglMakeCurrent(0x1, 0x3, 0x3, 0x4) = EGL_TRUE",
    ];
    check("-p gles-3.0", &[chosen, &[&surface], &current, &[call]].concat(), status);
}

#[test]
fn a_window_has_the_format_of_its_config_and_its_surface() {
    let read = "glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 0x7f0000000000)";
    let wish = "eglChooseConfig(0x1, {EGL_RED_SIZE, 5, EGL_GREEN_SIZE, 6, EGL_BLUE_SIZE, 5, EGL_NONE}, &0x2, 1, &1) = EGL_TRUE";
    let told = ["RED", "GREEN", "BLUE"]
        .map(|own| format!("eglGetConfigAttrib(0x1, 0x2, EGL_{own}_SIZE, &8) = EGL_TRUE"));
    on_surface(&[wish], "", read, 0);
    on_surface(&[wish, &told[0], &told[1], &told[2]], "", read, 1);
    let copy = "glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 0, 0, 1, 1, 0)";
    on_surface(&[], "EGL_GL_COLORSPACE_KHR, EGL_GL_COLORSPACE_SRGB_KHR,", copy, 0);
    on_surface(&[], "", copy, 1);
}

#[test]
fn the_window_system_can_give_a_texture_its_image() {
    for binding in [
        "eglBindTexImage(0x1, 0x2, EGL_BACK_BUFFER) = EGL_TRUE",
        "wglBindTexImageARB(0x1, WGL_FRONT_LEFT_ARB) = TRUE",
        "CGLTexImageIOSurface2D(0x1, GL_TEXTURE_2D, GL_RGBA, 4, 4, GL_BGRA, GL_UNSIGNED_BYTE, 0x2, 0) = kCGLNoError",
    ] {
        check("-p gl-2.1", &["glBindTexture(GL_TEXTURE_2D, 1)", binding, UPDATE], 0);
    }
    check("-p gl-2.1", &["glBindTexture(GL_TEXTURE_2D, 1)", UPDATE], 1);
}

#[test]
fn an_image_that_an_unrecorded_function_may_have_defined_is_a_gap() {
    let lookup = r#"eglGetProcAddress("glEGLImageTargetTexStorageEXT") = 0x7000"#;
    let output = check("-p gles-3.0", &[lookup, UPDATE], 0);
    assert_says(
        output,
        "not fully judged on gles-3.0: apitrace does not record glEGLImageTargetTexStorageEXT",
    );
    // A loader looks up every function, so this says little.
    let others = [r#"eglGetProcAddress("glFlush") = 0x7000"#; 100];
    assert_says(
        check("-p gles-3.0", &[&others[..], &[lookup, UPDATE]].concat(), 1),
        "apitrace has not recorded that",
    );
}

#[test]
fn a_cgl_context_lives_until_its_last_release() {
    let define =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
    let (current, release) =
        ("CGLSetCurrentContext(0x100) = kCGLNoError", "CGLReleaseContext(0x100)");
    let start = [
        "CGLCreateContext(0x1, NULL, &0x100) = kCGLNoError",
        current,
        define,
        "CGLRetainContext(0x100) = 0x100",
    ];
    let start = [&start[..], &["CGLSetCurrentContext(NULL) = kCGLNoError"]].concat();
    check("-p gl-2.1", &[&start[..], &[release, current, UPDATE]].concat(), 0);
    check("-p gl-2.1", &[&start[..], &[release, release, current, UPDATE]].concat(), 1);
}

#[test]
fn a_client_array_that_the_tracer_made_up_is_still_the_programs() {
    let pointer = "glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, blob(8)) // fake";
    assert_says(check("-p webgl-2", &[pointer], 1), "client-array");
}
