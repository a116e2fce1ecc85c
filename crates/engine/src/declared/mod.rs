//! The interpreter of the rows in `profiles/api/`, and the frame that every handler runs in.
//!
//! A call goes through two steps. Checking reads the state and cannot change it: a [`Checker`]
//! holds the arguments against the function's row, the handler's [`Plan::check`] adds the rules
//! that are no rows, and together they report every rule broken. Only if none refuses the call does
//! [`Plan::apply`] get the plan and the state to change.

mod checker;
mod conditions;
mod pointers;

use std::ops::Deref;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::Tables;

pub(crate) use checker::Checker;

use crate::call::{Arguments, Memory};
use crate::state::{Doubt, OutOfMemory, State};
use crate::violation::{Dependency, Details, Record, rules};

/// What a call that passes will do. There is one such type for each handler.
pub(crate) trait Plan: Sized {
    /// The state that the call sets, which a refusal therefore leaves wrong for later calls.
    const CHANGES: &'static [Dependency] = &[];

    /// Whether a plan is applied even if the call has an error. Only `glBindTextures` and
    /// `glBindSamplers` need this: they bind the valid names among invalid ones.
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
    pub check: fn(&mut Applier, &State),
    /// Checks a call and, if it passes, applies it.
    pub run: fn(&mut Applier, &mut State),
}

impl Handler {
    pub const fn of<P: Plan>(name: &'static str) -> Self {
        Self { name, changes: P::CHANGES, check: check::<P>, run: run::<P> }
    }
}

fn check<P: Plan>(call: &mut Applier, state: &State) {
    let mut checker = Checker::new(call.tables, state, call.arguments, call.memory, call.record);
    checker.start();
    P::check(&mut checker);
    checker.finish();
}

fn run<P: Plan>(call: &mut Applier, state: &mut State) {
    let mut checker = Checker::new(call.tables, state, call.arguments, call.memory, call.record);
    checker.start();
    let plan = P::check(&mut checker);
    call.is_unsupported = checker.finish();
    let Some(plan) = plan else { return };
    if (P::APPLIES_DESPITE_ERROR || call.record.has_passed()) && plan.apply(state, call).is_err() {
        call.report(None, rules::OutOfMemory);
    }
}
