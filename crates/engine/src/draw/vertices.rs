//! The rules on where a draw finds its vertices, its indices and its commands.

use glverdict_glsl::Scalar;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use super::programs::check_buffer;
use crate::declared::Checker;
use crate::state::{Attribute, Buffer, Contents, Executable, Resource};
use crate::vertex_array::check_bound;
use crate::violation::rules::*;

/// How far into its arrays a draw reads.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    /// Up to the vertex before this one.
    Vertices(u64),
    /// Its indices or its commands are not at hand.
    Unknown,
}

/// Checks the call's own arguments, and the buffers that they are offsets into.
#[inline]
pub(super) fn check_call(call: &mut Checker) -> Reach {
    let index_bytes = call.valid(Param::r#type).map(|own| u64::from(Attribute::type_bytes(own)));
    call.finish();
    call.report_if(call.uint(Param::end) < call.uint(Param::start), Param::end, RangeReversed);
    check_bound(call);
    if call.state.local.open_list.is_some() && !call.has(Param::id) {
        call.report_if(call.has(Param::instancecount), None, InstancesInDisplayList);
    }
    if call.has(Param::indirect) {
        check_indirect(call);
    } else if call.has(Param::drawcount) {
        check_lists(call);
    } else if call.has(Param::id) {
        let local = &call.state.local;
        let object = call.valid(Param::id).and_then(|name| local.transform_feedback_named(name));
        call.report_if(
            object.is_some_and(|id| !local.transform_feedbacks[id].has_ended),
            Param::id,
            TransformFeedbackNeverEnded,
        );
    } else if call.has(Param::indices) {
        return call
            .natural(Param::count)
            .zip(index_bytes)
            .map_or(Reach::Vertices(0), |(count, bytes)| check_indices(call, count, bytes));
    } else {
        let range = call.natural(Param::first).zip(call.natural(Param::count));
        return Reach::Vertices(
            range.filter(|(_, count)| *count > 0).map_or(0, |(first, count)| first + count),
        );
    }
    Reach::Unknown
}

/// The lists of `glMultiDrawArrays` and `glMultiDrawElements*`.
fn check_lists(call: &mut Checker) -> Option<()> {
    let draws = call.natural(Param::drawcount)?;
    if call.has(Param::indices) {
        match call.state.local.bound_buffer(ELEMENT_ARRAY_BUFFER) {
            Some(id) => check_buffer(call, id),
            None => _ = call.report(Param::indices, ClientIndices),
        }
    }
    for param in
        [Param::count, Param::first].into_iter().filter(|own| call.has(*own)).collect::<Vec<_>>()
    {
        let numbers = call.numbers(param, draws)?;
        if let Some(number) =
            (0..numbers.count).map(|index| numbers.get(index)).find(|own| *own < 0.0)
        {
            call.remember([number, 0.0, 0.0, 0.0]);
            let _ = call.report_if(param == Param::first, param, FirstNegative)
                || call.report(param, ValueNegative);
        }
    }
    let others = [Param::indices, Param::basevertex].into_iter().filter(|own| call.has(*own));
    others
        .collect::<Vec<_>>()
        .into_iter()
        .all(|param| call.has_elements(param, draws))
        .then_some(())
}

fn check_indices(call: &mut Checker, count: u64, index_bytes: u64) -> Reach {
    let (param, pointer) = (Param::indices, call.pointer(Param::indices));
    let needed = count * index_bytes;
    let Some(id) = call.state.local.bound_buffer(ELEMENT_ARRAY_BUFFER) else {
        if !call.report(param, ClientIndices) {
            call.has_elements(param, needed);
        }
        return Reach::Unknown;
    };
    check_buffer(call, id);
    let buffer = &call.state.buffers[id];
    let Some(offset) = pointer.number else {
        call.report_if(count > 0, param, IndexBufferLeftBound);
        return Reach::Unknown;
    };
    if call.report_if((offset as i64) < 0, param, OffsetNegative) {
        return Reach::Vertices(0);
    }
    let alignment = index_bytes as i64;
    call.report_if(!offset.is_multiple_of(index_bytes), param, IndicesMisaligned { alignment });
    if buffer.is_unknown {
        call.may_break(Rule::IndicesExceedBuffer);
    } else if count > 0 && offset.saturating_add(needed) > buffer.size {
        let available = buffer.size.saturating_sub(offset) as i64;
        call.report(Param::count, IndicesExceedBuffer { needed: needed as i64, available });
        return Reach::Vertices(0);
    }
    // Reading every index is worth its time only where an error can come of it.
    match buffer.known_contents() {
        _ if count == 0 => Reach::Vertices(0),
        Contents::Unknown => Reach::Unknown,
        _ if call.may_refuse(Rule::VerticesExceedBuffer) => {
            let restarts = call.tables.functions.has_enum(PRIMITIVE_RESTART_FIXED_INDEX);
            Reach::Vertices(index_range(
                buffer,
                offset..offset + needed,
                index_bytes as usize,
                restarts,
            ))
        }
        _ => Reach::Unknown,
    }
}

/// One more than the greatest index in some bytes of a buffer. Where primitives restart, the index
/// with all bits set names no vertex.
fn index_range(
    buffer: &Buffer,
    range: std::ops::Range<u64>,
    index_bytes: usize,
    restarts: bool,
) -> u64 {
    let stored = |end: u64| end.min(buffer.bytes.len() as u64) as usize;
    let indices = buffer.bytes[stored(range.start)..stored(range.end)].chunks(index_bytes);
    // An index that is cut short goes on with zeros.
    let is_restart = |index: &[u8]| index == &[u8::MAX; 4][..index_bytes];
    let named = indices.filter(|index| !(restarts && is_restart(index)));
    let values =
        named.map(|own| own.iter().rev().fold(0, |index, byte| index << 8 | u64::from(*byte)));
    values.max().map_or(u64::from(range.end > buffer.bytes.len() as u64), |last| last + 1)
}

fn check_indirect(call: &mut Checker) {
    let local = &call.state.local;
    call.report_if(
        local.vertex_array == local.default_vertex_array,
        None,
        IndirectWithoutVertexArray,
    );
    let mut arrays = local.vertex_arrays[local.vertex_array].enabled();
    if let Some((index, ..)) = arrays.find(|(.., binding)| binding.buffer.is_none()) {
        call.report(None, IndirectWithClientArray { attribute: index.into() });
    }
    let is_indexed = call.has(Param::r#type);
    match local.bound_buffer(ELEMENT_ARRAY_BUFFER).filter(|_| is_indexed) {
        Some(id) => check_buffer(call, id),
        None => {
            _ = call.report_if(
                is_indexed,
                None,
                DrawBufferUnbound { buffer_target: ELEMENT_ARRAY_BUFFER },
            )
        }
    }
    let command = if is_indexed { 20 } else { 16 };
    let stride = call.natural(Param::stride);
    call.report_if(stride.is_some_and(|own| own % 4 != 0), Param::stride, CommandsMisaligned);
    let count_param =
        if call.has(Param::maxdrawcount) { Param::maxdrawcount } else { Param::drawcount };
    let draws = if call.has(count_param) { call.natural(count_param) } else { Some(1) };
    call.report_if(count_param == Param::drawcount && draws == Some(0), count_param, DrawCountZero);
    let bytes = draws.zip(stride).map(|(draws, stride)| match draws.checked_sub(1) {
        Some(steps) => steps * if stride == 0 { command } else { stride } + command,
        None => 0,
    });
    check_commands(call, (Param::indirect, DRAW_INDIRECT_BUFFER), bytes);
    if call.has(Param::maxdrawcount) {
        check_commands(call, (Param::drawcount, PARAMETER_BUFFER), Some(4));
    }
}

/// Checks that the buffer at a target has some `bytes` at the offset that a parameter gives.
pub(super) fn check_commands(
    call: &mut Checker,
    (param, buffer_target): (Param, u32),
    bytes: Option<u64>,
) {
    let is_listed = param == Param::indirect && call.state.local.open_list.is_some();
    call.report_if(is_listed, None, IndirectInDisplayList);
    let is_pointer = call.parameter(param).is_some_and(|own| own.is_pointer());
    let offset = if is_pointer {
        call.pointer(param).number
    } else {
        call.passes(param).then(|| call.int(param) as u64)
    };
    let Some(id) = call.state.local.bound_buffer(buffer_target) else {
        // A compatibility profile reads the commands of a draw from client memory then.
        let is_refused = call.report_if(!is_pointer, None, DrawBufferUnbound { buffer_target })
            || call.report(param, ClientCommands);
        call.report_if(
            is_refused && offset.is_some_and(|own| own % 4 != 0),
            param,
            CommandsMisaligned,
        );
        bytes.filter(|_| !is_refused).map(|bytes| call.has_elements(param, bytes));
        return;
    };
    let buffer = &call.state.buffers[id];
    call.report_if(offset.is_some_and(|own| own % 4 != 0), param, CommandsMisaligned);
    check_buffer(call, id);
    match bytes.filter(|own| *own > 0 && (is_pointer || offset.is_some())) {
        Some(_) if buffer.is_unknown => call.may_break(Rule::CommandsExceedBuffer),
        Some(needed) => {
            let available = offset.map_or(0, |own| buffer.size.saturating_sub(own));
            let shortage = CommandsExceedBuffer {
                buffer_target,
                needed: needed as i64,
                available: available as i64,
            };
            call.report_if(needed > available, param, shortage);
        }
        None => {}
    }
}

/// The input of a vertex shader that reads an attribute: `Some(None)` if it is certain that none
/// does.
fn reader(executable: &Executable, index: u32) -> Option<Option<&Resource>> {
    let mut inputs = executable.interface.active(PROGRAM_INPUT);
    let first = |own: &Resource| executable.number_of(PROGRAM_INPUT, own);
    let covers = |own: &&Resource| {
        let length = own.locations(PROGRAM_INPUT);
        first(own).is_some_and(|first| index.checked_sub(first).is_some_and(|steps| steps < length))
    };
    let found = inputs.clone().find(covers);
    (found.is_some() || executable.interface.is_complete && inputs.all(|own| first(own).is_some()))
        .then_some(found)
}

/// Checks the enabled arrays, and holds them against the vertex shader's inputs.
pub(super) fn check_arrays(call: &mut Checker, reach: Reach) {
    let (state, local) = (call.state, &call.state.local);
    let array = &local.vertex_arrays[local.vertex_array];
    array.vertex_buffers().for_each(|id| check_buffer(call, id));
    let executable = state.stage_program(VERTEX_SHADER).map(|(_, own)| own);
    let instances = call.get(Param::instancecount).unwrap_or(1).max(0) as u64;
    if call.has(Param::instancecount) && array.enabled().all(|(.., binding)| binding.divisor != 0) {
        call.report(None, ArraysAllInstanced);
    }
    for (index, attribute, binding) in array.enabled() {
        let Some(buffer) = binding.buffer.map(|id| &state.buffers[id]) else {
            call.report(None, ArrayWithoutBuffer { attribute: index.into() });
            continue;
        };
        let count = match (reach, binding.divisor) {
            _ if reach == Reach::Vertices(0) || instances == 0 => continue,
            (Reach::Vertices(count), 0) => Some(count),
            (_, 0) => None,
            (_, divisor) => {
                Some(instances.div_ceil(divisor.into()) + u64::from(call.uint(Param::baseinstance)))
            }
        };
        let Some(count) = count.filter(|_| !buffer.is_unknown) else {
            call.may_break(Rule::VerticesExceedBuffer);
            continue;
        };
        let last = binding.offset.saturating_add((count - 1).saturating_mul(binding.stride.into()));
        let needed = last
            .saturating_add(u64::from(attribute.relative_offset) + u64::from(attribute.bytes()));
        if needed > buffer.size {
            let needed = needed.try_into().unwrap_or(i64::MAX);
            let shortage = VerticesExceedBuffer {
                attribute: index.into(),
                needed,
                available: buffer.size as i64,
            };
            match executable.map(|own| reader(own, index)) {
                Some(Some(found)) => _ = call.report_if(found.is_some(), None, shortage),
                Some(None) => call.compiler_decides(Rule::VerticesExceedBuffer),
                None => {}
            }
        }
    }
    executable.into_iter().for_each(|own| check_types(call, own));
}

/// An input gets floats, signed or unsigned integers, and must be declared as what it gets.
fn check_types(call: &mut Checker, executable: &Executable) {
    let local = &call.state.local;
    let array = &local.vertex_arrays[local.vertex_array];
    for input in executable.interface.active(PROGRAM_INPUT) {
        let Some(declared) = input.basic_type else { continue };
        let Some(index) = executable.number_of(PROGRAM_INPUT, input) else {
            let are_floats = local.current_attribute_types.is_empty()
                && array.enabled().all(|(_, own, _)| own.scalar == Scalar::Float);
            if !are_floats || declared.scalar != Scalar::Float {
                call.compiler_decides(Rule::AttributeTypeMismatch);
            }
            continue;
        };
        let attribute = array.attribute(index);
        let current =
            || local.current_attribute_types.get(&index).copied().unwrap_or(Scalar::Float);
        let given = if attribute.is_enabled { attribute.scalar } else { current() };
        // The type of a current value that was given in doubles is not kept.
        if given != declared.scalar && (attribute.is_enabled || declared.scalar != Scalar::Double) {
            let (variable, declared) = (call.keep(&input.name), call.keep(declared));
            call.report(
                None,
                AttributeTypeMismatch { attribute: index.into(), variable, declared },
            );
        }
    }
}
