//! Why two profiles answer one call differently.

use glverdict::consts::NO_ERROR;
use glverdict::registry::Function;
use glverdict::tables::Aspects;
use glverdict::tables::{Rule, Topic};
use glverdict::{Answer, Call, Context, Status, TextureImage, Value, Verdict, Violation};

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
    /// It breaks the rule on both, which gives these two errors.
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
    /// The same, but for several causes at once.
    Tangled,
    /// No answer of GL's differs: only what is allowed, or what a shader would sample.
    Subtle,
}

/// A difference on one call.
pub(super) struct Finding {
    pub grade: Grade,
    /// The causes that it is counted under.
    pub causes: Vec<Cause>,
    /// The others that the call has.
    pub others: Vec<What>,
}

/// One call on both profiles.
pub(super) struct Trial<'a> {
    pub function: Function,
    pub set_up: &'a [Call<'static>],
    pub call: &'a Call<'a>,
    pub verdicts: [Verdict; 2],
    /// The contexts after the call, if they store texels.
    pub contexts: Option<[&'a Context; 2]>,
}

/// The kind of enum that a rule refuses, if the rule says no more than that it is not in a table.
pub(crate) fn noun(rule: Rule, topic: Topic) -> Option<&'static str> {
    use Rule::*;
    Some(match (rule, topic) {
        (InternalFormatInvalid | InternalFormatUnsized, _) => "internal format",
        (InternalFormatNotRenderable | CompressedGenericFormat, _) => "internal format",
        (FormatInvalid, _) => "format",
        (TypeInvalid, _) => "type",
        (TargetInvalid | AttachTargetInvalid | TextureTargetInvalid, _) => "target",
        (EnumInvalid, Topic::FramebufferObject | Topic::FramebufferAttach) => "target",
        (EnumInvalid, Topic::FramebufferStatus | Topic::ReadPixels) => "target",
        (EnumInvalid, Topic::PixelStore | Topic::PixelTransfer) => "parameter",
        (EnumInvalid, Topic::GetTexLevelParameter) | (ParameterInvalid, Topic::Query) => {
            "query name"
        }
        (ParameterInvalid, _) => "parameter",
        (EnumInvalid | ParameterValueInvalid, _) => "value",
        (BitsInvalid, _) => "flag",
        (AttachmentInvalid | ColorBufferInvalid, _) => "buffer name",
        _ => return None,
    })
}

/// What a call returned, unless that came from texels which have no sure value.
pub(crate) fn sure_answer(verdict: &Verdict) -> Option<Answer> {
    let doubts = [Rule::TexelsUndefined, Rule::TexelsUnknown];
    verdict.iter().all(|violation| !doubts.contains(&violation.kind())).then(|| verdict.answer())?
}

/// Whether both calls returned something sure, and not the same.
pub(super) fn answers_differ(verdicts: &[Verdict; 2]) -> bool {
    let bits = |numbers: Vec<f64>| numbers.into_iter().map(f64::to_bits);
    match sure_answer(&verdicts[0]).and_then(|one| Some((one, sure_answer(&verdicts[1])?))) {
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

impl Trial<'_> {
    /// `None` if the profiles agree, or one has no verdict.
    pub fn examine(&self) -> Option<Finding> {
        let [one, other] = &self.verdicts;
        let lacking = self.verdicts.iter().position(|own| own.status() == Status::Unavailable);
        let grade = match one.is_refused() && other.is_refused() {
            true => Grade::Recoded,
            false => Grade::Decisive,
        };
        match lacking {
            _ if [one, other].iter().any(|own| own.status() == Status::Skipped) => None,
            _ if ending(one) == ending(other) => self.agreement(),
            Some(side) => Some(Finding::of(grade, What::Function(side), None)),
            None if grade == Grade::Decisive => self.refusal(usize::from(other.is_refused())),
            None => Some(self.recoding()),
        }
    }

    fn has_rule(&self, side: Side, rule: Rule) -> bool {
        self.verdicts[side].profile().tables().rules.get(self.function.topic(), rule).is_some()
    }

    fn is_undefined_on(&self, side: Side, rule: Rule) -> bool {
        let spec = self.verdicts[side].profile().tables().rules.get(self.function.topic(), rule);
        matches!(rule, Rule::ClientMemoryTooShort | Rule::ClientPointerInvalid)
            && spec.is_some_and(|spec| spec.error as u32 == NO_ERROR)
    }

    fn cause(&self, side: Side, violation: Violation) -> Cause {
        let noun = noun(violation.kind(), self.function.topic());
        let what = match noun.filter(|_| self.has_rule(1 - side, violation.kind())) {
            Some(noun) => What::Name(side, noun),
            None => What::Rule(side, violation.cause_kind()),
        };
        Cause { what, subject: violation.subject() }
    }

    /// Whether two violations, one from each side, find fault with the same thing.
    fn are_alike(&self, one: Violation, other: Violation) -> bool {
        match [one, other].map(|violation| noun(violation.kind(), self.function.topic())) {
            [None, None] => one.cause_kind() == other.cause_kind(),
            [first, second] => first == second && one.subject() == other.subject(),
        }
    }

    /// The violation on the other side that is like `violation`, and that stops the call if it does.
    fn counterpart(&self, side: Side, violation: Violation) -> Option<Violation<'_>> {
        let mut others = self.verdicts[1 - side].iter();
        others.find(|other| {
            other.refuses() == violation.refuses() && self.are_alike(violation, *other)
        })
    }

    /// The causes of the violations, or else of the warnings, that only one side has.
    fn own_causes(&self, side: Side, stopping: bool) -> impl Iterator<Item = Cause> {
        let own = self.verdicts[side].iter().filter(move |violation| {
            violation.refuses() == stopping && self.counterpart(side, *violation).is_none()
        });
        own.map(move |violation| self.cause(side, violation))
    }

    fn refusal(&self, side: Side) -> Option<Finding> {
        let (names, rules): (Vec<_>, Vec<_>) =
            self.own_causes(side, true).partition(Cause::is_name);
        let Some((first, rest)) = rules.split_first().filter(|_| names.is_empty()) else {
            return Some(Finding { grade: Grade::Decisive, causes: names, others: Vec::new() });
        };
        let others = rest.iter().map(|cause| cause.what).filter(|what| *what != first.what);
        Some(Finding { grade: Grade::Decisive, causes: vec![*first], others: others.collect() })
    }

    fn recoding(&self) -> Finding {
        let errors = self.verdicts.each_ref().map(Verdict::error);
        let recorded = [0, 1].map(|side| {
            let mut violations = self.verdicts[side].iter();
            violations.find(|violation| {
                violation.refuses() && violation.error().unwrap_or(0) == errors[side]
            })
        });
        let changed = [0, 1].into_iter().find_map(|side| {
            let (own, mut codes) = (recorded[side]?, errors);
            codes[1 - side] = match self.counterpart(side, own) {
                Some(other) => other.error().unwrap_or(0),
                // Where a lack of memory is undefined, any other error hides it.
                None => self.is_undefined_on(1 - side, own.kind()).then_some(NO_ERROR)?,
            };
            (codes[0] != codes[1]).then(|| What::Code(own.cause_kind(), codes))
        });
        let own = || [0, 1].into_iter().flat_map(|side| self.own_causes(side, true));
        let names: Vec<Cause> = own().filter(Cause::is_name).collect();
        let alone = |only_new: bool| {
            [0, 1].into_iter().filter_map(move |side| {
                let own = recorded[side].filter(|own| self.counterpart(side, *own).is_none())?;
                // A closed table of combinations stands in for many rules, which are then not new.
                let is_new = ![own.kind(), Rule::FormatCombination]
                    .iter()
                    .any(|rule| self.has_rule(1 - side, *rule));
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
            true => Finding::of(grade, What::Order, None),
            false => Finding { grade, causes, others: own().map(|cause| cause.what).collect() },
        }
    }

    /// The differences between calls that end alike.
    fn agreement(&self) -> Option<Finding> {
        let accepted = !self.verdicts[0].is_refused();
        if accepted && answers_differ(&self.verdicts) {
            return Some(self.result());
        }
        let is_upload = accepted && self.function.topic() == Topic::TexImage;
        let texels = self.contexts.filter(|_| is_upload).and_then(odd_images);
        match texels {
            Some(images) => Some(self.stored(Grade::Subtle, images)),
            None => self.latitude(),
        }
    }

    fn result(&self) -> Finding {
        let mut warnings = [0, 1].into_iter().flat_map(|side| self.own_causes(side, false));
        let why = warnings
            .find(|why| !matches!(why.what, What::Rule(_, Rule::FramebufferSupportOptional)));
        let topic = self.function.topic();
        if let Some(why) = why.filter(|_| topic == Topic::FramebufferStatus) {
            return Finding::of(Grade::Decisive, why.what, why.subject);
        }
        if !matches!(self.verdicts[0].answer(), Some(Answer::Bytes(_))) {
            return Finding::of(Grade::Decisive, What::Answer(topic), argument(self.call, "pname"));
        }
        let last_format =
            self.set_up.iter().rev().find_map(|step| argument(step, "internalformat"));
        let cleared = self.set_up.iter().any(|step| step.name() == "glClear");
        match self
            .contexts
            .and_then(odd_images)
            .filter(|images| !holds_depth(images, &self.verdicts[0]))
        {
            _ if cleared => Finding::of(Grade::Decisive, What::Texels(Phase::Cleared), last_format),
            Some(images) => self.stored(Grade::Decisive, images),
            None => {
                Finding::of(Grade::Decisive, What::Texels(Phase::Read), argument(self.call, "type"))
            }
        }
    }

    fn stored(&self, grade: Grade, images: [TextureImage; 2]) -> Finding {
        let format = Some(images[0].internal_format());
        let (phase, subject) = match images.map(|image| image.stored_format()) {
            [one, other] if one != other => (Phase::Stored, format),
            _ if holds_depth(&images, &self.verdicts[0]) => (Phase::Sampled, format),
            _ => {
                let mut uploads = self.set_up.iter().chain([self.call]);
                (Phase::Uploaded, uploads.find_map(|upload| argument(upload, "type")))
            }
        };
        Finding::of(grade, What::Texels(phase), subject)
    }

    /// The one rule that makes the sets of allowed answers differ, if it is one alone.
    fn latitude(&self) -> Option<Finding> {
        if self.verdicts[0].allowed_set() == self.verdicts[1].allowed_set() {
            return None;
        }
        let mut odd = [0, 1].into_iter().flat_map(|side| {
            self.verdicts[side]
                .iter()
                .filter(move |own| {
                    self.counterpart(side, *own)
                        .is_none_or(|other| other.allowed() != own.allowed())
                })
                .map(move |own| (own, self.counterpart(side, own).is_some()))
        });
        let (first, is_shared) = odd.next()?;
        let is_name = !is_shared && noun(first.kind(), self.function.topic()).is_some();
        let is_alone = !is_name && odd.all(|(other, _)| other.cause_kind() == first.cause_kind());
        is_alone.then(|| Finding::of(Grade::Subtle, What::Allowed(first.cause_kind()), None))
    }
}

pub(crate) fn argument(call: &Call, name: &str) -> Option<u32> {
    call.argument(name).and_then(Value::as_int).map(|number| number as u32)
}

fn holds_depth(images: &[TextureImage; 2], verdict: &Verdict) -> bool {
    let row = verdict.profile().tables().internal_formats.get(images[0].stored_format());
    row.is_some_and(|row| row.aspects.has(Aspects::DEPTH))
}

impl Cause {
    pub fn is_name(&self) -> bool {
        matches!(self.what, What::Name(..))
    }
}

impl Finding {
    fn of(grade: Grade, what: What, subject: Option<u32>) -> Self {
        Self { grade, causes: vec![Cause { what, subject }], others: Vec::new() }
    }
}
