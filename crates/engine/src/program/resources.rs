//! The queries about a program's active resources, which go by their indices.

use glverdict_glsl::{Opaque, Scalar, Type};
use glverdict_profile::consts::*;
use glverdict_profile::registry::{self, Function, Param};
use glverdict_profile::tables::{Rule, Set};

use super::{locations, named_program, stand_ins};
use crate::declared::{Checker, Reply};
use crate::state::{Id, Interface, Outcome, Resource, STAGES, State, stage_index};
use crate::violation::rules::*;

/// The interface that a query is about: the one that it names, or the one that its function implies.
pub(super) fn interface_of(call: &mut Checker) -> Option<u32> {
    if call.has(Param::programInterface) {
        return call.valid(Param::programInterface);
    }
    let function = call.description.function;
    if call.has(Param::shadertype) {
        let stage = STAGES[stage_index(call.valid(Param::shadertype)?)?];
        let is_subroutine =
            matches!(function, Function::GetSubroutineIndex | Function::GetActiveSubroutineName);
        return Some(if is_subroutine { stage.subroutines } else { stage.subroutine_uniforms });
    }
    Some(match function {
        Function::GetActiveAttrib | Function::GetAttribLocation => PROGRAM_INPUT,
        Function::GetFragDataLocation | Function::GetFragDataIndex => PROGRAM_OUTPUT,
        Function::GetUniformBlockIndex
        | Function::GetActiveUniformBlockName
        | Function::GetActiveUniformBlockiv => UNIFORM_BLOCK,
        Function::GetActiveAtomicCounterBufferiv => ATOMIC_COUNTER_BUFFER,
        Function::GetTransformFeedbackVarying => TRANSFORM_FEEDBACK_VARYING,
        _ => UNIFORM,
    })
}

/// WebGL refuses to list the resources of a program that is not linked.
pub(super) fn check_queryable(call: &mut Checker, id: Id) {
    match call.state.programs[id].linked {
        Outcome::Failed => _ = call.report(Param::program, QueriedProgramNotLinked),
        Outcome::Unknown => call.compiler_decides(Rule::QueriedProgramNotLinked),
        Outcome::Succeeded => {}
    }
}

/// More built-in variables than a driver lists in any interface.
const MOST_BUILT_INS: u32 = 1 << 10;

/// More resources than any program has in one interface.
const MOST_RESOURCES: u32 = 1 << 24;

/// The least and the most resources that a driver may find active in an interface.
pub(super) fn count_range(state: &State, id: Id, interface: u32) -> (u32, u32) {
    let program = &state.programs[id];
    let Some(declared) = &program.interface else { return (0, 0) };
    let executable = program.executable.as_ref().filter(|_| program.linked != Outcome::Failed);
    if let Some(&told) = executable.and_then(|own| own.counts.get(&interface)) {
        return (told, told);
    }
    let is_sure = |(position, own): &(usize, &Resource)| {
        let is_dropped =
            interface == UNIFORM && executable.is_some_and(|all| all.inactive.contains(position));
        own.is_used && !own.is_member && !is_dropped
    };
    let list = declared.list(interface);
    let least = executable.map_or(0, |_| list.iter().enumerate().filter(is_sure).count() as u32);
    let built_in = if declared.with_built_ins.contains(&interface) { MOST_BUILT_INS } else { 0 };
    (least, if declared.is_complete { list.len() as u32 + built_in } else { MOST_RESOURCES })
}

/// Checks that an index is that of an active resource, and gives the resource that the engine
/// numbers so, if there is one.
pub(super) fn check_index<'a>(
    call: &mut Checker<'a>,
    id: Id,
    interface: u32,
    param: Param,
    index: u32,
) -> Option<&'a Resource> {
    let program = &call.state.programs[id];
    let executable = program.executable.as_ref().filter(|_| program.linked != Outcome::Failed);
    // The attributes are the inputs of a vertex shader alone.
    let has_none = call.description.function == Function::GetActiveAttrib
        && program.interface.as_ref().is_some_and(|own| !own.may_have(VERTEX_SHADER));
    let (least, most) = if has_none { (0, 0) } else { count_range(call.state, id, interface) };
    let has_index = |own: &Resource| own.basic_type.is_none() && own.length.is_none();
    let is_handed_out = executable.is_some_and(|own| {
        let is_block = [UNIFORM_BLOCK, SHADER_STORAGE_BLOCK].contains(&interface);
        own.numbers
            .iter()
            .any(|((list, _), number)| is_block && (*list, *number) == (interface, index))
            || STAGES.iter().any(|stage| stage.subroutines == interface)
                && own
                    .interface
                    .list(interface)
                    .iter()
                    .any(|one| has_index(one) && own.number_of(interface, one) == Some(index))
    });
    if index >= most && !is_handed_out {
        call.report(
            param,
            ResourceIndexInvalid { interface, given: index.into(), most: most.into() },
        );
        return None;
    }
    if index >= least && !is_handed_out {
        call.compiler_decides(Rule::ResourceIndexInvalid);
    }
    executable?.interface.active(interface).nth(index as usize)
}

/// The number of active resources: the one that a recording gives, or else the engine's own.
pub(super) fn count(call: &Checker, id: Id, interface: u32, output: Param) -> Reply {
    let program = &call.state.programs[id];
    let Some(executable) =
        program.executable.as_ref().filter(|_| program.linked != Outcome::Failed)
    else {
        return Reply::of(0);
    };
    let own = || {
        executable
            .interface
            .is_complete
            .then(|| executable.interface.active(interface).count() as u32)
    };
    let told = || executable.counts.get(&interface).copied();
    let count = call.stated_output(output).map(|own| own as u32).or_else(told).or_else(own);
    Reply::maybe(count).noting(move |state| {
        state.change_executable(id, |own| own.counts.extend(count.map(|count| (interface, count))));
    })
}

/// The bytes of the longest name in an interface, with its closing zero.
pub(super) fn longest_name(declared: Option<&Interface>, interface: u32) -> Reply {
    let Some(declared) = declared else { return Reply::of(0) };
    let longest = declared.active(interface).map(|own| own.listed_name().len() as u32 + 1).max();
    Reply::maybe(declared.is_complete.then_some(longest.unwrap_or(0)))
}

/// The interfaces that have a property, and whether those of subroutine uniforms have it too.
/// `None` for the properties of every interface whose resources have names.
fn interfaces_with(property: u32) -> Option<(&'static [u32], bool)> {
    const BUFFERS: &[u32] =
        &[ATOMIC_COUNTER_BUFFER, SHADER_STORAGE_BLOCK, UNIFORM_BLOCK, TRANSFORM_FEEDBACK_BUFFER];
    const VARIABLES: &[u32] =
        &[PROGRAM_INPUT, PROGRAM_OUTPUT, UNIFORM, BUFFER_VARIABLE, TRANSFORM_FEEDBACK_VARYING];
    Some(match property {
        ACTIVE_VARIABLES | BUFFER_BINDING | NUM_ACTIVE_VARIABLES | MAX_NUM_ACTIVE_VARIABLES => {
            (BUFFERS, false)
        }
        BUFFER_DATA_SIZE => (&BUFFERS[..3], false),
        TRANSFORM_FEEDBACK_BUFFER_STRIDE => (&BUFFERS[3..], false),
        ARRAY_SIZE => (VARIABLES, true),
        TYPE => (VARIABLES, false),
        IS_PER_PATCH | LOCATION_COMPONENT => (&VARIABLES[..2], false),
        LOCATION => (&VARIABLES[..3], true),
        LOCATION_INDEX => (&[PROGRAM_OUTPUT], false),
        ARRAY_STRIDE | BLOCK_INDEX | IS_ROW_MAJOR | MATRIX_STRIDE => (&VARIABLES[2..4], false),
        OFFSET => (&VARIABLES[2..], false),
        ATOMIC_COUNTER_BUFFER_INDEX => (&[UNIFORM], false),
        TOP_LEVEL_ARRAY_SIZE | TOP_LEVEL_ARRAY_STRIDE => (&[BUFFER_VARIABLE], false),
        TRANSFORM_FEEDBACK_BUFFER_INDEX => (&[TRANSFORM_FEEDBACK_VARYING], false),
        NUM_COMPATIBLE_SUBROUTINES | COMPATIBLE_SUBROUTINES | MAX_NUM_COMPATIBLE_SUBROUTINES => {
            (&[], true)
        }
        REFERENCED_BY_VERTEX_SHADER..=REFERENCED_BY_COMPUTE_SHADER => (
            &[
                ATOMIC_COUNTER_BUFFER,
                SHADER_STORAGE_BLOCK,
                UNIFORM_BLOCK,
                PROGRAM_INPUT,
                PROGRAM_OUTPUT,
                UNIFORM,
                BUFFER_VARIABLE,
            ],
            false,
        ),
        _ => return None,
    })
}

fn check_property(call: &mut Checker, interface: u32, param: Param, property: u32) {
    let is_subroutine_uniform = STAGES.iter().any(|own| own.subroutine_uniforms == interface);
    let is_suited = match interfaces_with(property) {
        Some((listed, with_subroutine_uniforms)) => {
            listed.contains(&interface) || with_subroutine_uniforms && is_subroutine_uniform
        }
        None => {
            property == ACTIVE_RESOURCES
                || call.tables.set(Set::NamedProgramInterfaces).contains(&interface)
        }
    };
    call.report_if(!is_suited, param, ResourcePropertyUnsuited { interface, property });
}

/// `glGetProgramInterfaceiv`.
pub(super) fn of_interface(call: &mut Checker) -> Option<Reply> {
    let (id, interface, name) = (named_program(call), interface_of(call), call.valid(Param::pname));
    check_property(call, interface?, Param::pname, name?);
    Some(match name? {
        ACTIVE_RESOURCES => count(call, id?, interface?, Param::params),
        MAX_NAME_LENGTH => longest_name(call.state.programs[id?].interface.as_deref(), interface?),
        _ => {
            let executable = call.state.programs[id?].executable.as_ref();
            Reply::unknown(1)
                .or_stand_in(executable.and_then(|own| stand_ins::most_members(own, interface?)))
        }
    })
}

/// `glGetActiveUniform`, `glGetProgramResourceName` and the other queries for a name.
pub(super) fn name(call: &mut Checker) -> Option<Reply> {
    let (id, interface) = named_program(call).zip(interface_of(call))?;
    check_queryable(call, id);
    let Some(resource) = check_index(call, id, interface, Param::index, call.uint(Param::index))
    else {
        return Some(Reply::unknown(0));
    };
    let is_varying = interface == TRANSFORM_FEEDBACK_VARYING;
    let reply =
        Reply::text(if is_varying { resource.name.clone() } else { resource.listed_name() });
    Some(
        reply
            .with(Param::size, [resource.elements()])
            .with(Param::r#type, resource.basic_type.and_then(type_name)),
    )
}

/// `glGetProgramResourceiv`, and the older queries of one property.
pub(super) fn properties(call: &mut Checker) -> Option<Reply> {
    let (id, interface) = (named_program(call), interface_of(call));
    let asked: Option<Vec<u32>> = match call.has(Param::props) {
        true => call
            .natural(Param::propCount)
            .and_then(|count| Some(call.numbers(Param::props, count)?.names().collect())),
        false => call.valid(Param::pname).map(|name| vec![name]),
    };
    let known = call.tables.set(Set::ResourceProperties);
    for &given in asked.iter().flatten().filter(|_| call.has(Param::props)).collect::<Vec<_>>() {
        match interface {
            _ if !known.contains(&given) => {
                _ = call.report(Param::props, ListedEnumInvalid { given })
            }
            Some(interface) => check_property(call, interface, Param::props, given),
            None => {}
        }
        if call.is_refused() {
            break;
        }
    }
    let (id, interface) = (id?, interface?);
    check_queryable(call, id);
    let (param, indices) = match call.has(Param::uniformIndices) {
        true => {
            let count = call.natural(Param::uniformCount)?;
            (Param::uniformIndices, call.numbers(Param::uniformIndices, count)?.names().collect())
        }
        false => (Param::index, vec![call.uint(Param::index)]),
    };
    let (mut values, mut stand_in, mut located) = (Vec::new(), Vec::new(), None);
    let executable = call.state.programs[id].executable.as_ref().filter(|_| call.keeps_stand_ins());
    for index in indices {
        let resource = check_index(call, id, interface, param, index);
        values.extend(asked.iter().flatten().map(|name| property(resource?, *name)));
        (!call.is_refused()).then_some(())?;
        for &name in asked.iter().flatten() {
            let Some((all, own)) = executable.zip(resource) else { break };
            match property(own, name) {
                Some(value) => stand_in.push(value.into()),
                None if name == LOCATION => {
                    let (location, note) =
                        locations::hand_out(all, interface, own.name.clone(), None);
                    stand_in.push(location.into());
                    located = Some(note).filter(|_| location >= 0);
                }
                None => stand_in.extend(stand_ins::property(all, interface, own, name)),
            }
        }
    }
    // The lists of variables and of subroutines may be empty, so they need no room for certain.
    const LISTS: [u32; 4] = [
        ACTIVE_VARIABLES,
        COMPATIBLE_SUBROUTINES,
        UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES,
        ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES,
    ];
    let room = if asked?.iter().any(|own| LISTS.contains(own)) { 0 } else { values.len() };
    let reply =
        values.into_iter().collect::<Option<Vec<_>>>().map_or(Reply::unknown(room), Reply::list);
    let reply = reply.or_listed(executable.map(|_| stand_in)).noting(move |state| {
        located.into_iter().for_each(|note| state.change_executable(id, note))
    });
    match call.has(Param::count) {
        true => Some(reply.at_most(call.natural(Param::count)?, Param::length)),
        false => Some(reply),
    }
}

fn property(resource: &Resource, name: u32) -> Option<u32> {
    match name {
        TYPE | UNIFORM_TYPE => type_name(resource.basic_type?),
        ARRAY_SIZE | UNIFORM_SIZE => Some(resource.elements()),
        NAME_LENGTH | UNIFORM_NAME_LENGTH | UNIFORM_BLOCK_NAME_LENGTH => {
            Some(resource.listed_name().len() as u32 + 1)
        }
        // A driver may pad a block further, so this is the engine's own choice, as a location is.
        BUFFER_DATA_SIZE | UNIFORM_BLOCK_DATA_SIZE if resource.placed_size > 0 => {
            resource.placed_size.checked_next_multiple_of(16)?.try_into().ok()
        }
        _ => None,
    }
}

/// The enum for a type of GLSL, such as `GL_FLOAT_VEC4` or `GL_INT_SAMPLER_2D_ARRAY`.
fn type_name(own: Type) -> Option<u32> {
    let scalar = match own.scalar {
        Scalar::Double => "DOUBLE",
        Scalar::Int => "INT",
        Scalar::Uint => "UNSIGNED_INT",
        Scalar::Bool => "BOOL",
        _ => "FLOAT",
    };
    let opaque = |kind: &str, which: &str, end: &str| {
        let prefix = if own.scalar == Scalar::Float { String::new() } else { format!("{scalar}_") };
        let words = [
            ("Array", "_ARRAY"),
            ("Cube_", "CUBE_MAP_"),
            ("MS", "_MULTISAMPLE"),
            ("Rect", "_RECT"),
            ("OES", "_OES"),
        ];
        let which = words.iter().fold(which.to_owned(), |name, (from, to)| name.replace(from, to));
        format!("{prefix}{kind}_{}{end}", which.to_uppercase())
    };
    let name = match (own.opaque, own.columns, own.rows) {
        (Some(Opaque::Sampler(which)), ..) => opaque("SAMPLER", which, ""),
        (Some(Opaque::ShadowSampler(which)), ..) => opaque("SAMPLER", which, "_SHADOW"),
        (Some(Opaque::Image(which)), ..) => opaque("IMAGE", which, ""),
        (Some(_), ..) => format!("{scalar}_ATOMIC_COUNTER"),
        (None, 1, 1) => scalar.into(),
        (None, 1, rows) => format!("{scalar}_VEC{rows}"),
        (None, columns, rows) if columns == rows => format!("{scalar}_MAT{rows}"),
        (None, columns, rows) => format!("{scalar}_MAT{columns}x{rows}"),
    };
    registry::enum_value(&format!("GL_{name}")).map(|value| value as u32)
}
