//! Defining, changing and reading texture images.

use glverdict_profile::vocabulary::Function;

use super::{Pixels, PixelsMut, numbers};
use crate::args::Memory;
use crate::{Context, Verdict};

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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage1D,
            numbers![target, level, internal_format, width, border, format, kind],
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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage2D,
            numbers![target, level, internal_format, width, height, border, format, kind],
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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexImage3D,
            numbers![target, level, internal_format, width, height, depth, border, format, kind],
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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage1D,
            numbers![target, level, x_offset, width, format, kind],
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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage2D,
            numbers![target, level, x_offset, y_offset, width, height, format, kind],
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
        kind: u32,
        pixels: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::TexSubImage3D,
            numbers![
                target, level, x_offset, y_offset, z_offset, width, height, depth, format, kind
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
    pub fn tex_image_2dmultisample(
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
    pub fn tex_storage_2dmultisample(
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
        kind: u32,
        pixels: PixelsMut,
    ) -> Result<(), Verdict> {
        self.invoke(Function::GetTexImage, numbers![target, level, format, kind], pixels.into())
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

    /// `glTexParameteri`.
    pub fn tex_parameter_i(&mut self, target: u32, name: u32, value: i32) -> Result<(), Verdict> {
        self.plain(Function::TexParameteri, numbers![target, name, value])
    }

    /// `glTexParameterf`.
    pub fn tex_parameter_f(&mut self, target: u32, name: u32, value: f32) -> Result<(), Verdict> {
        self.plain(Function::TexParameterf, numbers![target, name, value])
    }

    /// `glGetTexParameteriv`: its first value.
    pub fn get_tex_parameter_i(&mut self, target: u32, name: u32) -> Result<i32, Verdict> {
        self.ask(Function::GetTexParameteriv, numbers![target, name]).map(|value| value as i32)
    }

    /// `glGetTexLevelParameteriv`: its first value.
    pub fn get_tex_level_parameter_i(
        &mut self,
        target: u32,
        level: i32,
        name: u32,
    ) -> Result<i32, Verdict> {
        self.ask(Function::GetTexLevelParameteriv, numbers![target, level, name])
            .map(|value| value as i32)
    }

    /// `glPixelStorei`.
    pub fn pixel_store_i(&mut self, name: u32, value: i32) -> Result<(), Verdict> {
        self.plain(Function::PixelStorei, numbers![name, value])
    }

    /// `glPixelTransferf`.
    pub fn pixel_transfer_f(&mut self, name: u32, value: f32) -> Result<(), Verdict> {
        self.plain(Function::PixelTransferf, numbers![name, value])
    }

    /// `glPixelMapfv`.
    pub fn pixel_map_f(&mut self, map: u32, values: &[f32]) -> Result<(), Verdict> {
        let values: Vec<f64> = values.iter().copied().map(f64::from).collect();
        self.invoke(
            Function::PixelMapfv,
            numbers![map, values.len() as i64],
            Memory::Numbers(&values),
        )
    }
}
