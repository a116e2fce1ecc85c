//! `glGetTexImage`, `glGetCompressedTexImage` and their other forms.

use glverdict_pixels::Rules;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Format};
use glverdict_profile::vocabulary::{Rule, Topic};

use super::formats::Client;
use super::sub_image::{self, Existing, Lookup};
use super::transfer::{self, Form, Transfer};
use super::{memory, sizes};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Doubt, Region, State};

pub(super) fn get_image(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    let lookup = sub_image::look_up(judge, state);
    let client = (judge.topic() == Topic::GetTexImage).then(|| Client::read(judge));
    let size = judge.signature.has(Param::Width).then(|| sizes::naturals(judge));
    let existing = match lookup {
        Lookup::Found(existing) => existing,
        Lookup::Missing => return check_null_image(judge, client.is_none(), size.flatten()),
        Lookup::Unclear => return judge.natural(Param::BufSize).map(drop),
    };
    let region = size
        .map_or(Some(Region::whole(existing.definition.size)), |size| existing.region(judge, size));
    size.flatten().inspect(|size| check_absent_axes(judge, &existing, size));
    let (form, aspects) = match client {
        Some(client) => {
            client.format.inspect(|format| check_format(judge, &existing, format));
            (
                client.pixel().map(Form::Pixels),
                client.format.map_or(Aspects::NONE, |format| format.aspects),
            )
        }
        None => (block_form(judge, &existing, size.flatten()), Aspects::COLOR),
    };
    let three_dimensional =
        existing.subject.target.shape.dimensions() == 3 || existing.subject.is_whole_cube();
    let transfer = form.zip(region).map(|(form, region)| {
        Transfer::new(form, &state.local.pack, region.size, three_dimensional)
    });
    let location =
        memory::locate_pixels(judge, state, &memory, PIXEL_PACK_BUFFER, transfer.as_ref());
    judge.passed()?;

    let (region, transfer, tables) = (region?, transfer?, judge.tables);
    let doubt = doubt_in(state, &existing, region, aspects);
    memory::deliver(judge, state, (location?, memory), doubt, |state, bytes| {
        // Unlike glReadPixels, these calls leave out the pixel transfer operations.
        let rules = Rules {
            transfer: Rules::default().transfer,
            ..transfer::rules(tables, &state.local, state.threads())
        };
        for (holder, part, index) in existing.parts(region) {
            let Some(picture) = state.picture(holder) else { continue };
            match index.map(|index| transfer.slice(index)) {
                Some((slice, distance)) => slice.read(
                    &picture.texels,
                    part.offset,
                    bytes.get_mut(distance..).unwrap_or_default(),
                    &rules,
                ),
                None => transfer.read(&picture.texels, part.offset, bytes, &rules),
            }
        }
    })
}

/// Along an axis that the image lacks, a box has a size of one even if it is empty.
fn check_absent_axes(judge: &mut Judge, existing: &Existing, size: &[u32; 3]) {
    let subject = existing.subject;
    let axes = if subject.is_whole_cube() { 3 } else { subject.target.shape.dimensions() };
    for (length, param) in size.iter().zip(Param::SIZES).skip(axes) {
        judge.fail_if(*length == 0, Rule::ValueOutOfRange, param, &[1, 1]);
    }
}

/// A level that was never defined is an uncompressed image of no size.
fn check_null_image(judge: &mut Judge, wants_blocks: bool, size: Option<[u32; 3]>) -> Option<()> {
    judge.natural(Param::BufSize);
    judge.fail_if(
        wants_blocks,
        Rule::ImageNotCompressed,
        Param::Level,
        &[judge.tables.empty_format.into()],
    );
    judge.fail_if(size.is_some_and(|[width, ..]| width > 0), Rule::ImageMissing, Param::Level, &[]);
    Some(())
}

fn check_format(judge: &mut Judge, existing: &Existing, format: &Format) {
    let definition = &existing.definition;
    let fits =
        definition.aspects().has(format.aspects) && definition.is_integer() == format.integer;
    judge.fail_if(
        !fits,
        Rule::ReadFormatMismatch,
        Param::Format,
        &[definition.internal_format.into()],
    );
}

fn block_form<'a>(
    judge: &mut Judge<'a>,
    existing: &Existing<'a>,
    size: Option<[u32; 3]>,
) -> Option<Form> {
    let (codec, name) = (existing.definition.texel.codec, existing.definition.internal_format);
    judge.fail_if(codec.is_none(), Rule::ImageNotCompressed, Param::Level, &[name.into()]);
    existing.check_blocks(judge, size);
    codec.map(Form::Blocks)
}

fn doubt_in(state: &State, existing: &Existing, region: Region, aspects: Aspects) -> Option<Doubt> {
    if state.textures[existing.subject.id].shader_writes {
        return Some(Doubt::Unknown);
    }
    let pictures =
        existing.parts(region).filter_map(|(holder, part, _)| Some((state.picture(holder)?, part)));
    memory::gravest(
        pictures
            .flat_map(|(picture, part)| picture.doubts.within(part, aspects))
            .map(|patch| patch.doubt),
    )
}
