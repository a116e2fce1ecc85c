//! A call's arguments as the checks read them: by the names of their parameters.

use glverdict_profile::registry::{CType, MOST_PARAMETERS, Param, Parameter};
use glverdict_profile::tables::Description;

use super::{Call, Value};

pub(crate) const SIZES: [Param; 3] = [Param::width, Param::height, Param::depth];
pub(crate) const OFFSETS: [Param; 3] = [Param::xoffset, Param::yoffset, Param::zoffset];

/// The number 1 as a `GLfixed`.
pub(crate) const FIXED_ONE: f64 = 65536.0;

/// The arguments of a call of any function.
///
/// Each is one 64-bit word: an integer as C converts it to the parameter's type, a floating-point
/// number as the bits of an `f64`, and a pointer as its address, if it has one.
#[derive(Clone, Copy)]
pub(crate) struct Arguments<'a> {
    pub description: &'a Description,
    pub words: &'a [i64],
}

/// How a function's values are typed: the `i` or `f` at the end of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Int,
    Float,
    Fixed,
    /// An integer that is never normalised.
    PureInt,
    PureUint,
    Ushort,
    Boolean,
}

fn is_fixed(parameter: &Parameter) -> bool {
    !parameter.passed_as().is_float()
        && (parameter.c_type.contains("GLfixed") || parameter.c_type == "GLclampx")
}

impl<'a> Arguments<'a> {
    /// Whether the function has a parameter.
    #[inline]
    pub fn has(&self, param: Param) -> bool {
        self.description.has(param)
    }

    /// An integer argument, if the function has that parameter.
    #[inline(always)]
    pub fn get(&self, param: Param) -> Option<i64> {
        self.words.get(self.description.index(param)).copied()
    }

    /// An integer argument, or zero if the function has no such parameter.
    #[inline(always)]
    pub fn int(&self, param: Param) -> i64 {
        self.get(param).unwrap_or(0)
    }

    /// An enum, a name or a bit field, or zero if the function has no such parameter.
    #[inline]
    pub fn uint(&self, param: Param) -> u32 {
        self.int(param) as u32
    }

    /// An argument that may be an integer in one form of the function and a float in another.
    pub fn float(&self, param: Param) -> f64 {
        let is_fixed = self.parameter(param).is_some_and(is_fixed);
        self.unscaled(param) / if is_fixed { FIXED_ONE } else { 1.0 }
    }

    /// The same, with a `GLfixed` taken as an integer, as it is where it holds an enum.
    pub fn unscaled(&self, param: Param) -> f64 {
        let word = self.int(param);
        match self.parameter(param).is_some_and(|own| own.passed_as().is_float()) {
            true => f64::from_bits(word as u64),
            false => word as f64,
        }
    }

    /// The width, height and depth, with 1 for those that the function does not take.
    #[inline]
    pub fn sizes(&self) -> [i64; 3] {
        let size = |axis: usize| self.get(SIZES[axis]).unwrap_or(1);
        [size(0), size(1), size(2)]
    }

    pub fn parameter(&self, param: Param) -> Option<&'static Parameter> {
        self.description.argument(param).map(|argument| argument.parameter)
    }

    /// How the values of its last parameter are typed.
    pub fn element(&self) -> Element {
        let command = self.description.command;
        match command.parameters.last().map(|last| last.pointee().unwrap_or(last.passed_as())) {
            Some(CType::F32 | CType::F64) => Element::Float,
            _ if command.parameters.last().is_some_and(is_fixed) => Element::Fixed,
            Some(CType::U8) => Element::Boolean,
            Some(CType::U16) => Element::Ushort,
            _ if command.name.ends_with("uiv") => Element::PureUint,
            _ if command.name.ends_with("Iiv") => Element::PureInt,
            _ => Element::Int,
        }
    }
}

/// The words of a [`Call`], and whether each argument that should be a number is one.
#[inline]
pub(crate) fn words(call: &Call) -> ([i64; MOST_PARAMETERS], bool) {
    let (mut words, mut is_readable) = ([0; MOST_PARAMETERS], true);
    let arguments = call.command().parameters.iter().zip(call.arguments());
    for (place, (parameter, value)) in words.iter_mut().zip(arguments) {
        match word(parameter.passed_as(), value) {
            Some(word) => *place = word,
            None => is_readable &= parameter.is_pointer(),
        }
    }
    (words, is_readable)
}

/// A value as C would pass it.
#[inline]
pub(super) fn word(c_type: CType, value: &Value) -> Option<i64> {
    Some(match c_type {
        CType::F32 => f64::from(value.as_float()? as f32).to_bits() as i64,
        CType::F64 => value.as_float()?.to_bits() as i64,
        _ => c_type.wrap(value.as_int()?),
    })
}
