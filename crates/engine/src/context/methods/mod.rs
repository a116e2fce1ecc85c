//! The methods of [`Context`] that read like GL. [`Context::call`] reaches every other function.
//! `plain.txt` lists those that are generated.

#[allow(clippy::too_many_arguments, reason = "they take GL's own parameters")]
mod plain {
    use super::*;

    include!(concat!(env!("OUT_DIR"), "/methods.rs"));
}
mod simplified;
mod window;

use glverdict_profile::registry::Function;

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

/// An argument of a method.
trait Argument<'a> {
    /// Tells its word. A pointer also says in `memory` where it leads.
    fn pass(self, memory: &mut Memory<'a>) -> i64;
}

macro_rules! numbers {
    ($($kind:ty => $word:expr),*) => {$(
        impl Argument<'_> for $kind {
            #[inline]
            fn pass(self, _: &mut Memory) -> i64 {
                $word(self)
            }
        }
    )*};
}
numbers!(u32 => i64::from, i32 => i64::from, i64 => i64::from, bool => i64::from);
numbers!(f32 => |number| f64::from(number).to_bits() as i64);

impl<'a> Argument<'a> for Pixels<'a> {
    #[inline]
    fn pass(self, memory: &mut Memory<'a>) -> i64 {
        *memory = Memory::Only(match self {
            Pixels::None => Value::Null,
            Pixels::Bytes(bytes) => Value::Bytes(bytes.into()),
            Pixels::Offset(offset) => Value::Int(offset as i64),
        });
        0
    }
}

impl<'a> Argument<'a> for PixelsMut<'a> {
    fn pass(self, memory: &mut Memory<'a>) -> i64 {
        *memory = match self {
            PixelsMut::Bytes(bytes) => Memory::Output(bytes),
            PixelsMut::Offset(offset) => Memory::Only(Value::Int(offset as i64)),
        };
        0
    }
}

impl Context {
    /// Makes a call whose one pointer, if it has one, leads to `memory`.
    #[inline]
    fn invoke(
        &mut self,
        function: Function,
        words: &[i64],
        memory: &mut Memory,
    ) -> Result<(), Verdict> {
        self.execute(Request { function, words, memory, is_readable: true });
        if !self.record.is_refused() {
            return Ok(());
        }
        let pointer = match memory {
            Memory::Only(value) => Some(value.clone()),
            Memory::Output(bytes) => Some(Value::Zeroed(bytes.len() as u64)),
            _ => None,
        };
        Err(self.hand_out(|_| pointer.as_ref()))
    }
}
