//! Moves pixels or compressed blocks between memory and images.

use glverdict_pixels::{BlockLayout, ClientFormat, Codec, Image, Layout, Rules, Store};
use glverdict_profile::schema::SignedRule;
use glverdict_profile::tables::{Aspects, Tables};
use glverdict_profile::vocabulary::Rule;

use super::memory::{Data, Need};
use crate::args::Param;
use crate::judge::Judge;
use crate::state::{Doubt, LARGEST_ALLOCATION, Local, Picture, Region};

#[derive(Clone, Copy)]
pub(super) enum Form {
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
pub(super) struct Transfer {
    form: Form,
    store: Store,
    size: [u32; 3],
    three_dimensional: bool,
    placement: Placement,
}

/// How this context converts, before what a particular call adds.
#[inline]
pub(super) fn rules<'a>(tables: &Tables, local: &'a Local, threads: usize) -> Rules<'a> {
    let old_signed = tables.signed_rule == SignedRule::FullRange;
    Rules { transfer: &local.transfer, old_signed, threads, ..Rules::default() }
}

impl Transfer {
    #[inline]
    pub fn new(form: Form, store: &Store, size: [u32; 3], three_dimensional: bool) -> Self {
        let placement = match form {
            Form::Pixels(format) => {
                Layout::new(format, store, size, three_dimensional).map(Placement::Pixels)
            }
            Form::Blocks(codec) => {
                BlockLayout::new(codec, store, size, three_dimensional).map(Placement::Blocks)
            }
        };
        Self {
            form,
            store: *store,
            size,
            three_dimensional,
            placement: placement.unwrap_or(Placement::Overflow),
        }
    }

    #[inline]
    pub fn need(&self) -> Need {
        match (&self.placement, self.form) {
            (Placement::Pixels(layout), Form::Pixels(format)) => Need {
                end: layout.end(),
                datum: format.encoding.datum_bytes().into(),
                why: [
                    layout.start(),
                    layout.row_bytes(),
                    if self.size[1] > 1 || self.size[2] > 1 { layout.row_stride() } else { 0 },
                ],
            },
            (Placement::Blocks(layout), _) => {
                Need { end: layout.end(), datum: 1, why: [layout.start(), 0, 0] }
            }
            _ => Need::bytes(u64::MAX, 1),
        }
    }

    /// The bytes of its blocks alone: what `imageSize` must be.
    pub fn image_size(&self) -> u64 {
        match &self.placement {
            Placement::Blocks(layout) => layout.image_size(),
            _ => u64::MAX,
        }
    }

    /// The rules on the pixel-store state as a whole.
    #[inline]
    pub fn check_store(&self, judge: &mut Judge, from_buffer: bool) {
        let store = &self.store;
        if let Placement::Blocks(layout) = &self.placement {
            judge.fail_if(!layout.skips_whole_blocks(), Rule::CompressedSkip, Param::State, &[]);
            return;
        }
        let overlaps = |skip: u32, size: u32, length: u32| {
            u64::from(skip) + u64::from(size) > u64::from(if length == 0 { size } else { length })
        };
        let overlap = overlaps(store.skip_pixels, self.size[0], store.row_length)
            || self.three_dimensional
                && overlaps(store.skip_rows, self.size[1], store.image_height);
        judge.fail_if(overlap, Rule::PixelStoreOverlap, Param::State, &[]);
        let transforms = store.flip_y || store.premultiply_alpha;
        judge.fail_if(
            transforms && (from_buffer || self.three_dimensional),
            Rule::PixelStoreUnsupported,
            Param::State,
            &[],
        );
    }

    /// One image of the box, and how far it lies behind the first: a face of a cube map.
    pub fn slice(&self, index: u32) -> (Self, usize) {
        let deep =
            |depth| Self::new(self.form, &self.store, [self.size[0], self.size[1], depth], true);
        let first = deep(1);
        let distance = deep(index + 1).need().end.saturating_sub(first.need().end);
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

    /// Writes into a part of an image. `None` if there is no memory for it.
    pub fn write(
        &self,
        picture: &mut Picture,
        offset: [u32; 3],
        data: Data,
        rules: &Rules,
    ) -> Option<()> {
        let doubt = match data {
            Data::Doubtful(doubt) => Some(doubt),
            _ if self.size.contains(&0) => None,
            _ => {
                picture.definition.fits_in_memory().then_some(())?;
                self.store_texels(&mut picture.texels, offset, data, rules)?;
                None
            }
        };
        picture.doubts.write(Region { offset, size: self.size }, self.aspects(), doubt);
        Some(())
    }

    #[inline]
    pub fn store_texels(
        &self,
        image: &mut Image,
        offset: [u32; 3],
        data: Data,
        rules: &Rules,
    ) -> Option<()> {
        let result = match (&self.placement, data) {
            (Placement::Pixels(layout), Data::Bytes(bytes)) => {
                image.unpack(offset, layout, bytes, rules)
            }
            (Placement::Blocks(layout), Data::Bytes(bytes)) => {
                image.write_blocks(offset, layout, bytes)
            }
            (_, Data::Zeros) => return self.store_zeros(image, offset, rules),
            _ => Ok(()),
        };
        (result != Err(glverdict_pixels::Error::OutOfMemory)).then_some(())
    }

    /// Zeros look the same wherever they lie, so they are read tightly packed, a band at a time.
    fn store_zeros(&self, image: &mut Image, offset: [u32; 3], rules: &Rules) -> Option<()> {
        // A multiple of every block height.
        const BAND: u32 = 120;
        let [width, height, depth] = self.size;
        let mut zeros = Vec::new();
        for (z, y) in
            (0..depth).flat_map(|z| (0..height).step_by(BAND as usize).map(move |y| (z, y)))
        {
            let band =
                Self::new(self.form, &Store::default(), [width, BAND.min(height - y), 1], false);
            let length =
                Some(band.need().end).filter(|length| *length <= LARGEST_ALLOCATION)? as usize;
            zeros.try_reserve(length.saturating_sub(zeros.len())).ok()?;
            zeros.resize(length.max(zeros.len()), 0);
            band.store_texels(
                image,
                [offset[0], offset[1] + y, offset[2] + z],
                Data::Bytes(&zeros),
                rules,
            )?;
        }
        Some(())
    }

    /// Reads a part of an image. The checks have made sure that both sides are large enough.
    pub fn read(&self, image: &Image, offset: [u32; 3], bytes: &mut [u8], rules: &Rules) {
        let _ = match &self.placement {
            Placement::Pixels(layout) => image.pack(offset, layout, bytes, rules),
            Placement::Blocks(layout) => image.read_blocks(offset, layout, bytes),
            Placement::Overflow => Ok(()),
        };
    }
}

/// A context that stores no texels still tells undefined ones from the rest.
#[inline]
pub(super) fn kept<'a>(data: Data<'a>, stores_texels: bool) -> Data<'a> {
    match data {
        Data::Bytes(_) | Data::Zeros if !stores_texels => Data::Doubtful(Doubt::Unknown),
        data => data,
    }
}
