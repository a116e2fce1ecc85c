//! Feeds the parser a block of lines at a time.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;
use std::task::Poll;

use glverdict::Call;

use crate::error::{Fault, Parsed};
use crate::expression::EnumCache;
use crate::input::{BLOCK_BYTES, Failure, Input, too_long};
use crate::parser::Parser;
use crate::scanner::Scanner;
use crate::source::{count_lines, line_start};
use crate::statement::{Notes, Origin};
use crate::{Action, Error, ErrorKind, MAX_STATEMENT_BYTES, Source, Statement};

/// What the input has shown itself to be.
#[derive(Clone, Copy, PartialEq)]
enum Dialect {
    Script,
    /// A dump without call numbers, in which every call counts as recorded.
    BareDump,
    /// Recorded calls have numbers, so one without was written by a person.
    NumberedDump,
}

/// An iterator over the statements of a script or a dump. It ends after its first error.
///
/// It buffers its input, and holds only the lines around the statement that it is reading.
pub struct Reader<R> {
    input: Input<R>,
    /// Whole lines, of which those before `at` are done with.
    block: Arc<str>,
    at: usize,
    /// The line that `at` is on.
    line: usize,
    dialect: Dialect,
    enums: EnumCache,
    failed: bool,
}

impl<R: Read> Reader<R> {
    /// A reader of `input`, which may be UTF-8 or UTF-16.
    pub fn new(input: R) -> Self {
        Self {
            input: Input::new(input),
            block: "".into(),
            at: 0,
            line: 1,
            dialect: Dialect::Script,
            enums: EnumCache::new(),
            failed: false,
        }
    }

    fn read(&mut self) -> Result<Option<Statement>, Error> {
        loop {
            match self.attempt().map_err(|fault| self.error(*fault))? {
                Poll::Ready(statement) => return Ok(statement),
                Poll::Pending => self.refill().map_err(|(kind, message)| {
                    self.error(Fault { kind, span: self.at..self.at, message })
                })?,
            }
        }
    }

    fn refill(&mut self) -> Result<(), Failure> {
        let start = line_start(&self.block, self.at);
        let mut text = String::from(&self.block[start..]);
        if text.len() > MAX_STATEMENT_BYTES {
            return Err(too_long());
        }
        // A long statement is parsed again each time, so its text doubles to keep that linear.
        let wanted =
            if text.len() < BLOCK_BYTES { 0 } else { MAX_STATEMENT_BYTES.min(2 * text.len()) };
        self.input.read_lines(&mut text)?;
        while text.len() <= wanted && !self.input.ended() {
            self.input.read_lines(&mut text)?;
        }
        self.block = text.into();
        self.at -= start;
        Ok(())
    }

    fn advance(&mut self, to: usize) {
        self.line += count_lines(&self.block[self.at..to]);
        self.at = to;
    }

    /// Parses the block as it stands. Pending if that takes more input.
    fn attempt(&mut self) -> Parsed<Poll<Option<Statement>>> {
        let block = Arc::clone(&self.block);
        let mut scanner = Scanner { text: &block, at: self.at, starved: false };
        let skipped = self.skip_to_statement(&mut scanner);
        self.advance(scanner.at);
        if scanner.starved {
            return if self.input.ended() {
                skipped.map(|()| Poll::Ready(None))
            } else {
                Ok(Poll::Pending)
            };
        }
        let mut parser = Parser {
            scanner,
            enums: &mut self.enums,
            notes: Notes { recorded: self.dialect == Dialect::BareDump, ..Notes::default() },
            focus: self.at..self.at,
            arguments: Vec::new(),
            end: self.at,
        };
        let action = parser.statement();
        let Parser { scanner, notes, focus, arguments, end, .. } = parser;
        if scanner.starved && !self.input.ended() {
            return Ok(Poll::Pending);
        }
        let action = action.map_err(|fault| self.at_end(fault, &notes, &focus, scanner.starved))?;
        if notes.number.is_some() {
            self.dialect = Dialect::NumberedDump;
        } else if self.dialect == Dialect::Script && is_recorded_result(&action, &notes) {
            self.dialect = Dialect::BareDump;
        }
        let (line, extent) = (self.line, self.at..end);
        self.advance(scanner.at);
        let source = Source { block, line, extent, focus, arguments };
        Ok(Poll::Ready(Some(Statement { action, origin: Origin::Text(Box::new(source)), notes })))
    }

    fn skip_to_statement(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        loop {
            scanner.skip_blanks();
            if scanner.sees("// process.name = ") {
                self.dialect = Dialect::BareDump;
            }
            if !scanner.eat(";") && !scanner.skip_break_or_comment()? {
                return Ok(());
            }
        }
    }

    /// Explains a syntax error that the end of the input caused.
    fn at_end(
        &self,
        fault: Box<Fault>,
        notes: &Notes,
        name: &Range<usize>,
        starved: bool,
    ) -> Box<Fault> {
        let on_unended_line = self.input.ended() && !self.block[fault.span.start..].contains('\n');
        let is_stub = self.dialect == Dialect::NumberedDump
            && "Backtrace".starts_with(&self.block[name.clone()]);
        if fault.kind != ErrorKind::Syntax {
            fault
        } else if (notes.recorded || is_stub) && (starved || on_unended_line) {
            ErrorKind::CutShort.at(name.clone(), "the recording ends in the middle of this call")
        } else if fault.span.start == self.block.len() && !name.is_empty() {
            ErrorKind::Syntax.at(name.clone(), format!("this is not finished: {}", fault.message))
        } else {
            fault
        }
    }

    fn error(&self, Fault { kind, span, message }: Fault) -> Error {
        let place = Source {
            block: Arc::clone(&self.block),
            line: self.line + count_lines(&self.block[self.at..span.start]),
            extent: span.clone(),
            focus: span,
            arguments: Vec::new(),
        };
        Error { kind, message, place: Box::new(place) }
    }
}

/// Only a recording says what a window-system call returned.
fn is_recorded_result(action: &Action, notes: &Notes) -> bool {
    notes.returned.is_some() && matches!(action, Action::Event(_) | Action::Other(_))
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Statement, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.failed {
            return None;
        }
        let outcome = self.read();
        self.failed = outcome.is_err();
        outcome.transpose()
    }
}

/// Reads text that is exactly one GL call.
///
/// ```
/// let (call, source) = glverdict_script::parse_call("glPixelStorei(GL_UNPACK_ALIGNMENT, 1 << 2);")?;
/// assert_eq!(call.to_string(), "glPixelStorei(GL_UNPACK_ALIGNMENT, 4)");
/// assert_eq!(&source.text()[source.argument_span(1).unwrap()], "1 << 2");
/// # Ok::<(), glverdict_script::Error>(())
/// ```
pub fn parse_call(text: &str) -> Result<(Call<'static>, Source), Error> {
    let refuse = |statement: Statement, message: &str| Error {
        kind: ErrorKind::Syntax,
        message: message.into(),
        place: Box::new(statement.source().clone()),
    };
    let mut reader = Reader::new(text.as_bytes());
    match (reader.read()?, reader.read()?) {
        (_, Some(second)) => Err(refuse(second, "expected one call, found a second")),
        (Some(Statement { action: Action::Call(call), origin: Origin::Text(source), .. }), _) => {
            Ok((call, *source))
        }
        (Some(other), _) => Err(refuse(other, "expected a call of a GL function")),
        (None, _) => {
            let nothing =
                ErrorKind::Syntax.at(reader.at..reader.at, "expected a call, found nothing");
            Err(reader.error(*nothing))
        }
    }
}
