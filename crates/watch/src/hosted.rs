//! A run with the engine as the driver. This is for `glverdict exec`, and no part of the stable interface.

use std::any::Any;
use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::ExitStatus;

use glverdict::Profile;

use crate::Error;

/// What a program is to get as its driver.
pub struct Hosting<'a> {
    /// The path of `libglverdict_ffi.so`.
    pub library: &'a Path,
    /// The profile of every context.
    pub profile: &'a Profile,
    /// Whether large images are recorded too.
    pub keeps_texels: bool,
}

/// A program that has ended. Its recordings go with it.
pub struct Hosted {
    /// How it ended.
    pub status: ExitStatus,
    /// One for each process that made a context, in that order.
    pub recordings: Vec<PathBuf>,
    /// A sentence for each reason that calls are missing from them.
    pub gaps: Vec<String>,
    /// The diagnostics of the recorded calls that the driver refused.
    pub refusals: String,
    /// Those of the calls that the library judges by itself, which are not recorded.
    pub unrecorded_refusals: String,
    pub(crate) _folder: Box<dyn Any>,
}

impl Hosting<'_> {
    /// Runs a program to its end, as [`record`](crate::record) does.
    pub fn run(&self, program: &OsStr, arguments: &[OsString]) -> Result<Hosted, Error> {
        #[cfg(target_os = "linux")]
        return crate::linux::hosting::run(program, arguments, self);
        #[cfg(not(target_os = "linux"))]
        {
            let _ = arguments;
            Err(Error(format!("cannot be the driver of {}: that needs Linux", program.display())))
        }
    }
}
