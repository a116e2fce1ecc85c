//! `glReadBuffer`, `glDrawBuffer` and `glDrawBuffers`.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::Rule;

use super::attach;
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Id, State};

/// Checks one name for a colour buffer of a framebuffer. Tells whether it stops the call.
fn check_buffer(
    judge: &mut Judge,
    state: &State,
    id: Option<Id>,
    buffer: u32,
    param: Param,
) -> bool {
    let attachment = attach::color_index(judge, buffer);
    let names_window = judge.tables.list(List::WindowBuffers).contains(&buffer);
    if buffer == NONE || attachment.is_none() && !names_window {
        return judge.fail_if(
            buffer != NONE,
            Rule::ColorBufferInvalid,
            param,
            &[List::WindowBuffers as i64, buffer.into()],
        );
    }
    let Some(id) = id else { return false };
    let exists = match attachment {
        _ if id == state.local.default_framebuffer => {
            state.local.framebuffers[id].attachment(buffer).is_some()
        }
        Some((index, limit)) => index < limit,
        None => false,
    };
    judge.fail_if(!exists, Rule::ColorBufferAbsent, param, &[buffer.into()])
}

pub(super) fn read_buffer(judge: &mut Judge, state: &mut State) -> Option<()> {
    let id = attach::framebuffer(judge, state, state.local.read_framebuffer);
    let buffer = judge.uint(Param::Mode);
    check_buffer(judge, state, id, buffer, Param::Mode);
    let is_single = !matches!(buffer, NONE | FRONT_AND_BACK);
    judge.fail_if(!is_single, Rule::ReadBufferNotSingle, Param::Mode, &[]);
    judge.passed()?;
    state.local.framebuffers[id?].read_buffer = buffer;
    Some(())
}

pub(super) fn draw_buffers(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let id = attach::framebuffer(judge, state, state.local.draw_framebuffer);
    let buffers = match judge.signature.has(Param::Count) {
        true => check_list(judge, state, id, &memory)?,
        false => {
            check_buffer(judge, state, id, judge.uint(Param::Mode), Param::Mode);
            vec![judge.uint(Param::Mode)]
        }
    };
    judge.passed()?;
    state.local.framebuffers[id?].draw_buffers = buffers;
    Some(())
}

fn check_list(
    judge: &mut Judge,
    state: &State,
    id: Option<Id>,
    memory: &Memory,
) -> Option<Vec<u32>> {
    let (count, limit) =
        (judge.int(Param::Count), judge.tables.limit(MAX_DRAW_BUFFERS).unwrap_or(1));
    let in_range = (0..=limit.into()).contains(&count);
    judge.fail_if(!in_range, Rule::ValueOutOfRange, Param::Count, &[0, limit.into()]);
    let numbers = judge.numbers(memory, in_range.then_some(count as u64)?)?;
    let buffers: Vec<u32> = numbers.iter().map(|buffer| *buffer as u32).collect();
    let on_window = id == Some(state.local.default_framebuffer);
    judge.fail_if(on_window && count != 1, Rule::DrawBuffersOrder, Param::Count, &[]);
    for (index, &buffer) in (0..).zip(&buffers) {
        let detail = [buffer.into()];
        let several =
            matches!(buffer, FRONT | LEFT | RIGHT | FRONT_AND_BACK) || buffer == BACK && count > 1;
        let refused = judge.fail_if(several, Rule::DrawBuffersAmbiguous, Param::Data, &detail);
        if check_buffer(judge, state, id, buffer, Param::Data) || refused || buffer == NONE {
            continue;
        }
        judge.fail_if(
            buffers[..index as usize].contains(&buffer),
            Rule::DrawBuffersRepeated,
            Param::Data,
            &detail,
        );
        judge.fail_if(
            !on_window && buffer != COLOR_ATTACHMENT0 + index,
            Rule::DrawBuffersOrder,
            Param::Data,
            &detail,
        );
    }
    Some(buffers)
}
