//! `glClearTexImage` and `glClearTexSubImage`.

use glverdict_pixels::{Clear, ClientFormat, Color, Rules, Store};
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use super::existing::ExistingImage;
use super::mipmap;
use super::target::TargetTexture;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::FormatAndType;
use crate::pixel::memory::{Data, Location};
use crate::pixel::sizes;
use crate::pixel::transfer::{self, Form, Transfer};
use crate::state::{Id, Image, OutOfMemory, Region, State, Storage, face_target};
use crate::violation::rules::{ClearCompressed, ClearGenericFormat, CubeIncomplete, ImageMissing};

/// The most texels that are converted at once, which bounds the memory that a clear takes.
const LONGEST_RUN: u32 = 4096;

pub(super) struct ClearTexImage {
    texture: Id,
    level: u32,
    /// Each image that is cleared, and the box of it. Only a cube map has several.
    boxes: Vec<(Image, Region)>,
    pixel: ClientFormat,
    location: Location,
}

impl Plan for ClearTexImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let size = sizes::size(call);
        let pixels = FormatAndType::check(call);
        // A negative level has no rule of its own. It is a level that was never defined.
        let level = call.uint(Param::level);
        let boxes = texture.and_then(|texture| check_images(call, texture, level, size, pixels));
        // The value is one texel in client memory, which no pixel-store mode applies to.
        let texel = pixels.pixel().map(|pixel| run_of(pixel, 1));
        let location = Transfer::locate(call, Param::data, texel.as_ref())?;
        Some(Self { texture: texture?.id, level, boxes: boxes?, pixel: pixels.pixel()?, location })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (stores_texels, undefined) = (state.options.stores_texels, call.undefined(state));
        let rules = transfer::rules(call.tables, &state.local, 1);
        let rules = Rules { transfer: Rules::default().transfer, ..rules };
        // The null pointer stands for zero in every component, whatever the format has.
        let value = match call.pointer(Param::data).is_some_and(|data| data.is_null()) {
            true => None,
            false => Some(self.location.read(call, &mut state.buffers, undefined)?),
        };
        let boxes = || self.boxes.iter().filter(|(_, region)| !region.is_empty());
        let fits = boxes().all(|(image, _)| state.storages[image.storage].check_fits().is_ok());
        let doubt = match value.unwrap_or(Data::Zeros).kept_if(stores_texels && fits) {
            Data::Doubtful(doubt) => Some(doubt),
            _ => None,
        };
        for (image, region) in boxes() {
            let (storage, region) = (state.storages.of(image), image.stored(*region));
            if doubt.is_none() {
                self.fill(storage, region, value, &rules)?;
            }
            storage.doubts.write(region, image.definition.aspects(), doubt);
        }
        mipmap::after_change(state, call.tables, self.texture, self.level);
        Ok(())
    }
}

/// How some pixels lie in memory, one after another.
fn run_of(pixel: ClientFormat, length: u32) -> Transfer {
    Transfer::new(Form::Pixels(pixel), &Store::default(), [length, 1, 1], false)
}

/// The images that the call's box touches. A cube map's faces count as six layers, but each has its
/// own size and format, and is checked by itself.
fn check_images(
    call: &mut Checker,
    texture: TargetTexture,
    level: u32,
    size: Option<[u32; 3]>,
    mut pixels: FormatAndType,
) -> Option<Vec<(Image, Region)>> {
    if call.state.is_texture_unknown(texture.id) {
        return call.state_unknown();
    }
    let (object, faces) = (&call.state.textures[texture.id], texture.target.shape.faces());
    let first = call.int(Param::zoffset).clamp(0, i64::from(faces) - 1);
    let count = call.get(Param::depth).unwrap_or(faces.into()).clamp(1, i64::from(faces) - first);

    let mut boxes = Vec::new();
    for face in first as u8..(first + count) as u8 {
        let image = object.image(level, face);
        call.report_if(image.is_none(), Param::level, ImageMissing);
        let mut existing = ExistingImage { texture, level, definition: image?.definition };
        if existing.is_whole_cube() {
            existing.definition.size[2] = faces.into();
        }
        let internal = existing.internal(call)?;
        let compressed = ClearCompressed { internal_format: internal.name };
        match internal.is_specific_compressed() {
            true => _ = call.report(Param::texture, compressed),
            false => pixels.check_upload(call, internal),
        }
        if existing.definition.is_generic && boxes.is_empty() {
            call.may_count_as(&[Rule::ClearCompressed], Rule::ClearGenericFormat);
            call.report_if(!internal.is_specific_compressed(), Param::texture, ClearGenericFormat);
        }
        let mut region = existing.region_or_whole(call, size)?;
        if call.is_refused() {
            return None;
        }
        if existing.is_whole_cube() {
            (region.offset[2], region.size[2]) = (0, region.size[2].min(1));
        }
        boxes.push((*image?, region));
    }
    if let Some(face) = (0..faces).find(|face| object.image(level, *face).is_none()) {
        let odd_face = face_target(face);
        call.report(Param::texture, CubeIncomplete { image_level: level.into(), odd_face });
    }
    Some(boxes)
}

impl ClearTexImage {
    fn fill(
        &self,
        storage: &mut Storage,
        region: Region,
        value: Option<Data>,
        rules: &Rules,
    ) -> Result<(), OutOfMemory> {
        let Region { offset: [left, bottom, front], size: [width, height, depth] } = region;
        let texel_bytes = self.pixel.pixel_bits().div_ceil(8) as usize;
        let count = width.min(LONGEST_RUN) as usize;
        let run = match value {
            // A bitmap's texel is the first bit of its byte, so the whole run repeats that bit.
            Some(Data::Bytes(bytes)) if self.pixel.pixel_bits() == 1 => {
                vec![if bytes[0] & 0x80 == 0 { 0 } else { 0xFF }; count]
            }
            Some(Data::Bytes(bytes)) => bytes[..texel_bytes].repeat(count),
            Some(_) => vec![0; texel_bytes * count],
            None => {
                let (color, depth) = (Some(Color::Float([0.0; 4])), Some(0.0));
                let zeros = Clear { color, depth, stencil: Some(0), ..Clear::default() };
                let filled = storage.texels.fill(region.offset, region.size, &zeros);
                return OutOfMemory::from_storing(filled);
            }
        };
        for (z, y) in (0..depth).flat_map(|z| (0..height).map(move |y| (z, y))) {
            for x in (0..width).step_by(LONGEST_RUN as usize) {
                let offset = [left + x, bottom + y, front + z];
                let transfer = run_of(self.pixel, LONGEST_RUN.min(width - x));
                transfer.store_texels(&mut storage.texels, offset, Data::Bytes(&run), rules)?;
            }
        }
        Ok(())
    }
}
