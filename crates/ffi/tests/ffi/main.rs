//! The entry points as programs use them: through `gl`, `glow` and C.

#![allow(unsafe_code, clippy::undocumented_unsafe_blocks, reason = "every test calls GL")]

#[cfg(target_os = "linux")]
mod c;
mod contexts;
mod debug;
mod examples;
mod loaders;
#[cfg(unix)]
mod memory;
#[cfg(target_os = "linux")]
mod toolkits;
mod unmodelled;

use std::sync::Once;

use glverdict_ffi::{Context, Profile, entry_point};

/// A new current context, which the `gl` crate's functions reach.
fn open(profile: &str) -> Context {
    static LOADED: Once = Once::new();
    LOADED.call_once(|| gl::load_with(entry_point));
    let context = Context::new(&Profile::named(profile).unwrap());
    context.make_current();
    context
}

fn rules(context: &Context) -> Vec<&'static str> {
    context.errors().iter().map(|finding| finding.rule()).collect()
}

fn integer(name: u32) -> i32 {
    let mut value = -1;
    unsafe { gl::GetIntegerv(name, &mut value) };
    value
}

/// Generates a name and binds it.
fn bind_new(generate: unsafe fn(i32, *mut u32), bind: unsafe fn(u32, u32), target: u32) -> u32 {
    let mut name = 0;
    unsafe {
        generate(1, &mut name);
        bind(target, name);
    }
    name
}

/// Defines level 0 of the bound 2D texture from bytes.
unsafe fn upload(format: u32, [width, height]: [i32; 2], pixels: *const u8) {
    let (internal, kind) = (format as i32, gl::UNSIGNED_BYTE);
    unsafe {
        gl::TexImage2D(gl::TEXTURE_2D, 0, internal, width, height, 0, format, kind, pixels.cast())
    };
}
