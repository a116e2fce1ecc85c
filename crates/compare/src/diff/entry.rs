//! One cause of differences, in words, with a script that shows it and with its fixes.

use std::collections::HashSet;

use glverdict::Fix;
use glverdict::tables::Rule;
use glverdict::walk::Case;

use super::cause::Cause;
use super::scope::Scope;
use super::{Kind, Outcome};

/// The part of a report that an entry stands in, for a port from the first profile to the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Section {
    Breaks,
    LowerLimits,
    RareBreaks,
    Results,
    Gains,
    HigherLimits,
    Codes,
    Texels,
    Allowed,
}

/// One cause of differences between two profiles.
#[derive(Clone, Debug)]
pub struct Entry {
    pub(super) kind: Kind,
    pub(super) section: Section,
    /// The share of real programs that meet it.
    pub(super) weight: f64,
    pub(super) headline: String,
    pub(super) summary: String,
    pub(super) scopes: Vec<Scope>,
    /// The internal formats that first fixes take, each with those that it stands in for.
    pub(super) replacements: Vec<(String, Vec<String>)>,
    pub(super) rule: Option<Rule>,
    /// Whether its headline is about that rule, whose id is then worth showing.
    pub(super) is_about_rule: bool,
    pub(super) functions: Vec<&'static str>,
    pub(super) outcomes: [Outcome; 2],
    pub(super) case: Case,
    /// Whether its script says little that its headline does not, so that a short report leaves it out.
    pub(super) is_plain: bool,
    pub(super) fixes: Vec<Fix>,
    /// The extensions that have what is lacking, but with which the script cannot be judged.
    pub(super) lead: Option<String>,
    pub(super) causes: HashSet<Cause>,
}

impl Entry {
    /// How the profiles differ on the last call of [`Entry::script`].
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The difference in one line.
    pub fn headline(&self) -> &str {
        &self.headline
    }

    /// Its headline, with every enum or function that it applies to.
    pub fn summary(&self) -> &str {
        &self.summary
    }

    /// The enums and functions that it applies to, and what stands in for each format, in lines of text.
    pub fn details(&self) -> Vec<String> {
        self.details_cut(false)
    }

    /// With `short`, long lists are cut. What the headline names is not repeated.
    pub(super) fn details_cut(&self, short: bool) -> Vec<String> {
        let is_named = |name: &String| self.headline.split([' ', ',']).any(|word| word == name);
        let told = |scope: &Scope| match self.scopes.len() == 1 && scope.values.iter().all(is_named)
        {
            true => Scope { values: Vec::new(), ..scope.clone() }.in_words(short),
            false => scope.in_words(short),
        };
        let each =
            self.replacements.iter().map(|(new, old)| format!("{new} for {}", old.join(", ")));
        let nearest = (self.replacements.len() > 1)
            .then(|| format!("nearest: {}", Vec::from_iter(each).join("; ")));
        self.scopes
            .iter()
            .map(told)
            .filter(|line| !line.is_empty())
            .chain(nearest)
            .chain(self.lead.clone())
            .collect()
    }

    /// The id of the rule that the script breaks, if it breaks one.
    pub fn rule(&self) -> Option<&'static str> {
        self.rule.map(Rule::id)
    }

    /// The functions that it affects.
    pub fn functions(&self) -> Vec<&'static str> {
        self.functions.clone()
    }

    /// What each profile makes of the script's last call.
    pub fn outcomes(&self) -> &[Outcome; 2] {
        &self.outcomes
    }

    /// A minimal call script. Both profiles accept all of it but the last call, which shows the difference.
    pub fn script(&self) -> String {
        self.case.to_string()
    }

    /// What to do in place of the script's last call, best first: on the second profile, unless only
    /// the first one refuses it.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// Whether it has a cause. An entry about enums lists each, so there the enum must match too.
    pub(super) fn has(&self, cause: &Cause) -> bool {
        let is_like = |own: &Cause| own.what == cause.what && !cause.is_name();
        self.causes.contains(cause) || self.causes.iter().any(is_like)
    }
}

/// A headline with every enum and function that it applies to.
pub(super) fn summary(headline: &str, scopes: &[Scope]) -> String {
    let lists = Vec::from_iter(
        scopes.iter().map(|scope| scope.in_words(false)).filter(|own| !own.is_empty()),
    );
    if lists.is_empty() { headline.into() } else { format!("{headline} ({})", lists.join("; ")) }
}
