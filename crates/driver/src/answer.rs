//! What comes of giving a driver a call.

use serde::{Deserialize, Serialize};

/// What a call returned or wrote.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Output {
    /// A returned integer, or those written to `_`. Objects go by the script's names.
    Ints(Vec<i64>),
    /// A returned floating-point number, or those written to `_`.
    Floats(Vec<f64>),
    /// A `blob` or `hex` output after the call.
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    /// A returned string.
    Text(String),
    /// Whether a returned pointer, such as a buffer's mapping, is other than null.
    Pointer(bool),
}

/// A driver's answer to one call.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// What `glGetError` said next, where 0 is `GL_NO_ERROR`. It cannot be asked from `glBegin`
    /// until `glEnd`, so those calls have `None` and their first error shows at the `glEnd`.
    pub error: Option<u32>,
    /// The call's last output, or else its return value. A refused call has neither.
    pub result: Option<Output>,
}

impl Answer {
    pub(crate) fn first_integer(&self) -> Option<i64> {
        if let Some(Output::Ints(values)) = &self.result { values.first().copied() } else { None }
    }
}

/// Why a call was kept from the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum NotRun {
    /// The library has no entry point of that name. Many have one for any name.
    #[error("the driver has no such function")]
    NoFunction,
    /// A number stands for a pointer, and no bound buffer makes it an offset.
    #[error("an offset is given where no pixel buffer is bound")]
    OffsetWithoutBuffer,
    /// An argument is a handle, a callback or of the wrong sort.
    #[error("an argument cannot be passed to a driver")]
    Argument,
    /// Client memory is over 2 GiB, cannot be had, or is far shorter than its stated count.
    #[error("the client memory that the call needs cannot be provided")]
    Memory,
    /// No call gets this, since every signature can be called on every platform. It is kept for
    /// code that names it.
    #[error("the function cannot be called on this platform")]
    Signature,
    /// An earlier call crashed or hung, and took the context with it.
    #[error("the context was lost in an earlier call")]
    ContextLost,
}

/// What came of one call in a child process.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The driver returned.
    Answered(Answer),
    /// The driver never saw the call.
    NotRun(NotRun),
    /// The process died in this call, in this way, such as `signal: 11 (SIGSEGV)`.
    Crashed(String),
    /// The call did not return in time.
    Hung,
}

impl Outcome {
    /// The GL error, if the driver answered with one or with `GL_NO_ERROR`.
    pub fn error(&self) -> Option<u32> {
        self.answer()?.error
    }

    /// The driver's answer, if it gave one.
    pub fn answer(&self) -> Option<&Answer> {
        match self {
            Outcome::Answered(answer) => Some(answer),
            _ => None,
        }
    }

    /// Whether the call crashed or hung.
    pub fn is_fatal(&self) -> bool {
        matches!(self, Outcome::Crashed(_) | Outcome::Hung)
    }
}
