//! What can be wrong with an input.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

/// A fault in an input, with its place.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, thiserror::Error)]
#[non_exhaustive]
pub struct Problem {
    /// The class of the fault.
    pub kind: ProblemKind,
    /// The file at fault, under the path that the caller gave.
    #[serde(serialize_with = "lossy_path")]
    pub file: PathBuf,
    /// The line, from 1, where the fault has one.
    pub line: Option<usize>,
    /// The cause.
    pub message: String,
}

/// The classes of [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProblemKind {
    /// A file cannot be read or written.
    Io,
    /// A file is not well-formed, or does not hold what it should.
    Malformed,
    /// An included file, the target of an `xpointer` or an entity's declaration is not there.
    Missing,
    /// An include or entity names a URL, or a file outside the tree.
    OutsideTree,
    /// An include or entity contains itself.
    Cycle,
    /// The input passes a limit of size, nesting or expansion.
    Limit,
    /// An erratum describes something that its page no longer has.
    StaleErratum,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, file: &Path, message: impl fmt::Display) -> Self {
        Self { kind, file: file.to_owned(), line: None, message: message.to_string() }
    }

    pub(crate) fn io(file: &Path, error: std::io::Error) -> Self {
        Self::new(ProblemKind::Io, file, error)
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.file.display(), self.message),
            None => write!(f, "{}: {}", self.file.display(), self.message),
        }
    }
}

fn lossy_path<S: Serializer>(path: &Path, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// A fault whose place only the caller knows.
#[derive(Debug)]
pub(crate) struct Fault {
    pub kind: ProblemKind,
    pub message: String,
}

impl Fault {
    pub fn new(kind: ProblemKind, message: impl fmt::Display) -> Self {
        Self { kind, message: message.to_string() }
    }

    pub fn malformed(message: impl fmt::Display) -> Self {
        Self::new(ProblemKind::Malformed, message)
    }

    pub fn limit(message: impl fmt::Display) -> Self {
        Self::new(ProblemKind::Limit, message)
    }

    /// Puts `subject` before the message.
    pub fn about(self, subject: impl fmt::Display) -> Self {
        Self::new(self.kind, format!("{subject}: {}", self.message))
    }

    pub fn within(self, file: &Path) -> Problem {
        Problem::new(self.kind, file, self.message)
    }

    pub fn at(self, file: &Path, line: usize) -> Problem {
        Problem { line: Some(line), ..self.within(file) }
    }
}

/// The line, from 1, that holds byte `offset` of `text`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}
