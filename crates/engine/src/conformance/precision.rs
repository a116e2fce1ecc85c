//! How far a driver's texels may lie from the engine's.
//!
//! GL lets a driver round either way, and store a format with other bits than its name says. So
//! the tolerance is that of the coarsest format that the calls so far have passed texels through.

use glverdict_pixels::{Channel, Encoding, Kind, TexelFormat};
use glverdict_profile::consts::GENERATE_MIPMAP;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Compression, InternalFormat, PixelUse, Set, Topic};

use crate::call::Value;
use crate::set_up::described::{Described, byte_pointers, enums};

/// Any normalised format may be stored with as few bits as these.
const COLOR_BITS: u8 = 8;
const DEPTH_BITS: u8 = 16;
/// Decoders of block formats interpolate as they see fit.
const DECODED_BITS: u8 = 5;
/// A texel may be off by one step for rounding into a format, and by one for rounding out of it.
const STEPS: f32 = 2.0;
/// Drivers convert through 32-bit floats, and may flush what is too small for a half.
const FLOAT_NOISE: f32 = 1.0 / 16384.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Precision {
    /// The largest step of red, green, blue, alpha and depth.
    steps: [f32; 5],
    /// The largest step of a floating-point format, as a part of the value.
    relative: f32,
    /// The high bits of a stencil index that some format lacks, though a driver may keep them.
    pub stencil_slack: u32,
    /// Why no texel has a value that the specification fixes.
    pub unspecified: Option<&'static str>,
    has_blocks: bool,
    has_transfer: bool,
    has_luminance: bool,
}

const ENCODED: &str = "how texels are compressed is up to the driver";
const FILTERED: &str = "how mipmaps are filtered is up to the driver";
const TRANSFERRED: &str = "pixel transfer magnifies the driver's rounding";
pub(super) const WINDOW: &str =
    "which colour buffers an off-screen surface has is up to the driver";
const LUMINANCE_COPIED: &str = "how a luminance buffer is copied is not settled";
const REUSED: &str = "a buffer holds pixels that the driver has rounded";

impl Precision {
    /// Takes in a call that the engine has accepted.
    pub fn note(&mut self, call: Described) {
        let Some(topic) = call.topic else { return };
        let had_luminance = self.has_luminance;
        let format = call.internal_format();
        format.inspect(|format| self.note_storage(format, call));
        if let Some(client) = call.client_format().filter(|client| !client.integer) {
            self.note_encoding(&client.channels, client.encoding);
        }
        if call.reads_framebuffer() {
            self.coarsen(Channel::Intensity, COLOR_BITS);
            self.coarsen(Channel::Depth, DEPTH_BITS);
        }
        let compresses = format.is_some_and(|format| format.compressed.is_some());
        self.has_blocks |= compresses;
        self.has_transfer |= topic == Topic::PixelTransfer;
        let stores_pixels = call.copies_framebuffer() || call.pixel_use() == Some(PixelUse::Image);
        let may_encode = if call.has(Param::internalformat) { compresses } else { self.has_blocks };
        let packs_into_buffer = byte_pointers(call.call).any(|(position, is_output)| {
            is_output && matches!(call.call.arguments()[position], Value::Int(_) | Value::Null)
        });
        self.unspecified = self.unspecified.or(match topic {
            _ if stores_pixels && may_encode => Some(ENCODED),
            Topic::GenerateMipmap => Some(FILTERED),
            Topic::TexParameter if call.uint(Param::pname) == Some(GENERATE_MIPMAP) => {
                Some(FILTERED)
            }
            _ if call.reads_framebuffer() && self.has_transfer => Some(TRANSFERRED),
            Topic::ReadBuffer | Topic::DrawBuffer if names_window_buffer(call) => Some(WINDOW),
            _ if call.copies_framebuffer() && had_luminance => Some(LUMINANCE_COPIED),
            _ if packs_into_buffer => Some(REUSED),
            _ => None,
        });
    }

    fn note_storage(&mut self, format: &InternalFormat, call: Described) {
        let by_type =
            format.stored_by_type.iter().filter(|by| Some(by.0) == call.uint(Param::r#type));
        let by_type = by_type.filter_map(|&(_, stored)| call.tables.internal_formats.get(stored));
        by_type.chain([format]).for_each(|format| self.note_texel(&format.texel));
        if format.compressed == Some(Compression::Specific) {
            self.coarsen(Channel::Intensity, DECODED_BITS);
            self.relative = self.relative.max(step(DECODED_BITS));
        }
    }

    fn note_texel(&mut self, texel: &TexelFormat) {
        use Channel::*;
        self.has_luminance |= texel.has(Luminance) || texel.has(Intensity);
        if texel.has(Stencil) {
            self.stencil_slack |= u32::MAX << texel.bits_of(Stencil).min(COLOR_BITS);
        }
        let channels = [Red, Green, Blue, Alpha, Luminance, Intensity, Depth];
        for channel in channels.into_iter().filter(|channel| texel.has(*channel)) {
            let bits = texel.bits_of(channel);
            match texel.kind {
                _ if channel == Depth => self.coarsen(channel, bits.min(DEPTH_BITS)),
                Kind::Unorm => self.coarsen(channel, bits.min(COLOR_BITS)),
                Kind::Snorm => self.coarsen(channel, bits.min(COLOR_BITS) - 1),
                Kind::Float if texel.shared > 0 => {
                    self.note_encoding(&[], Encoding::SharedExponent)
                }
                Kind::Float if bits < 16 => self.note_encoding(&[], Encoding::PackedFloat),
                Kind::Float if bits < 32 => self.note_encoding(&[], Encoding::F16),
                _ => {}
            }
        }
    }

    fn note_encoding(&mut self, channels: &[Channel], encoding: Encoding) {
        let (bits, mantissa) = match encoding {
            Encoding::U8 => ([8; 4], 0),
            Encoding::I8 => ([7; 4], 0),
            Encoding::U16 | Encoding::I16 => ([15; 4], 0),
            Encoding::Packed { bits, .. } => (bits, 0),
            Encoding::F16 => ([0; 4], 10),
            Encoding::PackedFloat => ([0; 4], 5),
            Encoding::SharedExponent => ([0; 4], 8),
            _ => return,
        };
        channels.iter().zip(bits).for_each(|(channel, bits)| self.coarsen(*channel, bits));
        self.relative = self.relative.max(step(mantissa));
    }

    fn coarsen(&mut self, channel: Channel, bits: u8) {
        let slots = match channel {
            Channel::Red => 0..1,
            Channel::Green => 1..2,
            Channel::Blue => 2..3,
            Channel::Alpha => 3..4,
            Channel::Luminance => 0..3,
            Channel::Intensity => 0..4,
            Channel::Depth => 4..5,
            Channel::Stencil | Channel::Index => 0..0,
        };
        self.steps[slots].iter_mut().for_each(|largest| *largest = largest.max(step(bits)));
    }

    /// The tolerance of each component of a pixel that is read with `channels`.
    pub fn tolerance(&self, channels: &[Channel], pixel: [f32; 4]) -> [f32; 4] {
        let [red, green, blue, alpha, depth] = self.steps;
        let steps = match channels[0] {
            Channel::Depth => [depth; 4],
            // glReadPixels adds up red, green and blue to make luminance.
            Channel::Luminance => [red + green + blue; 4].map(|sum| sum.max(alpha)),
            _ => [red, green, blue, alpha],
        };
        let largest = pixel.into_iter().map(f32::abs).fold(0.0, f32::max);
        steps.map(|step| STEPS * (step + self.relative * largest) + FLOAT_NOISE * largest.max(1.0))
    }
}

/// Whether a call chooses among the default framebuffer's buffers, on a profile that has several.
pub(super) fn names_window_buffer(call: Described) -> bool {
    let buffers = call.tables.set(Set::WindowBuffers);
    buffers.len() > 1 && enums(call.call).any(|(_, value)| buffers.contains(&value))
}

/// The distance between neighbouring values of so many bits. With no bits there are no values.
fn step(bits: u8) -> f32 {
    if bits == 0 { 0.0 } else { 1.0 / (2_f32.powi(bits.into()) - 1.0) }
}
