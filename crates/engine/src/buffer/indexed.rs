//! Binding buffers to the indexed binding points.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Rule, Tables};

use crate::declared::{Applier, Checker, Plan};
use crate::state::{BufferRange, Id, OutOfMemory, State};
use crate::violation::Dependency;
use crate::violation::rules::*;

/// The limit on a target's binding points, and its value.
pub(crate) fn binding_points(tables: &Tables, target: u32) -> Option<(u32, u32)> {
    let limit = tables.state.get(tables.buffer_targets.get(target)?.binding)?.per?;
    Some((limit, tables.limit(limit)?))
}

/// Checks an offset and a size for a target, of which either may come from a list.
fn check_range(call: &mut Checker, target: u32, [offset, size]: [(Param, i64); 2]) -> bool {
    let limit = |name| (call.tables.limit(name).unwrap_or(1).into(), name);
    let (offset_unit, size_unit) = match target {
        UNIFORM_BUFFER => (limit(UNIFORM_BUFFER_OFFSET_ALIGNMENT), 1),
        SHADER_STORAGE_BUFFER => (limit(SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT), 1),
        TRANSFORM_FEEDBACK_BUFFER => ((4, NONE), 4),
        _ => ((4, NONE), 1),
    };
    let mut is_refused = false;
    for ((param, value), least, (alignment, alignment_name)) in
        [(offset, 0, offset_unit), (size, 1, (size_unit, NONE))]
    {
        call.remember([value as f64, 0.0, 0.0, 0.0]);
        let too_low = ValueOutOfRange { min: least, max: i32::MAX.into() };
        is_refused = is_refused
            || call.report_if(value < least, param, too_low)
            || call.report_if(
                value % alignment != 0,
                param,
                ValueMisaligned { alignment, alignment_name },
            );
    }
    is_refused
}

/// `glBindBufferBase`, `glBindBufferRange` and their forms for a transform feedback object.
pub(super) struct BindOne {
    target: u32,
    /// The transform feedback object that the call names.
    object: Option<Id>,
    index: u32,
    name: u32,
    range: [u64; 2],
}

impl Plan for BindOne {
    const CHANGES: &'static [Dependency] = &[Dependency::Buffer, Dependency::Binding];

    fn check(call: &mut Checker) -> Option<Self> {
        let local = &call.state.local;
        let (target, object) = match call.has(Param::xfb) {
            true => (
                TRANSFORM_FEEDBACK_BUFFER,
                Some(local.transform_feedback_named(call.valid(Param::xfb)?)?),
            ),
            false => (call.valid(Param::target)?, None),
        };
        let (name, index) = (call.new_or_known_name(Param::buffer), call.uint(Param::index));
        let capture = local.transform_feedbacks[object.unwrap_or(local.transform_feedback)].capture;
        call.report_if(
            target == TRANSFORM_FEEDBACK_BUFFER && capture.is_some(),
            None,
            TransformFeedbackActive,
        );
        let Some((limit_name, limit)) = binding_points(call.tables, target) else {
            return call.skip();
        };
        call.report_if(
            index >= limit,
            Param::index,
            IndexExceedsLimit { limit_name, limit: limit.into() },
        );

        let (offset, size) = (call.int(Param::offset), call.int(Param::size));
        // The text has the range of the null buffer checked in some versions and ignored in others.
        if call.has(Param::size) && name == Some(0) {
            let is_unsound = offset < 0 || size <= 0 && object.is_some();
            call.report_if(
                is_unsound,
                if offset < 0 { Param::offset } else { Param::size },
                UnboundRange,
            );
        } else if call.has(Param::size)
            && !check_range(call, target, [(Param::offset, offset), (Param::size, size)])
        {
            let whole = call.state.buffers.find(name?).map_or(0, |id| call.state.buffers[id].size);
            let is_past = offset.saturating_add(size) as u64 > whole;
            call.report_if(is_past, Param::size, BindingPastBuffer { buffer_size: whole as i64 });
        }
        super::check_use(call, target, name?);
        Some(Self { target, object, index, name: name?, range: [offset as u64, size as u64] })
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        let Self { target, object, index, name, range: [offset, size] } = self;
        let id = super::bindable(state, target, name);
        let range = id.map(|buffer| BufferRange { buffer, offset, size });
        match object {
            Some(object) => state.local.bind_capture_buffer(object, index, range),
            None => {
                state.local.bind_indexed_buffer(target, index, range);
                state.local.bind_buffer(target, id);
            }
        }
        Ok(())
    }
}

/// The first binding point and the count of a call that binds a range of them, if they all exist.
pub(crate) fn check_span(
    call: &mut Checker,
    (limit_name, limit): (u32, u32),
) -> Option<(u32, u64)> {
    let (first, count) = (call.uint(Param::first), call.natural(Param::count)?);
    let exceeds = u64::from(first) + count > limit.into();
    call.report_if(exceeds, Param::count, RangeExceedsLimit { limit_name, limit: limit.into() });
    call.finish();
    (!exceeds && !call.is_refused()).then_some((first, count))
}

/// The numbers of one of a call's lists, or zeros if the function lacks it or unbinds all.
pub(crate) fn list(call: &mut Checker, param: Param, count: u64) -> Option<Vec<i64>> {
    if !call.has(param) || call.pointer(Param::buffers).is_null() {
        return Some(vec![0; count.min(1 << 16) as usize]);
    }
    let numbers = call.numbers(param, count)?;
    Some((0..numbers.count).map(|index| numbers.get(index) as i64).collect())
}

/// The buffer that one name of a list means, or `None` if it means none that exists.
pub(crate) fn listed_buffer(call: &mut Checker, name: i64) -> Option<Option<Id>> {
    let id = call.state.buffers.find(name as u32);
    if name != 0 && id.is_none() && !call.has_reported(Rule::ObjectMissing) {
        call.report(Param::buffers, ObjectMissing { name });
    }
    (name == 0 || id.is_some()).then_some(id)
}

/// `glBindBuffersBase` and `glBindBuffersRange`: the target, and each index that changes.
pub(super) struct BindMany(u32, Vec<(u32, Option<BufferRange>)>);

impl Plan for BindMany {
    const APPLIES_DESPITE_ERROR: bool = true;

    fn check(call: &mut Checker) -> Option<Self> {
        let target = call.valid(Param::target)?;
        let is_capturing =
            target == TRANSFORM_FEEDBACK_BUFFER && call.state.local.capture().is_some();
        call.report_if(is_capturing, None, TransformFeedbackActive);
        let Some(points) = binding_points(call.tables, target) else { return call.skip() };
        let (first, count) = check_span(call, points)?;
        let [names, offsets, sizes] =
            [Param::buffers, Param::offsets, Param::sizes].map(|own| list(call, own, count));
        let (names, offsets, sizes, mut changes) = (names?, offsets?, sizes?, Vec::new());
        for (index, ((name, offset), size)) in
            (first..).zip(names.into_iter().zip(offsets).zip(sizes))
        {
            let Some(id) = listed_buffer(call, name) else { continue };
            let range = [(Param::offsets, offset), (Param::sizes, size)];
            if id.is_none() || !call.has(Param::sizes) || !check_range(call, target, range) {
                let (offset, size) = (offset as u64, size as u64);
                changes.push((index, id.map(|buffer| BufferRange { buffer, offset, size })));
            }
        }
        Some(Self(target, changes))
    }

    fn apply(self, state: &mut State, _: &mut Applier) -> Result<(), OutOfMemory> {
        self.1
            .into_iter()
            .for_each(|(index, range)| state.local.bind_indexed_buffer(self.0, index, range));
        Ok(())
    }
}
