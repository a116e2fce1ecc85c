//! One context of a share group, and the way that a call takes through it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use glverdict::consts::{INVALID_OPERATION, NO_ERROR, OUT_OF_MEMORY};
use glverdict::registry::Function;
use glverdict::tables::{Availability, Topic};
use glverdict::{ContextId, Options, Profile, RawOutcome};

use crate::debug::{Debug, Delivery, Message};
use crate::entry::contained;
use crate::finding::{Cause, Refusal};
use crate::identity::{Identity, Route};
use crate::log::Log;
use crate::raw::{RawCall, call_text};
use crate::{Finding, stand_in};

/// All that the contexts of a share group have. One lock guards it, so a call takes only one.
pub(crate) struct Group {
    pub engine: glverdict::Context,
    /// The engine's first context, which lasts as long as the group.
    first: ContextId,
    names: stand_in::Names,
    /// By each member's `slot`.
    locals: Vec<Local>,
    free_slots: Vec<usize>,
}

/// What each context has for itself, besides its part of the engine.
#[derive(Default)]
struct Local {
    log: Log,
    debug: Debug,
}

pub(crate) struct Member {
    pub identity: Arc<Identity>,
    group: Arc<Mutex<Group>>,
    id: ContextId,
    slot: usize,
}

/// A panic is recorded where it is caught, and the context stays open to inspection.
#[inline]
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Member {
    /// If it `is_recorded`, its calls go into the recording of the process, as do its sharers'.
    pub fn new(profile: &Profile, options: &Options, is_recorded: bool) -> Self {
        let engine = glverdict::Context::with_options(profile, options);
        let id = engine.current();
        let (names, locals) = (Default::default(), vec![Local::default()]);
        let group = Arc::new(Mutex::new(Group {
            engine,
            first: id,
            names,
            locals,
            free_slots: Vec::new(),
        }));
        let identity = Arc::new(Identity::new(profile, is_recorded));
        Self { identity, group, id, slot: 0 }
    }

    pub fn share(&self) -> Self {
        let Group { engine, locals, free_slots, .. } = &mut *self.group();
        let slot = free_slots.pop().unwrap_or_else(|| {
            locals.push(Local::default());
            locals.len() - 1
        });
        Self {
            identity: self.identity.clone(),
            group: self.group.clone(),
            id: engine.share(),
            slot,
        }
    }

    /// The share group, with its engine turned to this context.
    #[inline(always)]
    pub fn group(&self) -> MutexGuard<'_, Group> {
        let mut group = lock(&self.group);
        group.engine.make_current(self.id);
        group
    }

    pub fn with_log<T>(&self, work: impl FnOnce(&mut Log) -> T) -> T {
        work(&mut lock(&self.group).locals[self.slot].log)
    }

    /// Carries a call out and records it. Tells its result, and puts into `deliveries` any messages
    /// that are due to the debug callback.
    #[inline(always)]
    pub fn serve(&self, raw: &RawCall, deliveries: &mut Option<Vec<Delivery>>) -> i64 {
        let route = self.identity.route(raw.function);
        let group = &mut *self.group();
        #[cfg(target_os = "linux")]
        if self.identity.is_recorded {
            return self
                .serve_with(group, raw, deliveries, |served| served.dispatch_recorded(route));
        }
        if route != Route::Engine {
            let work = |served: &mut Served| served.dispatch(route, RawCall::send_to);
            return self.serve_with(group, raw, deliveries, work);
        }
        let result = contained(|| match raw.send_to(&mut group.engine) {
            // Most calls leave nothing to record.
            RawOutcome { result: Some(result), is_clean: true, .. } => result,
            outcome => {
                self.serve_with(group, raw, deliveries, move |served| served.conclude(outcome))
            }
        });
        result.unwrap_or_else(|| self.serve_with(group, raw, deliveries, |own| own.report_panic()))
    }

    #[inline(never)]
    fn serve_with(
        &self,
        Group { engine, names, locals, .. }: &mut Group,
        raw: &RawCall,
        deliveries: &mut Option<Vec<Delivery>>,
        work: impl FnOnce(&mut Served) -> i64,
    ) -> i64 {
        let mut served =
            Served { raw, identity: &self.identity, engine, names, local: &mut locals[self.slot] };
        let result = contained(|| work(&mut served)).unwrap_or_else(|| served.report_panic());
        if !served.local.debug.deliveries.is_empty() {
            *deliveries = Some(std::mem::take(&mut served.local.debug.deliveries));
        }
        result
    }
}

impl Drop for Member {
    fn drop(&mut self) {
        let Group { engine, first, locals, free_slots, .. } = &mut *lock(&self.group);
        engine.make_current(*first);
        engine.destroy(self.id);
        locals[self.slot] = Local::default();
        free_slots.push(self.slot);
    }
}

/// One call being served. Each method that serves it tells its result.
struct Served<'a> {
    raw: &'a RawCall<'a>,
    identity: &'a Identity,
    engine: &'a mut glverdict::Context,
    names: &'a mut stand_in::Names,
    local: &'a mut Local,
}

impl<'a> Served<'a> {
    #[cfg(target_os = "linux")]
    fn dispatch_recorded(&mut self, route: Route) -> i64 {
        use crate::record;
        let findings = |log: &Log| log.errors.count + log.warnings.count;
        let before = findings(&self.local.log);
        record::begin(self.raw, self.engine);
        let mut reach = None;
        let result = self.dispatch(route, |raw, engine| {
            let (outcome, touched) = raw.send_noting_to(engine);
            reach = Some(touched);
            outcome
        });
        record::end(self.raw, self.engine, reach, result, findings(&self.local.log) > before);
        result
    }

    /// Serves a call by any route. `send` hands it to the engine.
    fn dispatch(
        &mut self,
        route: Route,
        send: impl FnOnce(&RawCall<'a>, &mut glverdict::Context) -> RawOutcome,
    ) -> i64 {
        let (raw, profile) = (self.raw, &self.identity.profile);
        let own = match route {
            Route::Engine => None,
            // The engine says what would bring the function, but it takes an alias for it.
            Route::Missing
                if profile.tables().functions.availability(raw.function)
                    == Availability::Missing =>
            {
                None
            }
            Route::Missing => {
                let message = format!("{} has no {}", profile.name(), raw.function.name());
                Some(Err(Refusal::new("function-unavailable", NO_ERROR, message)))
            }
            Route::Shared if self.engine.is_inside_begin() => None,
            Route::Debug if self.engine.is_inside_begin() => {
                let message = "it is not allowed between glBegin and glEnd";
                Some(Err(Refusal::new("inside-begin-end", INVALID_OPERATION, message)))
            }
            _ => self
                .query()
                .or_else(|| self.identity.serve(raw))
                .or_else(|| self.local.debug.serve(raw)),
        };
        match own {
            Some(served) => served.unwrap_or_else(|refusal| self.refuse(refusal)),
            None if route == Route::Debug => self.stand_in(false),
            None => {
                let outcome = send(raw, self.engine);
                self.conclude(outcome)
            }
        }
    }

    /// Serves `glGetIntegerv` and its other forms, for the names that the engine does not keep.
    fn query(&self) -> Option<Result<i64, Refusal>> {
        let description = self.identity.profile.tables().functions.description(self.raw.function);
        let name =
            self.raw.get("pname").filter(|_| description.topic == Some(Topic::Query))? as u32;
        let value = self.identity.integer(name).or_else(|| self.local.debug.integer(name))?;
        let is_boolean = self.raw.function == Function::GetBooleanv;
        Some(self.raw.write_answer(if is_boolean { value.min(1) } else { value }))
    }

    /// Records what the engine found, and stands in for an answer that it does not have.
    #[inline(always)]
    fn conclude(&mut self, outcome: RawOutcome) -> i64 {
        if !outcome.is_clean {
            self.record(outcome.is_refused, |engine| Cause::Verdict(engine.last_verdict()));
        }
        match outcome.result {
            _ if outcome.is_refused => stand_in::after_refusal(self.raw),
            Some(result) => result,
            None => self.stand_in(outcome.is_judged),
        }
    }

    #[inline(never)]
    fn stand_in(&mut self, is_judged: bool) -> i64 {
        if !is_judged && self.local.log.add_unmodelled(self.raw.function.name()) {
            let call = call_text(self.raw.function, self.raw.words());
            self.local.log.print_unmodelled(&call);
            self.local.debug.send(Message::unmodelled(&call));
        }
        stand_in::answer(self.engine, self.raw, self.names)
    }

    /// After `GL_OUT_OF_MEMORY` alone, GL promises nothing about its state.
    fn report_panic(&mut self) -> i64 {
        let message = "glverdict itself failed on this call; please report it";
        self.refuse(Refusal::new("internal-fault", OUT_OF_MEMORY, message))
    }

    #[cold]
    fn refuse(&mut self, refusal: Refusal) -> i64 {
        self.engine.raise(refusal.error);
        #[cfg(target_os = "linux")]
        if self.identity.is_recorded {
            crate::record::own_refusal(&Finding::new(self.raw, Cause::Refusal(refusal.clone())));
        }
        self.record(true, |_| Cause::Refusal(refusal));
        stand_in::after_refusal(self.raw)
    }

    /// A finding is made only if the log or the debug output will have it.
    #[inline(always)]
    fn record(&mut self, is_error: bool, cause: impl FnOnce(&glverdict::Context) -> Cause) {
        let (kept, debug) = (self.local.log.count(is_error), &mut self.local.debug);
        if kept.is_some() || debug.is_listening() {
            let finding = Finding::new(self.raw, cause(self.engine));
            if debug.is_listening() {
                debug.send(Message::of(&finding));
            }
            if let Some(kept) = kept {
                kept.push(finding);
                self.local.log.print_last(is_error);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use glverdict::registry::commands;

    use super::*;

    #[test]
    fn a_panic_becomes_an_error_and_the_context_goes_on() {
        let member = Member::new(&Profile::named("gles-3.0").unwrap(), &Options::new(), false);
        // SAFETY: it has no pointers.
        let get_error = unsafe { RawCall::new(Function::GetError, &[]) };
        let fail = |_: &mut Served| panic!("on purpose");
        assert_eq!(member.serve_with(&mut member.group(), &get_error, &mut None, fail), 0);
        assert_eq!(member.with_log(|log| log.errors.kept[0].rule()), "internal-fault");
        assert_eq!(member.serve(&get_error, &mut None), OUT_OF_MEMORY.into());
    }

    #[test]
    fn no_function_fails_on_null_pointers_and_wild_numbers() {
        for (profile, number) in [("gl-4.6-compat", 1), ("gl-4.6", -1), ("gles-3.2", 0)] {
            let member = Member::new(&Profile::named(profile).unwrap(), &Options::new(), false);
            for command in commands() {
                let word = |own: &glverdict::registry::Parameter| {
                    if own.is_pointer() || own.name == "callback" { 0 } else { number }
                };
                let words: Vec<_> = command.parameters.iter().map(word).collect();
                // SAFETY: every pointer is null.
                member.serve(&unsafe { RawCall::new(command.function(), &words) }, &mut None);
            }
            let errors = member.with_log(|log| log.errors.kept.clone());
            assert!(errors.len() > commands().len() / 2);
            assert!(errors.iter().all(|error| error.rule() != "internal-fault"), "{profile}");
        }
    }
}
