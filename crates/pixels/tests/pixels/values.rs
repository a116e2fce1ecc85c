//! Each expected value is worked out from the equations of GL 4.6 or GL 4.1.

use crate::*;
use Encoding::*;

const INFINITY: f32 = f32::INFINITY;

fn red_from_floats(bits: u8, kind: Kind, values: &[f32]) -> Image {
    row(format(&[Red], bits, kind), client(&[Red], F32), &floats(values))
}

#[test]
fn normalised_formats_clamp_and_round_to_nearest() {
    let values = [-2.0, f32::NAN, 0.25, 0.5, 2.0, -INFINITY];
    assert_eq!(
        read(&red_from_floats(8, Kind::Unorm, &values), &[Red], U8),
        [0, 0, 64, 128, 255, 0]
    );
    assert_eq!(
        read(&red_from_floats(8, Kind::Snorm, &values), &[Red], I8),
        [0x81, 0, 32, 64, 127, 0x81]
    );
}

#[test]
fn each_format_keeps_its_own_precision() {
    for (bits, step) in
        [(1, 0), (2, 1), (3, 2), (4, 4), (6, 18), (10, 286), (12, 1147), (24, 4_697_620)]
    {
        let image = row(format(RGBA, bits, Kind::Unorm), client(RGBA, F32), &floats(&[0.28; 4]));
        assert_eq!(
            read_floats(&image, RGBA),
            [step as f32 / ((1 << bits) - 1) as f32; 4],
            "{bits} bits"
        );
    }
    let depth = row(format(&[Depth], 32, Kind::Unorm), client(&[Depth], U16), &shorts(&[0x1234]));
    assert_eq!(read(&depth, &[Depth], U32), words(&[0x1234_1234]));
}

#[test]
fn packed_types_put_the_first_element_highest_unless_reversed() {
    let unpacked = |channels, bits, reversed, bytes: &[u8]| {
        read(&row(rgba8(), client(channels, Packed { bits, reversed }), bytes), RGBA, U8)
    };
    assert_eq!(unpacked(RGBA, [4; 4], false, &shorts(&[0x1234])), [0x11, 0x22, 0x33, 0x44]);
    assert_eq!(
        unpacked(&[Blue, Green, Red, Alpha], [5, 5, 5, 1], true, &shorts(&[0x801f])),
        [0, 0, 255, 255]
    );
    assert_eq!(unpacked(RGB, [3, 3, 2, 0], false, &[0b1110_0110]), [255, 36, 170, 255]);
}

#[test]
fn the_old_signed_rule_spares_signed_normalised_images() {
    let [old, new] = [true, false].map(|old_signed| Rules { old_signed, ..Rules::default() });
    let bytes = [0x80, 0x81, 0, 127];
    let stored =
        |bits, kind, rules| row_with(format(&[Red], bits, kind), client(&[Red], I8), &bytes, rules);
    assert_eq!(read_floats(&stored(32, Kind::Float, &new), &[Red]), [-1.0, -1.0, 0.0, 1.0]);
    assert_eq!(
        read_floats(&stored(32, Kind::Float, &old), &[Red]),
        [-1.0, -253.0 / 255.0, 1.0 / 255.0, 1.0]
    );
    assert_eq!(read_floats(&stored(16, Kind::Snorm, &old), &[Red]), [-1.0, -1.0, 0.0, 1.0]);
    assert_eq!(read_with(&stored(32, Kind::Float, &old), client(&[Red], I8), &old), bytes);
}

#[test]
fn halves_round_to_even_and_overflow_to_infinity() {
    let tiny = 2f32.powi(-24);
    let image = red_from_floats(
        16,
        Kind::Float,
        &[1.0, -0.0, 2049.0, 2051.0, 65519.0, -65520.0, tiny, tiny / 2.0, f32::NAN],
    );
    assert_eq!(
        read(&image, &[Red], F16),
        shorts(&[0x3c00, 0x8000, 0x6800, 0x6802, 0x7bff, 0xfc00, 1, 0, 0x7e00])
    );
}

#[test]
fn unsigned_floats_clamp_finite_values_and_keep_the_others() {
    let format = TexelFormat {
        bits: [11, 11, 10, 0, 0, 0, 0, 0],
        kind: Kind::Float,
        ..TexelFormat::default()
    };
    let image = row(
        format,
        client(RGB, F32),
        &floats(&[1e9, -1.0, 1e9, INFINITY, -INFINITY, 1.0, -f32::NAN, 0.0, 0.0]),
    );
    assert_eq!(read_floats(&image, RGB)[..6], [65024.0, 0.0, 64512.0, INFINITY, 0.0, 1.0]);
    assert_eq!(read(&image, RGB, PackedFloat)[4..], words(&[0x7c0 | 0x1e0 << 22, 0x7e0]));
}

#[test]
fn a_shared_exponent_follows_the_largest_component() {
    let format = TexelFormat { shared: 5, ..format(RGB, 9, Kind::Float) };
    let image = row(
        format,
        client(RGB, F32),
        &floats(&[1.0, 0.5, 0.001, 0.9999, f32::NAN, -1.0, INFINITY, 64.0, 63.0]),
    );
    assert_eq!(read_floats(&image, RGB), [1.0, 0.5, 0.0, 1.0, 0.0, 0.0, 65408.0, 128.0, 0.0]);
    assert_eq!(read(&image, RGB, SharedExponent)[..4], words(&[16 << 27 | 128 << 9 | 256]));
}

#[test]
fn integers_are_clamped_and_stencil_is_masked() {
    let integers = |encoding| ClientFormat { integer: true, ..client(&[Red], encoding) };
    let given = words(&[-300i32 as u32, 300, 5]);
    let stored = |kind, encoding| row(format(&[Red], 8, kind), integers(encoding), &given);
    assert_eq!(read_with(&stored(Kind::Int, I32), integers(I8), &Rules::default()), [0x80, 127, 5]);
    assert_eq!(read_with(&stored(Kind::Uint, I32), integers(I8), &Rules::default()), [0, 127, 5]);
    assert_eq!(stored(Kind::Int, U32).texel(0, 0, 0), Some(Color::Int([127, 0, 0, 1])));
    let stencil = |bits| row(format(&[Stencil], bits, Kind::Uint), client(&[Stencil], I32), &given);
    assert_eq!(read(&stencil(1), &[Stencil], U8), [0, 0, 1]);
    assert_eq!(read(&stencil(8), &[Stencil], I8), [212 & 127, 44, 5]);
}

#[test]
fn luminance_intensity_and_alpha_differ_between_shader_and_query() {
    for (channels, shader, query) in [
        (&[Luminance][..], [0.2, 0.2, 0.2, 1.0], [51, 0, 0, 255]),
        (&[Luminance, Alpha], [0.2, 0.2, 0.2, 0.8], [51, 0, 0, 204]),
        (&[Intensity], [0.2; 4], [51, 0, 0, 255]),
        (&[Alpha], [0.0, 0.0, 0.0, 0.8], [0, 0, 0, 204]),
    ] {
        let image = row(format(channels, 8, Kind::Unorm), client(RGBA, U8), &[51, 102, 153, 204]);
        assert_eq!(
            (image.texel(0, 0, 0), read(&image, RGBA, U8)),
            (Some(Color::Float(shader)), query.to_vec())
        );
    }
}

#[test]
fn reading_pixels_sums_luminance_and_then_clamps() {
    let image = row(
        format(RGB, 32, Kind::Float),
        client(RGB, F32),
        &floats(&[0.5, 0.5, 0.25, -0.5, 0.0, 0.0]),
    );
    let read = |encoding, clamp, sum_luminance| {
        read_with(
            &image,
            client(&[Luminance], encoding),
            &Rules { clamp, sum_luminance, ..Rules::default() },
        )
    };
    assert_eq!(read(F32, Clamp::Normalized, true), floats(&[1.25, -0.5]));
    assert_eq!(read(F32, Clamp::Always, true), floats(&[1.0, 0.0]));
    assert_eq!(read(I8, Clamp::Normalized, true), [127, 0]);
    assert_eq!(read(I8, Clamp::Never, false), [64, -64i8 as u8]);
}

#[test]
fn srgb_is_decoded_only_for_a_shader() {
    let image = row(TexelFormat { srgb: true, ..rgba8() }, client(RGBA, U8), &[10, 128, 255, 51]);
    let Some(Color::Float(color)) = image.texel(0, 0, 0) else { panic!("not a float") };
    assert!(
        color
            .iter()
            .zip([0.003_035_27, 0.215_860_5, 1.0, 0.2])
            .all(|(got, wanted)| (got - wanted).abs() < 1e-6),
        "{color:?}"
    );
    assert_eq!(read(&image, RGBA, U8), [10, 128, 255, 51]);
}

#[test]
fn float_depth_is_clamped_on_request() {
    let stored = |clamp_depth| {
        let rules = Rules { clamp_depth, ..Rules::default() };
        let image = row_with(
            format(&[Depth], 32, Kind::Float),
            client(&[Depth], F32),
            &floats(&[2.0, -1.0]),
            &rules,
        );
        [0, 1].map(|x| image.texel(x, 0, 0).unwrap())
    };
    assert_eq!(stored(true), [1.0, 0.0].map(|depth| Color::Float([depth, 0.0, 0.0, 1.0])));
    assert_eq!(stored(false), [2.0, -1.0].map(|depth| Color::Float([depth, 0.0, 0.0, 1.0])));
}

#[test]
fn colors_are_scaled_biased_and_then_mapped() {
    let mut transfer = Transfer::new();
    assert!(transfer.is_identity());
    (transfer.scale, transfer.bias) = ([2.0, 0.0, 1.0, 0.2], [0.0, 0.6, -1.0, 0.0]);
    let stored = |transfer: &Transfer| {
        read(
            &row_with(rgba8(), client(RGB, U8), &[51; 3], &Rules { transfer, ..Rules::default() }),
            RGBA,
            U8,
        )
    };
    assert_eq!(stored(&transfer), [102, 153, 0, 51]);
    transfer.map_color = true;
    transfer.set_map(PixelMap::RedToRed, [0.0, 0.8, 0.0]);
    transfer.set_map(PixelMap::BlueToBlue, [7.0, 0.0]);
    assert_eq!(stored(&transfer), [204, 0, 255, 0]);
}

#[test]
fn indices_are_shifted_offset_masked_and_mapped() {
    let mut transfer = Transfer::new();
    transfer.set_map(PixelMap::IndexToRed, [0.0, 0.2, 0.4, 0.6]);
    transfer.set_map(PixelMap::StencilToStencil, [9.0, 8.0]);
    let stored = |transfer: &Transfer, format, channel, read_as| {
        read(
            &row_with(
                format,
                client(&[channel], U8),
                &[1, 2, 6],
                &Rules { transfer, ..Rules::default() },
            ),
            &[read_as],
            U8,
        )
    };
    assert_eq!(stored(&transfer, rgba8(), Index, Red), [51, 102, 102]);
    (transfer.index_shift, transfer.index_offset, transfer.scale) = (-1, 1, [0.0; 4]);
    assert_eq!(stored(&transfer, rgba8(), Index, Red), [51, 102, 0]);
    assert_eq!(stored(&transfer, depth24_stencil8(), Stencil, Stencil), [1, 2, 4]);
    transfer.map_stencil = true;
    assert_eq!(stored(&transfer, depth24_stencil8(), Stencil, Stencil), [8, 9, 9]);
}
