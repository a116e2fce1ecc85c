//! The fixes for mistakes that people make when they port a renderer. `fixes` proves their texels.

use glverdict::Effect::{self, *};
use glverdict::{Context, Profile, Verdict};
use glverdict_script::parse_call;

/// The verdict on the last of some calls, one a line.
fn verdict(profile: &str, script: &str) -> Verdict {
    let mut gl = Context::new(&Profile::named(profile).unwrap());
    let verdicts = Vec::from_iter(script.lines().map(|line| gl.call(&parse_call(line).unwrap().0)));
    verdicts.last().unwrap().clone()
}

fn upload(triple: &str) -> String {
    let [internal, format, kind] = triple.split(' ').collect::<Vec<_>>()[..] else { panic!() };
    format!(
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_{internal}, 4, 4, 0, GL_{format}, GL_{kind}, blob(256))"
    )
}

/// The first fix of each call has an effect, and words that the help has too.
fn assert_first_fixes<'a>(cases: impl IntoIterator<Item = (&'a str, String, Effect, &'a str)>) {
    let wrong = Vec::from_iter(cases.into_iter().filter_map(|(profile, script, effect, words)| {
        let verdict = verdict(profile, &script);
        let (fix, help) = (&verdict.fixes()[0], verdict.violations()[0].help());
        let is_right = fix.effect() == effect && fix.note().contains(words) && help.contains(words);
        (!is_right).then(|| format!("{profile}: {script}: {}: {help}", fix.effect()))
    }));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn an_upload_keeps_its_picture_or_says_what_it_costs() {
    #[rustfmt::skip]
    let cases = [
        ("gles-3.0", "SRGB_ALPHA RGBA UNSIGNED_BYTE", Same, "pass internal format GL_SRGB8_ALPHA8"),
        ("gles-3.0", "SRGB_ALPHA SRGB_ALPHA UNSIGNED_BYTE", Same, "GL_SRGB8_ALPHA8 and format GL_RGBA"),
        ("gles-3.0", "RGBA16F RGBA HALF_FLOAT_OES", Same, "pass type GL_HALF_FLOAT"),
        ("gles-3.0", "RGBA8 BGRA UNSIGNED_BYTE", Same, "(blue, green, red, alpha)"),
        ("gles-3.0", "RGBA8 RGBA UNSIGNED_INT_8_8_8_8", Same, "(alpha, blue, green, red)"),
        ("gles-3.0", "RGBA16 RGBA UNSIGNED_SHORT", Needs, "GL_EXT_texture_norm16"),
        ("gles-3.0", "RGBA8 RGBA UNSIGNED_SHORT", Convert, "from GL_UNSIGNED_SHORT to GL_UNSIGNED_BYTE"),
        ("gl-4.6", "ALPHA ALPHA UNSIGNED_BYTE", Same, "(0, 0, 0, red)"),
        ("gl-4.6", "BGRA BGRA UNSIGNED_BYTE", Same, "pass internal format GL_RGBA8"),
        ("webgl-2", "RGBA BGRA UNSIGNED_BYTE", Convert, "swap the red and blue bytes"),
        ("gl-2.1", "R8 RED UNSIGNED_BYTE", Same, "GL_RGB8"),
    ];
    assert_first_fixes(cases.map(|(profile, triple, effect, words)| {
        (profile, format!("{BOUND}\n{}", upload(triple)), effect, words)
    }));
}

#[test]
fn a_call_that_no_version_takes_gets_a_guess_that_says_so() {
    #[rustfmt::skip]
    let cases = [
        ("RGBA8 RGBA8 UNSIGNED_BYTE", "pass format GL_RGBA, if that is what was meant"),
        ("RGBA UNSIGNED_BYTE RGBA", "pass format GL_RGBA and type GL_UNSIGNED_BYTE"),
        ("R32UI RED UNSIGNED_INT", "pass format GL_RED_INTEGER"),
    ];
    assert_first_fixes(cases.map(|(triple, words)| ("gl-4.6", upload(triple), Changes, words)));
}

#[test]
fn an_extension_is_named_with_its_long_established_names() {
    #[rustfmt::skip]
    let cases = [
        ("gles-2.0", "RGBA RGBA FLOAT", "enable GL_OES_texture_float"),
        ("gles-2.0", "RGBA16F RGBA FLOAT", "enable GL_OES_texture_float, and pass internal format GL_RGBA"),
        ("gles-2.0", "DEPTH_COMPONENT DEPTH_COMPONENT FLOAT", "enable GL_OES_depth_texture"),
        ("gles-2.0", "RGBA32F RGBA FLOAT", "enable GL_OES_texture_float, and pass internal format GL_RGBA"),
        ("gles-2.0", "RGBA16F RGBA HALF_FLOAT", "enable GL_OES_texture_half_float, and pass internal format GL_RGBA and type GL_HALF_FLOAT_OES"),
        ("gles-2.0", "DEPTH_COMPONENT16 DEPTH_COMPONENT UNSIGNED_SHORT", "enable GL_OES_depth_texture, and pass internal format GL_DEPTH_COMPONENT"),
        ("gles-3.0", "RGBA8 BGRA UNSIGNED_BYTE", "enable GL_EXT_texture_format_BGRA8888, and pass internal format GL_BGRA_EXT"),
    ];
    for (profile, triple, words) in cases {
        let verdict = verdict(profile, &upload(triple));
        let mut needs = verdict.fixes().iter().filter(|own| own.effect() == Needs);
        assert!(needs.any(|own| own.note().starts_with(words)), "{verdict}");
    }
    let debug = verdict("gl-4.1-core", "glPopDebugGroup()");
    assert!(debug.violations()[0].help().contains("GL_KHR_debug"), "{debug}");
}

#[test]
fn what_a_version_lacks_has_a_stand_in() {
    #[rustfmt::skip]
    let cases = [
        ("gl-4.6", "glTexImage2D(GL_TEXTURE_2D_ARRAY, 0, GL_R8, 4, 4, 0, GL_RED, GL_BYTE, NULL)", Changes, "call glTexImage3D"),
        ("gl-4.6", "glGenerateMipmap(GL_TEXTURE_CUBE_MAP_POSITIVE_X)", Changes, "use GL_TEXTURE_CUBE_MAP,"),
        ("gl-4.6", "glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, 1)", Changes, "call glGenerateMipmap"),
        ("gl-4.3", "glGenTextures(1, &1)\nglBindTexture(GL_TEXTURE_2D, 1)\nglTextureStorage2D(1, 1, GL_RGBA8, 4, 4)", Same, "bind the texture, and call glTexStorage2D"),
        ("gl-3.3", "glTexStorage1D(GL_TEXTURE_1D, 1, GL_RGBA8, 4)", Needs, "GL_ARB_texture_storage"),
        ("gles-3.0", "glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 4, 4, 0, 16, blob(16))", Convert, "decode the blocks"),
        ("gles-3.0", "glBindBuffer(GL_ARRAY_BUFFER, 1)\nglBufferData(GL_ARRAY_BUFFER, 8, NULL, GL_STATIC_DRAW)\nglMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY)", Same, "glMapBufferRange"),
        ("gles-3.0", "glBindTexture(GL_TEXTURE_2D, 1)\nglTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4)\nglGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, blob(64))", Same, "attach the texture to a framebuffer"),
        ("gles-3.0", "glTexImage2D(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)", Changes, "compare the size with GL_MAX_TEXTURE_SIZE"),
        ("gles-3.0", "glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP)", Changes, "pass GL_CLAMP_TO_EDGE"),
        ("gles-3.0", "glReadPixels(0, 0, 4, 4, GL_RGB, GL_UNSIGNED_BYTE, blob(48))", Convert, "read 4 bytes for each pixel, 64 in all"),
        ("gles-3.0", "glReadPixels(0, 0, 4, 4, GL_DEPTH_COMPONENT, GL_FLOAT, blob(64))", Changes, "draw the depth into a colour buffer"),
        ("gles-2.0", "glPixelStorei(GL_UNPACK_ROW_LENGTH, 8)", Needs, "enable GL_EXT_unpack_subimage"),
    ];
    assert_first_fixes(
        cases.map(|(profile, script, effect, words)| (profile, script.into(), effect, words)),
    );
}

#[test]
fn a_sub_image_agrees_with_the_fix_of_its_image() {
    let part =
        |pixels| format!("glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, {pixels}, hex(11223344))");
    let (alpha, rgba) = (upload("ALPHA ALPHA UNSIGNED_BYTE"), upload("RGBA8 RGBA UNSIGNED_BYTE"));
    assert_first_fixes([
        (
            "gl-4.1",
            format!("{alpha}\n{}", part("GL_ALPHA, GL_UNSIGNED_BYTE")),
            Same,
            "pass format GL_RED",
        ),
        (
            "gles-3.0",
            format!("{rgba}\n{}", part("GL_RGBA, GL_UNSIGNED_INT_8_8_8_8")),
            Convert,
            "reverse the bytes",
        ),
    ]);
}

#[test]
fn a_fix_asks_for_no_limit_that_no_device_has_and_for_a_vendor_last() {
    let unit = verdict("gl-4.6", "glBindTextureUnit(GL_TEXTURE0, 0)");
    assert!(unit.fixes().iter().all(|own| own.effect() != Needs), "{unit}");
    assert_first_fixes([("gles-3.0", "glEnable(GL_ALPHA_TEST)".into(), Changes, "discard")]);
}

const BOUND: &str = "glGenTextures(1, &1)\nglBindTexture(GL_TEXTURE_2D, 1)";

#[test]
fn a_fix_heeds_the_rest_of_the_state() {
    let level = |level, format| {
        format!(
            "glTexImage2D(GL_TEXTURE_2D, {level}, GL_RGBA8, 1, 1, 0, {format}, GL_UNSIGNED_BYTE, blob(4))"
        )
    };
    let cube = "glGenTextures(1, &1)\nglBindTexture(GL_TEXTURE_CUBE_MAP, 1)";
    let framebuffer = "glGenFramebuffers(1, &1)\nglBindFramebuffer(GL_FRAMEBUFFER, 1)";
    let bordered =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 8, 8, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL)";
    #[rustfmt::skip]
    assert_first_fixes([
        ("gles-3.0", format!("{}\n{}", level(0, "GL_RGBA"), level(1, "GL_RGB")), Convert, "to (R, G, B, 1)"),
        ("gles-3.0", format!("{}\n{}", level(0, "GL_RGBA"), level(1, "GL_BGRA")), Convert, "swap the red and blue"),
        ("gles-3.0", format!("{cube}\n{framebuffer}\nglFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 1, 0)"), Changes, "in a pass of its own"),
        ("gl-4.1", "glBindTextureUnit(0, 0)".into(), Needs, "GL_ARB_direct_state_access"),
        ("gles-3.0", upload("RGB8 RGB UNSIGNED_BYTE").replace("4, 4", "2, 2").replace("256", "12"), Changes, "if the rows are tightly packed"),
        ("gles-2.0", upload("RGBA8 RGBA UNSIGNED_BYTE").replace("4, 4", "256, 1").replace("(256)", "(1024)"), Needs, "pass internal format GL_RGBA; and keep to devices whose GL_MAX_TEXTURE_SIZE is at least 256"),
    ]);
    let scripted = |profile, script: String| {
        Vec::from_iter(
            verdict(profile, &script)
                .fixes()
                .iter()
                .filter(|own| own.effect() == Same)
                .map(|own| own.script().to_owned()),
        )
    };
    assert!(
        scripted("gl-4.1", format!("{cube}\nglBindTextureUnit(1, 1)"))[0]
            .contains("glBindTexture(GL_TEXTURE_CUBE_MAP, 1)")
    );
    assert!(scripted("gl-4.1", "glBindTextureUnit(0, 0)".into()).is_empty());
    assert!(
        scripted("gles-3.0", upload("DEPTH_COMPONENT32 DEPTH_COMPONENT UNSIGNED_INT")).is_empty()
    );
    let buffer = "glGenBuffers(1, &1)\nglBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)";
    assert!(
        scripted(
            "gl-4.1",
            format!("{BOUND}\n{buffer}\nglTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4)")
        )[0]
        .starts_with("glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0)")
    );
    assert!(scripted("gles-3.0", format!("{bordered}\nglTexSubImage2D(GL_TEXTURE_2D, 0, 4, 4, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, blob(64))")).is_empty());
}

#[test]
fn extreme_sizes_and_strides_convert_no_data() {
    let spread =
        "glPixelStorei(GL_UNPACK_ROW_LENGTH, 2000000000)\nglPixelStorei(GL_UNPACK_SKIP_ROWS, 2)";
    for script in [
        format!("{spread}\nglCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 4, 4, 0, 8, hex(1122334455667788))"),
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, -1, 2147483647, 0, GL_RGBA, GL_UNSIGNED_SHORT, blob(4))".into(),
        "glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 0, 2147483647, 2147483647, 0, GL_RGBA, GL_UNSIGNED_SHORT, blob(4))".into(),
    ] {
        assert!(verdict("gles-3.0", &script).fixes().iter().all(|own| own.script().len() < 1000), "{script}");
    }
}

#[test]
fn valid_on_says_when_only_a_least_limit_excludes_a_version() {
    let wide = upload("LUMINANCE LUMINANCE UNSIGNED_BYTE").replace("4, 4", "128, 1");
    let note = verdict("gl-4.1", &wide).violations()[0].profiles_note().unwrap();
    assert!(
        note.ends_with(
            "GL_MAX_TEXTURE_SIZE excludes gl-1.1 to gl-2.1, gles-1.1, gles-2.0 and webgl-1"
        ),
        "{note}"
    );
}
