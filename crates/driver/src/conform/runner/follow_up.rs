//! Confirms a departure in a new context, shrinks it, and finds its group.

use std::time::Duration;

use glverdict::{Call, Verdict};

use super::{Runner, SUSPICIOUS, rules};
use crate::Error;
use crate::conform::assess::{Assessment, HANG, Symptom, Trial};
use crate::conform::cause::Cause;
use crate::conform::groups::Group;
use crate::conform::plan::{Plan, Role, Step};
use crate::conform::shrink::{Script, shrink};
use crate::conform::{Kind, second_fault};

/// Each hang costs its whole time-out.
const MOST_HANGS_IN_SHRINKING: u32 = 2;
/// How long a call must take to be reported as a hang.
const HUNG: Duration = Duration::from_secs(3);

impl Runner<'_> {
    /// Adds a departure to its group. False if it is of a new sort but comes from a context that
    /// cannot be trusted, so that it must be tried again.
    pub(super) fn follow_up(
        &mut self,
        trial: &Trial,
        (at, shared): (usize, usize),
        symptom: &Symptom,
        is_tainted: bool,
    ) -> Result<bool, Error> {
        let (calls, steps) = (&trial.plan.calls, &trial.plan.steps);
        let own = calls.iter().zip(steps).take(at).filter(|(_, step)| match step.role {
            Role::Guard => false,
            Role::Subject => step.owner < shared || step.owner == steps[at].owner,
            Role::Observation => {
                step.owner == steps[at].owner && !step.verdict.function().starts_with("glGet")
            }
        });
        let own = own.map(|(call, _)| call);
        let suspects = Cause::of(symptom, own.clone(), (&calls[at], &steps[at].verdict));
        let is_known = self.baseline.covers(&suspects);
        // A case that would make a known group new is looked into by itself first.
        let keeps_standing =
            |group: &&mut Group| is_known || !group.is_known || self.baseline.covers(&group.cause);
        if let Some(group) = self.groups.explaining(&suspects).filter(keeps_standing) {
            group.count += 1;
            return Ok(true);
        }
        let alone: Script = own.chain([&calls[at]]).cloned().collect();
        if second_fault::explains(&self.empty.gl, &alone, symptom) {
            self.not_judged(second_fault::REASON);
            return Ok(true);
        }
        if is_tainted {
            return Ok(false);
        }
        for script in [alone, calls[..=at].to_vec()] {
            if let Some(mut group) = self.isolate(script, symptom, &steps[at].verdict)? {
                group.is_known = is_known || self.baseline.covers(&group.cause);
                if symptom.kind == Kind::Crash && steps[at].verdict.is_refused() {
                    group.members.push(suspects);
                }
                self.groups.add(group);
                return Ok(true);
            }
        }
        self.not_judged("it did not happen again in a new context");
        Ok(true)
    }

    /// Shrinks a script that shows `symptom`. `None` if it does not show it.
    fn isolate(
        &mut self,
        script: Script,
        symptom: &Symptom,
        verdict: &Verdict,
    ) -> Result<Option<Group>, Error> {
        let Some(mut best) = self.reproduce(&script, symptom, verdict)? else { return Ok(None) };
        let (mut failure, mut hangs) = (None, 0);
        shrink(script, symptom.kind == Kind::WrongTexels, |script| {
            if failure.is_some() || hangs >= MOST_HANGS_IN_SHRINKING {
                return false;
            }
            let again = self.reproduce(script, symptom, verdict);
            let Some(group) = again.unwrap_or_else(|error| failure.replace(error).and(None)) else {
                return false;
            };
            hangs += u32::from(group.symptom.got == HANG);
            best = group;
            true
        });
        failure.map_or(Ok(()), Err)?;
        if symptom.got != HANG {
            return Ok(Some(best));
        }
        self.timeout = HUNG;
        let confirmed = self.reproduce(&best.script, symptom, verdict);
        self.timeout = SUSPICIOUS;
        confirmed
    }

    /// Runs a script in a new context. Its last call must be the first to go wrong, in the way of
    /// `symptom`, and unless it crashes break no rule that `verdict` does not.
    fn reproduce(
        &mut self,
        script: &[Call<'static>],
        symptom: &Symptom,
        verdict: &Verdict,
    ) -> Result<Option<Group>, Error> {
        let mut plan = self.empty.clone();
        let positions = script.iter().enumerate().map(|(owner, call)| plan.add(owner, call).ok());
        let Some(&last) = positions.collect::<Option<Vec<_>>>().as_ref().and_then(|all| all.last())
        else {
            return Ok(None);
        };
        plan.close_primitive();
        let (now, before) = (rules(&plan.steps[last].verdict), rules(verdict));
        let is_other_fault =
            now.is_empty() != before.is_empty() || now.iter().any(|rule| !before.contains(rule));
        if is_other_fault && symptom.kind != Kind::Crash
            || second_fault::explains(&self.empty.gl, script, symptom)
        {
            return Ok(None);
        }
        let trial = self.try_out(plan)?;
        let is_sound = |at: usize| {
            let is_guard = trial.plan.steps[at].role == Role::Guard;
            !trial.diverges(at)
                && (!is_guard || matches!(trial.assess(at, self.excuses), Assessment::Agrees))
        };
        let Assessment::Departs(shown) = trial.assess(last, self.excuses) else { return Ok(None) };
        let is_same = shown.kind == symptom.kind
            && (shown.got == symptom.got
                || matches!(shown.kind, Kind::WrongTexels | Kind::WrongState));
        Ok((is_same && (0..last).all(is_sound)).then(|| group_of(&trial.plan, last, shown)))
    }
}

fn group_of(plan: &Plan, last: usize, symptom: Symptom) -> Group {
    let steps = plan.calls.iter().zip(&plan.steps).filter(|(_, step)| step.role == Role::Subject);
    let roomy = |(call, step): (&Call<'static>, &Step)| match step.verdict.is_refused() {
        true => plan.roomy(call),
        false => call.clone(),
    };
    let script: Script = steps.map(roomy).collect();
    let (call, verdict) = (&plan.calls[last], &plan.steps[last].verdict);
    let cause = Cause::of(&symptom, script[..script.len() - 1].iter(), (call, verdict));
    let cause = cause.essence(&symptom, call, verdict);
    Group::new(cause, script, symptom)
}
