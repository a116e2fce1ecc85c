//! Takes cases through the engine and the driver.

mod follow_up;

use std::collections::HashSet;
use std::ops::Range;
use std::time::Duration;

use glverdict::tables::{Rule, Topic};
use glverdict::{Call, Verdict};

use super::assess::{Assessment, HANG, Trial};
use super::cases::Batch;
use super::cause::Cause;
use super::excuse::Excuses;
use super::groups::{Group, Groups};
use super::plan::{Plan, Role};
use super::{Baseline, Kind, Report};
use crate::calls::uint;
use crate::{Error, Outcome};

/// Bounds what is sent again after a driver has gone its own way.
const MOST_STEPS: usize = 600;
/// Each crash costs a new process.
const MOST_CRASHES: u64 = 3;
/// How long a call may take before it is looked into.
const SUSPICIOUS: Duration = Duration::from_millis(700);

/// Makes calls in a new context, with a time-out for each. Tests put a driver with known faults here.
pub(super) type Driver<'a> =
    dyn FnMut(&[Call<'static>], Duration) -> Result<Vec<Outcome>, Error> + Send + 'a;

pub(super) struct Runner<'a> {
    driver: Box<Driver<'a>>,
    timeout: Duration,
    empty: Plan,
    excuses: &'a Excuses,
    baseline: &'a Baseline,
    pub groups: Groups,
    pub report: Report,
}

/// How far a batch has come.
#[derive(Default)]
struct Progress {
    /// The first call that has not been judged.
    next: usize,
    /// The calls that are left out, since the driver and the engine part ways there.
    dropped: HashSet<usize>,
}

/// The rules that a verdict holds against a call.
fn rules(verdict: &Verdict) -> Vec<&'static str> {
    verdict.violations().iter().map(|violation| violation.rule()).collect()
}

impl<'a> Runner<'a> {
    pub fn new(
        driver: Box<Driver<'a>>,
        empty: Plan,
        excuses: &'a Excuses,
        baseline: &'a Baseline,
    ) -> Self {
        let stated = &empty.gl.profile().tables().rules;
        let is_on = |rule: &Rule| Topic::built_in().any(|topic| stated.get(topic, *rule).is_some());
        let rules = Rule::all().filter(is_on).map(|rule| (rule.id(), 0)).collect();
        let report = Report { rules, ..Report::default() };
        Self {
            driver,
            timeout: SUSPICIOUS,
            empty,
            excuses,
            baseline,
            groups: Groups::default(),
            report,
        }
    }

    pub fn run(&mut self, batch: &Batch) -> Result<(), Error> {
        let mut progress = Progress::default();
        while progress.next < batch.calls.len() {
            let (plan, end) = self.plan(batch, &mut progress);
            let trial = self.try_out(plan)?;
            progress.next = self.review(batch, &trial, &mut progress)?.unwrap_or(end);
        }
        Ok(())
    }

    fn try_out(&mut self, plan: Plan) -> Result<Trial, Error> {
        let outcomes = (self.driver)(&plan.calls, self.timeout)?;
        Ok(Trial::new(plan, outcomes))
    }

    fn not_judged(&mut self, reason: &str) {
        *self.report.not_judged.entry(reason.into()).or_default() += 1;
    }

    /// Plans as many of the calls that are left as fit in one context, and says where they end.
    fn plan(&mut self, batch: &Batch, progress: &mut Progress) -> (Plan, usize) {
        let mut plan = self.empty.clone();
        for owner in 0..batch.shared {
            self.plan_call(&mut plan, batch, owner, progress);
        }
        let (scene, precision) = (plan.gl.clone(), plan.precision);
        let (first, mut alone) = (progress.next.max(batch.shared), scene.clone());
        for owner in first..batch.calls.len() {
            let length = plan.steps.len();
            plan.precision = precision;
            let Some(position) = self.plan_call(&mut plan, batch, owner, progress) else {
                continue;
            };
            // Calls share a context for as long as that does not change their verdicts.
            let (own, shared) = (alone.call(&plan.calls[position]), &plan.steps[position].verdict);
            let is_changed =
                own.is_refused() != shared.is_refused() || rules(&own) != rules(shared);
            if owner > first && (is_changed || length > MOST_STEPS) {
                plan.steps.truncate(length);
                plan.calls.truncate(length);
                return (plan, owner);
            }
            if !own.is_refused() {
                alone = scene.clone();
            }
        }
        plan.close_primitive();
        (plan, batch.calls.len())
    }

    fn plan_call(
        &mut self,
        plan: &mut Plan,
        batch: &Batch,
        owner: usize,
        progress: &mut Progress,
    ) -> Option<usize> {
        if progress.dropped.contains(&owner) {
            return None;
        }
        let call = &batch.calls[owner];
        let is_tested = owner >= batch.first_tested;
        let position = match self.would_crash(plan, call) {
            true => Err(Some("it would crash the driver again")),
            false => plan.add(owner, call).map_err(|withheld| withheld.reason()),
        };
        let position = position.inspect_err(|reason| {
            progress.dropped.insert(owner);
            reason.filter(|_| is_tested).into_iter().for_each(|reason| self.not_judged(reason));
        });
        let position = position.ok()?;
        let is_refused = plan.steps[position].verdict.is_refused();
        if is_tested {
            plan.close_primitive();
            // That a refused call changes nothing is seen in sequences, which have far fewer.
            if owner >= progress.next && (!is_refused || owner < batch.shared) {
                plan.observe(position);
            }
        }
        Some(position)
    }

    /// Whether a call is like one that has hung, or has crashed several times.
    fn would_crash(&self, plan: &Plan, call: &Call<'static>) -> bool {
        let is_like = |last: &Call| {
            last.name() == call.name()
                || uint(last, "type").is_some_and(|kind| uint(call, "type") == Some(kind))
        };
        let is_repeated = |group: &&Group| {
            group.cause.kind == Kind::Crash
                && group.script.last().is_some_and(is_like)
                && (group.count >= MOST_CRASHES || group.symptom.got == HANG)
        };
        self.groups.0.iter().filter(is_repeated).any(|group| {
            let verdict = plan.gl.clone().call(call);
            group.cause.explains(&Cause::of(&group.symptom, plan.calls.iter(), (call, &verdict)))
        })
    }

    /// Judges a trial's calls in order. If the rest cannot be trusted, says where to go on.
    fn review(
        &mut self,
        batch: &Batch,
        trial: &Trial,
        progress: &mut Progress,
    ) -> Result<Option<usize>, Error> {
        let (mut start, mut is_tainted) = (0, false);
        for steps in trial.plan.steps.chunk_by(|one, other| one.owner == other.owner) {
            let (owner, range) = (steps[0].owner, start..start + steps.len());
            start = range.end;
            let is_fatal = trial.outcomes[range.clone()].iter().any(Outcome::is_fatal);
            let finding = self.first_finding(trial, range.clone());
            let diverges = is_fatal
                || range.clone().any(|at| trial.diverges(at))
                || matches!(&finding, Some((_, Assessment::Departs(it))) if it.kind <= Kind::WrongState);
            if owner >= progress.next {
                match finding {
                    _ if is_tainted && is_fatal => return Ok(Some(owner)),
                    Some((at, Assessment::Departs(symptom))) => {
                        let is_settled =
                            self.follow_up(trial, (at, batch.shared), &symptom, is_tainted)?;
                        if !is_settled {
                            return Ok(Some(owner));
                        }
                    }
                    Some((_, Assessment::NotJudged(reason))) => self.not_judged(&reason),
                    _ => {}
                }
                if owner >= batch.first_tested {
                    self.count(trial, range);
                }
            }
            if is_fatal || diverges && owner < batch.shared {
                progress.dropped.insert(owner);
                return Ok(Some(progress.next.max(owner + 1)));
            }
            is_tainted |= diverges;
        }
        Ok(None)
    }

    /// The first of a case's steps that does not agree. A step that diverges ends the case.
    fn first_finding(&self, trial: &Trial, steps: Range<usize>) -> Option<(usize, Assessment)> {
        for at in steps {
            match trial.assess(at, self.excuses) {
                Assessment::Agrees if trial.diverges(at) => return None,
                Assessment::Agrees => {}
                other => return Some((at, other)),
            }
        }
        None
    }

    fn count(&mut self, trial: &Trial, range: Range<usize>) {
        let steps = &trial.plan.steps[range];
        let subject = steps.iter().find(|step| step.role == Role::Subject);
        self.report.cases += 1;
        self.report.valid_cases +=
            u64::from(subject.is_some_and(|step| !step.verdict.is_refused()));
        self.report.reads += steps.iter().filter(|step| step.reading.is_some()).count() as u64;
        let findings =
            steps.iter().flat_map(|step| [step.verdict.violations(), step.verdict.warnings()]);
        let mut broken: Vec<_> = findings.flatten().map(|finding| finding.rule()).collect();
        broken.sort_unstable();
        broken.dedup();
        broken.into_iter().for_each(|rule| *self.report.rules.entry(rule).or_default() += 1);
    }
}
