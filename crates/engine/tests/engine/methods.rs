//! Each method that reads like GL does what the call of that name does.

use glverdict::consts::*;
use glverdict::{Answer, Context, Pixels, PixelsMut, Profile, Verdict};
use glverdict_script::parse_call;

const BYTES: Pixels = Pixels::Bytes(&[0; 512]);

/// One context that gets methods, and one that gets the same calls as text.
struct Twins(Context, Context);

impl Twins {
    fn new() -> Self {
        let gl = Context::new(&Profile::named("gl-4.6-compat").unwrap());
        Self(gl.clone(), gl)
    }

    /// Both must pass and end alike. The arguments differ from each other, so a swap shows.
    #[track_caller]
    fn both<T>(
        &mut self,
        text: &str,
        method: impl FnOnce(&mut Context) -> Result<T, Verdict>,
    ) -> (T, Option<Answer>) {
        let (value, verdict) =
            (method(&mut self.0).unwrap(), self.1.call(&parse_call(text).unwrap().0));
        assert_eq!(
            (self.0.last_verdict().function(), verdict.error()),
            (verdict.function(), NO_ERROR)
        );
        assert!(self.0 == self.1, "{text}");
        (value, verdict.answer())
    }
}

#[test]
#[rustfmt::skip]
fn images() {
    let (mut twins, bytes) = (Twins::new(), "GL_RED, GL_BYTE, blob(512))");
    twins.both(&format!("glTexImage1D(GL_TEXTURE_1D, 2, GL_R8, 8, 1, {bytes}"), |gl| gl.tex_image_1d(TEXTURE_1D, 2, R8, 8, 1, RED, BYTE, BYTES));
    twins.both(&format!("glTexImage2D(GL_TEXTURE_2D, 1, GL_R8, 8, 9, 0, {bytes}"), |gl| gl.tex_image_2d(TEXTURE_2D, 1, R8, 8, 9, 0, RED, BYTE, BYTES));
    twins.both(&format!("glTexImage3D(GL_TEXTURE_3D, 1, GL_R8, 7, 8, 6, 0, {bytes}"), |gl| gl.tex_image_3d(TEXTURE_3D, 1, R8, 7, 8, 6, 0, RED, BYTE, BYTES));
    for gl in [&mut twins.0, &mut twins.1] {
        gl.fill_color(|x, y| [(x + 9 * y) as f32 / 255.0; 4]);
    }
    twins.both("glCopyTexImage1D(GL_TEXTURE_1D, 2, GL_R8, 3, 4, 8, 0)", |gl| gl.copy_tex_image_1d(TEXTURE_1D, 2, R8, 3, 4, 8, 0));
    twins.both("glCopyTexImage2D(GL_TEXTURE_2D, 1, GL_R8, 2, 3, 8, 9, 0)", |gl| gl.copy_tex_image_2d(TEXTURE_2D, 1, R8, 2, 3, 8, 9, 0));
    twins.both("glCopyTexSubImage1D(GL_TEXTURE_1D, 2, 1, 5, 6, 3)", |gl| gl.copy_tex_sub_image_1d(TEXTURE_1D, 2, 1, 5, 6, 3));
    twins.both("glCopyTexSubImage2D(GL_TEXTURE_2D, 1, 2, 3, 7, 8, 4, 5)", |gl| gl.copy_tex_sub_image_2d(TEXTURE_2D, 1, 2, 3, 7, 8, 4, 5));
    twins.both("glCopyTexSubImage3D(GL_TEXTURE_3D, 1, 0, 2, 3, 7, 8, 5, 6)", |gl| gl.copy_tex_sub_image_3d(TEXTURE_3D, 1, 0, 2, 3, 7, 8, 5, 6));
    twins.both(&format!("glTexSubImage1D(GL_TEXTURE_1D, 2, 1, 3, {bytes}"), |gl| gl.tex_sub_image_1d(TEXTURE_1D, 2, 1, 3, RED, BYTE, BYTES));
    twins.both(&format!("glTexSubImage2D(GL_TEXTURE_2D, 1, 2, 3, 4, 5, {bytes}"), |gl| gl.tex_sub_image_2d(TEXTURE_2D, 1, 2, 3, 4, 5, RED, BYTE, BYTES));
    twins.both(&format!("glTexSubImage3D(GL_TEXTURE_3D, 1, 0, 3, 2, 6, 5, 4, {bytes}"), |gl| gl.tex_sub_image_3d(TEXTURE_3D, 1, 0, 3, 2, 6, 5, 4, RED, BYTE, BYTES));
    twins.both("glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1)", |gl| gl.tex_parameter_i(TEXTURE_2D, TEXTURE_BASE_LEVEL, 1));
    twins.both("glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MIN_LOD, 0.5)", |gl| gl.tex_parameter_f(TEXTURE_2D, TEXTURE_MIN_LOD, 0.5));
    twins.both("glGenerateMipmap(GL_TEXTURE_2D)", |gl| gl.generate_mipmap(TEXTURE_2D));
    assert_eq!(twins.0.get_tex_parameter_i(TEXTURE_2D, TEXTURE_BASE_LEVEL).unwrap(), 1);
    assert_eq!(twins.0.get_tex_level_parameter_i(TEXTURE_2D, 1, TEXTURE_HEIGHT).unwrap(), 9);
    let mut read = vec![0; 72];
    let (_, answer) = twins.both("glGetTexImage(GL_TEXTURE_2D, 1, GL_RED, GL_BYTE, blob(72))", |gl| gl.get_tex_image(TEXTURE_2D, 1, RED, BYTE, PixelsMut::Bytes(&mut read)));
    assert_eq!(answer, Some(Answer::Bytes(read.clone())));
    let (_, answer) = twins.both("glReadPixels(1, 2, 8, 9, GL_RED, GL_BYTE, blob(72))", |gl| gl.read_pixels(1, 2, 8, 9, RED, BYTE, PixelsMut::Bytes(&mut read)));
    assert_eq!(answer, Some(Answer::Bytes(read)));
}

#[test]
#[rustfmt::skip]
fn storage() {
    let (mut twins, rgtc, block) = (Twins::new(), COMPRESSED_RED_RGTC1, Pixels::Bytes(&[7; 8]));
    let sevens = "8, hex(0707070707070707))";
    twins.both(&format!("glCompressedTexImage2D(GL_TEXTURE_2D, 1, {rgtc}, 8, 4, 0, 16, blob(16))"), |gl| gl.compressed_tex_image_2d(TEXTURE_2D, 1, rgtc, 8, 4, 0, 16, BYTES));
    twins.both(&format!("glCompressedTexSubImage2D(GL_TEXTURE_2D, 1, 4, 0, 4, 4, {rgtc}, {sevens}"), |gl| gl.compressed_tex_sub_image_2d(TEXTURE_2D, 1, 4, 0, 4, 4, rgtc, 8, block));
    twins.both(&format!("glCompressedTexImage3D(GL_TEXTURE_2D_ARRAY, 1, {rgtc}, 8, 4, 3, 0, 48, blob(48))"), |gl| gl.compressed_tex_image_3d(TEXTURE_2D_ARRAY, 1, rgtc, 8, 4, 3, 0, 48, BYTES));
    twins.both(&format!("glCompressedTexSubImage3D(GL_TEXTURE_2D_ARRAY, 1, 4, 0, 2, 4, 4, 1, {rgtc}, {sevens}"), |gl| gl.compressed_tex_sub_image_3d(TEXTURE_2D_ARRAY, 1, 4, 0, 2, 4, 4, 1, rgtc, 8, block));
    let mut read = [1; 16];
    twins.both("glGetCompressedTexImage(GL_TEXTURE_2D, 1, blob(16))", |gl| gl.get_compressed_tex_image(TEXTURE_2D, 1, PixelsMut::Bytes(&mut read)));
    assert_eq!(read, [[0; 8], [7; 8]].as_flattened());
    for (target, name) in [TEXTURE_1D, TEXTURE_2D, TEXTURE_3D, TEXTURE_2D_MULTISAMPLE].into_iter().zip(1..) {
        assert_eq!(twins.both(&format!("glGenTextures(1, &{name})"), Context::gen_texture).0, name);
        twins.both(&format!("glBindTexture({target}, {name})"), |gl| gl.bind_texture(target, name));
    }
    twins.both("glTexStorage1D(GL_TEXTURE_1D, 2, GL_R8, 8)", |gl| gl.tex_storage_1d(TEXTURE_1D, 2, R8, 8));
    twins.both("glTexStorage2D(GL_TEXTURE_2D, 2, GL_R8, 8, 4)", |gl| gl.tex_storage_2d(TEXTURE_2D, 2, R8, 8, 4));
    twins.both("glTexStorage3D(GL_TEXTURE_3D, 2, GL_R8, 8, 4, 3)", |gl| gl.tex_storage_3d(TEXTURE_3D, 2, R8, 8, 4, 3));
    twins.both("glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_R8, 8, 4, 0)", |gl| gl.tex_image_2d_multisample(TEXTURE_2D_MULTISAMPLE, 1, R8, 8, 4, false));
    twins.both("glTexStorage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 1, GL_R8, 2, 4, 1)", |gl| gl.tex_storage_2d_multisample(TEXTURE_2D_MULTISAMPLE, 1, R8, 2, 4, true));
    twins.both("glGenFramebuffers(1, &1)", Context::gen_framebuffer);
    twins.both("glBindFramebuffer(GL_FRAMEBUFFER, 1)", |gl| gl.bind_framebuffer(FRAMEBUFFER, 1));
    twins.both("glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 2, 1)", |gl| gl.framebuffer_texture_2d(FRAMEBUFFER, COLOR_ATTACHMENT0, TEXTURE_2D, 2, 1));
    twins.both("glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, 3, 0, 2)", |gl| gl.framebuffer_texture_layer(FRAMEBUFFER, COLOR_ATTACHMENT1, 3, 0, 2));
    twins.both("glGenRenderbuffers(1, &1)", Context::gen_renderbuffer);
    twins.both("glBindRenderbuffer(GL_RENDERBUFFER, 1)", |gl| gl.bind_renderbuffer(RENDERBUFFER, 1));
    twins.both("glRenderbufferStorageMultisample(GL_RENDERBUFFER, 2, GL_R8, 3, 4)", |gl| gl.renderbuffer_storage_multisample(RENDERBUFFER, 2, R8, 3, 4));
    twins.both("glRenderbufferStorage(GL_RENDERBUFFER, GL_R8, 3, 4)", |gl| gl.renderbuffer_storage(RENDERBUFFER, R8, 3, 4));
    twins.both("glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT2, GL_RENDERBUFFER, 1)", |gl| gl.framebuffer_renderbuffer(FRAMEBUFFER, COLOR_ATTACHMENT2, RENDERBUFFER, 1));
    assert_eq!(twins.0.check_framebuffer_status(FRAMEBUFFER).unwrap(), FRAMEBUFFER_COMPLETE);
    twins.both("glDeleteRenderbuffers(1, &1)", |gl| gl.delete_renderbuffer(1));
    twins.both("glDeleteFramebuffers(1, &1)", |gl| gl.delete_framebuffer(1));
    twins.both("glDeleteTextures(1, &2)", |gl| gl.delete_texture(2));
}

#[test]
#[rustfmt::skip]
fn state() {
    let (mut twins, unpack) = (Twins::new(), PIXEL_UNPACK_BUFFER);
    twins.both("glPixelMapfv(GL_PIXEL_MAP_R_TO_R, 2, {1.0, 0.5})", |gl| gl.pixel_map_f(PIXEL_MAP_R_TO_R, &[1.0, 0.5]));
    twins.both("glPixelTransferf(GL_RED_SCALE, 0.5)", |gl| gl.pixel_transfer_f(RED_SCALE, 0.5));
    twins.both("glPixelStorei(GL_UNPACK_ALIGNMENT, 2)", |gl| gl.pixel_store_i(UNPACK_ALIGNMENT, 2));
    assert_eq!(twins.0.get_integer(UNPACK_ALIGNMENT).unwrap(), 2);
    twins.both("glActiveTexture(GL_TEXTURE3)", |gl| gl.active_texture(TEXTURE3));
    twins.both("glGenSamplers(1, &1)", Context::gen_sampler);
    twins.both("glBindSampler(2, 1)", |gl| gl.bind_sampler(2, 1));
    twins.both("glSamplerParameteri(1, GL_TEXTURE_MIN_FILTER, GL_LINEAR)", |gl| gl.sampler_parameter_i(1, TEXTURE_MIN_FILTER, LINEAR as i32));
    twins.both("glDeleteSamplers(1, &1)", |gl| gl.delete_sampler(1));
    twins.both("glScissor(1, 2, 3, 4)", |gl| gl.scissor(1, 2, 3, 4));
    twins.both("glEnable(GL_SCISSOR_TEST)", |gl| gl.enable(SCISSOR_TEST));
    twins.both("glClearColor(0.0, 0.25, 0.5, 1.0)", |gl| gl.clear_color(0.0, 0.25, 0.5, 1.0));
    twins.both("glClearDepthf(0.5)", |gl| gl.clear_depth_f(0.5));
    twins.both("glClearStencil(3)", |gl| gl.clear_stencil(3));
    twins.both("glColorMask(1, 1, 0, 1)", |gl| gl.color_mask(true, true, false, true));
    twins.both("glDepthMask(0)", |gl| gl.depth_mask(false));
    twins.both("glStencilMask(1)", |gl| gl.stencil_mask(1));
    twins.both("glClear(GL_COLOR_BUFFER_BIT)", |gl| gl.clear(COLOR_BUFFER_BIT));
    twins.both("glDisable(GL_SCISSOR_TEST)", |gl| gl.disable(SCISSOR_TEST));
    twins.both("glReadBuffer(GL_FRONT)", |gl| gl.read_buffer(FRONT));
    twins.both("glBegin(GL_LINES)", |gl| gl.begin(LINES));
    twins.both("glEnd()", Context::end);
    twins.both("glGenBuffers(1, &1)", Context::gen_buffer);
    twins.both("glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1)", |gl| gl.bind_buffer(unpack, 1));
    twins.both("glBufferData(GL_PIXEL_UNPACK_BUFFER, 4, hex(01020304), GL_STREAM_DRAW)", |gl| gl.buffer_data(unpack, 4, Pixels::Bytes(&[1, 2, 3, 4]), STREAM_DRAW));
    twins.both("glBufferSubData(GL_PIXEL_UNPACK_BUFFER, 2, 1, hex(09))", |gl| gl.buffer_sub_data(unpack, 2, 1, Pixels::Bytes(&[9])));
    twins.both("glMapBufferRange(GL_PIXEL_UNPACK_BUFFER, 1, 2, GL_MAP_READ_BIT)", |gl| gl.map_buffer_range(unpack, 1, 2, MAP_READ_BIT));
    assert_eq!([twins.0.mapped_buffer(1).unwrap(), twins.1.mapped_buffer(1).unwrap()], [[2, 9]; 2]);
    twins.both("glUnmapBuffer(GL_PIXEL_UNPACK_BUFFER)", |gl| gl.unmap_buffer(unpack));
    twins.both("glDeleteBuffers(1, &1)", |gl| gl.delete_buffer(1));
}
