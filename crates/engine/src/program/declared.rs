//! Gathers what a program's shaders declare into the lists that GL's queries go by.

use glverdict_glsl::{Declarations, Opaque, Scalar, Storage, Subroutine, Variable};
use glverdict_profile::consts::*;

use super::objects::{NEXT_BUFFER, SKIP_COMPONENTS};
use crate::state::{Interface, Program, Resource, STAGES, Shader, Stage, StageLayout};

/// A program's shaders by their stages, in order. A stage has no declarations unless all of its
/// shaders could be read.
pub(super) struct Stages<'a>(Vec<(Stage, Option<Vec<&'a Declarations>>)>);

impl<'a> Stages<'a> {
    pub fn of(shaders: &[&'a Shader]) -> Self {
        let declared = |stage: Stage| {
            let mut own = shaders.iter().filter(|own| own.stage == stage.name).peekable();
            own.peek()?;
            Some((stage, own.map(|own| own.reading.as_ref()?.declarations.as_ref()).collect()))
        };
        Self(STAGES.into_iter().filter_map(declared).collect())
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = u32> {
        self.0.iter().map(|(stage, _)| stage.name)
    }

    pub fn has(&self, stage: u32) -> bool {
        self.iter().any(|own| own == stage)
    }

    /// The stages that could be read.
    pub fn read(&self) -> impl Iterator<Item = (u32, Vec<&'a Declarations>)> {
        self.0.iter().filter_map(|(stage, all)| Some((stage.name, all.clone()?)))
    }

    /// The one whose outputs transform feedback records.
    pub fn last_vertex_stage(&self) -> Option<u32> {
        self.iter().rfind(|own| ![FRAGMENT_SHADER, COMPUTE_SHADER].contains(own))
    }

    /// Whether a stage may say for itself what transform feedback records.
    pub fn captures_by_layout(&self, stage: u32) -> bool {
        let states = |own: &&Declarations| {
            own.output_layout.iter().any(|(word, _)| word.starts_with("xfb_"))
        };
        self.read().find(|(own, _)| *own == stage).is_none_or(|(_, all)| all.iter().any(states))
    }
}

pub(super) fn is_input(stage: u32, variable: &Variable) -> bool {
    variable.storage == Storage::In
        || variable.storage == Storage::Varying && stage == FRAGMENT_SHADER
}

pub(super) fn is_output(stage: u32, variable: &Variable) -> bool {
    variable.storage == Storage::Out
        || variable.storage == Storage::Varying && stage != FRAGMENT_SHADER
}

/// The built-in variables that are outputs wherever they are written.
const BUILT_IN_OUTPUTS: [&str; 5] =
    ["gl_FragColor", "gl_FragData", "gl_FragDepth", "gl_Position", "gl_PointSize"];

pub(super) fn interface(program: &Program, stages: &Stages) -> Interface {
    let layout = |all: &Vec<&Declarations>| StageLayout {
        input: all.iter().flat_map(|own| own.input_layout.clone()).collect(),
        output: all.iter().flat_map(|own| own.output_layout.clone()).collect(),
    };
    let mut interface = Interface {
        stages: Some(
            stages.0.iter().map(|(stage, all)| (stage.name, all.as_ref().map(layout))).collect(),
        ),
        is_complete: stages.0.iter().all(|(_, all)| all.is_some()),
        is_separable: program.is_separable,
        separates_varyings: program.separates_varyings,
        ..Interface::default()
    };
    let (first, last) = (stages.iter().next(), stages.iter().next_back());
    for (stage, all) in &stages.0 {
        for declarations in all.iter().flatten() {
            add_variables(
                &mut interface,
                program,
                declarations,
                stage.name,
                [first, last].map(|own| own == Some(stage.name)),
            );
            add_blocks_and_subroutines(&mut interface, declarations, stage);
            for name in &declarations.built_ins {
                let is_output = BUILT_IN_OUTPUTS.contains(&name.as_str());
                let lists: &[u32] = if is_output {
                    &[PROGRAM_OUTPUT]
                } else {
                    &[PROGRAM_OUTPUT, PROGRAM_INPUT, UNIFORM]
                };
                interface.with_built_ins.extend(lists);
                interface.writes_built_in_color |= BUILT_IN_OUTPUTS[..2].contains(&name.as_str());
            }
        }
    }
    add_varyings(&mut interface, program, stages);
    interface
}

fn used_by(stage: u32, is_used: bool) -> u8 {
    crate::state::stage_index(stage).map_or(0, |index| u8::from(is_used) << index)
}

/// Shaders that declare the same name share one resource.
fn add(interface: &mut Interface, list: u32, resource: Resource) {
    let list = interface.list_mut(list);
    match list.iter_mut().find(|own| own.name == resource.name) {
        Some(own) => {
            own.is_used |= resource.is_used;
            own.stages |= resource.stages;
            own.number = own.number.or(resource.number);
            own.length = own.length.max(resource.length);
            own.binding = own.binding.max(resource.binding);
        }
        None => list.push(resource),
    }
}

fn add_variables(
    interface: &mut Interface,
    program: &Program,
    declarations: &Declarations,
    stage: u32,
    [is_first, is_last]: [bool; 2],
) {
    for variable in &declarations.variables {
        let list = match variable.storage {
            Storage::Uniform => UNIFORM,
            Storage::Buffer => BUFFER_VARIABLE,
            _ if is_first && is_input(stage, variable) => PROGRAM_INPUT,
            _ if is_last && is_output(stage, variable) => PROGRAM_OUTPUT,
            _ => continue,
        };
        let Variable { name, basic_type, length, block, is_used, is_member, .. } = variable.clone();
        let number =
            variable.location.or(program.bound_locations.get(&(list, name.clone())).copied());
        let binding = variable.binding.unwrap_or(0);
        if basic_type.opaque == Some(Opaque::AtomicCounter) {
            // These buffers have no names, so each is told from the others by its binding point.
            add(
                interface,
                ATOMIC_COUNTER_BUFFER,
                Resource { name: binding.to_string(), binding, is_used, ..Resource::default() },
            );
        }
        let basic_type = Some(basic_type);
        add(
            interface,
            list,
            Resource {
                name,
                basic_type,
                length,
                is_used,
                is_member,
                number,
                binding,
                block,
                placement: variable.placement,
                stages: used_by(stage, is_used),
                ..Resource::default()
            },
        );
    }
}

fn add_blocks_and_subroutines(
    interface: &mut Interface,
    declarations: &Declarations,
    stage: &Stage,
) {
    for block in &declarations.blocks {
        let list =
            if block.storage == Storage::Buffer { SHADER_STORAGE_BLOCK } else { UNIFORM_BLOCK };
        let (name, binding, size, is_used) =
            (block.name.clone(), block.binding, block.size, block.is_used);
        let (placed_size, stages) = (block.placed_size, used_by(stage.name, is_used));
        let rest = Resource { placed_size, stages, ..Resource::default() };
        add(interface, list, Resource { name, binding, size, is_used, ..rest });
    }
    let resource = |own: &Subroutine, is_used| Resource {
        name: own.name.clone(),
        length: Some(own.length).filter(|length| *length != 1),
        number: own.number,
        subroutine_types: own.types.clone(),
        is_used,
        ..Resource::default()
    };
    for uniform in &declarations.subroutine_uniforms {
        add(interface, stage.subroutine_uniforms, resource(uniform, uniform.is_used));
    }
    for subroutine in &declarations.subroutines {
        let mut uniforms = declarations.subroutine_uniforms.iter();
        let is_used = uniforms
            .any(|own| own.is_used && own.types.iter().any(|one| subroutine.types.contains(one)));
        add(interface, stage.subroutines, resource(subroutine, is_used));
    }
}

/// Lists what transform feedback records, and works out the bytes for each buffer.
fn add_varyings(interface: &mut Interface, program: &Program, stages: &Stages) {
    let stage = stages.last_vertex_stage();
    let is_read = stages.read().any(|(own, _)| Some(own) == stage);
    if stage.is_some_and(|own| stages.captures_by_layout(own))
        && (is_read || program.varyings.is_empty())
    {
        interface.with_built_ins.extend([TRANSFORM_FEEDBACK_VARYING, TRANSFORM_FEEDBACK_BUFFER]);
        return;
    }
    let declarations =
        stages.read().filter(|(own, _)| Some(*own) == stage).flat_map(|(_, all)| all);
    let outputs: Vec<&Variable> = declarations
        .flat_map(|own| &own.variables)
        .filter(|own| stage.is_some_and(|stage| is_output(stage, own)))
        .collect();
    let mut buffers: Vec<Option<u64>> = Vec::new();
    for (index, name) in program.varyings.iter().enumerate() {
        if index == 0 || program.separates_varyings {
            buffers.push(Some(0));
        }
        let name = name.as_deref().unwrap_or_default();
        let variable = outputs
            .iter()
            .find(|own| own.name == name.rsplit_once('[').map_or(name, |(array, _)| array));
        let length = variable.and_then(|own| own.length).filter(|_| !name.ends_with(']'));
        let bytes = match (name, variable) {
            (NEXT_BUFFER, _) => {
                buffers.push(Some(0));
                Some(0)
            }
            ("gl_Position", _) => Some(16),
            ("gl_PointSize", _) => Some(4),
            (_, Some(Variable { basic_type: own, .. })) => {
                let each = if own.scalar == Scalar::Double { 8 } else { 4 };
                Some(each * u64::from(own.columns * own.rows) * u64::from(length.unwrap_or(1)))
                    .filter(|bytes| *bytes > 0)
            }
            _ => name
                .strip_prefix(SKIP_COMPONENTS)
                .and_then(|count| count.parse::<u8>().ok())
                .map(|count| 4 * u64::from(count)),
        };
        if let Some(sum) = buffers.last_mut() {
            *sum = sum.zip(bytes).map(|(sum, bytes)| sum.saturating_add(bytes));
        }
        let basic_type = variable.map(|own| own.basic_type);
        let varying = Resource {
            name: name.into(),
            basic_type,
            length,
            is_used: true,
            ..Resource::default()
        };
        interface.list_mut(TRANSFORM_FEEDBACK_VARYING).push(varying);
    }
    let used = (0..).zip(&buffers).filter(|(_, bytes)| **bytes != Some(0));
    let used = used.map(|(binding, _)| Resource { binding, is_used: true, ..Resource::default() });
    *interface.list_mut(TRANSFORM_FEEDBACK_BUFFER) = used.collect();
    interface.captured = Some(buffers);
}
