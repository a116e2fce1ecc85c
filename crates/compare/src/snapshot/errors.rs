//! The rules that the functions of one topic can break, and what each gives.

use std::collections::{BTreeSet, HashMap};

use glverdict::registry::Named;
use glverdict::tables::{OnProxy, Rule, Severity, Topic};
use glverdict::{Answer, Call, Profile, Verdict, Violation};

use super::Rows;
use crate::words::{self, argument};

#[derive(Default)]
pub(super) struct Errors {
    /// Each rule's answers on a real target and on a proxy.
    rules: HashMap<Rule, [Option<String>; 2]>,
    takes_proxies: bool,
}

impl Errors {
    pub fn add(&mut self, call: &Call, verdict: &Verdict) {
        let target =
            argument(call, "target").and_then(|name| verdict.profile().tables().targets.get(name));
        let on_proxy = target.is_some_and(|target| target.proxy);
        self.takes_proxies |= on_proxy && !verdict.is_refused();
        let is_of_profile = |own: &Violation| !own.is_about_texels() && !own.is_about_model();
        for violation in verdict.iter().filter(is_of_profile) {
            let answers = self.rules.entry(violation.kind()).or_default();
            answers[usize::from(on_proxy)].get_or_insert_with(|| answer(violation, verdict));
        }
    }

    pub fn rows(self, profile: &Profile, topic: Topic) -> Rows {
        let mut rows = BTreeSet::new();
        for (rule, [real, proxy]) in self.rules {
            let spec = profile.tables().rules.get(topic, rule);
            let is_forgiven = self.takes_proxies
                && spec.is_some_and(|spec| spec.on_proxy == OnProxy::Unsupported);
            let proxy = proxy.or(is_forgiven.then(|| "GL_NO_ERROR".into()));
            let proxy = proxy.filter(|own| Some(own) != real.as_ref());
            rows.extend(real.map(|answer| (rule.id().into(), vec![answer])));
            rows.extend(proxy.map(|answer| (format!("{} on a proxy", rule.id()), vec![answer])));
        }
        rows.into_iter().collect()
    }
}

fn answer(violation: Violation, verdict: &Verdict) -> String {
    match verdict.answer() {
        _ if violation.refuses() && violation.error().is_none() => "undefined".into(),
        _ if violation.severity() == Severity::Fails => "not built".into(),
        Some(Answer::Integers(status)) if violation.severity() == Severity::Incomplete => {
            Named(status[0] as u32).to_string()
        }
        _ => words::errors(
            violation.error().unwrap_or(0),
            violation.allowed().iter().map(|error| error as u32),
        ),
    }
}
