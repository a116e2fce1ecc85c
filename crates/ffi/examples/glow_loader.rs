//! A texture loader written with `glow`, which works on desktop GL and fails on OpenGL ES.
//!
//! Run it with `cargo run -p glverdict-ffi --example glow_loader`.

#![allow(unsafe_code, reason = "calls GL")]

use glow::{HasContext, PixelUnpackData};
use glverdict_ffi::{Context, Profile, get_proc_address};

/// A TGA file of 3x2 pixels: red, green and blue below white, grey and clear.
#[rustfmt::skip]
pub const SPRITE: &[u8] = &[
    0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 3, 0, 2, 0, 32, 8,
    0, 0, 255, 255,      0, 255, 0, 255,      255, 0, 0, 255,
    255, 255, 255, 255,  51, 51, 51, 255,     0, 0, 0, 0,
];

/// The code under test, which knows nothing of glverdict.
///
/// TGA keeps blue first, and the loader leaves the swap to GL. OpenGL ES has no `GL_BGRA`.
pub fn load_tga(gl: &glow::Context, file: &[u8]) -> Result<glow::Texture, String> {
    let (header, pixels) = file.split_at_checked(18).ok_or("no header")?;
    let [width, height] = [12, 14].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
    let pixels = pixels.get(..4 * usize::from(width) * usize::from(height)).ok_or("cut short")?;
    // SAFETY: the context is current, and `pixels` holds the whole image.
    unsafe {
        let texture = gl.create_texture()?;
        gl.bind_texture(glow::TEXTURE_2D, Some(texture));
        gl.tex_parameter_i32(glow::TEXTURE_2D, glow::TEXTURE_MIN_FILTER, glow::LINEAR as i32);
        gl.tex_image_2d(
            glow::TEXTURE_2D,
            0,
            glow::RGBA8 as i32,
            width.into(),
            height.into(),
            0,
            glow::BGRA,
            glow::UNSIGNED_BYTE,
            PixelUnpackData::Slice(Some(pixels)),
        );
        Ok(texture)
    }
}

/// Loads the sprite on one profile, and tells whether every call was legal there.
fn loads_on(profile: &str) -> Result<bool, Box<dyn std::error::Error>> {
    let context = Context::new(&Profile::named(profile)?);
    context.make_current();
    // SAFETY: the context is current.
    let gl = unsafe { glow::Context::from_loader_function(get_proc_address) };
    let texture = load_tga(&gl, SPRITE)?;

    println!("{profile}: {}", context.report());
    if let Some(texels) = context.texels(texture.0.get(), glow::TEXTURE_2D, 0) {
        println!("the first texel is {:?}", texels[0]);
    }
    Ok(context.check().is_ok())
}

/// Fails unless the bug shows on OpenGL ES alone.
pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    assert!(loads_on("gl-4.6")?);
    assert!(!loads_on("gles-3.0")?);
    Ok(())
}
