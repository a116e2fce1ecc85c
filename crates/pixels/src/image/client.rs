//! Moves pixels between an image and client memory.

use super::{Image, Pass, Region};
use crate::convert::{Converter, Steps};
use crate::number::Number;
use crate::packing::Packing;
use crate::storage::in_parallel;
use crate::transfer::IDENTITY;
use crate::{Channel, Clamp, ClientFormat, Encoding, Error, Kind, Layout, Rules, TexelFormat};
use std::cell::RefCell;

/// The pixels of a bitmap that are converted at a time.
const BITMAP_CHUNK: usize = 256;

/// About how many bytes a thread packs at a time.
const JOB_BYTES: u64 = 1 << 20;

/// From this many bytes on, new texels would only push one another out of the cache.
const LARGE_BYTES: u64 = 8 << 20;

/// All that decides how an upload converts, when there is no pixel transfer.
#[derive(Clone, Copy, PartialEq)]
struct Upload {
    texel: TexelFormat,
    client: ClientFormat,
    flags: [bool; 4],
}

/// The latest conversions. Planning one costs more than a small upload does.
struct Recent {
    entries: [Option<(Upload, Converter<'static>)>; 8],
    oldest: usize,
}

thread_local! {
    static RECENT: RefCell<Recent> = const { RefCell::new(Recent { entries: [None; 8], oldest: 0 }) };
}

impl Recent {
    #[inline]
    fn get(
        &mut self,
        upload: Upload,
        plan: impl FnOnce() -> Converter<'static>,
    ) -> &Converter<'static> {
        let found = self
            .entries
            .iter()
            .position(|entry| entry.as_ref().is_some_and(|(known, _)| *known == upload));
        let index = found.unwrap_or(self.oldest);
        if found.is_none() {
            self.entries[index] = None;
            self.oldest = (index + 1) % self.entries.len();
        }
        &self.entries[index].get_or_insert_with(|| (upload, plan())).1
    }
}

impl Image {
    /// Converts client pixels into the box at `offset`, whose size is the layout's. Depth or
    /// stencil that the pixels lack stays as it is.
    pub fn unpack(
        &mut self,
        offset: [u32; 3],
        layout: &Layout,
        bytes: &[u8],
        rules: &Rules,
    ) -> Result<(), Error> {
        // Colour indices go through their maps even where the transfer is otherwise the identity.
        if !rules.transfer.is_identity() || layout.format.channels.contains(&Channel::Index) {
            return self.unpack_with(
                &self.unpacker(layout, rules),
                offset,
                layout,
                bytes,
                rules.threads,
            );
        }
        let upload = Upload {
            texel: self.format,
            client: layout.format,
            flags: [
                layout.swap_bytes,
                layout.premultiply_alpha,
                rules.old_signed,
                rules.clamp_depth,
            ],
        };
        RECENT.with_borrow_mut(|recent| {
            let converter = recent
                .get(upload, || self.unpacker(layout, &Rules { transfer: &IDENTITY, ..*rules }));
            match self.replaced_in_one_run(converter, offset, layout, bytes) {
                Some(texels) => converter.run(&bytes[layout.start() as usize..], texels),
                None => self.unpack_with(converter, offset, layout, bytes, rules.threads)?,
            }
            Ok(())
        })
    }

    /// The shortcut for the commonest small upload: all texels, from pixels with no gaps.
    #[inline]
    fn replaced_in_one_run(
        &mut self,
        converter: &Converter,
        offset: [u32; 3],
        layout: &Layout,
        bytes: &[u8],
    ) -> Option<&mut [u8]> {
        let is_whole = offset == [0; 3]
            && layout.size == self.size
            && self.size[2] == 1
            && !converter.to.partial;
        let is_one_run = layout.is_contiguous()
            && self.format.codec.is_none()
            && layout.end() <= bytes.len() as u64;
        self.storage.as_mut().filter(|_| is_whole && is_one_run)?.only_band()
    }

    #[inline(never)]
    fn unpack_with(
        &mut self,
        converter: &Converter,
        offset: [u32; 3],
        layout: &Layout,
        bytes: &[u8],
        threads: usize,
    ) -> Result<(), Error> {
        let Some(region) = self.client_region(offset, layout, bytes)? else { return Ok(()) };
        let is_large = region.texels().saturating_mul(converter.to.bytes.into()) >= LARGE_BYTES
            && self.format.codec.is_none();
        let is_bitmap = layout.format.encoding == Encoding::Bitmap;
        let pass =
            Pass { replaces: !converter.to.partial, joins_rows: layout.is_contiguous(), threads };
        self.write(region, pass, |[x, y, z], texels| {
            let row = &bytes[layout.row_offset(y, z)..];
            if is_bitmap {
                unpack_bits(converter, layout, row, x as usize, texels);
            } else {
                converter.run_part(&row[x as usize * converter.from.size()..], texels, is_large);
            }
        })
    }

    #[inline(never)]
    fn unpacker<'a>(&self, layout: &Layout, rules: &Rules<'a>) -> Converter<'a> {
        let from = self.client_packing(layout, rules);
        let steps = Steps {
            integer: layout.format.integer,
            premultiply: layout.premultiply_alpha && from.has(Channel::Alpha),
            clamp_depth: rules.clamp_depth,
            ..Steps::default()
        };
        Converter::new(from, self.fed_by(&from), steps, rules.transfer)
    }

    /// Converts the box at `offset`, whose size is the layout's, into client pixels. Padding and
    /// skipped bytes stay as they are. Luminance and intensity texels give red alone.
    pub fn pack(
        &self,
        offset: [u32; 3],
        layout: &Layout,
        bytes: &mut [u8],
        rules: &Rules,
    ) -> Result<(), Error> {
        let Some(region) = self.client_region(offset, layout, bytes)? else { return Ok(()) };
        let converter = self.packer(layout, rules);
        let pack_part = |part: Region, layout: &Layout, bytes: &mut [u8]| {
            self.read(part, |[x, y, z], texels| {
                let (row, pixel) = (&mut bytes[layout.row_offset(y, z)..], converter.to.size());
                if layout.format.encoding == Encoding::Bitmap {
                    pack_bits(&converter, layout, texels, x as usize, row);
                } else {
                    converter.run(
                        texels,
                        &mut row[x as usize * pixel..]
                            [..texels.len() / converter.from.size() * pixel],
                    );
                }
            });
        };
        let Some((axis, stride)) = separable_axis(layout).filter(|_| rules.threads > 1) else {
            pack_part(region, layout, bytes);
            return Ok(());
        };
        let mut from_first_pixel = *layout;
        from_first_pixel.rows.start = 0;
        let step = JOB_BYTES.div_ceil(stride) as u32;
        let jobs = bytes[layout.start() as usize..layout.end() as usize]
            .chunks_mut(step as usize * stride as usize);
        in_parallel(rules.threads, jobs.enumerate(), |(index, bytes)| {
            let (mut part, done) = (region, index as u32 * step);
            part.offset[axis] += done;
            part.size[axis] = step.min(region.size[axis] - done);
            pack_part(part, &from_first_pixel, bytes);
        });
        Ok(())
    }

    fn packer<'a>(&self, layout: &Layout, rules: &Rules<'a>) -> Converter<'a> {
        let to = self.client_packing(layout, rules);
        let is_float =
            to.shared_exponent || to.fields().iter().any(|field| field.number == Number::Float);
        let steps = Steps {
            integer: self.is_integer(),
            premultiply: false,
            sum_luminance: rules.sum_luminance,
            clamp_color: match rules.clamp {
                Clamp::Never => false,
                Clamp::Normalized => !is_float && self.format.kind != Kind::Snorm,
                Clamp::Always => true,
            },
            clamp_depth: rules.clamp_depth,
        };
        Converter::new(self.packing, to, steps, rules.transfer)
    }

    fn client_packing(&self, layout: &Layout, rules: &Rules) -> Packing {
        Packing::of_client(
            &layout.format,
            layout.swap_bytes,
            rules.old_signed && self.format.kind != Kind::Snorm,
        )
    }

    #[inline]
    fn client_region(
        &self,
        offset: [u32; 3],
        layout: &Layout,
        bytes: &[u8],
    ) -> Result<Option<Region>, Error> {
        if layout.end() > bytes.len() as u64 {
            Err(Error::OutOfBounds)
        } else {
            self.region(offset, layout.size)
        }
    }
}

/// The outermost axis and its stride, if steps along it follow one another without overlapping.
fn separable_axis(layout: &Layout) -> Option<(usize, u64)> {
    let ([_, height, depth], rows) = (layout.size, layout.rows);
    if depth > 1 {
        (u64::from(height - 1) * rows.stride + rows.bytes <= rows.image_stride)
            .then_some((2, rows.image_stride))
    } else {
        (height > 1 && rows.bytes <= rows.stride && !layout.flip_y).then_some((1, rows.stride))
    }
}

/// The byte of a bitmap row that holds a pixel, and the pixel's bit in it.
fn bit_of(layout: &Layout, x: usize) -> (usize, u8) {
    let index = usize::from(layout.first_bit) + x;
    (index / 8, if layout.lsb_first { 1 << (index % 8) } else { 0x80 >> (index % 8) })
}

fn unpack_bits(converter: &Converter, layout: &Layout, row: &[u8], x: usize, texels: &mut [u8]) {
    let texel = converter.to.size();
    for (texels, first) in texels.chunks_mut(BITMAP_CHUNK * texel).zip((x..).step_by(BITMAP_CHUNK))
    {
        let mut pixels = [0; BITMAP_CHUNK];
        for (pixel, x) in pixels[..texels.len() / texel].iter_mut().zip(first..) {
            let (byte, bit) = bit_of(layout, x);
            *pixel = u8::from(row[byte] & bit != 0);
        }
        converter.run(&pixels, texels);
    }
}

fn pack_bits(converter: &Converter, layout: &Layout, texels: &[u8], x: usize, row: &mut [u8]) {
    let texel = converter.from.size();
    for (texels, first) in texels.chunks(BITMAP_CHUNK * texel).zip((x..).step_by(BITMAP_CHUNK)) {
        let pixels = &mut [0; BITMAP_CHUNK][..texels.len() / texel];
        converter.run(texels, pixels);
        for (&pixel, x) in pixels.iter().zip(first..) {
            let (byte, bit) = bit_of(layout, x);
            row[byte] = if pixel == 0 { row[byte] & !bit } else { row[byte] | bit };
        }
    }
}
