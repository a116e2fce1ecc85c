//! The unpacked bytes of a recording, as numbers and texts.

use std::thread::Scope;

use super::ahead::Ahead;
use super::container::Unpacker;
use crate::MAX_STATEMENT_BYTES;

/// What stops the reading. It is boxed so that the results of the small reads stay small.
#[derive(Debug)]
pub(super) struct Flaw(pub Box<Cause>);

#[derive(Debug)]
pub(super) struct Cause {
    pub message: String,
    /// Whether the file only ends early.
    pub is_cut_short: bool,
}

impl Flaw {
    #[cold]
    pub fn damage(message: impl Into<String>) -> Self {
        Self(Box::new(Cause { message: message.into(), is_cut_short: false }))
    }

    #[cold]
    pub fn cut(message: &str) -> Self {
        Self(Box::new(Cause { message: message.into(), is_cut_short: true }))
    }
}

pub(super) struct Stream<'a> {
    container: Unpacker<'a>,
    block: Vec<u8>,
    at: usize,
    /// How many bytes came before the block.
    before: u64,
}

impl<'a> Stream<'a> {
    pub fn new(container: Unpacker<'a>) -> Self {
        Self { container, block: Vec::new(), at: 0, before: 0 }
    }

    /// The same stream, whose blocks a thread of `scope` unpacks ahead.
    pub fn unpacking_ahead<'scope>(self, scope: &'scope Scope<'scope, '_>) -> Self
    where
        'a: 'scope,
    {
        Self { container: Box::new(Ahead::new(self.container, scope)), ..self }
    }

    /// How far it has come in the file, and in the unpacked bytes.
    pub fn offsets(&self) -> (u64, u64) {
        (self.container.offset(), self.before + self.at as u64)
    }

    /// Moves on to the next block. Up to `unwanted` bytes before it may be left packed, and it
    /// tells how many were. The block is empty at the end.
    #[cold]
    fn refill(&mut self, unwanted: u64) -> Result<u64, Flaw> {
        self.before += self.block.len() as u64;
        self.at = 0;
        let passed = self.container.next_block(&mut self.block, unwanted);
        let passed = passed.inspect_err(|_| self.block.clear())?;
        self.before += passed;
        Ok(passed)
    }

    #[inline]
    pub fn byte_or_end(&mut self) -> Result<Option<u8>, Flaw> {
        if self.at == self.block.len() {
            self.refill(0)?;
        }
        let byte = self.block.get(self.at).copied();
        self.at += usize::from(byte.is_some());
        Ok(byte)
    }

    #[inline(always)]
    pub fn byte(&mut self) -> Result<u8, Flaw> {
        match self.block.get(self.at) {
            Some(&byte) => {
                self.at += 1;
                Ok(byte)
            }
            None => self.first_byte(),
        }
    }

    #[cold]
    fn first_byte(&mut self) -> Result<u8, Flaw> {
        self.byte_or_end()?.ok_or_else(ends_within)
    }

    /// An unsigned LEB128 number.
    #[inline(always)]
    pub fn number(&mut self) -> Result<u64, Flaw> {
        let (number, length) = match self.block[self.at..] {
            [a @ ..0x80, ..] => (u32::from(a), 1),
            [a, b @ ..0x80, ..] => (u32::from(a & 0x7f) | u32::from(b) << 7, 2),
            [a, b, c @ ..0x80, ..] => {
                (u32::from(a & 0x7f) | u32::from(b & 0x7f) << 7 | u32::from(c) << 14, 3)
            }
            _ => return self.long_number(),
        };
        self.at += length;
        Ok(number.into())
    }

    fn long_number(&mut self) -> Result<u64, Flaw> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(Flaw::damage("a number has more than 64 bits"))
    }

    /// A number that counts `things`, of which there may be at most so many.
    #[inline(always)]
    pub fn count(&mut self, things: &str, most: usize) -> Result<usize, Flaw> {
        #[cold]
        fn too_many(things: &str, count: u64, most: usize) -> Flaw {
            Flaw::damage(format!("{things}: {count}, where the limit is {most}"))
        }
        let count = self.number()?;
        if count <= most as u64 { Ok(count as usize) } else { Err(too_many(things, count, most)) }
    }

    #[inline(always)]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Flaw> {
        let Some(&bytes) = self.block[self.at..].first_chunk() else { return self.split_array() };
        self.at += N;
        Ok(bytes)
    }

    #[cold]
    fn split_array<const N: usize>(&mut self) -> Result<[u8; N], Flaw> {
        let mut bytes = [0; N];
        bytes.iter_mut().try_for_each(|own| self.byte().map(|byte| *own = byte))?;
        Ok(bytes)
    }

    /// Takes some bytes, and appends them to `kept` if it is given. A length that the file does not
    /// make good costs no memory.
    pub fn take(&mut self, mut length: u64, mut kept: Option<&mut Vec<u8>>) -> Result<(), Flaw> {
        loop {
            let here = length.min((self.block.len() - self.at) as u64) as usize;
            kept.iter_mut().for_each(|own| own.extend_from_slice(&self.block[self.at..][..here]));
            self.at += here;
            length -= here as u64;
            if length == 0 {
                return Ok(());
            }
            length -= self.refill(if kept.is_some() { 0 } else { length })?;
            if self.block.is_empty() && length > 0 {
                return Err(ends_within());
            }
        }
    }

    pub fn text(&mut self) -> Result<String, Flaw> {
        self.text_of("bytes in a string", MAX_STATEMENT_BYTES)
    }

    /// The name of a function, a parameter, an enum or a frame.
    pub fn name(&mut self) -> Result<String, Flaw> {
        const LONGEST_NAME: usize = 64 << 10;
        self.text_of("bytes in a name", LONGEST_NAME)
    }

    fn text_of(&mut self, things: &str, most: usize) -> Result<String, Flaw> {
        let (length, mut bytes) = (self.count(things, most)?, Vec::new());
        self.take(length as u64, Some(&mut bytes))?;
        let lossy =
            |error: std::string::FromUtf8Error| String::from_utf8_lossy(error.as_bytes()).into();
        Ok(String::from_utf8(bytes).unwrap_or_else(lossy))
    }
}

fn ends_within() -> Flaw {
    Flaw::cut("the file ends in the middle of a call")
}
