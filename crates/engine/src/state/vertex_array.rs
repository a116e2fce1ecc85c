//! Vertex array objects.

use std::collections::BTreeMap;

use glverdict_glsl::Scalar;
use glverdict_profile::consts::*;

use super::Id;

/// How one generic attribute is read from its array.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attribute {
    pub is_enabled: bool,
    /// One to four, or `GL_BGRA`.
    pub size: u32,
    pub component_type: u32,
    pub is_normalized: bool,
    /// What a shader gets.
    pub scalar: Scalar,
    pub relative_offset: u32,
    /// The stride and the pointer as `glVertexAttribPointer` gave them.
    pub stride: u32,
    pub pointer: u64,
    pub binding: u32,
}

impl Attribute {
    /// The bytes of one component of a type, or of all those of a packed type.
    pub fn type_bytes(component_type: u32) -> u32 {
        match component_type {
            BYTE | UNSIGNED_BYTE => 1,
            SHORT | UNSIGNED_SHORT | HALF_FLOAT | HALF_FLOAT_OES => 2,
            DOUBLE => 8,
            _ => 4,
        }
    }

    /// The bytes of one vertex's value.
    pub fn bytes(&self) -> u32 {
        match self.component_type {
            INT_2_10_10_10_REV | UNSIGNED_INT_2_10_10_10_REV | UNSIGNED_INT_10F_11F_11F_REV => 4,
            INT_10_10_10_2_OES | UNSIGNED_INT_10_10_10_2_OES => 4,
            other => Self::type_bytes(other) * self.size.min(4),
        }
    }
}

/// Where the attributes that use one binding point find their vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct VertexBinding {
    /// Without one, they lie in client memory.
    pub buffer: Option<Id>,
    pub offset: u64,
    pub stride: u32,
    pub divisor: u32,
}

impl Default for VertexBinding {
    fn default() -> Self {
        Self { buffer: None, offset: 0, stride: 16, divisor: 0 }
    }
}

/// One of the arrays of the fixed-function pipeline, such as `GL_COLOR_ARRAY`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FixedArray {
    pub is_enabled: bool,
    pub buffer: Option<Id>,
}

/// It holds only what has been set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct VertexArray {
    attributes: BTreeMap<u32, Attribute>,
    bindings: BTreeMap<u32, VertexBinding>,
    /// By the name of each, and its texture unit if it holds texture coordinates.
    pub fixed: BTreeMap<(u32, u32), FixedArray>,
    pub elements: Option<Id>,
}

impl VertexArray {
    pub fn attribute(&self, index: u32) -> Attribute {
        self.attributes.get(&index).copied().unwrap_or(Attribute {
            is_enabled: false,
            size: 4,
            component_type: FLOAT,
            is_normalized: false,
            scalar: Scalar::Float,
            relative_offset: 0,
            stride: 0,
            pointer: 0,
            binding: index,
        })
    }

    pub fn attribute_mut(&mut self, index: u32) -> &mut Attribute {
        let current = self.attribute(index);
        self.attributes.entry(index).or_insert(current)
    }

    pub fn binding(&self, index: u32) -> VertexBinding {
        self.bindings.get(&index).copied().unwrap_or_default()
    }

    pub fn binding_mut(&mut self, index: u32) -> &mut VertexBinding {
        self.bindings.entry(index).or_default()
    }

    /// The generic attributes whose arrays are enabled, each with its index and its binding point.
    pub fn enabled(&self) -> impl Iterator<Item = (u32, &Attribute, VertexBinding)> {
        let enabled = self.attributes.iter().filter(|(_, own)| own.is_enabled);
        enabled.map(|(index, own)| (*index, own, self.binding(own.binding)))
    }

    /// The buffers that a draw reads vertices from.
    pub fn vertex_buffers(&self) -> impl Iterator<Item = Id> {
        let fixed = self.fixed.values().filter(|own| own.is_enabled).map(|own| own.buffer);
        self.enabled().map(|(.., binding)| binding.buffer).chain(fixed).flatten()
    }

    pub(super) fn buffers(&self) -> impl Iterator<Item = Id> {
        let fixed = self.fixed.values().map(|own| own.buffer);
        self.bindings.values().map(|own| own.buffer).chain(fixed).chain([self.elements]).flatten()
    }

    pub(super) fn unbind(&mut self, id: Id) {
        let generic = self.bindings.values_mut().map(|own| &mut own.buffer);
        let fixed = self.fixed.values_mut().map(|own| &mut own.buffer);
        for buffer in generic.chain(fixed).chain([&mut self.elements]) {
            buffer.take_if(|bound| *bound == id);
        }
    }
}
