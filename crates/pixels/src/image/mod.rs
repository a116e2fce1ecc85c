//! The texels of one level of a texture, or of one buffer of a framebuffer.

mod bits;
mod blocks;
mod client;
mod fetch;
mod fill;
mod mipmap;

pub use fetch::Color;
pub use fill::Clear;

use crate::convert::{Converter, Steps};
use crate::packing::Packing;
use crate::storage::{Area, Shape, Storage};
use crate::{Channel, Error, Kind, Rules, TexelFormat};

/// What the texels that were never written are read from.
static ZEROS: [u8; 4096] = [0; 4096];

/// The channels that a copy writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Aspect {
    /// Colour, or whichever of depth and stencil both images have.
    #[default]
    All,
    /// Depth alone.
    Depth,
    /// Stencil alone.
    Stencil,
}

/// A box of texels in one format. Texels that were never written read as zero and take no memory.
///
/// An operation that returns an error has changed nothing. Writing to an image of more than
/// 1 TiB is always [`Error::OutOfMemory`].
#[derive(Clone)]
pub struct Image {
    format: TexelFormat,
    size: [u32; 3],
    packing: Packing,
    /// `None` where the image is too large to store, and so can only be read.
    storage: Option<Storage>,
}

/// A box within an image that is not empty.
#[derive(Clone, Copy, Debug)]
struct Region {
    offset: [u32; 3],
    size: [u32; 3],
}

/// How a write treats the texels of its region.
#[derive(Clone, Copy, Debug)]
struct Pass {
    /// Whether it replaces every bit, and reads none.
    replaces: bool,
    /// Whether it can take several whole rows as one span.
    joins_rows: bool,
    threads: usize,
}

impl Image {
    /// An image of this width, height and depth. It allocates nothing.
    pub fn new(format: TexelFormat, size: [u32; 3]) -> Self {
        let mut image = Self { format, size, packing: Packing::of_texel(&format), storage: None };
        image.redefine(format, size);
        image
    }

    /// The bytes that such an image takes once it is all written, or `None` on overflow.
    pub fn storage_bytes(format: TexelFormat, size: [u32; 3]) -> Option<u64> {
        let (row_bytes, rows) = rows_of(&format, size);
        (u64::from(rows) * u64::from(size[2])).checked_mul(row_bytes)
    }

    /// The bytes allocated for texels now: at most [`Image::storage_bytes`].
    pub fn allocated_bytes(&self) -> u64 {
        self.storage.as_ref().map_or(0, Storage::allocated_bytes)
    }

    /// How it stores texels.
    pub fn format(&self) -> TexelFormat {
        self.format
    }

    /// Its width, height and depth.
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    /// Makes it equal to a new image, but keeps its memory if that has the right size.
    #[inline]
    pub fn redefine(&mut self, format: TexelFormat, size: [u32; 3]) {
        if let Some(storage) = self.storage_if_same(format, size) {
            return storage.clear();
        }
        match shape_of(&format, size) {
            Some(shape) => self.storage.get_or_insert_default().reshape(shape),
            None => self.storage = None,
        }
        self.describe(format, size);
    }

    /// Like [`Image::redefine`], but first allocates every texel, so that no later write runs out
    /// of memory. A definition with data uses it to either succeed or keep the old image.
    #[inline]
    pub fn redefine_allocated(&mut self, format: TexelFormat, size: [u32; 3]) -> Result<(), Error> {
        if let Some(storage) = self.storage_if_same(format, size) {
            return storage.reserve_all().map(|()| storage.clear());
        }
        let shape = shape_of(&format, size).ok_or(Error::OutOfMemory)?;
        let mut fresh = Storage::default();
        self.storage.as_mut().unwrap_or(&mut fresh).reshape_allocated(shape)?;
        self.storage.get_or_insert(fresh);
        self.describe(format, size);
        Ok(())
    }

    #[inline]
    fn storage_if_same(&mut self, format: TexelFormat, size: [u32; 3]) -> Option<&mut Storage> {
        self.storage.as_mut().filter(|_| self.format == format && self.size == size)
    }

    fn describe(&mut self, format: TexelFormat, size: [u32; 3]) {
        if self.format != format {
            (self.format, self.packing) = (format, Packing::of_texel(&format));
        }
        self.size = size;
    }

    /// Converts a box of `source`, at `source_offset`, into the box at `offset`. sRGB values are
    /// taken as they are stored.
    pub fn copy_from(
        &mut self,
        offset: [u32; 3],
        source: &Image,
        source_offset: [u32; 3],
        size: [u32; 3],
        aspect: Aspect,
        rules: &Rules,
    ) -> Result<(), Error> {
        let (Some(region), Some(_)) =
            (self.region(offset, size)?, source.region(source_offset, size)?)
        else {
            return Ok(());
        };
        let to = self.fed_by(&source.packing).only(|channel| match aspect {
            Aspect::All => true,
            Aspect::Depth => channel == Channel::Depth,
            Aspect::Stencil => channel == Channel::Stencil,
        });
        let steps = Steps {
            integer: source.is_integer(),
            clamp_depth: rules.clamp_depth,
            ..Steps::default()
        };
        let converter = Converter::new(source.packing, to, steps, rules.transfer);
        let pass = Pass { replaces: !to.partial, joins_rows: false, threads: rules.threads };
        self.write(region, pass, |at, target| {
            source.convert_row(
                std::array::from_fn(|axis| source_offset[axis] + at[axis]),
                &converter,
                target,
            );
        })
    }

    fn is_integer(&self) -> bool {
        matches!(self.format.kind, Kind::Int | Kind::Uint)
    }

    /// The fields that pixels of `source` replace: depth alone leaves stencil as it is.
    fn fed_by(&self, source: &Packing) -> Packing {
        self.packing.only(|channel| {
            !matches!(channel, Channel::Depth | Channel::Stencil) || source.has(channel)
        })
    }

    /// `None` for an empty box.
    #[inline]
    fn region(&self, offset: [u32; 3], size: [u32; 3]) -> Result<Option<Region>, Error> {
        if size.contains(&0) {
            return Ok(None);
        }
        let fits =
            |axis: usize| u64::from(offset[axis]) + u64::from(size[axis]) <= self.size[axis].into();
        if (0..3).all(fits) { Ok(Some(Region { offset, size })) } else { Err(Error::OutOfBounds) }
    }

    #[inline]
    fn rows_from(&self, row: u32, image: u32) -> Option<&[u8]> {
        self.storage.as_ref()?.rows_from(row, image)
    }

    /// Calls `visit` with spans of texels that together make up the region, each within one row
    /// and with its place in the region.
    fn read(&self, region: Region, mut visit: impl FnMut([u32; 3], &[u8])) {
        if let Some(codec) = self.format.codec {
            return self.read_decoded(codec, region, visit);
        }
        let (Region { offset, size }, texel) = (region, self.packing.size());
        for (y, z) in region.rows() {
            if let Some(row) = self.rows_from(offset[1] + y, offset[2] + z) {
                visit([0, y, z], &row[offset[0] as usize * texel..][..size[0] as usize * texel]);
                continue;
            }
            let most = ZEROS.len() / texel;
            for x in (0..size[0]).step_by(most) {
                visit([x, y, z], &ZEROS[..most.min((size[0] - x) as usize) * texel]);
            }
        }
    }

    /// Fills `target` with converted texels of one row, starting at `offset`.
    fn convert_row(&self, offset: [u32; 3], converter: &Converter, target: &mut [u8]) {
        let (from, to) = (converter.from.size(), converter.to.size());
        self.read(
            Region { offset, size: [(target.len() / to) as u32, 1, 1] },
            |[x, ..], texels| {
                converter.run(texels, &mut target[x as usize * to..][..texels.len() / from * to]);
            },
        );
    }

    /// Calls `edit` with spans of texels that together make up the region, each with its place in
    /// the region.
    #[inline]
    fn write(
        &mut self,
        region: Region,
        pass: Pass,
        edit: impl Fn([u32; 3], &mut [u8]) + Sync,
    ) -> Result<(), Error> {
        if let Some(codec) = self.format.codec {
            return self.write_encoded(codec, region, pass, &edit);
        }
        let ([x, y, z], [width, height, depth]) =
            (region.offset.map(|n| n as usize), region.size.map(|n| n as usize));
        let (whole_rows, texel) = (region.size[0] == self.size[0], self.packing.size());
        let area = Area {
            rows: y..y + height,
            images: z..z + depth,
            replaces_rows: pass.replaces && whole_rows,
        };
        let storage = self.storage.as_mut().ok_or(Error::OutOfMemory)?;
        let row_bytes = storage.row_bytes();
        storage.write(&area, pass.threads, |rows, image, bytes| {
            let place = |row: usize| [0, (row - y) as u32, (image - z) as u32];
            if pass.joins_rows && whole_rows {
                return edit(place(rows.start), bytes);
            }
            for (index, row) in rows.enumerate() {
                edit(place(row), &mut bytes[index * row_bytes + x * texel..][..width * texel]);
            }
        })
    }
}

impl Region {
    #[inline]
    fn texels(self) -> u64 {
        (u64::from(self.size[0]) * u64::from(self.size[1])).saturating_mul(self.size[2].into())
    }

    /// The `y` and `z` of each row, counted from the offset.
    fn rows(self) -> impl Iterator<Item = (u32, u32)> {
        (0..self.size[2]).flat_map(move |z| (0..self.size[1]).map(move |y| (y, z)))
    }
}

/// The bytes in a stored row, and the rows in each of the images along `z`.
fn rows_of(format: &TexelFormat, [width, height, _]: [u32; 3]) -> (u64, u32) {
    match format.codec {
        Some(codec) => (blocks::row_bytes(codec, width), height.div_ceil(codec.block_size()[1])),
        None => (u64::from(width) * u64::from(Packing::texel_bytes(format)), height),
    }
}

fn shape_of(format: &TexelFormat, size: [u32; 3]) -> Option<Shape> {
    let (row_bytes, rows) = rows_of(format, size);
    Shape::new(row_bytes, rows, size[2])
}

impl PartialEq for Image {
    fn eq(&self, other: &Self) -> bool {
        self.format == other.format && self.size == other.size && self.storage == other.storage
    }
}

impl std::fmt::Debug for Image {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter
            .debug_struct("Image")
            .field("format", &self.format)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

/// The four values of a texel in [`Packing::floats`].
#[inline]
fn floats_of(texel: &[u8; 16]) -> [f32; 4] {
    std::array::from_fn(|index| f32::from_le_bytes(texel.as_chunks().0[index]))
}
