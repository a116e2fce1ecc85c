//! Framebuffer objects and the default framebuffer, and the images that they select.

use glverdict_pixels::TexelFormat;
use glverdict_profile::consts::*;
use glverdict_profile::tables::{Shape, Tables};

use super::{Definition, Id, Picture, Region, State};
use crate::Options;

/// Where an image is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Texture {
        id: Id,
        level: u32,
        face: u8,
    },
    Renderbuffer(Id),
    /// A position in [`Window::pictures`].
    Window(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attachment {
    pub holder: Holder,
    pub layer: u32,
    /// Whether every layer or face is attached.
    pub layered: bool,
}

impl Attachment {
    pub fn of(holder: Holder) -> Self {
        Self { holder, layer: 0, layered: false }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Framebuffer {
    pub attachments: Vec<(u32, Attachment)>,
    pub draw_buffers: Vec<u32>,
    pub read_buffer: u32,
    /// Whether an unmodelled call may have changed it.
    pub opaque: bool,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self::selecting(COLOR_ATTACHMENT0)
    }
}

impl Framebuffer {
    fn selecting(buffer: u32) -> Self {
        Self {
            attachments: Vec::new(),
            draw_buffers: vec![buffer],
            read_buffer: buffer,
            opaque: false,
        }
    }

    /// The first image that an attachment point, or a name for window buffers, selects.
    pub fn attachment(&self, point: u32) -> Option<Attachment> {
        self.selected(point).next()
    }

    pub fn selected(&self, point: u32) -> impl Iterator<Item = Attachment> {
        self.attachments
            .iter()
            .filter(move |(own, _)| *own == point)
            .map(|(_, attachment)| *attachment)
    }

    pub fn attach(&mut self, point: u32, attachment: Option<Attachment>) {
        self.attachments.retain(|(own, _)| *own != point);
        self.attachments.extend(attachment.map(|attachment| (point, attachment)));
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Renderbuffer {
    pub picture: Picture,
    /// Whether an unmodelled call may have given it storage.
    pub opaque: bool,
}

/// The images of the default framebuffer.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Window {
    pub pictures: [Picture; 3],
}

impl Window {
    const FRONT: usize = 0;
    const BACK: usize = 1;
    const DEPTH_STENCIL: usize = 2;

    /// The images, and the framebuffer that has each under every name that selects it.
    pub fn new(tables: &Tables, options: &Options) -> (Self, Framebuffer) {
        let [red, green, blue, alpha] = options.color_bits;
        let picture = |bits, srgb| {
            window_picture(tables, options, TexelFormat { bits, srgb, ..TexelFormat::default() })
        };
        let color = picture([red, green, blue, alpha, 0, 0, 0, 0], options.srgb);
        let depth_stencil =
            picture([0, 0, 0, 0, 0, 0, options.depth_bits, options.stencil_bits], false);
        // Where GL_BACK is the only name for a window buffer, it names a single buffer too.
        let names = tables.list(glverdict_profile::schema::List::WindowBuffers);
        let has_back = options.double_buffered || !names.contains(&FRONT);
        let mut framebuffer = Framebuffer::selecting(if has_back { BACK } else { FRONT });
        let points: [(bool, usize, &[u32]); 4] = [
            (true, Self::FRONT, &[FRONT, FRONT_LEFT, LEFT, FRONT_AND_BACK]),
            (has_back, Self::BACK, &[BACK, BACK_LEFT, LEFT, FRONT_AND_BACK]),
            (options.depth_bits > 0, Self::DEPTH_STENCIL, &[DEPTH_ATTACHMENT]),
            (options.stencil_bits > 0, Self::DEPTH_STENCIL, &[STENCIL_ATTACHMENT]),
        ];
        for (_, index, names) in points.into_iter().filter(|(exists, ..)| *exists) {
            framebuffer
                .attachments
                .extend(names.iter().map(|&name| (name, Attachment::of(Holder::Window(index)))));
        }
        (Self { pictures: [color.clone(), color, depth_stencil] }, framebuffer)
    }
}

fn window_picture(tables: &Tables, options: &Options, texel: TexelFormat) -> Picture {
    let same = tables.internal_formats.rows().iter().find(|row| row.sized && row.texel == texel);
    let name = same.map_or(NONE, |row| row.name);
    let [width, height] = options.size;
    let definition = Definition {
        internal_format: name,
        stored_format: name,
        texel,
        size: [width, height, 1],
        samples: options.samples,
        ..Definition::default()
    };
    Picture::new(definition, None)
}

/// The part of an image that an attachment shows.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Surface {
    pub holder: Holder,
    pub definition: Definition,
    pub region: Region,
}

impl State {
    pub fn picture(&self, holder: Holder) -> Option<&Picture> {
        match holder {
            Holder::Texture { id, level, face } => self.textures[id].picture(level, face),
            Holder::Renderbuffer(id) => Some(&self.renderbuffers[id].picture),
            Holder::Window(index) => self.local.window.pictures.get(index),
        }
    }

    pub fn picture_mut(&mut self, holder: Holder) -> Option<&mut Picture> {
        match holder {
            Holder::Texture { id, level, face } => self.textures[id].picture_mut(level, face),
            Holder::Renderbuffer(id) => Some(&mut self.renderbuffers[id].picture),
            Holder::Window(index) => self.local.window.pictures.get_mut(index),
        }
    }

    /// `None` if the image or the layer does not exist.
    pub fn surface(&self, attachment: Attachment) -> Option<Surface> {
        let holder = attachment.holder;
        let definition = self.picture(holder)?.definition;
        let shape = match holder {
            Holder::Texture { id, .. } => self.textures[id].shape,
            _ => Shape::Plane,
        };
        let axes = shape.filtered_axes();
        let mut region =
            Region { offset: definition.borders(axes), size: definition.interior(axes) };
        if !attachment.layered && (shape.is_array() || shape == Shape::Volume) {
            let axis = shape.dimensions() - 1;
            region.offset[axis] +=
                Some(attachment.layer).filter(|layer| *layer < region.size[axis])?;
            region.size[axis] = 1;
        }
        Some(Surface { holder, definition, region })
    }

    /// Like [`State::surface`], with all six faces of a layered cube map.
    pub fn surfaces(&self, attachment: Attachment) -> impl Iterator<Item = Surface> {
        let faces = match attachment.holder {
            Holder::Texture { id, .. } if attachment.layered => self.textures[id].shape.faces(),
            _ => 1,
        };
        (0..faces).filter_map(move |step| {
            let mut one = attachment;
            if let Holder::Texture { face, .. } = &mut one.holder {
                *face += step;
            }
            self.surface(one)
        })
    }
}
