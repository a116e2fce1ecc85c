//! Texture parameters and pixel state.

use glverdict_profile::registry::Function;

use super::{Pixels, numbers};
use crate::context::Context;
use crate::verdict::Verdict;

impl Context {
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
        let bytes: Vec<u8> = values.iter().copied().flat_map(f32::to_ne_bytes).collect();
        self.invoke(
            Function::PixelMapfv,
            numbers![map, values.len() as i64],
            Pixels::Bytes(&bytes).into(),
        )
    }
}
