//! Finds the internal format, format and type nearest to a refused call's that the profile takes.

use std::sync::OnceLock;

use glverdict_pixels::{Channel, ClientFormat, Encoding, Kind, TexelFormat};
use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Format, InternalFormat, Tables, Type};
use glverdict_profile::vocabulary::{Function, Rule, Topic};

use crate::args::{Param, Signature};
use crate::calls::formats::{self, Client};
use crate::judge::{Judge, Record};
use crate::wording::{Wording, join, name_of};

/// An internal format, a format and a type.
type Triple = [u32; 3];

const PARAMS: [Param; 3] = [Param::InternalFormat, Param::Format, Param::Type];

/// The fix for a rule about formats, where the tables give one.
pub(crate) fn fix(wording: &Wording, nearest: &OnceLock<Nearest>) -> Option<String> {
    use Rule::*;
    let about_pixels = matches!(
        wording.fault.rule,
        FormatInvalid
            | TypeInvalid
            | FormatCombination
            | PackedTypeMismatch
            | BitmapNeedsIndex
            | DepthStencilType
            | DepthStencilPackedType
            | IntegerFormatFloatType
            | IntegerFormatHalfType
            | IntegerMismatch
            | DepthMismatch
            | DepthStencilMix
            | StencilDataMismatch
            | StencilTextureMismatch
    );
    let about_internal = matches!(
        wording.fault.rule,
        InternalFormatInvalid | InternalFormatUnsized | InternalFormatNotRenderable
    );
    let upload_fix =
        |fixed| nearest.get_or_init(|| Nearest::find(wording, fixed)).describe(wording);
    match wording.record.topic {
        Topic::TexImage if about_pixels || about_internal => upload_fix(None),
        Topic::TexSubImage if about_pixels && wording.detail(0) != 0 => {
            upload_fix(Some(wording.detail(0)))
        }
        Topic::CompressedTexImage | Topic::CompressedTexSubImage => None,
        topic if about_internal => {
            let rows = wording.tables().internal_formats.rows().iter();
            let near = closest(
                wording.uint(Param::InternalFormat),
                rows.filter(|row| formats::takes_internal(topic, row)),
            );
            (!near.is_empty()).then(|| format!("use {}", join(near.into_iter().map(name_of), "or")))
        }
        _ => None,
    }
}

/// What some built-in profile or extension means by a name that this profile may not have.
fn meaning<T>(look_up: impl Fn(&'static Tables) -> Option<T>) -> Option<T> {
    Profile::built_in().iter().rev().find_map(|profile| look_up(profile.tables()))
}

/// The best two of `candidates` to stand in for the internal format `wanted`.
pub(super) fn closest<'a>(
    wanted: u32,
    candidates: impl Iterator<Item = &'a InternalFormat>,
) -> Vec<u32> {
    let wanted =
        meaning(|tables| tables.internal_formats.get(wanted)).map_or(rgba8(), |row| row.texel);
    let mut ranked: Vec<_> = candidates
        .map(|row| (distance(&wanted, &row.texel) + u32::from(!row.sized), row.name))
        .collect();
    ranked.sort_by_key(|(distance, _)| *distance);
    let best = ranked.first().map_or(0, |(distance, _)| *distance);
    ranked
        .into_iter()
        .take(2)
        .filter(|(distance, _)| best > 0 && *distance < best + OTHER_KIND || *distance == 0)
        .map(|(_, name)| name)
        .collect()
}

fn rgba8() -> TexelFormat {
    TexelFormat { bits: [8, 8, 8, 8, 0, 0, 0, 0], ..TexelFormat::default() }
}

// What each difference between two formats costs. A bit more costs 1 and a bit less 3.
const OTHER_KIND: u32 = 120;
const OTHER_ENCODING: u32 = 60;
const EXTRA_CHANNEL: u32 = 40;
const LOST_CHANNEL: u32 = 400;

/// Colour channels in order, whatever they are called, and then depth and stencil.
fn slots(texel: &TexelFormat) -> [u8; 6] {
    let (colors, rest) = texel.bits.split_at(Channel::Depth as usize);
    let mut present = colors.iter().copied().filter(|bits| *bits != 0);
    let mut next = || present.next().unwrap_or(0);
    [next(), next(), next(), next(), rest[0], rest[1]]
}

fn distance(wanted: &TexelFormat, offered: &TexelFormat) -> u32 {
    let channels = slots(wanted).into_iter().zip(slots(offered)).map(|pair| match pair {
        (0, 0) => 0,
        (0, _) => EXTRA_CHANNEL,
        (_, 0) => LOST_CHANNEL,
        (want, have) => {
            u32::from(have.saturating_sub(want)) + 3 * u32::from(want.saturating_sub(have))
        }
    });
    // Integers need other samplers in every shader.
    let is_integer = |texel: &TexelFormat| matches!(texel.kind, Kind::Int | Kind::Uint);
    let renamed = wanted.bits.iter().zip(offered.bits).any(|(want, have)| *want != 0 && have == 0);
    channels.sum::<u32>()
        + 2 * u32::from(renamed)
        + OTHER_KIND * u32::from(wanted.kind != offered.kind)
        + LOST_CHANNEL * u32::from(is_integer(wanted) != is_integer(offered))
        + OTHER_ENCODING
            * (u32::from(wanted.srgb != offered.srgb) + u32::from(wanted.codec != offered.codec))
}

/// The texel that would hold these pixels as they are.
fn as_texel(format: &Format, kind: &Type) -> TexelFormat {
    use Encoding::*;
    let pixel = ClientFormat {
        channels: format.channels,
        integer: format.integer,
        encoding: kind.encoding,
    };
    let sizes = match kind.encoding {
        Packed { bits, .. } => bits,
        PackedFloat => [11, 11, 10, 0],
        SharedExponent => [9, 9, 9, 0],
        Depth24Stencil8 => [24, 8, 0, 0],
        Depth32fStencil8 => [32, 8, 0, 0],
        _ => [(pixel.pixel_bits() as usize / format.channels.len()) as u8; 4],
    };
    let kind = match (kind.encoding, format.integer || *format.channels == [Channel::Stencil]) {
        (I8 | I16 | I32, true) => Kind::Int,
        (_, true) => Kind::Uint,
        (I8 | I16 | I32, _) => Kind::Snorm,
        (F16 | F32 | PackedFloat | SharedExponent | Depth32fStencil8, _) => Kind::Float,
        _ => Kind::Unorm,
    };
    let mut texel = TexelFormat { kind, ..TexelFormat::default() };
    for (channel, bits) in format.channels.iter().zip(sizes) {
        texel.bits.get_mut(*channel as usize).into_iter().for_each(|own| *own = bits);
    }
    texel
}

struct Search<'a> {
    tables: &'a Tables,
    given: Triple,
    /// What the call's pixels, and the texture that it asked for, would hold.
    pixels: Option<TexelFormat>,
    texture: Option<TexelFormat>,
    scratch: Record,
}

impl<'a> Search<'a> {
    fn new(tables: &'a Tables, given: Triple) -> Self {
        let format =
            tables.formats.get(given[1]).or_else(|| meaning(|tables| tables.formats.get(given[1])));
        let kind =
            tables.types.get(given[2]).or_else(|| meaning(|tables| tables.types.get(given[2])));
        let internal = tables
            .internal_formats
            .get(given[0])
            .or_else(|| meaning(|tables| tables.internal_formats.get(given[0])));
        let pixels = format.zip(kind).map(|(format, kind)| as_texel(format, kind));
        Self {
            tables,
            given,
            pixels,
            texture: internal.map(|row| row.texel),
            scratch: Record::new(),
        }
    }

    fn judge(&mut self, triple: Triple) -> Judge<'_> {
        let signature = Signature::of(Function::TexImage2D);
        self.scratch.start("", Some(signature), Topic::TexImage);
        for (param, value) in PARAMS.into_iter().zip(triple) {
            self.scratch.numbers[signature.slot(param)] = value.into();
        }
        Judge::new(self.tables, signature, &mut self.scratch)
    }

    /// The internal formats among `internals` that take these pixels.
    fn takers(&mut self, internals: &[&InternalFormat], format: u32, kind: u32) -> Vec<Triple> {
        let mut judge = self.judge([NONE, format, kind]);
        let client = Client::read(&mut judge);
        if judge.passed().is_none() {
            return Vec::new();
        }
        let takes = |internal: &&&InternalFormat| {
            judge.record.faults.clear();
            { client }.check_upload(&mut judge, internal);
            judge.record.faults.is_empty()
        };
        internals.iter().filter(takes).map(|internal| [internal.name, format, kind]).collect()
    }

    fn usable(&mut self, name: u32) -> Option<&'a InternalFormat> {
        let mut judge = self.judge([name, NONE, NONE]);
        let internal = formats::internal(&mut judge, Param::InternalFormat)?;
        formats::check_copyable(&mut judge, internal);
        self.tables.internal_formats.get(name).filter(|_| self.scratch.faults.is_empty())
    }

    /// Keeping the data as it is matters most, then the texture, then that the two suit each other.
    fn cost(&self, [internal, format, kind]: Triple) -> Option<u32> {
        let internal = self.tables.internal_formats.get(internal)?;
        let pixels = as_texel(self.tables.formats.get(format)?, self.tables.types.get(kind)?);
        // Colour is no stand-in for depth, nor depth for colour.
        let has_depth = |texel: &TexelFormat| {
            texel.bits[Channel::Depth as usize..].iter().any(|bits| *bits != 0)
        };
        let mut wishes = self.pixels.iter().chain(&self.texture).peekable();
        if wishes.peek().is_some()
            && wishes.all(|wish| has_depth(wish) != has_depth(&internal.texel))
        {
            return None;
        }
        let from = |wanted: &Option<TexelFormat>, offered| {
            wanted.as_ref().map_or(0, |wanted| distance(wanted, offered))
        };
        let unusual = u32::from(!internal.sized)
            + u32::from(![RED, RG, RGB, RGBA, self.given[1]].contains(&format));
        Some(
            2 * from(&self.pixels, &pixels)
                + from(&self.texture, &internal.texel)
                + distance(&pixels, &internal.texel)
                + unusual,
        )
    }

    /// The triples that pass and differ from the given one in just these places, best first.
    fn changing(&mut self, places: [bool; 3]) -> Vec<(u32, Triple)> {
        let tables = self.tables;
        let all: [Vec<u32>; 3] = [
            tables
                .internal_formats
                .rows()
                .iter()
                .map(|row| row.name)
                .filter(|name| *name > 4)
                .collect(),
            tables.formats.rows().iter().map(|row| row.name).collect(),
            tables.types.rows().iter().map(|row| row.name).collect(),
        ];
        let [internals, formats, kinds] = std::array::from_fn(|place| match places[place] {
            true => all[place].iter().copied().filter(|name| *name != self.given[place]).collect(),
            false => vec![self.given[place]],
        });
        let internals: Vec<_> =
            internals.into_iter().filter_map(|name| self.usable(name)).collect();
        let pairs =
            formats.iter().flat_map(|&format| kinds.iter().map(move |&kind| (format, kind)));
        let triples: Vec<_> =
            pairs.flat_map(|(format, kind)| self.takers(&internals, format, kind)).collect();
        let mut found: Vec<_> =
            triples.into_iter().filter_map(|triple| Some((self.cost(triple)?, triple))).collect();
        found.sort_by_key(|(cost, _)| *cost);
        found
    }
}

/// The internal format that suits these pixels best, for an image that a call needs to find.
pub(crate) fn natural_format(tables: &Tables, format: u32, kind: u32) -> Option<u32> {
    let found = Search::new(tables, [NONE, format, kind]).changing([true, false, false]);
    found.first().map(|(_, triple)| triple[0])
}

/// The uploads nearest to a refused one that the profile takes.
pub(crate) struct Nearest {
    given: Triple,
    /// Those that keep the pixels as they are, best first.
    by_internal: Vec<(u32, Triple)>,
    /// The best that changes the pixels.
    by_pixels: Option<Triple>,
}

impl Nearest {
    /// With `fixed`, the image exists already, and only the pixels can change.
    fn find(wording: &Wording, fixed: Option<u32>) -> Self {
        let mut given = PARAMS.map(|param| wording.uint(param));
        given[0] = fixed.unwrap_or(given[0]);
        let mut search = Search::new(wording.tables(), given);
        let by_internal =
            if fixed.is_none() { search.changing([true, false, false]) } else { Vec::new() };
        // The fewer arguments change, the nearer the call.
        let stages: [&[[bool; 3]]; 4] = [
            &[[false, true, false], [false, false, true]],
            &[[false, true, true]],
            &[[true, true, false], [true, false, true]],
            &[[true, true, true]],
        ];
        let stages = &stages[..if fixed.is_some() || !by_internal.is_empty() { 2 } else { 4 }];
        let best = stages.iter().find_map(|stage| {
            stage.iter().flat_map(|places| search.changing(*places).into_iter().next()).min()
        });
        Self { given, by_internal, by_pixels: best.map(|(_, triple)| triple) }
    }

    fn describe(&self, wording: &Wording) -> Option<String> {
        let by_pixels = self.by_pixels.map(|triple| describe(self.given, triple));
        let both = other_internal(wording, &self.by_internal).into_iter().chain(by_pixels);
        both.reduce(|first, second| format!("{first}; or {second}"))
    }
}

/// The best internal format for the call's own pixels, and a sized one that is nearly as good.
fn other_internal(wording: &Wording, ranked: &[(u32, Triple)]) -> Option<String> {
    let ((best, [first, format, kind]), rest) = ranked.split_first()?;
    let is_sized = |name| wording.tables().internal_formats.get(name).is_some_and(|row| row.sized);
    let second = rest
        .first()
        .filter(|(cost, [name, ..])| *cost < best + LOST_CHANNEL / 2 && is_sized(*name));
    let mut names = vec![name_of(*first)];
    names.extend(second.map(|(_, triple)| name_of(triple[0])));
    names.sort();
    let names = join(names, "or");
    Some(match wording.fault.param {
        Param::InternalFormat => format!("pass internal format {names}"),
        Param::Type => format!("for {} data use {names}", name_of(*kind)),
        _ => format!("for {} data use internal format {names}", name_of(*format)),
    })
}

fn describe(given: Triple, better: Triple) -> String {
    let labels = ["internal format", "format", "type"];
    let changes = (0..3).filter(|&place| given[place] != better[place]);
    let changes =
        join(changes.map(|place| format!("{} {}", labels[place], name_of(better[place]))), "and");
    let swizzle = match (given[1], better[1]) {
        (LUMINANCE | LUMINANCE_ALPHA | ALPHA, RED | RG) => {
            ", and move the channels back with GL_TEXTURE_SWIZZLE_* or in the shader"
        }
        (BGR | BGRA, RGB | RGBA) => {
            ", and swap red and blue in the data or with GL_TEXTURE_SWIZZLE_*"
        }
        _ => "",
    };
    format!("pass {changes}{swizzle}")
}
