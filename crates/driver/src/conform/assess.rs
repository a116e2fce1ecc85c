//! Decides whether a driver's answer to one call departs from the profile.

use glverdict::conformance::{Agreement, DriverPlan, Role};
use glverdict::consts::{NO_ERROR, OUT_OF_MEMORY};
use glverdict::{Answer, ErrorName, Status, Verdict};

use super::Kind;
use super::allowances::Allowances;
use crate::{Outcome, Output};

pub(super) const HANG: &str = "hang";

/// A departure, as one call shows it.
#[derive(Clone, Debug)]
pub(super) struct Symptom {
    pub kind: Kind,
    pub got: String,
    pub error: Option<u32>,
    pub allowed: Vec<String>,
    /// What is wrong, where no rule's message says it.
    pub detail: Option<String>,
}

pub(super) enum Assessment {
    Agrees,
    NotJudged(String),
    Departs(Symptom),
}

pub(super) fn allowed_names(verdict: &Verdict) -> Vec<String> {
    verdict.allowed().into_iter().map(|code| ErrorName(code).to_string()).collect()
}

/// A plan, and what the driver made of each of its calls.
pub(super) struct Replay {
    pub plan: DriverPlan,
    pub outcomes: Vec<Outcome>,
}

impl Replay {
    /// The error of a call between `glBegin` and `glEnd` shows at the `glEnd`. It is moved to the
    /// first call there that may have one.
    pub fn new(plan: DriverPlan, mut outcomes: Vec<Outcome>) -> Self {
        let is_pending =
            |outcome: &Outcome| outcome.answer().is_some_and(|answer| answer.error.is_none());
        while let Some(begin) = outcomes.iter().position(is_pending) {
            let Some(end) = (begin..outcomes.len()).find(|at| !is_pending(&outcomes[*at])) else {
                break;
            };
            let may_fail = |at: &usize| plan.steps()[*at].verdict.allowed() != [NO_ERROR];
            let (culprit, error) =
                ((begin..end).find(may_fail).unwrap_or(end), outcomes[end].error());
            for (at, outcome) in outcomes.iter_mut().enumerate().take(end + 1).skip(begin) {
                if let Outcome::Answered(answer) = outcome {
                    let engines = plan.steps()[at].verdict.error();
                    answer.error = Some(error.filter(|_| at == culprit).unwrap_or(engines));
                }
            }
        }
        Self { plan, outcomes }
    }

    /// The driver's answer to a query or a read, in the engine's terms.
    pub fn answer(&self, at: usize) -> Option<Answer> {
        match self.outcomes[at].answer()?.result.clone()? {
            Output::Ints(values) => Some(Answer::Integers(values)),
            Output::Floats(values) => Some(Answer::Floats(values)),
            Output::Bytes(bytes) => Some(Answer::Bytes(bytes)),
            _ => None,
        }
    }

    /// Whether the driver's state may differ from the engine's after this call.
    pub fn diverges(&self, at: usize) -> bool {
        let step = &self.plan.steps()[at];
        let changes_state = step.role != Role::Guard && !step.is_query();
        let Some(error) = self.outcomes[at].error() else { return true };
        changes_state && (error != NO_ERROR) != step.verdict.is_refused() || error == OUT_OF_MEMORY
    }

    pub fn assess(&self, at: usize, allowances: &Allowances) -> Assessment {
        let (step, outcome) = (&self.plan.steps()[at], &self.outcomes[at]);
        let by_error = |kind, got: &str, detail| {
            let allowed = allowed_names(&step.verdict);
            Symptom { kind, got: got.into(), error: outcome.error(), allowed, detail }
        };
        let crash = |got, detail| Assessment::Departs(by_error(Kind::Crash, got, Some(detail)));
        let symptom = match (outcome, outcome.error()) {
            (Outcome::Crashed(how), _) => {
                return crash("crash", format!("the driver dies ({how})"));
            }
            (Outcome::Hung, _) => return crash(HANG, "the driver never returns".into()),
            (Outcome::NotRun(why), _) => return Assessment::NotJudged(why.to_string()),
            _ if step.verdict.status() != Status::Checked => {
                return Assessment::NotJudged("the call is not modelled".into());
            }
            (_, None) => return Assessment::Agrees,
            (_, Some(error)) if !step.verdict.allowed().contains(&error) => {
                let kind = match (error, step.verdict.is_refused()) {
                    (NO_ERROR, _) => Kind::InvalidAccepted,
                    (_, true) => Kind::OtherError,
                    (_, false) => Kind::ValidRefused,
                };
                by_error(kind, &ErrorName(error).to_string(), None)
            }
            _ => match self.compare_results(at) {
                Assessment::Departs(symptom) => symptom,
                other => return other,
            },
        };
        allowances.find(self, at).map_or(Assessment::Departs(symptom), Assessment::NotJudged)
    }

    fn compare_results(&self, at: usize) -> Assessment {
        let Some(answer) = self.answer(at) else { return Assessment::Agrees };
        let kind =
            if matches!(answer, Answer::Bytes(_)) { Kind::WrongTexels } else { Kind::WrongState };
        match self.plan.compare(at, &answer) {
            Agreement::Unspecified(reason) => Assessment::NotJudged(reason.into()),
            Agreement::Differs { got, expected, detail, .. } => {
                let (allowed, detail) = (vec![expected], Some(detail));
                Assessment::Departs(Symptom { kind, got, error: None, allowed, detail })
            }
            _ => Assessment::Agrees,
        }
    }
}
