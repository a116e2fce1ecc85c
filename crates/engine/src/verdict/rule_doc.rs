//! The documentation of each rule, from the catalogue in `profiles/rules/`.

use glverdict_profile::tables::Rule;

use crate::violation::{Met, entry};

/// The documentation of a rule.
///
/// ```
/// let rule = glverdict::RuleDoc::named("cube-face-not-square").unwrap();
/// assert!(rule.about().contains("square"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RuleDoc(Rule);

impl RuleDoc {
    /// Every rule, grouped by subject.
    pub fn all() -> impl Iterator<Item = Self> {
        Rule::all().map(Self)
    }

    /// The rule with this id.
    pub fn named(id: &str) -> Option<Self> {
        Rule::named(id).map(Self)
    }

    /// Its stable id.
    pub fn id(self) -> &'static str {
        self.0.id()
    }

    /// What it requires, and why people break it.
    pub fn about(self) -> &'static str {
        entry(self.0).about
    }

    /// What sets a profile that enforces it apart from one that does not, in words that follow the
    /// profile's name: `cannot copy depth into a texture`, say.
    pub fn difference(self) -> Option<&'static str> {
        entry(self.0).difference
    }

    /// How often a ported program breaks it.
    pub fn met(self) -> Met {
        entry(self.0).met
    }

    /// What to do about it, if that can be said without a call's values.
    pub fn help(self) -> Option<&'static str> {
        Some(entry(self.0).help).filter(|own| !own.contains('{'))
    }

    /// Sets of words, each of which marks a driver's message as one about this rule.
    #[doc(hidden)]
    pub fn logged_words(self) -> &'static [&'static str] {
        entry(self.0).logged
    }

    /// A call script whose last call breaks it.
    pub fn example(self) -> &'static str {
        entry(self.0).example
    }
}
