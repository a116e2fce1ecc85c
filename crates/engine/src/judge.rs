//! Collects what a call does wrong. Nothing here allocates or makes text.

use glverdict_profile::schema::{List, OnProxy};
use glverdict_profile::tables::{ErrorCode, ErrorSet, Tables};
use glverdict_profile::vocabulary::{Function, Rule, Topic};

use crate::Status;
use crate::args::{Element, Memory, NO_NUMBERS, Numbers, Param, Signature};

/// The numbers that a rule's message shows besides the call's own arguments.
pub(crate) type Detail = [i64; 5];

/// A rule that a call broke.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fault {
    pub rule: Rule,
    /// The rule that says why, for one that has several causes.
    pub cause: Option<Rule>,
    pub param: Param,
    pub error: ErrorCode,
    pub allowed: ErrorSet,
    pub detail: Detail,
}

impl Fault {
    /// Whether it stops the call, rather than warns.
    pub fn stops(&self) -> bool {
        self.error != ErrorCode::None
            || self.is_undefined()
            || self.rule == Rule::FunctionUnavailable
    }

    pub fn is_about_model(&self) -> bool {
        matches!(self.rule, Rule::StateUnknown | Rule::TexelsUnknown)
    }

    fn is_undefined(&self) -> bool {
        self.error == ErrorCode::None
            && matches!(self.rule, Rule::ClientMemoryTooShort | Rule::ClientPointerInvalid)
    }
}

/// All that is known of the last call. Its lists keep their memory from call to call.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub name: &'static str,
    /// `None` for a function that is not modelled.
    pub signature: Option<&'static Signature>,
    pub topic: Topic,
    pub numbers: Numbers,
    /// The values of a parameter that is being set.
    pub values: [f64; 4],
    pub status: Status,
    pub error: ErrorCode,
    pub faults: Vec<Fault>,
    pub answer: Vec<f64>,
}

impl Record {
    pub fn new() -> Self {
        Self {
            name: "",
            signature: None,
            topic: Topic::Errors,
            numbers: NO_NUMBERS,
            values: [0.0; 4],
            status: Status::Skipped,
            error: ErrorCode::None,
            faults: Vec::new(),
            answer: Vec::new(),
        }
    }

    #[inline]
    pub fn start(
        &mut self,
        name: &'static str,
        signature: Option<&'static Signature>,
        topic: Topic,
    ) {
        (self.name, self.signature, self.topic) = (name, signature, topic);
        self.status = if signature.is_some() { Status::Checked } else { Status::Skipped };
        self.error = ErrorCode::None;
        self.faults.clear();
        self.answer.clear();
    }

    /// Becomes a copy of `other`, in the memory that it has.
    #[inline]
    pub fn copy(&mut self, other: &Self) {
        self.start(other.name, other.signature, other.topic);
        (self.numbers, self.values) = (other.numbers, other.values);
        (self.status, self.error) = (other.status, other.error);
        // One at a time, since for so few that is quicker than a call of `memcpy`.
        other.faults.iter().for_each(|fault| self.faults.push(*fault));
        other.answer.iter().for_each(|number| self.answer.push(*number));
    }

    /// A call that is refused never reaches the client's memory, so it cannot overrun it.
    #[inline]
    pub fn finish(&mut self) {
        if self.status == Status::Undefined && self.error != ErrorCode::None {
            self.status = Status::Checked;
            self.faults.retain(|fault| !fault.is_undefined());
        }
    }

    pub fn is_refused(&self) -> bool {
        self.error != ErrorCode::None
            || matches!(self.status, Status::Unavailable | Status::Undefined)
    }

    /// Any error that applies is allowed, and no error only if every rule may go unreported.
    pub fn allowed(&self) -> ErrorSet {
        let none = ErrorCode::None;
        let errors =
            self.faults.iter().fold(ErrorSet::default(), |all, fault| all.union(fault.allowed));
        let optional = self.faults.iter().all(|fault| fault.allowed.contains(none));
        if optional { errors.with(none) } else { errors.without(none) }
    }

    #[inline]
    pub fn number(&self, param: Param) -> i64 {
        self.signature.map_or(0, |signature| self.numbers[signature.slot(param)])
    }
}

/// One call being judged against a profile.
pub(crate) struct Judge<'a> {
    pub tables: &'a Tables,
    pub signature: &'static Signature,
    pub record: &'a mut Record,
    /// Whether the call's target is a proxy, which some rules forgive.
    pub on_proxy: bool,
    /// Whether a rule found that the proxy's image would not be supported.
    pub unsupported: bool,
    /// Whether the call is only checked, and never applied.
    pub dry: bool,
}

impl<'a> Judge<'a> {
    #[inline]
    pub fn new(tables: &'a Tables, signature: &'static Signature, record: &'a mut Record) -> Self {
        Self { tables, signature, record, on_proxy: false, unsupported: false, dry: false }
    }

    /// For judging state rather than a modelled call.
    pub fn without_arguments(tables: &'a Tables, record: &'a mut Record) -> Self {
        Self::new(tables, Signature::of(Function::Finish), record)
    }

    /// An integer argument, or zero if the function has no such parameter: 1 for a size.
    #[inline]
    pub fn int(&self, param: Param) -> i64 {
        self.record.numbers[self.signature.slot(param)]
    }

    /// An enum, name or bit field.
    #[inline]
    pub fn uint(&self, param: Param) -> u32 {
        self.int(param) as u32
    }

    /// An argument that is an integer in one form of the function and a float in another.
    pub fn float(&self, param: Param) -> f64 {
        let is_float =
            self.signature.parameter(param).is_some_and(|parameter| parameter.is_float());
        if is_float { f64::from_bits(self.int(param) as u64) } else { self.int(param) as f64 }
    }

    /// The width, height and depth, with 1 for those that the function does not take.
    #[inline]
    pub fn sizes(&self) -> [i64; 3] {
        Param::SIZES.map(|param| self.int(param))
    }

    #[inline]
    pub fn topic(&self) -> Topic {
        self.signature.topic
    }

    #[inline]
    pub fn is_on(&self, rule: Rule) -> bool {
        self.tables.rules.get(self.record.topic, rule).is_some()
    }

    /// Reports a broken rule, if the profile has it. Tells whether that stops the call.
    pub fn fail(&mut self, rule: Rule, param: Param, detail: &[i64]) -> bool {
        let Some(spec) = self.tables.rules.get(self.record.topic, rule) else { return false };
        let (mut error, mut allowed) = (spec.error, spec.allowed);
        if self.on_proxy && spec.on_proxy != OnProxy::Error {
            self.unsupported |= spec.on_proxy != OnProxy::IgnoredOrError;
            allowed = allowed.with(ErrorCode::None);
            match spec.on_proxy {
                OnProxy::Unsupported => return false,
                OnProxy::ErrorOrUnsupported => {}
                _ => error = ErrorCode::None,
            }
        }
        let detail = std::array::from_fn(|index| detail.get(index).copied().unwrap_or(0));
        let fault = Fault { rule, cause: None, param, error, allowed, detail };
        self.record.faults.push(fault);
        if self.record.error == ErrorCode::None {
            self.record.error = error;
        }
        if fault.is_undefined() {
            self.record.status = Status::Undefined;
        }
        fault.stops()
    }

    /// Reports `rule` if `broken`. Tells whether that stops the call.
    #[inline]
    pub fn fail_if(&mut self, broken: bool, rule: Rule, param: Param, detail: &[i64]) -> bool {
        broken && self.fail(rule, param, detail)
    }

    /// Lets the faults so far under `rules` get the errors of `other` too, where one mistake breaks
    /// both and is not worth reporting twice.
    pub fn may_count_as(&mut self, rules: &[Rule], other: Rule) {
        let Some(other) = self.tables.rules.get(self.record.topic, other) else { return };
        let faults = self.record.faults.iter_mut().filter(|fault| rules.contains(&fault.rule));
        faults.for_each(|fault| fault.allowed = fault.allowed.union(other.allowed));
    }

    /// Reports `rule`, which `cause` explains.
    pub fn fail_because(&mut self, rule: Rule, cause: Rule, detail: &[i64]) {
        let position = self.record.faults.len();
        self.fail(rule, Param::State, detail);
        self.record.faults[position..].iter_mut().for_each(|fault| fault.cause = Some(cause));
    }

    /// Passes `found` on, and reports `rule` if there is nothing.
    #[inline]
    pub fn found<T>(&mut self, found: Option<T>, rule: Rule, param: Param) -> Option<T> {
        self.fail_if(found.is_none(), rule, param, &[]);
        found
    }

    /// An enum argument, if it is in the profile's list.
    pub fn listed(&mut self, param: Param, list: List) -> Option<u32> {
        let value = self.uint(param);
        let listed = self.tables.list(list).contains(&value);
        self.fail_if(!listed, Rule::EnumInvalid, param, &[list as i64]);
        listed.then_some(value)
    }

    /// A bit field, if it has only the bits of the profile's list.
    pub fn bits(&mut self, list: List) -> Option<u32> {
        let bits = self.uint(Param::Bits);
        let stray = self.tables.list(list).iter().fold(bits, |rest, bit| rest & !bit);
        (!self.fail_if(stray != 0, Rule::BitsInvalid, Param::Bits, &[list as i64, stray.into()]))
            .then_some(bits)
    }

    /// An argument that must not be negative.
    pub fn natural(&mut self, param: Param) -> Option<u64> {
        let value = self.int(param);
        self.found(value.try_into().ok(), Rule::ValueNegative, param)
    }

    /// The first `count` numbers that the call points to. Where a recording left them out, the
    /// call gets no verdict.
    pub fn numbers<'m>(&mut self, memory: &Memory<'m>, count: u64) -> Option<&'m [f64]> {
        let Some(numbers) = memory.numbers().or((count == 0).then_some(&[])) else {
            match memory.length() {
                None => _ = self.fail(Rule::ClientPointerInvalid, Param::Data, &[]),
                Some(_) => self.skip(),
            }
            return None;
        };
        let enough = numbers.get(..usize::try_from(count).ok()?);
        let bytes = |count: u64| {
            count as i64 * if self.signature.element == Element::Ushort { 2 } else { 4 }
        };
        let detail = [bytes(count), bytes(numbers.len() as u64)];
        self.fail_if(enough.is_none(), Rule::ClientMemoryTooShort, Param::Data, &detail);
        enough
    }

    /// `Some` if nothing so far stops the call: the line between checking and applying.
    #[inline]
    pub fn passed(&self) -> Option<()> {
        (self.record.error == ErrorCode::None && self.record.status == Status::Checked && !self.dry)
            .then_some(())
    }

    /// Gives no verdict, unless a rule is broken already.
    pub fn skip(&mut self) {
        if self.passed().is_some() {
            self.record.status = Status::Skipped;
        }
    }

    /// Says that a rule could not be checked, since an unmodelled call changed what it reads.
    pub fn state_unknown(&mut self) {
        if self.record.faults.iter().all(|fault| fault.rule != Rule::StateUnknown) {
            self.fail(Rule::StateUnknown, Param::State, &[]);
        }
    }

    pub fn out_of_memory<T>(&mut self) -> Option<T> {
        self.fail(Rule::OutOfMemory, Param::State, &[]);
        None
    }

    pub fn answer(&mut self, value: impl Into<f64>) -> Option<()> {
        self.record.answer.push(value.into());
        Some(())
    }
}
