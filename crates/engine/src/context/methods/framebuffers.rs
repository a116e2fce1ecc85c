//! Framebuffers: attaching, clearing and reading.

use glverdict_profile::registry::Function;

use super::{PixelsMut, numbers};
use crate::context::Context;
use crate::verdict::Verdict;

impl Context {
    /// `glRenderbufferStorage`.
    pub fn renderbuffer_storage(
        &mut self,
        target: u32,
        internal_format: u32,
        width: i32,
        height: i32,
    ) -> Result<(), Verdict> {
        self.plain(Function::RenderbufferStorage, numbers![target, internal_format, width, height])
    }

    /// `glRenderbufferStorageMultisample`.
    pub fn renderbuffer_storage_multisample(
        &mut self,
        target: u32,
        samples: i32,
        internal_format: u32,
        width: i32,
        height: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::RenderbufferStorageMultisample,
            numbers![target, samples, internal_format, width, height],
        )
    }

    /// `glFramebufferRenderbuffer`.
    pub fn framebuffer_renderbuffer(
        &mut self,
        target: u32,
        attachment: u32,
        renderbuffer_target: u32,
        renderbuffer: u32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::FramebufferRenderbuffer,
            numbers![target, attachment, renderbuffer_target, renderbuffer],
        )
    }

    /// `glFramebufferTexture2D`.
    pub fn framebuffer_texture_2d(
        &mut self,
        target: u32,
        attachment: u32,
        texture_target: u32,
        texture: u32,
        level: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::FramebufferTexture2D,
            numbers![target, attachment, texture_target, texture, level],
        )
    }

    /// `glFramebufferTextureLayer`.
    pub fn framebuffer_texture_layer(
        &mut self,
        target: u32,
        attachment: u32,
        texture: u32,
        level: i32,
        layer: i32,
    ) -> Result<(), Verdict> {
        self.plain(
            Function::FramebufferTextureLayer,
            numbers![target, attachment, texture, level, layer],
        )
    }

    /// `glCheckFramebufferStatus`.
    pub fn check_framebuffer_status(&mut self, target: u32) -> Result<u32, Verdict> {
        self.ask(Function::CheckFramebufferStatus, numbers![target]).map(|value| value as u32)
    }

    /// `glClearDepthf`.
    pub fn clear_depth_f(&mut self, depth: f32) -> Result<(), Verdict> {
        self.plain(Function::ClearDepthf, numbers![depth])
    }

    /// `glReadBuffer`.
    pub fn read_buffer(&mut self, buffer: u32) -> Result<(), Verdict> {
        self.plain(Function::ReadBuffer, numbers![buffer])
    }

    /// `glReadPixels`.
    pub fn read_pixels(
        &mut self,
        x: i32,
        y: i32,
        width: i32,
        height: i32,
        format: u32,
        pixel_type: u32,
        pixels: PixelsMut,
    ) -> Result<(), Verdict> {
        self.invoke(
            Function::ReadPixels,
            numbers![x, y, width, height, format, pixel_type],
            pixels.into(),
        )
    }

    /// `glClear`.
    pub fn clear(&mut self, mask: u32) -> Result<(), Verdict> {
        self.plain(Function::Clear, numbers![mask])
    }

    /// `glClearColor`.
    pub fn clear_color(
        &mut self,
        red: f32,
        green: f32,
        blue: f32,
        alpha: f32,
    ) -> Result<(), Verdict> {
        self.plain(Function::ClearColor, numbers![red, green, blue, alpha])
    }

    /// `glClearStencil`.
    pub fn clear_stencil(&mut self, stencil: i32) -> Result<(), Verdict> {
        self.plain(Function::ClearStencil, numbers![stencil])
    }

    /// `glColorMask`.
    pub fn color_mask(
        &mut self,
        red: bool,
        green: bool,
        blue: bool,
        alpha: bool,
    ) -> Result<(), Verdict> {
        self.plain(Function::ColorMask, numbers![red, green, blue, alpha])
    }

    /// `glDepthMask`.
    pub fn depth_mask(&mut self, flag: bool) -> Result<(), Verdict> {
        self.plain(Function::DepthMask, numbers![flag])
    }

    /// `glStencilMask`.
    pub fn stencil_mask(&mut self, mask: u32) -> Result<(), Verdict> {
        self.plain(Function::StencilMask, numbers![mask])
    }

    /// `glScissor`.
    pub fn scissor(&mut self, x: i32, y: i32, width: i32, height: i32) -> Result<(), Verdict> {
        self.plain(Function::Scissor, numbers![x, y, width, height])
    }

    /// `glEnable`.
    pub fn enable(&mut self, capability: u32) -> Result<(), Verdict> {
        self.plain(Function::Enable, numbers![capability])
    }

    /// `glDisable`.
    pub fn disable(&mut self, capability: u32) -> Result<(), Verdict> {
        self.plain(Function::Disable, numbers![capability])
    }

    /// `glBegin`.
    pub fn begin(&mut self, mode: u32) -> Result<(), Verdict> {
        self.plain(Function::Begin, numbers![mode])
    }

    /// `glEnd`.
    pub fn end(&mut self) -> Result<(), Verdict> {
        self.plain(Function::End, &[])
    }
}
