//! A shader samples the same from a `same` fix on a real driver as from the call that it stands in
//! for on Mesa's compatibility profile.

use glverdict::{Call, Context, Effect, Profile};
use glverdict_driver::{Isolated, Output, testing};

use crate::pair::{Pair, calls};

/// Uploads that ports meet. Each is tried on every target that refuses it.
const UPLOADS: [&str; 26] = [
    "RGBA8 BGRA UNSIGNED_BYTE",
    "RGBA BGRA UNSIGNED_INT_8_8_8_8_REV",
    "RGBA BGRA UNSIGNED_INT_8_8_8_8",
    "RGBA RGBA UNSIGNED_INT_8_8_8_8",
    "RGBA8 RGBA UNSIGNED_INT_8_8_8_8_REV",
    "RGB BGR UNSIGNED_BYTE",
    "RGB8 BGRA UNSIGNED_BYTE",
    "RGB RGBA UNSIGNED_BYTE",
    "RGBA RGB UNSIGNED_BYTE",
    "RGBA8 RED UNSIGNED_BYTE",
    "RED RED UNSIGNED_BYTE",
    "RG RG UNSIGNED_BYTE",
    "SRGB_ALPHA RGBA UNSIGNED_BYTE",
    "SRGB8_ALPHA8 BGRA UNSIGNED_BYTE",
    "SRGB RGB UNSIGNED_BYTE",
    "RGBA4 RGBA UNSIGNED_SHORT_4_4_4_4_REV",
    "RGBA4 BGRA UNSIGNED_SHORT_4_4_4_4",
    "RGB10_A2 BGRA UNSIGNED_INT_2_10_10_10_REV",
    "ALPHA ALPHA UNSIGNED_BYTE",
    "ALPHA8 ALPHA UNSIGNED_BYTE",
    "LUMINANCE LUMINANCE UNSIGNED_BYTE",
    "LUMINANCE8_ALPHA8 LUMINANCE_ALPHA UNSIGNED_BYTE",
    "INTENSITY8 LUMINANCE UNSIGNED_BYTE",
    "LUMINANCE16 LUMINANCE UNSIGNED_SHORT",
    "RGBA8 LUMINANCE_ALPHA UNSIGNED_BYTE",
    "RGBA8 ALPHA UNSIGNED_BYTE",
];

const BEFORE: &str = "
glGenTextures(1, &1)
glBindTexture(GL_TEXTURE_2D, 1)
glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST)";

/// Draws the texture's 3x2 texels into floats, and reads those.
const DRAW: &str = r##"
glGenRenderbuffers(1, &1)
glBindRenderbuffer(GL_RENDERBUFFER, 1)
glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA32F, 3, 2)
glGenFramebuffers(1, &1)
glBindFramebuffer(GL_FRAMEBUFFER, 1)
glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, 1)
glViewport(0, 0, 3, 2)
glCreateShader(GL_VERTEX_SHADER) = 1
glShaderSource(1, 1, {"#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"}, NULL)
glCompileShader(1)
glCreateShader(GL_FRAGMENT_SHADER) = 2
glShaderSource(2, 1, {"#version 300 es\nuniform highp sampler2D image; out highp vec4 color; void main() { color = texture(image, gl_FragCoord.xy / vec2(3, 2)); }"}, NULL)
glCompileShader(2)
glCreateProgram() = 3
glAttachShader(3, 1)
glAttachShader(3, 2)
glLinkProgram(3)
glUseProgram(3)
glDrawArrays(GL_TRIANGLES, 0, 3)
glReadPixels(0, 0, 3, 2, GL_RGBA, GL_FLOAT, blob(96))"##;

fn sampled(driver: &mut Isolated, upload: &[Call<'static>]) -> Vec<f32> {
    let magnify = calls("glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST)");
    let script = [&calls(BEFORE), &magnify, upload, &calls(DRAW)].concat();
    let outcomes = driver.run_fresh(&script).unwrap();
    for (call, outcome) in script.iter().zip(&outcomes) {
        assert_eq!(outcome.error(), Some(0), "{call}: {outcome:?}");
    }
    let Some(Output::Bytes(bytes)) = &outcomes.last().unwrap().answer().unwrap().result else {
        panic!("nothing was read")
    };
    bytes.chunks(4).map(|own| f32::from_ne_bytes(own.try_into().unwrap())).collect()
}

#[test]
#[ignore = "needs Mesa and ANGLE"]
fn a_shader_samples_the_same_after_a_same_fix() {
    let mut mesa = Pair::open(testing::child(), "gl-4.5-compat").driver;
    let mut angle = Pair::open(testing::child(), "gles-3.0+EXT_color_buffer_float").driver;
    let pixels: String =
        (0..32u32).map(|place| format!("{:02x}", (place * 83 + 41) % 256)).collect();
    let mut confirmed = 0;
    for triple in UPLOADS {
        let [internal, format, kind] = triple.split(' ').collect::<Vec<_>>()[..] else { panic!() };
        let upload = calls(&format!(
            "glTexImage2D(GL_TEXTURE_2D, 0, GL_{internal}, 3, 2, 0, GL_{format}, GL_{kind}, hex({pixels}))"
        ));
        let wanted = sampled(&mut mesa, &upload);
        assert!(wanted[..4] != wanted[4..8], "{triple} gives no picture: {wanted:?}");
        for (target, driver) in [("gles-3.0", &mut angle), ("gl-3.3-core", &mut mesa)] {
            let mut gl = Context::new(&Profile::named(target).unwrap());
            calls(BEFORE).iter().for_each(|call| drop(gl.call(call)));
            let verdict = gl.call(&upload[0]);
            for fix in verdict.fixes().iter().filter(|fix| fix.effect() == Effect::Same) {
                let got = sampled(driver, fix.calls());
                // Drivers differ in how closely they decode sRGB.
                let step = if internal.starts_with("SRGB") { 0.004 } else { 1e-5 };
                let is_same =
                    got.iter().zip(&wanted).all(|(got, wanted)| (got - wanted).abs() <= step);
                assert!(is_same, "{triple} on {target}: {got:?} for {wanted:?}\n{}", fix.script());
                confirmed += 1;
            }
        }
    }
    println!("{confirmed} fixes confirmed");
    assert!(confirmed >= 30, "only {confirmed} fixes were drawn");
}
