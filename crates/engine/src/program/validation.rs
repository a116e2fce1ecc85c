//! Whether the programs in use can run together, which draws, dispatches and `glValidateProgram*`
//! all ask.

use glverdict_glsl::{Opaque, Type};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::named_program;
use super::pipelines::{named_pipeline, pipeline_mut};
use crate::declared::{Checker, Reply};
use crate::state::{Executable, Id, Outcome, Pipeline, Resource, STAGES, State, stage_index};
use crate::violation::Details;
use crate::violation::rules::*;

/// A sampler that a program is taken to use.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub uniform: &'a Resource,
    pub basic_type: Type,
    /// `None` if a recording left it out.
    pub unit: Option<u32>,
    /// Whether it is sure to be active: it has a location, or is no member of a structure and was
    /// given its unit by its layout.
    pub is_certain: bool,
}

pub(crate) fn samplers(executable: &Executable) -> impl Iterator<Item = Sampler<'_>> + Clone {
    executable.opaque_uniforms().filter_map(|(position, unit)| {
        let uniform = &executable.interface.list(UNIFORM)[position];
        let basic_type =
            uniform.basic_type.filter(|own| !matches!(own.opaque, Some(Opaque::Image(_))))?;
        let is_certain = executable.location_of(position, 0).is_some()
            || uniform.binding != 0 && !uniform.is_member && unit == Some(uniform.binding);
        Some(Sampler { uniform, basic_type, unit, is_certain })
    })
}

/// Two samplers of different types on one unit. A pair that is sure to be active comes first.
pub(crate) fn sampler_clash<'a>(samplers: &[Sampler<'a>]) -> Option<[Sampler<'a>; 2]> {
    let pairs = samplers
        .iter()
        .enumerate()
        .flat_map(|(index, one)| samplers[..index].iter().map(move |other| [*other, *one]));
    let clashes = pairs.filter(|[one, other]| {
        one.unit.is_some() && one.unit == other.unit && one.basic_type != other.basic_type
    });
    clashes.min_by_key(|pair| pair.iter().any(|own| !own.is_certain))
}

/// The first thing that keeps a pipeline's programs from running together.
pub(crate) fn pipeline_violation(state: &State, pipeline: &Pipeline) -> Option<Details> {
    let programs = || pipeline.stages.iter().flatten().copied();
    if programs().next().is_none() {
        return Some(PipelineEmpty.into());
    }
    let drawing = &pipeline.stages[..stage_index(COMPUTE_SHADER)?];
    programs().find_map(|id| {
        let interface = &state.programs[id].executable.as_ref()?.interface;
        let name = state.programs.name_of(id).into();
        let mut places = STAGES.iter().zip(pipeline.stages);
        if !interface.is_separable {
            return Some(PipelineProgramNotSeparable { name }.into());
        }
        if let Some((stage, _)) =
            places.find(|(stage, own)| interface.has(stage.name) == Some(true) && *own != Some(id))
        {
            return Some(PipelineProgramPartial { name, stage: stage.name }.into());
        }
        let (first, last) = (
            drawing.iter().position(|own| *own == Some(id))?,
            drawing.iter().rposition(|own| *own == Some(id))?,
        );
        let is_split = drawing[first..last].iter().flatten().any(|own| *own != id)
            && interface.stages.is_some();
        is_split.then(|| PipelineProgramSplit { name }.into())
    })
}

fn have_clashing_samplers(state: &State, programs: &[Id]) -> bool {
    let executables = programs.iter().filter_map(|id| state.programs[*id].executable.as_ref());
    sampler_clash(&executables.flat_map(samplers).collect::<Vec<_>>()).is_some()
}

/// `glValidateProgram` and `glValidateProgramPipeline`, which only set a status.
pub(super) fn validate(call: &mut Checker) -> Option<Reply> {
    let state = call.state;
    if call.has(Param::program) {
        let id = named_program(call)?;
        let is_valid =
            state.programs[id].linked != Outcome::Failed && !have_clashing_samplers(state, &[id]);
        return Some(Reply::none().noting(move |state| state.programs[id].is_validated = is_valid));
    }
    let name = named_pipeline(call)?;
    let is_valid =
        state.local.pipelines.find(name).map(|id| &state.local.pipelines[id]).is_some_and(|own| {
            let programs: Vec<Id> = own.stages.into_iter().flatten().collect();
            let lacks_vertex_shader =
                own.stages[0].is_none() && own.stages[1..4].iter().any(Option::is_some);
            pipeline_violation(state, own).is_none()
                && !lacks_vertex_shader
                && !have_clashing_samplers(state, &programs)
        });
    Some(Reply::none().noting(move |state| pipeline_mut(state, name).is_validated = is_valid))
}
