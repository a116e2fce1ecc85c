//! Linking. The engine finds the failures that the declarations alone make certain, and takes any
//! other program of shaders that it has read to link.

use glverdict_glsl::{Declarations, Flavour, Storage, Variable};
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

use super::compile::failure;
use super::declared::{Stages, interface, is_input, is_output};
use super::shaders::check_binary_format;
use super::{PROGRAMS, named_program};
use crate::declared::{Applier, Checker, Plan};
use crate::state::{Id, Interface, OutOfMemory, Outcome, Program, Shader, State};
use crate::violation::rules::*;
use crate::violation::{Dependency, Details};

/// `glLinkProgram` and `glProgramBinary`.
pub(super) struct Link(Id, Outcome, Interface);

impl Plan for Link {
    const CHANGES: &'static [Dependency] = PROGRAMS;

    fn check(call: &mut Checker) -> Option<Self> {
        let (state, id) = (call.state, named_program(call));
        if call.has(Param::binaryFormat) {
            check_binary_format(call, &[]);
        }
        let program = &state.programs[id?];
        if call.report_if(state.local.captures_from(id?), Param::program, ProgramCapturing) {
            return None;
        }
        if call.has(Param::binaryFormat) {
            let length = call.natural(Param::length)?;
            call.has_elements(Param::binary, length);
            return Some(Self(
                id?,
                Outcome::Unknown,
                Interface { is_separable: true, ..Interface::default() },
            ));
        }
        let shaders: Vec<&Shader> = program.attached.iter().map(|id| &state.shaders[*id]).collect();
        let (outcome, interface) = link(call, program, &shaders);
        let outcome = match program
            .attached
            .iter()
            .find(|id| state.shaders[**id].compiled == Outcome::Failed)
        {
            Some(id) => failure(
                call.breaks(LinkShaderNotCompiled { name: state.shaders.name_of(*id).into() }),
            )
            .min(Outcome::Unknown),
            None => outcome,
        };
        Some(Self(id?, outcome, interface))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let is_in_use = state.is_program_in_use(self.0);
        state.programs[self.0].set_link(self.1, self.2.into(), is_in_use);
        Ok(())
    }
}

/// Reports the first cause for which some shaders cannot be linked, unless one has not compiled.
pub(super) fn link(
    call: &mut Checker,
    program: &Program,
    shaders: &[&Shader],
) -> (Outcome, Interface) {
    let stages = Stages::of(shaders);
    let interface = interface(program, &stages);
    let compiled = shaders.iter().map(|own| own.compiled).min().unwrap_or(Outcome::Succeeded);
    if compiled == Outcome::Failed {
        return (compiled, interface);
    }
    let mut causes = stage_violations(program, &stages);
    causes.extend(version_violation(call, shaders));
    causes.extend(layout_violation(call, &stages));
    causes.extend(uniform_violation(call, &stages));
    causes.extend(input_violation(call, &stages));
    causes.extend(varying_violation(call, program, &stages));
    let mut outcome = compiled;
    for cause in causes {
        outcome = outcome.min(failure(call.breaks(cause)));
        if outcome == Outcome::Failed {
            break;
        }
    }
    // Desktop GL lets a control shader stand without an evaluation shader, and drivers do not.
    let is_half = !program.is_separable
        && stages.has(TESS_CONTROL_SHADER)
        && !stages.has(TESS_EVALUATION_SHADER);
    let is_doubtful = is_half && !call.is_on(Rule::LinkTessellationIncomplete)
        || program.is_separable && shaders.iter().any(|own| lacks_built_in_block(own));
    (outcome.min(if is_doubtful { Outcome::Unknown } else { outcome }), interface)
}

/// From GLSL 1.50 on, a shader of a separable program must declare `gl_PerVertex` before it uses it.
/// Some linkers insist, and others do not.
fn lacks_built_in_block(shader: &Shader) -> bool {
    shader.reading.as_ref().is_some_and(|own| {
        own.version.flavour != Flavour::Es && own.version.number >= 150 && own.lacks_per_vertex
    })
}

fn stage_violations(program: &Program, stages: &Stages) -> Vec<Details> {
    let mut violations: Vec<Details> = Vec::new();
    let is_whole = !program.is_separable && !stages.has(COMPUTE_SHADER);
    if stages.iter().next().is_none() {
        return vec![LinkWithoutShaders.into()];
    }
    if stages.has(COMPUTE_SHADER) && stages.iter().count() > 1 {
        violations.push(LinkComputeMixed.into());
    }
    if let Some(stage) =
        [VERTEX_SHADER, FRAGMENT_SHADER].into_iter().find(|own| is_whole && !stages.has(*own))
    {
        violations.push(LinkStageMissing { stage }.into());
    }
    let later = [TESS_CONTROL_SHADER, TESS_EVALUATION_SHADER, GEOMETRY_SHADER]
        .into_iter()
        .find(|own| stages.has(*own));
    if let Some(stage) = later.filter(|_| is_whole && !stages.has(VERTEX_SHADER)) {
        violations.push(LinkVertexShaderMissing { stage }.into());
    }
    if is_whole && stages.has(TESS_CONTROL_SHADER) != stages.has(TESS_EVALUATION_SHADER) {
        violations.push(LinkTessellationIncomplete.into());
    }
    let lacks_main = |all: &[&Declarations]| all.iter().all(|own| !own.has_main);
    if let Some((stage, _)) = stages.read().find(|(_, all)| lacks_main(all)) {
        violations.push(LinkMainMissing { stage }.into());
    }
    violations
}

/// GLSL ES links only shaders of one version.
fn version_violation(call: &mut Checker, shaders: &[&Shader]) -> Option<Details> {
    let mut versions = shaders.iter().filter_map(|own| Some(own.reading.as_ref()?.version));
    let embedded = versions.clone().find(|own| own.flavour == Flavour::Es)?;
    let other = versions.find(|own| *own != embedded)?;
    Some(LinkVersionsDiffer { one: call.keep(embedded), other: call.keep(other) }.into())
}

/// The qualifiers that a stage must state, as choices of which one is needed.
const NEEDED_LAYOUTS: [(u32, bool, &[&str]); 6] = [
    (TESS_CONTROL_SHADER, false, &["vertices"]),
    (TESS_EVALUATION_SHADER, true, &["triangles", "quads", "isolines"]),
    (
        GEOMETRY_SHADER,
        true,
        &["points", "lines", "lines_adjacency", "triangles", "triangles_adjacency"],
    ),
    (GEOMETRY_SHADER, false, &["points", "line_strip", "triangle_strip"]),
    (GEOMETRY_SHADER, false, &["max_vertices"]),
    (
        COMPUTE_SHADER,
        true,
        &["local_size_x", "local_size_y", "local_size_z", "local_size_variable"],
    ),
];

fn layout_violation(call: &mut Checker, stages: &Stages) -> Option<Details> {
    let (stage, is_input, choices) =
        NEEDED_LAYOUTS.into_iter().find(|(stage, is_input, choices)| {
            let states = |own: &&Declarations| {
                let qualifiers = if *is_input { &own.input_layout } else { &own.output_layout };
                qualifiers.iter().any(|(word, _)| choices.contains(&word.as_str()))
            };
            stages.read().any(|(own, all)| own == *stage && !all.iter().any(states))
        })?;
    let layout =
        call.keep(format!("layout({}) {}", choices[0], if is_input { "in" } else { "out" }));
    Some(LinkLayoutMissing { stage, layout }.into())
}

fn uniform_violation(call: &mut Checker, stages: &Stages) -> Option<Details> {
    let is_shared =
        |own: &&Variable| own.storage == Storage::Uniform && own.is_used && own.block.is_none();
    let mut seen = std::collections::HashMap::new();
    let variables = stages.read().flat_map(|(_, all)| all).flat_map(|own| &own.variables);
    let (first, second) = variables.filter(is_shared).find_map(|own| {
        let first: &Variable = seen.entry(&own.name).or_insert(own);
        (first.basic_type != own.basic_type).then_some((first, own))
    })?;
    let [uniform, one, other] =
        [first.name.clone(), first.basic_type.to_string(), second.basic_type.to_string()]
            .map(|own| call.keep(own));
    Some(LinkUniformTypesDiffer { uniform, one, other }.into())
}

/// The variable that a name such as `lights[1].colour` starts from.
fn root(name: &str) -> &str {
    name.split(['[', '.']).next().unwrap_or(name)
}

/// Whether a stage declares an output that a name may mean, if its source could be read.
fn has_output(stages: &Stages, stage: u32, name: &str) -> Option<bool> {
    let (_, all) = stages.read().find(|(own, _)| *own == stage)?;
    let mut outputs = all.iter().flat_map(|own| &own.variables).filter(|own| is_output(stage, own));
    Some(outputs.any(|own| {
        root(&own.name) == root(name) || own.block.as_deref().map(root) == Some(root(name))
    }))
}

/// An input that is matched by its block or its location is left to the linker.
fn input_violation(call: &mut Checker, stages: &Stages) -> Option<Details> {
    let order: Vec<u32> = stages.iter().collect();
    let (stage, variable) = order.windows(2).find_map(|pair| {
        let (_, all) = stages.read().find(|(own, _)| *own == pair[1])?;
        let mut inputs =
            all.into_iter().flat_map(|own| &own.variables).filter(|own| is_input(pair[1], own));
        let unmatched = inputs.find(|own| {
            let is_by_name =
                own.block.is_none() && own.location.is_none() && !own.name.starts_with("gl_");
            own.is_used && is_by_name && has_output(stages, pair[0], &own.name) == Some(false)
        });
        Some((pair[0], unmatched?))
    })?;
    Some(LinkInputUnmatched { stage, variable: call.keep(root(&variable.name)) }.into())
}

fn varying_violation(call: &mut Checker, program: &Program, stages: &Stages) -> Option<Details> {
    let stage = stages.last_vertex_stage().filter(|own| !stages.captures_by_layout(*own))?;
    let mut names = program.varyings.iter().flatten().filter(|own| !own.starts_with("gl_"));
    let mut seen = std::collections::BTreeSet::new();
    if let Some(repeated) = names.clone().find(|name| !seen.insert(*name)) {
        return Some(LinkVaryingRepeated { variable: call.keep(repeated) }.into());
    }
    let missing = names.find(|name| has_output(stages, stage, name) == Some(false))?;
    Some(LinkVaryingMissing { stage, variable: call.keep(missing) }.into())
}
