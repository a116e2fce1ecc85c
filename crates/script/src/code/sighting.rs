//! Tells which words of a file start a GL call, and which only look like it.

use std::ops::Range;

use glverdict::CallError;

use super::calls::Site;
use super::constants::BEFORE_VALUES;
use super::lexer::Kind;
use super::names::{self, Method, Style};
use super::values::Evaluator;
use super::{File, Language};
use crate::c_types::CType;

/// The operators that some language writes as a word.
const INFIX_WORDS: [&str; 14] = [
    "as",
    "if",
    "or",
    "and",
    "instanceof",
    "shl",
    "shr",
    "ushr",
    "xor",
    "in",
    "is",
    "not",
    "for",
    "satisfies",
];

/// What a name before a list of arguments turns out to be.
pub(super) enum Sighting {
    Call(Box<Site>),
    /// It looks like a GL call, and is not understood.
    Stranger(String),
}

/// The arguments of a call, and its closing bracket.
pub(super) struct List {
    pub items: Vec<Range<usize>>,
    pub close: usize,
}

impl File<'_, '_> {
    /// Whether a token is the first in a macro such as `GL_CALL(…)`.
    fn starts_wrapper(&self, at: usize) -> bool {
        let is_wrapper = |name: &str| {
            !name.contains(char::is_lowercase)
                && ["CALL", "CHECK", "VERIFY"].iter().any(|own| name.contains(own))
        };
        self.tokens.is(at.wrapping_sub(1), b'(')
            && self.tokens.word(at.wrapping_sub(2)).is_some_and(is_wrapper)
    }

    /// The bracket that ends the arguments after a word, and the token before the first of them. They
    /// may be written `f(a)`, `(*f)(a)` or `GL_CALL(f, a)`.
    fn brackets(&self, at: usize) -> Option<(usize, Option<usize>)> {
        let tokens = self.tokens;
        match tokens.kind(at + 1)? {
            Kind::Mark(b'(') => Some((at + 1, tokens.partner(at + 1))),
            Kind::Mark(b')') if tokens.are(at.wrapping_sub(2), "(*") && tokens.is(at + 2, b'(') => {
                Some((at + 2, tokens.partner(at + 2)))
            }
            Kind::Mark(b',') if self.starts_wrapper(at) => Some((at + 1, tokens.partner(at - 1))),
            _ => None,
        }
    }

    /// What the word at a token is, if it is meant as a GL call.
    pub(super) fn sight(&self, at: usize) -> Option<Sighting> {
        let (tokens, (open, close)) = (self.tokens, self.brackets(at)?);
        let (name, receiver) = (tokens.word(at)?, self.receiver(at));
        let prefixed = names::with_prefix(name);
        let is_of_gl = match receiver {
            Some(receiver) => self.is_gl(receiver),
            // Some engines' macros put the prefix on: `GL_CALL(Enable(GL_BLEND))`.
            None => {
                name.starts_with(char::is_uppercase)
                    && self.starts_wrapper(at)
                    && tokens.at(at - 2).contains("GL")
            }
        };
        // A paste may leave the context out, and a table of functions may have any name.
        let may_be = match receiver {
            None => self.language == Language::Any,
            Some(_) => name.starts_with(char::is_uppercase),
        };
        (prefixed.is_some() || is_of_gl || may_be || names::has_gl_start(name)).then_some(())?;
        let Some(close) = close else {
            return prefixed
                .map(|_| Sighting::Stranger(format!("the bracket after {name} is never closed")));
        };
        let list = List { items: tokens.items(open + 1..close), close };
        if self.is_declaration(at, &list) || self.is_helper(at) {
            return None;
        }
        let names_enum = || list.items.iter().any(|item| self.names_enum(item.clone()));
        let returning = || names::returning_query(name).filter(|_| self.language != Language::C);
        let (reading, style) = match prefixed.or_else(|| Some((returning()?, Style::Plain))) {
            Some((command, style)) => match self.after_macros(name, command) {
                Some(command) => (names::by_count(command, list.items.len(), style), style),
                None => {
                    return Some(Sighting::Stranger(format!(
                        "{name} is a macro of this file, so it is not judged"
                    )));
                }
            },
            None if self.defines(name) && receiver.is_none() => return None,
            None if names::has_gl_start(name) => {
                let is_meant = !self.defines(name)
                    && (self.language == Language::Any || names_enum() || names::is_misspelt(name));
                let error = CallError::UnknownFunction(names::without_loader(name).into());
                return is_meant.then(|| Sighting::Stranger(error.to_string()));
            }
            None => match names::method(name, list.items.len()) {
                Method::Gl(reading) if is_of_gl || reading.places.is_some() && names_enum() => {
                    (reading, names::style_of(name))
                }
                Method::Unknown if is_of_gl && (names_enum() || names::is_misspelt(name)) => {
                    return Some(Sighting::Stranger(format!(
                        "no GL function is known by the name {name}"
                    )));
                }
                _ => return None,
            },
        };
        self.read_site(at, (reading, style), &list)
    }

    /// The function that a GL name stands for. A loader's macro gives it a pointer of its own, and a
    /// port's macro another function. `None` if the file's macros leave that open.
    fn after_macros(&self, name: &str, command: names::CommandRef) -> Option<names::CommandRef> {
        let defines = self.preprocessed.defines.get(name).map_or(&[][..], Vec::as_slice);
        let meaning = |body: &Range<usize>| {
            let word = self.tokens.word(body.start).filter(|_| body.len() == 1)?;
            Some(names::with_prefix(word).map_or(command, |(other, _)| other))
        };
        match defines {
            [only] if only.is_constant => meaning(&only.body),
            all => all
                .iter()
                .all(|own| meaning(&own.body).is_some_and(|it| it.name == command.name))
                .then_some(command),
        }
    }

    fn names_enum(&self, argument: Range<usize>) -> bool {
        let mut evaluator = Evaluator::new(self, Vec::new());
        evaluator.argument(argument, true);
        evaluator.has_named_enum
    }

    /// Whether a call is of a function that the file has written. C and Rust declare GL's own too.
    fn is_helper(&self, at: usize) -> bool {
        matches!(self.language, Language::Java | Language::Python | Language::JavaScript)
            && self.receiver(at).is_none()
            && self.constants.is_function(self.tokens.at(at))
    }

    /// Whether an item of a list declares a parameter: `GLenum`, `int width` or `width: Int`.
    fn is_parameter(&self, item: &Range<usize>) -> bool {
        let (tokens, second) = (self.tokens, item.start + 1);
        let Some(first) = tokens.word(item.start) else { return false };
        let is_converted = tokens.is(second, b'(') || tokens.is(second, b'{');
        let is_type = first == "void"
            || first.starts_with("GL") && CType::named(first).is_some() && !is_converted;
        let starts_value =
            ["new", "sizeof", "lambda"].contains(&first) || BEFORE_VALUES.contains(&first);
        let has_type_after = tokens.is(second, b':') && !tokens.are(second, "::");
        let has_name_after = tokens.word(second).is_some_and(|own| !INFIX_WORDS.contains(&own));
        is_type || item.len() > 1 && !starts_value && (has_type_after || has_name_after)
    }

    fn is_declaration(&self, at: usize, List { items, close }: &List) -> bool {
        let (tokens, start) = (self.tokens, self.path_start(at));
        let word_before =
            |at: usize| tokens.word(at.wrapping_sub(1)).filter(|_| !tokens.starts_line(at));
        let before = word_before(start).filter(|own| !BEFORE_VALUES.contains(own));
        let has_keyword = matches!(before, Some("def" | "fn" | "fun" | "function" | "void"))
            || tokens.at(at.wrapping_sub(1)).ends_with("define");
        let has_body = self.language != Language::Rust
            && start == at
            && tokens.is(close + 1, b'{')
            && !tokens.starts_line(close + 1);
        // A lone word in capitals is a macro before a statement, and no type.
        let has_type = before.is_some_and(|own| {
            own.contains(char::is_lowercase) || word_before(start - 1).is_some()
        });
        let parameters = items.iter().filter(|own| self.is_parameter(own)).count();
        let is_signature = match items.len() {
            0 => has_type,
            all => parameters == all || has_type && parameters > 0,
        };
        has_keyword || has_body || is_signature
    }
}
