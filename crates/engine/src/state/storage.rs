//! The texels of all images, kept apart from the images so that textures can share them.

use std::ops::{Index, IndexMut};

use glverdict_pixels::TexelFormat;

use super::{Definition, Doubt, Doubts, Id, Image};

/// The most bytes that one image or buffer may really take. Larger ones can be defined and
/// judged, but writing to them gives `GL_OUT_OF_MEMORY`.
pub(crate) const LARGEST_ALLOCATION: u64 = 1 << 32;

/// The one way in which applying a call can fail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OutOfMemory;

impl OutOfMemory {
    #[inline]
    pub fn unless(has_room: bool) -> Result<(), Self> {
        if has_room { Ok(()) } else { Err(Self) }
    }

    /// The checks have ruled out every other reason why storing texels could fail.
    #[inline]
    pub fn from_storing(result: Result<(), glverdict_pixels::Error>) -> Result<(), Self> {
        Self::unless(result != Err(glverdict_pixels::Error::OutOfMemory))
    }

    /// Fails unless so many texels of a format may be allocated.
    #[inline]
    pub fn unless_fits(texel: TexelFormat, size: [u32; 3]) -> Result<(), Self> {
        // No texel takes more than 16 bytes, which spares small images the exact sum.
        let most = size.iter().fold(16u64, |bytes, &size| bytes.saturating_mul(size.into()));
        let exact = || glverdict_pixels::Image::storage_bytes(texel, size).unwrap_or(u64::MAX);
        Self::unless(most <= LARGEST_ALLOCATION || exact() <= LARGEST_ALLOCATION)
    }
}

/// Texels, and which of them have no value to rely on.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Storage {
    pub texels: glverdict_pixels::Image,
    pub doubts: Doubts,
    /// Whether a shader, or a texture whose state is unknown, may write to it at any time.
    pub is_exposed: bool,
}

impl Default for Storage {
    fn default() -> Self {
        Self::new(&Definition::default(), None)
    }
}

impl Storage {
    /// Zeros that take no memory.
    pub fn new(definition: &Definition, doubt: Option<Doubt>) -> Self {
        let mut doubts = Doubts::default();
        doubts.reset(definition.size, doubt);
        let texels = glverdict_pixels::Image::new(definition.texel, definition.size);
        Self { texels, doubts, is_exposed: false }
    }

    /// Fails unless its texels may be allocated.
    #[inline]
    pub fn check_fits(&self) -> Result<(), OutOfMemory> {
        OutOfMemory::unless_fits(self.texels.format(), self.texels.size())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Slot {
    storage: Storage,
    /// How many images lie in it.
    users: u32,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Storages {
    slots: Vec<Slot>,
    free: Vec<Id>,
}

impl Storages {
    /// A new image with a storage of its own.
    pub fn add(&mut self, definition: Definition, storage: Storage) -> Image {
        let id = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Slot::default());
            self.slots.len() - 1
        });
        self.slots[id] = Slot { storage, users: 1 };
        Image { definition, storage: id, first_layer: 0 }
    }

    /// A further image in the storage of `image`.
    pub fn share(&mut self, image: Image) -> Image {
        self.slots[image.storage].users += 1;
        image
    }

    /// Ends an image. Its texels go with the last image that lies in them.
    pub fn release(&mut self, image: Image) {
        let slot = &mut self.slots[image.storage];
        slot.users -= 1;
        if slot.users == 0 {
            *slot = Slot::default();
            self.free.push(image.storage);
        }
    }
}

impl Index<Id> for Storages {
    type Output = Storage;

    #[inline]
    fn index(&self, id: Id) -> &Storage {
        &self.slots[id].storage
    }
}

impl IndexMut<Id> for Storages {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Storage {
        &mut self.slots[id].storage
    }
}
