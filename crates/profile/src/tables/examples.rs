//! What a row says about how to call its function: the set-up, and the values worth trying.

use serde::{Deserialize, Serialize};

use super::Set;
use crate::registry::{self, Param};
use crate::schema::{ArgumentRow, Number};

/// A piece of state that a valid call needs. A row lists these under `set-up`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Need {
    /// A texture, which is bound to the call's target or has the name that the call gives.
    Texture,
    /// Such a texture, with an image that suits the call's level, box and pixels.
    Image,
    /// Such a texture, with a compressed image.
    CompressedImage,
    /// A buffer, which is bound to the call's target or has the name that the call gives.
    Buffer,
    /// Such a buffer, with a data store that holds the call's range.
    DataStore,
    /// Such a buffer, which is mapped.
    Mapping,
    /// A framebuffer object.
    Framebuffer,
    /// A framebuffer object, but only if the call names one of its colour attachments.
    ColorBuffer,
    /// A renderbuffer.
    Renderbuffer,
    /// An open `glBegin`.
    Begin,
    /// Textures with immutable storage, under the names that the call gives.
    Storage,
    /// A buffer texture, and a buffer with a data store.
    BufferTexture,
    /// A read framebuffer other than the draw framebuffer.
    Blit,
    /// A linked program that is in use, with a uniform that suits the call.
    Program,
    /// A linked program with a compute shader, which is in use.
    ComputeProgram,
    /// A vertex array object, where the profile has those.
    VertexArray,
    /// A buffer of vertices.
    VertexBuffer,
    /// A buffer of indices.
    Indices,
    /// A buffer of commands, for an indirect call.
    Commands,
    /// A program with varyings to record, and a buffer for them.
    FeedbackBuffer,
    /// The call that this one undoes or ends, such as a push for a pop.
    Opening,
}

/// A series of states that the walk tries a function on. A row lists these under `try-on`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Sweep {
    /// Texture images of each format and of odd sizes, although a valid call needs none.
    Images,
    /// Framebuffers of each format, and those that are incomplete in each way.
    Framebuffers,
    /// The default framebuffer, and a framebuffer object with no attachments.
    FramebufferBindings,
    /// Each piece of the context's state that its `pname` can ask for.
    ContextState,
    /// Programs with each kind of stage, transform feedback, and no program at all.
    Pipelines,
    /// Framebuffers with each kind of object attached.
    Attachments,
}

/// The values that a row suggests for one parameter.
#[derive(Debug)]
#[non_exhaustive]
pub struct Examples {
    /// Its value in an ordinary call. For a pointer, that is the one element, or zero for null.
    pub usual: Option<i64>,
    /// Further values to try.
    pub values: Vec<i64>,
    /// A set whose enums are tried.
    pub set: Option<Set>,
    /// Limits whose values are tried, with the numbers on both sides of each.
    pub near: Vec<u32>,
    /// Another parameter, each of whose values is tried with each value of this one.
    pub with: Option<Param>,
    bit_names: Vec<String>,
}

impl Examples {
    pub(super) fn new(row: &ArgumentRow) -> Result<Self, String> {
        let whole = |number: &Number| number.0 as i64;
        let with = row
            .try_with
            .as_deref()
            .map(|name| Param::named(name).ok_or("has a `try-with` that no parameter is called"));
        Ok(Self {
            usual: row.usual.as_ref().map(whole),
            values: row.try_values.iter().flatten().map(whole).collect(),
            set: row.try_set,
            near: row.try_near.iter().flatten().map(|limit| limit.0).collect(),
            with: with.transpose()?,
            bit_names: row.bit_names.clone().unwrap_or_default(),
        })
    }

    /// The name of one bit of a mask, or else its number. Many enums share each bit's value, so
    /// the row's `bit-names` say which are meant.
    pub fn bit_name(&self, bit: u32) -> String {
        let suits = |name: &&str| {
            self.bit_names.iter().any(|pattern| match pattern.split_once('*') {
                Some((start, end)) => name.starts_with(start) && name.ends_with(end),
                None => name == pattern,
            })
        };
        let mut names = registry::enum_names().filter(suits);
        let name = names.find(|name| registry::enum_value(name) == Some(bit.into()));
        name.map_or_else(|| format!("{bit:#X}"), String::from)
    }
}
