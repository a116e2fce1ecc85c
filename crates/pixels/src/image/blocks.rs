//! Compressed images. A stored row holds a row of blocks, and then a byte for each that says
//! whether it was written: in several schemes a block of zeros does not decode to zero.

use super::{Image, Pass, Region};
use crate::codec::{self, MAX_TEXELS};
use crate::storage::Area;
use crate::{BlockLayout, Codec, Error, TexelFormat};
use std::ops::Range;

/// The bytes in a decoded texel.
const TEXEL: usize = 16;

pub(super) fn row_bytes(codec: Codec, width: u32) -> u64 {
    u64::from(width.div_ceil(codec.block_size()[0])) * u64::from(codec.block_bytes() + 1)
}

/// Where in a stored row the flags begin, which say of each block whether it has been written.
pub(super) fn flags_start(codec: Codec, width: u32) -> usize {
    (width.div_ceil(codec.block_size()[0]) as usize).saturating_mul(codec.block_bytes() as usize)
}

/// How an image divides into blocks.
#[derive(Clone, Copy)]
struct Grid {
    codec: Codec,
    format: TexelFormat,
    image_size: [u32; 3],
    block: [u32; 2],
    block_bytes: usize,
    /// Where in a stored row the flags begin.
    flags: usize,
}

impl Grid {
    fn new(codec: Codec, image: &Image) -> Self {
        let (block, block_bytes) = (codec.block_size(), codec.block_bytes() as usize);
        let flags = flags_start(codec, image.size[0]);
        Self { codec, format: image.format, image_size: image.size, block, block_bytes, flags }
    }

    /// The blocks that a region touches along an axis.
    fn touched(&self, region: Region, axis: usize) -> Range<u32> {
        region.offset[axis] / self.block[axis]
            ..(region.offset[axis] + region.size[axis]).div_ceil(self.block[axis])
    }

    /// Calls `visit` with each span of the region in a block: its `x` and `y` in the region, and
    /// its texels in the block.
    fn spans(
        &self,
        region: Region,
        block: [u32; 2],
        mut visit: impl FnMut(u32, u32, Range<usize>),
    ) {
        let origin = [0, 1].map(|axis| block[axis] * self.block[axis]);
        let [xs, ys] = [0, 1].map(|axis| {
            let end = region.offset[axis] + region.size[axis];
            origin[axis].max(region.offset[axis])
                ..origin[axis].saturating_add(self.block[axis]).min(end)
        });
        for y in ys {
            let first = ((y - origin[1]) * self.block[0] + (xs.start - origin[0])) as usize;
            visit(xs.start - region.offset[0], y - region.offset[1], first..first + xs.len());
        }
    }

    fn texels(&self) -> usize {
        (self.block[0] * self.block[1]) as usize
    }

    /// The columns and rows of a block that lie in the image.
    fn inside(&self, block: [u32; 2]) -> [usize; 2] {
        [0, 1].map(|axis| {
            self.block[axis].min(self.image_size[axis] - block[axis] * self.block[axis]) as usize
        })
    }

    fn decode(&self, row: Option<&[u8]>, column: usize, decoded: &mut [[u8; TEXEL]]) {
        let Some(row) = row.filter(|row| crate::HOLDS_TEXELS && row[self.flags + column] != 0)
        else {
            return decoded.fill([0; TEXEL]);
        };
        let texels = &mut [[0.0; 4]; MAX_TEXELS][..self.texels()];
        codec::decode(
            self.codec,
            &self.format,
            &row[column * self.block_bytes..][..self.block_bytes],
            texels,
        );
        for (bytes, value) in
            decoded.as_flattened_mut().as_chunks_mut().0.iter_mut().zip(texels.as_flattened())
        {
            *bytes = value.to_le_bytes();
        }
    }

    /// Texels beyond the image repeat its edge, so that they cost the others no precision.
    fn encode(&self, decoded: &[[u8; TEXEL]], block: [u32; 2], row: &mut [u8]) {
        let ([columns, rows], width, column) =
            (self.inside(block), self.block[0] as usize, block[0] as usize);
        let texels = &mut [[0.0; 4]; MAX_TEXELS][..self.texels()];
        for (index, texel) in texels.iter_mut().enumerate() {
            *texel = super::floats_of(
                &decoded[(index / width).min(rows - 1) * width + (index % width).min(columns - 1)],
            );
        }
        codec::encode(
            self.codec,
            &self.format,
            texels,
            &mut row[column * self.block_bytes..][..self.block_bytes],
        );
        row[self.flags + column] = 1;
    }
}

impl Image {
    /// Stores compressed blocks as they are given, from the texel at `offset` on.
    pub fn write_blocks(
        &mut self,
        offset: [u32; 3],
        layout: &BlockLayout,
        bytes: &[u8],
    ) -> Result<(), Error> {
        let Some((grid, blocks)) = self.block_region(offset, layout, bytes)? else { return Ok(()) };
        let ([x, y, z], [width, height, depth]) =
            (blocks.offset.map(|n| n as usize), blocks.size.map(|n| n as usize));
        let length = width * grid.block_bytes;
        let area =
            Area { rows: y..y + height, images: z..z + depth, replaces_rows: length == grid.flags };
        let storage = self.storage.as_mut().ok_or(Error::OutOfMemory)?;
        let row_bytes = storage.row_bytes();
        storage.write(&area, 1, |rows, image, stored| {
            for (row, stored) in rows.zip(stored.chunks_exact_mut(row_bytes)) {
                let given =
                    &bytes[layout.rows.offset((row - y) as u32, (image - z) as u32)..][..length];
                stored[x * grid.block_bytes..][..length].copy_from_slice(given);
                stored[grid.flags + x..][..width].fill(1);
            }
        })
    }

    /// Reads compressed blocks as they are stored, from the texel at `offset` on.
    pub fn read_blocks(
        &self,
        offset: [u32; 3],
        layout: &BlockLayout,
        bytes: &mut [u8],
    ) -> Result<(), Error> {
        let Some((grid, blocks)) = self.block_region(offset, layout, bytes)? else { return Ok(()) };
        for (y, z) in blocks.rows() {
            let target = &mut bytes[layout.rows.offset(y, z)..][..layout.rows.bytes as usize];
            match self.rows_from(blocks.offset[1] + y, blocks.offset[2] + z) {
                Some(row) => target.copy_from_slice(
                    &row[blocks.offset[0] as usize * grid.block_bytes..][..target.len()],
                ),
                None => target.fill(0),
            }
        }
        Ok(())
    }

    /// The box of a layout, counted in blocks, or `None` if it is empty.
    fn block_region(
        &self,
        offset: [u32; 3],
        layout: &BlockLayout,
        bytes: &[u8],
    ) -> Result<Option<(Grid, Region)>, Error> {
        if layout.blocks.contains(&0) {
            return Ok(None);
        }
        let grid = Grid::new(layout.codec, self);
        let block = [grid.block[0], grid.block[1], 1];
        if self.format.codec != Some(layout.codec)
            || (0..2).any(|axis| !offset[axis].is_multiple_of(block[axis]))
        {
            return Err(Error::BlockMismatch);
        }
        let region = Region {
            offset: std::array::from_fn(|axis| offset[axis] / block[axis]),
            size: layout.blocks,
        };
        let fits = |axis: usize| {
            u64::from(region.offset[axis]) + u64::from(region.size[axis])
                <= self.size[axis].div_ceil(block[axis]).into()
        };
        if (0..3).all(fits) && layout.end() <= bytes.len() as u64 {
            Ok(Some((grid, region)))
        } else {
            Err(Error::OutOfBounds)
        }
    }

    pub(super) fn read_decoded(
        &self,
        codec: Codec,
        region: Region,
        mut visit: impl FnMut([u32; 3], &[u8]),
    ) {
        let grid = Grid::new(codec, self);
        let decoded = &mut [[0; TEXEL]; MAX_TEXELS][..grid.texels()];
        for (row, z) in
            (0..region.size[2]).flat_map(|z| grid.touched(region, 1).map(move |row| (row, z)))
        {
            let stored = self.rows_from(row, region.offset[2] + z);
            for column in grid.touched(region, 0) {
                grid.decode(stored, column as usize, decoded);
                grid.spans(region, [column, row], |x, y, span| {
                    visit([x, y, z], decoded[span].as_flattened())
                });
            }
        }
    }

    /// Decodes each block that the region touches, lets `edit` change it, and encodes it again.
    pub(super) fn write_encoded(
        &mut self,
        codec: Codec,
        region: Region,
        pass: Pass,
        edit: &(dyn Fn([u32; 3], &mut [u8]) + Sync),
    ) -> Result<(), Error> {
        let grid = Grid::new(codec, self);
        let (rows, z) = (grid.touched(region, 1), region.offset[2] as usize);
        let area = Area {
            rows: rows.start as usize..rows.end as usize,
            images: z..z + region.size[2] as usize,
            replaces_rows: false,
        };
        let storage = self.storage.as_mut().ok_or(Error::OutOfMemory)?;
        let row_bytes = storage.row_bytes();
        storage.write(&area, pass.threads, |rows, image, stored| {
            let decoded = &mut [[0; TEXEL]; MAX_TEXELS][..grid.texels()];
            for (row, stored) in rows.zip(stored.chunks_exact_mut(row_bytes)) {
                for column in grid.touched(region, 0) {
                    let block = [column, row as u32];
                    grid.decode(Some(stored), column as usize, decoded);
                    grid.spans(region, block, |x, y, span| {
                        edit([x, y, (image - z) as u32], decoded[span].as_flattened_mut())
                    });
                    grid.encode(decoded, block, stored);
                }
            }
        })
    }
}
