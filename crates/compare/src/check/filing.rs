//! Decides which finding a call belongs to.

use std::hash::BuildHasher;

use glverdict::{Call, Need, Status, Verdict, Violation};
use glverdict_script::{Member, Statement, TRACER_EXTENSIONS};
use rustc_hash::FxBuildHasher;

use super::finding::{Excess, Fate, Finding};
use super::ledger::{Key, enums_at_fault, first};
use super::{Check, contexts, listed};

/// One cause of a call's trouble.
struct Cause<'v> {
    violations: Vec<Violation<'v>>,
    /// The finding that each follows from.
    roots: Vec<Option<usize>>,
}

impl Cause<'_> {
    fn follows(&self) -> Option<usize> {
        self.roots.iter().copied().min().flatten()
    }
}

/// A refused call has one cause, however many rules it breaks. Each kind of warning has its own,
/// since a draw may well warn of a texture and of a buffer.
fn causes<'v>(verdict: &'v Verdict, roots: &[Option<usize>]) -> Vec<Cause<'v>> {
    let mut all: Vec<Cause> = Vec::new();
    for (position, violation) in shown_violations(verdict).into_iter().enumerate() {
        let root = roots.get(position).copied().flatten();
        let is_alike = |own: &&mut Cause| {
            verdict.fails() || (own.violations[0].kind(), own.roots[0]) == (violation.kind(), root)
        };
        match all.iter_mut().find(is_alike) {
            Some(cause) => {
                cause.violations.push(violation);
                cause.roots.push(root);
            }
            None => all.push(Cause { violations: vec![violation], roots: vec![root] }),
        }
    }
    all
}

/// A call's violations, or else those of its warnings that are about the program.
pub(super) fn shown_violations(verdict: &Verdict) -> Vec<Violation<'_>> {
    let is_shown = |own: &Violation| own.refuses() == verdict.is_refused() && !own.is_about_model();
    verdict.iter().filter(is_shown).collect()
}

fn is_of_tracer(need: Need) -> bool {
    matches!(need, Need::Extension(name) if TRACER_EXTENSIONS.contains(&name))
}

/// How a call was filed. A program repeats its faults in every frame, and to file one takes several
/// times as long as to judge it.
#[derive(Clone)]
pub(super) struct Precedent {
    group: u64,
    verdict: Verdict,
    roots: Vec<Option<usize>>,
    findings: Vec<usize>,
}

/// How many precedents are kept. A call's arguments decide which one it replaces.
pub(super) const PRECEDENTS: usize = 1024;

impl Check {
    /// Counts the last call under each of its causes. Gives its verdict, and the finding of the first.
    pub(super) fn file(
        &mut self,
        (statement, call): (&Statement, &Call),
        member: Member,
    ) -> Option<(Verdict, Option<usize>)> {
        let (gl, group) = (self.replay.context(member)?, member.share_group());
        let roots = self.blame.roots(member, gl);
        let place = FxBuildHasher.hash_one(gl.last_words()) as usize % PRECEDENTS;
        let is_alike = |own: &&Precedent| {
            own.group == group && own.roots == roots && gl.last_repeats(&own.verdict)
        };
        if let Some(Precedent { verdict, findings, .. }) =
            self.precedents[place].as_ref().filter(is_alike)
        {
            findings.iter().for_each(|index| self.ledger.findings[*index].count_call(statement));
            return Some((verdict.clone(), findings.first().copied()));
        }
        let verdict = self.replay.brief_verdict(member)?;
        let causes = causes(&verdict, &roots);
        let findings = Vec::from_iter(
            causes.iter().map(|cause| self.file_cause((statement, call), &verdict, group, cause)),
        );
        let earliest = findings.first().copied();
        if let Some(index) = earliest.filter(|_| verdict.status() == Status::Unavailable) {
            self.ledger.note_missing(call, group, index);
        }
        self.precedents[place] =
            Some(Precedent { group, verdict: verdict.clone(), roots, findings });
        Some((verdict.clone(), earliest))
    }

    fn file_cause(
        &mut self,
        (statement, call): (&Statement, &Call),
        verdict: &Verdict,
        group: u64,
        cause: &Cause,
    ) -> usize {
        let (violations, is_detailed) = (&cause.violations, self.ledger.is_detailed());
        let mut key = Key { function: call.name(), follows: cause.follows(), ..Key::default() };
        key.apart = Some(group)
            .filter(|_| is_detailed && contexts::may_be_thrown_away(&self.replay, group));
        let mut last = None;
        let rules = violations.iter().flat_map(|one| [one.kind(), one.cause_rule()]);
        key.rules = first(rules.filter(|rule| last.replace(*rule) != Some(*rule)));
        key.values = first(enums_at_fault(call, if is_detailed { violations } else { &[] }));
        let index = match self.ledger.find(&key) {
            Some(index) => index,
            None => {
                let finding = self.new_finding(statement, verdict, group, cause);
                self.ledger.add(key, finding)
            }
        };
        let finding = &mut self.ledger.findings[index];
        finding.count_call(statement);
        if let Some(Excess { amount: most, .. }) = finding.excess {
            let amount = |one: &Violation| call.arguments()[*one.arguments().first()?].as_int();
            let amount = violations.iter().filter_map(amount).max().unwrap_or(0);
            if most < amount {
                finding.excess =
                    self.replay.whole_verdict(statement).map(|verdict| Excess { amount, verdict });
            }
        }
        index
    }

    #[cold]
    fn new_finding(
        &mut self,
        statement: &Statement,
        verdict: &Verdict,
        group: u64,
        cause: &Cause,
    ) -> Finding {
        let whole = verdict.is_refused().then(|| self.replay.whole_verdict(statement)).flatten();
        let is_of_other_cause =
            |one: &Violation| !verdict.fails() && one.kind() != cause.violations[0].kind();
        let verdict = whole.as_ref().unwrap_or(verdict).muting(|one| {
            one.is_about_model() || self.muted.contains(&one.rule()) || is_of_other_cause(one)
        });
        let (violations, untraced) = (shown_violations(&verdict), self.replay.untraced().clone());
        // An image may be missing only because the call that defined it was not recorded.
        let lacks_image =
            cause.follows().is_none() && violations.iter().all(Violation::is_about_missing_image);
        let suspects = listed(&untraced.defining_images()).filter(|_| lacks_image);
        let fate = match violations.is_empty() {
            true => Fate::Muted,
            false if suspects.is_some() && untraced.are_meant() => Fate::Dropped,
            false
                if self.is_disguised
                    && self.replay.needs_of_driver(statement, is_of_tracer).is_some() =>
            {
                Fate::Unsure
            }
            false => Fate::Shown,
        };
        let mut finding = Finding::new(statement, group, fate, verdict.clone());
        let limit = violations.first().and_then(Violation::limit).filter(|_| verdict.is_refused());
        finding.excess = limit.map(|_| Excess { amount: i64::MIN, verdict: verdict.clone() });
        let asked = statement.call().zip(violations.first()).filter(|_| violations.len() == 1);
        finding.query =
            asked.and_then(|(call, only)| self.replay.driver(group).query_behind_read(call, only));
        if let Some([Need::Limit(name, _)]) =
            self.replay.needs_of_driver(statement, Need::is_alignment).as_deref()
        {
            finding.query = Some(*name);
        }
        finding.doubt = suspects.map(|names| {
            format!("if the program defines the image with {names}, apitrace has not recorded that")
        });
        let with_root = |has: bool| {
            let all = cause.violations.iter().zip(&cause.roots);
            all.filter(move |(_, root)| root.is_some() == has).map(|(one, _)| one.rule())
        };
        if with_root(false).any(|own| !self.muted.contains(&own)) {
            finding.inherited =
                with_root(true).filter(|rule| with_root(false).all(|own| own != *rule)).collect();
        }
        finding
    }
}
