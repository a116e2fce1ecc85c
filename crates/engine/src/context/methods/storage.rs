//! Compressed images, and immutable and multisample storage.

use glverdict_profile::registry::Function;

use super::{Pixels, numbers};
use crate::context::Context;
use crate::verdict::Verdict;

impl Context {
    /// `glCompressedTexImage2D`.
    pub fn compressed_tex_image_2d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        border: i32,
        image_size: i32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::CompressedTexImage2D,
            numbers![target, level, internal_format, width, height, border, image_size],
            pixels.into(),
        )
    }

    /// `glCompressedTexImage3D`.
    pub fn compressed_tex_image_3d(
        &mut self,
        target: u32,
        level: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        depth: i32,
        border: i32,
        image_size: i32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::CompressedTexImage3D,
            numbers![target, level, internal_format, width, height, depth, border, image_size],
            pixels.into(),
        )
    }

    /// `glCompressedTexSubImage2D`.
    pub fn compressed_tex_sub_image_2d(
        &mut self,
        target: u32,
        level: i32,
        x_offset: i32,
        y_offset: i32,
        width: i32,
        height: i32,
        format: u32,
        image_size: i32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::CompressedTexSubImage2D,
            numbers![target, level, x_offset, y_offset, width, height, format, image_size],
            pixels.into(),
        )
    }

    /// `glCompressedTexSubImage3D`.
    pub fn compressed_tex_sub_image_3d(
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
        image_size: i32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::CompressedTexSubImage3D,
            numbers![
                target, level, x_offset, y_offset, z_offset, width, height, depth, format,
                image_size
            ],
            pixels.into(),
        )
    }

    /// `glTexStorage1D`.
    pub fn tex_storage_1d(
        &mut self,
        target: u32,
        levels: i32,
        internal_format: u32,
        width: i32,
    ) -> Result<(), Verdict> {
        self.plain(Function::TexStorage1D, numbers![target, levels, internal_format, width])
    }

    /// `glTexStorage2D`.
    pub fn tex_storage_2d(
        &mut self,
        target: u32,
        levels: i32,
        internal_format: u32,
        width: i32,
        height: i32,
    ) -> Result<(), Verdict> {
        self.plain(Function::TexStorage2D, numbers![target, levels, internal_format, width, height])
    }

    /// `glTexStorage3D`.
    pub fn tex_storage_3d(
        &mut self,
        target: u32,
        levels: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        depth: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::TexStorage3D,
            numbers![target, levels, internal_format, width, height, depth],
        )
    }

    /// `glTexImage2DMultisample`.
    pub fn tex_image_2d_multisample(
        &mut self,
        target: u32,
        samples: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        fixed_sample_locations: bool,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::TexImage2DMultisample,
            numbers![target, samples, internal_format, width, height, fixed_sample_locations],
        )
    }

    /// `glTexStorage2DMultisample`.
    pub fn tex_storage_2d_multisample(
        &mut self,
        target: u32,
        samples: i32,
        internal_format: u32,
        width: i32,
        height: i32,
        fixed_sample_locations: bool,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::TexStorage2DMultisample,
            numbers![target, samples, internal_format, width, height, fixed_sample_locations],
        )
    }
}
