//! The next level of a mipmap.

use super::{Image, Pass, floats_of};
use crate::Error;
use crate::convert::{Converter, Steps, slot};
use crate::number::{linear_to_srgb, srgb_to_linear};
use crate::packing::Packing;
use crate::storage::Storage;
use crate::transfer::IDENTITY;
use std::sync::LazyLock;

/// The texels of a row that are made at a time.
const CHUNK: usize = 128;

/// The source texels that one target texel covers along an axis, each with its share.
#[inline]
fn footprint(index: u32, source: u32, target: u32) -> impl Iterator<Item = (u32, f64)> + Clone {
    let (count, shares) = if source == target {
        (1, [1.0, 0.0, 0.0])
    } else if source == 2 * target {
        (2, [0.5, 0.5, 0.0])
    } else {
        (3, [target - index, target, index + 1].map(|share| f64::from(share) / f64::from(source)))
    };
    (if count == 1 { index } else { 2 * index }..=u32::MAX).zip(shares).take(count)
}

/// Like [`srgb_to_linear`], from a table where the value is one of eight bits.
fn to_linear(value: f32) -> f64 {
    static TABLE: LazyLock<[(f32, f64); 256]> = LazyLock::new(|| {
        std::array::from_fn(|step| (step as f32 / 255.0, srgb_to_linear(step as f64 / 255.0)))
    });
    match TABLE[usize::from((value * 255.0 + 0.5) as u8)] {
        (encoded, linear) if encoded == value => linear,
        _ => srgb_to_linear(value.into()),
    }
}

impl Image {
    /// The image at half the size, rounded down but at least 1, along each axis that shrinks.
    ///
    /// Each texel is the mean of the box that it covers, in linear light for sRGB.
    pub fn downsampled(&self, shrinks: [bool; 3]) -> Result<Image, Error> {
        let size = std::array::from_fn(|axis| {
            if shrinks[axis] && self.size[axis] > 1 { self.size[axis] / 2 } else { self.size[axis] }
        });
        let mut level = Image::new(self.format, size);
        let is_blank = self.storage.as_ref().is_none_or(Storage::is_blank);
        let Some(region) = level.region([0; 3], size)?.filter(|_| !is_blank) else {
            return Ok(level);
        };
        let floats = Packing::floats(self.format.channels());
        let decoder = Converter::new(self.packing, floats, Steps::default(), &IDENTITY);
        let encoder = Converter::new(floats, self.packing, Steps::default(), &IDENTITY);
        let is_srgb: [bool; 4] = std::array::from_fn(|index| {
            self.format.srgb
                && floats.fields().get(index).is_some_and(|field| slot(field.channel) < 3)
        });
        level.write(
            region,
            Pass { replaces: true, joins_rows: false, threads: 1 },
            |[x, y, z], texels| {
                let texel = self.packing.size();
                for (texels, x) in
                    texels.chunks_mut(CHUNK * texel).zip((x..=u32::MAX).step_by(CHUNK))
                {
                    let means = &mut [[0.0; 4]; CHUNK][..texels.len() / texel];
                    self.average([x, y, z], size, &decoder, is_srgb, means);
                    let mut bytes = [[0; 4]; 4 * CHUNK];
                    for (index, (bytes, &mean)) in
                        bytes.iter_mut().zip(means.as_flattened()).enumerate()
                    {
                        *bytes = (if is_srgb[index % 4] { linear_to_srgb(mean) } else { mean }
                            as f32)
                            .to_le_bytes();
                    }
                    encoder.run(bytes.as_flattened(), texels);
                }
            },
        )?;
        Ok(level)
    }

    /// Adds up the texels under a span of a smaller image of `size`.
    fn average(
        &self,
        at: [u32; 3],
        size: [u32; 3],
        decoder: &Converter,
        is_srgb: [bool; 4],
        means: &mut [[f64; 4]],
    ) {
        let along = |axis: usize, index| footprint(index, self.size[axis], size[axis]);
        let first = along(0, at[0]).next().map_or(0, |(x, _)| x);
        let last = along(0, at[0] + means.len() as u32 - 1).last().map_or(0, |(x, _)| x);
        let row = &mut [[0; 16]; 2 * CHUNK + 1][..=(last - first) as usize];
        for ((y, y_share), (z, z_share)) in
            along(2, at[2]).flat_map(|z| along(1, at[1]).map(move |y| (y, z)))
        {
            self.convert_row([first, y, z], decoder, row.as_flattened_mut());
            for (mean, index) in means.iter_mut().zip(at[0]..) {
                for (x, x_share) in along(0, index) {
                    let values = floats_of(&row[(x - first) as usize]);
                    for component in 0..4 {
                        let value = if is_srgb[component] {
                            to_linear(values[component])
                        } else {
                            values[component].into()
                        };
                        mean[component] += value * (x_share * y_share * z_share);
                    }
                }
            }
        }
    }
}
