//! Cuts source code into words, numbers, strings and marks, and pairs its brackets.

use std::ops::Range;

use super::{Language, MAX_CODE_NESTING};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Number,
    /// A string, a character or a regular expression.
    Text,
    /// One character of punctuation.
    Mark(u8),
    /// The `#` and the word that start a directive of the preprocessor.
    Directive,
    DirectiveEnd,
}

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Token {
    kind: Kind,
    starts_line: bool,
    start: u32,
    end: u32,
    /// The innermost bracket that is open around it, and for a bracket, the other of its pair.
    parent: u32,
    partner: u32,
}

/// Tokens go by their positions. One past either end is no token of any kind.
pub(super) struct Tokens<'t> {
    pub text: &'t str,
    all: Vec<Token>,
    pub comments: Vec<Range<usize>>,
}

impl<'t> Tokens<'t> {
    /// `None` if brackets nest too deep.
    pub fn new(text: &'t str, language: Language) -> Option<Self> {
        let tokens = Tokens { text, all: Vec::with_capacity(text.len() / 6), comments: Vec::new() };
        let mut lexer = Lexer {
            tokens,
            language,
            at: 0,
            starts_line: true,
            open: Vec::new(),
            directive: None,
            branches: Vec::new(),
        };
        let parts = if language == Language::Html {
            scripts(text)
        } else {
            Vec::from_iter(Some(0..text.len()))
        };
        parts.into_iter().try_for_each(|part| lexer.run(part))?;
        Some(lexer.tokens)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.all.get(at).map(|own| own.kind)
    }

    pub fn is(&self, at: usize, mark: u8) -> bool {
        self.kind(at) == Some(Kind::Mark(mark))
    }

    /// Whether some marks stand here with nothing between them.
    pub fn are(&self, at: usize, marks: &str) -> bool {
        self.is(at, marks.as_bytes()[0]) && self.text[self.span(at).start..].starts_with(marks)
    }

    pub fn span(&self, at: usize) -> Range<usize> {
        self.all.get(at).map_or(0..0, |own| own.start as usize..own.end as usize)
    }

    pub fn span_of(&self, tokens: &Range<usize>) -> Range<usize> {
        let start = self.span(tokens.start).start;
        if tokens.is_empty() { start..start } else { start..self.span(tokens.end - 1).end }
    }

    pub fn at(&self, at: usize) -> &'t str {
        &self.text[self.span(at)]
    }

    /// The text of some tokens, with single blanks for all that parts them.
    pub fn text_of(&self, tokens: &Range<usize>) -> String {
        let pieces = tokens.clone().map(|at| {
            let is_apart = at > tokens.start && self.span(at - 1).end < self.span(at).start;
            [if is_apart { " " } else { "" }, self.at(at)]
        });
        pieces.flatten().collect()
    }

    pub fn word(&self, at: usize) -> Option<&'t str> {
        (self.kind(at)? == Kind::Word).then(|| self.at(at))
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.all.get(at).is_none_or(|own| own.starts_line)
    }

    /// The width of the blanks that a token's line starts with.
    pub fn indentation(&self, at: usize) -> usize {
        let line = &self.text[crate::source::line_start(self.text, self.span(at).start)..];
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }

    pub fn parent(&self, at: usize) -> Option<usize> {
        self.all.get(at).filter(|own| own.parent != NONE).map(|own| own.parent as usize)
    }

    pub fn partner(&self, at: usize) -> Option<usize> {
        self.all.get(at).filter(|own| own.partner != NONE).map(|own| own.partner as usize)
    }

    /// The tokens of a range that stand in none of its brackets. Of a pair, only the first counts.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        let next = |at: &usize| Some(self.partner(*at).filter(|own| own > at).unwrap_or(*at) + 1);
        std::iter::successors(Some(range.start), next).take_while(move |at| *at < range.end)
    }

    /// The parts of a range between its outermost commas. A last one that is empty does not count.
    pub fn items(&self, range: Range<usize>) -> Vec<Range<usize>> {
        let (mut items, mut start) = (Vec::new(), range.start);
        for comma in self.outermost(range.clone()).filter(|at| self.is(*at, b',')) {
            items.push(start..comma);
            start = comma + 1;
        }
        items.extend((start < range.end).then_some(start..range.end));
        items
    }
}

/// What stands between a page's `script` tags.
fn scripts(page: &str) -> Vec<Range<usize>> {
    let (lower, mut parts, mut at) = (page.to_ascii_lowercase(), Vec::new(), 0);
    let after = |from: usize, mark: &str| Some(from + lower[from..].find(mark)? + mark.len());
    while let Some(start) = after(at, "<script").and_then(|tag| after(tag, ">")) {
        at = after(start, "</script").map_or(page.len(), |end| end - "</script".len());
        parts.push(start..at);
    }
    parts
}

const DIRECTIVES: [&str; 12] = [
    "if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef", "include", "import",
    "pragma", "error",
];

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$')
}

struct Lexer<'t> {
    tokens: Tokens<'t>,
    language: Language,
    at: usize,
    starts_line: bool,
    open: Vec<u32>,
    /// How many brackets were open when the directive at hand began, and when each open `#if` did.
    directive: Option<usize>,
    branches: Vec<usize>,
}

impl Lexer<'_> {
    fn run(&mut self, part: Range<usize>) -> Option<()> {
        let bytes = &self.tokens.text.as_bytes()[..part.end];
        self.at = part.start;
        while let Some(rest @ [first, ..]) = bytes.get(self.at..) {
            match first {
                b'\n' => {
                    self.end_directive();
                    (self.at, self.starts_line) = (self.at + 1, true);
                }
                b'\\' if rest.get(1) == Some(&b'\n') => self.at += 2,
                ..=b' ' | 0x80.. => self.at += 1,
                b'0'..=b'9' => self.push(Kind::Number, number_length(rest)),
                b'.' if rest.get(1).is_some_and(u8::is_ascii_digit) && !self.follows_operand() => {
                    self.push(Kind::Number, number_length(rest));
                }
                _ if is_in_word(*first) => self.word(rest),
                _ => self.other(rest)?,
            }
        }
        self.end_directive();
        Some(())
    }

    /// A quote or a slash that nothing closes is only a mark.
    fn text_or_mark(&mut self, first: u8, length: Option<usize>) {
        match length {
            Some(length) => self.push(Kind::Text, length),
            None => self.push(Kind::Mark(first), 1),
        }
    }

    fn push(&mut self, kind: Kind, length: usize) {
        let (start, end) = (self.at as u32, (self.at + length) as u32);
        let parent = self.open.last().copied().unwrap_or(NONE);
        self.tokens.all.push(Token {
            kind,
            starts_line: self.starts_line,
            start,
            end,
            parent,
            partner: NONE,
        });
        (self.at, self.starts_line) = (self.at + length, false);
    }

    fn end_directive(&mut self) {
        if let Some(open) = self.directive.take() {
            self.open.truncate(open);
            self.push(Kind::DirectiveEnd, 0);
        }
    }

    fn follows_operand(&self) -> bool {
        let last = self.tokens.len().wrapping_sub(1);
        match self.tokens.kind(last) {
            Some(Kind::Word) => {
                !matches!(self.tokens.at(last), "return" | "typeof" | "case" | "else" | "in")
            }
            Some(Kind::Mark(mark)) => b")]}".contains(&mark),
            other => other.is_some(),
        }
    }

    /// A word, or a raw string with its prefix.
    fn word(&mut self, rest: &[u8]) {
        let length = rest.iter().take_while(|own| is_in_word(**own)).count();
        let (word, after) = rest.split_at(length);
        let hashes = after.iter().take_while(|own| **own == b'#').count();
        let closing = match (self.language, word, after.get(hashes)) {
            (Language::Rust | Language::Any, b"r" | b"br" | b"cr", Some(b'"')) => {
                [b"\"", &after[..hashes]].concat()
            }
            (Language::C | Language::Any, b"R" | b"LR" | b"uR" | b"UR" | b"u8R", Some(b'"')) => {
                let name = after[1..].iter().take(16).take_while(|own| **own != b'(');
                [b')'].into_iter().chain(name.copied()).chain([b'"']).collect()
            }
            _ => return self.push(Kind::Word, length),
        };
        self.push(Kind::Text, length_up_to(rest, length + hashes + 1, &closing));
    }

    fn other(&mut self, rest: &[u8]) -> Option<()> {
        let (language, line) =
            (self.language, || rest.iter().position(|own| *own == b'\n').unwrap_or(rest.len()));
        let has_slashes = language != Language::Python;
        match rest {
            [b'/', b'/', ..] if has_slashes => self.comment(line()),
            [b'/', b'*', ..] if has_slashes => {
                self.comment(comment_length(rest, language == Language::Rust))
            }
            [b'#', ..]
                if language.has_directives() && self.starts_line && self.start_directive(rest) => {}
            // JavaScript's private members start with `#`.
            [b'#', ..]
                if matches!(language, Language::Python | Language::Any)
                    && self.directive.is_none()
                    && !self.tokens.is(self.tokens.len().wrapping_sub(1), b'.') =>
            {
                self.comment(line())
            }
            [b'"', b'"', b'"', ..] | [b'\'', b'\'', b'\'', ..]
                if matches!(language, Language::Python | Language::Java) =>
            {
                self.push(Kind::Text, length_up_to(rest, 3, &rest[..3]));
            }
            [b'`', ..] if language.is_javascript() => self.push(Kind::Text, template_length(rest)),
            [b'/', ..] if language.is_javascript() && !self.follows_operand() => {
                self.text_or_mark(rest[0], pattern_length(rest))
            }
            // A lifetime or a label of Rust has no closing quote.
            [b'\'', ..=0x7f, next, ..]
                if language == Language::Rust && rest[1] != b'\\' && *next != b'\'' =>
            {
                self.push(Kind::Mark(b'\''), 1)
            }
            [b'"' | b'\'', ..] => {
                self.text_or_mark(rest[0], string_length(rest, language == Language::Rust))
            }
            [mark @ (b'(' | b'[' | b'{'), ..] => {
                self.push(Kind::Mark(*mark), 1);
                self.open.push(self.tokens.len() as u32 - 1);
            }
            [mark @ (b')' | b']' | b'}'), ..] => self.close(*mark),
            _ => self.push(Kind::Mark(rest[0]), 1),
        }
        (self.open.len() <= MAX_CODE_NESTING).then_some(())
    }

    fn comment(&mut self, length: usize) {
        self.tokens.comments.push(self.at..self.at + length);
        self.at += length;
    }

    fn start_directive(&mut self, rest: &[u8]) -> bool {
        let start = 1 + rest[1..].iter().take_while(|own| b" \t".contains(own)).count();
        let length = start + rest[start..].iter().take_while(|own| is_in_word(**own)).count();
        let word = &self.tokens.text[self.at + start..self.at + length];
        // In a paste, `# if this fails` is a comment.
        if self.language == Language::Any && (start > 1 || !DIRECTIVES.contains(&word)) {
            return false;
        }
        // Each branch may open the same bracket, which is then closed only once.
        match word {
            "if" | "ifdef" | "ifndef" => self.branches.push(self.open.len()),
            "elif" | "elifdef" | "elifndef" | "else" => {
                self.open.truncate(self.branches.last().copied().unwrap_or(usize::MAX))
            }
            "endif" => _ = self.branches.pop(),
            _ => {}
        }
        self.directive = Some(self.open.len());
        self.push(Kind::Directive, length);
        true
    }

    fn close(&mut self, mark: u8) {
        let opening = Kind::Mark(if mark == b')' { b'(' } else { mark - 2 });
        let within = &self.open[self.directive.unwrap_or(0).min(self.open.len())..];
        // A brace also closes whatever was left open within it.
        let reach = if mark == b'}' { within.len() } else { 1 };
        let depth = within
            .iter()
            .rev()
            .take(reach)
            .position(|at| self.tokens.all[*at as usize].kind == opening);
        let partner = depth.and_then(|depth| self.open.drain(self.open.len() - 1 - depth..).next());
        self.push(Kind::Mark(mark), 1);
        if let Some(partner) = partner {
            let own = self.tokens.len() - 1;
            (self.tokens.all[own].partner, self.tokens.all[partner as usize].partner) =
                (partner, own as u32);
        }
    }
}

fn number_length(rest: &[u8]) -> usize {
    let is_hex = matches!(rest, [b'0', b'x' | b'X', ..]);
    let continues = |at: usize| match (rest[at], rest.get(at + 1)) {
        // Neither a range nor a method of a number belongs to it.
        (b'.', Some(next)) => {
            *next != b'.' && (!next.is_ascii_alphabetic() || b"fFeE".contains(next))
        }
        (b'\'', Some(next)) => next.is_ascii_hexdigit(),
        (b'+' | b'-', _) => !is_hex && matches!(rest[at - 1], b'e' | b'E'),
        (byte, _) => is_in_word(byte),
    };
    (1..rest.len()).find(|at| !continues(*at)).unwrap_or(rest.len())
}

/// The length up to the end of the first `closing` from a place on, or of all that is left.
fn length_up_to(rest: &[u8], from: usize, closing: &[u8]) -> usize {
    let found =
        rest.get(from..).and_then(|own| own.windows(closing.len()).position(|it| it == closing));
    found.map_or(rest.len(), |at| from + at + closing.len())
}

fn comment_length(rest: &[u8], nests: bool) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < rest.len() {
        match rest[at..] {
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            [b'/', b'*', ..] if nests => (at, depth) = (at + 2, depth + 1),
            _ => at += 1,
        }
    }
    at
}

/// `None` if the quote is not closed, as one in the text of a page or of a message is not.
fn string_length(rest: &[u8], wraps: bool) -> Option<usize> {
    let mut at = 1;
    loop {
        match *rest.get(at)? {
            b'\\' => at += 2,
            b'\n' if !wraps => return None,
            byte if byte == rest[0] => return Some(at + 1),
            _ => at += 1,
        }
    }
}

/// A template of JavaScript, with the code and the further templates in it.
fn template_length(rest: &[u8]) -> usize {
    let (mut at, mut closers) = (1, vec![b'`']);
    while let Some((closer, byte)) = closers.last().copied().zip(rest.get(at).copied()) {
        at += 1;
        match (closer, byte) {
            (_, b'\\') => at += 1,
            _ if byte == closer => _ = closers.pop(),
            (b'`', b'{') if rest[at - 2] == b'$' => closers.push(b'}'),
            (b'}', b'{') => closers.push(b'}'),
            (b'}', b'`') => closers.push(b'`'),
            (b'}', b'"' | b'\'') => {
                at += string_length(&rest[at - 1..], false).map_or(0, |own| own - 1)
            }
            _ => {}
        }
    }
    at.min(rest.len())
}

/// A regular expression of JavaScript, if its line closes it.
fn pattern_length(rest: &[u8]) -> Option<usize> {
    let (mut at, mut is_in_class) = (1, false);
    loop {
        match *rest.get(at)? {
            b'\\' => at += 1,
            b'\n' => return None,
            byte @ (b'[' | b']') => is_in_class = byte == b'[',
            b'/' if !is_in_class => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
}
