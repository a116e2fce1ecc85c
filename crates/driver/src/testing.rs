//! What a test needs to run drivers in child processes.

use std::path::PathBuf;
use std::process::Command;
use std::{env, thread};

use crate::Error;

/// A command for [`Isolated::open`](crate::Isolated::open) that runs the calling test again.
///
/// In that second run, this function serves the driver and never returns. So call it first thing
/// in the test, on the test's own thread.
///
/// ```no_run
/// use glverdict_driver::{Api, Isolated, Request, testing};
///
/// let request = Request::new(Api::Gles, 3, 0);
/// let angle = Isolated::open(testing::child(), Some(&testing::angle()), &request).unwrap();
/// assert!(angle.info().is_angle);
/// ```
///
/// # Panics
/// If it is not called on the thread of a `#[test]`.
pub fn child() -> Command {
    child_that_runs(crate::serve)
}

pub(crate) fn child_that_runs(serve: fn() -> Result<(), Error>) -> Command {
    const MARK: &str = "GLVERDICT_TEST_CHILD";
    if env::var_os(MARK).is_some() {
        std::process::exit(serve().is_err().into());
    }
    let thread = thread::current();
    let test = thread.name().filter(|name| *name != "main").expect("a test's thread has its name");
    let mut command = Command::new(env::current_exe().expect("a test has an executable"));
    command.args([test, "--exact", "--include-ignored", "--nocapture"]).env(MARK, "1");
    command
}

/// Where tests find ANGLE: `angle/libEGL.so` in `$GL_PEERS`, or else in `~/.cache/gl-peers`.
pub fn angle() -> PathBuf {
    let default = || env::home_dir().unwrap_or_default().join(".cache/gl-peers");
    env::var_os("GL_PEERS").map_or_else(default, PathBuf::from).join("angle/libEGL.so")
}
