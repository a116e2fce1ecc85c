//! Runs calls on the engine ahead of the driver, and lists what the driver is to be sent.

use std::collections::HashSet;

use glverdict_profile::Profile;
use glverdict_profile::consts::NO_ERROR;
use glverdict_profile::registry::{CType, Function, Param};

use super::memory_estimate::{self, MemoryEstimate, length, resize};
use super::objects::{Handle, generated_kind, object_kind, offset_target};
use super::precision::Precision;
use super::texels::Reading;
use super::{Script, observe};
use crate::call::{Call, Value};
use crate::context::Context;
use crate::set_up::described::{Described, byte_pointers, items, spelled_for, stated_count};
use crate::set_up::steps::gl;
use crate::state::Options;
use crate::verdict::{Answer, Verdict};
use crate::violation::Status;
use crate::{dispatch, object};

/// The most memory that is added to a generated call, and to a call of a script.
const MOST_PADDING: u64 = 4 << 20;
const MOST_PADDING_IN_SCRIPT: u64 = 1 << 30;
/// The most texels, bytes or other elements that a generated call may ask of a driver.
const MOST_ELEMENTS: u64 = 1 << 18;

/// Why a call is among those that the driver is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It asks for a choice of the driver's that the next call depends on.
    Guard,
    /// It is what is being tested.
    Subject,
    /// It shows what the subject has done.
    Observation,
}

/// What the engine made of one of a plan's calls.
#[derive(Clone)]
#[non_exhaustive]
pub struct Step {
    /// Its verdict.
    pub verdict: Verdict,
    /// Why it is sent.
    pub role: Role,
    /// The number of the case that it serves, as given to [`DriverPlan::add`].
    pub case: usize,
    /// Whether it lies between `glBegin` and `glEnd` or is one of them. A driver's errors cannot be
    /// told apart there.
    pub is_in_primitive: bool,
    pub(super) reading: Option<Reading>,
}

impl Step {
    /// Whether it is a `glGet*` call, which changes no state even if a driver wrongly accepts it.
    pub fn is_query(&self) -> bool {
        self.verdict.function().starts_with("glGet")
    }
}

/// Why a call is kept from the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Withheld {
    /// The profile lacks the function, or the call would generate a name that is in use.
    #[error("the call makes no case on this profile and in this state")]
    NoCase,
    /// The call needs more client memory than it has or can be given.
    #[error("the driver could run past the end of the client's memory")]
    ShortMemory,
    /// The call would take too much of the driver's memory or time.
    #[error("the image is too large to try")]
    Large,
}

/// The calls to send to a driver in one new context, each with what the engine made of it.
#[derive(Clone)]
pub struct DriverPlan {
    calls: Script,
    steps: Vec<Step>,
    gl: Context,
    precision: Precision,
    /// The precision that the set-up leaves, once the calls no longer build on each other.
    precision_of_set_up: Option<Precision>,
    is_generated: bool,
    memory: MemoryEstimate,
    names: HashSet<(&'static str, i64)>,
    case: usize,
    in_primitive: bool,
}

/// The objects that the argument at `position` names, if they are of a kind.
fn names(call: &Call, position: usize, kind: Option<&'static str>) -> Vec<(&'static str, i64)> {
    items(&call.arguments()[position]).iter().filter_map(|name| kind.zip(name.as_int())).collect()
}

/// The engine believes what a script says that a query answered, but this driver has yet to answer.
fn forget_stated_answers(call: &mut Call) {
    let command = call.command();
    for (parameter, value) in command.parameters.iter().zip(call.arguments_mut()) {
        if command.name.starts_with("glGet")
            && parameter.is_output()
            && matches!(value, Value::List(_))
        {
            *value = Value::Output;
        }
    }
}

impl DriverPlan {
    /// The spare bytes that a driver must be given behind each piece of client memory.
    pub const SLACK: usize = 1 << 20;

    /// A plan for generated calls. They get their function's name on this profile and the memory
    /// that they need, and must be small.
    pub fn new(profile: &Profile) -> Self {
        Self {
            calls: Vec::new(),
            steps: Vec::new(),
            gl: Context::with_options(profile, &Options::new().threads(1)),
            precision: Precision::default(),
            precision_of_set_up: None,
            is_generated: true,
            memory: MemoryEstimate::default(),
            names: HashSet::new(),
            case: 0,
            in_primitive: false,
        }
    }

    /// A plan for the calls of a script, which are sent as they are written.
    pub fn for_script(profile: &Profile) -> Self {
        Self { is_generated: false, ..Self::new(profile) }
    }

    /// The calls to send.
    pub fn calls(&self) -> &[Call<'static>] {
        &self.calls
    }

    /// One step for each of the calls.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The engine's context after all of the calls.
    pub fn context(&self) -> &Context {
        &self.gl
    }

    /// Adds a call to be tested, after any guards, and gives its position among the steps.
    pub fn add(&mut self, case: usize, call: &Call<'static>) -> Result<usize, Withheld> {
        self.case = case;
        self.precision = self.precision_of_set_up.unwrap_or(self.precision);
        let call = self.prepared(call)?;
        self.guard(&call);
        Ok(self.push(call, Role::Subject))
    }

    /// Says that each later case builds only on the calls so far. So the formats of one such case
    /// do not widen the tolerance for the texels of the next.
    pub fn end_set_up(&mut self) {
        self.precision_of_set_up = Some(self.precision);
    }

    /// Ends an open `glBegin`, since no error can be asked for until then.
    pub fn close_primitive(&mut self) {
        if self.in_primitive {
            self.push(gl!(End()), Role::Observation);
        }
    }

    /// Adds the calls that show what the step at `position` has done.
    pub fn observe(&mut self, position: usize) {
        for call in observe::after(&self.gl, self.described(&self.calls[position])) {
            let Ok(call) = self.prepared(&call) else { continue };
            if self.precision.unspecified.is_none() || byte_pointers(&call).next().is_none() {
                self.guard(&call);
                self.push_if_valid(call, Role::Observation);
            }
        }
    }

    /// Keeps only the first `length` steps. The context stays as it is, so add no more calls.
    pub fn truncate(&mut self, length: usize) {
        self.steps.truncate(length);
        self.calls.truncate(length);
    }

    /// Drops the pixels of the last step, so that a long script does not hold on to all of them.
    pub fn forget_pixels(&mut self) {
        let Some((call, step)) = self.calls.last_mut().zip(self.steps.last_mut()) else { return };
        for pointer in call.arguments_mut() {
            length(pointer).inspect(|length| *pointer = Value::Unrecorded(*length));
        }
        step.reading = None;
    }

    /// The calls that were added, as a script for other tools. A refused call has all the memory
    /// that it could need if it were accepted, and an upload has only the bytes that it reads.
    pub fn script(&self) -> Vec<Call<'static>> {
        let mut gl = Context::new(self.gl.profile());
        let fitted = |(original, step): (&Call<'static>, &Step)| {
            let mut call = original.clone();
            for (position, is_output) in byte_pointers(original) {
                let need = if is_output { 0 } else { gl.client_bytes(original, position) };
                let worst = self.memory.bytes(self.described(original), position);
                let wanted = match step.verdict.is_refused() {
                    true => Some(worst.min(2 * MOST_PADDING)),
                    false => (need > 0).then_some(need),
                };
                let pointer = &mut call.arguments_mut()[position];
                length(pointer).and(wanted).inspect(|wanted| resize(pointer, *wanted));
            }
            gl.call(&call);
            call
        };
        let all = self.calls.iter().zip(&self.steps);
        all.filter(|(_, step)| step.role == Role::Subject).map(fitted).collect()
    }

    pub(super) fn described<'a>(&'a self, call: &'a Call) -> Described<'a> {
        Described::new(self.gl.profile().tables(), call)
    }

    fn guard(&mut self, call: &Call) {
        for guard in observe::before(&self.gl, self.described(call)) {
            if let Some(guard) = spelled_for(self.gl.profile().tables(), &guard) {
                self.push_if_valid(guard, Role::Guard);
            }
        }
    }

    fn push_if_valid(&mut self, call: Call<'static>, role: Role) {
        let position = self.push(call, role);
        let step = &self.steps[position];
        let is_unanswered = step.is_query() && step.verdict.status() == Status::Skipped;
        if step.verdict.is_refused() || is_unanswered {
            self.truncate(position);
        }
    }

    fn push(&mut self, call: Call<'static>, role: Role) -> usize {
        let verdict = self.gl.call(&call);
        let described = Described::new(verdict.profile().tables(), &call);
        self.memory.note(described);
        let is_in_primitive = self.in_primitive || call.function() == Function::Begin;
        self.in_primitive = is_in_primitive && call.function() != Function::End;
        let mut reading = None;
        if !verdict.is_refused() {
            self.note_names(described);
            let mut precision = self.precision;
            precision.note(described);
            // A read into client memory leaves nothing behind that later ones could inherit.
            match verdict.answer() {
                Some(Answer::Bytes(_)) => {
                    reading = Some(Reading::new(&mut self.gl, described, precision))
                }
                _ => self.precision = precision,
            }
        }
        // The driver's own name or location stands for the engine's from here on.
        let call = match verdict.answer().filter(|_| Handle::returned_by(&call).is_some()) {
            Some(Answer::Integers(result)) => call.returning(result[0]),
            _ => call,
        };
        self.steps.push(Step { verdict, role, case: self.case, is_in_primitive, reading });
        self.calls.push(call);
        self.calls.len() - 1
    }

    fn note_names(&mut self, call: Described) {
        let deletes = dispatch::handler(call.function).name == object::DELETE;
        let count = call.int(Param::n).map_or(usize::MAX, |count| count as usize);
        let at = |position| names(call.call, position, object_kind(call.call, position));
        for name in (0..call.arguments.len()).flat_map(at).take(count) {
            _ = if deletes { self.names.remove(&name) } else { self.names.insert(name) };
        }
    }

    /// The call as the driver may be sent it.
    fn prepared(&self, original: &Call<'static>) -> Result<Call<'static>, Withheld> {
        let mut call = original.clone();
        let positions = 0..call.arguments().len();
        if self.is_generated {
            call = spelled_for(self.gl.profile().tables(), original).ok_or(Withheld::NoCase)?;
            forget_stated_answers(&mut call);
            if memory_estimate::elements(self.described(&call)) > MOST_ELEMENTS
                && self.gl.judge(&call).allowed().contains(&NO_ERROR)
            {
                return Err(Withheld::Large);
            }
            // A driver would hand out another name, where the engine takes the script's.
            let new = |position| names(&call, position, generated_kind(&call, position));
            if positions.clone().flat_map(new).any(|name| self.names.contains(&name)) {
                return Err(Withheld::NoCase);
            }
        }
        for position in positions {
            if let Some(length) = self.padded_length(self.described(&call), position)? {
                resize(&mut call.arguments_mut()[position], length);
            }
        }
        Ok(call)
    }

    /// How much client memory the argument at `position` must be given, if it has too little.
    fn padded_length(&self, call: Described, position: usize) -> Result<Option<u64>, Withheld> {
        let (argument, value) = (&call.arguments[position], &call.call.arguments()[position]);
        let Some(pointee) = argument.parameter.pointee() else { return Ok(None) };
        let is_offset =
            offset_target(&call, position).is_some_and(|to| self.gl.bound_buffer(to) != 0);
        let is_number = matches!(value, Value::Null | Value::Int(_));
        let is_optional = is_number && (is_offset || argument.or_null);
        let is_bytes = pointee == CType::Void && length(value).is_some();
        if is_optional || call.topic.is_none() && !is_bytes {
            return Ok(None);
        }
        let need = self.gl.client_bytes(call.call, position);
        if pointee != CType::Void {
            // A list cannot be padded, since its values matter.
            let is_short = match value {
                Value::Output => false,
                _ if is_number => stated_count(call.call, argument) != Some(0),
                _ => need > 0 && self.gl.judge(call.call).status() == Status::Undefined,
            };
            return if is_short { Err(Withheld::ShortMemory) } else { Ok(None) };
        }
        let given = length(value).unwrap_or(0);
        let worst = self.memory.bytes(call, position).max(need);
        // The slack is enough for what a small mistake leads to.
        let wanted =
            if worst > given.max(need).saturating_add(Self::SLACK as u64) { worst } else { need };
        let most = if self.is_generated { MOST_PADDING } else { MOST_PADDING_IN_SCRIPT };
        if need > given && !self.is_generated || wanted > given.saturating_add(most) {
            return Err(Withheld::ShortMemory);
        }
        Ok((wanted > given || length(value).is_none()).then_some(wanted))
    }
}
