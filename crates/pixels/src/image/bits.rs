//! Moves texels and compressed blocks as plain bits, whatever their formats make of them.

use super::Image;
use super::blocks::flags_start;
use crate::packing::Packing;
use crate::storage::Area;
use crate::{Error, TexelFormat};

impl TexelFormat {
    /// The bytes of one texel, or of one block of a compressed format.
    pub fn block_bytes(&self) -> u32 {
        self.codec.map_or_else(|| Packing::texel_bytes(self), |codec| codec.block_bytes())
    }

    /// The width and height of a block, which is one texel unless the format is compressed.
    pub fn block_size(&self) -> [u32; 2] {
        self.codec.map_or([1, 1], |codec| codec.block_size())
    }
}

impl Image {
    /// Takes its bits for texels of another format from now on. That format's blocks must have the
    /// same size and bytes, or else nothing changes and the answer is `false`.
    pub fn reinterpret(&mut self, format: TexelFormat) -> bool {
        let blocks = |own: &TexelFormat| (own.block_size(), own.block_bytes());
        let fits = blocks(&self.format) == blocks(&format);
        if fits {
            self.describe(format, self.size);
        }
        fits
    }

    /// An image of an uncompressed format with these bits, row after row. Those that are missing
    /// are zeros.
    pub fn from_bits(format: TexelFormat, size: [u32; 3], bits: &[u8]) -> Result<Self, Error> {
        let (mut image, [width, height, depth]) =
            (Image::new(format, size), size.map(|own| own as usize));
        if size.contains(&0) {
            return Ok(image);
        }
        let (length, area) = (
            width * format.block_bytes() as usize,
            Area { rows: 0..height, images: 0..depth, replaces_rows: false },
        );
        let storage = image.storage.as_mut().ok_or(Error::OutOfMemory)?;
        let row_bytes = storage.row_bytes();
        storage.write(&area, 1, |rows, layer, target| {
            for (row, target) in rows.zip(target.chunks_mut(row_bytes)) {
                let from = bits.get((layer * height + row) * length..).unwrap_or_default();
                target[..length].iter_mut().zip(from).for_each(|(to, from)| *to = *from);
            }
        })?;
        Ok(image)
    }

    /// The bytes of one texel, or of one block. Those outside the image are zeros.
    pub fn bits(&self, [x, y, z]: [u32; 3]) -> Vec<u8> {
        let (bytes, [width, height]) =
            (self.format.block_bytes() as usize, self.format.block_size());
        let is_inside = x < self.size[0].div_ceil(width)
            && y < self.size[1].div_ceil(height)
            && z < self.size[2];
        let row = is_inside.then(|| self.rows_from(y, z)).flatten();
        row.map_or(vec![0; bytes], |row| row[x as usize * bytes..][..bytes].into())
    }

    /// Copies the bits of a box of `source`, whose blocks have as many bytes as this image's. The
    /// offsets and the size count blocks.
    pub fn copy_bits(
        &mut self,
        offset: [u32; 3],
        source: &Image,
        source_offset: [u32; 3],
        size: [u32; 3],
    ) -> Result<(), Error> {
        let holds = |image: &Image, offset: [u32; 3]| {
            let [width, height] = image.format.block_size();
            let mut ends = (0..3).map(|axis| u64::from(offset[axis]) + u64::from(size[axis]));
            let blocks = image.size.into_iter().zip([width, height, 1]);
            blocks
                .map(|(texels, block)| texels.div_ceil(block))
                .all(|own| ends.next() <= Some(own.into()))
        };
        let bytes = self.format.block_bytes() as usize;
        if size.contains(&0) {
            return Ok(());
        }
        let is_alike = source.format.block_bytes() as usize == bytes;
        if !is_alike || !holds(self, offset) || !holds(source, source_offset) {
            return Err(Error::OutOfBounds);
        }
        let [[x, y, z], [width, height, depth]] = [offset, size].map(|own| own.map(|n| n as usize));
        let area = Area { rows: y..y + height, images: z..z + depth, replaces_rows: false };
        let flags = |image: &Image| Some(flags_start(image.format.codec?, image.size[0]));
        let (target_flags, source_flags) = (flags(self), flags(source));
        let [from_x, from_y, from_z] = source_offset;
        let storage = self.storage.as_mut().ok_or(Error::OutOfMemory)?;
        let row_bytes = storage.row_bytes();
        storage.write(&area, 1, |rows, image, target| {
            for (row, target) in rows.zip(target.chunks_mut(row_bytes)) {
                let from = source.rows_from(from_y + (row - y) as u32, from_z + (image - z) as u32);
                let blocks = &mut target[x * bytes..][..width * bytes];
                match from {
                    Some(from) => {
                        blocks.copy_from_slice(&from[from_x as usize * bytes..][..width * bytes]);
                    }
                    None => blocks.fill(0),
                }
                let Some(start) = target_flags else { continue };
                let written = &mut target[start + x..][..width];
                match from.zip(source_flags) {
                    Some((from, start)) => {
                        written.copy_from_slice(&from[start + from_x as usize..][..width]);
                    }
                    None => written.fill(from.is_some().into()),
                }
            }
        })
    }

    /// A box of its texels as an image of its own, [reinterpreted](Image::reinterpret) as `format`.
    /// The box starts at a block's corner.
    pub fn part(
        &self,
        format: TexelFormat,
        offset: [u32; 3],
        size: [u32; 3],
    ) -> Result<Image, Error> {
        let ([width, height], mut part) = (format.block_size(), Image::new(format, size));
        if self.allocated_bytes() > 0 {
            let blocks = [size[0].div_ceil(width), size[1].div_ceil(height), size[2]];
            part.copy_bits(
                [0; 3],
                self,
                [offset[0] / width, offset[1] / height, offset[2]],
                blocks,
            )?;
        }
        Ok(part)
    }

    /// An image whose texel at (x, y) has the bits of this one's at (`columns[x]`, `rows[y]`) in one
    /// layer. The format is not compressed.
    pub fn gathered(&self, columns: &[u32], rows: &[u32], layer: u32) -> Result<Image, Error> {
        let within = |places: &[u32], axis: usize| places.iter().all(|at| *at < self.size[axis]);
        if self.format.codec.is_some()
            || !(within(columns, 0) && within(rows, 1) && within(&[layer], 2))
        {
            return Err(Error::OutOfBounds);
        }
        let mut image = Image::new(self.format, [columns.len() as u32, rows.len() as u32, 1]);
        if columns.is_empty() || rows.is_empty() {
            return Ok(image);
        }
        let area = Area { rows: 0..rows.len(), images: 0..1, replaces_rows: false };
        let (storage, bytes) =
            (image.storage.as_mut().ok_or(Error::OutOfMemory)?, self.packing.size());
        let row_bytes = storage.row_bytes();
        storage.write(&area, 1, |written, _, target| {
            for (row, target) in written.zip(target.chunks_mut(row_bytes)) {
                let Some(from) = self.rows_from(rows[row], layer) else { continue };
                for (texel, column) in target.chunks_exact_mut(bytes).zip(columns) {
                    texel.copy_from_slice(&from[*column as usize * bytes..][..bytes]);
                }
            }
        })?;
        Ok(image)
    }
}
