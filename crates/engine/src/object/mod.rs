//! Generating, creating and deleting objects of any kind. The registry says which kind a function
//! is about.

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{ObjectKind, Rule, Shape};

use crate::declared::{Applier, Checker, Handler, Plan, Reply};
use crate::state::{ImageOwner, Local, Names, OutOfMemory, Pool, Query, State, Texture};
use crate::violation::rules::{ActiveQueryEnded, TransformFeedbackActive};
use crate::violation::{Dependencies, Dependency};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<NewNames<false>>("gen"),
    Handler::of::<NewNames<true>>("create"),
    Handler::of::<Delete>(DELETE),
    Handler::query("is", exists),
];

pub(crate) const DELETE: &str = "delete";

/// The most names that one call can ask for.
const MOST_NAMES: u64 = 1 << 20;

/// The argument that is or points to the names, and their kind.
fn names_argument(call: &Checker) -> Option<(Param, ObjectKind)> {
    call.description.arguments.iter().find_map(|argument| Some((argument.role, argument.object?)))
}

/// `glGen*`, or with `CREATES`, a function that gives each name its object at once.
struct NewNames<const CREATES: bool> {
    kind: ObjectKind,
    /// That of a new texture or query.
    target: u32,
    count: u64,
    /// A script chooses the names that it gets. A program is given unused ones.
    chosen: Option<Vec<u32>>,
}

impl<const CREATES: bool> Plan for NewNames<CREATES> {
    fn check(call: &mut Checker) -> Option<Self> {
        let (param, kind) = names_argument(call)?;
        let target = call.valid(Param::target);
        let count = call.natural(Param::n)?;
        let chosen = match call.holds_list(param) || call.pointer(param).length.is_none() {
            true => Some(call.numbers(param, count)?.names().collect()),
            false if call.has_elements(param, count) => None,
            false => return None,
        };
        Some(Self { kind, target: target?, count, chosen })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        OutOfMemory::unless(self.count <= MOST_NAMES)?;
        let (local, target) = (&mut state.local, self.target);
        let shape = call.tables.targets.get(target).map_or(Shape::D2, |own| own.shape);
        match self.kind {
            ObjectKind::Texture => self.add(&mut state.textures, call, || Texture::new(shape)),
            ObjectKind::Sampler => self.add(&mut state.samplers, call, Default::default),
            ObjectKind::Buffer => self.add(&mut state.buffers, call, Default::default),
            ObjectKind::Renderbuffer => self.add(&mut state.renderbuffers, call, Default::default),
            ObjectKind::Framebuffer => self.add(&mut local.framebuffers, call, Default::default),
            ObjectKind::VertexArray => self.add(&mut local.vertex_arrays, call, Default::default),
            ObjectKind::Query => self.add(&mut local.queries, call, || Query { target }),
            ObjectKind::ProgramPipeline => self.add(&mut local.pipelines, call, Default::default),
            ObjectKind::TransformFeedback => {
                self.add(&mut local.transform_feedbacks, call, Default::default)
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
            let name = self
                .chosen
                .as_ref()
                .map_or_else(|| Names::unused(&[&pool.names]), |names| names[index]);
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

/// `glIs*`.
fn exists(call: &mut Checker) -> Option<Reply> {
    let (param, kind) = names_argument(call)?;
    let is_lost = call.state.lost.overlaps(Dependencies::of(&[Dependency::of(kind)]));
    let found = call.state.find(kind, call.uint(param)).is_some();
    Some(Reply::maybe((!is_lost).then_some(u8::from(found))))
}

/// `glDelete*`: the argument with the names, and their kind.
struct Delete(Param, ObjectKind);

impl Plan for Delete {
    fn check(call: &mut Checker) -> Option<Self> {
        let (param, kind) = names_argument(call)?;
        if !call.has(Param::n) {
            return call.valid(param).map(|_| Self(param, kind));
        }
        let (count, local) = (call.natural(Param::n)?, &call.state.local);
        let mut ids =
            call.numbers(param, count)?.names().filter_map(|own| call.state.find(kind, own));
        match kind {
            ObjectKind::TransformFeedback => {
                let is_active = ids.any(|id| local.transform_feedbacks[id].capture.is_some());
                call.report_if(is_active, param, TransformFeedbackActive);
            }
            ObjectKind::Query => {
                let is_active = ids.any(|id| local.active_queries.values().any(|own| *own == id));
                call.report_if(is_active, param, ActiveQueryEnded);
            }
            _ => {}
        }
        Some(Self(param, kind))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        call.names(self.0).for_each(|name| delete(state, self.1, name));
        if call.record.violations.iter().any(|own| own.rule == Rule::ActiveQueryEnded) {
            let Local { active_queries, queries, .. } = &mut state.local;
            active_queries.retain(|_, id| !queries.is_orphan(*id));
        }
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
            local.image_units.retain(|_, unit| unit.texture != id);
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
            local.unbind_buffer(id);
        }
        ObjectKind::Framebuffer => {
            let Some(id) = local.framebuffers.delete(name) else { return };
            let bindings = [&mut local.draw_framebuffer, &mut local.read_framebuffer].into_iter();
            let default = local.default_framebuffer;
            bindings.filter(|bound| **bound == id).for_each(|bound| *bound = default);
        }
        ObjectKind::VertexArray => {
            if local.vertex_arrays.delete(name) == Some(local.vertex_array) {
                local.vertex_array = local.default_vertex_array;
            }
        }
        ObjectKind::TransformFeedback => {
            if local.transform_feedbacks.delete(name) == Some(local.transform_feedback) {
                local.transform_feedback = local.default_transform_feedback;
            }
        }
        ObjectKind::ProgramPipeline => {
            let id = local.pipelines.delete(name);
            local.pipeline.take_if(|bound| Some(*bound) == id);
        }
        ObjectKind::Query => _ = local.queries.delete(name),
        ObjectKind::Sync => _ = state.syncs.delete(name),
        ObjectKind::Shader => {
            state.shaders.find(name).into_iter().for_each(|id| state.shaders.orphan(id))
        }
        ObjectKind::Program => {
            state.programs.find(name).into_iter().for_each(|id| state.programs.orphan(id));
        }
        kind => unreachable!("no row deletes a {kind:?}"),
    }
}

fn detach(state: &mut State, is_deleted: impl Fn(ImageOwner) -> bool) {
    for id in [state.local.draw_framebuffer, state.local.read_framebuffer] {
        state.local.framebuffers[id].attachments.retain(|(_, one)| !is_deleted(one.owner));
    }
}
