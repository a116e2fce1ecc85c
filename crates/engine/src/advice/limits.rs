//! Finds the limits that keep a call from passing, and the least values that would do.

use std::borrow::Borrow;

use glverdict_profile::Profile;
use glverdict_profile::registry::{Param, enum_name};
use glverdict_profile::tables::{Condition, Tables};

use super::fix::{Draft, Effect, Fix};
use super::trial::{Trial, fit_memory};
use super::wording::join;
use crate::call::Call;
use crate::dispatch;
use crate::state::State;
use crate::violation::{RawViolation, Record};

/// Some limits, each with the least value that will do.
pub(super) type Limits = Vec<(&'static str, u32)>;

/// The limits that a violation may be about.
pub(crate) fn limits_behind(
    tables: &Tables,
    record: &Record,
    violation: &RawViolation,
) -> Vec<u32> {
    let field = |name| violation.details.field(name);
    let conditions = record.function.zip(violation.param).into_iter();
    let conditions = conditions.flat_map(|(function, param): (_, Param)| {
        tables.functions.description(function).conditions(param)
    });
    let of_row = conditions.filter_map(|condition| match condition {
        Condition::AtMost(range) => range.limit_name,
        _ => None,
    });
    let named =
        Vec::from_iter(field("limit_name").map(|name| name as u32).into_iter().chain(of_row));
    let shown = field("limit").or(field("last").map(|last| last + 1)).filter(|_| named.is_empty());
    let alike = tables.limits.rows().iter().filter(|(_, value)| Some(i64::from(*value)) == shown);
    named
        .into_iter()
        .chain(alike.map(|(name, _)| *name))
        .filter(|name| tables.limit(*name).is_some())
        .collect()
}

/// The limits that keep a call from passing, if nothing else does. `state_on` makes the state
/// before the call.
pub(super) fn limits_alone<S: Borrow<State>>(
    tables: &Tables,
    record: &Record,
    call: &Call,
    state_on: impl Fn(&Tables) -> S,
) -> Option<Limits> {
    record.refusals().all(|own| !limits_behind(tables, record, own).is_empty()).then_some(())?;
    least_limits(tables, record, call, state_on, Record::is_accepted)
}

/// The profile with the limits raised that a call passes, if the call has other faults too.
pub(super) fn beside_other_faults(
    profile: &Profile,
    record: &Record,
    trial: &Trial,
) -> Option<(Profile, Limits)> {
    let tables = profile.tables();
    let others = record.refusals().filter(|own| limits_behind(tables, record, own).is_empty());
    let others = Vec::from_iter(others.map(|own| own.rule));
    (!others.is_empty() && others.len() < record.refusals().count()).then_some(())?;
    let is_enough = |own: &Record| own.refusals().all(|one| others.contains(&one.rule));
    let limits =
        least_limits(tables, record, &trial.call, |raised| trial.state(raised), is_enough)?;
    let raised = limits
        .iter()
        .try_fold(profile.clone(), |own, (name, value)| own.with_limit(name, (*value).into()).ok());
    Some((raised?, limits))
}

/// What a note says of the limits that it needs.
pub(super) fn in_words(limits: &Limits) -> String {
    let needs =
        join(limits.iter().map(|(name, value)| format!("{name} is at least {value}")), "and");
    format!("keep to devices whose {needs}, and state that with --limit")
}

fn least_limits<S: Borrow<State>>(
    tables: &Tables,
    record: &Record,
    call: &Call,
    state_on: impl Fn(&Tables) -> S,
    is_enough: impl Fn(&Record) -> bool,
) -> Option<Limits> {
    let mut names =
        Vec::from_iter(record.refusals().flat_map(|own| limits_behind(tables, record, own)));
    names.sort_unstable();
    names.dedup();
    let mut raised = tables.clone();
    for name in &names {
        // No device has far more than these, and some limits have a ceiling of their own.
        let is_count = !["SIZE", "TIMEOUT"]
            .iter()
            .any(|word| enum_name(*name).is_some_and(|own| own.contains(word)));
        let most =
            tables.limit(*name)?.saturating_mul(16).max(if is_count { 256 } else { 1 << 16 });
        let mut values = [most, most.min(1 << 16), most.min(1 << 10), 32].into_iter();
        values.find(|value| {
            Some(*value) > tables.limit(*name) && raised.set_limit(*name, *value).is_some()
        });
    }
    let state = state_on(&raised);
    let state = state.borrow();
    is_enough(&dispatch::check(&raised, state, call)).then_some(())?;
    let mut found = Vec::new();
    for name in names {
        let (own, mut enough) = (tables.limit(name)?, raised.limit(name)?);
        let mut least = own;
        while least < enough {
            // Most of the limits turn out to have no part in it, so their own value is tried first.
            let middle = if least == own { own } else { least.midpoint(enough) };
            raised.set_limit(name, middle)?;
            match is_enough(&dispatch::check(&raised, state, call)) {
                true => enough = middle,
                false => least = middle + 1,
            }
        }
        raised.set_limit(name, enough)?;
        found.extend((enough > own).then(|| Some((enum_name(name)?, enough))).flatten());
    }
    Some(found).filter(|found| !found.is_empty())
}

pub(super) fn limits_fix(tables: &Tables, record: &Record, trial: &Trial) -> Option<Fix> {
    let limits = limits_alone(tables, record, &trial.call, |raised| trial.state(raised))?;
    let (mut raised, mut call) = (tables.clone(), trial.call.clone());
    for (name, value) in &limits {
        raised.set_limit(glverdict_profile::registry::enum_value(name)? as u32, *value)?;
    }
    fit_memory(&raised, &trial.state(&raised), &mut call);
    let note = in_words(&limits);
    let mut fix = Fix::new(tables, call.name(), Draft::new(Effect::Needs, vec![call], note));
    fix.limits = limits;
    Some(fix)
}
