//! Reads apitrace's binary recordings.

mod ahead;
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
use stream::{Cause, Flaw, Stream};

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

/// A call that has been entered, without its notes.
struct Entered {
    function: usize,
    parameters: usize,
    arguments: Vec<Value<'static>>,
}

/// An iterator over the calls of a binary recording, in the order in which they returned. It ends
/// after its first error. [`open`](crate::open) makes one.
pub struct TraceReader<'a> {
    decoder: Decoder<'a>,
    has_begun: bool,
    calls: u64,
    /// The calls that another event came into the middle of.
    open: VecDeque<(Entered, Notes)>,
    has_ended: bool,
    /// What ended the stream, until that has been given.
    error: Option<TraceError>,
}

impl<'a> TraceReader<'a> {
    pub(crate) fn new(input: Box<dyn Read + Send + 'a>, packing: Packing) -> Self {
        let decoder = Decoder::new(Stream::new(container::unpack(input, packing)));
        Self {
            decoder,
            has_begun: false,
            calls: 0,
            open: VecDeque::new(),
            has_ended: false,
            error: None,
        }
    }

    /// From now on, longer blobs are passed over and come as [`Value::Unrecorded`]. That is much
    /// quicker where no texels are wanted.
    pub fn keep_blobs_up_to(&mut self, bytes: u64) {
        self.decoder.longest_kept = bytes.min(self.decoder.longest_kept);
    }

    /// Gives each statement to `visit`, for as long as that returns `true`. This is quicker than
    /// iterating, since all use the same memory, and another thread unpacks the file meanwhile.
    pub fn visit_while(
        mut self,
        mut visit: impl FnMut(&Statement) -> bool,
    ) -> Result<(), TraceError> {
        std::thread::scope(move |scope| {
            self.decoder.stream = self.decoder.stream.unpacking_ahead(scope);
            // The thread ends once the reader is dropped, which must be within the scope.
            let (mut reader, mut statement) = (self, blank());
            while reader.next_into(&mut statement)? && visit(&statement) {}
            Ok(())
        })
    }

    /// Makes `slot` the next statement, and tells whether there is one.
    #[inline]
    fn next_into(&mut self, slot: &mut Statement) -> Result<bool, TraceError> {
        if !self.has_ended {
            match self.read(slot) {
                Ok(true) => return Ok(true),
                ending => {
                    (self.has_ended, self.error) = (true, ending.err().map(|flaw| self.error(flaw)))
                }
            }
            // What lies just before damage may be spoilt too.
            if self.error.as_ref().is_some_and(|own| !own.is_cut_short) {
                self.open.clear();
            }
        }
        match self.open.pop_front() {
            Some((call, notes)) => {
                slot.notes = Notes { incomplete: true, ..notes };
                self.complete(call, slot);
                Ok(true)
            }
            None => self.error.take().map_or(Ok(false), Err),
        }
    }

    /// Reads up to the next return. `false` where the stream ends between two events.
    #[inline]
    fn read(&mut self, slot: &mut Statement) -> Result<bool, Flaw> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.decoder.header()?;
        }
        let mut event = self.event()?;
        while event == Some(Event::Entry) {
            let mut call = self.enter(slot)?;
            // Nearly every call returns before anything else happens.
            let next = self.event();
            if let Ok(Some(Event::Return(number))) = next
                && number == self.calls - 1
            {
                let outcome =
                    self.decoder.details(call.parameters, &mut call.arguments, &mut slot.notes);
                if outcome.is_ok() {
                    self.complete(call, slot);
                    return Ok(true);
                }
                self.open.push_back((call, std::mem::take(&mut slot.notes)));
                return outcome.map(|()| false);
            }
            self.open.push_back((call, std::mem::take(&mut slot.notes)));
            event = next?;
        }
        match event {
            Some(Event::Return(number)) => self.leave(number, slot).map(|()| true),
            _ => Ok(false),
        }
    }

    #[inline(always)]
    fn event(&mut self) -> Result<Option<Event>, Flaw> {
        match self.decoder.stream.byte_or_end()? {
            None => Ok(None),
            Some(0) => Ok(Some(Event::Entry)),
            Some(1) => Ok(Some(Event::Return(self.decoder.stream.number()?))),
            Some(tag) => Err(Flaw::damage(format!("no event has the tag {tag}"))),
        }
    }

    /// The call's notes go into `slot`, and its arguments into the memory of those that were there.
    #[inline]
    fn enter(&mut self, slot: &mut Statement) -> Result<Entered, Flaw> {
        if self.open.len() == MOST_OPEN_CALLS {
            return Err(Flaw::damage(format!(
                "more than {MOST_OPEN_CALLS} calls are open at once"
            )));
        }
        let mut arguments = match std::mem::replace(&mut slot.action, NOTHING) {
            Action::Call(call) => call.into_arguments(),
            Action::Other(arguments) => arguments,
            _ => Vec::new(),
        };
        self.decoder.recycle(&mut arguments);
        let thread = Some(self.decoder.thread()?);
        let (function, parameters) = self.decoder.function()?;
        arguments.reserve(parameters);
        let notes = &mut slot.notes;
        (notes.recorded, notes.fake, notes.number, notes.thread) =
            (true, false, Some(self.calls), thread);
        (notes.returned, notes.backtrace) = (None, None);
        self.decoder.details(parameters, &mut arguments, &mut slot.notes)?;
        self.calls += 1;
        Ok(Entered { function, parameters, arguments })
    }

    #[cold]
    fn leave(&mut self, number: u64, slot: &mut Statement) -> Result<(), Flaw> {
        let index = self.open.iter().rposition(|(_, notes)| notes.number == Some(number));
        let index =
            index.ok_or_else(|| Flaw::damage(format!("call {number} returns, but is not open")))?;
        let (call, notes) = &mut self.open[index];
        self.decoder.details(call.parameters, &mut call.arguments, notes)?;
        if let Some((call, notes)) = self.open.remove(index) {
            slot.notes = notes;
            self.complete(call, slot);
        }
        Ok(())
    }

    /// Makes `slot`, which has the call's notes, its statement.
    #[inline(always)]
    fn complete(
        &self,
        Entered { function, parameters, mut arguments }: Entered,
        slot: &mut Statement,
    ) {
        if arguments.len() < parameters {
            arguments.resize(parameters, Value::Other);
        }
        let signature = self.decoder.signature(function);
        let Some(command) = signature.command else {
            slot.action = Action::Other(arguments).completed(&signature.name, &mut slot.notes);
            slot.origin = Origin::packed(Some(Arc::clone(signature)));
            return;
        };
        slot.action = Action::Call(
            Call::of(command, arguments).expect("its signature has as many parameters"),
        );
        if slot.notes.returned.is_some() {
            slot.action = std::mem::replace(&mut slot.action, NOTHING)
                .completed(command.name, &mut slot.notes);
        }
        if !matches!(&slot.origin, Origin::Packed(None, text) if text.get().is_none()) {
            slot.origin = Origin::packed(None);
        }
    }

    fn error(&self, flaw: Flaw) -> TraceError {
        let (offset, unpacked_offset) = self.decoder.stream.offsets();
        let Cause { message, is_cut_short } = *flaw.0;
        TraceError { offset, unpacked_offset, calls: self.calls, message, is_cut_short }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Event {
    Entry,
    /// Of the call with this number.
    Return(u64),
}

/// What a statement holds while it is being filled.
const NOTHING: Action = Action::Other(Vec::new());

fn blank() -> Statement {
    Statement { action: NOTHING, origin: Origin::packed(None), notes: Notes::default() }
}

impl Iterator for TraceReader<'_> {
    type Item = Result<Statement, TraceError>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut statement = blank();
        self.next_into(&mut statement).map(|has_one| has_one.then_some(statement)).transpose()
    }
}
