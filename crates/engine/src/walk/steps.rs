//! The set-up calls that make objects and images.

use crate::call::Call;
use glverdict_profile::consts::*;
use glverdict_profile::registry;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::{Shape, Target};

use super::arguments::plain_call;
use super::scene::coerce;
use super::space::{Internal, Space};

pub(super) type Steps = Vec<Call<'static>>;

/// A call from its numbers. Where a pointer is due, one stands for a list of one, or for null.
pub(super) fn step(name: &str, numbers: &[u32]) -> Call<'static> {
    let command = registry::command(name).expect("the walk calls only functions that exist");
    let arguments = command.parameters.iter().zip(numbers);
    let arguments = arguments.map(|(parameter, number)| coerce(parameter, (*number).into()));
    Call::of(command, arguments.collect()).expect("the walk gives every argument")
}

/// Generates an object of a `kind` such as `Texture`, and binds it.
pub(super) fn object(kind: &str, target: u32, name: u32) -> Steps {
    vec![
        step(&format!("glGen{kind}s"), &[1, name]),
        step(&format!("glBind{kind}"), &[target, name]),
    ]
}

pub(super) fn texture(target: u32, name: u32) -> Steps {
    object("Texture", target, name)
}

pub(super) fn buffer(target: u32, bytes: u32) -> Steps {
    [object("Buffer", target, 1), vec![step("glBufferData", &[target, bytes, 0, STATIC_DRAW])]]
        .concat()
}

/// An image to define: 4 texels each way and `GL_RGBA` unless stated.
#[derive(Clone, Copy)]
pub(super) struct Image<'a> {
    pub internal: Option<&'a Internal>,
    pub side: u32,
    pub level: u32,
    pub border: u32,
}

impl Default for Image<'_> {
    fn default() -> Self {
        Self { internal: None, side: 4, level: 0, border: 0 }
    }
}

/// The width, height and depth of an image of some shape that is `side` texels each way.
pub(super) fn size(shape: Shape, side: u32) -> [u32; 3] {
    std::array::from_fn(|axis| match axis {
        2 if shape == Shape::CubeArray => 6,
        _ if axis < shape.dimensions() => side,
        _ => 1,
    })
}

impl<'a> Image<'a> {
    pub fn of(internal: &'a Internal) -> Self {
        Self { internal: Some(internal), ..Self::default() }
    }

    /// The function that makes it, among those for one, two and three dimensions.
    fn maker(&self, shape: Shape) -> Function {
        let row = self.internal.map(|internal| &internal.row);
        let forms = match self.internal {
            _ if shape.is_multisample() => [
                Function::TexStorage1D,
                Function::TexStorage2DMultisample,
                Function::TexStorage3DMultisample,
            ],
            _ if row.is_some_and(|row| row.is_specific_compressed()) => [
                Function::CompressedTexImage1D,
                Function::CompressedTexImage2D,
                Function::CompressedTexImage3D,
            ],
            _ => [Function::TexImage1D, Function::TexImage2D, Function::TexImage3D],
        };
        forms[shape.dimensions() - 1]
    }

    /// The call that defines it at one target.
    pub fn at(&self, space: &Space, target: &Target) -> Call<'static> {
        let mut function = self.maker(target.shape);
        if target.shape.is_multisample()
            && !space.profiles.iter().all(|one| one.tables().functions.has(function))
        {
            function = match target.shape.is_array() {
                true => Function::TexImage3DMultisample,
                false => Function::TexImage2DMultisample,
            };
        }
        let mut call = plain_call(space, function).with("target", target.name);
        for (axis, length) in size(target.shape, self.side).into_iter().enumerate() {
            let borders = if axis < target.shape.filtered_axes() { 2 * self.border } else { 0 };
            call = call.with(["width", "height", "depth"][axis], length + borders);
        }
        if let Some(Internal { row, pair: [format, kind], .. }) = self.internal {
            call =
                call.with("internalformat", row.name).with("format", *format).with("type", *kind);
        }
        call.with("level", self.level).with("border", self.border).call(0)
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
        [texture(target.name, name), self.on(space, target)].concat()
    }
}

/// The call that gives the texture bound to `binding` immutable storage, if a profile has it.
pub(super) fn storage(space: &Space, binding: &Target) -> Option<Steps> {
    let function = match binding.shape {
        Shape::Multisample => Function::TexStorage2DMultisample,
        Shape::MultisampleArray => Function::TexStorage3DMultisample,
        shape => [Function::TexStorage1D, Function::TexStorage2D, Function::TexStorage3D]
            [shape.dimensions() - 1],
    };
    let [_, height, depth] = size(binding.shape, 4);
    let storage = plain_call(space, function).with("target", binding.name);
    let storage = storage.with("height", height).with("depth", depth);
    space.has(function).then(|| vec![storage.call(0)])
}
