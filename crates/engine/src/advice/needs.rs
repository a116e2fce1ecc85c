//! Finds the extensions and the limits with which a refused call passes.
//!
//! Adding an extension to a profile takes a millisecond, so only the few whose statements mention
//! what is at fault are tried, however many there are.

use std::cmp::Reverse;

use glverdict_profile::Profile;
use glverdict_profile::registry::{Param, enum_name};
use glverdict_profile::tables::{Condition, Rule, Tables};

use super::fix::{Draft, Effect, Fix};
use super::trial::{Trial, fit_memory};
use super::wording::{Wording, join};
use super::{formats, is_widely_offered};
use crate::call::Call;
use crate::dispatch;
use crate::format_search::PARAMS;
use crate::set_up::described::enums;
use crate::state::State;
use crate::violation::{RawViolation, Record, Status};

/// The most extensions that are tried for one call, and the most that are offered.
const MOST_TRIED: usize = 5;
const MOST_OFFERED: usize = 2;

/// The extensions that say most about a call's faults, and that can be added.
fn candidates(profile: &Profile, wordings: &[Wording], call: Option<&Call>) -> Vec<&'static str> {
    let (mut at_fault, mut others, mut rules) = (Vec::new(), Vec::new(), Vec::new());
    for wording in wordings {
        let (violation, arguments) = (wording.violation, wording.call());
        at_fault.extend(wording.subject());
        at_fault.extend(violation.details.field("limit_name").map(|name| name as u32));
        rules.push(violation.details.rule.id());
        if formats::is_about_formats(violation) {
            others.extend(
                PARAMS.into_iter().filter_map(|param| arguments.get(param)).map(|own| own as u32),
            );
        }
        let own =
            call.into_iter().flat_map(enums).filter(|(at, _)| wording.positions().contains(at));
        at_fault.extend(own.map(|(_, value)| value));
    }
    // An enum that the profile lacks says more than one that every other extension mentions.
    let (known, unknown): (Vec<u32>, Vec<u32>) =
        at_fault.into_iter().partition(|own| profile.tables().functions.has_enum(*own));
    let weighted = [unknown.repeat(3), known.clone(), known, others].concat();
    let mut found = Profile::extensions_mentioning(&weighted, &rules.repeat(3));
    let is_relevant = |name: &str| {
        unknown.is_empty()
            || Profile::extensions_mentioning(&unknown, &rules).iter().any(|(own, _)| *own == name)
    };
    found.sort_by_key(|(name, count)| (Reverse(*count), !is_widely_offered(name)));
    let relevant = found.into_iter().filter(|(name, count)| *count >= 2 && is_relevant(name));
    let mut names = Vec::from_iter(
        relevant.map(|(name, _)| name).filter(|name| profile.can_add(name)).take(MOST_TRIED),
    );
    // Some extensions do no more than bring an enum to a set, and so have no statements.
    if let (true, Some(value)) =
        (names.is_empty(), unknown.iter().find(|own| enum_name(**own).is_some()))
    {
        names = profile.extensions_with_enum(*value);
        names.sort_by_key(|name| !is_widely_offered(name));
        names.truncate(MOST_OFFERED);
    }
    names
}

/// The call as a profile with more extensions takes it: as it stands, or with the same data under
/// other names. GLES wants `GL_RGBA` for `GL_RGBA32F`, say, and `GL_HALF_FLOAT_OES` for `GL_HALF_FLOAT`.
fn taken_on(with: &Profile, base: &Profile, trial: &Trial, call: &Call<'static>) -> Option<Draft> {
    let passes = |profile: &Profile, call: &mut Call<'static>| {
        let state = trial.state(profile.tables());
        fit_memory(profile.tables(), &state, call);
        dispatch::check(profile.tables(), &state, call).is_accepted()
    };
    let mut own = call.clone();
    let as_it_is = passes(with, &mut own).then(|| Draft::new(Effect::Same, vec![own], ""));
    let mut draft = as_it_is.or_else(|| {
        let drafts =
            formats::drafts(with.tables(), trial.origin, &trial.state(with.tables()), call);
        let keeps_data = |own: &Draft| {
            own.calls.len() == 1 && own.calls[0].arguments().last() == call.arguments().last()
        };
        let mut draft = drafts.into_iter().find(|own| {
            own.effect != Effect::Convert && !own.loses && !own.is_doubtful && keeps_data(own)
        })?;
        passes(with, &mut draft.calls[0]).then_some(draft)
    })?;
    (!passes(base, &mut draft.calls[0])).then_some(draft)
}

pub(super) fn extensions(profile: &Profile, wordings: &[Wording], trial: &Trial) -> Vec<Fix> {
    let (call, record) = (&trial.call, wordings[0].record);
    let candidates: Vec<(&'static str, Call<'static>)> = match record.status {
        Status::Unavailable => {
            let mut bringing = profile.extensions_with(call.function());
            bringing.sort_by_key(|(name, _)| !is_widely_offered(name));
            let modelled = bringing
                .into_iter()
                .filter(|(name, _)| Profile::is_modelled_extension(name))
                .take(MOST_OFFERED);
            modelled
                .filter_map(|(name, own)| {
                    Some((name, Call::of(own.command(), call.arguments().to_vec()).ok()?))
                })
                .collect()
        }
        _ => candidates(profile, wordings, Some(call))
            .into_iter()
            .map(|name| (name, call.clone()))
            .collect(),
    };
    let fix = |names: Vec<&'static str>, with: &Profile, own: &Call<'static>| {
        let draft = taken_on(with, profile, trial, own)?;
        let renamed = (own.function() != call.function()).then(|| format!("call {}", own.name()));
        let steps = [format!("enable {}", join(&names, "and"))]
            .into_iter()
            .chain(renamed)
            .chain(Some(draft.note).filter(|own| !own.is_empty()));
        let draft = Draft::new(Effect::Needs, draft.calls, Vec::from_iter(steps).join(", and "));
        let mut fix = Fix::new(with.tables(), call.name(), draft);
        fix.extensions = names;
        Some(fix)
    };
    let (mut found, mut helpful) = (Vec::<Fix>::new(), Vec::new());
    for (name, own) in &candidates {
        // A vendor's extension adds little to one that many offer.
        if found.len() == MOST_OFFERED || !found.is_empty() && !is_widely_offered(name) {
            break;
        }
        let Some(with) = profile.adding(name) else { continue };
        let brings =
            |with: &Profile, fix: &Fix| with.extensions().any(|other| fix.extensions == [other]);
        if let Some(new) = found
            .iter()
            .all(|other| !brings(&with, other))
            .then(|| fix(vec![name], &with, own))
            .flatten()
        {
            // Of two extensions, the one that the other builds on is enough.
            found.retain(|other| {
                profile.adding(other.extensions[0]).is_some_and(|own| !brings(&own, &new))
            });
            found.push(new);
        }
        let left = dispatch::check(with.tables(), &trial.state(with.tables()), own);
        let faults = |own: &Record| Vec::from_iter(own.refusals().map(|one| (one.rule, one.param)));
        if faults(&left) != faults(record)
            && helpful.iter().all(|(_, _, other)| *other != faults(&left))
        {
            helpful.push((*name, with, faults(&left)));
        }
    }
    if let (true, [(first, with, _), (second, ..), ..]) = (found.is_empty(), &helpful[..]) {
        found.extend(with.adding(second).and_then(|both| fix(vec![first, second], &both, call)));
    }
    found
}

/// The extensions that lift a rule about state, which no call on a new context can show.
pub(super) fn lifting_extensions(wording: &Wording) -> Vec<&'static str> {
    let (record, rule) = (wording.record, wording.violation.details.rule);
    let lifts = |tables: &Tables| {
        let row = tables.internal_formats.get(wording.field("internal_format") as u32);
        match rule {
            Rule::AttachmentNotRenderable => {
                row.is_some_and(|row| row.renderable && !row.unsettled)
            }
            Rule::IncompleteUnfilterable => row.is_some_and(|row| row.filterable),
            _ => {
                record.spec(wording.tables(), rule).is_some() && record.spec(tables, rule).is_none()
            }
        }
    };
    let found = match rule {
        Rule::AttachmentNotRenderable | Rule::IncompleteUnfilterable => {
            Profile::extensions_mentioning(&[wording.field("internal_format") as u32], &[])
        }
        _ => Profile::extensions_mentioning(&[], &[rule.id()]),
    };
    let usable = found
        .into_iter()
        .map(|(name, _)| name)
        .filter(|name| wording.profile.can_add(name))
        .take(MOST_TRIED);
    let mut found = Vec::from_iter(
        usable.filter(|name| wording.profile.adding(name).is_some_and(|with| lifts(with.tables()))),
    );
    found.sort_by_key(|name| !is_widely_offered(name));
    found.truncate(MOST_OFFERED);
    found
}

/// The limits that a violation may be about.
fn limits_behind(tables: &Tables, record: &Record, violation: &RawViolation) -> Vec<u32> {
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

/// The limits that alone keep a call from passing, each with the least value that will do.
/// `state_on` makes the state before the call.
pub(super) fn limits(
    tables: &Tables,
    record: &Record,
    call: &Call,
    state_on: impl Fn(&Tables) -> State,
) -> Option<Vec<(&'static str, u32)>> {
    let each = record
        .refusals()
        .map(|own| Some(limits_behind(tables, record, own)).filter(|names| !names.is_empty()));
    let mut names = each.collect::<Option<Vec<_>>>()?.concat();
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
    dispatch::check(&raised, &state, call).is_accepted().then_some(())?;
    let mut found = Vec::new();
    for name in names {
        let (own, mut enough) = (tables.limit(name)?, raised.limit(name)?);
        let mut least = own;
        while least < enough {
            // Most of the limits turn out to have no part in it, so their own value is tried first.
            let middle = if least == own { own } else { least.midpoint(enough) };
            raised.set_limit(name, middle)?;
            match dispatch::check(&raised, &state, call).is_accepted() {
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
    let limits = limits(tables, record, &trial.call, |raised| trial.state(raised))?;
    let (mut raised, mut call) = (tables.clone(), trial.call.clone());
    for (name, value) in &limits {
        raised.set_limit(glverdict_profile::registry::enum_value(name)? as u32, *value)?;
    }
    fit_memory(&raised, &trial.state(&raised), &mut call);
    let needs =
        join(limits.iter().map(|(name, value)| format!("{name} is at least {value}")), "and");
    let note = format!("keep to devices whose {needs}, and state that with --limit");
    let mut fix = Fix::new(tables, call.name(), Draft::new(Effect::Needs, vec![call], note));
    fix.limits = limits;
    Some(fix)
}
