//! The configs, each of which is a format of the default framebuffer (EGL 1.5 §3.4).

use std::cmp::Reverse;

use glverdict::Options;

use super::display::{self, Display};
use super::names::*;
use super::{Fallible, Handle, answer, attributes, serve_on};

const COLORS: [[u8; 4]; 3] = [[8, 8, 8, 8], [8, 8, 8, 0], [5, 6, 5, 0]];
const DEPTHS_AND_STENCILS: [[u8; 2]; 4] = [[0, 0], [16, 0], [24, 0], [24, 8]];
const SAMPLE_COUNTS: [u8; 2] = [0, 4];
const COUNT: usize = COLORS.len() * DEPTHS_AND_STENCILS.len() * SAMPLE_COUNTS.len();

/// The widest and the tallest pbuffer.
pub(super) const LARGEST: i32 = 16384;

/// Its id, from 1, which is its handle too.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Config(Handle);

impl Config {
    pub fn of(handle: Handle) -> Fallible<Self> {
        (1..=COUNT).contains(&handle).then_some(Self(handle)).ok_or(BAD_CONFIG)
    }

    pub fn id(self) -> i32 {
        self.0 as i32
    }

    fn parts(self) -> ([u8; 4], [u8; 2], u8) {
        let (at, depths) = (self.0 - 1, DEPTHS_AND_STENCILS.len());
        let color = COLORS[at / depths % COLORS.len()];
        (color, DEPTHS_AND_STENCILS[at % depths], SAMPLE_COUNTS[at / depths / COLORS.len()])
    }

    pub fn options(self) -> Options {
        let (color, [depth, stencil], samples) = self.parts();
        Options::new()
            .color_bits(color)
            .depth_bits(depth)
            .stencil_bits(stencil)
            .samples(samples.into())
    }

    /// Tells the recording of its sizes.
    pub fn record(self) {
        let (color, rest, samples) = self.parts();
        let names =
            [RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE, DEPTH_SIZE, STENCIL_SIZE, SAMPLES];
        for (name, size) in names.into_iter().zip(color.into_iter().chain(rest).chain([samples])) {
            crate::record::event(format_args!(
                "eglGetConfigAttrib(1, {}, {name}, &{size}) = 1",
                self.0
            ));
        }
    }

    fn value(self, display: &Display, name: i32) -> Fallible<i32> {
        let (color, [depth, stencil], samples) = self.parts();
        Ok(match name {
            BUFFER_SIZE => color.into_iter().map(i32::from).sum(),
            RED_SIZE => color[0].into(),
            GREEN_SIZE => color[1].into(),
            BLUE_SIZE => color[2].into(),
            ALPHA_SIZE => color[3].into(),
            DEPTH_SIZE => depth.into(),
            STENCIL_SIZE => stencil.into(),
            SAMPLES => samples.into(),
            SAMPLE_BUFFERS => samples.min(1).into(),
            CONFIG_ID => self.id(),
            COLOR_BUFFER_TYPE => RGB_BUFFER,
            CONFORMANT | RENDERABLE_TYPE => renderable_types(),
            SURFACE_TYPE => PBUFFER_BIT | WINDOW_BIT,
            MAX_PBUFFER_WIDTH | MAX_PBUFFER_HEIGHT => LARGEST,
            MAX_PBUFFER_PIXELS => LARGEST * LARGEST,
            MAX_SWAP_INTERVAL => 1,
            NATIVE_VISUAL_ID => display.x11().and_then(|own| own.visual()).unwrap_or(0),
            CONFIG_CAVEAT | NATIVE_VISUAL_TYPE | TRANSPARENT_TYPE => NONE,
            LUMINANCE_SIZE
            | ALPHA_MASK_SIZE
            | BIND_TO_TEXTURE_RGB
            | BIND_TO_TEXTURE_RGBA
            | LEVEL
            | MIN_SWAP_INTERVAL
            | NATIVE_RENDERABLE
            | TRANSPARENT_RED_VALUE
            | TRANSPARENT_GREEN_VALUE
            | TRANSPARENT_BLUE_VALUE => 0,
            _ => return Err(BAD_ATTRIBUTE),
        })
    }

    /// Whether it has what an attribute asks for, by table 3.4.
    fn suits(self, display: &Display, (name, wanted): (i32, i32)) -> Fallible<bool> {
        let own = if name == MATCH_NATIVE_PIXMAP { NONE } else { self.value(display, name)? };
        Ok(match name {
            _ if wanted == DONT_CARE => true,
            MAX_PBUFFER_WIDTH
            | MAX_PBUFFER_HEIGHT
            | MAX_PBUFFER_PIXELS
            | NATIVE_VISUAL_ID
            | NATIVE_VISUAL_TYPE
            | TRANSPARENT_RED_VALUE
            | TRANSPARENT_GREEN_VALUE
            | TRANSPARENT_BLUE_VALUE => true,
            CONFORMANT | RENDERABLE_TYPE | SURFACE_TYPE => own & wanted == wanted,
            BUFFER_SIZE | RED_SIZE | GREEN_SIZE | BLUE_SIZE | ALPHA_SIZE | LUMINANCE_SIZE
            | ALPHA_MASK_SIZE | DEPTH_SIZE | STENCIL_SIZE | SAMPLES | SAMPLE_BUFFERS => {
                own >= wanted
            }
            _ => own == wanted,
        })
    }
}

/// The bits of the APIs and versions that the profile can serve.
fn renderable_types() -> i32 {
    match display::profile().map(|own| (display::api_of(own), super::context::version_of(own).0)) {
        Some((OPENGL_API, _)) => OPENGL_BIT,
        Some((_, 1)) => OPENGL_ES_BIT,
        Some((_, 2)) => OPENGL_ES2_BIT,
        _ => OPENGL_ES2_BIT | OPENGL_ES3_BIT,
    }
}

/// # Safety
/// `found` is null or has `room` for handles, and `count` is null or has room for a number.
unsafe fn give(
    configs: &[Config],
    found: *mut Handle,
    room: i32,
    count: *mut i32,
) -> Fallible<u32> {
    let given =
        if found.is_null() { configs.len() } else { configs.len().min(room.max(0) as usize) };
    // SAFETY: the caller's promise.
    unsafe {
        answer(count, given as i32)?;
        for (at, config) in configs[..given].iter().enumerate().filter(|_| !found.is_null()) {
            found.add(at).write(config.0);
        }
    }
    Ok(1)
}

pub(super) unsafe extern "system" fn all(
    display: Handle,
    found: *mut Handle,
    room: i32,
    count: *mut i32,
) -> u32 {
    // SAFETY: the pointers are as EGL asks.
    serve_on(display, |_| unsafe {
        give(&Vec::from_iter((1..=COUNT).map(Config)), found, room, count)
    })
}

pub(super) unsafe extern "system" fn choose(
    display: Handle,
    list: *const i32,
    found: *mut Handle,
    room: i32,
    count: *mut i32,
) -> u32 {
    serve_on(display, |driver| {
        // SAFETY: the list is as EGL asks.
        let mut wanted = unsafe { attributes(list) };
        if let Some(&id) = wanted.iter().find(|own| own.0 == CONFIG_ID && own.1 != DONT_CARE) {
            wanted = vec![id];
        }
        // Left to its default, EGL_RENDERABLE_TYPE would ask for GLES 1. Programs that leave it so do
        // not mean that, and get away with it since real drivers have GLES 1. So it asks for nothing.
        let mut configs = Vec::new();
        for config in (1..=COUNT).map(Config) {
            let each = wanted.iter().map(|own| config.suits(&driver.displays[&display], *own));
            let suits = each.collect::<Fallible<Vec<_>>>()?.into_iter().all(|own| own);
            configs.extend(suits.then_some(config));
        }
        // The most bits of the colours that were asked for come first, and then the least of the rest.
        let is_asked = [RED_SIZE, GREEN_SIZE, BLUE_SIZE, ALPHA_SIZE]
            .map(|name| wanted.iter().any(|own| own.0 == name && own.1 > 0));
        configs.sort_by_key(|own| {
            let (color, depth_and_stencil, samples) = own.parts();
            let asked: u8 =
                color.into_iter().zip(is_asked).filter(|own| own.1).map(|own| own.0).sum();
            (Reverse(asked), color.into_iter().sum::<u8>(), samples, depth_and_stencil, own.0)
        });
        // SAFETY: the pointers are as EGL asks.
        unsafe { give(&configs, found, room, count) }
    })
}

pub(super) unsafe extern "system" fn attribute(
    display: Handle,
    config: Handle,
    name: i32,
    value: *mut i32,
) -> u32 {
    // SAFETY: it is null or has room for a number.
    serve_on(display, |driver| unsafe {
        answer(value, Config::of(config)?.value(&driver.displays[&display], name)?)
    })
}
