//! Turns a rewrite into calls, with the data converted where it is at hand.

use glverdict_pixels::Channel;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};

use super::intent::Setting;
use super::search::{Rewrite, Search};
use super::swizzle::Swizzle;
use super::texels::{Source, Unpacking};
use crate::advice::circumstances::MOST_BYTES;
use crate::call::{Call, SIZES, Value};
use crate::format_search::Triple;
use crate::set_up::described::Described;
use crate::set_up::steps::{Blocks, Steps, compressed_size, gl};
use crate::state::{Id, SWIZZLES};

pub(super) fn size(call: Described) -> [u32; 3] {
    SIZES.map(|param| call.int(param).unwrap_or(1).max(0) as u32)
}

/// The pointer to a call's pixels or blocks, if it has one.
pub(super) fn pointer<'a>(call: Described<'a>) -> Option<&'a Value<'a>> {
    call.call
        .arguments()
        .last()
        .filter(|_| call.arguments.last().is_some_and(|own| own.parameter.is_pointer()))
}

/// The target and the buffer that a call's pointer is an offset into, if one is bound.
fn pixel_buffer(setting: Setting, call: Described) -> Option<(u32, Id)> {
    let target = call.arguments.last()?.offset_into?;
    Some((target, setting.state.local.bound_buffer(target)?))
}

pub(super) fn has_data(setting: Setting, call: Described) -> bool {
    pointer(call).is_none_or(|own| own.as_int() != Some(0)) || pixel_buffer(setting, call).is_some()
}

/// The call with other formats, as the function that takes `source`.
pub(super) fn with_formats(
    call: Described,
    [internal, format, pixel_type]: Triple,
    source: Source,
) -> Option<Call<'static>> {
    let (name, codec) = match source {
        Source::Pixels(_) => (call.call.name().replace("Compressed", ""), None),
        Source::Blocks(codec) => (call.call.name().into(), Some(codec)),
        _ => (call.call.name().into(), None),
    };
    let function = Function::named(&name)?;
    let value = |own: &glverdict_profile::tables::Argument| match own.role {
        Param::internalformat => Some(internal.into()),
        Param::format => Some(if codec.is_some() { internal } else { format }.into()),
        Param::r#type => Some(pixel_type.into()),
        Param::imageSize => {
            Some(compressed_size(codec.map(Blocks::Codec), size(call).map(i64::from)).into())
        }
        _ if own.parameter.is_pointer() => pointer(call).map(|own| own.clone().into_owned()),
        role => Some(call.call.arguments()[call.position(role)?].clone().into_owned()),
    };
    let arguments = call.tables.functions.description(function).arguments.iter().map(value);
    Call::of(function.command(), arguments.collect::<Option<_>>()?).ok()
}

/// A call whose pointer leads to `length` bytes: those of `bytes`, if they are known. An offset
/// stays if its buffer has room.
pub(super) fn with_memory(
    setting: Setting,
    mut call: Call<'static>,
    length: u64,
    bytes: Option<Vec<u8>>,
) -> Steps {
    let buffer = pixel_buffer(setting, Described::new(setting.tables, &call));
    let Some(last) = call.arguments_mut().last_mut() else { return vec![call] };
    if let Some((offset, (_, id))) = last.as_int().zip(buffer) {
        let fits = (offset as u64).saturating_add(length) <= setting.state.buffers[id].size;
        if fits && offset % 4 == 0 {
            return vec![call];
        }
    }
    *last = match bytes {
        Some(bytes) if bytes.iter().any(|byte| *byte != 0) => Value::Bytes(bytes.into()),
        Some(_) => Value::Zeroed(length),
        None if matches!(last, Value::Unrecorded(_)) => Value::Unrecorded(length),
        None => Value::Zeroed(length),
    };
    match buffer {
        Some((target, id)) => vec![
            gl!(BindBuffer(target, 0)),
            call,
            gl!(BindBuffer(target, setting.state.buffers.name_of(id))),
        ],
        None => vec![call],
    }
}

impl Search<'_> {
    /// The call, rewritten.
    pub fn calls(&self, call: Described, own: &Rewrite) -> Option<Steps> {
        let rewritten = with_formats(call, own.formats.names, own.formats.source)?;
        if !own.converts {
            return Some(vec![rewritten]);
        }
        // GL flips and premultiplies the converted pixels as it would have the others.
        let mut store = self.target.state.local.stores.unpack;
        (store.flip_y, store.premultiply_alpha) = (false, false);
        let old_signed = self.intent.probing.old_signed;
        let unpacking =
            Unpacking { store, size: size(call), is_3d: call.dimensions == 3, old_signed };
        let (from, length) = (self.intent.formats.source, unpacking.length(own.formats.source)?);
        let converted = || {
            let Source::Pixels(pixel) = own.formats.source else { return None };
            let is_indexed =
                matches!(from, Source::Pixels(own) if own.channels.contains(&Channel::Index));
            // Pixel-store state can spread a few texels over any length, or fold many into a few bytes.
            let texels =
                size(call).into_iter().try_fold(1u64, |all, own| all.checked_mul(own.into()))?;
            ((1..=MOST_BYTES).contains(&texels) && length <= 16 * MOST_BYTES).then_some(())?;
            let given = unpacking.length(from).filter(|own| *own <= MOST_BYTES && !is_indexed)?;
            let zeros = vec![0; given as usize];
            let bytes: &[u8] = match pointer(call)? {
                Value::Bytes(bytes) => bytes,
                Value::Zeroed(_) => &zeros,
                _ => return None,
            };
            let image = unpacking.image(self.intent.texel_of_data(), from, bytes)?;
            unpacking.convert(&image, pixel, own.swizzle, !own.formats.stored.texel.srgb)
        };
        Some(with_memory(self.target, rewritten, length, converted()))
    }
}

/// The swizzle that a texture has.
pub(super) fn swizzle_of(setting: Setting, texture: Id) -> Swizzle {
    let stated = |place: usize| setting.state.textures[texture].parameters.stated(SWIZZLES[place]);
    Swizzle(std::array::from_fn(|place| {
        stated(place).map_or(Swizzle::IDENTITY.0[place], |own| own[0] as u32)
    }))
}

/// The calls that give the texture of a call a swizzle.
pub(super) fn swizzling(setting: Setting, call: Described, texture: Id, swizzle: Swizzle) -> Steps {
    let (state, present) = (setting.state, swizzle_of(setting, texture));
    let target = setting
        .tables
        .binding_target(state.textures[texture].shape)
        .map_or(TEXTURE_2D, |own| own.name);
    let set = |place: usize| match call.by_name {
        true => gl!(TextureParameteri(
            state.textures.name_of(texture),
            SWIZZLES[place],
            swizzle.0[place]
        )),
        false => gl!(TexParameteri(target, SWIZZLES[place], swizzle.0[place])),
    };
    (0..4).filter(|place| swizzle.0[*place] != present.0[*place]).map(set).collect()
}
