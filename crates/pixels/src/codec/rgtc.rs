//! One component of RGTC (GL 4.6, appendix D.1), which is also the alpha of DXT5.

use super::fit::{bounds, cheapest, nearest_level};
use super::{Texel, bits};

/// The least and the greatest endpoint.
fn range(signed: bool) -> [i32; 2] {
    if signed { [-127, 127] } else { [0, 255] }
}

fn levels(ends: [i32; 2], signed: bool) -> [f32; 8] {
    let [bottom, top] = range(signed);
    let [first, second] = ends.map(|end| end.max(bottom));
    let steps = if ends[0] > ends[1] { 7 } else { 5 };
    let between =
        |step: i32| (first * (steps - step) + second * step) as f32 / (steps * top) as f32;
    std::array::from_fn(|index| match index as i32 {
        0 => between(0),
        1 => between(steps),
        index if index <= steps => between(index - 1),
        6 => (bottom / top) as f32,
        _ => 1.0,
    })
}

pub(super) fn decode(block: [u8; 8], signed: bool, component: usize, texels: &mut [Texel]) {
    let levels = levels(
        [block[0], block[1]].map(|end| if signed { (end as i8).into() } else { end.into() }),
        signed,
    );
    for (texel, index) in texels.iter_mut().zip(0..) {
        texel[component] = levels[bits(u64::from_le_bytes(block), 16 + 3 * index, 3) as usize];
    }
}

/// Tries eight levels over all values, and six over those that are not at an end of the range.
pub(super) fn encode(texels: &[Texel], signed: bool, component: usize) -> [u8; 8] {
    let [bottom, top] = range(signed);
    let values = texels.iter().map(|texel| texel[component]);
    let steps = values.clone().map(|value| (value * top as f32).round());
    let [low, high] = bounds(steps.clone()).map(|end| end as i32);
    let inner = bounds(steps.filter(|&step| step != bottom as f32 && step != top as f32));
    let block_with = |ends: [i32; 2]| {
        let levels = levels(ends, signed);
        let (indices, cost) = values.clone().rev().fold((0, 0.0), |(indices, cost), value| {
            let (index, error) = nearest_level(&levels, value);
            (indices << 3 | index as u64, cost + error)
        });
        (indices << 16 | u64::from(ends[1] as u8) << 8 | u64::from(ends[0] as u8), cost)
    };
    cheapest([[high, low], inner.map(|end| (end as i32).clamp(bottom, top))].map(block_with))
        .0
        .to_le_bytes()
}
