//! Defining, changing and reading texture images.

use glverdict_profile::registry::Function;

use super::{Pixels, PixelsMut, numbers};
use crate::context::Context;
use crate::verdict::Verdict;

impl Context {
    /// `glTexImage1D`.
    pub fn tex_image_1d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        border: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage1D,
            numbers![target, level, internal_format, width, border, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glTexImage2D`.
    #[inline]
    pub fn tex_image_2d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        border: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage2D,
            numbers![target, level, internal_format, width, height, border, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glTexImage3D`.
    pub fn tex_image_3d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        depth: i32,
        border: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage3D,
            numbers![
                target,
                level,
                internal_format,
                width,
                height,
                depth,
                border,
                format,
                pixel_type
            ],
            pixels.into(),
        )
    }

    /// `glTexSubImage1D`.
    pub fn tex_sub_image_1d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        width: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage1D,
            numbers![target, level, x_offset, width, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glTexSubImage2D`.
    pub fn tex_sub_image_2d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        y_offset: i32,
        width: i32,
        height: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage2D,
            numbers![target, level, x_offset, y_offset, width, height, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glTexSubImage3D`.
    pub fn tex_sub_image_3d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        y_offset: i32,
        z_offset: i32,
        width: i32,
        height: i32,
        depth: i32,
        format: u32,
        pixel_type: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage3D,
            numbers![
                target, level, x_offset, y_offset, z_offset, width, height, depth, format,
                pixel_type
            ],
            pixels.into(),
        )
    }

    /// `glCopyTexImage1D`.
    pub fn copy_tex_image_1d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        x: i32,
        y: i32,
        width: i32,
        border: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::CopyTexImage1D,
            numbers![target, level, internal_format, x, y, width, border],
        )
    }

    /// `glCopyTexImage2D`.
    pub fn copy_tex_image_2d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        border: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::CopyTexImage2D,
            numbers![target, level, internal_format, x, y, width, height, border],
        )
    }

    /// `glCopyTexSubImage1D`.
    pub fn copy_tex_sub_image_1d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        x: i32,
        y: i32,
        width: i32,
    ) -> Result<(), Verdict> {
        self.plain(Function::CopyTexSubImage1D, numbers![target, level, x_offset, x, y, width])
    }

    /// `glCopyTexSubImage2D`.
    pub fn copy_tex_sub_image_2d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        y_offset: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::CopyTexSubImage2D,
            numbers![target, level, x_offset, y_offset, x, y, width, height],
        )
    }

    /// `glCopyTexSubImage3D`.
    pub fn copy_tex_sub_image_3d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        y_offset: i32,
        z_offset: i32,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::CopyTexSubImage3D,
            numbers![target, level, x_offset, y_offset, z_offset, x, y, width, height],
        )
    }

    /// `glGenerateMipmap`.
    pub fn generate_mipmap(&mut self, target: u32) -> Result<(), Verdict> {
        self.plain(Function::GenerateMipmap, numbers![target])
    }

    /// `glGetTexImage`.
    pub fn get_tex_image(
        &mut self,
        target: u32,
        level: i32,
        format: u32,
        pixel_type: u32,
        pixels: PixelsMut,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::GetTexImage,
            numbers![target, level, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glGetCompressedTexImage`.
    pub fn get_compressed_tex_image(
        &mut self,
        target: u32,
        level: i32,
        pixels: PixelsMut,
    ) -> Result<(), Verdict> {
        self.invoke(Function::GetCompressedTexImage, numbers![target, level], pixels.into())
    }
}
