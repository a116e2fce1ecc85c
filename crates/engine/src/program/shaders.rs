//! Giving a shader its source or its binary, and compiling it.

use std::sync::Arc;

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Set};

use super::compile::compile;
use super::{PROGRAMS, named_shader};
use crate::call::Found;
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, OutOfMemory, Outcome, Source, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// The `count` strings at a parameter, joined.
pub(super) fn source_at(call: &mut Checker, param: Param) -> Option<Source> {
    let count = call.natural(Param::count)?;
    Some(
        call.strings(param, count).map_or(Source::Unknown, |all| Source::Text(all.concat().into())),
    )
}

/// `glShaderSource`.
pub(super) struct SetSource(Id, Source);

impl Plan for SetSource {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        Some(Self(named_shader(call)?, source_at(call, Param::string)?))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.shaders[self.0].source = self.1;
        Ok(())
    }
}

/// `glCompileShader` and `glSpecializeShader`.
pub(super) struct Compile {
    id: Id,
    outcome: Outcome,
    reading: Option<Arc<glverdict_glsl::Shader>>,
}

impl Plan for Compile {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let id = named_shader(call)?;
        let shader = &call.state.shaders[id];
        let (outcome, reading) = match &shader.source {
            source if call.has(Param::pEntryPoint) => {
                if !call.report_if(
                    *source != Source::SpirV(false),
                    Param::shader,
                    ShaderNotSpecializable,
                ) {
                    call.compiler_decides(Rule::ShaderBinaryInvalid);
                }
                (Outcome::Unknown, None)
            }
            Source::SpirV(_) => {
                call.report(Param::shader, ShaderIsBinary);
                return None;
            }
            Source::None => {
                call.report(Param::shader, ShaderWithoutSource);
                (Outcome::Failed, None)
            }
            Source::Unknown => (Outcome::Unknown, None),
            Source::Text(text) => {
                let (outcome, reading) = compile(call, shader.stage, text);
                (outcome, Some(reading))
            }
        };
        Some(Self { id, outcome, reading })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let shader = &mut state.shaders[self.id];
        (shader.compiled, shader.reading) = (self.outcome, self.reading);
        if let Source::SpirV(is_specialized) = &mut shader.source {
            *is_specialized = true;
        }
        Ok(())
    }
}

/// Checks the format of a binary. Beyond those of `known`, each driver has formats of its own,
/// and they are numbered as enums are.
pub(super) fn check_binary_format(call: &mut Checker, known: &[u32]) {
    match call.uint(Param::binaryFormat) {
        format if known.contains(&format) => {}
        1..=0xFFFF => call.compiler_decides(Rule::BinaryFormatInvalid),
        _ => _ = call.report(Param::binaryFormat, BinaryFormatInvalid),
    }
}

/// The first word of a SPIR-V module, in either byte order.
const SPIR_V_MAGIC: u32 = 0x0723_0203;

/// `glShaderBinary`: the shaders, and whether the binary is a SPIR-V module.
pub(super) struct SetBinary(Vec<Id>, bool);

impl Plan for SetBinary {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let (state, known) = (call.state, call.tables.set(Set::ShaderBinaryFormats));
        let (count, length) = (call.natural(Param::count), call.natural(Param::length));
        check_binary_format(call, known);
        let is_spir_v = call.uint(Param::binaryFormat) == SHADER_BINARY_FORMAT_SPIR_V
            && known.contains(&SHADER_BINARY_FORMAT_SPIR_V);

        let mut ids: Vec<Id> = Vec::new();
        for name in call.numbers(Param::shaders, count?)?.names() {
            let Some(id) = state.shaders.find(name) else {
                let is_program = state.programs.find(name).is_some();
                let _ = call.report_if(
                    is_program,
                    Param::shaders,
                    ShaderOrProgramMistaken { name: name.into() },
                ) || call
                    .report(Param::shaders, ShaderOrProgramMissing { name: name.into() });
                return None;
            };
            let stage = state.shaders[id].stage;
            if !is_spir_v && ids.iter().any(|own| state.shaders[*own].stage == stage) {
                call.report(Param::shaders, BinaryStageRepeated { stage });
                return None;
            }
            ids.push(id);
        }
        call.has_elements(Param::binary, length?).then_some(())?;
        let is_other = |word: &[u8; 4]| {
            ![SPIR_V_MAGIC, SPIR_V_MAGIC.swap_bytes()].contains(&u32::from_le_bytes(*word))
        };
        let is_no_module = length? % 4 != 0
            || match call.read(Param::binary, length?) {
                Found::Bytes(bytes) => bytes.first_chunk().is_none_or(is_other),
                _ => length == Some(0),
            };
        if !call.report_if(is_spir_v && is_no_module, Param::binary, ShaderBinaryInvalid) {
            call.compiler_decides(Rule::ShaderBinaryInvalid);
        }
        Some(Self(ids, is_spir_v))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        for id in self.0 {
            let shader = &mut state.shaders[id];
            (shader.source, shader.compiled, shader.reading) = match self.1 {
                true => (Source::SpirV(false), Outcome::Failed, None),
                false => (Source::Unknown, Outcome::Unknown, None),
            };
        }
        Ok(())
    }
}
