//! A script's calls on a driver, one at a time.

use glverdict::conformance::{DriverPlan, memory_length};
use glverdict::{Call, Status};

use super::Kind;
use super::allowances::Allowances;
use super::assess::{Assessment, Replay};
use crate::{Device, Error, NotRun, Outcome, Output};

/// Makes calls on a device, and says of each whether the driver departs from its profile.
pub struct Lockstep {
    device: Device,
    allowances: Allowances,
    replay: Replay,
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
        let allowances = Allowances::new(&mut device)?;
        device.driver.reset()?;
        let replay = Replay::new(DriverPlan::for_script(device.profile()), Vec::new());
        Ok(Self { device, allowances, replay, has_diverged: false, is_lost: false })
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
        let position = match self.replay.plan.add(0, call) {
            _ if self.is_lost => return Ok(not_run(NotRun::ContextLost)),
            Ok(position) => position,
            Err(_) => return Ok(not_run(NotRun::Memory)),
        };
        let Replay { plan, outcomes } = &mut self.replay;
        let start = outcomes.len();
        outcomes.extend(self.device.driver.run(&plan.calls()[start..])?);
        let mut outcome = outcomes[position].clone();
        self.is_lost = outcomes[start..].iter().any(Outcome::is_fatal);
        // The plan may have given the output more memory than the script did.
        let mut arguments = call.command().parameters.iter().zip(call.arguments());
        if let Outcome::Answered(answer) = &mut outcome
            && let Some(Output::Bytes(bytes)) = &mut answer.result
            && let Some((_, output)) = arguments.rfind(|(parameter, _)| parameter.is_output())
            && let Some(given) = memory_length(output)
        {
            bytes.truncate(given as usize);
        }
        let (departure, note) = self.judge(start, position);
        Ok(Comparison { outcome, departure, note })
    }

    fn judge(&mut self, start: usize, position: usize) -> (Option<Kind>, Option<String>) {
        let (plan, replay) = (&self.replay.plan, &self.replay);
        let agrees = |at| matches!(replay.assess(at, &self.allowances), Assessment::Agrees);
        let is_sound = !self.has_diverged && (start..position).all(agrees);
        let step = &plan.steps()[position];
        let judged = step.verdict.status() == Status::Checked && !step.is_in_primitive;
        self.has_diverged |= judged && replay.diverges(position);
        match replay.assess(position, &self.allowances) {
            // What a call that is not modelled needs of its arguments is not known.
            Assessment::Departs(symptom) if symptom.kind == Kind::Crash && judged => {
                (Some(Kind::Crash), None)
            }
            _ if !judged || plan.calls()[position].name() == "glGetError" => (None, None),
            Assessment::Departs(symptom) if is_sound => (Some(symptom.kind), symptom.detail),
            Assessment::Departs(_) => {
                (None, Some("the driver's state differs since an earlier call".into()))
            }
            Assessment::NotJudged(reason) if replay.outcomes[position].answer().is_some() => {
                (None, Some(reason))
            }
            _ => (None, None),
        }
    }

    /// Keeps a long script from holding on to all of its pixels.
    fn forget_memory(&mut self) {
        self.replay.plan.forget_pixels();
        if let Some(last) = self.replay.outcomes.last_mut() {
            *last = Outcome::NotRun(NotRun::ContextLost);
        }
    }
}
