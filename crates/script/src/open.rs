//! Tells a binary recording from text.

use std::io::{self, Cursor, Read};

use crate::trace::Packing;
use crate::{Reader, TraceReader};

/// Enough for any signature.
const SIGNATURE_BYTES: usize = 8;

/// Enough to unpack the start of a Brotli file, which has no signature.
const TRIAL_BYTES: usize = 64 << 10;

/// A reader of whatever some input turned out to hold.
pub enum Opened<'a> {
    /// A call script, or what `apitrace dump` prints.
    Text(Box<Reader<Box<dyn Read + Send + 'a>>>),
    /// A binary recording.
    Trace(Box<TraceReader<'a>>),
}

/// Looks at the start of `input`, and gives the reader that suits it.
///
/// ```
/// use glverdict_script::{Opened, open};
///
/// let Opened::Text(reader) = open(&b"glFlush()"[..])? else { panic!() };
/// assert_eq!(reader.count(), 1);
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn open<'a>(mut input: impl Read + Send + 'a) -> io::Result<Opened<'a>> {
    let mut head = Vec::new();
    read_up_to(&mut input, &mut head, SIGNATURE_BYTES)?;
    let mut packing = Packing::signed(&head);
    // Text may come from a person or a slow pipe, and is not kept waiting.
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    if packing.is_none() && !head.iter().all(is_plain) {
        read_up_to(&mut input, &mut head, TRIAL_BYTES)?;
        packing = Packing::by_trial(&head);
    }
    let whole: Box<dyn Read + Send + 'a> = Box::new(Cursor::new(head).chain(input));
    Ok(match packing {
        Some(packing) => Opened::Trace(Box::new(TraceReader::new(whole, packing))),
        None => Opened::Text(Box::new(Reader::new(whole))),
    })
}

fn read_up_to(input: &mut impl Read, head: &mut Vec<u8>, length: usize) -> io::Result<usize> {
    input.take((length - head.len()) as u64).read_to_end(head)
}
