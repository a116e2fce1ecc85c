//! The calls that let a single call be judged on a new context, as its row's `set-up` asks.

pub(crate) mod described;
pub(crate) mod pipeline;
mod programs;
pub(crate) mod steps;

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Need, ObjectKind, Shape, Tables};

use crate::call::{Call, OFFSETS, SIZES, Value};
use crate::format_search::natural_format;
use described::Described;
use steps::{NewImage, Steps, gl};

/// The calls that give a new context what `call` needs: its objects, bound, and an image or
/// buffer that suits it. Whatever `call` then breaks lies in its own arguments.
///
/// ```
/// use glverdict::{Call, Context, Profile, consts::*};
///
/// let profile = Profile::named("gles-3.0")?;
/// let call = Call::new("glGenerateMipmap", vec![TEXTURE_CUBE_MAP.into()])?;
/// let mut gl = Context::new(&profile);
/// for step in glverdict::set_up(&profile, &call) {
///     gl.call(&step);
/// }
/// assert_eq!(gl.call(&call).error(), NO_ERROR);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn set_up(profile: &Profile, call: &Call) -> Vec<Call<'static>> {
    match call.has_unknown() {
        true => steps_before(profile.tables(), &crate::stand_in::guessed(profile, call)),
        false => steps_before(profile.tables(), call),
    }
}

/// A function that the profile lacks gets its objects too, for the calls that stand in for it.
pub(crate) fn steps_before(tables: &Tables, call: &Call) -> Steps {
    let call = Described::new(tables, call);
    if call.topic.is_none() {
        return Vec::new();
    }
    let mut steps: Steps = match pipeline::is_staged(call) {
        true => pipeline::steps(call, |_| true),
        false => objects(call).into_iter().flat_map(|one| object(call, one)).collect(),
    };
    steps.extend(call.needs(Need::Begin).then(|| gl!(Begin(POINTS))));
    available(call.tables, steps)
}

/// The steps that a profile has the functions for, under the names that it has them by.
pub(crate) fn available(tables: &Tables, steps: Steps) -> Steps {
    let spelled = |step: Call<'static>| match tables.functions.has(step.function()) {
        true => Some(step),
        false => described::respelled(tables, &step),
    };
    steps.into_iter().filter_map(spelled).collect()
}

/// The end of a range that the call gives by its start and its length.
fn end(call: Described, range: [Param; 2], most: i64) -> i64 {
    range.iter().map(|param| call.int(*param).unwrap_or(0).clamp(0, most)).sum()
}

/// The kinds and names of the objects that the call names or works on.
fn objects(call: Described) -> Vec<(ObjectKind, u32)> {
    let bound = steps::needed_object(&call).or_else(|| attachment_owner(call));
    let named = call.arguments.iter().filter(|argument| !argument.parameter.is_pointer());
    let mut objects: Vec<_> = named.filter_map(|one| one.object.zip(call.uint(one.role))).collect();
    if let Some(kind) = bound.filter(|kind| objects.iter().all(|(named, _)| named != kind)) {
        objects.insert(0, (kind, 1));
    }
    objects.retain(|(_, name)| *name != 0);
    objects
}

/// The kind of object that has the colour buffer which the call names, unless the window has it.
fn attachment_owner(call: Described) -> Option<ObjectKind> {
    let buffer = match call.call.arguments().last()? {
        Value::List(items) => items.iter().filter_map(Value::as_int).max()?,
        last => last.as_int()?,
    };
    (call.needs(Need::ColorBuffer) && buffer >= COLOR_ATTACHMENT0.into())
        .then_some(ObjectKind::Framebuffer)
}

fn object(call: Described, (kind, name): (ObjectKind, u32)) -> Steps {
    match kind {
        _ if steps::binds(&call, kind) => vec![steps::generate(kind, name)],
        ObjectKind::Texture => texture(call, name).unwrap_or_default(),
        ObjectKind::Buffer => buffer(call, name),
        _ => steps::object(kind, name),
    }
}

fn buffer(call: Described, name: u32) -> Steps {
    let is_subject = steps::needed_object(&call) == Some(ObjectKind::Buffer);
    let target = call.uint(Param::target).filter(|_| is_subject).unwrap_or(ARRAY_BUFFER);
    if call.tables.buffer_targets.get(target).is_none() {
        return Steps::new();
    }
    let offsets = [Param::offset, Param::readOffset, Param::writeOffset];
    let size = offsets
        .into_iter()
        .map(|offset| end(call, [offset, Param::size], 1 << 40))
        .fold(1, i64::max);
    // A call that clears a whole buffer needs whole texels of any size.
    let size = if call.has(Param::size) { size } else { size.max(48) };
    let mut steps = match call.needs(Need::DataStore) || call.needs(Need::Mapping) {
        true => steps::buffer(target, name, size),
        false => steps::bound(ObjectKind::Buffer, target, name),
    };
    let others =
        [Param::readTarget, Param::writeTarget].into_iter().filter_map(|param| call.uint(param));
    steps.extend(
        others
            .filter(|own| call.tables.buffer_targets.get(*own).is_some())
            .map(|own| gl!(BindBuffer(own, name))),
    );
    let map = || match call.has(Param::size) {
        true => gl!(MapBufferRange(target, 0, size, MAP_WRITE_BIT | MAP_FLUSH_EXPLICIT_BIT)),
        false => gl!(MapBufferRange(target, 0, 1, MAP_WRITE_BIT)),
    };
    steps.extend(call.needs(Need::Mapping).then(map));
    steps
}

fn texture(call: Described, name: u32) -> Option<Steps> {
    let stated = |param| call.tables.targets.get(call.uint(param)?);
    let is_named = call.arguments.iter().any(|one| one.object == Some(ObjectKind::Texture));
    let shape = match (stated(Param::textarget), steps::usual_shape(&call)) {
        _ if !is_named => stated(Param::target).filter(|target| !target.proxy)?.shape,
        (Some(target), _) => target.shape,
        // An array takes depth and compressed formats, which a 3D texture may refuse.
        (_, Shape::D3) => Shape::D2Array,
        _ if end(call, [Param::zoffset, Param::depth], 2) > 1 => Shape::D2Array,
        (_, usual) => usual,
    };
    let Some(binding) = call.tables.binding_target(shape) else {
        return Some(vec![steps::generate(ObjectKind::Texture, name)]);
    };
    let mut steps = steps::texture(binding.name, name);
    if (call.needs(Need::Image) || call.needs(Need::CompressedImage)) && shape.has_pixels() {
        let image = image(call, shape);
        let faces = call.tables.targets.rows().iter().filter(|face| face.is_image() && !face.proxy);
        steps.extend(faces.filter(|face| face.shape == shape).map(|face| image.define(face)));
    }
    Some(steps)
}

/// An image that suits the call's pixels, and whose sides are the smallest powers of two that
/// hold its box.
fn image(call: Described, shape: Shape) -> NewImage {
    let side = |axis: usize| end(call, [OFFSETS[axis], SIZES[axis]], 1 << 29).max(4) as u32;
    let mut size = [0, 1, 2].map(|axis| i64::from(side(axis).next_power_of_two()));
    if matches!(shape, Shape::Cube | Shape::CubeArray) {
        size = [size[0].max(size[1]), size[0].max(size[1]), 6 * size[2]];
    }
    size[shape.dimensions()..].fill(1);

    let (format, pixel_type) = (call.uint(Param::format), call.uint(Param::r#type));
    let natural = format.zip(pixel_type).and_then(|(format, pixel_type)| {
        Some([natural_format(call.tables, format, pixel_type)?, format, pixel_type])
    });
    let mut rows = call.tables.internal_formats.rows().iter();
    let compressed = rows.find(|row| {
        let suits = format.map_or(row.is_specific_compressed(), |format| row.name == format);
        call.needs(Need::CompressedImage) && suits && row.is_specific_compressed()
    });
    let formats = compressed.map(|row| [row.name, NONE, NONE]).or(natural);
    NewImage {
        formats: formats.unwrap_or(steps::RGBA_BYTES),
        blocks: compressed.and_then(steps::Blocks::of),
        level: call.int(Param::level).unwrap_or(0).max(0),
        border: 0,
        size,
    }
}
