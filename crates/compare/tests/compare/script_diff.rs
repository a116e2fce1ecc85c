use glverdict_compare::diff::{Kind, ScriptDiff};

use crate::{profile, statements};

/// The lines whose calls differ, and the images that do.
fn run(a: &str, b: &str, script: &str) -> (Vec<(usize, Kind)>, Vec<String>) {
    let mut diff = ScriptDiff::new(&profile(a), &profile(b));
    let calls =
        statements(script).filter_map(|one| Some((one.source().line(), diff.add(&one)?.kind())));
    let calls = calls.collect();
    let images = diff.images().into_iter().map(|image| format!("{image}: {:?}", image.sides()));
    (calls, images.collect())
}

#[test]
fn a_refused_upload_leaves_an_image_on_one_profile() {
    let script = "glPixelStorei(GL_UNPACK_ALIGNMENT, 1)
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_BGRA, GL_UNSIGNED_BYTE, hex(01020304))
        glDrawArrays(GL_TRIANGLES, 0, 3)";
    let (calls, images) = run("gl-4.6-compat", "gles-3.0", script);
    assert_eq!(calls, [(2, Kind::OnlyA)]);
    let expected = "texture 0, GL_TEXTURE_2D level 0: only one profile has it: [\"1x1 GL_RGBA8\", \"no image\"]";
    assert_eq!(images, [expected]);
}

#[test]
fn a_signed_zero_is_exact_only_from_4_2() {
    // Until 4.2 a signed byte c is (2c + 1) / 255, so that 127 is 1 on both and 0 is 1/255.
    let script = "glTexImage2D(GL_TEXTURE_2D, 0, GL_R32F, 2, 1, 0, GL_RED, GL_BYTE, hex(7f00))
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RED, GL_FLOAT, blob(8))";
    let (calls, images) = run("gl-4.1", "gl-4.2", script);
    assert_eq!(calls, [(2, Kind::Result)]);
    let sides = format!("[\"({}, 0, 0, 1)\", \"(0, 0, 0, 1)\"]", 1.0_f32 / 255.0);
    assert_eq!(
        images,
        [format!(
            "texture 0, GL_TEXTURE_2D level 0: 1 of its 2 texels differs, first at (1, 0): {sides}"
        )]
    );
}

#[test]
fn undefined_texels_and_nans_are_no_difference() {
    let script =
        "glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 16384, 16384, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL)
        glTexImage2D(GL_TEXTURE_1D_ARRAY, 0, GL_R32F, 1, 1, 0, GL_RED, GL_FLOAT, hex(0000c07f))";
    assert_eq!(run("gl-4.5", "gl-4.6", script), (vec![], vec![]));
}
