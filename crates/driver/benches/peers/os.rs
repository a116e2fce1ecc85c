//! What the benchmark needs from the operating system.

use std::io;

/// Confines this process to the core that it is on. A context from the C interface converts on as
/// many threads as its process has cores, so this is how the engine is held to one.
#[cfg(target_os = "linux")]
#[allow(unsafe_code, reason = "calls C")]
pub fn confine_to_one_core() -> io::Result<()> {
    // SAFETY: zeroes are an empty set of cores, and the size given is that of the set.
    let status = unsafe {
        let core = usize::try_from(libc::sched_getcpu()).map_err(|_| io::Error::last_os_error())?;
        let mut cores: libc::cpu_set_t = std::mem::zeroed();
        libc::CPU_SET(core, &mut cores);
        libc::sched_setaffinity(0, size_of_val(&cores), &cores)
    };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

#[cfg(not(target_os = "linux"))]
pub fn confine_to_one_core() -> io::Result<()> {
    Err(io::Error::other("it can be held to one thread only on Linux"))
}

/// The most bytes that this process has had resident, where the system tells.
pub fn peak_memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<f64>().ok()? * 1024.0)
}
