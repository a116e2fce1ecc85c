//! What happens to values between client memory and a texture.

/// A table of `glPixelMap`, in the order of GL's enums.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PixelMap {
    IndexToIndex,
    StencilToStencil,
    IndexToRed,
    IndexToGreen,
    IndexToBlue,
    IndexToAlpha,
    RedToRed,
    GreenToGreen,
    BlueToBlue,
    AlphaToAlpha,
}

impl PixelMap {
    /// All ten, in order.
    pub const ALL: [Self; 10] = [
        Self::IndexToIndex,
        Self::StencilToStencil,
        Self::IndexToRed,
        Self::IndexToGreen,
        Self::IndexToBlue,
        Self::IndexToAlpha,
        Self::RedToRed,
        Self::GreenToGreen,
        Self::BlueToBlue,
        Self::AlphaToAlpha,
    ];

    /// Whether its entries are colour components rather than indices.
    pub fn holds_colors(self) -> bool {
        !matches!(self, Self::IndexToIndex | Self::StencilToStencil)
    }

    /// Whether an index addresses it, so that its size must be a power of two.
    pub fn is_indexed(self) -> bool {
        (self as usize) < Self::RedToRed as usize
    }
}

/// The state of `glPixelTransfer` and `glPixelMap`. The default changes no colour, depth or
/// stencil value.
#[derive(Clone, Debug, PartialEq)]
pub struct Transfer {
    /// What red, green, blue and alpha are multiplied by.
    pub scale: [f32; 4],
    /// What is then added to them.
    pub bias: [f32; 4],
    /// What depth is multiplied by.
    pub depth_scale: f32,
    /// What is then added to it.
    pub depth_bias: f32,
    /// The bits by which colour and stencil indices move left, or right if negative.
    pub index_shift: i32,
    /// What is then added to them.
    pub index_offset: i32,
    /// Whether colours go through their maps.
    pub map_color: bool,
    /// Whether stencil indices go through their map.
    pub map_stencil: bool,
    /// An empty table stands for the initial one, so that a new state allocates nothing.
    maps: [Vec<f64>; 10],
}

impl Default for Transfer {
    fn default() -> Self {
        Self::new()
    }
}

pub(crate) static IDENTITY: Transfer = Transfer::new();

impl Transfer {
    /// GL's initial state.
    pub const fn new() -> Self {
        Self {
            scale: [1.0; 4],
            bias: [0.0; 4],
            depth_scale: 1.0,
            depth_bias: 0.0,
            index_shift: 0,
            index_offset: 0,
            map_color: false,
            map_stencil: false,
            maps: [const { Vec::new() }; 10],
        }
    }

    /// Whether it leaves every colour, depth and stencil value alone.
    #[inline]
    pub fn is_identity(&self) -> bool {
        !(self.alters_color() || self.alters_depth() || self.alters_stencil())
    }

    /// The entries of a table: at first, one zero.
    pub fn map(&self, map: PixelMap) -> &[f64] {
        let entries = &self.maps[map as usize];
        if entries.is_empty() { &[0.0] } else { entries }
    }

    /// Replaces a table. Colours are clamped to [0, 1], and stencil indices rounded.
    pub fn set_map(&mut self, map: PixelMap, entries: impl IntoIterator<Item = f64>) {
        let stored = |entry: f64| match map {
            PixelMap::IndexToIndex => entry,
            PixelMap::StencilToStencil => entry.round(),
            _ => saturate(entry),
        };
        self.maps[map as usize] = entries.into_iter().map(stored).collect();
    }

    #[inline]
    pub(crate) fn alters_color(&self) -> bool {
        // With no early exit, this is two vector comparisons.
        (0..4).fold(self.map_color, |any, index| {
            any | (self.scale[index] != 1.0) | (self.bias[index] != 0.0)
        })
    }

    #[inline]
    pub(crate) fn alters_depth(&self) -> bool {
        self.depth_scale != 1.0 || self.depth_bias != 0.0
    }

    #[inline]
    pub(crate) fn alters_stencil(&self) -> bool {
        self.map_stencil || self.index_shift != 0 || self.index_offset != 0
    }

    /// Red, green, blue or alpha after its scale and bias.
    #[inline(always)]
    pub(crate) fn scaled(&self, component: usize, value: f64) -> f64 {
        value * f64::from(self.scale[component]) + f64::from(self.bias[component])
    }

    /// Red, green, blue or alpha after its colour map.
    #[inline(always)]
    pub(crate) fn mapped(&self, component: usize, value: f64) -> f64 {
        let table = self.map(PixelMap::ALL[PixelMap::RedToRed as usize + component]);
        table[(saturate(value) * (table.len() - 1) as f64 + 0.5) as usize]
    }

    #[inline(always)]
    pub(crate) fn depth(&self, value: f64) -> f64 {
        value * f64::from(self.depth_scale) + f64::from(self.depth_bias)
    }

    pub(crate) fn stencil(&self, value: f64) -> f64 {
        let index = self.shifted(value);
        if self.map_stencil {
            self.look_up(PixelMap::StencilToStencil, index)
        } else {
            index.into()
        }
    }

    /// The red, green, blue or alpha of a colour index.
    pub(crate) fn color_of_index(&self, component: usize, value: f64) -> f64 {
        self.look_up(PixelMap::ALL[PixelMap::IndexToRed as usize + component], self.shifted(value))
    }

    /// GL leaves the fraction bits of an index to the implementation. Here it has none.
    fn shifted(&self, value: f64) -> i32 {
        let (index, distance) = (value as i64 as u32, self.index_shift.unsigned_abs());
        let shifted = if self.index_shift > 0 {
            index.checked_shl(distance)
        } else {
            index.checked_shr(distance)
        };
        (shifted.unwrap_or(0) as i32).wrapping_add(self.index_offset)
    }

    fn look_up(&self, map: PixelMap, index: i32) -> f64 {
        let table = self.map(map);
        table[index as usize & (table.len() - 1)]
    }
}

/// Clamps to [0, 1], and turns NaN into 0.
#[inline(always)]
pub(crate) fn saturate(value: f64) -> f64 {
    crate::number::clamp(value, 0.0, 1.0)
}

/// Which colours are clamped to [0, 1] on their way to client memory. Every value is also
/// clamped to what its type can hold, and integer colours only so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Clamp {
    /// None: `glGetTexImage`.
    #[default]
    Never,
    /// Those read as a normalised type, unless the image is signed normalised: `glReadPixels`
    /// with read colour clamping off.
    Normalized,
    /// All: `glReadPixels` with read colour clamping on.
    Always,
}

/// How one operation converts. The default is `glTexImage` and `glGetTexImage` of GL 4.6, on
/// one thread.
#[derive(Clone, Copy, Debug)]
pub struct Rules<'a> {
    /// The pixel transfer state. `glGetTexImage` leaves it at the default.
    pub transfer: &'a Transfer,
    /// Whether a signed client element `c` of `b` bits means `(2c + 1) / (2^b - 1)`, in both
    /// directions, as up to GL 4.1 and in GLES 2.0. Otherwise it means `c / (2^(b-1) - 1)`, as
    /// it always does to or from a signed normalised image.
    pub old_signed: bool,
    /// Which colours packing clamps.
    pub clamp: Clamp,
    /// Whether packed luminance is R + G + B (`glReadPixels`) rather than R (`glGetTexImage`).
    pub sum_luminance: bool,
    /// Whether floating-point depth is clamped to [0, 1], as every core version has it.
    pub clamp_depth: bool,
    /// The most threads that a large image may use. Zero counts as one.
    pub threads: usize,
}

impl Default for Rules<'_> {
    #[inline]
    fn default() -> Self {
        Self {
            transfer: &IDENTITY,
            old_signed: false,
            clamp: Clamp::Never,
            sum_luminance: false,
            clamp_depth: true,
            threads: 1,
        }
    }
}
