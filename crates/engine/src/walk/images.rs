//! The set-up calls that give a texture its images.

use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Shape, Target};

use super::space::{Internal, Space};
use crate::call::{Call, Value};
use crate::set_up::described::set;
use crate::set_up::steps::{self, NewImage, Steps};

/// An image to define, on a texture of any shape.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    /// Its format, unless that is `GL_RGBA`.
    pub internal: Option<&'a Internal>,
    pub side: u32,
    pub level: u32,
    pub border: u32,
}

/// The width, height and depth of an image of some shape that is `side` texels each way.
pub(super) fn size(shape: Shape, side: u32) -> [i64; 3] {
    std::array::from_fn(|axis| match axis {
        2 if shape == Shape::CubeArray => 6,
        _ if axis < shape.dimensions() => side.into(),
        _ => 1,
    })
}

impl<'a> Image<'a> {
    pub const USUAL: Self = Self { internal: None, side: 4, level: 0, border: 0 };

    pub fn of(internal: &'a Internal) -> Self {
        Self { internal: Some(internal), ..Self::USUAL }
    }

    /// The image on one shape, where `usual` gives its formats unless it has its own.
    fn on_shape(&self, shape: Shape, usual: [u32; 3]) -> NewImage {
        let (mut size, border) = (size(shape, self.side), self.border.into());
        size[..shape.filtered_axes()].iter_mut().for_each(|side| *side += 2 * border);
        let compressed = self.internal.filter(|internal| internal.row.is_specific_compressed());
        let blocks =
            compressed.and_then(|internal| crate::set_up::steps::Blocks::of(&internal.row));
        let formats = self.internal.map_or(usual, Internal::formats);
        NewImage { formats, blocks, level: self.level.into(), border, size }
    }

    /// The call that defines it at one target.
    pub fn at(&self, space: &Space, target: &Target) -> Call<'static> {
        if target.shape.is_multisample() {
            let storage = storage_function(target.shape);
            let function =
                match space.profiles.iter().all(|one| one.tables().functions.has(storage)) {
                    true => storage,
                    _ if target.shape.is_array() => Function::TexImage3DMultisample,
                    _ => Function::TexImage2DMultisample,
                };
            let image = self.on_shape(target.shape, [space.usual_sized, 0, 0]);
            return image.define_with(function, target.name);
        }
        let mut call = self.on_shape(target.shape, steps::RGBA_BYTES).define(target);
        if let Some(size) = call.argument("imageSize").and_then(Value::as_int) {
            set(&mut call, Param::data, super::scene::blocks(size));
        }
        call
    }

    /// The calls that define it on every face of the texture that `target` belongs to.
    pub fn on(&self, space: &Space, target: &Target) -> Steps {
        let faces = space.targets.iter().filter(|face| {
            (face.shape, face.proxy) == (target.shape, target.proxy) && face.is_image()
        });
        faces.filter(|face| face.shape != Shape::Buffer).map(|face| self.at(space, face)).collect()
    }

    /// The calls that make a texture called `name` that holds it.
    pub fn in_texture(&self, space: &Space, shape: Shape, name: u32) -> Steps {
        let Some(target) = space.binding(shape) else { return Steps::new() };
        [steps::texture(target.name, name), self.on(space, target)].concat()
    }
}

fn storage_function(shape: Shape) -> Function {
    match (shape, shape.dimensions()) {
        (Shape::Multisample, _) => Function::TexStorage2DMultisample,
        (Shape::MultisampleArray, _) => Function::TexStorage3DMultisample,
        (_, 1) => Function::TexStorage1D,
        (_, 2) => Function::TexStorage2D,
        _ => Function::TexStorage3D,
    }
}

/// The call that gives the bound texture of a shape immutable storage, if a profile has it.
pub(super) fn storage(space: &Space, shape: Shape) -> Option<Call<'static>> {
    let function = Some(storage_function(shape)).filter(|function| space.has(*function))?;
    let image = Image::USUAL.on_shape(shape, [space.usual_sized, 0, 0]);
    Some(image.define_with(function, space.binding(shape)?.name))
}
