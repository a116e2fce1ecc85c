//! Calls with unknown arguments, and calls in a state that is not known.

use glverdict_profile::Profile;
use glverdict_profile::registry::Param;
use glverdict_profile::tables::{Argument, ErrorCode, ErrorSet, Rule, Severity};
use glverdict_profile::text::join;

use super::Context;
use crate::call::{Call, OFFSETS, SIZES, Value};
use crate::dispatch::{self, with_request};
use crate::set_up::set_up;
use crate::stand_in::Search;
use crate::state::Options;
use crate::verdict::Verdict;
use crate::violation::{Dependency, Details, RawViolation, Record, Status, rules};

/// How much of a context's state is what its calls have really made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Knowledge {
    /// Only the rules that hold in any state can be checked.
    None,
    /// Some values are stand-ins, which no rule reads but a query might.
    Rules,
    Whole,
}

/// The verdict on a call in a state that is not known. It is refused only if it fails whenever it is
/// made, whatever its [unknown](Value::Unknown) arguments are. Its function must exist under that very name.
///
/// ```
/// use glverdict::{Call, Profile, Value, consts::*, judge_alone};
///
/// let profile = Profile::named("gles-3.0")?;
/// let parameter = |name: u32| Call::new("glTexParameteri", vec![Value::Unknown, name.into(), Value::Unknown]);
/// assert!(judge_alone(&profile, &parameter(GENERATE_MIPMAP)?).is_refused());
/// assert!(!judge_alone(&profile, &parameter(TEXTURE_WRAP_S)?).is_refused());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn judge_alone(profile: &Profile, call: &Call) -> Verdict {
    let mut gl = alone(profile, call);
    // A script may call some functions by any of their names, but source code has to link.
    if gl.record.status != Status::Unavailable && !profile.can_load(call.function()) {
        let record = &mut gl.record;
        (record.violations, record.error) = (Default::default(), ErrorCode::None);
        record.report(profile.tables(), None, rules::FunctionUnavailable.into());
        (record.function, record.status) = (Some(call.function()), Status::Unavailable);
    }
    admit_unknown(&mut gl.record, call);
    gl.whole_verdict(call)
}

/// For each unknown argument of a call, its name and the rules that some value of it would break.
pub fn unchecked_rules(profile: &Profile, call: &Call) -> Vec<(&'static str, Vec<Rule>)> {
    let (gl, tables) = (suiting(profile, call), profile.tables());
    let mut search = Search::new(tables, &gl.state, call, false);
    search.certain();
    let broken = |call: &Call| {
        Vec::from_iter(dispatch::check(tables, &gl.state, call).refusals().map(|own| own.rule))
    };
    let (anyway, parameters) = (broken(&search.call), call.command().parameters.iter());
    let unknown = parameters.enumerate().filter(|(at, _)| call.arguments()[*at] == Value::Unknown);
    let each = unknown.map(|(at, parameter)| {
        let odd = match parameter {
            own if own.is_pointer() => vec![Value::Zeroed(1), Value::Int(16), Value::Null],
            own if own.takes_enums() => vec![Value::Int(0x1234)],
            _ => [1 << 28, 3, -1].map(Value::Int).into(),
        };
        let mut rules = Vec::new();
        for value in odd {
            let mut tried = search.call.clone();
            tried.arguments_mut()[at] = value;
            for rule in broken(&tried) {
                rules.extend((!rules.contains(&rule) && !anyway.contains(&rule)).then_some(rule));
            }
        }
        (parameter.name, rules)
    });
    each.collect()
}

/// A new context with the objects that a call needs.
fn suiting(profile: &Profile, call: &Call) -> Context {
    let mut gl = Context::with_options(profile, &Options::new().stores_texels(false));
    set_up(profile, call).iter().for_each(|step| _ = gl.make(step));
    gl
}

/// A context that suits a call, with the record of what the call breaks in any state.
fn alone(profile: &Profile, call: &Call) -> Context {
    let mut gl = suiting(profile, call);
    gl.record = Search::new(profile.tables(), &gl.state, call, true).certain();
    gl
}

fn leave_open(record: &mut Record, details: Details, errors: &[ErrorCode]) {
    let allowed =
        errors.iter().copied().fold(ErrorSet::default().with(ErrorCode::None), ErrorSet::with);
    let (rule, severity, error) = (details.rule, Severity::Warning, ErrorCode::None);
    if record.status == Status::Checked {
        record.push(RawViolation { rule, details, param: None, severity, error, allowed });
    }
}

/// Says which arguments were not known, and allows the errors that they may give.
fn admit_unknown(record: &mut Record, call: &Call) {
    let all = call.command().parameters.iter().zip(call.arguments());
    let unknown =
        Vec::from_iter(all.filter(|(_, own)| **own == Value::Unknown).map(|(own, _)| own));
    if unknown.is_empty() {
        return;
    }
    let names = record.keep(join(unknown.iter().map(|own| format!("`{}`", own.name)), "or"));
    let mut errors = vec![ErrorCode::Operation];
    errors.extend(unknown.iter().any(|own| !own.is_pointer()).then_some(ErrorCode::Value));
    errors.extend(
        unknown
            .iter()
            .any(|own| own.takes_enums() || own.name == "param")
            .then_some(ErrorCode::Enum),
    );
    leave_open(record, rules::ValueUnknown { names }.into(), &errors);
}

/// Whether a stand-in for an argument does no harm beyond the object that its call defines.
pub(super) fn is_mere_amount(argument: &Argument) -> bool {
    let amounts = [Param::x, Param::y, Param::size, Param::offset, Param::count, Param::first];
    argument.parameter.is_pointer()
        || argument.parameter.is_float()
        || [&SIZES[..], &OFFSETS, &amounts].iter().any(|own| own.contains(&argument.role))
}

impl Context {
    /// From now on nothing is known of the state, as within a function that any code may call. Each
    /// call is judged as [`judge_alone`] does, and none has an answer.
    pub fn forget_state(&mut self) {
        self.knowledge = Knowledge::None;
    }

    /// Does what [`Context::make`] does, where the call or the state is not wholly known.
    #[cold]
    pub(super) fn make_in_part(&mut self, call: &Call) {
        let (profile, had_state) = (self.profile.clone(), self.knowledge > Knowledge::None);
        if had_state && !call.has_unknown() {
            self.apply(call);
        } else {
            self.judge_in_part(&profile, call);
            admit_unknown(&mut self.record, call);
        }
        if self.knowledge < Knowledge::Whole || call.has_unknown() {
            self.record.answer.clear();
        }
        if !had_state && !self.record.is_refused() {
            let errors = [ErrorCode::Value, ErrorCode::Operation, ErrorCode::FramebufferOperation];
            leave_open(&mut self.record, rules::StateUnknown.into(), &errors);
        }
    }

    fn apply(&mut self, call: &Call) {
        with_request(call, |request| {
            self.execute(request);
            false
        });
    }

    fn judge_in_part(&mut self, profile: &Profile, call: &Call) {
        let mut search = Search::new(profile.tables(), &self.state, call, false);
        let unknown = Vec::from_iter(search.unknown());
        // A stand-in for a name may be that of some other object.
        let has_state = self.knowledge > Knowledge::None
            && unknown.iter().all(|own| own.object.is_none() || own.parameter.is_pointer());
        let here = has_state.then(|| search.certain()).filter(Record::is_refused);
        let stand_in = search.call;
        let record = here.unwrap_or_else(|| alone(profile, call).record);
        let can_stand_in = has_state && unknown.iter().all(|own| is_mere_amount(own));
        let are_pointers = unknown.iter().all(|own| own.parameter.is_pointer());
        if !record.is_refused()
            && can_stand_in
            && !dispatch::check(profile.tables(), &self.state, &stand_in).is_refused()
        {
            self.apply(&stand_in);
            if !are_pointers {
                self.blur_what_changed();
            }
        } else if !record.is_refused() && !call.is_query() {
            self.knowledge = Knowledge::None;
        }
        if self.state.local.error == ErrorCode::None as u32 {
            self.state.local.error = record.error as u32;
        }
        self.record = record;
    }

    /// Makes unknown what the last call has set from stand-ins.
    fn blur_what_changed(&mut self) {
        self.knowledge = Knowledge::Rules;
        let call = self.last_call();
        let texture = self.state.texture_of(self.profile.tables(), &call);
        let buffer = self.state.buffers.find(self.last_buffer());
        for change in dispatch::handler(call.description.function).changes {
            match (change, texture, buffer) {
                (Dependency::Texture | Dependency::Sampling, Some(id), _) => {
                    self.state.textures[id].is_unknown = true
                }
                (Dependency::Buffer, _, Some(id)) => self.state.buffers[id].is_unknown = true,
                _ => self.knowledge = Knowledge::None,
            }
        }
    }
}
