//! The buffers that a context has bound, and its image units.

use std::collections::BTreeMap;

use glverdict_profile::consts::*;

use super::{Buffer, Id, Local};

/// A buffer, or a part of one, at an indexed binding point or behind a buffer texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BufferRange {
    pub buffer: Id,
    pub offset: u64,
    /// Zero stands for the whole buffer, whatever size that has when it is used.
    pub size: u64,
}

impl BufferRange {
    /// How many of its bytes the buffer has.
    pub fn available(&self, buffer: &Buffer) -> u64 {
        let rest = buffer.size.saturating_sub(self.offset);
        if self.size == 0 { rest } else { rest.min(self.size) }
    }
}

/// What `glBindImageTexture` has put into one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ImageUnit {
    pub texture: Id,
    pub level: u32,
    pub is_layered: bool,
    pub layer: u32,
    pub access: u32,
    pub format: u32,
}

/// The bindings that no vertex array or transform feedback object holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BufferBindings {
    /// Every upload asks for the unpack buffer, so it has a field.
    unpack: Option<Id>,
    others: BTreeMap<u32, Id>,
    /// By their targets and indices.
    indexed: BTreeMap<(u32, u32), BufferRange>,
}

fn put<K: Ord, V>(map: &mut BTreeMap<K, V>, key: K, value: Option<V>) {
    match value {
        Some(value) => map.insert(key, value),
        None => map.remove(&key),
    };
}

impl Local {
    #[inline]
    pub fn bound_buffer(&self, target: u32) -> Option<Id> {
        match target {
            PIXEL_UNPACK_BUFFER => self.buffers.unpack,
            ELEMENT_ARRAY_BUFFER => self.vertex_arrays[self.vertex_array].elements,
            _ => self.buffers.others.get(&target).copied(),
        }
    }

    pub fn bind_buffer(&mut self, target: u32, buffer: Option<Id>) {
        match target {
            PIXEL_UNPACK_BUFFER => self.buffers.unpack = buffer,
            ELEMENT_ARRAY_BUFFER => self.vertex_arrays[self.vertex_array].elements = buffer,
            _ => put(&mut self.buffers.others, target, buffer),
        }
    }

    /// The ranges that are bound to the indices of a target, each with its index.
    pub fn indexed_buffers(&self, target: u32) -> impl Iterator<Item = (u32, BufferRange)> {
        let captures = self.transform_feedbacks[self.transform_feedback].buffers.iter();
        let captures = captures.filter(move |_| target == TRANSFORM_FEEDBACK_BUFFER);
        let others = self.buffers.indexed.range((target, 0)..=(target, u32::MAX));
        captures
            .chain(others.map(|((_, index), range)| (index, range)))
            .map(|(at, own)| (*at, *own))
    }

    pub fn indexed_buffer(&self, target: u32, index: u32) -> Option<BufferRange> {
        self.indexed_buffers(target).find(|(own, _)| *own == index).map(|(_, range)| range)
    }

    pub fn bind_indexed_buffer(&mut self, target: u32, index: u32, range: Option<BufferRange>) {
        match target {
            TRANSFORM_FEEDBACK_BUFFER => {
                self.bind_capture_buffer(self.transform_feedback, index, range)
            }
            _ => put(&mut self.buffers.indexed, (target, index), range),
        }
    }

    pub fn bind_capture_buffer(&mut self, object: Id, index: u32, range: Option<BufferRange>) {
        put(&mut self.transform_feedbacks[object].buffers, index, range);
    }

    /// Unbinds a deleted buffer, except from objects that are not bound themselves.
    pub fn unbind_buffer(&mut self, id: Id) {
        self.buffers.unpack.take_if(|bound| *bound == id);
        self.buffers.others.retain(|_, bound| *bound != id);
        self.buffers.indexed.retain(|_, range| range.buffer != id);
        let captures = &mut self.transform_feedbacks[self.transform_feedback].buffers;
        captures.retain(|_, range| range.buffer != id);
        self.vertex_arrays[self.vertex_array].unbind(id);
    }

    pub(super) fn buffers_in_use(&self) -> impl Iterator<Item = Id> {
        let BufferBindings { unpack, others, indexed } = &self.buffers;
        let captures = self.transform_feedbacks.iter().flat_map(|(_, own)| own.buffers.values());
        let arrays = self.vertex_arrays.iter().map(|(_, own)| own);
        let saved = self.saved.iter().chain(&self.saved_client).map(|own| &own.vertex_array.1);
        (unpack.iter().chain(others.values()).copied())
            .chain(indexed.values().chain(captures).map(|range| range.buffer))
            .chain(arrays.chain(saved).flat_map(|own| own.buffers()))
    }
}
