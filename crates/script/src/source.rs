//! Where a statement or an error stands in the input.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

/// The text around a statement or an error, for diagnostics.
///
/// Neighbouring statements share one block of the input, so text costs nothing until it is shown.
#[derive(Clone)]
pub struct Source {
    pub(crate) block: Arc<str>,
    /// The line on which `extent` starts.
    pub(crate) line: usize,
    pub(crate) extent: Range<usize>,
    pub(crate) focus: Range<usize>,
    pub(crate) arguments: Vec<Range<usize>>,
}

pub(crate) fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

pub(crate) fn count_lines(text: &str) -> usize {
    // Sums that fit a byte let the compiler compare a whole vector at a time.
    let count = |chunk: &[u8]| chunk.iter().fold(0u8, |sum, byte| sum + u8::from(*byte == b'\n'));
    text.as_bytes().chunks(255).map(count).map(usize::from).sum()
}

impl Source {
    /// The number of the first line of [`text`](Self::text), from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column at which [`span`](Self::span) starts, in characters from 1.
    pub fn column(&self) -> usize {
        let start = self.focus.start;
        self.block[line_start(&self.block, start)..start].chars().count() + 1
    }

    /// The whole lines that hold it, without colour codes and without the last line break.
    pub fn text(&self) -> &str {
        let after = &self.block[self.extent.end..];
        let end = self.extent.end + after.find('\n').unwrap_or(after.len());
        &self.block[line_start(&self.block, self.extent.start)..end]
    }

    /// The bytes of [`text`](Self::text) to point at: a function's name, a directive's operand,
    /// or the cause of an error.
    pub fn span(&self) -> Range<usize> {
        self.within_text(&self.focus)
    }

    /// The bytes of [`text`](Self::text) that hold an argument's value, without any `name =`.
    pub fn argument_span(&self, index: usize) -> Option<Range<usize>> {
        self.arguments.get(index).map(|span| self.within_text(span))
    }

    pub(crate) fn detached(&self) -> Self {
        Self {
            block: self.text().into(),
            line: self.line,
            extent: self.within_text(&self.extent),
            focus: self.span(),
            arguments: self.arguments.iter().map(|span| self.within_text(span)).collect(),
        }
    }

    fn within_text(&self, span: &Range<usize>) -> Range<usize> {
        let origin = line_start(&self.block, self.extent.start);
        span.start - origin..span.end - origin
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {:?}", self.line, self.column(), &self.block[self.focus.clone()])
    }
}
