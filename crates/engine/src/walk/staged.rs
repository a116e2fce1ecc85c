//! The scenes of the functions whose set-up has several parts: programs, draws, queries and copies.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Need, Sweep};

use super::arguments::{each_alone, with_each};
use super::framebuffers;
use super::others::together;
use super::scene::Scene;
use super::space::Space;
use crate::call::Value;
use crate::set_up::described::Described;
use crate::set_up::steps::{Steps, gl};
use crate::set_up::{available, pipeline};

pub(super) fn is_staged(bare: &Scene) -> bool {
    pipeline::is_staged(Described::new(bare.profile().tables(), &bare.call(0)))
}

pub(super) fn scenes(space: &Space, bare: &Scene) -> Vec<Scene> {
    // The profile that has the most of the set-up's functions gives the whole of it. The scenes
    // that leave a part out serve the others.
    let call = bare.call(0);
    let set_up = |wanted: &dyn Fn(Need) -> bool| {
        let profiles =
            space.profiles.iter().filter(|own| own.tables().functions.has(call.function()));
        let each = profiles.map(|own| {
            available(own.tables(), pipeline::steps(Described::new(own.tables(), &call), wanted))
        });
        each.max_by_key(Vec::len).unwrap_or_default()
    };
    let whole = bare.after(&set_up(&|_| true));
    let mut scenes = vec![whole.clone(), whole.after(&[gl!(Begin(POINTS))])];
    scenes.extend(each_alone(space, &whole).into_iter().chain(together(space, &whole)));
    for need in &bare.description().set_up {
        let partial = bare.after(&set_up(&|own| own != *need));
        match need {
            Need::VertexArray => {
                scenes.extend(each_alone(space, &partial).into_iter().chain([partial]))
            }
            Need::VertexBuffer => {
                scenes.push(partial.vary("pointer", [Value::Null, Value::Zeroed(64)]))
            }
            Need::Indices if !bare.has("drawcount") => {
                scenes.push(partial.with("indices", Value::Zeroed(64)))
            }
            _ => scenes.push(partial),
        }
    }
    if bare.is_tried_on(Sweep::FramebufferBindings) {
        scenes.push(whole.after(&framebuffers::bound()));
    }
    if bare.is_tried_on(Sweep::Pipelines) {
        scenes.push(with_each(space, &whole.after(&capturing()), Param::mode.as_str()));
    }
    scenes
}

/// Links the program in use again so that it records its positions, and begins to record triangles.
fn capturing() -> Steps {
    vec![
        gl!(TransformFeedbackVaryings(
            1,
            1,
            Value::List(vec![Value::Text("gl_Position".into())]),
            INTERLEAVED_ATTRIBS
        )),
        gl!(LinkProgram(1)),
        gl!(GetProgramiv(1, LINK_STATUS, TRUE)),
        gl!(GenBuffers(1, 4)),
        gl!(BindBufferBase(TRANSFORM_FEEDBACK_BUFFER, 0, 4)),
        gl!(BufferData(TRANSFORM_FEEDBACK_BUFFER, 64, 0, STATIC_DRAW)),
        gl!(BeginTransformFeedback(TRIANGLES)),
    ]
}
