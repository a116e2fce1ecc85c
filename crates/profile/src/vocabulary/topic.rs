//! The subjects that a specification has a section for.

use serde::{Deserialize, Serialize};
use strum::{EnumCount, EnumIter, IntoStaticStr};

/// A subject with a section in the specification. Each function belongs to one, which is where
/// its rules are cited from unless they name another, and where a profile can vary a rule.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    EnumCount,
    EnumIter,
    IntoStaticStr,
)]
#[serde(rename_all = "kebab-case")]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Topic {
    TextureObject,
    ActiveTexture,
    TexImage,
    TexSubImage,
    CopyTexImage,
    CopyTexSubImage,
    CompressedTexImage,
    CompressedTexSubImage,
    TexStorage,
    TexImageMultisample,
    TexStorageMultisample,
    GetTexImage,
    GetCompressedTexImage,
    GenerateMipmap,
    TexParameter,
    GetTexParameter,
    GetTexLevelParameter,
    Sampler,
    PixelStore,
    PixelTransfer,
    BufferObject,
    BufferData,
    BufferMap,
    FramebufferObject,
    FramebufferAttach,
    FramebufferStatus,
    Renderbuffer,
    ReadBuffer,
    DrawBuffer,
    Clear,
    WriteMask,
    Scissor,
    ReadPixels,
    BeginEnd,
    Query,
    Errors,
    // No function belongs to the rest; rules cite them.
    Unpacking,
    PackedTypes,
    Combinations,
    ImageSize,
    Immutable,
    Proxy,
    MappedBuffer,
    InsideBeginEnd,
    TextureCompleteness,
}

impl Topic {
    /// Whether its functions work on an image that must exist already.
    pub fn needs_image(self) -> bool {
        use Topic::*;
        matches!(
            self,
            TexSubImage
                | CopyTexSubImage
                | CompressedTexSubImage
                | GetTexImage
                | GetCompressedTexImage
                | GenerateMipmap
        )
    }
}
