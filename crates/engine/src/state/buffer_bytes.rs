//! The memory of a buffer.

use std::ops::{Deref, DerefMut};

use super::OutOfMemory;

/// The least that `GL_MIN_MAP_BUFFER_ALIGNMENT` can be, which programs rely on for vector stores.
const MAP_ALIGNMENT: usize = 64;

/// Bytes that can be moved to an address that suits a mapping.
#[derive(Clone, Debug, Default)]
pub(crate) struct BufferBytes {
    memory: Vec<u8>,
    /// How much of `memory` is padding.
    start: usize,
}

impl BufferBytes {
    /// Adds zeros until there are `length` bytes.
    pub fn grow_to(&mut self, length: usize) -> Result<(), OutOfMemory> {
        if let Some(more) = length.checked_sub(self.len()) {
            self.memory.try_reserve(more).map_err(|_| OutOfMemory)?;
            self.memory.resize(self.start + length, 0);
        }
        Ok(())
    }

    /// Aligns the first byte for a mapping. It stays so until more are added.
    pub fn align(&mut self) -> Result<(), OutOfMemory> {
        let padding = |bytes: &[u8]| bytes.as_ptr().addr().wrapping_neg() % MAP_ALIGNMENT;
        if padding(self) != 0 {
            self.memory.try_reserve_exact(MAP_ALIGNMENT).map_err(|_| OutOfMemory)?;
            let (start, length) = (padding(&self.memory), self.len());
            self.memory.resize(start.max(self.start) + length, 0);
            self.memory.copy_within(self.start..self.start + length, start);
            self.memory.truncate(start + length);
            self.start = start;
        }
        Ok(())
    }
}

impl Deref for BufferBytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.memory[self.start..]
    }
}

impl DerefMut for BufferBytes {
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.memory[self.start..]
    }
}

impl PartialEq for BufferBytes {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for BufferBytes {}
