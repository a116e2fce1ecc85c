//! The calls that make a program which suits a call.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Set, Topic};

use super::described::Described;
use super::steps::{Steps, gl};
use crate::call::{Call, Value};
use crate::program::passed_type;

pub(super) fn text(text: impl Into<String>) -> Value<'static> {
    Value::Text(text.into().into())
}

/// The `#version` of the latest GLSL that the profile compiles, and whether that has `in` and `out`.
fn version(call: Described) -> (String, bool) {
    let latest = |set| call.tables.set(set).iter().max().copied();
    match (latest(Set::GlslVersions), latest(Set::GlslEsVersions)) {
        (Some(number), _) => (format!("#version {number}\n"), number >= 130),
        (_, Some(number @ 300..)) => {
            (format!("#version {number} es\nprecision highp float;\n"), true)
        }
        _ => ("precision mediump float;\n".into(), false),
    }
}

/// What a shader declares for a call to be about, and a `float` that uses it.
fn subject(call: Described) -> (String, String) {
    let has = |name: &str| call.command.position(name).is_some();
    let (declaration, used) = if has("uniformBlockIndex") || has("uniformBlockName") {
        ("uniform Block { float value; };", "value")
    } else if has("storageBlockIndex") {
        ("buffer Block { float value; };", "value")
    } else if has("bufferIndex") {
        ("layout(binding = 0) uniform atomic_uint value;", "float(atomicCounter(value))")
    } else if call.topic == Some(Topic::Subroutine) {
        (
            "subroutine float Kind(); subroutine(Kind) float one() { return 1.0; } subroutine uniform Kind value;",
            "value()",
        )
    } else {
        let own = passed_type(call.function).map_or("float".into(), |own| own.to_string());
        return match call.int(Param::count).filter(|count| *count > 1 && call.has(Param::location))
        {
            Some(count) => {
                (format!("uniform {own} value[{count}];"), format!("float(value[{}])", count - 1))
            }
            None => (format!("uniform {own} value;"), "float(value)".into()),
        };
    };
    (declaration.into(), used.into())
}

fn sources(call: Described, computes: bool) -> Vec<(u32, String)> {
    let ((version, is_modern), (declaration, used)) = (version(call), subject(call));
    if computes {
        let main = format!("shared float kept; void main() {{ kept = {used}; }}");
        return vec![(
            COMPUTE_SHADER,
            format!("{version}layout(local_size_x = 1) in; {declaration} {main}"),
        )];
    }
    let (input, fragment) = match is_modern {
        true => ("in", "out vec4 color; void main() { color = vec4(1.0); }"),
        false => ("attribute", "void main() { gl_FragColor = vec4(1.0); }"),
    };
    // A separable program of desktop GL must declare the built-in outputs that it writes.
    let is_desktop = !call.tables.set(Set::GlslVersions).is_empty();
    let block = match is_desktop && call.has(Param::pipeline) {
        true => "out gl_PerVertex { vec4 gl_Position; }; ",
        false => "",
    };
    let vertex = format!(
        "{block}{input} vec4 corner; {declaration} void main() {{ gl_Position = corner * {used}; }}"
    );
    vec![
        (VERTEX_SHADER, format!("{version}{vertex}")),
        (FRAGMENT_SHADER, format!("{version}{fragment}")),
    ]
}

pub(super) fn create_shader(stage: u32, name: u32) -> Call<'static> {
    gl!(CreateShader(stage)).returning(name.into())
}

/// A shader that has a source.
pub(super) fn shader(call: Described, name: u32) -> Steps {
    let (stage, source) = sources(call, false).remove(0);
    vec![
        create_shader(stage, name),
        gl!(ShaderSource(name, 1, Value::List(vec![text(source)]), Value::Null)),
    ]
}

/// A program that is linked and in use. Its shaders have the names that follow its own.
pub(super) fn linked(call: Described, name: u32, computes: bool, captures: bool) -> Steps {
    let mut steps = vec![gl!(CreateProgram()).returning(name.into())];
    for (step, (stage, source)) in (1..).zip(sources(call, computes)) {
        let shader = name.wrapping_add(step).max(step);
        steps.extend([
            create_shader(stage, shader),
            gl!(ShaderSource(shader, 1, Value::List(vec![text(source)]), Value::Null)),
            gl!(CompileShader(shader)),
            gl!(AttachShader(name, shader)),
        ]);
    }
    steps.extend(
        call.has(Param::pipeline).then(|| gl!(ProgramParameteri(name, PROGRAM_SEPARABLE, TRUE))),
    );
    let varyings = || {
        gl!(TransformFeedbackVaryings(
            name,
            1,
            Value::List(vec![text("gl_Position")]),
            INTERLEAVED_ATTRIBS
        ))
    };
    steps.extend(captures.then(varyings));
    // The stated status lets the same calls serve a profile that has another GLSL.
    steps.extend([gl!(LinkProgram(name)), gl!(GetProgramiv(name, LINK_STATUS, TRUE))]);
    steps.extend((call.function != Function::UseProgram).then(|| gl!(UseProgram(name))));
    let location =
        call.int(Param::location).filter(|own| *own >= 0 && call.topic != Some(Topic::Subroutine));
    steps.extend(location.map(|own| gl!(GetUniformLocation(name, text("value"))).returning(own)));
    steps
}
