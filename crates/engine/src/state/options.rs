//! What a context is created with, besides its profile.

/// The default framebuffer and the resources of a context.
///
/// ```
/// use glverdict::{Context, Options, Profile};
///
/// let options = Options::new().size(320, 200).color_bits([5, 6, 5, 0]).memory_budget(1 << 20);
/// let gl = Context::with_options(&Profile::named("gles-3.0")?, &options);
/// # Ok::<(), glverdict::ProfileError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) size: [u32; 2],
    pub(crate) color_bits: [u8; 4],
    pub(crate) depth_bits: u8,
    pub(crate) stencil_bits: u8,
    pub(crate) srgb: bool,
    pub(crate) samples: u32,
    pub(crate) double_buffered: bool,
    pub(crate) surfaceless: bool,
    pub(crate) memory_budget: Option<u64>,
    pub(crate) threads: usize,
    pub(crate) stores_texels: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// The most bits that a channel can be stored with.
const WIDEST_CHANNEL: u8 = 32;

impl Options {
    /// A double-buffered 64×64 RGBA8 framebuffer with 24 depth and 8 stencil bits, cleared to
    /// zero; no memory budget; and as many threads as the machine has.
    pub fn new() -> Self {
        Self {
            size: [64, 64],
            color_bits: [8; 4],
            depth_bits: 24,
            stencil_bits: 8,
            srgb: false,
            samples: 0,
            double_buffered: true,
            surfaceless: false,
            memory_budget: None,
            threads: 0,
            stores_texels: true,
        }
    }

    /// The size of the default framebuffer.
    pub fn size(self, width: u32, height: u32) -> Self {
        Self { size: [width, height], ..self }
    }

    /// The bits of its red, green, blue and alpha, each up to 32.
    pub fn color_bits(self, bits: [u8; 4]) -> Self {
        Self { color_bits: bits.map(|bits| bits.min(WIDEST_CHANNEL)), ..self }
    }

    /// The bits of its depth buffer, up to 32. Zero leaves it without one.
    pub fn depth_bits(self, bits: u8) -> Self {
        Self { depth_bits: bits.min(WIDEST_CHANNEL), ..self }
    }

    /// The bits of its stencil buffer, up to 32. Zero leaves it without one.
    pub fn stencil_bits(self, bits: u8) -> Self {
        Self { stencil_bits: bits.min(WIDEST_CHANNEL), ..self }
    }

    /// Whether its colours are sRGB-encoded.
    pub fn srgb(self, srgb: bool) -> Self {
        Self { srgb, ..self }
    }

    /// Its samples for each pixel, or zero if it is not multisampled.
    pub fn samples(self, samples: u32) -> Self {
        Self { samples, ..self }
    }

    /// Whether it has a back buffer as well as a front buffer.
    pub fn double_buffered(self, double_buffered: bool) -> Self {
        Self { double_buffered, ..self }
    }

    /// With `true` there is no default framebuffer, as when EGL makes a context current without a
    /// surface. Drawing, clearing and reading then need a framebuffer object.
    pub fn surfaceless(self, surfaceless: bool) -> Self {
        Self { surfaceless, ..self }
    }

    /// The most bytes that textures, renderbuffers and buffers may take together, written or
    /// not. A call that would pass it gives `GL_OUT_OF_MEMORY` and changes nothing.
    pub fn memory_budget(self, bytes: u64) -> Self {
        Self { memory_budget: Some(bytes), ..self }
    }

    /// The most threads that converting a large image may use. Zero is as many as the machine has.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// With `false`, calls are judged as usual but no texels are stored, and all read as unknown.
    pub fn stores_texels(self, stores_texels: bool) -> Self {
        Self { stores_texels, ..self }
    }
}
