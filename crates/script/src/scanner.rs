//! A cursor over whole lines of text, which knows blanks, comments, words and strings.

use std::ops::Range;

use crate::ErrorKind;
use crate::error::{Fault, Parsed, excerpt};

pub(crate) struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
    /// Whether it looked past the last line, so that more input could change the outcome.
    pub starved: bool,
}

pub(crate) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Blanks include the invisible characters that come with text copied from web pages.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace()
        || matches!(character, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

impl<'t> Scanner<'t> {
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub fn peek(&mut self) -> Option<u8> {
        let byte = self.text.as_bytes().get(self.at).copied();
        self.starved |= byte.is_none();
        byte
    }

    #[inline(always)]
    pub fn sees(&self, token: &str) -> bool {
        self.text.as_bytes()[self.at..].starts_with(token.as_bytes())
    }

    #[inline(always)]
    pub fn eat(&mut self, token: &str) -> bool {
        let found = self.sees(token);
        self.at += if found { token.len() } else { 0 };
        found
    }

    /// Skips blanks and comments, then takes `token`.
    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        self.skip_space()?;
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    /// Takes the bytes that `accept` likes. It must treat all bytes beyond ASCII alike.
    #[inline]
    pub fn take_while(&mut self, accept: impl Fn(u8) -> bool) -> &'t str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&byte| accept(byte)).count();
        &self.text[start..self.at]
    }

    pub fn word(&mut self) -> &'t str {
        self.take_while(is_word_byte)
    }

    pub fn rest_of_line(&mut self) -> &'t str {
        self.take_while(|byte| byte != b'\n')
    }

    /// The span of `token`, which has just been taken.
    pub fn span_of(&self, token: &str) -> Range<usize> {
        self.at - token.len()..self.at
    }

    /// Skips blanks, but not the end of the line.
    pub fn skip_blanks(&mut self) {
        loop {
            match self.peek() {
                Some(b' ' | b'\t' | 0x0b | 0x0c) => self.at += 1,
                Some(0x80..) => match self.rest().chars().next() {
                    Some(character) if is_blank(character) => self.at += character.len_utf8(),
                    _ => return,
                },
                _ => return,
            }
        }
    }

    /// Skips one line break or comment, if there is one.
    pub fn skip_break_or_comment(&mut self) -> Parsed<bool> {
        match &self.text.as_bytes()[self.at..] {
            [b'\n', ..] => self.at += 1,
            [b'\\', b'\n', ..] => self.at += 2,
            [b'#', ..] | [b'/', b'/', ..] => _ = self.rest_of_line(),
            [b'/', b'*', ..] => match self.rest()[2..].find("*/") {
                Some(length) => self.at += length + 4,
                None => return Err(self.unclosed(self.at..self.at + 2, "comment")),
            },
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Skips blanks, line breaks and comments.
    #[inline]
    pub fn skip_space(&mut self) -> Parsed<()> {
        // A dump has at most one space between tokens, and this is called between all of them.
        let starts_token = |byte: &u8| matches!(byte, b'$'..=b'.' | b'0'..=b'[' | b']'..=b'~');
        match &self.text.as_bytes()[self.at..] {
            [next, ..] if starts_token(next) => {}
            [b' ', next, ..] if starts_token(next) => self.at += 1,
            _ => return self.skip_any_space(),
        }
        Ok(())
    }

    fn skip_any_space(&mut self) -> Parsed<()> {
        self.skip_blanks();
        while self.skip_break_or_comment()? {
            self.skip_blanks();
        }
        Ok(())
    }

    /// Reads the string that starts here, over as many lines as it takes, and adds its bytes to
    /// `string`.
    ///
    /// apitrace drops bits from the octal escapes that it prints, so that the byte 0x80 comes out
    /// as `\0`. In a `recorded` string such a byte is read as `?`, which keeps the string's length.
    pub fn read_string(&mut self, string: &mut Vec<u8>, recorded: bool) -> Parsed<()> {
        let mut rest = &self.text.as_bytes()[self.at + 1..];
        while let Some(special) = rest.iter().position(|byte| matches!(byte, b'"' | b'\\')) {
            string.extend(&rest[..special]);
            if rest[special] == b'"' {
                self.at = self.text.len() - rest.len() + special + 1;
                return Ok(());
            }
            let (byte, length) = escape(&rest[special + 1..]);
            let is_lost = recorded && rest.get(special + 1).is_some_and(u8::is_ascii_digit);
            string.extend(if is_lost { Some(b'?') } else { byte });
            rest = &rest[special + 1 + length..];
        }
        Err(self.unclosed(self.at..self.at + 1, "string"))
    }

    fn unclosed(&mut self, opening: Range<usize>, what: &str) -> Box<Fault> {
        self.starved = true;
        ErrorKind::Syntax.at(opening, format!("this {what} is never closed"))
    }

    /// The error for something other than `wanted` standing here.
    #[cold]
    pub fn expected(&mut self, wanted: &str) -> Box<Fault> {
        let start = self.at;
        self.peek();
        let word = self.word();
        let (found, length) = match self.rest().chars().next() {
            _ if !word.is_empty() => (format!("`{}`", excerpt(word)), word.len()),
            None => ("the end of the input".into(), 0),
            Some('\n') => ("the end of the line".into(), 0),
            Some('\u{fffd}') => ("bytes that are not text".into(), 3),
            Some(other) if other.is_control() => (format!("{other:?}"), other.len_utf8()),
            Some(other) => (format!("`{other}`"), other.len_utf8()),
        };
        ErrorKind::Syntax.at(start..start + length, format!("expected {wanted}, found {found}"))
    }
}

/// The byte that one of C's escapes stands for, and how much of `text` it takes after its backslash.
fn escape(text: &[u8]) -> (Option<u8>, usize) {
    let number = |skipped: usize, radix: u32, most: usize| {
        let digits = text[skipped..].iter().take(most);
        let digits = digits.map_while(|digit| char::from(*digit).to_digit(radix));
        let (value, count) =
            digits.fold((0, 0), |(value, count), digit| (value * radix + digit, count + 1));
        (Some(value as u8), skipped + count)
    };
    match text {
        [] => (None, 0),
        [b'\n', ..] => (None, 1),
        [b'0'..=b'7', ..] => number(0, 8, 3),
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => number(1, 16, 2),
        [letter, ..] => {
            let control = b"abtnvfr".iter().position(|own| own == letter);
            (Some(control.map_or(*letter, |index| 7 + index as u8)), 1)
        }
    }
}
