//! The rules on internal formats, formats and types.

use glverdict_pixels::{Channel, ClientFormat, Encoding};
use glverdict_profile::schema::Compression;
use glverdict_profile::tables::{Aspects, Format, InternalFormat, Shape, Tables, Target, Type};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::Param;
use crate::judge::Judge;
use crate::state::Definition;

/// Whether the functions of a topic take an internal format.
#[inline]
pub(crate) fn takes_internal(topic: Topic, format: &InternalFormat) -> bool {
    let for_textures = format.image || format.storage;
    match topic {
        Topic::CopyTexImage => format.copy,
        Topic::CompressedTexImage | Topic::CompressedTexSubImage => format.is_specific_compressed(),
        Topic::TexStorage => format.storage,
        Topic::TexImageMultisample => format.renderbuffer || format.renderable && for_textures,
        Topic::TexStorageMultisample => {
            format.sized && takes_internal(Topic::TexImageMultisample, format)
        }
        Topic::Renderbuffer => format.renderbuffer,
        _ => format.image,
    }
}

#[inline]
pub(crate) fn takes_format(topic: Topic, format: &Format) -> bool {
    match topic {
        Topic::GetTexImage => format.get,
        Topic::ReadPixels => format.read,
        _ => format.image,
    }
}

#[inline]
pub(crate) fn takes_type(topic: Topic, kind: &Type) -> bool {
    if matches!(topic, Topic::GetTexImage | Topic::ReadPixels) { kind.read } else { kind.image }
}

#[inline(always)]
pub(crate) fn internal<'a>(judge: &mut Judge<'a>, param: Param) -> Option<&'a InternalFormat> {
    let known = judge.tables.internal_formats.get(judge.uint(param));
    let Some(format) = known.filter(|format| takes_internal(judge.topic(), format)) else {
        judge.fail(why_not_taken(judge.topic(), known), param, &[]);
        return None;
    };
    // What is in doubt for a block format is only whether pixels can be encoded into it.
    let encodes = matches!(judge.topic(), Topic::TexImage | Topic::CopyTexImage);
    let unsettled = format.unsettled && (encodes || !format.is_specific_compressed());
    judge.fail_if(unsettled, Rule::InternalFormatUnsettled, param, &[]);
    Some(format)
}

fn why_not_taken(topic: Topic, known: Option<&InternalFormat>) -> Rule {
    let Some(format) = known else { return Rule::InternalFormatInvalid };
    let generic = format.compressed == Some(Compression::Generic);
    match topic {
        Topic::CompressedTexImage | Topic::CompressedTexSubImage if generic => {
            Rule::CompressedGenericFormat
        }
        Topic::TexStorage | Topic::TexStorageMultisample if !format.sized => {
            Rule::InternalFormatUnsized
        }
        Topic::Renderbuffer if !format.sized && !format.renderbuffer => Rule::InternalFormatUnsized,
        Topic::Renderbuffer | Topic::TexImageMultisample | Topic::TexStorageMultisample => {
            Rule::InternalFormatNotRenderable
        }
        _ => Rule::InternalFormatInvalid,
    }
}

/// A call's `format` and `type`, each `None` if it is invalid by itself.
#[derive(Clone, Copy)]
pub(crate) struct Client<'a> {
    pub format: Option<&'a Format>,
    pub kind: Option<&'a Type>,
    /// Whether nothing has been found against them as a pair.
    sound: bool,
}

impl<'a> Client<'a> {
    #[inline(always)]
    pub fn read(judge: &mut Judge<'a>) -> Self {
        let (tables, topic) = (judge.tables, judge.topic());
        let format =
            tables.formats.get(judge.uint(Param::Format)).filter(|row| takes_format(topic, row));
        let kind = tables.types.get(judge.uint(Param::Type)).filter(|row| takes_type(topic, row));
        let format = judge.found(format, Rule::FormatInvalid, Param::Format);
        let kind = judge.found(kind, Rule::TypeInvalid, Param::Type);
        let sound =
            format.zip(kind).is_some_and(|(format, kind)| !pair_refused(judge, format, kind));
        Self { format, kind, sound }
    }

    /// How the pixels lie in memory, if the pair makes sense.
    #[inline]
    pub fn pixel(&self) -> Option<ClientFormat> {
        let (format, kind) = self.format.zip(self.kind).filter(|_| self.sound)?;
        Some(ClientFormat {
            channels: format.channels,
            integer: format.integer,
            encoding: kind.encoding,
        })
    }

    /// Whether the closed table, where there is one, has the pair for this internal format.
    #[inline]
    pub fn is_listed_for(&self, internal: &InternalFormat) -> bool {
        self.format
            .zip(self.kind)
            .is_none_or(|(format, kind)| internal.uploads.contains(&(format.name, kind.name)))
    }

    /// The rules between the pixels and the internal format that they go into.
    #[inline(always)]
    pub fn check_upload(&mut self, judge: &mut Judge, internal: &InternalFormat) {
        let name = [internal.name.into()];
        if judge.is_on(Rule::FormatCombination) && !self.is_listed_for(internal) {
            let format_fits =
                |format: &Format| internal.uploads.iter().any(|pair| pair.0 == format.name);
            let param = match self.format.is_some_and(format_fits) {
                true => Param::Type,
                false if internal.uploads.is_empty() => Param::InternalFormat,
                false => Param::Format,
            };
            self.sound &= !judge.fail(Rule::FormatCombination, param, &name);
        }
        let Some(format) = self.format else { return };
        judge.fail_if(
            format.integer != internal.integer,
            Rule::IntegerMismatch,
            Param::Format,
            &name,
        );
        if format.aspects != internal.aspects {
            judge.fail(aspect_rule(format.aspects, internal.aspects), Param::Format, &name);
        }
    }
}

fn aspect_rule(data: Aspects, texture: Aspects) -> Rule {
    match (data.has(Aspects::DEPTH), texture.has(Aspects::DEPTH)) {
        (true, true) => Rule::DepthStencilMix,
        (true, false) | (false, true) => Rule::DepthMismatch,
        _ if data == Aspects::STENCIL => Rule::StencilDataMismatch,
        _ => Rule::StencilTextureMismatch,
    }
}

#[inline(always)]
fn pair_refused(judge: &mut Judge, format: &Format, kind: &Type) -> bool {
    let packed = !kind.formats.is_empty();
    let mismatched = packed && !kind.formats.contains(&format.name);
    let mut refused = judge.fail_if(mismatched, Rule::PackedTypeMismatch, Param::Type, &[]);
    let indexed = matches!(*format.channels, [Channel::Index | Channel::Stencil]);
    let rule = match kind.encoding {
        Encoding::Bitmap if !indexed => Rule::BitmapNeedsIndex,
        Encoding::F32 if format.integer => Rule::IntegerFormatFloatType,
        Encoding::F16 | Encoding::PackedFloat | Encoding::SharedExponent if format.integer => {
            Rule::IntegerFormatHalfType
        }
        _ if format.aspects == Aspects::DEPTH_STENCIL && !packed => Rule::DepthStencilType,
        _ if format.aspects == Aspects::DEPTH_STENCIL && mismatched => Rule::DepthStencilPackedType,
        _ => return refused,
    };
    refused |= judge.fail(rule, Param::Type, &[]);
    refused
}

/// The rules between an internal format and the target that it is given to.
#[inline]
pub(super) fn check_target(
    judge: &mut Judge,
    internal: &InternalFormat,
    target: &Target,
    param: Param,
) {
    if internal.aspects == Aspects::COLOR && !internal.is_specific_compressed() {
        return;
    }
    let detail = [internal.name.into(), target.name.into()];
    if internal.aspects != Aspects::COLOR {
        judge.fail_if(!target.depth, Rule::DepthTarget, param, &detail);
        judge.fail_if(
            judge.int(Param::Level) > 0 || judge.int(Param::Levels) > 1,
            Rule::DepthLevel,
            Param::Level,
            &detail,
        );
        return;
    }
    let rule = match target.shape {
        shape if internal.shapes.contains(&shape) => None,
        shape if internal.unsettled_shapes.contains(&shape) => {
            Some(Rule::CompressedTargetUnsettled)
        }
        Shape::Line => Some(Rule::CompressedOneDimensional),
        Shape::Volume => Some(Rule::CompressedThreeDimensional),
        _ => Some(Rule::CompressedTarget),
    };
    rule.map(|rule| judge.fail(rule, param, &detail));
    judge.fail_if(judge.int(Param::Border) != 0, Rule::CompressedBorder, Param::Border, &detail);
}

/// Checks that uncompressed pixels may be written into an internal format.
#[inline]
pub(crate) fn check_copyable(judge: &mut Judge, internal: &InternalFormat) {
    let uncopyable = internal.is_specific_compressed() && !(internal.copyable && internal.image);
    judge.fail_if(
        uncopyable,
        Rule::CompressedNotCopyable,
        Param::InternalFormat,
        &[internal.name.into()],
    );
}

/// The formats of a new image: the one that queries report, and the one that it is stored as.
#[inline]
pub(super) fn define(
    tables: &Tables,
    internal: &InternalFormat,
    shape: Shape,
    border: u32,
    pixel_type: u32,
) -> Definition {
    let row = |name: Option<u32>| name.and_then(|name| tables.internal_formats.get(name));
    let mut reported = internal;
    if reported.compressed == Some(Compression::Generic) {
        reported = row(reported.stored_as).unwrap_or(reported);
    }
    if reported.is_specific_compressed() && (border != 0 || !reported.shapes.contains(&shape)) {
        reported = row(Some(reported.base)).unwrap_or(reported);
    }
    let by_type = reported.stored_by_type.iter().find(|(kind, _)| *kind == pixel_type);
    let stored = row(by_type.map(|(_, stored)| *stored).or(reported.stored_as)).unwrap_or(reported);
    Definition {
        internal_format: reported.name,
        stored_format: stored.name,
        texel: stored.texel,
        border,
        pixel_type,
        ..Definition::default()
    }
}
