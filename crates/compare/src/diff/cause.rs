//! Why two profiles answer one call differently.

use glverdict::consts::NO_ERROR;
use glverdict::registry::Function;
use glverdict::tables::{Aspects, Rule, RuleSpec, Severity, Topic};
use glverdict::{Answer, Call, Context, Met, Status, TextureImage, Verdict, Violation};

use crate::words::argument;

/// Which of the two profiles: 0 or 1.
pub(super) type Side = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum What {
    /// This side lacks the function.
    Function(Side),
    /// This side does not take an enum of the kind that the noun says.
    Name(Side, &'static str),
    /// Only on this side does the call break the rule.
    Rule(Side, Rule),
    /// Only on this side does the call break a broad rule, in the way that the words say.
    Variant(Side, &'static str, Met),
    /// This side's own row refuses the argument at this position.
    Row(Side, Function, usize),
    /// The call breaks the rule on both, which gives these two errors.
    Code(Rule, [u32; 2]),
    /// A query has two answers.
    Answer(Topic),
    Texels(Phase),
    /// Both record the same, but the rule allows other answers.
    Allowed(Rule),
    /// The same rules are broken, but another of them is recorded.
    Order,
}

/// Where texels come to differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Phase {
    Stored,
    Uploaded,
    Sampled,
    Cleared,
    Read,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Cause {
    pub what: What,
    /// The enum that it is about.
    pub subject: Option<u32>,
}

/// How much a call says about its cause, from most to least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Grade {
    /// One profile accepts what the other refuses, or they give different results.
    Decisive,
    /// Both refuse, with different codes.
    Recoded,
    /// Both refuse with different codes, for several causes at once.
    Tangled,
    /// Every call answers alike. Only the allowed errors differ, or what a shader would sample.
    Subtle,
}

/// A difference on one call.
pub(super) struct Difference {
    pub grade: Grade,
    /// The causes that it is counted under.
    pub causes: Vec<Cause>,
    /// The other causes that the call has.
    pub others: Vec<What>,
}

/// One call on both profiles.
pub(super) struct PairedCall<'a> {
    pub set_up: &'a [Call<'static>],
    pub call: &'a Call<'a>,
    pub verdicts: [Verdict; 2],
    /// The contexts after the call, if they store texels.
    pub contexts: Option<[&'a Context; 2]>,
}

/// Whether both calls returned something sure, and not the same.
pub(super) fn answers_differ(verdicts: &[Verdict; 2]) -> bool {
    let bits = |numbers: Vec<f64>| numbers.into_iter().map(f64::to_bits);
    match verdicts[0].sure_answer().and_then(|one| Some((one, verdicts[1].sure_answer()?))) {
        Some((Answer::Floats(one), Answer::Floats(other))) => bits(one).ne(bits(other)),
        both => both.is_some_and(|(one, other)| one != other),
    }
}

pub(super) fn ending(verdict: &Verdict) -> (Status, u32) {
    (verdict.status(), verdict.error())
}

/// The first two images that differ in how they are stored, or in their first texel.
pub(super) fn odd_images(contexts: [&Context; 2]) -> Option<[TextureImage<'_>; 2]> {
    let [first, second] = contexts.map(Context::images);
    first.into_iter().zip(second).map(<[_; 2]>::from).find(|[one, other]| {
        let is_sure = one.doubt().is_none() && other.doubt().is_none();
        is_sure && one.texel(0, 0, 0) != other.texel(0, 0, 0)
    })
}

impl PairedCall<'_> {
    /// `None` if the profiles agree, or one has no verdict.
    pub fn examine(&self) -> Option<Difference> {
        let [one, other] = &self.verdicts;
        let lacking = self.verdicts.iter().position(|own| own.status() == Status::Unavailable);
        let grade = match one.is_refused() && other.is_refused() {
            true => Grade::Recoded,
            false => Grade::Decisive,
        };
        match lacking {
            _ if [one, other].iter().any(|own| own.status() == Status::Skipped) => None,
            _ if ending(one) == ending(other) => self.agreement(),
            Some(side) => Some(Difference::of(grade, What::Function(side), None)),
            None if grade == Grade::Decisive => self.refusal(usize::from(other.is_refused())),
            None => Some(self.recoding()),
        }
    }

    /// The rule as one side has it for this function.
    fn rule_on(&self, side: Side, rule: Rule) -> Option<&RuleSpec> {
        self.verdicts[side].profile().tables().rules.get(self.verdicts[side].topic()?, rule)
    }

    fn cause(&self, side: Side, violation: &Violation) -> Cause {
        let what = match (violation.enum_noun(), violation.variant()) {
            (None, Some((words, met))) => What::Variant(side, words, met),
            // No pixels go with it, so it is as good as unknown.
            (None, _)
                if violation.kind() == Rule::FormatCombination
                    && violation.parameter() == Some("internalformat") =>
            {
                What::Name(side, "internal format")
            }
            (None, _) => match self.differing_argument(violation) {
                Some(position) => {
                    let what = What::Row(side, self.call.function(), position);
                    return Cause { what, subject: None };
                }
                None => What::Rule(side, violation.cause_rule()),
            },
            (Some(noun), _) if self.rule_on(1 - side, violation.kind()).is_some() => {
                What::Name(side, noun)
            }
            _ => What::Rule(side, violation.cause_rule()),
        };
        Cause { what, subject: violation.subject() }
    }

    /// The position of the argument at fault, if the two profiles' rows check it differently.
    fn differing_argument(&self, violation: &Violation) -> Option<usize> {
        let (function, name) = (self.call.function(), violation.parameter()?);
        let tables = self.verdicts.each_ref().map(|own| own.profile().tables());
        let [one, other] = tables.map(|own| own.functions.description(function));
        let position = one.command.position(name)?;
        (one.arguments[position].checks != other.arguments[position].checks).then_some(position)
    }

    /// Whether two violations, one from each side, find fault with the same thing.
    fn are_alike(one: &Violation, other: &Violation) -> bool {
        match [one, other].map(|violation| violation.enum_noun()) {
            [None, None] => one.cause_rule() == other.cause_rule(),
            [first, second] => first == second && one.subject() == other.subject(),
        }
    }

    /// The violation on the other side that is like `violation`, and that stops the call if it does.
    fn counterpart(&self, side: Side, violation: &Violation) -> Option<Violation<'_>> {
        let mut others = self.verdicts[1 - side].iter();
        others.find(|other| {
            other.refuses() == violation.refuses() && Self::are_alike(violation, other)
        })
    }

    /// The violations that refuse the call, or else the warnings, that only one side has.
    fn own_violations(&self, side: Side, refusing: bool) -> impl Iterator<Item = Violation<'_>> {
        self.verdicts[side].iter().filter(move |violation| {
            violation.refuses() == refusing && self.counterpart(side, violation).is_none()
        })
    }

    /// The causes for which only one side refuses the call.
    fn own_causes(&self, side: Side) -> impl Iterator<Item = Cause> {
        self.own_violations(side, true).map(move |violation| self.cause(side, &violation))
    }

    fn refusal(&self, side: Side) -> Option<Difference> {
        let (names, rules): (Vec<_>, Vec<_>) = self.own_causes(side).partition(Cause::is_name);
        let Some((first, rest)) = rules.split_first().filter(|_| names.is_empty()) else {
            return Some(Difference { grade: Grade::Decisive, causes: names, others: Vec::new() });
        };
        let others = rest.iter().map(|cause| cause.what).filter(|what| *what != first.what);
        Some(Difference { grade: Grade::Decisive, causes: vec![*first], others: others.collect() })
    }

    fn recoding(&self) -> Difference {
        let errors = self.verdicts.each_ref().map(Verdict::error);
        let recorded = [0, 1].map(|side| {
            let mut refusing = self.verdicts[side].iter().filter(Violation::refuses);
            refusing.find(|violation| violation.error().unwrap_or(0) == errors[side])
        });
        let recorded = recorded.each_ref().map(Option::as_ref);
        let changed = [0, 1].into_iter().find_map(|side| {
            let (own, mut codes) = (recorded[side]?, errors);
            codes[1 - side] = match self.counterpart(side, own) {
                Some(other) => other.error().unwrap_or(0),
                // Where breaking the rule is undefined behaviour, any other error hides it.
                None => {
                    let severity = self.rule_on(1 - side, own.kind())?.severity;
                    (severity == Severity::Undefined).then_some(NO_ERROR)?
                }
            };
            (codes[0] != codes[1]).then(|| What::Code(own.cause_rule(), codes))
        });
        let own = || [0, 1].into_iter().flat_map(|side| self.own_causes(side));
        let names: Vec<Cause> = own().filter(Cause::is_name).collect();
        let alone = |only_new: bool| {
            [0, 1].into_iter().filter_map(move |side| {
                let own = recorded[side].filter(|own| self.counterpart(side, own).is_none())?;
                // A closed table of combinations stands in for many rules, which are then not new.
                let lacks = |rule| self.rule_on(1 - side, rule).is_none();
                let is_new = lacks(own.kind()) && lacks(Rule::FormatCombination);
                (is_new || !only_new).then(|| self.cause(side, own))
            })
        };
        let (grade, causes) = match (changed, names.len()) {
            (Some(what @ What::Code(_, codes)), _) if codes == errors => {
                (Grade::Recoded, vec![Cause { what, subject: None }])
            }
            // A rule that comes with a new enum is a cause of its own.
            (_, 1) => (Grade::Recoded, names.into_iter().chain(alone(true)).collect()),
            (_, 2..) => (Grade::Tangled, names),
            (Some(what), _) => (Grade::Tangled, vec![Cause { what, subject: None }]),
            (None, _) => (Grade::Recoded, alone(false).collect()),
        };
        match causes.is_empty() {
            true => Difference::of(grade, What::Order, None),
            false => Difference { grade, causes, others: own().map(|cause| cause.what).collect() },
        }
    }

    /// The differences between calls that end alike.
    fn agreement(&self) -> Option<Difference> {
        let accepted = !self.verdicts[0].is_refused();
        if accepted && answers_differ(&self.verdicts) {
            return self.result();
        }
        let is_upload = accepted && self.call.argument("internalformat").is_some();
        let texels = self.contexts.filter(|_| is_upload).and_then(odd_images);
        match texels {
            Some(images) => Some(self.stored(Grade::Subtle, images)),
            None => self.allowed_answers(),
        }
    }

    fn result(&self) -> Option<Difference> {
        let decisive = |what, subject| Some(Difference::of(Grade::Decisive, what, subject));
        // A call that warns of an incomplete object answers with the reason for that.
        for side in [0, 1] {
            let mut warnings = self.own_violations(side, false);
            if let Some(why) = warnings.find(|one| one.severity() == Severity::Incomplete) {
                let Cause { what, subject } = self.cause(side, &why);
                return decisive(what, subject);
            }
        }
        if !matches!(self.verdicts[0].answer(), Some(Answer::Bytes(_))) {
            return decisive(What::Answer(self.verdicts[0].topic()?), argument(self.call, "pname"));
        }
        let functions = &self.verdicts[0].profile().tables().functions;
        if self
            .set_up
            .iter()
            .any(|step| functions.description(step.function()).topic == Some(Topic::Clear))
        {
            let format = self.set_up.iter().rev().find_map(|step| argument(step, "internalformat"));
            return decisive(What::Texels(Phase::Cleared), format);
        }
        let images = self.contexts.and_then(odd_images);
        match images.filter(|images| !holds_depth(images, &self.verdicts[0])) {
            Some(images) => Some(self.stored(Grade::Decisive, images)),
            None => decisive(What::Texels(Phase::Read), argument(self.call, "type")),
        }
    }

    fn stored(&self, grade: Grade, images: [TextureImage; 2]) -> Difference {
        let format = Some(images[0].internal_format());
        let (phase, subject) = match images.map(|image| image.stored_format()) {
            [one, other] if one != other => (Phase::Stored, format),
            _ if holds_depth(&images, &self.verdicts[0]) => (Phase::Sampled, format),
            _ => {
                let mut uploads = self.set_up.iter().chain([self.call]);
                (Phase::Uploaded, uploads.find_map(|upload| argument(upload, "type")))
            }
        };
        Difference::of(grade, What::Texels(phase), subject)
    }

    /// The one rule that makes the sets of allowed answers differ, if it is one alone.
    fn allowed_answers(&self) -> Option<Difference> {
        if self.verdicts[0].allowed_set() == self.verdicts[1].allowed_set() {
            return None;
        }
        let mut odd = [0, 1].into_iter().flat_map(|side| {
            self.verdicts[side].iter().filter_map(move |own| {
                let other = self.counterpart(side, &own).map(|other| other.allowed());
                (other != Some(own.allowed())).then_some((own, other.is_some()))
            })
        });
        let (first, is_shared) = odd.next()?;
        let is_name = !is_shared && first.enum_noun().is_some();
        let is_alone = !is_name && odd.all(|(other, _)| other.cause_rule() == first.cause_rule());
        is_alone.then(|| Difference::of(Grade::Subtle, What::Allowed(first.cause_rule()), None))
    }
}

fn holds_depth(images: &[TextureImage; 2], verdict: &Verdict) -> bool {
    let row = verdict.profile().tables().internal_formats.get(images[0].stored_format());
    row.is_some_and(|row| row.aspects.has(Aspects::DEPTH))
}

impl What {
    /// The side that refuses a call, or lacks something, for this reason.
    pub fn side(self) -> Option<Side> {
        match self {
            What::Function(side)
            | What::Name(side, _)
            | What::Rule(side, _)
            | What::Variant(side, ..)
            | What::Row(side, ..) => Some(side),
            _ => None,
        }
    }
}

impl Cause {
    /// The violation behind it.
    pub fn culprit<'a>(&self, verdicts: &'a [Verdict; 2]) -> Option<Violation<'a>> {
        let is_behind = |violation: &Violation| match self.what {
            What::Name(_, noun) => {
                let is_named = violation.enum_noun().is_none_or(|own| own == noun)
                    && violation.parameter().is_some();
                is_named && violation.subject() == self.subject
            }
            What::Variant(_, words, _) => violation.variant().is_some_and(|(own, _)| own == words),
            What::Row(.., position) => violation.arguments().first() == Some(&position),
            What::Rule(_, rule) | What::Code(rule, _) | What::Allowed(rule) => {
                violation.cause_rule() == rule
            }
            what => matches!(what, What::Order | What::Function(_)),
        };
        let sides = verdicts
            .iter()
            .enumerate()
            .filter(|(side, _)| self.what.side().is_none_or(|own| own == *side));
        sides.flat_map(|(_, verdict)| verdict.iter()).find(is_behind)
    }
    /// Whether it is an internal format, a format or a type that one side does not take.
    pub fn is_of_pixels(&self) -> bool {
        matches!(self.what, What::Name(_, "internal format" | "format" | "type"))
    }

    pub fn is_name(&self) -> bool {
        matches!(self.what, What::Name(..))
    }
}

impl Difference {
    fn of(grade: Grade, what: What, subject: Option<u32>) -> Self {
        Self { grade, causes: vec![Cause { what, subject }], others: Vec::new() }
    }
}
