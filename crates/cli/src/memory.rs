//! Ends the command with a clear refusal when its input needs too much memory.
//!
//! Rust aborts when an allocation fails, and the system kills a process that outgrows its container.
//! Any part of any command may be the one that asks, so the limit stands in front of C's allocator.

#![allow(unsafe_code, reason = "this is the boundary to C's allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::atomic::{AtomicBool, AtomicIsize, Ordering::Relaxed};
use std::{fs, io, process};

const MIB: isize = 1 << 20;

static LIMIT: AtomicIsize = AtomicIsize::new(isize::MAX);
static USED: AtomicIsize = AtomicIsize::new(0);

thread_local! {
    /// What a thread has not yet added to `USED`, so that threads seldom touch the same word.
    static PENDING: Cell<isize> = const { Cell::new(0) };
}

pub struct Limited;

/// Sets the limit, which by default is three quarters of what the machine or its container has.
pub fn limit(mebibytes: Option<u32>) {
    let number = |path: &str, place: usize| {
        fs::read_to_string(path).ok()?.split_whitespace().nth(place)?.parse::<i64>().ok()
    };
    let machine = number("/proc/meminfo", 1).map(|kibibytes| kibibytes << 10);
    let containers = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"];
    let least = || containers.into_iter().filter_map(|own| number(own, 0)).chain(machine).min();
    let bytes = mebibytes.map(|own| i64::from(own) << 20).or_else(|| Some(least()? / 4 * 3));
    LIMIT.store(bytes.and_then(|own| own.try_into().ok()).unwrap_or(isize::MAX), Relaxed);
}

#[inline]
fn count(bytes: isize) {
    let pending = PENDING.get().saturating_add(bytes);
    if pending.abs() < MIB {
        return PENDING.set(pending);
    }
    PENDING.set(0);
    let (used, limit) =
        (USED.fetch_add(pending, Relaxed).saturating_add(pending), LIMIT.load(Relaxed));
    if pending > 0 && used > limit {
        refuse(format_args!(
            "this input needs more memory than the limit of {} MiB; raise it with --max-memory",
            limit / MIB
        ));
    }
}

#[inline]
fn granted(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        refuse(format_args!(
            "this input needs more memory than the system gives the command, whatever --max-memory \
             is; raise the system's limit (ulimit -v), or use `check`, which stores no texels"
        ));
    }
    pointer
}

/// Neither the message nor standard error allocates. If the exit does, or another thread, that passes.
#[cold]
fn refuse(message: std::fmt::Arguments) {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    thread_local!(static IS_THIS_ENDING: Cell<bool> = const { Cell::new(false) });
    if !IS_ENDING.swap(true, Relaxed) {
        IS_THIS_ENDING.set(true);
        let _ = writeln!(io::stderr(), "error: {message}");
        process::exit(2);
    }
    // Another thread must not abort before the first has ended the process.
    while !IS_THIS_ENDING.get() {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
}

// SAFETY: each method passes its arguments to the system's allocator unchanged and returns its result.
// A layout's size is at most `isize::MAX`.
unsafe impl GlobalAlloc for Limited {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        // SAFETY: the caller's promises are those that `System` asks for.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size().cast_signed());
        // SAFETY: as above.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size.cast_signed() - layout.size().cast_signed());
        // SAFETY: as above.
        granted(unsafe { System.realloc(pointer, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-layout.size().cast_signed());
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}
