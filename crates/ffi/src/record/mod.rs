//! Under `glverdict exec`, writes the calls of the process down as `apitrace dump` would, so that they
//! are reported as any recording is. Each is written at once, and so outlasts a crash.

mod arguments;
mod file;
mod site;

use std::fmt::Display;
use std::path::PathBuf;
use std::sync::LazyLock;

use glverdict::Context;
use glverdict::registry::Function;

use crate::Finding;
use crate::raw::RawCall;
pub(crate) use arguments::Reach;
use file::{Recording, recording};

/// Where the recordings go. The variable is between `exec` and this library, and no interface.
static FOLDER: LazyLock<Option<PathBuf>> =
    LazyLock::new(|| std::env::var_os("GLVERDICT_RECORDINGS").map(PathBuf::from));

pub(crate) fn is_on() -> bool {
    FOLDER.is_some()
}

fn with_recording(work: impl FnOnce(&mut Recording)) {
    let Some(folder) = FOLDER.as_deref() else { return };
    let recording = &mut *recording();
    let parent = recording.take_if(|own| own.is_inherited());
    work(recording.get_or_insert_with(|| Recording::start(folder, parent.as_ref())));
}

/// A forked child that begins with a context of its own needs none of its parent's calls.
pub(crate) fn forget_parent() {
    if is_on() {
        recording().take_if(|own| own.is_inherited());
    }
}

/// A call of EGL, or one that stands for its effect.
pub(crate) fn event(text: impl Display) {
    with_recording(|own| own.add_call(text));
}

/// Keeps the diagnostic of a call that the engine has refused.
pub(crate) fn refusal(finding: &Finding) {
    if finding.verdict().is_some() {
        with_recording(|own| own.add_beside("refused", &format!("{finding}\n\n")));
    }
}

/// A call that is refused without the engine is in no recording. It gets a line of its own, which
/// ends in the frames of its call site.
pub(crate) fn own_refusal(finding: &Finding) {
    if let Some(fields) = finding.refusal_fields() {
        let frames = site::frames()
            .iter()
            .map(|own| format!("\t{}", own.replace('\t', " ")))
            .collect::<String>();
        with_recording(|own| own.add_beside("unrecorded", &format!("{fields}{frames}\n")));
    }
}

fn may_crash(raw: &RawCall) -> bool {
    raw.pointers().any(|own| own.is_address())
}

/// Memory that is too short can end the program within a call. This is then the recording's last line.
pub(crate) fn begin(raw: &RawCall, engine: &mut Context) {
    if may_crash(raw) {
        with_recording(|own| own.add_line(format_args!("// within {}", raw.function.name())));
    }
    mapped_writes(raw, engine);
}

/// Before a buffer is unmapped, what the program has written to it.
fn mapped_writes(raw: &RawCall, engine: &mut Context) {
    if raw.core_name().starts_with("glUnmap") {
        let bound = || engine.bound_buffer(raw.uint("target"));
        let name = raw.get("buffer").map_or_else(bound, |own| own as u32);
        if let Some(bytes) = engine.mapped_buffer(name) {
            event(arguments::copy_into_place(bytes));
        }
    }
}

/// A call that has just been served, which has a `reach` if it got to the engine.
/// One with a finding gets its call site.
pub(crate) fn end(
    raw: &RawCall,
    engine: &Context,
    reach: Option<Reach>,
    result: i64,
    has_finding: bool,
) {
    let Some(reach) = reach else {
        if may_crash(raw) {
            with_recording(|own| own.add_line("// over"));
        }
        return;
    };
    let call = arguments::as_made(raw, engine, &reach);
    // An error in a recording is taken for the testimony of a real driver.
    let has_result = raw.command().returns != "void" && raw.function != Function::GetError;
    let call = if has_result { call.returning(result) } else { call };
    let site = has_finding.then(site::backtrace).unwrap_or_default();
    event(format_args!("{call}{site}"));
}
