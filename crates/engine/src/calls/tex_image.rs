//! `glTexImage*`, and defining an image for the calls that are like it.

use glverdict_profile::tables::Aspects;
use glverdict_profile::vocabulary::Rule;

use super::formats::{self, Client};
use super::memory::{self, Data, Location};
use super::mipmap;
use super::sizes::Extent;
use super::subject::{self, Subject};
use super::transfer::{self, Form, Transfer};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Definition, Picture, Region, State};

/// A call that has been found to define an image from memory.
pub(super) struct Upload<'a> {
    pub subject: Subject<'a>,
    pub level: u32,
    pub definition: Definition,
    pub transfer: &'a Transfer,
    pub location: Location,
}

#[inline(never)]
pub(super) fn tex_image(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let memory = &memory;
    let subject = subject::find(judge, state);
    let extent = Extent::read(judge, subject.map(|subject| subject.target));
    let mut client = Client::read(judge);
    let internal = formats::internal(judge, Param::InternalFormat);
    if let Some(internal) = internal {
        client.check_upload(judge, internal);
        formats::check_copyable(judge, internal);
        let has_pixels = internal.aspects != Aspects::COLOR && !memory.is_null();
        judge.fail_if(has_pixels, Rule::DepthUpload, Param::Data, &[]);
    }
    if judge.tables.formats_must_match
        && judge.uint(Param::InternalFormat) != judge.uint(Param::Format)
    {
        judge.may_count_as(
            &[Rule::InternalFormatInvalid, Rule::FormatInvalid],
            Rule::FormatCombination,
        );
    }
    // Where memory can give no error, a call that has one never reaches it, so it is checked last.
    let mut transfer = None;
    let mut locate = |judge: &mut Judge| {
        let three_dimensional = judge.signature.dimensions == 3;
        transfer = client.pixel().zip(extent.size).map(|(pixel, size)| {
            Transfer::new(Form::Pixels(pixel), &state.local.unpack, size, three_dimensional)
        });
        memory::locate_image(judge, state, memory, transfer.as_ref())
    };
    let located = memory::can_give_error(judge, state).then(|| locate(judge));
    let subject = subject?;
    internal.inspect(|internal| {
        formats::check_target(judge, internal, subject.target, Param::InternalFormat)
    });
    subject::check_mutable(judge, state, subject);
    extent.check(judge, subject.target);
    let location = located.or_else(|| (!judge.record.is_refused()).then(|| locate(judge)))??;
    judge.passed()?;

    let pixel_type = judge.uint(Param::Type);
    let definition =
        formats::define(judge.tables, internal?, subject.target.shape, extent.border?, pixel_type);
    let definition = Definition { size: extent.size?, ..definition };
    let upload = Upload {
        subject,
        level: extent.level?,
        definition,
        transfer: transfer.as_ref()?,
        location,
    };
    apply(judge, state, &upload, memory)
}

/// Whether the memory budget has room for an image in place of the one that is there.
#[inline]
pub(super) fn has_room(
    state: &State,
    subject: Subject,
    level: u32,
    definition: &Definition,
) -> bool {
    let old = || state.textures[subject.id].picture(level, subject.face());
    state.has_room(|| definition.bytes(), || old().map_or(0, |old| old.definition.bytes()))
}

/// Sets a proxy's state: that of the image, or all zero if it would not be supported.
pub(super) fn set_proxy(
    judge: &Judge,
    state: &mut State,
    subject: Subject,
    level: u32,
    definition: Definition,
) {
    let fits = state.options.memory_budget.is_none_or(|budget| definition.bytes() <= budget);
    let definition = if fits && !judge.unsupported { definition } else { Definition::default() };
    state.textures[subject.id].set_picture(level, 0, Picture::new(definition, None));
}

#[inline]
pub(super) fn apply(
    judge: &mut Judge,
    state: &mut State,
    upload: &Upload,
    memory: &Memory,
) -> Option<()> {
    let Upload { subject, level, definition, .. } = *upload;
    if subject.target.proxy {
        set_proxy(judge, state, subject, level, definition);
        return Some(());
    }
    let stored =
        has_room(state, subject, level, &definition).then(|| store(judge, state, upload, memory));
    stored.flatten().or_else(|| judge.out_of_memory())?;
    mipmap::after_change(judge, state, subject.id, level);
    Some(())
}

/// `None`, with nothing changed, if there is no memory.
#[inline]
fn store(judge: &Judge, state: &mut State, upload: &Upload, memory: &Memory) -> Option<()> {
    let Upload { subject, level, definition, transfer, .. } = *upload;
    let undefined = memory::undefined(judge, state.place);
    let rules = transfer::rules(judge.tables, &state.local, state.threads());
    let data = memory::data(upload.location.clone(), memory, &mut state.buffers, undefined)?;
    let data = transfer::kept(data, state.options.stores_texels);
    let texture = &mut state.textures[subject.id];
    if let Data::Doubtful(doubt) = data {
        texture.set_picture(level, subject.face(), Picture::new(definition, Some(doubt)));
        return Some(());
    }
    definition.fits_in_memory().then_some(())?;
    let fill = |picture: &mut Picture| {
        picture.texels.redefine_allocated(definition.texel, definition.size).ok()?;
        picture.definition = definition;
        picture.doubts.reset(definition.size, None);
        if transfer.aspects() == Aspects::DEPTH {
            picture.doubts.write(Region::whole(definition.size), Aspects::STENCIL, Some(undefined));
        }
        transfer.store_texels(&mut picture.texels, [0; 3], data, &rules)
    };
    // Filling the old image spares an upload of the same size its allocation and page faults.
    if let Some(old) = texture.picture_mut(level, subject.face()) {
        return fill(old);
    }
    let mut picture = Picture::default();
    fill(&mut picture)?;
    texture.set_picture(level, subject.face(), picture);
    Some(())
}
