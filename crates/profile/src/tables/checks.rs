//! The shapes of check that a function's row can state for a parameter.

use serde::{Deserialize, Serialize};

use super::{ErrorCode, Format, InternalFormat, Parameter, Rule, Set, Shape, Tables, Target, Type};

/// One check of one argument, and what breaking it is reported as.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// What must hold.
    pub condition: Condition,
    /// The rule that the call breaks otherwise.
    pub rule: Rule,
    /// The error, if the row states one in place of the rule's.
    pub error: Option<ErrorCode>,
}

/// What must hold of an argument.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// It is no less than the start of this range.
    AtLeast(Range),
    /// It is no more than the end of this range.
    AtMost(Range),
    /// It is more than this number.
    Above(i64),
    /// It is one of these enums.
    OneOf(Enums),
    /// It has no bits but these, or is one of them that has several, as `GL_ALL_BARRIER_BITS` has.
    BitsOf(Enums),
    /// It names an object that exists.
    Object(ObjectKind),
    /// It is zero, or names an object that exists.
    ObjectOrZero(ObjectKind),
    /// It is zero, or a name that has been generated.
    Generated(ObjectKind),
    /// It is a texture target that suits, or names a texture that was created with one.
    TextureTarget(TargetUse),
    /// It is one of the profile's buffer targets.
    BufferTarget,
    /// It is a pixel format for this use.
    PixelFormat(PixelUse),
    /// It is a pixel type for this use.
    PixelType(PixelUse),
    /// It is an internal format for this use.
    InternalFormat(InternalFormatUse),
    /// It is a texture parameter for this use.
    TextureParameter(ParameterUse),
    /// It is a string of no more bytes than the end of this range.
    MaxLength(Range),
}

impl Condition {
    /// Whether an enum meets it, in a function for images of some `dimensions`. `None` if it is no
    /// condition on enums, and so takes more than the profile to decide.
    #[inline]
    pub fn accepts(&self, tables: &Tables, dimensions: usize, name: u32) -> Option<bool> {
        use Condition::*;
        Some(match self {
            OneOf(enums) => enums.on(tables).contains(&name),
            TextureTarget(own) => {
                tables.targets.get(name).is_some_and(|row| own.takes(row, dimensions, false))
            }
            BufferTarget => tables.buffer_targets.get(name).is_some(),
            PixelFormat(own) => tables.formats.get(name).is_some_and(|row| own.takes_format(row)),
            PixelType(own) => tables.types.get(name).is_some_and(|row| own.takes_type(row)),
            InternalFormat(own) => {
                tables.internal_formats.get(name).is_some_and(|row| own.takes(row))
            }
            TextureParameter(own) => tables.parameters.get(name).is_some_and(|row| own.takes(row)),
            _ => return None,
        })
    }
}

/// The numbers that an argument may be.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// What is taken from the argument first, such as `GL_TEXTURE0`.
    pub origin: i64,
    /// The least number.
    pub min: i64,
    /// The limit that ends the range, if one does.
    pub limit_name: Option<u32>,
    /// The end, where no limit gives it or the profile lacks that limit.
    pub(super) number: Option<i64>,
    /// Whether the end itself lies outside the range.
    pub(super) is_open: bool,
}

impl Range {
    /// The number or the value of the limit that ends the range, if the profile has one.
    #[inline]
    pub fn limit(&self, tables: &Tables) -> Option<i64> {
        self.limit_name.and_then(|name| tables.limit(name)).map(i64::from).or(self.number)
    }

    /// The greatest number, if the range has an end on this profile.
    #[inline]
    pub fn max(&self, tables: &Tables) -> Option<i64> {
        self.limit(tables).map(|limit| limit.saturating_sub(self.is_open.into()))
    }
}

/// The enums that a parameter takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Enums {
    /// Those of a set, which each profile fills.
    Set(Set),
    /// These, on every profile.
    Listed(Vec<u32>),
}

impl Enums {
    /// The enums on one profile.
    #[inline]
    pub fn on<'a>(&'a self, tables: &'a Tables) -> &'a [u32] {
        match self {
            Enums::Set(set) => tables.set(*set),
            Enums::Listed(listed) => listed,
        }
    }
}

/// A kind of object whose names the engine follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ObjectKind {
    /// A texture object.
    Texture,
    /// A sampler object.
    Sampler,
    /// A buffer object.
    Buffer,
    /// A framebuffer object.
    Framebuffer,
    /// A renderbuffer object.
    Renderbuffer,
    /// A vertex array object.
    VertexArray,
    /// A query object.
    Query,
    /// A transform feedback object.
    TransformFeedback,
    /// A sync object.
    Sync,
    /// A shader object.
    Shader,
    /// A program object.
    Program,
    /// A program pipeline object.
    ProgramPipeline,
}

impl ObjectKind {
    /// The kind that the registry has this word for, if the engine follows it.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.replace(' ', "-");
        Self::deserialize(serde::de::value::StrDeserializer::<serde::de::value::Error>::new(&word))
            .ok()
    }
}

/// Which texture targets a function takes. One with `1D`, `2D` or `3D` in its name takes only
/// those whose images have that many dimensions.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct TargetUse {
    /// Whether it takes the faces of a cube map in place of the whole. A function that takes the
    /// texture by name then sees the faces as six layers.
    pub faces: bool,
    /// Whether it takes proxies.
    pub proxies: bool,
    /// Whether it takes only the targets that `glCopyTexImage*` takes.
    pub copy: bool,
    /// Whether it takes external textures.
    pub external: bool,
    /// The only shapes that it takes, unless this is empty.
    pub only: Vec<Shape>,
    /// The shapes that it does not take.
    pub except: Vec<Shape>,
}

impl TargetUse {
    /// Whether a function for images of some `dimensions`, or of any if that is zero, takes a
    /// target. With `by_name`, it is the target that a texture was created with.
    #[inline]
    pub fn takes(&self, target: &Target, dimensions: usize, by_name: bool) -> bool {
        let shape = target.shape;
        let fits = |own: usize| dimensions == 0 || dimensions == own;
        let suits = match self.faces && shape == Shape::Cube && !target.proxy {
            true if by_name => fits(3),
            true => target.face.is_some() && fits(2),
            false => target.face.is_none() && fits(shape.dimensions()),
        };
        suits
            && (self.proxies || !target.proxy)
            && (target.copy || !self.copy)
            && (self.external || shape != Shape::External)
            && (self.only.is_empty() || self.only.contains(&shape))
            && !self.except.contains(&shape)
    }
}

/// What a function does with pixels of a format and a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PixelUse {
    /// It puts them into a texture.
    Image,
    /// It reads them from a texture.
    Get,
    /// It reads them from the framebuffer.
    Read,
}

impl PixelUse {
    /// Whether such a function takes a format.
    #[inline]
    fn takes_format(self, format: &Format) -> bool {
        match self {
            PixelUse::Image => format.image,
            PixelUse::Get => format.get,
            PixelUse::Read => format.read,
        }
    }

    /// Whether such a function takes a type.
    #[inline]
    fn takes_type(self, pixel_type: &Type) -> bool {
        if self == PixelUse::Image { pixel_type.image } else { pixel_type.read }
    }
}

/// What a function makes of an internal format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum InternalFormatUse {
    /// An image from pixels.
    Image,
    /// An image from the framebuffer.
    Copy,
    /// An image from compressed blocks.
    Compressed,
    /// Immutable storage.
    Storage,
    /// A multisample image.
    Multisample,
    /// Immutable multisample storage.
    MultisampleStorage,
    /// A renderbuffer's storage.
    Renderbuffer,
}

impl InternalFormatUse {
    /// Whether such a function takes an internal format.
    #[inline]
    pub fn takes(self, format: &InternalFormat) -> bool {
        match self {
            Self::Image => format.image,
            Self::Copy => format.copy,
            Self::Compressed => format.is_specific_compressed(),
            Self::Storage => format.storage,
            Self::Multisample => {
                format.renderbuffer || format.renderable && (format.image || format.storage)
            }
            Self::MultisampleStorage => format.sized && Self::Multisample.takes(format),
            Self::Renderbuffer => format.renderbuffer,
        }
    }
}

/// What a function does with a texture parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ParameterUse {
    /// It sets a texture's.
    Set,
    /// It asks for a texture's.
    Get,
    /// It sets or asks for a sampler's.
    Sampler,
}

impl ParameterUse {
    /// Whether such a function takes a parameter.
    #[inline]
    pub fn takes(self, parameter: &Parameter) -> bool {
        match self {
            Self::Set => !parameter.read_only,
            Self::Get => true,
            Self::Sampler => parameter.sampler,
        }
    }
}
