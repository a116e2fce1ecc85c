//! Judges a call with unknown arguments, by looking for values with which it would pass.
//!
//! The handlers know nothing of unknown values. They are given stand-ins, and a violation is reported
//! only if no choice of those gets rid of it.

use glverdict_profile::Profile;
use glverdict_profile::consts::*;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Argument, Condition, ErrorCode, Tables};

use crate::call::{Call, SIZES, Value};
use crate::dispatch;
use crate::state::{Options, State};
use crate::violation::{RawViolation, Record, Status, entry};

/// The numbers that are tried for an unknown one, beside the call's other arguments.
const NUMBERS: [i64; 11] = [0, 1, 2, 3, 4, 6, 8, 16, 64, 256, 2048];

/// The most pairs of values that are tried for two unknown enums.
const MOST_PAIRS: usize = 1 << 15;

/// The call with a usual value for each unknown one. For the project's own crates, and no part of
/// the stable interface.
pub fn guessed(profile: &Profile, call: &Call) -> Call<'static> {
    let state = State::new(profile.tables(), &Options::new().stores_texels(false));
    Search::new(profile.tables(), &state, call, true).call
}

pub(crate) struct Search<'a> {
    tables: &'a Tables,
    state: &'a State,
    arguments: &'a [Argument],
    /// The positions of the unknown arguments.
    unknown: Vec<usize>,
    /// Whether only the rules count that hold in any state.
    is_stateless: bool,
    /// The call, with the best stand-ins so far.
    pub call: Call<'static>,
}

pub(crate) fn is_enum(argument: &Argument) -> bool {
    argument.parameter.takes_enums() && !argument.parameter.is_pointer()
}

fn usual(state: &State, argument: &Argument) -> Value<'static> {
    let takes =
        |wanted: fn(&Condition) -> bool| argument.checks.iter().any(|own| wanted(&own.condition));
    let number = match argument.role {
        _ if argument.parameter.is_pointer() => {
            let is_offset =
                argument.offset_into.is_some_and(|own| state.local.bound_buffer(own).is_some());
            return if is_offset { Value::Null } else { Value::Other };
        }
        _ if argument.parameter.is_float() => return Value::Float(1.0),
        _ if argument.object.is_some() => 1,
        _ if argument.examples.usual.is_some() => {
            return Value::Int(argument.examples.usual.unwrap_or(0));
        }
        _ if takes(|own| matches!(own, Condition::BufferTarget)) => ARRAY_BUFFER,
        Param::target | Param::textarget => TEXTURE_2D,
        Param::internalformat => RGBA8,
        Param::format => RGBA,
        Param::r#type => UNSIGNED_BYTE,
        Param::attachment => COLOR_ATTACHMENT0,
        Param::pname => TEXTURE_MIN_FILTER,
        Param::depth | Param::n | Param::count | Param::levels | Param::samples => 1,
        Param::size | Param::length => 4,
        role if SIZES.contains(&role) => 4,
        _ => 0,
    };
    number.into()
}

/// Every enum that some function of a profile takes.
fn enums(tables: &Tables) -> Vec<u32> {
    let mut all = vec![RGBA, FRAMEBUFFER, TEXTURE0];
    all.extend(tables.targets.rows().iter().map(|own| own.name));
    all.extend(tables.buffer_targets.rows().iter().map(|own| own.name));
    all.extend(tables.formats.rows().iter().map(|own| own.name));
    all.extend(tables.types.rows().iter().map(|own| own.name));
    all.extend(tables.internal_formats.rows().iter().map(|own| own.name));
    all.extend(tables.parameters.rows().iter().map(|own| own.name));
    all.extend(tables.limits.rows().iter().map(|own| own.0));
    all.extend(tables.sets().flat_map(|(_, set)| set));
    let mut seen = std::collections::BTreeSet::new();
    all.retain(|own| seen.insert(*own));
    all
}

impl<'a> Search<'a> {
    /// Gives each unknown argument a value that its function takes.
    pub fn new(tables: &'a Tables, state: &'a State, call: &Call, is_stateless: bool) -> Self {
        let arguments = &tables.functions.description(call.function()).arguments[..];
        let is_unknown = |at: &usize| matches!(call.arguments()[*at], Value::Unknown);
        let unknown = Vec::from_iter((0..arguments.len()).filter(is_unknown));
        let mut search = Self {
            tables,
            state,
            arguments,
            unknown,
            is_stateless,
            call: call.clone().into_owned(),
        };
        for &at in &search.unknown {
            search.call.arguments_mut()[at] = usual(state, &arguments[at]);
        }
        for at in search.unknown.clone().into_iter().filter(|at| is_enum(&arguments[*at])) {
            let usual = search.call.arguments()[at].clone();
            if !search.takes(at, usual.clone()) {
                let taken = enums(tables)
                    .into_iter()
                    .map(Value::from)
                    .find(|own| search.takes(at, own.clone()));
                // No extension brings this enum, so the call is not skipped for it.
                search.call.arguments_mut()[at] = taken.unwrap_or(match usual.as_int() {
                    Some(own) if tables.functions.has_enum(own as u32) => usual,
                    _ => RGBA.into(),
                });
            }
        }
        search
    }

    pub fn unknown(&self) -> impl Iterator<Item = &'a Argument> + Clone {
        self.unknown.iter().map(|at| &self.arguments[*at])
    }

    fn check(&self) -> Record {
        dispatch::check(self.tables, self.state, &self.call)
    }

    /// Gives an argument an enum, and tells whether the function takes that at all.
    fn takes(&mut self, at: usize, value: Value<'static>) -> bool {
        self.call.arguments_mut()[at] = value;
        let is_about_enum = |own: &RawViolation| {
            entry(own.rule).is_unknown_enum || entry(own.rule).enum_noun.is_some()
        };
        let record = self.check();
        record.status != Status::Skipped
            && !record
                .refusals()
                .any(|own| own.param == Some(self.arguments[at].role) && is_about_enum(own))
    }

    fn counts(&self, violation: &RawViolation) -> bool {
        let is_sure =
            entry(violation.rule).is_stateless && !violation.allowed.contains(ErrorCode::None);
        let is_missing = violation.rule == glverdict_profile::tables::Rule::FunctionUnavailable;
        violation.severity.refuses() && (!self.is_stateless || is_sure || is_missing)
    }

    fn faults(&self) -> usize {
        self.check().violations.iter().filter(|own| self.counts(own)).count()
    }

    /// The values that are worth trying for an unknown argument.
    fn candidates(&mut self, at: usize) -> Vec<Value<'static>> {
        let (argument, now) = (&self.arguments[at], self.call.arguments()[at].clone());
        if is_enum(argument) {
            let all = enums(self.tables).into_iter().map(Value::from);
            let taken = all.filter(|own| self.takes(at, own.clone())).collect();
            self.call.arguments_mut()[at] = now;
            return taken;
        }
        let others = self.call.arguments().iter().filter_map(Value::as_int);
        match argument.parameter.is_pointer() {
            true => vec![Value::Null, Value::Other],
            false => NUMBERS.into_iter().chain(others).map(Value::Int).collect(),
        }
    }

    /// Keeps each change to some arguments that leaves fewer than `fewest` faults.
    fn try_all<const N: usize>(
        &mut self,
        places: [usize; N],
        choices: impl Iterator<Item = [Value<'static>; N]>,
        fewest: &mut usize,
    ) {
        for mut values in choices {
            let mut swap = |call: &mut Call<'static>| {
                places
                    .iter()
                    .zip(&mut values)
                    .for_each(|(at, own)| std::mem::swap(&mut call.arguments_mut()[*at], own));
            };
            if *fewest == 0 {
                return;
            }
            swap(&mut self.call);
            match self.faults() {
                faults if faults < *fewest => *fewest = faults,
                _ => swap(&mut self.call),
            }
        }
    }

    /// Changes one unknown argument at a time, and two enums at a time, since a format and a type
    /// may only suit together.
    fn improve(&mut self) {
        let (mut fewest, unknown) = (self.faults(), self.unknown.clone());
        if fewest == 0 {
            return;
        }
        let all = Vec::from_iter(unknown.iter().map(|at| (*at, self.candidates(*at))));
        let is_paired = |at: usize| is_enum(&self.arguments[at]);
        let paired = Vec::from_iter(all.iter().filter(|(at, _)| is_paired(*at)));
        loop {
            let before = fewest;
            for (at, values) in &all {
                self.try_all([*at], values.iter().map(|own| [own.clone()]), &mut fewest);
            }
            for (index, (one, values)) in paired.iter().enumerate() {
                for (other, others) in &paired[index + 1..] {
                    let pairs = values
                        .iter()
                        .flat_map(|own| others.iter().map(move |it| [own.clone(), it.clone()]));
                    self.try_all([*one, *other], pairs.take(MOST_PAIRS), &mut fewest);
                }
            }
            if fewest == 0 || fewest == before {
                return;
            }
        }
    }

    /// Whether a violation says something else once an unknown number is another, as one does that
    /// states the size which an image is due.
    fn varies(&mut self, violation: &RawViolation) -> bool {
        let is_number = |own: &Argument| !is_enum(own) && !own.parameter.is_pointer();
        let numbers = Vec::from_iter(
            self.unknown.iter().copied().filter(|at| is_number(&self.arguments[*at])),
        );
        numbers.into_iter().any(|at| {
            let now = self.call.arguments()[at].clone();
            let varies = [1, 8, 64].into_iter().any(|number| {
                self.call.arguments_mut()[at] = Value::Int(number);
                let record = self.check();
                let mut alike = record
                    .violations
                    .iter()
                    .filter(|own| (own.rule, own.param) == (violation.rule, violation.param));
                alike.clone().next().is_some() && alike.all(|own| own.details != violation.details)
            });
            self.call.arguments_mut()[at] = now;
            varies
        })
    }

    /// The record of the call with only those violations that it has whatever the unknown values are.
    pub fn certain(&mut self) -> Record {
        // A stand-in that only an unmodelled extension has says nothing of the call itself.
        let can_be_judged = self.check().status != Status::Skipped;
        self.improve();
        let mut record = self.check();
        if can_be_judged && record.status == Status::Skipped {
            record.status = Status::Checked;
        }
        let found = std::mem::take(&mut record.violations);
        record.error = ErrorCode::None;
        record.status =
            if record.status == Status::Undefined { Status::Checked } else { record.status };
        for violation in found {
            let is_of_unknown = self.unknown().any(|own| Some(own.role) == violation.param);
            if self.counts(&violation) && !is_of_unknown && !self.varies(&violation) {
                record.push(violation);
            }
        }
        record.finish();
        record.unknown = self.unknown.iter().map(|at| 1 << at).sum();
        record
    }
}
