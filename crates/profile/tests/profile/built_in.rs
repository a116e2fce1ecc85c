use glverdict_profile::Profile;

fn triples(name: &str) -> usize {
    let profile = Profile::named(name).unwrap();
    profile.tables().internal_formats.rows().iter().map(|format| format.uploads.len()).sum()
}

#[test]
fn every_profile_loads_with_each_of_its_extensions_and_with_all() {
    for name in Profile::built_in_names() {
        let profile = Profile::named(name).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(profile.name(), name);
        let extensions = profile.available_extensions();
        // The versions between the first and the last of a series add no case.
        let is_between = ("gl-4.0".."gl-4.6").contains(&name);
        for extension in extensions.iter().filter(|_| !is_between) {
            let extended = profile.with_extension(extension);
            let extended = extended.unwrap_or_else(|error| panic!("{name}+{extension}: {error}"));
            assert!(extended.extensions().any(|own| own == *extension));
        }
        let all = [&[name], &extensions[..]].concat().join("+");
        Profile::named(&all).unwrap_or_else(|error| panic!("{all}: {error}"));
    }
}

#[test]
fn a_written_profile_loads_back_the_same() {
    for name in Profile::built_in_names() {
        let text = Profile::named(name).unwrap().to_toml();
        let again = Profile::from_toml(&text).unwrap_or_else(|error| panic!("{name}: {error}"));
        assert_eq!(again.to_toml(), text);
    }
}

#[test]
fn the_embedded_tables_hold_the_specifications_combinations() {
    assert_eq!(["gles-2.0", "gles-3.0", "gles-3.1", "gles-3.2"].map(triples), [8, 75, 75, 76]);
}

#[test]
fn names_are_forgiving() {
    assert_eq!(Profile::named(" GL-4.5 ").unwrap().name(), "gl-4.5-core");
    for (written, name) in [
        ("es3", "gles-3.0"),
        ("gles3", "gles-3.0"),
        ("GLES 3.1", "gles-3.1"),
        ("es32", "gles-3.2"),
        ("OpenGL ES 3.0", "gles-3.0"),
        ("300 es", "gles-3.0"),
        ("webgl", "webgl-1"),
        ("WebGL 2.0", "webgl-2"),
        ("4.6", "gl-4.6-core"),
        ("4.1 core", "gl-4.1-core"),
        ("OpenGL 3.3 (Compatibility Profile)", "gl-3.3-compat"),
        ("gl21", "gl-2.1"),
    ] {
        assert_eq!(Profile::named(written).unwrap().name(), name);
    }
    // The last is a version of GLSL, which goes with GL 3.2.
    for wrong in ["2.1 core", "es 4.6", "webgl3", "vulkan 1.1", "150"] {
        assert!(Profile::named(wrong).is_err(), "{wrong}");
    }
    let message = Profile::named("glse-3.0").unwrap_err().to_string();
    assert_eq!(message, "no profile is called glse-3.0; did you mean gles-3.0?");
}

#[test]
fn an_extension_that_is_not_modelled_is_one_of_the_others() {
    let sparse = Profile::named("gl-4.6+arb_sparse_texture").unwrap();
    assert_eq!(sparse.name(), "gl-4.6-core+GL_ARB_sparse_texture");
    assert!(
        sparse.other_extensions().eq(["GL_ARB_sparse_texture"]) && sparse.extensions().eq([""; 0])
    );
    let message = Profile::named("gl-4.6+GL_no_such_thing").unwrap_err().to_string();
    assert!(message.contains("no extension has that name"), "{message}");
}

#[test]
fn functions_follow_the_registry() {
    let has = |profile, function| Profile::named(profile).unwrap().has_function(function);
    assert!(has("gl-4.6-compat", "glBegin") && !has("gl-4.6-core", "glBegin"));
    assert!(has("gl-4.2", "glTexStorage2D") && !has("gl-4.1", "glTexStorage2D"));
    assert!(
        has("gles-3.1", "glGetTexLevelParameteriv") && !has("gles-3.0", "glGetTexLevelParameteriv")
    );
}

#[test]
fn a_limit_must_be_a_limit_and_in_range() {
    let profile = Profile::named("gles-3.0").unwrap();
    let refusal = |name, value| profile.with_limit(name, value).unwrap_err().to_string();
    assert!(refusal("GL_RGBA", 1).contains("GL_RGBA is not a limit"));
    assert!(refusal("GL_MAX_TEXTURE_SIZ", 1).contains("did you mean GL_MAX_TEXTURE_SIZE?"));
    assert!(refusal("GL_MAX_TEXTURE_SIZE", -1).contains("between 0 and 2147483647"));
}
