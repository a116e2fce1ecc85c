//! Uploads and reads of real pixels, under each pixel-store parameter and each pair of them.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Named, Param};
use glverdict_profile::tables::Set;

use super::{Batch, Part, data};
use crate::call::{Call, Value};
use crate::conformance::Script;
use crate::context::Context;
use crate::format_search::PARAMS;
use crate::set_up::described::{byte_pointers, set};
use crate::set_up::set_up;
use crate::set_up::steps::{self, gl};
use crate::walk::{Case, Stage, attaching_first_texture};

const BUFFER_BYTES: i64 = 2048;
const BUFFER_OFFSET: i32 = 16;

/// A value for each parameter that moves every row of a small image.
fn value(parameter: u32) -> Option<i32> {
    Some(match parameter {
        UNPACK_ALIGNMENT | PACK_ALIGNMENT => 8,
        UNPACK_ROW_LENGTH | PACK_ROW_LENGTH => 7,
        UNPACK_IMAGE_HEIGHT | PACK_IMAGE_HEIGHT => 5,
        UNPACK_SKIP_PIXELS | PACK_SKIP_PIXELS | UNPACK_SKIP_ROWS | PACK_SKIP_ROWS => 2,
        UNPACK_SKIP_IMAGES | PACK_SKIP_IMAGES => 1,
        UNPACK_SWAP_BYTES | PACK_SWAP_BYTES | UNPACK_LSB_FIRST | PACK_LSB_FIRST => 1,
        _ => return None,
    })
}

pub(super) fn parts(profile: &Profile) -> Vec<Part> {
    let targets = [TEXTURE_2D, TEXTURE_2D_ARRAY, TEXTURE_3D].into_iter();
    let mut parts = Vec::new();
    for way in targets.filter_map(|target| ways(profile, target)).flatten() {
        for store in stores(profile, way.call.function()) {
            let case = Case { set_up: [way.set_up.clone(), store].concat(), ..way.clone() };
            parts.push(Part::new(move |gl| batch(gl, &case)));
        }
    }
    parts
}

/// Each way to move the pixels of a small image, if the profile has images on this target.
fn ways(profile: &Profile, target: u32) -> Option<Vec<Case>> {
    const PIXELS: Value = Value::Zeroed(0);
    let image = |width: i32| match target {
        TEXTURE_2D => gl!(TexImage2D(target, 0, RGBA, width, 2, 0, RGBA, UNSIGNED_BYTE, 0)),
        _ => gl!(TexImage3D(target, 0, RGBA, width, 2, 2, 0, RGBA, UNSIGNED_BYTE, 0)),
    };
    let sub_image = match target {
        TEXTURE_2D => gl!(TexSubImage2D(target, 0, 1, 0, 1, 2, 0, 0, PIXELS)),
        _ => gl!(TexSubImage3D(target, 0, 1, 0, 0, 1, 2, 2, 0, 0, PIXELS)),
    };
    let bound = set_up(profile, &image(1));
    let mut stage = Stage::after(profile, &bound, false)?;
    // An odd width leaves the most padding, but needs images of any size.
    let image = [3, 2].map(image).into_iter().find(|image| !stage.judge(image).is_refused())?;
    let mut from_buffer = image.clone();
    set(&mut from_buffer, Param::pixels, BUFFER_OFFSET);
    let after = |steps: &[Call<'static>], call| Case { set_up: [&bound, steps].concat(), call };
    let defined = vec![image.clone()];
    let mut ways = vec![
        after(&[], image),
        after(&defined, sub_image),
        after(&steps::buffer(PIXEL_UNPACK_BUFFER, 1, BUFFER_BYTES), from_buffer),
        after(&defined, gl!(GetTexImage(target, 0, 0, 0, PIXELS))),
    ];
    if target == TEXTURE_2D {
        let attached = [defined, attaching_first_texture(target)].concat();
        ways.push(after(&attached, gl!(ReadPixels(0, 0, 2, 2, 0, 0, PIXELS))));
    }
    Some(ways)
}

/// The calls that set each parameter which applies to a function, each pair of them, and all.
fn stores(profile: &Profile, function: Function) -> Vec<Script> {
    let applies =
        |name: &&u32| Named(**name).to_string().starts_with(steps::store_prefix(function));
    let names = profile.tables().set(Set::PixelStore).iter().filter(applies);
    let all: Script =
        names.filter_map(|&name| Some(gl!(PixelStorei(name, value(name)?)))).collect();
    let pairs = (0..all.len()).flat_map(|last| (0..last).map(move |first| [first, last]));
    let pairs = pairs.map(|pair| pair.map(|index| all[index].clone()).into());
    all.chunks(1).map(Vec::from).chain(pairs).chain([all.clone()]).collect()
}

/// The case with each of the [`formats`] in which it moves some pixels.
fn batch(mut gl: Context, case: &Case) -> Option<Batch> {
    let set_up = data::set_up(&mut gl, &case.set_up)?;
    let calls = formats(gl.profile()).into_iter().filter_map(|formats| {
        let mut call = case.call.clone();
        PARAMS.into_iter().zip(formats).for_each(|(param, name)| set(&mut call, param, name));
        let moves_pixels = match gl.bound_buffer(PIXEL_UNPACK_BUFFER) {
            0 => byte_pointers(&call).any(|(position, _)| gl.client_bytes(&call, position) > 0),
            _ => !gl.judge(&call).is_refused(),
        };
        data::fill(&gl, &mut call, true);
        moves_pixels.then_some(call)
    });
    Some(Batch::sweep(set_up, calls))
}

/// An internal format, format and type for each way that pixels can lie in memory: every type,
/// with one, three and four components, and with depth and stencil.
fn formats(profile: &Profile) -> Vec<[u32; 3]> {
    let tables = profile.tables();
    let mut all = Vec::new();
    for pixel_type in tables.types.rows().iter().map(|row| row.name) {
        for format in [RGBA, RGB, RED, RGBA_INTEGER, DEPTH_COMPONENT, DEPTH_STENCIL, COLOR_INDEX] {
            let mut rows = tables.internal_formats.rows().iter();
            let listed =
                rows.find(|row| row.renderable && row.uploads.contains(&(format, pixel_type)));
            let otherwise = match format {
                RGBA_INTEGER => RGBA32UI,
                COLOR_INDEX => RGBA,
                base => base,
            };
            all.push([listed.map_or(otherwise, |row| row.name), format, pixel_type]);
        }
    }
    all
}
