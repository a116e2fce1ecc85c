//! Which texels of an image have no value to rely on, and why.

use glverdict_profile::registry::Function;
use glverdict_profile::tables::Aspects;

/// A box of texels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Region {
    pub offset: [u32; 3],
    pub size: [u32; 3],
}

impl Region {
    pub fn whole(size: [u32; 3]) -> Self {
        Self { offset: [0; 3], size }
    }

    pub fn is_empty(&self) -> bool {
        self.size.contains(&0)
    }

    fn end(&self, axis: usize) -> u32 {
        self.offset[axis].saturating_add(self.size[axis])
    }

    pub fn intersection(&self, other: &Region) -> Option<Region> {
        let offset: [u32; 3] =
            std::array::from_fn(|axis| self.offset[axis].max(other.offset[axis]));
        let size = std::array::from_fn(|axis| {
            self.end(axis).min(other.end(axis)).saturating_sub(offset[axis])
        });
        Some(Region { offset, size }).filter(|region| !region.is_empty())
    }

    /// The slabs that are left around `hole`, which lies within the region.
    fn around(mut self, hole: &Region) -> impl Iterator<Item = Region> + use<> {
        let mut slabs = [Region::default(); 6];
        for axis in (0..3).rev() {
            let (mut before, mut after) = (self, self);
            before.size[axis] = hole.offset[axis] - self.offset[axis];
            (after.offset[axis], after.size[axis]) =
                (hole.end(axis), self.end(axis) - hole.end(axis));
            (slabs[2 * axis], slabs[2 * axis + 1]) = (before, after);
            (self.offset[axis], self.size[axis]) = (hole.offset[axis], hole.size[axis]);
        }
        slabs.into_iter().filter(|slab| !slab.is_empty())
    }
}

/// Where a call stands: its line in a script, or else its count on the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CallSite {
    Line(u64),
    Count(u64),
}

/// Why texels have no value to rely on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// This call left them undefined.
    Undefined(Function, CallSite),
    /// They are defined, by something that is not modelled or not recorded.
    Unknown,
}

impl Doubt {
    /// The doubt most worth telling: that texels are undefined, before that they are unknown.
    pub fn gravest(doubts: impl Iterator<Item = Doubt>) -> Option<Doubt> {
        doubts.min_by_key(|doubt| *doubt == Doubt::Unknown)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Patch {
    pub region: Region,
    pub aspects: Aspects,
    pub doubt: Doubt,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Doubts(Vec<Patch>);

/// An atlas filled glyph by glyph splinters its undefined area. Past this many pieces the
/// smaller half is taken as defined, which can miss a warning but never invents one.
const MOST_PATCHES: usize = 512;

impl Doubts {
    /// Starts again for a new image, all of it in doubt or none.
    #[inline]
    pub fn reset(&mut self, size: [u32; 3], doubt: Option<Doubt>) {
        self.0.clear();
        let (region, aspects) = (Region::whole(size), Aspects::ALL);
        self.0.extend(doubt.map(|doubt| Patch { region, aspects, doubt }));
    }

    /// Whether one patch says that all of a region is unknown.
    #[inline]
    pub fn is_unknown(&self, region: Region, aspects: Aspects) -> bool {
        self.0.iter().any(|own| {
            own.doubt == Doubt::Unknown && own.region == region && own.aspects.has(aspects)
        })
    }

    /// Records a write. With no doubt, it defined the texels.
    pub fn write(&mut self, region: Region, aspects: Aspects, doubt: Option<Doubt>) {
        for index in (0..self.0.len()).rev() {
            let patch = self.0[index];
            let shares_aspects = patch.aspects.intersection(aspects) != Aspects::NONE;
            let Some(hole) = patch.region.intersection(&region).filter(|_| shares_aspects) else {
                continue;
            };
            self.0.swap_remove(index);
            self.0.extend(patch.region.around(&hole).map(|region| Patch { region, ..patch }));
            let rest = Patch { region: hole, aspects: patch.aspects.without(aspects), ..patch };
            self.0.extend((rest.aspects != Aspects::NONE).then_some(rest));
        }
        let doubt = doubt.filter(|_| !region.is_empty());
        self.0.extend(doubt.map(|doubt| Patch { region, aspects, doubt }));
        if self.0.len() > MOST_PATCHES {
            let volume =
                |patch: &Patch| patch.region.size.iter().map(|&n| u128::from(n)).product::<u128>();
            self.0.sort_by_key(|patch| std::cmp::Reverse(volume(patch)));
            self.0.truncate(MOST_PATCHES / 2);
        }
    }

    /// Gives the box at `offset` the doubts that a region of `source` has.
    pub fn copy(&mut self, source: &Self, region: Region, offset: [u32; 3], aspects: Aspects) {
        self.write(Region { offset, ..region }, aspects, None);
        for Patch { region: part, aspects, doubt } in source.within(region, aspects) {
            let offset =
                std::array::from_fn(|axis| part.offset[axis] - region.offset[axis] + offset[axis]);
            self.write(Region { offset, ..part }, aspects, Some(doubt));
        }
    }

    /// The doubtful parts of a region.
    pub fn within(&self, region: Region, aspects: Aspects) -> impl Iterator<Item = Patch> {
        self.0.iter().filter_map(move |patch| {
            let aspects = Some(patch.aspects.intersection(aspects))
                .filter(|shared| *shared != Aspects::NONE)?;
            Some(Patch { region: patch.region.intersection(&region)?, aspects, doubt: patch.doubt })
        })
    }

    /// The doubt most worth telling about a region.
    pub fn gravest(&self, region: Region, aspects: Aspects) -> Option<Doubt> {
        Doubt::gravest(self.within(region, aspects).map(|patch| patch.doubt))
    }

    /// The doubts of the next mipmap level, which has `size` and shrinks along these axes.
    pub fn halved(&self, size: [u32; 3], shrinks: [bool; 3]) -> Self {
        let halve = |patch: &Patch| {
            let mut region = patch.region;
            for axis in (0..3).filter(|&axis| shrinks[axis]) {
                region.offset[axis] =
                    (patch.region.offset[axis] / 2).min(size[axis].saturating_sub(1));
                region.size[axis] =
                    patch.region.end(axis).div_ceil(2).min(size[axis]) - region.offset[axis];
            }
            Patch { region, ..*patch }
        };
        Self(self.0.iter().map(halve).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubts_agree_with_a_texel_by_texel_account() {
        const SIZE: u32 = 5;
        let mut doubts = Doubts::default();
        doubts.reset([SIZE; 3], Some(Doubt::Unknown));
        let mut doubtful = [true; SIZE.pow(3) as usize];
        let mut seed = 1u32;
        let mut next = |bound: u32| {
            seed = seed.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (seed >> 16) % bound
        };
        for _ in 0..200 {
            let offset = [(); 3].map(|()| next(SIZE));
            let region = Region { offset, size: offset.map(|start| next(SIZE - start + 1)) };
            let doubt = (next(3) == 0).then_some(Doubt::Unknown);
            doubts.write(region, Aspects::ALL, doubt);
            for (index, expected) in (0..).zip(&mut doubtful) {
                let texel = Region {
                    offset: [index % SIZE, index / SIZE % SIZE, index / SIZE / SIZE],
                    size: [1; 3],
                };
                if texel.intersection(&region).is_some() {
                    *expected = doubt.is_some();
                }
                assert_eq!(doubts.within(texel, Aspects::COLOR).count(), usize::from(*expected));
            }
        }
    }
}
