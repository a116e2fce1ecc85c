//! `glTexSubImage*`, and writing part of an image for the calls that are like it.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Aspects;

use super::existing::ExistingImage;
use super::mipmap;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats::{self, FormatAndType};
use crate::pixel::memory::{Data, Location};
use crate::pixel::sizes;
use crate::pixel::transfer::{self, Form, Transfer};
use crate::state::{ImageOwner, OutOfMemory, Region, State};
use crate::violation::rules::{DepthUpload, SubImageEffectiveFormat, SubImageTypeMismatch};

/// Part of an image that is written from memory.
pub(super) struct TexSubImage {
    pub image: ExistingImage,
    pub region: Region,
    pub transfer: Transfer,
    pub location: Location,
}

impl Plan for TexSubImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let image = ExistingImage::check(call);
        let size = sizes::size(call);
        let mut pixels = FormatAndType::check(call);
        let region = image.and_then(|image| image.region(call, size));
        image.inspect(|image| check_pixels(call, image, &mut pixels));
        let transfer = Transfer::unpacking(call, pixels.pixel().map(Form::Pixels), size);
        let location = Transfer::locate(call, Param::pixels, transfer.as_ref());
        image?.check_blocks(call, size, true);
        Some(Self { image: image?, region: region?, transfer: transfer?, location: location? })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let undefined = call.undefined(state);
        let rules = transfer::rules(call.tables, &state.local, state.threads());
        let data = self.location.read(call, &mut state.buffers, undefined)?;
        let data = data.kept_if(state.options.stores_texels);
        for part in self.image.parts(self.region) {
            let ImageOwner::Texture { id, level, face } = part.owner else { continue };
            let Some(image) = state.textures[id].image(level, face) else { continue };
            let (storage, offset) = (state.storages.of(image), image.stored(part.region).offset);
            let (transfer, distance) = self.transfer.layer(part.layer);
            let data = match data {
                Data::Bytes(bytes) => Data::Bytes(bytes.get(distance..).unwrap_or_default()),
                data => data,
            };
            transfer.write(storage, offset, data, &rules)?;
        }
        mipmap::after_change(state, call.tables, self.image.texture.id, self.image.level);
        Ok(())
    }
}

/// An implementation may check pixels against the format that was asked for, or the stored one.
fn check_pixels(call: &mut Checker, image: &ExistingImage, pixels: &mut FormatAndType) {
    let Some(asked) = image.internal(call) else { return };
    let (stored_format, pixel_type) = (image.definition.stored_format, image.definition.pixel_type);
    let stored = call.tables.internal_formats.get(stored_format).filter(|row| row.image);
    let stored =
        stored.filter(|stored| pixels.is_listed_for(stored) != pixels.is_listed_for(asked));
    let differs = SubImageEffectiveFormat { internal_format: asked.name, stored_format };
    call.report_if(stored.is_some(), Param::r#type, differs);
    let internal = stored.filter(|stored| pixels.is_listed_for(stored)).unwrap_or(asked);
    pixels.check_upload(call, internal);
    formats::check_copyable(call, asked);
    call.report_if(asked.aspects != Aspects::COLOR, Param::pixels, DepthUpload);
    let other_type = pixels.pixel_type.is_some_and(|given| ![0, given.name].contains(&pixel_type));
    call.report_if(other_type, Param::r#type, SubImageTypeMismatch { pixel_type });
}
