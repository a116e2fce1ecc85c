//! The values of the enums that some versions and extensions define.

use serde::{Deserialize, Serialize};

use super::{ENTRIES, Requirement, remaining};

/// Nearly every enum fits 16 bits.
const SMALL: usize = 1 << 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct EnumSet {
    small: Vec<u64>,
    large: Vec<u32>,
}

impl EnumSet {
    /// A value stays as long as any of its names does.
    pub fn of(requirements: impl Iterator<Item = Requirement>) -> Self {
        let has = remaining(requirements.filter(|own| !own.functions), ENTRIES.len());
        let mut set = Self { small: vec![0; SMALL / 64], large: Vec::new() };
        for (&(.., value), _) in ENTRIES.iter().zip(has).filter(|(_, has)| *has) {
            // A value that is no `GLenum`, such as that of `GL_TIMEOUT_IGNORED`, counts as zero.
            let value = u32::try_from(value).unwrap_or(0);
            match set.small.get_mut(value as usize / 64) {
                Some(bits) => *bits |= 1 << (value % 64),
                None => set.large.push(value),
            }
        }
        set
    }

    pub fn without(mut self, other: &Self) -> Self {
        self.small.iter_mut().zip(&other.small).for_each(|(own, other)| *own &= !other);
        self.large.retain(|value| !other.contains(*value));
        self
    }

    #[inline]
    pub fn contains(&self, value: u32) -> bool {
        match self.small.get(value as usize / 64) {
            Some(bits) => bits >> (value % 64) & 1 != 0,
            None => self.large.contains(&value),
        }
    }
}
