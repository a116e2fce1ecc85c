//! What is recorded about a call that was refused or that got a warning.

use std::fmt;
use std::sync::OnceLock;

use glverdict::consts::*;
use glverdict::registry::Function;
use glverdict::{ErrorName, Verdict};

use crate::raw::{RawCall, call_text};

/// Why a call that the engine does not judge is refused: a wrong `glPopDebugGroup`, say.
#[derive(Clone)]
pub(crate) struct Refusal {
    pub rule: &'static str,
    pub error: u32,
    pub message: String,
}

impl Refusal {
    pub fn new(rule: &'static str, error: u32, message: impl Into<String>) -> Self {
        Self { rule, error, message: message.into() }
    }

    /// For a pointer that a driver would crash on.
    pub fn no_memory(parameter: &str) -> Self {
        let message = format!("{parameter} does not point to client memory");
        Self::new("client-pointer-invalid", NO_ERROR, message)
    }
}

#[derive(Clone)]
pub(crate) enum Cause {
    Verdict(Verdict),
    Refusal(Refusal),
}

/// A call that was refused, or that got a warning. It displays as a diagnostic.
///
/// ```
/// use glverdict_ffi::{Context, Profile, entry_point};
///
/// gl::load_with(entry_point);
/// let context = Context::new(&Profile::named("gles-3.0")?);
/// context.make_current();
/// unsafe { gl::PixelStorei(gl::UNPACK_ALIGNMENT, 3) };
///
/// let finding = &context.errors()[0];
/// assert_eq!(finding.call(), "glPixelStorei(GL_UNPACK_ALIGNMENT, 3)");
/// assert_eq!(finding.error(), gl::INVALID_VALUE);
/// # Ok::<(), glverdict_ffi::ProfileError>(())
/// ```
#[derive(Clone)]
pub struct Finding {
    function: Function,
    words: Box<[i64]>,
    /// The call in words, which is made when it is first asked for.
    call: OnceLock<String>,
    cause: Cause,
}

impl Finding {
    pub(crate) fn new(raw: &RawCall, cause: Cause) -> Self {
        Self { function: raw.function, words: raw.words().into(), call: OnceLock::new(), cause }
    }

    /// The call with its arguments. A pointer to client memory shows as `_`.
    pub fn call(&self) -> &str {
        self.call.get_or_init(|| call_text(self.function, &self.words))
    }

    /// The id of the first rule that it broke, or of its first warning.
    pub fn rule(&self) -> &'static str {
        match &self.cause {
            Cause::Refusal(refusal) => refusal.rule,
            Cause::Verdict(verdict) => {
                let all = verdict.violations().into_iter().chain(verdict.warnings());
                all.map(|violation| violation.rule()).next().unwrap_or_default()
            }
        }
    }

    /// What `glGetError` reports for it. That is `GL_NO_ERROR` for a warning, for a function that
    /// the profile lacks, and for a call that would crash a driver.
    pub fn error(&self) -> u32 {
        match &self.cause {
            Cause::Refusal(refusal) => refusal.error,
            Cause::Verdict(verdict) => verdict.error(),
        }
    }

    /// The engine's whole verdict. `None` where the call was refused without the engine, as the
    /// debug functions are, and a string's index that is past the end of its list.
    pub fn verdict(&self) -> Option<&Verdict> {
        match &self.cause {
            Cause::Refusal(_) => None,
            Cause::Verdict(verdict) => Some(verdict),
        }
    }

    /// The fields of a call that was refused without the engine, with tabs between them.
    #[cfg(target_os = "linux")]
    pub(crate) fn refusal_fields(&self) -> Option<String> {
        let Cause::Refusal(Refusal { rule, error, message }) = &self.cause else { return None };
        // `--allow` knows the rules by their names in the catalogue, but programs match on `debug-group`.
        let rule = match *error {
            STACK_OVERFLOW => "stack-full",
            STACK_UNDERFLOW => "stack-empty",
            _ => rule,
        };
        Some(format!("{rule}\t{error}\t{}\t{}", self.call(), message.replace(['\t', '\n'], " ")))
    }

    pub(crate) fn is_error(&self) -> bool {
        self.verdict().is_none_or(Verdict::is_refused)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Verdict(verdict) => write!(out, "{verdict}")?,
            Cause::Refusal(Refusal { rule, error: NO_ERROR, message }) => {
                write!(out, "error[{rule}]: {message}")?
            }
            Cause::Refusal(Refusal { rule, error, message }) => {
                write!(out, "error[{rule}]: {}\n  {message}", ErrorName(*error))?
            }
        }
        write!(out, "\n  = call: {}", self.call())
    }
}

/// The same as its display, so that a failed assertion shows the diagnostic.
impl fmt::Debug for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
