//! Tells which calls run one after the other, and which stand in a function or a branch.

use super::lexer::Kind;
use super::{File, Language};
use crate::source::line_start;

const CONTROL_WORDS: [&str; 9] =
    ["if", "else", "elif", "for", "while", "case", "default", "def", "?"];

/// How far before a call its keyword is looked for.
const MOST_TOKENS_BACK: usize = 64;

impl File<'_, '_> {
    fn is_control(&self, at: usize) -> bool {
        self.tokens.kind(at) == Some(Kind::Directive) || CONTROL_WORDS.contains(&self.tokens.at(at))
    }

    fn brace_around(&self, at: usize) -> Option<usize> {
        let tokens = self.tokens;
        std::iter::successors(tokens.parent(at), |own| tokens.parent(*own))
            .find(|own| tokens.is(*own, b'{'))
    }

    fn indentation(&self, at: usize) -> usize {
        let text = self.tokens.text;
        let line = &text[line_start(text, self.tokens.span(at).start)..];
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }

    /// Whether the call at a token stands in a function, a loop or a branch.
    pub(super) fn is_in_block(&self, at: usize) -> bool {
        // Without braces, a body is on the line of its keyword or on the next.
        let starts =
            (0..=at).rev().take(MOST_TOKENS_BACK).filter(|own| self.tokens.starts_line(*own));
        let from = starts.take(2).last().unwrap_or(at);
        self.brace_around(at).is_some()
            || (from..at).any(|own| self.is_control(own))
            || self.language == Language::Python && self.indentation(at) > 0
    }

    /// Whether the call at a token is made whenever the one at `before` has been.
    pub(super) fn follows(&self, before: usize, at: usize) -> bool {
        let tokens = self.tokens;
        let is_guarded = |call: usize| {
            let ends = |own: &usize| b";{}".iter().any(|mark| tokens.is(*own, *mark));
            let back = (0..call).rev().take(MOST_TOKENS_BACK);
            back.take_while(|own| !ends(own)).any(|own| self.is_control(own))
        };
        match self.language {
            Language::Python => {
                self.indentation(before) == self.indentation(at)
                    && !(before..at).any(|own| self.is_control(own))
            }
            _ => {
                self.brace_around(before) == self.brace_around(at)
                    && !is_guarded(before)
                    && !is_guarded(at)
            }
        }
    }
}
