//! The counts of a survey of devices, and their causes in words.

use std::cmp::Reverse;
use std::fmt;

use glverdict::text::join;
use glverdict::{Effect, Verdict};

use super::Devices;
use super::classes::Class;
use crate::words::{abridged, grouped, wrapped};

/// How many refused calls get their causes worked out, which takes a search for each.
const MOST_CALLS: usize = 20;

const MOST_FAMILIES: usize = 4;

/// On how many devices a program is valid, and why not on the others.
#[derive(Clone, Debug)]
pub struct Survey {
    devices: usize,
    valid: usize,
    not_judged: usize,
    unreadable: usize,
    causes: Vec<Cause>,
    calls_left_out: usize,
    best_change: Option<(usize, String)>,
}

/// One reason for which some devices refuse one call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cause {
    /// Where the call stands. Empty if it stands alone.
    pub place: String,
    /// Its verdict on the least that some of the devices have.
    pub verdict: Verdict,
    /// What they lack, such as an extension.
    pub lack: String,
    /// How many devices it holds on.
    pub devices: usize,
    /// Their GPU families with the count of each, the commonest first.
    pub families: Vec<(String, usize)>,
}

fn count(class: &Class) -> usize {
    class.kinds.iter().map(|own| own.families.len()).sum()
}

/// What would make the call valid as it stands.
fn lack(verdict: &Verdict) -> String {
    let need = verdict.fixes().iter().find(|own| own.effect() == Effect::Needs).map(|fix| {
        let limits = fix.limits().iter().map(|(name, value)| format!("a {name} of {value}"));
        join(fix.extensions().iter().map(|own| own.to_string()).chain(limits), "and")
    });
    need.unwrap_or_else(|| format!("what {} does not offer", verdict.profile().name()))
}

fn call_name(place: &str, function: &str) -> String {
    if place.is_empty() { function.into() } else { format!("{function} at {place}") }
}

/// The call that alone stops the most devices, with how many and the fix that suits most of them.
fn best_change(classes: &[Class]) -> Option<(usize, String)> {
    let alone = classes.iter().filter_map(|class| match &class.judgement.refusals[..] {
        [only] => Some(((&only.place, only.verdict.function()), (count(class), &only.verdict))),
        _ => None,
    });
    let total = |all: &[(usize, &Verdict)]| all.iter().map(|own| own.0).sum::<usize>();
    let ((place, function), stopped) =
        grouped(alone).into_iter().max_by_key(|(_, all)| total(all))?;
    let offers = stopped.iter().flat_map(|(count, verdict)| {
        let fixes = verdict
            .fixes()
            .iter()
            .filter(|own| own.extensions().is_empty() && own.limits().is_empty());
        fixes.map(move |fix| ((fix.effect(), fix.note()), *count))
    });
    let wins = grouped(offers).into_iter().map(|(fix, counts)| (counts.iter().sum::<usize>(), fix));
    let call = call_name(place, function);
    Some(match wins.min_by_key(|(count, _)| Reverse(*count)) {
        Some((count, (effect, note))) => {
            let share = if count < total(&stopped) {
                format!(" On {count} of them")
            } else {
                " There".into()
            };
            (
                total(&stopped),
                format!(
                    "replace {call} where it is refused.{share}, {note} [{}]",
                    <&str>::from(effect)
                ),
            )
        }
        None => (total(&stopped), format!("do without {call} where it is refused")),
    })
}

impl Survey {
    pub(super) fn new(devices: &Devices, classes: Vec<Class>) -> Self {
        let passing = |is_judged: bool| {
            let own = classes.iter().filter(|own| own.judgement.refusals.is_empty());
            own.filter(|own| (own.judgement.unjudged == 0) == is_judged).map(count).sum()
        };
        let refusals = classes.iter().flat_map(|class| {
            class
                .judgement
                .refusals
                .iter()
                .map(move |own| ((&own.place, own.verdict.function()), (class, &own.verdict)))
        });
        let mut calls = grouped(refusals);
        calls.sort_by_key(|(_, all)| {
            Reverse(all.iter().map(|(class, _)| count(class)).sum::<usize>())
        });
        let each =
            crate::parallel::map(&calls[..calls.len().min(MOST_CALLS)], |((place, _), all)| {
                let lacks = grouped(all.iter().map(|own| (lack(own.1), own)));
                Vec::from_iter(lacks.into_iter().map(|(lack, members)| {
                    let names = members
                        .iter()
                        .flat_map(|(class, _)| &class.kinds)
                        .flat_map(|own| &own.families);
                    let families = grouped(names.map(|own| (own.clone(), ()))).into_iter();
                    let mut families =
                        Vec::from_iter(families.map(|(name, all)| (name, all.len())));
                    families.sort_by_key(|(name, count)| (Reverse(*count), name.clone()));
                    let devices = families.iter().map(|own| own.1).sum();
                    Cause {
                        place: place.to_string(),
                        verdict: members[0].1.clone(),
                        lack,
                        devices,
                        families,
                    }
                }))
            });
        let mut causes = Vec::from_iter(each.into_iter().flatten());
        causes.sort_by_key(|own| Reverse(own.devices));
        Self {
            devices: devices.count(),
            valid: passing(true),
            not_judged: passing(false),
            unreadable: devices.unreadable().len(),
            calls_left_out: calls.len().saturating_sub(MOST_CALLS),
            best_change: best_change(&classes),
            causes,
        }
    }

    /// How many devices there are.
    pub fn devices(&self) -> usize {
        self.devices
    }

    /// On how many every call was judged, and none refused.
    pub fn valid(&self) -> usize {
        self.valid
    }

    /// On how many none was refused, but some call could not be judged.
    pub fn not_judged(&self) -> usize {
        self.not_judged
    }

    /// On how many some call is refused.
    pub fn refused(&self) -> usize {
        self.devices - self.valid - self.not_judged
    }

    /// The causes of the twenty calls that most devices refuse, the commonest first.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// The change to one call that leaves the most devices with no refusal, and how many those are.
    pub fn best_change(&self) -> Option<(usize, &str)> {
        self.best_change.as_ref().map(|(count, text)| (*count, &**text))
    }

    fn share(&self, count: usize) -> String {
        // Rounding must not turn "nearly all" into all.
        format!("{:.1}%", (count * 1000 / self.devices.max(1)) as f64 / 10.0)
    }
}

impl fmt::Display for Survey {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            out,
            "Valid on {} of {} devices ({}).",
            self.valid,
            self.devices,
            self.share(self.valid)
        )?;
        if self.not_judged > 0 {
            write!(
                out,
                " On {} more nothing is refused, but not every call is judged.",
                self.not_judged
            )?;
        }
        if self.unreadable > 0 {
            write!(out, " Files that could not be read: {}.", self.unreadable)?;
        }
        writeln!(out)?;
        for cause in &self.causes {
            let heading =
                format!("{} ({}) lack {}", cause.devices, self.share(cause.devices), cause.lack);
            write!(out, "\n{}", wrapped("* ", "  ", &heading))?;
            let mut faults =
                cause.verdict.iter().filter(|own| own.refuses()).chain(cause.verdict.iter());
            let message = faults.next().map(|own| format!("{} [{}]", own.message(), own.rule()));
            let call = call_name(&cause.place, cause.verdict.function());
            out.write_str(&wrapped(
                "  ",
                "    ",
                &format!("{call}: {}", message.unwrap_or_default()),
            ))?;
            let families = Vec::from_iter(
                cause.families.iter().map(|(name, count)| format!("{name} ({count})")),
            );
            out.write_str(&wrapped("  GPUs: ", "    ", &abridged(&families, MOST_FAMILIES)))?;
        }
        if self.calls_left_out > 0 {
            writeln!(out, "\nFurther calls that some devices refuse: {}.", self.calls_left_out)?;
        }
        match self.best_change() {
            Some((count, change)) => {
                let text = format!("The one change that wins the most devices, {count}: {change}");
                write!(out, "\n{}", wrapped("", "  ", &text))
            }
            None if self.refused() > 0 => {
                writeln!(out, "\nNo change to one call alone wins a device.")
            }
            None => Ok(()),
        }
    }
}
