//! Reads apitrace's binary recordings.

mod container;
mod decode;
mod listing;
mod signatures;
mod snappy;
mod stream;

use std::collections::VecDeque;
use std::io::Read;
use std::sync::Arc;

use glverdict::{Call, Value};

use crate::statement::{Notes, Origin};
use crate::{Action, Statement};
pub(crate) use container::Packing;
use decode::Decoder;
pub(crate) use listing::listing;
pub(crate) use signatures::Signature;
use stream::{Flaw, Stream};

/// The newest version of the format.
const NEWEST_VERSION: u64 = 6;

/// The most calls that may have been entered and not left. Each thread has one or two.
const MOST_OPEN_CALLS: usize = 4096;

/// Why a binary recording cannot be read to its end. Every statement before it is sound.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at byte {offset}{}: {message}", place(*.unpacked_offset, *.calls))]
pub struct TraceError {
    offset: u64,
    unpacked_offset: u64,
    calls: u64,
    message: String,
    is_cut_short: bool,
}

fn place(unpacked_offset: u64, calls: u64) -> String {
    match calls.checked_sub(1) {
        Some(last) => {
            format!(" (byte {unpacked_offset} when unpacked, after the start of call {last})")
        }
        None => String::new(),
    }
}

impl TraceError {
    /// Where in the file the fault lies, or where the packed block that holds it starts.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether the file only ends early, as it does when its program is killed.
    pub fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }
}

/// A call that has been entered.
struct OpenCall {
    function: usize,
    arguments: Vec<Value<'static>>,
    notes: Notes,
}

/// An iterator over the calls of a binary recording, in the order in which they returned. It ends
/// after its first error. [`open`](crate::open) makes one.
pub struct TraceReader<'a> {
    decoder: Decoder<'a>,
    has_begun: bool,
    calls: u64,
    open: VecDeque<OpenCall>,
    /// Set once the stream has ended, with the error that is still to be given.
    ending: Option<Option<TraceError>>,
}

impl<'a> TraceReader<'a> {
    pub(crate) fn new(input: Box<dyn Read + Send + 'a>, packing: Packing) -> Self {
        let decoder = Decoder::new(Stream::new(container::unpack(input, packing)));
        Self { decoder, has_begun: false, calls: 0, open: VecDeque::new(), ending: None }
    }

    /// From now on, longer blobs are passed over and come as [`Value::Unrecorded`]. That is much
    /// quicker where no texels are wanted.
    pub fn keep_blobs_up_to(&mut self, bytes: u64) {
        self.decoder.longest_kept = bytes.min(self.decoder.longest_kept);
    }

    /// The next call that is left. `None` where the stream ends between two events.
    fn read(&mut self) -> Result<Option<OpenCall>, Flaw> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.decoder.header()?;
        }
        while let Some(event) = self.decoder.stream.byte_or_end()? {
            match event {
                0 => self.enter()?,
                1 => {
                    if let Some(call) = self.leave()? {
                        return Ok(Some(call));
                    }
                }
                _ => return Err(Flaw::damage(format!("no event has the tag {event}"))),
            }
        }
        Ok(None)
    }

    fn enter(&mut self) -> Result<(), Flaw> {
        if self.open.len() == MOST_OPEN_CALLS {
            return Err(Flaw::damage(format!(
                "more than {MOST_OPEN_CALLS} calls are open at once"
            )));
        }
        let thread = Some(self.decoder.thread()?);
        let (function, count) = self.decoder.function()?;
        let notes = Notes { recorded: true, number: Some(self.calls), thread, ..Notes::default() };
        let mut call = OpenCall { function, arguments: Vec::with_capacity(count), notes };
        call.arguments.resize_with(count, || Value::Other);
        self.decoder.details(&mut call.arguments, &mut call.notes)?;
        self.open.push_back(call);
        self.calls += 1;
        Ok(())
    }

    fn leave(&mut self) -> Result<Option<OpenCall>, Flaw> {
        let number = self.decoder.stream.number()?;
        let Some(index) = self.open.iter().rposition(|own| own.notes.number == Some(number)) else {
            return Err(Flaw::damage(format!("call {number} returns, but is not open")));
        };
        let call = &mut self.open[index];
        self.decoder.details(&mut call.arguments, &mut call.notes)?;
        Ok(self.open.remove(index))
    }

    fn statement(&self, OpenCall { function, arguments, mut notes }: OpenCall) -> Statement {
        let signature = self.decoder.signature(function);
        let Some(command) = signature.command else {
            let action = Action::Other(arguments).completed(&signature.name, &mut notes);
            return Statement {
                action,
                origin: Origin::packed(Some(Arc::clone(signature))),
                notes,
            };
        };
        let call = Call::of(command, arguments).expect("its signature has as many parameters");
        let action = Action::Call(call).completed(command.name, &mut notes);
        Statement { action, origin: Origin::packed(None), notes }
    }

    fn error(&self, flaw: Flaw) -> TraceError {
        let (offset, unpacked_offset) = self.decoder.stream.offsets();
        let (message, is_cut_short) = flaw.into_parts();
        TraceError { offset, unpacked_offset, calls: self.calls, message, is_cut_short }
    }
}

impl Iterator for TraceReader<'_> {
    type Item = Result<Statement, TraceError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ending.is_none() {
            match self.read() {
                Ok(Some(call)) => return Some(Ok(self.statement(call))),
                Ok(None) => self.ending = Some(None),
                Err(flaw) => self.ending = Some(Some(self.error(flaw))),
            }
            // What lies just before damage may be spoilt too.
            if matches!(&self.ending, Some(Some(error)) if !error.is_cut_short) {
                self.open.clear();
            }
        }
        match self.open.pop_front() {
            Some(mut call) => {
                call.notes.incomplete = true;
                Some(Ok(self.statement(call)))
            }
            None => self.ending.as_mut()?.take().map(Err),
        }
    }
}
