//! Takes cases through the engine and the driver.

mod follow_up;

use std::collections::HashSet;
use std::ops::Range;
use std::time::Duration;

use glverdict::conformance::{Batch, DriverPlan, Role, Step, Withheld};
use glverdict::tables::Rule;
use glverdict::{Answer, Call, Verdict};

use super::allowances::Allowances;
use super::assess::{Assessment, HANG, Replay};
use super::cause::{DepartureCause, pixel_type};
use super::groups::{Group, Groups};
use super::{Baseline, Kind, Report};
use crate::{Error, Outcome};

/// This bounds what must be sent again once a driver's state differs from the engine's.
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
    empty: DriverPlan,
    allowances: &'a Allowances,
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
        empty: DriverPlan,
        allowances: &'a Allowances,
        baseline: &'a Baseline,
    ) -> Self {
        let stated = &empty.context().profile().tables().rules;
        let rules =
            Rule::all().filter(|rule| stated.has(*rule)).map(|rule| (rule.id(), 0)).collect();
        let report = Report { rules, ..Report::default() };
        let (timeout, groups) = (SUSPICIOUS, Groups::default());
        Self { driver, timeout, empty, allowances, baseline, groups, report }
    }

    pub fn run(&mut self, batch: &Batch) -> Result<(), Error> {
        if let Some(call) =
            batch.calls.iter().find(|one| self.baseline.newer.contains(&one.function()))
        {
            let reason = format!("{} is newer than the baseline; write that anew", call.name());
            *self.report.not_judged.entry(reason).or_default() +=
                (batch.calls.len() - batch.first_tested) as u64;
            return Ok(());
        }
        let mut progress = Progress::default();
        while progress.next < batch.calls.len() {
            let (plan, end) = self.plan(batch, &mut progress);
            let replay = self.try_out(plan)?;
            progress.next = self.review(batch, &replay, &mut progress)?.unwrap_or(end);
        }
        Ok(())
    }

    fn try_out(&mut self, plan: DriverPlan) -> Result<Replay, Error> {
        let outcomes = (self.driver)(plan.calls(), self.timeout)?;
        Ok(Replay::new(plan, outcomes))
    }

    fn not_judged(&mut self, reason: &str) {
        *self.report.not_judged.entry(reason.into()).or_default() += 1;
    }

    /// Plans as many of the calls that are left as fit in one context, and says where they end.
    fn plan(&mut self, batch: &Batch, progress: &mut Progress) -> (DriverPlan, usize) {
        let mut plan = self.empty.clone();
        for case in 0..batch.shared {
            self.plan_call(&mut plan, batch, case, progress);
        }
        plan.end_set_up();
        let (scene, first) = (plan.context().clone(), progress.next.max(batch.shared));
        for case in first..batch.calls.len() {
            let length = plan.steps().len();
            let Some(position) = self.plan_call(&mut plan, batch, case, progress) else {
                continue;
            };
            // Calls share a context for as long as that does not change their verdicts.
            let (own, shared) =
                (scene.judge(&plan.calls()[position]), &plan.steps()[position].verdict);
            let is_changed =
                own.is_refused() != shared.is_refused() || rules(&own) != rules(shared);
            if case > first && (is_changed || length > MOST_STEPS) {
                plan.truncate(length);
                return (plan, case);
            }
        }
        plan.close_primitive();
        (plan, batch.calls.len())
    }

    fn plan_call(
        &mut self,
        plan: &mut DriverPlan,
        batch: &Batch,
        case: usize,
        progress: &mut Progress,
    ) -> Option<usize> {
        if progress.dropped.contains(&case) {
            return None;
        }
        let call = &batch.calls[case];
        let is_tested = case >= batch.first_tested;
        let added = match self.would_crash(plan, call) {
            true => Err(Some("it would crash the driver again".into())),
            false => plan
                .add(case, call)
                .map_err(|why| (why != Withheld::NoCase).then(|| why.to_string())),
        };
        let position = added.inspect_err(|reason| {
            progress.dropped.insert(case);
            reason.iter().filter(|_| is_tested).for_each(|reason| self.not_judged(reason));
        });
        let position = position.ok()?;
        let is_refused = plan.steps()[position].verdict.is_refused();
        if is_tested {
            plan.close_primitive();
            // A refused call is observed only in sequences, which have far fewer of them.
            if case >= progress.next && (!is_refused || case < batch.shared) {
                plan.observe(position);
            }
        }
        Some(position)
    }

    /// Whether a call is like one that has hung, or has crashed several times.
    fn would_crash(&self, plan: &DriverPlan, call: &Call<'static>) -> bool {
        let is_like = |last: &Call| {
            last.name() == call.name()
                || pixel_type(last).is_some_and(|own| pixel_type(call) == Some(own))
        };
        let is_repeated = |group: &&Group| {
            group.cause.kind == Kind::Crash
                && group.script.last().is_some_and(is_like)
                && (group.count >= MOST_CRASHES || group.symptom.got == HANG)
        };
        self.groups.0.iter().filter(is_repeated).any(|group| {
            let last = (call, &plan.context().judge(call));
            group.cause.explains(&DepartureCause::of(&group.symptom, plan.calls().iter(), last))
        })
    }

    /// Judges a replay's calls in order. If the rest cannot be trusted, says where to go on.
    fn review(
        &mut self,
        batch: &Batch,
        replay: &Replay,
        progress: &mut Progress,
    ) -> Result<Option<usize>, Error> {
        let (mut start, mut is_tainted) = (0, false);
        for steps in replay.plan.steps().chunk_by(|one, other| one.case == other.case) {
            let (case, range) = (steps[0].case, start..start + steps.len());
            start = range.end;
            let is_fatal = replay.outcomes[range.clone()].iter().any(Outcome::is_fatal);
            let disagreement = self.first_disagreement(replay, range.clone());
            let diverges = is_fatal
                || range.clone().any(|at| replay.diverges(at))
                || matches!(&disagreement, Some((_, Assessment::Departs(it))) if it.kind <= Kind::WrongState);
            if case >= progress.next {
                match disagreement {
                    _ if is_tainted && is_fatal => return Ok(Some(case)),
                    Some((at, Assessment::Departs(symptom))) => {
                        let is_settled =
                            self.follow_up(replay, (at, batch.shared), &symptom, is_tainted)?;
                        if !is_settled {
                            return Ok(Some(case));
                        }
                    }
                    Some((_, Assessment::NotJudged(reason))) => self.not_judged(&reason),
                    _ => {}
                }
                if case >= batch.first_tested {
                    self.count(replay, range);
                }
            }
            if is_fatal || diverges && case < batch.shared {
                progress.dropped.insert(case);
                return Ok(Some(progress.next.max(case + 1)));
            }
            is_tainted |= diverges;
        }
        Ok(None)
    }

    /// The first of a case's steps that does not agree. A step that diverges ends the case.
    fn first_disagreement(
        &self,
        replay: &Replay,
        steps: Range<usize>,
    ) -> Option<(usize, Assessment)> {
        for at in steps {
            match replay.assess(at, self.allowances) {
                Assessment::Agrees if replay.diverges(at) => return None,
                Assessment::Agrees => {}
                other => return Some((at, other)),
            }
        }
        None
    }

    fn count(&mut self, replay: &Replay, range: Range<usize>) {
        let steps = &replay.plan.steps()[range];
        let is_valid = |step: &Step| step.role == Role::Subject && !step.verdict.is_refused();
        let is_read = |step: &&Step| matches!(step.verdict.answer(), Some(Answer::Bytes(_)));
        self.report.cases += 1;
        self.report.valid_cases += u64::from(steps.iter().any(is_valid));
        self.report.reads += steps.iter().filter(is_read).count() as u64;
        let violations = steps.iter().flat_map(|step| step.verdict.iter());
        let broken: HashSet<_> = violations.map(|violation| violation.rule()).collect();
        broken.into_iter().for_each(|rule| *self.report.rules.entry(rule).or_default() += 1);
    }
}
