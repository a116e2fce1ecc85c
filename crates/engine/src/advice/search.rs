//! Searches a profile's internal formats, formats and types for those that go together.

use glverdict_pixels::{Channel, TexelFormat};
use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{InternalFormat, Tables};
use glverdict_profile::vocabulary::{Function, Topic};

use super::likeness::{as_texel, distance, meaning};
use crate::args::{Param, Signature};
use crate::calls::formats::{self, Client};
use crate::judge::{Judge, Record};

/// An internal format, a format and a type.
pub(super) type Triple = [u32; 3];

pub(super) const PARAMS: [Param; 3] = [Param::InternalFormat, Param::Format, Param::Type];

pub(super) struct Search<'a> {
    tables: &'a Tables,
    given: Triple,
    /// What the call's pixels, and the texture that it asked for, would hold.
    pixels: Option<TexelFormat>,
    texture: Option<TexelFormat>,
    scratch: Record,
}

impl<'a> Search<'a> {
    pub fn new(profile: &'a Profile, given: Triple) -> Self {
        let texture =
            meaning(profile, |tables| tables.internal_formats.get(given[0])).map(|row| row.texel);
        let format = meaning(profile, |tables| tables.formats.get(given[1]));
        let kind = meaning(profile, |tables| tables.types.get(given[2]));
        let pixels = format.zip(kind).map(|(format, kind)| as_texel(format, kind));
        Self { tables: profile.tables(), given, pixels, texture, scratch: Record::new() }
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

    /// Pixels do not say how their colours are encoded, so the texture that was asked for does.
    fn is_srgb(&self) -> bool {
        self.texture.is_some_and(|texture| texture.srgb)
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
                + distance(
                    &TexelFormat { srgb: internal.texel.srgb && self.is_srgb(), ..pixels },
                    &internal.texel,
                )
                + unusual,
        )
    }

    /// The triples that pass with the given format and type.
    pub fn with_any_internal(&mut self) -> Vec<(u32, Triple)> {
        [false, true]
            .into_iter()
            .flat_map(|changes| self.changing([changes, false, false]))
            .collect()
    }

    /// The triples that pass and differ from the given one in just these places, best first.
    pub fn changing(&mut self, places: [bool; 3]) -> Vec<(u32, Triple)> {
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
pub(crate) fn natural_format(profile: &Profile, format: u32, kind: u32) -> Option<u32> {
    let found = Search::new(profile, [NONE, format, kind]).changing([true, false, false]);
    found.first().map(|(_, triple)| triple[0])
}
