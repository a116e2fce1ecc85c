//! Transform feedback: binding its objects, and beginning, pausing and ending it.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::Rule;

use crate::buffer::indexed::binding_points;
use crate::declared::{Applier, Checker, Handler, Plan, Reply};
use crate::program::check_not_running;
use crate::state::{Capture, Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<Bind>("bind-transform-feedback"),
    Handler::of::<Control>("transform-feedback"),
    Handler::query("get-transform-feedback", get),
];

/// `glBindTransformFeedback`: the name.
struct Bind(u32);

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = &[Dependency::TransformFeedback];

    fn check(call: &mut Checker) -> Option<Self> {
        call.passes(Param::target);
        check_not_running(call);
        Some(Self(call.uint(Param::id)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let local = &mut state.local;
        local.transform_feedback = match self.0 {
            0 => local.default_transform_feedback,
            name => local.transform_feedbacks.find_or_insert(name, Default::default),
        };
        Ok(())
    }
}

/// `glBeginTransformFeedback` and the calls that pause, resume and end it: the capture from now on.
struct Control(Option<Capture>);

/// The pipeline in use, as a [`Capture`] remembers it.
fn pipeline(state: &State) -> Option<(u32, u64)> {
    let local = &state.local;
    Some((local.pipelines.name_or_zero(local.pipeline), local.pipeline_in_use()?.changes))
}

impl Plan for Control {
    const CHANGES: &'static [Dependency] = &[Dependency::TransformFeedback];
    const READS: &'static [Dependency] = &[Dependency::TransformFeedback, Dependency::Program];

    fn check(call: &mut Checker) -> Option<Self> {
        let (state, capture) = (call.state, call.state.local.capture());
        if call.has(Param::primitiveMode) {
            let mode = call.valid(Param::primitiveMode);
            call.report_if(capture.is_some(), None, TransformFeedbackActive);
            let program = check_outputs(call);
            let (is_paused, pipeline) = (false, pipeline(state));
            return Some(Self(Some(Capture {
                mode: mode?,
                is_paused,
                program: program?,
                pipeline,
                vertices: 0,
            })));
        }
        call.report_if(capture.is_none(), None, TransformFeedbackNotActive);
        let capture = capture?;
        Some(Self(match call.description.function {
            Function::PauseTransformFeedback => {
                call.report_if(capture.is_paused, None, TransformFeedbackPaused);
                Some(Capture { is_paused: true, ..capture })
            }
            Function::ResumeTransformFeedback => {
                call.report_if(!capture.is_paused, None, TransformFeedbackRunning);
                let program = state.last_vertex_program().map(|(id, _)| id);
                let has_changed =
                    program != Some(capture.program) || pipeline(state) != capture.pipeline;
                let name = state.programs.name_of(capture.program).into();
                call.report_if(has_changed, None, TransformFeedbackProgramChanged { name });
                Some(Capture { is_paused: false, ..capture })
            }
            _ => None,
        }))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let object = &mut state.local.transform_feedbacks[state.local.transform_feedback];
        (object.capture, object.has_ended) = (self.0, object.has_ended || self.0.is_none());
        state.collect_programs();
        Ok(())
    }
}

/// Checks that there are outputs to record and buffers for them, and tells their program.
fn check_outputs(call: &mut Checker) -> Option<Id> {
    let (local, found) = (&call.state.local, call.state.last_vertex_program());
    let captured = found.map(|(_, own)| own.interface.captured.as_deref());
    match captured {
        None | Some(Some([])) => _ = call.report(None, TransformFeedbackWithoutOutputs),
        Some(None) => call.compiler_decides(Rule::TransformFeedbackWithoutOutputs),
        Some(Some(buffers)) => {
            // A buffer that `gl_NextBuffer` passes over is not written.
            let mut used = (0..).zip(buffers).filter(|(_, bytes)| **bytes != Some(0));
            let unbound = used.find(|(index, _)| {
                local.indexed_buffer(TRANSFORM_FEEDBACK_BUFFER, *index).is_none()
            });
            unbound.map(|(index, _)| {
                call.report(None, TransformFeedbackBufferUnbound { point: index.into() })
            });
        }
    }
    let ranges: Vec<_> =
        local.indexed_buffers(TRANSFORM_FEEDBACK_BUFFER).map(|(_, own)| own.buffer).collect();
    if let Some((_, id)) = ranges.iter().enumerate().find(|(at, id)| ranges[..*at].contains(id)) {
        call.report(
            None,
            TransformFeedbackBufferShared { name: call.state.buffers.name_of(*id).into() },
        );
    }
    if let Some(id) =
        ranges.iter().find(|id| call.state.buffers[**id].exclusive_mapping().is_some())
    {
        call.report(None, UsedBufferMapped { name: call.state.buffers.name_of(*id).into() });
    }
    found.map(|(id, _)| id)
}

/// `glGetTransformFeedback*`.
fn get(call: &mut Checker) -> Option<Reply> {
    let (local, index) = (&call.state.local, call.uint(Param::index));
    let id = call.valid(Param::xfb).and_then(|name| local.transform_feedback_named(name));
    let Some((limit_name, limit)) = binding_points(call.tables, TRANSFORM_FEEDBACK_BUFFER) else {
        return call.skip();
    };
    call.report_if(
        index >= limit,
        Param::index,
        IndexExceedsLimit { limit_name, limit: limit.into() },
    );
    let object = &local.transform_feedbacks[id?];
    let range = object.buffers.get(&index);
    Some(match call.valid(Param::pname)? {
        TRANSFORM_FEEDBACK_ACTIVE => Reply::flag(object.capture.is_some()),
        TRANSFORM_FEEDBACK_PAUSED => Reply::flag(object.capture.is_some_and(|own| own.is_paused)),
        TRANSFORM_FEEDBACK_BUFFER_START => Reply::of(range.map_or(0, |own| own.offset) as f64),
        TRANSFORM_FEEDBACK_BUFFER_SIZE => Reply::of(range.map_or(0, |own| own.size) as f64),
        _ => Reply::of(call.state.buffers.name_or_zero(range.map(|own| own.buffer))),
    })
}
