//! Reads one line that a driver, a browser or a program has logged about a GL error.

use std::collections::HashMap;
use std::fmt;

use glverdict::registry::{self, Command};
use glverdict::{Call, CodeDoc, consts};

use super::arguments;
use crate::code::names;

/// No message is near as long, so the rest of such a line is something else.
const LONGEST_LINE: usize = 4096;

/// What words a message in a way of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Logger {
    /// `GL_INVALID_ENUM in glEnable(…)`.
    Mesa,
    /// The console of Chrome, Firefox or Safari.
    Browser,
    /// `GLError(err = 1282, …)`.
    PyOpenGl,
}

impl fmt::Display for Logger {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Mesa => "Mesa",
            Self::Browser => "a browser",
            Self::PyOpenGl => "PyOpenGL",
        })
    }
}

/// An error, with as much as its message says.
#[derive(Clone, Debug)]
pub struct LoggedError {
    line: usize,
    logger: Option<Logger>,
    error: Option<u32>,
    call: Option<Call<'static>>,
    /// The function's name as it is written, if that lacks the ending which tells its forms apart.
    stem: Option<String>,
    reason: String,
    count: usize,
}

/// The words of a line, each with the position after it.
fn words(line: &str) -> impl Iterator<Item = (&str, usize)> {
    let all = line.split(|own: char| !own.is_ascii_alphanumeric() && own != '_');
    let end = move |own: &str| own.as_ptr().addr() - line.as_ptr().addr() + own.len();
    all.filter(|own| !own.is_empty()).map(move |own| (own, end(own)))
}

fn is_code(value: &u32) -> bool {
    CodeDoc::of(*value).is_some()
        && ![consts::NO_ERROR, consts::FRAMEBUFFER_COMPLETE].contains(value)
}

/// An error code or a framebuffer status by its name, and the position after that.
fn named_code(line: &str) -> Option<(u32, usize)> {
    words(line).find_map(|(word, end)| {
        let value = registry::enum_value(&format!("GL_{}", word.trim_start_matches("GL_")))?;
        Some((Some(value as u32).filter(is_code)?, end))
    })
}

/// The same by its number, which programs print in decimal or in hex, or as `gluErrorString` words it.
fn other_code(line: &str) -> Option<(u32, usize)> {
    let spelt = line.to_ascii_uppercase().replace("ENUMERANT", "ENUM     ");
    let spelt = spelt.replace("INVALID ", "INVALID_").replace("FRAMEBUFFER OP", "FRAMEBUFFER_OP");
    let numbered = words(line).find_map(|(word, end)| {
        let digits = word.trim_start_matches("0x").trim_start_matches("0X");
        let values = [word.parse().ok(), u32::from_str_radix(digits, 16).ok()];
        Some((values.into_iter().flatten().find(is_code)?, end))
    });
    // 1280 is also the width of many a window.
    let has_any = |words: &[&str]| words.iter().any(|own| spelt.contains(own));
    let numbered = numbered.filter(|_| has_any(&["ERR", "FAIL", "STATUS", "COMPLETE", "0X"]));
    numbered.or_else(|| named_code(&spelt).filter(|_| has_any(&["GL", "ERROR"])))
}

/// The function that a line names, and the position after that. WebGL's names are plain words too,
/// so one counts only before a colon or a bracket, or if it has a capital inside.
fn function(line: &str, is_web: bool) -> Option<(&'static Command, usize)> {
    let mut named = words(line).filter_map(|(word, end)| {
        let is_marked =
            line[end..].starts_with([':', '(']) && is_web || word.contains(char::is_uppercase);
        let command = names::logged(word).filter(|_| is_marked)?;
        // Mesa may use an extension's name for a function of the core.
        let core = command.function().alias().filter(|_| word.ends_with("ARB"));
        Some((core.map_or(command, |own| own.command()), end))
    });
    named.find(|(own, _)| own.name != "glGetError")
}

impl LoggedError {
    pub(super) fn new(
        line: usize,
        logger: Option<Logger>,
        error: Option<u32>,
        call: Option<Call<'static>>,
        reason: &str,
    ) -> Self {
        let reason = reason.trim_matches([' ', '\t', ':', '(', ')', '.', ']', '`', '"']).into();
        Self { line, logger, error, call, stem: None, reason, count: 1 }
    }

    /// A line in a form that source code does not have.
    pub(super) fn of_known_form(number: usize, line: &str) -> Option<Self> {
        let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
        let (code, start) = (named_code(line), line.trim_start());
        let is_statement = line.contains('"') && line.trim_end().ends_with([';', '{', ','])
            || start.starts_with("case ");
        let browser_marks = ["WebGL: ", "WebGL warning", "WebGL-", ".WebGL", "RENDER WARNING"];
        let after = code.map_or("", |(_, end)| &line[end..]);
        let logger = match () {
            _ if is_statement || line.contains("too many errors") => return None,
            _ if browser_marks.iter().any(|own| line.contains(own)) => Some(Logger::Browser),
            _ if after.starts_with(" in gl") || after.starts_with(" in unsupported") => {
                Some(Logger::Mesa)
            }
            _ if after.starts_with(" error generated") || line.contains("warning: glGetError(") => {
                None
            }
            _ if after.trim_start().starts_with(": ") && words(after).nth(1).is_some() => None,
            _ => return None,
        };
        let error = Self::read(
            number,
            line,
            logger,
            code.or_else(|| other_code(line).filter(|_| line.contains("Error: 0x"))),
        );
        (error.error.is_some() || error.call.is_some() || line.contains("RENDER WARNING"))
            .then_some(error)
    }

    /// Any line with an error code, or with a function and a reason after a colon, as ANGLE's have.
    pub(super) fn of_any_form(number: usize, line: &str) -> Option<Self> {
        let line = &line[..line.floor_char_boundary(LONGEST_LINE)];
        let code = named_code(line).or_else(|| other_code(line));
        let has_reason =
            function(line, false).is_some_and(|(_, end)| line[end..].starts_with(": "));
        let is_of_compiler = line.contains("GLSL") && line.contains("error");
        (code.is_some() || has_reason || is_of_compiler)
            .then(|| Self::read(number, line, None, code))
    }

    fn read(number: usize, line: &str, logger: Option<Logger>, code: Option<(u32, usize)>) -> Self {
        // A browser ends a message with the place in the script.
        let is_place =
            |word: &str| [".js:", ".js?", ".ts:", ".html:"].iter().any(|own| word.contains(own));
        let line = line
            .trim_end()
            .rsplit_once(' ')
            .filter(|own| is_place(own.1))
            .map_or(line, |own| own.0);
        let named = function(line, logger == Some(Logger::Browser));
        let warning = line.find("WARNING:").map(|at| at + "WARNING:".len());
        let ends = [named.map(|own| own.1), code.map(|own| own.1), warning];
        let reason = line.get(ends.into_iter().flatten().max().unwrap_or(0)..).unwrap_or_default();
        let call = named.and_then(|(command, end)| {
            let list =
                line[end..].strip_prefix('(').filter(|own| own.contains(')') && !own.contains('='));
            let listed = list.and_then(|own| arguments::in_order(command, own));
            listed.filter(has_known).or_else(|| arguments::by_name(command, &line[end..]))
        });
        let stem = named.and_then(|(command, end)| {
            let (written, _) = words(&line[..end]).last()?;
            (written != command.name && command.name.starts_with(written)).then(|| written.into())
        });
        Self { stem, ..Self::new(number, logger, code.map(|own| own.0), call, reason) }
    }

    /// The first line that has it, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// How many times it was logged.
    pub fn count(&self) -> usize {
        self.count
    }

    /// What logged it, if its form shows that.
    pub fn logger(&self) -> Option<Logger> {
        self.logger
    }

    /// Its error code or framebuffer status. Firefox states none.
    pub fn error(&self) -> Option<u32> {
        self.error
    }

    /// The call, if it names a function. The arguments that it does not state are unknown.
    pub fn call(&self) -> Option<&Call<'static>> {
        self.call.as_ref()
    }

    /// The name of its function. One that stands for several ends in `*`, as `glUniform1*` does.
    pub fn function_name(&self) -> Option<String> {
        let of_call = || self.call.as_ref().map(|own| own.name().into());
        self.stem.as_ref().map(|own| format!("{own}*")).or_else(of_call)
    }

    /// Whether it states any of the call's arguments.
    pub fn states_arguments(&self) -> bool {
        self.call.as_ref().is_some_and(has_known)
    }

    /// What it says after the code and the function.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

fn has_known(call: &Call) -> bool {
    call.arguments().iter().any(|own| *own != glverdict::Value::Unknown)
}

/// Each error once, with a count of its repeats.
pub(super) fn distinct(all: Vec<LoggedError>) -> Vec<LoggedError> {
    let (mut errors, mut places) = (Vec::<LoggedError>::new(), HashMap::new());
    for error in all {
        let key = (error.error, error.call.as_ref().map(Call::to_string), error.reason.clone());
        match *places.entry(key).or_insert(errors.len()) {
            place if place < errors.len() => errors[place].count += 1,
            _ => errors.push(error),
        }
    }
    errors
}
