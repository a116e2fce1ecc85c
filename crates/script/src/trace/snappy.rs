//! The tracer's own packing: two letters, then raw Snappy chunks that each follow their length.

use std::collections::{BTreeSet, VecDeque};
use std::io::Read;

use snap::raw::{Decoder, decompress_len};

use super::container::{Container, Packed};
use super::stream::Flaw;

/// What the tracer gathers before it writes. Only a flush, as at the end, gives a shorter chunk.
const FULL_CHUNK: usize = 1 << 20;

/// The most that a chunk may take, packed or not.
const LONGEST_CHUNK: usize = 16 << 20;

/// So much of the start of each chunk is kept, for so many chunks, to know a repeat by.
const HEAD_BYTES: usize = 256;
const MOST_HEADS: usize = 4096;

/// Fewer bytes than this may be the same by chance.
const SHORTEST_REPEAT: usize = 32;

pub(super) struct Snappy<'a> {
    file: Packed<'a>,
    /// The chunk at hand, and where it starts in the file.
    packed: Vec<u8>,
    start: u64,
    /// What the chunk before it unpacked to, unless that was passed over.
    last: Vec<u8>,
    heads: VecDeque<Vec<u8>>,
    was_full: bool,
    /// What to report once the bytes before it have been taken.
    flaw: Option<Flaw>,
}

impl<'a> Snappy<'a> {
    pub fn new(file: Packed<'a>) -> Self {
        let (packed, last, heads) = Default::default();
        Self { file, packed, start: 0, last, heads, was_full: false, flaw: None }
    }

    /// Replaces the chunk at hand with the next bytes of the file, and tells whether it had so many.
    fn read(&mut self, length: usize) -> Result<bool, Flaw> {
        self.packed.clear();
        self.packed.reserve(length);
        let read = (&mut self.file).take(length as u64).read_to_end(&mut self.packed);
        read.map(|count| count == length).map_err(|error| Flaw::damage(error.to_string()))
    }

    /// Reads the next chunk. `false` at the end of the file.
    fn read_chunk(&mut self) -> Result<bool, Flaw> {
        if self.file.offset == 0 {
            self.read("at".len())?;
        }
        self.start = self.file.offset;
        self.read(size_of::<u32>())?;
        let length = match self.packed[..] {
            [] => 0,
            [a, b, c, d] => u32::from_le_bytes([a, b, c, d]) as usize,
            _ => return Err(Flaw::cut("the file ends in the middle of a chunk's length")),
        };
        if length == 0 && !self.read(1)? {
            let lost = "its program ended before the tracer had saved the last calls";
            return if self.was_full { Err(Flaw::cut(lost)) } else { Ok(false) };
        }
        if length == 0 || length > LONGEST_CHUNK {
            return Err(bad_length(length));
        }
        if !self.read(length)? {
            self.start = self.file.offset;
            self.flaw = Some(Flaw::cut("the file ends in the middle of a chunk"));
        }
        Ok(true)
    }

    /// Unpacks the chunk at hand, or as much of its start as is sound.
    fn unpack(&mut self, length: usize, block: &mut Vec<u8>) {
        block.resize(length, 0);
        if let Err(error) = Decoder::new().decompress(&self.packed, block) {
            let damage = || Flaw::damage(format!("a chunk cannot be unpacked: {error}"));
            self.flaw.get_or_insert_with(damage);
            block.clear();
            salvage(&self.packed, length, block);
        }
    }

    /// How much of the start of a block has been given before. A child that a program forks has a copy
    /// of the chunk that the tracer is filling, and writes that when it exits: before the program
    /// writes the whole chunk, or at any time after.
    fn repeated(&self, block: &[u8]) -> usize {
        let is_copy = |own: &[u8]| (SHORTEST_REPEAT..FULL_CHUNK).contains(&own.len());
        if is_copy(&self.last) && block.starts_with(&self.last) {
            return self.last.len();
        }
        // The head of a chunk that starts within a plain image is that of many others.
        let head = &block[..block.len().min(HEAD_BYTES)];
        let is_telling = BTreeSet::from_iter(head).len() >= SHORTEST_REPEAT / 2;
        let is_known = || is_telling && self.heads.iter().any(|own| own.starts_with(head));
        if is_copy(block) && (self.last.starts_with(block) || is_known()) { block.len() } else { 0 }
    }

    /// Notes the chunk at hand, which is no repeat.
    fn remember(&mut self, length: usize) {
        let mut head = Vec::new();
        salvage(&self.packed, length.min(HEAD_BYTES), &mut head);
        self.heads.truncate(MOST_HEADS);
        self.heads.push_front(head);
        self.was_full = length == FULL_CHUNK;
    }
}

fn bad_length(length: usize) -> Flaw {
    let most = LONGEST_CHUNK >> 20;
    Flaw::damage(format!("a chunk has {length} bytes, where the limits are 1 byte and {most} MiB"))
}

impl Container for Snappy<'_> {
    fn next_block(&mut self, block: &mut Vec<u8>, unwanted: u64) -> Result<u64, Flaw> {
        let mut passed = 0;
        loop {
            self.flaw.take().map_or(Ok(()), Err)?;
            if !self.read_chunk()? {
                block.clear();
                return Ok(passed);
            }
            let length = match decompress_len(&self.packed) {
                Ok(length @ ..=LONGEST_CHUNK) => length,
                Ok(length) => return Err(bad_length(length)),
                Err(error) => {
                    return Err(self.flaw.take().unwrap_or(Flaw::damage(error.to_string())));
                }
            };
            let is_amid_full = self.was_full && length == FULL_CHUNK && self.flaw.is_none();
            if is_amid_full && passed + (length as u64) < unwanted {
                self.remember(length);
                passed += length as u64;
                self.last.clear();
                continue;
            }
            self.unpack(length, block);
            let repeated = self.repeated(block);
            if repeated < block.len() {
                self.remember(length);
                self.last.clone_from(block);
                block.drain(..repeated);
                return Ok(passed);
            }
        }
    }

    fn offset(&self) -> u64 {
        self.start
    }
}

/// Unpacks a chunk up to its first element that is cut or makes no sense, which `snap` does not offer.
fn salvage(packed: &[u8], most: usize, out: &mut Vec<u8>) -> Option<()> {
    let mut rest = &packed[packed.iter().position(|byte| *byte < 0x80)? + 1..];
    let number = |rest: &mut &[u8], bytes: usize| {
        let taken = rest.split_off(..bytes)?;
        Some(taken.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte)))
    };
    while out.len() < most {
        let tag = number(&mut rest, 1)?;
        let (length, distance) = match (tag & 3, tag >> 2) {
            (0, length @ ..60) => (length + 1, None),
            (0, bytes) => (number(&mut rest, bytes - 59)?.checked_add(1)?, None),
            (1, bits) => (4 + (bits & 7), Some((bits >> 3) << 8 | number(&mut rest, 1)?)),
            (kind, length) => (length + 1, Some(number(&mut rest, 2 * (kind - 1))?)),
        };
        let length = length.min(most - out.len());
        match distance {
            None => out.extend_from_slice(rest.split_off(..length.min(rest.len()))?),
            Some(distance) => {
                let from = out.len().checked_sub(distance).filter(|_| distance > 0)?;
                (from..from + length).for_each(|at| out.push(out[at]));
            }
        }
    }
    Some(())
}
