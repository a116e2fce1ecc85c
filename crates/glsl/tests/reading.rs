//! The expected values follow the GLSL 4.50 and GLSL ES 1.00 specifications, and OpenGL 4.6 §7.6.2.2
//! for the `std140` layout.

use std::sync::Arc;

use glverdict_glsl::{DEEPEST_NESTING, Declarations, Flavour, LONGEST_SOURCE, Shader, Version};

fn read(source: &str) -> Arc<Shader> {
    glverdict_glsl::read(source, Version::ES_100, &["GL_EXT_present"])
}

fn declarations(source: &str) -> Declarations {
    read(source).declarations.clone().unwrap_or_else(|| panic!("cannot read {source}"))
}

/// Each variable with its type and length, and a mark if `main` cannot reach it.
fn variables(source: &str) -> Vec<String> {
    let each = declarations(source).variables.into_iter().map(|own| {
        let length = own.length.map(|length| format!("[{length}]")).unwrap_or_default();
        format!(
            "{} {}{length}{}",
            own.basic_type,
            own.name,
            if own.is_used { "" } else { " unused" }
        )
    });
    each.collect()
}

#[test]
fn the_version_is_found_behind_comments_and_blanks() {
    let version = |source| (read(source).version.number, read(source).version.flavour);
    assert_eq!(version("void main() {}"), (100, Flavour::Es));
    assert_eq!(version("// a note\r\n  #  version 300 es\r\nvoid main() {}"), (300, Flavour::Es));
    assert_eq!(
        version("/* #version 100 */\n#version 150 compatibility\n"),
        (150, Flavour::Compatibility)
    );
}

#[test]
fn only_what_the_preprocessor_reaches_counts() {
    let source = "#ifdef GL_EXT_present\n#extension GL_EXT_present : require\n#define COUNT (1 + 2)
        #else\n#error no\n#endif
        #ifdef GL_EXT_absent\n#extension GL_EXT_absent : require\n#endif
        #if defined(GL_ES) && __VERSION__ == 100\nuniform vec4 tints[COUNT];\n#endif
        void main() { gl_Position = tints[0]; }";
    let shader = read(source);
    assert_eq!(
        (&shader.required_extensions[..], shader.has_error_directive),
        (&["GL_EXT_present".to_owned()][..], false)
    );
    assert_eq!(variables(source), ["vec4 tints[3]"]);
    assert!(read("#ifndef GL_EXT_absent\n#error no\n#endif\nvoid main() {}").has_error_directive);
}

#[test]
fn structures_are_listed_as_their_members() {
    let source = "#version 450
        const int COUNT = 2;
        struct Light { vec3 colour; float cones[COUNT * 2]; };
        uniform Light lights[COUNT];
        void main() { gl_Position = vec4(lights[1].colour, 1.0); }";
    let expected = [
        "vec3 lights[0].colour",
        "float lights[0].cones[4]",
        "vec3 lights[1].colour",
        "float lights[1].cones[4]",
    ];
    assert_eq!(variables(source), expected);
}

#[test]
fn a_sampler_is_used_only_if_main_can_reach_it() {
    let source = "#version 450
        uniform sampler2D reached, beside; uniform usamplerCube idle;
        vec4 inner() { return texture(reached, vec2(0.0)); }
        vec4 never() { return texture(beside, vec2(0.0)); }
        void main() { gl_Position = inner(); }";
    let expected = ["sampler2D reached", "sampler2D beside unused", "usamplerCube idle unused"];
    assert_eq!(variables(source), expected);
}

#[test]
fn a_block_has_its_std140_size() {
    let source = "#version 450
        layout(std140, binding = 3) uniform Scene { float a; vec3 b; mat3 c; float d[2]; vec2 e; };
        void main() { gl_Position = vec4(a); }";
    let block = &declarations(source).blocks[0];
    // The members start at 0, 16, 32, 80 and 112.
    assert_eq!((&*block.name, block.binding, block.size), ("Scene", 3, 120));
}

#[test]
fn what_cannot_be_parsed_has_no_declarations() {
    for source in ["not a shader", "void main() {", "#if\n", "\u{0}\u{feff}é"] {
        let shader = read(source);
        assert!(shader.declarations.as_ref().is_none_or(|own| own.is_doubtful), "{source}");
    }
}

#[test]
fn a_source_past_the_limits_is_not_read() {
    let nested = |depth| {
        format!("void main() {{ float x = {}1.0{}; }}", "(".repeat(depth), ")".repeat(depth))
    };
    assert!(read(&nested(50)).declarations.is_some());
    let doubling: String =
        (0..60).map(|own| format!("#define M{} M{own} M{own}\n", own + 1)).collect();
    let sources = [
        nested(DEEPEST_NESTING + 1),
        nested(100_000),
        format!("void main() {{ float x = {}1.0; }}", "1.0 + ".repeat(100_000)),
        format!("{doubling}M60"),
        format!("{doubling}M60").replace('\n', "\r"),
        format!("void main() {{{{ {}a; }}}}", "a,".repeat(100_000)),
        format!("void main() {{ if (a) b; else ({}a); }}", "a,".repeat(100_000)),
        format!("#line {}1\nvoid main() {{}}", "- ".repeat(100_000)),
        "uniform sampler2D many[2000000000];".into(),
        format!("uniform float {};", "x".repeat(2000)),
        " ".repeat(LONGEST_SOURCE) + "void main() {}",
    ];
    assert!(sources.iter().all(|source| read(source).declarations.is_none()));
}

#[test]
fn a_comment_may_stand_within_the_version() {
    for source in ["#version 300 /* x */ es\n", "#version/**/300 es\n", "#version 300 \\\nes\n"] {
        assert_eq!(read(source).version.to_string(), "300 es", "{source}");
    }
}

#[test]
fn a_local_variable_hides_a_global_one_within_its_block() {
    let is_used = |body: &str| {
        declarations(&format!("uniform int n; void main() {{ {body} }}")).variables[0].is_used
    };
    assert!(!is_used("int n = 1; n++;"));
    assert!(!is_used("int m, n; { n++; }"));
    assert!(!is_used("for (int n = 0; n < 2; n++) {}"));
    assert!(is_used("int n = n;"));
    assert!(is_used("{ int n; } int m = n;"));
    assert!(is_used("for (int n = 0; n < 2; n++) {} int m = n;"));
}

/// GLSL ES 3.00 §3.7 and §8.8, and GLSL ES 1.00 §4.3 and §8.7.
#[test]
fn a_word_of_the_other_glsl_es_is_found() {
    let word =
        |version: &str, code: &str| read(&format!("#version {version}\n{code}")).foreign_word;
    assert_eq!(word("300 es", "attribute vec4 a;"), Some("attribute"));
    assert_eq!(word("300 es", "void f() { return texture2D(s, p); }"), Some("texture2D"));
    assert_eq!(word("300 es", "#define varying in\nvarying vec4 a; // attribute"), None);
    assert_eq!(word("300 es", "vec4 texture2D(int a) {} void f() { texture2D(1); }"), None);
    assert_eq!(word("100", "in vec4 a;"), Some("in"));
    assert_eq!(word("100", "uniform sampler2D texture; void f(in int a, out int b) {}"), None);
    assert_eq!(word("100", "void f() { a = texture(s, p); }"), Some("texture"));
    assert_eq!(word("330", "varying vec4 a;"), None);
}
