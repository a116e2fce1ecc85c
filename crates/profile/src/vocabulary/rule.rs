//! The ids of the rules. The engine checks and words them; a profile turns them on.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use strum::{EnumCount, EnumIter, EnumString, IntoEnumIterator, IntoStaticStr};

use crate::text::suggestion;

/// A rule that a call can break. Its id is its name in kebab case.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    EnumCount,
    EnumIter,
    EnumString,
    IntoStaticStr,
)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Rule {
    // Any call
    FunctionUnavailable,
    InsideBeginEnd,
    EndWithoutBegin,
    OutOfMemory,
    StateUnknown,
    EnumInvalid,
    ValueNegative,
    ValueOutOfRange,
    BitsInvalid,

    // Objects
    NameNotGenerated,
    ObjectMissing,
    NothingBound,
    TextureUnbound,
    TextureEnable,
    TextureUnitInvalid,
    UnitOutOfRange,
    UnitRangeExceeded,
    TextureRebound,
    BufferRebound,

    // Targets, levels and sizes
    TargetInvalid,
    TextureTargetInvalid,
    LevelNegative,
    LevelExceedsLimit,
    RectangleLevel,
    SizeNegative,
    SizeZero,
    SizeExceedsLimit,
    SizeNotGuaranteed,
    LayersExceedLimit,
    SizeNotPowerOfTwo,
    MipmapNotPowerOfTwo,
    SizeBelowBorder,
    EmptyImageWithBorder,
    CubeFaceNotSquare,
    CubeArrayNotSquare,
    CubeArrayDepth,
    BorderInvalid,
    RectangleBorder,
    TextureImmutable,
    DefaultTexture,
    LevelCountZero,
    TooManyLevels,
    SamplesZero,
    SamplesExceedLimit,
    SamplesExceedFormatLimit,

    // Formats and types
    InternalFormatInvalid,
    InternalFormatUnsettled,
    InternalFormatUnsized,
    InternalFormatNotRenderable,
    FormatInvalid,
    TypeInvalid,
    FormatCombination,
    PackedTypeMismatch,
    BitmapNeedsIndex,
    DepthStencilType,
    DepthStencilPackedType,
    IntegerFormatFloatType,
    IntegerFormatHalfType,
    IntegerMismatch,
    DepthMismatch,
    DepthStencilMix,
    StencilDataMismatch,
    StencilTextureMismatch,
    DepthTarget,
    DepthLevel,
    DepthUpload,

    // Compressed images
    CompressedNotCopyable,
    CompressedTarget,
    CompressedTargetUnsettled,
    CompressedOneDimensional,
    CompressedThreeDimensional,
    CompressedBorder,
    CompressedImageSize,
    CompressedPartialBlocks,
    CompressedFormatMismatch,
    CompressedGenericFormat,
    CompressedAlignment,
    CompressedSubImage,
    CompressedSkip,
    ImageNotCompressed,

    // Parts of images
    ImageMissing,
    RegionOutOfBounds,
    SubImageTypeMismatch,
    SubImageEffectiveFormat,
    CubeIncomplete,
    ReadFormatMismatch,

    // Client memory and pixel buffers
    ClientMemoryTooShort,
    ClientPointerInvalid,
    BufSizeTooSmall,
    PixelBufferTooSmall,
    PixelBufferLeftBound,
    PixelBufferMisaligned,
    PixelBufferMapped,
    PixelStoreAlignment,
    PixelStoreOverlap,
    PixelStoreUnsupported,
    PixelMapSize,
    TexelsUndefined,
    TexelsUnknown,

    // Buffers
    BufferRange,
    BufferImmutable,
    BufferNotDynamic,
    BufferStorageFlags,
    BufferMapped,
    BufferNotMapped,
    MapLengthZero,
    MapAccess,
    MapExceedsStorage,

    // Reading the framebuffer
    FramebufferIncomplete,
    FramebufferSupportOptional,
    ReadFramebufferMultisampled,
    ReadBufferNone,
    ReadBufferEmpty,
    DepthBufferMissing,
    StencilBufferMissing,
    IndexBufferMissing,
    ReadIntegerMismatch,
    ReadCombination,
    ReadCombinationOptional,
    ColorReadUnavailable,
    CopyIntegerMismatch,
    CopyKindMismatch,
    CopyIntoSnorm,
    CopyEncodingMismatch,
    CopyAddsComponent,
    CopyDropsComponent,
    CopyComponentSizes,
    CopyNoEffectiveFormat,
    CopyNotColor,
    CopySharedExponent,
    CopyFeedbackLoop,

    // Attaching images and choosing buffers
    AttachmentInvalid,
    AttachmentExceedsLimit,
    AttachTextureMissing,
    AttachTargetInvalid,
    AttachTargetMismatch,
    AttachLevel,
    AttachLevelNotZero,
    AttachLevelNotStored,
    AttachLayer,
    ColorBufferInvalid,
    ColorBufferAbsent,
    ReadBufferNotSingle,
    DrawBuffersAmbiguous,
    DrawBuffersRepeated,
    DrawBuffersOrder,
    ClearIntegerBuffer,

    // Why a framebuffer is incomplete
    AttachmentsNone,
    AttachmentEmpty,
    AttachmentNotRenderable,
    AttachmentWrongPoint,
    AttachmentLayerMissing,
    AttachmentLevelUnusable,
    AttachmentCubeIncomplete,
    AttachmentSizesDiffer,
    AttachmentSamplesDiffer,
    AttachmentLayeringDiffers,
    AttachmentDepthStencilSplit,
    AttachmentRepeated,
    DrawBufferUnattached,
    ReadBufferUnattached,

    // Parameters and mipmaps
    ParameterInvalid,
    ParameterValueInvalid,
    ParameterNotScalar,
    MultisampleSamplerState,
    MultisampleTextureSamplerState,
    BaseLevelNotZero,
    RectangleSampling,
    RectangleThirdWrap,
    MipmapFormat,
    MipmapFormatExcluded,
    MipmapOfIntegers,
    MipmapCompressed,
    MipmapBaseNotPowerOfTwo,
    MipmapBaseMissing,

    // Why a texture is incomplete
    IncompleteBaseMissing,
    IncompleteCubeFaces,
    IncompleteDefaultFilter,
    IncompleteLevelMissing,
    IncompleteLevelSize,
    IncompleteLevelFormat,
    IncompleteLevelRange,
    IncompleteIntegerFilter,
    IncompleteUnfilterable,
    IncompleteDepthFilter,
    IncompleteNotPowerOfTwo,
    IncompleteRectangleSampler,
}

impl Rule {
    /// Its stable id, such as `cube-face-not-square`.
    pub fn id(self) -> &'static str {
        self.into()
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.id())
    }
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let id = String::deserialize(deserializer)?;
        id.parse().map_err(|_| {
            let hint = suggestion(&id, Rule::iter().map(Rule::id));
            de::Error::custom(format!("no rule is called {id}{hint}"))
        })
    }
}
