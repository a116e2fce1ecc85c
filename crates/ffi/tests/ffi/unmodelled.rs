//! Functions that the profile has and the engine does not model.

use glow::HasContext;
use glverdict_ffi::get_proc_address;

use crate::{bind_new, integer, open, upload};

#[test]
fn a_renderer_gets_through_its_set_up_and_every_call_is_counted() {
    let context = open("gles-3.0");
    unsafe {
        let gl = glow::Context::from_loader_function(get_proc_address);
        let (shader, program) = (gl.create_shader(glow::VERTEX_SHADER), gl.create_program());
        let (shader, program) = (shader.unwrap(), program.unwrap());
        gl.shader_source(shader, "not a shader");
        assert!(gl.get_shader_compile_status(shader) && gl.get_program_link_status(program));
        assert_eq!(gl.get_shader_info_log(shader), "");
        assert_ne!(gl.create_vertex_array().unwrap(), gl.create_vertex_array().unwrap());
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::ALREADY_SIGNALED);
        assert_eq!(gl.get_sync_status(fence), glow::SIGNALED);
        gl.enable(glow::BLEND);
        gl.enable(glow::SCISSOR_TEST);
        assert!(gl.is_enabled(glow::SCISSOR_TEST));
    }
    assert_eq!(integer(gl::MAX_VERTEX_ATTRIBS), 0);
    let counts = context.unmodelled();
    let counted = ["glShaderSource", "glGenVertexArrays", "glEnable", "glGetIntegerv"];
    assert_eq!(counted.map(|name| counts[name]), [1, 2, 1, 1]);
    assert!(
        context.report().to_string().contains("not modelled, so not judged: glClientWaitSync (1)")
    );
    context.check().unwrap();
}

#[test]
fn texels_that_an_unmodelled_call_may_have_changed_are_in_doubt() {
    let context = open("gl-4.6");
    let texture = bind_new(gl::GenTextures, gl::BindTexture, gl::TEXTURE_2D);
    let doubt = || context.with_engine(|engine| engine.image(gl::TEXTURE_2D, 0).unwrap().doubt());
    unsafe { upload(gl::RGBA, [1, 1], [0; 4].as_ptr()) };
    assert_eq!(doubt(), None);
    unsafe { gl::BindImageTextures(0, 1, &texture) };
    assert!(doubt().is_some());
}

#[test]
fn a_function_that_only_a_row_judges_keeps_its_stand_in_answer() {
    drop(open("gles-3.0"));
    let text = "extends = 'gles-3.0'\n[glGenVertexArrays]\nsection = 'arrays'\nn = { min = 0 }";
    let context = glverdict_ffi::Context::new(&glverdict_ffi::Profile::from_toml(text).unwrap());
    context.make_current();
    let mut names = [77; 2];
    unsafe { gl::GenVertexArrays(-1, names.as_mut_ptr()) };
    assert_eq!((names, crate::rules(&context)), ([77; 2], vec!["value-negative"]));
    unsafe { gl::GenVertexArrays(2, names.as_mut_ptr()) };
    assert_eq!(names, [1, 2]);
}
