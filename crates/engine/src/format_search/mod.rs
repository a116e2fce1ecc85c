//! Searches a profile's internal formats, formats and types for those that go together.

pub(crate) mod likeness;

use glverdict_pixels::{Channel, TexelFormat};
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{InternalFormat, Pair, Tables};

use self::likeness::{as_texel, distance, meaning};
use crate::call::{Arguments, Memory};
use crate::declared::Checker;
use crate::pixel::formats::{self, FormatAndType};
use crate::state::{Options, State};
use crate::violation::Record;

/// An internal format, a format and a type.
pub(crate) type Triple = [u32; 3];

pub(crate) const PARAMS: [Param; 3] = [Param::internalformat, Param::format, Param::r#type];

pub(crate) struct Search<'a> {
    tables: &'a Tables,
    given: Triple,
    /// What the call's pixels, and the texture that it asked for, would hold.
    pixels: Option<TexelFormat>,
    texture: Option<TexelFormat>,
    /// The rules on formats read no state, but a checker needs some.
    state: State,
    scratch: Record,
}

impl<'a> Search<'a> {
    pub fn new(tables: &'a Tables, given: Triple) -> Self {
        // Zero is no format, so looking for its usual meaning would be in vain.
        let texture =
            (given[0] != NONE).then(|| meaning(tables, |own| own.internal_formats.get(given[0])));
        let texture = texture.flatten().map(|row| row.texel);
        let format = meaning(tables, |own| own.formats.get(given[1]));
        let pixel_type = meaning(tables, |own| own.types.get(given[2]));
        let pixels =
            format.zip(pixel_type).map(|(format, pixel_type)| as_texel(format, pixel_type));
        let state = State::new(tables, &Options::new());
        Self { tables, given, pixels, texture, state, scratch: Record::new() }
    }

    /// Lends `work` the checker of an upload with these formats.
    fn check<T>(&mut self, formats: Triple, work: impl FnOnce(&mut Checker) -> T) -> T {
        let (Self { tables, state, scratch, .. }, [internal, format, pixel_type]) = (self, formats);
        let description = tables.functions.description(Function::TexImage2D);
        let words = [TEXTURE_2D, 0, internal, 1, 1, 0, format, pixel_type, 0].map(i64::from);
        scratch.start(description.function, description.topic, &words);
        let arguments = Arguments { description, words: &words };
        work(&mut Checker::new(tables, state, arguments, &Memory::NULL, scratch))
    }

    /// The internal formats among `internals` that take these pixels.
    fn takers(&mut self, internals: &[&InternalFormat], (format, pixel_type): Pair) -> Vec<Triple> {
        self.check([NONE, format, pixel_type], |call| {
            let pixels = FormatAndType::check(call);
            if call.is_refused() {
                return Vec::new();
            }
            call.take_violations();
            let takes = |internal: &&&InternalFormat| {
                { pixels }.check_upload(call, internal);
                !call.take_violations()
            };
            let takers = internals.iter().filter(takes);
            takers.map(|internal| [internal.name, format, pixel_type]).collect()
        })
    }

    fn usable(&mut self, name: u32) -> Option<&'a InternalFormat> {
        self.check([name, NONE, NONE], |call| {
            let internal = formats::internal(call, Param::internalformat)?;
            formats::check_copyable(call, internal);
            (!call.take_violations()).then_some(())
        })?;
        self.tables.internal_formats.get(name)
    }

    /// Keeping the data as it is matters most, then the texture, then that the two suit each other.
    fn cost(&self, [internal, format, pixel_type]: Triple) -> Option<u32> {
        let internal = self.tables.internal_formats.get(internal)?;
        let pixels = as_texel(self.tables.formats.get(format)?, self.tables.types.get(pixel_type)?);
        // Colour is no stand-in for depth, nor depth for colour.
        let has_depth = |texel: &TexelFormat| {
            texel.bits[Channel::Depth as usize..].iter().any(|bits| *bits != 0)
        };
        let wishes = || self.pixels.iter().chain(&self.texture).map(has_depth);
        if wishes().count() > 0 && wishes().all(|wish| wish != has_depth(&internal.texel)) {
            return None;
        }
        let from = |wanted: &Option<TexelFormat>, offered| {
            wanted.as_ref().map_or(0, |wanted| distance(wanted, offered))
        };
        let unusual = u32::from(!internal.sized)
            + u32::from(![RED, RG, RGB, RGBA, self.given[1]].contains(&format));
        // Pixels do not say how their colours are encoded, so the texture that was asked for does.
        let srgb = internal.texel.srgb && self.texture.is_some_and(|texture| texture.srgb);
        let misfit = distance(&TexelFormat { srgb, ..pixels }, &internal.texel);
        let changes = 2 * from(&self.pixels, &pixels) + from(&self.texture, &internal.texel);
        Some(changes + misfit + unusual)
    }

    /// Whether `glTexImage2D` takes a triple.
    pub fn takes(&mut self, [internal, format, pixel_type]: Triple) -> bool {
        self.usable(internal)
            .is_some_and(|row| !self.takers(&[row], (format, pixel_type)).is_empty())
    }

    /// The triples that pass and differ from the given one in just these places, best first.
    pub fn changing(&mut self, places: [bool; 3]) -> Vec<(u32, Triple)> {
        let tables = self.tables;
        let internals = tables.internal_formats.rows().iter().map(|row| row.name);
        let all: [Vec<u32>; 3] = [
            internals.filter(|name| *name > 4).collect(),
            tables.formats.rows().iter().map(|row| row.name).collect(),
            tables.types.rows().iter().map(|row| row.name).collect(),
        ];
        let [internals, formats, types] = std::array::from_fn(|place| match places[place] {
            true => all[place].iter().copied().filter(|name| *name != self.given[place]).collect(),
            false => vec![self.given[place]],
        });
        let internals: Vec<_> =
            internals.into_iter().filter_map(|name| self.usable(name)).collect();
        let mut found = Vec::new();
        for &format in &formats {
            for &pixel_type in &types {
                let takers = self.takers(&internals, (format, pixel_type)).into_iter();
                found.extend(takers.filter_map(|triple| Some((self.cost(triple)?, triple))));
            }
        }
        found.sort_by_key(|(cost, _)| *cost);
        found
    }
}

/// The internal format that suits these pixels best, for an image that a call needs to find.
pub(crate) fn natural_format(tables: &Tables, format: u32, pixel_type: u32) -> Option<u32> {
    let found = Search::new(tables, [NONE, format, pixel_type]).changing([true, false, false]);
    found.first().map(|(_, triple)| triple[0])
}
