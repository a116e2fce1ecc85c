//! What calls that no handler applies do to the state that rules read.
//!
//! `profiles/api/effects.toml` gives each function its effect. A simple one is followed. Otherwise
//! the state becomes unknown and the rules that read it fall silent, so that such a call never leads
//! to an invented error.

mod attributes;
mod view;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::ObjectKind;

use crate::declared::Applier;
use crate::draw::{draw, paint};
use crate::state::{Contents, Id, Image, State, Texture};

/// The effect of a function that names an object first, and is not listed.
pub(crate) const REDEFINES: &str = "redefines";
pub(crate) const TEXTURE_VIEW: &str = "texture-view";

/// Applies the effect that is called `effect`.
pub(crate) fn follow(state: &mut State, call: &mut Applier, effect: &str) {
    let local = &mut state.local;
    match effect {
        "nothing" => {}
        "draws" | "paints" | "call-list" | "push-attrib" | "pop-attrib" if local.compiling => {}
        "draws" => draw(state, call),
        "paints" => {
            let named = call.get(Param::drawFramebuffer).or(call.get(Param::framebuffer));
            let named = named.map(|name| {
                local.framebuffers.find(name as u32).unwrap_or(local.default_framebuffer)
            });
            let id = named.unwrap_or(local.draw_framebuffer);
            paint(state, id);
        }
        "writes" => forget_contents(state, call),
        REDEFINES => make_unknown(state, call),
        "exposes" => expose(state, call),
        "reaches-any-unit" => local.lost_textures = true,
        "masks-clears" => local.raster.is_unknown = true,
        "new-list" => local.compiling = call.uint(Param::mode) == COMPILE,
        "end-list" => local.compiling = false,
        "call-list" => {
            local.lost_textures |= state.lists_use_textures;
            paint(state, state.local.draw_framebuffer);
        }
        "push-attrib" => attributes::push(state, call.uint(Param::mask), false),
        "pop-attrib" => attributes::pop(state),
        "push-client-attrib" => attributes::push(state, call.uint(Param::mask), true),
        "pop-client-attrib" => attributes::pop_client(state),
        TEXTURE_VIEW => {
            if !view::follow(state, call) {
                make_unknown(state, call);
            }
        }
        "bind-vertex-array" => local.buffers.vertex_array = call.uint(Param::array),
        "bind-transform-feedback" => local.buffers.transform_feedback = call.uint(Param::id),
        "vertex-array-element-buffer" => {
            let buffer = state.buffers.find(call.uint(Param::buffer));
            local.buffers.set_in((ELEMENT_ARRAY_BUFFER, call.uint(Param::vaobj)), buffer);
        }
        _ => unreachable!("a test calls every function, and none has the effect {effect}"),
    }
}

/// The names of one kind of object among a call's arguments.
fn names(call: &Applier, kind: ObjectKind) -> Vec<u32> {
    let arguments = call.description.arguments.iter().filter(|own| own.object == Some(kind));
    arguments.flat_map(|own| call.names(own.role)).filter(|name| *name != 0).collect()
}

/// The texture that is bound to the call's target, if it is one of a real texture.
fn bound_texture(state: &State, call: &Applier) -> Option<Id> {
    let target = call.tables.targets.get(call.uint(Param::target)).filter(|own| !own.proxy)?;
    Some(state.local.bound_texture(target.shape))
}

fn expose(state: &mut State, call: &Applier) {
    let target = call.uint(Param::target);
    for name in names(call, ObjectKind::Buffer) {
        let id = state.buffers.find_or_insert(name, Default::default);
        state.buffers[id].shader_writes |= target != UNIFORM_BUFFER;
    }
    // The calls that bind one buffer to an index bind it to the plain target too.
    if call.has(Param::target) && call.has(Param::buffer) {
        state.local.buffers.set(target, state.buffers.find(call.uint(Param::buffer)));
    }
    let is_written = call.uint(Param::access) != READ_ONLY;
    for name in names(call, ObjectKind::Texture).into_iter().filter(|_| is_written) {
        let Some(id) = state.textures.find(name) else { continue };
        let texture = &mut state.textures[id];
        texture.shader_writes = true;
        texture.images().for_each(|(.., image)| state.storages[image.storage].is_exposed = true);
    }
}

fn forget_contents(state: &mut State, call: &Applier) {
    let name = call.get(Param::dstName).or(call.get(Param::texture)).map(|name| name as u32);
    let images: Vec<Image> = match (name, call.uint(Param::dstTarget)) {
        (Some(name), RENDERBUFFER) => {
            let id = state.renderbuffers.find(name);
            Vec::from_iter(id.and_then(|id| state.renderbuffers[id].image))
        }
        _ => {
            let id = name.map_or(bound_texture(state, call), |name| state.textures.find(name));
            id.into_iter().flat_map(|id| state.textures[id].images()).map(|one| *one.2).collect()
        }
    };
    images.into_iter().for_each(|image| state.forget(image));

    let target = call.get(Param::writeTarget).unwrap_or(call.int(Param::target)) as u32;
    let named = names(call, ObjectKind::Buffer).pop().and_then(|name| state.buffers.find(name));
    if let Some(id) = named.or(state.local.buffers.get(target)) {
        state.buffers[id].contents = Contents::Unknown;
    }
}

/// The object that a call changes is the one that it names first, which it may create too, or else
/// the one that is bound to its target.
fn make_unknown(state: &mut State, call: &Applier) {
    let first = call.description.arguments.first();
    let first = first.and_then(|first| Some((first.object?, call.names(first.role).next()?)));
    let (bound, local) = (bound_texture(state, call), &mut state.local);
    let is_unknown = match (first, call.uint(Param::target)) {
        (Some((_, 0)), _) => None,
        (Some((ObjectKind::Texture, name)), _) => {
            let shape = bound.map(|id| state.textures[id].shape);
            let created =
                shape.map(|shape| state.textures.find_or_insert(name, || Texture::new(shape)));
            created.or(state.textures.find(name)).map(|id| &mut state.textures[id].is_unknown)
        }
        (Some((ObjectKind::Buffer, name)), _) => {
            let id = state.buffers.find_or_insert(name, Default::default);
            Some(&mut state.buffers[id].is_unknown)
        }
        (Some((ObjectKind::Renderbuffer, name)), _) => {
            let id = state.renderbuffers.find_or_insert(name, Default::default);
            Some(&mut state.renderbuffers[id].is_unknown)
        }
        (Some((ObjectKind::Framebuffer, name)), _) => {
            let id = local.framebuffers.find_or_insert(name, Default::default);
            Some(&mut local.framebuffers[id].is_unknown)
        }
        (Some(_), _) => None,
        (None, RENDERBUFFER) => {
            local.renderbuffer.map(|id| &mut state.renderbuffers[id].is_unknown)
        }
        (None, READ_FRAMEBUFFER) => {
            Some(&mut local.framebuffers[local.read_framebuffer].is_unknown)
        }
        (None, FRAMEBUFFER | DRAW_FRAMEBUFFER) => {
            Some(&mut local.framebuffers[local.draw_framebuffer].is_unknown)
        }
        (None, target) => match bound {
            Some(id) => Some(&mut state.textures[id].is_unknown),
            None => local.buffers.get(target).map(|id| &mut state.buffers[id].is_unknown),
        },
    };
    is_unknown.into_iter().for_each(|flag| *flag = true);
}
