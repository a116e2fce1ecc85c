//! Shader, program and program pipeline objects.

use std::collections::BTreeMap;
use std::sync::Arc;

use glverdict_profile::consts::*;

use super::{Executable, Id, Interface, Local, State};

/// The enums that belong to one shader stage.
#[derive(Clone, Copy)]
pub(crate) struct Stage {
    pub name: u32,
    pub bit: u32,
    pub subroutines: u32,
    pub subroutine_uniforms: u32,
}

const fn stage(name: u32, bit: u32, subroutines: u32, subroutine_uniforms: u32) -> Stage {
    Stage { name, bit, subroutines, subroutine_uniforms }
}

/// In the order in which a vertex passes through them, and then the compute stage.
#[rustfmt::skip]
pub(crate) const STAGES: [Stage; 6] = [
    stage(VERTEX_SHADER, VERTEX_SHADER_BIT, VERTEX_SUBROUTINE, VERTEX_SUBROUTINE_UNIFORM),
    stage(TESS_CONTROL_SHADER, TESS_CONTROL_SHADER_BIT, TESS_CONTROL_SUBROUTINE, TESS_CONTROL_SUBROUTINE_UNIFORM),
    stage(TESS_EVALUATION_SHADER, TESS_EVALUATION_SHADER_BIT, TESS_EVALUATION_SUBROUTINE, TESS_EVALUATION_SUBROUTINE_UNIFORM),
    stage(GEOMETRY_SHADER, GEOMETRY_SHADER_BIT, GEOMETRY_SUBROUTINE, GEOMETRY_SUBROUTINE_UNIFORM),
    stage(FRAGMENT_SHADER, FRAGMENT_SHADER_BIT, FRAGMENT_SUBROUTINE, FRAGMENT_SUBROUTINE_UNIFORM),
    stage(COMPUTE_SHADER, COMPUTE_SHADER_BIT, COMPUTE_SUBROUTINE, COMPUTE_SUBROUTINE_UNIFORM),
];

/// The place of a type of shader in [`STAGES`].
#[inline]
pub(crate) fn stage_index(name: u32) -> Option<usize> {
    STAGES.iter().position(|own| own.name == name)
}

/// What became of compiling a shader or linking a program, from the worst to the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    /// It failed, or has not been tried.
    #[default]
    Failed,
    /// Only a compiler knows.
    Unknown,
    /// A recording says so, or nothing in the source speaks against it.
    Succeeded,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Source {
    #[default]
    None,
    Text(Arc<str>),
    /// It is a binary, or a recording left it out.
    Unknown,
    /// A SPIR-V module, and whether it has been specialised.
    SpirV(bool),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shader {
    pub stage: u32,
    pub source: Source,
    pub compiled: Outcome,
    /// What its source said when it was last compiled.
    pub reading: Option<Arc<glverdict_glsl::Shader>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Program {
    pub attached: Vec<Id>,
    pub is_separable: bool,
    pub is_retrievable: bool,
    /// What `glBindAttribLocation` and `glBindFragDataLocation` ask of the next link, by the
    /// interface and the name.
    pub bound_locations: BTreeMap<(u32, String), u32>,
    /// What `glTransformFeedbackVaryings` asks of it. A name is `None` if it was not recorded.
    pub varyings: Vec<Option<String>>,
    pub separates_varyings: bool,
    pub linked: Outcome,
    pub is_validated: bool,
    /// What the shaders declared when it was last linked, with or without success.
    pub interface: Option<Arc<Interface>>,
    /// What the last link that did not fail made. A program that is in use goes on running it.
    pub executable: Option<Executable>,
}

impl Program {
    /// Takes the result of a link.
    pub fn set_link(&mut self, outcome: Outcome, interface: Arc<Interface>, is_in_use: bool) {
        match outcome {
            Outcome::Failed if is_in_use => {}
            Outcome::Failed => self.executable = None,
            _ => self.executable = Some(Executable::new(interface.clone())),
        }
        (self.linked, self.interface, self.is_validated) = (outcome, Some(interface), false);
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pipeline {
    /// By the order of [`STAGES`].
    pub stages: [Option<Id>; STAGES.len()],
    /// The program that `glUniform*` changes.
    pub active: Option<Id>,
    /// How often a stage has been given another program.
    pub changes: u64,
    pub is_validated: bool,
}

impl Local {
    /// The pipeline that supplies the stages, as it does while no program is in use.
    pub fn pipeline_in_use(&self) -> Option<&Pipeline> {
        Some(&self.pipelines[self.pipeline.filter(|_| self.program.is_none())?])
    }

    pub(super) fn uses_program(&self, id: Id) -> bool {
        let has = |own: &Pipeline| own.active == Some(id) || own.stages.contains(&Some(id));
        self.program == Some(id)
            || self.pipelines.iter().any(|(_, own)| has(own))
            || self.captures_from(id)
    }
}

impl State {
    pub fn is_program_in_use(&self, id: Id) -> bool {
        self.locals().any(|local| local.uses_program(id))
    }

    /// Changes what a program runs, if it has been linked.
    pub fn change_executable(&mut self, id: Id, change: impl FnOnce(&mut Executable)) {
        self.programs[id].executable.as_mut().map(change);
    }

    /// Takes a recording's word for how a program's last link went.
    pub fn believe_link(&mut self, id: Id, outcome: Outcome) {
        let is_in_use = self.is_program_in_use(id);
        let program = &mut self.programs[id];
        match (program.linked, outcome) {
            (Outcome::Failed, Outcome::Failed) => {}
            (Outcome::Failed, _) => {
                program.set_link(outcome, program.interface.clone().unwrap_or_default(), false)
            }
            // What it ran before is no longer at hand.
            (_, Outcome::Failed) => program.executable = is_in_use.then(Executable::default),
            _ => {}
        }
        program.linked = outcome;
    }
    /// The program that is active for a type of shader, if it has code for that or may have.
    #[inline]
    pub fn stage_program(&self, stage: u32) -> Option<(Id, &Executable)> {
        let by_pipeline = || self.local.pipeline_in_use()?.stages[stage_index(stage)?];
        let id = self.local.program.or_else(by_pipeline)?;
        let executable = self.programs[id].executable.as_ref()?;
        executable.interface.may_have(stage).then_some((id, executable))
    }

    /// The program whose outputs transform feedback would record.
    pub fn last_vertex_program(&self) -> Option<(Id, &Executable)> {
        let stages = [GEOMETRY_SHADER, TESS_EVALUATION_SHADER, VERTEX_SHADER];
        stages.into_iter().find_map(|stage| self.stage_program(stage))
    }
}
