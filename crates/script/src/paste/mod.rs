//! Reads what people paste into a bug report: calls in any language, and the errors that were logged.
//!
//! ```
//! use glverdict_script::paste::Paste;
//!
//! let paste = Paste::read("Mesa: User error: GL_INVALID_ENUM in glEnable(GL_TEXTURE_2D)", None)?;
//! assert_eq!(paste.errors()[0].call().unwrap().to_string(), "glEnable(GL_TEXTURE_2D)");
//! # Ok::<(), glverdict_script::code::Unreadable>(())
//! ```

mod arguments;
mod message;
mod prose;
mod python;

use std::collections::HashSet;

use crate::code::{Code, Language, MAX_CODE_BYTES, Settings, Unreadable, call_number};
pub use message::{LoggedError, Logger};

/// The calls and the logged errors of some text.
#[derive(Clone, Debug)]
pub struct Paste {
    code: Code,
    errors: Vec<LoggedError>,
    enabled: Vec<String>,
}

/// The names in a page's calls of `getExtension`.
fn enabled_in(text: &str) -> Vec<String> {
    let code = text.lines().map(|line| line.split("//").next().unwrap_or_default());
    let arguments = code.flat_map(|line| line.split("getExtension(").skip(1));
    let name = |rest: &str| {
        let quotes = ['"', '\'', '`'];
        Some(rest.trim_start().strip_prefix(quotes)?.split_once(quotes)?.0.into())
    };
    arguments.filter_map(name).collect()
}

impl Paste {
    /// Reads text whose lines end in `\n`. `language` is that of its file, if it has one.
    pub fn read(text: &str, language: Option<Language>) -> Result<Self, Unreadable> {
        (text.len() <= MAX_CODE_BYTES).then_some(()).ok_or(Unreadable::TooLarge)?;
        let code_of = |text: &str| {
            let language = language.unwrap_or_else(|| Language::of_paste(text));
            Code::read(text, language, &Settings::default())
        };
        if language.is_some() {
            return Ok(Self {
                code: code_of(text)?,
                errors: Vec::new(),
                enabled: enabled_in(text),
            });
        }
        let tidy = tidied(text);
        let mut lines = Vec::from_iter(tidy.lines());
        let mut errors = python::take_errors(&mut lines);
        for (index, line) in lines.iter_mut().enumerate() {
            if let Some(error) = LoggedError::of_known_form(index + 1, line) {
                errors.push(error);
                // The call that a comment speaks of may stand before it.
                let comment = line.split_once("// ").or_else(|| line.split_once(" # "));
                *line = comment.map_or("", |(code, _)| code);
            }
        }
        let without_prose = lines.iter().map(|line| match prose::length(line) {
            0 => line.to_string(),
            length => " ".repeat(length) + &line[length..],
        });
        let mut code = code_of(&Vec::from_iter(without_prose).join("\n"))?;
        // A program's own message may name the function that it asked, or that has failed.
        let calls = code.calls().iter().filter(|own| own.call().name() != "glGetError");
        let with_calls = HashSet::<_>::from_iter(calls.map(|own| own.source().line()));
        let others = (1..)
            .zip(lines)
            .filter(|(at, line)| !with_calls.contains(at) && !prose::is_statement(line));
        errors.extend(others.filter_map(|(at, line)| LoggedError::of_any_form(at, line)));
        if with_calls.is_empty() && !errors.is_empty() {
            code = Code::default();
        }
        errors.sort_by_key(LoggedError::line);
        Ok(Self { code, errors: message::distinct(errors), enabled: enabled_in(text) })
    }

    /// The WebGL extensions that its code enables.
    #[doc(hidden)]
    pub fn enabled_extensions(&self) -> &[String] {
        &self.enabled
    }

    /// Its calls, and what looks like one and is not understood.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// Whether its calls have the numbers that `apitrace dump` gives them.
    pub fn is_dump(&self) -> bool {
        self.code.calls().first().is_some_and(|own| call_number(own.source()).is_some())
    }

    /// Its logged errors, each once.
    pub fn errors(&self) -> &[LoggedError] {
        &self.errors
    }
}

/// The text without what a terminal, a web page or a quotation has added to it.
fn tidied(text: &str) -> String {
    let mut pieces = text.split("\u{1b}[");
    let first = pieces.next().unwrap_or_default();
    let after_code = |own| str::split_once(own, |end: char| end.is_ascii_alphabetic());
    let plain: String = [first]
        .into_iter()
        .chain(pieces.map(|own| after_code(own).map_or(own, |it| it.1)))
        .collect();
    let plain = plain.replace('\u{a0}', " ").replace(['\u{200b}', '\u{feff}'], "");
    let unquoted = plain.lines().map(|line| match line.trim_start().strip_prefix("> ") {
        Some(rest) => rest,
        None => line,
    });
    Vec::from_iter(unquoted).join("\n")
}
