//! Shaders, programs and pipelines. A shader is read, not compiled: the engine learns what it
//! declares, and leaves open what only a compiler can tell.

mod compile;
mod declared;
mod link;
mod locations;
mod objects;
mod parameters;
mod pipelines;
mod resources;
mod shaders;
mod stand_ins;
mod subroutines;
mod uniforms;
pub(crate) mod validation;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Rule;

pub(crate) use uniforms::passed_type;

use crate::declared::{Checker, Handler, Reply};
use crate::state::{Executable, Id, Outcome};
use crate::violation::rules::{ProgramNotLinked, TransformFeedbackRunning};
use crate::violation::{Dependencies, Dependency};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<objects::Create>("create-shader-or-program"),
    Handler::of::<shaders::SetSource>("shader-source"),
    Handler::of::<shaders::Compile>("compile-shader"),
    Handler::query("get-shader-precision", stand_ins::precision),
    Handler::of::<shaders::SetBinary>("shader-binary"),
    Handler::of::<objects::Attach<true>>("attach-shader"),
    Handler::of::<objects::Attach<false>>("detach-shader"),
    Handler::of::<objects::BindLocation>("bind-location"),
    Handler::of::<objects::SetVaryings>("transform-feedback-varyings"),
    Handler::of::<objects::SetParameter>("program-parameter"),
    Handler::of::<link::Link>("link-program"),
    Handler::of::<objects::Use>("use-program"),
    Handler::query("validate-program", validation::validate),
    Handler::of::<pipelines::Bind>("bind-program-pipeline"),
    Handler::of::<pipelines::UseStages>("use-program-stages"),
    Handler::query("get-program-pipeline", pipelines::get),
    Handler::of::<uniforms::SetUniform>("uniform"),
    Handler::query("get-uniform", uniforms::get),
    Handler::of::<uniforms::BindBlock>("block-binding"),
    Handler::query("get-shader", parameters::of_shader),
    Handler::query("get-program", parameters::of_program),
    Handler::query("get-shader-source", parameters::source),
    Handler::query("get-info-log", |_| Some(Reply::text(""))),
    Handler::query("get-attached-shaders", parameters::attached_shaders),
    Handler::query("get-program-binary", parameters::binary),
    Handler::query("get-program-interface", resources::of_interface),
    Handler::query("get-resource-name", resources::name),
    Handler::query("get-resource-properties", resources::properties),
    Handler::query("get-resource-location", locations::location),
    Handler::query("get-resource-index", locations::index),
    Handler::query("get-uniform-indices", locations::uniform_indices),
    Handler::query("uniform-subroutines", subroutines::set),
    Handler::query("get-uniform-subroutine", subroutines::get),
    Handler::query("get-program-stage", subroutines::of_stage),
];

const PROGRAMS: &[Dependency] = &[Dependency::Program];

/// The shader that the call names, if it exists.
fn named_shader(call: &mut Checker) -> Option<Id> {
    call.reads(const { Dependencies::of(PROGRAMS) });
    call.valid(Param::shader).and_then(|name| call.state.shaders.find(name))
}

/// The program that the call names, if it exists.
fn named_program(call: &mut Checker) -> Option<Id> {
    call.reads(const { Dependencies::of(PROGRAMS) });
    call.valid(Param::program).and_then(|name| call.state.programs.find(name))
}

/// What a program runs, for a call that needs its last link to have succeeded.
fn linked<'a>(call: &mut Checker<'a>, id: Id) -> Option<&'a Executable> {
    let program = &call.state.programs[id];
    match program.linked {
        Outcome::Failed => {
            call.report(Param::program, ProgramNotLinked);
            return None;
        }
        Outcome::Unknown => call.compiler_decides(Rule::ProgramNotLinked),
        Outcome::Succeeded => {}
    }
    program.executable.as_ref()
}

/// The rule on a call that would change what transform feedback records, or where it records that.
#[inline]
pub(crate) fn check_not_running(call: &mut Checker) {
    call.report_if(call.state.local.running_capture().is_some(), None, TransformFeedbackRunning);
}
