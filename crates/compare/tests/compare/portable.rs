use glverdict::{Context, Pixels, Profile, consts::*};

#[test]
fn upload_is_portable() {
    for name in ["gl-4.6", "gles-3.0", "gles-2.0"] {
        let mut gl = Context::new(&Profile::named(name).unwrap());
        let upload = gl.tex_image_2d(TEXTURE_2D, 0, R8, 4, 4, 0, RED, FLOAT, Pixels::None);
        insta::assert_snapshot!(name, upload.map_or_else(|why| why.to_string(), |()| "ok".into()));
    }
}
