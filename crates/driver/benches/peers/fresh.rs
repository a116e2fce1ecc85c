//! What only a new process can measure: the first context, and the peak of memory.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::cases::{Arguments, CONVERSIONS, Upload};
use crate::contestants::{Gl, Peer, engine};

pub const FLAG: &str = "--in-child";

/// An upload from floats, where a whole-image temporary would show the most.
pub const SCALED: Upload = CONVERSIONS[7];

/// The least number that some new processes print for this job.
pub fn least(job: &[&str]) -> Option<f64> {
    let once = |_| {
        let output =
            Command::new(std::env::current_exe().ok()?).arg(FLAG).args(job).output().ok()?;
        String::from_utf8(output.stdout).ok()?.trim().parse::<f64>().ok()
    };
    (0..5).filter_map(once).reduce(f64::min)
}

/// Does a job in the new process, and gives the number to print.
pub fn serve(job: &[&str]) -> Option<f64> {
    let start = Instant::now();
    match job {
        ["ours"] => std::mem::forget(engine(1)),
        ["mesa"] => std::mem::forget(Peer::mesa().ok()?),
        ["angle", library] => std::mem::forget(Peer::angle(Path::new(library)).ok()?),
        ["memory", width, height] => {
            return memory_growth([width.parse().ok()?, height.parse().ok()?]);
        }
        _ => return None,
    }
    Some(start.elapsed().as_nanos() as f64)
}

/// By how many bytes an upload raises the peak of resident memory.
fn memory_growth(size: [i32; 2]) -> Option<f64> {
    let (mut gl, data) = (engine(1), SCALED.data(size));
    let before = peak_bytes()?;
    gl.tex_image(&Arguments::of(SCALED, size), &data);
    Some(peak_bytes()? - before)
}

fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim().trim_end_matches(" kB").parse::<f64>().ok()? * 1024.0)
}
