//! What loaders ask.

use std::ffi::CStr;

use glow::HasContext;
use glverdict_ffi::glverdict::registry;
use glverdict_ffi::{Profile, entry_point, get_proc_address};

use crate::{integer, open, rules};

fn string(name: u32) -> Option<String> {
    let text = unsafe { gl::GetString(name) };
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text.cast()) }.to_str().unwrap().into())
}

#[test]
fn glow_starts_on_every_profile_without_an_error() {
    // glow does not serve OpenGL ES 1, and cannot read its version.
    for name in Profile::built_in_names().into_iter().filter(|own| *own != "gles-1.1") {
        let context = open(name);
        let gl = unsafe { glow::Context::from_loader_function(get_proc_address) };
        let (major, minor) = context.profile().version();
        let expected =
            (major + u8::from(name.starts_with("webgl")), minor, !name.starts_with("gl-"));
        let version = gl.version();
        assert_eq!((version.major as u8, version.minor as u8, version.is_embedded), expected);
        assert_eq!(context.report().to_string(), "0 errors, 0 warnings", "{name}");
    }
}

#[test]
fn shading_language_versions_are_those_of_the_specifications() {
    for (profile, language) in [
        ("gl-1.1", None),
        ("gl-2.1", Some("1.20")),
        ("gl-3.3-core", Some("3.30")),
        ("gl-4.6", Some("4.60")),
        ("gles-2.0", Some("OpenGL ES GLSL ES 1.00")),
        ("gles-3.1", Some("OpenGL ES GLSL ES 3.10")),
        ("webgl-2", Some("OpenGL ES GLSL ES 3.00")),
    ] {
        let _context = open(profile);
        assert_eq!(string(gl::SHADING_LANGUAGE_VERSION).as_deref(), language, "{profile}");
    }
}

#[test]
fn extensions_and_limits_are_the_profiles() {
    let _context = open("gles-3.0+GL_EXT_texture_norm16");
    let gl = unsafe { glow::Context::from_loader_function(get_proc_address) };
    let mut listed: Vec<_> = gl.supported_extensions().iter().cloned().collect();
    listed.sort();
    assert_eq!(listed, ["GL_EXT_texture_norm16", "GL_KHR_debug"]);
    assert_eq!(string(gl::EXTENSIONS).unwrap(), listed.join(" "));
    assert_eq!(integer(gl::MAX_TEXTURE_SIZE), 2048);
    assert!(unsafe { gl::GetStringi(gl::EXTENSIONS, 2) }.is_null());
    assert_eq!(unsafe { gl::GetError() }, gl::INVALID_VALUE);
}

#[test]
fn each_version_refuses_the_queries_that_it_lacks() {
    let _core = open("gl-4.6");
    assert_eq!(integer(gl::CONTEXT_PROFILE_MASK), gl::CONTEXT_CORE_PROFILE_BIT as i32);
    assert_eq!(string(gl::EXTENSIONS), None);
    assert_eq!(unsafe { gl::GetError() }, gl::INVALID_ENUM);
    let _old = open("gl-2.1");
    assert_eq!(integer(gl::NUM_EXTENSIONS), -1);
    assert_eq!(unsafe { gl::GetError() }, gl::INVALID_ENUM);
}

#[test]
fn an_address_is_null_just_where_the_profile_lacks_the_function() {
    let context = open("gles-3.0");
    for command in registry::commands() {
        assert!(!entry_point(command.name).is_null(), "{}", command.name);
        let has = context.profile().has_function(command.name);
        let offered = !get_proc_address(command.name).is_null();
        assert!(has == offered || offered && command.name.ends_with("KHR"), "{}", command.name);
    }
    assert!(get_proc_address("glNoSuchThing").is_null() && entry_point("").is_null());
}

#[test]
fn an_alias_works_only_under_the_name_that_the_profile_has() {
    let context = open("gl-2.1+GL_EXT_framebuffer_object");
    assert!(get_proc_address("glBindFramebuffer").is_null());
    let address = get_proc_address("glBindFramebufferEXT");
    let bind: unsafe extern "system" fn(u32, u32) = unsafe { std::mem::transmute(address) };
    unsafe { bind(gl::FRAMEBUFFER, 3) };
    unsafe { gl::BindFramebuffer(gl::FRAMEBUFFER, 4) };
    assert_eq!(integer(gl::FRAMEBUFFER_BINDING), 3);
    assert_eq!(rules(&context), ["function-unavailable"]);
}
