//! The interpreter of the rows in `profiles/api/`, and the frame that every handler runs in.
//!
//! A call goes through two steps. Checking reads the state and cannot change it: a [`Checker`]
//! holds the arguments against the function's row, the handler's [`Plan::check`] adds the rules
//! that are no rows, and together they report every rule broken. Only if none refuses the call does
//! [`Plan::apply`] get the plan and the state to change.

mod checker;
mod conditions;
mod pointers;
mod reply;

use std::ops::Deref;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Tables;

pub(crate) use checker::Checker;
pub(crate) use reply::Reply;

use crate::call::{Arguments, Memory};
use crate::state::{Doubt, OutOfMemory, State};
use crate::violation::{Dependencies, Dependency, Details, Record, rules};

/// What a call that passes will do. There is one such type for each handler.
pub(crate) trait Plan: Sized {
    /// The state that the call sets, which a refusal therefore leaves wrong for later calls.
    const CHANGES: &'static [Dependency] = &[];

    /// The state that its rules read. If that has become unknown, the call may break any of them.
    const READS: &'static [Dependency] = Self::CHANGES;

    /// Whether a plan is applied even if the call has an error. Only `glBindTextures` and the other
    /// calls that bind a range need this: they bind the valid names among invalid ones.
    const APPLIES_DESPITE_ERROR: bool = false;

    /// Reports each rule that the call breaks, and stays silent on one whose inputs are already
    /// invalid. `None` if there is nothing to apply: an argument is invalid, the state is unknown,
    /// or the call does nothing.
    fn check(call: &mut Checker) -> Option<Self>;

    /// Runs only if nothing refused the call. If it fails, it has changed nothing.
    fn apply(self, state: &mut State, call: &mut Applier) -> Result<(), OutOfMemory>;
}

/// A call that has passed, with all that applying it needs but the state.
pub(crate) struct Applier<'a, 'm> {
    pub tables: &'a Tables,
    pub arguments: Arguments<'a>,
    pub memory: &'a mut Memory<'m>,
    pub record: &'a mut Record,
    /// Whether a rule found that a proxy's image would not be supported.
    pub is_unsupported: bool,
}

impl<'a> Deref for Applier<'a, '_> {
    type Target = Arguments<'a>;

    #[inline]
    fn deref(&self) -> &Arguments<'a> {
        &self.arguments
    }
}

impl Applier<'_, '_> {
    /// Reports what only shows while the call is applied, such as that it reads undefined texels.
    pub fn report(&mut self, param: impl Into<Option<Param>>, details: impl Into<Details>) {
        self.record.report(self.tables, param.into(), details.into());
    }

    /// Adds a number to what the call returns or writes.
    #[inline]
    pub fn answer(&mut self, value: impl Into<f64>) -> Result<(), OutOfMemory> {
        self.record.answer.push(value.into());
        Ok(())
    }

    /// What the call leaves in texels that it gives no value.
    #[inline]
    pub fn undefined(&self, state: &State) -> Doubt {
        Doubt::Undefined(self.description.function, state.call_site)
    }
}

/// The code behind a row's `handler`.
pub(crate) struct Handler {
    pub name: &'static str,
    pub changes: &'static [Dependency],
    /// Checks a call, and drops its plan.
    pub check: fn(&Handler, &mut Applier, &State),
    /// Checks a call and, if it passes, applies it. Tells whether there was a plan to apply.
    pub run: fn(&Handler, &mut Applier, &mut State) -> bool,
    /// For a call that changes nothing, its checks and its answer.
    ask: fn(&mut Checker) -> Option<Reply>,
}

impl Handler {
    pub const fn of<P: Plan>(name: &'static str) -> Self {
        Self { name, changes: P::CHANGES, check: check::<P>, run: run::<P>, ask: |_| None }
    }

    /// The handler of a call that needs no [`Plan`]. `ask` reports the rules that the call breaks,
    /// as [`Plan::check`] does, and gives its answer. A small change that cannot fail goes with the
    /// answer, through [`Reply::noting`].
    pub const fn query(name: &'static str, ask: fn(&mut Checker) -> Option<Reply>) -> Self {
        Self {
            name,
            changes: &[],
            check: |handler, call, state| _ = reply::check(handler, call, state),
            run: |handler, call, state| {
                let reply = reply::check(handler, call, state);
                if let Some(reply) = reply.filter(|_| call.record.has_passed()) {
                    reply.give(state, call);
                }
                true
            },
            ask,
        }
    }
}

/// The plan, and whether a rule found that a proxy's image would not be supported.
#[cfg_attr(not(debug_assertions), inline(always))]
fn plan<P: Plan>(call: &mut Applier, state: &State) -> (Option<P>, bool) {
    let mut checker = Checker::new(call.tables, state, call.arguments, call.memory, call.record);
    checker.start();
    if !P::READS.is_empty() {
        checker.reads(const { Dependencies::of(P::READS) });
    }
    let plan = P::check(&mut checker);
    (plan, checker.finish())
}

fn check<P: Plan>(_: &Handler, call: &mut Applier, state: &State) {
    plan::<P>(call, state);
}

fn run<P: Plan>(_: &Handler, call: &mut Applier, state: &mut State) -> bool {
    let (plan, is_unsupported) = plan::<P>(call, state);
    call.is_unsupported = is_unsupported;
    let Some(plan) = plan else { return false };
    if (P::APPLIES_DESPITE_ERROR || call.record.has_passed()) && plan.apply(state, call).is_err() {
        lack_memory(call, state);
    }
    true
}

/// A limit of the engine is no fault of the call's, so it gives no GL error. Only a context with a
/// budget gets one, and a running program, which would otherwise go on without its objects.
#[cold]
fn lack_memory(call: &mut Applier, state: &State) {
    if state.options.memory_budget.is_some() || matches!(call.memory, Memory::Client(_)) {
        call.report(None, rules::OutOfMemory);
    } else {
        call.record.is_unapplied = true;
    }
}
