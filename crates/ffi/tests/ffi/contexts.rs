//! Current contexts, threads, sharing, and the record of findings.

use std::sync::Barrier;
use std::thread;

use glverdict_ffi::{Texel, get_proc_address, release_current};

use crate::{bind_new, integer, open, rules, upload};

#[test]
fn each_thread_has_its_own_context() {
    let both_current = Barrier::new(2);
    let errors_on = |profile| {
        let context = open(profile);
        both_current.wait();
        unsafe { gl::BindTexture(gl::TEXTURE_1D, 0) };
        both_current.wait();
        context.errors().len()
    };
    thread::scope(|scope| {
        let other = scope.spawn(|| errors_on("gl-4.6"));
        assert_eq!((errors_on("gles-3.0"), other.join().unwrap()), (1, 0));
    });
}

#[test]
fn calls_without_a_current_context_do_nothing() {
    let context = open("gles-3.0");
    release_current();
    assert!(get_proc_address("glGetError").is_null());
    assert_eq!(integer(gl::MAX_TEXTURE_SIZE), -1);
    context.make_current();
    assert_eq!(context.with_engine(|_| integer(gl::MAX_TEXTURE_SIZE)), -1);
    assert_eq!(integer(gl::MAX_TEXTURE_SIZE), 2048);
    drop(context);
    assert!(unsafe { gl::GetString(gl::VERSION) }.is_null());
}

#[test]
fn a_loading_thread_shares_textures_but_not_bindings_or_errors() {
    let context = open("gles-3.0");
    let loader = context.share();
    let load = move || {
        loader.make_current();
        let texture = bind_new(gl::GenTextures, gl::BindTexture, gl::TEXTURE_2D);
        unsafe { upload(gl::RGBA, [1, 1], [255, 0, 0, 255].as_ptr()) };
        unsafe { gl::ActiveTexture(0) };
        texture
    };
    let texture = thread::spawn(load).join().unwrap();
    assert_eq!(integer(gl::TEXTURE_BINDING_2D), 0);
    assert_eq!(unsafe { gl::GetError() }, gl::NO_ERROR);
    let texels = context.texels(texture, gl::TEXTURE_2D, 0);
    assert_eq!(texels.unwrap(), [Texel::Float([1.0, 0.0, 0.0, 1.0])]);
    assert_eq!(context.texels(texture, gl::TEXTURE_2D, 1), None);
    context.check().unwrap();
}

#[test]
fn a_warning_does_not_fail_the_check() {
    let context = open("gles-3.0");
    bind_new(gl::GenTextures, gl::BindTexture, gl::TEXTURE_2D);
    unsafe { upload(gl::RGBA, [2, 2], [0; 16].as_ptr()) };
    unsafe { gl::DrawArrays(gl::TRIANGLES, 0, 3) };
    assert_eq!(context.warnings()[0].rule(), "incomplete-default-filter");
    context.check().unwrap();
}

#[test]
fn a_repeated_mistake_is_reported_once_and_kept_within_bounds() {
    let context = open("gles-3.0");
    (0..10_002).for_each(|_| unsafe { gl::ActiveTexture(1) });
    assert_eq!(context.errors().len(), 10_000);
    let report = context.check().unwrap_err().to_string();
    assert!(
        report.starts_with("10002 errors, 0 warnings\n\nerror[texture-unit-invalid]"),
        "{report}"
    );
    assert!(report.ends_with("glActiveTexture(1), 10000 times\n\nand 2 more, which were not kept"));
    context.clear_findings();
    assert!(rules(&context).is_empty());
}

#[test]
fn the_result_of_a_refused_call_does_not_pass_for_a_success() {
    let _context = open("gl-4.6");
    unsafe {
        let (unlinked, name) = (gl::CreateProgram(), c"name".as_ptr());
        assert_eq!(gl::ClientWaitSync(std::ptr::null(), 0, 0), gl::WAIT_FAILED);
        assert_eq!(gl::GetAttribLocation(unlinked, name), -1);
        assert_eq!(gl::GetFragDataIndex(unlinked, name), -1);
        assert_eq!(gl::GetUniformBlockIndex(unlinked + 1, name), gl::INVALID_INDEX);
        assert_eq!(gl::CreateShader(0), 0);
    }
}
