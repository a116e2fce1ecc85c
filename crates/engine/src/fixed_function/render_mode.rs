//! Selection and feedback.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Checker, Reply};
use crate::violation::rules::{RenderModeBufferInUse, RenderModeWithoutBuffer};

/// The state that holds the size of a mode's buffer.
fn size_name(mode: u32) -> u32 {
    if mode == SELECT { SELECTION_BUFFER_SIZE } else { FEEDBACK_BUFFER_SIZE }
}
/// `glRenderMode`.
pub(super) fn set(call: &mut Checker) -> Option<Reply> {
    let (tables, plain, mode) = (call.tables, &call.state.local.plain, call.valid(Param::mode)?);
    let lacks_buffer = mode != RENDER && !plain.is_set(size_name(mode));
    call.report_if(lacks_buffer, Param::mode, RenderModeWithoutBuffer);
    let was_drawing = plain.number(tables, RENDER_MODE, 0) == RENDER.into();
    Some(Reply::maybe(was_drawing.then_some(0)).noting(move |state| {
        state.local.plain.set_number(RENDER_MODE, None, mode);
        state.local.plain.set_number(NAME_STACK_DEPTH, None, 0);
    }))
}

/// `glSelectBuffer` and `glFeedbackBuffer`, whose memory is written only by later calls.
pub(super) fn set_buffer(call: &mut Checker) -> Option<Reply> {
    let mode = if call.has(Param::r#type) { FEEDBACK } else { SELECT };
    let is_in_use = call.state.local.plain.number(call.tables, RENDER_MODE, 0) == mode.into();
    call.report_if(is_in_use, None, RenderModeBufferInUse { render_mode: mode });
    let size = call.natural(Param::size)? as u32;
    Some(
        Reply::none()
            .noting(move |state| state.local.plain.set_number(size_name(mode), None, size)),
    )
}
