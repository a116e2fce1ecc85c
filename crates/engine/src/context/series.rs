//! Follows a few calls that were taken out of a program, with a guess for what they do not show.
//!
//! Such calls work on objects that were made elsewhere. Each is given an empty one, so only a
//! violation counts that lies in what an earlier call of the series put into an object.

use std::collections::{HashMap, HashSet};

use glverdict_profile::Profile;
use glverdict_profile::registry::{Function, Param};
use glverdict_profile::tables::{Argument, ErrorCode, ObjectKind};

use super::unknown::is_mere_amount;
use super::{Context, StateItem};
use crate::call::{Call, Value};
use crate::set_up::{set_up, steps};
use crate::stand_in::{Search, is_enum};
use crate::state::Options;
use crate::verdict::Verdict;
use crate::violation::{FieldKind, RawViolation};

/// The name that a call's set-up gives to an object which the call does not name.
const UNNAMED: i64 = 1;

/// Above the names that the reader of source code gives.
const FIRST_NAME: i64 = 1 << 20;

/// What the second context multiplies each guessed size by.
const SCALE: i64 = 16;

/// Calls that are taken to follow each other, with nothing else done to their objects.
pub struct Series {
    /// They differ in the guessed sizes, so a violation that both have does not come from those.
    contexts: [Context; 2],
    variables: HashMap<(ObjectKind, String), i64>,
    generated: HashSet<(ObjectKind, i64)>,
    bound: HashSet<(Function, Option<i64>)>,
    /// The objects that a call has put something into.
    filled: HashSet<StateItem>,
    guessed_formats: Vec<i64>,
    guesses: Vec<String>,
}

impl Series {
    /// Starts with no calls.
    pub fn new(profile: &Profile) -> Self {
        let gl = Context::with_options(profile, &Options::new().stores_texels(false));
        Self {
            contexts: [gl.clone(), gl],
            variables: HashMap::new(),
            generated: HashSet::new(),
            bound: HashSet::new(),
            filled: HashSet::new(),
            guessed_formats: Vec::new(),
            guesses: Vec::new(),
        }
    }

    /// Makes the next call, whose arguments are written as `texts`. If the earlier calls make it
    /// fail, this gives its verdict and what was guessed about the variables.
    pub fn call(&mut self, call: &Call, texts: &[&str]) -> Option<(Verdict, Vec<String>)> {
        let profile = self.contexts[0].profile.clone();
        let arguments = &profile.tables().functions.description(call.function()).arguments[..];
        let call = self.with_objects(&profile, call, texts);
        self.supply(&profile, &call);
        let mut search = Search::new(profile.tables(), &self.contexts[0].state, &call, false);
        search.certain();
        let (unknown, guess) = (Vec::from_iter(search.unknown().map(|own| own.role)), search.call);
        let (mut larger, mut is_followed, mut may_select) = (guess.clone(), true, false);
        let values = arguments.iter().zip(call.arguments()).zip(larger.arguments_mut());
        for ((argument, _), value) in values.filter(|((_, own), _)| **own == Value::Unknown) {
            match value {
                Value::Int(format) if is_format(argument) => self.guessed_formats.push(*format),
                Value::Int(size) if is_mere_amount(argument) && *size > 1 => *size *= SCALE,
                // An unknown enum may select another texture unit or another target.
                _ if is_enum(argument) => may_select = true,
                _ => is_followed &= is_mere_amount(argument),
            }
        }
        self.contexts[0].make(&guess);
        self.contexts[1].make(&larger);

        let (gl, (items, part)) = (&self.contexts[0], self.contexts[0].last_changed());
        let (is_refused, changes) =
            (gl.record.is_refused(), items.iter().any(|own| own.is_contents()));
        let found = self.caused(&guess, &unknown).map(|own| (own, self.guesses.clone()));
        let is_generated = call.command().parameters.last().is_some_and(|own| own.is_output());
        if may_select || changes && (is_refused || !is_followed) && found.is_none() {
            *self = Self::new(&profile);
        } else if !is_refused && !part.is_binding() && !is_generated {
            self.filled.extend(items.into_iter().filter(|own| own.is_contents()));
        }
        found
    }

    /// Gives a name to each variable for an object that is bound here, or that can only mean the
    /// object which the earlier calls have worked on.
    fn with_objects(&mut self, profile: &Profile, call: &Call, texts: &[&str]) -> Call<'static> {
        let description = profile.tables().functions.description(call.function());
        let mut call = call.clone().into_owned();
        let values = description.arguments.iter().zip(call.arguments_mut()).zip(texts);
        for ((argument, value), text) in values {
            let Some(kind) = argument.object.filter(|_| !argument.parameter.is_pointer()) else {
                continue;
            };
            let key = (kind, text.to_string());
            let is_claimed =
                self.variables.iter().any(|(own, name)| (own.0, *name) == (kind, UNNAMED));
            let name = match self.variables.get(&key) {
                _ if *value != Value::Unknown => continue,
                Some(name) => *name,
                None if steps::binds(description, kind) && description.has(Param::target) => {
                    FIRST_NAME + self.variables.len() as i64
                }
                None if self.generated.contains(&(kind, UNNAMED)) && !is_claimed => {
                    let noun = argument.parameter.object.unwrap_or("object");
                    self.guesses.push(format!("`{text}` is the {noun} that was bound before"));
                    UNNAMED
                }
                None => continue,
            };
            self.variables.insert(key, name);
            *value = Value::Int(name);
        }
        call
    }

    /// Generates and binds what the call needs and the earlier ones have not.
    fn supply(&mut self, profile: &Profile, call: &Call<'static>) {
        for step in set_up(profile, call) {
            if self.note(profile, &step) {
                self.contexts.iter_mut().for_each(|own| _ = own.make(&step));
            }
        }
        self.note(profile, call);
    }

    /// Notes a call that generates or binds objects, and tells whether it is the first to do that.
    fn note(&mut self, profile: &Profile, call: &Call) -> bool {
        let description = profile.tables().functions.description(call.function());
        let last = description.arguments.last().zip(call.arguments().last());
        match last.and_then(|(argument, value)| Some((argument, argument.object?, value))) {
            Some((argument, kind, Value::List(names))) if argument.parameter.is_output() => {
                let before = self.generated.len();
                self.generated.extend(names.iter().filter_map(|own| Some((kind, own.as_int()?))));
                self.generated.len() > before
            }
            Some((_, kind, _)) if steps::binds(description, kind) => {
                // One of a framebuffer's targets stands for the other two.
                let target = call.argument("target").filter(|_| kind != ObjectKind::Framebuffer);
                self.bound.insert((description.function, target.and_then(Value::as_int)))
            }
            _ => false,
        }
    }

    /// The verdict on the last call with only the violations that no guess has made up, if it has any.
    fn caused(&mut self, call: &Call, unknown: &[Param]) -> Option<Verdict> {
        let [gl, larger] = &mut self.contexts;
        let shows_guess = |own: &RawViolation| {
            let is_guess =
                |(_, kind, value)| kind == FieldKind::Enum && self.guessed_formats.contains(&value);
            own.details.fields().any(is_guess)
                || own.param.is_some_and(|param| unknown.contains(&param))
                || larger.record.refusals().all(|other| other.details != own.details)
        };
        let (blamed, changed, verdict) = (gl.last_blamed(), gl.last_changed().0, gl.last_verdict());
        let each = gl.record.refusals().zip(verdict.violations()).zip(blamed);
        let kept = each.filter(|((raw, violation), items)| {
            // A rule that names no object reads the object that the call would change.
            let read = if items.iter().any(|own| own.is_contents()) { items } else { &changed };
            read.iter().any(|own| self.filled.contains(own))
                && !violation.is_about_missing_image()
                && !shows_guess(raw)
        });
        let kept = Vec::from_iter(kept.map(|((raw, _), _)| *raw));
        if kept.is_empty() {
            return None;
        }
        gl.record.violations.clear();
        gl.record.error = ErrorCode::None;
        kept.into_iter().for_each(|own| _ = gl.record.push(own));
        gl.record.finish();
        Some(gl.whole_verdict(call))
    }
}

fn is_format(argument: &Argument) -> bool {
    [Param::internalformat, Param::format, Param::r#type].contains(&argument.role)
}
