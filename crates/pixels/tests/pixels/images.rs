use crate::*;
use Encoding::*;

fn grey(size: [u32; 3], bytes: &[u8]) -> Image {
    image_of(
        format(&[Red], 8, Kind::Unorm),
        &layout(client(&[Red], U8), size),
        bytes,
        &Rules::default(),
    )
}

#[test]
fn a_huge_image_takes_memory_only_where_it_is_written() {
    let (format, size) = (format(RGBA, 32, Kind::Float), [16384, 16384, 1]);
    let mut image = Image::new(format, size);
    assert_eq!((image.allocated_bytes(), Image::storage_bytes(format, size)), (0, Some(1 << 32)));
    image
        .unpack([9000, 9000, 0], &layout(client(RGB, U8), [1; 3]), &[255; 3], &Rules::default())
        .unwrap();
    assert_eq!(image.clone().allocated_bytes(), 1 << 20);
    assert_eq!(
        [8999, 9000].map(|at| image.texel(at, at, 0)),
        [0.0, 1.0].map(|value| Some(Color::Float([value; 4])))
    );
}

#[test]
fn a_refused_operation_changes_nothing() {
    let mut image = grey([2, 1, 1], &[1, 2]);
    let (before, one) = (image.clone(), layout(client(&[Red], U8), [1; 3]));
    assert_eq!(image.redefine_allocated(rgba8(), [u32::MAX; 3]), Err(Error::OutOfMemory));
    assert_eq!(image.redefine_allocated(rgba8(), [1 << 20; 3]), Err(Error::OutOfMemory));
    assert_eq!(image.unpack([2, 0, 0], &one, &[9], &Rules::default()), Err(Error::OutOfBounds));
    assert_eq!(
        image.unpack([0; 3], &layout(client(&[Red], U8), [2, 1, 1]), &[9], &Rules::default()),
        Err(Error::OutOfBounds)
    );
    assert_eq!(image, before);
}

#[test]
fn redefining_keeps_the_memory_but_not_the_texels() {
    let mut image = grey([2, 2, 1], &[1, 2, 3, 4]);
    for (size, expected) in [([2, 2, 1], [0, 9, 0, 0]), ([4, 1, 1], [0, 9, 0, 0])] {
        image
            .fill(
                [0; 3],
                image.size(),
                &Clear { color: Some(Color::Float([1.0; 4])), ..Clear::default() },
            )
            .unwrap();
        image.redefine(image.format(), size);
        assert_eq!((image.allocated_bytes(), &image), (4, &Image::new(image.format(), size)));
        image
            .unpack([1, 0, 0], &layout(client(&[Red], U8), [1; 3]), &[9], &Rules::default())
            .unwrap();
        assert_eq!(read(&image, &[Red], U8), expected);
    }
}

#[test]
fn redefining_does_not_leak_the_stencil_under_new_depth() {
    let mut image =
        row(depth24_stencil8(), client(&[Depth, Stencil], Depth24Stencil8), &words(&[u32::MAX]));
    image.redefine_allocated(depth24_stencil8(), [1; 3]).unwrap();
    image
        .unpack([0; 3], &layout(client(&[Depth], U8), [1; 3]), &[0x12], &Rules::default())
        .unwrap();
    assert_eq!(read(&image, &[Depth, Stencil], Depth24Stencil8), words(&[0x1212_1200]));
}

/// Its bands of 64 rows begin and end inside the images, and it is large enough to stream.
#[test]
fn a_large_box_lands_in_place_on_any_number_of_threads() {
    let (size, part, offset) = ([4001, 150, 4], [4001, 140, 4], [0, 7, 0]);
    let (row_bytes, pixels) = (4 * 4001, layout(client(RGBA, U8), part));
    let given = noise(100_003).repeat(90)[..pixels.end() as usize].to_vec();
    let blank = |rows| vec![0; rows * row_bytes];
    let expected: Vec<_> =
        given.chunks(140 * row_bytes).map(|image| [&blank(7), image, &blank(3)].concat()).collect();
    let mut image = Image::new(rgba8(), size);
    for threads in [1, 3] {
        let rules = Rules { threads, ..Rules::default() };
        image.unpack([0; 3], &pixels, &given, &rules).unwrap();
        image.redefine(rgba8(), size);
        image.unpack(offset, &pixels, &given, &rules).unwrap();
        assert!(
            read_with(&image, client(RGBA, U8), &rules) == expected.concat(),
            "{threads} threads"
        );
    }
    let flat =
        image_of(rgba8(), &layout(client(RGBA, U8), [4001, 560, 1]), &given, &Rules::default());
    assert!(read_with(&flat, client(RGBA, U8), &Rules { threads: 2, ..Rules::default() }) == given);
}

#[test]
fn a_copy_converts_a_box() {
    let mut image = Image::new(format(&[Luminance], 4, Kind::Unorm), [3, 1, 1]);
    image
        .copy_from(
            [1, 0, 0],
            &grey([3, 2, 1], &[0, 0, 0, 1, 30, 250]),
            [1, 1, 0],
            [2, 1, 1],
            Aspect::All,
            &Rules::default(),
        )
        .unwrap();
    assert_eq!(read(&image, &[Red], U8), [0, 34, 255]);
}

#[test]
fn depth_and_stencil_may_come_from_two_images() {
    let both = client(&[Depth, Stencil], Depth24Stencil8);
    let mut image = Image::new(
        TexelFormat {
            bits: [0, 0, 0, 0, 0, 0, 32, 8],
            kind: Kind::Float,
            ..TexelFormat::default()
        },
        [1; 3],
    );
    for (word, aspect) in [(0xffff_ff01, Aspect::Depth), (0x0000_0002, Aspect::Stencil)] {
        image
            .copy_from(
                [0; 3],
                &row(depth24_stencil8(), both, &words(&[word])),
                [0; 3],
                [1; 3],
                aspect,
                &Rules::default(),
            )
            .unwrap();
    }
    assert_eq!(read(&image, &[Depth, Stencil], Depth32fStencil8), words(&[1f32.to_bits(), 2]));
    assert_eq!(image.stencil(0, 0, 0), Some(2));
}

#[test]
fn a_fill_keeps_what_its_masks_exclude() {
    let green = Clear {
        color: Some(Color::Float([0.5, 1.0, 0.5, 0.5])),
        color_mask: [false, true, false, false],
        ..Clear::default()
    };
    for format in [
        format(RGB, 8, Kind::Unorm),
        format(RGB, 5, Kind::Unorm),
        TexelFormat { shared: 5, ..format(RGB, 9, Kind::Float) },
    ] {
        let mut image = row(format, client(RGB, U8), &[255, 0, 0].repeat(40));
        image.fill([1, 0, 0], [39, 1, 1], &green).unwrap();
        assert_eq!(read(&image, RGB, U8), [vec![255, 0, 0], [255, 255, 0].repeat(39)].concat());
    }
    let mut image =
        row(depth24_stencil8(), client(&[Depth, Stencil], Depth24Stencil8), &words(&[0x1234_5678]));
    image
        .fill([0; 3], [1; 3], &Clear { stencil: Some(0x1ab), stencil_mask: 0xf0, ..green })
        .unwrap();
    assert_eq!(read(&image, &[Depth, Stencil], Depth24Stencil8), words(&[0x1234_56a8]));
}

#[test]
fn pictures_show_depth_as_grey_and_integers_as_opaque() {
    let shown = |image: Image| {
        let mut pixels = [9; 5];
        image.row_rgba8(0, 0, &mut pixels);
        pixels
    };
    assert_eq!(shown(row(depth24_stencil8(), client(&[Depth], U8), &[51])), [51, 51, 51, 255, 9]);
    assert_eq!(
        shown(row(format(&[Intensity], 8, Kind::Unorm), client(&[Red], U8), &[51])),
        [51, 51, 51, 51, 9]
    );
    let integers = ClientFormat { integer: true, ..client(&[Red, Green], U16) };
    assert_eq!(
        shown(row(format(&[Red, Green], 16, Kind::Uint), integers, &shorts(&[7, 300]))),
        [7, 255, 0, 255, 9]
    );
}

#[test]
fn a_mipmap_averages_what_each_texel_covers() {
    let next = |image: Image, shrinks| read(&image.downsampled(shrinks).unwrap(), &[Red], U8);
    let cube = || grey([2, 2, 2], &[0, 8, 16, 24, 32, 40, 48, 56]);
    assert_eq!(next(cube(), [true; 3]), [28]);
    assert_eq!(next(cube(), [true, true, false]), [12, 44]);
    assert_eq!(next(grey([5, 1, 1], &[0, 10, 100, 50, 0]), [true; 3]), [24, 40]);
    let ramp: Vec<u8> = (0..600).map(|x| (x / 2) as u8).collect();
    assert!(next(grey([600, 1, 1], &ramp), [true; 3]).into_iter().eq((0..300).map(|x| x as u8)));
}

#[test]
fn an_srgb_mipmap_averages_light() {
    let image = row(
        TexelFormat { srgb: true, ..rgba8() },
        client(RGBA, U8),
        &[0, 100, 0, 0, 255, 100, 0, 200],
    );
    assert_eq!(read(&image.downsampled([true; 3]).unwrap(), RGBA, U8), [188, 100, 0, 100]);
}
