//! Confirms a departure in a new context, shrinks it, and finds its group.

use std::time::Duration;

use glverdict::conformance::{DriverPlan, Role, may_hide_error, shrink};
use glverdict::{Call, Verdict};

use super::{Runner, SUSPICIOUS, rules};
use crate::Error;
use crate::conform::assess::{Assessment, HANG, Replay, Symptom};
use crate::conform::cause::DepartureCause;
use crate::conform::groups::Group;
use crate::conform::{Kind, Script};

/// Each hang costs its whole time-out.
const MOST_HANGS_IN_SHRINKING: u32 = 2;
/// Each try costs a new context, and a long script that resists shrinking would take thousands.
const MOST_TRIES_IN_SHRINKING: u32 = 300;
/// How long a call must take to be reported as a hang.
const HUNG: Duration = Duration::from_secs(3);

impl Runner<'_> {
    /// Adds a departure to its group. False if it is of a new sort but comes from a context that
    /// cannot be trusted, so that it must be tried again.
    pub(super) fn follow_up(
        &mut self,
        replay: &Replay,
        (at, shared): (usize, usize),
        symptom: &Symptom,
        is_tainted: bool,
    ) -> Result<bool, Error> {
        let (calls, steps) = (replay.plan.calls(), replay.plan.steps());
        let own = calls.iter().zip(steps).take(at).filter(|(_, step)| match step.role {
            Role::Subject => step.case < shared || step.case == steps[at].case,
            Role::Observation => step.case == steps[at].case && !step.is_query(),
            _ => false,
        });
        let own = own.map(|(call, _)| call);
        let suspects = DepartureCause::of(symptom, own.clone(), (&calls[at], &steps[at].verdict));
        let is_known = self.baseline.covers(&suspects);
        // A case that would make a known group new is looked into by itself first.
        let keeps_standing =
            |group: &&mut Group| is_known || !group.is_known || self.baseline.covers(&group.cause);
        if let Some(group) = self.groups.explaining(&suspects).filter(keeps_standing) {
            group.count += 1;
            return Ok(true);
        }
        let alone: Script = own.chain([&calls[at]]).cloned().collect();
        if self.may_hide_error(&alone, symptom) {
            self.not_judged("the call may have a second fault, which its first one hides");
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

    /// Whether the driver's error may be right for a violation that another one hides.
    fn may_hide_error(&self, script: &[Call], symptom: &Symptom) -> bool {
        let error = symptom.error.filter(|_| symptom.kind == Kind::OtherError);
        error.is_some_and(|error| may_hide_error(self.empty.context().profile(), script, error))
    }

    /// Shrinks a script that shows `symptom`. `None` if it does not show it.
    fn isolate(
        &mut self,
        script: Script,
        symptom: &Symptom,
        verdict: &Verdict,
    ) -> Result<Option<Group>, Error> {
        let Some(mut best) = self.reproduce(&script, symptom, verdict)? else { return Ok(None) };
        let (mut failure, mut hangs, mut tries) = (None, 0, 0);
        shrink(verdict.profile(), script, symptom.kind == Kind::WrongTexels, |script| {
            tries += 1;
            if failure.is_some()
                || hangs >= MOST_HANGS_IN_SHRINKING
                || tries > MOST_TRIES_IN_SHRINKING
            {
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
        let mut positions = script.iter().enumerate().map(|(case, call)| plan.add(case, call));
        let Ok(last) = positions.try_fold(0, |_, position| position) else { return Ok(None) };
        plan.close_primitive();
        let (now, before) = (rules(&plan.steps()[last].verdict), rules(verdict));
        let breaks_other_rules =
            now.is_empty() != before.is_empty() || now.iter().any(|rule| !before.contains(rule));
        if breaks_other_rules && symptom.kind != Kind::Crash || self.may_hide_error(script, symptom)
        {
            return Ok(None);
        }
        let replay = self.try_out(plan)?;
        let is_sound = |at: usize| {
            let is_guard = replay.plan.steps()[at].role == Role::Guard;
            !replay.diverges(at)
                && (!is_guard || matches!(replay.assess(at, self.allowances), Assessment::Agrees))
        };
        let Assessment::Departs(shown) = replay.assess(last, self.allowances) else {
            return Ok(None);
        };
        let is_same = shown.kind == symptom.kind
            && (shown.got == symptom.got
                || matches!(shown.kind, Kind::WrongTexels | Kind::WrongState));
        Ok((is_same && (0..last).all(is_sound)).then(|| group_of(&replay.plan, last, shown)))
    }
}

fn group_of(plan: &DriverPlan, last: usize, symptom: Symptom) -> Group {
    let script = plan.script();
    let (call, verdict) = (&plan.calls()[last], &plan.steps()[last].verdict);
    let cause = DepartureCause::of(&symptom, script[..script.len() - 1].iter(), (call, verdict));
    let cause = cause.essence(&symptom, call, verdict);
    Group::new(cause, script, symptom)
}
