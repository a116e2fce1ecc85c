use std::collections::HashSet;

use glverdict::Profile;
use glverdict::walk::{Stage, Walk};

fn profile(name: &str) -> Profile {
    Profile::named(name).unwrap()
}

/// A profile of the user's own that extends a built-in one.
fn own(base: &str, changes: &str) -> Profile {
    Profile::from_toml(&format!("extends = \"{base}\"\n{changes}")).unwrap()
}

/// The rules that a walk of one profile breaks, and the functions that it never gets accepted.
fn reach(profile: &Profile) -> (HashSet<&'static str>, Vec<&'static str>) {
    let walk = Walk::new(std::slice::from_ref(profile));
    let (mut rules, mut never_accepted) = (HashSet::new(), Vec::new());
    for function in walk.functions() {
        let mut accepted = false;
        for scene in walk.scenes(function) {
            let Some(mut stage) = Stage::new(profile, &scene) else { continue };
            scene.for_each_call(|call| {
                let verdict = stage.judge(call);
                accepted |= !verdict.is_refused();
                rules.extend(verdict.iter().flat_map(|one| [one.rule(), one.cause_rule().id()]));
            });
        }
        never_accepted.extend((!accepted).then(|| function.name()));
    }
    (rules, never_accepted)
}

#[test]
fn the_walk_breaks_every_rule_and_makes_a_valid_call_of_every_function() {
    let names = [
        "gl-1.1",
        "gles-1.1",
        "gl-4.0-core",
        "gl-4.6-compat",
        "gles-2.0+GL_OES_compressed_ETC1_RGB8_texture",
        "gles-3.2",
        "webgl-1+WEBGL_depth_texture+WEBGL_compressed_texture_s3tc+WEBGL_draw_buffers",
        "webgl-2",
    ];
    let (mut stated, mut reached) = (HashSet::new(), HashSet::new());
    for name in names {
        let profile = profile(name);
        stated.extend(
            glverdict::tables::Rule::all()
                .filter(|rule| profile.tables().rules.has(*rule))
                .map(|rule| rule.id()),
        );
        let (rules, never_accepted) = reach(&profile);
        reached.extend(rules);
        // These need what a scene lacks: a kind of compressed format, a multisampled window, a
        // SPIR-V module, or a sync object where the registry has only a pointer.
        let needs =
            ["Compressed", "GetMultisample", "SpecializeShader", "ShaderBinary", "PtrLabel"];
        let is_explained = |name: &str| needs.iter().any(|own| name.contains(own));
        let unexplained: Vec<_> = never_accepted.iter().filter(|own| !is_explained(own)).collect();
        assert!(unexplained.is_empty(), "{name}: {unexplained:?}");
    }
    // These come from unmodelled calls, from a budget or from an extension that no profile here has.
    let beyond = [
        "function-unavailable",
        "out-of-memory",
        "state-unknown",
        "extension-decides",
        "value-unknown",
    ];
    // These need an extension, a window, a binding or an argument that no scene has.
    let unstaged = [
        "default-framebuffer-undefined",
        "mipmap-format-unsettled",
        "renderable-unsettled",
        "transform-feedback-buffer-shared",
        "unit-without-coordinates",
        "unit-without-environment",
        "draw-buffer-past-limit",
        "query-needs-index",
        "pixels-null",
    ];
    let beyond = [&beyond[..], &unstaged].concat();
    // The rules on programs and draws need certain shaders, which only their examples have.
    let is_of_images = |id: &str| {
        let example = glverdict::RuleDoc::all().find(|own| own.id() == id).unwrap().example();
        let function = example.lines().last().unwrap().split('(').next().unwrap();
        glverdict::registry::MODELLED_IN_0_1_0.lines().any(|own| own == function)
    };
    let missed = stated.difference(&reached);
    let missed: Vec<_> = missed.filter(|id| !beyond.contains(id) && is_of_images(id)).collect();
    assert!(missed.is_empty(), "{missed:?}");
    assert!(reached.len() * 5 > stated.len() * 3, "{} of {}", reached.len(), stated.len());
}

#[test]
fn a_stage_judges_each_call_as_a_new_context_would() {
    let profile = profile("gles-3.0");
    let walk = Walk::new(std::slice::from_ref(&profile));
    for scene in walk.functions().flat_map(|function| walk.scenes(function)) {
        let (Some(mut stage), mut count) = (Stage::new(&profile, &scene), 0) else { continue };
        scene.for_each_call(|call| {
            let verdict = stage.judge(call);
            count += 1;
            if count < 20 || !verdict.is_refused() {
                let fresh = Stage::new(&profile, &scene).unwrap().judge(call);
                assert_eq!(
                    (verdict.allowed(), verdict.answer()),
                    (fresh.allowed(), fresh.answer()),
                    "{}",
                    scene.case(call)
                );
            }
        });
    }
}

#[test]
fn a_format_of_the_users_own_is_tried() {
    let own = Profile::from_toml(
        "extends = \"gl-2.1\"\n[internal-formats]\n0x7777 = { base = \"GL_RGB\", red = 7, green = 7, blue = 7 }",
    );
    let own = own.unwrap();
    let walk = Walk::new(std::slice::from_ref(&own));
    let copy = walk.functions().find(|function| function.name() == "glCopyTexImage2D").unwrap();
    let mut calls = Vec::new();
    walk.scenes(copy)
        .iter()
        .for_each(|scene| scene.for_each_call(|call| calls.push(call.to_string())));
    assert!(calls.contains(&"glCopyTexImage2D(GL_TEXTURE_2D, 0, 0x7777, 0, 0, 4, 4, 0)".into()));
}

#[test]
fn a_profile_without_the_usual_target_and_functions_can_be_walked() {
    let changes = "[remove]\ntargets = [\"GL_TEXTURE_2D\"]\nfunctions = [\"glBindTexture\"]";
    let (rules, _) = reach(&own("gles-3.0", changes));
    assert!(rules.contains("target-invalid") && rules.contains("attachments-none"));
}

#[test]
fn random_sequences_depend_on_the_seed_alone() {
    let walk = Walk::new(&[profile("gles-2.0")]);
    let sequence = |seed| walk.random(seed).sequence(20);
    assert_eq!(sequence(1), sequence(1));
    assert_ne!(sequence(1), sequence(2));
}

/// Whether the walk finds a call of the function that passes, and one that is refused.
fn passes_and_fails(profile: &Profile, name: &str) -> [bool; 2] {
    let walk = Walk::new(std::slice::from_ref(profile));
    let function = walk.functions().find(|function| function.name() == name).unwrap();
    let mut seen = [false; 2];
    for scene in walk.scenes(function) {
        let Some(mut stage) = Stage::new(profile, &scene) else { continue };
        scene.for_each_call(|call| seen[usize::from(stage.judge(call).is_refused())] = true);
    }
    seen
}

#[test]
fn the_objects_that_a_row_names_are_made_for_it() {
    let rows = r#"
        [glTexBuffer]
        section = "own"
        set-up = ["texture"]
        target = { texture-target = { only = ["buffer"] } }
        buffer = { object = "buffer" }
        [glFramebufferParameteri]
        section = "own"
        set-up = ["framebuffer"]
        target = { one-of = "framebuffer-targets" }
        pname = { one-of = ["GL_FRAMEBUFFER_DEFAULT_WIDTH"] }
        [glInvalidateBufferSubData]
        section = "own"
        set-up = ["data-store"]
        buffer = { object = "buffer" }
        length = { min = 3, max = 9223372036854775807 }
        [glUniformMatrix4fv]
        section = "own"
        count = { min = 0 }
    "#;
    let own = own("gl-4.6-core", rows);
    for name in rows.lines().filter_map(|line| line.trim().strip_prefix('[')?.strip_suffix(']')) {
        assert_eq!(passes_and_fails(&own, name), [true, true], "{name}");
    }
}

#[test]
fn a_set_up_that_does_not_suit_its_function_does_no_harm() {
    let row = r#"
        [glLineWidth]
        section = "own"
        set-up = ["image", "mapping", "color-buffer"]
        try-on = ["images", "framebuffers", "context-state"]
        width = { min = 1, usual = 1e300, try = [-1e300], try-with = "width" }
    "#;
    assert_eq!(passes_and_fails(&own("gles-3.0", row), "glLineWidth"), [true, true]);
}
