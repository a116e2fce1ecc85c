//! Calls that allocate images without pixels: immutable, multisample and renderbuffer storage.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormat, Shape};
use glverdict_profile::vocabulary::{Rule, Topic};

use super::sizes::{self, Extent};
use super::subject::{self, Subject};
use super::{compressed, formats, memory, tex_image};
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Definition, Id, Picture, State};

pub(super) fn tex_storage(judge: &mut Judge, state: &mut State) -> Option<()> {
    let (subject, internal, extent) = check_image(judge, state);
    let levels = judge.int(Param::Levels);
    judge.fail_if(levels < 1, Rule::LevelCountZero, Param::Levels, &[]);
    let subject = subject?;
    if let Some(size) = extent.size.filter(|size| !size.contains(&0)) {
        let shape = subject.target.shape;
        let steps =
            Definition { size, ..Definition::default() }.steps_to_last_level(shape.filtered_axes());
        let most = i64::from(steps) + 1;
        judge.fail_if(levels > most, Rule::TooManyLevels, Param::Levels, &[most]);
        let detail = [0, 0, 0, subject.target.name.into()];
        judge.fail_if(
            levels > 1 && !shape.has_mipmaps(),
            Rule::RectangleLevel,
            Param::Levels,
            &detail,
        );
    }
    internal.inspect(|internal| compressed::check_whole_blocks(judge, internal, &extent));
    judge.passed()?;
    let definition = formats::define(judge.tables, internal?, subject.target.shape, 0, 0);
    allocate(
        judge,
        state,
        subject,
        Definition { size: extent.size?, ..definition },
        levels.clamp(1, 32) as u32,
    )
}

pub(super) fn multisample(judge: &mut Judge, state: &mut State) -> Option<()> {
    let (subject, internal, extent) = check_image(judge, state);
    judge.fail_if(judge.int(Param::Samples) == 0, Rule::SamplesZero, Param::Samples, &[]);
    let samples = samples(judge, internal);
    judge.passed()?;
    let definition = Definition {
        size: extent.size?,
        samples: samples?,
        varying_samples: judge.int(Param::FixedSampleLocations) == 0,
        ..formats::define(judge.tables, internal?, subject?.target.shape, 0, 0)
    };
    allocate(judge, state, subject?, definition, 1)
}

fn is_immutable(judge: &Judge) -> bool {
    judge.topic() != Topic::TexImageMultisample
}

fn check_image<'a>(
    judge: &mut Judge<'a>,
    state: &State,
) -> (Option<Subject<'a>>, Option<&'a InternalFormat>, Extent) {
    let subject = subject::find(judge, state);
    let internal = formats::internal(judge, Param::InternalFormat);
    let extent = Extent::read(judge, subject.map(|subject| subject.target));
    for (size, param) in judge.sizes().into_iter().zip(Param::SIZES) {
        judge.fail_if(size == 0 && is_immutable(judge), Rule::SizeZero, param, &[]);
    }
    if let Some(subject) = subject {
        internal.inspect(|internal| {
            formats::check_target(judge, internal, subject.target, Param::InternalFormat)
        });
        let is_default = !subject.target.proxy
            && !state.local.lost_textures
            && state.textures.name_of(subject.id) == 0;
        judge.fail_if(is_default && is_immutable(judge), Rule::DefaultTexture, Param::Target, &[]);
        subject::check_mutable(judge, state, subject);
        extent.check(judge, subject.target);
    }
    (subject, internal, extent)
}

fn samples(judge: &mut Judge, internal: Option<&InternalFormat>) -> Option<u32> {
    let samples = judge.natural(Param::Samples)? as u32;
    let for_texture = judge.topic() != Topic::Renderbuffer;
    let own_limit = internal.and_then(|internal| match internal.aspects {
        _ if internal.integer => Some(MAX_INTEGER_SAMPLES),
        Aspects::COLOR => for_texture.then_some(MAX_COLOR_TEXTURE_SAMPLES),
        _ => for_texture.then_some(MAX_DEPTH_TEXTURE_SAMPLES),
    });
    let limits = [
        (Some(MAX_SAMPLES), Rule::SamplesExceedLimit),
        (own_limit, Rule::SamplesExceedFormatLimit),
    ];
    for (name, rule) in limits.into_iter().filter_map(|(name, rule)| Some((name?, rule))) {
        let limit = judge.tables.limit(name).unwrap_or(0);
        if judge.fail_if(samples > limit, rule, Param::Samples, &[name.into(), limit.into()]) {
            break;
        }
    }
    Some(samples)
}

/// Replaces every image of a texture.
fn allocate(
    judge: &mut Judge,
    state: &mut State,
    subject: Subject,
    first: Definition,
    levels: u32,
) -> Option<()> {
    let shape = subject.target.shape;
    let chain = (0..levels).map(|level| match level {
        0 => (0, first),
        _ => (level, first.reduced(shape.filtered_axes(), level)),
    });
    if subject.target.proxy {
        state.textures[subject.id].clear_pictures();
        chain.for_each(|(level, definition)| {
            tex_image::set_proxy(judge, state, subject, level, definition)
        });
        return Some(());
    }
    let one_face =
        || chain.clone().fold(0u64, |sum, (_, definition)| sum.saturating_add(definition.bytes()));
    if !state.has_room(
        || one_face().saturating_mul(shape.faces().into()),
        || state.textures[subject.id].bytes(),
    ) {
        return judge.out_of_memory();
    }
    let undefined = memory::undefined(judge, state.place);
    let texture = &mut state.textures[subject.id];
    texture.clear_pictures();
    for (level, definition) in chain {
        (0..shape.faces()).for_each(|face| {
            texture.set_picture(level, face, Picture::new(definition, Some(undefined)))
        });
    }
    texture.immutable_levels = is_immutable(judge).then_some(levels);
    Some(())
}

pub(super) fn bound_renderbuffer(judge: &mut Judge, state: &State) -> Option<Id> {
    if judge.signature.direct {
        let found = state.renderbuffers.find(judge.uint(Param::Renderbuffer));
        return judge.found(found, Rule::ObjectMissing, Param::Renderbuffer);
    }
    let valid = judge.uint(Param::Target) == RENDERBUFFER;
    judge.found(valid.then_some(()), Rule::TargetInvalid, Param::Target)?;
    judge.found(state.local.renderbuffer, Rule::NothingBound, Param::Target)
}

pub(super) fn renderbuffer(judge: &mut Judge, state: &mut State) -> Option<()> {
    let id = bound_renderbuffer(judge, state);
    let internal = formats::internal(judge, Param::InternalFormat);
    let size = sizes::naturals(judge);
    let limit = i64::from(judge.tables.limit(MAX_RENDERBUFFER_SIZE).unwrap_or(u32::MAX));
    for param in [Param::Width, Param::Height] {
        judge.fail_if(
            judge.int(param) > limit,
            Rule::SizeExceedsLimit,
            param,
            &[MAX_RENDERBUFFER_SIZE.into(), limit, limit],
        );
    }
    let samples = samples(judge, internal);
    judge.passed()?;

    let definition = Definition {
        size: size?,
        samples: samples?,
        ..formats::define(judge.tables, internal?, Shape::Plane, 0, 0)
    };
    let id = id?;
    if !state.has_room(|| definition.bytes(), || state.renderbuffers[id].picture.definition.bytes())
    {
        return judge.out_of_memory();
    }
    state.renderbuffers[id].picture =
        Picture::new(definition, Some(memory::undefined(judge, state.place)));
    state.renderbuffers[id].opaque = false;
    Some(())
}
