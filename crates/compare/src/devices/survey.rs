//! The counts of a survey of devices, and their causes in words.

use std::collections::BTreeSet;
use std::fmt;

use super::causes::{self, Cause, call_name, count};
use super::classes::Class;
use super::{Devices, Judgement};
use crate::words::{abridged, wrapped};

const MOST_NAMES: usize = 4;

/// On how many devices a program is valid, and why not on the others.
#[derive(Clone, Debug)]
pub struct Survey {
    devices: usize,
    valid: usize,
    not_judged: usize,
    unjudged: Vec<String>,
    unreadable: usize,
    causes: Vec<Cause>,
    calls_left_out: usize,
    best_change: Option<(usize, String)>,
}

impl Survey {
    pub(super) fn new(devices: &Devices, classes: Vec<Class>) -> Self {
        let (mut valid, mut not_judged, mut unjudged) = (0, 0, BTreeSet::new());
        for class in &classes {
            let Judgement { refusals, unjudged: own } = &class.judgement;
            if refusals.is_empty() && own.is_empty() {
                valid += count(class.kinds.iter().copied());
                continue;
            }
            not_judged +=
                count(class.kinds.iter().copied().filter(|kind| !causes::is_stopped(class, kind)));
            unjudged.extend(own.iter().filter(|_| refusals.is_empty()));
        }
        let (causes, calls_left_out) = causes::of(&classes);
        Self {
            devices: devices.count(),
            valid,
            not_judged,
            unjudged: unjudged.into_iter().map(|own: &str| own.to_owned()).collect(),
            unreadable: devices.unreadable().len(),
            calls_left_out,
            best_change: causes::best_change(devices, &classes),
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

    /// On how many no call is sure to be refused, but some needs an extension that is not modelled, or a
    /// limit that is not listed.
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

    /// The change to one kind of call that leaves the most devices with no refusal, and how many those are.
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
            write!(out, " Not sure on {} more.", self.not_judged)?;
        }
        if self.unreadable > 0 {
            write!(out, " Files that could not be read: {}.", self.unreadable)?;
        }
        writeln!(out)?;
        if !self.unjudged.is_empty() {
            let names = abridged(&self.unjudged, MOST_NAMES);
            let text = format!(
                "Some devices have an extension that is not modelled, and that decides {names}."
            );
            out.write_str(&wrapped("", "  ", &text))?;
        }
        for cause in &self.causes {
            let what = match (&cause.lack, &cause.unlisted) {
                (_, Some(limit)) => {
                    format!("do not list {limit}, and the least of their version is too little")
                }
                (Some(lack), _) => format!("lack {lack}"),
                _ => "refuse the call as it is written".into(),
            };
            let heading = format!("{} ({}) {what}", cause.devices, self.share(cause.devices));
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
            out.write_str(&wrapped("  GPUs: ", "    ", &abridged(&families, MOST_NAMES)))?;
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
                writeln!(out, "\nNo one change wins a device.")
            }
            None => Ok(()),
        }
    }
}
