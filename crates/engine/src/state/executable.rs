//! A linked program: the numbers that its resources have been given, and the units and binding
//! points that they use.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glverdict_glsl::Opaque;
use glverdict_profile::consts::*;

use super::{Interface, Resource, StandIns};

/// Locations in a row that are known to belong to one uniform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Span {
    /// Its position in the list of uniforms, unless its declaration was not read.
    pub uniform: Option<usize>,
    pub first_element: u32,
    pub length: u32,
}

/// More texture units than any implementation has.
const MOST_UNITS: u32 = 256;

/// What a uniform location stands for.
pub(crate) enum Located {
    /// The uniform at this position of the list, and this element of it.
    Uniform(usize, u32),
    /// It has been handed out, for a uniform whose declaration was not read.
    Unread,
    /// Nothing has shown whether it is a location.
    Unknown,
    Invalid,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Executable {
    pub interface: Arc<Interface>,
    /// By the first location of each.
    pub locations: BTreeMap<u32, Span>,
    /// The uniforms that a driver has said it does not use.
    pub inactive: BTreeSet<usize>,
    /// The other indices and locations that have been handed out, by the interface and the name.
    pub numbers: BTreeMap<(u32, String), u32>,
    /// The numbers that queries have answered, by what they count: the resources of an interface,
    /// the subroutine locations of a type of shader, or `GL_PROGRAM_BINARY_LENGTH`.
    pub counts: BTreeMap<u32, u32>,
    /// The units that samplers and images have been set to, by the uniform and the element. A unit
    /// is `None` if it was not recorded.
    pub units: BTreeMap<(usize, u32), Option<u32>>,
    /// The values of the other uniforms, by the uniform and the element.
    pub values: StandIns,
    /// The binding points that blocks have been set to, by the interface and the position there.
    pub block_bindings: BTreeMap<(u32, usize), u32>,
    /// The interfaces in which something that could not be identified has been given a unit or a
    /// binding point.
    pub unsure: BTreeSet<u32>,
    /// The positions of the samplers and images among the uniforms.
    opaque: Vec<usize>,
}

impl Executable {
    pub fn new(interface: Arc<Interface>) -> Self {
        let uniforms = || interface.list(UNIFORM).iter().enumerate();
        let located = uniforms().filter_map(|(position, own)| {
            Some((
                own.number?,
                Span { uniform: Some(position), first_element: 0, length: own.elements() },
            ))
        });
        let is_opaque = |own: &Resource| {
            own.basic_type
                .and_then(|own| own.opaque)
                .is_some_and(|own| own != Opaque::AtomicCounter)
        };
        let opaque = uniforms().filter(|(_, own)| own.is_used && is_opaque(own)).map(|(at, _)| at);
        let (locations, opaque) = (located.collect(), opaque.collect());
        Self { interface, locations, opaque, ..Self::default() }
    }

    /// Whether a uniform is one of those that have locations.
    pub fn has_locations(uniform: &Resource) -> bool {
        let opaque = uniform.basic_type.and_then(|own| own.opaque);
        uniform.block.is_none() && opaque != Some(Opaque::AtomicCounter)
    }

    #[inline]
    pub fn locate(&self, location: i64) -> Located {
        let Ok(location) = u32::try_from(location) else { return Located::Invalid };
        match self.locations.range(..=location).next_back() {
            Some((first, span)) if location - first < span.length => match span.uniform {
                Some(uniform) => Located::Uniform(uniform, span.first_element + (location - first)),
                None => Located::Unread,
            },
            _ if self.are_all_located() => Located::Invalid,
            _ => Located::Unknown,
        }
    }

    fn are_all_located(&self) -> bool {
        let mut located = vec![0u64; self.interface.list(UNIFORM).len()];
        for span in self.locations.values() {
            if let Some(position) = span.uniform {
                located[position] += u64::from(span.length);
            }
        }
        let mut uniforms = self.interface.list(UNIFORM).iter().enumerate();
        self.interface.is_complete
            && uniforms.all(|(position, own)| {
                !Self::has_locations(own)
                    || self.inactive.contains(&position)
                    || own.length != Some(0) && located[position] >= own.elements().into()
            })
    }

    /// The location of an element of a uniform, if it is known.
    pub fn location_of(&self, uniform: usize, element: u32) -> Option<u32> {
        self.locations.iter().find_map(|(first, span)| {
            let steps = element.checked_sub(span.first_element).filter(|own| *own < span.length)?;
            (span.uniform == Some(uniform)).then(|| first.saturating_add(steps))
        })
    }

    /// The index or the location of a resource other than a uniform, if it is known.
    pub fn number_of(&self, interface: u32, resource: &Resource) -> Option<u32> {
        let handed_out = || self.numbers.get(&(interface, resource.name.clone())).copied();
        resource.number.or_else(handed_out)
    }

    /// The position in its list of the resource that has an index, if that is known.
    pub fn position_of(&self, interface: u32, index: u32) -> Option<usize> {
        let list = self.interface.list(interface);
        let is_only = self.interface.is_complete && list.len() == 1 && index == 0;
        let known = list.iter().position(|own| self.number_of(interface, own) == Some(index));
        known.or(is_only.then_some(0))
    }

    /// Each sampler or image that is taken to be used: its position among the uniforms, and its
    /// unit if that is known. Of an array, the elements that were never set are left out, unless
    /// none was, since a shader need not use them all. A `layout(binding = …)` sets all of them.
    pub fn opaque_uniforms(&self) -> impl Iterator<Item = (usize, Option<u32>)> + Clone {
        let used = self.opaque.iter().filter(|position| !self.inactive.contains(position));
        used.flat_map(move |&position| {
            let mut set = self.units.range((position, 0)..=(position, u32::MAX)).peekable();
            let is_sure =
                !self.unsure.contains(&UNIFORM) || self.location_of(position, 0).is_some();
            let uniform = &self.interface.list(UNIFORM)[position];
            let elements = match uniform.binding {
                0 => set.peek().is_none().into(),
                _ => uniform.elements().min(MOST_UNITS),
            };
            let unset = (0..elements).filter(move |at| !self.units.contains_key(&(position, *at)));
            let initial = unset.map(move |at| is_sure.then(|| uniform.initial_unit(at)));
            set.map(|(_, unit)| *unit).chain(initial).map(move |unit| (position, unit))
        })
    }

    /// The binding point of a block, if it is known.
    pub fn block_binding(&self, interface: u32, position: usize) -> Option<u32> {
        let set = self.block_bindings.get(&(interface, position)).copied();
        let initial = self.interface.list(interface)[position].binding;
        set.or((!self.unsure.contains(&interface)).then_some(initial))
    }
}
