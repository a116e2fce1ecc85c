//! The parameters of a texture or sampler object.

use glverdict_profile::consts::*;
use glverdict_profile::tables::Tables;

/// The parameters that have been set. The others have the profile's initial values.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parameters(Vec<(u32, [u64; 4])>);

/// `GL_TEXTURE_SWIZZLE_RGBA` is these four at once.
pub(crate) const SWIZZLES: [u32; 4] =
    [TEXTURE_SWIZZLE_R, TEXTURE_SWIZZLE_G, TEXTURE_SWIZZLE_B, TEXTURE_SWIZZLE_A];

impl Parameters {
    /// The value, if it has been set. It is kept as bits so that a NaN equals itself.
    #[inline]
    pub fn stated(&self, name: u32) -> Option<[f64; 4]> {
        self.0.iter().find(|(own, _)| *own == name).map(|(_, bits)| bits.map(f64::from_bits))
    }

    /// The value, unless the profile has no such parameter.
    pub fn get(&self, tables: &Tables, name: u32) -> Option<[f64; 4]> {
        let initial = tables.parameters.get(name)?.initial;
        Some(match name {
            TEXTURE_SWIZZLE_RGBA => std::array::from_fn(|index| {
                self.stated(SWIZZLES[index]).map_or(initial[index], |value| value[0])
            }),
            _ => self.stated(name).unwrap_or(initial),
        })
    }

    /// An enum or a level, unless the profile has no such parameter.
    pub fn number(&self, tables: &Tables, name: u32) -> Option<u32> {
        self.get(tables, name).map(|value| value[0] as u32)
    }

    pub fn set(&mut self, name: u32, value: [f64; 4]) {
        if name == TEXTURE_SWIZZLE_RGBA {
            let each = SWIZZLES.into_iter().zip(value);
            return each.for_each(|(name, one)| self.set_number(name, one));
        }
        self.0.retain(|(own, _)| *own != name);
        self.0.push((name, value.map(f64::to_bits)));
    }

    pub fn set_number(&mut self, name: u32, value: impl Into<f64>) {
        self.set(name, [value.into(), 0.0, 0.0, 0.0]);
    }
}
