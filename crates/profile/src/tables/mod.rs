//! A profile resolved into the dense tables that the engine consults, for tools to read too.
//!
//! [`Profile::tables`](crate::Profile::tables) gives them. They are read-only, and later releases
//! may add fields and variants.

mod checks;
mod compiled;
mod description;
mod descriptions;
mod enum_map;
mod error_code;
mod examples;
mod forms;
mod functions;
mod internal_formats;
mod limits;
mod names;
mod resolve;
mod rows;
mod rule;
mod rules;
mod screen;
mod shape;
mod state;
mod undecoded;

use std::sync::OnceLock;

use glverdict_pixels::Kind;
use serde::{Deserialize, Serialize};

pub use checks::*;
pub use description::{Argument, Count, Description, DisplayList};
pub use descriptions::Descriptions;
pub use enum_map::EnumMap;
pub use error_code::{ErrorCode, ErrorName, ErrorSet};
pub use examples::{Examples, Need, Sweep};
pub use functions::{Availability, Functions};
pub use limits::LimitNumbers;
pub use names::{Set, Topic};
pub(crate) use resolve::Flaw;
pub use rows::*;
pub use rule::Rule;
pub use rules::{OnProxy, RuleSpec, Rules, Severity};
use screen::Screens;
pub use shape::Shape;
pub use state::StateVariable;
pub use undecoded::Undecoded;

use crate::consts;
use crate::schema::{LimitValue, Symbol};

/// Everything that differs between versions.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tables {
    /// Its functions and their descriptions.
    pub functions: Functions,
    /// Its rules, with their errors and citations.
    pub rules: Rules,
    /// Its texture targets.
    pub targets: EnumMap<Target>,
    /// Its pixel formats.
    pub formats: EnumMap<Format>,
    /// Its pixel types.
    pub types: EnumMap<Type>,
    /// Its internal formats.
    pub internal_formats: EnumMap<InternalFormat>,
    /// The parameters of its textures and samplers.
    pub parameters: EnumMap<Parameter>,
    /// Its buffer targets.
    pub buffer_targets: EnumMap<BufferTarget>,
    /// The name and the value of each limit that is one count or size.
    pub limits: EnumMap<(u32, u32)>,
    /// Every limit, with those that are fractions, ranges or several numbers.
    pub all_limits: EnumMap<LimitNumbers>,
    /// Its plain state.
    pub state: EnumMap<StateVariable>,
    /// Its major and minor version.
    pub version: [u8; 2],
    /// The widest border of an image.
    pub max_border: u8,
    /// How signed normalised integers become floats.
    pub signed_rule: SignedRule,
    /// Whether `glReadPixels` clamps colours from fixed-point buffers until told otherwise.
    pub clamps_reads: bool,
    /// Whether an unknown internal format or format may be refused for differing from the other.
    pub formats_must_match: bool,
    /// Whether clears encode sRGB without `GL_FRAMEBUFFER_SRGB`.
    pub always_encodes_srgb: bool,
    /// The internal format of a level that has no image.
    pub empty_format: u32,
    sets: Vec<Option<(Set, Vec<u32>)>>,
    readable: Vec<(Kind, Pair)>,
    /// By the order of the rows. Each is made when its function is first called.
    #[serde(skip, default = "compiled::screens")]
    screens: Vec<OnceLock<Screens>>,
}

impl Tables {
    /// A bit for the position of each argument that may fail a check of the function's row. The
    /// others are sure to pass. `words` are the arguments, and `exists` tells whether a name is
    /// that of an object.
    #[inline(always)]
    pub fn suspect_arguments(
        &self,
        description: &Description,
        words: &[i64],
        exists: impl Fn(ObjectKind, u32) -> bool,
    ) -> u32 {
        let Some(screens) = self.screens.get(description.order) else { return 0 };
        screens.get_or_init(|| Screens::new(self, description)).suspects(words, exists)
    }

    /// The enums in one of the sets under `[accepts]`.
    #[inline]
    pub fn set(&self, set: Set) -> &[u32] {
        self.sets.get(set.index()).and_then(Option::as_ref).map_or(&[], |(_, enums)| enums)
    }

    /// Every set that the profile fills, with its enums.
    pub fn sets(&self) -> impl Iterator<Item = (Set, &[u32])> {
        self.sets.iter().flatten().map(|(set, enums)| (*set, &enums[..]))
    }

    /// A limit that is one count or size, if the profile has it.
    #[inline]
    pub fn limit(&self, name: u32) -> Option<u32> {
        // Before there were shaders, one limit counted the texture units of every kind.
        let is_of_units =
            matches!(name, consts::MAX_COMBINED_TEXTURE_IMAGE_UNITS | consts::MAX_TEXTURE_COORDS);
        let of_all_units = || self.limits.get(consts::MAX_TEXTURE_UNITS).filter(|_| is_of_units);
        self.limits.get(name).or_else(of_all_units).map(|&(_, value)| value)
    }

    /// Gives another value to a limit that is one count or size, which is much quicker than
    /// [`Profile::with_limit`](crate::Profile::with_limit). `None` if it cannot have that value.
    #[doc(hidden)]
    pub fn set_limit(&mut self, name: u32, value: u32) -> Option<()> {
        let numbers = LimitNumbers::new(Symbol(name), &LimitValue::new(&[value.into()])?).ok()?;
        let (count, any) = (self.limits.position(name)?, self.all_limits.position(name)?);
        self.limits.rows_mut()[count].1 = value;
        self.all_limits.rows_mut()[any] = numbers;
        let targets = self.targets.rows_mut().iter_mut();
        let limits = targets.flat_map(|target| [&mut target.size_limit, &mut target.layer_limit]);
        limits.filter(|own| own.name == name).for_each(|own| own.value = value);
        self.screens.fill(OnceLock::new());
        Some(())
    }

    /// The target that textures of this shape are bound to.
    pub fn binding_target(&self, shape: Shape) -> Option<&Target> {
        self.targets.rows().iter().find(|target| target.shape == shape && target.is_binding())
    }

    /// The pairs that `glReadPixels` must take from a buffer of this format.
    pub fn readable<'a>(&'a self, format: &'a InternalFormat) -> impl Iterator<Item = Pair> + 'a {
        let by_kind = self.readable.iter().filter(|(kind, _)| *kind == format.texel.kind);
        by_kind.map(|&(_, pair)| pair).chain(format.read.iter().copied())
    }
}
