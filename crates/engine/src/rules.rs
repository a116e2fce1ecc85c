//! The catalogue of rules: what each means, how it is worded, and a script that breaks it.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use glverdict_profile::vocabulary::Rule;
use serde::Deserialize;
use strum::IntoEnumIterator;

const FILES: [&str; 8] = [
    include_str!("../rules/calls.toml"),
    include_str!("../rules/sizes.toml"),
    include_str!("../rules/formats.toml"),
    include_str!("../rules/images.toml"),
    include_str!("../rules/memory.toml"),
    include_str!("../rules/reading.toml"),
    include_str!("../rules/framebuffers.toml"),
    include_str!("../rules/sampling.toml"),
];

/// A rule's entry. `wording` explains the placeholders of `message` and `help`.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    about: String,
    pub message: String,
    pub help: String,
    /// The parameters that clash with the one at fault, besides those that the message shows.
    #[serde(default)]
    pub with: Vec<String>,
    example: String,
}

pub(crate) fn entry(rule: Rule) -> &'static Entry {
    static ALL: LazyLock<BTreeMap<Rule, Entry>> = LazyLock::new(|| {
        let parse =
            |text| toml::from_str::<BTreeMap<Rule, Entry>>(text).expect("a test reads every file");
        FILES.into_iter().flat_map(parse).collect()
    });
    ALL.get(&rule).expect("a test finds an entry for every rule")
}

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
        Rule::iter().map(Self)
    }

    /// The rule with this id.
    pub fn named(id: &str) -> Option<Self> {
        id.parse().ok().map(Self)
    }

    /// Its stable id.
    pub fn id(self) -> &'static str {
        self.0.id()
    }

    /// What it requires, and why people break it.
    pub fn about(self) -> &'static str {
        &entry(self.0).about
    }

    /// A call script whose last call breaks it.
    pub fn example(self) -> &'static str {
        &entry(self.0).example
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_rule_has_an_entry() {
        for entry in Rule::iter().map(entry) {
            assert!(
                ![&entry.about, &entry.message, &entry.help].iter().any(|text| text.is_empty())
            );
        }
    }
}
