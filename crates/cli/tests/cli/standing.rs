//! What `check` makes of a recording's driver, and the answer that it ends with.

use crate::check::dump;
use crate::{finish, glverdict, json_lines};

pub fn check(arguments: &str, calls: &[&str], status: i32) -> String {
    let mut command = glverdict();
    finish(
        command.arg("check").args(arguments.split_whitespace()).arg("-").write_stdin(dump(calls)),
        status,
    )
    .0
}

#[track_caller]
pub fn assert_says(output: String, words: &str) {
    assert!(output.contains(words), "{output}");
}

pub const ON_ES_2: &str = r#"glGetString(GL_VERSION) = "OpenGL ES 2.0 Mesa 22.3.6""#;
pub const ON_ES_3: &str = r#"glGetString(GL_VERSION) = "OpenGL ES 3.0 Mesa 22.3.6""#;
const ON_DESKTOP: &str = r#"glGetString(GL_VERSION) = "4.5 (Compatibility Profile) Mesa 22.3.6""#;
const NORM16: &str =
    "glTexImage2D(GL_TEXTURE_2D, 0, GL_R16, 4096, 1, 0, GL_RED, GL_UNSIGNED_SHORT, NULL)";

fn listing(extensions: &str) -> String {
    format!("glGetString(GL_EXTENSIONS) = \"{extensions}\"")
}

#[test]
fn recorded_has_the_version_the_extensions_and_the_limits_that_were_told() {
    let size = |most| format!("glGetIntegerv(GL_MAX_TEXTURE_SIZE, &{most})");
    let (with, without) =
        (listing("GL_EXT_texture_norm16 GL_ACME_future"), listing("GL_ACME_future"));
    let output = check("-p recorded", &[ON_ES_3, &with, &size(4096), NORM16], 0);
    assert!(
        output.contains("valid on recorded.")
            && output.contains("as gles-3.0 with its 2 extensions"),
        "{output}"
    );
    assert_says(
        check("-p recorded", &[ON_ES_3, &without, &size(4096), NORM16], 1),
        "internal-format-invalid",
    );
    assert_says(
        check("-p recorded", &[ON_ES_3, &with, &size(2048), NORM16], 1),
        "size-exceeds-limit",
    );
    assert_says(
        check("-p recorded", &[ON_ES_2, &without, "glReadBuffer(GL_BACK)"], 1),
        "function-unavailable",
    );
}

#[test]
fn what_a_driver_was_never_asked_is_assumed_and_named() {
    let output = check("-p recorded", &[ON_ES_3, NORM16], 0);
    assert_says(
        output,
        "valid on recorded with GL_EXT_texture_norm16 and a GL_MAX_TEXTURE_SIZE of 4096.",
    );
    let indexed =
        ["glGetIntegerv(GL_NUM_EXTENSIONS, &1)", r#"glGetStringi(GL_EXTENSIONS, 0) = "GL_A_b""#];
    check("-p recorded", &[ON_ES_3, indexed[0], indexed[1], NORM16], 1);
}

#[test]
fn recorded_needs_a_recording() {
    let (_, errors) =
        finish(glverdict().args(["check", "-p", "recorded", "-"]).write_stdin("glFlush()"), 2);
    assert!(errors.contains("<stdin> is no recording"), "{errors}");
}

/// A context of desktop GL with `tried` on it, and then one of OpenGL ES with `own` on it.
fn two_contexts<'a>(tried: &[&'a str], own: &[&'a str]) -> Vec<&'a str> {
    let first = [
        "glXCreateContext(0x1, NULL, NULL, True) = 0x10",
        "glXMakeCurrent(0x1, 2, 0x10) = True",
        ON_DESKTOP,
    ];
    let second = [
        "glXMakeCurrent(0x1, 0, NULL) = True",
        "glXDestroyContext(0x1, 0x10)",
        "glXCreateContextAttribsARB(0x1, 0x2, NULL, True, {GLX_CONTEXT_PROFILE_MASK_ARB, 4, 0}) = 0x20",
        "glXMakeCurrent(0x1, 3, 0x20) = True",
        ON_ES_2,
    ];
    [&first, tried, &second, own].concat()
}

#[test]
fn a_context_of_another_api_counts_only_if_the_program_uses_it() {
    let (asks, works) = ("glGetIntegerv(GL_MAX_LIGHTS, &8)", "glEnable(GL_BLEND)");
    assert_says(check("-p gles-2.0", &two_contexts(&[asks], &[works]), 0), "valid on gles-2.0.");
    check("-p gles-2.0", &two_contexts(&[asks, "glDrawArrays(GL_POINTS, 0, 1)"], &[works]), 1);
    assert_says(
        check("-p gles-2.0", &two_contexts(&[asks], &[asks, works]), 1),
        "1 error in 1 call",
    );
    check("-p recorded", &two_contexts(&["glEnable(GL_FOG)"], &[works]), 0);
    check("-p recorded", &two_contexts(&[works], &["glEnable(GL_FOG)"]), 1);
}

#[test]
fn a_context_that_does_work_after_the_main_one_is_the_programs_own() {
    let calls = two_contexts(&["glEnable(GL_FOG)"], &["glDrawArrays(GL_POINTS, 0, 0)"]);
    let (desktop, embedded) = calls.split_at(6);
    assert_says(check("-p gles-2.0", &[embedded, desktop].concat(), 1), "GL_FOG");
}

#[test]
fn an_offset_that_suits_the_alignment_which_was_told_is_likely_to_adapt() {
    let bind = |offset| {
        let range = format!("glBindBufferRange(GL_UNIFORM_BUFFER, 0, 1, {offset}, 16)");
        check("-p gles-3.0", &["glGetIntegerv(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, &16)", &range], 1)
    };
    assert_says(bind(48), "likely to adapt");
    assert_says(bind(48), "valid on gles-3.0 with a GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT of 16.");
    assert!(!bind(7).contains("adapt") && bind(7).contains("not valid"));
}

#[test]
fn a_size_that_no_driver_takes_says_nothing_of_a_smaller_one() {
    let upload = |width| {
        format!(
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, {width}, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)"
        )
    };
    assert_says(
        check("-p recorded", &[ON_ES_3, &upload(1 << 30), &upload(4096)], 1),
        "1 error in 1 call",
    );
}

#[test]
fn an_image_that_the_driver_had_and_no_call_defined_is_a_gap() {
    let update =
        "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))";
    assert_says(
        check("-p recorded", &[ON_ES_3, update, "glGetError() = GL_NO_ERROR"], 0),
        "not fully judged",
    );
    check("-p recorded", &[ON_ES_3, update, "glGetError() = GL_INVALID_OPERATION"], 1);
}

#[test]
fn values_from_a_query_are_one_finding_that_is_likely_to_adapt() {
    let units =
        Vec::from_iter((0..192).map(|unit| format!("glActiveTexture(GL_TEXTURE0 + {unit})")));
    let adapts = |told: u32| {
        let query = format!("glGetIntegerv(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, &{told})");
        let calls = Vec::from_iter([&query].into_iter().chain(&units).map(String::as_str));
        let findings = json_lines(&check("-p gles-3.0 --format json", &calls, 1));
        let [only] = &findings[..] else { panic!("{findings:?}") };
        assert_eq!(only["count"], 160);
        only["adapts"].as_str().map(String::from)
    };
    assert_eq!(adapts(192).as_deref(), Some("GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS"));
    assert_eq!(adapts(256), None);
}

#[test]
fn the_pair_that_a_driver_names_for_reading_is_its_own() {
    let calls = [
        ON_ES_3,
        &listing(""),
        "glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_FORMAT, &GL_RGB)",
        "glGetIntegerv(GL_IMPLEMENTATION_COLOR_READ_TYPE, &GL_UNSIGNED_SHORT_5_6_5)",
        "glReadPixels(0, 0, 1, 1, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, 0x7f0000000000)",
    ];
    assert_says(check("-p recorded", &calls, 0), "no errors\n");
    assert_says(check("-p gles-3.0", &calls, 1), "likely to adapt");
}

#[test]
fn needs_are_those_with_which_the_whole_recording_passes() {
    let update = |format| {
        format!(
            "glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, {format}, GL_UNSIGNED_SHORT, blob(8))"
        )
    };
    assert_says(
        check("-p gles-3.0", &[NORM16, &update("GL_RED")], 1),
        "valid on gles-3.0 with GL_EXT_texture_norm16",
    );
    // The refused upload hides this fault, which no extension lifts.
    assert_says(
        check("-p gles-3.0", &[NORM16, &update("GL_RGBA")], 1),
        "Some calls are not valid on gles-3.0.",
    );
}

#[test]
fn a_gap_is_named_and_the_word_valid_is_not_used() {
    let current = [
        "eglMakeCurrent(0x1, NULL, NULL, 0x2) = EGL_TRUE",
        "glFlush()",
        "eglReleaseThread() = EGL_TRUE",
    ];
    for (profile, calls, gap) in [
        (
            "gl-2.1+GL_ARB_imaging",
            &["glFlush()", "glResetMinmax(GL_MINMAX)"][..],
            "1 call is not modelled (glResetMinmax)",
        ),
        ("gl-4.6", &[ON_DESKTOP], "it holds nothing but queries"),
        ("gl-4.6", &["glFlush()", "glFinish() // incomplete"], "1 call had not returned"),
        ("gl-4.6", &["glFlush()", "wglCreateContext(0x1) = 0x2"], "before any context was created"),
        (
            "gl-4.6",
            &[&current[..], &["glFinish()"]].concat(),
            "1 call was made with no context current (glFinish)",
        ),
    ] {
        let output = check(&format!("-p {profile}"), calls, 0);
        assert!(
            output.contains("not fully judged")
                && output.contains(gap)
                && !output.contains("valid"),
            "{output}"
        );
    }
}

#[test]
fn with_no_profile_the_oldest_version_of_each_family_is_named() {
    let output =
        check("", &["glBindTexture(GL_TEXTURE_2D, 0)", "glMemoryBarrier(GL_ALL_BARRIER_BITS)"], 1);
    for line in [
        "OpenGL:      gl-4.2-compat\n",
        "OpenGL core: gl-4.2-core\n",
        "OpenGL ES:   gles-3.1\n",
        "WebGL:       none\n",
    ] {
        assert!(output.contains(line), "{output}");
    }
}
