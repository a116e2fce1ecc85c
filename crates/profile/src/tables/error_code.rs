//! The answers of `glGetError`.

use std::fmt;

use serde::{Deserialize, Serialize};
use strum::{EnumIter, IntoEnumIterator, IntoStaticStr};

use crate::consts;

/// What `glGetError` can answer.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, EnumIter, IntoStaticStr,
)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
#[repr(u32)]
pub enum ErrorCode {
    /// `GL_NO_ERROR`.
    #[default]
    #[serde(rename = "GL_NO_ERROR")]
    #[strum(serialize = "GL_NO_ERROR")]
    None = consts::NO_ERROR,
    /// `GL_INVALID_ENUM`.
    #[serde(rename = "GL_INVALID_ENUM")]
    #[strum(serialize = "GL_INVALID_ENUM")]
    Enum = consts::INVALID_ENUM,
    /// `GL_INVALID_VALUE`.
    #[serde(rename = "GL_INVALID_VALUE")]
    #[strum(serialize = "GL_INVALID_VALUE")]
    Value = consts::INVALID_VALUE,
    /// `GL_INVALID_OPERATION`.
    #[serde(rename = "GL_INVALID_OPERATION")]
    #[strum(serialize = "GL_INVALID_OPERATION")]
    Operation = consts::INVALID_OPERATION,
    /// `GL_OUT_OF_MEMORY`.
    #[serde(rename = "GL_OUT_OF_MEMORY")]
    #[strum(serialize = "GL_OUT_OF_MEMORY")]
    OutOfMemory = consts::OUT_OF_MEMORY,
    /// `GL_INVALID_FRAMEBUFFER_OPERATION`.
    #[serde(rename = "GL_INVALID_FRAMEBUFFER_OPERATION")]
    #[strum(serialize = "GL_INVALID_FRAMEBUFFER_OPERATION")]
    FramebufferOperation = consts::INVALID_FRAMEBUFFER_OPERATION,
    /// `GL_STACK_OVERFLOW`.
    #[serde(rename = "GL_STACK_OVERFLOW")]
    #[strum(serialize = "GL_STACK_OVERFLOW")]
    StackOverflow = consts::STACK_OVERFLOW,
    /// `GL_STACK_UNDERFLOW`.
    #[serde(rename = "GL_STACK_UNDERFLOW")]
    #[strum(serialize = "GL_STACK_UNDERFLOW")]
    StackUnderflow = consts::STACK_UNDERFLOW,
}

impl ErrorCode {
    fn bit(self) -> u8 {
        match self {
            ErrorCode::None => 1 << 7,
            error => 1 << (error as u32 - consts::INVALID_ENUM),
        }
    }
}

/// Displays an answer of `glGetError` by its name, `GL_NO_ERROR` included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ErrorName(pub u32);

impl fmt::Display for ErrorName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ErrorCode::iter().find(|code| *code as u32 == self.0) {
            Some(code) => out.pad(code.into()),
            None => crate::registry::Named(self.0).fmt(out),
        }
    }
}

/// A set of answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ErrorSet(u8);

impl ErrorSet {
    /// Whether an answer is in it.
    pub fn contains(self, code: ErrorCode) -> bool {
        self.0 & code.bit() != 0
    }

    /// The same with one more answer.
    pub fn with(self, code: ErrorCode) -> Self {
        Self(self.0 | code.bit())
    }

    /// The same without an answer.
    pub fn without(self, code: ErrorCode) -> Self {
        Self(self.0 & !code.bit())
    }

    /// The answers that are in either.
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Its members, in the order of their values.
    pub fn iter(self) -> impl Iterator<Item = ErrorCode> {
        ErrorCode::iter().filter(move |code| self.contains(*code))
    }
}
