//! Generating, creating, binding and deleting objects.

use glverdict_profile::consts::*;
use glverdict_profile::schema::List;
use glverdict_profile::tables::Tables;
use glverdict_profile::vocabulary::{Function, Rule, Topic};

use super::{buffers, subject};
use crate::args::{Memory, Param};
use crate::judge::Judge;
use crate::state::{Holder, Id, Pool, State, Texture};

/// The most names that one call can ask for. More give `GL_OUT_OF_MEMORY`.
const MOST_NAMES: u64 = 1 << 20;

pub(super) fn run(judge: &mut Judge, state: &mut State, memory: Memory) -> Option<()> {
    match judge.signature.function {
        Function::BindTexture => bind_texture(judge, state),
        Function::BindTextureUnit | Function::BindSampler => bind_to_unit(judge, state),
        Function::BindTextures | Function::BindSamplers => bind_to_units(judge, state, &memory),
        Function::BindBuffer => bind_buffer(judge, state),
        Function::BindFramebuffer => bind_framebuffer(judge, state),
        Function::BindRenderbuffer => bind_renderbuffer(judge, state),
        Function::CreateTextures => {
            let shape = subject::target(judge).map(|target| target.shape);
            new_names(
                judge,
                &mut state.textures,
                &memory,
                shape.map(|shape| move || Texture::new(shape)),
            )
        }
        _ if judge.record.name.starts_with("glDelete") => delete(judge, state, &memory),
        _ => match judge.topic() {
            Topic::TextureObject => {
                name_or_ask(judge, &mut state.textures, &memory, None::<fn() -> _>)
            }
            Topic::BufferObject => {
                name_or_ask(judge, &mut state.buffers, &memory, Some(Default::default))
            }
            Topic::Sampler => {
                name_or_ask(judge, &mut state.samplers, &memory, Some(Default::default))
            }
            Topic::Renderbuffer => {
                name_or_ask(judge, &mut state.renderbuffers, &memory, Some(Default::default))
            }
            _ => name_or_ask(judge, &mut state.local.framebuffers, &memory, Some(Default::default)),
        },
    }
}

/// `glGen*`, `glCreate*` and `glIs*`.
fn name_or_ask<T>(
    judge: &mut Judge,
    pool: &mut Pool<T>,
    memory: &Memory,
    create: Option<impl Fn() -> T>,
) -> Option<()> {
    if judge.signature.has(Param::Count) {
        // A sampler exists, for every call that can tell, from the moment that it has a name.
        let creates = judge.record.name.starts_with("glCreate") || judge.topic() == Topic::Sampler;
        return new_names(judge, pool, memory, create.filter(|_| creates));
    }
    let exists = judge.passed().and(pool.find(judge.record.numbers[0] as u32)).is_some();
    judge.answer(u8::from(exists))
}

/// A script chooses the names that it gets; a program is given unused ones.
fn new_names<T>(
    judge: &mut Judge,
    pool: &mut Pool<T>,
    memory: &Memory,
    create: Option<impl Fn() -> T>,
) -> Option<()> {
    let count = judge.natural(Param::Count)?;
    let chosen = match memory.numbers().is_some() || memory.length().is_none() {
        true => Some(judge.numbers(memory, count)?),
        false => None,
    };
    judge.passed()?;
    if count > MOST_NAMES {
        return judge.out_of_memory();
    }
    for index in 0..count as usize {
        let name = chosen.map_or_else(|| pool.unused_name(), |names| names[index] as u32);
        pool.reserve(name);
        create.as_ref().filter(|_| name != 0).map(|create| pool.find_or_insert(name, create));
        chosen.is_none().then(|| judge.answer(name));
    }
    Some(())
}

fn delete(judge: &mut Judge, state: &mut State, memory: &Memory) -> Option<()> {
    let count = judge.natural(Param::Count)?;
    let names = judge.numbers(memory, count)?;
    judge.passed()?;
    for name in names.iter().map(|name| *name as u32) {
        delete_one(judge.topic(), state, name);
    }
    state.collect();
    Some(())
}

/// Deleting unbinds an object in the current context, and detaches it from the bound framebuffers.
fn delete_one(topic: Topic, state: &mut State, name: u32) -> Option<()> {
    let local = &mut state.local;
    match topic {
        Topic::TextureObject => {
            let id = state.textures.delete(name)?;
            let shape = state.textures[id].shape as usize;
            let bound = local
                .units
                .iter_mut()
                .map(|unit| &mut unit.textures[shape])
                .filter(|bound| **bound == id);
            bound.for_each(|bound| *bound = local.empty_unit.textures[shape]);
            detach(state, |holder| matches!(holder, Holder::Texture { id: own, .. } if own == id));
        }
        Topic::Renderbuffer => {
            let id = state.renderbuffers.delete(name)?;
            local.renderbuffer.take_if(|bound| *bound == id);
            detach(state, |holder| holder == Holder::Renderbuffer(id));
        }
        Topic::Sampler => {
            let id = state.samplers.delete(name)?;
            local.units.iter_mut().for_each(|unit| _ = unit.sampler.take_if(|bound| *bound == id));
        }
        Topic::BufferObject => {
            let id = state.buffers.delete(name)?;
            state.buffers[id].unmap();
            local.buffers.unbind(id);
        }
        _ => {
            let id = local.framebuffers.delete(name)?;
            let bindings = [&mut local.draw_framebuffer, &mut local.read_framebuffer];
            bindings
                .into_iter()
                .filter(|bound| **bound == id)
                .for_each(|bound| *bound = local.default_framebuffer);
        }
    }
    Some(())
}

fn detach(state: &mut State, is_deleted: impl Fn(Holder) -> bool) {
    for id in [state.local.draw_framebuffer, state.local.read_framebuffer] {
        state.local.framebuffers[id]
            .attachments
            .retain(|(_, attachment)| !is_deleted(attachment.holder));
    }
}

/// The name that a call binds, where zero is `None`.
fn bound_name<T>(judge: &mut Judge, pool: &Pool<T>, param: Param) -> Option<u32> {
    let name = Some(judge.uint(param)).filter(|name| *name != 0)?;
    judge.fail_if(!pool.is_reserved(name), Rule::NameNotGenerated, param, &[]);
    Some(name)
}

fn bind_texture(judge: &mut Judge, state: &mut State) -> Option<()> {
    let shape = subject::target(judge).map(|target| target.shape);
    let name = bound_name(judge, &state.textures, Param::Texture);
    let shape = shape?;
    let existing =
        name.and_then(|name| state.textures.find(name)).map(|id| state.textures[id].shape);
    if let Some(first) = existing.filter(|own| *own != shape) {
        let first = judge.tables.binding_target(first).map_or(0, |target| target.name);
        judge.fail(Rule::TextureRebound, Param::Texture, &[first.into()]);
        return None;
    }
    judge.passed()?;
    let id = name.map(|name| state.textures.find_or_insert(name, || Texture::new(shape)));
    let local = &mut state.local;
    local.units[local.active_unit].textures[shape as usize] =
        id.unwrap_or(local.empty_unit.textures[shape as usize]);
    Some(())
}

fn unit_count(tables: &Tables) -> u32 {
    tables.limit(MAX_COMBINED_TEXTURE_IMAGE_UNITS).unwrap_or(1)
}

pub(super) fn active_texture(judge: &mut Judge, state: &mut State) -> Option<()> {
    let count = unit_count(judge.tables);
    let unit = judge.uint(Param::Texture).checked_sub(TEXTURE0).filter(|unit| *unit < count);
    judge.fail_if(unit.is_none(), Rule::TextureUnitInvalid, Param::Texture, &[count.into()]);
    judge.passed()?;
    state.local.unit_mut(unit? as usize);
    state.local.active_unit = unit? as usize;
    Some(())
}

/// `Some(None)` for the name zero, and `None` for one that has no object.
fn existing(judge: &Judge, state: &State, name: u32) -> Option<Option<Id>> {
    match (name, judge.topic()) {
        (0, _) => Some(None),
        (_, Topic::Sampler) => state.samplers.find(name).map(Some),
        _ => state.textures.find(name).map(Some),
    }
}

fn set_unit(judge: &Judge, state: &mut State, index: usize, object: Option<Id>) {
    let defaults = state.local.empty_unit.textures;
    let unit = state.local.unit_mut(index);
    match (judge.topic(), object) {
        (Topic::Sampler, _) => unit.sampler = object,
        (_, Some(id)) => unit.textures[state.textures[id].shape as usize] = id,
        (_, None) => unit.textures = defaults,
    }
}

fn bind_to_unit(judge: &mut Judge, state: &mut State) -> Option<()> {
    let (unit, count) = (judge.uint(Param::Unit), unit_count(judge.tables));
    judge.fail_if(unit >= count, Rule::UnitOutOfRange, Param::Unit, &[count.into()]);
    let param = if judge.topic() == Topic::Sampler { Param::Sampler } else { Param::Texture };
    let object = judge.found(existing(judge, state, judge.uint(param)), Rule::ObjectMissing, param);
    judge.passed().filter(|()| unit < count)?;
    set_unit(judge, state, unit as usize, object?);
    Some(())
}

/// The one kind of call that takes effect despite an error: its valid entries are still bound.
fn bind_to_units(judge: &mut Judge, state: &mut State, memory: &Memory) -> Option<()> {
    let (first, count) = (u64::from(judge.uint(Param::Unit)), judge.natural(Param::Count)?);
    let units = unit_count(judge.tables);
    let fits = first + count <= units.into();
    judge.fail_if(!fits, Rule::UnitRangeExceeded, Param::Count, &[units.into()]);
    let names = if memory.is_null() || !fits { None } else { Some(judge.numbers(memory, count)?) };
    judge.passed().filter(|()| fits)?;
    let mut missing = None;
    for index in 0..count as usize {
        let name = names.map_or(0, |names| names[index] as u32);
        match existing(judge, state, name) {
            Some(object) => set_unit(judge, state, first as usize + index, object),
            None => missing = missing.or(Some(name)),
        }
    }
    judge.fail_if(
        missing.is_some(),
        Rule::ObjectMissing,
        Param::Data,
        &[missing.unwrap_or(0).into()],
    );
    Some(())
}

fn bind_buffer(judge: &mut Judge, state: &mut State) -> Option<()> {
    let target = buffers::target(judge);
    let name = bound_name(judge, &state.buffers, Param::Buffer);
    let target = target?;
    let for_indices = target == ELEMENT_ARRAY_BUFFER;
    let first_use = name.and_then(|name| state.buffers[state.buffers.find(name)?].holds_indices);
    let copies = matches!(target, COPY_READ_BUFFER | COPY_WRITE_BUFFER);
    judge.fail_if(
        first_use == Some(!for_indices) && !copies,
        Rule::BufferRebound,
        Param::Buffer,
        &[],
    );
    judge.passed()?;
    let id = name.map(|name| state.buffers.find_or_insert(name, Default::default));
    if let Some(buffer) = id.map(|id| &mut state.buffers[id]) {
        buffer.holds_indices.get_or_insert(for_indices);
        buffer.shader_writes |= target == QUERY_BUFFER;
    }
    state.local.buffers.set(target, id);
    Some(())
}

fn bind_renderbuffer(judge: &mut Judge, state: &mut State) -> Option<()> {
    judge.fail_if(
        judge.uint(Param::Target) != RENDERBUFFER,
        Rule::TargetInvalid,
        Param::Target,
        &[],
    );
    let name = bound_name(judge, &state.renderbuffers, Param::Renderbuffer);
    judge.passed()?;
    state.local.renderbuffer =
        name.map(|name| state.renderbuffers.find_or_insert(name, Default::default));
    Some(())
}

fn bind_framebuffer(judge: &mut Judge, state: &mut State) -> Option<()> {
    let local = &mut state.local;
    let target = judge.listed(Param::Target, List::FramebufferTargets);
    let name = bound_name(judge, &local.framebuffers, Param::Framebuffer);
    judge.passed()?;
    let id = name.map_or(local.default_framebuffer, |name| {
        local.framebuffers.find_or_insert(name, Default::default)
    });
    if target? != READ_FRAMEBUFFER {
        local.draw_framebuffer = id;
    }
    if target? != DRAW_FRAMEBUFFER {
        local.read_framebuffer = id;
    }
    Some(())
}
