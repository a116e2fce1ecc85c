//! The scenes whose images hold known texels, which show how a profile stores and converts them.

use glverdict_pixels::Encoding;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::Aspects;

use super::framebuffers;
use super::scene::{POINTER, Scene};
use super::space::{Internal, Space, distinct};
use crate::call::{Call, Value};
use crate::set_up::steps::{self, Steps, gl};

/// The bytes of the largest pixel.
const PIXEL: usize = 16;

/// The ways to read a pixel that every profile converts alike.
const PLAIN_PAIRS: [[u32; 2]; 2] = [[RGBA, UNSIGNED_BYTE], [RGBA, FLOAT]];

/// One pixel of a type, whose components differ and include zero and a negative one.
fn pixel(space: &Space, pixel_type: u32) -> Value<'static> {
    let encoding = space.tables().find_map(|tables| Some(tables.types.get(pixel_type)?.encoding));
    let bytes: Vec<u8> = match encoding {
        Some(Encoding::F32 | Encoding::Depth32fStencil8) => {
            [0.25_f32, 0.0, -0.5, 2.0].into_iter().flat_map(f32::to_ne_bytes).collect()
        }
        Some(Encoding::F16) => {
            [0x3400_u16, 0, 0xB800, 0x4000].into_iter().flat_map(u16::to_ne_bytes).collect()
        }
        _ => {
            let width = encoding.map_or(1, Encoding::datum_bytes) as usize;
            [0x21, 0, 0xC3, 0x75].into_iter().flat_map(|byte| vec![byte; width]).collect()
        }
    };
    Value::Bytes(bytes.into())
}

/// Uploads of one pixel: each internal format from the pixels that suit it, and each type.
fn uploads(space: &Space) -> Vec<(u32, Call<'static>)> {
    let plain = space.internals.iter().filter(|one| one.uploads && one.row.compressed.is_none());
    let of_rgba = space.sound_pairs.iter().filter(|pair| pair[0] == RGBA);
    let each_type = of_rgba.flat_map(|pair| [RGBA, RGBA16, RGBA32F].map(|to| [to, RGBA, pair[1]]));
    let all = distinct(plain.map(Internal::formats).chain(space.listed_uploads()).chain(each_type));
    let each = all.into_iter().map(|[to, format, pixel_type]| {
        let pixel = pixel(space, pixel_type);
        (to, gl!(TexImage2D(TEXTURE_2D, 0, to, 1, 1, 0, format, pixel_type, pixel)))
    });
    each.collect()
}

/// The texels are written and observed through these four functions, so no other has such scenes.
pub(super) fn scenes(space: &Space, bare: &Scene) -> Vec<Scene> {
    let bound = bare.after(&steps::texture(TEXTURE_2D, 1));
    let uploaded =
        || uploads(space).into_iter().map(|(format, call)| (format, bound.after(&[call])));
    let scenes = match bare.function() {
        Function::TexImage2D => {
            uploads(space).into_iter().map(|(_, upload)| bound.clone().calling(upload)).collect()
        }
        Function::GetTexImage => {
            uploaded().map(|(format, scene)| reading(space, &scene, pairs(space, format))).collect()
        }
        Function::GetTexLevelParameteriv => {
            let sizes = [TEXTURE_RED_SIZE, TEXTURE_ALPHA_SIZE, TEXTURE_DEPTH_SIZE];
            uploaded().map(|(_, scene)| scene.vary("pname", sizes)).collect()
        }
        Function::ReadPixels => {
            let attached = framebuffers::attaching_first_texture(TEXTURE_2D);
            let each =
                uploaded().map(|(format, scene)| (scene.after(&attached), pairs(space, format)));
            let cleared =
                cleared(space).into_iter().map(|state| (bare.after(&state), PLAIN_PAIRS.into()));
            each.chain(cleared).map(|(scene, pairs)| reading(space, &scene, pairs)).collect()
        }
        _ => Vec::new(),
    };
    scenes.into_iter().map(Scene::with_texels).collect()
}

/// The window, and a framebuffer of each colour format, cleared to a colour.
fn cleared(space: &Space) -> Vec<Steps> {
    let color = gl!(ClearColor(0.25, 0.0, -0.5, 2.0));
    let clear = vec![color, gl!(Clear(COLOR_BUFFER_BIT))];
    let colors = space.internals.iter().filter(|Internal { row, .. }| {
        row.aspects == Aspects::COLOR && !row.integer && row.compressed.is_none()
    });
    let held = colors.map(|one| [framebuffers::holding(space, one), clear.clone()].concat());
    [clear.clone()].into_iter().chain(held).collect()
}

/// The ways worth trying to read an image of some internal format.
fn pairs(space: &Space, format: u32) -> Vec<[u32; 2]> {
    let own = space.internal(format).map(|internal| internal.pair);
    let signed = [BYTE, SHORT, INT].map(|pixel_type| [RGBA, pixel_type]);
    let others = [[RGBA_INTEGER, INT], [RGBA_INTEGER, UNSIGNED_INT], [LUMINANCE, UNSIGNED_BYTE]];
    distinct(PLAIN_PAIRS.into_iter().chain(signed).chain(others).chain(own))
}

/// Reads one pixel with each format and type.
fn reading(space: &Space, scene: &Scene, pairs: Vec<[u32; 2]>) -> Scene {
    let rows = pairs.into_iter().map(|[format, pixel_type]| {
        let bytes = space.tables().find_map(|tables| {
            let (format, pixel_type) = (tables.formats.get(format)?, tables.types.get(pixel_type)?);
            Some(pixel_type.encoding.datum_bytes() as usize * format.channels.len())
        });
        [format.into(), pixel_type.into(), Value::Zeroed(bytes.unwrap_or(PIXEL) as u64)]
    });
    let one_pixel = scene.clone().with("width", 1).with("height", 1);
    one_pixel.vary_together(["format", "type", POINTER], rows)
}
