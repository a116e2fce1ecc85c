//! The queries about a shader or a program as a whole. What a recording says of a compile or a link
//! is believed, since its driver had a compiler.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use super::resources::{count, longest_name};
use super::{linked, named_program, named_shader};
use crate::declared::{Checker, Reply};
use crate::state::{Id, Outcome, Source, StageLayout};
use crate::violation::rules::{BinaryDoesNotFit, ProgramLacksStage};

fn status(outcome: Outcome) -> Reply {
    Reply::maybe((outcome != Outcome::Unknown).then_some(u8::from(outcome == Outcome::Succeeded)))
}

fn stated_outcome(call: &Checker) -> Option<Outcome> {
    call.stated_output(Param::params)
        .map(|own| if own == 0.0 { Outcome::Failed } else { Outcome::Succeeded })
}

/// `glGetShaderiv`.
pub(super) fn of_shader(call: &mut Checker) -> Option<Reply> {
    let (id, name) = named_shader(call).zip(call.valid(Param::pname))?;
    let shader = &call.state.shaders[id];
    Some(match (name, &shader.source) {
        (SHADER_TYPE, _) => Reply::of(shader.stage),
        (DELETE_STATUS, _) => Reply::flag(call.state.shaders.is_orphan(id)),
        (COMPILE_STATUS, _) => match stated_outcome(call) {
            Some(outcome) => {
                status(outcome).noting(move |state| state.shaders[id].compiled = outcome)
            }
            None => status(shader.compiled),
        },
        (SPIR_V_BINARY, source) => Reply::flag(matches!(source, Source::SpirV(_))),
        (SHADER_SOURCE_LENGTH, Source::Text(text)) => Reply::of(text.len() as u32 + 1),
        (SHADER_SOURCE_LENGTH, Source::None | Source::SpirV(_)) => Reply::of(0),
        _ => Reply::unknown(1),
    })
}

/// `glGetShaderSource`.
pub(super) fn source(call: &mut Checker) -> Option<Reply> {
    Some(match &call.state.shaders[named_shader(call)?].source {
        Source::Text(text) => Reply::text(&**text),
        _ => Reply::text(""),
    })
}

/// `glGetAttachedShaders`.
pub(super) fn attached_shaders(call: &mut Checker) -> Option<Reply> {
    let (state, id) = (call.state, named_program(call)?);
    let names = state.programs[id].attached.iter().map(|id| state.shaders.name_of(*id));
    Some(Reply::list(names).at_most(call.natural(Param::maxCount)?, Param::count))
}

/// `glGetProgramBinary`. Only the driver knows how long a binary is, and whether it makes any.
pub(super) fn binary(call: &mut Checker) -> Option<Reply> {
    let id = named_program(call)?;
    let told = linked(call, id)?.counts.get(&PROGRAM_BINARY_LENGTH).copied();
    let room = call.natural(Param::bufSize)?;
    if room < told.unwrap_or(1).into() {
        call.report(Param::bufSize, BinaryDoesNotFit);
    } else if told.is_none_or(|length| length == 0) {
        call.compiler_decides(Rule::BinaryDoesNotFit);
    }
    Some(Reply::unknown(0))
}

/// The names for the number of resources in an interface, and for the longest of their names.
const COUNTS: [(u32, u32, u32); 5] = [
    (PROGRAM_INPUT, ACTIVE_ATTRIBUTES, ACTIVE_ATTRIBUTE_MAX_LENGTH),
    (UNIFORM, ACTIVE_UNIFORMS, ACTIVE_UNIFORM_MAX_LENGTH),
    (UNIFORM_BLOCK, ACTIVE_UNIFORM_BLOCKS, ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH),
    (
        TRANSFORM_FEEDBACK_VARYING,
        TRANSFORM_FEEDBACK_VARYINGS,
        TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH,
    ),
    (ATOMIC_COUNTER_BUFFER, ACTIVE_ATOMIC_COUNTER_BUFFERS, NONE),
];

/// `glGetProgramiv`.
pub(super) fn of_program(call: &mut Checker) -> Option<Reply> {
    let (id, name) = named_program(call).zip(call.valid(Param::pname))?;
    let program = &call.state.programs[id];
    let declared = program.interface.as_deref();
    Some(match name {
        DELETE_STATUS => Reply::flag(call.state.programs.is_orphan(id)),
        LINK_STATUS => match stated_outcome(call) {
            Some(outcome) => status(outcome).noting(move |state| state.believe_link(id, outcome)),
            None => status(program.linked),
        },
        VALIDATE_STATUS => Reply::flag(program.is_validated),
        ATTACHED_SHADERS => Reply::of(program.attached.len() as u32),
        PROGRAM_SEPARABLE => Reply::flag(program.is_separable),
        PROGRAM_BINARY_RETRIEVABLE_HINT => Reply::flag(program.is_retrievable),
        PROGRAM_BINARY_LENGTH => {
            let told = call.stated_output(Param::params).map(|length| (name, length as u32));
            Reply::unknown(1)
                .noting(move |state| state.change_executable(id, |own| own.counts.extend(told)))
        }
        TRANSFORM_FEEDBACK_BUFFER_MODE if declared.is_some_and(|own| own.separates_varyings) => {
            Reply::of(SEPARATE_ATTRIBS)
        }
        TRANSFORM_FEEDBACK_BUFFER_MODE => Reply::of(INTERLEAVED_ATTRIBS),
        ACTIVE_ATTRIBUTES if declared.is_some_and(|own| !own.may_have(VERTEX_SHADER)) => {
            Reply::of(0)
        }
        _ => match COUNTS.into_iter().find(|own| [own.1, own.2].contains(&name)) {
            Some((interface, counter, _)) if counter == name => {
                count(call, id, interface, Param::params)
            }
            Some((interface, ..)) => longest_name(declared, interface),
            None => return of_stage(call, id, name),
        },
    })
}

/// The parameters that only a linked program with a certain type of shader has.
fn of_stage(call: &mut Checker, id: Id, name: u32) -> Option<Reply> {
    let stage = match name {
        GEOMETRY_VERTICES_OUT..=GEOMETRY_OUTPUT_TYPE | GEOMETRY_SHADER_INVOCATIONS => {
            GEOMETRY_SHADER
        }
        TESS_CONTROL_OUTPUT_VERTICES => TESS_CONTROL_SHADER,
        TESS_GEN_MODE..=TESS_GEN_POINT_MODE => TESS_EVALUATION_SHADER,
        COMPUTE_WORK_GROUP_SIZE => COMPUTE_SHADER,
        _ => return Some(Reply::unknown(1)),
    };
    let interface = &linked(call, id)?.interface;
    match interface.has(stage) {
        Some(has) => _ = call.report_if(!has, Param::pname, ProgramLacksStage { stage }),
        None => call.compiler_decides(Rule::ProgramLacksStage),
    }
    let layout = interface.layout(stage);
    let number = |word: &str, default: i64| {
        layout?.number(word).unwrap_or(Some(default)).map(|own| own as f64)
    };
    let input =
        |table: &[(&str, u32)], default| Some(layout?.input_choice(table).unwrap_or(default));
    Some(match name {
        GEOMETRY_VERTICES_OUT => Reply::maybe(number("max_vertices", 0)),
        GEOMETRY_SHADER_INVOCATIONS => Reply::maybe(number("invocations", 1)),
        GEOMETRY_INPUT_TYPE => Reply::maybe(layout.and_then(StageLayout::input_primitive)),
        GEOMETRY_OUTPUT_TYPE => Reply::maybe(layout.and_then(StageLayout::output_primitive)),
        TESS_CONTROL_OUTPUT_VERTICES => Reply::maybe(number("vertices", 0)),
        TESS_GEN_MODE => Reply::maybe(layout.and_then(StageLayout::input_primitive)),
        TESS_GEN_SPACING => Reply::maybe(input(
            &[
                ("fractional_even_spacing", FRACTIONAL_EVEN),
                ("fractional_odd_spacing", FRACTIONAL_ODD),
            ],
            EQUAL,
        )),
        TESS_GEN_VERTEX_ORDER => Reply::maybe(input(&[("cw", CW)], CCW)),
        TESS_GEN_POINT_MODE => Reply::maybe(input(&[("point_mode", TRUE)], FALSE)),
        _ => {
            let sizes =
                ["local_size_x", "local_size_y", "local_size_z"].map(|word| number(word, 1));
            sizes.into_iter().collect::<Option<Vec<_>>>().map_or(Reply::unknown(3), Reply::list)
        }
    })
}
