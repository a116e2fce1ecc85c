//! One statement: a directive, or a call with what surrounds it.

use std::ops::Range;

use glverdict::registry::{self, Command};
use glverdict::text::suggestion;
use glverdict::{Call, CallError, Value};

use crate::arithmetic::Term;
use crate::code::names::{with_prefix, without_loader};
use crate::error::{Parsed, excerpt};
use crate::expression::{EnumCache, Expressions, unknown_enum};
use crate::scanner::{Scanner, is_blank, is_word_byte};
use crate::statement::Notes;
use crate::{Action, ErrorKind, c_types};

const ERRORS: [&str; 10] = [
    "GL_NO_ERROR",
    "GL_INVALID_ENUM",
    "GL_INVALID_VALUE",
    "GL_INVALID_OPERATION",
    "GL_INVALID_FRAMEBUFFER_OPERATION",
    "GL_OUT_OF_MEMORY",
    "GL_STACK_OVERFLOW",
    "GL_STACK_UNDERFLOW",
    "GL_CONTEXT_LOST",
    "GL_TABLE_TOO_LARGE",
];

/// Parses one statement, and gathers its notes and spans on the way.
pub(crate) struct Parser<'t, 'r> {
    pub scanner: Scanner<'t>,
    pub enums: &'r mut EnumCache,
    pub notes: Notes,
    pub focus: Range<usize>,
    pub arguments: Vec<Range<usize>>,
    /// Where the statement ends, before any backtrace.
    pub end: usize,
}

/// Whether a name is meant as a GL function, and not as one of GLX or of a helper library.
fn looks_like_gl(name: &str) -> bool {
    let of_library = |prefix| {
        name.strip_prefix(prefix).is_some_and(|rest: &str| rest.starts_with(char::is_uppercase))
    };
    name.get(..2).is_some_and(|prefix| prefix.eq_ignore_ascii_case("gl"))
        && !["glX", "glu", "glut", "glfw", "glew", "glad"].into_iter().any(of_library)
}

/// Whether `line` starts a statement, and so ends the backtrace before it.
fn ends_backtrace(line: &str) -> bool {
    let after_word = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    let word = &line[..line.len() - after_word.len()];
    let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
    match after_word.as_bytes() {
        _ if word.is_empty() => {
            line.is_empty() || line.starts_with(['@', '#']) || line.starts_with("//")
        }
        [] | [b' ', ..] => is_number,
        [b'(', ..] => true,
        _ => false,
    }
}

impl<'t> Parser<'t, '_> {
    pub fn statement(&mut self) -> Parsed<Action> {
        if self.scanner.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            let digits = self.scanner.take_while(|byte| byte.is_ascii_digit());
            let too_large =
                || ErrorKind::Syntax.at(self.scanner.span_of(digits), "this is no call number");
            self.notes.number = Some(digits.parse().map_err(|_| too_large())?);
            self.notes.recorded = true;
            self.scanner.skip_blanks();
        }
        if self.scanner.eat("@") {
            let word = self.scanner.word();
            if word.is_empty() {
                return Err(self.scanner.expected("`profile`, `limit` or a thread"));
            }
            let Ok(thread) = u64::from_str_radix(word, 16) else { return self.directive(word) };
            self.notes.thread = Some(thread);
            self.notes.recorded = true;
            self.scanner.skip_blanks();
        }
        self.call()
    }

    fn directive(&mut self, word: &str) -> Parsed<Action> {
        self.notes = Notes::default();
        let span = self.scanner.span_of(word);
        self.scanner.skip_blanks();
        let action = match word {
            "profile" => self.profile()?,
            "limit" => self.limit()?,
            _ => {
                let message = format!("a directive is @profile or @limit, not @{}", excerpt(word));
                return Err(ErrorKind::UnknownName.at(span.start - 1..span.end, message));
            }
        };
        self.end = self.scanner.at;
        Ok(action)
    }

    /// The name runs to a comment or to the end of the line, since a path may hold blanks.
    fn profile(&mut self) -> Parsed<Action> {
        let start = self.scanner.at;
        let line = self.scanner.rest_of_line();
        let starts_comment = |&(at, character): &(usize, char)| {
            let after_blank = || at == 0 || line[..at].ends_with(is_blank);
            character == '#'
                || ["//", "/*"].iter().any(|c| line[at..].starts_with(c)) && after_blank()
        };
        let end = line.char_indices().find(starts_comment).map_or(line.len(), |(at, _)| at);
        let name = line[..end].trim_end_matches(|c| is_blank(c) || c == ';');
        self.scanner.at = start + name.len();
        if name.is_empty() {
            return Err(self.scanner.expected("a profile's name"));
        }
        self.focus = self.scanner.span_of(name);
        Ok(Action::Profile(name.trim_matches('"').into()))
    }

    fn limit(&mut self) -> Parsed<Action> {
        let name = self.scanner.word();
        if name.is_empty() {
            return Err(self.scanner.expected("a limit's name"));
        }
        if registry::enum_value(name).is_none() {
            return Err(unknown_enum(&self.scanner, name));
        }
        self.focus = self.scanner.span_of(name);
        self.scanner.skip_blanks();
        self.scanner.eat("=");
        self.scanner.skip_blanks();
        let start = self.scanner.at;
        let mut values = Expressions::new(&mut self.scanner, self.enums, false, false);
        let numbers = match values.expression_on_line()?.into_value() {
            Value::List(items) => items.iter().map(Value::as_float).collect(),
            only => only.as_float().map(|number| vec![number]),
        };
        let span = start..values.end;
        self.arguments.push(span.clone());
        let Some(numbers) = numbers.filter(|own: &Vec<f64>| !own.is_empty()) else {
            return Err(ErrorKind::Argument.at(span, "a limit is a number, or several in braces"));
        };
        if !matches!(self.scanner.peek(), None | Some(b'\n' | b'#' | b'/' | b';')) {
            return Err(self.scanner.expected("the end of the line"));
        }
        Ok(Action::Limit { name: name.into(), value: numbers[numbers.len() - 1] as i64, numbers })
    }

    fn call(&mut self) -> Parsed<Action> {
        let name = self.function_name()?;
        // A script may keep the prefix that a loader gives each function.
        let prefixed = || Some(with_prefix(name).filter(|_| !self.notes.recorded)?.0);
        let command = registry::command(name).or_else(prefixed);
        if command.is_none() && !self.notes.recorded && looks_like_gl(without_loader(name)) {
            let message = CallError::UnknownFunction(excerpt(without_loader(name))).to_string();
            return Err(ErrorKind::UnknownName.at(self.focus.clone(), message));
        }
        let terms = self.argument_list(command)?;
        self.end = self.scanner.at;
        let action = self.action(command, terms)?;
        self.tail()?;
        Ok(action.completed(name, &mut self.notes))
    }

    /// Takes the name and its opening bracket.
    fn function_name(&mut self) -> Parsed<&'t str> {
        if !self.scanner.peek().is_some_and(|byte| byte.is_ascii_alphabetic() || byte == b'_') {
            return Err(self.scanner.expected("a call"));
        }
        // A recording may hold methods, such as IDXGISwapChain::Present.
        let recorded = self.notes.recorded;
        let name = self.scanner.take_while(|byte| is_word_byte(byte) || recorded && byte == b':');
        self.focus = self.scanner.span_of(name);
        self.scanner.skip_space()?;
        if matches!(name, "if" | "for" | "while" | "switch") || !self.scanner.eat("(") {
            let message = format!("expected a call, found `{}`", excerpt(name));
            return Err(ErrorKind::Syntax.at(self.focus.clone(), message));
        }
        Ok(name)
    }

    fn argument_list(&mut self, command: Option<&Command>) -> Parsed<Vec<Term>> {
        let recorded = self.notes.recorded;
        let count = command.map_or(0, |command| command.parameters.len());
        let mut terms = Vec::with_capacity(count);
        self.arguments.reserve_exact(count);
        self.scanner.skip_space()?;
        if self.scanner.eat(")") || self.scanner.eat("void)") {
            return Ok(terms);
        }
        let lenient = recorded || command.is_none();
        let mut values = Expressions::new(&mut self.scanner, self.enums, recorded, lenient);
        loop {
            let label = values.label()?;
            let start = values.scanner.at;
            let term = values.expression()?;
            if let Some((command, label)) = command.zip(label).filter(|_| !recorded) {
                check_label(command, label, terms.len(), start..values.end)?;
            }
            if terms.len() < count || values.has_room()? {
                terms.push(term);
                self.arguments.push(start..values.end);
            }
            if values.scanner.eat(")") {
                return Ok(terms);
            }
            if !values.scanner.eat(",") {
                return Err(values.scanner.expected("`,` or `)`"));
            }
        }
    }

    fn action(&self, command: Option<&'static Command>, terms: Vec<Term>) -> Parsed<Action> {
        let recorded = self.notes.recorded;
        let matches = command.is_some_and(|command| command.parameters.len() == terms.len());
        let values = match command {
            Some(command) if matches && !recorded => self.fitted(command, terms)?,
            _ => terms.into_iter().map(Term::into_value).collect(),
        };
        match command {
            Some(command) if matches || !recorded => Call::of(command, values)
                .map(Action::Call)
                .map_err(|error| ErrorKind::Argument.at(self.focus.clone(), error.to_string())),
            _ => Ok(Action::Other(values)),
        }
    }

    fn fitted(&self, command: &Command, terms: Vec<Term>) -> Parsed<Vec<Value<'static>>> {
        let places = command.parameters.iter().zip(&self.arguments);
        let fitted = places.zip(terms).map(|((parameter, span), term)| {
            c_types::fit(parameter, term).map_err(|cause| {
                let (name, c_type) = (parameter.name, parameter.c_type);
                let message = format!("`{name}` ({c_type}) of {} {cause}", command.name);
                ErrorKind::Argument.at(span.clone(), message)
            })
        });
        fitted.collect()
    }

    /// What may follow the closing bracket.
    fn tail(&mut self) -> Parsed<()> {
        self.scanner.skip_blanks();
        if !self.scanner.sees("=>") && self.scanner.eat("=") {
            let mut values = Expressions::new(&mut self.scanner, self.enums, true, true);
            self.notes.returned = Some(values.expression_on_line()?.into_value());
            self.end = values.end;
        }
        if self.scanner.sees("//") {
            let marks =
                || self.scanner.rest().lines().take(1).flat_map(|line| line.split([' ', '/']));
            if marks().all(|mark| matches!(mark, "" | "fake" | "incomplete")) {
                self.notes.fake = marks().any(|mark| mark == "fake");
                self.notes.incomplete = marks().any(|mark| mark == "incomplete");
            }
        }
        let after_call = self.scanner.at;
        self.scanner.skip_space()?;
        if self.scanner.eat(";") {
            self.scanner.skip_space()?;
        }
        if self.scanner.eat("=>") {
            return self.expectation();
        }
        if self.scanner.eat("Backtrace:") {
            self.notes.backtrace = Some(self.backtrace().into());
        } else {
            self.scanner.at = after_call;
        }
        Ok(())
    }

    fn expectation(&mut self) -> Parsed<()> {
        loop {
            self.scanner.skip_space()?;
            let name = self.scanner.word();
            if name.is_empty() {
                return Err(self.scanner.expected("an error's name"));
            }
            let known = |code: &i64| ERRORS.iter().any(|e| registry::enum_value(e) == Some(*code));
            let Some(code) = registry::enum_value(name).filter(known) else {
                let hint = suggestion(name, ERRORS);
                let message = format!("no GL error is called {}{hint}", excerpt(name));
                return Err(ErrorKind::UnknownName.at(self.scanner.span_of(name), message));
            };
            self.notes.expected = [&self.notes.expected[..], &[code as u32]].concat().into();
            self.end = self.scanner.at;
            self.scanner.skip_space()?;
            if !self.scanner.eat("|") {
                self.scanner.at = self.end;
                return Ok(());
            }
        }
    }

    fn backtrace(&mut self) -> Vec<String> {
        let mut frames = Vec::new();
        self.scanner.rest_of_line();
        while self.scanner.eat("\n") && self.scanner.peek().is_some() {
            let start = self.scanner.at;
            let frame = self.scanner.rest_of_line().trim_matches(is_blank);
            if ends_backtrace(frame) {
                self.scanner.at = start;
                break;
            }
            frames.push(frame.into());
        }
        frames
    }
}

/// Documents disagree on parameters' names, so only the name of another parameter is wrong.
fn check_label(command: &Command, label: &str, index: usize, span: Range<usize>) -> Parsed<()> {
    match command.position(label) {
        Some(position) if position != index => {
            let (function, due, given) = (command.name, position + 1, index + 1);
            let message =
                format!("`{label}` is argument {due} of {function}, not argument {given}");
            Err(ErrorKind::Argument.at(span, message))
        }
        _ => Ok(()),
    }
}
