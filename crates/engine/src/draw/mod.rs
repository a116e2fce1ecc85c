//! Draws and dispatches. Nothing is rasterised: a draw is held against its vertices, its programs,
//! its textures and its framebuffer, and then makes unknown all that it may write.

mod effects;
mod outputs;
mod programs;
mod textures;
mod vertices;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

pub(crate) use effects::finish_draw;
use programs::InUse;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::framebuffer::source;
use crate::state::{OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::{EndWithoutBegin, NoProgramForStage, WorkGroupsExceedLimit};

pub(crate) const DRAW: &str = "draw";

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<Draw>(DRAW),
    Handler::of::<Immediate<true>>("begin"),
    Handler::of::<Immediate<false>>("draw-shape"),
    Handler::of::<End>("end"),
    Handler::of::<Dispatch>("dispatch"),
];

const PIPELINE: &[Dependency] =
    &[Dependency::Program, Dependency::VertexArray, Dependency::TransformFeedback];

/// The rules that hold for every way of giving vertices. Without a `mode`, that is invalid already.
fn check_pipeline<'a>(call: &mut Checker<'a>, mode: Option<u32>) -> InUse<'a> {
    let id = call.state.local.draw_framebuffer;
    let is_complete = source::check_complete(call, id) == Some(true);
    let in_use = InUse::of(call.state, true);
    programs::check(call, &in_use);
    programs::check_primitives(call, mode);
    textures::check(call, &in_use, is_complete.then_some(id));
    if is_complete {
        outputs::check(call, id);
        if call.is_on(Rule::DrawViewsDiffer) {
            programs::check_views(call, id);
        }
    }
    in_use
}

/// `glDrawArrays`, `glDrawElements` and their other forms: how many vertices transform feedback
/// records, as far as the arguments show.
struct Draw(u64);

impl Plan for Draw {
    const READS: &'static [Dependency] = PIPELINE;

    fn check(call: &mut Checker) -> Option<Self> {
        let mode = call.valid(Param::mode);
        let reach = vertices::check_call(call);
        check_pipeline(call, mode);
        vertices::check_arrays(call, reach);
        Some(Self(programs::check_capture(call, mode)))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let capture = &mut state.local.transform_feedbacks[state.local.transform_feedback].capture;
        capture.iter_mut().for_each(|own| own.vertices = own.vertices.saturating_add(self.0));
        finish_draw(state, call);
        Ok(())
    }
}

/// `glBegin`, or without `BEGINS`, a call such as `glRectf` that stands for a whole primitive.
struct Immediate<const BEGINS: bool>;

impl<const BEGINS: bool> Plan for Immediate<BEGINS> {
    const CHANGES: &'static [Dependency] = if BEGINS { &[Dependency::Primitive] } else { &[] };
    const READS: &'static [Dependency] = &[Dependency::Program, Dependency::TransformFeedback];

    fn check(call: &mut Checker) -> Option<Self> {
        let mode = match call.valid(Param::mode) {
            mode if BEGINS => mode,
            Some(POINT) => Some(POINTS),
            Some(LINE) => Some(LINE_STRIP),
            other => other.map(|_| POLYGON),
        };
        for corner in
            [Param::v1, Param::v2].into_iter().filter(|own| call.has(*own)).collect::<Vec<_>>()
        {
            call.has_elements(corner, 2);
        }
        check_pipeline(call, mode);
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.inside_begin = BEGINS;
        finish_draw(state, call);
        Ok(())
    }
}

struct End;

impl Plan for End {
    fn check(call: &mut Checker) -> Option<Self> {
        call.report_if(!call.state.local.inside_begin, None, EndWithoutBegin);
        Some(Self)
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.inside_begin = false;
        Ok(())
    }
}

/// `glDispatchCompute` and `glDispatchComputeIndirect`.
struct Dispatch;

impl Plan for Dispatch {
    const READS: &'static [Dependency] = &[Dependency::Program];

    fn check(call: &mut Checker) -> Option<Self> {
        let (in_use, stage) = (InUse::of(call.state, false), COMPUTE_SHADER);
        match in_use.executables().next() {
            Some(own) if own.interface.has(stage).is_none() => {
                call.compiler_decides(Rule::NoProgramForStage);
            }
            found => _ = call.report_if(found.is_none(), None, NoProgramForStage { stage }),
        }
        if call.has(Param::indirect) {
            // The three counts of work groups.
            vertices::check_commands(call, (Param::indirect, DISPATCH_INDIRECT_BUFFER), Some(12));
        }
        let limits = call
            .tables
            .all_limits
            .get(MAX_COMPUTE_WORK_GROUP_COUNT)
            .map_or(&[][..], |own| own.numbers());
        for (param, limit) in
            [Param::num_groups_x, Param::num_groups_y, Param::num_groups_z].into_iter().zip(limits)
        {
            call.report_if(
                call.int(param) as f64 > *limit,
                param,
                WorkGroupsExceedLimit {
                    limit: *limit as i64,
                    limit_name: MAX_COMPUTE_WORK_GROUP_COUNT,
                },
            );
        }
        if in_use.executables().next().is_some() {
            programs::check(call, &in_use);
            textures::check(call, &in_use, None);
        }
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        effects::run_shaders(state, call, false);
        Ok(())
    }
}
