//! The state that belongs to one context rather than to its share group.

use std::collections::BTreeMap;

use glverdict_glsl::Scalar;
use glverdict_pixels::{Store, Transfer};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Shape, Tables};
use strum::{EnumCount, IntoEnumIterator};

use super::bindings::BufferBindings;
use super::{
    Framebuffer, Id, ImageUnit, OpenList, Options, Pipeline, Plain, Pool, Storages, Texture,
    TransformFeedback, VertexArray, Window,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub textures: [Id; Shape::COUNT],
    pub sampler: Option<Id>,
}

/// A query object, which has the target that it was first used with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Query {
    pub target: u32,
}

pub(crate) const BROWSER_DEFAULT_WEBGL: u32 = 0x9244;

/// All that `glPixelStore` sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelStores {
    pub unpack: Store,
    pub pack: Store,
    pub colorspace_conversion: u32,
}

/// What `glPushAttrib` or `glPushClientAttrib` saved. Objects are saved by name, since they may
/// be deleted in the meantime.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Saved {
    pub mask: u32,
    pub stores: PixelStores,
    pub transfer: Transfer,
    pub plain: Plain,
    pub buffers: Vec<(u32, u32)>,
    /// The name and the state of the bound vertex array.
    pub vertex_array: (u32, VertexArray),
    pub textures: Vec<[(u32, super::Parameters); Shape::COUNT]>,
    pub active_unit: usize,
    pub draw_buffers: Vec<u32>,
    pub read_buffer: u32,
    /// Whether those are the default framebuffer's, which has other buffers than an object.
    pub are_default: [bool; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Local {
    pub error: u32,
    pub inside_begin: bool,
    pub open_list: Option<Box<OpenList>>,
    /// Whether calls without a verdict may have bound or changed any texture.
    pub lost_textures: bool,

    /// As many as have been used, the active one among them.
    pub units: Vec<Unit>,
    pub active_unit: usize,
    /// A unit with the default textures.
    pub empty_unit: Unit,
    pub proxies: [Id; Shape::COUNT],
    pub image_units: BTreeMap<u32, ImageUnit>,
    pub(super) buffers: BufferBindings,
    pub vertex_arrays: Pool<VertexArray>,
    /// The bound one, which is called zero if it is the default one.
    pub vertex_array: Id,
    pub default_vertex_array: Id,
    /// The type of each generic attribute's current value, unless that is a float.
    pub current_attribute_types: BTreeMap<u32, Scalar>,
    pub transform_feedbacks: Pool<TransformFeedback>,
    pub transform_feedback: Id,
    pub default_transform_feedback: Id,
    pub queries: Pool<Query>,
    /// By their targets and indices.
    pub active_queries: BTreeMap<(u32, u32), Id>,
    /// The query that rendering is conditional on.
    pub condition: Option<Id>,
    pub program: Option<Id>,
    pub pipelines: Pool<Pipeline>,
    pub pipeline: Option<Id>,
    pub renderbuffer: Option<Id>,

    pub framebuffers: Pool<Framebuffer>,
    pub default_framebuffer: Id,
    pub draw_framebuffer: Id,
    pub read_framebuffer: Id,
    pub window: Window,

    pub stores: PixelStores,
    pub transfer: Transfer,
    pub plain: Plain,
    /// The matrices, lights, materials and texture environments.
    pub stand_ins: super::StandIns,
    /// Whether a call without a verdict has changed what a clear writes.
    pub are_clears_unknown: bool,
    /// Whether it is between `glStartTilingQCOM` and `glEndTilingQCOM`.
    pub is_tiling: bool,
    /// Whether a program in assembly, which is not modelled, may stand in for a fixed-function stage.
    pub may_run_assembly: bool,
    /// How many extensions the program has been told of, which bounds `glGetStringi`.
    pub told_extensions: Option<u32>,
    /// The orders of the evaluators' maps that have been defined.
    pub map_orders: BTreeMap<u32, [u32; 2]>,
    pub saved: Vec<Saved>,
    pub saved_client: Vec<Saved>,
}

impl Local {
    pub fn new(
        tables: &Tables,
        options: &Options,
        textures: &mut Pool<Texture>,
        storages: &mut Storages,
    ) -> Self {
        let mut one_of_each = || {
            let mut ids = Shape::iter().map(|shape| textures.insert(0, Texture::new(shape)));
            std::array::from_fn(|_| ids.next().unwrap_or_default())
        };
        let empty_unit = Unit { textures: one_of_each(), sampler: None };
        let (window, framebuffer) = Window::new(tables, options, storages);
        let mut framebuffers = Pool::default();
        let default_framebuffer = framebuffers.insert(0, framebuffer);
        let (mut vertex_arrays, mut transform_feedbacks) = (Pool::default(), Pool::default());
        let vertex_array = vertex_arrays.insert(0, VertexArray::default());
        let transform_feedback = transform_feedbacks.insert(0, TransformFeedback::default());
        let [width, height] = options.size.map(|size| size.min(i32::MAX as u32).into());
        let mut plain = Plain::default();
        plain.set(VIEWPORT, None, [0.0, 0.0, width, height]);
        plain.set(SCISSOR_BOX, None, [0.0, 0.0, width, height]);
        plain.set_number(
            CLAMP_READ_COLOR,
            None,
            if tables.clamps_reads { FIXED_ONLY } else { FALSE },
        );
        Self {
            error: NO_ERROR,
            inside_begin: false,
            open_list: None,
            lost_textures: false,
            units: vec![empty_unit],
            active_unit: 0,
            empty_unit,
            proxies: one_of_each(),
            image_units: BTreeMap::new(),
            buffers: BufferBindings::default(),
            vertex_arrays,
            vertex_array,
            default_vertex_array: vertex_array,
            current_attribute_types: BTreeMap::new(),
            transform_feedbacks,
            transform_feedback,
            default_transform_feedback: transform_feedback,
            queries: Pool::default(),
            active_queries: BTreeMap::new(),
            condition: None,
            program: None,
            pipelines: Pool::default(),
            pipeline: None,
            renderbuffer: None,
            framebuffers,
            default_framebuffer,
            draw_framebuffer: default_framebuffer,
            read_framebuffer: default_framebuffer,
            window,
            stores: PixelStores {
                unpack: Store::default(),
                pack: Store::default(),
                colorspace_conversion: BROWSER_DEFAULT_WEBGL,
            },
            transfer: Transfer::new(),
            plain,
            stand_ins: Default::default(),
            are_clears_unknown: false,
            is_tiling: false,
            may_run_assembly: false,
            told_extensions: None,
            map_orders: BTreeMap::new(),
            saved: Vec::new(),
            saved_client: Vec::new(),
        }
    }

    #[inline]
    pub fn bound_texture(&self, shape: Shape) -> Id {
        self.units[self.active_unit].textures[shape as usize]
    }

    /// Zero names the default framebuffer.
    pub fn framebuffer_named(&self, name: u32) -> Option<Id> {
        if name == 0 { Some(self.default_framebuffer) } else { self.framebuffers.find(name) }
    }

    pub fn unit_mut(&mut self, index: usize) -> &mut Unit {
        if index >= self.units.len() {
            self.units.resize(index + 1, self.empty_unit);
        }
        &mut self.units[index]
    }
}
