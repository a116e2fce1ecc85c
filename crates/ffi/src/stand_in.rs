//! What a call gives back when the engine has no answer: enough for the caller to go on.

use glverdict::consts::*;
use glverdict::{Context, registry};

use crate::raw::{Pointer, RawCall};

/// Hands out names for the kinds of object that are not modelled.
#[derive(Default)]
pub(crate) struct Names(u32);

impl Names {
    /// The first of `count` names that have not been used.
    fn take(&mut self, count: u32) -> u32 {
        let first = self.0.checked_add(count).map_or(1, |_| self.0.saturating_add(1));
        self.0 = (first - 1).saturating_add(count);
        first
    }
}

/// Fills the call's outputs, and tells its result.
pub(crate) fn answer(engine: &Context, raw: &RawCall, names: &mut Names) -> i64 {
    let name = raw.core_name();
    let creates = name.starts_with("glCreate")
        || name.starts_with("glGen") && !name.starts_with("glGenerate");
    for output in raw.pointers().filter(|own| own.parameter.is_output() && own.is_address()) {
        let count = output.parameter.length.and_then(|length| raw.get(length));
        if creates {
            // SAFETY: the registry says that there is room for this many.
            (0..count.unwrap_or(0))
                .for_each(|at| unsafe { output.write(at as usize, names.take(1).into()) });
        } else if name.starts_with("glGet") && has_room_for_one(engine, raw, &output) {
            // SAFETY: just checked.
            unsafe { output.write(0, first_value(raw, &output).into()) };
            let fixed = output.parameter.length.and_then(|own| own.parse().ok()).unwrap_or(1);
            // SAFETY: the registry says that there is room for this many.
            (1..fixed).for_each(|at| unsafe { output.write(at, 0) });
        }
    }
    let result = match name {
        "glClientWaitSync" => ALREADY_SIGNALED,
        "glFenceSync" => names.take(1),
        "glGenLists" if raw.int("range") <= 0 => 0,
        "glGenLists" => names.take(raw.uint("range")),
        _ if name.contains("FramebufferStatus") => FRAMEBUFFER_COMPLETE,
        _ if name.starts_with("glUnmap") => TRUE,
        _ if creates && raw.command().returns != "void" => names.take(1),
        _ => 0,
    };
    result.into()
}

/// The result of a call that was refused. It is zero, unless that would pass for a success.
pub(crate) fn after_refusal(raw: &RawCall) -> i64 {
    match (raw.core_name(), raw.command().returns) {
        ("glClientWaitSync", _) => WAIT_FAILED.into(),
        (name, "GLint" | "GLuint") if name.ends_with("Location") || name.ends_with("Index") => -1,
        _ => 0,
    }
}

/// Whether a query's pointer is sure to lead to at least one element of client memory.
fn has_room_for_one(engine: &Context, raw: &RawCall, output: &Pointer) -> bool {
    if raw.is_offset(engine, output.parameter) {
        return false;
    }
    let counts = raw.command().parameters.iter().filter(|own| own.c_type == "GLsizei");
    let least = counts.map(|count| raw.int(count.name)).min();
    // A `bufSize` may count bytes, so it must cover the element whichever it counts.
    let needed = match raw.command().name.starts_with("glGetn") {
        true => output.element().map_or(1, |element| element.size() as i64),
        false => 1,
    };
    output.parameter.length == Some("1")
        || least.is_none_or(|count| count >= needed) && !is_list(raw.uint("pname"))
}

/// Whether a query's answer is a list with a length of its own, which we have given as zero.
fn is_list(name: u32) -> bool {
    registry::enum_name(name).is_some_and(|name| {
        let counted = registry::enum_value(&name.replacen("GL_", "GL_NUM_", 1)).is_some();
        counted || name.ends_with("_INDICES") && !name.starts_with("GL_MAX_")
    })
}

/// Zero, but for the states that a caller waits for or gives up without.
fn first_value(raw: &RawCall, output: &Pointer) -> u32 {
    match raw.uint("pname") {
        _ if output.parameter.name == "length" => 0,
        COMPILE_STATUS | LINK_STATUS | VALIDATE_STATUS | QUERY_RESULT_AVAILABLE => TRUE,
        SYNC_STATUS => SIGNALED,
        _ => 0,
    }
}
