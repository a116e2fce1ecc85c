//! Client memory and pixel buffers that are just long enough and just too short, under each
//! pixel-store parameter.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Named};
use glverdict_profile::tables::Set;

use super::arguments::{AMPLE_BYTES, AMPLE_MEMORY};
use super::scene::{POINTER, Scene};
use super::space::{JUNK, Space, distinct};
use super::stage::Stage;
use crate::call::Value;
use crate::set_up::steps::{self, Steps, gl};

/// The bytes that a pixel buffer has to spare.
const SLACK: u32 = 8;

/// The scenes of a call that reads or writes pixels, given one in which it is valid.
pub(super) fn scenes(space: &Space, ready: &Scene) -> Vec<Scene> {
    let pointer =
        ready.argument(POINTER).filter(|one| one.parameter.pointee() == Some(CType::Void));
    let Some(pointer) = pointer else { return Vec::new() };
    let (ready, target) = (ready.fitted(), pointer.offset_into);
    let mut scenes = at_the_limit(space, &ready, target);
    // These types have wider elements, which an offset into a buffer must be aligned to.
    for pixel_type in [UNSIGNED_SHORT_4_4_4_4, FLOAT].into_iter().filter(|_| ready.has("type")) {
        scenes.extend(at_the_limit(space, &ready.clone().with("type", pixel_type), target));
    }
    // The pixel-store parameters apply to just those pointers that can be offsets into a buffer.
    let Some(target) = target else { return scenes };

    // A row of one pixel is padded by the alignment.
    let narrow = if ready.has("type") { ready.clone().with("width", 1) } else { ready.clone() };
    for store in stores(space, steps::store_prefix(ready.function())) {
        scenes.extend(at_the_limit(space, &narrow.after(&store), Some(target)));
    }
    let buffered = ready.after(&steps::buffer(target, 1, AMPLE_BYTES.into())).with(POINTER, 0);
    scenes.push(buffered.after(&[gl!(MapBufferRange(target, 0, 4, MAP_WRITE_BIT))]));
    scenes.push(buffered.after(&[gl!(MapBuffer(target, WRITE_ONLY))]));
    scenes.push(buffered.clone().with("width", 0).with(POINTER, 2 * AMPLE_BYTES));
    scenes
}

/// Each parameter whose name starts with `prefix` set by itself, and then all of them at once.
fn stores(space: &Space, prefix: &str) -> Vec<Steps> {
    let mut names = space.set(JUNK, Set::PixelStore);
    names.retain(|name| Named(*name).to_string().starts_with(prefix));
    let set = |name: u32, value: i32| gl!(PixelStorei(name, value));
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

fn at_the_limit(space: &Space, scene: &Scene, target: Option<u32>) -> Vec<Scene> {
    let call = scene.call(0);
    let pointer = call.command().parameters.iter().position(|one| one.is_pointer());
    let need = |profile: &Profile| {
        Some(Stage::new(profile, scene)?.context().client_bytes(&call, pointer?))
    };
    let mut scenes = Vec::new();
    for need in distinct(space.profiles.iter().filter_map(need)) {
        let (short, bytes) = (need.saturating_sub(1), need as u32);
        let pointers = [Value::Zeroed(need), Value::Zeroed(short), Value::Null, Value::Int(4)];
        scenes.push(scene.vary(POINTER, pointers).vary("bufSize", [bytes, short as u32]));
        let Some(target) = target else { continue };
        let offsets = [0, 1, 2, 4, SLACK, 2 * SLACK].map(Value::from);
        let buffered = scene.after(&steps::buffer(target, 1, i64::from(bytes) + i64::from(SLACK)));
        scenes.push(buffered.vary(POINTER, offsets.into_iter().chain([AMPLE_MEMORY])));
    }
    scenes
}
