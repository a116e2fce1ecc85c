//! Every function of the registry gets at least the verdict of availability.

use std::collections::HashSet;

use glverdict::registry::{self, Command};
use glverdict::{Call, Context, Profile, Status, Value, Verdict};

fn plain_call(command: &'static Command) -> Call<'static> {
    Call::of(command, command.parameters.iter().map(|_| Value::Int(0)).collect()).unwrap()
}

fn verdict(profile: &Profile, name: &str) -> Verdict {
    Context::new(profile).call(&plain_call(registry::command(name).unwrap()))
}

fn help(profile: &str, name: &str) -> String {
    verdict(&Profile::named(profile).unwrap(), name).violations()[0].help()
}

#[test]
fn a_function_is_unavailable_unless_the_registry_gives_it_to_the_version() {
    let features = ["GL_ES_VERSION_2_0", "GL_ES_VERSION_3_0"].into_iter();
    let required = features.flat_map(registry::requirements).filter(|own| own.functions);
    let present: HashSet<_> = required.flat_map(|own| own.names()).collect();
    let mut gl = Context::new(&Profile::named("gles-3.0").unwrap());
    let mut aliases = 0;
    for command in registry::commands() {
        let (call, before) = (plain_call(command), gl.clone());
        let verdict = gl.call(&call);
        // An extension's name for a function that is judged is judged as the core function.
        let is_present = present.contains(verdict.function());
        aliases += usize::from(is_present && verdict.function() != command.name);
        assert!(verdict.function() == command.name || call.is_modelled(), "{call}");
        assert_eq!(verdict.status() == Status::Unavailable, !is_present, "{call}");
        assert!(is_present || gl == before, "{call} changed the state");
    }
    assert!((1..100).contains(&aliases), "{aliases} aliases");
}

#[test]
fn every_function_can_be_called_where_it_exists() {
    let names: Vec<_> = registry::commands().iter().map(|command| command.name).collect();
    let text = format!("extends = \"gl-4.6-compat\"\nfunctions = {names:?}");
    let everything = Profile::from_toml(&text).unwrap();
    for name in names {
        assert_ne!(verdict(&everything, name).status(), Status::Unavailable, "{name}");
    }
}

#[test]
fn the_help_names_the_versions_and_extensions_that_have_the_function() {
    assert!(
        help("gles-3.0", "glMatrixMode")
            .ends_with("; it is in gl-1.1 to gl-3.0, gl-3.2-compat to gl-4.6-compat and gles-1.1")
    );
    let arrays = help("gles-2.0", "glGenVertexArrays");
    assert!(arrays.contains("gles-3.0 to gles-3.2"), "{arrays}");
    assert!(
        arrays.starts_with("enable GL_OES_vertex_array_object, and call glGenVertexArraysOES"),
        "{arrays}"
    );
    assert!(help("gles-3.0", "glGenVertexArraysOES").starts_with("call glGenVertexArrays (same"));
    // The registry does not give these extensions to core profiles.
    assert!(!help("gl-4.6-core", "glFogCoordf").contains("enable"));
    assert!(!help("gl-4.6-core", "glGenVertexArraysOES").contains("enable"));
    assert!(help("webgl-1", "glGenVertexArraysOES").contains("enable GL_OES_vertex_array_object"));
    assert!(help("webgl-2", "glProgramBinary").contains("gles-3.0 to gles-3.2"));
    assert!(help("gles-3.0", "glOrthof").ends_with("it is in gles-1.1"));
    // WebGL has extensions of its own, and not those of OpenGL ES.
    assert!(help("webgl-1", "glDrawBuffers").contains("WEBGL_draw_buffers"));
    assert!(!help("webgl-1", "glMapBuffer").contains("GL_OES_mapbuffer"));
}

#[test]
fn a_function_of_an_extension_that_is_not_modelled_is_skipped() {
    let device = "extends = \"gles-3.0\"\nother-extensions = [\"GL_OES_EGL_image\"]";
    let offers = "extends = 'gles-2.0'\nother-extensions = ['GL_EXT_draw_instanced']";
    let instanced = verdict(&Profile::from_toml(offers).unwrap(), "glDrawArraysInstanced");
    assert!(instanced.violations()[0].help().starts_with("call glDrawArraysInstancedEXT"));
    let name = "glEGLImageTargetTexture2DOES";
    assert_eq!(verdict(&Profile::from_toml(device).unwrap(), name).status(), Status::Skipped);
    assert_eq!(verdict(&Profile::named("gles-3.0").unwrap(), name).status(), Status::Unavailable);
}

#[test]
fn a_profile_can_name_any_api_of_the_registry() {
    let profile = |api: &str, feature: &str| {
        let parts = "include = [{ file = \"profiles/parts/common.toml\" }]";
        let text =
            format!("{api}\nfeatures = [{feature:?}]\n{parts}\n[limits]\nGL_MAX_TEXTURE_SIZE = 64");
        Profile::from_toml(&text).unwrap()
    };
    for api in ["api = \"gles\"\nversion = [1, 1]", "api = \"gles1\""] {
        let gles1 = profile(api, "GL_VERSION_ES_CM_1_0");
        assert_eq!((gles1.api(), gles1.registry_api()), (glverdict::Api::Gles, "gles1"));
        assert_eq!(verdict(&gles1, "glOrthof").status(), Status::Checked);
        assert_eq!(verdict(&gles1, "glTexImage2D").status(), Status::Checked);
        assert_eq!(verdict(&gles1, "glUseProgram").status(), Status::Unavailable);
    }
    let safety_critical = profile("api = \"glsc2\"", "GL_SC_VERSION_2_0");
    assert!(
        safety_critical.has_function("glTexStorage2D")
            && !safety_critical.has_function("glTexImage2D")
    );
}
