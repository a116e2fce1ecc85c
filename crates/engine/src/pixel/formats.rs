//! The rules between internal formats, formats, types and targets.

use glverdict_pixels::{Channel, ClientFormat, Encoding, Kind};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{
    Aspects, Compression, Format, InternalFormat, Rule, Shape, Tables, Target, Type,
};

use crate::declared::Checker;
use crate::state::Definition;
use crate::violation::Details;
use crate::violation::rules::*;

/// The row of an argument that is an internal format, if it is valid.
#[inline(always)]
pub(crate) fn internal<'a>(call: &mut Checker<'a>, param: Param) -> Option<&'a InternalFormat> {
    call.tables.internal_formats.get(call.valid(param)?)
}

/// A call's `format` and `type`, each `None` if it is invalid by itself.
#[derive(Clone, Copy)]
pub(crate) struct FormatAndType<'a> {
    pub format: Option<&'a Format>,
    pub pixel_type: Option<&'a Type>,
    /// Whether nothing has been found against them as a pair.
    is_sound: bool,
}

impl<'a> FormatAndType<'a> {
    #[inline(always)]
    pub fn check(call: &mut Checker<'a>) -> Self {
        let format = call.valid(Param::format).and_then(|name| call.tables.formats.get(name));
        let pixel_type = call.valid(Param::r#type).and_then(|name| call.tables.types.get(name));
        // A format that is none is not among those of a packed type either.
        if format.is_none() && pixel_type.is_some_and(|own| !own.formats.is_empty()) {
            call.may_count_as(&[Rule::FormatInvalid], Rule::PackedTypeMismatch);
        }
        let is_sound =
            format.zip(pixel_type).is_some_and(|(format, own)| !refuses_pair(call, format, own));
        Self { format, pixel_type, is_sound }
    }

    /// How one pixel lies in memory, if the pair makes sense.
    #[inline]
    pub fn pixel(&self) -> Option<ClientFormat> {
        let (format, pixel_type) = self.format.zip(self.pixel_type).filter(|_| self.is_sound)?;
        Some(client_format(format, pixel_type))
    }

    /// Whether the closed table, where there is one, has the pair for this internal format.
    #[inline]
    pub fn is_listed_for(&self, internal: &InternalFormat) -> bool {
        let pair = self.format.zip(self.pixel_type);
        pair.is_none_or(|(format, own)| internal.uploads.contains(&(format.name, own.name)))
    }

    /// The rules between the pixels and the internal format that they go into.
    #[inline(always)]
    pub fn check_upload(&mut self, call: &mut Checker, internal: &InternalFormat) {
        let internal_format = internal.name;
        if call.is_on(Rule::FormatCombination) && !self.is_listed_for(internal) {
            let format_fits =
                |format: &Format| internal.uploads.iter().any(|pair| pair.0 == format.name);
            let param = match self.format.is_some_and(format_fits) {
                true => Param::r#type,
                false if internal.uploads.is_empty() => Param::internalformat,
                false => Param::format,
            };
            self.is_sound &= !call.report(param, FormatCombination { internal_format });
        }
        let Some(format) = self.format else { return };
        let integers_differ = format.integer != internal.integer;
        call.report_if(integers_differ, Param::format, IntegerMismatch { internal_format });
        if format.aspects != internal.aspects {
            call.report(Param::format, aspect_mismatch(format.aspects, internal));
        }
    }
}

#[inline]
pub(crate) fn client_format(format: &Format, pixel_type: &Type) -> ClientFormat {
    let Format { channels, integer, .. } = *format;
    ClientFormat { channels, integer, encoding: pixel_type.encoding }
}

/// What queries call the components of a kind of format.
pub(crate) fn component_type(kind: Kind) -> u32 {
    match kind {
        Kind::Unorm => UNSIGNED_NORMALIZED,
        Kind::Snorm => SIGNED_NORMALIZED,
        Kind::Float => FLOAT,
        Kind::Uint => UNSIGNED_INT,
        Kind::Int => INT,
    }
}

fn aspect_mismatch(data: Aspects, internal: &InternalFormat) -> Details {
    let internal_format = internal.name;
    match (data.has(Aspects::DEPTH), internal.aspects.has(Aspects::DEPTH)) {
        (true, true) => DepthStencilMix { internal_format }.into(),
        (true, false) | (false, true) => DepthMismatch { internal_format }.into(),
        _ if data == Aspects::STENCIL => StencilDataMismatch { internal_format }.into(),
        _ => StencilTextureMismatch { internal_format }.into(),
    }
}

#[inline(always)]
fn refuses_pair(call: &mut Checker, format: &Format, pixel_type: &Type) -> bool {
    let packed = !pixel_type.formats.is_empty();
    let mismatched = packed && !pixel_type.formats.contains(&format.name);
    let refused = call.report_if(mismatched, Param::r#type, PackedTypeMismatch);
    let indexed = matches!(*format.channels, [Channel::Index | Channel::Stencil]);
    let broken: Details = match pixel_type.encoding {
        Encoding::Bitmap if !indexed => BitmapNeedsIndex.into(),
        Encoding::F32 if format.integer => IntegerFormatFloatType.into(),
        Encoding::F16 | Encoding::PackedFloat | Encoding::SharedExponent if format.integer => {
            IntegerFormatHalfType.into()
        }
        _ if format.aspects == Aspects::DEPTH_STENCIL && !packed => DepthStencilType.into(),
        _ if format.aspects == Aspects::DEPTH_STENCIL && mismatched => {
            DepthStencilPackedType.into()
        }
        _ => return refused,
    };
    call.report(Param::r#type, broken) || refused
}

/// The rules between an internal format, if it is valid, and the target that it is given to.
#[inline(always)]
pub(crate) fn check_target(call: &mut Checker, internal: Option<&InternalFormat>, target: &Target) {
    let Some(internal) = internal else {
        // A depth format that this function does not take is still one that the target does not.
        let row = call.tables.internal_formats.get(call.uint(Param::internalformat));
        if !target.depth && row.is_some_and(|row| row.aspects != Aspects::COLOR) {
            call.may_count_as(&[Rule::InternalFormatInvalid], Rule::DepthTarget);
        }
        return;
    };
    // `glCompressedTexSubImage*` calls it `format`.
    let param = if call.has(Param::internalformat) { Param::internalformat } else { Param::format };
    let (internal_format, own_target) = (internal.name, target.name);
    if internal.aspects != Aspects::COLOR {
        call.report_if(!target.depth, param, DepthTarget { internal_format, own_target });
        let has_mipmaps = call.int(Param::level) > 0 || call.int(Param::levels) > 1;
        call.report_if(has_mipmaps, Param::level, DepthLevel { internal_format });
    } else if internal.is_specific_compressed() {
        match target.shape {
            shape if internal.shapes.contains(&shape) => false,
            shape if internal.unsettled_shapes.contains(&shape) => {
                call.report(param, CompressedTargetUnsettled { internal_format, own_target })
            }
            Shape::D1 => call.report(param, CompressedOneDimensional { internal_format }),
            Shape::D3 => call.report(param, CompressedThreeDimensional { internal_format }),
            _ => call.report(param, CompressedTarget { internal_format, own_target }),
        };
        let has_border = call.int(Param::border) != 0;
        call.report_if(has_border, Param::border, CompressedBorder { internal_format });
    }
}

/// Checks that uncompressed pixels may be written into an internal format.
#[inline]
pub(crate) fn check_copyable(call: &mut Checker, internal: &InternalFormat) {
    let uncopyable = internal.is_specific_compressed() && !(internal.copyable && internal.image);
    let internal_format = internal.name;
    call.report_if(uncopyable, Param::internalformat, CompressedNotCopyable { internal_format });
}

/// A new image of some size, with the format that queries report and the one that it is stored as.
/// The call's `type` counts too, if it has one.
#[inline]
pub(crate) fn define(
    call: &Checker,
    internal: &InternalFormat,
    shape: Shape,
    size: [u32; 3],
    border: u32,
) -> Definition {
    definition(call.tables, internal, call.uint(Param::r#type), shape, size, border)
}

/// Like [`define`], for pixels of any type.
#[inline]
pub(crate) fn definition(
    tables: &Tables,
    internal: &InternalFormat,
    pixel_type: u32,
    shape: Shape,
    size: [u32; 3],
    border: u32,
) -> Definition {
    let row = |name: Option<u32>| name.and_then(|name| tables.internal_formats.get(name));
    let (mut reported, is_generic) = (internal, internal.compressed == Some(Compression::Generic));
    if is_generic {
        reported = row(reported.stored_as).unwrap_or(reported);
    }
    if reported.is_specific_compressed() && (border != 0 || !reported.shapes.contains(&shape)) {
        reported = row(Some(reported.base)).unwrap_or(reported);
    }
    let by_type = reported.stored_by_type.iter().find(|(own, _)| *own == pixel_type);
    let stored = row(by_type.map(|(_, stored)| *stored).or(reported.stored_as)).unwrap_or(reported);
    Definition {
        internal_format: reported.name,
        stored_format: stored.name,
        texel: stored.texel,
        size,
        border,
        pixel_type,
        is_generic,
        undecoded: stored.undecoded,
        ..Definition::default()
    }
}
