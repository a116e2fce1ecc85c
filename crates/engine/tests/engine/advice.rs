//! The help for mistakes that people make when they port a renderer.

use glverdict::{Context, Profile};
use glverdict_script::parse_call;

fn help(profile: &str, call: &str) -> String {
    let verdict =
        Context::new(&Profile::named(profile).unwrap()).call(&parse_call(call).unwrap().0);
    verdict.violations().first().unwrap_or_else(|| panic!("{profile} takes {call}")).help()
}

fn upload(triple: &str) -> String {
    let [internal, format, kind] = triple.split(' ').collect::<Vec<_>>()[..] else { panic!() };
    format!("glTexImage2D(GL_TEXTURE_2D, 0, GL_{internal}, 4, 4, 0, GL_{format}, GL_{kind}, NULL)")
}

fn assert_all_say<'a>(cases: impl IntoIterator<Item = (&'a str, String, &'a str)>) {
    let said = cases.into_iter().map(|(profile, call, words)| (help(profile, &call), call, words));
    let wrong: Vec<_> = said.filter(|(help, _, words)| !help.contains(words)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn an_upload_gets_the_nearest_formats() {
    #[rustfmt::skip]
    let cases = [
        ("gl-4.6", "RGBA8 RGBA8 UNSIGNED_BYTE", "pass format GL_RGBA"),
        ("gl-4.6", "RGBA UNSIGNED_BYTE RGBA", "pass format GL_RGBA and type GL_UNSIGNED_BYTE"),
        ("gl-4.6", "BGRA BGRA UNSIGNED_BYTE", "pass internal format GL_RGBA8"),
        ("gl-4.6", "R32UI RED UNSIGNED_INT", "pass format GL_RED_INTEGER"),
        ("gl-4.6", "ALPHA ALPHA UNSIGNED_BYTE", "GL_R8 and format GL_RED, and move the channels back with GL_TEXTURE_SWIZZLE_*"),
        ("gl-2.1", "R8 RED UNSIGNED_BYTE", "GL_LUMINANCE8"),
        ("gles-3.0", "SRGB_ALPHA SRGB_ALPHA UNSIGNED_BYTE", "GL_SRGB8_ALPHA8 and format GL_RGBA"),
        ("gles-3.0", "RGBA16F RGBA HALF_FLOAT_OES", "pass type GL_HALF_FLOAT"),
        ("gles-2.0", "RGBA BGRA UNSIGNED_BYTE", "pass format GL_RGBA, and swap red and blue in the shader"),
    ];
    assert_all_say(cases.map(|(profile, triple, words)| (profile, upload(triple), words)));
}

#[test]
fn an_extension_is_named_even_where_it_wants_other_names() {
    #[rustfmt::skip]
    let cases = [
        ("gles-2.0", "RGBA RGBA FLOAT", "or enable GL_OES_texture_float"),
        ("gles-2.0", "RGBA32F RGBA FLOAT", "enable GL_OES_texture_float and pass internal format GL_RGBA"),
        ("gles-2.0", "RGBA RGBA HALF_FLOAT", "enable GL_OES_texture_half_float and pass type GL_HALF_FLOAT_OES"),
        ("gles-2.0", "DEPTH_COMPONENT16 DEPTH_COMPONENT UNSIGNED_SHORT", "enable GL_OES_depth_texture and pass internal format GL_DEPTH_COMPONENT"),
        ("gles-3.0", "RGBA BGRA UNSIGNED_BYTE", "enable GL_EXT_texture_format_BGRA8888 and pass internal format GL_BGRA"),
    ];
    assert_all_say(cases.map(|(profile, triple, words)| (profile, upload(triple), words)));
}

#[test]
fn what_a_version_lacks_has_a_stand_in() {
    #[rustfmt::skip]
    let cases = [
        ("gl-4.6", "glTexImage2D(GL_TEXTURE_2D_ARRAY, 0, GL_R8, 4, 4, 0, GL_RED, GL_BYTE, NULL)", "call glTexImage3D"),
        ("gl-4.6", "glGenerateMipmap(GL_TEXTURE_CUBE_MAP_POSITIVE_X)", "use GL_TEXTURE_CUBE_MAP,"),
        ("gl-4.6", "glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, 1)", "call glGenerateMipmap"),
        ("gl-4.3", "glTextureStorage2D(1, 1, GL_RGBA8, 4, 4)", "bind the object, and call glTexStorage2D"),
        ("gles-3.0", "glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, 4, 4, 0, 16, blob(16))", "GL_COMPRESSED_RGBA8_ETC2_EAC"),
        ("gles-3.0", "glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY)", "glMapBufferRange"),
        ("gles-2.0", "glPixelStorei(GL_UNPACK_ROW_LENGTH, 8)", "one at a time; or enable GL_EXT_unpack_subimage"),
    ];
    assert_all_say(cases.map(|(profile, call, words)| (profile, call.into(), words)));
}
