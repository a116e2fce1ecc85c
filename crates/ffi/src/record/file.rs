//! The files of a process's recording.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Mutex, MutexGuard, Once};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::member::lock;

static RECORDING: Mutex<Option<Recording>> = Mutex::new(None);

pub(super) struct Recording {
    path: PathBuf,
    /// With its device and inode. It is never closed, since its number may be the program's by then.
    file: Option<(ManuallyDrop<File>, [u64; 2])>,
    has_failed: bool,
    process: u32,
    calls: u64,
    bytes: u64,
}

/// The recording, which after a fork is still the parent's.
pub(super) fn recording() -> MutexGuard<'static, Option<Recording>> {
    type Held = ManuallyDrop<Option<MutexGuard<'static, Option<Recording>>>>;
    thread_local!(static HELD: Cell<Held> = const { Cell::new(ManuallyDrop::new(None)) });
    extern "C" fn hold() {
        HELD.set(ManuallyDrop::new(Some(lock(&RECORDING))));
    }
    extern "C" fn release() {
        drop(ManuallyDrop::into_inner(HELD.take()));
    }
    // A child would wait for ever for a lock that another thread had at the fork.
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        // SAFETY: the handlers take no arguments, and the C library drops them if this one is unloaded.
        unsafe { libc::pthread_atfork(Some(hold), Some(release), Some(release)) };
    });
    lock(&RECORDING)
}

fn identity(file: &File) -> io::Result<[u64; 2]> {
    file.metadata().map(|own| [own.dev(), own.ino()])
}

fn append_to(path: &Path) -> io::Result<File> {
    File::options().append(true).create(true).open(path)
}

impl Recording {
    /// A forked child that goes on with its parent's contexts starts with the parent's calls.
    pub fn start(folder: &Path, parent: Option<&Self>) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        let process = std::process::id();
        let path = folder.join(format!("{now:024}-{process}.calls"));
        let (calls, bytes) = parent.map_or((0, 0), |own| (own.calls, own.bytes));
        let mut recording = Self { path, file: None, has_failed: false, process, calls, bytes };
        if let Some(parent) = parent {
            recording.attempt(|own| {
                io::copy(&mut File::open(&parent.path)?.take(bytes), &mut own.file()?).map(drop)
            });
        }
        recording
    }

    pub fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    /// A program may close every descriptor, and then get this one's number for a file of its own.
    fn file(&mut self) -> io::Result<&File> {
        let kept = self.file.take().filter(|(file, known)| identity(file).ok() == Some(*known));
        let open = || append_to(&self.path).and_then(|file| Ok((identity(&file)?, file)));
        let open = || open().map(|(known, file)| (ManuallyDrop::new(file), known));
        let found = kept.map_or_else(open, Ok)?;
        Ok(&self.file.insert(found).0)
    }

    /// After a failure, another name tells `exec` of the loss, and takes no room on a full disk.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> io::Result<()>) {
        if let Some(Err(error)) = (!self.has_failed).then(|| work(self)) {
            eprintln!("glverdict: cannot record into {}: {error}", self.path.display());
            self.has_failed = true;
            _ = fs::rename(&self.path, self.path.with_extension("cut"));
        }
    }

    pub fn add_line(&mut self, line: impl Display) {
        let line = format!("{line}\n");
        self.bytes += line.len() as u64;
        self.attempt(|own| own.file()?.write_all(line.as_bytes()));
    }

    pub fn add_call(&mut self, text: impl Display) {
        static THREADS: AtomicU32 = AtomicU32::new(0);
        thread_local!(static THREAD: u32 = THREADS.fetch_add(1, Ordering::Relaxed));
        let (number, thread) = (self.calls, THREAD.with(|own| *own));
        self.calls += 1;
        self.add_line(format_args!("{number} @{thread} {text}"));
    }

    /// Adds to the file beside it that has this extension.
    pub fn add_beside(&mut self, extension: &str, text: &str) {
        self.attempt(|own| {
            append_to(&own.path.with_extension(extension))?.write_all(text.as_bytes())
        });
    }
}
