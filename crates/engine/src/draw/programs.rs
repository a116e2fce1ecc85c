//! The rules between a draw and the programs in use: their stages, their blocks, and transform
//! feedback.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use crate::declared::Checker;
use crate::pixel::memory::check_not_capturing;
use crate::program::validation::pipeline_violation;
use crate::state::{Executable, Id, Outcome, Resource, STAGES, State};
use crate::violation::rules::*;

/// The programs that a draw or a dispatch runs, each once, in the order of their stages.
pub(super) struct InUse<'a> {
    programs: [Option<(Id, &'a Executable)>; 5],
    pub draws: bool,
}

impl<'a> InUse<'a> {
    /// Those of a dispatch, unless it `draws`.
    #[inline]
    pub fn of(state: &'a State, draws: bool) -> Self {
        if !draws {
            return Self {
                programs: [state.stage_program(COMPUTE_SHADER), None, None, None, None],
                draws,
            };
        }
        let mut programs = [None; 5];
        for (index, stage) in STAGES[..5].iter().enumerate() {
            let is_new =
                |(id, _): &(Id, _)| programs.iter().flatten().all(|(own, _): &(Id, _)| own != id);
            programs[index] = state.stage_program(stage.name).filter(is_new);
            // A program that is in use as a whole has all the stages that there are.
            if programs[index].is_some() && state.local.program.is_some() {
                break;
            }
        }
        Self { programs, draws }
    }

    pub fn executables(&self) -> impl Iterator<Item = &'a Executable> + Clone {
        self.programs.iter().flatten().map(|(_, own)| *own)
    }
}

/// The rules on the programs themselves, whatever they are given.
pub(super) fn check(call: &mut Checker, in_use: &InUse) {
    let (state, local) = (call.state, &call.state.local);
    call.report_if(local.program.is_none() && local.pipeline.is_none(), None, DrawWithoutProgram);
    let has = |stage| in_use.executables().any(|own| own.interface.may_have(stage));
    if local.may_run_assembly && !(has(VERTEX_SHADER) && has(FRAGMENT_SHADER)) {
        call.may_break(Rule::NoProgramForStage);
    }
    if let Some(id) = local.program.filter(|id| state.programs[*id].linked == Outcome::Failed) {
        call.report(None, DrawAfterFailedLink { name: state.programs.name_of(id).into() });
    }
    if let Some(pipeline) = local.pipeline_in_use() {
        match pipeline_violation(state, pipeline) {
            Some(fault) => _ = call.report(None, fault),
            None if call.is_on(Rule::PipelineInterfaceMismatch) => check_interfaces(call, in_use),
            None => {}
        }
    }
    in_use.executables().for_each(|executable| check_blocks(call, executable));
}

/// GLES holds the outputs of each program of a pipeline against the inputs of the next.
fn check_interfaces(call: &mut Checker, in_use: &InUse) {
    for (earlier, later) in in_use.executables().zip(in_use.executables().skip(1)) {
        if !earlier.interface.is_complete || !later.interface.is_complete {
            return call.compiler_decides(Rule::PipelineInterfaceMismatch);
        }
        let (outputs, inputs) =
            (earlier.interface.list(PROGRAM_OUTPUT), later.interface.list(PROGRAM_INPUT));
        let is_unmatched = |one: &&Resource, others: &[Resource]| {
            let is_same = |other: &Resource| {
                if one.number.is_some() {
                    one.number == other.number
                } else {
                    one.name == other.name
                }
            };
            !one.name.starts_with("gl_")
                && !others.iter().any(|other| is_same(other) && other.basic_type == one.basic_type)
        };
        let stray = inputs.iter().find(|own| is_unmatched(own, outputs));
        match stray.or_else(|| outputs.iter().find(|own| is_unmatched(own, inputs))) {
            Some(own) if own.is_used && !own.is_member && own.block.is_none() => {
                let variable = call.keep(&own.name);
                call.report(None, PipelineInterfaceMismatch { variable });
            }
            Some(_) => call.compiler_decides(Rule::PipelineInterfaceMismatch),
            None => {}
        }
    }
}

/// Each block that a program uses needs a buffer that is large enough.
fn check_blocks(call: &mut Checker, executable: &Executable) {
    let state = call.state;
    for (interface, target) in
        [(UNIFORM_BLOCK, UNIFORM_BUFFER), (SHADER_STORAGE_BLOCK, SHADER_STORAGE_BUFFER)]
    {
        for (position, own) in executable.interface.list(interface).iter().enumerate() {
            let Some(point) = executable.block_binding(interface, position) else {
                call.may_break(Rule::BlockNotBacked);
                continue;
            };
            let range = state.local.indexed_buffer(target, point);
            let available = range.map_or(0, |range| range.available(&state.buffers[range.buffer]));
            match range.map(|range| (range.buffer, &state.buffers[range.buffer])) {
                Some((_, buffer)) if buffer.is_unknown => call.may_break(Rule::BlockNotBacked),
                // Only the `std140` layout of a uniform block has a size that is known.
                Some((id, _)) if available >= own.size || interface != UNIFORM_BLOCK => {
                    if own.is_used {
                        check_buffer(call, id);
                    }
                }
                // A block that no shader reads may be active all the same.
                _ if !own.is_used => call.compiler_decides(Rule::BlockNotBacked),
                _ => {
                    let (block, point) = (call.keep(&own.name), point.into());
                    call.report(
                        None,
                        BlockNotBacked {
                            block,
                            point,
                            needed: own.size as i64,
                            available: available as i64,
                        },
                    );
                }
            }
        }
    }
}

/// The rules on any buffer that a draw or a dispatch reads.
#[inline]
pub(super) fn check_buffer(call: &mut Checker, id: Id) {
    if call.state.buffers[id].exclusive_mapping().is_some()
        && !call.has_reported(Rule::UsedBufferMapped)
    {
        call.report(None, UsedBufferMapped { name: call.state.buffers.name_of(id).into() });
    }
    check_not_capturing(call, id);
}

/// The rules of multiview, on a framebuffer that is complete.
pub(super) fn check_views(call: &mut Checker, framebuffer: Id) {
    let (state, views) = (call.state, call.state.local.framebuffers[framebuffer].views());
    if let Some((_, own)) = state.stage_program(VERTEX_SHADER) {
        let declared = own
            .interface
            .layout(VERTEX_SHADER)
            .and_then(|own| own.number("num_views").unwrap_or(Some(1)));
        match declared {
            Some(declared) => {
                let views = i64::from(views.max(1));
                call.report_if(declared != views, None, DrawViewsDiffer { declared, views });
            }
            None if views > 0 => call.compiler_decides(Rule::DrawViewsDiffer),
            None => {}
        }
    }
    let has = |stage| {
        state.stage_program(stage).is_some_and(|own| own.1.interface.has(stage) == Some(true))
    };
    let goes_on = || {
        [TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER, GEOMETRY_SHADER].into_iter().any(has)
            || state.local.running_capture().is_some()
    };
    call.report_if(views > 0 && goes_on(), None, MultiviewStage);
}

/// The primitives that a mode is made of, as a geometry shader would take them.
fn primitive_of(mode: u32) -> u32 {
    match mode {
        LINE_LOOP | LINE_STRIP => LINES,
        TRIANGLE_STRIP | TRIANGLE_FAN => TRIANGLES,
        LINE_STRIP_ADJACENCY => LINES_ADJACENCY,
        TRIANGLE_STRIP_ADJACENCY => TRIANGLES_ADJACENCY,
        other => other,
    }
}

/// Follows the primitives through tessellation and the geometry shader to transform feedback.
pub(super) fn check_primitives(call: &mut Checker, mode: Option<u32>) {
    let state = call.state;
    let stages = [VERTEX_SHADER, TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER, GEOMETRY_SHADER];
    let [vertex, control, evaluation, geometry] =
        stages.map(|stage| Some(&state.stage_program(stage)?.1.interface));
    if [control, evaluation, geometry].into_iter().flatten().any(|own| own.stages.is_none()) {
        call.compiler_decides(Rule::GeometryInputMismatch);
        return state
            .local
            .running_capture()
            .map_or((), |_| call.compiler_decides(Rule::TransformFeedbackModeMismatch));
    }
    let later =
        stages[1..].iter().zip([control, evaluation, geometry]).find(|(_, own)| own.is_some());
    if let Some((&stage, _)) = later.filter(|_| vertex.is_none()) {
        call.report(None, DrawWithoutVertexShader { stage });
    }
    call.report_if(control.is_some() && evaluation.is_none(), None, TessellationWithoutEvaluation);
    call.report_if(control.is_none() && evaluation.is_some(), None, TessellationWithoutControl);
    let Some(mode) = mode else { return };
    let param = call.has(Param::mode).then_some(Param::mode);
    let mut given = match (evaluation, mode == PATCHES) {
        (None, false) => Some(primitive_of(mode)),
        (None, true) | (Some(_), false) => {
            call.report_if(mode == PATCHES, param, PatchesWithoutTessellation);
            call.report_if(mode != PATCHES, param, TessellationNeedsPatches);
            return;
        }
        (Some(own), true) => own.layout(TESS_EVALUATION_SHADER).and_then(|layout| {
            let made = layout.input_primitive()?;
            layout.input_choice(&[("point_mode", POINTS)]).or(Some(if made == ISOLINES {
                LINES
            } else {
                TRIANGLES
            }))
        }),
    };
    if let Some(layout) = geometry.map(|own| own.layout(GEOMETRY_SHADER)) {
        match given.zip(layout.and_then(|own| own.input_primitive())) {
            Some((given, taken)) => {
                _ = call.report_if(given != taken, param, GeometryInputMismatch { given, taken })
            }
            None => call.compiler_decides(Rule::GeometryInputMismatch),
        }
        given = layout.and_then(|own| own.output_primitive()).map(primitive_of);
    }
    let Some(capture) = state.local.running_capture() else { return };
    let recorded = given.map(|own| match own {
        LINES_ADJACENCY => LINES,
        TRIANGLES_ADJACENCY | QUADS | QUAD_STRIP | POLYGON => TRIANGLES,
        other => other,
    });
    let taken = capture.mode;
    match recorded {
        Some(given) if given != taken => {
            _ = call.report(param, TransformFeedbackModeMismatch { given, taken })
        }
        Some(_) => {
            _ = call.report_if(mode != taken, param, TransformFeedbackModeNotIdentical { taken })
        }
        None => call.compiler_decides(Rule::TransformFeedbackModeMismatch),
    }
}

/// The rules of GLES 3.0 and 3.1, where the vertices that are recorded can be counted beforehand.
/// Tells how many they are.
pub(super) fn check_capture(call: &mut Checker, mode: Option<u32>) -> u64 {
    let state = call.state;
    let Some(capture) = state.local.running_capture() else { return 0 };
    if call.is_on(Rule::TransformFeedbackBufferShared) {
        let mut written =
            state.local.indexed_buffers(TRANSFORM_FEEDBACK_BUFFER).map(|(_, own)| own.buffer);
        let shared = written.find(|id| crate::buffer::is_bound_for_another_use(call, *id));
        if let Some(id) = shared.filter(|_| !call.has_reported(Rule::TransformFeedbackBufferShared))
        {
            check_not_capturing(call, id);
        }
    }
    let is_counted = call.has(Param::first) && !call.has(Param::drawcount);
    call.report_if(!is_counted, None, TransformFeedbackDrawUncounted);
    let each = match mode.filter(|own| is_counted && *own == capture.mode) {
        Some(POINTS) => 1,
        Some(LINES) => 2,
        Some(_) => 3,
        None => return 0,
    };
    let natural = |param| call.get(param).unwrap_or(1).max(0) as u64;
    let vertices = natural(Param::count) / each * each * natural(Param::instancecount);
    let executable = state.programs[capture.program].executable.as_ref();
    let Some(buffers) = executable.and_then(|own| own.interface.captured.as_ref()) else {
        call.compiler_decides(Rule::TransformFeedbackOverflow);
        return vertices;
    };
    for (point, bytes) in (0..).zip(buffers) {
        let range = state.local.indexed_buffer(TRANSFORM_FEEDBACK_BUFFER, point);
        let room = range
            .filter(|own| !state.buffers[own.buffer].is_unknown)
            .map(|own| own.available(&state.buffers[own.buffer]));
        let Some((bytes, room)) = bytes.zip(room) else {
            call.compiler_decides(Rule::TransformFeedbackOverflow);
            continue;
        };
        let needed =
            bytes.saturating_mul(capture.vertices.saturating_add(vertices)).min(i64::MAX as u64);
        let overflow = TransformFeedbackOverflow {
            point: point.into(),
            needed: needed as i64,
            available: room as i64,
        };
        if call.report_if(vertices > 0 && needed > room, Param::count, overflow) {
            break;
        }
    }
    vertices
}
