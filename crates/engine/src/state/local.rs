//! The state that belongs to one context rather than to its share group.

use std::collections::BTreeMap;

use glverdict_pixels::{Store, Transfer};
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Shape, Tables};
use strum::{EnumCount, IntoEnumIterator};

use super::{Framebuffer, Id, Options, Pool, Storages, Texture, Window};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Unit {
    pub textures: [Id; Shape::COUNT],
    pub sampler: Option<Id>,
}

/// The buffer bound to each target. Every upload asks for the unpack buffer, so it has a field.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct BufferBindings {
    unpack: Option<Id>,
    others: BTreeMap<(u32, u32), Id>,
    /// The bound vertex array, which holds the binding for indices.
    pub vertex_array: u32,
    /// The bound transform feedback object, which holds the binding for its output.
    pub transform_feedback: u32,
}

impl BufferBindings {
    fn key(&self, target: u32) -> (u32, u32) {
        match target {
            ELEMENT_ARRAY_BUFFER => (target, self.vertex_array),
            TRANSFORM_FEEDBACK_BUFFER => (target, self.transform_feedback),
            _ => (target, 0),
        }
    }

    #[inline]
    pub fn get(&self, target: u32) -> Option<Id> {
        match target {
            PIXEL_UNPACK_BUFFER => self.unpack,
            _ => self.others.get(&self.key(target)).copied(),
        }
    }

    pub fn set(&mut self, target: u32, buffer: Option<Id>) {
        match target {
            PIXEL_UNPACK_BUFFER => self.unpack = buffer,
            _ => self.set_in(self.key(target), buffer),
        }
    }

    /// Sets the binding of a target within a vertex array or transform feedback object.
    pub fn set_in(&mut self, key: (u32, u32), buffer: Option<Id>) {
        match buffer {
            Some(id) => self.others.insert(key, id),
            None => self.others.remove(&key),
        };
    }

    /// Unbinds a deleted buffer, except from objects that are not bound themselves.
    pub fn unbind(&mut self, id: Id) {
        let targets: Vec<u32> = self.others.keys().map(|&(target, _)| target).collect();
        for target in targets.into_iter().chain([PIXEL_UNPACK_BUFFER]) {
            self.set(target, self.get(target).filter(|bound| *bound != id));
        }
    }

    pub fn uses(&self, id: Id) -> bool {
        self.unpack == Some(id) || self.others.values().any(|bound| *bound == id)
    }
}

pub(crate) const BROWSER_DEFAULT_WEBGL: u32 = 0x9244;

/// All that `glPixelStore` sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PixelStores {
    pub unpack: Store,
    pub pack: Store,
    pub colorspace_conversion: u32,
}

/// What decides where and what a clear writes. Floats are kept as bits, so that a NaN equals itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Raster {
    pub clear_color: [u64; 4],
    pub clear_depth: u64,
    pub clear_stencil: i32,
    pub color_mask: [bool; 4],
    pub depth_mask: bool,
    pub stencil_mask: u32,
    pub scissor: [i32; 4],
    pub enabled: Vec<u32>,
    /// Whether a call without a verdict, such as `glColorMaski`, changed any of this.
    pub is_unknown: bool,
}

/// What `glPushAttrib` or `glPushClientAttrib` saved. Objects are saved by name, since they may
/// be deleted in the meantime.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Saved {
    pub mask: u32,
    pub stores: PixelStores,
    pub transfer: Transfer,
    pub raster: Raster,
    pub buffers: Vec<(u32, u32)>,
    pub textures: Vec<[(u32, super::Parameters); Shape::COUNT]>,
    pub active_unit: usize,
    pub draw_buffers: Vec<u32>,
    pub read_buffer: u32,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Local {
    pub error: u32,
    pub inside_begin: bool,
    /// Whether calls go into a display list without being executed.
    pub compiling: bool,
    /// Whether calls without a verdict may have bound or changed any texture.
    pub lost_textures: bool,

    /// As many as have been used, the active one among them.
    pub units: Vec<Unit>,
    pub active_unit: usize,
    /// A unit with the default textures.
    pub empty_unit: Unit,
    pub proxies: [Id; Shape::COUNT],
    pub buffers: BufferBindings,
    pub renderbuffer: Option<Id>,

    pub framebuffers: Pool<Framebuffer>,
    pub default_framebuffer: Id,
    pub draw_framebuffer: Id,
    pub read_framebuffer: Id,
    pub window: Window,

    pub stores: PixelStores,
    pub transfer: Transfer,
    pub clamp_read_color: u32,
    pub raster: Raster,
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
        let [width, height] = options.size.map(|size| size.try_into().unwrap_or(i32::MAX));
        Self {
            error: NO_ERROR,
            inside_begin: false,
            compiling: false,
            lost_textures: false,
            units: vec![empty_unit],
            active_unit: 0,
            empty_unit,
            proxies: one_of_each(),
            buffers: BufferBindings::default(),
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
            clamp_read_color: if tables.clamps_reads { FIXED_ONLY } else { FALSE },
            raster: Raster {
                clear_color: [0; 4],
                clear_depth: 1f64.to_bits(),
                clear_stencil: 0,
                color_mask: [true; 4],
                depth_mask: true,
                stencil_mask: u32::MAX,
                scissor: [0, 0, width, height],
                enabled: Vec::new(),
                is_unknown: false,
            },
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
