//! A script's calls on a driver, one at a time.

use glverdict::{Call, Status, Value};

use super::Kind;
use super::assess::{Assessment, Trial};
use super::excuse::Excuses;
use super::plan::Plan;
use super::room;
use crate::{Device, Error, NotRun, Outcome, Output};

/// Makes calls on a device, and says of each whether the driver departs from its profile.
pub struct Lockstep {
    device: Device,
    excuses: Excuses,
    trial: Trial,
    /// Whether the driver's state may differ from the engine's by now.
    has_diverged: bool,
    is_lost: bool,
}

/// What a driver made of a call.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Its answer.
    pub outcome: Outcome,
    /// The sort of departure that this is, if it is one.
    pub departure: Option<Kind>,
    /// What is wrong with a result, or why an answer is not judged.
    pub note: Option<String>,
}

impl Lockstep {
    /// Starts in a new context.
    pub fn new(mut device: Device) -> Result<Self, Error> {
        let excuses = Excuses::new(&mut device)?;
        device.driver.reset()?;
        let mut plan = Plan::new(device.profile());
        plan.is_generated = false;
        let trial = Trial::new(plan, Vec::new());
        Ok(Self { device, excuses, trial, has_diverged: false, is_lost: false })
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.device
    }

    /// Makes a call, unless the driver would run past the end of its memory.
    pub fn call(&mut self, call: &Call<'static>) -> Result<Comparison, Error> {
        let not_run =
            |why| Comparison { outcome: Outcome::NotRun(why), departure: None, note: None };
        self.forget_memory();
        let position = match self.trial.plan.add(0, call) {
            _ if self.is_lost => return Ok(not_run(NotRun::ContextLost)),
            Ok(position) => position,

            Err(_) => return Ok(not_run(NotRun::Memory)),
        };
        let Trial { plan, outcomes } = &mut self.trial;
        let start = outcomes.len();
        outcomes.extend(self.device.driver.run(&plan.calls[start..])?);
        let mut outcome = outcomes[position].clone();
        self.is_lost = outcomes[start..].iter().any(Outcome::is_fatal);
        if let Outcome::Answered(crate::Answer { result: Some(Output::Bytes(bytes)), .. }) =
            &mut outcome
        {
            bytes.truncate(room::length(call).unwrap_or(u64::MAX) as usize);
        }
        let (departure, note) = self.judge(start, position);
        Ok(Comparison { outcome, departure, note })
    }

    fn judge(&mut self, start: usize, position: usize) -> (Option<Kind>, Option<String>) {
        let (plan, trial) = (&self.trial.plan, &self.trial);
        let agrees = |at| matches!(trial.assess(at, &self.excuses), Assessment::Agrees);
        let is_sound = !self.has_diverged && (start..position).all(agrees);
        // From glBegin to glEnd, a driver's errors cannot be told apart.
        let is_primitive = plan.calls[position].name() == "glEnd" || plan.in_primitive;
        let judged = plan.steps[position].verdict.status() == Status::Checked && !is_primitive;
        self.has_diverged |= judged && trial.diverges(position);
        match trial.assess(position, &self.excuses) {
            // What a call that is not modelled needs of its arguments is not known.
            Assessment::Departs(symptom) if symptom.kind == Kind::Crash && judged => {
                (Some(Kind::Crash), None)
            }
            _ if !judged || plan.calls[position].name() == "glGetError" => (None, None),
            Assessment::Departs(symptom) if is_sound => (Some(symptom.kind), symptom.detail),
            Assessment::Departs(_) => {
                (None, Some("the driver's state differs since an earlier call".into()))
            }
            Assessment::NotJudged(reason) if trial.outcomes[position].answer().is_some() => {
                (None, Some(reason))
            }
            _ => (None, None),
        }
    }

    /// Keeps a long script from holding on to all of its pixels.
    fn forget_memory(&mut self) {
        let Trial { plan, outcomes } = &mut self.trial;
        let Some(last) = outcomes.len().checked_sub(1) else { return };
        if let Some((position, length)) =
            crate::calls::bytes_position(&plan.calls[last]).zip(room::length(&plan.calls[last]))
        {
            plan.calls[last].arguments_mut()[position] = Value::Unrecorded(length);
        }
        plan.steps[last].reading = None;
        outcomes[last] = Outcome::NotRun(NotRun::ContextLost);
    }
}
