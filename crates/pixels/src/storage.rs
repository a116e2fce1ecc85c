//! The bytes of an image: rows in bands, each band allocated when it is first written.

use crate::Error;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// The most bytes in a band, unless one row is longer.
const BAND_BYTES: usize = 1 << 20;

/// The most bytes in an image, which bounds the table of its bands.
const MAX_BYTES: u64 = 1 << 40;

#[derive(Debug, Default)]
struct Band {
    bytes: Vec<u8>,
    /// Whether `bytes` are the band's contents. If not, it reads as zero and they await reuse.
    live: bool,
}

impl Clone for Band {
    fn clone(&self) -> Self {
        if self.live { Self { bytes: self.bytes.clone(), live: true } } else { Self::default() }
    }
}

/// How an image's bytes divide into rows and bands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    row_bytes: usize,
    rows_per_image: usize,
    rows: usize,
    /// The binary logarithm of the rows in a band.
    band_shift: u32,
}

impl Shape {
    /// `None` where there are too many bytes.
    pub fn new(row_bytes: u64, rows_per_image: u32, images: u32) -> Option<Self> {
        let rows = if row_bytes == 0 { 0 } else { u64::from(rows_per_image) * u64::from(images) };
        isize::try_from(row_bytes.checked_mul(rows).filter(|&bytes| bytes <= MAX_BYTES)?).ok()?;
        let row_bytes = usize::try_from(row_bytes).ok()?;
        let band_shift =
            BAND_BYTES.ilog2().saturating_sub(row_bytes.checked_next_power_of_two()?.ilog2());
        Some(Self {
            row_bytes,
            rows_per_image: rows_per_image as usize,
            rows: rows as usize,
            band_shift,
        })
    }

    fn bands(&self) -> usize {
        self.rows.div_ceil(1 << self.band_shift)
    }

    #[inline]
    fn rows_of(&self, band: usize) -> Range<usize> {
        band << self.band_shift..((band + 1) << self.band_shift).min(self.rows)
    }

    #[inline]
    fn bytes_of(&self, band: usize) -> usize {
        self.rows_of(band).len() * self.row_bytes
    }
}

/// The rows that a write touches: the same ones in each of some images. Neither range is empty.
#[derive(Clone, Debug)]
pub(crate) struct Area {
    pub rows: Range<usize>,
    pub images: Range<usize>,
    /// Whether every byte of those rows is replaced, and none read.
    pub replaces_rows: bool,
}

impl Area {
    #[inline]
    fn bands(&self, shape: &Shape) -> Range<usize> {
        let band = |row, image| (image * shape.rows_per_image + row) >> shape.band_shift;
        band(self.rows.start, self.images.start)..band(self.rows.end - 1, self.images.end - 1) + 1
    }

    /// The runs of its rows within a band, counted from the start of the storage, each with its image.
    #[inline]
    fn runs(&self, shape: &Shape, band: usize) -> impl Iterator<Item = (usize, Range<usize>)> {
        let (within, height) = (shape.rows_of(band), shape.rows_per_image);
        let images = match self.images.len() {
            1 => self.images.clone(),
            _ => {
                self.images.start.max(within.start / height)
                    ..self.images.end.min(within.end.div_ceil(height))
            }
        };
        let run = move |image| {
            let first = image * height;
            (
                image,
                within.start.max(first + self.rows.start)..within.end.min(first + self.rows.end),
            )
        };
        images.map(run).filter(|(_, rows)| !rows.is_empty())
    }
}

/// Rows of bytes that are zero until written.
#[derive(Clone, Debug, Default)]
pub(crate) struct Storage {
    shape: Shape,
    /// Empty, or one for each band.
    bands: Vec<Band>,
}

impl Storage {
    pub fn allocated_bytes(&self) -> u64 {
        self.bands.iter().map(|band| band.bytes.capacity() as u64).sum()
    }

    pub fn is_blank(&self) -> bool {
        self.bands.iter().all(|band| !band.live)
    }

    #[inline]
    pub fn row_bytes(&self) -> usize {
        self.shape.row_bytes
    }

    /// Makes every row zero, and keeps the memory.
    #[inline]
    pub fn clear(&mut self) {
        self.bands.iter_mut().for_each(|band| band.live = false);
    }

    /// Makes it a blank of this shape, which keeps the memory if its bands are as long as before.
    pub fn reshape(&mut self, shape: Shape) {
        if !self.suits(&shape) {
            self.bands = Vec::new();
        }
        self.shape = shape;
        self.clear();
    }

    fn suits(&self, shape: &Shape) -> bool {
        let last = shape.bands().saturating_sub(1);
        self.shape.bands() == shape.bands()
            && [0, last].iter().all(|&band| self.shape.bytes_of(band) == shape.bytes_of(band))
    }

    /// Like [`Self::reshape`], but allocates every band first, so that no write can fail.
    pub fn reshape_allocated(&mut self, shape: Shape) -> Result<(), Error> {
        if self.suits(&shape) {
            self.reserve_all()?;
        } else {
            let mut fresh = Self { shape, bands: Vec::new() };
            fresh.reserve_all()?;
            *self = fresh;
        }
        self.reshape(shape);
        Ok(())
    }

    #[inline]
    pub fn reserve_all(&mut self) -> Result<(), Error> {
        match &self.bands[..] {
            [band] if band.bytes.capacity() != 0 => Ok(()),
            _ => self.reserve(0..self.shape.bands(), |_| true),
        }
    }

    #[inline]
    fn reserve(
        &mut self,
        bands: Range<usize>,
        wanted: impl Fn(usize) -> bool,
    ) -> Result<(), Error> {
        if self.bands.is_empty() {
            self.bands.try_reserve_exact(self.shape.bands()).map_err(|_| Error::OutOfMemory)?;
            self.bands.resize_with(self.shape.bands(), Band::default);
        }
        for index in bands {
            let bytes = &mut self.bands[index].bytes;
            if bytes.capacity() == 0
                && wanted(index)
                && bytes.try_reserve_exact(self.shape.bytes_of(index)).is_err()
            {
                self.bands
                    .iter_mut()
                    .filter(|band| band.bytes.is_empty())
                    .for_each(|band| *band = Band::default());
                return Err(Error::OutOfMemory);
            }
        }
        Ok(())
    }

    /// The bytes from the start of a row to the end of its band, or `None` if they are all zero.
    #[inline]
    pub fn rows_from(&self, row: u32, image: u32) -> Option<&[u8]> {
        let row = image as usize * self.shape.rows_per_image + row as usize;
        let index = row >> self.shape.band_shift;
        let band = self.bands.get(index).filter(|band| band.live)?;
        Some(&band.bytes[(row - (index << self.shape.band_shift)) * self.shape.row_bytes..])
    }

    /// All the bytes, for the caller to replace, if they lie in one band that has been filled before.
    #[inline]
    pub fn only_band(&mut self) -> Option<&mut [u8]> {
        let [band] = &mut self.bands[..] else { return None };
        band.live = !band.bytes.is_empty();
        band.live.then_some(&mut band.bytes)
    }

    /// Calls `edit` with each run of whole rows in the area: its rows, its image and its bytes.
    #[inline]
    pub fn write(
        &mut self,
        area: &Area,
        threads: usize,
        edit: impl Fn(Range<usize>, usize, &mut [u8]) + Sync,
    ) -> Result<(), Error> {
        if !crate::HOLDS_TEXELS {
            return Ok(());
        }
        let (shape, touched) = (self.shape, area.bands(&self.shape));
        self.reserve(touched.clone(), |band| area.runs(&shape, band).next().is_some())?;
        let bands = touched.clone().zip(&mut self.bands[touched]);
        in_parallel(threads, bands, |(index, band)| {
            let within = shape.rows_of(index);
            for (image, rows) in area.runs(&shape, index) {
                if !band.live {
                    let written =
                        || area.runs(&shape, index).map(|(_, rows)| rows.len()).sum::<usize>();
                    if !(area.replaces_rows && (rows == within || written() == within.len())) {
                        band.bytes.clear();
                    }
                    band.bytes.resize(shape.bytes_of(index), 0);
                    band.live = true;
                }
                let bytes = (rows.start - within.start) * shape.row_bytes
                    ..(rows.end - within.start) * shape.row_bytes;
                let first = image * shape.rows_per_image;
                edit(rows.start - first..rows.end - first, image, &mut band.bytes[bytes]);
            }
        });
        Ok(())
    }
}

impl PartialEq for Storage {
    fn eq(&self, other: &Self) -> bool {
        fn live(storage: &Storage, index: usize) -> Option<&[u8]> {
            storage.bands.get(index).filter(|band| band.live).map(|band| &band.bytes[..])
        }
        let same = |index| match (live(self, index), live(other, index)) {
            (Some(ours), Some(theirs)) => ours == theirs,
            (Some(only), None) | (None, Some(only)) => only.iter().all(|&byte| byte == 0),
            (None, None) => true,
        };
        self.shape == other.shape && (0..self.bands.len().max(other.bands.len())).all(same)
    }
}

/// Does every job, on this thread and on others where each would have two jobs or more.
#[inline]
pub(crate) fn in_parallel<T>(
    threads: usize,
    jobs: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) + Sync,
) {
    let threads = threads.min(jobs.len() / 2);
    if threads <= 1 {
        return jobs.for_each(work);
    }
    let jobs = Mutex::new(jobs);
    let next = || jobs.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // The jobs of a thread that cannot start fall to the others.
            let _ = std::thread::Builder::new().spawn_scoped(scope, drain);
        }
        drain();
    });
}
