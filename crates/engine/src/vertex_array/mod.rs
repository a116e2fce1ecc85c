//! Vertex array objects: their attributes, their buffers, and the queries about them.

mod attributes;
mod buffers;
mod fixed;
mod queries;

use glverdict_profile::registry::Param;

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::{
    DefaultVertexArray, VertexArrayUnbound, VertexArrayUnboundTolerated,
};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<Bind>("bind-vertex-array"),
    Handler::of::<attributes::SetFormat>("vertex-attrib-format"),
    Handler::of::<attributes::SetOne>("vertex-attrib-setting"),
    Handler::of::<attributes::SetCurrent>("vertex-attrib"),
    Handler::of::<buffers::BindVertices>("bind-vertex-buffers"),
    Handler::of::<buffers::BindElements>("vertex-array-element-buffer"),
    Handler::of::<fixed::SetPointer>("fixed-array-pointer"),
    Handler::of::<fixed::Interleave>("interleaved-arrays"),
    Handler::of::<fixed::Switch>("client-state"),
    Handler::query("get-vertex-attrib", queries::attribute),
    Handler::query("get-vertex-array", queries::element_buffer),
];

/// Checks that a vertex array is bound, where there is no default one.
pub(crate) fn check_bound(call: &mut Checker) -> Id {
    let local = &call.state.local;
    call.report_if(local.vertex_array == local.default_vertex_array, None, VertexArrayUnbound);
    local.vertex_array
}

/// The vertex array that a call names, or else the bound one.
fn find(call: &mut Checker) -> Option<Id> {
    let local = &call.state.local;
    if !call.has(Param::vaobj) {
        // GLES has a default object, but not for the calls that separate formats from buffers.
        let separates = call.has(Param::attribindex) || call.has(Param::bindingindex);
        let is_default = local.vertex_array == local.default_vertex_array;
        call.report_if(separates && is_default, None, DefaultVertexArray);
        if separates || call.has(Param::stride) || call.has(Param::strides) {
            return Some(check_bound(call));
        }
        call.report_if(is_default, None, VertexArrayUnboundTolerated);
        return Some(local.vertex_array);
    }
    match call.valid(Param::vaobj)? {
        0 => (!call.report(Param::vaobj, VertexArrayUnbound)).then_some(local.default_vertex_array),
        name => local.vertex_arrays.find(name),
    }
}

/// `glBindVertexArray`: the name.
struct Bind(u32);

impl Plan for Bind {
    const CHANGES: &'static [Dependency] = &[Dependency::VertexArray];

    fn check(call: &mut Checker) -> Option<Self> {
        Some(Self(call.uint(Param::array)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let local = &mut state.local;
        local.vertex_array = match self.0 {
            0 => local.default_vertex_array,
            name => local.vertex_arrays.find_or_insert(name, Default::default),
        };
        Ok(())
    }
}
