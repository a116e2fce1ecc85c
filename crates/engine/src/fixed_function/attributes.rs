//! The attribute stacks. Popping one restores state that rules read.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Tables;

use super::stacks::check_room;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Local, OutOfMemory, Saved, State};
use crate::violation::Dependency;
use crate::violation::rules::StackEmpty;

/// The deepest that a stack is kept, whatever the profile's limit.
const DEEPEST_STACK: usize = 1 << 10;

const PIXEL_BUFFERS: [u32; 2] = [PIXEL_UNPACK_BUFFER, PIXEL_PACK_BUFFER];
fn stack(local: &Local, is_client: bool) -> &[Saved] {
    if is_client { &local.saved_client } else { &local.saved }
}

/// `glPushAttrib`, or with `CLIENT`, `glPushClientAttrib`.
pub(super) struct Push<const CLIENT: bool>;

impl<const CLIENT: bool> Plan for Push<CLIENT> {
    const CHANGES: &'static [Dependency] = &[Dependency::Stacks];

    fn check(call: &mut Checker) -> Option<Self> {
        let limit_name =
            if CLIENT { MAX_CLIENT_ATTRIB_STACK_DEPTH } else { MAX_ATTRIB_STACK_DEPTH };
        check_room(call, stack(&call.state.local, CLIENT).len() as u32, limit_name);
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let local = &state.local;
        OutOfMemory::unless(stack(local, CLIENT).len() < DEEPEST_STACK)?;
        let bound = |target: u32| (target, state.bound_buffer_name(target));
        let texture = |id| (state.textures.name_of(id), state.textures[id].parameters.clone());
        let mask = call.uint(Param::mask);
        let units = local.units.iter().filter(|_| !CLIENT && mask & TEXTURE_BIT != 0);
        let saved = Saved {
            mask,
            stores: local.stores,
            transfer: local.transfer.clone(),
            plain: local.plain.clone(),
            buffers: PIXEL_BUFFERS.into_iter().chain([ARRAY_BUFFER]).map(bound).collect(),
            vertex_array: (
                local.vertex_arrays.name_of(local.vertex_array),
                local.vertex_arrays[local.vertex_array].clone(),
            ),
            textures: units.map(|unit| unit.textures.map(texture)).collect(),
            active_unit: local.active_unit,
            are_default: are_default(local),
            draw_buffers: local.framebuffers[local.draw_framebuffer].draw_buffers.clone(),
            read_buffer: local.framebuffers[local.read_framebuffer].read_buffer,
        };
        if CLIENT { &mut state.local.saved_client } else { &mut state.local.saved }.push(saved);
        Ok(())
    }
}

/// `glPopAttrib`, or with `CLIENT`, `glPopClientAttrib`.
pub(super) struct Pop<const CLIENT: bool>;

impl<const CLIENT: bool> Plan for Pop<CLIENT> {
    const CHANGES: &'static [Dependency] = &[Dependency::Stacks];

    fn check(call: &mut Checker) -> Option<Self> {
        call.report_if(stack(&call.state.local, CLIENT).is_empty(), None, StackEmpty);
        Some(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        match if CLIENT { &mut state.local.saved_client } else { &mut state.local.saved }.pop() {
            Some(saved) if CLIENT => restore_client(call.tables, state, saved),
            Some(saved) => restore(call.tables, state, saved),
            None => {}
        }
        Ok(())
    }
}

fn restore_client(tables: &Tables, state: &mut State, saved: Saved) {
    let (local, has) = (&mut state.local, |bit| saved.mask & bit != 0);
    if has(CLIENT_PIXEL_STORE_BIT) {
        local.stores = saved.stores;
    }
    for (target, name) in saved.buffers {
        if has(if PIXEL_BUFFERS.contains(&target) {
            CLIENT_PIXEL_STORE_BIT
        } else {
            CLIENT_VERTEX_ARRAY_BIT
        }) {
            local.bind_buffer(target, state.buffers.find(name));
        }
    }
    let (name, array) = saved.vertex_array;
    let id =
        if name == 0 { Some(local.default_vertex_array) } else { local.vertex_arrays.find(name) };
    if let Some(id) = id.filter(|_| has(CLIENT_VERTEX_ARRAY_BIT)) {
        (local.vertex_array, local.vertex_arrays[id]) = (id, array);
        local.plain.set_number(
            CLIENT_ACTIVE_TEXTURE,
            None,
            saved.plain.number(tables, CLIENT_ACTIVE_TEXTURE, 0),
        );
    }
}

/// Whether the default framebuffer is bound for drawing, and for reading.
fn are_default(local: &Local) -> [bool; 2] {
    [local.draw_framebuffer, local.read_framebuffer].map(|id| id == local.default_framebuffer)
}

fn restore(tables: &Tables, state: &mut State, saved: Saved) {
    let (local, has) = (&mut state.local, |bits| saved.mask & bits != 0);
    local.plain.restore(tables, &saved.plain, saved.mask);
    let [suits_draw, suits_read] = [0, 1].map(|at| are_default(local)[at] == saved.are_default[at]);
    if has(COLOR_BUFFER_BIT) && suits_draw {
        local.framebuffers[local.draw_framebuffer].draw_buffers.clone_from(&saved.draw_buffers);
    }
    if has(PIXEL_MODE_BIT) {
        // The pixel maps belong to no attribute group.
        let maps = std::mem::replace(&mut local.transfer, saved.transfer.clone());
        for map in glverdict_pixels::PixelMap::ALL {
            local.transfer.set_map(map, maps.map(map).iter().copied());
        }
        if suits_read {
            local.framebuffers[local.read_framebuffer].read_buffer = saved.read_buffer;
        }
    }
    if has(TEXTURE_BIT) {
        restore_textures(state, saved);
    }
}

fn restore_textures(state: &mut State, saved: Saved) {
    let defaults = state.local.empty_unit.textures;
    state.local.units.iter_mut().for_each(|unit| unit.textures = defaults);
    for (index, textures) in saved.textures.into_iter().enumerate() {
        for (shape, (name, parameters)) in textures.into_iter().enumerate() {
            let named =
                state.textures.find(name).filter(|id| state.textures[*id].shape as usize == shape);
            let Some(id) = named.or((name == 0).then_some(defaults[shape])) else { continue };
            state.local.unit_mut(index).textures[shape] = id;
            state.textures[id].parameters = parameters;
        }
    }
    state.local.active_unit = saved.active_unit;
}
