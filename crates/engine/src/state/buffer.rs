//! Buffer objects.

use std::ops::Range;

use glverdict_profile::consts::*;

use super::LARGEST_ALLOCATION;

/// What a buffer's bytes are worth.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Contents {
    /// Nothing has been written.
    #[default]
    Undefined,
    Known,
    /// Something that is not modelled or not recorded wrote to it.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Mapping {
    pub range: Range<u64>,
    pub access: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Buffer {
    pub size: u64,
    /// The flags of `glBufferStorage`, which make it immutable.
    pub storage_flags: Option<u32>,
    pub mapping: Option<Mapping>,
    pub contents: Contents,
    /// Whether an unmodelled call may have changed its size or mapping.
    pub opaque: bool,
    /// Whether a shader or a query may write to it at any time.
    pub shader_writes: bool,
    /// Whether it was first bound for indices.
    pub holds_indices: Option<bool>,
    /// Its bytes, as far as anything has needed them. The rest are zero.
    pub bytes: Vec<u8>,
}

impl Buffer {
    /// The range that other calls must keep away from.
    pub fn exclusive_mapping(&self) -> Option<&Range<u64>> {
        let mapping =
            self.mapping.as_ref().filter(|mapping| mapping.access & MAP_PERSISTENT_BIT == 0);
        mapping.map(|mapping| &mapping.range)
    }

    pub fn worth(&self) -> Contents {
        if self.opaque || self.shader_writes { Contents::Unknown } else { self.after_mapping() }
    }

    /// What a program writes through a mapping is not seen in its calls.
    fn after_mapping(&self) -> Contents {
        let is_writable = self.mapping.as_ref().is_some_and(|one| one.access & MAP_WRITE_BIT != 0);
        match self.contents {
            Contents::Undefined if is_writable => Contents::Unknown,
            contents => contents,
        }
    }

    pub fn unmap(&mut self) {
        (self.contents, self.mapping) = (self.after_mapping(), None);
    }

    /// The bytes of a range, allocated if need be. `None` if there is no memory for them.
    pub fn allocate(&mut self, range: Range<u64>) -> Option<&mut [u8]> {
        if range.is_empty() {
            return Some(&mut []);
        }
        let end = usize::try_from(range.end).ok().filter(|_| range.end <= LARGEST_ALLOCATION)?;
        if let Some(more) = end.checked_sub(self.bytes.len()) {
            self.bytes.try_reserve(more).ok()?;
            self.bytes.resize(end, 0);
        }
        self.bytes.get_mut(range.start as usize..end)
    }

    /// Like [`Buffer::allocate`], for writing.
    pub fn write(&mut self, range: Range<u64>) -> Option<&mut [u8]> {
        self.allocate(range.clone())?;
        if self.contents == Contents::Undefined || range == (0..self.size) {
            self.contents = Contents::Known;
        }
        self.allocate(range)
    }
}
