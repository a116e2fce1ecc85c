//! `glCompressedTexImage*` and `glCompressedTexSubImage*`.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{InternalFormat, Shape};
use glverdict_profile::vocabulary::Rule;

use super::memory::{self, Location, Need};
use super::sizes::{self, Extent};
use super::tex_image::{self, Upload};
use super::transfer::{Form, Transfer};
use super::{formats, sub_image, subject};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Definition, State};

pub(super) fn image(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let subject = subject::find(judge, state);
    let internal = formats::internal(judge, Param::InternalFormat);
    let extent = Extent::read(judge, subject.map(|subject| subject.target));
    if let Some((subject, internal)) = subject.zip(internal) {
        formats::check_target(judge, internal, subject.target, Param::InternalFormat);
    }
    let transfer = blocks(judge, state, internal, extent.size);
    let location = match memory.is_null() && state.local.buffers.get(PIXEL_UNPACK_BUFFER).is_none()
    {
        true => Some(Location::Client),
        false => locate(judge, state, &memory, transfer.as_ref()),
    };
    let subject = subject?;
    subject::check_mutable(judge, state, subject);
    extent.check(judge, subject.target);
    internal.inspect(|internal| check_whole_blocks(judge, internal, &extent));
    judge.passed()?;

    let (internal, shape) = (internal?, subject.target.shape);
    // Blocks are stored as they come, even where an upload of pixels would not be compressed.
    let shape = if internal.shapes.contains(&shape) {
        shape
    } else {
        *internal.shapes.first().unwrap_or(&Shape::Plane)
    };
    let definition =
        Definition { size: extent.size?, ..formats::define(judge.tables, internal, shape, 0, 0) };
    let upload = Upload {
        subject,
        level: extent.level?,
        definition,
        transfer: transfer.as_ref()?,
        location: location?,
    };
    tex_image::apply(judge, state, &upload, &memory)
}

pub(super) fn sub_image(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let existing = sub_image::existing(judge, state);
    let internal = formats::internal(judge, Param::Format);
    let size = sizes::naturals(judge);
    let transfer = blocks(judge, state, internal, size);
    let location = locate(judge, state, &memory, transfer.as_ref());
    let existing = existing?;
    if let Some(internal) = internal {
        let own = existing.definition.internal_format;
        judge.fail_if(
            internal.name != own,
            Rule::CompressedFormatMismatch,
            Param::Format,
            &[own.into()],
        );
        formats::check_target(judge, internal, existing.subject.target, Param::Format);
    }
    let region = existing.region(judge, size);
    existing.check_blocks(judge, size);
    judge.passed()?;
    sub_image::apply(judge, state, (existing, region?), (&transfer?, location?, &memory))
}

/// How the call's blocks lie in memory, if `imageSize` agrees.
fn blocks(
    judge: &mut Judge,
    state: &State,
    internal: Option<&InternalFormat>,
    size: Option<[u32; 3]>,
) -> Option<Transfer> {
    let given = judge.natural(Param::ImageSize)?;
    let (internal, codec) =
        internal.and_then(|internal| Some((internal, internal.texel.codec?)))?;
    let transfer = Transfer::new(
        Form::Blocks(codec),
        &state.local.unpack,
        size?,
        judge.signature.dimensions == 3,
    );
    let due = transfer.image_size();
    let [width, height] = codec.block_size().map(i64::from);
    let detail = [
        due.try_into().unwrap_or(i64::MAX),
        width,
        height,
        codec.block_bytes().into(),
        internal.name.into(),
    ];
    (!judge.fail_if(given != due, Rule::CompressedImageSize, Param::ImageSize, &detail))
        .then_some(transfer)
}

/// A buffer must hold `imageSize` bytes even if that is the wrong number.
fn locate(
    judge: &mut Judge,
    state: &State,
    memory: &Memory,
    transfer: Option<&Transfer>,
) -> Option<Location> {
    if transfer.is_some() {
        return memory::locate_pixels(judge, state, memory, PIXEL_UNPACK_BUFFER, transfer);
    }
    let stated = judge.int(Param::ImageSize).try_into().ok().map(|bytes| Need::bytes(bytes, 1));
    memory::locate(judge, state, memory, PIXEL_UNPACK_BUFFER, stated)
}

/// Some formats want a first level of whole blocks, from which the level's size must follow.
pub(super) fn check_whole_blocks(judge: &mut Judge, internal: &InternalFormat, extent: &Extent) {
    let codec = internal.texel.codec.filter(|_| internal.whole_blocks);
    let (Some(codec), Some(level), Some(size)) = (codec, extent.level, extent.size) else { return };
    for (axis, block) in codec.block_size().map(u64::from).into_iter().enumerate() {
        let at_first_level = u64::from(size[axis]) << level.min(32);
        let ragged = !at_first_level.is_multiple_of(block) && (level == 0 || size[axis] > 2);
        judge.fail_if(ragged, Rule::CompressedPartialBlocks, Param::SIZES[axis], &[block as i64]);
    }
}
