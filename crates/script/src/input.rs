//! Turns bytes, however they were saved, into whole lines of clean text.

use std::io::{self, Read};

use encoding_rs::Decoder;

use crate::trace::Packing;
use crate::{ErrorKind, MAX_STATEMENT_BYTES};

pub(crate) const BLOCK_BYTES: usize = 64 << 10;

pub(crate) type Failure = (ErrorKind, String);

pub(crate) fn too_long() -> Failure {
    let limit = MAX_STATEMENT_BYTES >> 20;
    (ErrorKind::Limit, format!("a statement or a line may take at most {limit} MiB"))
}

pub(crate) struct Input<R> {
    bytes: R,
    buffer: Vec<u8>,
    decoder: Option<Decoder>,
    /// Decoded text that no line break has ended yet.
    partial: String,
    ended: bool,
}

impl<R: Read> Input<R> {
    pub fn new(bytes: R) -> Self {
        let buffer = vec![0; BLOCK_BYTES];
        Self { bytes, buffer, decoder: None, partial: String::new(), ended: false }
    }

    pub fn ended(&self) -> bool {
        self.ended
    }

    /// Appends one or more whole lines, or all that is left of the input.
    pub fn read_lines(&mut self, out: &mut String) -> Result<(), Failure> {
        loop {
            let searched = self.partial.len().saturating_sub(1);
            self.decode_more()?;
            let end = if self.ended { Some(self.partial.len()) } else { self.last_break(searched) };
            if let Some(end) = end {
                append_clean(&self.partial[..end], out);
                self.partial.drain(..end);
                return Ok(());
            }
            if self.partial.len() > MAX_STATEMENT_BYTES {
                return Err(too_long());
            }
        }
    }

    /// The end of the last whole line. A final CR may be half of a CRLF, so it waits.
    fn last_break(&self, from: usize) -> Option<usize> {
        let fresh = &self.partial.as_bytes()[from..];
        let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
        fresh.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).map(|at| from + at + 1)
    }

    fn decode_more(&mut self) -> Result<(), Failure> {
        const LONGEST_SIGNATURE: usize = 8;
        let wanted = if self.decoder.is_some() { 1 } else { LONGEST_SIGNATURE };
        let length = self.read_at_least(wanted).map_err(|e| (ErrorKind::Io, e.to_string()))?;
        let mut bytes = &self.buffer[..length];
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None if Packing::signed(&bytes[..length.min(LONGEST_SIGNATURE)]).is_some() => {
                let message = "this is a binary recording, which `glverdict_script::open` reads";
                return Err((ErrorKind::BinaryTrace, message.into()));
            }
            unset => {
                let (encoding, mark) = glverdict::text::encoding(bytes);
                bytes = &bytes[mark..];
                unset.insert(encoding.new_decoder_without_bom_handling())
            }
        };
        // The decoder touches all the room that it is given, so a long line grows apart from it.
        let room = decoder.max_utf8_buffer_length(bytes.len()).expect("a block is small");
        let mut text = String::with_capacity(room);
        let _all_read = decoder.decode_to_string(bytes, &mut text, self.ended);
        self.partial.push_str(&text);
        Ok(())
    }

    fn read_at_least(&mut self, wanted: usize) -> io::Result<usize> {
        let mut length = 0;
        while length < wanted && !self.ended {
            match self.bytes.read(&mut self.buffer[length..]) {
                Ok(0) => self.ended = true,
                Ok(more) => length += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(length)
    }
}

/// Appends `text` with `\n` for every line ending, and without terminal colour codes.
fn append_clean(mut text: &str, out: &mut String) {
    if text.as_bytes().contains(&b'\r') || text.as_bytes().contains(&0x1b) {
        while let Some(at) = text.bytes().position(|byte| matches!(byte, b'\r' | 0x1b)) {
            out.push_str(&text[..at]);
            let (replacement, length) = match &text.as_bytes()[at..] {
                [b'\r', b'\n', ..] => ("\n", 2),
                [b'\r', ..] => ("\n", 1),
                [_, b'[', code @ ..] => {
                    let digits = code.iter().take_while(|b| matches!(b, b'0'..=b';')).count();
                    let letter = code.get(digits).is_some_and(u8::is_ascii_alphabetic);
                    ("", 2 + digits + usize::from(letter))
                }
                _ => ("\u{fffd}", 1),
            };
            out.push_str(replacement);
            text = &text[at + length..];
        }
    }
    out.push_str(text);
}
