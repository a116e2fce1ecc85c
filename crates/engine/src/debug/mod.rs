//! Debug output: messages, groups and labels. The engine keeps only how deep the groups nest.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::ObjectKind;

use crate::declared::{Applier, Checker, Handler, Plan, Reply};
use crate::state::{OutOfMemory, State};
use crate::violation::rules::*;
use crate::violation::{Dependencies, Dependency};

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::query("debug-message-control", control),
    Handler::query("debug-message-insert", insert),
    Handler::query("get-debug-message-log", log),
    Handler::of::<Nest>("debug-group"),
    Handler::query("object-label", label),
];

/// The kind of object that each identifier of `glObjectLabel` stands for.
const LABELLED: [(u32, ObjectKind); 11] = [
    (BUFFER, ObjectKind::Buffer),
    (SHADER, ObjectKind::Shader),
    (PROGRAM, ObjectKind::Program),
    (VERTEX_ARRAY, ObjectKind::VertexArray),
    (QUERY, ObjectKind::Query),
    (PROGRAM_PIPELINE, ObjectKind::ProgramPipeline),
    (TRANSFORM_FEEDBACK, ObjectKind::TransformFeedback),
    (SAMPLER, ObjectKind::Sampler),
    (TEXTURE, ObjectKind::Texture),
    (RENDERBUFFER, ObjectKind::Renderbuffer),
    (FRAMEBUFFER, ObjectKind::Framebuffer),
];

/// Holds a text, whose `length` is negative if it ends at a zero, against the limit on it.
fn check_length(call: &mut Checker, param: Param, limit_name: u32) -> Option<()> {
    let Some(limit) = call.tables.limit(limit_name).map(i64::from) else { return call.skip() };
    let bytes = match call.int(Param::length) {
        ..0 => call.string(param, None).or_else(|| call.skip())?.len() as i64,
        stated if stated < limit => call.has_elements(param, stated as u64).then_some(stated)?,
        stated => stated,
    };
    // The specifications promise room for only the empty message, which no driver stops at.
    let _ = call.report_if(bytes >= limit && limit <= 1, param, MessageNotGuaranteed)
        || call.report_if(
            bytes >= limit && limit > 1,
            param,
            TextTooLong { bytes, limit_name, limit },
        );
    Some(())
}

fn control(call: &mut Checker) -> Option<Reply> {
    let count = call.natural(Param::count)?;
    let [source, kind, severity] =
        [Param::source, Param::r#type, Param::severity].map(|own| call.valid(own));
    let is_vague = source? == DONT_CARE || kind? == DONT_CARE || severity? != DONT_CARE;
    call.report_if(count > 0 && is_vague, Param::count, DebugFilter);
    call.has_elements(Param::ids, count);
    Some(Reply::none())
}

fn insert(call: &mut Checker) -> Option<Reply> {
    call.finish();
    check_length(call, Param::buf, MAX_DEBUG_MESSAGE_LENGTH).map(|()| Reply::none())
}

fn log(call: &mut Checker) -> Option<Reply> {
    let is_negative = call.int(Param::bufSize) < 0 && !call.pointer(Param::messageLog).is_null();
    call.report_if(is_negative, Param::bufSize, ValueNegative);
    Some(Reply::unknown(0))
}

/// `glPushDebugGroup` and `glPopDebugGroup`: the new depth.
struct Nest(u32);

impl Plan for Nest {
    const CHANGES: &'static [Dependency] = &[Dependency::Stacks];

    fn check(call: &mut Checker) -> Option<Self> {
        let depth = call.state.local.plain.number(call.tables, DEBUG_GROUP_STACK_DEPTH, 0) as u32;
        if !call.has(Param::message) {
            call.report_if(depth <= 1, None, StackEmpty);
            return Some(Self(depth.max(2) - 1));
        }
        call.passes(Param::source);
        check_length(call, Param::message, MAX_DEBUG_MESSAGE_LENGTH)?;
        let limit_name = MAX_DEBUG_GROUP_STACK_DEPTH;
        let Some(limit) = call.tables.limit(limit_name) else { return call.skip() };
        call.report_if(depth >= limit, None, StackFull { limit_name, limit: limit.into() });
        Some(Self(depth.saturating_add(1)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.plain.set_number(DEBUG_GROUP_STACK_DEPTH, None, self.0);
        Ok(())
    }
}

/// `glObjectLabel`, `glGetObjectLabel` and their forms for a sync object.
fn label(call: &mut Checker) -> Option<Reply> {
    call.passes(Param::bufSize);
    let (param, identifier) = match call.has(Param::ptr) {
        true => (Param::ptr, NONE),
        false => (Param::name, call.valid(Param::identifier)?),
    };
    let kind =
        LABELLED.iter().find(|(own, _)| *own == identifier).map_or(ObjectKind::Sync, |own| own.1);
    let (state, name) = (call.state, call.uint(param));
    let exists = match identifier {
        DISPLAY_LIST => state.display_lists.contains_key(&name),
        _ => state.find(kind, name).is_some(),
    };
    let is_lost = state.lost.overlaps(Dependencies::of(&[Dependency::of(kind)]))
        || kind == ObjectKind::Texture && state.local.lost_textures;
    match exists {
        true => {}
        false if is_lost => _ = call.state_unknown::<()>(),
        // Zero is an object of some kinds, and a generated name is one for some drivers.
        false if identifier != DISPLAY_LIST && state.is_reserved(kind, name) => {
            _ = call.report(param, LabelBeforeBind)
        }
        false if name == 0 && identifier == TRANSFORM_FEEDBACK => {
            _ = call.report(param, LabelBeforeBind)
        }
        false => _ = call.report(param, LabelledObjectMissing),
    }
    if call.has(Param::bufSize) {
        return Some(Reply::unknown(0));
    }
    if !call.pointer(Param::label).is_null() {
        check_length(call, Param::label, MAX_LABEL_LENGTH)?;
    }
    Some(Reply::none())
}
