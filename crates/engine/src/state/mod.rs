//! Everything that calls read and change: a file for each kind of object, and no checks of calls.
//!
//! The state is not in the families' folders because their checks read each other's objects. A copy
//! into a texture reads the framebuffer, whose attachments are textures.

mod bindings;
mod buffer;
mod buffer_bytes;
mod collect;
mod completeness;
mod display_list;
mod doubts;
mod executable;
mod framebuffer;
mod framebuffer_status;
mod image;
mod interface;
mod local;
mod options;
mod parameters;
mod plain;
mod pool;
mod program;
mod stand_ins;
mod storage;
mod texture;
mod transform_feedback;
mod vertex_array;

use std::collections::{BTreeMap, HashSet};
use std::sync::LazyLock;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, ObjectKind, Tables, Target};

pub(crate) use bindings::{BufferRange, ImageUnit};
pub(crate) use buffer::{Buffer, Contents, Mapping};
pub(crate) use completeness::face_target;
pub(crate) use display_list::{Compiled, DisplayList, OpenList};
pub(crate) use doubts::{CallSite, Doubt, Doubts, Region};
pub(crate) use executable::{Executable, Located, Span};
pub(crate) use framebuffer::{Attachment, Framebuffer, ImageOwner, Renderbuffer, Surface, Window};
pub(crate) use framebuffer_status::{Completeness, aspects_at, status_of};
pub(crate) use image::{Definition, Image, components};
pub(crate) use interface::{Interface, Resource, StageLayout};
pub(crate) use local::{BROWSER_DEFAULT_WEBGL, Local, PixelStores, Query, Saved, Unit};
pub use options::Options;
pub(crate) use parameters::{Parameters, SWIZZLES};
pub(crate) use plain::Plain;
pub(crate) use pool::{Id, Names, Pool};
pub(crate) use program::{Outcome, Pipeline, Program, STAGES, Shader, Source, Stage, stage_index};
pub(crate) use stand_ins::StandIns;
pub(crate) use storage::{LARGEST_ALLOCATION, OutOfMemory, Storage, Storages};
pub(crate) use texture::{BufferTexture, RefusedImage, Texture};
pub(crate) use transform_feedback::{Capture, TransformFeedback};
pub(crate) use vertex_array::{Attribute, VertexArray, VertexBinding};

use crate::call::Arguments;
use crate::violation::Dependencies;

/// A share group: its objects, and each of its contexts.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub textures: Pool<Texture>,
    pub buffers: Pool<Buffer>,
    pub renderbuffers: Pool<Renderbuffer>,
    pub samplers: Pool<Parameters>,
    pub storages: Storages,
    pub shaders: Pool<Shader>,
    pub programs: Pool<Program>,
    pub syncs: Pool<()>,
    pub display_lists: BTreeMap<u32, DisplayList>,
    /// What calls without a verdict may have changed as a whole.
    pub lost: Dependencies,
    /// The current context.
    pub local: Local,
    /// The others, by their ids.
    pub parked: BTreeMap<u64, Local>,
    pub options: Options,
    /// Where the call that is being judged stands.
    pub call_site: CallSite,
}

impl State {
    pub fn new(tables: &Tables, options: &Options) -> Self {
        let (mut textures, mut storages) = Default::default();
        Self {
            local: Local::new(tables, options, &mut textures, &mut storages),
            textures,
            storages,
            buffers: Pool::default(),
            renderbuffers: Pool::default(),
            samplers: Pool::default(),
            shaders: Pool::default(),
            programs: Pool::default(),
            syncs: Pool::default(),
            display_lists: BTreeMap::new(),
            lost: Dependencies::default(),
            parked: BTreeMap::new(),
            options: options.clone(),
            call_site: CallSite::Count(0),
        }
    }

    /// Whether all that GL can show of the two is the same.
    pub fn equals(&self, other: &Self) -> bool {
        (&self.textures, &self.storages) == (&other.textures, &other.storages)
            && (&self.buffers, &self.samplers) == (&other.buffers, &other.samplers)
            && (&self.renderbuffers, &self.syncs) == (&other.renderbuffers, &other.syncs)
            && (&self.shaders, &self.programs) == (&other.shaders, &other.programs)
            && self.display_lists == other.display_lists
            && (&self.local, &self.parked) == (&other.local, &other.parked)
    }

    /// The object of some kind that is called `name`, if it has been created.
    #[inline(always)]
    pub fn find(&self, kind: ObjectKind, name: u32) -> Option<Id> {
        match kind {
            ObjectKind::Texture => self.textures.find(name),
            ObjectKind::Sampler => self.samplers.find(name),
            ObjectKind::Buffer => self.buffers.find(name),
            ObjectKind::Framebuffer => self.local.framebuffers.find(name),
            ObjectKind::Renderbuffer => self.renderbuffers.find(name),
            _ => self.names(kind)?.find(name),
        }
    }

    /// The names of the objects of some kind.
    pub fn names(&self, kind: ObjectKind) -> Option<&Names> {
        Some(match kind {
            ObjectKind::Texture => &self.textures.names,
            ObjectKind::Sampler => &self.samplers.names,
            ObjectKind::Buffer => &self.buffers.names,
            ObjectKind::Framebuffer => &self.local.framebuffers.names,
            ObjectKind::Renderbuffer => &self.renderbuffers.names,
            ObjectKind::VertexArray => &self.local.vertex_arrays.names,
            ObjectKind::Query => &self.local.queries.names,
            ObjectKind::TransformFeedback => &self.local.transform_feedbacks.names,
            ObjectKind::ProgramPipeline => &self.local.pipelines.names,
            ObjectKind::Shader => &self.shaders.names,
            ObjectKind::Program => &self.programs.names,
            ObjectKind::Sync => &self.syncs.names,
            _ => return None,
        })
    }

    /// Whether a name of some kind has been generated or bound, and not deleted.
    #[inline]
    pub fn is_reserved(&self, kind: ObjectKind, name: u32) -> bool {
        self.names(kind).is_some_and(|names| names.is_reserved(name))
    }

    /// The target that the texture called `name` was created with.
    pub fn target_of<'a>(&self, tables: &'a Tables, name: u32) -> Option<&'a Target> {
        tables.binding_target(self.textures[self.textures.find(name)?].shape)
    }

    /// The texture that a call names, or that is bound to its target, unless that is a proxy.
    #[inline]
    pub fn texture_of(&self, tables: &Tables, call: &Arguments) -> Option<Id> {
        if call.description.by_name && call.description.position(Param::texture) == Some(0) {
            return self.textures.find(call.uint(Param::texture));
        }
        let target = tables.targets.get(call.uint(Param::target)).filter(|own| !own.proxy)?;
        Some(self.local.bound_texture(target.shape))
    }

    /// The name of the buffer that is bound to `target`, or zero.
    pub fn bound_buffer_name(&self, target: u32) -> u32 {
        self.local.bound_buffer(target).map_or(0, |id| self.buffers.name_of(id))
    }

    /// Marks every texel of an image as written by something that is not followed.
    pub fn forget(&mut self, image: Image) {
        let doubts = &mut self.storages[image.storage].doubts;
        doubts.write(image.region(), Aspects::ALL, Some(Doubt::Unknown));
    }

    #[inline]
    pub fn is_texture_unknown(&self, id: Id) -> bool {
        self.local.lost_textures || self.textures[id].is_unknown
    }

    #[inline]
    pub fn threads(&self) -> usize {
        static AVAILABLE: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        if self.options.threads == 0 { *AVAILABLE } else { self.options.threads }
    }

    /// Fails unless the memory budget, if there is one, has room once `freed` makes way for `needed`.
    #[inline]
    pub fn check_budget(
        &self,
        needed: impl FnOnce() -> u64,
        freed: impl FnOnce() -> u64,
    ) -> Result<(), OutOfMemory> {
        OutOfMemory::unless(self.options.memory_budget.is_none_or(|budget| {
            self.bytes().saturating_sub(freed()).saturating_add(needed()) <= budget
        }))
    }

    /// A storage that several textures share counts once, and that of a proxy not at all.
    fn bytes(&self) -> u64 {
        let proxies =
            self.locals().flat_map(|local| local.proxies).flat_map(|id| self.textures[id].images());
        let mut counted: HashSet<Id> = proxies.map(|(.., image)| image.storage).collect();
        let textures = self.textures.iter().flat_map(|(_, texture)| texture.images());
        let renderbuffers = self.renderbuffers.iter().filter_map(|(_, one)| one.image.as_ref());
        let images = textures.map(|(.., image)| image).chain(renderbuffers);
        let images = images.filter(|image| counted.insert(image.storage)).map(|image| {
            Definition { size: self.storages[image.storage].texels.size(), ..image.definition }
                .bytes()
        });
        let buffers = self.buffers.iter().map(|(_, buffer)| buffer.size);
        images.chain(buffers).fold(0, u64::saturating_add)
    }

    fn locals(&self) -> impl Iterator<Item = &Local> {
        self.parked.values().chain([&self.local])
    }
}
