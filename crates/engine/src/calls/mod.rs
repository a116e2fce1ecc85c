//! What each modelled function checks and does.
//!
//! Every handler has the same outline. It reports each rule that the call breaks, reading the
//! state but not changing it, and stays silent on a rule whose inputs are already invalid. Only
//! after `judge.passed()?` does it apply the call. `None` means no more than "stopped early".

mod attach;
mod attributes;
mod buffers;
mod clear;
mod color_buffers;
mod compressed;
mod copy;
mod copy_rules;
mod foreign;
pub(crate) mod formats;
mod get_image;
mod level_query;
mod mapping;
mod memory;
mod mipmap;
mod objects;
mod parameters;
mod pixel_state;
mod query;
mod read_pixels;
mod sizes;
mod source;
mod storage;
mod sub_image;
pub(crate) mod subject;
mod tex_image;
mod transfer;
pub(crate) mod unmodelled;

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::{Function, Rule, Topic};

pub(crate) use mapping::mapped_bytes;
pub(crate) use memory::{doubt_detail, doubt_text, gravest};
pub(crate) use pixel_state::BROWSER_DEFAULT_WEBGL;

use crate::Status;
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::State;

/// Judges a call and, if it passes, applies it.
#[inline(always)]
pub(crate) fn run(judge: &mut Judge, state: &mut State, memory: Memory) {
    let function = judge.signature.function;
    if !judge.tables.functions.has(function) {
        judge.fail(Rule::FunctionUnavailable, Param::State, &[]);
        judge.record.status = Status::Unavailable;
    } else if state.local.compiling && unmodelled::goes_into_list(judge, state) {
        judge.skip();
    } else {
        let misplaced = state.local.inside_begin && function != Function::End;
        judge.fail_if(misplaced, Rule::InsideBeginEnd, Param::State, &[]);
        dispatch(judge, state, memory);
        if judge.tables.functions.has_foreign_enums() {
            foreign::excuse(judge, state);
        }
    }
}

fn dispatch(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    match judge.topic() {
        Topic::TexImage => tex_image::tex_image(judge, state, memory),
        Topic::TexSubImage => sub_image::tex_sub_image(judge, state, memory),
        Topic::CopyTexImage => copy::copy_tex_image(judge, state),
        Topic::CopyTexSubImage => copy::copy_tex_sub_image(judge, state),
        Topic::CompressedTexImage => compressed::image(judge, state, memory),
        Topic::CompressedTexSubImage => compressed::sub_image(judge, state, memory),
        Topic::TexStorage => storage::tex_storage(judge, state),
        Topic::TexImageMultisample | Topic::TexStorageMultisample => {
            storage::multisample(judge, state)
        }
        Topic::GetTexImage | Topic::GetCompressedTexImage => {
            get_image::get_image(judge, state, memory)
        }
        Topic::GenerateMipmap => mipmap::generate_mipmap(judge, state),
        Topic::TexParameter => parameters::set_texture(judge, state, memory),
        Topic::GetTexParameter => parameters::get_texture(judge, state),
        Topic::GetTexLevelParameter => level_query::get(judge, state),
        Topic::Sampler if judge.signature.has(Param::Name) => {
            parameters::sampler(judge, state, memory)
        }
        Topic::Renderbuffer if judge.signature.has(Param::Width) => {
            storage::renderbuffer(judge, state)
        }
        Topic::TextureObject | Topic::Sampler | Topic::BufferObject => {
            objects::run(judge, state, memory)
        }
        Topic::FramebufferObject | Topic::Renderbuffer => objects::run(judge, state, memory),
        Topic::ActiveTexture => objects::active_texture(judge, state),
        Topic::PixelStore => pixel_state::store(judge, state),
        Topic::PixelTransfer if judge.signature.has(Param::Data) => {
            pixel_state::map(judge, state, memory)
        }
        Topic::PixelTransfer => pixel_state::transfer(judge, state),
        Topic::BufferData => buffers::run(judge, state, memory),
        Topic::BufferMap => mapping::run(judge, state),
        Topic::FramebufferAttach => attach::attach(judge, state),
        Topic::FramebufferStatus => attach::status(judge, state),
        Topic::ReadBuffer => color_buffers::read_buffer(judge, state),
        Topic::DrawBuffer => color_buffers::draw_buffers(judge, state, memory),
        Topic::Clear | Topic::WriteMask | Topic::Scissor => clear::run(judge, state, memory),
        Topic::ReadPixels if judge.signature.has(Param::Data) => {
            read_pixels::read_pixels(judge, state, memory)
        }
        Topic::ReadPixels => read_pixels::clamp_color(judge, state),
        Topic::BeginEnd => begin_or_end(judge, state),
        Topic::Query => query::get(judge, state),
        _ if judge.signature.function == Function::GetError => get_error(judge, state),
        _ => Some(()),
    }
}

fn begin_or_end(judge: &mut Judge, state: &mut State) -> Option<()> {
    let begins = judge.signature.function == Function::Begin;
    if begins {
        judge.listed(Param::Mode, List::Primitives);
        source::require_complete(judge, state, state.local.draw_framebuffer);
    } else {
        judge.fail_if(!state.local.inside_begin, Rule::EndWithoutBegin, Param::State, &[]);
    }
    judge.passed()?;
    state.local.inside_begin = begins;
    if begins {
        unmodelled::draw(judge, state);
    }
    Some(())
}

fn get_error(judge: &mut Judge, state: &mut State) -> Option<()> {
    let error = judge.passed().map_or(NO_ERROR, |()| std::mem::take(&mut state.local.error));
    judge.answer(error)
}
