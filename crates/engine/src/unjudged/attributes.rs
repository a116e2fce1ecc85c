//! Follows the attribute stacks, since popping one restores state that rules read.

use glverdict_profile::consts::*;

use crate::state::{Saved, State};

/// Deeper than any implementation's stack, past which a push is an error and saves nothing.
const DEEPEST_STACK: usize = 256;

const PIXEL_BUFFERS: [u32; 2] = [PIXEL_UNPACK_BUFFER, PIXEL_PACK_BUFFER];
const VERTEX_BUFFERS: [u32; 2] = [ARRAY_BUFFER, ELEMENT_ARRAY_BUFFER];

pub(super) fn push(state: &mut State, mask: u32, client: bool) {
    let local = &state.local;
    let bound = |target: u32| (target, state.bound_buffer_name(target));
    let texture = |id| (state.textures.name_of(id), state.textures[id].parameters.clone());
    let saved = Saved {
        mask,
        stores: local.stores,
        transfer: local.transfer.clone(),
        raster: local.raster.clone(),
        buffers: PIXEL_BUFFERS.into_iter().chain(VERTEX_BUFFERS).map(bound).collect(),
        textures: local.units.iter().map(|unit| unit.textures.map(texture)).collect(),
        active_unit: local.active_unit,
        draw_buffers: local.framebuffers[local.draw_framebuffer].draw_buffers.clone(),
        read_buffer: local.framebuffers[local.read_framebuffer].read_buffer,
    };
    let stack = if client { &mut state.local.saved_client } else { &mut state.local.saved };
    if stack.len() < DEEPEST_STACK {
        stack.push(saved);
    }
}

pub(super) fn pop_client(state: &mut State) {
    let Some(saved) = state.local.saved_client.pop() else { return };
    if saved.mask & CLIENT_PIXEL_STORE_BIT != 0 {
        state.local.stores = saved.stores;
    }
    for (target, name) in saved.buffers {
        let is_pixel = PIXEL_BUFFERS.contains(&target);
        let bit = if is_pixel { CLIENT_PIXEL_STORE_BIT } else { CLIENT_VERTEX_ARRAY_BIT };
        if saved.mask & bit != 0 {
            state.local.buffers.set(target, state.buffers.find(name));
        }
    }
}

pub(super) fn pop(state: &mut State) {
    let Some(saved) = state.local.saved.pop() else { return };
    let has = |bits| saved.mask & bits != 0;
    restore_raster(state, &saved);
    let local = &mut state.local;
    if has(COLOR_BUFFER_BIT) {
        local.framebuffers[local.draw_framebuffer].draw_buffers.clone_from(&saved.draw_buffers);
    }
    if has(PIXEL_MODE_BIT) {
        // The pixel maps belong to no attribute group.
        let maps = std::mem::replace(&mut local.transfer, saved.transfer.clone());
        for map in glverdict_pixels::PixelMap::ALL {
            local.transfer.set_map(map, maps.map(map).iter().copied());
        }
        local.framebuffers[local.read_framebuffer].read_buffer = saved.read_buffer;
    }
    if has(TEXTURE_BIT) {
        restore_textures(state, saved);
    }
}

fn restore_raster(state: &mut State, saved: &Saved) {
    let (now, then) = (&mut state.local.raster, &saved.raster);
    let has = |bits| saved.mask & bits != 0;
    if has(COLOR_BUFFER_BIT) {
        (now.clear_color, now.color_mask) = (then.clear_color, then.color_mask);
    }
    if has(DEPTH_BUFFER_BIT) {
        (now.clear_depth, now.depth_mask) = (then.clear_depth, then.depth_mask);
    }
    if has(STENCIL_BUFFER_BIT) {
        (now.clear_stencil, now.stencil_mask) = (then.clear_stencil, then.stencil_mask);
    }
    if has(SCISSOR_BIT) {
        now.scissor = then.scissor;
    }
    for (capability, group) in [(SCISSOR_TEST, SCISSOR_BIT), (FRAMEBUFFER_SRGB, COLOR_BUFFER_BIT)] {
        if has(group | ENABLE_BIT) {
            now.enabled.retain(|enabled| *enabled != capability);
            now.enabled.extend(then.enabled.iter().filter(|enabled| **enabled == capability));
        }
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
