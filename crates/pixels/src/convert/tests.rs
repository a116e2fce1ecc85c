//! Holds every path bit-equal to the reference, on every instruction set of this machine.

use super::*;
use crate::{Channels, ClientFormat, Encoding, Kind, PixelMap, TexelFormat, transfer::IDENTITY};
use Channel::*;
use proptest::prelude::Rng as _;
use proptest::test_runner::{RngAlgorithm, TestRng};

const RGBA: &[Channel] = &[Red, Green, Blue, Alpha];
const RGB: &[Channel] = &[Red, Green, Blue];

struct Random(TestRng);

impl Random {
    fn new() -> Self {
        Self(TestRng::from_seed(RngAlgorithm::XorShift, b"glverdict pixels"))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// Any bits, or a float that is special, or lies beside a tie of some format.
    fn word(&mut self) -> u32 {
        let special = [
            0.0,
            -0.0,
            1.0,
            -1.0,
            0.5,
            65408.0,
            65504.0,
            65520.0,
            f32::INFINITY,
            f32::NEG_INFINITY,
            f32::NAN,
        ];
        let (any, nudge) = (self.0.next_u32(), self.pick(&[0, 1, u32::MAX]));
        match self.below(6) {
            0 => self.pick(&special).to_bits().wrapping_add(nudge),
            1 => ((self.below(255) as f32 + 0.5) / 255.0).to_bits().wrapping_add(nudge),
            2 => ((100 + self.below(45) as u32) << 23
                | any >> 9 & u32::MAX << (12 + self.below(11)))
            .wrapping_add(nudge),
            3 => (any as f32 / 4e9).to_bits(),
            4 => (self.below(65535) as u32 * 65537 + 32768).wrapping_add(nudge),
            _ => any,
        }
    }

    fn bytes(&mut self, count: usize) -> Vec<u8> {
        std::iter::repeat_with(|| self.word().to_le_bytes()).flatten().take(count).collect()
    }

    fn client(&mut self, is_color: bool) -> Packing {
        use Encoding::*;
        let colors = [
            RGBA,
            RGBA,
            RGB,
            RGB,
            &[Blue, Green, Red, Alpha],
            &[Alpha, Blue, Green, Red],
            &[Red],
            &[Red, Green],
            &[Alpha],
            &[Luminance],
            &[Luminance, Alpha],
            &[Index],
        ];
        let channels = if is_color {
            self.pick(&colors)
        } else {
            self.pick(&[&[Depth][..], &[Stencil], &[Depth, Stencil]])
        };
        let bits = self.pick(&[
            [3, 3, 2, 0],
            [5, 6, 5, 0],
            [4; 4],
            [5, 5, 5, 1],
            [8; 4],
            [10, 10, 10, 2],
            [1, 20, 9, 2],
        ]);
        let packed = Packed { bits, reversed: self.one_in(2) };
        let special =
            self.pick(&[Bitmap, PackedFloat, SharedExponent, Depth24Stencil8, Depth32fStencil8]);
        let encoding =
            self.pick(&[U8, U8, I8, U16, I16, U32, I32, F16, F32, F32, packed, packed, special]);
        let format = ClientFormat {
            channels: Channels::new(channels).unwrap(),
            integer: self.one_in(6),
            encoding,
        };
        Packing::of_client(&format, self.one_in(5), self.one_in(2))
    }

    fn texel(&mut self, is_color: bool) -> Packing {
        let odd = [0; 4].map(|_| self.below(33) as u8);
        let [a, b, c, d] = self.pick(&[
            [8; 4],
            [8; 4],
            [16; 4],
            [32; 4],
            [4; 4],
            [12; 4],
            [5, 6, 5, 1],
            [10, 10, 10, 2],
            [11, 11, 10, 0],
            [24, 8, 0, 0],
            odd,
        ]);
        let colors = [
            [a, b, c, d, 0, 0, 0, 0],
            [a, b, c, 0, 0, 0, 0, 0],
            [a, b, 0, 0, 0, 0, 0, 0],
            [0, 0, 0, d, a, 0, 0, 0],
            [0, 0, 0, 0, 0, a, 0, 0],
        ];
        let others = [[0, 0, 0, 0, 0, 0, a, 0], [0, 0, 0, 0, 0, 0, a, 8], [0, 0, 0, 0, 0, 0, 0, b]];
        let bits = if is_color { self.pick(&colors) } else { self.pick(&others) };
        let kind = self.pick(&[
            Kind::Unorm,
            Kind::Unorm,
            Kind::Unorm,
            Kind::Snorm,
            Kind::Float,
            Kind::Uint,
            Kind::Int,
        ]);
        if self.one_in(20) {
            shared_exponent()
        } else {
            Packing::of_texel(&TexelFormat { bits, kind, ..TexelFormat::default() })
        }
    }

    fn transfer(&mut self) -> Transfer {
        let mut transfer = Transfer::new();
        for map in PixelMap::ALL {
            transfer.set_map(map, [0; 4].map(|_| self.below(40) as f64 / 30.0));
        }
        if self.one_in(5) {
            transfer.scale = [0; 4].map(|_| self.pick(&[1.0, 0.0, -0.3, 2.5]));
            transfer.bias = [0; 4].map(|_| self.pick(&[0.0, 0.25]));
            (transfer.depth_scale, transfer.depth_bias) = (transfer.scale[0], transfer.bias[0]);
            (transfer.index_shift, transfer.index_offset) =
                (self.pick(&[0, 2, -3, 40, i32::MIN]), self.pick(&[0, 5, -7]));
            (transfer.map_color, transfer.map_stencil) = (self.one_in(2), self.one_in(2));
        }
        transfer
    }
}

fn client(channels: &[Channel], encoding: Encoding) -> Packing {
    Packing::of_client(
        &ClientFormat { channels: Channels::new(channels).unwrap(), integer: false, encoding },
        false,
        false,
    )
}

fn texel([red, green, blue, alpha]: [u8; 4], kind: Kind) -> Packing {
    Packing::of_texel(&TexelFormat {
        bits: [red, green, blue, alpha, 0, 0, 0, 0],
        kind,
        ..TexelFormat::default()
    })
}

fn shared_exponent() -> Packing {
    Packing::of_texel(&TexelFormat {
        bits: [9, 9, 9, 0, 0, 0, 0, 0],
        kind: Kind::Float,
        shared: 5,
        ..TexelFormat::default()
    })
}

fn assert_paths_agree(converter: Converter, source: &[u8], random: &mut Random) {
    let before = random.bytes(source.len() / converter.from.size() * converter.to.size());
    let mut expected = before.clone();
    converter.run_reference(source, &mut expected);
    for isa in [Isa::Portable, Isa::best()] {
        let [source_start, start] = [random.below(16), random.below(2) * random.below(16)];
        let moved = [&vec![0; source_start], source].concat();
        let mut got = [&vec![0; start][..], &before].concat();
        let planned = converter.planned(isa);
        planned.run_part(&moved[source_start..], &mut got[start..], random.one_in(2));
        if let Some(byte) =
            got[start..].iter().zip(&expected).position(|(got, expected)| got != expected)
        {
            let pixel = byte / converter.to.size();
            let [got, expected] = [&got[start..], &expected]
                .map(|bytes| converter.to.load(&bytes[pixel * converter.to.size()..]));
            let given = converter.from.load(&source[pixel * converter.from.size()..]);
            panic!("pixel {pixel}, {given:x}, gave {got:x} and not {expected:x}: {planned:?}");
        }
    }
}

#[test]
fn random_conversions_equal_the_reference() {
    let mut random = Random::new();
    for _ in 0..5000 {
        let is_color = !random.one_in(5);
        let (client, texel, other) =
            (random.client(is_color), random.texel(is_color), random.texel(is_color));
        let part = other.only(|channel| channel != Stencil && channel != Green);
        let (from, to) = random.pick(&[
            (client, texel),
            (client, texel),
            (texel, client),
            (texel, other),
            (client, part),
        ]);
        let [integer, premultiply, sum_luminance, clamp_color] = [0; 4].map(|_| random.one_in(8));
        let steps = Steps {
            integer,
            premultiply,
            sum_luminance,
            clamp_color,
            clamp_depth: random.one_in(2),
        };
        let longest = if random.one_in(40) { 1200 } else { 30 };
        let pixels = random.below(longest);
        let (transfer, source) = (random.transfer(), random.bytes(pixels * from.size()));
        assert_paths_agree(Converter::new(from, to, steps, &transfer), &source, &mut random);
    }
}

#[test]
fn the_common_uploads_have_kernels_that_equal_the_reference() {
    let mut random = Random::new();
    let unorm = |bits| texel(bits, Kind::Unorm);
    let everywhere = [
        (client(RGB, Encoding::U8), unorm([8, 8, 8, 0])),
        (client(RGBA, Encoding::U8), unorm([16; 4])),
        (client(RGB, Encoding::U8), unorm([8; 4])),
        (client(&[Blue, Green, Red, Alpha], Encoding::U8), unorm([8; 4])),
        (client(RGB, Encoding::U8), unorm([5, 6, 5, 0])),
        (client(RGBA, Encoding::U8), unorm([4; 4])),
        (client(RGB, Encoding::Packed { bits: [5, 6, 5, 0], reversed: false }), unorm([8; 4])),
        (client(RGBA, Encoding::F32), unorm([8; 4])),
        (client(RGBA, Encoding::F32), texel([16; 4], Kind::Float)),
        (client(RGBA, Encoding::F16), texel([32; 4], Kind::Float)),
    ];
    let with_avx2 = [
        (client(RGB, Encoding::F32), texel([16; 4], Kind::Float)),
        (client(RGB, Encoding::F32), texel([11, 11, 10, 0], Kind::Float)),
        (client(RGB, Encoding::F32), shared_exponent()),
        (client(RGBA, Encoding::U16), unorm([10, 10, 10, 2])),
        (client(&[Blue, Green, Red, Alpha], Encoding::U16), unorm([10, 10, 10, 2])),
        (client(&[Red], Encoding::U32), unorm([16, 0, 0, 0])),
        (client(&[Red], Encoding::U32), unorm([24, 0, 0, 0])),
    ];
    for (from, to) in everywhere.into_iter().chain(with_avx2) {
        let is_due = cfg!(target_arch = "x86_64") || everywhere.contains(&(from, to));
        let converter = Converter::new(from, to, Steps::default(), &IDENTITY);
        assert!(
            !is_due
                || matches!(Isa::best(), Isa::Portable)
                || !matches!(converter.path, Path::Planes(_)),
            "{converter:?}"
        );
        // Some kernels take a shortcut where all of a step's floats are positive and not large.
        let tame =
            std::iter::repeat_with(|| random.word()).filter(|&word| word <= 64512f32.to_bits());
        let tame: Vec<u8> = tame.flat_map(u32::to_le_bytes).take(1000 * from.size()).collect();
        assert_paths_agree(converter, &tame, &mut random);
        for pixels in (0..40).chain([701, 1003, 2049, 5001]) {
            assert_paths_agree(converter, &random.bytes(pixels * from.size()), &mut random);
        }
    }
}

/// The shortcuts round with too few bits to be right everywhere, so each must be right on every
/// number that it is chosen for.
#[test]
fn every_rescaling_of_up_to_16_bits_rounds_to_nearest() {
    for from in 1..=16 {
        let source: Vec<u8> = (0..=u16::MAX >> (16 - from)).flat_map(u16::to_le_bytes).collect();
        let size = texel([from, 0, 0, 0], Kind::Unorm).size();
        let source: Vec<u8> = source.chunks(2).flat_map(|pair| &pair[..size]).copied().collect();
        for (to, isa) in (1..=16).flat_map(|to| [(to, Isa::Portable), (to, Isa::best())]) {
            let [narrow, wide] = [from, to].map(|bits| texel([bits, 0, 0, 0], Kind::Unorm));
            let mut got = vec![0; wide.size() << from];
            Converter::new(narrow, wide, Steps::default(), &IDENTITY)
                .planned(isa)
                .run(&source, &mut got);
            let [old_top, new_top] = [from, to].map(|bits| (1u64 << bits) - 1);
            for (got, number) in got.chunks(wide.size()).zip(0..) {
                let got = u64::from(got[0]) | if to > 8 { u64::from(got[1]) << 8 } else { 0 };
                assert_eq!(
                    got,
                    (2 * number * new_top + old_top) / (2 * old_top),
                    "{number} from {from} bits to {to}"
                );
            }
        }
    }
}

#[test]
fn every_short_and_every_half_equals_the_reference() {
    let mut random = Random::new();
    let all: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_le_bytes).collect();
    let in_each_field: Vec<u8> = all.chunks(2).flat_map(|pair| pair.repeat(4)).collect();
    for (from, to, source) in [
        (client(RGBA, Encoding::U16), texel([10, 10, 10, 2], Kind::Unorm), &in_each_field),
        (client(RGBA, Encoding::U16), texel([32; 4], Kind::Float), &all),
        (client(RGBA, Encoding::F16), texel([32; 4], Kind::Float), &all),
    ] {
        assert_paths_agree(
            Converter::new(from, to, Steps::default(), &IDENTITY),
            source,
            &mut random,
        );
    }
}
