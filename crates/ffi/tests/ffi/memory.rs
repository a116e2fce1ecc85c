//! How far client memory is read and written, and mapped buffers.

use std::ptr::{null, null_mut};

use glverdict_ffi::Texel;

use crate::{bind_new, integer, open, rules, upload};

/// A copy of `values` that ends where a page begins which any access faults on.
fn fenced<T: Copy>(values: &[T]) -> &'static mut [T] {
    unsafe {
        let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let (access, flags) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
        let fence = libc::mmap(null_mut(), 2 * page, access, flags, -1, 0).add(page);
        assert_eq!(libc::mprotect(fence, page, libc::PROT_NONE), 0);
        let copy =
            std::slice::from_raw_parts_mut(fence.cast::<T>().sub(values.len()), values.len());
        copy.copy_from_slice(values);
        copy
    }
}

fn untouchable<T: Copy + 'static>() -> *mut T {
    fenced(&[]).as_mut_ptr()
}

#[test]
fn the_last_row_has_no_padding_and_padding_is_left_alone() {
    let context = open("gl-4.6");
    let read = fenced(&[9_u8; 7]);
    unsafe {
        upload(gl::RGB, [1, 2], fenced(&[1, 2, 3, 0, 4, 5, 6]).as_ptr());
        gl::GetTexImage(gl::TEXTURE_2D, 0, gl::RGB, gl::UNSIGNED_BYTE, read.as_mut_ptr().cast());
    }
    assert_eq!(read, [1, 2, 3, 9, 4, 5, 6]);
    context.check().unwrap();
}

#[test]
fn wide_rows_are_converted_without_reading_past_them() {
    let context = open("gl-4.6");
    for width in 1..70 {
        let bytes: Vec<u8> = (0..3 * width as u8).collect();
        let read = fenced(&vec![0_u8; bytes.len()]);
        unsafe {
            upload(gl::RGB, [width, 1], fenced(&bytes).as_ptr());
            gl::GetTexImage(
                gl::TEXTURE_2D,
                0,
                gl::BGR,
                gl::UNSIGNED_BYTE,
                read.as_mut_ptr().cast(),
            );
        }
        read.chunks_mut(3).for_each(<[u8]>::reverse);
        assert_eq!(read, bytes);
    }
    context.check().unwrap();
}

#[test]
fn skips_and_row_lengths_decide_where_an_upload_ends() {
    let context = open("gles-3.0");
    let mut bytes = [0; 4 * (8 + 3)];
    bytes[40..].fill(255);
    unsafe {
        gl::PixelStorei(gl::UNPACK_ROW_LENGTH, 8);
        gl::PixelStorei(gl::UNPACK_SKIP_ROWS, 1);
        gl::PixelStorei(gl::UNPACK_SKIP_PIXELS, 2);
        upload(gl::RGBA, [1, 1], fenced(&bytes).as_ptr());
    }
    assert_eq!(context.texels(0, gl::TEXTURE_2D, 0).unwrap(), [Texel::Float([1.0; 4])]);
}

#[test]
fn refused_and_empty_calls_and_proxies_touch_nothing() {
    let context = open("gl-4.6");
    let (rgba, bytes) = (gl::RGBA, gl::UNSIGNED_BYTE);
    unsafe {
        upload(rgba, [0, 4], untouchable());
        gl::TexImage2D(
            gl::PROXY_TEXTURE_2D,
            0,
            0x8058,
            4,
            4,
            0,
            rgba,
            bytes,
            untouchable::<u8>().cast(),
        );
        gl::DeleteTextures(0, untouchable());
        gl::GenTextures(0, untouchable());
        context.check().unwrap();
        upload(rgba, [1 << 20, 1], untouchable());
        gl::TexParameteriv(gl::TEXTURE_2D, 0x1234, untouchable());
        gl::GetTexParameteriv(gl::TEXTURE_2D, 0x1234, untouchable());
        gl::DeleteTextures(-1, untouchable());
        gl::BindTextures(1 << 20, 2, untouchable());
        gl::ReadnPixels(0, 0, 2, 2, rgba, bytes, 15, untouchable::<u8>().cast());
        gl::BufferData(gl::ARRAY_BUFFER, 16, untouchable::<u8>().cast(), gl::STATIC_DRAW);
    }
    assert_eq!(context.errors().len(), 7);
}

#[test]
fn lists_and_answers_have_just_their_own_length() {
    let context = open("gl-4.6");
    let (names, color, mask) = (fenced(&[0_u32; 3]), fenced(&[0.0_f32; 4]), fenced(&[9_u8; 4]));
    let (wide, double) = (fenced(&[-1_i64]), fenced(&[0.0_f64]));
    unsafe {
        gl::CreateTextures(gl::TEXTURE_2D, 3, names.as_mut_ptr());
        gl::BindTextures(0, 2, names[1..].as_ptr());
        gl::TexParameteriv(gl::TEXTURE_2D, gl::TEXTURE_MAX_LEVEL, fenced(&[3]).as_ptr());
        let border = fenced(&[0.25, 0.5, 0.75, 1.0]);
        gl::TexParameterfv(gl::TEXTURE_2D, gl::TEXTURE_BORDER_COLOR, border.as_ptr());
        gl::GetTextureParameterfv(names[1], gl::TEXTURE_BORDER_COLOR, color.as_mut_ptr());
        gl::ClearBufferfv(gl::DEPTH, 0, fenced(&[0.5]).as_ptr());
        gl::ColorMask(1, 0, 1, 0);
        gl::GetBooleanv(gl::COLOR_WRITEMASK, mask.as_mut_ptr());
        gl::GetInteger64v(gl::MAX_TEXTURE_SIZE, wide.as_mut_ptr());
        gl::ClearDepth(0.125);
        gl::GetDoublev(gl::DEPTH_CLEAR_VALUE, double.as_mut_ptr());
        gl::DeleteTextures(2, names[1..].as_ptr());
        assert_eq!([0, 1, 2].map(|at| gl::IsTexture(names[at])), [1, 0, 0]);
    }
    context.check().unwrap();
    assert_eq!((&*color, &*mask), (&[0.25, 0.5, 0.75, 1.0][..], &[1, 0, 1, 0][..]));
    assert_eq!((wide[0], double[0]), (16384, 0.125));
}

#[test]
fn a_null_pointer_that_would_crash_a_driver_is_an_error() {
    let context = open("gl-4.6");
    unsafe {
        gl::GenTextures(1, null_mut());
        gl::DeleteTextures(1, null());
        gl::GetIntegerv(gl::MAX_TEXTURE_SIZE, null_mut());
        gl::ReadPixels(0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, null_mut());
        upload(gl::RGBA, [1, 1], std::ptr::without_provenance(16));
        assert_eq!(gl::GetError(), gl::NO_ERROR);
    }
    assert_eq!(rules(&context), ["client-pointer-invalid"; 5]);
}

#[test]
fn a_layout_larger_than_any_memory_is_not_followed() {
    let context = open("gl-4.6");
    let pixels = untouchable::<u8>().cast();
    unsafe {
        for name in [gl::UNPACK_ROW_LENGTH, gl::UNPACK_IMAGE_HEIGHT, gl::UNPACK_SKIP_IMAGES] {
            gl::PixelStorei(name, i32::MAX);
        }
        gl::TexImage3D(gl::TEXTURE_3D, 0, 0x8058, 1, 1, 1, 0, gl::RGBA, gl::FLOAT, pixels);
    }
    assert_eq!(rules(&context), ["client-memory-too-short"]);
}

#[test]
fn mapped_buffers_are_real_memory_and_offsets_are_not_addresses() {
    const FAR: isize = 1 << 17;
    let context = open("gles-3.0");
    let offset = std::ptr::without_provenance_mut(FAR as usize);
    let buffer = bind_new(gl::GenBuffers, gl::BindBuffer, gl::PIXEL_PACK_BUFFER);
    unsafe {
        gl::BufferData(gl::PIXEL_PACK_BUFFER, FAR + 4, null(), gl::STREAM_READ);
        gl::ClearColor(0.2, 0.4, 0.6, 1.0);
        gl::Clear(gl::COLOR_BUFFER_BIT);
        gl::ReadPixels(0, 0, 1, 1, gl::RGBA, gl::UNSIGNED_BYTE, offset);
        let access = gl::MAP_READ_BIT | gl::MAP_WRITE_BIT;
        let pixel = gl::MapBufferRange(gl::PIXEL_PACK_BUFFER, FAR, 4, access).cast::<[u8; 4]>();
        assert_eq!(pixel.replace([0, 255, 0, 255]), [51, 102, 153, 255]);
        assert_eq!(gl::UnmapBuffer(gl::PIXEL_PACK_BUFFER), gl::TRUE);
        gl::BindBuffer(gl::PIXEL_UNPACK_BUFFER, buffer);
        upload(gl::RGBA, [1, 1], offset.cast());
        context.check().unwrap();
        assert!(gl::MapBufferRange(gl::PIXEL_PACK_BUFFER, FAR, 5, access).is_null());
        upload(gl::RGBA, [1, 1], untouchable());
    }
    assert_eq!(rules(&context), ["buffer-range", "pixel-buffer-left-bound"]);
    assert_eq!(context.texels(0, gl::TEXTURE_2D, 0).unwrap(), [Texel::Float([0.0, 1.0, 0.0, 1.0])]);
}

#[test]
fn a_persistent_mapping_stays_in_place() {
    let context = open("gl-4.6");
    let buffer = bind_new(gl::GenBuffers, gl::BindBuffer, gl::PIXEL_UNPACK_BUFFER);
    let access = gl::MAP_WRITE_BIT | gl::MAP_PERSISTENT_BIT | gl::MAP_COHERENT_BIT;
    unsafe {
        gl::NamedBufferStorage(buffer, 1 << 20, null(), access | gl::DYNAMIC_STORAGE_BIT);
        let pixel = gl::MapNamedBufferRange(buffer, 0, 4, access).cast::<[u8; 4]>();
        for value in [255, 0] {
            gl::NamedBufferSubData(buffer, (1 << 20) - 1, 1, fenced(&[1_u8]).as_ptr().cast());
            pixel.write_volatile([value; 4]);
            upload(gl::RGBA, [1, 1], null());
            let texels = context.texels(0, gl::TEXTURE_2D, 0).unwrap();
            assert_eq!(texels, [Texel::Float([f32::from(value) / 255.0; 4])]);
        }
    }
    assert_eq!(integer(gl::PIXEL_UNPACK_BUFFER_BINDING), buffer as i32);
}

#[test]
fn a_mapping_less_its_offset_is_aligned_and_has_the_buffers_bytes() {
    let _context = open("gl-4.6");
    let alignment = integer(gl::MIN_MAP_BUFFER_ALIGNMENT) as usize;
    for size in 4..80 {
        bind_new(gl::GenBuffers, gl::BindBuffer, gl::ARRAY_BUFFER);
        let bytes = Vec::from_iter(0..size as u8);
        unsafe {
            gl::BufferData(gl::ARRAY_BUFFER, size, bytes.as_ptr().cast(), gl::STATIC_DRAW);
            let start = gl::MapBufferRange(gl::ARRAY_BUFFER, 3, size - 3, gl::MAP_READ_BIT);
            assert_eq!(start.addr() % alignment, 3);
            assert_eq!(
                std::slice::from_raw_parts(start.cast::<u8>(), bytes.len() - 3),
                &bytes[3..]
            );
        }
    }
}

#[test]
fn queries_without_an_answer_write_only_where_there_is_room() {
    let _context = open("gl-4.6");
    let (length, log) = (fenced(&[7]), fenced(&[7]));
    unsafe {
        let shader = gl::CreateShader(gl::VERTEX_SHADER);
        gl::GetShaderInfoLog(shader, 0, length.as_mut_ptr(), untouchable());
        gl::GetProgramInfoLog(gl::CreateProgram(), 1, null_mut(), log.as_mut_ptr());
        gl::GetIntegerv(gl::PROGRAM_BINARY_FORMATS, untouchable());
        gl::GetInternalformativ(gl::RENDERBUFFER, gl::RGBA8, gl::SAMPLES, 0, untouchable());
        gl::GenQueries(-1, untouchable());
        bind_new(gl::GenBuffers, gl::BindBuffer, gl::QUERY_BUFFER);
        gl::GetQueryObjectuiv(1, gl::QUERY_RESULT, untouchable());
    }
    assert_eq!((length[0], log[0]), (0, 0));
}
