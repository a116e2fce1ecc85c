//! Which state a call changes, and which state is to blame for its violations. With both, a check
//! of a recording can tell a mistake from the errors that only follow from it.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{ObjectKind, Topic};

use super::Context;
use crate::call::{Call, Value};
use crate::state::{Id, ImageOwner};
use crate::violation::{Dependency, RawViolation, entry};
use crate::{dispatch, object, unjudged};

/// A piece of a share group's state, which can be compared and hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct StateItem(Item);

/// Objects go by their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Item {
    /// That an object exists, and its storage or attachments.
    Object(ObjectKind, u32),
    /// The parameters that decide whether a texture is complete.
    Sampling(u32),
    /// What is bound to a target.
    Binding(u32),
    PixelStore,
    Primitive,
    Stacks,
}

/// Which part of a [`StateItem`] a call sets, such as one level of a texture, so that a later call
/// can be seen to set the same part after all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StatePart {
    is_binding: bool,
    arguments: [u32; 4],
    /// For a shader or a program, each function sets a part of its own.
    step: Option<Function>,
}

#[rustfmt::skip]
const DECIDE_COMPLETENESS: [u32; 8] = [
    TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER, TEXTURE_WRAP_S, TEXTURE_WRAP_T, TEXTURE_BASE_LEVEL,
    TEXTURE_MAX_LEVEL, TEXTURE_COMPARE_MODE, GENERATE_MIPMAP,
];

impl StateItem {
    /// Whether it is what a texture, a buffer, a renderbuffer or a framebuffer holds.
    pub(super) fn is_contents(self) -> bool {
        use ObjectKind::{Buffer, Framebuffer, Renderbuffer, Texture};
        matches!(self.0, Item::Object(Texture | Buffer | Renderbuffer | Framebuffer, _))
    }
}

impl StatePart {
    pub(super) fn is_binding(self) -> bool {
        self.is_binding
    }
}

impl Context {
    /// What the last call set, or would have set if it had passed.
    pub fn last_changed(&self) -> (Vec<StateItem>, StatePart) {
        let call = self.last_call();
        let function = call.description.function;
        let changes = match self.record.topic {
            Some(_) => dispatch::handler(function).changes,
            None => self.unjudged_changes(),
        };
        if changes.is_empty() {
            return (Vec::new(), StatePart { is_binding: false, arguments: [0; 4], step: None });
        }
        let parts = [Param::target, Param::level, Param::pname, Param::attachment];
        let part = StatePart {
            is_binding: changes.contains(&Dependency::Binding),
            arguments: parts.map(|param| call.uint(param)),
            step: changes.contains(&Dependency::Program).then_some(function),
        };
        let is_decisive = DECIDE_COMPLETENESS.contains(&call.uint(Param::pname));
        let changes = changes.iter().filter(|one| **one != Dependency::Sampling || is_decisive);
        let items = changes.flat_map(|change| self.items(*change, self.last_texture()));
        (items.map(StateItem).collect(), part)
    }

    /// A function without a row that the profile lacks leaves undone what it would have redefined.
    fn unjudged_changes(&self) -> &'static [Dependency] {
        let (tables, call) = (self.profile.tables(), self.last_call());
        let effect = dispatch::effect(tables, call.description.function)
            .filter(|_| self.record.is_refused());
        if !matches!(effect, Some(unjudged::REDEFINES | unjudged::SHARES_TEXELS)) {
            return &[];
        }
        let named = call.description.arguments.first().and_then(|first| first.object);
        let kind = named.unwrap_or(match call.uint(Param::target) {
            RENDERBUFFER => ObjectKind::Renderbuffer,
            FRAMEBUFFER | DRAW_FRAMEBUFFER | READ_FRAMEBUFFER => ObjectKind::Framebuffer,
            target if tables.targets.get(target).is_none() => ObjectKind::Buffer,
            _ => ObjectKind::Texture,
        });
        match kind {
            ObjectKind::Renderbuffer => &[Dependency::Renderbuffer],
            ObjectKind::Framebuffer => &[Dependency::Framebuffer],
            ObjectKind::Buffer => &[Dependency::Buffer],
            _ => &[Dependency::Texture],
        }
    }

    /// For each of the last call's violations, the state that an earlier refusal could have left
    /// wrong. One that lies in the call's own arguments has none.
    pub fn last_blamed(&self) -> Vec<Vec<StateItem>> {
        let refused = self.record.is_refused();
        let shown =
            |one: &&RawViolation| one.severity.refuses() == refused && !one.is_about_model();
        let blamed = |violation: &RawViolation| {
            // A draw names no texture, but the warning about one does.
            let sampled = violation.details.field("name").filter(|_| violation.param.is_none());
            let texture = sampled.map_or_else(|| self.last_texture(), |name| name as u32);
            let inherited = self.repeats_refused_image(violation).then_some(&Dependency::Texture);
            let dependencies = entry(violation.rule).depends_on.iter().chain(inherited);
            dependencies.flat_map(|one| self.items(*one, texture)).map(StateItem).collect()
        };
        self.record.violations.iter().filter(shown).map(blamed).collect()
    }

    /// Whether a sub-image is refused for a format or a type that its image was refused with.
    fn repeats_refused_image(&self, violation: &RawViolation) -> bool {
        let call = self.last_call();
        let texture = self
            .state
            .texture_of(self.profile.tables(), &call)
            .filter(|_| call.has(Param::xoffset));
        let refused = texture.and_then(|id| self.state.textures[id].refused.0);
        let at_fault =
            violation.param.filter(|param| [Param::format, Param::r#type].contains(param));
        refused
            .zip(at_fault)
            .is_some_and(|(image, param)| image.formats.contains(&call.uint(param)))
    }

    /// All of the state of the objects that a call deletes.
    #[inline]
    pub fn deleted_by(&self, call: &Call) -> Vec<StateItem> {
        let Some((kind, names)) = self.deleted_names(call) else { return Vec::new() };
        let sampling = names.clone().filter(|_| kind == ObjectKind::Texture).map(Item::Sampling);
        names.map(|name| Item::Object(kind, name)).chain(sampling).map(StateItem).collect()
    }

    /// The kind and the names of the objects that a call deletes, if it deletes a list of them.
    #[inline]
    pub(super) fn deleted_names(
        &self,
        call: &Call,
    ) -> Option<(ObjectKind, impl Iterator<Item = u32> + Clone)> {
        let Some(Value::List(names)) = call.arguments().last() else { return None };
        let description = self.profile.tables().functions.description(call.function());
        let deletes = dispatch::handler(description.function).name == object::DELETE;
        let kind = description.arguments.last().and_then(|last| last.object).filter(|_| deletes)?;
        Some((kind, names.iter().filter_map(Value::as_int).map(|name| name as u32)))
    }

    fn items(&self, dependency: Dependency, texture: u32) -> Vec<Item> {
        use ObjectKind::{Buffer, Framebuffer, Renderbuffer, Texture};
        let (state, local) = (&self.state, &self.state.local);
        let framebuffer =
            || Item::Object(Framebuffer, local.framebuffers.name_of(self.last_framebuffer()));
        let owner = |image: ImageOwner| match image {
            ImageOwner::Texture { id, .. } => {
                Some(Item::Object(Texture, state.textures.name_of(id)))
            }
            ImageOwner::Renderbuffer(id) => {
                Some(Item::Object(Renderbuffer, state.renderbuffers.name_of(id)))
            }
            ImageOwner::Window(_) => None,
        };
        let bound_to =
            |target| [Item::Binding(target), Item::Object(Buffer, self.bound_buffer(target))];
        match dependency {
            Dependency::Texture => vec![Item::Object(Texture, texture)],
            Dependency::Sampling => vec![Item::Sampling(texture)],
            // A draw names none of the buffers that it reads.
            Dependency::Buffer if self.last_call().has(Param::mode) => {
                let vertices = local.vertex_arrays[local.vertex_array].vertex_buffers();
                let names = vertices.map(|id| state.buffers.name_of(id));
                let others =
                    [ELEMENT_ARRAY_BUFFER, DRAW_INDIRECT_BUFFER].map(|own| self.bound_buffer(own));
                names
                    .chain(others)
                    .filter(|name| *name != 0)
                    .map(|name| Item::Object(Buffer, name))
                    .collect()
            }
            Dependency::Buffer => vec![Item::Object(Buffer, self.last_buffer())],
            Dependency::Renderbuffer => {
                let bound = local.renderbuffer.map_or(0, |id| state.renderbuffers.name_of(id));
                let named = self.last_call().get(Param::renderbuffer);
                vec![Item::Object(Renderbuffer, named.map_or(bound, |name| name as u32))]
            }
            Dependency::Framebuffer => vec![framebuffer()],
            Dependency::Attachments => {
                let attachments = local.framebuffers[self.last_framebuffer()].attachments.iter();
                let images = attachments.filter_map(|(_, attachment)| owner(attachment.owner));
                images.chain([framebuffer(), Item::Binding(FRAMEBUFFER)]).collect()
            }
            Dependency::Binding => vec![Item::Binding(self.last_binding())],
            Dependency::PixelBuffers => {
                [PIXEL_UNPACK_BUFFER, PIXEL_PACK_BUFFER].map(bound_to).concat()
            }
            Dependency::PixelStore => vec![Item::PixelStore],
            Dependency::Primitive => vec![Item::Primitive],
            Dependency::Stacks => vec![Item::Stacks],
            Dependency::VertexArray => self.named_or_bound(
                ObjectKind::VertexArray,
                VERTEX_ARRAY,
                local.vertex_arrays.name_of(local.vertex_array),
            ),
            Dependency::TransformFeedback => self.named_or_bound(
                ObjectKind::TransformFeedback,
                TRANSFORM_FEEDBACK,
                local.transform_feedbacks.name_of(local.transform_feedback),
            ),
            Dependency::Query => {
                self.named_or_bound(ObjectKind::Query, self.last_call().uint(Param::target), 0)
            }
            Dependency::Sync => self.named_or_bound(ObjectKind::Sync, NONE, 0),
            Dependency::Program => self.last_programs(),
        }
    }

    /// The objects of a kind that the last call names or is said to return.
    fn named(&self, kind: ObjectKind) -> Vec<Item> {
        let call = self.last_call();
        let arguments = call
            .description
            .arguments
            .iter()
            .filter(|own| own.object == Some(kind) && !own.parameter.is_output());
        arguments.map(|own| Item::Object(kind, call.uint(own.role))).collect()
    }

    /// The object that the last call names, or else the binding and the object called `bound`.
    fn named_or_bound(&self, kind: ObjectKind, target: u32, bound: u32) -> Vec<Item> {
        let (named, changes) =
            (self.named(kind), dispatch::handler(self.last_call().description.function).changes);
        let binds = self.last_call().description.command.name.starts_with("glBind")
            && !changes.is_empty()
            || kind == ObjectKind::Query;
        match named.is_empty() {
            true => vec![Item::Binding(target), Item::Object(kind, bound)],
            false => named.into_iter().chain(binds.then_some(Item::Binding(target))).collect(),
        }
    }

    /// The shaders and programs that the last call is about. Shaders and programs share their names,
    /// so both count as programs.
    fn last_programs(&self) -> Vec<Item> {
        let (state, call) = (&self.state, self.last_call());
        let function = call.description.function;
        let creates = function.name().starts_with("glCreate") && !self.record.violations.is_empty();
        let named = [Param::program, Param::shader].into_iter().filter_map(|param| call.get(param));
        let mut names: Vec<u32> = named
            .chain(self.record.stated_result.filter(|_| creates))
            .map(|name| name as u32)
            .collect();
        let linked = state
            .programs
            .find(call.uint(Param::program))
            .filter(|_| function == Function::LinkProgram);
        names.extend(
            linked
                .iter()
                .flat_map(|id| &state.programs[*id].attached)
                .map(|id| state.shaders.name_of(*id)),
        );
        let is_about_current = names.is_empty() && !creates;
        names.extend(is_about_current.then(|| state.programs.name_or_zero(state.local.program)));
        let binding = (is_about_current || function == Function::UseProgram)
            .then_some(Item::Binding(CURRENT_PROGRAM));
        names
            .into_iter()
            .map(|name| Item::Object(ObjectKind::Program, name))
            .chain(binding)
            .collect()
    }

    /// The target that the last call's object is bound to: a cube map's for one of its faces.
    fn last_binding(&self) -> u32 {
        let (tables, call) = (self.profile.tables(), self.last_call());
        let target = call.uint(Param::target);
        match (target, tables.targets.get(target)) {
            _ if call.has(Param::framebuffer) => FRAMEBUFFER,
            (_, Some(row)) => tables.binding_target(row.shape).map_or(target, |row| row.name),
            (READ_FRAMEBUFFER | DRAW_FRAMEBUFFER, _) => FRAMEBUFFER,
            _ => target,
        }
    }

    fn last_texture(&self) -> u32 {
        let (state, call) = (&self.state, self.last_call());
        let target = self.profile.tables().targets.get(call.uint(Param::target));
        let bound = target.filter(|row| !row.proxy).map(|row| state.local.bound_texture(row.shape));
        let bound = bound.map(|id| state.textures.name_of(id));
        call.get(Param::texture).map(|name| name as u32).or(bound).unwrap_or(u32::MAX)
    }

    fn last_framebuffer(&self) -> Id {
        let (local, call) = (&self.state.local, self.last_call());
        let reading = [
            Topic::ReadBuffer,
            Topic::ReadPixels,
            Topic::CopyTexImage,
            Topic::CopyTexSubImage,
            Topic::Query,
        ];
        let reads = call.uint(Param::target) == READ_FRAMEBUFFER
            || self.record.topic.is_some_and(|topic| reading.contains(&topic));
        let named = local.framebuffers.find(call.uint(Param::framebuffer));
        named.unwrap_or(if reads { local.read_framebuffer } else { local.draw_framebuffer })
    }
}
