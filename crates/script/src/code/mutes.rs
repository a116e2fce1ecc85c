//! The comments that mute rules: `glverdict: allow RULE, RULE` and `glverdict: allow-file RULE`.

use std::collections::BTreeMap;
use std::ops::{Range, RangeInclusive};

use glverdict::tables::Rule;

use super::lexer::Tokens;
use crate::source::{count_lines, line_start};

/// The line under which the rules of the whole file are kept.
const WHOLE_FILE: usize = 0;

/// For each line, the rules that are muted there. `None` stands for all, and for the remarks too.
#[derive(Clone, Debug, Default)]
pub(super) struct Mutes(BTreeMap<usize, Vec<Option<Rule>>>);

impl Mutes {
    /// `refuse` is given each comment that names no rule, with the reason.
    pub fn new(tokens: &Tokens, mut refuse: impl FnMut(Range<usize>, String)) -> Self {
        let (text, mut found, mut counted) = (tokens.text, Self::default(), (0, 1));
        for comment in &tokens.comments {
            let Some((_, rest)) = text[comment.clone()].split_once("glverdict:") else { continue };
            // A reason may follow two dashes.
            let rest = rest.split(" --").next().unwrap_or(rest);
            let mut words = rest
                .split(|own: char| !own.is_ascii_alphanumeric() && own != '-')
                .filter(|own| !own.is_empty());
            counted = (comment.end, counted.1 + count_lines(&text[counted.0..comment.end]));
            let is_alone =
                || text[line_start(text, comment.start)..comment.start].trim().is_empty();
            let lines = match words.next() {
                Some("allow") => counted.1..=counted.1 + usize::from(is_alone()),
                Some("allow-file") => WHOLE_FILE..=WHOLE_FILE,
                _ => continue,
            };
            let named = Vec::from_iter(words.map(Rule::parse));
            let mut rules = Vec::from_iter(named.is_empty().then_some(None));
            for rule in named {
                match rule {
                    Ok(rule) => rules.push(Some(rule)),
                    Err(reason) => refuse(comment.clone(), reason),
                }
            }
            lines.for_each(|line| found.0.entry(line).or_default().extend(&rules));
        }
        found
    }

    /// Whether a rule is muted on any of some lines. With no rule, whether everything is.
    pub fn covers(&self, lines: RangeInclusive<usize>, rule: Option<&str>) -> bool {
        let mut all =
            self.0.range(lines).map(|(_, own)| own).chain(self.0.get(&WHOLE_FILE)).flatten();
        all.any(|own| own.is_none_or(|own| Some(own.id()) == rule))
    }
}
