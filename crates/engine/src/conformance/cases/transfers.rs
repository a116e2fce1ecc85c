//! Uploads and reads of real pixels, under each pixel-store parameter and each pair of them.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Named, Param};
use glverdict_profile::tables::Set;

use super::{Batch, data};
use crate::call::{Call, Value};
use crate::conformance::Script;
use crate::conformance::described::{byte_pointers, gl, set};
use crate::context::Context;

const BUFFER_BYTES: i32 = 2048;
const BUFFER_OFFSET: i32 = 16;

/// The function that moves the pixels.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Image,
    SubImage,
    FromBuffer,
    GetImage,
    ReadPixels,
}

pub(super) struct Transfer {
    way: Way,
    target: u32,
    /// The parameters that are set.
    store: Vec<u32>,
}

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

pub(super) fn all(profile: &Profile) -> Vec<Transfer> {
    use Way::*;
    let mut all = Vec::new();
    for way in [Image, SubImage, FromBuffer, GetImage, ReadPixels] {
        let prefix = if matches!(way, GetImage | ReadPixels) { "GL_PACK" } else { "GL_UNPACK" };
        let mut names = profile.tables().set(Set::PixelStore).to_vec();
        names.retain(|name| value(*name).is_some() && Named(*name).to_string().starts_with(prefix));
        let pairs = (0..names.len()).flat_map(|last| (0..=last).map(move |first| (first, last)));
        let mut stores: Vec<_> =
            pairs.map(|(first, last)| vec![names[first], names[last]]).collect();
        stores.iter_mut().for_each(Vec::dedup);
        stores.sort_by_key(Vec::len);
        stores.push(names);
        let targets = [TEXTURE_2D, TEXTURE_2D_ARRAY, TEXTURE_3D].into_iter();
        for target in targets.take(if way == ReadPixels { 1 } else { 3 }) {
            all.extend(stores.iter().map(|store| Transfer { way, target, store: store.clone() }));
        }
    }
    all
}

impl Transfer {
    pub(super) fn batch(&self, mut gl: Context) -> Option<Batch> {
        let mut set_up = crate::set_up::set_up(gl.profile(), &self.image(1));
        set_up = data::set_up(&mut gl, &set_up)?;
        // An odd width leaves the most padding, but needs images of any size.
        let images = [3, 2].map(|width| self.image(width));
        let image = images.into_iter().find(|image| !gl.judge(image).is_refused())?;
        set_up.extend(data::set_up(&mut gl, &self.scene(&image))?);
        let mut call = self.moving(&image);
        let mut calls = Vec::new();
        for [internal, format, pixel_type] in formats(gl.profile()) {
            set(&mut call, Param::internalformat, internal);
            set(&mut call, Param::format, format);
            set(&mut call, Param::r#type, pixel_type);
            let mut call = call.clone();
            if byte_pointers(&call).any(|(position, _)| gl.client_bytes(&call, position) > 0)
                || self.way == Way::FromBuffer && !gl.judge(&call).is_refused()
            {
                data::fill(&gl, &mut call, true);
                calls.push(call);
            }
        }
        Some(Batch::sweep(set_up, calls))
    }

    fn image(&self, width: i32) -> Call<'static> {
        let (target, none) = (self.target, Value::Null);
        match target {
            TEXTURE_2D => {
                gl!(glTexImage2D(target, 0, RGBA, width, 2, 0, RGBA, UNSIGNED_BYTE, none))
            }
            _ => gl!(glTexImage3D(target, 0, RGBA, width, 2, 2, 0, RGBA, UNSIGNED_BYTE, none)),
        }
    }

    fn scene(&self, image: &Call<'static>) -> Script {
        let image = image.clone();
        let mut calls = match self.way {
            Way::Image => Vec::new(),
            Way::SubImage | Way::GetImage => vec![image],
            Way::FromBuffer => vec![
                gl!(glGenBuffers(1, Value::List(vec![1.into()]))),
                gl!(glBindBuffer(PIXEL_UNPACK_BUFFER, 1)),
                gl!(glBufferData(PIXEL_UNPACK_BUFFER, BUFFER_BYTES, Value::Null, STATIC_DRAW)),
            ],
            Way::ReadPixels => vec![
                image,
                gl!(glGenFramebuffers(1, Value::List(vec![1.into()]))),
                gl!(glBindFramebuffer(FRAMEBUFFER, 1)),
                gl!(glFramebufferTexture2D(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 1, 0)),
            ],
        };
        calls.extend(
            self.store.iter().filter_map(|&name| Some(gl!(glPixelStorei(name, value(name)?)))),
        );
        calls
    }

    fn moving(&self, image: &Call<'static>) -> Call<'static> {
        let (target, pixels) = (self.target, Value::Zeroed(0));
        let mut call = image.clone();
        match (self.way, target) {
            (Way::Image, _) => {}
            (Way::FromBuffer, _) => set(&mut call, Param::pixels, BUFFER_OFFSET),
            (Way::SubImage, TEXTURE_2D) => {
                call = gl!(glTexSubImage2D(target, 0, 1, 0, 1, 2, 0, 0, pixels))
            }
            (Way::SubImage, _) => {
                call = gl!(glTexSubImage3D(target, 0, 1, 0, 0, 1, 2, 2, 0, 0, pixels))
            }
            (Way::GetImage, _) => call = gl!(glGetTexImage(target, 0, 0, 0, pixels)),
            (Way::ReadPixels, _) => call = gl!(glReadPixels(0, 0, 2, 2, 0, 0, pixels)),
        }
        call
    }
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
