//! One call being checked.

use std::ops::Deref;

use glverdict_profile::registry::Param;
use glverdict_profile::tables::{
    Condition, ErrorCode, ErrorSet, OnProxy, Rule, RuleSpec, Severity, Tables,
};

use crate::call::{Arguments, Memory};
use crate::state::State;
use crate::violation::{Dependencies, Details, RawViolation, Record, Status, Text, entry, rules};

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
    #[cfg_attr(not(debug_assertions), inline(always))]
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
    #[cfg_attr(not(debug_assertions), inline(always))]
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

    /// A name that the call may create an object for. One that was never generated serves too,
    /// unless the profile refuses the call for it.
    pub fn new_or_known_name(&mut self, param: Param) -> Option<u32> {
        let passes = self.passes(param);
        let refuses = |own: &RawViolation| own.param == Some(param) && own.severity.refuses();
        (passes || !self.record.violations.iter().any(refuses)).then(|| self.uint(param))
    }

    /// A count or a size, if it [`passes`](Checker::passes) and is not negative.
    #[inline(always)]
    pub fn natural(&mut self, param: Param) -> Option<u64> {
        self.passes(param).then(|| self.int(param).try_into().ok()).flatten()
    }

    /// Whether the program called this very name, which may be an alias with rules of its own.
    pub fn is_called_as(&self, function: glverdict_profile::registry::Function) -> bool {
        self.record.called == Some(function)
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

    /// Whether the profile has a rule for this function, and allows an error for it.
    #[inline]
    pub fn may_refuse(&self, rule: Rule) -> bool {
        let spec = self.record.spec(self.tables, rule);
        spec.is_some_and(|own| own.allowed.without(ErrorCode::None) != ErrorSet::default())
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
        if severity != Severity::Warning && self.doubts(rule, details, allowed) {
            return false;
        }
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

    /// Whether a rule that seems broken may not be: the state that it reads is unknown, or the
    /// device has an extension that is not modelled and may lift it. The verdict then says so.
    #[inline]
    fn doubts(&mut self, rule: Rule, details: Details, allowed: ErrorSet) -> bool {
        let has_cause =
            self.state.lost != Dependencies::default() || self.tables.functions.has_foreign_enums();
        has_cause && self.find_doubt(rule, details, allowed)
    }

    #[cold]
    fn find_doubt(&mut self, rule: Rule, details: Details, allowed: ErrorSet) -> bool {
        // The rules on objects of any kind are doubted by the kind, where their rows report them.
        let is_general = matches!(rule, Rule::ObjectMissing | Rule::NameNotGenerated);
        if !is_general && self.state.lost.overlaps(Dependencies::of(entry(rule).depends_on)) {
            self.leave_open(rules::StateUnknown.into(), allowed);
            return true;
        }
        let Some(extension) = self.lifting_extension(rule, details) else { return false };
        let (extension, lifted) = (self.keep(extension), self.keep(rule.id()));
        self.leave_open(rules::ExtensionDecides { extension, lifted }.into(), allowed);
        true
    }

    fn lifting_extension(&self, rule: Rule, details: Details) -> Option<&'static str> {
        let involves = |name: u32| {
            let mut values =
                details.fields().map(|(.., value)| value).chain(self.words.iter().copied());
            values.any(|value| value == i64::from(name))
        };
        let (functions, topic) = (&self.tables.functions, self.record.topic?);
        [rule, details.rule]
            .into_iter()
            .find_map(|own| functions.lifting_extension(topic, own, involves))
    }

    /// Allows some errors beside none, with a warning that says why the engine cannot tell.
    fn leave_open(&mut self, details: Details, errors: ErrorSet) {
        let (rule, allowed) = (details.rule, errors.with(ErrorCode::None));
        match self.record.violations.iter_mut().find(|own| own.rule == rule) {
            Some(earlier) => earlier.allowed = earlier.allowed.union(allowed),
            None => {
                let (severity, error) = (Severity::Warning, ErrorCode::None);
                self.record.push(RawViolation {
                    rule,
                    details,
                    param: None,
                    severity,
                    error,
                    allowed,
                });
            }
        }
    }

    /// Says that a rule may be broken or not, as a shader compiler or linker decides.
    pub fn compiler_decides(&mut self, rule: Rule) {
        if let Some(spec) = self.record.spec(self.tables, rule).filter(|_| self.may_refuse(rule)) {
            self.leave_open(rules::CompilerDecides.into(), spec.allowed);
        }
    }

    /// Says that a rule may be broken or not, since the state that it reads is not known.
    pub fn may_break(&mut self, rule: Rule) {
        if let Some(spec) = self.record.spec(self.tables, rule).filter(|_| self.may_refuse(rule)) {
            self.leave_open(rules::StateUnknown.into(), spec.allowed);
        }
    }

    /// Notes that the call's rules read some state, which may have become unknown.
    #[inline]
    pub fn reads(&mut self, state: Dependencies) {
        if self.state.lost.overlaps(state) {
            self.state_unknown::<()>();
        }
    }

    /// Whether the engine has said that it cannot tell if the call passes.
    pub fn is_undecided(&self) -> bool {
        self.record.violations.iter().any(RawViolation::is_about_model)
    }

    /// Reports a rule, and tells whether it is certain that the call breaks it. Unlike
    /// [`Checker::report`], this serves the rules that refuse no call. `None` if it is in doubt.
    pub fn breaks(&mut self, details: impl Into<Details>) -> Option<bool> {
        let details = details.into();
        self.report(None, details);
        let is_reported = self.has_reported(details.rule);
        (is_reported || !self.is_on(details.rule)).then_some(is_reported)
    }

    pub fn has_reported(&self, rule: Rule) -> bool {
        self.record.violations.iter().any(|own| own.rule == rule)
    }

    /// Keeps a text for a violation's message.
    pub fn keep(&mut self, text: impl ToString) -> Text {
        self.record.keep(text)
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
        self.may_break(Rule::StateUnknown);
        None
    }
}
