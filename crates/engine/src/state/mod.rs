//! Everything that calls read and change.

mod buffer;
mod completeness;
mod doubts;
mod framebuffer;
mod framebuffer_status;
mod local;
mod parameters;
mod picture;
mod pool;
mod texture;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glverdict_profile::tables::Tables;

pub(crate) use buffer::{Buffer, Contents, Mapping};
pub(crate) use completeness::{Cause, face_target};
pub(crate) use doubts::{Doubt, Doubts, Place, Region};
pub(crate) use framebuffer::{Attachment, Framebuffer, Holder, Renderbuffer, Surface, Window};
pub(crate) use framebuffer_status::{Completeness, aspects_at, status_of};
pub(crate) use local::{Local, Saved};
pub(crate) use parameters::{Parameters, SWIZZLES};
pub(crate) use picture::{Definition, LARGEST_ALLOCATION, Picture};
pub(crate) use pool::{Id, Pool};
pub(crate) use texture::Texture;

use crate::Options;

/// A share group: its objects, and each of its contexts.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub textures: Pool<Texture>,
    pub buffers: Pool<Buffer>,
    pub renderbuffers: Pool<Renderbuffer>,
    pub samplers: Pool<Parameters>,
    /// Whether some display list holds a call that binds or changes a texture.
    pub lists_use_textures: bool,
    /// The current context.
    pub local: Local,
    /// The others, by their ids.
    pub parked: BTreeMap<u64, Local>,
    pub options: Options,
    /// Where the call that is being judged stands.
    pub place: Place,
}

impl State {
    pub fn new(tables: &Tables, options: &Options) -> Self {
        let mut textures = Pool::default();
        Self {
            local: Local::new(tables, options, &mut textures),
            textures,
            buffers: Pool::default(),
            renderbuffers: Pool::default(),
            samplers: Pool::default(),
            lists_use_textures: false,
            parked: BTreeMap::new(),
            options: options.clone(),
            place: Place::Count(0),
        }
    }

    /// Whether all that GL can show of the two is the same.
    pub fn equals(&self, other: &Self) -> bool {
        (
            &self.textures,
            &self.buffers,
            &self.renderbuffers,
            &self.samplers,
            &self.local,
            &self.parked,
        ) == (
            &other.textures,
            &other.buffers,
            &other.renderbuffers,
            &other.samplers,
            &other.local,
            &other.parked,
        )
    }

    #[inline]
    pub fn is_texture_opaque(&self, id: Id) -> bool {
        self.local.lost_textures || self.textures[id].opaque
    }

    #[inline]
    pub fn threads(&self) -> usize {
        static AVAILABLE: LazyLock<usize> =
            LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));
        if self.options.threads == 0 { *AVAILABLE } else { self.options.threads }
    }

    /// Whether the memory budget, if there is one, has room once `freed` makes way for `needed`.
    #[inline]
    pub fn has_room(&self, needed: impl FnOnce() -> u64, freed: impl FnOnce() -> u64) -> bool {
        self.options.memory_budget.is_none_or(|budget| {
            self.bytes().saturating_sub(freed()).saturating_add(needed()) <= budget
        })
    }

    fn bytes(&self) -> u64 {
        let proxies =
            self.locals().flat_map(|local| local.proxies).map(|id| self.textures[id].bytes());
        let textures = self.textures.iter().map(|(_, texture)| texture.bytes());
        let renderbuffers =
            self.renderbuffers.iter().map(|(_, one)| one.picture.definition.bytes());
        let buffers = self.buffers.iter().map(|(_, buffer)| buffer.size);
        let all: u128 = textures.chain(renderbuffers).chain(buffers).map(u128::from).sum();
        (all - proxies.map(u128::from).sum::<u128>()).try_into().unwrap_or(u64::MAX)
    }

    fn locals(&self) -> impl Iterator<Item = &Local> {
        self.parked.values().chain([&self.local])
    }

    /// Frees the deleted objects that no context has bound or attached any more.
    pub fn collect(&mut self) {
        self.local.framebuffers.collect(|_| false);
        let locals = || self.parked.values().chain([&self.local]);
        let units = || locals().flat_map(|local| &local.units);
        let holders = || {
            let framebuffers = locals().flat_map(|local| local.framebuffers.iter());
            framebuffers
                .flat_map(|(_, one)| &one.attachments)
                .map(|(_, attachment)| attachment.holder)
        };
        self.textures.collect(|id| {
            units().any(|unit| unit.textures.contains(&id))
                || holders()
                    .any(|holder| matches!(holder, Holder::Texture { id: own, .. } if own == id))
        });
        self.renderbuffers.collect(|id| {
            locals().any(|local| local.renderbuffer == Some(id))
                || holders().any(|holder| holder == Holder::Renderbuffer(id))
        });
        self.samplers.collect(|id| units().any(|unit| unit.sampler == Some(id)));
        self.buffers.collect(|id| locals().any(|local| local.buffers.uses(id)));
    }
}
