//! What a program is told where only a compiler has the real answer.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Checker, Reply};
use crate::state::{Executable, Resource, STAGES};

/// `glGetShaderPrecisionFormat`: 32 bits for every precision, as desktop drivers have.
pub(super) fn precision(call: &mut Checker) -> Option<Reply> {
    call.finish();
    if !call.is_refused() {
        call.has_elements(Param::range, 2);
    }
    let is_float = (LOW_FLOAT..=HIGH_FLOAT).contains(&call.uint(Param::precisiontype));
    let (range, bits) = if is_float { ([127, 127], 23) } else { ([31, 30], 0) };
    Some(Reply::unknown(1).or_stand_in([bits]).with(Param::range, range))
}

/// Each interface of blocks, with that of their members.
const BLOCKS: [(u32, u32); 2] = [(UNIFORM_BLOCK, UNIFORM), (SHADER_STORAGE_BLOCK, BUFFER_VARIABLE)];

fn is_counter(uniform: &Resource) -> bool {
    uniform.block.is_none() && !Executable::has_locations(uniform)
}

/// The counters in a buffer, each with its index.
fn counters<'a>(
    all: &'a Executable,
    buffer: &'a Resource,
) -> impl Iterator<Item = (u32, &'a Resource)> {
    (0..)
        .zip(all.interface.active(UNIFORM))
        .filter(|(_, own)| is_counter(own) && own.binding == buffer.binding)
}

/// The indices of the subroutines that a subroutine uniform can be set to.
fn subroutines(all: &Executable, interface: u32, uniform: &Resource) -> Vec<f64> {
    let stages = STAGES.into_iter().filter(|own| own.subroutine_uniforms == interface);
    let numbered = stages.flat_map(|stage| (0..).zip(all.interface.active(stage.subroutines)));
    let suited = numbered.filter(|(_, own)| {
        own.subroutine_types.iter().any(|it| uniform.subroutine_types.contains(it))
    });
    suited.map(|(index, own)| own.number.unwrap_or(index).into()).collect()
}

/// The older names for whether a stage uses a uniform block, in the order of the stages.
const BLOCK_REFERENCES: [u32; 6] = [
    UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_TESS_CONTROL_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_TESS_EVALUATION_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER,
    UNIFORM_BLOCK_REFERENCED_BY_COMPUTE_SHADER,
];

/// The elements of an array of blocks have the same members.
fn is_member_of(member: &Resource, block: &Resource) -> bool {
    member.block.as_deref() == block.name.split('[').next()
}

/// The indices of a block's members.
fn members<'a>(
    all: &'a Executable,
    interface: u32,
    block: &'a Resource,
) -> impl Iterator<Item = u32> {
    let lists = BLOCKS.into_iter().filter(move |own| own.0 == interface);
    let numbered = lists.flat_map(|(_, members)| (0..).zip(all.interface.active(members)));
    numbered
        .filter(|(_, own)| is_member_of(own, block))
        .chain(counters(all, block).filter(move |_| interface == ATOMIC_COUNTER_BUFFER))
        .map(|(index, _)| index)
}

/// The greatest number of members that a block of an interface has.
pub(super) fn most_members(all: &Executable, interface: u32) -> Option<u32> {
    all.interface.active(interface).map(|own| members(all, interface, own).count() as u32).max()
}

/// The values of a resource's property. Only the lists of members and of subroutines have other than one.
pub(super) fn property(all: &Executable, interface: u32, own: &Resource, name: u32) -> Vec<f64> {
    let placed =
        |part: fn(glverdict_glsl::Placement) -> u64| own.placement.map(|it| part(it) as f64);
    let is_used_by = |stage: usize| Some((own.stages >> stage & 1).into());
    let value = match name {
        COMPATIBLE_SUBROUTINES => return subroutines(all, interface, own),
        NUM_COMPATIBLE_SUBROUTINES => Some(subroutines(all, interface, own).len() as f64),
        ATOMIC_COUNTER_BUFFER_DATA_SIZE | BUFFER_DATA_SIZE => {
            let end = |it: &Resource| {
                it.placement.map_or(0, |it| it.offset) + 4 * u64::from(it.elements())
            };
            counters(all, own).map(|(_, it)| end(it)).max().map(|own| own as f64)
        }
        ACTIVE_VARIABLES
        | UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES
        | ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES => {
            return members(all, interface, own).map(f64::from).collect();
        }
        NUM_ACTIVE_VARIABLES
        | UNIFORM_BLOCK_ACTIVE_UNIFORMS
        | ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS => {
            Some(members(all, interface, own).count() as f64)
        }
        OFFSET | UNIFORM_OFFSET => placed(|it| it.offset),
        ARRAY_STRIDE | UNIFORM_ARRAY_STRIDE => placed(|it| it.array_stride),
        MATRIX_STRIDE | UNIFORM_MATRIX_STRIDE => placed(|it| it.matrix_stride),
        IS_ROW_MAJOR | UNIFORM_IS_ROW_MAJOR => placed(|it| it.is_row_major.into()).or(Some(0.0)),
        BLOCK_INDEX | UNIFORM_BLOCK_INDEX => {
            let lists = BLOCKS.into_iter().filter(|it| it.1 == interface);
            let mut blocks = lists.flat_map(|(blocks, _)| all.interface.active(blocks));
            blocks.position(|block| is_member_of(own, block)).map(|index| index as f64)
        }
        BUFFER_BINDING | UNIFORM_BLOCK_BINDING | ATOMIC_COUNTER_BUFFER_BINDING => {
            let position = all.interface.list(interface).iter().position(|it| it.name == own.name);
            Some(position.and_then(|at| all.block_binding(interface, at)).unwrap_or(0).into())
        }
        ATOMIC_COUNTER_BUFFER_INDEX | UNIFORM_ATOMIC_COUNTER_BUFFER_INDEX => {
            let mut buffers = all.interface.active(ATOMIC_COUNTER_BUFFER);
            buffers.position(|it| is_counter(own) && it.binding == own.binding).map(|at| at as f64)
        }
        REFERENCED_BY_VERTEX_SHADER..=REFERENCED_BY_COMPUTE_SHADER => {
            is_used_by((name - REFERENCED_BY_VERTEX_SHADER) as usize)
        }
        TOP_LEVEL_ARRAY_SIZE => placed(|it| it.top_level_length),
        TOP_LEVEL_ARRAY_STRIDE => placed(|it| it.top_level_stride),
        _ => BLOCK_REFERENCES.iter().position(|it| *it == name).map_or(Some(0.0), is_used_by),
    };
    vec![value.unwrap_or(-1.0)]
}
