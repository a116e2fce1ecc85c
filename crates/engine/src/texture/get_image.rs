//! `glGetTexImage`, `glGetCompressedTexImage` and their other forms.

use glverdict_pixels::Rules;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::existing::{self, ExistingImage, Lookup};
use crate::call::SIZES;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::FormatAndType;
use crate::pixel::memory::Location;
use crate::pixel::sizes;
use crate::pixel::transfer::{self, Form, Transfer};
use crate::state::{Doubt, OutOfMemory, Region, State};
use crate::violation::rules::*;

pub(super) struct GetTexImage {
    image: ExistingImage,
    region: Region,
    aspects: Aspects,
    transfer: Transfer,
    location: Location,
}

impl Plan for GetTexImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let lookup = existing::look_up(call, true);
        let pixels = call.has(Param::r#type).then(|| FormatAndType::check(call));
        let size = call.has(Param::width).then(|| sizes::size(call)).flatten();
        let image = match lookup {
            Lookup::Found(image) => image,
            Lookup::Missing(_) => {
                // A level that was never defined is an uncompressed image of no size.
                call.passes(Param::bufSize);
                let plain = ImageNotCompressed { internal_format: call.tables.empty_format };
                call.report_if(pixels.is_none(), Param::level, plain);
                let wants_texels = size.is_some_and(|[width, ..]| width > 0);
                call.report_if(wants_texels, Param::level, ImageMissing);
                return None;
            }
            Lookup::Unclear => return None,
        };

        let definition = &image.definition;
        let region = image.region_or_whole(call, size);
        let axes = if image.is_whole_cube() { 3 } else { image.texture.target.shape.dimensions() };
        // Along an axis that the image lacks, a box has a size of one even if it is empty.
        for (length, param) in size.into_iter().flatten().zip(SIZES).skip(axes) {
            call.report_if(length == 0, param, ValueOutOfRange { min: 1, max: 1 });
        }
        let internal_format = definition.internal_format;
        let (form, aspects) = match pixels {
            Some(pixels) => {
                let misfits = pixels.format.is_some_and(|format| {
                    !definition.aspects().has(format.aspects)
                        || definition.is_integer() != format.integer
                });
                call.report_if(misfits, Param::format, ReadFormatMismatch { internal_format });
                (pixels.pixel().map(Form::Pixels), pixels.format.map(|format| format.aspects))
            }
            None => {
                let is_plain = definition.texel.codec.is_none();
                call.report_if(is_plain, Param::level, ImageNotCompressed { internal_format });
                image.check_blocks(call, size, false);
                (definition.texel.codec.map(Form::Blocks), Some(Aspects::COLOR))
            }
        };
        let transfer = Transfer::packing(call, form, region.map(|own| own.size), axes == 3);
        let location = Transfer::locate(call, Param::pixels, transfer.as_ref())?;
        Some(Self { image, region: region?, aspects: aspects?, transfer: transfer?, location })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let doubts = self.image.parts(self.region).filter_map(|part| {
            state.doubt(
                part.owner,
                Some(state.image(part.owner)?.stored(part.region)),
                self.aspects,
            )
        });
        let (doubt, tables) = (Doubt::gravest(doubts), call.tables);
        for part in self.image.parts(self.region) {
            state.image(part.owner).copied().inspect(|image| _ = state.storages.of(image));
        }
        self.location.write(state, call, doubt, |state, bytes| {
            // Unlike glReadPixels, these calls leave out the pixel transfer operations.
            let rules = transfer::rules(tables, &state.local, state.threads());
            let rules = Rules { transfer: Rules::default().transfer, ..rules };
            for part in self.image.parts(self.region) {
                let Some(image) = state.image(part.owner) else { continue };
                let (texels, offset) =
                    (&state.storages[image.storage].texels, image.stored(part.region).offset);
                let (transfer, distance) = self.transfer.layer(part.layer);
                let bytes = bytes.get_mut(distance..).unwrap_or_default();
                transfer.read(texels, offset, bytes, &rules);
            }
        })
    }
}
