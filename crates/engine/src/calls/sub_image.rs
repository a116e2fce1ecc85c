//! `glTexSubImage*`, and finding part of an image for the calls that are like it.

use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, InternalFormat, Shape};
use glverdict_profile::vocabulary::{Rule, Topic};

use super::formats::{self, Client};
use super::memory::{self, Data, Location};
use super::subject::{self, Subject};
use super::transfer::{self, Form, Transfer};
use super::{mipmap, sizes};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Definition, Holder, Region, State, Texture, face_target};

/// An existing image that a call names.
#[derive(Clone, Copy)]
pub(super) struct Existing<'a> {
    pub subject: Subject<'a>,
    pub level: u32,
    /// For a whole cube map, that of its first face, with a depth of six.
    pub definition: Definition,
}

/// What a call's target and level lead to.
pub(super) enum Lookup<'a> {
    Found(Existing<'a>),
    Missing,
    /// The arguments are invalid, or the state is unknown.
    Unclear,
}

pub(super) fn look_up<'a>(judge: &mut Judge<'a>, state: &State) -> Lookup<'a> {
    let subject = subject::find(judge, state);
    let level = sizes::level(judge, subject.map(|subject| subject.target));
    let Some((subject, level)) = subject.zip(level) else { return Lookup::Unclear };
    if state.is_texture_opaque(subject.id) && !subject.target.proxy {
        judge.state_unknown();
        return Lookup::Unclear;
    }
    let texture = &state.textures[subject.id];
    let as_layers = subject.is_whole_cube() && judge.topic() != Topic::GetTexLevelParameter;
    if as_layers && check_faces(judge, texture, level) {
        return Lookup::Unclear;
    }
    let Some(picture) = texture.picture(level, subject.face()) else { return Lookup::Missing };
    let mut definition = picture.definition;
    if as_layers {
        definition.size[2] = Shape::Cube.faces().into();
    }
    Lookup::Found(Existing { subject, level, definition })
}

/// A cube map is read or written whole only if its base level is complete, and `level` has all
/// of its faces or none. Tells whether that is not so.
fn check_faces(judge: &mut Judge, texture: &Texture, level: u32) -> bool {
    let is_begun = texture.pictures().any(|(own, ..)| own == level);
    let mut levels =
        is_begun.then_some(level).into_iter().chain([texture.level_limits(judge.tables).0]);
    let odd = levels.find_map(|level| Some([level.into(), face_target(texture.odd_face(level)?)]));
    odd.inspect(|detail| _ = judge.fail(Rule::CubeIncomplete, Param::Texture, detail)).is_some()
}

/// The image that a call changes part of, which must have been defined.
pub(super) fn existing<'a>(judge: &mut Judge<'a>, state: &State) -> Option<Existing<'a>> {
    match look_up(judge, state) {
        Lookup::Found(existing) => Some(existing),
        Lookup::Missing => judge.found(None, Rule::ImageMissing, Param::Level),
        Lookup::Unclear => None,
    }
}

impl<'a> Existing<'a> {
    /// The row of the format that queries report.
    pub fn internal(&self, judge: &Judge<'a>) -> Option<&'a InternalFormat> {
        judge.tables.internal_formats.get(self.definition.internal_format)
    }

    /// The call's box in stored texels, unless it leaves the image. Offsets start inside the border.
    pub fn region(&self, judge: &mut Judge, size: Option<[u32; 3]>) -> Option<Region> {
        let borders = self.definition.borders(self.subject.target.shape.filtered_axes());
        let (size, mut offset, mut inside) = (size?, [0; 3], true);
        for axis in 0..3 {
            let (border, whole) = (i64::from(borders[axis]), i64::from(self.definition.size[axis]));
            let start = judge.int(Param::OFFSETS[axis]);
            let end = start + i64::from(size[axis]);
            let outside = start < -border || end > whole - border;
            let blamed = if start == 0 { Param::SIZES[axis] } else { Param::OFFSETS[axis] };
            judge.fail_if(
                outside,
                Rule::RegionOutOfBounds,
                blamed,
                &[start, end, -border, whole - border],
            );
            inside &= !outside;
            offset[axis] = (start + border) as u32;
        }
        inside.then_some(Region { offset, size })
    }

    /// The rules on replacing part of a compressed image, which is stored in whole blocks.
    pub fn check_blocks(&self, judge: &mut Judge<'a>, size: Option<[u32; 3]>) {
        let (Some(codec), Some(size)) = (self.definition.texel.codec, size) else { return };
        let offset = Param::OFFSETS.map(|param| judge.int(param));
        let replaces_all = offset == [0; 3] && size == self.definition.size;
        let editable = self.internal(judge).is_none_or(|internal| internal.sub_image);
        judge.fail_if(
            !editable,
            Rule::CompressedSubImage,
            Param::State,
            &[self.definition.internal_format.into()],
        );
        // Uncompressed pixels may stop anywhere if they start in the corner.
        let encodes = matches!(judge.topic(), Topic::TexSubImage | Topic::CopyTexSubImage);
        let may_stop_anywhere = replaces_all || encodes && offset[..2] == [0, 0];
        for (axis, block) in codec.block_size().map(i64::from).into_iter().enumerate() {
            let (length, whole) = (i64::from(size[axis]), i64::from(self.definition.size[axis]));
            let ragged =
                length % block != 0 && offset[axis] + length != whole && !may_stop_anywhere;
            judge.fail_if(
                offset[axis] % block != 0,
                Rule::CompressedAlignment,
                Param::OFFSETS[axis],
                &[block, whole],
            );
            judge.fail_if(ragged, Rule::CompressedAlignment, Param::SIZES[axis], &[block, whole]);
        }
    }

    /// The images that a box touches, each with its part of the box and its place among them.
    pub fn parts(
        &self,
        region: Region,
    ) -> impl Iterator<Item = (Holder, Region, Option<u32>)> + use<> {
        let (id, level, face) = (self.subject.id, self.level, self.subject.face());
        let as_layers = self.subject.is_whole_cube();
        (0..if as_layers { region.size[2] } else { 1 }).map(move |index| {
            if !as_layers {
                return (Holder::Texture { id, level, face }, region, None);
            }
            let ([x, y, z], [width, height, _]) = (region.offset, region.size);
            let part = Region { offset: [x, y, 0], size: [width, height, 1] };
            (Holder::Texture { id, level, face: (z + index) as u8 }, part, Some(index))
        })
    }
}

pub(super) fn tex_sub_image(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let existing = existing(judge, state);
    let size = sizes::naturals(judge);
    let mut client = Client::read(judge);
    let region = existing.and_then(|existing| existing.region(judge, size));
    existing.inspect(|existing| check_pixels(judge, existing, &mut client));
    let three_dimensional = judge.signature.dimensions == 3;
    let transfer = client.pixel().zip(size).map(|(pixel, size)| {
        Transfer::new(Form::Pixels(pixel), &state.local.unpack, size, three_dimensional)
    });
    let location =
        memory::locate_pixels(judge, state, &memory, PIXEL_UNPACK_BUFFER, transfer.as_ref());
    let existing = existing?;
    existing.check_blocks(judge, size);
    judge.passed()?;
    apply(judge, state, (existing, region?), (&transfer?, location?, &memory))
}

/// An implementation may check pixels against the format that was asked for, or the stored one.
fn check_pixels<'a>(judge: &mut Judge<'a>, existing: &Existing<'a>, client: &mut Client) {
    let definition = &existing.definition;
    let Some(asked) = existing.internal(judge) else { return };
    let stored =
        judge.tables.internal_formats.get(definition.stored_format).filter(|row| row.image);
    let stored =
        stored.filter(|stored| client.is_listed_for(stored) != client.is_listed_for(asked));
    let formats = [asked.name.into(), definition.stored_format.into()];
    judge.fail_if(stored.is_some(), Rule::SubImageEffectiveFormat, Param::Type, &formats);
    client
        .check_upload(judge, stored.filter(|stored| client.is_listed_for(stored)).unwrap_or(asked));
    formats::check_copyable(judge, asked);
    judge.fail_if(asked.aspects != Aspects::COLOR, Rule::DepthUpload, Param::Data, &[]);
    let other_type =
        client.kind.is_some_and(|kind| ![0, kind.name].contains(&definition.pixel_type));
    judge.fail_if(
        other_type,
        Rule::SubImageTypeMismatch,
        Param::Type,
        &[definition.pixel_type.into()],
    );
}

pub(super) fn apply(
    judge: &mut Judge,
    state: &mut State,
    (existing, region): (Existing, Region),
    (transfer, location, memory): (&Transfer, Location, &Memory),
) -> Option<()> {
    write(judge, state, (existing, region), (transfer, location, memory))
        .or_else(|| judge.out_of_memory())?;
    mipmap::after_change(judge, state, existing.subject.id, existing.level);
    Some(())
}

fn write(
    judge: &Judge,
    state: &mut State,
    (existing, region): (Existing, Region),
    (transfer, location, memory): (&Transfer, Location, &Memory),
) -> Option<()> {
    let rules = transfer::rules(judge.tables, &state.local, state.threads());
    let data =
        memory::data(location, memory, &mut state.buffers, memory::undefined(judge, state.place))?;
    let data = transfer::kept(data, state.options.stores_texels);
    existing.parts(region).try_for_each(|(holder, part, index)| {
        let Holder::Texture { id, level, face } = holder else { return Some(()) };
        let Some(picture) = state.textures[id].picture_mut(level, face) else { return Some(()) };
        let Some((slice, distance)) = index.map(|index| transfer.slice(index)) else {
            return transfer.write(picture, part.offset, data, &rules);
        };
        let data = match data {
            Data::Bytes(bytes) => Data::Bytes(bytes.get(distance..).unwrap_or_default()),
            other => other,
        };
        slice.write(picture, part.offset, data, &rules)
    })
}
