//! The `glow` example, on the engine and on a real driver.

#[path = "../../examples/glow_loader.rs"]
mod glow_loader;

use std::ffi::c_void;

use glow::{HasContext, PixelPackData};
use glverdict_driver::{Api, Driver, Request};
use glverdict_ffi::get_proc_address;

use crate::open;

/// The sprite's red, green, blue, white, grey and clear.
const RGBA: [[u8; 4]; 6] =
    [[255, 0, 0, 255], [0, 255, 0, 255], [0, 0, 255, 255], [255; 4], [51, 51, 51, 255], [0; 4]];

fn load_and_read_back(loader: impl Fn(&str) -> *const c_void) -> [[u8; 4]; 6] {
    let mut texels = [[9; 4]; 6];
    unsafe {
        let gl = glow::Context::from_loader_function(loader);
        glow_loader::load_tga(&gl, glow_loader::SPRITE).unwrap();
        let target = PixelPackData::Slice(Some(texels.as_flattened_mut()));
        gl.get_tex_image(glow::TEXTURE_2D, 0, glow::RGBA, glow::UNSIGNED_BYTE, target);
    }
    texels
}

#[test]
fn the_glow_loader_passes_on_desktop_and_is_caught_on_gles() {
    glow_loader::main().unwrap();
    let _context = open("gl-4.6");
    assert_eq!(load_and_read_back(get_proc_address), RGBA);
}

#[test]
#[ignore = "needs Mesa"]
fn the_glow_loader_gives_the_same_texels_on_mesa() {
    let driver = Driver::open(None, &Request::new(Api::GlCore, 4, 5)).unwrap();
    let on_mesa = load_and_read_back(|name| driver.proc_address(name));
    let _context = open("gl-4.6");
    assert_eq!(on_mesa, load_and_read_back(get_proc_address));
}
