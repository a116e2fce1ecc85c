//! Times `check` on a binary recording beside `apitrace dump -v`, and shows its peak memory.
//!
//! `cargo bench --bench recording` records glmark2-es2 at two lengths, which needs apitrace, glmark2
//! and xvfb. Paths after `--` are taken in place of those recordings.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

const PROFILES: [&str; 5] = ["recorded", "gles-3.2", "gles-3.0", "gl-4.5-compat", "gl-4.1-core"];
const ROUNDS: usize = 5;

/// Each scene, and its frames in the shorter recording.
const SCENES: [(&str, u32); 6] = [
    ("texture", 60),
    ("jellyfish", 60),
    ("desktop", 60),
    ("shadow", 20),
    ("ideas", 1000),
    ("pulsar", 2000),
];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn record(folder: &Path, times: u32) -> Outcome<PathBuf> {
    let path = folder.join(format!("glmark2-es2 ×{times}.trace"));
    let mut command = Command::new("xvfb-run");
    command.args(["-a", "apitrace", "trace", "--api", "egl", "-o"]).arg(&path);
    command.args(["glmark2-es2", "-s", "64x64"]);
    command.args(
        SCENES.map(|(scene, frames)| format!("-b{scene}:duration=1000:nframes={}", frames * times)),
    );
    let output = command.output().map_err(|error| format!("cannot run xvfb-run: {error}"))?;
    match output.status.success() {
        true => Ok(path),
        false => Err(String::from_utf8_lossy(&output.stderr).into()),
    }
}

fn silent(program: &str, arguments: &[&str], recording: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(arguments).arg(recording).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

fn check(profile: &str, recording: &Path) -> Command {
    silent(env!("CARGO_BIN_EXE_glverdict"), &["check", "--profile", profile], recording)
}

fn time(mut command: Command) -> Outcome<Duration> {
    let start = Instant::now();
    match command.status()?.code() {
        Some(0 | 1) => Ok(start.elapsed()),
        _ => Err(format!("{command:?} failed").into()),
    }
}

/// In KiB. It has a run of its own, since looking takes a core's time.
fn peak_memory(mut command: Command) -> Outcome<u64> {
    let (mut child, mut peak) = (command.spawn()?, 0);
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line.and_then(|own| own.split_whitespace().next()?.parse().ok()).unwrap_or(peak);
        thread::sleep(Duration::from_millis(1));
    }
    Ok(peak)
}

fn measure(recording: &Path) -> Outcome<()> {
    let (mut dump, mut ours) = (Duration::MAX, [Duration::MAX; PROFILES.len()]);
    for _ in 0..ROUNDS {
        dump = dump.min(time(silent("apitrace", &["dump", "-v"], recording))?);
        for (best, profile) in ours.iter_mut().zip(PROFILES) {
            *best = time(check(profile, recording))?.min(*best);
        }
    }
    let (name, bytes) = (recording.file_stem().unwrap_or_default(), fs::metadata(recording)?.len());
    for (best, profile) in ours.into_iter().zip(PROFILES) {
        println!(
            "| {}, {} MB | {profile} | {} ms | {} ms | {:.1}× | {} MiB |",
            name.display(),
            bytes / 1_000_000,
            dump.as_millis(),
            best.as_millis(),
            dump.div_duration_f64(best),
            peak_memory(check(profile, recording))? >> 10,
        );
    }
    Ok(())
}

fn main() -> Outcome<()> {
    let folder = tempfile::TempDir::new()?;
    let given = env::args_os().skip(1).filter(|own| own != "--bench");
    let mut recordings = Vec::from_iter(given.map(PathBuf::from));
    if recordings.is_empty() {
        recordings = vec![record(folder.path(), 1)?, record(folder.path(), 10)?];
    }
    println!("| recording | profile | `apitrace dump -v` | `check` | ratio | peak memory |");
    println!("| --- | --- | --- | --- | --- | --- |");
    recordings.iter().try_for_each(|recording| measure(recording))
}
