//! Framebuffer objects and the default framebuffer, and the images that they select.

use glverdict_pixels::TexelFormat;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Aspects, Set, Shape, Tables};

use super::{
    Definition, Doubt, Id, Image, Options, Parameters, Region, State, Storage, Storages, aspects_at,
};

/// The object that has an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageOwner {
    Texture {
        id: Id,
        level: u32,
        face: u8,
    },
    Renderbuffer(Id),
    /// A position in [`Window::images`].
    Window(usize),
}

impl ImageOwner {
    pub fn is_texture(self, texture: Id) -> bool {
        matches!(self, Self::Texture { id, .. } if id == texture)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attachment {
    pub owner: ImageOwner,
    pub layer: u32,
    /// Whether every layer or face is attached.
    pub layered: bool,
    /// How many layers from `layer` on are drawn as views. Zero unless it was attached as multiview.
    pub views: u32,
    /// The samples that are drawn to and resolved into a texture without a blit.
    pub implicit_samples: u32,
}

impl Attachment {
    pub fn of(owner: ImageOwner) -> Self {
        Self { owner, layer: 0, layered: false, views: 0, implicit_samples: 0 }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Framebuffer {
    pub attachments: Vec<(u32, Attachment)>,
    pub draw_buffers: Vec<u32>,
    pub read_buffer: u32,
    /// The size and the samples that it has without attachments.
    pub parameters: Parameters,
    /// Whether a call without a verdict may have changed it.
    pub is_unknown: bool,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self::selecting(COLOR_ATTACHMENT0)
    }
}

impl Framebuffer {
    fn selecting(buffer: u32) -> Self {
        let (attachments, draw_buffers) = (Vec::new(), vec![buffer]);
        let parameters = Parameters::default();
        Self { attachments, draw_buffers, read_buffer: buffer, parameters, is_unknown: false }
    }

    /// The first image that an attachment point, or a name for window buffers, selects.
    pub fn attachment(&self, point: u32) -> Option<Attachment> {
        self.selected(point).next()
    }

    pub fn selected(&self, point: u32) -> impl Iterator<Item = Attachment> {
        // Only WebGL 1 keeps an image at GL_DEPTH_STENCIL_ATTACHMENT itself.
        let is_half = matches!(point, DEPTH_ATTACHMENT | STENCIL_ATTACHMENT);
        let selects = move |own: u32| own == point || is_half && own == DEPTH_STENCIL_ATTACHMENT;
        self.attachments.iter().filter(move |(own, _)| selects(*own)).map(|(_, one)| *one)
    }

    /// One of its `GL_FRAMEBUFFER_DEFAULT_*` parameters.
    pub fn parameter(&self, name: u32) -> u32 {
        self.parameters.stated(name).map_or(0, |value| value[0] as u32)
    }

    /// How many views it has, if it is complete. Zero unless it is multiview.
    pub fn views(&self) -> u32 {
        self.attachments.first().map_or(0, |(_, own)| own.views)
    }

    pub fn attach(&mut self, point: u32, attachment: Option<Attachment>) {
        self.attachments.retain(|(own, _)| *own != point);
        self.attachments.extend(attachment.map(|attachment| (point, attachment)));
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Renderbuffer {
    /// `None` until it is given storage.
    pub image: Option<Image>,
    /// The samples that are drawn to and resolved into its image without a blit.
    pub implicit_samples: u32,
    /// Whether a call without a verdict may have given it storage.
    pub is_unknown: bool,
}

/// The images of the default framebuffer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Window {
    pub images: [Image; 3],
    /// Those that it was made with, which another context of its share group need not have.
    pub options: Options,
}

impl Window {
    const FRONT: usize = 0;
    const BACK: usize = 1;
    const DEPTH_STENCIL: usize = 2;

    /// The images, and the framebuffer that has each under every name that selects it.
    pub fn new(tables: &Tables, options: &Options, storages: &mut Storages) -> (Self, Framebuffer) {
        let [red, green, blue, alpha] = options.color_bits;
        let definition = |bits, srgb| {
            window_definition(tables, options, TexelFormat { bits, srgb, ..TexelFormat::default() })
        };
        let color = definition([red, green, blue, alpha, 0, 0, 0, 0], options.srgb);
        let depth_stencil =
            definition([0, 0, 0, 0, 0, 0, options.depth_bits, options.stencil_bits], false);
        // Where GL_BACK is the only name for a window buffer, it names a single buffer too.
        let names = tables.set(Set::WindowBuffers);
        let has_back = options.double_buffered || !names.contains(&FRONT);
        let first = if has_back { BACK } else { FRONT };
        let mut framebuffer =
            Framebuffer::selecting(if options.surfaceless { NONE } else { first });
        let points: [(bool, usize, &[u32]); 4] = [
            (true, Self::FRONT, &[FRONT, FRONT_LEFT, LEFT, FRONT_AND_BACK]),
            (has_back, Self::BACK, &[BACK, BACK_LEFT, LEFT, FRONT_AND_BACK]),
            (options.depth_bits > 0, Self::DEPTH_STENCIL, &[DEPTH_ATTACHMENT]),
            (options.stencil_bits > 0, Self::DEPTH_STENCIL, &[STENCIL_ATTACHMENT]),
        ];
        let points = points.into_iter().filter(|(exists, ..)| *exists && !options.surfaceless);
        for (_, index, names) in points {
            let attachment = Attachment::of(ImageOwner::Window(index));
            framebuffer.attachments.extend(names.iter().map(|&name| (name, attachment)));
        }
        let images =
            [color, color, depth_stencil].map(|own| storages.add(own, Storage::new(&own, None)));
        (Self { images, options: options.clone() }, framebuffer)
    }
}

fn window_definition(tables: &Tables, options: &Options, texel: TexelFormat) -> Definition {
    let same = tables.internal_formats.rows().iter().find(|row| row.sized && row.texel == texel);
    let name = same.map_or(NONE, |row| row.name);
    let [width, height] = options.size;
    Definition {
        internal_format: name,
        stored_format: name,
        texel,
        size: [width, height, 1],
        samples: options.samples,
        ..Definition::default()
    }
}

/// The part of an image that an attachment shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Surface {
    pub owner: ImageOwner,
    pub definition: Definition,
    pub storage: Id,
    /// Where it lies in the storage.
    pub region: Region,
}

impl State {
    pub fn image(&self, owner: ImageOwner) -> Option<&Image> {
        match owner {
            ImageOwner::Texture { id, level, face } => self.textures[id].image(level, face),
            ImageOwner::Renderbuffer(id) => self.renderbuffers[id].image.as_ref(),
            ImageOwner::Window(index) => self.local.window.images.get(index),
        }
    }

    /// Whether something that is not followed may write to an image at any time.
    pub fn is_exposed(&self, owner: ImageOwner) -> bool {
        matches!(owner, ImageOwner::Texture { id, .. } if self.textures[id].shader_writes)
            || self.image(owner).is_some_and(|image| self.storages[image.storage].is_exposed)
    }

    /// What is in doubt in a region of an image's storage, or in all of an exposed image.
    pub fn doubt(
        &self,
        owner: ImageOwner,
        region: Option<Region>,
        aspects: Aspects,
    ) -> Option<Doubt> {
        match self.is_exposed(owner) {
            true => Some(Doubt::Unknown),
            false => self.storages[self.image(owner)?.storage].doubts.gravest(region?, aspects),
        }
    }

    /// `None` if the image or the layer does not exist.
    pub fn surface(&self, attachment: Attachment) -> Option<Surface> {
        let owner = attachment.owner;
        let image = self.image(owner)?;
        let definition = image.definition;
        let shape = match owner {
            ImageOwner::Texture { id, .. } => self.textures[id].shape,
            _ => Shape::D2,
        };
        let axes = shape.filtered_axes();
        let mut region =
            Region { offset: definition.borders(axes), size: definition.interior(axes) };
        if !attachment.layered && (shape.is_array() || shape == Shape::D3) {
            let axis = shape.dimensions() - 1;
            let count = attachment.views.max(1);
            (attachment.layer.checked_add(count)? <= region.size[axis]).then_some(())?;
            region.offset[axis] += attachment.layer;
            region.size[axis] = count;
        }
        Some(Surface { owner, definition, storage: image.storage, region: image.stored(region) })
    }

    /// The samples of an attachment that are resolved without a blit.
    pub fn implicit_samples(&self, attachment: Attachment) -> u32 {
        match attachment.owner {
            ImageOwner::Renderbuffer(id) => self.renderbuffers[id].implicit_samples,
            _ => attachment.implicit_samples,
        }
    }

    /// How many samples a framebuffer is drawn with, if it is complete.
    pub fn samples(&self, id: Id) -> u32 {
        let first = self.local.framebuffers[id].attachments.first();
        self.stored_samples(id).max(first.map_or(0, |(_, own)| self.implicit_samples(*own)))
    }

    /// How many of those its images keep.
    pub fn stored_samples(&self, id: Id) -> u32 {
        let framebuffer = &self.local.framebuffers[id];
        let first = framebuffer.attachments.first().and_then(|(_, own)| self.image(own.owner));
        let otherwise = || framebuffer.parameter(FRAMEBUFFER_DEFAULT_SAMPLES);
        first.map_or_else(otherwise, |image| image.definition.samples)
    }

    /// What some attachment points of a framebuffer select, each with the aspect that it is for.
    pub fn surfaces_at(
        &self,
        id: Id,
        points: impl Iterator<Item = u32>,
    ) -> Vec<(Aspects, Surface)> {
        let framebuffer = &self.local.framebuffers[id];
        let at = |point| {
            let surfaces =
                framebuffer.selected(point).flat_map(|attachment| self.surfaces(attachment));
            surfaces.map(move |surface| (aspects_at(point), surface))
        };
        points.flat_map(at).collect()
    }

    /// Makes unknown all that drawing to a framebuffer may write.
    pub fn paint(&mut self, id: Id) {
        let framebuffer = &self.local.framebuffers[id];
        let is_painted = |&(point, attachment): &(u32, Attachment)| {
            let aspects = aspects_at(point);
            let is_unknown = |image: &Image| {
                self.storages[image.storage].doubts.is_unknown(image.region(), aspects)
            };
            aspects == Aspects::COLOR && !framebuffer.draw_buffers.contains(&point)
                || !attachment.layered && self.image(attachment.owner).is_none_or(is_unknown)
        };
        // Every draw of a frame but the first finds this so.
        if framebuffer.attachments.iter().all(is_painted) {
            return;
        }
        let colors = framebuffer.draw_buffers.iter().copied();
        for (aspects, surface) in
            self.surfaces_at(id, colors.chain([DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]))
        {
            self.storages[surface.storage].doubts.write(
                surface.region,
                aspects,
                Some(Doubt::Unknown),
            );
        }
    }

    /// Like [`State::surface`], with all six faces of a layered cube map.
    fn surfaces(&self, attachment: Attachment) -> impl Iterator<Item = Surface> {
        let faces = match attachment.owner {
            ImageOwner::Texture { id, .. } if attachment.layered => self.textures[id].shape.faces(),
            _ => 1,
        };
        (0..faces).filter_map(move |step| {
            let mut one = attachment;
            if let ImageOwner::Texture { face, .. } = &mut one.owner {
                *face += step;
            }
            self.surface(one)
        })
    }
}
