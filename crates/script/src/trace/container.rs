//! The ways in which a recording is packed.

use std::io::{self, BufReader, Read};

use brotli_decompressor::Decompressor;
use flate2::read::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::NEWEST_VERSION;
use super::snappy::Snappy;
use super::stream::Flaw;

/// How much is unpacked at a time. A decoder that meets damage may drop what it has of that.
const BLOCK_BYTES: usize = 32 << 10;

/// Brotli's decoder gives nothing of the input that it has been handed if any of that is damaged.
const BROTLI_INPUT_BYTES: usize = 256;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Packing {
    Snappy,
    Gzip,
    Zstandard,
    Brotli,
}

impl Packing {
    /// The packing whose signature a file starts with.
    pub fn signed(head: &[u8]) -> Option<Self> {
        match head {
            // A chunk's length follows, whose last byte is zero. Text may start with `at` too.
            b"at" | [b'a', b't', _, _, _, 0, ..] => Some(Self::Snappy),
            [b'a', b't', rest @ ..] if rest.iter().any(|own| !matches!(own, b'\t'..=b'~')) => {
                Some(Self::Snappy)
            }
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            // A frame with content, or a skippable one.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Self::Zstandard)
            }
            _ => None,
        }
    }

    /// Brotli, if the start of a file unpacks with it to what a recording starts with.
    pub fn by_trial(head: &[u8]) -> Option<Self> {
        let mut start = [0; 2];
        Decompressor::new(head, 1).read_exact(&mut start).ok()?;
        start.iter().all(|own| u64::from(*own) <= NEWEST_VERSION).then_some(Self::Brotli)
    }
}

pub(super) type Unpacker<'a> = Box<dyn Container + Send + 'a>;

pub(super) trait Container {
    /// Fills `block` with the next bytes, or with none at the end. It may
    /// first pass over up to `unwanted` bytes, and tells how many.
    fn next_block(&mut self, block: &mut Vec<u8>, unwanted: u64) -> Result<u64, Flaw>;

    /// Where in the file the last block came from.
    fn offset(&self) -> u64;
}

/// The file, with a count of what has been taken from it.
pub(super) struct Packed<'a> {
    bytes: BufReader<Box<dyn Read + Send + 'a>>,
    pub offset: u64,
    has_ended: bool,
}

impl Read for Packed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.offset += count as u64;
        self.has_ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}

impl Packed<'_> {
    /// What it means that a decoder failed.
    fn flaw(&self, packing: &str, cause: impl std::fmt::Display) -> Flaw {
        match self.has_ended {
            true => Flaw::cut("the file ends in the middle of its packed data"),
            false => Flaw::damage(format!("the {packing} data cannot be unpacked: {cause}")),
        }
    }
}

pub(super) fn unpack<'a>(input: Box<dyn Read + Send + 'a>, packing: Packing) -> Unpacker<'a> {
    let file = Packed { bytes: BufReader::new(input), offset: 0, has_ended: false };
    match packing {
        Packing::Snappy => Box::new(Snappy::new(file)),
        Packing::Gzip => Box::new(MultiGzDecoder::new(file)),
        Packing::Brotli => Box::new(Decompressor::new(file, BROTLI_INPUT_BYTES)),
        Packing::Zstandard => Box::new(Zstandard { file, frame: FrameDecoder::new(), flaw: None }),
    }
}

fn read_block(decoder: &mut impl Read, block: &mut Vec<u8>) -> io::Result<u64> {
    block.resize(BLOCK_BYTES, 0);
    let length = decoder.read(block)?;
    block.truncate(length);
    Ok(0)
}

impl Container for MultiGzDecoder<Packed<'_>> {
    fn next_block(&mut self, block: &mut Vec<u8>, _: u64) -> Result<u64, Flaw> {
        read_block(self, block).map_err(|error| self.get_ref().flaw("gzip", error))
    }

    fn offset(&self) -> u64 {
        self.get_ref().offset
    }
}

impl Container for Decompressor<Packed<'_>> {
    fn next_block(&mut self, block: &mut Vec<u8>, _: u64) -> Result<u64, Flaw> {
        read_block(self, block).map_err(|error| self.get_ref().flaw("Brotli", error))
    }

    fn offset(&self) -> u64 {
        self.get_ref().offset
    }
}

struct Zstandard<'a> {
    file: Packed<'a>,
    frame: FrameDecoder,
    /// What to report once the bytes before it have been taken.
    flaw: Option<Flaw>,
}

impl Zstandard<'_> {
    /// Starts the next frame that has content. `false` at the end of the file.
    fn start_frame(&mut self) -> Result<bool, Flaw> {
        loop {
            let start = self.file.offset;
            match self.frame.reset(&mut self.file) {
                Ok(()) => return Ok(true),
                Err(_) if self.file.has_ended && self.file.offset == start => return Ok(false),
                Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                    length,
                    ..
                })) => {
                    let passed =
                        io::copy(&mut (&mut self.file).take(length.into()), &mut io::sink());
                    passed.map_err(|error| self.file.flaw("Zstandard", error))?;
                }
                Err(error) => return Err(self.file.flaw("Zstandard", error)),
            }
        }
    }

    fn decode(&mut self) -> Vec<u8> {
        // An empty last block and a checksum. Until a frame ends, the decoder holds a window back.
        const ENDING: [u8; 7] = [1, 0, 0, 0, 0, 0, 0];
        let one = || BlockDecodingStrategy::UptoBlocks(1);
        if let Err(error) = self.frame.decode_blocks(&mut self.file, one()) {
            self.flaw = Some(self.file.flaw("Zstandard", error));
            // If this fails too, only that window is lost.
            let _ = self.frame.decode_blocks(&ENDING[..], one());
        }
        let block = self.frame.collect().unwrap_or_default();
        let stated = self.frame.get_checksum_from_data().filter(|_| self.flaw.is_none());
        if stated.is_some() && stated != self.frame.get_calculated_checksum() {
            self.flaw = Some(Flaw::damage("the Zstandard data does not match its checksum"));
        }
        block
    }
}

impl Container for Zstandard<'_> {
    fn next_block(&mut self, block: &mut Vec<u8>, _: u64) -> Result<u64, Flaw> {
        block.clear();
        while block.is_empty() {
            self.flaw.take().map_or(Ok(()), Err)?;
            if self.frame.is_finished() && !self.start_frame()? {
                break;
            }
            *block = self.decode();
        }
        Ok(0)
    }

    fn offset(&self) -> u64 {
        self.file.offset
    }
}
