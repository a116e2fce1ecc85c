//! One context of a share group, and the way that a call takes through it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glverdict::consts::{NO_ERROR, OUT_OF_MEMORY};
use glverdict::{ContextId, Options, Profile, Value};
use glverdict_profile::schema::List;
use glverdict_profile::vocabulary::{Function, Topic};

use crate::debug::{Debug, Delivery, Message};
use crate::entry::contained;
use crate::finding::{Cause, Refusal};
use crate::identity::Identity;
use crate::log::Log;
use crate::raw::RawCall;
use crate::{Finding, judged, stand_in};

/// What the contexts of a share group have in common.
pub(crate) struct Group {
    pub engine: glverdict::Context,
    /// The engine's first context, which lasts as long as the group.
    first: ContextId,
    names: stand_in::Names,
}

/// What each context has for itself, besides its part of the engine.
#[derive(Default)]
pub(crate) struct Local {
    pub log: Log,
    debug: Debug,
}

pub(crate) struct Member {
    pub identity: Arc<Identity>,
    group: Arc<Mutex<Group>>,
    id: ContextId,
    local: Mutex<Local>,
}

/// A panic is recorded where it is caught, and the context stays open to inspection.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Member {
    pub fn new(profile: &Profile, options: &Options) -> Self {
        let engine = glverdict::Context::with_options(profile, options);
        let id = engine.current();
        let group = Arc::new(Mutex::new(Group { engine, first: id, names: Default::default() }));
        Self { identity: Arc::new(Identity::new(profile)), group, id, local: Mutex::default() }
    }

    pub fn share(&self) -> Self {
        let (identity, group) = (self.identity.clone(), self.group.clone());
        Self { identity, group, id: self.group().engine.share(), local: Mutex::default() }
    }

    /// The share group, with its engine turned to this context. Lock it before [`Member::local`].
    pub fn group(&self) -> MutexGuard<'_, Group> {
        let mut group = lock(&self.group);
        group.engine.make_current(self.id);
        group
    }

    pub fn local(&self) -> MutexGuard<'_, Local> {
        lock(&self.local)
    }

    /// Carries a call out and records it. Tells its result.
    pub fn serve(&self, raw: &RawCall) -> i64 {
        self.serve_with(raw, |turn| turn.dispatch())
    }

    fn serve_with(&self, raw: &RawCall, work: fn(&mut Turn) -> Result<i64, Refusal>) -> i64 {
        let (result, deliveries) = {
            let (group, local) = (&mut *self.group(), &mut *self.local());
            let mut turn = Turn { raw, identity: &self.identity, group, local };
            let served = contained(|| work(&mut turn)).unwrap_or_else(|| {
                // After this error alone, GL promises nothing about its state.
                let message = "glverdict itself failed on this call; please report it";
                Err(Refusal::new("internal-fault", OUT_OF_MEMORY, message))
            });
            let result = served.unwrap_or_else(|refusal| turn.refuse(refusal));
            (result, std::mem::take(&mut turn.local.debug.deliveries))
        };
        deliveries.into_iter().for_each(Delivery::make);
        result
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        let Group { engine, first, .. } = &mut *lock(&self.group);
        engine.make_current(*first);
        engine.destroy(self.id);
    }
}

/// One call being served.
struct Turn<'a> {
    raw: &'a RawCall<'a>,
    identity: &'a Identity,
    group: &'a mut Group,
    local: &'a mut Local,
}

impl Turn<'_> {
    fn dispatch(&mut self) -> Result<i64, Refusal> {
        let (raw, name) = (self.raw, self.raw.command.name);
        let (profile, function) = (&self.identity.profile, Function::of(name));
        if !self.identity.has_function(name) {
            // The engine knows what would bring a function that it models, but takes an alias for it.
            return match function.is_some_and(|own| !profile.tables().functions.has(own)) {
                true => self.ask_engine(),
                false => {
                    let message = format!("{} has no {name}", profile.name());
                    Err(Refusal::new("function-unavailable", NO_ERROR, message))
                }
            };
        }
        let is_query = function.is_some_and(|function| function.topic() == Topic::Query);
        let own = if is_query { self.query() } else { self.is_enabled() };
        own.or_else(|| self.identity.serve(raw))
            .or_else(|| self.local.debug.serve(raw))
            .unwrap_or_else(|| self.ask_engine())
    }

    /// Serves `glGetIntegerv` and its other forms, for the names that the engine does not keep.
    fn query(&self) -> Option<Result<i64, Refusal>> {
        let name = self.raw.uint("pname");
        let value = self.identity.integer(name).or_else(|| self.local.debug.integer(name))?;
        let value = if self.raw.command.name == "glGetBooleanv" { value.min(1) } else { value };
        Some(judged::write_numbers(self.raw, vec![Value::Int(value)]))
    }

    /// Serves `glIsEnabled`, for the capabilities that the engine keeps.
    fn is_enabled(&mut self) -> Option<Result<i64, Refusal>> {
        let name = (self.raw.command.name == "glIsEnabled").then(|| self.raw.uint("cap"))?;
        self.identity.profile.tables().list(List::Capabilities).iter().find(|own| **own == name)?;
        self.group.engine.get_integer(name).ok().map(|enabled| Ok(enabled.into()))
    }

    fn ask_engine(&mut self) -> Result<i64, Refusal> {
        let verdict = judged::judge(&mut self.group.engine, self.raw);
        let answer = judged::answer(&mut self.group.engine, self.raw, &verdict);
        if !verdict.is_clean() {
            self.record(Cause::Verdict(verdict));
        }
        answer.unwrap_or_else(|| Ok(self.stand_in()))
    }

    fn stand_in(&mut self) -> i64 {
        if self.local.log.add_unmodelled(self.raw.command.name) {
            self.local.debug.send(Message::unmodelled(&self.raw.text()));
        }
        stand_in::answer(&self.group.engine, self.raw, &mut self.group.names)
    }

    /// Tells the result of a refused call, which is always zero.
    fn refuse(&mut self, refusal: Refusal) -> i64 {
        self.group.engine.raise(refusal.error);
        self.record(Cause::Refusal(refusal));
        0
    }

    fn record(&mut self, cause: Cause) {
        let finding = Finding::new(self.raw.text(), cause);
        self.local.debug.send(Message::of(&finding));
        self.local.log.add(finding);
    }
}

#[cfg(test)]
mod tests {
    use glverdict::registry::{command, commands};

    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_the_context_goes_on() {
        let member = Member::new(&Profile::named("gles-3.0").unwrap(), &Options::new());
        // SAFETY: it has no pointers.
        let get_error = unsafe { RawCall::new(command("glGetError").unwrap(), &[]) };
        assert_eq!(member.serve_with(&get_error, |_| panic!("on purpose")), 0);
        assert_eq!(member.local().log.errors.kept[0].rule(), "internal-fault");
        assert_eq!(member.serve(&get_error), OUT_OF_MEMORY.into());
    }

    #[test]
    fn no_function_fails_on_null_pointers_and_wild_numbers() {
        for (profile, number) in [("gl-4.6-compat", 1), ("gl-4.6", -1), ("gles-3.2", 0)] {
            let member = Member::new(&Profile::named(profile).unwrap(), &Options::new());
            for command in commands() {
                let word = |own: &glverdict::registry::Parameter| {
                    if own.is_pointer() || own.name == "callback" { 0 } else { number }
                };
                let words: Vec<_> = command.parameters.iter().map(word).collect();
                // SAFETY: every pointer is null.
                member.serve(&unsafe { RawCall::new(command, &words) });
            }
            let errors = &member.local().log.errors.kept;
            assert!(errors.len() > commands().len() / 2);
            assert!(errors.iter().all(|error| error.rule() != "internal-fault"), "{profile}");
        }
    }
}
