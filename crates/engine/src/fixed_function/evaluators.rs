//! The maps of evaluators, of which only the orders are kept.

use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;

use crate::declared::{Checker, Reply};
use crate::violation::rules::{
    EvaluatorUnit, MapDomainEmpty, MapStrideTooSmall, QueryOutputTooSmall,
};

/// How many numbers a control point has, by the order of the targets from `GL_MAP1_COLOR_4` on.
const COMPONENTS: [u64; 9] = [4, 1, 3, 1, 2, 3, 4, 3, 4];

fn components(target: u32) -> Option<u64> {
    let first = if target < MAP2_COLOR_4 { MAP1_COLOR_4 } else { MAP2_COLOR_4 };
    COMPONENTS.get(target.checked_sub(first)? as usize).copied()
}

/// `glMap1*` and `glMap2*`.
pub(super) fn define(call: &mut Checker) -> Option<Reply> {
    let target = call.valid(Param::target);
    call.report_if(call.state.local.active_unit != 0, None, EvaluatorUnit);
    let axes = [
        [Param::u1, Param::u2, Param::ustride, Param::uorder],
        [Param::v1, Param::v2, Param::vstride, Param::vorder],
    ];
    let (least, mut orders) = (target.and_then(components), [1; 2]);
    let mut numbers = least;
    for (index, [start, end, stride, order]) in axes.into_iter().enumerate() {
        if !call.has(start) {
            continue;
        }
        call.report_if(call.float(start) == call.float(end), end, MapDomainEmpty);
        let min = least.unwrap_or(0) as i64;
        call.report_if(call.int(stride) < min, stride, MapStrideTooSmall { min });
        let steps = call.natural(order).and_then(|own| own.checked_sub(1));
        numbers =
            numbers.zip(steps).map(|(sum, steps)| sum + steps * call.int(stride).max(0) as u64);
        orders[index] = call.uint(order);
    }
    call.has_elements(Param::points, numbers?);
    let target = target?;
    Some(Reply::none().noting(move |state| _ = state.local.map_orders.insert(target, orders)))
}

/// `glGetMap*v` and `glGetnMap*v`.
pub(super) fn get(call: &mut Checker) -> Option<Reply> {
    let (target, query) = call.valid(Param::target).zip(call.valid(Param::query))?;
    let axes = if target < MAP2_COLOR_4 { 1 } else { 2 };
    let orders = call.state.local.map_orders.get(&target).copied().unwrap_or([1; 2]);
    let count = match query {
        ORDER => axes,
        DOMAIN => 2 * axes,
        _ => (orders[0] as usize)
            .saturating_mul(orders[1] as usize)
            .saturating_mul(components(target)? as usize),
    };
    if call.has(Param::bufSize) {
        let needed = count
            .saturating_mul(call.parameter(Param::v)?.pointee()?.size())
            .try_into()
            .unwrap_or(i64::MAX);
        call.report_if(
            call.int(Param::bufSize) < needed,
            Param::bufSize,
            QueryOutputTooSmall { needed },
        );
    }
    Some(if query == ORDER {
        Reply::list(orders.into_iter().take(axes))
    } else {
        Reply::unknown(count)
    })
}
