//! The methods that take exactly GL's parameters, and give nothing back but a refusal.

use glverdict_profile::registry::Function;

use super::{Argument, Pixels, PixelsMut};
use crate::call::Memory;
use crate::context::Context;
use crate::verdict::Verdict;

/// Each method hands its arguments, in order, to the function that follows its `=>`.
macro_rules! methods {
    ($($(#[$more:meta])* pub fn $name:ident($($argument:ident: $kind:ty),*) => $function:ident;)*) => {
        #[allow(clippy::too_many_arguments, reason = "they take GL's own parameters")]
        impl Context {$(
            #[doc = concat!("`gl", stringify!($function), "`.")]
            $(#[$more])*
            #[inline]
            pub fn $name(&mut self, $($argument: $kind),*) -> Result<(), Verdict> {
                let memory = &mut { Memory::NULL };
                let words = [$($argument.pass(memory)),*];
                self.invoke(Function::$function, &words, memory)
            }
        )*}
    };
}

methods! {
    // Objects, texture units and buffers
    pub fn bind_texture(target: u32, texture: u32) => BindTexture;
    pub fn bind_buffer(target: u32, buffer: u32) => BindBuffer;
    pub fn bind_sampler(unit: u32, sampler: u32) => BindSampler;
    pub fn bind_framebuffer(target: u32, framebuffer: u32) => BindFramebuffer;
    pub fn bind_renderbuffer(target: u32, renderbuffer: u32) => BindRenderbuffer;
    pub fn active_texture(texture: u32) => ActiveTexture;
    pub fn sampler_parameter_i(sampler: u32, name: u32, value: i32) => SamplerParameteri;
    pub fn buffer_data(target: u32, size: i64, data: Pixels, usage: u32) => BufferData;
    pub fn buffer_sub_data(target: u32, offset: i64, size: i64, data: Pixels) => BufferSubData;
    /// [`Context::mapped_buffer`] gives the memory.
    pub fn map_buffer_range(target: u32, offset: i64, length: i64, access: u32) => MapBufferRange;
    pub fn unmap_buffer(target: u32) => UnmapBuffer;

    // Images
    pub fn tex_image_1d(
        target: u32, level: i32, internal_format: u32, width: i32, border: i32, format: u32,
        pixel_type: u32, pixels: Pixels
    ) => TexImage1D;
    pub fn tex_image_2d(
        target: u32, level: i32, internal_format: u32, width: i32, height: i32, border: i32,
        format: u32, pixel_type: u32, pixels: Pixels
    ) => TexImage2D;
    pub fn tex_image_3d(
        target: u32, level: i32, internal_format: u32, width: i32, height: i32, depth: i32,
        border: i32, format: u32, pixel_type: u32, pixels: Pixels
    ) => TexImage3D;
    pub fn tex_sub_image_1d(
        target: u32, level: i32, x_offset: i32, width: i32, format: u32, pixel_type: u32,
        pixels: Pixels
    ) => TexSubImage1D;
    pub fn tex_sub_image_2d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, width: i32, height: i32, format: u32,
        pixel_type: u32, pixels: Pixels
    ) => TexSubImage2D;
    pub fn tex_sub_image_3d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, z_offset: i32, width: i32,
        height: i32, depth: i32, format: u32, pixel_type: u32, pixels: Pixels
    ) => TexSubImage3D;
    pub fn copy_tex_image_1d(
        target: u32, level: i32, internal_format: u32, x: i32, y: i32, width: i32, border: i32
    ) => CopyTexImage1D;
    pub fn copy_tex_image_2d(
        target: u32, level: i32, internal_format: u32, x: i32, y: i32, width: i32, height: i32,
        border: i32
    ) => CopyTexImage2D;
    pub fn copy_tex_sub_image_1d(
        target: u32, level: i32, x_offset: i32, x: i32, y: i32, width: i32
    ) => CopyTexSubImage1D;
    pub fn copy_tex_sub_image_2d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, x: i32, y: i32, width: i32,
        height: i32
    ) => CopyTexSubImage2D;
    pub fn copy_tex_sub_image_3d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, z_offset: i32, x: i32, y: i32,
        width: i32, height: i32
    ) => CopyTexSubImage3D;
    pub fn generate_mipmap(target: u32) => GenerateMipmap;
    pub fn get_tex_image(
        target: u32, level: i32, format: u32, pixel_type: u32, pixels: PixelsMut
    ) => GetTexImage;
    pub fn get_compressed_tex_image(
        target: u32, level: i32, pixels: PixelsMut
    ) => GetCompressedTexImage;

    // Compressed images and storage
    pub fn compressed_tex_image_2d(
        target: u32, level: i32, internal_format: u32, width: i32, height: i32, border: i32,
        image_size: i32, pixels: Pixels
    ) => CompressedTexImage2D;
    pub fn compressed_tex_image_3d(
        target: u32, level: i32, internal_format: u32, width: i32, height: i32, depth: i32,
        border: i32, image_size: i32, pixels: Pixels
    ) => CompressedTexImage3D;
    pub fn compressed_tex_sub_image_2d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, width: i32, height: i32, format: u32,
        image_size: i32, pixels: Pixels
    ) => CompressedTexSubImage2D;
    pub fn compressed_tex_sub_image_3d(
        target: u32, level: i32, x_offset: i32, y_offset: i32, z_offset: i32, width: i32,
        height: i32, depth: i32, format: u32, image_size: i32, pixels: Pixels
    ) => CompressedTexSubImage3D;
    pub fn tex_storage_1d(
        target: u32, levels: i32, internal_format: u32, width: i32
    ) => TexStorage1D;
    pub fn tex_storage_2d(
        target: u32, levels: i32, internal_format: u32, width: i32, height: i32
    ) => TexStorage2D;
    pub fn tex_storage_3d(
        target: u32, levels: i32, internal_format: u32, width: i32, height: i32, depth: i32
    ) => TexStorage3D;
    pub fn tex_image_2d_multisample(
        target: u32, samples: i32, internal_format: u32, width: i32, height: i32,
        fixed_sample_locations: bool
    ) => TexImage2DMultisample;
    pub fn tex_storage_2d_multisample(
        target: u32, samples: i32, internal_format: u32, width: i32, height: i32,
        fixed_sample_locations: bool
    ) => TexStorage2DMultisample;

    // Parameters and pixel state
    pub fn tex_parameter_i(target: u32, name: u32, value: i32) => TexParameteri;
    pub fn tex_parameter_f(target: u32, name: u32, value: f32) => TexParameterf;
    pub fn pixel_store_i(name: u32, value: i32) => PixelStorei;
    pub fn pixel_transfer_f(name: u32, value: f32) => PixelTransferf;

    // Framebuffers
    pub fn renderbuffer_storage(
        target: u32, internal_format: u32, width: i32, height: i32
    ) => RenderbufferStorage;
    pub fn renderbuffer_storage_multisample(
        target: u32, samples: i32, internal_format: u32, width: i32, height: i32
    ) => RenderbufferStorageMultisample;
    pub fn framebuffer_renderbuffer(
        target: u32, attachment: u32, renderbuffer_target: u32, renderbuffer: u32
    ) => FramebufferRenderbuffer;
    pub fn framebuffer_texture_2d(
        target: u32, attachment: u32, texture_target: u32, texture: u32, level: i32
    ) => FramebufferTexture2D;
    pub fn framebuffer_texture_layer(
        target: u32, attachment: u32, texture: u32, level: i32, layer: i32
    ) => FramebufferTextureLayer;
    pub fn clear_depth_f(depth: f32) => ClearDepthf;
    pub fn read_buffer(buffer: u32) => ReadBuffer;
    pub fn read_pixels(
        x: i32, y: i32, width: i32, height: i32, format: u32, pixel_type: u32, pixels: PixelsMut
    ) => ReadPixels;
    pub fn clear(mask: u32) => Clear;
    pub fn clear_color(red: f32, green: f32, blue: f32, alpha: f32) => ClearColor;
    pub fn clear_stencil(stencil: i32) => ClearStencil;
    pub fn color_mask(red: bool, green: bool, blue: bool, alpha: bool) => ColorMask;
    pub fn depth_mask(flag: bool) => DepthMask;
    pub fn stencil_mask(mask: u32) => StencilMask;
    pub fn scissor(x: i32, y: i32, width: i32, height: i32) => Scissor;
    pub fn enable(capability: u32) => Enable;
    pub fn disable(capability: u32) => Disable;
    pub fn begin(mode: u32) => Begin;
    pub fn end() => End;
}
