//! Reads the English condition of an Errors entry. What is not understood whole is not guessed at.

use glverdict::consts::{PIXEL_PACK_BUFFER, PIXEL_UNPACK_BUFFER, RGBA8};
use glverdict::registry::Named;
use glverdict::text::join;

use super::constants::value_of;
use super::probe::Prober;
use super::scene::Scene;

/// What is said of a parameter.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Test {
    In(Vec<u32>),
    NotIn(Vec<u32>),
    CubeFace,
    /// It is none of the values that the page gives it elsewhere.
    Invalid,
    NoObject,
    Below(i64),
    /// It is above a limit, perhaps with room for a border, or has reached it.
    Exceeds {
        limit: String,
        border: bool,
        or_equal: bool,
    },
    AboveLastLevel,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Clause {
    /// Any of the parameters meets any of the tests.
    Arguments(Vec<String>, Vec<Test>),
    NotSquare,
    /// The format and type are in no row of the page's tables.
    Unlisted,
    State(Scene),
}

/// Clauses that hold together.
pub(super) type Condition = Vec<Clause>;

/// The most clauses in a condition, since each multiplies the calls that try it.
const MOST_CLAUSES: usize = 3;

/// Each alternative of an entry, or `None` for one that cannot be read.
pub(super) fn read(text: &str, is_parameter: &dyn Fn(&str) -> bool) -> Vec<Option<Condition>> {
    let sentence = first_sentence(text);
    let Some((_, condition)) = sentence.split_once(" if ") else { return vec![None] };
    if let Some(scene) = scene(condition) {
        return vec![Some(vec![Clause::State(scene)])];
    }
    if condition.starts_with("the combination of") {
        return vec![Some(vec![Clause::Unlisted])];
    }
    let plain = condition.replace([',', '.', ':'], " ");
    let alternatives = plain.split(" or if ").map(|alternative| {
        let words: Vec<_> = alternative.split_whitespace().collect();
        Reader { words: &words, is_parameter }.condition()
    });
    alternatives.collect()
}

/// Some lists have a full stop in place of a comma, so a constant starts no new sentence.
fn first_sentence(text: &str) -> &str {
    let mut stops = text.match_indices(". ").map(|(at, _)| at);
    &text[..stops.find(|at| !text[at + 2..].starts_with("GL_")).unwrap_or(text.len())]
}

fn scene(condition: &str) -> Option<Scene> {
    let has = |words| condition.contains(words);
    let buffer = if has("GL_PIXEL_PACK_BUFFER") { PIXEL_PACK_BUFFER } else { PIXEL_UNPACK_BUFFER };
    Some(match () {
        _ if has("between the execution of glBegin") && !has("other than") => Scene::InsideBeginEnd,
        _ if has("has not been defined by a previous") => Scene::NoImage,
        // This needs a pointer as well, which no scene gives.
        _ if has("is not NULL") => return None,
        _ if has("zero is bound") || has("name 0 is bound") || has("default texture object is") => {
            Scene::NothingBound
        }
        _ if !has("PACK_BUFFER target") => return None,
        _ if has("currently mapped") => Scene::BufferMapped(buffer),
        _ if has("would exceed") => Scene::BufferTooSmall(buffer),
        _ if has("not evenly divisible") => Scene::BufferMisaligned(buffer, 1),
        _ => return None,
    })
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    words: &'a [&'a str],
    is_parameter: &'a dyn Fn(&str) -> bool,
}

impl<'a> Reader<'a> {
    /// Runs `read`, and moves on only if it finds something.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        read(&mut ahead).inspect(|_| *self = ahead)
    }

    fn word<T>(&mut self, read: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let (first, rest) = self.words.split_first()?;
        read(first).inspect(|_| self.words = rest)
    }

    /// Passes over the first of several phrases that comes next.
    fn skip(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| {
            let mut words = phrase.split(' ');
            let all = |ahead: &mut Self| {
                words.try_for_each(|own| ahead.word(|w| (w == own).then_some(())))
            };
            self.attempt(all).is_some()
        })
    }

    /// One or more items, which commas or "or" may part.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let mut items = vec![self.attempt(&item)?];
        let next = |ahead: &mut Self| {
            ahead.skip(&["or is", "or", "nor"]);
            item(ahead)
        };
        items.extend(std::iter::from_fn(|| self.attempt(next)));
        Some(items)
    }

    /// Takes the words up to the next clause.
    fn rest_of_clause(&mut self) -> &'a [&'a str] {
        let starts_clause = |at: &usize| {
            let ahead = Self { words: &self.words[at + 1..], ..*self };
            self.words[*at] == "and" && ahead.clone().clause().is_some()
        };
        let end = (0..self.words.len()).find(starts_clause).unwrap_or(self.words.len());
        self.words.split_off(..end).unwrap_or_default()
    }

    fn condition(mut self) -> Option<Condition> {
        let mut clauses = vec![self.clause()?];
        while clauses.len() < MOST_CLAUSES && self.skip(&["and"]) {
            clauses.push(self.clause()?);
        }
        // A missing buffer is an error only with an argument, which an earlier alternative had.
        let is_whole = !matches!(clauses[..], [Clause::State(_)]);
        (self.words.is_empty() && is_whole).then_some(clauses)
    }

    fn clause(&mut self) -> Option<Clause> {
        if self.skip(&[
            "the width and height parameters are not equal",
            "width and height are not equal",
        ]) {
            return Some(Clause::NotSquare);
        }
        if self.skip(&["there is no depth buffer", "there is no stencil buffer"]) {
            return Some(Clause::State(Scene::ColorBuffer(RGBA8)));
        }
        self.skip(&["either of", "either", "any value in", "the"]);
        let is_parameter = self.is_parameter;
        let names =
            self.list(|ahead| ahead.word(|word| is_parameter(word).then(|| word.to_owned())))?;
        self.skip(&["or the effective target of texture"]);
        self.skip(&["is", "are"]);
        Some(Clause::Arguments(names, self.list(Self::test)?))
    }

    fn number(&mut self) -> Option<i64> {
        self.word(|word| {
            word.replace("zero", "0").replace("one", "1").parse::<u16>().ok().map(i64::from)
        })
    }

    fn constants(&mut self) -> Option<Vec<u32>> {
        self.skip(&["either", "one of"]);
        let kinds = [
            "the specific compressed internal formats",
            "the generic compressed internal formats",
            "these generic compressed internal formats",
        ];
        self.skip(&kinds);
        self.list(|ahead| ahead.word(value_of))
    }

    fn numbers(&mut self) -> Option<Vec<u32>> {
        let numbers =
            self.list(|ahead| ahead.word(|word| word.replace("zero", "0").parse().ok()))?;
        // "not 1, 2, 3, 4, or one of the constants" goes on past its numbers.
        self.words.first().is_none_or(|next| *next == "and").then_some(numbers)
    }

    fn test(&mut self) -> Option<Test> {
        if self.skip(&["negative"]) {
            Some(Test::Below(0))
        } else if self.skip(&["less than or equal to"]) {
            Some(Test::Below(self.number()? + 1))
        } else if self.skip(&["less than"]) {
            self.number().map(Test::Below)
        } else if self.skip(&["greater than", "larger than"]) {
            self.bound()
        } else if self.skip(&["one of the six cube map 2D image targets"]) {
            Some(Test::CubeFace)
        } else if self.skip(&["not", "neither"]) {
            self.denial()
        } else {
            self.attempt(Self::constants).or_else(|| self.numbers()).map(Test::In)
        }
    }

    fn bound(&mut self) -> Option<Test> {
        if self.words.first()?.starts_with("log") && self.words.contains(&"max") {
            self.words = &[];
            return Some(Test::AboveLastLevel);
        }
        let or_equal = self.skip(&["or equal to"]);
        self.skip(&["the value of"]);
        let border = self.skip(&["2 +"]);
        let limit = self.word(|word| word.starts_with("GL_MAX_").then(|| word.to_owned()))?;
        let or_equal = self.skip(&["minus one"]) || or_equal;
        Some(Test::Exceeds { limit, border, or_equal })
    }

    fn denial(&mut self) -> Option<Test> {
        if let Some(values) = self.attempt(Self::constants).or_else(|| self.attempt(Self::numbers))
        {
            return Some(Test::NotIn(values));
        }
        let words = self.rest_of_clause();
        let has = |cues: &[&str]| words.iter().any(|word| cues.contains(word));
        match () {
            _ if has(&["and", "but", "if"]) && !has(&["resolution"]) => None,
            _ if has(&["name"]) => Some(Test::NoObject),
            _ if has(&["level"]) => None,
            _ => has(&[
                "accepted",
                "allowable",
                "valid",
                "constant",
                "listed",
                "supported",
                "stencil-renderable",
            ])
            .then_some(Test::Invalid),
        }
    }
}

impl Test {
    fn describe(&self, name: &dyn Fn(u32) -> String) -> String {
        let names = |values: &[u32]| join(values.iter().copied().map(name), "or");
        match self {
            Test::In(values) => names(values),
            Test::NotIn(values) => format!("other than {}", names(values)),
            Test::CubeFace => "a cube face".into(),
            Test::Invalid => "invalid".into(),
            Test::NoObject => "the name of no object".into(),
            Test::Below(least) => format!("below {least}"),
            Test::Exceeds { limit, border: true, .. } => format!("above {limit} + 2"),
            Test::Exceeds { limit, or_equal: false, .. } => format!("above {limit}"),
            Test::Exceeds { limit, or_equal: true, .. } => format!("{limit} or more"),
            Test::AboveLastLevel => "past the last level".into(),
        }
    }
}

impl Clause {
    /// In words, with the names that its constants have for the function of `prober`.
    pub fn describe(&self, prober: &Prober) -> String {
        match self {
            Clause::Arguments(names, tests) => {
                let name = |value| match names.iter().find_map(|name| prober.position(name)) {
                    Some(position) if prober.is_enum(position) => prober.constant(position, value),
                    _ => Named(value).to_string(),
                };
                let tests = tests.iter().map(|test| test.describe(&name));
                format!("{} is {}", join(names, "or"), join(tests, "or"))
            }
            Clause::Unlisted => "the combination is in no table".into(),
            Clause::NotSquare => "the image is not square".into(),
            Clause::State(scene) => scene.to_string(),
        }
    }
}
