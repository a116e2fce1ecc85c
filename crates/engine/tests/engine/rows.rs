//! Rows and sets that a user's profile states. The answers are those of the rows themselves, which
//! follow OpenGL ES 3.2 and OpenGL 4.6.

use glverdict::consts::*;
use glverdict::{Context, Profile, Status, Verdict};
use glverdict_script::Reader;

/// The verdict on the last call of a script.
fn last(profile: &Profile, script: &str) -> Verdict {
    let mut gl = Context::new(profile);
    let statements: Vec<_> = Reader::new(script.as_bytes()).map(Result::unwrap).collect();
    statements
        .iter()
        .map(|statement| gl.call(statement.call().unwrap()))
        .reduce(|_, later| later)
        .unwrap()
}

fn broken(profile: &Profile, script: &str) -> (Status, u32, Vec<&'static str>) {
    let verdict = last(profile, script);
    (verdict.status(), verdict.error(), verdict.iter().map(|violation| violation.rule()).collect())
}

const VALID: (Status, u32, Vec<&str>) = (Status::Checked, NO_ERROR, Vec::new());

fn refused(error: u32, rules: &[&'static str]) -> (Status, u32, Vec<&'static str>) {
    (Status::Checked, error, rules.into())
}

const IMAGE_UNITS: &str = r#"
name = "own"
extends = "gles-3.1"
functions = ["glBindImageTextureEXT"]

[limits]
GL_MAX_IMAGE_UNITS = 4

[accepts]
image-access = ["GL_READ_ONLY", "GL_WRITE_ONLY", "GL_READ_WRITE"]

[sections]
image-units = "8.22"

[glBindImageTextureEXT]
section = "image-units"
index = { below = "GL_MAX_IMAGE_UNITS" }
texture = { object = "texture", or-zero = true, error = "GL_INVALID_VALUE" }
level = { min = 0 }
access = { one-of = "image-access" }
"#;

#[test]
fn a_row_gives_a_function_its_verdict_also_after_being_written_out() {
    let bind = |arguments: &str| format!("glBindImageTextureEXT({arguments}, GL_RGBA8)");
    let without_row = |base: &str| {
        Profile::from_toml(&format!("extends = '{base}'\nfunctions = ['glBindImageTextureEXT']"))
            .unwrap()
    };
    let stated = Profile::from_toml(IMAGE_UNITS).unwrap();
    let intersected = without_row("gles-3.2").intersection("both", std::slice::from_ref(&stated));
    for profile in
        [stated.to_toml(), intersected.unwrap()].map(|text| Profile::from_toml(&text).unwrap())
    {
        assert_eq!(broken(&profile, &bind("3, 0, 0, 0, 0, GL_READ_ONLY")), VALID);
        assert_eq!(
            broken(&profile, &bind("0, 0, 0, 0, 0, GL_RGBA")),
            refused(INVALID_ENUM, &["enum-invalid"])
        );
        assert_eq!(
            broken(&profile, &bind("4, 7, -1, 0, 0, GL_READ_ONLY")),
            refused(INVALID_VALUE, &["value-out-of-range", "object-missing", "value-negative"])
        );
    }
    let more_units = stated.with_limit("GL_MAX_IMAGE_UNITS", 8).unwrap();
    assert_eq!(broken(&more_units, &bind("4, 0, 0, 0, 0, GL_READ_ONLY")), VALID);
    assert_eq!(last(&without_row("gles-3.1"), &bind("4, 0, 0, 0, 0, 0")).status(), Status::Skipped);

    let verdict = last(&stated, &bind("4, 0, 0, 0, 0, GL_RGBA"));
    let [unit, access] = &verdict.violations()[..] else { panic!("{verdict}") };
    assert_eq!(
        (unit.message(), unit.spec()),
        ("index is 4, and the most is 3".into(), "OpenGL ES 3.1 §8.22".into())
    );
    assert!(unit.values().eq([("min", 0), ("max", 3)]));
    assert_eq!(access.help(), "use GL_READ_ONLY, GL_WRITE_ONLY or GL_READ_WRITE");
}

#[test]
fn a_row_changes_a_built_in_one_key_by_key() {
    let text = r#"
        extends = "gles-3.0"
        [glTexImage2D]
        width = { max = 100 }
        format = { one-of = ["GL_RGBA"] }
        level = { error = "GL_INVALID_OPERATION" }
        [glScissor]
        width = { min = -5 }
    "#;
    let profile = Profile::from_toml(text).unwrap();
    let upload = |level, width, format| {
        format!(
            "glTexImage2D(GL_TEXTURE_2D, {level}, {format}, {width}, 1, 0, {format}, GL_UNSIGNED_BYTE, NULL)"
        )
    };
    assert_eq!(broken(&profile, &upload(0, 100, "GL_RGBA")), VALID);
    assert_eq!(
        broken(&profile, &upload(0, 101, "GL_RGBA")),
        refused(INVALID_VALUE, &["value-out-of-range"])
    );
    assert_eq!(
        broken(&profile, &upload(0, -1, "GL_RGBA")),
        refused(INVALID_VALUE, &["size-negative"])
    );
    assert_eq!(broken(&profile, &upload(0, 1, "GL_RGB")), refused(INVALID_ENUM, &["enum-invalid"]));
    assert_eq!(
        broken(&profile, &upload(-1, 1, "GL_RGBA")),
        refused(INVALID_OPERATION, &["level-negative"])
    );
    assert_eq!(broken(&profile, "glScissor(0, 0, -5, 1)"), VALID);
    // The other forms keep the built-in row.
    let volume =
        "glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB, 101, 1, 1, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL)";
    assert_eq!(broken(&profile, volume), VALID);
}

#[test]
fn many_parameters_several_pointers_offsets_and_strings_fit() {
    let text = r#"
        extends = "gl-4.6-compat"
        functions = [
            "glCopyImageSubDataNV", "glTextureStorageMem1DEXT", "glWeightbvARB", "glDrawMeshArraysSUN",
            "glMultiModeDrawArraysIBM", "glPushGroupMarkerEXT", "glAlphaFuncQCOM",
        ]
        [glCopyImageSubDataNV]
        section = "copy-image"
        srcTarget = { texture-target = { except = ["buffer"] } }
        dstName = { object = "texture", error = "GL_INVALID_VALUE" }
        depth = { min = 0 }
        [glTextureStorageMem1DEXT]
        section = "memory"
        texture = { generated = "texture", error = "GL_INVALID_OPERATION" }
        [glWeightbvARB]
        section = "weights"
        weights = { offset-into = "GL_ARRAY_BUFFER", count = "size" }
        [glDrawMeshArraysSUN]
        section = "drawing"
        [glMultiModeDrawArraysIBM]
        section = "drawing"
        first = { count = "primcount" }
        count = { count = "primcount" }
        [glPushGroupMarkerEXT]
        section = "markers"
        marker = { max-length = 4 }
        [glAlphaFuncQCOM]
        section = "alpha"
        ref = { min = 1, max = 2 }
    "#;
    let profile = Profile::from_toml(text).unwrap();
    let copy = "glCopyImageSubDataNV(1, GL_TEXTURE_BUFFER, 0, 0, 0, 0, 2, GL_TEXTURE_2D, 0, 0, 0, 0, 1, 1, -1)";
    assert_eq!(
        broken(&profile, copy),
        refused(INVALID_ENUM, &["target-invalid", "object-missing", "value-negative"])
    );
    assert_eq!(last(&profile, copy).violations()[2].arguments(), [14]);
    let storage = "glTextureStorageMem1DEXT(2, 1, GL_RGBA8, 1, 1, 0)";
    assert_eq!(broken(&profile, storage), refused(INVALID_OPERATION, &["name-not-generated"]));

    let undefined = |rule| (Status::Undefined, NO_ERROR, vec![rule]);
    let weigh = |weights| format!("glWeightbvARB(3, {weights})");
    assert_eq!(broken(&profile, &weigh("hex(000102)")), VALID);
    assert_eq!(broken(&profile, &weigh("hex(0001)")), undefined("client-memory-too-short"));
    assert_eq!(broken(&profile, &weigh("NULL")), undefined("client-pointer-invalid"));
    let bound = "glGenBuffers(1, &1)\nglBindBuffer(GL_ARRAY_BUFFER, 1)\n";
    assert_eq!(broken(&profile, &(bound.to_owned() + &weigh("NULL"))), VALID);
    // A function that a row judges still has its effect.
    let read = "glDrawMeshArraysSUN(GL_POINTS, 0, 1, 1)
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))";
    assert_eq!(broken(&profile, read).2, ["texels-unknown"]);

    let draw = |lists| format!("glMultiModeDrawArraysIBM(&GL_POINTS, {lists}, 2, 0)");
    assert_eq!(broken(&profile, &draw("{0, 1}, {1, 1}")), VALID);
    for (short, position) in [("&0, {1, 1}", 1), ("{0, 1}, &1", 2)] {
        let verdict = last(&profile, &draw(short));
        assert_eq!(verdict.violations()[0].arguments(), [position], "{verdict}");
    }
    let out_of_range = refused(INVALID_VALUE, &["value-out-of-range"]);
    assert_eq!(broken(&profile, r#"glPushGroupMarkerEXT(0, "tint")"#), VALID);
    assert_eq!(broken(&profile, r#"glPushGroupMarkerEXT(0, "color")"#), out_of_range);
    assert_eq!(broken(&profile, "glAlphaFuncQCOM(GL_LESS, 1.5)"), VALID);
    assert_eq!(broken(&profile, "glAlphaFuncQCOM(GL_LESS, 2.5)"), out_of_range);
}

#[test]
fn a_check_that_only_warns_lets_the_call_take_effect() {
    let text = "extends = 'gles-3.0'\n[glTexImage2D]\nwidth = { max = 2, error = 'GL_NO_ERROR' }";
    let profile = Profile::from_toml(text).unwrap();
    let upload = |width| {
        format!(
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, {width}, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)"
        )
    };
    let warned = (Status::Checked, NO_ERROR, vec!["value-out-of-range"]);
    assert_eq!(broken(&profile, &upload(4)), warned);
    let change =
        "\nglTexSubImage2D(GL_TEXTURE_2D, 0, 3, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, blob(4))";
    assert_eq!(broken(&profile, &(upload(4) + change)), VALID);
    // No image can have this width, whatever the row says of it.
    assert_eq!(broken(&profile, &(upload(-4) + change)).2, ["image-missing"]);
}

#[test]
fn a_range_is_put_in_the_terms_of_its_parameter() {
    let text = r#"
        extends = "gles-3.0"
        [glLineWidth]
        section = "lines"
        width = { min = 1 }
        [glBindAttribLocation]
        section = "programs"
        name = { max-length = 4 }
        [glActiveTexture]
        texture = { max = 1 }
        [glScissor]
        x = { max = 4 }
        width = { min = 2 }
    "#;
    let profile = Profile::from_toml(text).unwrap();
    for (call, help) in [
        ("glLineWidth(0.5)", "pass 1 or more"),
        ("glScissor(5, 0, 2, 2)", "pass 4 or less"),
        ("glScissor(0, 0, 1, 2)", "pass 2 or more"),
        ("glCreateProgram() = 1\nglBindAttribLocation(1, 0, NULL)", "pass client memory"),
        (
            "glCreateProgram() = 1\nglBindAttribLocation(1, 0, \"color\")",
            "pass a string of at most 4 bytes",
        ),
        ("glActiveTexture(GL_TEXTURE2)", "pass an enum from GL_TEXTURE0 + 0 to GL_TEXTURE0 + 1"),
    ] {
        assert_eq!(last(&profile, call).violations()[0].help(), help);
    }
}

#[test]
fn a_profile_states_the_severity_of_a_rule() {
    let with = |row: &str| {
        Profile::from_toml(&format!(
            "extends = \"gles-3.0\"\n[rules]\npixel-store-alignment = {row}"
        ))
        .unwrap()
    };
    let outcome = |row| broken(&with(row), "glPixelStorei(GL_PACK_ALIGNMENT, 3)");
    let rules = vec!["pixel-store-alignment"];
    assert_eq!(
        outcome(r#"{ severity = "undefined" }"#),
        (Status::Undefined, NO_ERROR, rules.clone())
    );
    assert_eq!(outcome(r#"{ severity = "warning" }"#), (Status::Checked, NO_ERROR, rules.clone()));
    // This is how profiles stated a warning before there were severities.
    assert_eq!(outcome(r#"{ error = "GL_NO_ERROR" }"#), (Status::Checked, NO_ERROR, rules));
}

#[test]
fn a_mistake_in_a_row_is_refused_with_its_line_and_cause() {
    let cases = [
        ("[glLineWidht]\nsection = \"a\"", 2, "did you mean glLineWidth?"),
        ("[glLineWidthxOES]\nwidth = { min = 0 }", 2, "needs a `section`"),
        ("[glLineWidth]\nsection = \"a\"\nwidht = { min = 0 }", 4, "did you mean width?"),
        ("[glLineWidth]\nsection = \"a\"\nwidth = { least = 0 }", 4, "unknown field `least`"),
        ("[glLineWidth]\nsection = \"a\"\nwidth = { min = 0.5 }", 4, "expected a whole number"),
        ("[glIsFenceNV]\nsection = \"a\"\nfence = { generated = \"buffer\" }", 4, "an `error`"),
        ("[glCullFace]\nsection = \"a\"\nmode = [\"GL_BACK\"]", 4, "{ one-of ="),
        ("[glCullFace]\nsection = \"13.7\"", 3, "13.7 cannot name"),
        ("[glScissor]\nx = { min = 5, max = 1 }", 3, "above its upper end"),
        ("[glLineWidth]\nsection = \"a\"\nwidth = 0", 4, "such as { min = 0 }"),
        (
            "[glLineWidth]\nsection = \"a\"\nwidth = { max = \"GL_MAX_LIGHTS\" }",
            4,
            "which [limits] lacks",
        ),
        ("[glLineWidth]\nsection = \"a\"\nwidth = { count = 2 }", 4, "is no pointer"),
        (
            "[glCullFace]\nsection = \"a\"\nmode = { one-of = \"faces\" }",
            4,
            "which [accepts] lacks",
        ),
        (
            "[glCullFace]\nsection = \"a\"\nmode = { one-of = [\"GL_FRNT\"] }",
            4,
            "did you mean GL_FRONT?",
        ),
        ("[glCullFace]\nsection = \"a\"\nhandler = \"clear\"", 4, "only a built-in row"),
        ("[glCullFace]\nsection = \"a\"\naliases = [\"glFinish\"]", 4, "has other parameters"),
        (
            "[glUseProgram]\nsection = \"a\"\nprogram = { object = \"list\" }",
            4,
            "unknown variant `list`",
        ),
        ("[glActiveTextureARB]\nsection = \"a\"", 2, "is judged as glActiveTexture"),
        ("[accepts]\nwrap-mode = [\"GL_CLAMP\"]", 3, "did you mean wrap-modes?"),
        ("[sections]\ntex-imag = \"1\"", 3, "did you mean tex-image?"),
        (
            "[rules]\nsize-zero = { severity = \"warning\", error = \"GL_INVALID_ENUM\" }",
            3,
            "no other `severity`",
        ),
    ];
    for (text, line, cause) in cases {
        let loaded = Profile::from_toml(&format!("extends = \"gles-3.0\"\n{text}"));
        let error = loaded.expect_err(text).to_string();
        assert!(
            error.starts_with(&format!("<text>:{line}: ")) && error.contains(cause),
            "{text}\n{error}"
        );
    }
}

#[test]
fn judging_a_call_changes_nothing() {
    let gl = Context::new(&Profile::named("gles-3.0").unwrap());
    let before = gl.clone();
    let bind =
        |target: u32| glverdict::Call::new("glBindTexture", vec![target.into(), 1.into()]).unwrap();
    assert_eq!(gl.judge(&bind(TEXTURE_2D)).allowed(), [NO_ERROR]);
    assert_eq!(gl.judge(&bind(TEXTURE_1D)).allowed(), [INVALID_ENUM]);
    assert!(gl == before);
}

#[test]
fn judging_a_list_of_names_finds_the_one_that_is_missing() {
    let gl = Context::new(&Profile::named("gl-4.6").unwrap());
    let names = glverdict::Value::List(vec![9.into()]);
    let call = glverdict::Call::new("glBindTextures", vec![0.into(), 1.into(), names]).unwrap();
    assert_eq!(gl.judge(&call).allowed(), [INVALID_OPERATION]);
}

#[test]
fn a_row_gives_no_other_name_of_its_function_to_a_profile() {
    let profile = Profile::from_toml("extends = 'gles-3.0'\n[glGenVertexArrays]\nsection = 'a'");
    assert_eq!(
        last(&profile.unwrap(), "glGenVertexArraysOES(1, &1)").status(),
        Status::Unavailable
    );
}
