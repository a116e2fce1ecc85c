//! The decoders of compressed blocks. The first two bytes choose the format.
#![no_main]

use glverdict_pixels::Codec::*;
use glverdict_pixels::{BlockLayout, Image, Kind, Store, TexelFormat};

libfuzzer_sys::fuzz_target!(|input: ([u8; 2], [u8; 16])| {
    let ([which, variant], block) = (input.0.map(usize::from), input.1);
    let sides = [4, 5, 6, 8, 10, 12];
    let codecs = [
        Dxt1,
        Dxt1Alpha,
        Dxt3,
        Dxt5,
        Rgtc1,
        Rgtc2,
        Bptc,
        BptcSignedFloat,
        BptcUnsignedFloat,
        Etc1,
        Etc2,
        Etc2Punchthrough,
        Etc2Eac,
        EacRed,
        EacRedGreen,
    ];
    let codec =
        codecs.get(which % 32).copied().unwrap_or(Astc([sides[which % 6], sides[variant % 6]]));
    let format = TexelFormat {
        bits: [8, 8, 8, 8, 0, 0, 0, 0],
        kind: [Kind::Unorm, Kind::Snorm, Kind::Float][variant / 6 % 3],
        srgb: variant >= 128,
        codec: Some(codec),
        ..TexelFormat::default()
    };
    let [width, height] = codec.block_size();
    let mut image = Image::new(format, [width, height, 1]);
    let layout = BlockLayout::new(codec, &Store::default(), image.size(), false).unwrap();
    image.write_blocks([0; 3], &layout, &block).unwrap();
    assert!(image.texel(width - 1, height - 1, 0).is_some());
});
