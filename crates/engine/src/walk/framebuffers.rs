//! The states of the framebuffer that a call reads, clears or asks about.

use glverdict_profile::consts::*;

use glverdict_profile::tables::{Aspects, ObjectKind, Shape};

use super::images::Image;
use super::scene::Scene;
use super::space::{Internal, Space};
use crate::set_up::steps::{self, Steps, gl};

const SECOND_COLOR: u32 = COLOR_ATTACHMENT1;

pub(super) fn bound() -> Steps {
    steps::object(ObjectKind::Framebuffer, 1)
}

fn attach(point: u32, target: u32, name: u32, level: u32) -> Steps {
    vec![gl!(FramebufferTexture2D(FRAMEBUFFER, point, target, name, level))]
}

/// A framebuffer whose colour buffer is the texture that the scene's call is about.
pub(crate) fn attaching_first_texture(target: u32) -> Steps {
    [bound(), attach(COLOR_ATTACHMENT0, target, 1, 0)].concat()
}

fn texture_at(space: &Space, point: u32, image: Image, name: u32) -> Steps {
    let image = Image { side: space.attachment_side(), ..image };
    [image.in_texture(space, Shape::D2, name), attach(point, TEXTURE_2D, name, image.level)]
        .concat()
}

pub(super) fn renderbuffer_at(
    side: u32,
    points: &[u32],
    format: u32,
    samples: u32,
    name: u32,
) -> Steps {
    let mut steps = steps::object(ObjectKind::Renderbuffer, name);
    steps.push(match samples {
        0 => gl!(RenderbufferStorage(RENDERBUFFER, format, side, side)),
        _ => gl!(RenderbufferStorageMultisample(RENDERBUFFER, samples, format, side, side)),
    });
    for point in points {
        steps.push(gl!(FramebufferRenderbuffer(FRAMEBUFFER, *point, RENDERBUFFER, name)));
    }
    steps
}

/// A complete framebuffer with one colour buffer.
pub(super) fn complete(space: &Space) -> Steps {
    [bound(), texture_at(space, COLOR_ATTACHMENT0, Image::USUAL, 2)].concat()
}

/// A framebuffer with an image of this format. Depth and stencil get a colour buffer beside them.
pub(super) fn holding(space: &Space, internal: &Internal) -> Steps {
    let (start, points): (_, &[u32]) = match internal.row.aspects {
        Aspects::COLOR => (bound(), &[COLOR_ATTACHMENT0]),
        Aspects::DEPTH => (complete(space), &[DEPTH_ATTACHMENT]),
        Aspects::STENCIL => (complete(space), &[STENCIL_ATTACHMENT]),
        _ => (complete(space), &[DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]),
    };
    let name = internal.row.name;
    let mut rows = space.profiles.iter().map(|profile| profile.tables().internal_formats.get(name));
    let everywhere = rows.all(|row| row.is_some_and(|row| row.renderbuffer));
    if everywhere || !internal.uploads && !internal.row.is_specific_compressed() {
        return [start, renderbuffer_at(space.attachment_side(), points, name, 0, 1)].concat();
    }
    let attached = points.iter().flat_map(|point| attach(*point, TEXTURE_2D, 3, 0));
    let image = Image { side: space.attachment_side(), ..Image::of(internal) };
    [start, image.in_texture(space, Shape::D2, 3), attached.collect()].concat()
}

/// The scene on a framebuffer of each of some formats.
pub(super) fn on_each_format<'a>(
    space: &Space,
    internals: impl IntoIterator<Item = &'a Internal>,
    scene: &Scene,
) -> Vec<Scene> {
    let plain = internals.into_iter().filter(|internal| internal.row.compressed.is_none());
    plain.map(|internal| scene.within(&holding(space, internal)).about(internal.row.name)).collect()
}

/// The scene on each framebuffer that is incomplete, or lacks something, in a way of its own.
pub(super) fn in_each_state(space: &Space, scene: &Scene) -> Vec<Scene> {
    let alone = first_attachments(space).into_iter().map(|state| [bound(), state].concat());
    let beside = further_steps(space).into_iter().map(|state| [complete(space), state].concat());
    let window = [vec![gl!(ReadBuffer(NONE))], vec![gl!(DrawBuffers(1, NONE))]];
    alone.chain(beside).chain(window).map(|state| scene.within(&state)).collect()
}

fn first_attachments(space: &Space) -> Vec<Steps> {
    let (usual, color, side) = (Image::USUAL, COLOR_ATTACHMENT0, space.attachment_side());
    let face = space.targets.iter().find(|target| target.face.is_some());
    let one_face = face.map(|face| {
        let defined = vec![usual.at(space, face)];
        [steps::texture(TEXTURE_CUBE_MAP, 2), defined, attach(color, face.name, 2, 0)].concat()
    });
    let layer = vec![gl!(FramebufferTextureLayer(FRAMEBUFFER, color, 2, 0, 7))];
    let mut states = vec![
        Steps::new(),
        [steps::texture(TEXTURE_2D, 2), attach(color, TEXTURE_2D, 2, 0)].concat(),
        texture_at(space, color, Image { level: 1, ..usual }, 2),
        texture_at(space, SECOND_COLOR, usual, 2),
        renderbuffer_at(side, &[color], space.usual_sized, 1, 1),
        renderbuffer_at(side, &[color], DEPTH_COMPONENT16, 0, 1),
        renderbuffer_at(side, &[DEPTH_ATTACHMENT], DEPTH_COMPONENT16, 0, 1),
        [usual.in_texture(space, Shape::D3, 2), layer].concat(),
    ];
    states.extend(one_face);
    states
}

fn further_steps(space: &Space) -> Vec<Steps> {
    let side = space.attachment_side();
    let depth = renderbuffer_at(side, &[DEPTH_ATTACHMENT], DEPTH_COMPONENT16, 0, 1);
    let larger = Image { side: 8, ..Image::USUAL };
    let larger =
        space.binding(Shape::D2).map(|target| larger.on(space, target)).unwrap_or_default();
    let layered = vec![gl!(FramebufferTexture(FRAMEBUFFER, SECOND_COLOR, 3, 0))];
    vec![
        Steps::new(),
        vec![gl!(ReadBuffer(NONE))],
        vec![gl!(ReadBuffer(SECOND_COLOR))],
        vec![gl!(DrawBuffer(SECOND_COLOR))],
        attach(SECOND_COLOR, TEXTURE_2D, 2, 0),
        [depth.clone(), larger].concat(),
        [depth, renderbuffer_at(side, &[STENCIL_ATTACHMENT], STENCIL_INDEX8, 0, 2)].concat(),
        renderbuffer_at(side, &[DEPTH_ATTACHMENT], DEPTH_COMPONENT16, 1, 1),
        renderbuffer_at(side, &[STENCIL_ATTACHMENT], DEPTH_COMPONENT16, 0, 1),
        [Image::USUAL.in_texture(space, Shape::D3, 3), layered].concat(),
    ]
}
