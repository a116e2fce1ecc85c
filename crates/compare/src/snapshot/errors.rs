//! The rules that the functions of one topic can break, and what each gives.

use std::collections::{BTreeMap, BTreeSet};

use glverdict::registry::Named;
use glverdict::{Answer, Breach, Call, Profile, Verdict};
use glverdict_profile::schema::OnProxy;
use glverdict_profile::vocabulary::{Rule, Topic};

use super::Rows;
use crate::diff::argument;
use crate::words;

#[derive(Default)]
pub(super) struct Errors {
    /// By a rule's place in the catalogue: the rule, and its answers on a real target and on a proxy.
    rules: BTreeMap<usize, (Rule, [Option<String>; 2])>,
    takes_proxies: bool,
}

/// Whether a rule says only what the engine knows of some texels.
fn is_about_texels(rule: Rule) -> bool {
    matches!(rule, Rule::TexelsUndefined | Rule::TexelsUnknown)
}

impl Errors {
    pub fn add(&mut self, call: &Call, verdict: &Verdict) {
        let target =
            argument(call, "target").and_then(|name| verdict.profile().tables().targets.get(name));
        let on_proxy = target.is_some_and(|target| target.proxy);
        self.takes_proxies |= on_proxy && !verdict.is_refused();
        for breach in verdict.breaches().filter(|breach| !is_about_texels(breach.rule())) {
            let (_, answers) =
                self.rules.entry(breach.rule() as usize).or_insert((breach.rule(), [None, None]));
            answers[usize::from(on_proxy)].get_or_insert_with(|| answer(breach, verdict));
        }
    }

    pub fn rows(self, profile: &Profile, topic: Topic) -> Rows {
        let mut rows = BTreeSet::new();
        for (rule, [real, proxy]) in self.rules.into_values() {
            let spec = profile.tables().rules.get(topic, rule);
            let is_forgiven = self.takes_proxies
                && spec.is_some_and(|spec| spec.on_proxy == OnProxy::Unsupported);
            let proxy = proxy
                .or(is_forgiven.then(|| "GL_NO_ERROR".into()))
                .filter(|own| Some(own) != real.as_ref());
            rows.extend(real.map(|answer| (rule.id().into(), vec![answer])));
            rows.extend(proxy.map(|answer| (format!("{} on a proxy", rule.id()), vec![answer])));
        }
        rows.into_iter().collect()
    }
}

fn answer(breach: Breach, verdict: &Verdict) -> String {
    let is_status = verdict.function().contains("FramebufferStatus");
    match verdict.answer() {
        _ if breach.stops() && breach.error() == 0 => "undefined".into(),
        Some(Answer::Integers(status))
            if is_status && breach.rule() != Rule::FramebufferSupportOptional =>
        {
            Named(status[0] as u32).to_string()
        }
        _ => words::errors(breach.error(), breach.allowed().iter().map(|error| error as u32)),
    }
}
