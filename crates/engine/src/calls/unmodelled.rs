//! What calls that get no verdict do to the state that rules read.
//!
//! Where the effect is simple it is followed. Otherwise the state becomes unknown, and the rules
//! that read it fall silent, so that an unmodelled call never leads to an invented error.

use glverdict_profile::consts::*;
use glverdict_profile::tables::Shape;
use glverdict_profile::vocabulary::{Function, Topic};

use super::attributes;
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Contents, Doubt, Holder, Id, State, Texture, aspects_at};
use crate::{Call, Value};

/// Functions that sample textures and write the draw framebuffer.
const DRAWS: [&str; 7] = [
    "glDrawArrays",
    "glDrawElements",
    "glDrawRange",
    "glDrawTransform",
    "glDrawMesh",
    "glMultiDraw",
    "glRect",
];
/// Functions that only write the draw framebuffer.
const PAINTS: [&str; 8] = [
    "glBlit",
    "glDrawPixels",
    "glCopyPixels",
    "glBitmap",
    "glAccum",
    "glEvalMesh",
    "glClearNamedFramebuffer",
    "glDrawTex",
];
/// Functions that name an object but leave alone all that rules read of it.
const HARMLESS: [&str; 12] = [
    "glGet",
    "glIs",
    "glAre",
    "glInvalidate",
    "glDiscard",
    "glPrioritize",
    "glVertexArray",
    "glBindVertexBuffer",
    "glFlushMapped",
    "glMultiTexCoord",
    "glMultiTexEnv",
    "glMultiTexGen",
];
/// Functions that write the texels or bytes of an object without redefining it.
const WRITES: [&str; 6] = [
    "glClearTex",
    "glCopyImageSubData",
    "glClearBuffer",
    "glClearNamedBuffer",
    "glCopyBufferSubData",
    "glCopyNamedBufferSubData",
];
/// Functions that let shaders write to an object.
const EXPOSES: [&str; 5] = [
    "glBindImageTexture",
    "glBindBufferBase",
    "glBindBufferRange",
    "glBindBuffers",
    "glTransformFeedbackBuffer",
];
/// Functions that redefine the object that is bound to their target.
const REDEFINES: [&str; 9] = [
    "glTexImage",
    "glTexStorage",
    "glTexSubImage",
    "glTexPage",
    "glEGLImageTarget",
    "glFramebuffer",
    "glRenderbufferStorage",
    "glBufferStorage",
    "glTexParameterx",
];
/// Functions that reach textures through any unit.
const BY_UNIT: [&str; 6] = [
    "glMultiTex",
    "glCopyMultiTex",
    "glCompressedMultiTex",
    "glGenerateMultiTex",
    "glBindMultiTexture",
    "glClientAttribDefault",
];
/// Functions that change, for one draw buffer or viewport, what a clear writes.
const INDEXED: [&str; 3] = ["glColorMaski", "glColorMaskIndexed", "glScissor"];

fn integer(call: &Call, parameter: &str) -> Option<u32> {
    call.argument(parameter)?.as_int().map(|number| number as u32)
}

/// The numbers that an argument is or points to.
fn each<'a>(value: &'a Value) -> impl Iterator<Item = u32> + 'a {
    let items = match value {
        Value::List(items) => items.as_slice(),
        one => std::slice::from_ref(one),
    };
    items.iter().filter_map(|item| item.as_int().map(|number| number as u32))
}

/// The names of one kind of object among a call's arguments.
fn names<'a>(call: &'a Call, kind: &'a str) -> impl Iterator<Item = u32> + 'a {
    let pairs = call.command().parameters.iter().zip(call.arguments());
    let named = pairs.filter(move |(parameter, _)| {
        parameter.object == Some(kind) || kind == "texture" && parameter.name == "dstName"
    });
    named.flat_map(|(_, value)| each(value)).filter(|name| *name != 0)
}

/// Follows a call that is not modelled, or whose arguments cannot be read.
pub(crate) fn follow(judge: &mut Judge, state: &mut State, call: &Call) {
    let name = call.name();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
    let local = &mut state.local;
    match name {
        "glNewList" => local.compiling = integer(call, "mode") == Some(COMPILE),
        "glEndList" => local.compiling = false,
        "glPushClientAttrib" => attributes::push(state, integer(call, "mask").unwrap_or(0), true),
        "glPopClientAttrib" => attributes::pop_client(state),
        _ if name.starts_with("glBindVertexArray") => {
            local.buffers.vertex_array = integer(call, "array").unwrap_or(0)
        }
        "glBindTransformFeedback" => {
            local.buffers.transform_feedback = integer(call, "id").unwrap_or(0)
        }
        "glVertexArrayElementBuffer" => {
            let buffer = integer(call, "buffer").and_then(|name| state.buffers.find(name));
            local
                .buffers
                .set_in((ELEMENT_ARRAY_BUFFER, integer(call, "vaobj").unwrap_or(0)), buffer);
        }
        _ if local.compiling
            && (starts(&DRAWS)
                || starts(&PAINTS)
                || name.ends_with("Attrib")
                || name.starts_with("glCallList")) => {}
        "glPushAttrib" => attributes::push(state, integer(call, "mask").unwrap_or(0), false),
        "glPopAttrib" => attributes::pop(state),
        "glCallList" | "glCallLists" => {
            local.lost_textures |= state.lists_use_textures;
            paint(state, state.local.draw_framebuffer);
        }
        _ if starts(&DRAWS) => draw(judge, state),
        _ if starts(&PAINTS) => paint_target(state, call),
        _ if starts(&HARMLESS) => {}
        _ if starts(&INDEXED) => local.raster.opaque = true,
        _ if starts(&BY_UNIT) => local.lost_textures = true,
        _ if starts(&EXPOSES) => expose(state, call),
        _ if starts(&WRITES) => forget_contents(judge, state, call),
        _ if starts(&REDEFINES) => obscure_bound(judge, state, call),
        _ if name.contains("TexBuffer") || name.contains("TextureBuffer") => {}
        _ => obscure_named(judge, state, call),
    }
}

/// Whether a modelled call is compiled into a display list, rather than executed at once.
pub(super) fn goes_into_list(judge: &Judge, state: &mut State) -> bool {
    use Topic::*;
    let on_proxy =
        judge.tables.targets.get(judge.uint(Param::Target)).is_some_and(|target| target.proxy);
    let uses_textures = match judge.topic() {
        TexImage | CompressedTexImage => !on_proxy,
        TexSubImage
        | CopyTexImage
        | CopyTexSubImage
        | CompressedTexSubImage
        | TexParameter
        | ActiveTexture => true,
        _ => judge.signature.function == Function::BindTexture,
    };
    state.lists_use_textures |= uses_textures;
    uses_textures
        || matches!(
            judge.topic(),
            PixelTransfer | Clear | WriteMask | Scissor | BeginEnd | ReadBuffer | DrawBuffer
        )
}

/// Warns, once for each texture and cause, of bound textures that would sample as black. One that
/// is being drawn into is not being sampled.
pub(super) fn draw(judge: &mut Judge, state: &mut State) {
    let drawn = &state.local.framebuffers[state.local.draw_framebuffer].attachments;
    let is_drawn = |id| {
        drawn
            .iter()
            .any(|(_, one)| matches!(one.holder, Holder::Texture { id: own, .. } if own == id))
    };
    for unit in state.local.units.iter().filter(|_| !state.local.lost_textures) {
        for (id, default) in unit.textures.into_iter().zip(state.local.empty_unit.textures) {
            let texture = &state.textures[id];
            let is_unused = id == default && texture.pictures().next().is_none();
            if is_unused || texture.opaque || is_drawn(id) {
                continue;
            }
            let sampler =
                unit.sampler.map_or(&texture.parameters, |sampler| &state.samplers[sampler]);
            for (rule, [a, b, c, d]) in texture.incompleteness(judge.tables, sampler) {
                if !state.textures[id].reported.contains(&rule) {
                    state.textures[id].reported.push(rule);
                    judge.fail(
                        rule,
                        Param::State,
                        &[a, b, c, d, state.textures.name_of(id).into()],
                    );
                }
            }
        }
    }
    paint(state, state.local.draw_framebuffer);
}

fn paint_target(state: &mut State, call: &Call) {
    let local = &state.local;
    let named = integer(call, "drawFramebuffer").or(integer(call, "framebuffer"));
    let id = named.map(|name| local.framebuffers.find(name).unwrap_or(local.default_framebuffer));
    paint(state, id.unwrap_or(local.draw_framebuffer));
}

fn paint(state: &mut State, id: Id) {
    let framebuffer = &state.local.framebuffers[id];
    let points =
        framebuffer.draw_buffers.iter().copied().chain([DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]);
    let attachments = points
        .flat_map(|point| framebuffer.selected(point).map(move |attachment| (point, attachment)));
    let surfaces: Vec<_> = attachments
        .flat_map(|(point, one)| state.surfaces(one).map(move |surface| (point, surface)))
        .collect();
    for (point, surface) in surfaces {
        let Some(picture) = state.picture_mut(surface.holder) else { continue };
        picture.doubts.write(surface.region, aspects_at(point), Some(Doubt::Unknown));
    }
}

fn expose(state: &mut State, call: &Call) {
    let target = integer(call, "target");
    for name in names(call, "buffer") {
        let id = state.buffers.find_or_insert(name, Default::default);
        state.buffers[id].shader_writes |= target != Some(UNIFORM_BUFFER);
    }
    // The calls that bind one buffer to an index bind it to the plain target too.
    if let Some((target, name)) = target.zip(integer(call, "buffer")) {
        state.local.buffers.set(target, state.buffers.find(name));
    }
    for name in names(call, "texture").filter(|_| integer(call, "access") != Some(READ_ONLY)) {
        state.textures.find(name).inspect(|&id| state.textures[id].shader_writes = true);
    }
}

fn forget_contents(judge: &Judge, state: &mut State, call: &Call) {
    let into_renderbuffer = integer(call, "dstTarget") == Some(RENDERBUFFER);
    for name in names(call, "texture") {
        match into_renderbuffer {
            true => {
                state.renderbuffers.find(name).map(|id| state.renderbuffers[id].picture.forget())
            }
            false => state.textures.find(name).map(|id| state.textures[id].forget_texels()),
        };
    }
    let target = integer(call, "writeTarget").or(integer(call, "target"));
    let bound = target
        .filter(|target| judge.tables.buffer_targets.get(*target).is_some())
        .and_then(|target| state.local.buffers.get(target));
    let named = names(call, "buffer").last().and_then(|name| state.buffers.find(name));
    named.or(bound).inspect(|&id| state.buffers[id].contents = Contents::Unknown);
}

fn target_shape(judge: &Judge, call: &Call) -> Option<Shape> {
    let target = judge.tables.targets.get(integer(call, "target")?)?;
    Some(target.shape).filter(|_| !target.proxy)
}

fn obscure_bound(judge: &Judge, state: &mut State, call: &Call) {
    let local = &mut state.local;
    match (integer(call, "target"), target_shape(judge, call)) {
        (_, Some(shape)) => state.textures[local.bound_texture(shape)].opaque = true,
        (Some(RENDERBUFFER), _) => {
            _ = local.renderbuffer.inspect(|&id| state.renderbuffers[id].opaque = true)
        }
        (Some(READ_FRAMEBUFFER), _) => local.framebuffers[local.read_framebuffer].opaque = true,
        (Some(FRAMEBUFFER | DRAW_FRAMEBUFFER), _) => {
            local.framebuffers[local.draw_framebuffer].opaque = true
        }
        (Some(target), _) => {
            _ = local.buffers.get(target).inspect(|&id| state.buffers[id].opaque = true)
        }
        (None, _) => {}
    }
}

/// The object that a call changes is the first that it names. It may create it, too.
fn obscure_named(judge: &Judge, state: &mut State, call: &Call) {
    let Some(kind) = call.command().parameters.first().and_then(|first| first.object) else {
        return;
    };
    let Some(name) = names(call, kind).next() else { return };
    match kind {
        "texture" => {
            let created = target_shape(judge, call)
                .map(|shape| state.textures.find_or_insert(name, || Texture::new(shape)));
            created.or(state.textures.find(name)).inspect(|&id| state.textures[id].opaque = true);
        }
        "buffer" => {
            let id = state.buffers.find_or_insert(name, Default::default);
            state.buffers[id].opaque = true;
        }
        "renderbuffer" => {
            let id = state.renderbuffers.find_or_insert(name, Default::default);
            state.renderbuffers[id].opaque = true;
        }
        "framebuffer" => {
            let id = state.local.framebuffers.find_or_insert(name, Default::default);
            state.local.framebuffers[id].opaque = true;
        }
        _ => {}
    }
}
