//! Gives each process a recording of its own.
//!
//! Every process is told the same path, and would overwrite the one before it. So a file that
//! appears there is opened and unlinked at once, which also leaves nothing to clean up.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use glverdict_script::Opened;
use tempfile::TempDir;

use super::{family, os};

/// The signature that a recording starts with, which holds no call.
const HEADER_BYTES: u64 = 2;

pub(super) struct Traces {
    folder: TempDir,
    arrivals: File,
    files: Vec<File>,
}

pub(super) fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    (one.dev(), one.ino()) == (other.dev(), other.ino())
}

impl Traces {
    pub fn new() -> io::Result<Self> {
        let folder = TempDir::with_prefix("glverdict-")?;
        Ok(Self { arrivals: os::creations_in(folder.path())?, folder, files: Vec::new() })
    }

    /// Where the tracer is to write.
    pub fn inbox(&self) -> PathBuf {
        self.folder.path().join("calls.trace")
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    /// Takes a new recording, if one starts within this time.
    pub fn collect(&mut self, patience: Duration) -> io::Result<()> {
        if os::is_readable(self.arrivals.as_fd(), patience) {
            let _events = self.arrivals.read(&mut [0; 4096])?;
        }
        match File::open(self.inbox()) {
            Ok(file) => self.files.push(file),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            Err(error) => return Err(error),
        }
        fs::remove_file(self.inbox())
    }

    /// Takes a recording that the tracer started elsewhere, as it does for each forked child, and
    /// tells whether that could be done. One without calls is litter, and is removed.
    pub fn adopt(&mut self, path: &Path) -> bool {
        let open = || {
            File::open(path).ok().filter(|own| own.metadata().is_ok_and(|about| about.is_file()))
        };
        let Some(Ok(Opened::Trace(mut calls))) = open().map(glverdict_script::open) else {
            return false;
        };
        match calls.next() {
            None => fs::remove_file(path).is_ok(),
            Some(_) => open().map(|file| self.files.push(file)).is_some(),
        }
    }

    pub fn is_written_by(&self, process: u32) -> bool {
        let ours: Vec<_> = self.files.iter().flat_map(File::metadata).collect();
        family::open_files(process).any(|file| ours.iter().any(|trace| is_same_file(trace, &file)))
    }

    /// The recordings with their paths, and how many more are empty.
    pub fn finish(self) -> (Vec<(File, PathBuf)>, usize) {
        let has_calls = |file: &File| file.metadata().is_ok_and(|about| about.len() > HEADER_BYTES);
        let (full, empty): (Vec<_>, Vec<_>) = self.files.into_iter().partition(has_calls);
        let with_path = |file: File| {
            let path = format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd());
            (file, path.into())
        };
        (full.into_iter().map(with_path).collect(), empty.len())
    }
}
