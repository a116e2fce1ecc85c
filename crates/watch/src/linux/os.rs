//! The system calls that the standard library lacks.

use std::ffi::{CString, c_int, c_void};
use std::fs::File;
use std::os::fd::{AsRawFd, BorrowedFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::Relaxed};
use std::time::Duration;
use std::{io, mem, ptr};

fn checked(result: c_int) -> io::Result<c_int> {
    if result < 0 { Err(io::Error::last_os_error()) } else { Ok(result) }
}

/// Whether a read would return at once, waiting at most this long.
pub(super) fn is_readable(source: BorrowedFd, patience: Duration) -> bool {
    let mut request = libc::pollfd { fd: source.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    loop {
        // SAFETY: it is given one request, and told so.
        match checked(unsafe { libc::poll(&mut request, 1, patience.as_millis() as c_int) }) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result.is_ok_and(|ready| ready > 0),
        }
    }
}

/// A file that becomes readable whenever one is created in the folder.
pub(super) fn creations_in(folder: &Path) -> io::Result<File> {
    let folder = CString::new(folder.as_os_str().as_bytes())?;
    // SAFETY: the descriptor is new, so nothing else owns it, and the path is a C string.
    unsafe {
        let events = File::from_raw_fd(checked(libc::inotify_init1(libc::IN_CLOEXEC))?);
        checked(libc::inotify_add_watch(events.as_raw_fd(), folder.as_ptr(), libc::IN_CREATE))?;
        Ok(events)
    }
}

/// The reading and the writing end of a new terminal of the same size, which changes no byte.
pub(super) fn terminal_like(model: BorrowedFd) -> io::Result<(OwnedFd, OwnedFd)> {
    let (mut reader, mut writer) = (-1, -1);
    // SAFETY: both structures are plain numbers, each call gets the one that it expects, and the
    // descriptors are new.
    let ends = unsafe {
        let (mut modes, mut size): (libc::termios, libc::winsize) = mem::zeroed();
        checked(libc::tcgetattr(model.as_raw_fd(), &mut modes))?;
        checked(libc::ioctl(model.as_raw_fd(), libc::TIOCGWINSZ, &mut size))?;
        libc::cfmakeraw(&mut modes);
        checked(libc::openpty(&mut reader, &mut writer, ptr::null_mut(), &modes, &size))?;
        (OwnedFd::from_raw_fd(reader), OwnedFd::from_raw_fd(writer))
    };
    // Unlike these, their copies are closed in the programs that we start.
    Ok((ends.0.try_clone()?, ends.1.try_clone()?))
}

/// Sends a signal to a process, if it is still there.
pub(super) fn send(process: u32, signal: c_int) {
    // SAFETY: it takes only numbers.
    unsafe { libc::kill(process.cast_signed(), signal) };
}

static ANY_CAME: AtomicBool = AtomicBool::new(false);
static SENT_TO_US: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: c_int, about: &libc::siginfo_t, _: *mut c_void) {
    ANY_CAME.store(true, Relaxed);
    // The terminal's interrupt goes to the program as well.
    if about.si_code != libc::SI_KERNEL || signal == libc::SIGHUP {
        SENT_TO_US.store(signal, Relaxed);
    }
}

/// While it lives, the signals that ask a process to end are only noted, and orphaned descendants
/// become our children, so that they can still be found.
pub(super) struct Signals(Vec<(c_int, libc::sigaction)>);

impl Signals {
    pub fn catch() -> Self {
        ANY_CAME.store(false, Relaxed);
        SENT_TO_US.store(0, Relaxed);
        adopt_orphans(true);
        let catch = |signal| {
            // SAFETY: all zeros is an action with no flags, and the handler only stores to atomics.
            unsafe {
                let (mut ours, mut old): (libc::sigaction, libc::sigaction) = mem::zeroed();
                ours.sa_sigaction = note as *const () as usize;
                ours.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
                libc::sigaction(signal, ptr::null(), &mut old);
                // What `nohup` has us ignore, the program must inherit as ignored.
                if old.sa_sigaction != libc::SIG_IGN {
                    libc::sigaction(signal, &ours, ptr::null_mut());
                }
                (signal, old)
            }
        };
        Self([libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT].map(catch).into())
    }

    pub fn any_came(&self) -> bool {
        ANY_CAME.load(Relaxed)
    }

    /// A signal that the program may not have had too.
    pub fn take_own(&self) -> Option<c_int> {
        Some(SENT_TO_US.swap(0, Relaxed)).filter(|signal| *signal != 0)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        adopt_orphans(false);
        for (signal, old) in &self.0 {
            // SAFETY: this is the action that the signal had before.
            unsafe { libc::sigaction(*signal, old, ptr::null_mut()) };
        }
    }
}

fn adopt_orphans(adopts: bool) {
    // SAFETY: this option takes only a number.
    unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, libc::c_ulong::from(adopts)) };
}
