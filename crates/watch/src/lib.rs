//! Runs a program on its real driver, and records its GL calls through apitrace. Linux only.
//!
//! ```no_run
//! use glverdict::Profile;
//!
//! let profiles = [Profile::named("gles-3.0")?];
//! let run = glverdict_watch::record("./game".as_ref(), &[], None, &profiles)?;
//! for trace in run.traces() {
//!     std::process::Command::new("apitrace").arg("dump").arg(trace).status()?;
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod hosted;
#[cfg(target_os = "linux")]
mod linux;

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::path::PathBuf;
use std::process::ExitStatus;
use std::{fmt, io};

use glverdict::Profile;

#[doc(hidden)]
pub use hosted::{Hosted, Hosting, Refusal};

/// How a program gets its contexts. apitrace has a tracer for each, and a run can use only one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WindowApi {
    /// GLX.
    Glx,
    /// EGL, for OpenGL ES or desktop GL.
    Egl,
}

impl fmt::Display for WindowApi {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(if *self == Self::Glx { "GLX" } else { "EGL" })
    }
}

/// Why a program could not be recorded.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn of(what: impl fmt::Display, cause: io::Error) -> Self {
        Self(format!("{what}: {cause}"))
    }
}

/// A program that has ended, and its recordings. They have no names on disk, and go with it.
#[derive(Debug)]
pub struct Run {
    api: WindowApi,
    status: ExitStatus,
    /// Each file, and a path that reaches it while it is open.
    traces: Vec<(File, PathBuf)>,
    gaps: Vec<String>,
    crash: Vec<String>,
    untraced: Vec<String>,
}

impl Run {
    /// The tracer that was used.
    pub fn api(&self) -> WindowApi {
        self.api
    }

    /// How the program ended.
    pub fn status(&self) -> ExitStatus {
        self.status
    }

    /// The recording of each process that made GL calls, in the order of their first calls.
    pub fn traces(&self) -> impl Iterator<Item = &std::path::Path> {
        self.traces.iter().map(|(_, path)| path.as_path())
    }

    /// A sentence for each reason that calls may be missing from the recordings.
    pub fn gaps(&self) -> &[String] {
        &self.gaps
    }

    /// The frames of the thread that crashed, innermost first, if one did after its first GL call.
    pub fn crash(&self) -> &[String] {
        &self.crash
    }

    /// The GL functions that the program looked up, and whose calls the tracer does not record.
    pub fn untraced(&self) -> &[String] {
        &self.untraced
    }
}

/// How a program is to be recorded.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Setup<'a> {
    /// With `None`, the program's files tell which it uses.
    pub api: Option<WindowApi>,
    /// Each call that could be at fault on one of these gets a backtrace.
    pub profiles: &'a [Profile],
    /// The profile whose version, extensions and limits the program is told, in place of its driver's, as far
    /// as the tracer and Mesa can do that.
    pub disguise: Option<&'a Profile>,
}

impl<'a> Setup<'a> {
    /// For a check against these profiles.
    pub fn new(profiles: &'a [Profile]) -> Self {
        Self { api: None, profiles, disguise: None }
    }

    /// Runs a program to its end, as [`record`] does.
    pub fn record(&self, program: &OsStr, arguments: &[OsString]) -> Result<Run, Error> {
        #[cfg(target_os = "linux")]
        return linux::record(program, arguments, self);
        #[cfg(not(target_os = "linux"))]
        {
            let _ = arguments;
            let advice = "record it with apitrace, and pass the trace to `glverdict check`";
            let cause = io::Error::other(format!("that needs Linux; {advice}"));
            Err(Error::of(format!("cannot watch {}", program.display()), cause))
        }
    }
}

/// Runs a program to its end, with this process's input, output and environment.
///
/// With no `api`, the program's files tell which it uses. Each call that could be at fault on one
/// of `profiles` gets a backtrace.
///
/// Meanwhile this process passes the signals that would end it on to all of its descendants, so
/// it should start no other programs.
pub fn record(
    program: &OsStr,
    arguments: &[OsString],
    api: Option<WindowApi>,
    profiles: &[Profile],
) -> Result<Run, Error> {
    Setup { api, ..Setup::new(profiles) }.record(program, arguments)
}
