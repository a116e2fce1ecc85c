//! What a pixel is made of, in client memory and in a texture.

use serde::{Deserialize, Serialize};

/// What one element of a pixel means.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
    Intensity,
    Depth,
    Stencil,
    /// A colour index. Only client pixels have one.
    Index,
}

/// The channels of a client pixel, in memory order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Channels {
    list: [Channel; 4],
    count: u8,
}

impl Channels {
    /// `None` unless there are one to four.
    pub fn new(channels: &[Channel]) -> Option<Self> {
        let mut list = [*channels.first()?; 4];
        list.get_mut(..channels.len())?.copy_from_slice(channels);
        Some(Self { list, count: channels.len() as u8 })
    }
}

impl std::ops::Deref for Channels {
    type Target = [Channel];

    fn deref(&self) -> &[Channel] {
        &self.list[..self.count.into()]
    }
}

/// How client memory holds the elements of a pixel: GL's `type`.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Encoding {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    F16,
    F32,
    /// One bit a pixel.
    Bitmap,
    /// All elements in one word of 8, 16 or 32 bits. `bits` is in element order, padded with
    /// zeros. The first element takes the highest bits, or the lowest if `reversed`.
    Packed {
        bits: [u8; 4],
        reversed: bool,
    },
    /// Unsigned floats of 11, 11 and 10 bits, the first in the lowest bits.
    PackedFloat,
    /// Three 9-bit mantissas and a shared 5-bit exponent.
    SharedExponent,
    /// 24 depth bits above 8 stencil bits.
    Depth24Stencil8,
    /// A float depth, then a word with the stencil in its lowest 8 bits.
    Depth32fStencil8,
}

/// A pixel in client memory: GL's `format` and `type` together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ClientFormat {
    /// What the elements mean.
    pub channels: Channels,
    /// Whether colour elements are integers rather than normalised values.
    pub integer: bool,
    /// How they are stored.
    pub encoding: Encoding,
}

/// How a texture's colour or depth bits are read. Stencil is always an unsigned integer.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    #[default]
    Unorm,
    Snorm,
    Float,
    Uint,
    Int,
}

/// A block compression scheme. RGTC and EAC are signed where the [`Kind`] is `Snorm`.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Codec {
    Dxt1,
    Dxt1Alpha,
    Dxt3,
    Dxt5,
    Rgtc1,
    Rgtc2,
    Bptc,
    BptcSignedFloat,
    BptcUnsignedFloat,
    Etc1,
    Etc2,
    Etc2Punchthrough,
    Etc2Eac,
    EacRed,
    EacRedGreen,
    /// Low dynamic range ASTC with blocks of this width and height.
    Astc([u8; 2]),
}

impl Codec {
    /// The width and height of a block, in texels.
    pub fn block_size(self) -> [u32; 2] {
        match self {
            Codec::Astc(size) => size.map(u32::from),
            _ => [4, 4],
        }
    }

    /// The bytes in a block.
    pub fn block_bytes(self) -> u32 {
        use Codec::*;
        match self {
            Dxt1 | Dxt1Alpha | Rgtc1 | Etc1 | Etc2 | Etc2Punchthrough | EacRed => 8,
            _ => 16,
        }
    }
}

/// A texel as a texture stores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TexelFormat {
    /// The bits of each [`Channel`] up to `Stencil`, zero where it is absent. For a compressed
    /// format they only tell which channels there are, and what queries report.
    pub bits: [u8; 8],
    /// How the bits are read.
    pub kind: Kind,
    /// The bits of an exponent that red, green and blue share, or zero.
    pub shared: u8,
    /// Whether a shader decodes the colour from sRGB.
    pub srgb: bool,
    /// How blocks of texels are compressed.
    pub codec: Option<Codec>,
}

impl TexelFormat {
    /// The bits of one channel.
    pub fn bits_of(&self, channel: Channel) -> u8 {
        self.bits.get(channel as usize).copied().unwrap_or(0)
    }

    /// Whether it stores this channel.
    pub fn has(&self, channel: Channel) -> bool {
        self.bits_of(channel) != 0
    }
}
