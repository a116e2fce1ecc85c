//! The names and numbers that the profiles' tables hold between them.

use std::collections::HashSet;
use std::hash::Hash;
use std::sync::OnceLock;

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Function;
use glverdict_profile::tables::{Aspects, InternalFormat, Set, Shape, Tables, Target};

use super::scene::Codecs;
use super::stage::Stage;
use crate::call::{Call, Value};
use crate::set_up::steps::{self, gl};
use crate::violation::Status;

/// An enum that means nothing anywhere.
pub(super) const JUNK: u32 = 0x1234;

#[derive(Default)]
pub(super) struct Space {
    /// The profiles that the set-up calls should suit.
    pub profiles: Vec<Profile>,
    /// Those profiles, and the others whose enums are tried.
    sources: Vec<Profile>,
    pub targets: Vec<Target>,
    pub internals: Vec<Internal>,
    /// Every format with every type.
    pub pairs: Vec<[u32; 2]>,
    /// The pairs that make sense by themselves.
    pub sound_pairs: Vec<[u32; 2]>,
    pub codecs: Codecs,
    /// The formats for calls that need a compressed one, and a sized one that is renderable.
    pub usual_compressed: u32,
    pub usual_sized: u32,
    queries: OnceLock<Vec<u32>>,
}

/// An internal format, with the pixels that suit it best.
pub(super) struct Internal {
    pub row: InternalFormat,
    pub pair: [u32; 2],
    /// Whether some profile lets `glTexImage2D` make an image of it from those.
    pub uploads: bool,
}

impl Internal {
    /// Its name, with the format and type of its pixels.
    pub fn formats(&self) -> [u32; 3] {
        [self.row.name, self.pair[0], self.pair[1]]
    }
}

/// The items, without those that have the same key as an earlier one.
pub(super) fn distinct_by<T, K: Eq + Hash>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(key(item))).collect()
}

pub(crate) fn distinct<T: Clone + Eq + Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    distinct_by(items, T::clone)
}

/// A stage for each of the profiles that takes the set-up.
fn stages(profiles: &[Profile], set_up: &[Call]) -> Vec<Stage> {
    profiles.iter().filter_map(|profile| Stage::after(profile, set_up, false)).collect()
}

impl Space {
    pub fn new(profiles: &[Profile], others: &[Profile]) -> Self {
        let sources = [profiles, others].concat();
        let mut space = Self { profiles: profiles.to_vec(), sources, ..Self::default() };
        let targets = space.tables().flat_map(|tables| tables.targets.rows()).cloned();
        space.targets = distinct_by(targets, |target| target.name);
        let types = space.types();
        let with_types = |format| types.iter().map(move |pixel_type| [format, *pixel_type]);
        space.pairs = space.formats().into_iter().flat_map(with_types).collect();
        space.sound_pairs =
            space.pairs.iter().copied().filter(|pair| space.is_sound(*pair)).collect();
        space.internals = space.find_internals();
        let rows = space.internals.iter().map(|internal| &internal.row);
        space.codecs = rows
            .filter_map(|row| Some((row.name, crate::set_up::steps::Blocks::of(row)?)))
            .collect();
        space.usual_compressed = space.most_usual(InternalFormat::is_specific_compressed);
        space.usual_sized =
            space.most_usual(|row| row.sized && row.renderbuffer && row.aspects == Aspects::COLOR);
        space
    }

    pub fn tables(&self) -> impl Iterator<Item = &Tables> {
        self.sources.iter().map(Profile::tables)
    }

    /// What the tables give of each profile that the set-up calls should suit.
    pub fn each<T>(&self, of: impl Fn(&Tables) -> Option<T>) -> impl Iterator<Item = T> {
        self.profiles.iter().map(Profile::tables).filter_map(of)
    }

    pub fn has(&self, function: Function) -> bool {
        self.profiles.iter().any(|profile| profile.tables().functions.has(function))
    }

    /// `usual`, then what the tables give, then an enum that none has.
    pub fn names<'a, I: IntoIterator<Item = u32>>(
        &'a self,
        usual: u32,
        of: impl Fn(&'a Tables) -> I,
    ) -> Vec<u32> {
        distinct([usual].into_iter().chain(self.tables().flat_map(of)).chain([JUNK]))
    }

    pub fn set(&self, usual: u32, set: Set) -> Vec<u32> {
        self.names(usual, |tables| tables.set(set).iter().copied())
    }

    pub fn formats(&self) -> Vec<u32> {
        self.names(RGBA, |tables| tables.formats.rows().iter().map(|row| row.name))
    }

    pub fn types(&self) -> Vec<u32> {
        self.names(UNSIGNED_BYTE, |tables| tables.types.rows().iter().map(|row| row.name))
    }

    pub fn internal_names(&self) -> Vec<u32> {
        self.internals.iter().map(|internal| internal.row.name).chain([JUNK]).collect()
    }

    /// Each internal format with each format and type that a profile's table lists for it.
    pub fn listed_uploads(&self) -> impl Iterator<Item = [u32; 3]> {
        let rows = self.tables().flat_map(|tables| tables.internal_formats.rows());
        rows.flat_map(|row| row.uploads.iter().map(|pair| [row.name, pair.0, pair.1]))
    }

    /// The values that the profiles give to some limits.
    pub fn limits(&self, names: &[u32]) -> Vec<i64> {
        let tables = self.profiles.iter().map(Profile::tables);
        let values = tables.flat_map(|own| names.iter().filter_map(|name| own.limit(*name)));
        distinct(values.map(i64::from))
    }

    /// The limits on the sizes of a target that shrink with the level, and those on its layers.
    pub fn size_limits(&self, target: &Target) -> [Vec<i64>; 2] {
        [target.size_limit, target.layer_limit].map(|limit| self.limits(&[limit.name]))
    }

    /// The width and height of an attached image: 4, unless a renderbuffer cannot be as large.
    pub fn attachment_side(&self) -> u32 {
        self.limits(&[MAX_RENDERBUFFER_SIZE]).into_iter().fold(4, i64::min) as u32
    }

    pub fn binding(&self, shape: Shape) -> Option<&Target> {
        self.targets.iter().find(|target| target.shape == shape && target.is_binding())
    }

    pub fn internal(&self, name: u32) -> Option<&Internal> {
        self.internals.iter().find(|internal| internal.row.name == name)
    }

    /// The first internal format that suits, among those that the most profiles have.
    fn most_usual(&self, suits: impl Fn(&InternalFormat) -> bool) -> u32 {
        let lacking = |name: &u32| {
            let rows = self.profiles.iter().map(|one| one.tables().internal_formats.get(*name));
            rows.filter(|row| !row.is_some_and(&suits)).count()
        };
        self.internals.iter().map(|internal| internal.row.name).min_by_key(lacking).unwrap_or(RGBA8)
    }

    /// One internal format for each class that the rules on pixels tell apart.
    pub fn classes(&self) -> Vec<&Internal> {
        distinct_by(&self.internals, |Internal { row, .. }| {
            (row.aspects, row.integer, row.is_specific_compressed())
        })
    }

    /// One internal format for each of the finer classes that the rules on copies tell apart.
    pub fn copy_classes(&self) -> Vec<&Internal> {
        distinct_by(&self.internals, |Internal { row, .. }| {
            let (texel, name) = (&row.texel, row.name);
            let uses = |tables: &Tables| {
                let own = tables.internal_formats.get(name)?;
                Some([own.image, own.renderable, own.copyable, own.sub_image, own.whole_blocks])
            };
            let uses: Vec<_> = self.profiles.iter().map(|profile| uses(profile.tables())).collect();
            let form = (row.sized, row.compressed.is_some(), row.shapes.clone(), row.base == RGBA);
            (row.aspects, texel.kind, texel.srgb, texel.shared, form, uses)
        })
    }

    /// The names that the engine answers in `glGetIntegerv` on some profile.
    pub fn queries(&self) -> &[u32] {
        self.queries.get_or_init(|| {
            let mut stages = stages(&self.sources, &[]);
            // The enums of the other queries lie in these ranges.
            let limits =
                self.tables().flat_map(|tables| tables.all_limits.rows()).map(|row| row.name());
            let variables =
                self.tables().flat_map(|tables| tables.state.rows()).map(|row| row.name);
            let candidates = limits.chain(0x0B00..0x0E00).chain(0x8000..0x9700).chain(variables);
            let answered = candidates.filter(|name| {
                let call = gl!(GetIntegerv(*name, Value::Output));
                let mut verdicts = stages.iter_mut().map(|stage| stage.judge(&call));
                verdicts.any(|verdict| verdict.status() == Status::Checked && !verdict.is_refused())
            });
            distinct([MAX_TEXTURE_SIZE].into_iter().chain(answered).chain([JUNK]))
        })
    }

    /// The names that have a value for each index on some profile, and one that has not.
    pub fn indexed_queries(&self) -> Vec<u32> {
        self.names(DEPTH_FUNC, |tables| {
            let limits = tables
                .all_limits
                .rows()
                .iter()
                .filter(|own| own.is_indexed())
                .map(|own| own.name());
            tables
                .state
                .rows()
                .iter()
                .filter(|own| own.per.is_some())
                .map(|own| own.name)
                .chain(limits)
        })
    }

    fn is_sound(&self, [format, pixel_type]: [u32; 2]) -> bool {
        let listed = |tables: &Tables| {
            let packs = &tables.types.get(pixel_type)?.formats;
            let whole = tables.formats.get(format)?.aspects != Aspects::DEPTH_STENCIL;
            Some(packs.is_empty() && whole || packs.contains(&format))
        };
        self.tables().any(|tables| listed(tables) == Some(true))
    }

    /// The plainest formats come first, since the first case that shows something is kept.
    fn find_internals(&self) -> Vec<Internal> {
        let rows = self.tables().flat_map(|tables| tables.internal_formats.rows());
        let mut rows = distinct_by(rows, |row| row.name);
        rows.sort_by_key(|row| {
            let bits = row.texel.bits.into_iter().filter(|bits| *bits != 0);
            let is_odd = bits.clone().any(|bits| ![8, 16, 24, 32].contains(&bits));
            let (is_usual, is_count) = ([RGBA, RGBA8].contains(&row.name), row.name <= 4);
            (!is_usual, row.compressed.is_some(), is_odd, is_count, !row.sized && !is_usual)
        });
        let mut stages = stages(&self.profiles, &steps::texture(TEXTURE_2D, 1));
        rows.into_iter().map(|row| self.with_pixels(row, &mut stages)).collect()
    }

    fn with_pixels(&self, row: &InternalFormat, stages: &mut [Stage]) -> Internal {
        let rows = self.tables().filter_map(|tables| tables.internal_formats.get(row.name));
        let listed =
            rows.flat_map(|row| &row.uploads).map(|&(format, pixel_type)| [format, pixel_type]);
        let suits = |[format, _]: &[u32; 2]| {
            let mut own = self.tables().filter_map(|tables| tables.formats.get(*format));
            own.any(|format| (format.aspects, format.integer) == (row.aspects, row.integer))
        };
        let mut others: Vec<_> = self.sound_pairs.iter().copied().filter(suits).collect();
        others.sort_by_key(|[format, _]| *format != row.base);
        let scored = listed.chain(others.into_iter().take(3)).map(|pair| {
            let call = gl!(TexImage2D(TEXTURE_2D, 0, row.name, 4, 4, 0, pair[0], pair[1], 0));
            let refusals = stages.iter_mut().map(|stage| stage.judge(&call).is_refused());
            (refusals.filter(|refused| *refused).count(), pair)
        });
        let best = scored.min_by_key(|(refusals, _)| *refusals);
        let (refusals, pair) = best.unwrap_or((usize::MAX, [RGBA, UNSIGNED_BYTE]));
        Internal { row: row.clone(), pair, uploads: refusals < stages.len() }
    }
}
