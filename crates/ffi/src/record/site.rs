//! Where in the program a call was made.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_void};
use std::path::Path;
use std::sync::Mutex;

use crate::member::lock;

const MOST_FRAMES: usize = 16;

/// The file that has an address, and where it is loaded.
fn module_of(address: *const c_void) -> Option<(String, usize)> {
    // SAFETY: the structure is all pointers, which may be null, and `dladdr` follows no address.
    // Its names last while the file is loaded, as one with a frame on this stack is.
    unsafe {
        let mut found: libc::Dl_info = std::mem::zeroed();
        (libc::dladdr(address, &mut found) != 0 && !found.dli_fname.is_null()).then(|| {
            (CStr::from_ptr(found.dli_fname).to_string_lossy().into(), found.dli_fbase.addr())
        })
    }
}

/// A line for each function at a return address, inlined ones first. Our own frames have none.
fn describe(address: *mut c_void) -> Vec<String> {
    let Some((path, start)) = module_of(address) else { return Vec::new() };
    if module_of(describe as *const c_void).is_some_and(|own| own.1 == start) {
        return Vec::new();
    }
    let (module, mut lines) = (Path::new(&path).file_name().unwrap_or_default(), Vec::new());
    let module = module.display();
    backtrace::resolve(address, |symbol| {
        let place = symbol.filename().zip(symbol.lineno());
        let place = place.map(|(file, line)| format!(": {}:{line}", file.display()));
        lines.extend(symbol.name().map(|name| {
            format!("{module}: {name:#}{}", place.unwrap_or_default()).replace('\n', " ")
        }));
    });
    lines.extend(lines.is_empty().then(|| format!("{module}+{:#x}", address.addr() - start)));
    lines
}

/// The program's frames, innermost first.
pub(super) fn frames() -> Vec<String> {
    // A program repeats its faults in every frame, and debug information is slow to search.
    static KNOWN: Mutex<BTreeMap<usize, Vec<String>>> = Mutex::new(BTreeMap::new());
    let (known, mut frames) = (&mut *lock(&KNOWN), Vec::new());
    backtrace::trace(|frame| {
        let lines = known.entry(frame.ip().addr()).or_insert_with(|| describe(frame.ip()));
        frames.extend_from_slice(lines);
        frames.len() < MOST_FRAMES
    });
    frames
}

/// The text that follows a call in a dump.
pub(super) fn backtrace() -> String {
    let frames = frames();
    if frames.is_empty() { String::new() } else { format!("\nBacktrace:\n{}", frames.join("\n")) }
}
