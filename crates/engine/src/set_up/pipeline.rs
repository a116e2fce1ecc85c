//! The set-up for the calls that need more than one object: draws, copies, and the calls that end
//! what another began.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Need, ObjectKind, Set};

use super::described::Described;
use super::programs::{self, text};
use super::steps::{self, Steps, gl};
use crate::call::Value;

/// The bytes of each buffer that a draw reads or writes, besides those before its offset.
const BUFFER_BYTES: i64 = 1024;

/// Whether a need or a kind of object is one that this module sets up.
pub(crate) fn is_staged(call: Described) -> bool {
    use ObjectKind::*;
    let is_plain = |kind| matches!(kind, Texture | Sampler | Buffer | Framebuffer | Renderbuffer);
    call.set_up.iter().any(|need| *need as u8 > Need::Begin as u8)
        || call.arguments.iter().filter_map(|own| own.object).any(|kind| !is_plain(kind))
}

/// The calls for those of a call's needs that `wanted` takes.
pub(crate) fn steps(call: Described, wanted: impl Fn(Need) -> bool) -> Steps {
    let needs = |need| call.needs(need) && wanted(need);
    let named = |param| call.uint(param).filter(|name| *name != 0);
    let computes = needs(Need::ComputeProgram);
    let mut steps = match named(Param::program) {
        name if needs(Need::Program) || computes => {
            programs::linked(call, name.unwrap_or(1), computes, needs(Need::FeedbackBuffer))
        }
        Some(name) => vec![gl!(CreateProgram()).returning(name.into())],
        None => Steps::new(),
    };
    for argument in call.arguments.iter().filter(|own| !own.parameter.is_pointer()) {
        let Some((kind, name)) = argument.object.zip(named(argument.role)) else { continue };
        steps.extend(match kind {
            _ if steps::binds(&call, kind) => vec![steps::generate(kind, name)],
            ObjectKind::Shader => programs::shader(call, name),
            ObjectKind::Query => query(call, name),
            ObjectKind::Program | ObjectKind::Texture => Steps::new(),
            ObjectKind::Buffer => {
                steps::buffer(ARRAY_BUFFER, name, reach(call, &[Param::offset, Param::size]))
            }
            ObjectKind::Framebuffer if call.needs(Need::Blit) => Steps::new(),
            _ => steps::object(kind, name),
        });
    }
    for need in call.set_up.iter().copied().filter(|need| wanted(*need)) {
        steps.extend(for_need(call, need));
    }
    steps
}

/// How far some offsets and sizes reach into a buffer, with room for what lies there.
fn reach(call: Described, params: &[Param]) -> i64 {
    params.iter().map(|param| call.int(*param).unwrap_or(0).clamp(0, 1 << 40)).sum::<i64>()
        + BUFFER_BYTES
}

/// A query that has ended.
fn query(call: Described, name: u32) -> Steps {
    let target = call.tables.set(Set::QueryTargets).first().copied().unwrap_or(SAMPLES_PASSED);
    vec![
        steps::generate(ObjectKind::Query, name),
        gl!(BeginQuery(target, name)),
        gl!(EndQuery(target)),
    ]
}

fn for_need(call: Described, need: Need) -> Steps {
    let zeroed = |target, name, size: i64| {
        let data = gl!(BufferData(target, size, Value::Zeroed(size as u64), STATIC_DRAW));
        [steps::bound(ObjectKind::Buffer, target, name), vec![data]].concat()
    };
    match need {
        Need::VertexArray if !call.has(Param::vaobj) => steps::object(ObjectKind::VertexArray, 1),
        Need::VertexBuffer if call.has(Param::pointer) => {
            steps::buffer(ARRAY_BUFFER, 1, BUFFER_BYTES)
        }
        // Indices that the call brings in client memory need no buffer.
        Need::Indices
            if call.command.name.contains("Elements")
                && (call.int(Param::indices).is_some()
                    || call.has(Param::drawcount)
                    || call.has(Param::indirect)) =>
        {
            let count = 4 * call.int(Param::count).unwrap_or(0).clamp(0, 1 << 31);
            zeroed(ELEMENT_ARRAY_BUFFER, 2, reach(call, &[Param::indices]) + count)
        }
        Need::Commands => {
            let target =
                if call.has(Param::mode) { DRAW_INDIRECT_BUFFER } else { DISPATCH_INDIRECT_BUFFER };
            let draws = call
                .int(Param::maxdrawcount)
                .or(call.int(Param::drawcount))
                .unwrap_or(0)
                .clamp(0, 1 << 20);
            let bytes = draws * call.int(Param::stride).unwrap_or(0).clamp(20, 1 << 20);
            let mut steps =
                zeroed(target, 3, reach(call, &[Param::indirect, Param::drawcount]) + bytes);
            steps.extend(
                call.has(Param::maxdrawcount).then(|| gl!(BindBuffer(PARAMETER_BUFFER, 3))),
            );
            steps
        }
        Need::FeedbackBuffer => [
            steps::buffer(TRANSFORM_FEEDBACK_BUFFER, 4, BUFFER_BYTES),
            vec![gl!(BindBufferBase(TRANSFORM_FEEDBACK_BUFFER, 0, 4))],
        ]
        .concat(),
        Need::BufferTexture => {
            steps::texture(TEXTURE_BUFFER, call.uint(Param::texture).unwrap_or(1))
        }
        Need::Storage => storage(call),
        Need::Blit => {
            let name = call.uint(Param::readFramebuffer).unwrap_or(1).max(1);
            let image = [gl!(RenderbufferStorage(RENDERBUFFER, RGBA8, 4, 4))];
            let attach = [gl!(FramebufferRenderbuffer(
                READ_FRAMEBUFFER,
                COLOR_ATTACHMENT0,
                RENDERBUFFER,
                1
            ))];
            [
                &steps::object(ObjectKind::Renderbuffer, 1)[..],
                &image,
                &steps::bound(ObjectKind::Framebuffer, READ_FRAMEBUFFER, name),
                &attach,
            ]
            .concat()
        }
        Need::Opening => opening(call),
        _ => Steps::new(),
    }
}

/// An immutable 2D texture for each name that the call gives to one that must exist.
fn storage(call: Described) -> Steps {
    let params = [Param::origtexture, Param::srcName, Param::dstName];
    let mut names: Vec<u32> = params.into_iter().filter_map(|param| call.uint(param)).collect();
    names.extend(names.is_empty().then(|| call.uint(Param::texture).unwrap_or(1)));
    names.dedup();
    let side = |params: [Param; 3]| (reach(call, &params) - BUFFER_BYTES).clamp(4, 1 << 14);
    let (width, height) = (
        side([Param::srcX, Param::dstX, Param::srcWidth]),
        side([Param::srcY, Param::dstY, Param::srcHeight]),
    );
    let sized = |name: &u32| call.tables.internal_formats.get(*name).is_some_and(|own| own.storage);
    let format = call
        .uint(Param::internalformat)
        .or(call.uint(Param::format))
        .filter(sized)
        .unwrap_or(RGBA8);
    let texture = |name| {
        [
            steps::texture(TEXTURE_2D, name),
            vec![gl!(TexStorage2D(TEXTURE_2D, 1, format, width, height))],
        ]
        .concat()
    };
    names.into_iter().filter(|name| *name != 0).flat_map(texture).collect()
}

fn opening(call: Described) -> Steps {
    use Function as F;
    let number = |param| call.uint(param).unwrap_or(0);
    let (begin, new_query) =
        (gl!(BeginTransformFeedback(POINTS)), steps::generate(ObjectKind::Query, 1));
    match call.function {
        F::PopMatrix => vec![gl!(PushMatrix())],
        F::PopAttrib => vec![gl!(PushAttrib(0))],
        F::PopClientAttrib => vec![gl!(PushClientAttrib(0))],
        F::PopDebugGroup => vec![gl!(PushDebugGroup(DEBUG_SOURCE_APPLICATION, 0, 0, text("")))],
        F::EndList => vec![gl!(NewList(1, COMPILE))],
        F::DetachShader => vec![gl!(AttachShader(number(Param::program), number(Param::shader)))],
        F::EndQuery => vec![new_query, gl!(BeginQuery(number(Param::target), 1))],
        F::EndQueryIndexed => {
            vec![new_query, gl!(BeginQueryIndexed(number(Param::target), number(Param::index), 1))]
        }
        F::EndConditionalRender => {
            [query(call, 1), vec![gl!(BeginConditionalRender(1, QUERY_WAIT))]].concat()
        }
        F::EndTransformFeedback | F::PauseTransformFeedback => vec![begin],
        F::ResumeTransformFeedback => vec![begin, gl!(PauseTransformFeedback())],
        _ => vec![begin, gl!(EndTransformFeedback())],
    }
}
