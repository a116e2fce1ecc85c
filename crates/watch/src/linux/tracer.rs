//! How apitrace's tracer is set up.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStringExt;
use std::process::Command;

use glverdict::Profile;
use glverdict::registry::Function;

use crate::{Error, WindowApi};

/// The `LD_PRELOAD` that apitrace would run a program with.
///
/// We start the program ourselves, since `apitrace trace` hides how it ended.
pub(super) fn preload(api: WindowApi) -> Result<OsString, Error> {
    let api_name = if api == WindowApi::Glx { "gl" } else { "egl" };
    let mut ask = Command::new("apitrace");
    ask.args(["trace", "--api", api_name, "/bin/sh", "-c", r#"printf %s "$LD_PRELOAD""#]);
    let answer = ask.output().map_err(|error| match error.kind() {
        ErrorKind::NotFound => {
            Error("calls are recorded through apitrace, which is not installed".into())
        }
        _ => Error::of("cannot run apitrace", error),
    })?;
    if !answer.status.success() || answer.stdout.is_empty() {
        let reason = String::from_utf8_lossy(&answer.stderr);
        return Err(Error(format!("apitrace cannot trace {api} programs: {}", reason.trim())));
    }
    Ok(OsString::from_vec(answer.stdout))
}

/// The value of `APITRACE_BACKTRACE`. A backtrace costs far more than a call, so the functions that
/// can be no finding get none. A draw can be one, since it samples textures.
pub(super) fn backtrace_patterns(profiles: &[Profile]) -> String {
    let can_be_at_fault = |function: &Function| {
        profiles.iter().map(|profile| &profile.tables().functions).any(|functions| {
            let descriptions = functions.descriptions();
            descriptions.is_judged(*function)
                || descriptions.effect(*function) == Some("draws")
                || !functions.has(*function)
        })
    };
    let (wanted, others): (Vec<_>, Vec<_>) = Function::all().partition(can_be_at_fault);
    let [wanted, others] =
        [wanted, others].map(|all| Vec::from_iter(all.into_iter().map(Function::name)));
    patterns(&wanted, &others).join(" ")
}

/// The fewest names and `prefix*` patterns that match `wanted` and not `others`. Both are sorted.
fn patterns(wanted: &[&str], others: &[&str]) -> Vec<String> {
    let is_shared = |prefix: &str| {
        let next = others.get(others.partition_point(|other| *other < prefix));
        next.is_some_and(|other| other.starts_with(prefix))
    };
    let pattern = |name: &&str| {
        // Window-system functions start with `glX`, so `gl` alone is too short.
        let own = (3..=name.len()).map(|length| &name[..length]).find(|prefix| !is_shared(prefix));
        own.map_or_else(|| name.to_string(), |prefix| format!("{prefix}*"))
    };
    let mut patterns: Vec<_> = wanted.iter().map(pattern).collect();
    patterns.dedup();
    patterns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backtraces_are_for_calls_that_can_be_at_fault() {
        let patterns = backtrace_patterns(&[Profile::named("gles-3.0").unwrap()]);
        let matches = |name: &str| {
            patterns.split(' ').any(|pattern| match pattern.strip_suffix('*') {
                Some(prefix) => name.starts_with(prefix),
                None => name == pattern,
            })
        };
        assert!(
            ["glTexImage2D", "glClear", "glDrawArrays", "glUniform1d"].into_iter().all(matches)
        );
        assert!(matches("glUniform1f") && !matches("glXSwapBuffers"));
    }
}
