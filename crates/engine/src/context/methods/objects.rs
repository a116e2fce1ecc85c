//! Objects, texture units and buffers.

use glverdict_profile::registry::Function;

use super::{Pixels, numbers};
use crate::context::Context;
use crate::verdict::Verdict;

impl Context {
    /// `glGenTextures`, for one name.
    pub fn gen_texture(&mut self) -> Result<u32, Verdict> {
        self.ask(Function::GenTextures, &[1]).map(|name| name as u32)
    }

    /// `glBindTexture`.
    pub fn bind_texture(&mut self, target: u32, texture: u32) -> Result<(), Verdict> {
        self.plain(Function::BindTexture, numbers![target, texture])
    }

    /// `glDeleteTextures`, for one name.
    pub fn delete_texture(&mut self, texture: u32) -> Result<(), Verdict> {
        self.invoke(Function::DeleteTextures, &[1], Pixels::Bytes(&texture.to_ne_bytes()).into())
    }

    /// `glGenBuffers`, for one name.
    pub fn gen_buffer(&mut self) -> Result<u32, Verdict> {
        self.ask(Function::GenBuffers, &[1]).map(|name| name as u32)
    }

    /// `glBindBuffer`.
    pub fn bind_buffer(&mut self, target: u32, buffer: u32) -> Result<(), Verdict> {
        self.plain(Function::BindBuffer, numbers![target, buffer])
    }

    /// `glDeleteBuffers`, for one name.
    pub fn delete_buffer(&mut self, buffer: u32) -> Result<(), Verdict> {
        self.invoke(Function::DeleteBuffers, &[1], Pixels::Bytes(&buffer.to_ne_bytes()).into())
    }

    /// `glGenSamplers`, for one name.
    pub fn gen_sampler(&mut self) -> Result<u32, Verdict> {
        self.ask(Function::GenSamplers, &[1]).map(|name| name as u32)
    }

    /// `glBindSampler`.
    pub fn bind_sampler(&mut self, unit: u32, sampler: u32) -> Result<(), Verdict> {
        self.plain(Function::BindSampler, numbers![unit, sampler])
    }

    /// `glDeleteSamplers`, for one name.
    pub fn delete_sampler(&mut self, sampler: u32) -> Result<(), Verdict> {
        self.invoke(Function::DeleteSamplers, &[1], Pixels::Bytes(&sampler.to_ne_bytes()).into())
    }

    /// `glGenFramebuffers`, for one name.
    pub fn gen_framebuffer(&mut self) -> Result<u32, Verdict> {
        self.ask(Function::GenFramebuffers, &[1]).map(|name| name as u32)
    }

    /// `glBindFramebuffer`.
    pub fn bind_framebuffer(&mut self, target: u32, framebuffer: u32) -> Result<(), Verdict> {
        self.plain(Function::BindFramebuffer, numbers![target, framebuffer])
    }

    /// `glDeleteFramebuffers`, for one name.
    pub fn delete_framebuffer(&mut self, framebuffer: u32) -> Result<(), Verdict> {
        self.invoke(
            Function::DeleteFramebuffers,
            &[1],
            Pixels::Bytes(&framebuffer.to_ne_bytes()).into(),
        )
    }

    /// `glGenRenderbuffers`, for one name.
    pub fn gen_renderbuffer(&mut self) -> Result<u32, Verdict> {
        self.ask(Function::GenRenderbuffers, &[1]).map(|name| name as u32)
    }

    /// `glBindRenderbuffer`.
    pub fn bind_renderbuffer(&mut self, target: u32, renderbuffer: u32) -> Result<(), Verdict> {
        self.plain(Function::BindRenderbuffer, numbers![target, renderbuffer])
    }

    /// `glDeleteRenderbuffers`, for one name.
    pub fn delete_renderbuffer(&mut self, renderbuffer: u32) -> Result<(), Verdict> {
        self.invoke(
            Function::DeleteRenderbuffers,
            &[1],
            Pixels::Bytes(&renderbuffer.to_ne_bytes()).into(),
        )
    }

    /// `glActiveTexture`.
    pub fn active_texture(&mut self, texture: u32) -> Result<(), Verdict> {
        self.plain(Function::ActiveTexture, numbers![texture])
    }

    /// `glSamplerParameteri`.
    pub fn sampler_parameter_i(
        &mut self,
        sampler: u32,
        name: u32,
        value: i32,
    ) -> Result<(), Verdict> {
        self.plain(Function::SamplerParameteri, numbers![sampler, name, value])
    }

    /// `glBufferData`.
    pub fn buffer_data(
        &mut self,
        target: u32,
        size: i64,
        data: Pixels,
        usage: u32,
    ) -> Result<(), Verdict> {
        self.invoke(Function::BufferData, numbers![target, size, 0, usage], data.into())
    }

    /// `glBufferSubData`.
    pub fn buffer_sub_data(
        &mut self,
        target: u32,
        offset: i64,
        size: i64,
        data: Pixels,
    ) -> Result<(), Verdict> {
        self.invoke(Function::BufferSubData, numbers![target, offset, size], data.into())
    }

    /// `glMapBufferRange`. [`Context::mapped_buffer`] gives the memory.
    pub fn map_buffer_range(
        &mut self,
        target: u32,
        offset: i64,
        length: i64,
        access: u32,
    ) -> Result<(), Verdict> {
        self.plain(Function::MapBufferRange, numbers![target, offset, length, access])
    }

    /// `glUnmapBuffer`.
    pub fn unmap_buffer(&mut self, target: u32) -> Result<(), Verdict> {
        self.plain(Function::UnmapBuffer, numbers![target])
    }
}
