//! Finds what a name stands for, where the same file defines it and nothing can change or hide it.
//!
//! No language is parsed, so every doubt ends in an unknown value.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Language;
use super::lexer::{Kind, Tokens};

const CONSTANT_WORDS: [&str; 4] = ["const", "constexpr", "final", "val"];

/// In Rust a `mut` would stand between one of these and a name that can change.
const RUST_CONSTANT_WORDS: [&str; 3] = ["const", "static", "let"];

/// The words after which a name is used, and not declared.
pub(super) const BEFORE_VALUES: [&str; 19] = [
    "return", "else", "do", "case", "await", "yield", "in", "of", "unsafe", "and", "or", "not",
    "if", "while", "assert", "throw", "match", "typeof", "is",
];

/// A place where a name is given a value or a meaning.
struct Binding {
    at: usize,
    /// For a constant, its value and the tokens in which it is seen.
    constant: Option<(Range<usize>, Range<usize>)>,
}

pub(super) struct Constants<'a, 't> {
    tokens: &'a Tokens<'t>,
    language: Language,
    /// Made when a name is first looked for, which it is in few files.
    bindings: OnceCell<FxHashMap<&'t str, Vec<Binding>>>,
}

impl<'a, 't> Constants<'a, 't> {
    pub fn new(tokens: &'a Tokens<'t>, language: Language) -> Self {
        Self { tokens, language, bindings: OnceCell::new() }
    }

    fn of(&self, name: &str) -> &[Binding] {
        let all = self.bindings.get_or_init(|| {
            let mut all = FxHashMap::<_, Vec<_>>::default();
            for at in (0..self.tokens.len()).filter(|at| self.binds(*at)) {
                all.entry(self.tokens.at(at))
                    .or_default()
                    .push(Binding { at, constant: self.constant(at) });
            }
            all
        });
        all.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether the file declares a name or assigns to it.
    pub fn is_bound(&self, name: &str) -> bool {
        !self.of(name).is_empty()
    }

    /// Whether the file declares a function of this name.
    pub fn is_function(&self, name: &str) -> bool {
        self.of(name).iter().any(|own| self.tokens.is(own.at + 1, b'('))
    }

    /// The tokens of the value that the name at a token stands for.
    pub fn value(&self, at: usize) -> Option<Range<usize>> {
        let all = self.of(self.tokens.at(at));
        let mut seen = all.iter().filter_map(|own| Some((own.at, own.constant.as_ref()?)));
        let (own, (value, scope)) = seen.rfind(|(_, (_, scope))| scope.contains(&at))?;
        let is_alone = all.iter().all(|other| other.at == own || !scope.contains(&other.at));
        // A constant of a class or of a file may be used before it is defined.
        let is_shouted = !self.tokens.at(at).contains(char::is_lowercase);
        (is_alone && !value.contains(&at) && (own < at || is_shouted)).then(|| value.clone())
    }

    fn is_assigned(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let compound = ["+=", "-=", "|=", "&=", "*=", "/=", "++", "--", "<<=", ">>=", ":="];
        tokens.is(at + 1, b'=') && !tokens.are(at + 1, "==")
            || compound.iter().any(|own| tokens.are(at + 1, own))
    }

    /// Whether the token is a name that may be declared or changed there.
    fn binds(&self, at: usize) -> bool {
        let (tokens, before) = (self.tokens, at.wrapping_sub(1));
        let Some(name) = tokens.word(at).filter(|_| !tokens.is(before, b'.')) else { return false };
        let is_declared = !tokens.starts_line(at)
            && tokens.word(before).is_some_and(|own| !BEFORE_VALUES.contains(&own));
        let is_lent =
            tokens.is(before, b'&') && b"(,".iter().any(|own| tokens.is(at.wrapping_sub(2), *own));
        let keyword = tokens.parent(at).map(|open| tokens.at(open.wrapping_sub(2)));
        let is_parameter = matches!(keyword, Some("def" | "function" | "fn" | "fun"));
        if self.is_assigned(at) || is_declared || is_lent || is_parameter {
            return true;
        }
        let is_in_closure =
            (tokens.is(before, b'|') || tokens.is(before, b',')) && tokens.is(at + 1, b'|');
        let starts_tuple = tokens.is(at + 1, b',')
            && (tokens.starts_line(at) && tokens.parent(at).is_none() || tokens.is(before, b'|'));
        let is_iterated = tokens.is(before, b',') && tokens.at(at + 1) == "in";
        name.contains(char::is_lowercase)
            && (is_in_closure
                || starts_tuple
                || is_iterated
                || tokens.are(at + 1, "->") && self.language == Language::Java
                || self.is_in_pattern(at))
    }

    /// Whether a token stands among parameters, or in a pattern that is assigned to.
    fn is_in_pattern(&self, at: usize) -> bool {
        let tokens = self.tokens;
        let mut brackets =
            std::iter::successors(tokens.parent(at), |own| tokens.parent(*own)).take(2);
        brackets.any(|open| {
            let (after, head) = (
                tokens.partner(open).map_or(usize::MAX, |own| own + 1),
                tokens.at(open.wrapping_sub(1)),
            );
            let is_pattern = tokens.is(after, b'=') && !tokens.are(after, "==")
                || matches!(tokens.at(after), "of" | "in");
            let has_body =
                tokens.is(after, b'{') || tokens.is(after, b':') || tokens.are(after, "->");
            is_pattern
                || tokens.is(open, b'(')
                    && has_body
                    && !matches!(head, "if" | "while" | "switch" | "elif")
        })
    }

    /// The tokens of the Python block that a line stands in. A method does not see the names of its class.
    fn indented_block(&self, at: usize) -> Option<Range<usize>> {
        const LONGEST_BLOCK: usize = 20_000;
        let (tokens, depth) = (self.tokens, self.tokens.indentation(at));
        if depth == 0 {
            return Some(0..tokens.len());
        }
        let is_outside = |own: &usize| {
            tokens.starts_line(*own)
                && tokens.parent(*own).is_none()
                && tokens.indentation(*own) < depth
        };
        let head = (0..at).rev().take(LONGEST_BLOCK).find(is_outside)?;
        let last = tokens.len().min(at + LONGEST_BLOCK);
        (tokens.at(head) != "class").then(|| head..(at..last).find(is_outside).unwrap_or(last))
    }

    /// The value and the scope of a name that is being declared, if it is a constant.
    fn constant(&self, at: usize) -> Option<(Range<usize>, Range<usize>)> {
        let (tokens, parent) = (self.tokens, self.tokens.parent(at));
        parent.is_none_or(|own| tokens.is(own, b'{')).then_some(())?;
        // Rust, Kotlin, TypeScript and Python may name a type first.
        let is_sign = |own: &usize| {
            tokens.is(*own, b'=') && !tokens.are(*own, "==") && !tokens.are(*own, "=>")
        };
        let reach = if tokens.is(at + 1, b':') { 9 } else { 1 };
        let sign = (at + 1..=at + reach)
            .take_while(|own| !tokens.starts_line(*own) && !tokens.is(*own, b';'))
            .find(is_sign)?;
        let mut words = (0..at)
            .rev()
            .take(5)
            .map_while(|own| tokens.word(own).filter(|_| !tokens.starts_line(own + 1)));
        let is_constant = match self.language {
            Language::Python => tokens.starts_line(at) && parent.is_none(),
            Language::Rust => words.next().is_some_and(|own| RUST_CONSTANT_WORDS.contains(&own)),
            // Nothing outside a paste changes its variables.
            Language::Any => true,
            _ => words.any(|own| CONSTANT_WORDS.contains(&own)),
        };
        let scope = match parent {
            Some(open) => open..tokens.partner(open).unwrap_or(tokens.len()),
            None if is_constant && self.language == Language::Python => self.indented_block(at)?,
            None => 0..tokens.len(),
        };
        let continues = |own: usize| {
            [own - 1, own].into_iter().any(|it| matches!(tokens.kind(it), Some(Kind::Mark(mark)) if b"=|&+-*/?:.<>".contains(&mark)))
        };
        let ends = |own: &usize| {
            tokens.is(*own, b';')
                || tokens.is(*own, b',')
                || tokens.starts_line(*own) && !continues(*own)
        };
        is_constant.then(|| {
            (sign + 1..tokens.outermost(sign + 1..scope.end).find(ends).unwrap_or(scope.end), scope)
        })
    }
}
