//! What calls that no handler applies do to the state that rules read.
//!
//! `profiles/api/effects.toml` gives each function its effect. A simple one is followed. Otherwise
//! the state becomes unknown and the rules that read it fall silent, so that such a call never leads
//! to an invented error.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{ObjectKind, Shape};

use crate::declared::Applier;
use crate::draw::finish_draw;
use crate::state::{Contents, Id, Image, State, Texture};
use crate::violation::Dependency;

/// The effect of a function that names an object first, and is not listed.
pub(crate) const REDEFINES: &str = "redefines";
pub(crate) const DRAWS: &str = "draws";
pub(crate) const PAINTS: &str = "paints";
pub(crate) const SHARES_TEXELS: &str = "shares-texels";

/// Applies the effect that is called `effect`.
pub(crate) fn follow(state: &mut State, call: &mut Applier, effect: &str) {
    let local = &mut state.local;
    match effect {
        "nothing" => {}
        DRAWS => finish_draw(state, call),
        PAINTS => {
            let named = call.get(Param::drawFramebuffer).or(call.get(Param::framebuffer));
            let named = named.map(|name| {
                local.framebuffers.find(name as u32).unwrap_or(local.default_framebuffer)
            });
            let id = named.unwrap_or(local.draw_framebuffer);
            state.paint(id);
        }
        "writes" => forget_contents(state, call),
        REDEFINES => make_unknown(state, call),
        "binds" => bind(state, call),
        "exposes" => expose(state, call),
        "reaches-any-unit" => local.lost_textures = true,
        "masks-clears" => local.are_clears_unknown = true,
        SHARES_TEXELS => {
            let original = state.textures.find(call.uint(Param::origtexture));
            original.into_iter().for_each(|id| expose_texture(state, id));
            make_unknown(state, call);
        }
        "loads-assembly" => local.may_run_assembly = true,
        "changes-programs" => state.lost.lose(&[Dependency::Program]),
        "changes-vertex-arrays" => state.lost.lose(&[Dependency::VertexArray]),
        "changes-transform-feedback" => state.lost.lose(&[Dependency::TransformFeedback]),
        "changes-syncs" => state.lost.lose(&[Dependency::Sync]),
        "changes-stacks" => state.lost.lose(&[Dependency::Stacks]),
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

/// A buffer is bound to any target, so that later calls on the target find it. A texture of a
/// target that is not modelled exists from now on, and nothing else is known of it.
fn bind(state: &mut State, call: &Applier) {
    let target = call.uint(Param::target);
    if call.has(Param::buffer) {
        let name = names(call, ObjectKind::Buffer).pop();
        let id = name.map(|name| state.buffers.find_or_insert(name, Default::default));
        state.local.bind_buffer(target, id);
    }
    for name in names(call, ObjectKind::Texture) {
        let id = state.textures.find_or_insert(name, || Texture::new(Shape::D2));
        state.textures[id].is_unknown = true;
    }
}

fn expose(state: &mut State, call: &Applier) {
    let target = call.uint(Param::target);
    for name in names(call, ObjectKind::Buffer) {
        let id = state.buffers.find_or_insert(name, Default::default);
        state.buffers[id].shader_writes |= target != UNIFORM_BUFFER;
    }
    // The calls that bind one buffer to an index bind it to the plain target too.
    if call.has(Param::target) && call.has(Param::buffer) {
        state.local.bind_buffer(target, state.buffers.find(call.uint(Param::buffer)));
    }
    let is_written = call.uint(Param::access) != READ_ONLY;
    for name in names(call, ObjectKind::Texture).into_iter().filter(|_| is_written) {
        state.textures.find(name).into_iter().for_each(|id| expose_texture(state, id));
    }
}

fn expose_texture(state: &mut State, id: Id) {
    let texture = &mut state.textures[id];
    texture.shader_writes = true;
    texture.images().for_each(|(.., image)| state.storages[image.storage].is_exposed = true);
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
    if let Some(id) = named.or(state.local.bound_buffer(target)) {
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
        (Some((kind, _)), _) => {
            state.lost.lose(&[Dependency::of(kind)]);
            None
        }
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
            None => local.bound_buffer(target).map(|id| &mut state.buffers[id].is_unknown),
        },
    };
    is_unknown.into_iter().for_each(|flag| *flag = true);
}
