//! The value of an argument, in any of the languages.

use std::ops::Range;

use glverdict::{Value, registry};

use super::File;
use super::constants::BEFORE_VALUES;
use super::language::Language;
use super::lexer::Kind;
use crate::arithmetic::{self, Term};
use crate::c_types::CType;
use crate::expression::list_of;

/// The most steps that one call's arguments may take, since constants can refer to each other.
const MOST_STEPS: usize = 1024;

/// Methods and functions that only change the type of a value.
const CONVERSIONS: [&str; 14] = [
    "into",
    "try_into",
    "unwrap",
    "toInt",
    "toLong",
    "toFloat",
    "Some",
    "Number",
    "BUFFER_OFFSET",
    "c_int",
    "c_uint",
    "c_float",
    "c_void_p",
    "Slice",
];

/// No expression that is worth working out has more tokens.
const MOST_TOKENS: usize = 4096;

/// The condition of an `a ? b : c`, and whether it holds.
pub(super) type Choice = (String, bool);

pub(super) struct Evaluator<'a, 't> {
    file: &'a File<'a, 't>,
    /// The conditions whose arms are taken. Any other is unknown.
    choices: Vec<Choice>,
    /// Whether the argument at hand may be an enum.
    takes_enum: bool,
    /// The conditions that have been met.
    pub conditions: Vec<String>,
    /// The token of a `GL_` name that is no enum.
    pub misspelt: Option<usize>,
    /// Whether the last argument named an enum that is more than a small number.
    pub has_named_enum: bool,
    steps: usize,
}

impl<'a, 't> Evaluator<'a, 't> {
    pub fn new(file: &'a File<'a, 't>, choices: Vec<Choice>) -> Self {
        Self {
            file,
            choices,
            takes_enum: false,
            conditions: Vec::new(),
            misspelt: None,
            has_named_enum: false,
            steps: 0,
        }
    }

    pub fn argument(&mut self, range: Range<usize>, takes_enum: bool) -> Term {
        (self.has_named_enum, self.takes_enum) = (false, takes_enum);
        self.term(range)
    }

    fn term(&mut self, range: Range<usize>) -> Term {
        self.steps += 1;
        let term = (self.steps < MOST_STEPS && (1..MOST_TOKENS).contains(&range.len()))
            .then(|| self.evaluate(range));
        term.flatten().unwrap_or(Term::VARIABLE)
    }

    fn evaluate(&mut self, range: Range<usize>) -> Option<Term> {
        let (tokens, Range { start, end }) = (self.file.tokens, range.clone());
        let outermost = Vec::from_iter(tokens.outermost(range));
        if let Some([condition, first, second]) = self.arms(&outermost, end) {
            return self.choose(condition, [first, second]);
        }
        if let Some((at, operator, length)) = self.weakest_operator(&outermost) {
            let (left, right) = (self.term(start..at), self.term(at + length..end));
            // Only some languages divide integers to integers.
            let is_exact = operator != "/"
                || left
                    .as_int()
                    .zip(right.as_int())
                    .is_none_or(|(a, b)| a.checked_rem(b) == Some(0));
            return arithmetic::binary(&left, operator, &right).ok().filter(|_| is_exact);
        }
        if let Some(cast) = outermost.iter().find(|at| tokens.at(**at) == "as") {
            return Some(self.term(start..*cast));
        }
        match (tokens.kind(start)?, tokens.partner(start)) {
            (Kind::Number, _) if end == start + 1 => number(tokens.at(start), self.file.language),
            (Kind::Text, _) if end == start + 1 => {
                let text = tokens
                    .at(start)
                    .strip_prefix('"')?
                    .strip_suffix('"')
                    .filter(|own| !own.contains(['\\', '"']))?;
                Some(Term::Value(Value::Text(text.to_owned().into())))
            }
            (Kind::Mark(sign @ (b'-' | b'+' | b'~')), _) => {
                arithmetic::unary(sign, &self.term(start + 1..end)).ok()
            }
            (Kind::Mark(b'&'), _) if tokens.kind(start + 1) == Some(Kind::Number) => {
                Some(list_of(vec![self.term(start + 1..end).into_value()]))
            }
            (Kind::Mark(b'{'), Some(close)) if close == end - 1 => {
                let items = tokens.items(start + 1..close).into_iter();
                Some(list_of(items.map(|own| self.term(own).into_value()).collect()))
            }
            (Kind::Mark(b'('), Some(close)) if close == end - 1 => {
                Some(self.term(start + 1..close))
            }
            (Kind::Mark(b'('), Some(close)) if self.is_type(start + 1..close) => {
                Some(self.term(close + 1..end))
            }
            _ if tokens.is(end - 1, b')') => {
                self.applied(start, tokens.partner(end - 1).filter(|own| *own > start)?, end)
            }
            _ => self.path(start, end),
        }
    }

    fn is_type(&self, range: Range<usize>) -> bool {
        let tokens = self.file.tokens;
        let is_pointer = tokens.is(range.end.wrapping_sub(1), b'*');
        is_pointer
            || !range.is_empty()
                && range
                    .into_iter()
                    .all(|at| tokens.at(at) == "unsigned" || CType::named(tokens.at(at)).is_some())
    }

    /// The condition and the arms of `a ? b : c`, of `b if a else c`, or of `if a { b } else { c }`.
    fn arms(&self, outermost: &[usize], end: usize) -> Option<[Range<usize>; 3]> {
        let (tokens, start) = (self.file.tokens, outermost[0]);
        let find = |from: usize, word: &str| {
            outermost.iter().copied().find(|at| *at >= from && tokens.at(*at) == word)
        };
        let is_question = |at: &usize| {
            tokens.is(*at, b'?')
                && !["?.", "??", "?:"]
                    .iter()
                    .any(|own| tokens.are(*at, own) || tokens.are(at.wrapping_sub(1), own))
        };
        if let Some(question) = outermost.iter().copied().find(is_question) {
            let is_colon = |at: &usize| {
                tokens.is(*at, b':') && !tokens.are(*at, "::") && !tokens.are(at - 1, "::")
            };
            let mut open = 0;
            let colon = outermost.iter().copied().filter(|at| *at >= question).find(|at| {
                open = open + i32::from(is_question(at)) - i32::from(is_colon(at));
                open == 0
            })?;
            return Some([start..question, question + 1..colon, colon + 1..end]);
        }
        let (word, otherwise) = (find(start, "if")?, find(start, "else")?);
        let inside = |range: Range<usize>| match tokens.is(range.start, b'{') {
            true => range.start + 1..range.end - 1,
            false => range,
        };
        if word > start {
            return (word < otherwise).then_some([
                word + 1..otherwise,
                start..word,
                otherwise + 1..end,
            ]);
        }
        let arm = match tokens.is(otherwise - 1, b'}') {
            true => tokens.partner(otherwise - 1)?,
            false => tokens.partner(start + 1).filter(|own| *own < otherwise)? + 1,
        };
        Some([start + 1..arm, inside(arm..otherwise), inside(otherwise + 1..end)])
    }

    fn choose(
        &mut self,
        condition: Range<usize>,
        [first, second]: [Range<usize>; 2],
    ) -> Option<Term> {
        let text = self.file.tokens.text_of(&condition);
        if let Some(known) = self.term(condition).as_int() {
            return Some(self.term(if known != 0 { first } else { second }));
        }
        match self.choices.iter().find(|(own, _)| *own == text) {
            Some((_, holds)) => Some(self.term(if *holds { first } else { second })),
            None => {
                self.conditions.extend((!self.conditions.contains(&text)).then_some(text));
                None
            }
        }
    }

    /// The last of the operators that bind least: its token, its meaning, and how many tokens it has.
    fn weakest_operator(&self, outermost: &[usize]) -> Option<(usize, &'static str, usize)> {
        let tokens = self.file.tokens;
        let ends_operand = |at: usize| match tokens.kind(at) {
            Some(Kind::Mark(mark)) => b")]".contains(&mark),
            _ => tokens.at(at) != "as" && !BEFORE_VALUES.contains(&tokens.at(at)),
        };
        let each = outermost[1..].iter().filter(|at| ends_operand(**at - 1)).filter_map(|&at| {
            let is_kotlin = self.file.language != Language::Python && tokens.at(at) == "or";
            let rest = if is_kotlin { "|" } else { &tokens.text[tokens.span(at).start..] };
            let is_other = ["->", "||", "&&", "//", "**"].iter().any(|own| rest.starts_with(own));
            let (operator, strength) =
                arithmetic::operator(rest.as_bytes()).filter(|_| !is_other)?;
            Some((std::cmp::Reverse(strength), at, operator))
        });
        each.max().map(|(_, at, operator)| (at, operator, operator.len()))
    }

    /// What ends with a pair of brackets, the first of which is `open`.
    fn applied(&mut self, start: usize, open: usize, end: usize) -> Option<Term> {
        let (tokens, inside) = (self.file.tokens, open + 1..end - 1);
        let name = tokens.at(open - 1);
        let is_conversion = CONVERSIONS.contains(&name) || CType::named(name).is_some();
        match name {
            "null" | "null_mut" if inside.is_empty() => Some(Term::Value(Value::Null)),
            _ if is_conversion && inside.is_empty() && tokens.is(open.wrapping_sub(2), b'.') => {
                Some(self.term(start..open - 2))
            }
            _ if is_conversion && self.file.path_start(open - 1) == start => {
                Some(self.term(inside))
            }
            ">" if tokens.at(start).ends_with("_cast") => Some(self.term(inside)),
            "sizeof" if inside.len() == 1 => {
                Some(Term::Int(CType::named(tokens.at(inside.start))?.size()?.into()))
            }
            "blob" | "hex" if self.file.language == Language::Any && open == start + 1 => {
                let call = format!("glDrawPixels(0, 0, 0, 0, {})", tokens.text_of(&(start..end)));
                Some(Term::Value(crate::parse_call(&call).ok()?.0.arguments().last()?.clone()))
            }
            _ => None,
        }
    }

    /// A name, with whatever qualifies it.
    fn path(&mut self, start: usize, end: usize) -> Option<Term> {
        let (file, last) = (self.file, end - 1);
        let name = file.tokens.word(last).filter(|_| file.path_start(last) <= start)?;
        let named = match file.receiver(last) {
            _ if name.starts_with("GL_") => self.prefixed(last),
            Some(receiver) => file.is_gl(receiver).then(|| self.member(last))?,
            None => return self.unqualified(last),
        };
        self.enumerant(named?)
    }

    /// A context may have constants of its own, so only a near miss counts as a misspelt enum.
    fn member(&mut self, at: usize) -> Option<i64> {
        let name = format!("GL_{}", self.file.tokens.at(at));
        let value = registry::enum_value(&name);
        let may_be_enum = value.is_none() && name.len() > 7 && !name.contains(char::is_lowercase);
        if may_be_enum && registry::enum_names().any(|own| super::names::is_near(own, &name)) {
            self.misspelt = self.misspelt.or(Some(at));
        }
        value
    }

    fn enumerant(&mut self, value: i64) -> Option<Term> {
        self.has_named_enum |= value >= registry::FIRST_DISTINCT_ENUM.into();
        Some(Term::Int(value.into()))
    }

    /// A file may define an enum that its headers lack, or define it as another.
    fn prefixed(&mut self, at: usize) -> Option<i64> {
        let (file, name) = (self.file, self.file.tokens.at(at));
        let defines = file.preprocessed.defines.get(name).map_or(&[][..], Vec::as_slice);
        let Some(value) = registry::enum_value(name) else {
            let is_own =
                file.defines(name) || file.settings.defined.iter().any(|(own, _)| own == name);
            self.misspelt = self.misspelt.or(Some(at).filter(|_| !is_own));
            return self.defined(at)?.as_int().map(|own| own as i64);
        };
        let is_same = |body: &Range<usize>, own: &mut Self| {
            own.term(body.clone()).as_int() == Some(value.into())
        };
        defines.iter().all(|own| is_same(&own.body, self)).then_some(value)
    }

    fn unqualified(&mut self, at: usize) -> Option<Term> {
        let name = self.file.tokens.at(at);
        match name {
            "NULL" | "nullptr" | "null" | "None" | "nil" => Some(Term::Value(Value::Null)),
            "true" | "True" => Some(Term::Int(1)),
            "false" | "False" => Some(Term::Int(0)),
            "_" => Some(Term::Value(Value::Output)),
            // A paste may come from code that imports the constants.
            _ if self.file.language == Language::Any
                && self.takes_enum
                && !self.file.defines(name) =>
            {
                match registry::enum_value(&format!("GL_{name}")) {
                    Some(value) => self.enumerant(value),
                    None => self.defined(at),
                }
            }
            _ => self.defined(at),
        }
    }

    fn defined(&mut self, at: usize) -> Option<Term> {
        let (file, name) = (self.file, self.file.tokens.at(at));
        if let Some((_, value)) = file.settings.defined.iter().find(|(own, _)| own == name) {
            return number(value, Language::C)
                .or_else(|| self.enumerant(registry::enum_value(value)?));
        }
        let body = match file.preprocessed.defines.get(name).map(Vec::as_slice) {
            Some([only]) => only.is_constant.then(|| only.body.clone())?,
            Some(_) => return None,
            None => file.constants.value(at)?,
        };
        Some(self.term(body))
    }
}

fn number(text: &str, language: Language) -> Option<Term> {
    let mut plain = text.replace(['_', '\''], "");
    let is_hex = plain.starts_with("0x") || plain.starts_with("0X");
    let suffixes = ["i32", "u32", "i64", "u64", "isize", "usize", "u8", "u16", "n", "f32", "f64"];
    let suffix =
        suffixes.into_iter().find(|own| plain.ends_with(own) && !(is_hex && own.starts_with('f')));
    plain.truncate(plain.len() - suffix.map_or(0, str::len));
    // A leading zero means nothing in Rust.
    let is_padded = language == Language::Rust && plain.bytes().all(|own| own.is_ascii_digit());
    if is_padded { plain.parse().ok().map(Term::Int) } else { arithmetic::literal(&plain).ok() }
}
