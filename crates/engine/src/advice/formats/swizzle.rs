//! Which stored channel a shader sees in each component, and how a swizzle changes that.

use glverdict_pixels::{Channel, TexelFormat};
use glverdict_profile::consts::*;

/// For red, green, blue and alpha: the component, or the `GL_ZERO` or `GL_ONE`, that it is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Swizzle(pub [u32; 4]);

impl Swizzle {
    pub const IDENTITY: Self = Self([RED, GREEN, BLUE, ALPHA]);

    /// How sampling spreads a format's channels. Luminance, intensity and depth count as red.
    pub fn of(texel: &TexelFormat) -> Self {
        let own =
            |channel, component, otherwise| if texel.has(channel) { component } else { otherwise };
        let alpha = own(Channel::Alpha, ALPHA, ONE);
        Self(match () {
            () if texel.has(Channel::Intensity) => [RED; 4],
            () if texel.has(Channel::Luminance) => [RED, RED, RED, alpha],
            () if texel.has(Channel::Depth) || texel.has(Channel::Stencil) => {
                [RED, ZERO, ZERO, ONE]
            }
            () => [
                own(Channel::Red, RED, ZERO),
                own(Channel::Green, GREEN, ZERO),
                own(Channel::Blue, BLUE, ZERO),
                alpha,
            ],
        })
    }

    /// The swizzle that gives the same spread from a format with as few channels: red, or red and green.
    pub fn compact(self) -> Self {
        match self.0 {
            [ZERO, ZERO, ZERO, ALPHA] => Self([ZERO, ZERO, ZERO, RED]),
            [RED, RED, RED, ALPHA] => Self([RED, RED, RED, GREEN]),
            [RED, RED, RED, _] => self,
            _ => Self::IDENTITY,
        }
    }

    pub fn apply<T: Copy>(self, values: [T; 4], zero: T, one: T) -> [T; 4] {
        self.0.map(|source| match source {
            RED..=ALPHA => values[(source - RED) as usize],
            ONE => one,
            _ => zero,
        })
    }

    /// What a shader sees if `outer` is applied after this one.
    pub fn then(self, outer: Self) -> Self {
        Self(outer.apply(self.0, ZERO, ONE))
    }

    /// The plainest swizzle that does the same to a format. Two that do the same give the same one.
    pub fn plainest_for(self, texel: &TexelFormat) -> Self {
        let spread = Self::of(texel);
        match spread.then(self).0 {
            whole if whole == spread.0 => Self::IDENTITY,
            [BLUE, GREEN, RED, ONE] if spread.0[3] == ONE => Self([BLUE, GREEN, RED, ALPHA]),
            whole => Self(whole),
        }
    }

    /// What to store so that this swizzle shows `values`.
    pub fn undo<T: Copy>(self, values: [T; 4], zero: T, one: T) -> [T; 4] {
        Self::IDENTITY.0.map(|component| match self.0.iter().position(|own| *own == component) {
            Some(shown) => values[shown],
            None if component == ALPHA => one,
            None => zero,
        })
    }

    /// Whether a texture that is spread so can show all that one which is spread as `wanted` can.
    pub fn can_show(self, wanted: Self) -> bool {
        let pairs = || self.0.into_iter().zip(wanted.0);
        pairs().all(|(own, want)| {
            (own >= RED || own == want) && pairs().all(|(other, also)| other != own || also == want)
        })
    }

    /// As GLSL would write it for a sampled value called `t`.
    pub fn in_shader(self) -> String {
        let parts = self.apply(["t.r", "t.g", "t.b", "t.a"], "0", "1");
        match self.0.iter().all(|source| *source >= RED) {
            true => format!("t.{}", parts.concat().replace("t.", "")),
            false => format!("vec4({})", parts.join(", ")),
        }
    }
}
