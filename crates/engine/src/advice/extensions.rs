//! Finds the extensions with which a refused call passes.
//!
//! Adding an extension to a profile takes a millisecond, so only the few whose statements mention
//! what is at fault are tried, however many there are.

use std::cmp::Reverse;

use glverdict_profile::Profile;
use glverdict_profile::registry::enum_name;
use glverdict_profile::tables::{Rule, Tables};

use super::fix::{Draft, Effect, Fix};
use super::trial::{Trial, fit_memory};
use super::wording::{Wording, join};
use super::{formats, is_widely_offered};
use crate::call::Call;
use crate::dispatch;
use crate::format_search::PARAMS;
use crate::set_up::described::enums;
use crate::violation::{Record, Status};

/// The most extensions that are tried for one call, and the most that are offered.
const MOST_TRIED: usize = 5;
const MOST_OFFERED: usize = 2;

/// The extensions that say most about a call's faults, and that can be added.
pub(super) fn candidates(
    profile: &Profile,
    wordings: &[Wording],
    call: Option<&Call>,
) -> Vec<&'static str> {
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
    let (known, unknown): (Vec<u32>, Vec<u32>) =
        at_fault.into_iter().partition(|own| profile.tables().functions.has_enum(*own));
    // An enum counts as often as it is listed: twice if it is at fault. One that the profile lacks
    // counts for more, except among formats, where an extension often wants another name.
    let is_about_formats = !others.is_empty();
    let weighted =
        [unknown.repeat(if is_about_formats { 2 } else { 3 }), known.repeat(2), others].concat();
    let mut found = Profile::extensions_mentioning(&weighted, &rules.repeat(3));
    let is_relevant = |name: &str| {
        unknown.is_empty()
            || is_about_formats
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
            own.effect != Effect::Convert
                && own.calls[0].arguments().last() == call.arguments().last()
        };
        let whole =
            drafts.into_iter().filter(|own| !own.loses && !own.is_guess && own.calls.len() == 1);
        let each =
            whole.map(|own| Draft { is_doubtful: own.is_doubtful || !keeps_data(&own), ..own });
        let mut draft = each.min_by_key(|own| own.is_doubtful)?;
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
        let keeps_call = renamed.is_none() && draft.note.is_empty();
        let steps = [format!("enable {}", join(&names, "and"))]
            .into_iter()
            .chain(renamed)
            .chain(Some(draft.note).filter(|own| !own.is_empty()));
        let needing = Draft::new(Effect::Needs, draft.calls, Vec::from_iter(steps).join(", and "));
        let mut fix = Fix::new(with.tables(), call.name(), needing);
        (fix.extensions, fix.keeps_call) = (names, keeps_call);
        Some((fix, draft.is_doubtful))
    };
    // An extension that leaves the program more to do is offered only if none does all.
    let (mut found, mut laborious, mut helpful) = (Vec::<Fix>::new(), Vec::new(), Vec::new());
    for (name, own) in &candidates {
        // A vendor's extension adds little to one that many offer, unless it spares a change to the call.
        let is_spare = !found.is_empty() && !is_widely_offered(name);
        if found.len() == MOST_OFFERED || is_spare && found.iter().any(Fix::keeps_call) {
            break;
        }
        let Some(with) = profile.adding(name) else { continue };
        let brings =
            |with: &Profile, fix: &Fix| with.extensions().any(|other| fix.extensions == [other]);
        let is_new = found.iter().all(|other| !brings(&with, other));
        match is_new.then(|| fix(vec![name], &with, own)).flatten() {
            Some((new, _)) if is_spare && !new.keeps_call => {}
            Some((new, true)) => laborious.push((with.extensions().count(), new)),
            Some((new, false)) => {
                // Of two extensions, the one that the other builds on is enough.
                found.retain(|other| {
                    profile.adding(other.extensions[0]).is_some_and(|own| !brings(&own, &new))
                });
                found.push(new);
            }
            None => {}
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
        found.extend(
            with.adding(second).and_then(|both| Some(fix(vec![first, second], &both, call)?.0)),
        );
    }
    // The extension has the function, even if the call would have another fault there.
    let untried =
        candidates.first().filter(|_| record.status == Status::Unavailable).map(|(name, own)| {
            let draft = Draft::new(
                Effect::Needs,
                Vec::new(),
                format!("enable {name}, and call {}", own.name()),
            );
            let mut fix = Fix::new(profile.tables(), call.name(), draft);
            (fix.extensions, fix.keeps_call) = (vec![*name], own.function() == call.function());
            fix
        });
    if found.is_empty() {
        found.extend(
            laborious
                .into_iter()
                .min_by_key(|(brought, _)| *brought)
                .map(|(_, own)| own)
                .or(untried),
        );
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
