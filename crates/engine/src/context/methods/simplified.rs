//! The methods that spare their caller a pointer: they take or give one name or one value.

use glverdict_profile::registry::Function;

use crate::call::{Memory, Value};
use crate::context::Context;
use crate::verdict::Verdict;

/// For each kind of object, the methods that generate and delete one name.
macro_rules! objects {
    ($($generate:ident => $gen:ident, $delete:ident($name:ident) => $del:ident;)*) => {$(
        #[doc = concat!("`gl", stringify!($gen), "`, for one name.")]
        pub fn $generate(&mut self) -> Result<u32, Verdict> {
            self.ask(Function::$gen, &[1, 0]).map(|name| name as u32)
        }

        #[doc = concat!("`gl", stringify!($del), "`, for one name.")]
        pub fn $delete(&mut self, $name: u32) -> Result<(), Verdict> {
            self.invoke(Function::$del, &[1, 0], &mut Memory::Only(Value::List(vec![$name.into()])))
        }
    )*};
}

impl Context {
    /// Makes a query, and tells its first value. One that the engine cannot answer is an `Err` too.
    fn ask(&mut self, function: Function, words: &[i64]) -> Result<f64, Verdict> {
        self.invoke(function, words, &mut { Memory::ENOUGH })?;
        self.record.answer.first().copied().ok_or_else(|| self.hand_out(|_| None))
    }

    /// `glGetError`: the first error since it was last called.
    #[inline]
    pub fn get_error(&mut self) -> u32 {
        if self.state.local.inside_begin {
            return self.ask(Function::GetError, &[]).map_or(0, |error| error as u32);
        }
        std::mem::take(&mut self.state.local.error)
    }

    /// `glGetIntegerv`: its first value. Where only a driver knows that, it is an `Err` with a
    /// verdict that is not refused.
    pub fn get_integer(&mut self, name: u32) -> Result<i32, Verdict> {
        self.ask(Function::GetIntegerv, &[name.into(), 0]).map(|value| value as i32)
    }

    objects! {
        gen_texture => GenTextures, delete_texture(texture) => DeleteTextures;
        gen_buffer => GenBuffers, delete_buffer(buffer) => DeleteBuffers;
        gen_sampler => GenSamplers, delete_sampler(sampler) => DeleteSamplers;
        gen_framebuffer => GenFramebuffers, delete_framebuffer(framebuffer) => DeleteFramebuffers;
        gen_renderbuffer => GenRenderbuffers, delete_renderbuffer(renderbuffer) => DeleteRenderbuffers;
    }

    /// `glGetTexParameteriv`: its first value.
    pub fn get_tex_parameter_i(&mut self, target: u32, name: u32) -> Result<i32, Verdict> {
        self.ask(Function::GetTexParameteriv, &[target.into(), name.into(), 0])
            .map(|value| value as i32)
    }

    /// `glGetTexLevelParameteriv`: its first value.
    pub fn get_tex_level_parameter_i(
        &mut self,
        target: u32,
        level: i32,
        name: u32,
    ) -> Result<i32, Verdict> {
        self.ask(Function::GetTexLevelParameteriv, &[target.into(), level.into(), name.into(), 0])
            .map(|value| value as i32)
    }

    /// `glPixelMapfv`.
    pub fn pixel_map_f(&mut self, map: u32, values: &[f32]) -> Result<(), Verdict> {
        let bytes: Vec<u8> = values.iter().copied().flat_map(f32::to_ne_bytes).collect();
        let memory = &mut Memory::Only(Value::Bytes(bytes.into()));
        self.invoke(Function::PixelMapfv, &[map.into(), values.len() as i64, 0], memory)
    }

    /// `glCheckFramebufferStatus`.
    pub fn check_framebuffer_status(&mut self, target: u32) -> Result<u32, Verdict> {
        self.ask(Function::CheckFramebufferStatus, &[target.into()]).map(|value| value as u32)
    }
}
