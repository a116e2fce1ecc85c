//! The texels of all images, kept apart from the images so that textures can share them.

use std::ops::{Index, IndexMut};

use glverdict_pixels::TexelFormat;

use glverdict_profile::tables::Aspects;

use super::{Definition, Doubt, Doubts, Id, Image, Region};

/// The most bytes that one image or buffer may really take. Larger ones can be defined and
/// judged, but what is written to them becomes unknown.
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

    /// A copy of a box of it, with texels of some format.
    pub fn part(&self, format: TexelFormat, region: Region) -> Result<Self, OutOfMemory> {
        let texels =
            self.texels.part(format, region.offset, region.size).map_err(|_| OutOfMemory)?;
        let mut doubts = Doubts::default();
        doubts.copy(&self.doubts, region, [0; 3], Aspects::ALL);
        Ok(Self { texels, doubts, is_exposed: self.is_exposed })
    }

    /// Puts all of `part`, whose blocks have the same size and bytes, at an offset.
    pub fn paste(&mut self, part: &Self, offset: [u32; 3]) -> Result<(), OutOfMemory> {
        let (size, [width, height]) = (part.texels.size(), part.texels.format().block_size());
        if part.texels.allocated_bytes() > 0 || self.texels.allocated_bytes() > 0 {
            self.check_fits()?;
            let blocks = [size[0].div_ceil(width), size[1].div_ceil(height), size[2]];
            let corner = [offset[0] / width, offset[1] / height, offset[2]];
            OutOfMemory::from_storing(self.texels.copy_bits(corner, &part.texels, [0; 3], blocks))?;
        }
        self.doubts.copy(&part.doubts, Region::whole(size), offset, Aspects::ALL);
        Ok(())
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
        Image { definition, storage: id, origin: [0; 3] }
    }

    /// A storage, with its bits taken for texels of the format that a view of it has. They stay so
    /// until the next view asks, so whatever reads or writes texels comes through here first.
    #[inline]
    pub fn viewed(&mut self, id: Id, format: TexelFormat) -> &mut Storage {
        let storage = &mut self.slots[id].storage;
        if storage.texels.format() != format {
            storage.texels.reinterpret(format);
        }
        storage
    }

    /// The storage of an image, [viewed](Storages::viewed) in that image's format.
    #[inline]
    pub fn of(&mut self, image: &Image) -> &mut Storage {
        self.viewed(image.storage, image.definition.texel)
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
