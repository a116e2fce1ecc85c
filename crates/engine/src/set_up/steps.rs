//! The calls that make objects and images, from which every set-up is put together.

use glverdict_pixels::Codec;
use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Function, Param, Parameter};
use glverdict_profile::tables::{Condition, Description, Need, ObjectKind, Shape, Target};
use glverdict_profile::tables::{InternalFormat, Undecoded};

use crate::call::{Call, Value};

pub(crate) type Steps = Vec<Call<'static>>;

/// The internal format, format and type of an image that every profile takes.
pub(crate) const RGBA_BYTES: [u32; 3] = [RGBA, RGBA, UNSIGNED_BYTE];

/// A number as a parameter takes it: as a float, as a list of one, or as the null pointer.
pub(crate) fn coerce(parameter: &Parameter, value: Value<'static>) -> Value<'static> {
    match (value, parameter.pointee()) {
        (Value::Int(0), Some(CType::Void)) => Value::Null,
        (Value::Int(0), Some(_)) if parameter.name == "length" => Value::Null,
        (value @ Value::Int(_), Some(to)) if to != CType::Void => Value::List(vec![value]),
        (Value::Int(number), _) if parameter.is_float() => Value::Float(number as f64),
        (value, _) => value,
    }
}

/// A call whose arguments are [coerced](coerce) from `values`.
pub(crate) fn call(function: Function, values: Vec<Value<'static>>) -> Call<'static> {
    let arguments = function.command().parameters.iter().zip(values);
    let arguments = arguments.map(|(parameter, value)| coerce(parameter, value));
    Call::of(function.command(), arguments.collect()).expect("each parameter is given a value")
}

/// A [`call`] much as C would write it: `gl!(BindTexture(TEXTURE_2D, 1))`.
macro_rules! gl {
    ($name:ident($($argument:expr),* $(,)?)) => {{
        let values = vec![$($crate::call::Value::from($argument)),*];
        $crate::set_up::steps::call(glverdict_profile::registry::Function::$name, values)
    }};
}
pub(crate) use gl;

/// The prefix of the pixel-store parameters that apply to a function's pixels.
pub(crate) fn store_prefix(function: Function) -> &'static str {
    let writes = function.command().parameters.iter().any(Parameter::is_output);
    if writes { "GL_PACK" } else { "GL_UNPACK" }
}

/// The kind of object that a function works on, if its row's `set-up` names one.
pub(crate) fn needed_object(description: &Description) -> Option<ObjectKind> {
    description.set_up.iter().find_map(|need| match need {
        Need::Texture | Need::Image | Need::CompressedImage => Some(ObjectKind::Texture),
        Need::Buffer | Need::DataStore | Need::Mapping => Some(ObjectKind::Buffer),
        Need::Framebuffer => Some(ObjectKind::Framebuffer),
        Need::Renderbuffer => Some(ObjectKind::Renderbuffer),
        _ => None,
    })
}

/// Whether a function creates objects of a kind by binding their names.
pub(crate) fn binds(description: &Description, kind: ObjectKind) -> bool {
    let mut checks = description.arguments.iter().flat_map(|argument| &argument.checks);
    checks.any(|check| check.condition == Condition::Generated(kind))
}

/// The shape of texture that a function is most often used on.
pub(crate) fn usual_shape(description: &Description) -> Shape {
    let mut checks = description.arguments.iter().flat_map(|argument| &argument.checks);
    let fits = |shape: &Shape| [0, shape.dimensions()].contains(&description.dimensions);
    let only = checks.find_map(|check| match &check.condition {
        Condition::TextureTarget(taken) => taken.only.iter().copied().find(fits),
        _ => None,
    });
    only.unwrap_or(match description.dimensions {
        1 => Shape::D1,
        3 => Shape::D3,
        _ if description.has(Param::layer) => Shape::D3,
        _ => Shape::D2,
    })
}

/// The functions that generate, bind and delete a kind of object, and its usual target.
fn functions_of(kind: ObjectKind) -> ([Function; 3], u32) {
    use Function as F;
    match kind {
        ObjectKind::Texture => ([F::GenTextures, F::BindTexture, F::DeleteTextures], TEXTURE_2D),
        ObjectKind::Buffer => ([F::GenBuffers, F::BindBuffer, F::DeleteBuffers], ARRAY_BUFFER),
        ObjectKind::Framebuffer => {
            ([F::GenFramebuffers, F::BindFramebuffer, F::DeleteFramebuffers], FRAMEBUFFER)
        }
        ObjectKind::Renderbuffer => {
            ([F::GenRenderbuffers, F::BindRenderbuffer, F::DeleteRenderbuffers], RENDERBUFFER)
        }
        ObjectKind::VertexArray => {
            ([F::GenVertexArrays, F::BindVertexArray, F::DeleteVertexArrays], 0)
        }
        ObjectKind::Query => ([F::GenQueries, F::BeginQuery, F::DeleteQueries], ANY_SAMPLES_PASSED),
        ObjectKind::TransformFeedback => (
            [F::GenTransformFeedbacks, F::BindTransformFeedback, F::DeleteTransformFeedbacks],
            TRANSFORM_FEEDBACK,
        ),
        ObjectKind::ProgramPipeline => {
            ([F::GenProgramPipelines, F::BindProgramPipeline, F::DeleteProgramPipelines], 0)
        }
        _ => ([F::GenSamplers, F::BindSampler, F::DeleteSamplers], 0),
    }
}

pub(crate) fn generate(kind: ObjectKind, name: u32) -> Call<'static> {
    call(functions_of(kind).0[0], vec![1.into(), name.into()])
}

pub(crate) fn delete(kind: ObjectKind, name: u32) -> Call<'static> {
    call(functions_of(kind).0[2], vec![1.into(), name.into()])
}

/// Generates an object and binds it to `target`.
pub(crate) fn bound(kind: ObjectKind, target: u32, name: u32) -> Steps {
    vec![generate(kind, name), call(functions_of(kind).0[1], vec![target.into(), name.into()])]
}

/// Makes an object exist. That takes binding it to its usual target, unless it is a sampler.
pub(crate) fn object(kind: ObjectKind, name: u32) -> Steps {
    match kind {
        ObjectKind::Sampler => vec![generate(kind, name)],
        ObjectKind::VertexArray | ObjectKind::ProgramPipeline => {
            vec![generate(kind, name), call(functions_of(kind).0[1], vec![name.into()])]
        }
        ObjectKind::Sync => {
            vec![gl!(FenceSync(SYNC_GPU_COMMANDS_COMPLETE, 0)).returning(name.into())]
        }
        _ => bound(kind, functions_of(kind).1, name),
    }
}

pub(crate) fn texture(target: u32, name: u32) -> Steps {
    bound(ObjectKind::Texture, target, name)
}

pub(crate) fn buffer(target: u32, name: u32, size: i64) -> Steps {
    let data = gl!(BufferData(target, size, 0, STATIC_DRAW));
    [bound(ObjectKind::Buffer, target, name), vec![data]].concat()
}

/// What the size of a compressed format's images follows from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Blocks {
    Codec(Codec),
    Undecoded(Undecoded),
}

impl Blocks {
    pub fn of(row: &InternalFormat) -> Option<Self> {
        row.texel.codec.map(Self::Codec).or(row.undecoded.map(Self::Undecoded))
    }
}

/// The `imageSize` of a compressed image. An unknown format is given the most usual blocks.
pub(crate) fn compressed_size(blocks: Option<Blocks>, size: [i64; 3]) -> i64 {
    let (bytes, [width, height]) = match blocks {
        Some(Blocks::Codec(own)) => (own.block_bytes(), own.block_size()),
        Some(Blocks::Undecoded(own)) => {
            return own.image_size(size.map(|side| side.max(0) as u32), 0).min(i32::MAX as u64)
                as i64;
        }
        None => (8, [4, 4]),
    };
    let sides = size.into_iter().zip([width, height, 1]);
    let blocks = sides.map(|(side, block)| (side.max(0) as u64).div_ceil(block.into()) as i64);
    blocks.fold(bytes.into(), i64::saturating_mul).min(i32::MAX.into())
}

/// A texture image to define, with no pixels.
pub(crate) struct NewImage {
    /// Its internal format, format and type.
    pub formats: [u32; 3],
    /// `None` unless it is given compressed.
    pub blocks: Option<Blocks>,
    pub level: i64,
    pub border: i64,
    pub size: [i64; 3],
}

impl NewImage {
    /// The call that defines it at a target that takes pixels.
    pub fn define(&self, target: &Target) -> Call<'static> {
        use Function as F;
        let forms = match self.blocks {
            Some(_) => [F::CompressedTexImage1D, F::CompressedTexImage2D, F::CompressedTexImage3D],
            None => [F::TexImage1D, F::TexImage2D, F::TexImage3D],
        };
        self.define_with(forms[target.shape.dimensions() - 1], target.name)
    }

    /// The call of any function that defines images.
    pub fn define_with(&self, function: Function, target: u32) -> Call<'static> {
        let number = |parameter: &Parameter| match parameter.name {
            "target" => target.into(),
            "level" => self.level,
            "internalformat" => self.formats[0].into(),
            "format" => self.formats[1].into(),
            "type" => self.formats[2].into(),
            "width" => self.size[0],
            "height" => self.size[1],
            "depth" => self.size[2],
            "border" => self.border,
            "imageSize" => compressed_size(self.blocks, self.size),
            _ => (!parameter.is_pointer()).into(),
        };
        call(function, function.command().parameters.iter().map(|one| number(one).into()).collect())
    }
}
