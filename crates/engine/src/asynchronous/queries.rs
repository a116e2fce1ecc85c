//! Query objects, and rendering that is conditional on one. Their results are the driver's own.

use glverdict_profile::consts::*;
use glverdict_profile::registry::{CType, Param};

use crate::declared::{Applier, Checker, Plan, Reply};
use crate::state::{Contents, Id, Local, OutOfMemory, Query, State};
use crate::violation::rules::*;
use crate::violation::{Dependencies, Dependency};

const OCCLUSION: [u32; 3] = [SAMPLES_PASSED, ANY_SAMPLES_PASSED, ANY_SAMPLES_PASSED_CONSERVATIVE];

/// The targets that have a query for each vertex stream.
const PER_STREAM: [u32; 3] = [
    PRIMITIVES_GENERATED,
    TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN,
    TRANSFORM_FEEDBACK_STREAM_OVERFLOW,
];

fn is_active(local: &Local, id: Id) -> bool {
    local.active_queries.values().any(|own| *own == id)
}

/// The call's target and index, if there is such a place for a query.
fn place(call: &mut Checker) -> Option<(u32, u32)> {
    let (target, index) = (call.valid(Param::target)?, call.uint(Param::index));
    let streams = call.tables.limit(MAX_VERTEX_STREAMS).filter(|_| PER_STREAM.contains(&target));
    let count = streams.unwrap_or(1).max(1);
    call.report_if(
        index >= count,
        Param::index,
        ValueOutOfRange { min: 0, max: (count - 1).into() },
    );
    (index < count).then_some((target, index))
}

/// A query that is deleted while it is active stays so by the text, and is ended by some drivers.
fn check_deleted(call: &mut Checker, place: (u32, u32)) {
    let local = &call.state.local;
    let is_deleted =
        local.active_queries.get(&place).is_some_and(|id| local.queries.is_orphan(*id));
    call.report_if(is_deleted, Param::target, ActiveQueryDeleted);
}

/// `glBeginQuery` and `glQueryCounter`: the place, and the query's name.
pub(super) struct Begin((u32, u32), u32);

impl Plan for Begin {
    const CHANGES: &'static [Dependency] = &[Dependency::Query];

    fn check(call: &mut Checker) -> Option<Self> {
        let (local, place) = (&call.state.local, place(call));
        if let Some(place @ (target, _)) = place {
            let is_live = |place| {
                local.active_queries.get(&place).is_some_and(|id| !local.queries.is_orphan(*id))
            };
            let is_busy = |target| is_live((target, 0));
            check_deleted(call, place);
            let other =
                OCCLUSION.into_iter().find(|own| OCCLUSION.contains(&target) && is_busy(*own));
            let _ = call.report_if(is_live(place), Param::target, QueryTargetBusy)
                || other.is_some_and(|own_target| {
                    call.report(Param::target, OcclusionQueryBusy { own_target })
                });
        }
        let name = call.new_or_known_name(Param::id)?;
        call.report_if(name == 0, Param::id, QueryZero);
        if let Some(id) = local.queries.find(name) {
            let own_target = local.queries[id].target;
            let _ = call.report_if(is_active(local, id), Param::id, QueryActive)
                || call.report_if(local.condition == Some(id), Param::id, QueryIsCondition);
            let differs = place.is_some_and(|(target, _)| target != own_target);
            let is_alike = place.is_some_and(|(target, _)| {
                [target, own_target].iter().all(|own| OCCLUSION[1..].contains(own))
            });
            let _ = call.report_if(
                differs && is_alike,
                Param::id,
                OcclusionTargetDiffers { own_target },
            ) || call.report_if(differs, Param::id, QueryTargetMismatch { own_target });
        }
        (name != 0).then_some(Self(place?, name))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let (local, Self(place @ (target, _), name)) = (&mut state.local, self);
        let id = local.queries.find_or_insert(name, || Query { target });
        if target != TIMESTAMP {
            local.active_queries.insert(place, id);
        }
        Ok(())
    }
}

/// `glEndQuery`: the place.
pub(super) struct End((u32, u32));

impl Plan for End {
    const CHANGES: &'static [Dependency] = &[Dependency::Query];

    fn check(call: &mut Checker) -> Option<Self> {
        let place = place(call)?;
        check_deleted(call, place);
        call.report_if(
            !call.state.local.active_queries.contains_key(&place),
            Param::target,
            QueryNotActive,
        );
        Some(Self(place))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.active_queries.remove(&self.0);
        Ok(())
    }
}

/// `glGetQueryiv`.
pub(super) fn of_target(call: &mut Checker) -> Option<Reply> {
    let (place, local) = (place(call), &call.state.local);
    let is_known = !call.state.lost.overlaps(Dependencies::of(&[Dependency::Query]));
    let current = local.queries.name_or_zero(local.active_queries.get(&place?).copied());
    Some(match call.valid(Param::pname)? {
        CURRENT_QUERY => Reply::maybe(is_known.then_some(current)),
        // The counter's bits.
        _ => Reply::unknown(1).or_stand_in([64]),
    })
}

/// `glGetQueryObject*` and `glGetQueryBufferObject*`.
pub(super) fn result(call: &mut Checker) -> Option<Reply> {
    call.reads(const { Dependencies::of(&[Dependency::Query]) });
    let (state, local) = (call.state, &call.state.local);
    let id = call.valid(Param::id).and_then(|name| local.queries.find(name));
    call.report_if(id.is_some_and(|id| is_active(local, id)), Param::id, QueryActive);
    let name = call.valid(Param::pname);
    let (buffer, param, offset) = match call.has(Param::buffer) {
        true => (
            state.buffers.find(call.valid(Param::buffer)?),
            Param::offset,
            Some(call.int(Param::offset)),
        ),
        false => {
            let offset = call.pointer(Param::params).number.map(|own| own as i64);
            (local.bound_buffer(QUERY_BUFFER), Param::params, offset)
        }
    };
    let Some(buffer) = buffer else {
        let target = id.map(|id| local.queries[id].target);
        // A program that is told that no sample passed leaves out the draws which depend on that.
        let is_visible = target.is_some_and(|own| OCCLUSION.contains(&own));
        let reply = Reply::maybe(target.filter(|_| name == Some(QUERY_TARGET)));
        return Some(reply.or_stand_in(is_visible.then_some(1)));
    };
    let (own, is_wide) = (&state.buffers[buffer], call.description.command.name.contains("64"));
    let bytes = if is_wide { CType::I64 } else { CType::I32 }.size() as u64;
    if own.is_unknown {
        call.state_unknown::<()>();
    } else if offset.is_some_and(|offset| offset < 0) {
        call.report(param, OffsetNegative);
    } else if offset.is_none_or(|offset| offset as u64 + bytes > own.size) {
        call.report(param, ResultPastBuffer { needed: bytes as i64, buffer_size: own.size as i64 });
    }
    let buffer_target = QUERY_BUFFER;
    call.report_if(own.exclusive_mapping().is_some(), None, PixelBufferMapped { buffer_target });
    Some(Reply::none().noting(move |state| state.buffers[buffer].contents = Contents::Unknown))
}

/// `glBeginConditionalRender` and `glEndConditionalRender`: the query from now on.
pub(super) struct SetCondition(Option<Id>);

impl Plan for SetCondition {
    const CHANGES: &'static [Dependency] = &[Dependency::Query];

    fn check(call: &mut Checker) -> Option<Self> {
        let local = &call.state.local;
        if !call.has(Param::id) {
            call.report_if(local.condition.is_none(), None, ConditionNotActive);
            return Some(Self(None));
        }
        call.report_if(local.condition.is_some(), None, ConditionActive);
        let id = local.queries.find(call.valid(Param::id)?)?;
        let own_target = local.queries[id].target;
        let overflows = [TRANSFORM_FEEDBACK_OVERFLOW, TRANSFORM_FEEDBACK_STREAM_OVERFLOW];
        let suits = OCCLUSION.contains(&own_target) || overflows.contains(&own_target);
        call.report_if(!suits, Param::id, ConditionTarget { own_target });
        call.report_if(is_active(local, id), Param::id, QueryActive);
        Some(Self(Some(id)))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        state.local.condition = self.0;
        Ok(())
    }
}
