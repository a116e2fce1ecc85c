//! Generating, creating and deleting objects of any kind. The registry says which kind a function
//! is about.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{ObjectKind, Shape};

use crate::declared::{Applier, Checker, Handler, Plan};
use crate::state::{ImageOwner, OutOfMemory, Pool, State, Texture};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<NewNames<false>>("gen"),
    Handler::of::<NewNames<true>>("create"),
    Handler::of::<Delete>(DELETE),
    Handler::of::<Exists>("is"),
];

pub(crate) const DELETE: &str = "delete";

/// The most names that one call can ask for. More give `GL_OUT_OF_MEMORY`.
const MOST_NAMES: u64 = 1 << 20;

/// The argument that is or points to the names, and their kind.
fn names_argument(call: &Checker) -> Option<(Param, ObjectKind)> {
    call.description.arguments.iter().find_map(|argument| Some((argument.role, argument.object?)))
}

/// `glGen*`, or with `CREATES`, a function that gives each name its object at once.
struct NewNames<const CREATES: bool> {
    kind: ObjectKind,
    /// That of a new texture.
    shape: Shape,
    count: u64,
    /// A script chooses the names that it gets. A program is given unused ones.
    chosen: Option<Vec<u32>>,
}

impl<const CREATES: bool> Plan for NewNames<CREATES> {
    fn check(call: &mut Checker) -> Option<Self> {
        let (param, kind) = names_argument(call)?;
        let target = call.valid(Param::target).and_then(|name| call.tables.targets.get(name));
        let count = call.natural(Param::n)?;
        let chosen = match call.holds_list(param) || call.pointer(param).length.is_none() {
            true => Some(call.numbers(param, count)?.names().collect()),
            false if call.has_elements(param, count) => None,
            false => return None,
        };
        let shape = if call.has(Param::target) { target?.shape } else { Shape::D2 };
        Some(Self { kind, shape, count, chosen })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        OutOfMemory::unless(self.count <= MOST_NAMES)?;
        match self.kind {
            ObjectKind::Texture => self.add(&mut state.textures, call, || Texture::new(self.shape)),
            ObjectKind::Sampler => self.add(&mut state.samplers, call, Default::default),
            ObjectKind::Buffer => self.add(&mut state.buffers, call, Default::default),
            ObjectKind::Renderbuffer => self.add(&mut state.renderbuffers, call, Default::default),
            ObjectKind::Framebuffer => {
                self.add(&mut state.local.framebuffers, call, Default::default)
            }
            kind => unreachable!("no row generates a {kind:?}"),
        }
    }
}

impl<const CREATES: bool> NewNames<CREATES> {
    fn add<T>(
        &self,
        pool: &mut Pool<T>,
        call: &mut Applier,
        create: impl Fn() -> T,
    ) -> Result<(), OutOfMemory> {
        for index in 0..self.count as usize {
            let name =
                self.chosen.as_ref().map_or_else(|| pool.unused_name(), |names| names[index]);
            pool.reserve(name);
            if CREATES && name != 0 {
                pool.find_or_insert(name, &create);
            }
            if self.chosen.is_none() {
                call.answer(name)?;
            }
        }
        Ok(())
    }
}

/// `glIs*`: the answer.
struct Exists(bool);

impl Plan for Exists {
    fn check(call: &mut Checker) -> Option<Self> {
        let (param, kind) = names_argument(call)?;
        Some(Self(call.state.find(kind, call.uint(param)).is_some()))
    }

    fn apply(self, _: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.answer(u8::from(self.0))
    }
}

/// `glDelete*`: the argument with the names, and their kind.
struct Delete(Param, ObjectKind);

impl Plan for Delete {
    fn check(call: &mut Checker) -> Option<Self> {
        let (param, kind) = names_argument(call)?;
        let count = call.natural(Param::n)?;
        call.numbers(param, count).map(|_| Self(param, kind))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.names(self.0).for_each(|name| delete(state, self.1, name));
        state.collect();
        Ok(())
    }
}

/// Deleting unbinds an object in the current context, and detaches it from the bound framebuffers.
fn delete(state: &mut State, kind: ObjectKind, name: u32) {
    let local = &mut state.local;
    match kind {
        ObjectKind::Texture => {
            let Some(id) = state.textures.delete(name) else { return };
            let shape = state.textures[id].shape as usize;
            let bindings = local.units.iter_mut().map(|unit| &mut unit.textures[shape]);
            let default = local.empty_unit.textures[shape];
            bindings.filter(|bound| **bound == id).for_each(|bound| *bound = default);
            detach(state, |owner| owner.is_texture(id));
        }
        ObjectKind::Renderbuffer => {
            let Some(id) = state.renderbuffers.delete(name) else { return };
            local.renderbuffer.take_if(|bound| *bound == id);
            detach(state, |owner| owner == ImageOwner::Renderbuffer(id));
        }
        ObjectKind::Sampler => {
            let Some(id) = state.samplers.delete(name) else { return };
            local.units.iter_mut().for_each(|unit| _ = unit.sampler.take_if(|bound| *bound == id));
        }
        ObjectKind::Buffer => {
            let Some(id) = state.buffers.delete(name) else { return };
            state.buffers[id].unmap();
            local.buffers.unbind(id);
        }
        ObjectKind::Framebuffer => {
            let Some(id) = local.framebuffers.delete(name) else { return };
            let bindings = [&mut local.draw_framebuffer, &mut local.read_framebuffer].into_iter();
            let default = local.default_framebuffer;
            bindings.filter(|bound| **bound == id).for_each(|bound| *bound = default);
        }
        kind => unreachable!("no row deletes a {kind:?}"),
    }
}

fn detach(state: &mut State, is_deleted: impl Fn(ImageOwner) -> bool) {
    for id in [state.local.draw_framebuffer, state.local.read_framebuffer] {
        state.local.framebuffers[id].attachments.retain(|(_, one)| !is_deleted(one.owner));
    }
}
