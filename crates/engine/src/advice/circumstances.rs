//! The part of a context's state that the fixes for a refused call depend on.
//!
//! A verdict outlives the state that it was made in, and copying all of that state for each refused
//! call would take too long. So this much is kept, and fixes are tried on a state that is rebuilt from it.

use std::sync::Arc;

use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Param, Parameter};
use glverdict_profile::tables::Tables;

use crate::call::{Arguments, Call, Value};
use crate::state::{Buffer, Definition, Id, Names, PixelStores, State, Storage, Texture};
use crate::violation::{Record, Status};

/// The most bytes of client memory that a fix repeats or converts. More are written as `blob(N)`.
pub(super) const MOST_BYTES: u64 = 1 << 16;

/// Client memory that is long enough for any call.
pub(super) const AMPLE: Value = Value::Unrecorded(u64::MAX);

pub(crate) struct Circumstances {
    pub(super) call: Call<'static>,
    pub(super) bindings: Bindings,
    stores: PixelStores,
    /// The texture that the call is about, and its name.
    pub(super) texture: Option<(u32, Texture)>,
    /// The targets that the call may read, with the name and the state of any buffer there. The
    /// buffer that the call names has the target zero.
    buffers: Vec<(u32, Option<(u32, Buffer)>)>,
    read_buffer: Option<Definition>,
    /// The points for depth and stencil at which the read framebuffer has nothing.
    empty_points: [Option<u32>; 2],
    has_program: bool,
}

/// The names that a fix binds again when it is done, and those that it may give to new objects.
#[derive(Clone, Copy)]
pub(super) struct Bindings {
    pub read_framebuffer: u32,
    pub draw_framebuffer: u32,
    pub renderbuffer: u32,
    pub vertex_array: u32,
    pub array_buffer: u32,
    pub active_unit: u32,
    /// What is bound where the call's texture would be.
    pub texture: u32,
    pub new_framebuffer: u32,
    pub new_texture: u32,
    pub new_vertex_array: u32,
}

impl Bindings {
    pub fn of(tables: &Tables, state: &State, call: &Arguments) -> Self {
        let local = &state.local;
        let shape = texture_in(tables, state, call).map(|id| state.textures[id].shape);
        let shape = shape.unwrap_or_else(|| crate::set_up::steps::usual_shape(call.description));
        Self {
            read_framebuffer: local.framebuffers.name_of(local.read_framebuffer),
            draw_framebuffer: local.framebuffers.name_of(local.draw_framebuffer),
            renderbuffer: state.renderbuffers.name_or_zero(local.renderbuffer),
            vertex_array: local.vertex_arrays.name_of(local.vertex_array),
            array_buffer: state.bound_buffer_name(ARRAY_BUFFER),
            active_unit: local.active_unit as u32,
            texture: state.textures.name_of(local.bound_texture(shape)),
            new_framebuffer: Names::unused(&[&local.framebuffers.names]),
            new_texture: Names::unused(&[&state.textures.names]),
            new_vertex_array: Names::unused(&[&local.vertex_arrays.names]),
        }
    }
}

impl Circumstances {
    /// `pointer` tells what the pointer at a position led to, if that is known.
    pub fn of<'v>(
        tables: &Tables,
        state: &State,
        record: &Record,
        pointer: impl Fn(usize) -> Option<&'v Value<'v>>,
    ) -> Option<Arc<Self>> {
        let function = record.function.filter(|_| record.is_refused())?;
        let arguments =
            Arguments { description: tables.functions.description(function), words: &record.words };
        let kept = |position: usize| match pointer(position) {
            Some(Value::Bytes(bytes)) if bytes.len() as u64 > MOST_BYTES => {
                Some(Value::Unrecorded(bytes.len() as u64))
            }
            Some(Value::Unknown) => Some(AMPLE),
            Some(value) => Some(value.clone().into_owned()),
            None => {
                let (argument, word) =
                    (&arguments.description.arguments[position], record.words[position]);
                let is_offset =
                    argument.offset_into.is_some_and(|own| state.local.bound_buffer(own).is_some());
                (word == 0).then_some(Value::Null).or(is_offset.then_some(Value::Int(word)))
            }
        };
        let buffer = |id| {
            let Buffer { size, storage_flags, usage, ref mapping, holds_indices, .. } =
                state.buffers[id];
            let own = Buffer {
                size,
                storage_flags,
                usage,
                mapping: mapping.clone(),
                holds_indices,
                ..Buffer::default()
            };
            (state.buffers.name_of(id), own)
        };
        let offsets = arguments.description.arguments.iter().filter_map(|own| own.offset_into);
        // What stands in for a missing function may upload, where the function itself does not.
        let targets = offsets
            .chain((record.status == Status::Unavailable).then_some(PIXEL_UNPACK_BUFFER))
            .chain(tables.buffer_targets.get(arguments.uint(Param::target)).map(|own| own.name));
        let mut buffers =
            Vec::from_iter(targets.map(|own| (own, state.local.bound_buffer(own).map(buffer))));
        buffers.extend(
            state.buffers.find(arguments.uint(Param::buffer)).map(|id| (NONE, Some(buffer(id)))),
        );
        let texture = texture_in(tables, state, &arguments);
        Some(Arc::new(Self {
            call: recorded_call(record, kept)?,
            bindings: Bindings::of(tables, state, &arguments),
            stores: state.local.stores,
            texture: texture.map(|id| (state.textures.name_of(id), state.textures[id].clone())),
            buffers,
            has_program: state.local.program.is_some(),
            read_buffer: read_buffer(state),
            empty_points: [DEPTH_ATTACHMENT, STENCIL_ATTACHMENT].map(|point| {
                state.local.framebuffers[state.local.read_framebuffer]
                    .attachment(point)
                    .is_none()
                    .then_some(point)
            }),
        }))
    }

    /// Whether the call fills an image whose definition was refused.
    pub fn fills_refused_image(&self) -> bool {
        let is_refused = self.texture.as_ref().is_some_and(|(_, own)| own.refused.0.is_some());
        is_refused && self.call.argument("xoffset").is_some()
    }

    /// Makes a new state the same in these respects.
    pub(super) fn restore(&self, state: &mut State) {
        state.local.stores = self.stores;
        state.local.program.take_if(|_| !self.has_program);
        if let Some((name, texture)) = &self.texture {
            let (shape, copy) = (texture.shape as usize, texture.copied_into(&mut state.storages));
            let id = match *name {
                0 => state.local.empty_unit.textures[shape],
                name => state.textures.find_or_insert(name, || copy.clone()),
            };
            (state.textures[id], state.local.unit_mut(0).textures[shape]) = (copy, id);
        }
        for (target, buffer) in &self.buffers {
            let id = buffer.as_ref().map(|(name, own)| {
                let id = state.buffers.find_or_insert(*name, Buffer::default);
                state.buffers[id] = own.clone();
                id
            });
            if *target != NONE {
                state.local.bind_buffer(*target, id);
            }
        }
        // The default framebuffer stands in for the read framebuffer, whose rules go by its image alone.
        if let Some(definition) = self.read_buffer {
            let image = state.storages.add(definition, Storage::new(&definition, None));
            state.local.window.images[..2].fill(image);
        }
        let window = &mut state.local.framebuffers[state.local.default_framebuffer];
        self.empty_points.into_iter().flatten().for_each(|point| window.attach(point, None));
        let bound = self.bindings;
        state.local.framebuffers.reserve(bound.read_framebuffer);
        state.local.framebuffers.reserve(bound.draw_framebuffer);
        state.renderbuffers.reserve(bound.renderbuffer);
        state.local.vertex_arrays.reserve(bound.vertex_array);
        state.buffers.reserve(bound.array_buffer);
        state.textures.reserve(bound.texture);
    }
}

/// The texture that a call works on, binds or attaches.
pub(super) fn texture_in(tables: &Tables, state: &State, call: &Arguments) -> Option<Id> {
    let named = call.description.argument(Param::texture).filter(|own| own.object.is_some());
    match named {
        Some(_) => state
            .textures
            .find(call.uint(Param::texture))
            .filter(|_| call.uint(Param::texture) != 0),
        None => state.texture_of(tables, call),
    }
}

/// The colour buffer that reads and copies take their pixels from.
pub(super) fn read_buffer(state: &State) -> Option<Definition> {
    let framebuffer = &state.local.framebuffers[state.local.read_framebuffer];
    Some(state.surface(framebuffer.attachment(framebuffer.read_buffer)?)?.definition)
}

/// The call of a record. A pointer that `pointer` has no value for gets one that suits any size.
pub(super) fn recorded_call(
    record: &Record,
    pointer: impl Fn(usize) -> Option<Value<'static>>,
) -> Option<Call<'static>> {
    let command = record.function?.command();
    let value =
        |(position, (parameter, word)): (usize, (&Parameter, i64))| match parameter.pointee() {
            None if parameter.is_float() => Value::Float(f64::from_bits(word as u64)),
            None => Value::Int(word),
            Some(pointee) => pointer(position).unwrap_or_else(|| match pointee {
                CType::Void => AMPLE,
                _ if parameter.is_output() => Value::Output,
                _ if command.position("pname").is_some() => {
                    Value::List(record.pointed_to.map(Value::Float).into())
                }
                _ => AMPLE,
            }),
        };
    Call::of(command, command.parameters.iter().zip(record.words).enumerate().map(value).collect())
        .ok()
}
