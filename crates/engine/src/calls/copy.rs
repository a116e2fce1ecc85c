//! `glCopyTexImage*` and `glCopyTexSubImage*`.

use glverdict_profile::tables::{Aspects, InternalFormat};
use glverdict_profile::vocabulary::Rule;

use super::sizes::{self, Extent};
use super::source::{self, Source};
use super::{copy_rules, formats, memory, mipmap, sub_image, subject, tex_image, transfer};
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Definition, Doubt, Holder, Picture, Region, State};

/// Checks the read framebuffer for what an internal format, if it is valid, needs of it.
fn find_source(
    judge: &mut Judge,
    state: &State,
    internal: Option<&InternalFormat>,
) -> Option<Source> {
    // Where only colour can be copied, the other buffers are never looked for.
    let copyable =
        |aspects: &Aspects| *aspects == Aspects::COLOR || !judge.is_on(Rule::CopyNotColor);
    let aspects = internal.map(|internal| internal.aspects).filter(copyable);
    let source = source::find(judge, state, aspects.unwrap_or(Aspects::NONE));
    if let Some(internal) = internal {
        formats::check_copyable(judge, internal);
        copy_rules::check_target(judge, internal);
    }
    source
}

/// A copy whose source is its own destination leaves the texels undefined.
fn check_feedback(judge: &mut Judge, source: &Source, holder: Holder, layer: Option<u32>) -> bool {
    let mut surfaces = source.surfaces().map(|(surface, ..)| surface);
    let feeds_back = surfaces
        .any(|from| from.holder == holder && layer.is_none_or(|z| z == from.region.offset[2]));
    judge.fail_if(feeds_back, Rule::CopyFeedbackLoop, Param::State, &[]);
    feeds_back
}

pub(super) fn copy_tex_image(judge: &mut Judge, state: &mut State) -> Option<()> {
    let subject = subject::find(judge, state);
    let extent = Extent::read(judge, subject.map(|subject| subject.target));
    let internal = formats::internal(judge, Param::InternalFormat);
    let source = find_source(judge, state, internal);
    let color = source.and_then(|source| source.color).map(|surface| surface.definition);
    let by_source = internal.zip(color).and_then(|(internal, color)| {
        let effective = copy_rules::effective(judge.tables, internal, &color.texel)
            .filter(|_| internal.compressed.is_none());
        copy_rules::check_source(judge, internal, &effective.unwrap_or(internal).texel, &color);
        effective
    });
    let subject = subject?;
    internal.inspect(|internal| {
        formats::check_target(judge, internal, subject.target, Param::InternalFormat)
    });
    subject::check_mutable(judge, state, subject);
    extent.check(judge, subject.target);
    let (level, face) = (extent.level?, subject.face());
    let holder = Holder::Texture { id: subject.id, level, face };
    let feeds_back = source.is_some_and(|source| check_feedback(judge, &source, holder, None));
    judge.passed()?;

    let mut definition =
        formats::define(judge.tables, internal?, subject.target.shape, extent.border?, 0);
    definition.size = extent.size?;
    if let Some(stored) = by_source {
        definition = Definition { stored_format: stored.name, texel: stored.texel, ..definition };
    }
    let mut picture = Picture::new(definition, None);
    let region = picture.region();
    let has_room = tex_image::has_room(state, subject, level, &definition);
    has_room
        .then(|| fill(judge, state, source, feeds_back, (&mut picture, region)))
        .flatten()
        .or_else(|| judge.out_of_memory())?;
    state.textures[subject.id].set_picture(level, face, picture);
    mipmap::after_change(judge, state, subject.id, level);
    Some(())
}

pub(super) fn copy_tex_sub_image(judge: &mut Judge, state: &mut State) -> Option<()> {
    let existing = sub_image::existing(judge, state);
    let size = sizes::naturals(judge);
    let internal = existing.and_then(|existing| existing.internal(judge));
    let source = find_source(judge, state, internal);
    let existing = existing?;
    if let Some((internal, color)) = internal.zip(source.and_then(|source| source.color)) {
        copy_rules::check_source(judge, internal, &existing.definition.texel, &color.definition);
    }
    existing.check_blocks(judge, size);
    let region = existing.region(judge, size)?;
    let (holder, part, _) = existing.parts(region).next()?;
    let feeds_back =
        source.is_some_and(|source| check_feedback(judge, &source, holder, Some(part.offset[2])));
    judge.passed()?;

    // The image is taken out while it is written, unless another of its layers is the source.
    let is_source = source
        .is_some_and(|source| source.surfaces().any(|(surface, ..)| surface.holder == holder));
    let place = state.picture_mut(holder)?;
    let mut picture = if is_source { place.clone() } else { std::mem::take(place) };
    let filled = fill(judge, state, source, feeds_back, (&mut picture, part));
    *state.picture_mut(holder)? = picture;
    filled.or_else(|| judge.out_of_memory())?;
    mipmap::after_change(judge, state, existing.subject.id, existing.level);
    Some(())
}

/// `None` if there is no memory.
fn fill(
    judge: &Judge,
    state: &State,
    source: Option<Source>,
    feeds_back: bool,
    (picture, region): (&mut Picture, Region),
) -> Option<()> {
    let undefined = memory::undefined(judge, state.place);
    let rules = transfer::rules(judge.tables, &state.local, state.threads());
    match source {
        Some(source) if !feeds_back => {
            return source.copy(state, source::corner(judge), (picture, region), undefined, &rules);
        }
        Some(_) => picture.doubts.write(region, Aspects::ALL, Some(undefined)),
        None => picture.doubts.write(region, Aspects::ALL, Some(Doubt::Unknown)),
    }
    Some(())
}
