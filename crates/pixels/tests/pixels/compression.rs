use crate::*;
use Codec::*;
use Encoding::*;

/// Every scheme, with the channels that it holds.
pub const CODECS: [(Codec, usize); 17] = [
    (Dxt1, 3),
    (Dxt1Alpha, 4),
    (Dxt3, 4),
    (Dxt5, 4),
    (Rgtc1, 1),
    (Rgtc2, 2),
    (Bptc, 4),
    (BptcSignedFloat, 3),
    (BptcUnsignedFloat, 3),
    (Etc1, 3),
    (Etc2, 3),
    (Etc2Punchthrough, 4),
    (Etc2Eac, 4),
    (EacRed, 1),
    (EacRedGreen, 2),
    (Astc([4, 4]), 4),
    (Astc([8, 5]), 4),
];

fn compressed(codec: Codec, channels: usize, kind: Kind) -> TexelFormat {
    TexelFormat { codec: Some(codec), ..format(&RGBA[..channels], 8, kind) }
}

fn blocks(codec: Codec, size: [u32; 3]) -> BlockLayout {
    BlockLayout::new(codec, &Store::default(), size, true).unwrap()
}

fn one_block(format: TexelFormat, block: &[u8]) -> Image {
    let codec = format.codec.unwrap();
    let [width, height] = codec.block_size();
    let mut image = Image::new(format, [width, height, 1]);
    image.write_blocks([0; 3], &blocks(codec, image.size()), block).unwrap();
    image
}

fn from_hex(text: &str) -> Vec<u8> {
    (0..text.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
        .collect()
}

#[test]
fn blocks_decode_as_on_mesa() {
    for line in include_str!("mesa_blocks.txt").lines().filter(|line| !line.starts_with('#')) {
        let [name, kind, block, expected] = line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (codec, channels) = match name
            .split_once('x')
            .and_then(|(width, height)| Some([width.parse().ok()?, height.parse().ok()?]))
        {
            Some(size) => (Astc(size), 4),
            None => CODECS.into_iter().find(|(codec, _)| format!("{codec:?}") == name).unwrap(),
        };
        let signed = kind == "s";
        let format = TexelFormat {
            srgb: kind == "g",
            ..compressed(codec, channels, if signed { Kind::Snorm } else { Kind::Unorm })
        };
        // Mesa blends S3TC and RGTC with weights of eight bits, and truncates there and in ASTC.
        let (encoding, slack) = match codec {
            BptcSignedFloat | BptcUnsignedFloat => (F16, 0),
            EacRed | EacRedGreen => (if signed { I16 } else { U16 }, 1),
            Dxt1 | Dxt1Alpha | Dxt3 | Dxt5 | Rgtc1 | Rgtc2 => (if signed { I8 } else { U8 }, 2),
            Astc(_) => (U8, 1),
            _ => (U8, 0),
        };
        let got = read(&one_block(format, &from_hex(block)), &RGBA[..channels], encoding);
        let (expected, size) = (from_hex(expected), encoding.datum_bytes() as usize);
        assert_eq!(got.len(), expected.len());
        for (got, expected) in got.chunks(size).zip(expected.chunks(size)) {
            let [got, expected] = match (got, expected) {
                (&[got], &[expected]) => [got, expected]
                    .map(|byte| if signed { (byte as i8).into() } else { i32::from(byte) }),
                _ => [
                    u16::from_ne_bytes([got[0], got[1]]),
                    u16::from_be_bytes([expected[0], expected[1]]),
                ]
                .map(|short| if signed { (short as i16).into() } else { i32::from(short) }),
            };
            assert!(
                (got - expected).abs() <= slack,
                "{got} is not {expected} in {name} {kind} {block}"
            );
        }
    }
}

#[test]
fn rgtc_levels_are_exact_fractions() {
    let image = one_block(
        compressed(Rgtc1, 1, Kind::Snorm),
        &[0x80, 127, 0b1000_1000, 0b0111_1100, 0, 0, 0, 0],
    );
    assert_eq!(read_floats(&image, &[Red])[..5], [-1.0, 1.0, -0.6, -1.0, 1.0]);
}

/// Mesa decodes these.
#[test]
fn an_astc_void_extent_with_a_reserved_bit_clear_is_magenta() {
    let decoded = |second: &str| {
        read(
            &one_block(
                compressed(Astc([4, 4]), 4, Kind::Unorm),
                &from_hex(&format!("fc{second}ffffffffffff0000ffff0000ffff")),
            ),
            RGBA,
            U8,
        )
    };
    assert_eq!(decoded("fd"), [0, 255, 0, 255].repeat(16));
    assert_eq!(decoded("f9"), [255, 0, 255, 255].repeat(16));
}

fn worst_error(
    format: TexelFormat,
    channels: usize,
    size: [u32; 3],
    color: impl Fn(f32, f32) -> [f32; 4],
) -> f32 {
    let texels = (0..size[0] * size[1])
        .map(|index| color((index % size[0]) as f32, (index / size[0]) as f32));
    let given: Vec<f32> = texels.flat_map(|texel| texel.into_iter().take(channels)).collect();
    let image = image_of(
        format,
        &layout(client(&RGBA[..channels], F32), size),
        &floats(&given),
        &Rules::default(),
    );
    read_floats(&image, &RGBA[..channels])
        .iter()
        .zip(&given)
        .map(|(got, given)| (got - given).abs())
        .fold(0.0, f32::max)
}

#[test]
fn every_encoder_keeps_a_gradient_and_a_flat_color() {
    for (codec, channels) in CODECS {
        let format = compressed(codec, channels, Kind::Unorm);
        let fades = matches!(codec, Dxt3 | Dxt5 | Bptc | Etc2Eac | Astc(_));
        let gradient = |x: f32, y: f32| {
            let along = (x + y) / 40.0;
            [0.2 + along, 0.3 + along, 0.5 + 0.8 * along, if fades { 1.0 - along } else { 1.0 }]
        };
        let flat = |_, _| [0.8, 0.4, 0.2, 1.0];
        let errors = [
            worst_error(format, channels, [13, 7, 1], gradient),
            worst_error(format, channels, [5, 5, 1], flat),
        ];
        let is_fine = matches!(
            codec,
            Rgtc1 | Rgtc2 | Bptc | EacRed | EacRedGreen | BptcSignedFloat | BptcUnsignedFloat
        );
        assert!(
            errors[0] < if is_fine { 0.025 } else { 0.06 }
                && errors[1] < if is_fine { 0.005 } else { 0.025 },
            "{codec:?}: {errors:?}"
        );
    }
}

#[test]
fn signed_and_float_encoders_keep_their_range() {
    for codec in [Rgtc1, EacRed] {
        let error = worst_error(compressed(codec, 1, Kind::Snorm), 1, [16, 4, 1], |x, _| {
            [x / 7.5 - 1.0; 4]
        });
        assert!(error < 0.03, "{codec:?}: {error}");
    }
    let float = |codec| compressed(codec, 3, Kind::Float);
    assert_eq!(
        worst_error(float(BptcSignedFloat), 3, [4, 4, 1], |_, _| [-1000.0, 0.125, 65504.0, 0.0]),
        0.0
    );
    assert_eq!(
        worst_error(float(BptcUnsignedFloat), 3, [4, 4, 1], |_, _| [1000.0, 0.0, 65504.0, 0.0]),
        0.0
    );
    assert!(
        worst_error(float(BptcSignedFloat), 3, [4, 4, 1], |x, _| [
            -70.0 - 10.0 * x,
            70.0 + 10.0 * x,
            0.0,
            0.0
        ]) < 2.5
    );
}

#[test]
fn one_bit_alpha_cuts_texels_out() {
    for codec in [Dxt1Alpha, Etc2Punchthrough] {
        let error = worst_error(compressed(codec, 4, Kind::Unorm), 4, [8, 4, 1], |x, y| {
            if x < y + 2.0 { [0.0; 4] } else { [1.0, 0.4, 0.0, 1.0] }
        });
        assert!(error < 0.02, "{codec:?}: {error}");
    }
}

#[test]
fn a_write_inside_blocks_keeps_their_other_texels() {
    let mut image = image_of(
        compressed(Rgtc1, 1, Kind::Unorm),
        &layout(client(&[Red], U8), [6, 2, 1]),
        &[40; 12],
        &Rules::default(),
    );
    image
        .unpack([3, 1, 0], &layout(client(&[Red], U8), [2, 1, 1]), &[200, 90], &Rules::default())
        .unwrap();
    assert_eq!(read(&image, &[Red], U8), [40, 40, 40, 40, 40, 40, 40, 40, 40, 200, 90, 40]);
}

#[test]
fn blocks_come_back_as_given_and_unwritten_ones_are_zero() {
    let (mut image, given) = (Image::new(compressed(Etc2, 3, Kind::Unorm), [7, 5, 1]), noise(16));
    image.write_blocks([4, 0, 0], &blocks(Etc2, [3, 5, 1]), &given).unwrap();
    let mut stored = [9; 32];
    image.read_blocks([0; 3], &blocks(Etc2, [7, 5, 1]), &mut stored).unwrap();
    assert_eq!(stored[..], [&[0; 8], &given[..8], &[0; 8], &given[8..]].concat());
    assert_eq!(image.texel(0, 0, 0), Some(Color::Float([0.0, 0.0, 0.0, 1.0])));
    assert_eq!(
        image.write_blocks([2, 0, 0], &blocks(Etc2, [4, 4, 1]), &given),
        Err(Error::BlockMismatch)
    );
}
