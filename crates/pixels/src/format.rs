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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

    #[inline]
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

impl Encoding {
    /// Refuses an encoding that cannot be read, with the reason.
    pub fn check(self) -> Result<(), &'static str> {
        let Encoding::Packed { bits, .. } = self else { return Ok(()) };
        if bits.windows(2).any(|pair| pair[0] == 0 && pair[1] != 0) {
            return Err("only the last elements of a packed type may have no bits");
        }
        match total_bits(&bits) {
            8 | 16 | 32 => Ok(()),
            _ => Err("the bits of a packed type must add up to 8, 16 or 32"),
        }
    }

    /// The bytes in one datum: what a buffer offset must be a multiple of, and what byte
    /// swapping reverses.
    #[inline]
    pub fn datum_bytes(self) -> u32 {
        match self {
            Encoding::U8 | Encoding::I8 | Encoding::Bitmap => 1,
            Encoding::U16 | Encoding::I16 | Encoding::F16 => 2,
            Encoding::Packed { bits, .. } => {
                total_bits(&bits).div_ceil(8).next_power_of_two().min(4)
            }
            _ => 4,
        }
    }
}

#[inline]
fn total_bits(bits: &[u8]) -> u32 {
    bits.iter().map(|&bits| u32::from(bits)).sum()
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

impl ClientFormat {
    /// The bits in one pixel: 1 for a bitmap, else a multiple of 8.
    #[inline]
    pub fn pixel_bits(&self) -> u32 {
        use Encoding::*;
        let datum_bits = 8 * self.encoding.datum_bytes();
        match self.encoding {
            Bitmap => 1,
            Depth32fStencil8 => 64,
            Packed { .. } | PackedFloat | SharedExponent | Depth24Stencil8 => datum_bits,
            U8 | I8 | U16 | I16 | U32 | I32 | F16 | F32 => {
                datum_bits * u32::from(self.channels.count)
            }
        }
    }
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
            Codec::Astc(size) => size.map(|side| side.clamp(4, 12).into()),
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

    fn check(self, channels: usize) -> Result<(), &'static str> {
        use Codec::*;
        let held = match self {
            Rgtc1 | EacRed => 1..=1,
            Rgtc2 | EacRedGreen => 2..=2,
            Dxt1 | Etc1 | Etc2 | BptcSignedFloat | BptcUnsignedFloat => 3..=3,
            Astc(
                [4, 4]
                | [5, 4 | 5]
                | [6, 5 | 6]
                | [8, 5 | 6 | 8]
                | [10, 5 | 6 | 8 | 10]
                | [12, 10 | 12],
            ) => 3..=4,
            Astc(_) => return Err("ASTC has no blocks of this size"),
            Dxt1Alpha | Dxt3 | Dxt5 | Bptc | Etc2Punchthrough | Etc2Eac => 3..=4,
        };
        if held.contains(&channels) {
            Ok(())
        } else {
            Err("the compression scheme holds a different number of channels")
        }
    }
}

/// A texel as a texture stores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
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

    /// The channels that it stores, in storage order.
    pub(crate) fn channels(&self) -> impl Iterator<Item = Channel> {
        use Channel::*;
        // Luminance goes before alpha, as it does in client memory and in compressed blocks.
        let order = [Red, Green, Blue, Luminance, Intensity, Alpha, Depth, Stencil];
        order.into_iter().filter(|&channel| self.has(channel))
    }

    /// Refuses a format that cannot be stored, with the reason.
    pub fn check(&self) -> Result<(), &'static str> {
        self.check_channels()?;
        if self.srgb && self.kind != Kind::Unorm {
            return Err("an sRGB format must be unsigned normalised");
        }
        match self.codec {
            Some(_) if self.has(Channel::Depth) || self.has(Channel::Stencil) => {
                Err("depth and stencil cannot be compressed")
            }
            Some(_) if matches!(self.kind, Kind::Int | Kind::Uint) => {
                Err("integers cannot be compressed")
            }
            Some(codec) => codec.check(self.channels().count()),
            None => self.check_bits(),
        }
    }

    fn check_channels(&self) -> Result<(), &'static str> {
        use Channel::*;
        let any = |channels: &[Channel]| channels.iter().any(|&channel| self.has(channel));
        let families: [&[Channel]; 4] =
            [&[Red, Green, Blue], &[Luminance], &[Intensity], &[Depth, Stencil]];
        if self.channels().next().is_none() {
            Err("a format needs at least one channel")
        } else if families.into_iter().filter(|family| any(family)).count() > 1 {
            Err("a format has only one of RGB, luminance, intensity, and depth or stencil")
        } else if self.has(Alpha) && any(&[Intensity, Depth, Stencil]) {
            Err("alpha cannot go with intensity, depth or stencil")
        } else {
            Ok(())
        }
    }

    fn check_bits(&self) -> Result<(), &'static str> {
        if self.shared != 0 {
            let is_rgb9_e5 = self.shared == 5 && self.bits == [9, 9, 9, 0, 0, 0, 0, 0];
            return is_rgb9_e5
                .then_some(())
                .ok_or("a shared exponent has 5 bits, beside 9 each of red, green and blue");
        }
        self.channels().try_for_each(|channel| match (self.kind, self.bits_of(channel)) {
            (_, 33..) => Err("a channel has at most 32 bits"),
            _ if channel == Channel::Stencil => Ok(()),
            (Kind::Float, 10 | 11 | 16 | 32) => Ok(()),
            (Kind::Float, _) => Err("a floating-point channel has 10, 11, 16 or 32 bits"),
            (Kind::Snorm, 1) => Err("a signed normalised channel has at least 2 bits"),
            _ => Ok(()),
        })
    }
}
