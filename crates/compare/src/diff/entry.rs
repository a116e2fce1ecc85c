//! One cause of differences, in words and with a script that shows it.

use std::collections::HashSet;

use glverdict::registry::Named;
use glverdict::tables::Rule;
use glverdict::walk::Case;
use glverdict::{Profile, Violation};

use super::cause::{self, Cause, Grade, PairedCall, Phase, What};
use super::grouping::Heading;
use super::scope::{Scope, functions_of, scopes};
use super::survey::{Example, Walked};
use super::{Kind, Outcome};
use crate::words;

/// One cause of differences between two profiles.
#[derive(Clone, Debug)]
pub struct Entry {
    kind: Kind,
    pub(super) title: String,
    summary: String,
    pub(super) scopes: Vec<Scope>,
    rule: Option<Rule>,
    functions: Vec<Walked>,
    outcomes: [Outcome; 2],
    case: Case,
    heading: Heading,
    causes: HashSet<Cause>,
}

impl Entry {
    /// How the profiles differ on the last call of [`Entry::script`].
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The cause in one sentence, with every enum or function that it applies to.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The id of the rule that the script breaks, if it breaks one.
    pub fn rule(&self) -> Option<&'static str> {
        self.rule.map(Rule::id)
    }

    /// The functions that it affects.
    pub fn functions(&self) -> Vec<&'static str> {
        self.functions.iter().map(|function| function.id.name()).collect()
    }

    /// What each profile makes of the script's last call.
    pub fn outcomes(&self) -> &[Outcome; 2] {
        &self.outcomes
    }

    /// A minimal call script. Both profiles accept all of it but the last call, which shows the difference.
    pub fn script(&self) -> String {
        self.case.to_string()
    }

    /// Whether it has a cause. An entry about enums lists each, so there the enum must match too.
    pub(super) fn has(&self, cause: &Cause) -> bool {
        let is_like = |own: &Cause| own.what == cause.what && !cause.is_name();
        self.causes.contains(cause) || self.causes.iter().any(is_like)
    }

    /// How many enums and functions it is about.
    pub(super) fn weight(&self) -> usize {
        self.causes.len() + self.functions.len()
    }

    /// Whether it says little that the others do not, so that a short report needs no example of it.
    pub(super) fn is_minor(&self) -> bool {
        let only_asks = self.functions.iter().all(|function| function.asks_for_state);
        match self.heading {
            Heading::Consequence | Heading::Unknown(..) => true,
            Heading::Cause(What::Name(..) | What::Answer(_)) | Heading::Limit(_) => only_asks,
            _ => false,
        }
    }

    /// The key that sorts the most important entry first.
    pub(super) fn order(&self) -> impl Ord + use<> {
        let class = match self.heading {
            Heading::Cause(What::Function(_)) => 0,
            Heading::Consequence => 2,
            _ => 1,
        };
        let nearest = self.functions.iter().map(|function| function.obscurity).min();
        let is_name = matches!(self.heading, Heading::Cause(What::Name(..)));
        (self.kind, class, nearest, !is_name, std::cmp::Reverse(self.causes.len()))
    }

    pub(super) fn new(
        profiles: [&Profile; 2],
        heading: Heading,
        examples: &[Example],
    ) -> Option<Self> {
        let best = examples.first()?;
        let case = minimal(profiles, best)?;
        let shown = best.retry(profiles, &case, |paired| Shown::new(paired, best))?;
        // Only the calls that are as telling as the best one say where the cause applies.
        let is_telling = |example: &&Example| match heading {
            Heading::Cause(What::Function(_) | What::Texels(_)) => true,
            Heading::Cause(what) if what != example.cause.what => false,
            _ => example.rank.grade == best.rank.grade,
        };
        let mut telling: Vec<&Example> = examples.iter().filter(is_telling).collect();
        telling.sort_by_key(|example| example.rank.place);
        let functions = functions_of(telling.iter().copied());
        let scopes = scopes(profiles, heading, &telling, &shown.message);
        let title = title(profiles, heading, &shown, &scopes);
        Some(Self {
            kind: shown.kind,
            summary: summary(profiles, heading, &title, &scopes),
            title,
            scopes,
            rule: shown.rule.filter(|rule| *rule != Rule::FunctionUnavailable),
            functions,
            outcomes: shown.outcomes,
            case,
            heading,
            causes: examples.iter().map(|example| example.cause).collect(),
        })
    }

    /// Whether its title is about a rule, whose id is then worth showing.
    pub(super) fn titled_rule(&self) -> Option<&'static str> {
        let Heading::Cause(what) = self.heading else { return None };
        self.rule().filter(|_| !matches!(what, What::Function(_) | What::Name(..) | What::Order))
    }
}

/// The example without the set-up calls that make no difference to either profile's verdict.
fn minimal(profiles: [&Profile; 2], example: &Example) -> Option<Case> {
    let essence = |paired: &PairedCall| {
        let each = paired.verdicts.each_ref().map(|verdict| {
            let rules: Vec<Rule> = verdict.violations().iter().map(Violation::cause_rule).collect();
            (cause::ending(verdict), rules, verdict.sure_answer())
        });
        (each, paired.examine().map(|difference| difference.causes))
    };
    let whole = example.retry(profiles, &example.case, essence)?;
    let holds = |case: &Case| example.retry(profiles, case, essence).as_ref() == Some(&whole);
    Some(example.case.minimized(holds))
}

/// What the example's last call shows.
struct Shown {
    kind: Kind,
    rule: Option<Rule>,
    message: String,
    outcomes: [Outcome; 2],
}

impl Shown {
    fn new(paired: &PairedCall, example: &Example) -> Self {
        let kind = match (example.cause.what, example.rank.grade) {
            (What::Texels(_), Grade::Subtle) => Kind::Texels,
            (_, Grade::Subtle) => Kind::Allowed,
            _ => Kind::of(&paired.verdicts),
        };
        let (rule, message) = culprit(paired, example.cause).unzip();
        let mut outcomes =
            paired.verdicts.each_ref().map(|own| Outcome::new(own, paired.call, kind, rule));
        let images = paired.contexts.and_then(cause::odd_images).filter(|_| kind == Kind::Texels);
        for (outcome, image) in outcomes.iter_mut().zip(images.into_iter().flatten()) {
            let texel = image.texel(0, 0, 0).map(words::texel).unwrap_or_default();
            outcome.text = format!("{texel} in {}", Named(image.stored_format()));
        }
        Self { kind, rule, message: message.unwrap_or_default(), outcomes }
    }
}

/// The rule behind a cause, and its message.
fn culprit(paired: &PairedCall, cause: Cause) -> Option<(Rule, String)> {
    let is_behind = |side: usize, violation: &Violation| match cause.what {
        What::Function(own) => own == side,
        What::Name(own, noun) => own == side && violation.enum_noun() == Some(noun),
        What::Rule(own, rule) => own == side && violation.cause_rule() == rule,
        What::Row(own, _, position) => {
            own == side && violation.arguments().first() == Some(&position)
        }
        What::Code(rule, _) | What::Allowed(rule) => violation.cause_rule() == rule,
        what => what == What::Order,
    };
    paired.verdicts.iter().enumerate().find_map(|(side, verdict)| {
        let violation = verdict.iter().find(|violation| is_behind(side, violation))?;
        let first = verdict.iter().find(|other| other.kind() == violation.kind())?;
        Some((violation.cause_rule(), first.message()))
    })
}

fn title(profiles: [&Profile; 2], heading: Heading, shown: &Shown, scopes: &[Scope]) -> String {
    let names = profiles.map(Profile::name);
    let several = scopes.iter().map(|scope| scope.values.len()).sum::<usize>() > 1;
    let plural = |noun: &str| match noun.strip_suffix('y') {
        _ if !several => noun.into(),
        Some(stem) => format!("{stem}ies"),
        None => format!("{noun}s"),
    };
    match heading {
        Heading::Limit(name) => {
            let [one, other] = profiles.map(|own| own.tables().limit(name).unwrap_or(0));
            format!("{} is {one} on {} and {other} on {}", Named(name), names[0], names[1])
        }
        Heading::Consequence => {
            "calls that both refuse, one of them for another of these causes".into()
        }
        Heading::Unknown(side, noun) => {
            format!("{} that only {} refuses outright", plural(noun), names[side])
        }
        Heading::Cause(What::Function(_)) => plural("function"),
        Heading::Cause(What::Name(_, noun)) => plural(noun),
        Heading::Cause(What::Answer(_)) => "queries with different answers".into(),
        Heading::Cause(What::Texels(phase)) => match phase {
            Phase::Stored => "images are stored in different formats",
            Phase::Uploaded => "uploaded pixels are converted differently",
            Phase::Sampled => "depth is sampled into different components",
            Phase::Cleared => "cleared pixels are read back differently",
            Phase::Read => "the same texels are read back differently",
        }
        .into(),
        Heading::Cause(What::Rule(side, _) | What::Row(side, ..))
            if !shown.message.contains(names[side]) =>
        {
            format!("on {}, {}", names[side], shown.message)
        }
        Heading::Cause(_) => shown.message.clone(),
    }
}

fn summary(profiles: [&Profile; 2], heading: Heading, title: &str, scopes: &[Scope]) -> String {
    let values: Vec<&str> =
        scopes.iter().flat_map(|scope| &scope.values).map(String::as_str).collect();
    let listed =
        if values.is_empty() { String::new() } else { format!(" ({})", values.join(", ")) };
    let name = |side: usize| profiles[side].name();
    match heading {
        Heading::Cause(What::Function(side)) => {
            format!("only {} has the {title} {}", name(1 - side), values.join(", "))
        }
        Heading::Cause(What::Name(side, _)) => {
            let places: Vec<String> = scopes.iter().map(|scope| scope.in_words(false)).collect();
            format!("only {} accepts the {title} {}", name(1 - side), places.join("; "))
        }
        Heading::Cause(What::Code(..)) => format!("another error code: {title}{listed}"),
        Heading::Cause(What::Allowed(_)) => format!("other answers are allowed: {title}{listed}"),
        _ => format!("{title}{listed}"),
    }
}
