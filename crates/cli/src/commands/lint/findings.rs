//! Judges the calls of some files on one profile, each alone.

use std::collections::HashMap;
use std::sync::Arc;

use glverdict::{Call, Profile, Status, Verdict, Violation, judge_alone};
use glverdict_compare::devices::Judgement;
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
    /// The verdicts on the distinct calls that are not refused.
    others: Vec<Arc<Verdict>>,
}

impl Report<'_> {
    pub fn judgement(&self) -> Judgement {
        let mut judgement = Judgement::default();
        for own in &self.findings {
            judgement.add(|| format!("{}:{}", own.file, own.call.source().line()), &own.verdict);
        }
        self.others.iter().for_each(|own| judgement.add(String::new, own));
        judgement
    }
}

/// The calls of some files without their repeats. Once its variables are unknown, most calls are like
/// many others.
pub(super) struct Distinct<'a> {
    pub calls: Vec<&'a Call<'static>>,
    /// Each call where it stands, with the positions in `calls` of its arms.
    sites: Vec<(&'a SourceFile, &'a CodeCall, Vec<usize>)>,
}

impl<'a> Distinct<'a> {
    pub fn of(files: &'a [SourceFile]) -> Self {
        let (mut calls, mut positions, mut sites) = (Vec::new(), HashMap::new(), Vec::new());
        for (file, call) in
            files.iter().flat_map(|it| it.code.calls().iter().map(move |own| (it, own)))
        {
            let arms = call.arms().iter().map(|arm| {
                *positions.entry(arm.call().to_string()).or_insert_with(|| {
                    calls.push(arm.call());
                    calls.len() - 1
                })
            });
            sites.push((file, call, arms.collect()));
        }
        Self { calls, sites }
    }
}

pub(super) fn judge<'a>(
    all: &Distinct<'a>,
    profile: &'a Profile,
    allowed: &[String],
) -> Report<'a> {
    let verdicts = parallel::map(&all.calls, |call| Arc::new(judge_alone(profile, call)));
    let others = verdicts.iter().filter(|own| !own.is_refused()).cloned().collect();
    let mut report = Report {
        profile,
        findings: Vec::new(),
        calls: 0,
        with_unknown_values: 0,
        not_modelled: 0,
        others,
    };
    for &(file, call, ref positions) in &all.sites {
        let is_muted = |own: &Violation| {
            allowed.iter().any(|it| it == own.rule()) || file.code.mutes(call, own.rule())
        };
        let finding = call.arms().iter().zip(positions).find_map(|(arm, position)| {
            let whole = Some(&verdicts[*position]).filter(|own| own.is_refused())?;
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
        report.not_modelled += u64::from(verdicts[positions[0]].status() == Status::Skipped);
        report.findings.extend(finding);
    }
    report
}
