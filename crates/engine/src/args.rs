//! The arguments of a modelled call, reached by what they mean rather than by position, so that
//! one checker serves a function's 1D, 2D, 3D and direct-state-access forms.

use std::sync::LazyLock;

use glverdict_profile::registry::{Command, Parameter};
use glverdict_profile::vocabulary::{Function, Topic};
use strum::{EnumCount, EnumString, IntoEnumIterator};

/// What a parameter means. The registry's names for it are listed where they differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumCount, EnumString)]
#[strum(ascii_case_insensitive)]
pub(crate) enum Param {
    Target,
    #[strum(serialize = "level", serialize = "lod")]
    Level,
    Levels,
    InternalFormat,
    Width,
    Height,
    Depth,
    Border,
    Format,
    Type,
    XOffset,
    YOffset,
    ZOffset,
    X,
    Y,
    ImageSize,
    BufSize,
    Samples,
    FixedSampleLocations,
    Texture,
    Sampler,
    Buffer,
    Framebuffer,
    Renderbuffer,
    Attachment,
    #[strum(serialize = "textarget", serialize = "renderbuffertarget")]
    ObjectTarget,
    Layer,
    #[strum(serialize = "pname", serialize = "map", serialize = "cap", serialize = "face")]
    Name,
    #[strum(serialize = "param", serialize = "clamp", serialize = "flag", serialize = "d")]
    Value,
    #[strum(serialize = "n", serialize = "count", serialize = "mapsize")]
    Count,
    #[strum(serialize = "unit", serialize = "first")]
    Unit,
    Offset,
    #[strum(serialize = "size", serialize = "length")]
    Size,
    Usage,
    #[strum(serialize = "access", serialize = "flags", serialize = "mask")]
    Bits,
    #[strum(serialize = "mode", serialize = "src", serialize = "buf")]
    Mode,
    DrawBuffer,
    Red,
    Green,
    Blue,
    Alpha,
    #[strum(serialize = "stencil", serialize = "s")]
    Stencil,
    /// The one pointer that a modelled function has at most.
    Data,
    /// No parameter: the fault lies in the state.
    State,
}

impl Param {
    pub const SIZES: [Param; 3] = [Param::Width, Param::Height, Param::Depth];
    pub const OFFSETS: [Param; 3] = [Param::XOffset, Param::YOffset, Param::ZOffset];

    fn of(parameter: &Parameter) -> Option<Self> {
        if parameter.is_pointer() { Some(Param::Data) } else { parameter.name.parse().ok() }
    }
}

/// The most parameters that a modelled function has.
pub(crate) const MOST_PARAMETERS: usize = 12;

/// A call's scalar arguments in order, floats as their `f64` bits. The slots after them hold what
/// a parameter that the function lacks reads as. A power of two of slots spares checking an index.
pub(crate) type Numbers = [i64; 16];

const ZERO_SLOT: u8 = MOST_PARAMETERS as u8;
const ONE_SLOT: u8 = ZERO_SLOT + 1;

pub(crate) const NO_NUMBERS: Numbers = {
    let mut numbers = [0; 16];
    numbers[ONE_SLOT as usize] = 1;
    numbers
};

/// How a function's values are typed: the `i` or `f` at the end of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Int,
    Float,
    /// An integer that is never normalised.
    PureInt,
    PureUint,
    Ushort,
    Boolean,
}

/// What follows from a function's name and C signature.
#[derive(Debug)]
pub(crate) struct Signature {
    pub function: Function,
    pub topic: Topic,
    pub command: Command,
    /// The 1, 2 or 3 in its name, or zero.
    pub dimensions: usize,
    /// Whether it takes an object's name where its older form takes a target.
    pub direct: bool,
    pub element: Element,
    positions: [u8; Param::COUNT],
}

impl Signature {
    #[inline]
    pub fn of(function: Function) -> &'static Self {
        static ALL: LazyLock<Vec<Signature>> =
            LazyLock::new(|| Function::iter().map(Signature::read).collect());
        &ALL[function as usize]
    }

    fn read(function: Function) -> Self {
        let name = function.name();
        let command = Command::read(name).expect("every modelled function is in the registry");
        let mut positions = [ZERO_SLOT; Param::COUNT];
        Param::SIZES.into_iter().for_each(|size| positions[size as usize] = ONE_SLOT);
        for (position, parameter) in (0..).zip(&command.parameters) {
            Param::of(parameter).into_iter().for_each(|param| positions[param as usize] = position);
        }
        let lacks_target = positions[Param::Target as usize] == ZERO_SLOT;
        Self {
            function,
            topic: function.topic(),
            dimensions: ["1D", "2D", "3D"]
                .iter()
                .position(|d| name.contains(d))
                .map_or(0, |d| d + 1),
            direct: lacks_target
                && command.parameters.first().is_some_and(|first| first.object.is_some()),
            element: element(name, command.parameters.last()),
            command,
            positions,
        }
    }

    #[inline]
    pub fn slot(&self, param: Param) -> usize {
        usize::from(self.positions[param as usize]) % NO_NUMBERS.len()
    }

    #[inline]
    pub fn has(&self, param: Param) -> bool {
        self.positions[param as usize] < ZERO_SLOT
    }

    pub fn parameter(&self, param: Param) -> Option<&Parameter> {
        self.command.parameters.get(self.slot(param))
    }
}

fn element(name: &str, last: Option<&Parameter>) -> Element {
    match last {
        Some(last) if last.is_float() => Element::Float,
        Some(last) if last.c_type.contains("GLboolean") => Element::Boolean,
        _ if name.ends_with("uiv") => Element::PureUint,
        _ if name.ends_with("usv") => Element::Ushort,
        _ if name.ends_with("Iiv") => Element::PureInt,
        _ => Element::Int,
    }
}

/// The pointer argument of a call.
#[derive(Debug)]
pub(crate) enum Memory<'a> {
    /// A number: an offset into a pixel buffer, or else an address. Zero is the null pointer.
    Address(u64),
    Bytes(&'a [u8]),
    /// This many bytes, all zero.
    Zeroed(u64),
    /// This many bytes that are not at hand, to read or to write.
    Unrecorded(u64),
    /// Bytes to write.
    Target(&'a mut [u8]),
    /// Names, parameters or table entries.
    Numbers(&'a [f64]),
}

impl<'a> Memory<'a> {
    pub const NULL: Self = Memory::Address(0);
    /// Room for any answer.
    pub const ENOUGH: Self = Memory::Unrecorded(u64::MAX);

    /// No program has memory at a lower address, so a smaller number was meant as an offset.
    const LOWEST_ADDRESS: u64 = 1 << 16;

    /// How many bytes of client memory there are. `None` if the pointer cannot be followed.
    pub fn length(&self) -> Option<u64> {
        match self {
            Memory::Address(address) => (*address >= Self::LOWEST_ADDRESS).then_some(u64::MAX),
            Memory::Bytes(bytes) => Some(bytes.len() as u64),
            Memory::Target(bytes) => Some(bytes.len() as u64),
            Memory::Zeroed(length) | Memory::Unrecorded(length) => Some(*length),
            Memory::Numbers(_) => Some(u64::MAX),
        }
    }

    pub fn is_null(&self) -> bool {
        matches!(self, Memory::Address(0))
    }

    pub fn numbers(&self) -> Option<&'a [f64]> {
        match self {
            Memory::Numbers(numbers) => Some(numbers),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_parameter_has_a_meaning_of_its_own() {
        for signature in Function::iter().map(Signature::of) {
            assert!(signature.command.parameters.len() <= MOST_PARAMETERS);
            for (position, parameter) in signature.command.parameters.iter().enumerate() {
                let slot = Param::of(parameter).map(|param| signature.slot(param));
                assert_eq!(
                    slot,
                    Some(position),
                    "{} of {}",
                    parameter.name,
                    signature.command.name
                );
            }
        }
    }
}
