//! Which state a call changes, and which state is to blame for its faults. With both, a check of
//! a recording can tell a mistake from the errors that only follow from it.

use glverdict_profile::consts::*;
use glverdict_profile::vocabulary::{Function, Rule, Topic};

use crate::Context;
use crate::args::Param;
use crate::judge::Fault;
use crate::state::{Holder, Id};

/// A piece of state. Objects go by name.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Concern {
    /// That a texture exists, and its images.
    Texture(u32),
    /// The parameters that decide whether a texture is complete.
    Sampling(u32),
    Buffer(u32),
    Renderbuffer(u32),
    Framebuffer(u32),
    /// What is bound to a target.
    Binding(u32),
    PixelStore,
    Primitive,
}

impl Concern {
    /// All of the state of an object, by the registry's word for its kind.
    pub fn of_object(kind: &str, name: u32) -> Vec<Self> {
        match kind {
            "texture" => vec![Self::Texture(name), Self::Sampling(name)],
            "buffer" => vec![Self::Buffer(name)],
            "renderbuffer" => vec![Self::Renderbuffer(name)],
            "framebuffer" => vec![Self::Framebuffer(name)],
            _ => Vec::new(),
        }
    }
}

/// Which part of a [`Concern`] a call sets, so that a later call can be seen to set it after all.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    is_bind: bool,
    arguments: [u32; 4],
}

#[rustfmt::skip]
const DECIDE_COMPLETENESS: [u32; 7] = [
    TEXTURE_MIN_FILTER, TEXTURE_MAG_FILTER, TEXTURE_WRAP_S, TEXTURE_WRAP_T, TEXTURE_BASE_LEVEL,
    TEXTURE_MAX_LEVEL, TEXTURE_COMPARE_MODE,
];

#[doc(hidden)]
impl Context {
    /// What the last call set, or would have set if it had passed.
    pub fn last_changed(&self) -> (Vec<Concern>, Part) {
        let parts = [Param::Target, Param::Level, Param::Name, Param::Attachment];
        let is_bind = self.record.name.starts_with("glBind");
        let part = Part { is_bind, arguments: parts.map(|param| self.last(param)) };
        let Some(signature) = self.record.signature else { return (Vec::new(), part) };
        let (binding, texture) = (Concern::Binding(self.last(Param::Target)), self.last_texture());
        let with_binding = |object| vec![object, binding];
        use Topic::*;
        let changed = match (signature.function, signature.topic) {
            (Function::BindTexture, _) => with_binding(Concern::Texture(texture)),
            (Function::BindBuffer, _) => with_binding(Concern::Buffer(self.last_buffer())),
            (Function::BindRenderbuffer, _) => with_binding(self.last_renderbuffer()),
            (Function::BindFramebuffer, _) => vec![Concern::Binding(FRAMEBUFFER)],
            (_, TexImage | CopyTexImage | CompressedTexImage | TexStorage | GenerateMipmap)
            | (_, TexImageMultisample | TexStorageMultisample) => vec![Concern::Texture(texture)],
            (_, TexParameter) if DECIDE_COMPLETENESS.contains(&self.last(Param::Name)) => {
                vec![Concern::Sampling(texture)]
            }
            (_, BufferData | BufferMap)
                if !signature.has(Param::Data) || !signature.has(Param::Offset) =>
            {
                vec![Concern::Buffer(self.last_buffer())]
            }
            (_, Renderbuffer) if signature.has(Param::Width) => vec![self.last_renderbuffer()],
            (_, FramebufferAttach | ReadBuffer | DrawBuffer) => {
                vec![Concern::Framebuffer(self.last_framebuffer_name())]
            }
            (_, PixelStore) => vec![Concern::PixelStore],
            (Function::Begin, _) => vec![Concern::Primitive],
            _ => Vec::new(),
        };
        (changed, part)
    }

    /// For each of the last call's faults, the state that an earlier refusal could have left
    /// wrong. A fault of the call's own arguments has none.
    pub fn last_blamed(&self) -> Vec<Vec<Concern>> {
        let refused = self.record.is_refused();
        let faults = self.record.faults.iter().filter(|fault| fault.stops() == refused);
        let about_calls = faults.filter(|fault| !fault.is_about_model());
        about_calls.map(|fault| self.blamed(fault)).collect()
    }

    fn blamed(&self, fault: &Fault) -> Vec<Concern> {
        use Rule::*;
        let binding = Concern::Binding(self.last_binding());
        match fault.rule {
            ImageMissing
            | RegionOutOfBounds
            | CubeIncomplete
            | CompressedFormatMismatch
            | ImageNotCompressed
            | MipmapBaseMissing
            | AttachTextureMissing => {
                vec![Concern::Texture(self.last_texture()), binding]
            }
            ObjectMissing => vec![
                Concern::Texture(self.last_texture()),
                Concern::Buffer(self.last_buffer()),
                self.last_renderbuffer(),
            ],
            NothingBound | DefaultTexture | TextureImmutable => vec![binding],
            BufferRange | BufferNotMapped | MapLengthZero => {
                vec![Concern::Buffer(self.last_buffer()), binding]
            }
            PixelBufferTooSmall | PixelBufferMapped | ClientPointerInvalid => self.pixel_buffers(),
            ClientMemoryTooShort => vec![Concern::PixelStore],
            EndWithoutBegin => vec![Concern::Primitive],
            FramebufferIncomplete
            | ReadBufferEmpty
            | DepthBufferMissing
            | StencilBufferMissing
            | ColorBufferAbsent
            | ColorReadUnavailable => self.last_attachments(),
            _ if self.record.topic == Topic::FramebufferStatus && !fault.stops() => {
                self.last_attachments()
            }
            IncompleteBaseMissing | IncompleteCubeFaces => {
                vec![Concern::Texture(fault.detail[4] as u32)]
            }
            _ if fault.rule.id().starts_with("incomplete-") => {
                Concern::of_object("texture", fault.detail[4] as u32)
            }
            _ => Vec::new(),
        }
    }

    fn last(&self, param: Param) -> u32 {
        self.record.number(param) as u32
    }

    /// An argument, if the last function has that parameter.
    fn named(&self, param: Param) -> Option<u32> {
        self.record.signature.filter(|signature| signature.has(param)).map(|_| self.last(param))
    }

    /// The target that the last call's object is bound to: a cube map's for one of its faces.
    fn last_binding(&self) -> u32 {
        let (tables, target) = (self.profile.tables(), self.last(Param::Target));
        match (target, tables.targets.get(target)) {
            (_, Some(row)) => tables.binding_target(row.shape).map_or(target, |row| row.name),
            (READ_FRAMEBUFFER | DRAW_FRAMEBUFFER, _) => FRAMEBUFFER,
            _ => target,
        }
    }

    fn last_texture(&self) -> u32 {
        let target = self.profile.tables().targets.get(self.last(Param::Target));
        let bound =
            target.filter(|row| !row.proxy).map(|row| self.state.local.bound_texture(row.shape));
        let bound = bound.map(|id| self.state.textures.name_of(id));
        self.named(Param::Texture).or(bound).unwrap_or(u32::MAX)
    }

    fn last_buffer(&self) -> u32 {
        self.named(Param::Buffer).unwrap_or_else(|| self.bound_buffer(self.last(Param::Target)))
    }

    fn last_renderbuffer(&self) -> Concern {
        let bound = self.state.local.renderbuffer.map(|id| self.state.renderbuffers.name_of(id));
        Concern::Renderbuffer(self.named(Param::Renderbuffer).or(bound).unwrap_or(0))
    }

    fn pixel_buffers(&self) -> Vec<Concern> {
        let of = |target| [Concern::Binding(target), Concern::Buffer(self.bound_buffer(target))];
        [&of(PIXEL_UNPACK_BUFFER)[..], &of(PIXEL_PACK_BUFFER), &[Concern::PixelStore]].concat()
    }

    fn last_framebuffer(&self) -> Id {
        use Topic::*;
        let local = &self.state.local;
        let reads = self.last(Param::Target) == READ_FRAMEBUFFER
            || matches!(
                self.record.topic,
                ReadBuffer | ReadPixels | CopyTexImage | CopyTexSubImage | Query
            );
        let named = self.named(Param::Framebuffer).and_then(|name| local.framebuffers.find(name));
        named.unwrap_or(if reads { local.read_framebuffer } else { local.draw_framebuffer })
    }

    fn last_framebuffer_name(&self) -> u32 {
        self.state.local.framebuffers.name_of(self.last_framebuffer())
    }

    fn last_attachments(&self) -> Vec<Concern> {
        let state = &self.state;
        let attachments = state.local.framebuffers[self.last_framebuffer()].attachments.iter();
        let images = attachments.filter_map(|(_, attachment)| match attachment.holder {
            Holder::Texture { id, .. } => Some(Concern::Texture(state.textures.name_of(id))),
            Holder::Renderbuffer(id) => {
                Some(Concern::Renderbuffer(state.renderbuffers.name_of(id)))
            }
            Holder::Window(_) => None,
        });
        let own =
            [Concern::Framebuffer(self.last_framebuffer_name()), Concern::Binding(FRAMEBUFFER)];
        images.chain(own).collect()
    }
}
