//! Follows the preprocessor's conditions, as far as the file itself and `-D` and `-U` settle them.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Settings;
use super::lexer::{Kind, Tokens};
use crate::{MAX_NESTING, arithmetic};

#[derive(Clone, Copy, PartialEq)]
enum Macro {
    /// With its value, if that is a number.
    Defined(Option<i64>),
    Undefined,
    Unknown,
}

/// A `#define` in code that is not ruled out.
pub(super) struct Define {
    pub body: Range<usize>,
    /// Whether it takes no arguments, and stands under no condition that is open.
    pub is_constant: bool,
}

/// The open conditions that some code stands under, or `None` if it is ruled out.
pub(super) type Standing = Option<Arc<[String]>>;

#[derive(Default)]
pub(super) struct Preprocessed<'t> {
    /// Each token from which the standing is another.
    changes: Vec<(usize, Standing)>,
    pub defines: FxHashMap<&'t str, Vec<Define>>,
}

/// One `#if` with its branches.
struct Group {
    /// Whether the branch at hand is taken, and whether an earlier one was. `None` if that is open.
    is_taken: Option<bool>,
    was_taken: Option<bool>,
    /// The `#if`, and the directive of the branch at hand, as they are shown.
    head: String,
    shown: String,
}

impl<'t> Preprocessed<'t> {
    pub fn new(tokens: &Tokens<'t>, settings: &'t Settings) -> Self {
        let number = |text: &str| arithmetic::literal(text).ok()?.as_int().map(|own| own as i64);
        let defined =
            settings.defined.iter().map(|(name, value)| (&**name, Macro::Defined(number(value))));
        let undefined = settings.undefined.iter().map(|name| (&**name, Macro::Undefined));
        let mut walk = Walk {
            tokens,
            macros: defined.chain(undefined).collect(),
            groups: Vec::new(),
            found: Self::default(),
        };
        for start in (0..tokens.len()).filter(|at| tokens.kind(*at) == Some(Kind::Directive)) {
            let end = (start..tokens.len()).find(|at| tokens.kind(*at) == Some(Kind::DirectiveEnd));
            walk.directive(start..end.unwrap_or(tokens.len()));
        }
        walk.found
    }

    pub fn standing(&self, at: usize) -> Standing {
        match self.changes.partition_point(|(start, _)| *start <= at).checked_sub(1) {
            Some(index) => self.changes[index].1.clone(),
            None => Some(Arc::default()),
        }
    }
}

struct Walk<'a, 't> {
    tokens: &'a Tokens<'t>,
    macros: FxHashMap<&'t str, Macro>,
    groups: Vec<Group>,
    found: Preprocessed<'t>,
}

fn either(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    if one == Some(true) || other == Some(true) { Some(true) } else { one.and(other) }
}

fn not(truth: Option<bool>) -> Option<bool> {
    truth.map(|own| !own)
}

fn both(one: Option<bool>, other: Option<bool>) -> Option<bool> {
    not(either(not(one), not(other)))
}

impl<'t> Walk<'_, 't> {
    fn directive(&mut self, line: Range<usize>) {
        let (tokens, rest) = (self.tokens, line.start + 1..line.end);
        let word = tokens.at(line.start).trim_start_matches(['#', ' ', '\t']);
        let shown = || {
            format!("#{word} {}", crate::error::excerpt(&tokens.text_of(&rest)))
                .trim_end()
                .to_owned()
        };
        match word {
            "if" | "ifdef" | "ifndef" if self.groups.len() < MAX_NESTING => {
                let is_taken = self.holds(word, rest.clone());
                self.groups.push(Group {
                    is_taken,
                    was_taken: Some(false),
                    head: shown(),
                    shown: shown(),
                });
            }
            "elif" | "elifdef" | "elifndef" | "else" => {
                let holds = self.holds(word, rest.clone());
                let Some(group) = self.groups.last_mut() else { return };
                group.was_taken = either(group.was_taken, group.is_taken);
                group.is_taken = both(not(group.was_taken), holds);
                group.shown = format!("{} of {}", shown(), group.head);
            }
            "endif" => _ = self.groups.pop(),
            "define" | "undef" => return self.define(word == "define", rest),
            _ => return,
        }
        let open =
            self.groups.iter().filter(|own| own.is_taken.is_none()).map(|own| own.shown.clone());
        self.found
            .changes
            .push((line.end, (self.is_reached() != Some(false)).then(|| open.collect())));
    }

    fn is_reached(&self) -> Option<bool> {
        self.groups.iter().map(|own| own.is_taken).fold(Some(true), both)
    }

    fn holds(&self, word: &str, condition: Range<usize>) -> Option<bool> {
        let (tokens, name) = (self.tokens, condition.start);
        // An include guard defines the name that it has just asked for, and nothing else.
        let is_guard = tokens.at(condition.end + 1).ends_with("define")
            && tokens.at(condition.end + 2) == tokens.at(name)
            && name == 1;
        match word {
            "else" => Some(true),
            "ifdef" | "elifdef" => self.is_defined(tokens.at(name)),
            "ifndef" | "elifndef" => {
                not(self.is_defined(tokens.at(name))).or(is_guard.then_some(true))
            }
            _ => self.value(condition, 0).map(|own| own != 0),
        }
    }

    fn is_defined(&self, name: &str) -> Option<bool> {
        self.macros
            .get(name)
            .filter(|own| **own != Macro::Unknown)
            .map(|own| *own != Macro::Undefined)
    }

    fn define(&mut self, defines: bool, rest: Range<usize>) {
        let (tokens, is_reached) = (self.tokens, self.is_reached());
        let (Some(name), body) = (tokens.word(rest.start), rest.start + 1..rest.end) else {
            return;
        };
        let has_parameters = tokens.is(body.start, b'(')
            && tokens.span(rest.start).end == tokens.span(body.start).start;
        let new =
            if defines { Macro::Defined(self.value(body.clone(), 0)) } else { Macro::Undefined };
        let old = self.macros.get(name).copied();
        let now = match is_reached {
            Some(true) => new,
            // A file that would define a name under other conditions is taken to be its only source.
            Some(false) => old.unwrap_or(if defines { Macro::Undefined } else { Macro::Unknown }),
            None => Some(new).filter(|_| old == Some(new)).unwrap_or(Macro::Unknown),
        };
        self.macros.insert(name, now);
        if defines && is_reached != Some(false) {
            let is_constant = is_reached == Some(true) && !has_parameters;
            self.found.defines.entry(name).or_default().push(Define { body, is_constant });
        }
    }

    fn value(&self, range: Range<usize>, depth: usize) -> Option<i64> {
        const WEAKEST_FIRST: [&str; 13] =
            ["||", "&&", "|", "&", "==", "!=", "<=", ">=", "<", ">", "+", "-", "*"];
        let (tokens, Range { start, end }) = (self.tokens, range);
        (start < end && depth < MAX_NESTING).then_some(())?;
        let operator = WEAKEST_FIRST.into_iter().find_map(|own| {
            tokens
                .outermost(start..end)
                .filter(|at| tokens.are(*at, own))
                .last()
                .map(|at| (own, at))
        });
        if let Some((operator, at)) = operator {
            let [left, right] =
                [start..at, at + operator.len()..end].map(|own| self.value(own, depth + 1));
            let truths = [left, right].map(|own| own.map(|it| it != 0));
            let truth = match operator {
                "||" => either(truths[0], truths[1])?,
                "&&" => both(truths[0], truths[1])?,
                "|" => return Some(left? | right?),
                "&" => return Some(left? & right?),
                "+" => return left?.checked_add(right?),
                "-" => return left?.checked_sub(right?),
                "*" => return left?.checked_mul(right?),
                "==" => left? == right?,
                "!=" => left? != right?,
                "<=" => left? <= right?,
                ">=" => left? >= right?,
                "<" => left? < right?,
                _ => left? > right?,
            };
            return Some(truth.into());
        }
        match (tokens.kind(start)?, end - start) {
            (Kind::Mark(b'!'), _) => {
                self.value(start + 1..end, depth + 1).map(|own| (own == 0).into())
            }
            (Kind::Mark(b'('), _) if tokens.partner(start) == Some(end - 1) => {
                self.value(start + 1..end - 1, depth + 1)
            }
            (Kind::Word, 2 | 4) if tokens.at(start) == "defined" => {
                self.is_defined(tokens.at(start + (end - start) / 2)).map(i64::from)
            }
            (Kind::Word, 1) => match self.macros.get(tokens.at(start))? {
                Macro::Defined(value) => *value,
                own => (*own == Macro::Undefined).then_some(0),
            },
            (Kind::Number, 1) => {
                arithmetic::literal(tokens.at(start)).ok()?.as_int().map(|own| own as i64)
            }
            _ => None,
        }
    }
}
