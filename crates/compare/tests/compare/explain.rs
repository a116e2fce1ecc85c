use glverdict::consts::*;
use glverdict::{Profile, RuleDoc};
use glverdict_compare::explain::{CallExplanation, Explanation, FormatSupport, RuleExplanation};

use crate::{own, profile};

fn on_all(name: &str) -> String {
    Explanation::of(name, Profile::built_in()).unwrap().to_string()
}

#[test]
fn a_call_needs_no_set_up_and_profiles_that_agree_share_a_row() {
    let text = "glTexSubImage3D(GL_TEXTURE_2D_ARRAY, 0, 0, 0, 0, 4, 4, 2, GL_RGBA, GL_UNSIGNED_BYTE, blob(128))";
    let (call, _) = glverdict_script::parse_call(text).unwrap();
    let table = CallExplanation::new(&call, Profile::built_in()).to_string();
    let row = |start: &str| {
        table.lines().find(|line| line.starts_with(start)).unwrap_or_else(|| panic!("{table}"))
    };
    assert!(row("gl-3.0 to gl-4.6").ends_with("GL_NO_ERROR"));
    assert!(row("gl-1.2 to gl-2.1").ends_with("GL_INVALID_ENUM"));
    assert!(row("gl-1.1").ends_with("unavailable"));
    assert!(table.contains("fix on gl-1.2: "), "{table}");
}

#[test]
fn half_float_is_as_the_tables_of_gles_have_it() {
    let on = |name| FormatSupport::of(RGBA16F, &profile(name));
    let old = on("gles-3.0").unwrap();
    assert_eq!(old.bits(), [("red", 16), ("green", 16), ("blue", 16), ("alpha", 16)]);
    assert_eq!(old.pairs(), [(RGBA, FLOAT), (RGBA, HALF_FLOAT)]);
    assert_eq!((old.kind(), old.is_renderable(), old.is_filterable()), ("float", false, true));
    assert_eq!(old.functions(), ["glTexImage2D", "glTexStorage2D"]);
    assert!(on("gles-3.2").unwrap().is_renderable());
    assert_eq!(on("gl-1.1"), None);
    assert!(on_all("rgba16f").contains("renderable with GL_EXT_color_buffer_float"));
}

#[test]
fn a_users_own_format_is_explained_by_its_number() {
    let own = own(
        "gl-2.1",
        "[internal-formats]\n0x7777 = { base = \"GL_RGB\", red = 7, green = 7, blue = 7 }",
    );
    let text = Explanation::of("0x7777", &[own]).unwrap().to_string();
    assert!(text.contains("red 7, green 7, blue 7 bits"), "{text}");
}

#[test]
fn a_pixel_format_is_not_called_unavailable_where_only_an_extension_stores_it() {
    let text = on_all("GL_BGRA");
    assert!(
        text.lines()
            .any(|line| line.starts_with("gl-3.2 to gl-4.6") && line.ends_with("a pixel format")),
        "{text}"
    );
}

#[test]
fn a_rule_applies_only_where_it_can_arise() {
    let rule = RuleDoc::named("cube-face-not-square").unwrap();
    let explanation = RuleExplanation::new(rule, &[profile("gl-1.1"), profile("gles-3.0")]);
    let [(_, without_cubes), (_, with)] = explanation.profiles() else { panic!("two profiles") };
    assert_eq!(*without_cubes, None);
    assert_eq!(
        with.as_ref().map(|own| (own.error(), own.spec())),
        Some((INVALID_VALUE, "OpenGL ES 3.0 §3.8.3"))
    );
    assert!(explanation.to_string().contains("    glTexImage2D(GL_TEXTURE_CUBE_MAP_"));
}

#[test]
fn every_rule_applies_on_the_profile_of_its_example() {
    for rule in RuleDoc::all() {
        let Some(name) = rule.example().lines().find_map(|line| line.strip_prefix("@profile"))
        else {
            continue;
        };
        let explanation = RuleExplanation::new(rule, &[profile(name)]);
        assert!(explanation.profiles()[0].1.is_some(), "{explanation}");
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let error = Explanation::of("cube-face-not-sqare", &[]).unwrap_err().to_string();
    assert!(error.ends_with("did you mean cube-face-not-square?"), "{error}");
}

#[test]
fn a_rule_applies_even_where_its_example_has_formats_that_a_profile_lacks() {
    for id in ["format-combination", "region-out-of-bounds", "incomplete-default-filter"] {
        let explanation = RuleExplanation::new(RuleDoc::named(id).unwrap(), &[profile("gles-2.0")]);
        assert!(explanation.profiles()[0].1.is_some(), "{explanation}");
    }
}

#[track_caller]
fn assert_says(name: &str, on: &str, words: &[&str]) {
    let text = Explanation::of(name, &[profile(on)]).unwrap().to_string();
    let line = Vec::from_iter(text.split_whitespace()).join(" ");
    assert!(words.iter().all(|own| line.contains(own)), "{text}");
}

#[test]
fn a_code_has_its_meaning_and_the_causes_that_the_profile_knows() {
    for name in ["1282", "0x502", "0X0502", "502", "invalid_operation"] {
        assert_says(
            name,
            "gl-3.3",
            &["GL_INVALID_OPERATION", "present state", "vertex-array-unbound"],
        );
    }
    assert!(
        !Explanation::of("1282", &[profile("gles-2.0")])
            .unwrap()
            .to_string()
            .contains("vertex-array-unbound")
    );
    for name in ["0x8CD6", "8cd6", "36054"] {
        assert_says(
            name,
            "gles-3.0",
            &["GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT", "attachment-not-renderable"],
        );
    }
}

#[test]
fn a_function_has_its_signature_its_rules_and_its_replacement() {
    let signature = "void *glMapBuffer(GLenum target, GLenum access)";
    assert_says("glMapBuffer", "gl-3.3", &[signature, "buffer-mapped", "GL_INVALID_OPERATION"]);
    assert_says(
        "gl.mapBuffer",
        "gles-3.0",
        &[signature, "instead: call glMapBufferRange", "GL_OES_mapbuffer"],
    );
    assert_says("viewport", "gles-3.0", &["void glViewport("]);
    assert_says("VIEWPORT", "gles-3.0", &["GL_VIEWPORT"]);
}

#[test]
fn an_extension_has_what_it_adds() {
    assert_says("EXT_color_buffer_float", "gles-3.0", &["renderable: GL_R16F", "GL_RGBA32F"]);
    assert_says("GL_OES_texture_npot", "gles-2.0", &["rules lifted: mipmap-not-power-of-two"]);
    assert_says("GL_KHR_debug", "gl-4.1", &["not modelled", "glDebugMessageCallback"]);
    assert_says("GL_OES_texture_npot", "gl-4.1", &["cannot be added"]);
}

#[test]
fn an_enum_that_is_lacking_has_the_extension_that_brings_it() {
    assert_says(
        "GL_CLAMP_TO_BORDER",
        "gles-3.0",
        &["not available", "GL_EXT_texture_border_clamp"],
    );
    assert_says("GL_PATCHES", "gles-3.1", &["GL_PATCHES (0x000E)", "GL_EXT_tessellation_shader"]);
    // Its value is that of GL_NEVER, which every version has.
    assert_says("GL_ACCUM_BUFFER_BIT", "gl-3.3", &["GL_ACCUM_BUFFER_BIT", "not available"]);
}
