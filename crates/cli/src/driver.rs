//! Opens a real driver in a child process, which is this program again.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use glverdict::Profile;
use glverdict_driver::{Adapter, Device};

use crate::outcome::{Failure, Outcome};

/// The only argument of the child. It is no command, so help and completions leave it out.
const SERVE: &str = "--serve-driver";

/// Which driver to open, and for which profile.
#[derive(clap::Args)]
pub struct Choice {
    /// A profile's name or the path of a TOML file. The driver must have its extensions
    #[arg(long, short)]
    profile: String,
    /// The driver's EGL library, in place of the system's
    #[arg(long, value_name = "LIB")]
    egl: Option<PathBuf>,
    /// Which of the library's devices: hardware, software, or its number in eglinfo. A GPU if there is one
    #[arg(long, value_name = "WHICH")]
    device: Option<Adapter>,
    /// Turn on every modelled extension that the driver offers by request, as ANGLE does
    #[arg(long)]
    all_extensions: bool,
}

impl Choice {
    /// The device, and the name or path of the profile that it was opened for.
    pub fn open(&self) -> Result<(Device, String), Failure> {
        let open = |name: &str| {
            open(self.egl.as_deref(), &Profile::named(name)?, self.device.unwrap_or_default())
        };
        let (device, name) = (open(&self.profile)?, self.profile.trim());
        let further = device.requestable_extensions();
        if !self.all_extensions || further.is_empty() {
            return Ok((device, name.into()));
        }
        let name = format!("{name}+{}", further.join("+"));
        Ok((open(&name)?, name))
    }
}

/// A device to hold a script's answers against.
pub fn open_for_comparing(library: &Path, profile: &Profile) -> Result<Device, Failure> {
    let device = open(Some(library), profile, Adapter::Any)?;
    device.check_comparable()?;
    Ok(device)
}

/// The library `system` is the system's.
fn open(library: Option<&Path>, profile: &Profile, adapter: Adapter) -> Result<Device, Failure> {
    let program = std::env::current_exe().map_err(|error| {
        Failure::input(format!("cannot start a process for the driver: {error}"))
    })?;
    let mut command = Command::new(program);
    // Drivers complain of many of the calls that they are tested with.
    command.arg(SERVE).stderr(Stdio::null());
    Ok(Device::open_on(
        command,
        library.filter(|path| *path != Path::new("system")),
        profile,
        adapter,
    )?)
}

/// Serves a driver, if this process is the child for one.
pub fn serve_if_asked() -> Option<Result<Outcome, Failure>> {
    let is_child = std::env::args_os().nth(1).is_some_and(|argument| argument == SERVE);
    is_child.then(|| Ok(glverdict_driver::serve().map(|()| Outcome::Clean)?))
}

impl From<glverdict_driver::Error> for Failure {
    fn from(error: glverdict_driver::Error) -> Self {
        Self::input(error)
    }
}
