//! An error that a driver or a browser has logged: its call's verdicts, and the rules that may lie behind it.

use std::collections::HashMap;
use std::fmt;

use glverdict::registry::{Function, Named};
use glverdict::tables::{Rule, Severity, Topic};
use glverdict::text::join;
use glverdict::{CodeDoc, ErrorName, Profile, RuleDoc, Status};
use glverdict_script::paste::LoggedError;

use super::function::shares_topic;
use super::ranking::Ranking;
use super::{CallExplanation, FunctionExplainer};
use crate::words::wrapped;

/// How many rules are shown with their texts.
const MOST_IN_FULL: usize = 4;

/// How many rules are listed where a message names no function, so that any might be meant.
const MOST_OF_ALL: usize = 12;

/// What a logged error means on some profiles.
#[derive(Clone, Debug)]
pub struct LoggedExplanation {
    logged: LoggedError,
    call: Option<CallExplanation>,
    rules: Vec<LikelyRule>,
}

/// A rule that may lie behind a logged error.
#[derive(Clone, Debug)]
pub struct LikelyRule {
    doc: RuleDoc,
    /// For each profile, where it states the rule, if it gives the logged code for it.
    specs: Vec<Option<String>>,
}

impl LikelyRule {
    /// The rule.
    pub fn doc(&self) -> RuleDoc {
        self.doc
    }

    /// Where the profile at a position states it. `None` if it does not give the logged code for it.
    pub fn spec(&self, position: usize) -> Option<&str> {
        self.specs.get(position)?.as_deref()
    }
}

impl LoggedExplanation {
    pub(super) fn of_all(errors: &[LoggedError], profiles: &[Profile]) -> Vec<Self> {
        let (mut explainer, mut known) = (None, HashMap::new());
        let each = errors.iter().map(|logged| {
            let function = logged.call().map(|own| own.function());
            let breakable = known.entry(function).or_insert_with(|| {
                let Some(function) = function else { return Vec::new() };
                let own = explainer
                    .get_or_insert_with(|| FunctionExplainer::new(profiles))
                    .explain(function);
                own.rules()
                    .iter()
                    .map(|it| it.doc())
                    .chain(own.related_rules().iter().copied())
                    .collect()
            });
            Self::new(logged, profiles, breakable)
        });
        each.collect()
    }

    /// `breakable` are the rules that the message's function is known to break.
    fn new(logged: &LoggedError, profiles: &[Profile], breakable: &[RuleDoc]) -> Self {
        let function = logged.call().map(|own| own.function());
        let is_missing = |own: &CallExplanation| {
            own.verdicts().iter().all(|it| it.status() == Status::Unavailable)
        };
        let call = logged.call().map(|own| CallExplanation::in_any_state(own, profiles));
        let call = call.filter(|own| logged.states_arguments() || is_missing(own));
        let verdicts = call.iter().flat_map(CallExplanation::verdicts);
        let broken =
            Vec::from_iter(verdicts.flat_map(|own| own.violations()).map(|own| own.rule()));
        let code = logged.error().and_then(CodeDoc::of);
        let usual = code.map(|own| own.usual_causes(profiles)).unwrap_or_default();
        let ranking = Ranking::new(logged.reason(), &broken, &usual);
        let likely = |doc: RuleDoc| {
            let (rule, is_marked) = (Rule::named(doc.id())?, ranking.is_marked(doc));
            let is_cause = |own: &Profile| {
                let severity = spec(own, function, rule).map(|(_, own)| own.severity);
                severity == Some(Severity::Incomplete) && (is_marked || usual.contains(&doc))
            };
            let gives_code = |own: &Profile| {
                spec(own, function, rule).is_some_and(|(_, own)| match logged.error() {
                    Some(code) => own.allowed.iter().any(|it| it as u32 == code),
                    None => own.severity.refuses() || is_marked,
                })
            };
            let is_possible = match function {
                Some(own) => {
                    let is_of_kind = || profiles.iter().any(|it| shares_topic(it, own, doc));
                    breakable.contains(&doc)
                        || broken.contains(&doc.id())
                        || is_marked && is_of_kind()
                        || ranking.is_sure(doc)
                }
                None => is_marked || usual.contains(&doc) || ranking.shares_words(doc),
            };
            let specs = Vec::from_iter(profiles.iter().map(|own| {
                let (topic, _) = spec(own, function, rule)?;
                (is_possible && gives_code(own) || is_cause(own))
                    .then(|| own.tables().rules.citation(topic, rule))
            }));
            let is_of_tool = matches!(rule, Rule::StateUnknown | Rule::ValueUnknown);
            (!is_of_tool && specs.iter().any(Option::is_some)).then_some(LikelyRule { doc, specs })
        };
        let mut rules = Vec::from_iter(RuleDoc::all().filter_map(likely));
        rules.sort_by_cached_key(|own| std::cmp::Reverse(ranking.score(own.doc)));
        rules.truncate(if function.is_some() { usize::MAX } else { MOST_OF_ALL });
        Self { logged: logged.clone(), call, rules }
    }

    /// The message, as it was read.
    pub fn logged(&self) -> &LoggedError {
        &self.logged
    }

    /// The verdicts on its call, if it states arguments or no profile has its function.
    pub fn call(&self) -> Option<&CallExplanation> {
        self.call.as_ref()
    }

    /// The rules that give its code in its function, the likeliest first.
    pub fn rules(&self) -> &[LikelyRule] {
        &self.rules
    }

    /// What was read from the message, in a line.
    pub fn reading(&self) -> String {
        let logged = &self.logged;
        let mut text = logged.error().map_or("an error".into(), code_name);
        text.extend(logged.call().map(|own| match logged.states_arguments() {
            true => format!(" in {own}"),
            false => format!(" in {}", logged.function_name().unwrap_or_default()),
        }));
        text.extend(logged.logger().map(|own| format!(", logged by {own}")));
        text.extend((logged.count() > 1).then(|| format!(", {} times", logged.count())));
        text
    }
}

fn code_name(code: u32) -> String {
    CodeDoc::of(code).map_or_else(|| ErrorName(code).to_string(), |own| own.name().into())
}

/// A rule as a profile has it for a function, or for any function.
fn spec(
    profile: &Profile,
    function: Option<Function>,
    rule: Rule,
) -> Option<(Topic, &glverdict::tables::RuleSpec)> {
    let tables = profile.tables();
    let of_topic = |topic| Some((topic, tables.rules.get(topic, rule)?));
    match function {
        Some(own) => {
            of_topic(tables.functions.description(own).topic.filter(|_| tables.functions.has(own))?)
        }
        None => Topic::built_in().find_map(of_topic),
    }
}

impl fmt::Display for LoggedExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let logged = &self.logged;
        writeln!(out, "Line {}: {}\n", logged.line(), self.reading())?;
        if let Some(call) = &self.call {
            call.where_available().write_verdicts(out)?;
            writeln!(out)?;
        }
        let meaning = logged
            .error()
            .and_then(CodeDoc::of)
            .filter(|_| logged.call().is_none() || self.rules.is_empty());
        meaning.iter().try_for_each(|own| writeln!(out, "{}", wrapped("", "", own.meaning())))?;
        let place = logged.function_name().map(|own| format!(" in {own}")).unwrap_or_default();
        let code = logged.error().map_or("an error".into(), |own| Named(own).to_string());
        if self.rules.is_empty() {
            let doubt = "An error is often noticed some calls after the one that caused it.";
            let text = format!("No rule is known to give {code}{place} on these profiles. {doubt}");
            return out.write_str(&wrapped("", "", &text));
        }
        writeln!(out, "The rules that may give {code}{place}, the likeliest first:\n")?;
        for LikelyRule { doc, specs } in self.rules.iter().take(MOST_IN_FULL) {
            let spec = specs.iter().flatten().next_back().map_or("", String::as_str);
            let text = format!("{} ({spec})", doc.about());
            out.write_str(&wrapped(&format!("* {}: ", doc.id()), "  ", &text))?;
            doc.help()
                .iter()
                .try_for_each(|own| out.write_str(&wrapped("  fix: ", "    ", own)))?;
        }
        let rest = Vec::from_iter(self.rules.iter().skip(MOST_IN_FULL).map(|own| own.doc.id()));
        let rest = (!rest.is_empty()).then(|| format!("Less likely: {}. ", join(rest, "and")));
        let end = format!("{}`glverdict explain RULE` has an example.", rest.unwrap_or_default());
        write!(out, "\n{}", wrapped("", "", &end))
    }
}
