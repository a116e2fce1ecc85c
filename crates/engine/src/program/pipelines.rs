//! Program pipeline objects. A generated name gets its object from the first call that names it.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::{PROGRAMS, check_not_running, linked, named_program};
use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Id, OutOfMemory, Pipeline, STAGES, State, stage_index};
use crate::violation::Dependency;
use crate::violation::rules::{NameNotGenerated, ProgramNotSeparable};

/// The name of the pipeline that the call is about, which cannot be zero.
pub(super) fn named_pipeline(call: &mut Checker) -> Option<u32> {
    let name = call.valid(Param::pipeline)?;
    call.report_if(name == 0, Param::pipeline, NameNotGenerated { name: 0 });
    Some(name).filter(|name| *name != 0)
}

pub(super) fn pipeline_mut(state: &mut State, name: u32) -> &mut Pipeline {
    let id = state.local.pipelines.find_or_insert(name, Default::default);
    &mut state.local.pipelines[id]
}

/// `glBindProgramPipeline`.
pub(super) struct Bind(u32);

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        check_not_running(call);
        Some(Self(call.uint(Param::pipeline)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let pipelines = &mut state.local.pipelines;
        state.local.pipeline =
            (self.0 != 0).then(|| pipelines.find_or_insert(self.0, Default::default));
        Ok(())
    }
}

/// `glUseProgramStages` and `glActiveShaderProgram`: the pipeline's name and the program.
pub(super) struct UseStages(u32, Option<Id>);

impl Plan for UseStages {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let (local, name) = (&call.state.local, named_pipeline(call));
        let sets_stages = call.has(Param::stages);
        let is_current =
            local.pipeline.is_some() && name == Some(local.pipelines.name_or_zero(local.pipeline));
        if sets_stages && is_current {
            check_not_running(call);
        }
        call.passes(Param::stages);
        if call.uint(Param::program) == 0 {
            return Some(Self(name?, None));
        }
        let id = named_program(call)?;
        let is_separable = linked(call, id)?.interface.is_separable;
        call.report_if(sets_stages && !is_separable, Param::program, ProgramNotSeparable);
        Some(Self(name?, Some(id)))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let interface = self.1.and_then(|id| state.programs[id].interface.clone());
        let pipeline = pipeline_mut(state, self.0);
        if !call.has(Param::stages) {
            pipeline.active = self.1;
        }
        for (place, stage) in pipeline.stages.iter_mut().zip(STAGES) {
            let program =
                self.1.filter(|_| interface.as_ref().is_some_and(|own| own.may_have(stage.name)));
            if call.uint(Param::stages) & stage.bit != 0 && *place != program {
                (*place, pipeline.changes) = (program, pipeline.changes + 1);
            }
        }
        state.collect_programs();
        Ok(())
    }
}

/// `glGetProgramPipelineiv` and `glGetProgramPipelineInfoLog`.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let (state, name) = (call.state, named_pipeline(call)?);
    if call.has(Param::infoLog) {
        return Some(Reply::text(""));
    }
    let unbound = Pipeline::default();
    let pipeline =
        state.local.pipelines.find(name).map_or(&unbound, |id| &state.local.pipelines[id]);
    let reply = match call.valid(Param::pname)? {
        ACTIVE_PROGRAM => Reply::of(state.programs.name_or_zero(pipeline.active)),
        VALIDATE_STATUS => Reply::flag(pipeline.is_validated),
        INFO_LOG_LENGTH => Reply::of(0),
        stage => Reply::of(state.programs.name_or_zero(pipeline.stages[stage_index(stage)?])),
    };
    Some(reply.noting(move |state| _ = pipeline_mut(state, name)))
}
