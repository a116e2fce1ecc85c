//! Runs calls on the engine ahead of the driver, and lists what the driver is to be sent.

use std::collections::HashSet;

use glverdict::consts::*;
use glverdict::tables::Shape;
use glverdict::tables::{Rule, Topic};
use glverdict::{Answer, Call, Context, Options, Profile, Status, Value, Verdict};

use super::observe;
use super::precision::Precision;
use super::room::{self, Worst};
use super::texels::Reading;
use crate::calls::{bytes_position, gl, int, spelled_for, topic};
use crate::memory::SLACK;
use crate::names::kind_of_argument;

/// Why a call is among those that the driver is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It asks for a choice of the driver's that the next call depends on.
    Guard,
    /// It is what is being tested.
    Subject,
    /// It shows what the subject has done.
    Observation,
}

#[derive(Clone)]
pub(super) struct Step {
    pub verdict: Verdict,
    pub role: Role,
    /// Which call of the case it serves.
    pub owner: usize,
    pub reading: Option<Reading>,
}

/// Why a call is kept from the driver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Withheld {
    Unavailable,
    ShortMemory,
    Large,
    NameInUse,
}

impl Withheld {
    /// `None` where the call makes no case at all.
    pub fn reason(self) -> Option<&'static str> {
        match self {
            Self::Unavailable | Self::NameInUse => None,
            Self::ShortMemory => Some("the driver could run past the end of the client's memory"),
            Self::Large => Some("the image is too large to try"),
        }
    }
}

/// The calls for a driver, each with what the engine made of it.
#[derive(Clone)]
pub(super) struct Plan {
    pub calls: Vec<Call<'static>>,
    pub steps: Vec<Step>,
    pub precision: Precision,
    pub gl: Context,

    /// Whether the calls are generated: they get the function's name on this profile and the memory
    /// that they need, and must be small.
    pub is_generated: bool,
    worst: Worst,
    names: HashSet<(&'static str, i64)>,
    owner: usize,
    pub in_primitive: bool,
}

/// The most memory that is added to a call, for generated calls and for others.
const MOST_PADDING: [u64; 2] = [4 << 20, 1 << 30];
/// The most texels or bytes that a generated call may make a driver allocate.
const MOST_ELEMENTS: u64 = 1 << 18;

pub(super) fn breaks(verdict: &Verdict, rules: &[Rule]) -> bool {
    verdict.iter().any(|violation| rules.contains(&violation.kind()))
}

/// The objects that a call names.
fn names<'a>(call: &'a Call) -> impl Iterator<Item = (&'static str, i64)> + 'a {
    let objects = call.arguments().iter().enumerate().filter_map(|(position, value)| {
        let names =
            if let Value::List(items) = value { &items[..] } else { std::slice::from_ref(value) };
        Some((kind_of_argument(call, position)?, names))
    });
    objects
        .flat_map(|(kind, names)| names.iter().filter_map(move |name| Some((kind, name.as_int()?))))
}

impl Plan {
    pub fn new(profile: &Profile) -> Self {
        Self {
            calls: Vec::new(),
            steps: Vec::new(),
            precision: Precision::default(),
            gl: Context::with_options(profile, &Options::new().threads(1)),

            is_generated: true,
            worst: Worst::default(),
            names: HashSet::new(),
            owner: 0,
            in_primitive: false,
        }
    }

    /// Adds a call to be tested, and gives its position among the steps.
    pub fn add(&mut self, owner: usize, call: &Call<'static>) -> Result<usize, Withheld> {
        self.owner = owner;
        let call = self.prepared(call)?;
        self.guard(&call);
        Ok(self.push(call, Role::Subject))
    }

    /// Ends an open `glBegin`, since no error can be asked for until then.
    pub fn close_primitive(&mut self) {
        if self.in_primitive {
            self.push(gl!(glEnd()), Role::Observation);
        }
    }

    /// Adds the calls that show what the step at `position` has done.
    pub fn observe(&mut self, position: usize) {
        for call in observe::after(&mut self.gl, &self.calls[position]) {
            let Ok(call) = self.prepared(&call) else { continue };
            if self.precision.open.is_some() && bytes_position(&call).is_some() {
                continue;
            }
            self.guard(&call);
            self.push_unless_refused(call, Role::Observation);
        }
    }

    fn guard(&mut self, call: &Call) {
        for guard in observe::before(&mut self.gl, call) {
            if let Some(guard) = spelled_for(self.gl.profile(), &guard) {
                self.push_unless_refused(guard, Role::Guard);
            }
        }
    }

    fn push_unless_refused(&mut self, call: Call<'static>, role: Role) {
        let position = self.push(call, role);
        if self.steps[position].verdict.is_refused() {
            self.steps.pop();
            self.calls.pop();
        }
    }

    fn push(&mut self, call: Call<'static>, role: Role) -> usize {
        let verdict = self.gl.call(&call);
        self.worst.note(&call);
        self.in_primitive = call.name() == "glBegin" || self.in_primitive && call.name() != "glEnd";
        let mut reading = None;
        if !verdict.is_refused() {
            let count = int(&call, "n").map_or(usize::MAX, |count| count as usize);
            for name in names(&call).take(count) {
                _ = if call.name().starts_with("glDelete") {
                    self.names.remove(&name)
                } else {
                    self.names.insert(name)
                };
            }
            let mut precision = self.precision;
            precision.note(self.gl.profile().tables(), &call);
            // A read into client memory leaves nothing behind that later ones could inherit.
            match verdict.answer() {
                Some(Answer::Bytes(_)) => {
                    reading = Some(Reading::new(&mut self.gl, &call, precision))
                }
                _ => self.precision = precision,
            }
        }
        self.steps.push(Step { verdict, role, owner: self.owner, reading });
        self.calls.push(call);
        self.calls.len() - 1
    }

    /// The call as the driver may be sent it.
    fn prepared(&mut self, call: &Call<'static>) -> Result<Call<'static>, Withheld> {
        let spelled = if self.is_generated {
            spelled_for(self.gl.profile(), call)
        } else {
            Some(call.clone())
        };
        let mut call = spelled.ok_or(Withheld::Unavailable)?;
        if self.is_generated && self.is_large(&call) {
            return Err(Withheld::Large);
        }
        // A driver would hand out another name, where the engine takes the script's.
        let generates = ["glGen", "glCreate"].iter().any(|verb| call.name().starts_with(verb));
        if self.is_generated
            && generates
            && names(&call).any(|name| self.names.contains(&name))
            && topic(&call) != Some(Topic::GenerateMipmap)
        {
            return Err(Withheld::NameInUse);
        }
        match bytes_position(&call) {
            Some(position) => self.provide(&mut call, position)?,
            None if self.has_short_list(&call) => return Err(Withheld::ShortMemory),
            None => {}
        }
        Ok(call)
    }

    fn is_large(&self, call: &Call) -> bool {
        let tables = self.gl.profile().tables();
        let target = int(call, "target").and_then(|name| tables.targets.get(name as u32));
        let allocates =
            call.argument("internalformat").is_some() || topic(call) == Some(Topic::BufferData);
        if !allocates || target.is_some_and(|target| target.proxy) {
            return false;
        }
        // Drivers allocate a whole mipmap from any one level, unless its size tells them nothing.
        let size = room::size(call);
        let is_square = call.argument("imageSize").is_some()
            || target.is_some_and(|it| matches!(it.shape, Shape::Cube | Shape::CubeArray));
        let level =
            int(call, "level").filter(|_| is_square || size[0] > 1 && size[1] > 1).unwrap_or(0);
        let growth = 4_u64.saturating_pow(level.clamp(0, 32) as u32);
        let others = [growth, int(call, "size").unwrap_or(1).max(1) as u64];
        let elements = size.into_iter().chain(others).fold(1, u64::saturating_mul);
        elements > MOST_ELEMENTS && self.gl.clone().call(call).allowed().contains(&NO_ERROR)
    }

    fn has_short_list(&mut self, call: &Call) -> bool {
        let mut arguments = call.command().parameters.iter().zip(call.arguments());
        match arguments.find(|(parameter, _)| parameter.is_pointer()).filter(|_| call.is_modelled())
        {
            None | Some((_, Value::Output)) => false,
            Some((_, Value::Null | Value::Int(_))) => {
                int(call, "n").or(int(call, "count")).is_none_or(|count| count > 0)
                    && !call.name().starts_with("glBind")
            }
            Some(_) => {
                crate::calls::client_bytes(&self.gl, call) > 0
                    && self.gl.clone().call(call).status() == Status::Undefined
            }
        }
    }

    /// Gives the call's pointer to plain bytes enough memory.
    fn provide(&mut self, call: &mut Call<'static>, position: usize) -> Result<(), Withheld> {
        let is_output = call.command().parameters[position].is_output();
        let binding = if is_output { PIXEL_PACK_BUFFER } else { PIXEL_UNPACK_BUFFER };
        let is_offset =
            topic(call) != Some(Topic::BufferData) && self.gl.bound_buffer(binding) != 0;
        let is_optional = call.argument("internalformat").is_some()
            || call.argument("usage").or(call.argument("flags")).is_some();
        let length = match room::length(call) {
            Some(length) => length,
            None if is_offset || is_optional || !call.is_modelled() => return Ok(()),
            None => 0,
        };
        let need = crate::calls::client_bytes(&self.gl, call);
        let worst = self.worst.bytes(self.gl.profile().tables(), call).max(need);
        if need > length && !self.is_generated {
            return Err(Withheld::ShortMemory);
        }
        // The driver's memory has slack, which is enough for what a small mistake leads to.
        let wanted = if worst > length.max(need) + SLACK as u64 { worst } else { need };
        if wanted > length.saturating_add(MOST_PADDING[usize::from(!self.is_generated)]) {
            return Err(Withheld::ShortMemory);
        }
        if wanted > length || room::length(call).is_none() {
            room::resize(call, wanted);
        }
        Ok(())
    }

    /// Gives a refused call all the memory that it could need if it were taken, as a script for
    /// other tools must.
    pub fn roomy(&self, call: &Call<'static>) -> Call<'static> {
        let mut call = call.clone();
        if room::length(&call).is_some() {
            let worst = self.worst.bytes(self.gl.profile().tables(), &call);
            room::resize(&mut call, worst.min(2 * MOST_PADDING[0]));
        }
        call
    }
}
