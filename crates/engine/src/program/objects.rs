//! Creating shaders and programs, preparing a program for its link, and using it.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use super::compile::compile;
use super::link::link;
use super::locations::checked_name;
use super::shaders::source_at;
use super::{PROGRAMS, check_not_running, linked, named_program, named_shader};
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, Names, OutOfMemory, Outcome, Program, Shader, Source, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// `glCreateShader`, `glCreateProgram` and `glCreateShaderProgramv`.
pub(super) struct Create {
    /// A script or a recording says which name it got.
    name: Option<u32>,
    object: Object,
}

enum Object {
    Shader(Shader),
    Program(Box<Program>),
}

impl Plan for Create {
    const CHANGES: &'static [Dependency] = PROGRAMS;
    const READS: &'static [Dependency] = &[];

    fn check(call: &mut Checker) -> Option<Self> {
        let name = call.stated_result().map(|name| name as u32);
        if !call.has(Param::r#type) {
            return Some(Self { name, object: Object::Program(Box::default()) });
        }
        let mut shader = Shader { stage: call.valid(Param::r#type)?, ..Shader::default() };
        if !call.has(Param::strings) {
            return Some(Self { name, object: Object::Shader(shader) });
        }
        shader.compiled = Outcome::Unknown;
        if let Source::Text(text) = source_at(call, Param::strings)? {
            let (outcome, reading) = compile(call, shader.stage, &text);
            (shader.compiled, shader.reading) = (outcome, Some(reading));
        }
        let mut program = Program { is_separable: true, ..Program::default() };
        let (outcome, interface) = link(call, &program, &[&shader]);
        program.set_link(outcome.min(shader.compiled), interface.into(), false);
        Some(Self { name, object: Object::Program(program.into()) })
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let unused = || Names::unused(&[&state.shaders.names, &state.programs.names]);
        let name = self.name.unwrap_or_else(unused);
        // A driver that gives a name again has freed it, by a call that the engine did not follow.
        let _ = (state.shaders.delete(name), state.programs.delete(name));
        match self.object {
            _ if name == 0 => {}
            Object::Shader(shader) => _ = state.shaders.insert(name, shader),
            Object::Program(program) => _ = state.programs.insert(name, *program),
        }
        self.name.map_or_else(|| call.answer(name), |_| Ok(()))
    }
}

/// `glAttachShader`, or without `ATTACHES`, `glDetachShader`.
pub(super) struct Attach<const ATTACHES: bool> {
    program: Id,
    shader: Id,
}

impl<const ATTACHES: bool> Plan for Attach<ATTACHES> {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let (program, shader) = named_program(call).zip(named_shader(call))?;
        let (shaders, attached) = (&call.state.shaders, &call.state.programs[program].attached);
        let stage = shaders[shader].stage;
        match (ATTACHES, attached.contains(&shader)) {
            (true, true) => call.report(Param::shader, ShaderAlreadyAttached),
            (true, false) => {
                let has_stage = attached.iter().any(|id| shaders[*id].stage == stage);
                call.report_if(has_stage, Param::shader, StageAlreadyAttached { stage })
            }
            (false, is_attached) => call.report_if(!is_attached, Param::shader, ShaderNotAttached),
        };
        Some(Self { program, shader })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let attached = &mut state.programs[self.program].attached;
        attached.retain(|id| *id != self.shader);
        attached.extend(ATTACHES.then_some(self.shader));
        state.collect_programs();
        Ok(())
    }
}

/// `glBindAttribLocation` and `glBindFragDataLocation*`: the program, the interface and the name.
pub(super) struct BindLocation(Id, u32, Option<String>);

impl Plan for BindLocation {
    const READS: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let id = named_program(call);
        let name = checked_name(call);
        let is_reserved = |prefix| name.as_ref().is_some_and(|own| own.starts_with(prefix));
        call.report_if(is_reserved("gl_"), Param::name, NameReserved);
        call.report_if(
            is_reserved("webgl_") || is_reserved("_webgl_"),
            Param::name,
            NameReservedByWebgl,
        );
        if !call.has(Param::color) {
            return Some(Self(id?, PROGRAM_INPUT, name));
        }
        // The second colour of an output goes into blending, which has fewer places for it.
        let is_second = call.uint(Param::index) == 1;
        let limit_name = if is_second { MAX_DUAL_SOURCE_DRAW_BUFFERS } else { MAX_DRAW_BUFFERS };
        let limit = call.tables.limit(limit_name).unwrap_or(1);
        let exceeds = IndexExceedsLimit { limit_name, limit: limit.into() };
        call.report_if(call.uint(Param::color) >= limit, Param::color, exceeds);
        Some(Self(id?, PROGRAM_OUTPUT, name))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let location = call.get(Param::color).unwrap_or(call.int(Param::index)) as u32;
        let bound = self.2.map(|name| ((self.1, name), location));
        state.programs[self.0].bound_locations.extend(bound);
        Ok(())
    }
}

pub(super) const NEXT_BUFFER: &str = "gl_NextBuffer";
pub(super) const SKIP_COMPONENTS: &str = "gl_SkipComponents";

/// The most varyings that are kept. No driver records a fraction of so many.
const MOST_VARYINGS: u64 = 1 << 12;

/// `glTransformFeedbackVaryings`.
pub(super) struct SetVaryings(Id, Vec<Option<String>>);

impl Plan for SetVaryings {
    const READS: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let (id, mode) = (named_program(call), call.valid(Param::bufferMode));
        let (tables, count) = (call.tables, call.natural(Param::count)?);
        let limit = tables.limit(MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS).unwrap_or(0);
        let is_separate = mode == Some(SEPARATE_ATTRIBS);
        call.report_if(
            is_separate && count > limit.into(),
            Param::count,
            VaryingsExceedLimit { limit: limit.into() },
        );
        let Some(names) = call.strings(Param::varyings, count) else {
            return Some(Self(id?, vec![None; count.min(MOST_VARYINGS) as usize]));
        };
        if let Some(limit) = tables.limit(MAX_TRANSFORM_FEEDBACK_BUFFERS) {
            let buffers = 1 + names.iter().filter(|own| *own == NEXT_BUFFER).count() as i64;
            let has_special =
                buffers > 1 || names.iter().any(|own| own.starts_with(SKIP_COMPONENTS));
            let _ = call.report_if(
                is_separate && has_special,
                Param::varyings,
                VaryingNeedsInterleaving,
            ) || call.report_if(
                buffers > limit.into(),
                Param::varyings,
                VaryingBuffersExceedLimit { buffers, limit: limit.into() },
            );
        }
        Some(Self(id?, names.into_iter().map(|own| Some(own.into())).collect()))
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let program = &mut state.programs[self.0];
        program.varyings = self.1;
        program.separates_varyings = call.uint(Param::bufferMode) == SEPARATE_ATTRIBS;
        Ok(())
    }
}

/// `glProgramParameteri`.
pub(super) struct SetParameter(Id);

impl Plan for SetParameter {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let id = named_program(call);
        if !call.passes(Param::pname) {
            call.ignore(Param::value);
        }
        id.map(Self)
    }

    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory> {
        let (program, is_on) = (&mut state.programs[self.0], call.int(Param::value) != 0);
        match call.uint(Param::pname) {
            PROGRAM_SEPARABLE => program.is_separable = is_on,
            _ => program.is_retrievable = is_on,
        }
        Ok(())
    }
}

/// `glUseProgram`.
pub(super) struct Use(Option<Id>);

impl Plan for Use {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        check_not_running(call);
        if call.uint(Param::program) == 0 {
            return Some(Self(None));
        }
        let id = named_program(call)?;
        linked(call, id).map(|_| Self(Some(id)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let left = std::mem::replace(&mut state.local.program, self.0);
        if left.is_some_and(|id| state.programs.is_orphan(id)) {
            state.collect_programs();
        }
        Ok(())
    }
}
