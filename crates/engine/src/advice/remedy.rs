//! The kind of fix that a refused call takes, for reports that put calls with the same fix together.

use glverdict_pixels::{Channel, Codec, Encoding, Kind};
use glverdict_profile::Profile;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, Compression, InternalFormat, Rule, Tables};

use super::circumstances::recorded_call;
use super::fix::Effect;
use super::trial::Trial;
use super::wording::{Refusal, Wording};
use super::{formats, replacements};
use crate::format_search::likeness::meaning;
use crate::set_up::described::Described;
use crate::violation::{Met, RawViolation};

/// The kind of fix for one violation. Two are equal if they are mended in the same way. Finding one
/// takes far less time than finding the fixes, since nothing is tried.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Remedy {
    subject: Option<&'static str>,
    converse: Option<&'static str>,
    way: Way,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
enum Way {
    /// Only the rule's help says what to do.
    #[default]
    Unknown,
    /// A row of replacements, by its subject, or else by its note.
    Row(Option<&'static str>),
    /// Another format in place of one of a kind, which the subject names.
    Family,
    /// Other formats, with this effect, and with or without a swizzle.
    Formats(Effect, bool),
}

impl Remedy {
    /// What sets the profile apart, in words that follow its name, if a row of replacements says
    /// that: `has no display lists`, say.
    pub fn difference(&self) -> Option<&'static str> {
        self.subject.filter(|_| matches!(self.way, Way::Row(_)))
    }

    /// What breaks on the way from this profile to one that takes the call, in words that follow
    /// that one's name.
    pub fn converse(&self) -> Option<&'static str> {
        self.converse
    }

    /// The same without its [converse](Remedy::converse), which is no part of the fix.
    pub fn forwards(self) -> Self {
        Self { converse: None, ..self }
    }

    /// The kind of internal format that is at fault, if one is: `16-bit normalised formats`, say.
    pub fn formats(&self) -> Option<&'static str> {
        self.subject.filter(|_| !matches!(self.way, Way::Row(_)))
    }

    /// Whether no internal format of the [kind](Remedy::formats) that is at fault does on a profile
    /// what `rule` asks: is renderable, or else is taken by any function.
    pub fn is_whole_kind(&self, profile: &Profile, rule: Option<Rule>) -> bool {
        let rule = rule.filter(|own| *own == Rule::AttachmentNotRenderable);
        let does = |row: &&InternalFormat| match rule {
            Some(_) => row.renderable,
            None => row.image || row.storage || row.renderbuffer || row.is_specific_compressed(),
        };
        let mut rows = profile.tables().internal_formats.rows().iter().filter(does);
        rows.all(|row| {
            Some(family(row, rule.unwrap_or(Rule::InternalFormatInvalid))) != self.subject
        })
    }

    /// Whether there is more to it than the rule's help.
    pub fn is_known(&self) -> bool {
        *self != Self::default()
    }

    /// The kind of fix, and the internal format that it puts in place of the call's.
    pub(crate) fn of(
        refusal: Refusal,
        violation: &RawViolation,
        origin: &Tables,
    ) -> (Self, Option<u32>) {
        let (tables, record) = (refusal.profile.tables(), refusal.record);
        let Some(call) = refusal
            .circumstances
            .map(|own| own.call.clone())
            .or_else(|| recorded_call(record, |_| None))
        else {
            return Default::default();
        };
        let at_fault = Described::new(tables, &call)
            .uint(Param::internalformat)
            .filter(|_| violation.param == Some(Param::internalformat));
        let attached = violation
            .details
            .field("internal_format")
            .filter(|_| violation.details.rule == Rule::AttachmentNotRenderable);
        let family = at_fault
            .or(attached.map(|name| name as u32))
            .and_then(|name| meaning(origin, |own| own.internal_formats.get(name)))
            .map(|row| family(row, violation.rule));
        let trial =
            formats::is_about_formats(violation).then(|| Trial::of(refusal, origin)).flatten();
        let drafts = trial.map(|own| formats::drafts(tables, origin, &own.state(tables), &call));
        if let Some(first) = drafts.iter().flatten().next() {
            let upload = first
                .calls
                .iter()
                .find_map(|own| Described::new(tables, own).uint(Param::internalformat));
            let swizzles = first.calls.iter().any(|own| own.argument("pname").is_some());
            // A family's formats share an entry even if one of them happens to need no conversion.
            let way =
                if family.is_some() { Way::Family } else { Way::Formats(first.effect, swizzles) };
            return (
                Self { subject: family, way, converse: None },
                upload.filter(|own| at_fault.is_some_and(|given| given != *own)),
            );
        }
        let remedy = match replacements::matching(tables, &call, violation).next() {
            Some(row) => {
                let subject = row.difference(tables);
                Self { subject, way: Way::Row(subject.or(row.note)), converse: row.converse }
            }
            None => Self { subject: family, way: Way::Unknown, converse: None },
        };
        (remedy, None)
    }
}

/// Which of the differences behind a broad rule a call shows, each of which has a fix of its own.
pub(crate) fn variant(wording: &Wording) -> Option<(&'static str, Met)> {
    let (tables, call, rule) = (wording.tables(), wording.call(), wording.violation.rule);
    let format = || meaning(tables, |own| own.formats.get(call.uint(Param::format)));
    if matches!(rule, Rule::ReadCombination | Rule::ReadBufferNone | Rule::ReadBufferEmpty) {
        let is_not_color = call.has(Param::format) && format()?.aspects != Aspects::COLOR;
        return is_not_color.then_some(("cannot read depth or stencil back", Met::Sometimes));
    }
    (rule == Rule::FormatCombination).then_some(())?;
    let row = tables
        .internal_formats
        .get(wording.field("internal_format") as u32)
        .filter(|row| !row.uploads.is_empty())?;
    let (format, own) = (format()?, tables.formats.get(row.uploads[0].0)?);
    let is_float = meaning(tables, |own| own.types.get(call.uint(Param::r#type)))
        .is_some_and(|own| matches!(own.encoding, Encoding::F16 | Encoding::F32));
    let difference = match (wording.violation.param?, row.sized) {
        _ if row.aspects != Aspects::COLOR => {
            "takes each depth format only from its own format and type"
        }
        (Param::format, _) if format.channels.len() > own.channels.len() => {
            "does not drop channels in an upload, as GL_RGB from GL_RGBA pixels does"
        }
        (Param::format, _) if format.channels.len() < own.channels.len() => {
            "does not add channels in an upload, as GL_RGBA from GL_RGB pixels does"
        }
        (Param::format, _) => {
            "does not move channels in an upload, so the format must be the internal format's own"
        }
        (_, false) if is_float => {
            "does not fill unsized formats from floats, as GL_RGBA from GL_FLOAT does"
        }
        (_, false) => "fills unsized formats only from unsigned bytes and packed shorts",
        (_, true) => "fills each sized format only from the one or few types that suit it",
    };
    Some((difference, Met::Sometimes))
}

/// What an internal format is one of.
fn family(row: &InternalFormat, rule: Rule) -> &'static str {
    use Codec::*;
    let texel = &row.texel;
    let is_legacy = texel.has(Channel::Luminance)
        || texel.has(Channel::Intensity)
        || row.aspects == Aspects::COLOR && !texel.has(Channel::Red);
    match (texel.codec, texel.kind) {
        _ if row.name <= 4 => "component counts as internal formats",
        _ if row.compressed == Some(Compression::Generic) => "generic compressed formats",
        _ if row.undecoded.is_some_and(|own| own.palette_bytes > 0) => "paletted formats",
        _ if row.undecoded.is_some_and(|own| own.interpolated) => "PVRTC formats",
        _ if row.undecoded.is_some_and(|own| own.block[2] > 1) => "ASTC formats with 3D blocks",
        _ if row.undecoded.is_some() => "vendors' compressed formats",
        (Some(Dxt1 | Dxt1Alpha | Dxt3 | Dxt5), _) => "S3TC formats",
        (Some(Rgtc1 | Rgtc2), _) => "RGTC formats",
        (Some(Bptc | BptcSignedFloat | BptcUnsignedFloat), _) => "BPTC formats",
        (Some(Astc(_)), _) => "ASTC formats",
        (Some(_), _) => "ETC formats",
        _ if is_legacy && row.sized => "sized luminance, alpha or intensity formats",
        _ if is_legacy => "luminance, alpha or intensity formats",
        _ if row.aspects == Aspects::STENCIL => "stencil formats",
        _ if !row.sized && row.aspects != Aspects::COLOR => "unsized depth formats",
        _ if !row.sized && texel.srgb => "unsized sRGB formats",
        _ if !row.sized || rule == Rule::InternalFormatUnsized => "unsized formats",
        _ if row.aspects != Aspects::COLOR => "depth formats",
        _ if row.integer
            && texel.has(Channel::Blue)
            && !texel.has(Channel::Alpha)
            && rule != Rule::InternalFormatInvalid =>
        {
            "integer RGB formats"
        }
        _ if row.integer => "integer formats",
        _ if texel.srgb => "sRGB formats",
        (_, Kind::Float) => "floating-point formats",
        _ if texel.bits.contains(&16) => "16-bit normalised formats",
        (_, Kind::Snorm) => "signed normalised formats",
        _ if texel.bits.iter().all(|bits| [0, 8].contains(bits)) => "sized 8-bit formats",
        _ => "formats of odd sizes",
    }
}
