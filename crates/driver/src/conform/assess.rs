//! Decides whether a driver's answer to one call departs from the profile.

use glverdict::consts::*;
use glverdict::registry::{self, Named};
use glverdict::tables::{Rule, Topic};
use glverdict::{Answer, Call, ErrorName, Status};

use super::Kind;
use super::excuse::Excuses;
use super::plan::{Plan, Role, Step, breaks};
use crate::calls::{topic, uint};
use crate::{Outcome, Output};

pub(super) const HANG: &str = "hang";

/// A departure, as one call shows it.
#[derive(Clone, Debug)]
pub(super) struct Symptom {
    pub kind: Kind,
    pub got: String,
    pub allowed: Vec<String>,
    /// What is wrong, where no rule's message says it.
    pub detail: Option<String>,
}

pub(super) enum Assessment {
    Agrees,
    NotJudged(String),
    Departs(Symptom),
}

/// A plan, and what the driver made of each of its calls.
pub(super) struct Trial {
    pub plan: Plan,
    pub outcomes: Vec<Outcome>,
}

impl Trial {
    /// The error of a call between `glBegin` and `glEnd` shows at the `glEnd`. It is moved to the
    /// first call there that may have one.
    pub fn new(plan: Plan, mut outcomes: Vec<Outcome>) -> Self {
        let is_pending =
            |outcome: &Outcome| outcome.answer().is_some_and(|answer| answer.error.is_none());
        while let Some(begin) = outcomes.iter().position(is_pending) {
            let Some(end) = (begin..outcomes.len()).find(|at| !is_pending(&outcomes[*at])) else {
                break;
            };
            let may_fail = |at: &usize| plan.steps[*at].verdict.allowed() != [NO_ERROR];
            let (culprit, error) =
                ((begin..end).find(may_fail).unwrap_or(end), outcomes[end].error());
            for (at, outcome) in outcomes.iter_mut().enumerate().take(end + 1).skip(begin) {
                if let Outcome::Answered(answer) = outcome {
                    let engines = plan.steps[at].verdict.error();
                    answer.error = Some(error.filter(|_| at == culprit).unwrap_or(engines));
                }
            }
        }
        Self { plan, outcomes }
    }

    pub fn result(&self, at: usize) -> Option<&Output> {
        self.outcomes[at].answer()?.result.as_ref()
    }

    pub fn first_integer(&self, at: usize) -> Option<u32> {
        match self.result(at)? {
            Output::Ints(values) => values.first().map(|value| *value as u32),
            Output::Floats(values) => values.first().map(|value| *value as u32),
            _ => None,
        }
    }

    /// Whether the driver's state may differ from the engine's after this call.
    pub fn diverges(&self, at: usize) -> bool {
        let changes_state = self.plan.steps[at].role != Role::Guard
            && !self.plan.calls[at].name().starts_with("glGet");
        let is_refused = self.plan.steps[at].verdict.is_refused();
        match self.outcomes[at].error() {
            Some(error) => {
                changes_state && (error != NO_ERROR) != is_refused || error == OUT_OF_MEMORY
            }
            None => true,
        }
    }

    pub fn assess(&self, at: usize, excuses: &Excuses) -> Assessment {
        let (step, outcome) = (&self.plan.steps[at], &self.outcomes[at]);
        let by_error = |kind, got: &str| {
            let allowed =
                step.verdict.allowed().into_iter().map(|code| ErrorName(code).to_string());
            Symptom { kind, got: got.into(), allowed: allowed.collect(), detail: None }
        };
        let symptom = match (outcome, outcome.error()) {
            (Outcome::Crashed(how), _) => {
                let detail = Some(format!("the driver dies ({how})"));
                return Assessment::Departs(Symptom { detail, ..by_error(Kind::Crash, "crash") });
            }
            (Outcome::Hung, _) => {
                let detail = Some("the driver never returns".into());
                return Assessment::Departs(Symptom { detail, ..by_error(Kind::Crash, HANG) });
            }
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
                by_error(kind, &ErrorName(error).to_string())
            }
            _ => match self.compare_results(at) {
                Assessment::Departs(symptom) => symptom,
                other => return other,
            },
        };
        excuses
            .find(self, at, symptom.kind)
            .map_or(Assessment::Departs(symptom), Assessment::NotJudged)
    }

    fn compare_results(&self, at: usize) -> Assessment {
        let (call, step) = (&self.plan.calls[at], &self.plan.steps[at]);
        let numbers = |values: &[i64]| values.iter().map(|value| *value as f64).collect::<Vec<_>>();
        match (step.verdict.answer(), self.result(at)) {
            (Some(Answer::Bytes(expected)), Some(Output::Bytes(got))) => {
                compare_bytes(step, &expected, got)
            }
            (Some(Answer::Integers(expected)), Some(Output::Ints(got))) => {
                compare_numbers(call, &numbers(&expected), &numbers(got))
            }
            (Some(Answer::Floats(expected)), Some(Output::Floats(got))) => {
                compare_numbers(call, &expected, got)
            }
            _ => Assessment::Agrees,
        }
    }
}

fn compare_bytes(step: &Step, expected: &[u8], got: &[u8]) -> Assessment {
    let Some(reading) = step.reading.as_ref().filter(|_| expected != got) else {
        return Assessment::Agrees;
    };
    if breaks(&step.verdict, &[Rule::TexelsUndefined, Rule::TexelsUnknown]) {
        return Assessment::NotJudged("the texels are undefined".into());
    }
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    match (reading.fault(expected, got), reading.precision.open) {
        (None, _) => Assessment::Agrees,
        (_, Some(reason)) => Assessment::NotJudged(reason.into()),
        (detail, None) => Assessment::Departs(Symptom {
            kind: Kind::WrongTexels,
            got: hex(got),
            allowed: vec![hex(expected)],
            detail,
        }),
    }
}

/// Whether the answer to a query of this name is the driver's own choice.
fn is_drivers_choice(name: u32) -> bool {
    let is_resolution = |name: &str| {
        name.ends_with("_BITS") || name.starts_with("GL_TEXTURE_") && name.ends_with("_SIZE")
    };
    registry::enum_name(name).is_some_and(is_resolution)
        || matches!(
            name,
            IMPLEMENTATION_COLOR_READ_FORMAT
                | IMPLEMENTATION_COLOR_READ_TYPE
                | COMPRESSED_TEXTURE_FORMATS
                | NUM_COMPRESSED_TEXTURE_FORMATS
                | TEXTURE_RESIDENT
                | DOUBLEBUFFER
                | TEXTURE_SAMPLES
                | SAMPLES
                | MAJOR_VERSION
                | MINOR_VERSION
        )
}

fn compare_numbers(call: &Call, expected: &[f64], got: &[f64]) -> Assessment {
    // Drivers keep numbers in 32-bit floats.
    let is_close = |(right, other): (&f64, &f64)| {
        right == other || (right - other).abs() <= right.abs().max(1.0) * 1e-6 || right.is_nan()
    };
    let is_status = topic(call) == Some(Topic::FramebufferStatus);
    let is_complete = |status: &[f64]| status == [f64::from(FRAMEBUFFER_COMPLETE)];
    let name = uint(call, "pname");
    let agrees = match is_status {
        // Of several reasons for a framebuffer to be incomplete, any may be given.
        true => is_complete(expected) == is_complete(got),
        false => expected.len() <= got.len() && expected.iter().zip(got).all(is_close),
    };
    let names_objects = call.name().starts_with("glGen") || call.name().starts_with("glCreate");
    if agrees || names_objects || name.is_some_and(is_drivers_choice) {
        return Assessment::Agrees;
    }
    let (got, expected) = (shown(got), shown(expected));
    let subject = name.map_or("the answer".into(), |name| Named(name).to_string());
    let detail = Some(format!("{subject} is {got}, not {expected}"));
    Assessment::Departs(Symptom { kind: Kind::WrongState, got, allowed: vec![expected], detail })
}

/// Enums by their names. No size or count that a case uses is as large as these.
fn shown(numbers: &[f64]) -> String {
    let one = |number: &f64| {
        let is_enum =
            number.fract() == 0.0 && *number > 512.0 && !(*number as u32).is_power_of_two();
        let name = registry::enum_name(*number as u32).filter(|_| is_enum);
        name.map_or_else(|| number.to_string(), String::from)
    };
    numbers.iter().map(one).collect::<Vec<_>>().join(", ")
}
