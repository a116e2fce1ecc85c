//! One call on many profiles.

use std::collections::HashSet;
use std::fmt;

use glverdict::tables::Rule;
use glverdict::text::join;
use glverdict::{Call, Context, Options, Profile, Status, Verdict, Violation};

use super::{folded, write_table};
use crate::words::{self, grouped, wrapped};

/// The verdicts on one call, each on a new context that has been given the objects that it needs.
#[derive(Clone, Debug)]
pub struct CallExplanation {
    call: Call<'static>,
    verdicts: Vec<Verdict>,
    /// For each profile, how the call fails if it follows the calls before it as they stand.
    in_order: Vec<Option<InOrder>>,
}

/// A verdict that rests on some guesses, and those guesses.
pub(super) type InOrder = (Verdict, Vec<String>);

impl CallExplanation {
    /// Judges `call` on each profile.
    pub fn new(call: &Call, profiles: &[Profile]) -> Self {
        let reads_back = call.command().parameters.iter().any(|parameter| parameter.is_output());
        let options = Options::new().stores_texels(reads_back);
        let judge = |profile: &Profile| {
            let mut gl = Context::with_options(profile, &options);
            glverdict::set_up(profile, call).iter().for_each(|step| drop(gl.call(step)));
            gl.call(call)
        };
        Self::of(call, profiles.iter().map(judge).collect())
    }

    /// Judges `call` in a state that is not known, so that it is refused only if it always is.
    pub fn in_any_state(call: &Call, profiles: &[Profile]) -> Self {
        let judge = |profile: &Profile| {
            let mut gl = Context::with_options(profile, &Options::new().stores_texels(false));
            gl.forget_state();
            gl.call(call)
        };
        Self::of(call, profiles.iter().map(judge).collect())
    }

    fn of(call: &Call, verdicts: Vec<Verdict>) -> Self {
        Self { call: call.clone().into_owned(), in_order: vec![None; verdicts.len()], verdicts }
    }

    /// A refusal that holds in any state says more than one that rests on guesses.
    pub(super) fn with_order(mut self, found: impl IntoIterator<Item = Option<InOrder>>) -> Self {
        let each = self.verdicts.iter().zip(found);
        self.in_order = each.map(|(sure, own)| own.filter(|_| !sure.is_refused())).collect();
        self
    }

    /// The call.
    pub fn call(&self) -> &Call<'static> {
        &self.call
    }

    /// How the call fails on the profile at a position if it follows the calls before it as they
    /// stand, with that condition in words. Its own verdict does not rest on them.
    pub fn in_order(&self, position: usize) -> Option<(&Verdict, String)> {
        let (verdict, guesses) = self.in_order.get(position)?.as_ref()?;
        let order = "nothing but the calls above has been done to its objects".to_owned();
        Some((verdict, format!("if {}", join([&order].into_iter().chain(guesses), "and"))))
    }

    /// Whether some profile refuses it, surely or after the calls before it.
    pub fn fails(&self) -> bool {
        self.verdicts.iter().any(Verdict::is_refused) || self.in_order.iter().any(Option::is_some)
    }

    /// The unknown arguments, with the rules that their values may break where nothing else is wrong.
    pub fn unchecked(&self) -> Option<String> {
        let is_open = |own: &&Verdict| !own.is_refused() && own.status() == Status::Checked;
        let last = self.verdicts.iter().rfind(is_open).filter(|_| self.call.has_unknown())?;
        let each = glverdict::unchecked_rules(last.profile(), &self.call).into_iter();
        let groups = grouped(each.map(|(name, rules)| (rules, format!("`{name}`"))));
        let worded = groups.into_iter().map(|(rules, names)| match rules.is_empty() {
            true => join(names, "and"),
            false => {
                format!("{} ({})", join(names, "and"), join(rules.iter().map(|own| own.id()), "or"))
            }
        });
        Some(Vec::from_iter(worded).join("; "))
    }

    /// The same without the profiles that lack the function, unless all do.
    pub(super) fn where_available(&self) -> Self {
        let having = self.verdicts.iter().filter(|own| own.status() != Status::Unavailable);
        match Vec::from_iter(having.cloned()) {
            none if none.is_empty() => self.clone(),
            verdicts => Self::of(&self.call, verdicts),
        }
    }

    /// Writes what each profile answers.
    pub(super) fn write_verdicts(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keyed = self.verdicts.iter().enumerate().map(|(position, own)| {
            let (verdict, headline) = match self.in_order(position) {
                Some((verdict, when)) => (verdict, format!("{}, {when}", self.headline(verdict))),
                None => (own, self.headline(own)),
            };
            let reasons: Vec<_> =
                violations(verdict).iter().map(|one| reason(one, verdict)).collect();
            ((verdict.is_refused(), headline, reasons), verdict)
        });
        let mut groups = grouped(keyed);
        groups.sort_by_key(|((is_refused, ..), _)| *is_refused);
        let rows = groups.into_iter().map(|((_, headline, _), verdicts)| {
            let names: Vec<_> = verdicts.iter().map(|verdict| verdict.profile().name()).collect();
            (words::profiles(&names), [vec![headline], details(&verdicts)].concat())
        });
        write_table(out, &rows.collect::<Vec<_>>())?;
        let unchecked = self.unchecked();
        unchecked
            .iter()
            .try_for_each(|own| write!(out, "\n{}", wrapped("Not checked: ", "  ", own)))
    }

    /// One for each profile, in order.
    pub fn verdicts(&self) -> &[Verdict] {
        &self.verdicts
    }

    fn headline(&self, verdict: &Verdict) -> String {
        match (verdict.status(), verdict.sure_answer()) {
            (Status::Skipped, _) => "available, but not modelled, so the call is not judged".into(),
            _ if !verdict.is_refused() && verdict.iter().any(|own| is_about_unknown(&own)) => {
                "no error in what is known".into()
            }
            (_, Some(answer)) => {
                format!("{}: {}", words::verdict_errors(verdict), answer.to_text(&self.call))
            }
            _ => words::verdict_errors(verdict),
        }
    }
}

fn is_about_unknown(warning: &Violation) -> bool {
    matches!(warning.kind(), Rule::ValueUnknown | Rule::StateUnknown)
}

/// The violations that are about the call, rather than about the empty images that it was given.
fn violations(verdict: &Verdict) -> Vec<Violation<'_>> {
    let warnings = verdict.warnings().into_iter();
    let warnings = warnings.filter(|one| !one.is_about_texels() && !is_about_unknown(one));
    verdict.violations().into_iter().chain(warnings).collect()
}

/// A message that reads the same on every profile that it holds on.
fn reason(violation: &Violation, verdict: &Verdict) -> String {
    let message = violation.message().replace(verdict.profile().name(), "this profile");
    format!("{message} [{}]", violation.rule())
}

/// What is wrong on profiles that agree on that, and the fix on each of them.
fn details(verdicts: &[&Verdict]) -> Vec<String> {
    let newest = verdicts[verdicts.len() - 1];
    let cited = |violation: &Violation| match newest.status() {
        Status::Unavailable => reason(violation, newest),
        _ => format!("{} ({})", reason(violation, newest), violation.spec()),
    };
    let mut lines: Vec<String> = violations(newest).iter().map(cited).collect();
    let fixes = folded(verdicts.iter().map(|verdict| {
        // The fixes that mend the whole call come with each of its violations.
        let mut shown = HashSet::new();
        let each = violations(verdict).into_iter().map(|violation| {
            let helps = violation.helps().into_iter().filter(|own| shown.insert(own.clone()));
            Vec::from_iter(helps).join("; or ")
        });
        (verdict.profile(), Vec::from_iter(each.filter(|own| !own.is_empty())))
    }));
    for (profiles, own) in &fixes {
        let place = if fixes.len() > 1 { format!(" on {profiles}") } else { String::new() };
        lines.extend(own.iter().map(|fix| format!("fix{place}: {fix}")));
    }
    lines
}

impl fmt::Display for CallExplanation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}\n", self.call)?;
        self.write_verdicts(out)
    }
}
