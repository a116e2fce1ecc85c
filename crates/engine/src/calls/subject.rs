//! Finds the texture that a call is about, by target or by name.

use glverdict_profile::tables::{Shape, Target};
use glverdict_profile::vocabulary::{Rule, Topic};

use crate::args::{Param, Signature};
use crate::judge::Judge;
use crate::state::{Id, State};

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    /// For a call by name, the target that the texture was created with.
    pub target: &'a Target,
    pub id: Id,
}

impl Subject<'_> {
    pub fn face(&self) -> u8 {
        self.target.face.unwrap_or(0)
    }

    /// Whether the call sees the six faces of a cube map as the layers of one image.
    pub fn is_whole_cube(&self) -> bool {
        !self.target.is_image()
    }
}

/// Whether a function takes a target, or a texture that was created with it.
#[inline(always)]
pub(crate) fn takes(signature: &Signature, target: &Target) -> bool {
    let shape = target.shape;
    let fits = shape.dimensions() == signature.dimensions;
    let defines = fits && shape.has_pixels() && target.is_image();
    let whole_cube = signature.direct && shape == Shape::Cube;
    let edits = !target.proxy && (defines || whole_cube && signature.dimensions == 3);
    match signature.topic {
        Topic::TexImage => defines,
        Topic::CopyTexImage => defines && !target.proxy && target.copy,
        Topic::CompressedTexImage => defines && shape != Shape::Rectangle,
        Topic::TexSubImage | Topic::CopyTexSubImage => edits,
        Topic::CompressedTexSubImage => edits && shape != Shape::Rectangle,
        Topic::TexStorage => fits && shape.has_pixels() && target.face.is_none(),
        Topic::TexImageMultisample | Topic::TexStorageMultisample => fits && shape.is_multisample(),
        Topic::GetTexImage | Topic::GetCompressedTexImage => {
            shape.has_pixels() && !target.proxy && (target.is_image() || whole_cube)
        }
        Topic::GetTexLevelParameter => target.is_image() || whole_cube,
        Topic::GenerateMipmap => target.is_binding() && shape.has_mipmaps(),
        Topic::TexParameter | Topic::GetTexParameter => {
            target.is_binding() && shape != Shape::Buffer
        }
        _ => target.is_binding(),
    }
}

#[inline(always)]
pub(super) fn target<'a>(judge: &mut Judge<'a>) -> Option<&'a Target> {
    let target = judge.tables.targets.get(judge.uint(Param::Target));
    let taken = target.filter(|target| takes(judge.signature, target));
    judge.found(taken, Rule::TargetInvalid, Param::Target)
}

#[inline(always)]
pub(super) fn find<'a>(judge: &mut Judge<'a>, state: &State) -> Option<Subject<'a>> {
    if judge.signature.direct {
        return by_name(judge, state);
    }
    let target = target(judge)?;
    judge.on_proxy = target.proxy;
    let id = match target.proxy {
        true => state.local.proxies[target.shape as usize],
        false => state.local.bound_texture(target.shape),
    };
    if judge.is_on(Rule::TextureUnbound) && !target.proxy && state.textures.name_of(id) == 0 {
        judge.fail(Rule::TextureUnbound, Param::Target, &[]);
    }
    Some(Subject { target, id })
}

fn by_name<'a>(judge: &mut Judge<'a>, state: &State) -> Option<Subject<'a>> {
    let found = state.textures.find(judge.uint(Param::Texture));
    if found.is_none() && state.local.lost_textures {
        judge.state_unknown();
        return None;
    }
    let id = judge.found(found, Rule::ObjectMissing, Param::Texture)?;
    let target = judge.tables.binding_target(state.textures[id].shape)?;
    let taken = takes(judge.signature, target);
    judge.fail_if(!taken, Rule::TextureTargetInvalid, Param::Texture, &[target.name.into()]);
    taken.then_some(Subject { target, id })
}

/// Checks that a call may give the texture new images.
#[inline]
pub(super) fn check_mutable(judge: &mut Judge, state: &State, subject: Subject) {
    if state.textures[subject.id].immutable_levels.is_some() && !state.local.lost_textures {
        let name = state.textures.name_of(subject.id);
        judge.fail(Rule::TextureImmutable, Param::State, &[name.into()]);
    } else if !subject.target.proxy && state.is_texture_opaque(subject.id) {
        judge.state_unknown();
    }
}
