//! Why a driver cannot be used.

/// The sort of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The EGL library cannot be loaded.
    NoLibrary,
    /// The library has no driver that works without a display.
    NoDisplay,
    /// The driver cannot give a context of that API and version.
    NoContext,
    /// The driver lacks a requested extension.
    NoExtension,
    /// The child process cannot be started, or does not serve.
    Child,
    /// What the driver says of itself makes no valid profile.
    Description,
}

/// Why a driver cannot be used, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{message}")]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    /// Its sort.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
