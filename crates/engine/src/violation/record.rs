//! All that is known of the last call.

use glverdict_profile::registry::{Function, MOST_PARAMETERS, Param};
use glverdict_profile::tables::{ErrorCode, ErrorSet, Rule, RuleSpec, Severity, Tables, Topic};

use super::{Details, RawViolation, Text};

/// Whether a call got a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr, strum::Display)]
#[strum(serialize_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It was judged: [`Verdict::error`](crate::Verdict::error) is what `glGetError` reports for it.
    Checked,
    /// The profile has no such function.
    Unavailable,
    /// There is no GL error, but a driver would run past the end of the client's memory.
    /// Nothing has changed.
    Undefined,
    /// It is not modelled.
    Skipped,
}

/// A call and what was found in it. Its lists keep their memory from call to call.
#[derive(Clone, Debug)]
pub(crate) struct Record {
    /// `None` if state was judged rather than a call.
    pub function: Option<Function>,
    /// The name that the program used, which may be an alias of `function`.
    pub called: Option<Function>,
    /// `None` for a function that has no row.
    pub topic: Option<Topic>,
    /// The arguments, as [`Arguments`](crate::call::Arguments) holds them.
    pub words: [i64; MOST_PARAMETERS],
    /// What the pointer at fault led to: a parameter's values, or a string's length.
    pub pointed_to: [f64; 4],
    pub status: Status,
    pub error: ErrorCode,
    pub violations: Vec<RawViolation>,
    pub answer: Vec<f64>,
    /// Whether the call writes or returns something whose value the engine does not know.
    pub is_unanswered: bool,
    /// Whether the call has passed, but asks for more than the engine can hold.
    pub is_unapplied: bool,
    /// A bit for the position of each argument whose word only stands in for an unknown value.
    pub unknown: u32,
    /// The name that a script says the call returned, which is noted only if it has violations.
    pub stated_result: Option<i64>,
    /// What the text fields of the violations stand for.
    texts: Vec<String>,
}

impl Record {
    pub fn new() -> Self {
        Self {
            function: None,
            called: None,
            topic: None,
            words: [0; MOST_PARAMETERS],
            pointed_to: [0.0; 4],
            status: Status::Skipped,
            error: ErrorCode::None,
            violations: Vec::new(),
            answer: Vec::new(),
            is_unanswered: false,
            is_unapplied: false,
            unknown: 0,
            stated_result: None,
            texts: Vec::new(),
        }
    }

    #[inline]
    pub fn start(&mut self, function: Function, topic: Option<Topic>, words: &[i64]) {
        (self.function, self.topic) = (Some(function), topic);
        (self.status, self.error) = (Status::Checked, ErrorCode::None);
        self.words[..words.len()].copy_from_slice(words);
        self.violations.clear();
        self.answer.clear();
        self.texts.clear();
        (self.is_unanswered, self.is_unapplied, self.unknown) = (false, false, 0);
    }

    /// Keeps a text for the violation that is reported next.
    pub fn keep(&mut self, text: impl ToString) -> Text {
        self.texts.push(text.to_string());
        Text((self.texts.len() - 1) as u16)
    }

    /// The text that a field's value stands for.
    pub fn text(&self, value: i64) -> &str {
        self.texts.get(value as usize).map_or("", String::as_str)
    }

    /// A record of state that was judged, rather than a call.
    pub fn about(topic: Topic) -> Self {
        Self { topic: Some(topic), ..Self::new() }
    }

    /// Becomes a copy of `other`, in the memory that it has.
    #[inline]
    pub fn copy_from(&mut self, other: &Self) {
        let (mut violations, mut answer) =
            (std::mem::take(&mut self.violations), std::mem::take(&mut self.answer));
        violations.clone_from(&other.violations);
        answer.clone_from(&other.answer);
        *self = Self { violations, answer, texts: other.texts.clone(), ..*other };
    }

    pub fn name(&self) -> &'static str {
        match (self.function, self.topic) {
            (Some(function), _) => function.name(),
            (None, Some(_)) => "sampling",
            (None, None) => "",
        }
    }

    /// The rule as it stands for this call, unless it is off.
    #[inline]
    pub fn spec<'a>(&self, tables: &'a Tables, rule: Rule) -> Option<&'a RuleSpec> {
        // The one thing that a call without a row is warned of is the textures that it samples.
        tables.rules.get(self.topic.unwrap_or(Topic::TextureCompleteness), rule)
    }

    /// Notes a broken rule, if the profile has it. Tells whether that refuses the call.
    pub fn report(&mut self, tables: &Tables, param: Option<Param>, details: Details) -> bool {
        let Some(spec) = self.spec(tables, details.rule) else { return false };
        let RuleSpec { severity, error, allowed, .. } = *spec;
        self.push(RawViolation { rule: details.rule, details, param, severity, error, allowed })
    }

    /// The first error is the one that is recorded. Tells whether the violation refuses the call.
    #[inline]
    pub fn push(&mut self, violation: RawViolation) -> bool {
        self.violations.push(violation);
        match violation.severity {
            Severity::Error if self.error == ErrorCode::None => {
                self.error = violation.error;
                // What could not be read does not take back an error that is certain.
                if self.status == Status::Skipped {
                    self.status = Status::Checked;
                }
            }
            Severity::Undefined if self.status == Status::Checked => {
                self.status = Status::Undefined
            }
            Severity::Unavailable => self.status = Status::Unavailable,
            _ => {}
        }
        violation.severity.refuses()
    }

    /// A call that has an error never reaches the client's memory, so it cannot overrun it.
    #[inline]
    pub fn finish(&mut self) {
        if self.status == Status::Undefined && self.error != ErrorCode::None {
            self.status = Status::Checked;
            self.violations.retain(|violation| violation.severity != Severity::Undefined);
        }
    }

    #[inline]
    pub fn is_refused(&self) -> bool {
        self.error != ErrorCode::None
            || matches!(self.status, Status::Unavailable | Status::Undefined)
    }

    /// As many of the words as its function has parameters.
    pub fn arguments(&self) -> &[i64] {
        &self.words[..self.function.map_or(0, |own| own.command().parameters.len())]
    }

    /// Whether the call is refused, or its shader or program is not built.
    #[inline]
    pub fn fails(&self) -> bool {
        self.is_refused() || self.violations.iter().any(RawViolation::fails)
    }

    /// Whether the call has been judged, and nothing so far refuses it.
    #[inline]
    pub fn has_passed(&self) -> bool {
        self.error == ErrorCode::None && self.status == Status::Checked
    }

    /// Whether the call has passed, and no driver may refuse it for a reason that the engine can see.
    pub fn is_accepted(&self) -> bool {
        let is_harmless =
            |own: &RawViolation| own.is_about_model() || own.allowed.iter().eq([ErrorCode::None]);
        self.has_passed()
            && self
                .violations
                .iter()
                .all(|own| is_harmless(own) && own.rule != Rule::ExtensionDecides)
    }

    /// The violations that refuse the call.
    pub fn refusals(&self) -> impl Iterator<Item = &RawViolation> + Clone {
        self.violations.iter().filter(|violation| violation.severity.refuses())
    }

    /// The rules that refuse the call.
    pub fn refusing_rules(&self) -> Vec<Rule> {
        self.refusals().map(|violation| violation.rule).collect()
    }

    /// Any error that applies is allowed, and no error only if every rule may go unreported.
    pub fn allowed(&self) -> ErrorSet {
        let (none, each) = (ErrorCode::None, || self.violations.iter().map(|one| one.allowed));
        let errors = each().fold(ErrorSet::default(), ErrorSet::union);
        if each().all(|own| own.contains(none)) { errors.with(none) } else { errors.without(none) }
    }
}
