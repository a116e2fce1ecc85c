//! Judges the calls of some files on one profile, each alone.

use std::collections::HashMap;
use std::sync::Arc;

use glverdict::{Call, Profile, Status, Verdict, Violation, judge_alone};
use glverdict_compare::parallel;
use glverdict_script::code::CodeCall;

use super::tree::SourceFile;

/// A call that fails whenever it is reached.
pub(super) struct Finding<'a> {
    pub file: &'a str,
    pub call: &'a CodeCall,
    /// The arm of an `a ? b : c` that fails, if the other may not.
    when: Option<&'a str>,
    pub verdict: Arc<Verdict>,
}

impl<'a> Finding<'a> {
    /// The `#if`s that it stands under, and its arm.
    pub fn conditions(&self) -> impl Iterator<Item = &'a str> {
        self.call.conditions().iter().map(String::as_str).chain(self.when)
    }
}

pub(super) struct Report<'a> {
    pub profile: &'a Profile,
    pub findings: Vec<Finding<'a>>,
    pub calls: u64,
    pub with_unknown_values: u64,
    pub not_modelled: u64,
}

pub(super) fn judge<'a>(
    files: &'a [SourceFile],
    profile: &'a Profile,
    allowed: &[String],
) -> Report<'a> {
    let calls =
        || files.iter().flat_map(|file| file.code.calls().iter().map(move |call| (file, call)));
    // Once its variables are unknown, most calls are like many others.
    let arms = calls().flat_map(|(_, own)| own.arms());
    let distinct: HashMap<String, &Call> =
        arms.map(|own| (own.call().to_string(), own.call())).collect();
    let distinct = Vec::from_iter(distinct);
    let verdicts = parallel::map(&distinct, |(_, call)| Arc::new(judge_alone(profile, call)));
    let verdicts: HashMap<_, _> =
        distinct.into_iter().map(|(text, _)| text).zip(verdicts).collect();

    let mut report =
        Report { profile, findings: Vec::new(), calls: 0, with_unknown_values: 0, not_modelled: 0 };
    for (file, call) in calls() {
        let is_muted = |own: &Violation| {
            allowed.iter().any(|it| it == own.rule()) || file.code.mutes(call, own.rule())
        };
        let finding = call.arms().iter().find_map(|arm| {
            let whole = Some(&verdicts[&arm.call().to_string()]).filter(|own| own.is_refused())?;
            let verdict = match whole.iter().any(|own| is_muted(&own)) {
                true => Arc::new(whole.muting(is_muted)),
                false => Arc::clone(whole),
            };
            (!verdict.violations().is_empty()).then(|| Finding {
                file: &file.name,
                call,
                when: arm.when(),
                verdict,
            })
        });
        report.calls += 1;
        report.with_unknown_values += u64::from(call.call().has_unknown());
        report.not_modelled +=
            u64::from(verdicts[&call.call().to_string()].status() == Status::Skipped);
        report.findings.extend(finding);
    }
    report
}
