//! The value of one argument.

use std::collections::HashMap;

use glverdict::text::suggestion;
use glverdict::{Value, registry};

use crate::arithmetic::{self, Term};
use crate::c_types::CType;
use crate::error::{Fault, Parsed, excerpt};
use crate::scanner::{Scanner, is_word_byte};
use crate::{ErrorKind, MAX_NESTING, MAX_VALUES, window};

/// The enums met so far. Only names that exist are kept, so it cannot outgrow the registry.
pub(crate) type EnumCache = HashMap<Box<str>, i64>;

pub(crate) struct Expressions<'t, 'r> {
    pub scanner: &'r mut Scanner<'t>,
    enums: &'r mut EnumCache,
    /// Whether the text is apitrace's.
    recorded: bool,
    /// Whether what cannot be evaluated is `Value::Other` rather than an error.
    lenient: bool,
    depth: usize,
    values: usize,
    /// Where the last operand ended, before any space that followed it.
    pub end: usize,
}

#[cold]
pub(crate) fn unknown_enum(scanner: &Scanner, name: &str) -> Box<Fault> {
    ErrorKind::UnknownName.at(scanner.span_of(name), no_such_enum(name))
}

pub(crate) fn no_such_enum(name: &str) -> String {
    let hint = match registry::enum_value(&format!("GL_{name}")) {
        Some(_) => format!("; did you mean GL_{name}?"),
        None => suggestion(name, registry::enum_names()),
    };
    format!("no GL enum is called {}{hint}", excerpt(name))
}

/// Whether a name that is no enum's is meant as one, and not as a variable.
fn is_meant_as_enum(name: &str) -> bool {
    let is_enum = |own: String| registry::enum_value(&own).is_some();
    name.starts_with("GL_")
        || is_enum(name.to_ascii_uppercase())
        || !name.contains(char::is_lowercase) && is_enum(format!("GL_{name}"))
}

/// A list that holds a variable is unknown as a whole.
pub(crate) fn list_of(items: Vec<Value<'static>>) -> Term {
    if items.contains(&Value::Unknown) { Term::VARIABLE } else { Term::Value(Value::List(items)) }
}

impl<'t, 'r> Expressions<'t, 'r> {
    pub fn new(
        scanner: &'r mut Scanner<'t>,
        enums: &'r mut EnumCache,
        recorded: bool,
        lenient: bool,
    ) -> Self {
        Self { scanner, enums, recorded, lenient, depth: 0, values: 0, end: 0 }
    }

    /// Takes `name =`, if it stands here.
    pub fn label(&mut self) -> Parsed<Option<&'t str>> {
        self.scanner.skip_space()?;
        let start = self.scanner.at;
        let name = self.scanner.word();
        self.scanner.skip_blanks();
        if !name.is_empty() && self.scanner.eat("=") {
            self.scanner.skip_space()?;
            return Ok(Some(name));
        }
        self.scanner.at = start;
        Ok(None)
    }

    /// An expression between brackets, where it may wrap.
    pub fn expression(&mut self) -> Parsed<Term> {
        let term = self.binary(0, true)?;
        if term.is_variable() {
            self.skip_rest()?;
        }
        Ok(term)
    }

    /// Passes over the rest of an expression that holds a variable, whatever its operators are.
    fn skip_rest(&mut self) -> Parsed<()> {
        let mut depth = 0usize;
        loop {
            self.scanner.skip_space()?;
            match self.scanner.peek() {
                Some(b',' | b')' | b']' | b'}') if depth == 0 => return Ok(()),
                None | Some(b';') => return Ok(()),
                Some(b'"') => self.scanner.read_string(&mut Vec::new(), false)?,
                Some(byte) if is_word_byte(byte) => {
                    let word = self.scanner.word();
                    self.check_word(word)?;
                }
                Some(byte) => {
                    depth = depth + usize::from(b"([{".contains(&byte))
                        - usize::from(b")]}".contains(&byte));
                    self.scanner.at += self.scanner.rest().chars().next().map_or(1, char::len_utf8);
                }
            }
            self.end = self.scanner.at;
        }
    }

    /// Refuses a misspelt enum, and a GL call inside another call, lest that go unjudged.
    fn check_word(&mut self, word: &'t str) -> Parsed<()> {
        if word.starts_with("GL_") && self.enum_value(word).is_none() {
            return Err(unknown_enum(self.scanner, word));
        }
        let message = || format!("write {word} as a call of its own");
        registry::command(word)
            .map_or(Ok(()), |_| Err(ErrorKind::Syntax.at(self.scanner.span_of(word), message())))
    }

    /// An expression that the end of its line ends.
    pub fn expression_on_line(&mut self) -> Parsed<Term> {
        self.scanner.skip_blanks();
        if matches!(self.scanner.peek(), None | Some(b'\n' | b'#')) {
            return Err(self.scanner.expected("a value"));
        }
        self.binary(0, false)
    }

    fn binary(&mut self, weakest: u8, wraps: bool) -> Parsed<Term> {
        self.scanner.skip_space()?;
        let start = self.scanner.at;
        let mut left = self.operand()?;
        loop {
            if wraps {
                self.scanner.skip_space()?;
            } else {
                self.scanner.skip_blanks();
            }
            let is_comment = self.scanner.sees("//") || self.scanner.sees("/*");
            match arithmetic::operator(self.scanner.rest().as_bytes()) {
                Some((operator, strength)) if strength > weakest && !is_comment => {
                    self.scanner.at += operator.len();
                    let right = self.binary(strength, wraps)?;
                    left = self.evaluated(start, arithmetic::binary(&left, operator, &right))?;
                }
                _ => return Ok(left),
            }
        }
    }

    fn evaluated(&self, start: usize, outcome: Result<Term, &'static str>) -> Parsed<Term> {
        match outcome {
            Ok(term) => Ok(term),
            Err(_) if self.lenient => Ok(Term::UNKNOWN),
            Err(cause) => Err(ErrorKind::Argument.at(start..self.end.max(start), cause)),
        }
    }

    fn operand(&mut self) -> Parsed<Term> {
        self.scanner.skip_space()?;
        let start = self.scanner.at;
        if self.depth > MAX_NESTING {
            let message = format!("an argument may nest at most {MAX_NESTING} deep");
            return Err(ErrorKind::Limit.at(start..start, message));
        }
        self.depth += 1;
        let term = match self.scanner.peek() {
            Some(b'0'..=b'9' | b'.') => self.number()?,
            Some(byte) if is_word_byte(byte) => self.named()?,
            Some(b'"') => self.strings()?,
            Some(opening @ (b'-' | b'+' | b'~' | b'&' | b'{' | b'(')) => {
                self.scanner.at += 1;
                self.compound(opening, start)?
            }
            _ if self.recorded && self.scanner.eat("?") => Term::UNKNOWN,
            Some(b'*' | b'!') if !self.lenient => {
                self.scanner.at += 1;
                self.operand().map(|_| Term::VARIABLE)?
            }
            _ => return Err(self.scanner.expected("a value")),
        };
        self.depth -= 1;
        self.end = self.scanner.at;
        Ok(term)
    }

    fn compound(&mut self, opening: u8, start: usize) -> Parsed<Term> {
        match opening {
            b'&' => Ok(list_of(vec![self.operand()?.into_value()])),
            b'{' => self.list(),
            b'(' => match self.type_before(")") {
                Some(c_type) => {
                    let term = self.operand()?;
                    self.evaluated(start, c_type.cast(term))
                }
                None => self.until_bracket(),
            },
            sign => {
                let term = self.operand()?;
                self.evaluated(start, arithmetic::unary(sign, &term))
            }
        }
    }

    fn until_bracket(&mut self) -> Parsed<Term> {
        let term = self.expression()?;
        self.scanner.expect(")")?;
        self.end = self.scanner.at;
        Ok(term)
    }

    fn number(&mut self) -> Parsed<Term> {
        let start = self.scanner.at;
        let in_number = |byte| is_word_byte(byte) || byte == b'.';
        let head = self.scanner.take_while(in_number);
        let has_exponent = head.ends_with(['e', 'E']) && !head.contains(['x', 'X']);
        // Microsoft's C library prints infinity as 1.#INF.
        let is_special = self.recorded && head.ends_with('.') && self.scanner.eat("#");
        if is_special || has_exponent && (self.scanner.eat("-") || self.scanner.eat("+")) {
            self.scanner.take_while(in_number);
        }
        self.end = self.scanner.at;
        self.evaluated(start, arithmetic::literal(&self.scanner.text[start..self.end]))
    }

    /// A string, with those that C joins to it.
    fn strings(&mut self) -> Parsed<Term> {
        let mut bytes = Vec::new();
        loop {
            self.scanner.read_string(&mut bytes, self.recorded)?;
            let end = self.scanner.at;
            self.scanner.skip_space()?;
            if !self.scanner.sees("\"") {
                self.scanner.at = end;
                let text = String::from_utf8_lossy(&bytes).into_owned();
                return Ok(Term::Value(Value::Text(text.into())));
            }
        }
    }

    /// Counts a value of a list. False if a recording has more than are kept.
    pub fn has_room(&mut self) -> Parsed<bool> {
        self.values += 1;
        if self.values > MAX_VALUES && !self.recorded {
            let message = format!("a call may hold at most {MAX_VALUES} values; use hex(..)");
            return Err(ErrorKind::Limit.at(self.end..self.end, message));
        }
        Ok(self.values <= MAX_VALUES)
    }

    fn list(&mut self) -> Parsed<Term> {
        let (mut items, mut whole) = (Vec::new(), true);
        loop {
            self.label()?;
            if self.scanner.eat("}") {
                break;
            }
            let item = self.expression()?.into_value();
            whole = self.has_room()?;
            items.extend(whole.then_some(item));
            if !self.scanner.eat(",") && !self.scanner.sees("}") {
                return Err(self.scanner.expected("`,` or `}`"));
            }
        }
        Ok(if whole { list_of(items) } else { Term::UNKNOWN })
    }

    /// Takes a type and the `closing` bracket after it, or nothing.
    fn type_before(&mut self, closing: &str) -> Option<CType> {
        let start = self.scanner.at;
        let spelling = self.scanner.take_while(|b| is_word_byte(b) || b" \t*:".contains(&b));
        let words = spelling.split([' ', '\t', '*', ':']).filter(|w| !matches!(*w, "" | "std"));
        let c_type = CType::spelt(words).filter(|_| self.scanner.eat(closing));
        if c_type.is_none() {
            self.scanner.at = start;
        }
        c_type.map(|base| if spelling.contains('*') { CType::Pointer } else { base })
    }

    fn named(&mut self) -> Parsed<Term> {
        let name = self.scanner.word();
        if let Some(value) = self.enum_value(name) {
            return Ok(Term::Int(value.into()));
        }
        let span = self.scanner.span_of(name);
        self.scanner.skip_blanks();
        if self.scanner.eat("(") {
            return self.applied(name, span.start);
        }
        if matches!(name, "static_cast" | "reinterpret_cast" | "const_cast") {
            self.scanner.expect("<")?;
            let c_type = self.type_before(">").ok_or_else(|| self.scanner.expected("a C type"))?;
            self.scanner.expect("(")?;
            let term = self.until_bracket()?;
            return self.evaluated(span.start, c_type.cast(term));
        }
        self.scanner.at = span.end;
        Ok(match name {
            "NULL" | "nullptr" | "null" | "EGL_NO_CONTEXT" => Term::Value(Value::Null),
            "_" => Term::Value(Value::Output),
            "true" | "True" | "TRUE" | "EGL_TRUE" => Term::Int(1),
            "false" | "False" | "FALSE" | "EGL_FALSE" | "kCGLNoError" => Term::Int(0),
            "nan" | "NaN" | "NAN" => Term::float(f64::NAN),
            "inf" | "Infinity" | "INFINITY" => Term::float(f64::INFINITY),
            "L" if self.scanner.sees("\"") => self.strings()?,
            _ if self.lenient => {
                window::constant(name).map_or(Term::UNKNOWN, |own| Term::Int(own.into()))
            }
            _ if is_meant_as_enum(name) => return Err(unknown_enum(self.scanner, name)),
            _ => Term::VARIABLE,
        })
    }

    fn enum_value(&mut self, name: &str) -> Option<i64> {
        if !name.starts_with("GL_") {
            return None;
        }
        self.enums.get(name).copied().or_else(|| {
            let value = registry::enum_value(name)?;
            self.enums.insert(name.into(), value);
            Some(value)
        })
    }

    /// What follows `name(`.
    fn applied(&mut self, name: &str, start: usize) -> Parsed<Term> {
        let outcome = match name {
            "hex" => return self.hex(start),
            "BUFFER_OFFSET" => CType::Pointer.cast(self.until_bracket()?),
            "blob" => {
                let memory = if self.recorded { Value::Unrecorded } else { Value::Zeroed };
                let length = self.until_bracket()?;
                if length.is_variable() {
                    return Ok(length);
                }
                let length = length.as_int().and_then(|n| u64::try_from(n).ok());
                length.map(memory).map(Term::Value).ok_or("blob takes a number of bytes")
            }
            "sizeof" if !self.lenient => {
                let Some(c_type) = self.type_before(")") else { return self.foreign(name, start) };
                let size = c_type
                    .size()
                    .ok_or_else(|| self.scanner.expected("a C type that has a size"))?;
                Ok(Term::Int(size.into()))
            }
            _ => match CType::named(name) {
                Some(c_type) => c_type.cast(self.until_bracket()?),
                None => return self.foreign(name, start),
            },
        };
        self.evaluated(start, outcome)
    }

    /// A form such as `uuid(..)`. A GL call inside another call is refused, lest it go unjudged.
    fn foreign(&mut self, name: &str, start: usize) -> Parsed<Term> {
        let span = start..start + name.len();
        if registry::command(name).is_some() {
            return Err(ErrorKind::Syntax.at(span, format!("write {name} as a call of its own")));
        }
        if !self.lenient {
            self.skip_rest()?;
            while self.scanner.eat(",") {
                self.skip_rest()?;
            }
            self.scanner.expect(")")?;
            return Ok(Term::VARIABLE);
        }
        self.scanner.take_while(|byte| !matches!(byte, b'(' | b')' | b'\n'));
        self.scanner.expect(")")?;
        Ok(Term::UNKNOWN)
    }

    fn hex(&mut self, start: usize) -> Parsed<Term> {
        let (mut bytes, mut high) = (Vec::new(), None);
        loop {
            self.scanner.skip_space()?;
            let digits = self.scanner.take_while(|byte| byte.is_ascii_hexdigit());
            if digits.is_empty() {
                break;
            }
            for digit in digits.chars().filter_map(|digit| digit.to_digit(16)) {
                match high.take() {
                    Some(high) => bytes.push((high << 4 | digit) as u8),
                    None => high = Some(digit),
                }
            }
        }
        if !self.scanner.eat(")") {
            return Err(self.scanner.expected("hexadecimal digits or `)`"));
        }
        if high.is_some() {
            let message = "hex takes two digits for each byte, and this has an odd number";
            return Err(ErrorKind::Argument.at(start..self.scanner.at, message));
        }
        Ok(Term::Value(Value::Bytes(bytes.into())))
    }
}
