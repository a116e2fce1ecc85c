//! What the encoders share: a line through a block's colours, and the nearest of a palette.

use super::Texel;
use std::array::from_fn;

pub(super) fn dot(a: Texel, b: Texel) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

pub(super) fn difference(a: Texel, b: Texel) -> Texel {
    from_fn(|component| a[component] - b[component])
}

/// The squared distance.
pub(super) fn distance(a: Texel, b: Texel) -> f32 {
    dot(difference(a, b), difference(a, b))
}

pub(super) fn mix([from, to]: [Texel; 2], share: f32) -> Texel {
    from_fn(|component| from[component] + (to[component] - from[component]) * share)
}

pub(super) fn without_alpha([red, green, blue, _]: Texel) -> Texel {
    [red, green, blue, 0.0]
}

/// The nearest of `0..=top` to a share of it.
pub(super) fn quantize(share: f32, top: u32) -> u32 {
    ((share * top as f32 + 0.5) as u32).min(top)
}

/// The first candidate of least cost, and that cost. There is at least one.
pub(super) fn cheapest<T: Default>(candidates: impl IntoIterator<Item = (T, f32)>) -> (T, f32) {
    candidates
        .into_iter()
        .reduce(|best, next| if next.1 < best.1 { next } else { best })
        .unwrap_or_default()
}

/// The index of the nearest colour, and its squared distance.
pub(super) fn nearest(palette: &[Texel], texel: Texel) -> (usize, f32) {
    cheapest(palette.iter().map(|&entry| distance(entry, texel)).enumerate())
}

/// The index of the nearest level, and its squared distance.
pub(super) fn nearest_level(levels: &[f32], value: f32) -> (usize, f32) {
    cheapest(levels.iter().map(|level| (level - value) * (level - value)).enumerate())
}

/// The least and the greatest.
pub(super) fn bounds(values: impl Iterator<Item = f32>) -> [f32; 2] {
    values.fold([f32::MAX, f32::MIN], |[low, high], value| [low.min(value), high.max(value)])
}

pub(super) fn mean(texels: impl Iterator<Item = Texel>) -> Texel {
    let (sum, count) = texels.fold(([0.0f64; 4], 0.0f64), |(sum, count), texel| {
        (from_fn(|index| sum[index] + f64::from(texel[index])), count + 1.0)
    });
    sum.map(|sum| (sum / count.max(1.0)) as f32)
}

/// The ends of the texels' principal axis, found by power iteration.
pub(super) fn line(texels: impl Iterator<Item = Texel> + Clone) -> [Texel; 2] {
    let centre = mean(texels.clone());
    let offsets = texels.map(|texel| difference(texel, centre));
    let unit = |vector: Texel| {
        let length = dot(vector, vector).sqrt();
        vector.map(|value| if length > 0.0 { value / length } else { 0.0 })
    };
    let mut axis = unit(cheapest(offsets.clone().map(|offset| (offset, -dot(offset, offset)))).0);
    if axis == [0.0; 4] {
        return [centre; 2];
    }
    for _ in 0..3 {
        axis = unit(offsets.clone().fold([0.0; 4], |sum, offset| {
            let along = dot(offset, axis);
            from_fn(|index| sum[index] + offset[index] * along)
        }));
    }
    bounds(offsets.map(|offset| dot(offset, axis)))
        .map(|along| from_fn(|index| centre[index] + axis[index] * along))
}
