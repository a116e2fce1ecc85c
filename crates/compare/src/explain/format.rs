//! One internal format on many profiles.

use std::fmt;

use glverdict::Profile;
use glverdict::registry::{Function, Named};
use glverdict::tables::InternalFormat;
use glverdict::walk::FormatUses;
use glverdict_pixels::Kind;

use super::{folded, write_table};
use crate::words::{self, grouped};

const CHANNELS: [&str; 8] =
    ["red", "green", "blue", "alpha", "luminance", "intensity", "depth", "stencil"];

/// What an internal format is, and what each of some profiles can do with it.
#[derive(Clone, Debug)]
pub struct FormatExplanation {
    format: u32,
    profiles: Vec<(Profile, Option<FormatSupport>)>,
}

/// What one profile can do with an internal format.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FormatSupport {
    bits: Vec<(&'static str, u8)>,
    kind: &'static str,
    storage: String,
    functions: Vec<&'static str>,
    pairs: Vec<(u32, u32)>,
    renderable: bool,
    filterable: bool,
}

impl FormatSupport {
    /// `None` if none of the profile's functions takes the format.
    pub fn of(format: u32, profile: &Profile) -> Option<Self> {
        let tables = profile.tables();
        let row = tables.internal_formats.get(format)?;
        let stored =
            row.stored_as.and_then(|name| tables.internal_formats.get(name)).unwrap_or(row);
        let FormatUses { functions, pairs, is_renderable, .. } = FormatUses::of(format, profile)?;
        Some(Self {
            bits: CHANNELS.into_iter().zip(row.texel.bits).filter(|(_, bits)| *bits != 0).collect(),
            kind: kind(row),
            storage: storage(row, stored),
            functions: functions.into_iter().map(Function::name).collect(),
            pairs,
            renderable: is_renderable,
            filterable: stored.filterable,
        })
    }

    /// The bits of each channel that it has, such as `("red", 16)`. For an unsized format, those
    /// of the format that it is usually stored as.
    pub fn bits(&self) -> &[(&'static str, u8)] {
        &self.bits
    }

    /// `unorm`, `srgb`, `snorm`, `float`, `uint` or `int`.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// The functions that take it, each standing for its 1D and 3D forms too.
    pub fn functions(&self) -> &[&'static str] {
        &self.functions
    }

    /// Each format and type that `glTexImage2D` accepts with it.
    pub fn pairs(&self) -> &[(u32, u32)] {
        &self.pairs
    }

    /// Whether a framebuffer with it attached can be complete.
    pub fn is_renderable(&self) -> bool {
        self.renderable
    }

    /// Whether a texture of it can be sampled with `GL_LINEAR`.
    pub fn is_filterable(&self) -> bool {
        self.filterable
    }

    fn layout(&self) -> String {
        let bits: Vec<_> =
            self.bits.iter().map(|(channel, bits)| format!("{channel} {bits}")).collect();
        format!("{} bits; {}{}", bits.join(", "), self.kind, self.storage)
    }

    fn uses(&self) -> Vec<String> {
        let can = |able: bool, word: &str| format!("{}{word}", if able { "" } else { "not " });
        let abilities = [can(self.renderable, "renderable"), can(self.filterable, "filterable")];
        vec![abilities.join(", "), self.functions.join(", ")]
    }

    /// Its pairs, with the formats that take the same types on one line.
    fn pixels(&self) -> Vec<String> {
        let by_format = grouped(self.pairs.iter().copied()).into_iter();
        let lines = grouped(by_format.map(|(format, types)| (words::names(types), format)));
        let line = |(types, formats): (Vec<String>, Vec<u32>)| {
            format!("{} as {}", words::names(formats).join(", "), types.join(", "))
        };
        lines.into_iter().map(line).collect()
    }
}

fn kind(row: &InternalFormat) -> &'static str {
    match row.texel.kind {
        _ if row.texel.srgb => "srgb",
        Kind::Unorm => "unorm",
        Kind::Snorm => "snorm",
        Kind::Float => "float",
        Kind::Uint => "uint",
        Kind::Int => "int",
    }
}

fn storage(row: &InternalFormat, stored: &InternalFormat) -> String {
    match (row.texel.codec, row.undecoded) {
        (Some(codec), _) => {
            let ([width, height], bytes) = (codec.block_size(), codec.block_bytes());
            format!("; compressed in blocks of {width}x{height} texels and {bytes} bytes")
        }
        (_, Some(form)) => {
            format!("; compressed as {form}, which are not decoded")
        }
        _ if !row.sized => format!("; unsized, usually stored as {}", Named(stored.name)),
        _ if row.texel.shared != 0 => {
            format!("; with a shared exponent of {} bits", row.texel.shared)
        }
        _ => String::new(),
    }
}

impl FormatExplanation {
    /// `None` if it is an internal format neither on these profiles nor on a built-in one, unless
    /// an extension of theirs makes it one and it has no other use.
    pub fn new(format: u32, profiles: &[Profile]) -> Option<Self> {
        let has = |profile: &Profile| profile.tables().internal_formats.get(format).is_some();
        let is_for_pixels = profiles.iter().any(|own| own.tables().formats.get(format).is_some());
        let extended =
            profiles.iter().flat_map(|own| own.extended(|_| !is_for_pixels)).map(|(_, with)| with);
        let built_in = [()].into_iter().flat_map(|()| Profile::built_in());
        profiles.iter().chain(built_in).chain(extended).any(has).then(|| {
            let each = profiles.iter().map(|own| (own.clone(), FormatSupport::of(format, own)));
            Self { format, profiles: each.collect() }
        })
    }

    /// The format's enum.
    pub fn format(&self) -> u32 {
        self.format
    }

    /// Each profile, with what it can do with the format if it has it.
    pub fn profiles(&self) -> &[(Profile, Option<FormatSupport>)] {
        &self.profiles
    }

    /// What extensions would add on a profile: the format itself, or rendering or filtering.
    fn extensions(&self, profile: &Profile, own: Option<&FormatSupport>) -> Vec<String> {
        let lacks = own.is_none_or(|own| !own.renderable || !own.filterable);
        let gains = profile.extended(|_| lacks).filter_map(|(name, with)| {
            with.tables().internal_formats.get(self.format)?;
            let better = FormatSupport::of(self.format, with)?;
            match own {
                None => Some(("available", name)),
                Some(own) if better.renderable && !own.renderable => Some(("renderable", name)),
                Some(own) => (better.filterable && !own.filterable).then_some(("filterable", name)),
            }
        });
        let line = |(gain, names): (_, Vec<_>)| format!("{gain} with {}", names.join(" or "));
        grouped(gains).into_iter().map(line).collect()
    }
}

impl fmt::Display for FormatExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let having =
            || self.profiles.iter().filter_map(|(profile, own)| Some((profile, own.as_ref()?)));
        writeln!(out, "{} ({:#06X})", Named(self.format), self.format)?;
        let layouts = folded(having().map(|(profile, own)| (profile, own.layout())));
        for (profiles, layout) in &layouts {
            let place = if layouts.len() > 1 { format!(" on {profiles}") } else { String::new() };
            out.write_str(&words::wrapped("", "  ", &format!("{layout}{place}")))?;
        }
        let uses = self.profiles.iter().map(|(profile, own)| {
            let uses = own.as_ref().map(FormatSupport::uses);
            let uses = uses.unwrap_or_else(|| vec!["no such internal format".into()]);
            (profile, [uses, self.extensions(profile, own.as_ref())].concat())
        });
        writeln!(out)?;
        write_table(out, &folded(uses))?;
        let pixels = having().map(|(profile, own)| (profile, own.pixels()));
        let pixels = folded(pixels.filter(|(_, lines)| !lines.is_empty()));
        if !pixels.is_empty() {
            writeln!(out, "\nThe formats and types that glTexImage2D accepts with it:\n")?;
        }
        write_table(out, &pixels)
    }
}
