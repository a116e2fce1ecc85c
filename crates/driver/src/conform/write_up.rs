//! Turns a group into a departure that is ready for a bug report.

use std::collections::HashMap;
use std::fmt::Write;

use glverdict::conformance::{Mark, citation};
use glverdict::registry::Named;
use glverdict::tables::LimitNumbers;
use glverdict::walk::fewest;
use glverdict::{Context, Profile, Verdict};

use super::assess::allowed_names;
use super::baseline::Line;
use super::cause::{DepartureCause, violations};
use super::groups::Group;
use super::{Baseline, Departure, Kind, Script};
use crate::device::limit_queries;

/// Something that a device has beyond the profile that it was opened for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Addition {
    Extension(String),
    /// The device's value for this limit.
    Limit(u32),
}

pub(super) struct Writer<'a> {
    /// What scripts call the profile that the device was opened for.
    name: &'a str,
    asked: &'a Profile,
    device: &'a Profile,
    additions: Vec<Addition>,
    profiles: HashMap<Vec<Addition>, Option<Profile>>,
}

impl<'a> Writer<'a> {
    pub fn new(name: &'a str, asked: &'a Profile, device: &'a Profile) -> Self {
        let extensions =
            device.extensions().filter(|name| asked.extensions().all(|own| own != *name));
        let limits = device.tables().all_limits.rows().iter();
        let limits = limits.filter(|own| asked.tables().all_limits.get(own.name()) != Some(own));
        let limits = limits.map(|own| Addition::Limit(own.name()));
        let additions =
            extensions.map(|name| Addition::Extension(name.into())).chain(limits).collect();
        Self { name, asked, device, additions, profiles: HashMap::new() }
    }

    /// A departure for each limit that is lower than the profile guarantees.
    pub fn low_limits(&self, baseline: &Baseline) -> Vec<Departure> {
        let low = self.asked.tables().all_limits.rows().iter().filter_map(|least| {
            let value = self.limit(least.name()).filter(|value| !value.covers(least))?;
            let (query, limit) = (limit_queries(self.asked, least).remove(0), Named(least.name()));
            let bound = if value.numbers() < least.numbers() { "at least" } else { "within" };
            let marks = [Mark::Condition(limit.to_string())].into();
            let cause = DepartureCause { kind: Kind::WrongState, marks };
            Some(Departure {
                kind: cause.kind,
                cause: Line::of(&cause).to_string(),
                rule: "limit",
                function: query.name(),
                got: value.to_string(),
                allowed: vec![least.to_string()],
                message: format!("{limit} is {value}, but must be {bound} {least}"),
                spec: self.device.tables().rules.title().to_owned(),
                script: format!("@profile {}\n{query}\n", self.name),
                values: Vec::new(),
                count: 1,
                is_known: baseline.covers(&cause),
            })
        });
        low.collect()
    }

    fn limit(&self, name: u32) -> Option<&'a LimitNumbers> {
        self.device.tables().all_limits.get(name)
    }

    pub fn departure(&mut self, group: Group) -> Departure {
        let Group { cause, script, symptom, count, is_known, values, .. } = group;
        let mut gl = Context::new(self.device);
        let verdicts: Vec<_> = script.iter().map(|call| gl.call(call)).collect();
        let verdict = &verdicts[verdicts.len() - 1];
        let violations = violations(symptom.kind, verdict);
        let (rule, spec) = match (violations.first(), symptom.kind) {
            (Some(violation), _) => (violation.rule(), violation.spec()),
            (_, Kind::WrongTexels) => ("texels", citation(self.device, &script)),
            (_, Kind::WrongState) => ("state", citation(self.device, &script)),
            _ => ("valid-call", citation(self.device, &script[script.len() - 1..])),
        };
        let (function, got) = (verdict.function(), &symptom.got);
        let mut message = match (&symptom.detail, symptom.kind) {
            (Some(detail), _) => format!("{function}: {detail}"),
            (_, Kind::ValidRefused) => format!("{function} is valid, but gives {got}"),
            _ => format!("{function} gives {got}, not {}", symptom.allowed.join(" or ")),
        };
        message.extend(violations.first().map(|violation| format!(": {}", violation.message())));
        let mut text = self.header(&script, &verdicts);
        for (index, (call, verdict)) in script.iter().zip(&verdicts).enumerate() {
            let is_last = index + 1 == script.len();
            let allowed = allowed_names(verdict);
            let is_about_error =
                is_last && !matches!(symptom.kind, Kind::WrongTexels | Kind::WrongState);
            _ = match (verdict.is_refused() || is_about_error) && !allowed.is_empty() {
                true => writeln!(text, "{call} => {}", allowed.join(" | ")),
                false => writeln!(text, "{call}"),
            };
        }
        Departure {
            kind: symptom.kind,
            cause: Line::of(&cause).to_string(),
            rule,
            function,
            got: symptom.got,
            allowed: symptom.allowed,
            message,
            spec,
            script: text,
            values: values.into_iter().collect(),
            count,
            is_known,
        }
    }

    /// The directives for the fewest additions with which the calls get the same verdicts.
    fn header(&mut self, script: &Script, verdicts: &[Verdict]) -> String {
        let needed = fewest(self.additions.clone(), |additions| {
            let Some(profile) = self.profile(additions) else { return false };
            let mut gl = Context::new(&profile);
            script.iter().zip(verdicts).all(|(call, verdict)| {
                let other = gl.call(call);
                let gist = |it: &Verdict| (it.allowed(), it.answer(), it.violations().len());
                profile.has_function(call.name()) && gist(&other) == gist(verdict)
            })
        });
        let limits = needed.iter().filter_map(|addition| match addition {
            Addition::Limit(name) => self.limit(*name).map(|own| match own.numbers() {
                [_] => format!("@limit {} {own}\n", Named(*name)),
                _ => format!("@limit {} {{{own}}}\n", Named(*name)),
            }),
            Addition::Extension(_) => None,
        });
        format!("@profile {}\n{}", self.extended_name(&needed), limits.collect::<String>())
    }

    fn extended_name(&self, additions: &[Addition]) -> String {
        additions.iter().fold(self.name.into(), |name, addition| match addition {
            Addition::Extension(extension) => format!("{name}+{extension}"),
            Addition::Limit(..) => name,
        })
    }

    fn profile(&mut self, additions: &[Addition]) -> Option<Profile> {
        let name = self.extended_name(additions);
        let limits = additions.iter().filter_map(|addition| match addition {
            Addition::Limit(name) => Some((Named(*name).to_string(), self.limit(*name)?.numbers())),
            Addition::Extension(_) => None,
        });
        let limits: Vec<_> = limits.collect();
        let load = || Profile::named(&name).ok()?.with_limits(limits).ok();
        self.profiles.entry(additions.to_vec()).or_insert_with(load).clone()
    }
}
