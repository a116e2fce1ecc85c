//! The plain state: capabilities, and the values that one call sets and `glGet*v` tells.

pub(crate) mod capabilities;
mod named;
mod setters;
mod viewports;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::StateVariable;

use crate::declared::{Checker, Handler};
use crate::violation::rules::IndexExceedsLimit;

pub(crate) const HANDLERS: &[Handler] = &[
    Handler::of::<setters::SetState>("set-state"),
    Handler::of::<setters::PolygonMode>("polygon-mode"),
    Handler::of::<named::SetNamed>("set-named-state"),
    Handler::query("get-named-state", named::get),
    Handler::of::<viewports::SetBoxes>("set-viewports"),
    Handler::of::<capabilities::Switch<true>>("enable"),
    Handler::of::<capabilities::Switch<false>>("disable"),
    Handler::query("is-enabled", capabilities::is_enabled),
];

/// The call's `index`, if some state has a value for it. Without a verdict where the profile lacks
/// the limit on it.
pub(crate) fn check_index(call: &mut Checker, variable: &StateVariable) -> Option<u32> {
    let (index, limit_name) = (call.uint(Param::index), variable.per?);
    let Some(limit) = call.tables.limit(limit_name) else { return call.skip() };
    let exceeds = IndexExceedsLimit { limit_name, limit: limit.into() };
    call.report_if(index >= limit, Param::index, exceeds);
    (index < limit).then_some(index)
}
