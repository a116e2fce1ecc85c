//! Every operation on nonsense: none may panic, and one that fails must change nothing.

use crate::*;
use Encoding::*;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

fn number() -> impl Strategy<Value = u32> + Clone {
    prop_oneof![12 => Just(0), 12 => 0..7u32, 1 => select(vec![i32::MAX as u32, u32::MAX])]
}

fn texel_format() -> impl Strategy<Value = TexelFormat> {
    let bits = prop_oneof![8 => Just(0), 4 => select(vec![8, 9, 11, 16, 32]), 2 => 1..=32u8, 1 => any::<u8>()];
    let kind = select(vec![Kind::Unorm, Kind::Snorm, Kind::Float, Kind::Uint, Kind::Int]);
    let codec = prop_oneof![
        8 => Just(None),
        3 => select(compression::CODECS.to_vec()).prop_map(|(codec, _)| Some(codec)),
        1 => [0..14u8, 0..14u8].prop_map(|size| Some(Codec::Astc(size))),
    ];
    (prop::array::uniform8(bits), kind, select(vec![0, 0, 0, 5]), any::<bool>(), codec).prop_map(
        |(bits, kind, shared, srgb, codec)| TexelFormat { bits, kind, shared, srgb, codec },
    )
}

fn client_format() -> impl Strategy<Value = ClientFormat> {
    let channel =
        select(vec![Red, Green, Blue, Alpha, Luminance, Intensity, Depth, Stencil, Index]);
    let plain = select(vec![
        U8,
        I8,
        U16,
        I16,
        U32,
        I32,
        F16,
        F32,
        Bitmap,
        PackedFloat,
        SharedExponent,
        Depth24Stencil8,
        Depth32fStencil8,
    ]);
    let packed =
        (prop::array::uniform4(prop_oneof![9 => 0..12u8, 1 => any::<u8>()]), any::<bool>())
            .prop_map(|(bits, reversed)| Packed { bits, reversed });
    (prop::collection::vec(channel, 1..=4), prop_oneof![3 => plain, 1 => packed], any::<bool>())
        .prop_map(|(channels, encoding, integer)| ClientFormat {
            integer,
            ..client(&channels, encoding)
        })
}

fn store() -> impl Strategy<Value = Store> {
    (prop::array::uniform7(number()), any::<[bool; 4]>()).prop_map(|(n, flags)| Store {
        alignment: n[0],
        row_length: n[1],
        image_height: n[2],
        skip_pixels: n[3],
        skip_rows: n[4],
        skip_images: n[5],
        block_width: n[6],
        block_height: n[6],
        block_depth: n[6],
        block_size: n[6],
        swap_bytes: flags[0],
        lsb_first: flags[1],
        flip_y: flags[2],
        premultiply_alpha: flags[3],
    })
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_argument_panics(
        formats in [texel_format(), texel_format()],
        client in client_format(),
        store in store(),
        offset in prop::array::uniform3(select(vec![0, 0, 0, 0, 0, 0, 1, 1, 4, u32::MAX - 3, u32::MAX])),
        size in [0..12u32, 1..4u32, 1..3u32],
        is_endless in prop::bool::weighted(0.2),
        flags in any::<[bool; 4]>(),
    ) {
        let whole = if is_endless { [u32::MAX; 3] } else { [11, 5, 2] };
        let [mut image, mut other] = formats.map(|format| Image::new(format, whole));
        let (mut bytes, _) = (noise(2048), formats[0].check());
        let clamp = if flags[0] { Clamp::Always } else { Clamp::Normalized };
        let rules = Rules { old_signed: flags[1], sum_luminance: flags[2], clamp_depth: flags[3], clamp, threads: 2, ..Rules::default() };
        let clear = Clear { color: Some(Color::Float([0.5, f32::NAN, -1e30, 1.0])), color_mask: flags, depth: Some(2.0), stencil: Some(9), stencil_mask: 5 };
        let layout = Layout::new(client, &store, size, flags[0]);
        let blocks = BlockLayout::new(formats[0].codec.unwrap_or(Codec::Dxt1), &store, size, flags[0]);
        for step in 0..5 {
            let before = image.clone();
            let result = match (step, layout, blocks) {
                (0, _, Some(blocks)) => image.write_blocks(offset, &blocks, &bytes).and_then(|()| image.read_blocks(offset, &blocks, &mut bytes)),
                (1, ..) => other.copy_from([0; 3], &image, offset, size, Aspect::All, &rules),
                (2, Some(layout), _) => image.unpack(offset, &layout, &bytes, &rules),
                (3, Some(layout), _) => image.pack(offset, &layout, &mut bytes, &rules),
                _ => image.fill(offset, size, &clear),
            };
            prop_assert!(result.is_ok() || image == before);
        }
        prop_assert_eq!(image.texel(offset[0], offset[1], offset[2]).is_some(), (0..3).all(|axis| offset[axis] < whole[axis]));
        image.row_rgba8(offset[1], offset[2], &mut bytes[..50]);
        prop_assert!(image.downsampled([true, true, flags[0]]).is_ok());
        prop_assert!(image.allocated_bytes() <= Image::storage_bytes(formats[0], whole).unwrap_or(0));
    }
}
