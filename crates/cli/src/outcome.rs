//! How a command ends, and the exit status of each ending.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use crate::output;

/// The ending of a command that did its job. Ordered, so that `max` joins several.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Outcome {
    /// Nothing was found: status 0.
    Clean,
    /// Something was found: status 1.
    Found,
    /// Some input could not be used, which has been reported, and the rest was done: status 2.
    Unusable,
}

impl Outcome {
    pub fn found_if(found: bool) -> Self {
        if found { Self::Found } else { Self::Clean }
    }
}

/// Why a command stopped early: status 2.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The input or the command line cannot be used. The message names the place and the cause.
    #[error("{0}")]
    Input(String),
    /// A write to standard output failed. `?` on an I/O error means this, so give the errors of
    /// other files their path with [`Failure::input`].
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    pub fn input(message: impl Display) -> Self {
        Self::Input(message.to_string())
    }
}

impl From<glverdict::ProfileError> for Failure {
    fn from(error: glverdict::ProfileError) -> Self {
        Self::input(error)
    }
}

/// Reports a failure, if there is one, and gives the exit status.
pub fn exit_code(ending: Result<Outcome, Failure>) -> ExitCode {
    ExitCode::from(match ending {
        Ok(Outcome::Clean) => 0,
        Ok(Outcome::Found) => 1,
        Ok(Outcome::Unusable) => 2,
        // The reader has all that it wanted, as in `glverdict ... | head`.
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(failure) => {
            output::error(failure);
            2
        }
    })
}
