//! One call being checked.

use std::ops::Deref;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{
    Condition, ErrorCode, ErrorSet, OnProxy, Rule, RuleSpec, Severity, Tables,
};

use crate::call::{Arguments, Memory};
use crate::state::State;
use crate::violation::{Details, RawViolation, Record, Status, rules};

/// Reads a call's arguments and the state, and collects the rules that the call breaks.
///
/// The checks that a row states for an argument run once: when the handler first asks whether it
/// [`passes`](Checker::passes), or else after the handler. The first error found is the one that
/// the context records, so a handler asks in the order in which drivers check.
pub(crate) struct Checker<'a> {
    pub tables: &'a Tables,
    pub state: &'a State,
    pub(super) arguments: Arguments<'a>,
    pub(super) memory: &'a Memory<'a>,
    pub(super) record: &'a mut Record,
    /// A bit for the position of each argument whose checks have yet to run.
    pending: u32,
    /// A bit for the position of each argument that failed one.
    invalid: u32,
    is_unsupported: bool,
}

impl<'a> Deref for Checker<'a> {
    type Target = Arguments<'a>;

    #[inline]
    fn deref(&self) -> &Arguments<'a> {
        &self.arguments
    }
}

impl<'a> Checker<'a> {
    #[inline(always)]
    pub fn new(
        tables: &'a Tables,
        state: &'a State,
        arguments: Arguments<'a>,
        memory: &'a Memory<'a>,
        record: &'a mut Record,
    ) -> Self {
        let pending = tables.suspect_arguments(
            arguments.description,
            arguments.words,
            #[inline(always)]
            |kind, name| state.find(kind, name).is_some(),
        );
        let (invalid, is_unsupported) = (0, false);
        Self { tables, state, arguments, memory, record, pending, invalid, is_unsupported }
    }

    /// Checks what holds for every function.
    #[inline(always)]
    pub fn start(&mut self) {
        let is_misplaced = self.state.local.inside_begin && !self.description.inside_begin_end;
        self.report_if(is_misplaced, None, rules::InsideBeginEnd);
    }

    /// Runs the checks that the handler did not ask for. Tells whether a rule found that a proxy's
    /// image would not be supported.
    #[inline(always)]
    pub fn finish(&mut self) -> bool {
        while self.pending != 0 {
            self.passes_at(self.pending.trailing_zeros() as usize);
        }
        self.is_unsupported
    }

    /// Whether an argument meets all that its row states, which is reported if not. It is invalid
    /// even on a profile that has the rule off. A parameter that the function lacks passes.
    #[inline(always)]
    pub fn passes(&mut self, param: Param) -> bool {
        let position = self.description.index(param);
        (self.pending | self.invalid) & (1 << position) == 0 || self.passes_at(position)
    }

    #[inline(never)]
    pub(super) fn passes_at(&mut self, position: usize) -> bool {
        let bit = 1 << position;
        if self.pending & bit != 0 {
            self.pending &= !bit;
            if !self.meets_row(position) {
                self.invalid |= bit;
            }
        }
        self.invalid & bit == 0
    }

    /// An enum, a name or a bit field, if it [`passes`](Checker::passes).
    #[inline(always)]
    pub fn valid(&mut self, param: Param) -> Option<u32> {
        self.passes(param).then(|| self.uint(param))
    }

    /// A count or a size, if it [`passes`](Checker::passes) and is not negative.
    #[inline(always)]
    pub fn natural(&mut self, param: Param) -> Option<u64> {
        self.passes(param).then(|| self.int(param).try_into().ok()).flatten()
    }

    /// Leaves out the checks of an argument that GL does not read in this call.
    pub fn ignore(&mut self, param: Param) {
        self.pending &= !(1 << self.description.index(param));
    }

    /// Whether the profile has a rule for this function.
    #[inline]
    pub fn is_on(&self, rule: Rule) -> bool {
        self.record.spec(self.tables, rule).is_some()
    }

    /// Whether the call's target is a proxy, which some rules forgive.
    pub fn is_on_proxy(&self) -> bool {
        let target = self.tables.targets.get(self.uint(Param::target));
        target.filter(|target| target.proxy).is_some_and(|target| {
            self.description.conditions(Param::target).any(|condition| {
                matches!(condition, Condition::TextureTarget(own) if own.takes(target, self.description.dimensions, false))
            })
        })
    }

    /// Reports a broken rule, if the profile has it, with the parameter at fault, or `None` if the
    /// fault lies in the state. Tells whether that refuses the call.
    #[inline]
    pub fn report(&mut self, param: impl Into<Option<Param>>, details: impl Into<Details>) -> bool {
        let details = details.into();
        self.report_as(details.rule, param.into(), details, None)
    }

    /// Reports a rule if it is `broken`. Tells whether that refuses the call.
    #[inline(always)]
    pub fn report_if(
        &mut self,
        broken: bool,
        param: impl Into<Option<Param>>,
        details: impl Into<Details>,
    ) -> bool {
        broken && self.report(param, details)
    }

    /// Reports `rule`, which `cause` explains.
    pub fn report_because(&mut self, rule: Rule, cause: Details) {
        self.report_as(rule, None, cause, None);
    }

    /// With `own_error`, the row overrides what the profile says of the rule, even that it is off.
    #[inline(never)]
    pub(super) fn report_as(
        &mut self,
        rule: Rule,
        param: Option<Param>,
        details: Details,
        own_error: Option<ErrorCode>,
    ) -> bool {
        let spec = self.record.spec(self.tables, rule);
        let (mut severity, mut error, mut allowed) = match (own_error, spec) {
            (Some(ErrorCode::None), _) => {
                (Severity::Warning, ErrorCode::None, ErrorSet::default().with(ErrorCode::None))
            }
            (Some(error), _) => (Severity::Error, error, ErrorSet::default().with(error)),
            (None, Some(&RuleSpec { severity, error, allowed, .. })) => (severity, error, allowed),
            (None, None) => return false,
        };
        let on_proxy = spec.map_or(OnProxy::Error, |spec| spec.on_proxy);
        if on_proxy != OnProxy::Error && self.is_on_proxy() {
            self.is_unsupported |= on_proxy != OnProxy::IgnoredOrError;
            allowed = allowed.with(ErrorCode::None);
            match on_proxy {
                OnProxy::Unsupported => return false,
                OnProxy::ErrorOrUnsupported => {}
                _ => (severity, error) = (Severity::Warning, ErrorCode::None),
            }
        }
        self.record.push(RawViolation { rule, details, param, severity, error, allowed })
    }

    /// Lets the violations so far of `rules` get the errors of `other` too, where one mistake
    /// breaks both and is not worth reporting twice.
    pub fn may_count_as(&mut self, rules: &[Rule], other: Rule) {
        let Some(other) = self.record.spec(self.tables, other) else { return };
        let broken = self.record.violations.iter_mut().filter(|one| rules.contains(&one.rule));
        broken.for_each(|violation| violation.allowed = violation.allowed.union(other.allowed));
    }

    /// Keeps what a pointer led to, for the messages about it.
    pub fn remember(&mut self, values: [f64; 4]) {
        self.record.pointed_to = values;
    }

    /// Forgets the violations so far, and tells whether there were any.
    pub fn take_violations(&mut self) -> bool {
        self.record.violations.drain(..).len() > 0
    }

    /// Whether a rule that is broken already refuses the call.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.record.is_refused()
    }

    /// Gives no verdict, unless the call is refused.
    pub fn skip<T>(&mut self) -> Option<T> {
        if self.record.has_passed() {
            self.record.status = Status::Skipped;
        }
        None
    }

    /// Says that a rule could not be checked, since a call without a verdict changed what it reads.
    pub fn state_unknown<T>(&mut self) -> Option<T> {
        if self.record.violations.iter().all(|violation| violation.rule != Rule::StateUnknown) {
            self.report(None, rules::StateUnknown);
        }
        None
    }
}
