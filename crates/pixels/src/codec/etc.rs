//! The colour of ETC1 and ETC2 (GLES 3.0, appendix C.1). A block is one big-endian word.

use super::fit::{cheapest, distance, mean, nearest, quantize, without_alpha};
use super::{Texel, bits, replicate};
use crate::Codec;
use crate::number::sign_extend;
use std::array::from_fn;

type Rgb = [i32; 3];

const MODIFIERS: [[i32; 2]; 8] =
    [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];
const DISTANCES: [i32; 8] = [3, 6, 11, 16, 23, 32, 41, 64];

/// Set for the differential mode or, with punch-through alpha, for an opaque block.
const DIFFERENTIAL: u64 = 1 << 33;
/// Set where the two halves lie one above the other.
const FLIPPED: u64 = 1 << 32;
/// The index of a transparent texel.
const CUT: usize = 2;

/// The bits of a number, highest first, as runs of (lowest bit, count).
type Runs = &'static [(u32, u32)];

const T_COLORS: [[Runs; 3]; 2] =
    [[&[(59, 2), (56, 2)], &[(52, 4)], &[(48, 4)]], [&[(44, 4)], &[(40, 4)], &[(36, 4)]]];
const H_COLORS: [[Runs; 3]; 2] =
    [[&[(59, 4)], &[(56, 3), (52, 1)], &[(51, 1), (47, 3)]], [&[(43, 4)], &[(39, 4)], &[(35, 4)]]];
/// The colours at the origin, four texels along, and four texels up.
const PLANAR_COLORS: [[Runs; 3]; 3] = [
    [&[(57, 6)], &[(56, 1), (49, 6)], &[(48, 1), (43, 2), (39, 3)]],
    [&[(34, 5), (32, 1)], &[(25, 7)], &[(19, 6)]],
    [&[(13, 6)], &[(6, 7)], &[(0, 6)]],
];

fn width(runs: Runs) -> u32 {
    runs.iter().map(|(_, count)| count).sum()
}

fn gather(word: u64, runs: Runs) -> u32 {
    runs.iter().fold(0, |value, &(first, count)| value << count | bits(word, first, count))
}

fn scatter(value: u32, runs: Runs) -> u64 {
    let place = |(word, rest): (u64, u32), &(first, count): &(u32, u32)| {
        (word | u64::from(bits(rest, 0, count)) << first, rest >> count)
    };
    runs.iter().rev().fold((0, value), place).0
}

fn color_at(word: u64, runs: [Runs; 3]) -> Rgb {
    runs.map(|runs| replicate(gather(word, runs), width(runs), 8) as i32)
}

/// The lowest bit of the byte that holds a component of both halves.
fn byte_of(component: usize) -> u32 {
    56 - 8 * component as u32
}

/// A component of both halves in the differential mode. The second may overflow its five bits.
fn differential(word: u64, component: usize) -> [i32; 2] {
    let base = bits(word, byte_of(component) + 3, 5) as i32;
    [base, base + sign_extend(bits(word, byte_of(component), 3), 3)]
}

/// The first component that overflows: red chooses the T mode, green H, and blue the planar one.
fn overflow(word: u64) -> Option<usize> {
    (0..3).find(|&component| !(0..32).contains(&differential(word, component)[1]))
}

fn shaded(color: Rgb, by: i32) -> Texel {
    from_fn(|component| {
        color.get(component).map_or(1.0, |value| (value + by).clamp(0, 255) as f32 / 255.0)
    })
}

fn half_palette(color: Rgb, table: usize, opaque: bool) -> [Texel; 4] {
    let [small, large] = MODIFIERS[table];
    [if opaque { small } else { 0 }, large, -small, -large].map(|by| shaded(color, by))
}

fn half_of(texel: usize, flipped: bool) -> usize {
    if flipped { texel / 8 } else { texel % 4 / 2 }
}

/// Where the low bit of a texel's index lies. The high one is 16 above.
fn index_shift(texel: usize) -> u32 {
    (texel % 4 * 4 + texel / 4) as u32
}

fn table_shift(half: usize) -> u32 {
    37 - 3 * half as u32
}

pub(super) fn decode(block: [u8; 8], codec: Codec, texels: &mut [Texel]) {
    let word = u64::from_be_bytes(block);
    let (flag, cuts) = (word & DIFFERENTIAL != 0, codec == Codec::Etc2Punchthrough);
    let opaque = flag || !cuts;
    let halves = |color: &dyn Fn(usize, usize) -> u32| {
        from_fn(|half| {
            half_palette(
                from_fn(|component| color(half, component) as i32),
                bits(word, table_shift(half), 3) as usize,
                opaque,
            )
        })
    };
    let palettes: [[Texel; 4]; 2] = match overflow(word) {
        _ if !flag && !cuts => {
            halves(&|half, component| 17 * bits(word, byte_of(component) + 4 - 4 * half as u32, 4))
        }
        None => {
            halves(&|half, component| replicate(differential(word, component)[half] as u32, 5, 8))
        }
        Some(0) => [t_palette(word); 2],
        Some(1) => [h_palette(word); 2],
        Some(_) => return texels.copy_from_slice(&plane(word)),
    };
    for (place, texel) in texels.iter_mut().enumerate() {
        let index = (2 * bits(word, index_shift(place) + 16, 1) + bits(word, index_shift(place), 1))
            as usize;
        *texel = if !opaque && index == CUT {
            [0.0; 4]
        } else {
            palettes[half_of(place, word & FLIPPED != 0)][index]
        };
    }
}

fn t_palette(word: u64) -> [Texel; 4] {
    let [lone, centre] = T_COLORS.map(|runs| color_at(word, runs));
    let distance = DISTANCES[gather(word, &[(34, 2), (32, 1)]) as usize];
    [shaded(lone, 0), shaded(centre, distance), shaded(centre, 0), shaded(centre, -distance)]
}

fn h_palette(word: u64) -> [Texel; 4] {
    let [first, second] = H_COLORS.map(|runs| color_at(word, runs));
    let distance =
        DISTANCES[2 * gather(word, &[(34, 1), (32, 1)]) as usize + usize::from(first >= second)];
    [
        shaded(first, distance),
        shaded(first, -distance),
        shaded(second, distance),
        shaded(second, -distance),
    ]
}

fn plane(word: u64) -> [Texel; 16] {
    let [origin, along, up] = PLANAR_COLORS.map(|runs| color_at(word, runs));
    from_fn(|place| {
        let (x, y) = (place as i32 % 4, place as i32 / 4);
        shaded(
            from_fn(|c| {
                (x * (along[c] - origin[c]) + y * (up[c] - origin[c]) + 4 * origin[c] + 2) >> 2
            }),
            0,
        )
    })
}

/// Tries both ways of halving the block, and a plane where the codec has one.
pub(super) fn encode(texels: &[Texel], codec: Codec) -> [u8; 8] {
    let cuts = codec == Codec::Etc2Punchthrough;
    let colors: [Option<Texel>; 16] =
        from_fn(|place| (!cuts || texels[place][3] >= 0.5).then(|| without_alpha(texels[place])));
    let halved = [false, true].into_iter().flat_map(|flipped| {
        let individual = (!cuts).then(|| in_halves(&colors, flipped, false));
        [in_halves(&colors, flipped, true)].into_iter().chain(individual)
    });
    let planar = (codec != Codec::Etc1 && !colors.contains(&None))
        .then(|| as_plane(&colors.map(Option::unwrap_or_default)));
    cheapest(halved.chain(planar)).0.to_be_bytes()
}

/// A block whose halves vary in brightness around their mean colours. `None` is transparent.
fn in_halves(colors: &[Option<Texel>; 16], flipped: bool, is_differential: bool) -> (u64, f32) {
    let places = |half| (0..16).filter(move |&place| half_of(place, flipped) == half);
    let (opaque, precision) = (!colors.contains(&None), if is_differential { 5 } else { 4 });
    let mut bases: [Rgb; 2] = from_fn(|half| {
        // A half that is all transparent must not pull the other away from its colour.
        let shown = if places(half).any(|place| colors[place].is_some()) { half } else { 1 - half };
        let centre = mean(places(shown).filter_map(|place| colors[place]));
        from_fn(|component| quantize(centre[component], (1 << precision) - 1) as i32)
    });
    let mut word = if flipped { FLIPPED } else { 0 }
        | if is_differential && opaque { DIFFERENTIAL } else { 0 };
    let [firsts, seconds] = &mut bases;
    for (component, (&first, second)) in firsts.iter().zip(seconds).enumerate() {
        if is_differential {
            *second = (*second).clamp(first - 4, first + 3);
        }
        let byte =
            if is_differential { first << 3 | (*second - first) & 7 } else { first << 4 | *second };
        word |= (byte as u64) << byte_of(component);
    }
    (0..2).fold((word, 0.0), |(word, cost), half| {
        let base = bases[half].map(|value| replicate(value as u32, precision, 8) as i32);
        let (chosen, error) = cheapest((0..MODIFIERS.len()).map(|table| {
            let mut palette = half_palette(base, table, opaque).map(without_alpha);
            if !opaque {
                // The first of two equal entries wins, so no colour gets the transparent index.
                palette[CUT] = palette[0];
            }
            places(half).fold(((table as u64) << table_shift(half), 0.0), |(word, cost), place| {
                let (index, error) =
                    colors[place].map_or((CUT, 0.0), |color| nearest(&palette, color));
                (
                    word | ((index as u64 & 2) << 15 | index as u64 & 1) << index_shift(place),
                    cost + error,
                )
            })
        }));
        (word | chosen, cost + error)
    })
}

/// The plane of least squares.
fn as_plane(colors: &[Texel; 16]) -> (u64, f32) {
    let (centre, mut word) = (mean(colors.iter().copied()), DIFFERENTIAL);
    for component in 0..3 {
        let slope = |coordinate: fn(usize) -> usize| {
            (0..16)
                .map(|place| (coordinate(place) as f32 - 1.5) * colors[place][component])
                .sum::<f32>()
                / 20.0
        };
        let (along, up) = (slope(|place| place % 4), slope(|place| place / 4));
        let origin = centre[component] - 1.5 * (along + up);
        for (value, runs) in
            [origin, origin + 4.0 * along, origin + 4.0 * up].into_iter().zip(PLANAR_COLORS)
        {
            word |= scatter(quantize(value, (1 << width(runs[component])) - 1), runs[component]);
        }
    }
    // Some setting of the six spare bits always makes blue, and only blue, overflow.
    let mut settings =
        (0..64).map(|spare| word | scatter(spare, &[(63, 1), (55, 1), (45, 3), (42, 1)]));
    let word = settings.find(|&word| overflow(word) == Some(2)).unwrap_or(word);
    (
        word,
        plane(word)
            .into_iter()
            .zip(colors)
            .map(|(got, &wanted)| distance(without_alpha(got), wanted))
            .sum(),
    )
}
