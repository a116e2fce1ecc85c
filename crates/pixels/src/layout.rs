//! Where pixels and compressed blocks lie in client memory.

use crate::{ClientFormat, Codec, Encoding};

/// The pixel-store state of one direction, pack or unpack. The default is GL's.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Store {
    pub alignment: u32,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    pub swap_bytes: bool,
    pub lsb_first: bool,
    /// WebGL: the last row of each image comes first.
    pub flip_y: bool,
    /// WebGL: unpacking multiplies colours by their alpha.
    pub premultiply_alpha: bool,
    pub block_width: u32,
    pub block_height: u32,
    pub block_depth: u32,
    /// The bytes in a compressed block.
    pub block_size: u32,
}

impl Default for Store {
    fn default() -> Self {
        Self {
            alignment: 4,
            row_length: 0,
            image_height: 0,
            skip_pixels: 0,
            skip_rows: 0,
            skip_images: 0,
            swap_bytes: false,
            lsb_first: false,
            flip_y: false,
            premultiply_alpha: false,
            block_width: 0,
            block_height: 0,
            block_depth: 0,
            block_size: 0,
        }
    }
}

/// Rows of bytes in memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rows {
    pub start: u64,
    pub end: u64,
    pub bytes: u64,
    pub stride: u64,
    pub image_stride: u64,
}

impl Rows {
    /// `skip` is in bytes, rows and images, and `extent` in the same.
    #[inline]
    fn new(stride: u64, image_rows: u32, skip: [u64; 3], extent: [u64; 3]) -> Option<Self> {
        if extent.contains(&0) {
            return Some(Self { bytes: extent[0], stride, ..Self::default() });
        }
        // An image stride that is never stepped over cannot overflow anything.
        let image_stride = stride.saturating_mul(image_rows.into());
        let offset = |[bytes, rows, images]: [u64; 3]| {
            bytes
                .checked_add(rows.checked_mul(stride)?)?
                .checked_add(images.checked_mul(image_stride)?)
        };
        let start = offset(skip)?;
        let end = start.checked_add(offset([extent[0], extent[1] - 1, extent[2] - 1])?)?;
        Some(Self { start, end, bytes: extent[0], stride, image_stride })
    }

    /// Where a row begins, once `end` is known to lie within a slice.
    #[inline]
    pub fn offset(&self, y: u32, z: u32) -> usize {
        (self.start + u64::from(y) * self.stride + u64::from(z) * self.image_stride) as usize
    }
}

#[inline]
fn or_if_zero(value: u32, otherwise: u32) -> u32 {
    if value == 0 { otherwise } else { value }
}

/// Where a box of pixels lies in client memory, and how its bytes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub(crate) format: ClientFormat,
    pub(crate) size: [u32; 3],
    pub(crate) rows: Rows,
    /// The bits of a bitmap row's first byte that are skipped.
    pub(crate) first_bit: u8,
    pub(crate) swap_bytes: bool,
    pub(crate) lsb_first: bool,
    pub(crate) flip_y: bool,
    pub(crate) premultiply_alpha: bool,
}

impl Layout {
    /// `None` where an offset overflows. `skip_images` and `image_height` count only if
    /// `three_dimensional`.
    #[inline(always)]
    pub fn new(
        format: ClientFormat,
        store: &Store,
        size: [u32; 3],
        three_dimensional: bool,
    ) -> Option<Self> {
        let pixel_bits = u64::from(format.pixel_bits());
        let bits = |pixels: u32| u64::from(pixels) * pixel_bits;
        let unpadded = bits(or_if_zero(store.row_length, size[0])).div_ceil(8);
        let stride = match u64::from(store.alignment.max(1)) {
            alignment if alignment.is_power_of_two() => {
                (unpadded + alignment - 1) & !(alignment - 1)
            }
            alignment => unpadded.next_multiple_of(alignment),
        };
        let (image_height, skip_images) =
            if three_dimensional { (store.image_height, store.skip_images) } else { (0, 0) };
        let skipped = bits(store.skip_pixels);
        let row_bytes = if size[0] == 0 { 0 } else { (skipped % 8 + bits(size[0])).div_ceil(8) };
        let skip = [skipped / 8, store.skip_rows.into(), skip_images.into()];
        let extent = [row_bytes, size[1].into(), size[2].into()];
        Some(Self {
            format,
            size,
            rows: Rows::new(stride, or_if_zero(image_height, size[1]), skip, extent)?,
            first_bit: (skipped % 8) as u8,
            swap_bytes: store.swap_bytes,
            lsb_first: store.lsb_first,
            flip_y: store.flip_y,
            premultiply_alpha: store.premultiply_alpha,
        })
    }

    /// The width, height and depth of the box.
    pub fn size(&self) -> [u32; 3] {
        self.size
    }

    /// The offset of the first pixel. Zero for an empty box.
    pub fn start(&self) -> u64 {
        self.rows.start
    }

    /// The bytes needed, skips included. The last row is not padded. Zero for an empty box.
    pub fn end(&self) -> u64 {
        self.rows.end
    }

    /// The bytes that hold one row's pixels.
    pub fn row_bytes(&self) -> u64 {
        self.rows.bytes
    }

    /// The bytes from one row to the next.
    pub fn row_stride(&self) -> u64 {
        self.rows.stride
    }

    /// Where the pixels for row `y` of the box begin.
    #[inline]
    pub(crate) fn row_offset(&self, y: u32, z: u32) -> usize {
        self.rows.offset(if self.flip_y { self.size[1] - 1 - y } else { y }, z)
    }

    /// Whether the rows of an image follow one another as one long row.
    #[inline]
    pub(crate) fn is_contiguous(&self) -> bool {
        self.rows.bytes == self.rows.stride
            && !self.flip_y
            && !matches!(self.format.encoding, Encoding::Bitmap)
    }
}

/// Where a box of compressed blocks lies in client memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlockLayout {
    pub(crate) codec: Codec,
    /// The box, in blocks.
    pub(crate) blocks: [u32; 3],
    pub(crate) rows: Rows,
    image_size: u64,
    skips_whole_blocks: bool,
}

impl BlockLayout {
    /// The layout of a box of `size` texels; `None` where an offset overflows.
    ///
    /// The block parameters of `store` only switch its other parameters on: `block_size` and
    /// `block_width` those of a row, `block_height` those of an image, and `block_depth`
    /// `skip_images`. Sizes are always the codec's own.
    pub fn new(
        codec: Codec,
        store: &Store,
        size: [u32; 3],
        three_dimensional: bool,
    ) -> Option<Self> {
        let [width, height] = codec.block_size();
        let along_x = store.block_size != 0 && store.block_width != 0;
        let along_y = along_x && store.block_height != 0;
        let along_z = along_y && store.block_depth != 0 && three_dimensional;
        let only_if = |enabled: bool, value: u32| if enabled { value } else { 0 };
        let skip = [
            only_if(along_x, store.skip_pixels),
            only_if(along_y, store.skip_rows),
            only_if(along_z, store.skip_images),
        ];
        let row_length = or_if_zero(only_if(along_x, store.row_length), size[0]);
        let image_height =
            or_if_zero(only_if(along_y && three_dimensional, store.image_height), size[1]);

        let bytes = |blocks: u32| u64::from(blocks) * u64::from(codec.block_bytes());
        let blocks = [size[0].div_ceil(width), size[1].div_ceil(height), size[2]];
        let extent = [bytes(blocks[0]), blocks[1].into(), blocks[2].into()];
        let skipped = [bytes(skip[0] / width), (skip[1] / height).into(), skip[2].into()];
        let stated = [store.block_width, store.block_height, store.block_depth];
        Some(Self {
            codec,
            blocks,
            rows: Rows::new(
                bytes(row_length.div_ceil(width)),
                image_height.div_ceil(height),
                skipped,
                extent,
            )?,
            image_size: (extent[1] * extent[2]).checked_mul(extent[0])?,
            skips_whole_blocks: skip
                .into_iter()
                .zip(stated)
                .all(|(skip, side)| skip.is_multiple_of(side)),
        })
    }

    /// The bytes of the blocks alone: what `imageSize` must be.
    pub fn image_size(&self) -> u64 {
        self.image_size
    }

    /// The offset of the first block. Zero for an empty box.
    pub fn start(&self) -> u64 {
        self.rows.start
    }

    /// The bytes needed, skips included. Zero for an empty box.
    pub fn end(&self) -> u64 {
        self.rows.end
    }

    /// Whether every skip in force is a multiple of the store's block width, height or depth.
    pub fn skips_whole_blocks(&self) -> bool {
        self.skips_whole_blocks
    }
}
