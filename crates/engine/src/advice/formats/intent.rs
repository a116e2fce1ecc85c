//! What a call that defines an image was meant to do, and which formats a profile takes for one.

use glverdict_pixels::{Encoding, Kind, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{
    Aspects, Condition, Description, ErrorCode, InternalFormat, InternalFormatUse as Use, Rule,
    Shape, Tables, Topic,
};

use super::texels::{Source, Unpacking};
use crate::advice::circumstances::read_buffer;
use crate::dispatch;
use crate::format_search::{PARAMS, Triple};
use crate::pixel::formats::{client_format, definition};
use crate::set_up::steps::gl;
use crate::state::State;
use crate::texture::effective;
use crate::violation::RawViolation;

/// A profile, and the state that a call is made in.
#[derive(Clone, Copy)]
pub(super) struct Setting<'a> {
    pub tables: &'a Tables,
    pub state: &'a State,
}

/// An image that a profile can define.
#[derive(Clone, Copy)]
pub(super) struct Formats<'a> {
    pub names: Triple,
    /// The row of the sized format that it is stored as.
    pub stored: &'a InternalFormat,
    pub source: Source,
}

/// What a function does with its internal format, if it defines an image.
pub(super) fn use_of(description: &Description) -> Option<Use> {
    description.conditions(Param::internalformat).find_map(|condition| match condition {
        Condition::InternalFormat(own) => Some(*own),
        _ => None,
    })
}

/// Whether a violation lies in a call's internal format, format or type.
pub(crate) fn is_about_formats(violation: &RawViolation) -> bool {
    use Rule::*;
    let is_about_place = matches!(
        violation.rule,
        DepthTarget | CompressedTarget | CompressedOneDimensional | CompressedThreeDimensional
    );
    violation.param.is_some_and(|param| PARAMS.contains(&param)) && !is_about_place
}

impl<'a> Setting<'a> {
    pub fn probing(self) -> Unpacking {
        let old_signed =
            crate::pixel::transfer::rules(self.tables, &self.state.local, 1).old_signed;
        Unpacking::probing(&self.state.local.stores.unpack, old_signed)
    }

    /// What some formats would make, whether the profile takes them together or not.
    pub fn formats(self, usage: Use, names: Triple) -> Option<Formats<'a>> {
        let (tables, [internal, format, pixel_type]) = (self.tables, names);
        // No fix can be proven from texels that cannot be decoded.
        let row = tables.internal_formats.get(internal).filter(|own| own.undecoded.is_none())?;
        let source = match usage {
            Use::Image => Source::Pixels(client_format(
                tables.formats.get(format)?,
                tables.types.get(pixel_type)?,
            )),
            Use::Compressed => Source::Blocks(row.texel.codec?),
            Use::Copy if row.aspects == Aspects::COLOR => {
                Source::Buffer(read_buffer(self.state)?.texel)
            }
            _ => Source::Nothing,
        };
        let by_buffer = match source {
            Source::Buffer(own) if row.compressed.is_none() => effective(tables, row, &own),
            _ => None,
        };
        let stored = definition(tables, row, pixel_type, Shape::D2, [4, 4, 1], 0).stored_format;
        Some(Formats { names, stored: by_buffer.or(tables.internal_formats.get(stored))?, source })
    }

    /// Whether the profile takes some formats together. With `is_sure`, every driver must.
    pub fn takes(self, usage: Use, [internal, format, pixel_type]: Triple, is_sure: bool) -> bool {
        let call = match usage {
            Use::Image => gl!(TexImage2D(TEXTURE_2D, 0, internal, 4, 4, 0, format, pixel_type, 0)),
            Use::Copy => gl!(CopyTexImage2D(TEXTURE_2D, 0, internal, 0, 0, 4, 4, 0)),
            _ => {
                return self
                    .tables
                    .internal_formats
                    .get(internal)
                    .is_some_and(|row| usage.takes(row) && !(is_sure && row.unsettled));
            }
        };
        let record = dispatch::check(self.tables, self.state, &call);
        let counts = |own: &&RawViolation| {
            own.severity.refuses() || is_sure && !own.allowed.iter().eq([ErrorCode::None])
        };
        record.topic.is_some() && !record.violations.iter().filter(counts).any(is_about_formats)
    }

    /// Whether the profile lists the pixels of each internal format, rather than converts any.
    pub fn has_closed_table(self) -> bool {
        self.tables.rules.get(Topic::TexImage, Rule::FormatCombination).is_some()
    }
}

/// The image that a refused call defines where it is valid.
#[derive(Clone, Copy)]
pub(super) struct Intent<'a> {
    pub usage: Use,
    pub formats: Formats<'a>,
    pub has_data: bool,
    pub probing: Unpacking,
    /// Whether the profiles that take the call store it in different ways.
    pub is_ambiguous: bool,
}

impl<'a> Intent<'a> {
    /// `None` unless `origin` takes the formats.
    pub fn of(origin: Setting<'a>, usage: Use, names: Triple, has_data: bool) -> Option<Self> {
        let formats = origin.formats(usage, names).filter(|_| origin.takes(usage, names, false))?;
        // Desktop GL keeps eight bits of the floats in an unsized format, and extensions of GLES all.
        let is_unsized_of_floats = match formats.source {
            Source::Pixels(pixel) => pixel.encoding == Encoding::F32 && names[0] == names[1],
            Source::Buffer(_) => {
                formats.stored.texel.kind == Kind::Float
                    && origin.tables.internal_formats.get(names[0]).is_some_and(|row| !row.sized)
            }
            Source::Blocks(_) | Source::Nothing => false,
        };
        let is_usual = std::ptr::eq(origin.tables, crate::built_in::reference());
        let is_ambiguous =
            is_usual && is_unsized_of_floats && formats.stored.aspects == Aspects::COLOR;
        Some(Self { usage, formats, has_data, probing: origin.probing(), is_ambiguous })
    }

    pub fn texel(&self) -> TexelFormat {
        self.formats.stored.texel
    }

    /// The format that its data is converted from. Each driver compresses pixels in its own way, so
    /// they are converted as they were before that.
    pub fn texel_of_data(&self) -> TexelFormat {
        match self.formats.source {
            Source::Blocks(_) => self.texel(),
            _ => TexelFormat { codec: None, ..self.texel() },
        }
    }
}
