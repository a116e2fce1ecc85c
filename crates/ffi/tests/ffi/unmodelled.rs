//! Calls whose answer only a driver knows, and functions that the engine does not model.

use glow::HasContext;
use glverdict_ffi::{Context, Profile, get_proc_address};

use crate::{bind_new, integer, open, upload};

#[test]
fn a_renderer_gets_through_its_set_up_with_every_call_judged() {
    let context = open("gles-3.0");
    unsafe {
        let gl = glow::Context::from_loader_function(get_proc_address);
        let program = gl.create_program().unwrap();
        let vertex = "uniform vec4 tint; void main() { gl_Position = tint; }";
        for (stage, source) in
            [(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, "not a shader")]
        {
            let shader = gl.create_shader(stage).unwrap();
            gl.shader_source(shader, source);
            gl.compile_shader(shader);
            // A source that cannot be read is taken to compile.
            assert!(gl.get_shader_compile_status(shader));
            assert_eq!(gl.get_shader_info_log(shader), "");
            gl.attach_shader(program, shader);
        }
        gl.link_program(program);
        assert!(gl.get_program_link_status(program));
        gl.use_program(Some(program));
        let tint = gl.get_uniform_location(program, "tint").unwrap();
        gl.uniform_4_f32(Some(&tint), 0.0, 0.0, 0.0, 1.0);
        assert_ne!(gl.create_vertex_array().unwrap(), gl.create_vertex_array().unwrap());
        let fence = gl.fence_sync(glow::SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap();
        assert_eq!(gl.client_wait_sync(fence, 0, 0), glow::ALREADY_SIGNALED);
        assert_eq!(gl.get_sync_status(fence), glow::SIGNALED);
        gl.enable(glow::BLEND);
        assert!(gl.is_enabled(glow::BLEND) && !gl.is_enabled(glow::SCISSOR_TEST));
        context.check().unwrap();
        gl.uniform_1_i32(Some(&tint), 0);
    }
    assert_eq!(crate::rules(&context), ["uniform-type-mismatch"]);
    // OpenGL ES 3.0, table 6.31.
    assert_eq!(integer(gl::MAX_VERTEX_ATTRIBS), 16);
    assert!(context.unmodelled().is_empty());
}

/// A current context that has `glGenFencesNV`, with some more lines in its profile.
fn with_fences(rows: &str) -> (Context, extern "system" fn(i32, *mut u32)) {
    let text = format!("extends = 'gles-3.0'\nfunctions = ['glGenFencesNV']\n{rows}");
    let context = Context::new(&Profile::from_toml(&text).unwrap());
    context.make_current();
    (context, unsafe {
        std::mem::transmute::<*const std::ffi::c_void, extern "system" fn(i32, *mut u32)>(
            get_proc_address("glGenFencesNV"),
        )
    })
}

#[test]
fn a_call_that_is_not_modelled_gets_a_stand_in_answer_and_is_counted() {
    let ((context, generate), mut names) = (with_fences(""), [77; 2]);
    generate(2, names.as_mut_ptr());
    assert_eq!((names, context.unmodelled()["glGenFencesNV"]), ([1, 2], 1));
    assert!(
        context.report().to_string().contains("not modelled, so not judged: glGenFencesNV (1)")
    );
    context.check().unwrap();
}

#[test]
fn texels_that_a_shader_may_have_written_are_in_doubt() {
    let context = open("gl-4.6");
    let texture = bind_new(gl::GenTextures, gl::BindTexture, gl::TEXTURE_2D);
    let doubt = || context.with_engine(|engine| engine.image(gl::TEXTURE_2D, 0).unwrap().doubt());
    let source = c"#version 460
        layout(local_size_x = 1) in; writeonly uniform image2D image;
        void main() { imageStore(image, ivec2(0), vec4(1.0)); }";
    unsafe {
        upload(gl::RGBA, [1, 1], [0; 4].as_ptr());
        gl::BindImageTexture(0, texture, 0, 0, 0, gl::WRITE_ONLY, gl::RGBA8);
        gl::UseProgram(gl::CreateShaderProgramv(gl::COMPUTE_SHADER, 1, &source.as_ptr()));
    }
    assert_eq!(doubt(), None);
    unsafe { gl::DispatchCompute(1, 1, 1) };
    assert!(doubt().is_some());
}

#[test]
fn a_function_that_only_a_row_judges_keeps_its_stand_in_answer() {
    let (context, generate) = with_fences("[glGenFencesNV]\nsection = 'fences'\nn = { min = 0 }");
    let mut names = [77; 2];
    generate(-1, names.as_mut_ptr());
    assert_eq!((names, crate::rules(&context)), ([77; 2], vec!["value-negative"]));
    generate(2, names.as_mut_ptr());
    assert_eq!(names, [1, 2]);
}
