//! Client memory and pixel buffers that are just long enough and just too short, under each
//! pixel-store parameter.

use crate::call::Value;
use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Named;
use glverdict_profile::tables::Set;

use super::arguments::ROOM;
use super::space::{JUNK, Space, distinct};
use super::steps::{self, Steps, step};
use super::{Scene, Stage};

pub(super) const BLOB: Value = Value::Zeroed(ROOM);

/// The bytes that a pixel buffer has to spare.
const SLACK: u32 = 8;

/// The scenes of a call that reads or writes pixels, given one in which it is valid.
pub(super) fn scenes(space: &Space, ready: &Scene) -> Vec<Scene> {
    let Some(pointer) = ready.parameters().iter().find(|one| one.c_type.contains("void")) else {
        return Vec::new();
    };
    let (prefix, target) = match pointer.is_output() {
        true => ("GL_PACK", PIXEL_PACK_BUFFER),
        false => ("GL_UNPACK", PIXEL_UNPACK_BUFFER),
    };
    let ready = ready.fitted();
    let mut scenes = at_the_limit(space, &ready, target);
    // Wider elements, which a buffer's offset must be aligned to.
    for kind in [UNSIGNED_SHORT_4_4_4_4, FLOAT].into_iter().filter(|_| ready.has("type")) {
        scenes.extend(at_the_limit(space, &ready.clone().with("type", kind), target));
    }
    // Rows of one pixel, which the alignment pads.
    let narrow = if ready.has("type") { ready.clone().with("width", 1) } else { ready.clone() };
    for store in stores(space, prefix) {
        scenes.extend(at_the_limit(space, &narrow.after(&store), target));
    }
    let buffered = ready.after(&steps::buffer(target, ROOM as u32)).with("*", 0);
    scenes.push(buffered.after(&[step("glMapBufferRange", &[target, 0, 4, MAP_WRITE_BIT])]));
    scenes.push(buffered.after(&[step("glMapBuffer", &[target, WRITE_ONLY])]));
    scenes.push(buffered.clone().with("width", 0).with("*", 2 * ROOM as u32));
    scenes
}

/// Each parameter whose name starts with `prefix` set by itself, and then all of them at once.
fn stores(space: &Space, prefix: &str) -> Vec<Steps> {
    let names = space.list(JUNK, Set::PixelStore).into_iter();
    let names: Vec<u32> =
        names.filter(|name| Named(*name).to_string().starts_with(prefix)).collect();
    let set = |name: u32, value| step("glPixelStorei", &[name, value]);
    let mut stores: Vec<Steps> =
        names.iter().flat_map(|name| [2, 8].map(|value| vec![set(*name, value)])).collect();
    let together = names.iter().map(|&name| match name {
        UNPACK_COMPRESSED_BLOCK_SIZE | PACK_COMPRESSED_BLOCK_SIZE => set(name, 8),
        UNPACK_SKIP_PIXELS | PACK_SKIP_PIXELS => set(name, 1),
        _ => set(name, 4),
    });
    stores.push(together.collect());
    stores
}

fn at_the_limit(space: &Space, scene: &Scene, target: u32) -> Vec<Scene> {
    let call = scene.call(0);
    let need = |profile: &Profile| Some(Stage::new(profile, scene)?.client_bytes(&call));
    let mut scenes = Vec::new();
    for need in distinct(space.profiles.iter().filter_map(need)) {
        let (short, bytes) = (need.saturating_sub(1), need as u32);
        let pointers = [Value::Zeroed(need), Value::Zeroed(short), Value::Null, Value::Int(4)];
        scenes.push(scene.vary("*", pointers).vary("bufSize", [bytes, short as u32]));
        let offsets = [0, 1, 2, 4, SLACK, 2 * SLACK].map(Value::from);
        let buffered = scene.after(&steps::buffer(target, bytes + SLACK));
        scenes.push(buffered.vary("*", offsets.into_iter().chain([BLOB])));
    }
    scenes
}
