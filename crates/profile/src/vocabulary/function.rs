//! The GL functions that the engine models.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use strum::{EnumCount, EnumIter, IntoEnumIterator, IntoStaticStr};

use super::Topic;
use crate::registry::Command;

/// A modelled function. Its parameters come from the registry.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, EnumCount, EnumIter, IntoStaticStr)]
#[strum(prefix = "gl")]
#[non_exhaustive]
#[rustfmt::skip]
pub enum Function {
    GenTextures, CreateTextures, DeleteTextures, IsTexture, BindTexture, BindTextures,
    BindTextureUnit,
    ActiveTexture,
    TexImage1D, TexImage2D, TexImage3D,
    TexSubImage1D, TexSubImage2D, TexSubImage3D, TextureSubImage1D, TextureSubImage2D,
    TextureSubImage3D,
    CopyTexImage1D, CopyTexImage2D,
    CopyTexSubImage1D, CopyTexSubImage2D, CopyTexSubImage3D, CopyTextureSubImage1D,
    CopyTextureSubImage2D, CopyTextureSubImage3D,
    CompressedTexImage1D, CompressedTexImage2D, CompressedTexImage3D,
    CompressedTexSubImage1D, CompressedTexSubImage2D, CompressedTexSubImage3D,
    CompressedTextureSubImage1D, CompressedTextureSubImage2D, CompressedTextureSubImage3D,
    TexStorage1D, TexStorage2D, TexStorage3D, TextureStorage1D, TextureStorage2D, TextureStorage3D,
    TexImage2DMultisample, TexImage3DMultisample,
    TexStorage2DMultisample, TexStorage3DMultisample, TextureStorage2DMultisample,
    TextureStorage3DMultisample,
    GetTexImage, GetnTexImage, GetTextureImage, GetTextureSubImage,
    GetCompressedTexImage, GetnCompressedTexImage, GetCompressedTextureImage,
    GetCompressedTextureSubImage,
    GenerateMipmap, GenerateTextureMipmap,
    TexParameteri, TexParameterf, TexParameteriv, TexParameterfv, TexParameterIiv, TexParameterIuiv,
    TextureParameteri, TextureParameterf, TextureParameteriv, TextureParameterfv,
    TextureParameterIiv, TextureParameterIuiv,
    GetTexParameteriv, GetTexParameterfv, GetTexParameterIiv, GetTexParameterIuiv,
    GetTextureParameteriv, GetTextureParameterfv, GetTextureParameterIiv, GetTextureParameterIuiv,
    GetTexLevelParameteriv, GetTexLevelParameterfv, GetTextureLevelParameteriv,
    GetTextureLevelParameterfv,
    GenSamplers, CreateSamplers, DeleteSamplers, IsSampler, BindSampler, BindSamplers,
    SamplerParameteri, SamplerParameterf, SamplerParameteriv, SamplerParameterfv,
    SamplerParameterIiv, SamplerParameterIuiv, GetSamplerParameteriv, GetSamplerParameterfv,
    GetSamplerParameterIiv, GetSamplerParameterIuiv,
    PixelStorei, PixelStoref,
    PixelTransferi, PixelTransferf, PixelMapfv, PixelMapuiv, PixelMapusv,
    GenBuffers, CreateBuffers, DeleteBuffers, IsBuffer, BindBuffer,
    BufferData, NamedBufferData, BufferStorage, NamedBufferStorage, BufferSubData,
    NamedBufferSubData, GetBufferSubData, GetNamedBufferSubData,
    MapBuffer, MapNamedBuffer, MapBufferRange, MapNamedBufferRange, UnmapBuffer, UnmapNamedBuffer,
    GenFramebuffers, CreateFramebuffers, DeleteFramebuffers, IsFramebuffer, BindFramebuffer,
    FramebufferRenderbuffer, NamedFramebufferRenderbuffer, FramebufferTexture,
    NamedFramebufferTexture, FramebufferTexture1D, FramebufferTexture2D, FramebufferTexture3D,
    FramebufferTextureLayer, NamedFramebufferTextureLayer,
    CheckFramebufferStatus, CheckNamedFramebufferStatus,
    GenRenderbuffers, CreateRenderbuffers, DeleteRenderbuffers, IsRenderbuffer, BindRenderbuffer,
    RenderbufferStorage, NamedRenderbufferStorage, RenderbufferStorageMultisample,
    NamedRenderbufferStorageMultisample,
    ReadBuffer, NamedFramebufferReadBuffer,
    DrawBuffer, NamedFramebufferDrawBuffer, DrawBuffers, NamedFramebufferDrawBuffers,
    Clear, ClearColor, ClearDepth, ClearDepthf, ClearStencil, ClearBufferfv, ClearBufferiv,
    ClearBufferuiv, ClearBufferfi,
    ColorMask, DepthMask, StencilMask, StencilMaskSeparate,
    Scissor, Enable, Disable,
    ReadPixels, ReadnPixels, ClampColor,
    Begin, End,
    GetIntegerv, GetInteger64v, GetFloatv, GetDoublev, GetBooleanv,
    GetError, Finish, Flush,
}

/// Endings of the extension functions that became core functions unchanged.
const VENDORS: [&str; 7] = ["EXT", "ARB", "OES", "KHR", "ANGLE", "APPLE", "NV"];

impl Function {
    /// Its name in the registry.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// The function that `name` calls: itself, or the core form of an extension's function.
    pub fn of(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<&str, Function>> = LazyLock::new(|| {
            Function::iter().map(|function| (function.name(), function)).collect()
        });
        static ALIASES: LazyLock<HashSet<String>> = LazyLock::new(|| {
            let names = |function: Function| {
                VENDORS.map(|vendor| (function, format!("{}{vendor}", function.name())))
            };
            let all = Function::iter().flat_map(names);
            all.filter(|(function, name)| function.has_alias(name)).map(|(_, name)| name).collect()
        });
        BY_NAME.get(name).copied().or_else(|| {
            let core = VENDORS.iter().find_map(|vendor| name.strip_suffix(vendor))?;
            BY_NAME.get(core).copied().filter(|_| ALIASES.contains(name))
        })
    }

    /// `EXT_direct_state_access` shares names with GL 4.5, but has other parameters or creates
    /// its objects on first use.
    fn has_alias(self, name: &str) -> bool {
        let count = |name| Command::read(name).map(|command| command.parameters.len());
        !name.contains("Named") && count(name).is_some_and(|own| Some(own) == count(self.name()))
    }

    /// The section of a specification that describes it.
    #[rustfmt::skip]
    pub fn topic(self) -> Topic {
        use Function::*;
        match self {
            GenTextures | CreateTextures | DeleteTextures | IsTexture | BindTexture | BindTextures |
                BindTextureUnit => Topic::TextureObject,
            ActiveTexture => Topic::ActiveTexture,
            TexImage1D | TexImage2D | TexImage3D => Topic::TexImage,
            TexSubImage1D | TexSubImage2D | TexSubImage3D | TextureSubImage1D | TextureSubImage2D |
                TextureSubImage3D => Topic::TexSubImage,
            CopyTexImage1D | CopyTexImage2D => Topic::CopyTexImage,
            CopyTexSubImage1D | CopyTexSubImage2D | CopyTexSubImage3D | CopyTextureSubImage1D |
                CopyTextureSubImage2D | CopyTextureSubImage3D => Topic::CopyTexSubImage,
            CompressedTexImage1D | CompressedTexImage2D | CompressedTexImage3D =>
                Topic::CompressedTexImage,
            CompressedTexSubImage1D | CompressedTexSubImage2D | CompressedTexSubImage3D |
                CompressedTextureSubImage1D | CompressedTextureSubImage2D |
                CompressedTextureSubImage3D => Topic::CompressedTexSubImage,
            TexStorage1D | TexStorage2D | TexStorage3D | TextureStorage1D | TextureStorage2D |
                TextureStorage3D => Topic::TexStorage,
            TexImage2DMultisample | TexImage3DMultisample => Topic::TexImageMultisample,
            TexStorage2DMultisample | TexStorage3DMultisample | TextureStorage2DMultisample |
                TextureStorage3DMultisample => Topic::TexStorageMultisample,
            GetTexImage | GetnTexImage | GetTextureImage | GetTextureSubImage => Topic::GetTexImage,
            GetCompressedTexImage | GetnCompressedTexImage | GetCompressedTextureImage |
                GetCompressedTextureSubImage => Topic::GetCompressedTexImage,
            GenerateMipmap | GenerateTextureMipmap => Topic::GenerateMipmap,
            TexParameteri | TexParameterf | TexParameteriv | TexParameterfv | TexParameterIiv |
                TexParameterIuiv | TextureParameteri | TextureParameterf | TextureParameteriv |
                TextureParameterfv | TextureParameterIiv | TextureParameterIuiv =>
                Topic::TexParameter,
            GetTexParameteriv | GetTexParameterfv | GetTexParameterIiv | GetTexParameterIuiv |
                GetTextureParameteriv | GetTextureParameterfv | GetTextureParameterIiv |
                GetTextureParameterIuiv => Topic::GetTexParameter,
            GetTexLevelParameteriv | GetTexLevelParameterfv | GetTextureLevelParameteriv |
                GetTextureLevelParameterfv => Topic::GetTexLevelParameter,
            GenSamplers | CreateSamplers | DeleteSamplers | IsSampler | BindSampler | BindSamplers |
                SamplerParameteri | SamplerParameterf | SamplerParameteriv | SamplerParameterfv |
                SamplerParameterIiv | SamplerParameterIuiv | GetSamplerParameteriv |
                GetSamplerParameterfv | GetSamplerParameterIiv | GetSamplerParameterIuiv =>
                Topic::Sampler,
            PixelStorei | PixelStoref => Topic::PixelStore,
            PixelTransferi | PixelTransferf | PixelMapfv | PixelMapuiv | PixelMapusv =>
                Topic::PixelTransfer,
            GenBuffers | CreateBuffers | DeleteBuffers | IsBuffer | BindBuffer =>
                Topic::BufferObject,
            BufferData | NamedBufferData | BufferStorage | NamedBufferStorage | BufferSubData |
                NamedBufferSubData | GetBufferSubData | GetNamedBufferSubData => Topic::BufferData,
            MapBuffer | MapNamedBuffer | MapBufferRange | MapNamedBufferRange | UnmapBuffer |
                UnmapNamedBuffer => Topic::BufferMap,
            GenFramebuffers | CreateFramebuffers | DeleteFramebuffers | IsFramebuffer |
                BindFramebuffer => Topic::FramebufferObject,
            FramebufferRenderbuffer | NamedFramebufferRenderbuffer | FramebufferTexture |
                NamedFramebufferTexture | FramebufferTexture1D | FramebufferTexture2D |
                FramebufferTexture3D | FramebufferTextureLayer | NamedFramebufferTextureLayer =>
                Topic::FramebufferAttach,
            CheckFramebufferStatus | CheckNamedFramebufferStatus => Topic::FramebufferStatus,
            GenRenderbuffers | CreateRenderbuffers | DeleteRenderbuffers | IsRenderbuffer |
                BindRenderbuffer | RenderbufferStorage | NamedRenderbufferStorage |
                RenderbufferStorageMultisample | NamedRenderbufferStorageMultisample =>
                Topic::Renderbuffer,
            ReadBuffer | NamedFramebufferReadBuffer => Topic::ReadBuffer,
            DrawBuffer | NamedFramebufferDrawBuffer | DrawBuffers | NamedFramebufferDrawBuffers =>
                Topic::DrawBuffer,
            Clear | ClearColor | ClearDepth | ClearDepthf | ClearStencil | ClearBufferfv |
                ClearBufferiv | ClearBufferuiv | ClearBufferfi => Topic::Clear,
            ColorMask | DepthMask | StencilMask | StencilMaskSeparate => Topic::WriteMask,
            Scissor | Enable | Disable => Topic::Scissor,
            ReadPixels | ReadnPixels | ClampColor => Topic::ReadPixels,
            Begin | End => Topic::BeginEnd,
            GetIntegerv | GetInteger64v | GetFloatv | GetDoublev | GetBooleanv => Topic::Query,
            GetError | Finish | Flush => Topic::Errors,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_function_is_in_the_registry() {
        for function in Function::iter() {
            assert!(Command::read(function.name()).is_some(), "{function:?}");
        }
    }

    #[test]
    fn an_alias_needs_the_same_meaning() {
        assert_eq!(Function::of("glBindFramebufferEXT"), Some(Function::BindFramebuffer));
        assert_eq!(Function::of("glTexImage3DOES"), Some(Function::TexImage3D));
        assert_eq!(Function::of("glTextureSubImage2DEXT"), None);
        assert_eq!(Function::of("glNamedBufferDataEXT"), None);
        assert_eq!(Function::of("glTexImage2DEXT"), None);
    }
}
