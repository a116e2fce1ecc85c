//! `glGetVertexAttrib*` and `glGetVertexArray*`.

use glverdict_glsl::Scalar;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Checker, Reply};
use crate::violation::rules::{AttributeZeroHasNoValue, IndexExceedsLimit};
use crate::violation::{Dependencies, Dependency};

pub(super) fn attribute(call: &mut Checker) -> Option<Reply> {
    let (name, index) = (call.valid(Param::pname), call.uint(Param::index));
    // A current value belongs to the context, and needs no vertex array.
    let id = match name {
        Some(CURRENT_VERTEX_ATTRIB) => Some(call.state.local.vertex_array),
        _ => super::find(call),
    };
    let of_binding = matches!(
        name,
        Some(VERTEX_BINDING_DIVISOR..=VERTEX_BINDING_STRIDE | VERTEX_BINDING_BUFFER)
    );
    let limit_name = if of_binding { MAX_VERTEX_ATTRIB_BINDINGS } else { MAX_VERTEX_ATTRIBS };
    let Some(limit) = call.tables.limit(limit_name) else { return call.skip() };
    call.report_if(
        index >= limit,
        Param::index,
        IndexExceedsLimit { limit_name, limit: limit.into() },
    );

    let array = &call.state.local.vertex_arrays[id?];
    let attribute = array.attribute(index);
    let binding = array.binding(if of_binding { index } else { attribute.binding });
    Some(Reply::of(match name? {
        CURRENT_VERTEX_ATTRIB => {
            call.report_if(index == 0, Param::index, AttributeZeroHasNoValue);
            return Some(Reply::unknown(4).or_stand_in([0, 0, 0, 1]));
        }
        _ if call.state.lost.overlaps(Dependencies::of(&[Dependency::VertexArray])) => {
            return Some(Reply::unknown(1));
        }
        VERTEX_ATTRIB_ARRAY_POINTER => return Some(Reply::of(attribute.pointer as f64)),
        VERTEX_BINDING_OFFSET => return Some(Reply::of(binding.offset as f64)),
        VERTEX_ATTRIB_ARRAY_ENABLED => attribute.is_enabled.into(),
        VERTEX_ATTRIB_ARRAY_SIZE => attribute.size,
        VERTEX_ATTRIB_ARRAY_STRIDE => attribute.stride,
        VERTEX_ATTRIB_ARRAY_TYPE => attribute.component_type,
        VERTEX_ATTRIB_ARRAY_NORMALIZED => attribute.is_normalized.into(),
        VERTEX_ATTRIB_ARRAY_INTEGER => {
            matches!(attribute.scalar, Scalar::Int | Scalar::Uint).into()
        }
        VERTEX_ATTRIB_ARRAY_LONG => (attribute.scalar == Scalar::Double).into(),
        VERTEX_ATTRIB_BINDING => attribute.binding,
        VERTEX_ATTRIB_RELATIVE_OFFSET => attribute.relative_offset,
        VERTEX_ATTRIB_ARRAY_DIVISOR | VERTEX_BINDING_DIVISOR => binding.divisor,
        VERTEX_BINDING_STRIDE => binding.stride,
        VERTEX_ATTRIB_ARRAY_BUFFER_BINDING | VERTEX_BINDING_BUFFER => {
            call.state.buffers.name_or_zero(binding.buffer)
        }
        _ => return Some(Reply::unknown(1)),
    }))
}

/// `glGetVertexArrayiv`.
pub(super) fn element_buffer(call: &mut Checker) -> Option<Reply> {
    let array = &call.state.local.vertex_arrays[super::find(call)?];
    Some(Reply::of(call.state.buffers.name_or_zero(array.elements)))
}
