//! Why input cannot be used.

use std::ops::Range;

use crate::Source;

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading failed.
    Io,
    /// The text is not a statement.
    Syntax,
    /// A function, enum or directive does not exist.
    UnknownName,
    /// The arguments do not suit the function's C signature.
    Argument,
    /// A limit on size or nesting is passed.
    Limit,
    /// A recording ends in the middle of a call. Every statement before it is sound.
    CutShort,
    /// The input is a binary apitrace recording, not its dump.
    BinaryTrace,
}

/// Input that cannot be used. It displays as `LINE:COLUMN: cause`.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}:{}: {message}", place.line(), place.column())]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) place: Box<Source>,
}

impl Error {
    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The line, and the part of it that is at fault.
    pub fn place(&self) -> &Source {
        &self.place
    }
}

/// An error whose place is still an offset into the block being parsed.
pub(crate) struct Fault {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub message: String,
}

pub(crate) type Parsed<T> = Result<T, Box<Fault>>;

impl ErrorKind {
    #[cold]
    pub(crate) fn at(self, span: Range<usize>, message: impl Into<String>) -> Box<Fault> {
        Box::new(Fault { kind: self, span, message: message.into() })
    }
}

/// The start of `text`, short enough to quote in a message.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.into(),
    }
}
