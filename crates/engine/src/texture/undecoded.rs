//! Compressed images whose blocks are not decoded. Their sizes are judged, and their texels are unknown.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, InternalFormat, Undecoded};

use super::existing::ExistingImage;
use super::image::NewImage;
use crate::call::{OFFSETS, SIZES};
use crate::declared::{Applier, Checker};
use crate::pixel::sizes::Extent;
use crate::state::{Definition, Doubt, OutOfMemory, Region, State, Storage};
use crate::violation::rules::*;

/// For a paletted format, `level` is not a level: it is minus the number of levels below the first.
pub(super) fn further_levels(call: &mut Checker, internal: Option<&InternalFormat>) -> Option<u32> {
    internal?.undecoded.filter(|own| own.palette_bytes > 0 && call.has(Param::border))?;
    call.ignore(Param::level);
    let size = call.sizes().map(|side| side.max(0) as u32);
    let most = i64::from(Definition { size, ..Definition::default() }.steps_to_last_level(2));
    let further = -call.int(Param::level);
    call.report_if(!(0..=most).contains(&further), Param::level, PalettedLevel { min: -most });
    Some(further.clamp(0, most) as u32)
}

/// Holds `imageSize` against the size of the image and of its `further` levels.
pub(super) fn check_size(
    call: &mut Checker,
    internal: &InternalFormat,
    size: [u32; 3],
    further: u32,
) {
    let Some((form, given)) = internal.undecoded.zip(call.natural(Param::imageSize)) else {
        return;
    };
    let due = form.image_size(size, further);
    let wrong = CompressedDataSize {
        due: due.try_into().unwrap_or(i64::MAX),
        internal_format: internal.name,
    };
    call.report_if(given != due, Param::imageSize, wrong);
}

pub(super) fn check_extent(call: &mut Checker, internal: &InternalFormat, extent: &Extent) {
    let size = extent.size.filter(|_| internal.undecoded.is_some_and(|own| own.interpolated));
    for (side, param) in size.into_iter().flatten().zip(SIZES).take(2) {
        let (higher, internal_format) = (i64::from(side.max(1)), internal.name);
        let broken = CompressedNotPowerOfTwo {
            higher: (higher as u64).next_power_of_two() as i64,
            internal_format,
        };
        call.report_if(side != 0 && !side.is_power_of_two(), param, broken);
    }
}

/// Whether a call replaces only part of an image that must be replaced whole, which it reports.
pub(super) fn splits_image(
    call: &mut Checker,
    form: &Undecoded,
    image: &Definition,
    size: [u32; 3],
) -> bool {
    let is_part = OFFSETS.map(|param| call.int(param)) != [0; 3] || size != image.size;
    let broken = CompressedPart { internal_format: image.internal_format };
    call.report_if(form.interpolated && is_part, None, broken)
}

/// Defines an image and its `further` levels.
pub(super) fn define(
    image: NewImage,
    further: u32,
    state: &mut State,
    call: &Applier,
) -> Result<(), OutOfMemory> {
    if image.texture.target.proxy {
        image.set_proxy(state, call);
        return Ok(());
    }
    image.check_budget(state)?;
    for steps in 0..=further {
        let definition =
            if steps == 0 { image.definition } else { image.definition.reduced(2, steps) };
        NewImage { level: image.level + steps, definition, ..image }
            .define(state, Storage::new(&definition, Some(Doubt::Unknown)));
    }
    super::mipmap::after_change(state, call.tables, image.texture.id, image.level);
    Ok(())
}

pub(super) fn replace(image: &ExistingImage, region: Region, state: &mut State) {
    for part in image.parts(region) {
        let Some(&own) = state.image(part.owner) else { continue };
        let doubts = &mut state.storages[own.storage].doubts;
        doubts.write(own.stored(part.region), Aspects::COLOR, Some(Doubt::Unknown));
    }
}
