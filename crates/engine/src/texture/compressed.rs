//! `glCompressedTexImage*` and `glCompressedTexSubImage*`.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{InternalFormat, Shape};

use super::existing::ExistingImage;
use super::image::{NewImage, TexImage};
use super::sub_image::TexSubImage;
use super::target::TargetTexture;
use super::undecoded;
use crate::call::SIZES;
use crate::declared::{Applier, Checker, Plan};
use crate::pixel::formats;
use crate::pixel::memory::{self, Location, Need};
use crate::pixel::sizes::{self, Extent};
use crate::pixel::transfer::{Form, Transfer};
use crate::state::{OutOfMemory, Region, State};
use crate::violation::Dependency;
use crate::violation::rules::{
    CompressedFormatMismatch, CompressedImageSize, CompressedPartialBlocks, CompressedSmallLevel,
};

pub(super) enum CompressedTexImage {
    Decoded(TexImage),
    /// With the number of levels below it that the call gives too.
    Undecoded(NewImage, u32),
}

impl Plan for CompressedTexImage {
    const CHANGES: &'static [Dependency] = TexImage::CHANGES;

    fn check(call: &mut Checker) -> Option<Self> {
        let texture = TargetTexture::find(call);
        let internal = formats::internal(call, Param::internalformat);
        let (target, further) =
            (texture.as_ref().map(|own| &own.target), undecoded::further_levels(call, internal));
        let extent = match further {
            Some(_) => Extent::check_at(call, target, Some(0)),
            None => Extent::check(call, target),
        };
        texture.inspect(|own| formats::check_target(call, internal, &own.target));
        let transfer = check_blocks(call, internal, extent.size, further.unwrap_or(0));
        let location = locate(call, transfer.as_ref());
        let texture = texture?;
        texture.check_new_images(call, &extent);
        let (internal, shape) = (internal?, texture.target.shape);
        check_whole_blocks(call, internal, &extent);
        undecoded::check_extent(call, internal, &extent);

        // Blocks are stored as they come, even where an upload of pixels would not be compressed.
        let own = internal.shapes.iter().find(|own| **own == shape);
        let shape = *own.or(internal.shapes.first()).unwrap_or(&Shape::D2);
        let definition = formats::define(call, internal, shape, extent.size?, 0);
        let image = NewImage { texture, level: extent.level?, definition };
        Some(match internal.decoded {
            true => Self::Decoded(TexImage { image, transfer: transfer?, location: location? }),
            false => Self::Undecoded(image, further.unwrap_or(0)),
        })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        match self {
            Self::Decoded(own) => own.apply(state, call),
            Self::Undecoded(image, further) => undecoded::define(image, further, state, call),
        }
    }
}

pub(super) enum CompressedTexSubImage {
    Decoded(TexSubImage),
    Undecoded(ExistingImage, Region),
}

impl Plan for CompressedTexSubImage {
    fn check(call: &mut Checker) -> Option<Self> {
        let image = ExistingImage::check(call);
        let internal = formats::internal(call, Param::format);
        let size = sizes::size(call);
        let transfer = check_blocks(call, internal, size, 0);
        let location = locate(call, transfer.as_ref());
        let image = image?;
        if let Some(internal) = internal {
            let internal_format = image.definition.internal_format;
            let differs = internal.name != internal_format;
            call.report_if(differs, Param::format, CompressedFormatMismatch { internal_format });
            formats::check_target(call, Some(internal), &image.texture.target);
        }
        let region = image.region(call, size);
        image.check_blocks(call, size, false);
        let region = region?;
        Some(match internal?.decoded {
            true => Self::Decoded(TexSubImage {
                image,
                region,
                transfer: transfer?,
                location: location?,
            }),
            false => Self::Undecoded(image, region),
        })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        match self {
            Self::Decoded(own) => return own.apply(state, call),
            Self::Undecoded(image, region) => undecoded::replace(&image, region, state),
        }
        Ok(())
    }
}

/// How the call's blocks lie in memory, if `imageSize` agrees and the format has a codec.
fn check_blocks(
    call: &mut Checker,
    internal: Option<&InternalFormat>,
    size: Option<[u32; 3]>,
    further_levels: u32,
) -> Option<Transfer> {
    if let Some((internal, size)) = internal.zip(size) {
        undecoded::check_size(call, internal, size, further_levels);
    }
    let (given, codec) = (call.natural(Param::imageSize)?, internal?.texel.codec?);
    let transfer = Transfer::unpacking(call, Some(Form::Blocks(codec)), size)?;
    let [block_width, block_height] = codec.block_size().map(i64::from);
    let wrong_size = CompressedImageSize {
        due: transfer.image_size().try_into().unwrap_or(i64::MAX),
        block_width,
        block_height,
        block_bytes: codec.block_bytes().into(),
        internal_format: internal?.name,
    };
    (!call.report_if(given != transfer.image_size(), Param::imageSize, wrong_size))
        .then_some(transfer)
}

/// A buffer must hold `imageSize` bytes even if that is the wrong number.
fn locate(call: &mut Checker, transfer: Option<&Transfer>) -> Option<Location> {
    if transfer.is_some() {
        return Transfer::locate(call, Param::data, transfer);
    }
    let stated = call.int(Param::imageSize).try_into().ok();
    memory::locate(call, Param::data, stated.map(|bytes| Need { bytes, ..Need::default() }))
}

/// Some formats want a first level of whole blocks, from which the level's size must follow.
pub(super) fn check_whole_blocks(call: &mut Checker, internal: &InternalFormat, extent: &Extent) {
    let codec = internal.texel.codec.filter(|_| internal.whole_blocks);
    let (Some(codec), Some(level), Some(size)) = (codec, extent.level, extent.size) else { return };
    for (axis, block) in codec.block_size().into_iter().enumerate() {
        let at_first_level = u64::from(size[axis]) << level.min(32);
        let (ragged, block) = (!at_first_level.is_multiple_of(block.into()), block.into());
        match level == 0 || size[axis] > 2 {
            true => call.report_if(ragged, SIZES[axis], CompressedPartialBlocks { block }),
            false => call.report_if(ragged, SIZES[axis], CompressedSmallLevel { block }),
        };
    }
}
