//! One description for a pixel in client memory and a texel in storage: fields of bits in a
//! little-endian word of up to 16 bytes. No field crosses a multiple of 32 bits.

use crate::number::{self, Number, mask};
use crate::{Channel, ClientFormat, Encoding, Kind, TexelFormat};

/// One channel of a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub channel: Channel,
    pub number: Number,
    pub shift: u8,
    pub bits: u8,
}

impl Field {
    pub fn extract(self, word: u128) -> u32 {
        (word >> self.shift) as u32 & mask(self.bits)
    }

    pub fn place(self, raw: u32) -> u128 {
        u128::from(raw & mask(self.bits)) << self.shift
    }

    /// Whether it is an integer index, which is masked where a component would be clamped.
    pub fn wraps(self) -> bool {
        matches!(self.channel, Channel::Stencil | Channel::Index) && self.number != Number::Float
    }

    #[inline(always)]
    pub fn encode(self, value: f64) -> u32 {
        if !self.wraps() {
            return self.number.encode(self.bits, value);
        }
        value as i64 as u32 & mask(self.bits) >> u8::from(self.number == Number::Int)
    }

    /// Whether the same bits mean the same in both.
    pub fn is_like(self, other: Field) -> bool {
        self.number == other.number && self.bits == other.bits
    }
}

/// The fields of a pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Packing {
    list: [Field; 4],
    count: u8,
    pub bytes: u8,
    /// The bytes in each datum that memory holds in big-endian order, or 1.
    pub swap: u8,
    /// Whether the fields are mantissas under the exponent in bits 27 to 31.
    pub shared_exponent: bool,
    /// Whether luminance and intensity stand for several components, rather than for red alone.
    pub spreads: bool,
    /// Whether writing the fields keeps the other bits, rather than zeroing them.
    pub partial: bool,
}

impl Packing {
    fn empty(bytes: u32) -> Self {
        let unused = Field { channel: Channel::Red, number: Number::Uint, shift: 0, bits: 1 };
        Self {
            list: [unused; 4],
            count: 0,
            bytes: bytes as u8,
            swap: 1,
            shared_exponent: false,
            spreads: false,
            partial: false,
        }
    }

    /// Adds a field. One that does not fit is left out, as only a format that fails its check has.
    fn push(&mut self, channel: Channel, number: Number, shift: u32, bits: u32) {
        let is_number = match number {
            Number::Float => matches!(bits, 10 | 11 | 16 | 32),
            Number::Snorm => (2..=32).contains(&bits),
            _ => (1..=32).contains(&bits),
        };
        if is_number
            && self.count < 4
            && shift + bits <= 8 * u32::from(self.bytes)
            && shift % 32 + bits <= 32
        {
            self.list[usize::from(self.count)] =
                Field { channel, number, shift: shift as u8, bits: bits as u8 };
            self.count += 1;
        }
    }

    /// Adds fields side by side, from the lowest bit or from the highest.
    fn extend(&mut self, fields: impl Iterator<Item = (Channel, Number, u32)>, from_lowest: bool) {
        let mut used = 0;
        for (channel, number, bits) in fields {
            let shift = if from_lowest {
                used
            } else {
                (8 * u32::from(self.bytes)).saturating_sub(used + bits)
            };
            self.push(channel, number, shift, bits);
            used += bits;
        }
    }

    /// A client pixel. That of a bitmap is given a byte of its own.
    pub fn of_client(format: &ClientFormat, swap_bytes: bool, old_signed: bool) -> Self {
        use Encoding::*;
        let datum = format.encoding.datum_bytes();
        let (bits, from_lowest) = match format.encoding {
            Packed { bits, reversed } => (bits, reversed),
            PackedFloat => ([11, 11, 10, 0], true),
            SharedExponent => ([9, 9, 9, 0], true),
            Depth24Stencil8 => ([24, 8, 0, 0], false),
            Depth32fStencil8 => ([32, 8, 0, 0], true),
            Bitmap => ([1, 0, 0, 0], true),
            U8 | I8 | U16 | I16 | U32 | I32 | F16 | F32 => ([8 * datum as u8; 4], true),
        };
        let number = |channel| {
            let whole = format.integer || matches!(channel, Channel::Stencil | Channel::Index);
            match format.encoding {
                F16 | F32 | PackedFloat => Number::Float,
                Depth32fStencil8 if channel == Channel::Depth => Number::Float,
                I8 | I16 | I32 if whole => Number::Int,
                I8 | I16 | I32 if old_signed => Number::OldSnorm,
                I8 | I16 | I32 => Number::Snorm,
                _ if whole => Number::Uint,
                _ => Number::Unorm,
            }
        };
        let mut packing = Self::empty(format.pixel_bits().div_ceil(8));
        let fields = format.channels.iter().zip(bits);
        packing.extend(
            fields.map(|(&channel, bits)| (channel, number(channel), bits.into())),
            from_lowest,
        );
        packing.swap = if swap_bytes != cfg!(target_endian = "big") { datum as u8 } else { 1 };
        packing.shared_exponent = format.encoding == SharedExponent;
        packing.spreads = true;
        packing
    }

    /// A stored texel, laid out like the client type that usually fills it, so that the usual
    /// upload is a copy. That of a compressed format is what its codec decodes to.
    pub fn of_texel(format: &TexelFormat) -> Self {
        if format.codec.is_some() {
            return Self::floats(format.channels());
        }
        let number = |channel| match format.kind {
            _ if channel == Channel::Stencil => Number::Uint,
            _ if format.shared != 0 => Number::Unorm,
            Kind::Unorm => Number::Unorm,
            Kind::Snorm => Number::Snorm,
            Kind::Float => Number::Float,
            Kind::Uint => Number::Uint,
            Kind::Int => Number::Int,
        };
        let (total, slot) = measure(format);
        let mut packing = Self::empty(Self::texel_bytes(format));
        let fields = format
            .channels()
            .map(|channel| (channel, number(channel), format.bits_of(channel).into()));
        if let Some(slot) = slot {
            fields.zip(0..).for_each(|((channel, number, bits), index)| {
                packing.push(channel, number, index * slot, bits)
            });
        } else {
            let from_highest =
                matches!(total, 8 | 16) || (total == 32 && format.has(Channel::Stencil));
            packing.extend(fields, !from_highest);
        }
        packing.shared_exponent = format.shared != 0 && packing.bytes == 4;
        packing
    }

    /// The bytes in an uncompressed texel.
    #[inline]
    pub fn texel_bytes(format: &TexelFormat) -> u32 {
        match measure(format) {
            (_, Some(slot)) => {
                slot / 8 * format.bits.iter().filter(|&&bits| bits != 0).count().min(4) as u32
            }
            (total, None) => total.div_ceil(8).next_power_of_two(),
        }
    }

    /// Sixteen bytes that begin with an `f32` for each of these channels.
    pub fn floats(channels: impl Iterator<Item = Channel>) -> Self {
        let mut packing = Self::empty(16);
        packing.extend(channels.map(|channel| (channel, Number::Float, 32)), true);
        packing
    }

    /// The same pixel, of which only some fields are to be written.
    pub fn only(&self, wanted: impl Fn(Channel) -> bool) -> Self {
        let mut part = Self { count: 0, list: Self::empty(0).list, ..*self };
        for field in self.fields().iter().filter(|field| wanted(field.channel)) {
            part.push(field.channel, field.number, field.shift.into(), field.bits.into());
        }
        part.partial |= part.count != self.count;
        part
    }

    /// The same pixel as a shader reads it.
    pub fn spread(self) -> Self {
        Self { spreads: true, ..self }
    }

    /// One element as a pixel of its own, if the pixel is an array of like elements.
    pub fn element(&self) -> Option<Self> {
        let first = *self.fields().first()?;
        let in_place = |(field, index): (&Field, u8)| {
            field.is_like(first) && field.shift == index * first.bits
        };
        let is_array = matches!(first.bits, 8 | 16 | 32)
            && self.count * (first.bits / 8) == self.bytes
            && self.swap <= first.bits / 8
            && !self.shared_exponent
            && self.fields().iter().zip(0..).all(in_place);
        is_array.then_some(Self { count: 1, bytes: first.bits / 8, ..*self })
    }

    /// An array with the channels of this pixel, and elements like `element`.
    #[cfg(target_arch = "x86_64")]
    pub fn with_elements(&self, element: Field) -> Self {
        let bits = u32::from(element.bits);
        let mut packing = Self::empty(bits / 8 * u32::from(self.count));
        packing
            .extend(self.fields().iter().map(|field| (field.channel, element.number, bits)), true);
        packing
    }

    /// Gives the bits of one channel another meaning.
    pub fn rename(&mut self, old: Channel, new: Channel) {
        let fields = self.list[..self.count.into()].iter_mut();
        fields.filter(|field| field.channel == old).for_each(|field| field.channel = new);
    }

    #[inline]
    pub fn fields(&self) -> &[Field] {
        &self.list[..self.count.into()]
    }

    #[inline]
    pub fn size(&self) -> usize {
        self.bytes.into()
    }

    pub fn has(&self, channel: Channel) -> bool {
        self.fields().iter().any(|field| field.channel == channel)
    }

    /// The bits that the fields take.
    pub fn used_bits(&self) -> u128 {
        let exponent = if self.shared_exponent { 31 << 27 } else { 0 };
        self.fields().iter().fold(exponent, |used, field| used | field.place(u32::MAX))
    }

    /// The word of the pixel that `bytes` begin with.
    pub fn load(&self, bytes: &[u8]) -> u128 {
        let flip = usize::from(self.swap) - 1;
        (0..self.size())
            .fold(0, |word, index| word | u128::from(bytes[index ^ flip]) << (8 * index))
    }

    /// Puts a pixel at the beginning of `bytes`.
    pub fn store(&self, word: u128, bytes: &mut [u8]) {
        let flip = usize::from(self.swap) - 1;
        for index in 0..self.size() {
            bytes[index ^ flip] = (word >> (8 * index)) as u8;
        }
    }

    /// The value of one field.
    pub fn decode(&self, field: Field, word: u128) -> f64 {
        if self.shared_exponent {
            return f64::from(field.extract(word)) * number::shared_step(word as u32 >> 27);
        }
        field.number.decode(field.bits, field.extract(word))
    }

    /// The word with these values in its fields, in order.
    pub fn encode(&self, values: [f64; 4]) -> u128 {
        if self.shared_exponent {
            return number::encode_shared(values[0], values[1], values[2]).into();
        }
        self.fields()
            .iter()
            .zip(values)
            .fold(0, |word, (field, value)| word | field.place(field.encode(value)))
    }
}

/// The bits of all channels and, unless they share one word, the bits that each is given.
#[inline]
fn measure(format: &TexelFormat) -> (u32, Option<u32>) {
    let total = format.bits.iter().map(|&bits| u32::from(bits)).sum();
    let any = u32::from(format.bits.iter().fold(0, |any, bits| any | bits));
    let widest = || format.bits.into_iter().max().map_or(0, u32::from);
    (
        total,
        (matches!(any, 8 | 16 | 32) || total > 32)
            .then(|| widest().next_power_of_two().clamp(8, 32)),
    )
}
