//! Under `glverdict exec`, writes the calls of the process down as `apitrace dump` would, so that they
//! are reported as any recording is. Each is written at once, and so outlasts a crash.

mod arguments;
mod site;

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::{SystemTime, UNIX_EPOCH};

use glverdict::Context;

use crate::member::lock;
use crate::raw::RawCall;
pub(crate) use arguments::Reach;

/// Where the recordings go. The variable is between `exec` and this library, and no interface.
static FOLDER: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| std::env::var_os("GLVERDICT_RECORDINGS").map(PathBuf::from));

static RECORDING: Mutex<Option<Recording>> = Mutex::new(None);

struct Recording {
    path: PathBuf,
    /// `None` once a write has failed.
    file: Option<File>,
    process: u32,
    calls: u64,
    bytes: u64,
}

pub(crate) fn is_on() -> bool {
    FOLDER.is_some()
}

impl Recording {
    /// A forked child that goes on with its parent's contexts starts with the parent's calls.
    fn start(folder: &Path, parent: Option<&Self>) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let process = std::process::id();
        let path = folder.join(format!("{now:024}-{process}.calls"));
        let file = File::create_new(&path).and_then(|mut file| {
            if let Some(parent) = parent {
                io::copy(&mut File::open(&parent.path)?.take(parent.bytes), &mut file)?;
            }
            Ok(file)
        });
        let (calls, bytes) = parent.map_or((0, 0), |own| (own.calls, own.bytes));
        let mut recording = Self { path, file: None, process, calls, bytes };
        match file {
            Ok(file) => recording.file = Some(file),
            Err(error) => recording.give_up(&error),
        }
        recording
    }

    fn add(&mut self, text: impl Display) {
        static THREADS: AtomicU32 = AtomicU32::new(0);
        thread_local!(static THREAD: u32 = THREADS.fetch_add(1, Ordering::Relaxed));
        let line = format!("{} @{} {text}\n", self.calls, THREAD.with(|own| *own));
        (self.calls, self.bytes) = (self.calls + 1, self.bytes + line.len() as u64);
        if let Some(Err(error)) = self.file.as_mut().map(|own| own.write_all(line.as_bytes())) {
            self.give_up(&error);
        }
    }

    /// Another name tells `exec` of the loss, and takes no room on a disk that is full.
    fn give_up(&mut self, error: &io::Error) {
        eprintln!("glverdict: cannot record into {}: {error}", self.path.display());
        self.file = None;
        _ = fs::rename(&self.path, self.path.with_extension("cut"));
    }
}

fn with_recording(is_fresh_start: bool, work: impl FnOnce(&mut Recording)) {
    let Some(folder) = FOLDER.as_deref() else { return };
    let recording = &mut *lock(&RECORDING);
    let parent = recording.take_if(|own| own.process != std::process::id());
    let parent = parent.filter(|_| !is_fresh_start);
    work(recording.get_or_insert_with(|| Recording::start(folder, parent.as_ref())));
}

/// A call of EGL, or one that stands for its effect.
pub(crate) fn event(text: impl Display) {
    with_recording(false, |own| own.add(text));
}

/// A call of EGL that depends on no earlier one.
pub(crate) fn first_event(text: impl Display) {
    with_recording(true, |own| own.add(text));
}

/// Keeps the diagnostic of a refused call, for `exec` to show if the recording does not.
pub(crate) fn refusal(diagnostic: impl Display) {
    with_recording(false, |own| {
        let file =
            File::options().append(true).create(true).open(own.path.with_extension("refused"));
        let text = format!("{diagnostic}\n\n");
        if let Err(error) = file.and_then(|mut file| file.write_all(text.as_bytes())) {
            own.give_up(&error);
        }
    });
}

/// Before a buffer is unmapped, what the program has written to it.
pub(crate) fn mapped_writes(raw: &RawCall, engine: &mut Context) {
    if raw.core_name().starts_with("glUnmap") {
        let bound = || engine.bound_buffer(raw.uint("target"));
        let name = raw.get("buffer").map_or_else(bound, |own| own as u32);
        if let Some(bytes) = engine.mapped_buffer(name) {
            event(arguments::copy_into_place(bytes));
        }
    }
}

/// A call that has just been served. One with a finding gets its call site.
pub(crate) fn call(raw: &RawCall, reach: &Reach, result: i64, has_finding: bool) {
    let call = arguments::as_made(raw, reach);
    let call = if raw.command().returns == "void" { call } else { call.returning(result) };
    let site = has_finding.then(site::backtrace).unwrap_or_default();
    event(format_args!("{call}{site}"));
}
