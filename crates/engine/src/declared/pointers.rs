//! The checks on how much client memory a pointer leads to.

use std::borrow::Cow;

use glverdict_profile::registry::{CType, Param};
use glverdict_profile::tables::{Argument, Condition, Count, ErrorCode};

use super::{Applier, Checker};
use crate::call::{Arguments, Found, Memory, Numbers, Pointer};
use crate::violation::rules::{ClientMemoryTooShort, ClientPointerInvalid};

/// The most elements of a list that are read. A call with more gets no verdict.
const LONGEST_LIST: u64 = 1 << 24;

#[inline(always)]
fn pointer(arguments: &Arguments, memory: &Memory, position: usize) -> Pointer {
    let pointee = || arguments.description.arguments[position].parameter.pointee();
    memory.pointer(position, arguments.words[position], pointee)
}

/// The numbers behind a pointer, if that many are at hand.
fn numbers<'m>(
    arguments: &Arguments,
    memory: &'m Memory,
    param: Param,
    count: u64,
) -> Option<Numbers<'m>> {
    let position = arguments.description.position(param).filter(|_| count <= LONGEST_LIST)?;
    let pointee = arguments.description.arguments[position].parameter.pointee()?;
    let found = memory.read(pointer(arguments, memory, position), count * pointee.size() as u64);
    Numbers::new(found, pointee, count as usize)
}

impl<'a> Checker<'a> {
    /// A pointer argument, which is null if the function has no such parameter.
    #[inline(always)]
    pub fn pointer(&self, param: Param) -> Pointer {
        match self.description.position(param) {
            Some(position) => pointer(self, self.memory, position),
            None => Pointer { position: 0, number: Some(0), length: None },
        }
    }

    /// Whether a pointer is null, and its row allows that.
    #[inline(always)]
    pub fn is_rightly_null(&self, param: Param) -> bool {
        self.pointer(param).is_null()
            && self.description.argument(param).is_none_or(|own| own.or_null)
    }

    /// Reports a pointer that does not lead to the client memory that `shortage` says is needed.
    /// Tells whether it does lead there. `u64::MAX` bytes stand for any sum that overflows.
    #[inline]
    pub fn has_memory(
        &mut self,
        param: Param,
        needed: u64,
        shortage: impl FnOnce(i64) -> ClientMemoryTooShort,
    ) -> bool {
        match self.pointer(param).length {
            _ if needed == 0 => return true,
            Some(length) if needed <= length && needed != u64::MAX => return true,
            Some(_) if self.holds_answer(param) => return true,
            Some(length) => self.report(param, shortage(length.try_into().unwrap_or(i64::MAX))),
            None => self.report(param, ClientPointerInvalid),
        };
        false
    }

    /// Like [`Checker::has_memory`], for `count` elements in a row.
    pub fn has_elements(&mut self, param: Param, count: u64) -> bool {
        let size = self.parameter(param).and_then(|own| own.pointee()).map_or(1, CType::size);
        let bytes = count.saturating_mul(size as u64);
        self.has_memory(param, bytes, |available| ClientMemoryTooShort {
            needed: bytes.try_into().unwrap_or(i64::MAX),
            available: available - available % size as i64,
            skipped: 0,
            row_bytes: 0,
            row_stride: 0,
        })
    }

    /// The first `count` numbers that a pointer leads to. Where a recording left them out, the
    /// call gets no verdict.
    pub fn numbers(&mut self, param: Param, count: u64) -> Option<Numbers<'a>> {
        self.has_elements(param, count).then_some(())?;
        numbers(self, self.memory, param, count).or_else(|| self.skip())
    }

    /// What a pointer leads to, of which the call reads `length` bytes.
    pub fn read(&self, param: Param, length: u64) -> Found<'a> {
        self.memory.read(self.pointer(param), length)
    }

    /// How many elements a pointer leads to, unless the argument that counts them is negative.
    pub fn elements(&self, count: Count) -> Option<u64> {
        elements(self, count)
    }

    /// Whether a script gives a pointer as a number other than zero, which it means as an offset.
    pub fn is_stated_number(&self, param: Param) -> bool {
        !matches!(self.memory, Memory::Client(_))
            && self.pointer(param).number.is_some_and(|own| own != 0)
    }

    /// Whether an output holds values already, as when a script chooses the names that it gets.
    pub fn holds_list(&self, param: Param) -> bool {
        !matches!(self.memory, Memory::Client(_))
            && matches!(self.memory.read(self.pointer(param), 0), Found::List(_))
    }

    /// Whether the output of a query holds what a recording says that the driver wrote. That is as
    /// much as the tracer thought was due, and tells nothing of the room that there was.
    fn holds_answer(&self, param: Param) -> bool {
        self.memory.states_values(self.description.index(param))
            && self.parameter(param).is_some_and(|own| own.is_output())
            && self.description.command.name.starts_with("glGet")
    }

    /// What a script or a recording says that a query wrote first.
    pub fn stated_output(&self, param: Param) -> Option<f64> {
        self.holds_list(param).then(|| numbers(self, self.memory, param, 1))?.map(|own| own.get(0))
    }

    /// What a script or a recording says that the call returned.
    pub fn stated_result(&self) -> Option<i64> {
        self.memory.stated_result()
    }

    /// The string that a pointer leads to, if it is at hand. Without a `length`, it ends at a zero.
    pub fn string(&mut self, param: Param, length: Option<u64>) -> Option<Cow<'a, str>> {
        self.has_elements(param, length.unwrap_or(1)).then_some(())?;
        match length {
            Some(0) => Some("".into()),
            _ => self.memory.string(self.pointer(param), length),
        }
    }

    /// The `count` strings that a pointer leads to, if they are at hand. The function's `length`,
    /// if it has one that is not null, gives the length of each that is not negative.
    pub fn strings(&mut self, param: Param, count: u64) -> Option<Vec<Cow<'a, str>>> {
        (count <= LONGEST_LIST && self.has_elements(param, count)).then_some(())?;
        let lengths = match self.pointer(Param::length).is_null() {
            true => None,
            false => {
                self.has_elements(Param::length, count).then_some(())?;
                Some(numbers(self, self.memory, Param::length, count)?)
            }
        };
        let string = |index| {
            let length = lengths.map(|own| own.get(index)).filter(|own| *own >= 0.0);
            self.memory.listed_string(self.pointer(param), index, length.map(|own| own as u64))
        };
        (0..count as usize).map(string).collect()
    }

    /// The checks of a pointer whose length or whose string the row or the registry states.
    pub(super) fn pointer_meets_row(&mut self, position: usize, argument: &Argument) -> bool {
        let is_offset =
            argument.offset_into.and_then(|target| self.state.local.bound_buffer(target));
        if is_offset.is_some() || self.is_rightly_null(argument.role) {
            return true;
        }
        for check in &argument.checks {
            let Condition::MaxLength(range) = &check.condition else { continue };
            let max = range.max(self.tables).map(|max| max.clamp(0, LONGEST_LIST as i64) as u64);
            let pointer = pointer(self, self.memory, position);
            if !self.has_elements(argument.role, 1) {
                return false;
            }
            match max.and_then(|max| Some((self.memory.string_length(pointer, max)?, max))) {
                Some((length, max)) if length > max => {
                    self.remember([length as f64, 0.0, 0.0, 0.0]);
                    self.report_check(check, argument, length as i64);
                    return check.error == Some(ErrorCode::None);
                }
                Some(_) => {}
                None => return self.skip().unwrap_or(true),
            }
        }
        let count = match argument.count.filter(|_| !argument.parameter.is_string()) {
            Some(Count::Argument(position, _)) if !self.passes_at(position) => None,
            count => count.and_then(|count| elements(self, count)),
        };
        count.is_none_or(|count| self.has_elements(argument.role, count))
    }
}

/// How many elements a pointer leads to, unless the argument that counts them is negative.
fn elements(arguments: &Arguments, count: Count) -> Option<u64> {
    match count {
        Count::Fixed(count) => Some(count),
        Count::Argument(position, factor) => {
            u64::try_from(arguments.words[position]).ok().map(|count| count.saturating_mul(factor))
        }
        _ => None,
    }
}

impl Applier<'_, '_> {
    /// A pointer argument, if the function has that parameter.
    #[inline]
    pub fn pointer(&self, param: Param) -> Option<Pointer> {
        self.description.position(param).map(|position| pointer(self, self.memory, position))
    }

    /// What a pointer leads to, of which the call reads `length` bytes.
    #[inline]
    pub fn read(&self, param: Param, length: u64) -> Found<'_> {
        self.pointer(param).map_or(Found::Nothing, |pointer| self.memory.read(pointer, length))
    }

    /// The bytes that the call writes, which are at least `length`, if they are at hand.
    pub fn output(&mut self, param: Param, length: u64) -> Option<&mut [u8]> {
        self.memory.output(self.pointer(param)?, length)
    }

    /// The names that an argument is or points to, as far as they are at hand.
    pub fn names(&self, param: Param) -> impl Iterator<Item = u32> {
        let argument = self.description.argument(param);
        let single = argument.filter(|own| !own.parameter.is_pointer()).map(|_| self.uint(param));
        let count = argument.and_then(|own| elements(self, own.count?));
        let listed = count.and_then(|count| numbers(self, self.memory, param, count));
        single.into_iter().chain(listed.into_iter().flat_map(Numbers::names))
    }
}
