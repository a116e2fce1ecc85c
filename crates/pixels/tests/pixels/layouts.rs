use crate::*;
use Encoding::*;

#[test]
fn rows_are_padded_except_the_last() {
    let layout = Layout::new(client(RGB, U8), &Store::default(), [3, 2, 1], false).unwrap();
    assert_eq!((layout.row_bytes(), layout.row_stride(), layout.end()), (9, 12, 21));
}

#[test]
fn image_parameters_count_only_in_three_dimensions() {
    let store = Store {
        row_length: 5,
        image_height: 4,
        skip_pixels: 1,
        skip_rows: 2,
        skip_images: 3,
        ..Store::default()
    };
    let span = |size, three| {
        Layout::new(client(RGBA, U8), &store, size, three)
            .map(|layout| (layout.start(), layout.end()))
    };
    assert_eq!(span([2, 2, 1], false), Some((44, 72)));
    assert_eq!(span([2, 2, 2], true), Some((284, 392)));
    assert_eq!(span([2, 0, 2], true), Some((0, 0)));
    assert_eq!(span([u32::MAX; 3], true).map(|(start, _)| start), Some(284));
    assert_eq!(Layout::new(client(RGBA, F32), &tight(), [u32::MAX; 3], true), None);
}

#[test]
fn packing_leaves_padding_and_skipped_bytes() {
    let image = image_of(
        format(&[Red], 8, Kind::Unorm),
        &layout(client(&[Red], U8), [2, 2, 1]),
        &[1, 2, 3, 4],
        &Rules::default(),
    );
    let layout = Layout::new(
        client(&[Red], U8),
        &Store { skip_pixels: 1, ..Store::default() },
        [2, 2, 1],
        false,
    )
    .unwrap();
    let mut bytes = [9; 8];
    image.pack([0; 3], &layout, &mut bytes, &Rules::default()).unwrap();
    assert_eq!(bytes, [9, 1, 2, 9, 9, 3, 4, 9]);
}

#[test]
fn swapping_reverses_each_datum_after_a_skip() {
    let store = Store { swap_bytes: true, skip_pixels: 1, ..tight() };
    let layout = Layout::new(client(&[Red, Green], U16), &store, [1; 3], false).unwrap();
    let image = image_of(
        format(&[Red, Green], 16, Kind::Unorm),
        &layout,
        &[0, 0, 0, 0, 1, 2, 3, 4],
        &Rules::default(),
    );
    assert_eq!(read(&image, &[Red, Green], U16), [2, 1, 4, 3]);
}

#[test]
fn webgl_flips_each_image_and_premultiplies() {
    let store = Store { flip_y: true, premultiply_alpha: true, ..tight() };
    let layout = Layout::new(client(&[Luminance, Alpha], U8), &store, [1, 2, 2], true).unwrap();
    let image = image_of(rgba8(), &layout, &[100, 255, 100, 51, 7, 0, 255, 128], &Rules::default());
    assert_eq!(read(&image, &[Green, Alpha], U8), [20, 51, 100, 255, 128, 128, 0, 0]);
}

#[test]
fn bitmaps_start_at_any_bit_from_either_end() {
    for (lsb_first, bytes, kept) in [
        (false, [0b0000_0010, 0b1100_0000], [0b1111_1110, 0xff]),
        (true, [0b0100_0000, 0b11], [0b0111_1111, 0xff]),
    ] {
        let layout = Layout::new(
            client(&[Stencil], Bitmap),
            &Store { skip_pixels: 6, lsb_first, ..tight() },
            [4, 1, 1],
            false,
        )
        .unwrap();
        let image = image_of(format(&[Stencil], 8, Kind::Uint), &layout, &bytes, &Rules::default());
        assert_eq!((layout.end(), read(&image, &[Stencil], U8)), (2, vec![1, 0, 1, 1]));
        let mut packed = [0xff; 2];
        image.pack([0; 3], &layout, &mut packed, &Rules::default()).unwrap();
        assert_eq!(packed, kept);
    }
}

#[test]
fn block_parameters_switch_the_others_on() {
    let mut store = Store { row_length: 16, skip_pixels: 4, skip_rows: 6, ..Store::default() };
    let measure = |store: &Store| {
        let layout = BlockLayout::new(Codec::Dxt1, store, [5, 8, 1], false).unwrap();
        (layout.image_size(), layout.start(), layout.end(), layout.skips_whole_blocks())
    };
    assert_eq!(measure(&store), (32, 0, 32, true));
    (store.block_size, store.block_width) = (8, 4);
    assert_eq!(measure(&store), (32, 8, 56, true));
    store.block_height = 4;
    assert!(!measure(&store).3);
    store.skip_rows = 8;
    assert_eq!(measure(&store), (32, 72, 120, true));
}

#[test]
fn formats_that_cannot_be_stored_are_refused() {
    let astc = |size| TexelFormat { codec: Some(Codec::Astc(size)), ..rgba8() };
    for good in [rgba8(), depth24_stencil8(), format(RGB, 7, Kind::Snorm), astc([10, 6])] {
        assert_eq!(good.check(), Ok(()));
    }
    let mixed = format(&[Red, Depth], 8, Kind::Unorm);
    for bad in [
        format(RGB, 7, Kind::Float),
        format(RGB, 33, Kind::Uint),
        astc([7, 7]),
        mixed,
        TexelFormat::default(),
    ] {
        assert!(bad.check().is_err(), "{bad:?}");
    }
    let packed = |bits| Packed { bits, reversed: false }.check().is_ok();
    assert_eq!([[5, 6, 5, 0], [5, 5, 5, 0], [8, 0, 8, 0]].map(packed), [true, false, false]);
    assert_eq!(
        (Depth32fStencil8.datum_bytes(), client(&[Depth, Stencil], Depth32fStencil8).pixel_bits()),
        (4, 64)
    );
}
