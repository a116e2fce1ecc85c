//! Orders rules by how well they fit the words of a logged error.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use glverdict::{Met, RuleDoc};

/// Words are compared by their first letters, so that `attached` meets `attachment`.
const STEM: usize = 6;

/// A word that more rules have than this tells nothing.
const MOST_RULES_OF_A_WORD: usize = 40;

fn stems(text: &str) -> BTreeSet<String> {
    let words = text.split(|own: char| !own.is_ascii_alphanumeric()).filter(|own| !own.is_empty());
    let stem = |word: &str| {
        let word = word.to_ascii_lowercase();
        let word = word.strip_suffix('s').filter(|own| own.len() > 3).unwrap_or(&word);
        // `internalformat` must not meet `internal`.
        word.chars().take(if word.len() > 2 * STEM { usize::MAX } else { STEM }).collect()
    };
    words.map(stem).collect()
}

/// How many rules have each word in their ids or texts.
static SPREAD: LazyLock<HashMap<String, usize>> = LazyLock::new(|| {
    let mut counts = HashMap::new();
    for word in RuleDoc::all().flat_map(|own| stems(&format!("{} {}", own.id(), own.about()))) {
        *counts.entry(word).or_default() += 1;
    }
    counts
});

pub(super) struct Ranking<'a> {
    words: BTreeSet<String>,
    /// The rules that the message's own arguments break.
    broken: &'a [&'a str],
    /// The usual causes of its code, the likeliest first.
    usual: &'a [RuleDoc],
}

impl<'a> Ranking<'a> {
    pub fn new(reason: &str, broken: &'a [&'a str], usual: &'a [RuleDoc]) -> Self {
        Self { words: stems(reason), broken, usual }
    }

    /// The size of the largest of a rule's sets of words that the message has whole.
    fn mark(&self, doc: RuleDoc) -> usize {
        let sets = doc.logged_words().iter().map(|own| stems(own));
        sets.filter(|own| own.is_subset(&self.words)).map(|own| own.len()).max().unwrap_or(0)
    }

    pub fn is_marked(&self, doc: RuleDoc) -> bool {
        self.mark(doc) > 0
    }

    /// Whether so many words mark a rule that it is meant, whatever the function is.
    pub fn is_sure(&self, doc: RuleDoc) -> bool {
        self.mark(doc) >= 3
    }

    /// The weight of the words that the message shares with a text. Rare words weigh more.
    fn overlap(&self, text: &str) -> usize {
        let weight = |word| match SPREAD.get(word) {
            Some(&count) if count <= MOST_RULES_OF_A_WORD => {
                (2 * MOST_RULES_OF_A_WORD / count).ilog2() as usize
            }
            _ => 0,
        };
        let own = stems(text);
        own.intersection(&self.words).map(weight).sum()
    }

    pub fn shares_words(&self, doc: RuleDoc) -> bool {
        self.overlap(doc.id()) + self.overlap(doc.about()) >= 8
    }

    /// What the arguments show counts most, then what the words say, then what is usual.
    pub fn score(&self, doc: RuleDoc) -> (bool, usize, usize) {
        let of_words = 10 * self.mark(doc) + 2 * self.overlap(doc.id()) + self.overlap(doc.about());
        let is_usual = self.usual.iter().position(|own| *own == doc);
        let met = [Met::Rarely, Met::Sometimes, Met::Often, Met::Usually]
            .iter()
            .position(|own| *own == doc.met());
        // The rules that have sets of words are those whose messages people post.
        let is_posted = usize::from(!doc.logged_words().is_empty());
        let prior =
            is_usual.map_or(0, |at| 4 + self.usual.len() - at) + met.unwrap_or(0) + 2 * is_posted;
        (self.broken.contains(&doc.id()), of_words, prior)
    }
}
