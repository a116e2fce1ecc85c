//! The methods of [`Context`] that read like GL. [`Context::call`] reaches every other function.

// They take GL's own parameters.
#![allow(clippy::too_many_arguments)]

mod framebuffers;
mod images;
mod objects;
mod parameters;
mod storage;
mod window;

use glverdict_profile::registry::{Function, MOST_PARAMETERS};

use crate::call::{Memory, Value};
use crate::context::Context;
use crate::dispatch::Request;
use crate::verdict::Verdict;

/// Where an upload takes its pixels from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pixels<'a> {
    /// The null pointer.
    None,
    /// Client memory.
    Bytes(&'a [u8]),
    /// An offset into the bound unpack buffer.
    Offset(u64),
}

/// Where a read-back puts its pixels.
#[derive(Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelsMut<'a> {
    /// Client memory.
    Bytes(&'a mut [u8]),
    /// An offset into the bound pack buffer.
    Offset(u64),
}

impl<'a> From<Pixels<'a>> for Memory<'a> {
    #[inline]
    fn from(pixels: Pixels<'a>) -> Self {
        match pixels {
            Pixels::None => Memory::NULL,
            Pixels::Bytes(bytes) => Memory::Only(Value::Bytes(bytes.into())),
            Pixels::Offset(offset) => Memory::Only(Value::Int(offset as i64)),
        }
    }
}

impl<'a> From<PixelsMut<'a>> for Memory<'a> {
    fn from(pixels: PixelsMut<'a>) -> Self {
        match pixels {
            PixelsMut::Bytes(bytes) => Memory::Output(bytes),
            PixelsMut::Offset(offset) => Memory::Only(Value::Int(offset as i64)),
        }
    }
}

/// An argument as the checks read it.
trait Number {
    fn number(self) -> i64;
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            #[inline]
            fn number(self) -> i64 {
                self.into()
            }
        }
    )*};
}
integers!(u32, i32, i64, bool);

impl Number for f32 {
    fn number(self) -> i64 {
        f64::from(self).to_bits() as i64
    }
}

/// The arguments of a call, in the registry's order. A pointer that is not last is a zero here.
macro_rules! numbers {
    ($($argument:expr),*) => { &[$($crate::context::methods::Number::number($argument)),*] };
}
use numbers;

impl Context {
    /// Makes a call whose one pointer, if it has one, leads to `memory`.
    #[inline]
    fn invoke(
        &mut self,
        function: Function,
        numbers: &[i64],
        mut memory: Memory,
    ) -> Result<(), Verdict> {
        let mut words = [0; MOST_PARAMETERS];
        words[..numbers.len()].copy_from_slice(numbers);
        let words = &words[..function.command().parameters.len()];
        self.execute(Request { function, words, memory: &mut memory, is_readable: true });
        if self.record.is_refused() { Err(self.hand_out()) } else { Ok(()) }
    }

    /// Makes a call that has no pointer.
    #[inline]
    fn plain(&mut self, function: Function, numbers: &[i64]) -> Result<(), Verdict> {
        self.invoke(function, numbers, Memory::NULL)
    }

    /// Makes a query. One that the engine cannot answer is an `Err` too.
    fn ask(&mut self, function: Function, numbers: &[i64]) -> Result<f64, Verdict> {
        self.invoke(function, numbers, Memory::ENOUGH)?;
        self.record.answer.first().copied().ok_or_else(|| self.hand_out())
    }

    /// `glGetError`: the first error since it was last called.
    #[inline]
    pub fn get_error(&mut self) -> u32 {
        if self.state.local.inside_begin {
            let _ = self.plain(Function::GetError, &[]);
            return 0;
        }
        std::mem::take(&mut self.state.local.error)
    }

    /// `glGetIntegerv`: its first value. A name that is not modelled is an `Err` whose status is
    /// [`Skipped`](crate::Status::Skipped).
    pub fn get_integer(&mut self, name: u32) -> Result<i32, Verdict> {
        self.ask(Function::GetIntegerv, numbers![name]).map(|value| value as i32)
    }
}
