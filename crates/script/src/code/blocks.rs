//! Tells which calls run one after the other, and which stand in a function or a branch.

use super::lexer::Kind;
use super::{File, Language};
use crate::c_types::CType;

/// Functions and objects of the languages' own, which make no GL calls.
const HARMLESS: [&str; 18] = [
    "print",
    "printf",
    "println",
    "puts",
    "assert",
    "sizeof",
    "malloc",
    "calloc",
    "free",
    "len",
    "bytes",
    "blob",
    "hex",
    "console",
    "Math",
    "document",
    "getContext",
    "np",
];

const CONTROL_WORDS: [&str; 10] =
    ["lambda", "if", "else", "elif", "for", "while", "case", "default", "def", "?"];

/// How far before a call its keyword is looked for.
const MOST_TOKENS_BACK: usize = 64;

impl File<'_, '_> {
    fn is_control(&self, at: usize) -> bool {
        // The arrow of a closure, and not that of a script's expected error.
        let is_arrow = self.tokens.are(at, "=>") && !self.tokens.at(at + 2).starts_with("GL_");
        is_arrow
            || self.tokens.kind(at) == Some(Kind::Directive)
            || CONTROL_WORDS.contains(&self.tokens.at(at))
    }

    fn brace_around(&self, at: usize) -> Option<usize> {
        let tokens = self.tokens;
        std::iter::successors(tokens.parent(at), |own| tokens.parent(*own))
            .find(|own| tokens.is(*own, b'{'))
    }

    /// Whether the word at a token calls a function that may make GL calls of its own.
    pub(super) fn is_opaque_call(&self, at: usize) -> bool {
        let (tokens, name) = (self.tokens, self.tokens.at(at));
        let is_macro = !name.contains(char::is_lowercase);
        let is_of_library =
            self.receiver(at).is_some_and(|own| self.is_gl(own) || HARMLESS.contains(&own));
        tokens.is(at + 1, b'(')
            && tokens.word(at).is_some()
            && !(is_macro || is_of_library || HARMLESS.contains(&name) || self.is_control(at))
            && tokens.at(at.wrapping_sub(1)) != "new"
            && CType::named(name).is_none()
    }

    /// Whether a statement before a call tests a name of a condition, and so may rule out an arm.
    pub(super) fn is_tested_before(&self, at: usize, condition: &str) -> bool {
        const MOST_TOKENS: usize = 2000;
        let tokens = self.tokens;
        let mut words = condition.split(|own: char| !own.is_ascii_alphanumeric() && own != '_');
        let Some(name) = words.rfind(|own| own.starts_with(char::is_alphabetic)) else {
            return false;
        };
        let starts_statement = |own: usize| {
            tokens.starts_line(own)
                || matches!(tokens.at(own.wrapping_sub(1)), ";" | "{" | "}" | "else")
        };
        let mut keywords = (at.saturating_sub(MOST_TOKENS)..at).filter(|own| {
            matches!(tokens.at(*own), "if" | "elif" | "switch") && starts_statement(*own)
        });
        keywords.any(|keyword| {
            let end = tokens.partner(keyword + 1).unwrap_or(keyword + MOST_TOKENS_BACK).min(at);
            let test = (keyword + 1..end).take_while(|own| !matches!(tokens.at(*own), "{" | ":"));
            test.into_iter().any(|own| tokens.at(own) == name)
        })
    }

    /// Whether the call at a token stands in a function, a loop or a branch.
    pub(super) fn is_in_block(&self, at: usize) -> bool {
        // Without braces, a body is on the line of its keyword or on the next.
        let starts =
            (0..=at).rev().take(MOST_TOKENS_BACK).filter(|own| self.tokens.starts_line(*own));
        let from = starts.take(2).last().unwrap_or(at);
        self.brace_around(at).is_some()
            || (from..at).any(|own| self.is_control(own))
            || self.language == Language::Python && self.tokens.indentation(at) > 0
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
                tokens.indentation(before) == tokens.indentation(at)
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
