//! How generic attributes are read: their formats, pointers, binding points and divisors.

use glverdict_glsl::Scalar;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Param};
use glverdict_profile::tables::Rule;

use crate::declared::{Applier, Checker, Plan};
use crate::state::{Attribute, Id, OutOfMemory, State, VertexBinding};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// The rules between the size and the type of an array's values. The size is `None` if no type
/// takes it, which breaks a packed type's rule too.
pub(super) fn check_packing(
    call: &mut Checker,
    size: Option<u32>,
    component_type: u32,
    is_normalized: bool,
) {
    let is_packed = matches!(component_type, INT_2_10_10_10_REV | UNSIGNED_INT_2_10_10_10_REV);
    let due = match component_type {
        UNSIGNED_INT_10F_11F_11F_REV => Some(3),
        _ => (is_packed && size != Some(BGRA)).then_some(4),
    };
    if let Some(due) = due.filter(|due| size != Some(*due)) {
        call.report(Param::size, PackedAttributeSize { due: due.into() });
    }
    let is_three_tens = matches!(component_type, INT_10_10_10_2_OES | UNSIGNED_INT_10_10_10_2_OES);
    if is_three_tens && size.is_some_and(|own| own < 3) {
        call.report(Param::size, ValueOutOfRange { min: 3, max: 4 });
    }
    let suits_bgra = is_normalized && (is_packed || component_type == UNSIGNED_BYTE);
    call.report_if(size == Some(BGRA) && !suits_bgra, Param::size, BgraAttribute);
}

/// Checks the stride and the pointer of a `gl*Pointer` call, and tells the pointer as a number.
pub(super) fn check_pointer(call: &mut Checker) -> u64 {
    let (local, pointer) = (&call.state.local, call.pointer(Param::pointer));
    let limit = call.tables.limit(MAX_VERTEX_ATTRIB_STRIDE).map_or(i64::MAX, i64::from);
    let exceeds = ValueExceedsLimit { limit_name: MAX_VERTEX_ATTRIB_STRIDE, limit };
    call.report_if(call.int(Param::stride) > limit, Param::stride, exceeds);
    if local.bound_buffer(ARRAY_BUFFER).is_none() && !pointer.is_null() {
        let is_default = local.vertex_array == local.default_vertex_array;
        let _ = call.report(Param::pointer, ClientArray)
            || call.report_if(!is_default, Param::pointer, ClientArrayInObject);
    }
    pointer.number.unwrap_or(0)
}

/// `glVertexAttribPointer`, `glVertexAttribFormat` and their other forms.
pub(super) struct SetFormat {
    id: Id,
    index: u32,
    attribute: Attribute,
    /// What a call with a pointer makes of the binding point with the attribute's own index.
    binding: Option<VertexBinding>,
}

impl Plan for SetFormat {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        let (id, has_pointer) = (super::find(call), call.has(Param::pointer));
        let index = call.valid(if has_pointer { Param::index } else { Param::attribindex });
        let stride = call.natural(Param::stride);
        let pointer = if has_pointer { check_pointer(call) } else { 0 };
        let (component_type, size) = (call.valid(Param::r#type), call.valid(Param::size));
        let (component_type, is_normalized) = (component_type?, call.int(Param::normalized) != 0);
        check_packing(call, size, component_type, is_normalized);
        if call.is_on(Rule::AttributeMisaligned) {
            check_alignment(call, Attribute::type_bytes(component_type).into(), pointer as i64);
        }

        let (array, index) = (&call.state.local.vertex_arrays[id?], index?);
        let scalar = match component_type {
            _ if call.has(Param::normalized) => Scalar::Float,
            DOUBLE => Scalar::Double,
            BYTE | SHORT | INT => Scalar::Int,
            _ => Scalar::Uint,
        };
        let relative_offset = call.valid(Param::relativeoffset)?;
        let format = Attribute {
            size: size?,
            component_type,
            is_normalized,
            scalar,
            relative_offset,
            ..array.attribute(index)
        };
        if !has_pointer {
            return Some(Self { id: id?, index, attribute: format, binding: None });
        }
        let attribute = Attribute { stride: stride? as u32, pointer, binding: index, ..format };
        let binding = VertexBinding {
            buffer: call.state.local.bound_buffer(ARRAY_BUFFER),
            offset: pointer,
            stride: if attribute.stride == 0 { attribute.bytes() } else { attribute.stride },
            ..array.binding(index)
        };
        Some(Self { id: id?, index, attribute, binding: Some(binding) })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let array = &mut state.local.vertex_arrays[self.id];
        *array.attribute_mut(self.index) = self.attribute;
        self.binding.into_iter().for_each(|binding| *array.binding_mut(self.index) = binding);
        Ok(())
    }
}

/// WebGL's rules on a stride and an offset.
fn check_alignment(call: &mut Checker, alignment: i64, offset: i64) {
    const WIDEST_STRIDE: i64 = 255;
    let stride = call.int(Param::stride);
    call.report_if(stride > WIDEST_STRIDE, Param::stride, StrideTooWide { max: WIDEST_STRIDE });
    call.report_if(offset < 0, Param::pointer, OffsetNegative);
    for (param, value) in [(Param::stride, stride), (Param::pointer, offset)] {
        call.report_if(
            value > 0 && value % alignment != 0,
            param,
            AttributeMisaligned { alignment },
        );
    }
}

/// The calls that enable an attribute's array, or set its binding point or a divisor.
pub(super) struct SetOne(Id);

impl Plan for SetOne {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        let id = super::find(call);
        let indices = [Param::index, Param::attribindex, Param::bindingindex];
        indices.into_iter().all(|param| call.passes(param)).then_some(Self(id?))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let array = &mut state.local.vertex_arrays[self.0];
        let [index, binding, divisor] = [Param::index, Param::bindingindex, Param::divisor]
            .map(|own| call.get(own).map(|own| own as u32));
        match (index, binding, divisor) {
            (Some(index), _, Some(divisor)) => {
                array.attribute_mut(index).binding = index;
                array.binding_mut(index).divisor = divisor;
            }
            (Some(index), ..) => {
                array.attribute_mut(index).is_enabled =
                    call.description.command.name.starts_with("glEnable");
            }
            (_, Some(binding), Some(divisor)) => array.binding_mut(binding).divisor = divisor,
            _ => array.attribute_mut(call.uint(Param::attribindex)).binding = binding.unwrap_or(0),
        }
        Ok(())
    }
}

/// `glVertexAttrib*`. Of a current value only the type is kept, which WebGL holds against the
/// shader's.
pub(super) struct SetCurrent(u32, Scalar);

impl Plan for SetCurrent {
    fn check(call: &mut Checker) -> Option<Self> {
        let (index, last) = (call.valid(Param::index), call.description.arguments.last()?);
        if let Some(count) = last.count.and_then(|own| call.elements(own)) {
            call.has_elements(last.role, count);
        }
        let is_pure = call.description.command.name.starts_with("glVertexAttribI");
        let scalar = match last.parameter.pointee().unwrap_or(last.parameter.passed_as()) {
            CType::U8 | CType::U16 | CType::U32 if is_pure => Scalar::Uint,
            _ if is_pure => Scalar::Int,
            _ => Scalar::Float,
        };
        Some(Self(index?, scalar))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let types = &mut state.local.current_attribute_types;
        match self.1 {
            Scalar::Float => types.remove(&self.0),
            scalar => types.insert(self.0, scalar),
        };
        Ok(())
    }
}
