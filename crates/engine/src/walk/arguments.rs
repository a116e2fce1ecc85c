//! The values worth trying for each parameter, going by its name in the registry.

use crate::call::Value;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::registry::Parameter;
use glverdict_profile::tables::Set;
use glverdict_profile::tables::Shape;
use glverdict_profile::tables::Topic;

use super::space::{JUNK, Space, distinct};
use super::{Scene, others};

/// The name of an object that no scene generates.
const MISSING: i64 = 9;

/// Enough client memory for any image that a scene reads or writes.
pub(super) const ROOM: u64 = 4096;

/// A call of `function` whose arguments are as ordinary as can be, with no set-up.
pub(super) fn plain_call(space: &Space, function: Function) -> Scene {
    Scene::new(function, &space.blocks, |parameter| match parameter.is_pointer() {
        true => pointer(function, parameter),
        false => usual(space, function, parameter).into(),
    })
}

/// For each number that a scene's call takes, a scene that varies that one alone.
pub(super) fn each_alone(space: &Space, scene: &Scene) -> Vec<Scene> {
    let numbers = scene.parameters().iter().filter(|parameter| !parameter.is_pointer());
    let vary = |parameter: &Parameter| match parameter.name {
        "imageSize" => scene.fitted().vary("imageSize", [-1, 0, 7, 4096]),
        "pname" => others::parameters(space, scene),
        name => scene.vary(name, choices(space, scene.function(), parameter)),
    };
    numbers.map(vary).collect()
}

fn pointer(function: Function, parameter: &Parameter) -> Value<'static> {
    let list = |number: u32, count| Value::List(vec![number.into(); count]);
    match function.topic() {
        Topic::TexImage => Value::Null,
        _ if parameter.c_type.contains("void") => Value::Zeroed(ROOM),
        _ if parameter.object.is_some() => list(1, 1),
        _ if parameter.is_output() => Value::Output,
        Topic::TexParameter | Topic::Sampler => list(NEAREST, 1),
        Topic::DrawBuffer => list(NONE, 1),
        _ => list(0, 4),
    }
}

/// The shape of texture that a function is most often used on.
pub(super) fn usual_shape(function: Function) -> Shape {
    let name = function.name();
    match (name.contains("Multisample"), name.contains("3D") || name.ends_with("Layer")) {
        (true, true) => Shape::MultisampleArray,
        (true, false) => Shape::Multisample,
        (false, true) => Shape::D3,
        _ if name.contains("1D") => Shape::D1,
        _ => Shape::D2,
    }
}

fn usual(space: &Space, function: Function, parameter: &Parameter) -> i64 {
    match parameter.name {
        _ if parameter.object.is_some() => 1,
        "width" | "height" if function.topic() == Topic::Renderbuffer => {
            space.attachment_side().into()
        }
        "width" | "height" | "size" | "length" => 4,
        "depth" if !parameter.is_float() => 4,
        "levels" | "n" | "count" | "mapsize" | "samples" => 1,
        "bufSize" => ROOM as i64,
        "param" if function.topic() == Topic::PixelStore => 1,
        "param" if function.topic() != Topic::PixelTransfer => NEAREST.into(),
        _ if parameter.c_type == "GLboolean" => 1,
        _ => usual_enum(space, function, parameter).map_or(0, |(usual, _)| usual.into()),
    }
}

/// The most ordinary value of a parameter that takes enums or bits, and the list that has the rest.
fn usual_enum(
    space: &Space,
    function: Function,
    parameter: &Parameter,
) -> Option<(u32, Option<Set>)> {
    let texture_target = || space.binding(usual_shape(function)).map_or(TEXTURE_2D, |own| own.name);
    let listed = |usual, list| Some((usual, Some(list)));
    let usual = match (parameter.name, function.topic()) {
        ("target", Topic::BufferObject | Topic::BufferData | Topic::BufferMap) => ARRAY_BUFFER,
        (
            "target",
            Topic::FramebufferObject | Topic::FramebufferAttach | Topic::FramebufferStatus,
        ) => {
            return listed(FRAMEBUFFER, Set::FramebufferTargets);
        }
        ("target", Topic::ReadPixels) => return listed(CLAMP_READ_COLOR, Set::ClampTargets),
        ("target", Topic::Renderbuffer) | ("renderbuffertarget", _) => RENDERBUFFER,
        ("target" | "textarget", _) => texture_target(),
        ("internalformat", Topic::CompressedTexImage)
        | ("format", Topic::CompressedTexSubImage) => space.usual_compressed,
        ("internalformat", Topic::TexImage | Topic::CopyTexImage) | ("format", _) => RGBA,
        ("internalformat", _) => space.usual_sized,
        ("type", _) => UNSIGNED_BYTE,
        ("texture", Topic::ActiveTexture) => TEXTURE0,
        ("attachment", _) => return listed(COLOR_ATTACHMENT0, Set::Attachments),
        ("pname", Topic::PixelStore) => return listed(UNPACK_ALIGNMENT, Set::PixelStore),
        ("pname", Topic::PixelTransfer) => return listed(RED_BIAS, Set::PixelTransfer),
        ("pname", Topic::GetTexLevelParameter) => {
            return listed(TEXTURE_WIDTH, Set::LevelParameters);
        }
        ("pname", Topic::Query) => MAX_TEXTURE_SIZE,
        ("pname", _) => TEXTURE_MIN_FILTER,
        ("map", _) => PIXEL_MAP_I_TO_R,
        ("cap", _) => return listed(SCISSOR_TEST, Set::Capabilities),
        ("usage", _) => return listed(STATIC_DRAW, Set::BufferUsages),
        ("access", _) if parameter.c_type == "GLenum" => {
            return listed(WRITE_ONLY, Set::MapAccesses);
        }
        ("access", _) => return listed(MAP_WRITE_BIT, Set::MapBits),
        ("flags", _) => return listed(MAP_WRITE_BIT, Set::StorageBits),
        ("mask", Topic::Clear) => return listed(COLOR_BUFFER_BIT, Set::ClearBits),
        ("buffer", Topic::Clear) if function == Function::ClearBufferfi => DEPTH_STENCIL,
        ("buffer", Topic::Clear) => COLOR,
        ("mode", Topic::BeginEnd) => return listed(POINTS, Set::Primitives),
        ("mode" | "src" | "buf", _) => return listed(BACK, Set::WindowBuffers),
        ("face", _) => FRONT,
        _ => return None,
    };
    Some((usual, None))
}

/// The enums worth trying for a parameter, if it takes enums or bits.
fn enums(space: &Space, function: Function, parameter: &Parameter) -> Option<Vec<u32>> {
    let (usual, list) = usual_enum(space, function, parameter)?;
    let mut all = list.map_or_else(|| vec![usual, JUNK], |list| space.list(usual, list));
    all.extend(match (parameter.name, usual) {
        (_, ARRAY_BUFFER) => {
            space.names(usual, |tables| tables.buffer_targets.rows().iter().map(|row| row.name))
        }
        ("target" | "textarget", _) if list.is_none() && usual != RENDERBUFFER => {
            space.targets.iter().map(|target| target.name).collect()
        }
        ("format", RGBA) => space.formats(),
        ("format" | "internalformat", _) => space.internal_names(),
        ("type", _) => space.types(),
        (_, TEXTURE0) => counted(space, TEXTURE0, MAX_COMBINED_TEXTURE_IMAGE_UNITS),
        (_, COLOR_ATTACHMENT0 | BACK) => color_buffers(space),
        (_, MAX_TEXTURE_SIZE) => space.queries().to_vec(),
        (_, TEXTURE_MIN_FILTER) => {
            space.names(usual, |tables| tables.parameters.rows().iter().map(|row| row.name))
        }
        ("map", _) => (PIXEL_MAP_I_TO_I..=PIXEL_MAP_A_TO_A).collect(),
        ("buffer", _) => vec![COLOR, DEPTH, STENCIL, DEPTH_STENCIL],
        ("face", _) => vec![BACK, FRONT_AND_BACK],
        ("cap", _) => vec![TEXTURE_2D],
        _ => Vec::new(),
    });
    Some(if parameter.c_type == "GLbitfield" { masks(&all) } else { all })
}

/// Of enums that are numbered from `first`, the first two, the last one and the one after it.
fn counted(space: &Space, first: u32, limit: u32) -> Vec<u32> {
    let offsets = [0, 1].into_iter().chain(around(&space.limits(&[limit]), [-1, 0]));
    offsets.map(|offset| first.wrapping_add(offset as u32)).collect()
}

/// The names worth trying for a colour buffer.
pub(super) fn color_buffers(space: &Space) -> Vec<u32> {
    let attachments = counted(space, COLOR_ATTACHMENT0, MAX_COLOR_ATTACHMENTS);
    distinct([space.list(NONE, Set::WindowBuffers), attachments].concat())
}

/// No bits, each bit, each two, and one that means nothing.
fn masks(bits: &[u32]) -> Vec<u32> {
    let bits = || bits.iter().filter(|bit| bit.is_power_of_two());
    let pairs = bits().flat_map(|one| bits().map(move |other| one | other));
    bits().copied().chain([0, 1 << 20]).chain(pairs).collect()
}

/// The numbers at some distances from each of some limits.
pub(super) fn around<const N: usize>(
    limits: &[i64],
    distances: [i64; N],
) -> impl Iterator<Item = i64> + use<N> {
    let near = limits.iter().flat_map(|limit| distances.map(|distance| limit + distance));
    near.filter(|number| *number <= i32::MAX.into()).collect::<Vec<_>>().into_iter()
}

/// The last level that each limit on a size leaves, and the one after it.
pub(super) fn last_levels(limits: &[i64]) -> impl Iterator<Item = i64> + use<> {
    let levels: Vec<i64> = limits.iter().map(|limit| (*limit).max(1).ilog2().into()).collect();
    around(&levels, [0, 1])
}

/// The values worth trying for a parameter that is not a pointer, the most ordinary one first.
pub(super) fn choices(space: &Space, function: Function, parameter: &Parameter) -> Vec<i64> {
    if let Some(enums) = enums(space, function, parameter) {
        return distinct(enums.into_iter().map(i64::from));
    }
    let near = |names: &[u32]| around(&space.limits(names), [-1, 0, 1]).collect();
    let sizes = [MAX_TEXTURE_SIZE, MAX_3D_TEXTURE_SIZE, MAX_CUBE_MAP_TEXTURE_SIZE];
    let edges: Vec<i64> = match parameter.name {
        _ if parameter.object.is_some() => return vec![1, 0, MISSING],
        _ if parameter.c_type == "GLboolean" => return vec![1, 0],
        "clamp" => return [TRUE, FALSE, FIXED_ONLY, JUNK].map(i64::from).into(),
        "level" if function.topic() == Topic::FramebufferAttach => {
            last_levels(&space.limits(&sizes)).collect()
        }
        "width" | "height" if function.topic() == Topic::Renderbuffer => {
            near(&[MAX_RENDERBUFFER_SIZE])
        }
        "samples" => near(&[
            MAX_SAMPLES,
            MAX_INTEGER_SAMPLES,
            MAX_COLOR_TEXTURE_SAMPLES,
            MAX_DEPTH_TEXTURE_SAMPLES,
        ]),
        "layer" | "zoffset" if function.topic() == Topic::FramebufferAttach => {
            [near(&[MAX_3D_TEXTURE_SIZE, MAX_ARRAY_TEXTURE_LAYERS]), vec![5, 6]].concat()
        }
        "unit" | "first" => near(&[MAX_COMBINED_TEXTURE_IMAGE_UNITS]),
        "drawbuffer" => near(&[MAX_DRAW_BUFFERS]),
        // These count the items of a list of one.
        "n" | "count" | "mapsize" => return vec![1, 0, -1],
        _ => vec![2, 3, 4, 5],
    };
    distinct([usual(space, function, parameter), 0, 1, -1].into_iter().chain(edges))
}
