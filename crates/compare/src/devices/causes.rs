//! Why some devices refuse a program, and which change would win the most of them.

use std::cmp::Reverse;

use glverdict::registry::Named;
use glverdict::text::join;
use glverdict::{Fix, Status, Verdict, Violation};

use super::classes::Class;
use super::{Devices, Kind, Refusal};
use crate::words::grouped;

/// How many refused calls get their causes worked out, which takes a search for each.
const MOST_CALLS: usize = 20;

/// One reason for which some devices refuse one call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// Where the call stands. Empty if it stands alone.
    pub place: String,
    /// Its verdict on the least that some of the devices have.
    pub verdict: Verdict,
    /// The extension or the limit with which they would take the call as it stands, if there is one.
    pub lack: Option<String>,
    /// The limit that refuses it, if the devices do not list that. They may take the call all the same.
    pub unlisted: Option<String>,
    /// How many devices it holds on.
    pub devices: usize,
    /// Their GPU families with the count of each, the commonest first.
    pub families: Vec<(String, usize)>,
}

pub(super) fn count<'a>(kinds: impl Iterator<Item = &'a Kind>) -> usize {
    kinds.map(|own| own.families.len()).sum()
}

pub(super) fn call_name(place: &str, function: &str) -> String {
    if place.is_empty() { function.into() } else { format!("{function} at {place}") }
}

/// The limit that a violation holds an argument against.
fn limit_behind(verdict: &Verdict, fault: &Violation) -> Option<u32> {
    let named = fault
        .values()
        .find(|(name, value)| matches!(*name, "limit_name" | "alignment_name") && *value != 0);
    let named = named.map(|own| own.1 as u32);
    // A range may have a limit at one end and be left at the other.
    named.or_else(|| {
        fault.limit().filter(|_| verdict.fixes().iter().any(|own| !own.limits().is_empty()))
    })
}

/// The limit that alone refuses a call, if some devices have it only from their version.
fn unlisted(verdict: &Verdict, kind: &Kind) -> Option<u32> {
    let faults = verdict.iter().filter(Violation::refuses);
    let mut limits =
        faults.map(|own| limit_behind(verdict, &own).filter(|it| !kind.listed.contains(it)));
    let first = limits.next()??;
    limits.all(|own| own.is_some()).then_some(first)
}

/// Whether some devices of a class are sure to refuse a call.
pub(super) fn is_stopped(class: &Class, kind: &Kind) -> bool {
    class.judgement.refusals.iter().any(|own| unlisted(&own.verdict, kind).is_none())
}

/// What would make the call valid as it stands.
fn lack(verdict: &Verdict) -> Option<String> {
    let of_fix = verdict.fixes().iter().find(|own| own.keeps_call() || !own.limits().is_empty());
    let of_fix = of_fix.map(|fix| {
        let limits = fix.limits().iter().map(|(name, value)| format!("a {name} of {value}"));
        join(fix.extensions().iter().map(|own| own.to_string()).chain(limits), "and")
    });
    of_fix.or_else(|| {
        let (profile, fault) = (verdict.profile(), verdict.iter().find(Violation::refuses)?);
        if let Some(limit) = limit_behind(verdict, &fault) {
            return Some(format!("a better {}", Named(limit)));
        }
        let names = match verdict.status() {
            Status::Unavailable => {
                let function = glverdict::registry::Function::named(verdict.function())?;
                let bringing = profile.extensions_with(function).into_iter();
                bringing.filter(|(_, own)| *own == function).map(|(name, _)| name).collect()
            }
            _ => {
                let value =
                    fault.subject().filter(|own| !profile.tables().functions.has_enum(*own))?;
                let mut names = profile.extensions_with_enum(value);
                // A modelled extension would be among the fixes if it were enough.
                names.retain(|own| {
                    !glverdict::Profile::is_modelled_extension(own) || verdict.fixes().is_empty()
                });
                names
            }
        };
        (!names.is_empty()).then(|| join(names.iter().take(2), "or"))
    })
}

/// The causes of the calls that most devices refuse, and how many further calls there are.
pub(super) fn of(classes: &[Class]) -> (Vec<Cause>, usize) {
    let refusals = classes.iter().flat_map(|class| {
        let each = class.judgement.refusals.iter();
        each.map(move |own| ((&own.place, own.verdict.function()), (class, &own.verdict)))
    });
    let mut calls = grouped(refusals);
    calls.sort_by_key(|(_, all)| {
        Reverse(count(all.iter().flat_map(|own| own.0.kinds.iter().copied())))
    });
    let each = crate::parallel::map(&calls[..calls.len().min(MOST_CALLS)], |((place, _), all)| {
        let by_kind = all.iter().flat_map(|(class, verdict)| {
            let lack = lack(verdict);
            class
                .kinds
                .iter()
                .map(move |kind| ((lack.clone(), unlisted(verdict, kind)), (*kind, *verdict)))
        });
        Vec::from_iter(grouped(by_kind).into_iter().map(|((lack, unlisted), members)| {
            let names = members.iter().flat_map(|(kind, _)| &kind.families);
            let families = grouped(names.map(|own| (own.clone(), ()))).into_iter();
            let mut families = Vec::from_iter(families.map(|(name, all)| (name, all.len())));
            families.sort_by_key(|(name, count)| (Reverse(*count), name.clone()));
            Cause {
                place: place.to_string(),
                verdict: members[0].1.clone(),
                lack: lack.filter(|_| unlisted.is_none()),
                unlisted: unlisted.map(|own| Named(own).to_string()),
                devices: families.iter().map(|own| own.1).sum(),
                families,
            }
        }))
    });
    let mut causes = Vec::from_iter(each.into_iter().flatten());
    causes.sort_by_key(|own| Reverse(own.devices));
    (causes, calls.len().saturating_sub(MOST_CALLS))
}

/// Calls of one function that are refused for the same enum take the same change.
fn is_alike(one: &Refusal, other: &Refusal) -> bool {
    let subject = |own: &Refusal| {
        own.verdict.iter().find(Violation::refuses).map(|it| (it.kind(), it.subject()))
    };
    one.verdict.function() == other.verdict.function() && subject(one) == subject(other)
}

/// The kind of call that alone stops the most devices, with how many and the fix that suits most of them.
pub(super) fn best_change(devices: &Devices, classes: &[Class]) -> Option<(usize, String)> {
    let alone = classes.iter().filter_map(|class| {
        let (first, others) = class.judgement.refusals.split_first()?;
        let kinds =
            Vec::from_iter(class.kinds.iter().copied().filter(|own| is_stopped(class, own)));
        let key = (&first.place, first.verdict.function(), others.len());
        (others.iter().all(|own| is_alike(first, own)) && !kinds.is_empty())
            .then_some((key, (kinds, &first.verdict)))
    });
    let total =
        |all: &[(Vec<&Kind>, &Verdict)]| count(all.iter().flat_map(|own| own.0.iter().copied()));
    let ((place, function, further), stopped) =
        grouped(alone).into_iter().max_by_key(|(_, all)| total(all))?;
    let can_take = |fix: &Fix, kind: &Kind| {
        let has = |name: &&str| {
            devices.extensions.get_index_of(*name).is_some_and(|own| kind.extensions.contains(&own))
        };
        fix.limits().is_empty() && fix.extensions().iter().all(has)
    };
    let offers = stopped.iter().flat_map(|(kinds, verdict)| {
        verdict.fixes().iter().map(|fix| {
            (
                (fix.effect(), fix.note()),
                count(kinds.iter().copied().filter(|own| can_take(fix, own))),
            )
        })
    });
    let wins = grouped(offers).into_iter().map(|(fix, counts)| (counts.iter().sum::<usize>(), fix));
    let mut call = call_name(place, function);
    if further > 0 {
        call += &format!(" and {further} more like it");
    }
    // A fix that keeps the picture is worth more than one that suits a few more devices.
    let best = wins.filter(|own| own.0 > 0).min_by_key(|(count, (effect, _))| {
        (*effect == glverdict::Effect::Changes || 2 * count < total(&stopped), Reverse(*count))
    });
    let text = match best {
        Some((count, (effect, note))) => {
            let share = if count < total(&stopped) {
                format!("On {count} of them")
            } else {
                "There".into()
            };
            format!(
                "replace {call} where it is refused. {share}, {note} [{}]",
                <&str>::from(effect)
            )
        }
        None => format!("do without {call} where it is refused"),
    };
    Some((total(&stopped), text))
}
