//! Moves pixels or compressed blocks between memory and images.

use glverdict_pixels::{BlockLayout, ClientFormat, Codec, Image, Layout, Rules, Store};
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Aspects, SignedRule, Tables};

use super::memory::{self, Data, Location, Need};
use crate::declared::Checker;
use crate::state::{Doubt, LARGEST_ALLOCATION, Local, OutOfMemory, Region, Storage};
use crate::violation::rules::{CompressedSkip, PixelStoreOverlap, PixelStoreUnsupported};

/// What lies in memory.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Pixels(ClientFormat),
    Blocks(Codec),
}

enum Placement {
    Pixels(Layout),
    Blocks(BlockLayout),
    /// Its offsets do not fit 64 bits, so no memory is long enough.
    Overflow,
}

/// A box of pixels or blocks, and how it lies in memory.
#[derive(Clone, Copy)]
pub(crate) struct Transfer {
    form: Form,
    store: Store,
    size: [u32; 3],
    three_dimensional: bool,
}

/// How this context converts, before what a particular call adds.
#[inline]
pub(crate) fn rules<'a>(tables: &Tables, local: &'a Local, threads: usize) -> Rules<'a> {
    let old_signed = tables.signed_rule == SignedRule::FullRange;
    Rules { transfer: &local.transfer, old_signed, threads, ..Rules::default() }
}

impl Transfer {
    #[inline]
    pub fn new(form: Form, store: &Store, size: [u32; 3], three_dimensional: bool) -> Self {
        Self { form, store: *store, size, three_dimensional }
    }

    #[inline(always)]
    fn placement(&self) -> Placement {
        let Self { form, ref store, size, three_dimensional } = *self;
        let placement = match form {
            Form::Pixels(format) => {
                Layout::new(format, store, size, three_dimensional).map(Placement::Pixels)
            }
            Form::Blocks(codec) => {
                BlockLayout::new(codec, store, size, three_dimensional).map(Placement::Blocks)
            }
        };
        placement.unwrap_or(Placement::Overflow)
    }

    /// How an upload's pixels or blocks lie in memory, if their form and size are valid.
    #[inline(always)]
    pub fn unpacking(call: &Checker, form: Option<Form>, size: Option<[u32; 3]>) -> Option<Self> {
        let store = &call.state.local.stores.unpack;
        Some(Self::new(form?, store, size?, call.description.dimensions == 3))
    }

    /// Likewise, for a read-back.
    pub fn packing(
        call: &Checker,
        form: Option<Form>,
        size: Option<[u32; 3]>,
        is_3d: bool,
    ) -> Option<Self> {
        Some(Self::new(form?, &call.state.local.stores.pack, size?, is_3d))
    }

    #[inline(always)]
    fn need(&self) -> Need {
        let has_rows = self.size[1] > 1 || self.size[2] > 1;
        match (&self.placement(), self.form) {
            (Placement::Pixels(layout), Form::Pixels(format)) => Need {
                bytes: layout.end(),
                alignment: format.encoding.datum_bytes().into(),
                skipped: layout.start(),
                row_bytes: layout.row_bytes(),
                row_stride: if has_rows { layout.row_stride() } else { 0 },
            },
            (Placement::Blocks(layout), _) => {
                Need { bytes: layout.end(), skipped: layout.start(), ..Need::default() }
            }
            _ => Need { bytes: u64::MAX, ..Need::default() },
        }
    }

    /// Checks the pixel-store state and the memory behind the pointer `param`. Without a
    /// `transfer`, the size or the format is invalid already.
    #[inline(always)]
    pub fn locate(call: &mut Checker, param: Param, transfer: Option<&Self>) -> Option<Location> {
        let from_buffer = memory::bound_buffer(call, param).is_some();
        if let Some(transfer) = transfer.filter(|_| from_buffer || !call.is_rightly_null(param)) {
            transfer.check_store(call, from_buffer);
        }
        memory::locate(call, param, transfer.map(Self::need))
    }

    /// The bytes of its blocks alone: what `imageSize` must be.
    pub fn image_size(&self) -> u64 {
        match &self.placement() {
            Placement::Blocks(layout) => layout.image_size(),
            _ => u64::MAX,
        }
    }

    /// The rules on the pixel-store state as a whole.
    #[inline(always)]
    fn check_store(&self, call: &mut Checker, from_buffer: bool) {
        let store = &self.store;
        if let Form::Blocks(_) = self.form
            && let Placement::Blocks(layout) = self.placement()
        {
            call.report_if(!layout.skips_whole_blocks(), None, CompressedSkip);
            return;
        }
        let overlaps = |skip: u32, size: u32, length: u32| {
            u64::from(skip) + u64::from(size) > u64::from(if length == 0 { size } else { length })
        };
        let overlap = overlaps(store.skip_pixels, self.size[0], store.row_length)
            || self.three_dimensional
                && overlaps(store.skip_rows, self.size[1], store.image_height);
        call.report_if(overlap, None, PixelStoreOverlap);
        let transforms = store.flip_y || store.premultiply_alpha;
        let is_unsupported = transforms && (from_buffer || self.three_dimensional);
        call.report_if(is_unsupported, None, PixelStoreUnsupported);
    }

    /// One image of the box, or without an `index` all of it, and how far that lies behind the
    /// first image. A face of a cube map is such an image.
    pub fn layer(&self, index: Option<u32>) -> (Self, usize) {
        let Some(index) = index else { return (*self, 0) };
        let deep =
            |depth| Self::new(self.form, &self.store, [self.size[0], self.size[1], depth], true);
        let first = deep(1);
        let distance = deep(index + 1).need().bytes.saturating_sub(first.need().bytes);
        (first, distance.try_into().unwrap_or(usize::MAX))
    }

    /// What an upload of it writes.
    pub fn aspects(&self) -> Aspects {
        use glverdict_pixels::Channel::{Depth, Stencil};
        match self.form {
            Form::Pixels(format) if *format.channels == [Depth] => Aspects::DEPTH,
            Form::Pixels(format) if *format.channels == [Stencil] => Aspects::STENCIL,
            _ => Aspects::ALL,
        }
    }

    /// Writes into a part of a storage.
    pub fn write(
        &self,
        storage: &mut Storage,
        offset: [u32; 3],
        data: Data,
        rules: &Rules,
    ) -> Result<(), OutOfMemory> {
        let doubt = match data {
            Data::Doubtful(doubt) => Some(doubt),
            _ if self.size.contains(&0) => None,
            _ if storage.check_fits().is_err() => Some(Doubt::Unknown),
            _ => {
                self.store_texels(&mut storage.texels, offset, data, rules)?;
                None
            }
        };
        storage.doubts.write(Region { offset, size: self.size }, self.aspects(), doubt);
        Ok(())
    }

    #[inline]
    pub fn store_texels(
        &self,
        texels: &mut Image,
        offset: [u32; 3],
        data: Data,
        rules: &Rules,
    ) -> Result<(), OutOfMemory> {
        OutOfMemory::from_storing(match (&self.placement(), data) {
            (Placement::Pixels(layout), Data::Bytes(bytes)) => {
                texels.unpack(offset, layout, bytes, rules)
            }
            (Placement::Blocks(layout), Data::Bytes(bytes)) => {
                texels.write_blocks(offset, layout, bytes)
            }
            (_, Data::Zeros) => return self.store_zeros(texels, offset, rules),
            _ => Ok(()),
        })
    }

    /// Zeros look the same wherever they lie, so they are read tightly packed, a band at a time.
    fn store_zeros(
        &self,
        texels: &mut Image,
        offset: [u32; 3],
        rules: &Rules,
    ) -> Result<(), OutOfMemory> {
        // A multiple of every block height.
        const BAND: u32 = 120;
        let [width, height, depth] = self.size;
        let mut zeros = Vec::new();
        for (z, y) in
            (0..depth).flat_map(|z| (0..height).step_by(BAND as usize).map(move |y| (z, y)))
        {
            let band =
                Self::new(self.form, &Store::default(), [width, BAND.min(height - y), 1], false);
            OutOfMemory::unless(band.need().bytes <= LARGEST_ALLOCATION)?;
            let length = band.need().bytes as usize;
            zeros.try_reserve(length.saturating_sub(zeros.len())).map_err(|_| OutOfMemory)?;
            zeros.resize(length.max(zeros.len()), 0);
            let start = [offset[0], offset[1] + y, offset[2] + z];
            band.store_texels(texels, start, Data::Bytes(&zeros), rules)?;
        }
        Ok(())
    }

    /// Reads a part of an image. The checks have made sure that both sides are large enough.
    pub fn read(&self, image: &Image, offset: [u32; 3], bytes: &mut [u8], rules: &Rules) {
        let _ = match &self.placement() {
            Placement::Pixels(layout) => image.pack(offset, layout, bytes, rules),
            Placement::Blocks(layout) => image.read_blocks(offset, layout, bytes),
            Placement::Overflow => Ok(()),
        };
    }
}
