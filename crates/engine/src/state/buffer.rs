//! Buffer objects.

use std::ops::Range;

use glverdict_profile::consts::*;

use super::buffer_bytes::BufferBytes;
use super::{LARGEST_ALLOCATION, OutOfMemory};

/// What is known of a buffer's bytes.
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
    /// What `glBufferData` said of its use.
    pub usage: Option<u32>,
    pub mapping: Option<Mapping>,
    pub contents: Contents,
    /// Whether a call without a verdict may have changed its size or mapping.
    pub is_unknown: bool,
    /// Whether something that is not followed may write to it at any time.
    pub shader_writes: bool,
    /// Whether it was first bound for indices.
    pub holds_indices: Option<bool>,
    /// Its bytes, as far as anything has needed them. The rest are zero.
    pub bytes: BufferBytes,
}

impl Buffer {
    /// The range that other calls must keep away from.
    pub fn exclusive_mapping(&self) -> Option<&Range<u64>> {
        let mapping =
            self.mapping.as_ref().filter(|mapping| mapping.access & MAP_PERSISTENT_BIT == 0);
        mapping.map(|mapping| &mapping.range)
    }

    pub fn known_contents(&self) -> Contents {
        if self.is_unknown || self.shader_writes { Contents::Unknown } else { self.after_mapping() }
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

    /// Whether a range overlaps the one that other calls must keep away from.
    pub fn is_mapped_within(&self, range: &Range<u64>) -> bool {
        self.exclusive_mapping().is_some_and(|own| own.start < range.end && range.start < own.end)
    }

    /// Its bytes from an offset on, with zeros for ever after those that are allocated.
    pub fn bytes_from(&self, offset: u64) -> impl Iterator<Item = u8> {
        let stored = self.bytes.get(offset.try_into().unwrap_or(usize::MAX)..).unwrap_or_default();
        stored.iter().copied().chain(std::iter::repeat(0))
    }

    /// The bytes of a range, which are allocated if need be.
    pub fn allocate(&mut self, range: Range<u64>) -> Result<&mut [u8], OutOfMemory> {
        if range.is_empty() {
            return Ok(&mut []);
        }
        OutOfMemory::unless(range.end <= LARGEST_ALLOCATION)?;
        let end = usize::try_from(range.end).map_err(|_| OutOfMemory)?;
        self.bytes.grow_to(end)?;
        Ok(&mut self.bytes[range.start as usize..end])
    }

    /// Like [`Buffer::allocate`], for writing.
    pub fn write(&mut self, range: Range<u64>) -> Result<&mut [u8], OutOfMemory> {
        self.allocate(range.clone())?;
        if self.contents == Contents::Undefined || range == (0..self.size) {
            self.contents = Contents::Known;
        }
        self.allocate(range)
    }

    /// The mapped range, if there is one and there is memory for it. The whole buffer is allocated,
    /// so that it never moves while it is mapped.
    pub fn mapped_bytes(&mut self) -> Option<&mut [u8]> {
        let Mapping { range, access } = self.mapping.clone()?;
        self.allocate(0..self.size).ok()?;
        self.bytes.align().ok()?;
        if access & MAP_WRITE_BIT != 0 { self.write(range) } else { self.allocate(range) }.ok()
    }
}
