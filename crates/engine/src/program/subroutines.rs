//! Subroutine uniforms. Which subroutine each one is given is checked, and not kept.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use super::resources::{check_index, count, longest_name};
use super::{PROGRAMS, named_program};
use crate::declared::{Checker, Reply};
use crate::state::{Executable, Id, Resource, STAGES, Stage, stage_index};
use crate::violation::Dependencies;
use crate::violation::rules::*;

fn stage_of(call: &mut Checker) -> Option<Stage> {
    Some(STAGES[stage_index(call.valid(Param::shadertype)?)?])
}

/// The program that is active for the call's stage.
fn active<'a>(call: &mut Checker<'a>) -> Option<(Stage, Id, &'a Executable)> {
    call.reads(const { Dependencies::of(PROGRAMS) });
    let stage = stage_of(call)?;
    let found = call.state.stage_program(stage.name);
    call.report_if(found.is_none(), Param::shadertype, NoProgramForStage { stage: stage.name });
    found.map(|(id, executable)| (stage, id, executable))
}

/// How many locations a stage's subroutine uniforms take, if that is certain.
fn location_count(executable: &Executable, stage: Stage) -> Option<u32> {
    let uniforms = executable.interface.list(stage.subroutine_uniforms);
    let is_certain = executable.interface.is_complete
        && uniforms.iter().all(|uniform| uniform.is_used && uniform.length != Some(0));
    let sum = uniforms.iter().map(Resource::elements).fold(0, u32::saturating_add);
    let end =
        uniforms.iter().filter_map(|own| Some(own.number?.saturating_add(own.elements()))).max();
    executable.counts.get(&stage.name).copied().or(is_certain.then_some(sum.max(end.unwrap_or(0))))
}

/// `glUniformSubroutinesuiv`.
pub(super) fn set(call: &mut Checker) -> Option<Reply> {
    let (stage, id, executable) = active(call)?;
    let count = call.natural(Param::count)?;
    match location_count(executable, stage) {
        Some(locations) if count != locations.into() => {
            call.report(Param::count, SubroutineCountMismatch { locations: locations.into() });
            return None;
        }
        Some(_) => {}
        None => call.compiler_decides(Rule::SubroutineCountMismatch),
    }
    let uniforms = executable.interface.list(stage.subroutine_uniforms);
    let first = |own: &Resource| {
        executable.number_of(stage.subroutine_uniforms, own).or((uniforms.len() == 1).then_some(0))
    };
    for (location, index) in (0..).zip(call.numbers(Param::indices, count)?.names()) {
        let covers = |own: &&Resource| {
            first(own).is_some_and(|first| {
                (first..first.saturating_add(own.elements())).contains(&location)
            })
        };
        let uniform = uniforms.iter().find(covers);
        // A location that no uniform has is ignored.
        if uniform.is_none() && uniforms.iter().all(|own| first(own).is_some()) {
            continue;
        }
        check_index(call, id, stage.subroutines, Param::indices, index);
        (!call.is_refused()).then_some(())?;
        let subroutines = executable.interface.list(stage.subroutines);
        let chosen =
            executable.position_of(stage.subroutines, index).map(|position| &subroutines[position]);
        let suit = |uniform: &Resource, subroutine: &Resource| {
            uniform.subroutine_types.iter().any(|own| subroutine.subroutine_types.contains(own))
        };
        match uniform.zip(chosen) {
            Some((uniform, subroutine)) if !suit(uniform, subroutine) => {
                let (uniform, subroutine) = (call.keep(&uniform.name), call.keep(&subroutine.name));
                call.report(Param::indices, SubroutineTypeMismatch { uniform, subroutine });
            }
            None if !uniforms
                .iter()
                .all(|one| subroutines.iter().all(|other| suit(one, other))) =>
            {
                call.compiler_decides(Rule::SubroutineTypeMismatch);
            }
            _ => {}
        }
    }
    Some(Reply::none())
}

/// `glGetUniformSubroutineuiv`.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let (stage, _, executable) = active(call)?;
    let location = call.natural(Param::location)?;
    match location_count(executable, stage) {
        Some(count) => {
            let outside = ValueOutOfRange { min: 0, max: i64::from(count) - 1 };
            call.report_if(location >= count.into(), Param::location, outside);
        }
        None => call.compiler_decides(Rule::ValueOutOfRange),
    }
    Some(Reply::unknown(1))
}

/// `glGetProgramStageiv`.
pub(super) fn of_stage(call: &mut Checker) -> Option<Reply> {
    let (id, stage) = named_program(call).zip(stage_of(call))?;
    let program = &call.state.programs[id];
    Some(match call.valid(Param::pname)? {
        ACTIVE_SUBROUTINES => count(call, id, stage.subroutines, Param::values),
        ACTIVE_SUBROUTINE_UNIFORMS => count(call, id, stage.subroutine_uniforms, Param::values),
        ACTIVE_SUBROUTINE_MAX_LENGTH => {
            longest_name(program.interface.as_deref(), stage.subroutines)
        }
        ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH => {
            longest_name(program.interface.as_deref(), stage.subroutine_uniforms)
        }
        _ => {
            call.report_if(program.executable.is_none(), Param::program, StageQueryUnlinked);
            let own =
                || program.executable.as_ref().map_or(Some(0), |own| location_count(own, stage));
            let count = call.stated_output(Param::values).map(|own| own as u32).or_else(own);
            Reply::maybe(count).noting(move |state| {
                state.change_executable(id, |own| {
                    own.counts.extend(count.map(|count| (stage.name, count)))
                });
            })
        }
    })
}
