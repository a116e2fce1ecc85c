//! Marked-up prose and MathML into plain text that remembers what it names.

use std::collections::HashSet;
use std::ops::Range;

use super::{Mention, MentionKind, Passage};
use crate::xml::{Element, Node};

/// The elements that run on within a line. Any other stands apart from its neighbours.
const INLINE: &[&str] = &[
    "citerefentry",
    "code",
    "constant",
    "emphasis",
    "function",
    "inlineequation",
    "link",
    "literal",
    "math",
    "mi",
    "mn",
    "mo",
    "mrow",
    "mtext",
    "parameter",
    "phrase",
    "quote",
    "refentrytitle",
    "replaceable",
    "trademark",
    "type",
    "ulink",
    "varname",
];

/// Anything longer in a tag for a name is prose.
const LONGEST_NAME: usize = 1024;

impl Passage {
    pub(super) fn of<'a>(elements: impl IntoIterator<Item = &'a Element>) -> Self {
        let mut writer = Writer::default();
        elements.into_iter().for_each(|element| writer.element(element));
        let Writer { text, mut mentions, .. } = writer;
        mentions.extend(constants_in(&text).map(|(offset, name)| Mention {
            kind: MentionKind::Constant,
            name: name.to_owned(),
            offset,
        }));
        mentions.sort_by_key(|mention| mention.offset);
        Self::new(text, mentions)
    }

    pub(super) fn new(text: String, mentions: Vec<Mention>) -> Self {
        let names = |kind| distinct(mentions.iter().filter(|m| m.kind == kind).map(|m| &*m.name));
        let (parameters, constants) = (names(MentionKind::Parameter), names(MentionKind::Constant));
        Self { text, parameters, constants, mentions }
    }

    pub(super) fn slice(&self, range: Range<usize>) -> Self {
        let index = |offset| self.mentions.partition_point(|mention| mention.offset < offset);
        let inside = self.mentions[index(range.start)..index(range.end)].iter();
        let moved =
            inside.map(|m| Mention { offset: m.offset - range.start, ..m.clone() }).collect();
        Self::new(self.text[range].trim_end().to_owned(), moved)
    }

    /// Where each sentence lies in the text.
    pub(super) fn sentences(&self) -> Vec<Range<usize>> {
        let abbreviated =
            |end: usize| ["e.g", "i.e", "etc"].iter().any(|a| self.text[..end].ends_with(a));
        let stops = self.text.match_indices(". ").filter(|&(at, _)| !abbreviated(at));
        let mut start = 0;
        let ends = stops.map(|(at, stop)| at + stop.len()).chain([self.text.len()]);
        ends.map(|end| std::mem::replace(&mut start, end)..end).collect()
    }
}

/// The plain text of an element.
pub(super) fn plain(element: &Element) -> String {
    let mut writer = Writer::default();
    writer.element(element);
    writer.text
}

/// Each name once, in order of first appearance.
pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut seen = HashSet::new();
    names.into_iter().filter(|name| seen.insert(*name)).map(str::to_owned).collect()
}

/// The identifiers of `text`, with their offsets.
pub(super) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let pieces = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    pieces
        .filter(|word| !word.is_empty())
        .map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word))
}

/// The GL, GLU and GLX constants of `text`, with their offsets.
pub(crate) fn constants_in(text: &str) -> impl Iterator<Item = (usize, &str)> {
    words(text).filter(|(_, word)| matches!(word.split_once('_'), Some(("GL" | "GLU" | "GLX", _))))
}

#[derive(Default)]
struct Writer {
    text: String,
    mentions: Vec<Mention>,
    /// Whether a blank is due before the next word.
    gap: bool,
}

impl Writer {
    fn push(&mut self, text: &str) {
        for (index, word) in text.split([' ', '\n', '\t', '\u{a0}', '\u{2062}']).enumerate() {
            self.gap |= index > 0;
            if word.is_empty() || word == "\u{2061}" {
                continue;
            }
            // Pretty-printers leave blanks around tags, which would detach the punctuation.
            let closes = word.starts_with([',', ';', ':', ')']) || word == ".";
            if self.gap && !closes && !self.text.is_empty() && !self.text.ends_with('(') {
                self.text.push(' ');
            }
            self.text.push_str(word);
            self.gap = false;
        }
    }

    fn content(&mut self, element: &Element) {
        // In MathML, blanks between elements and around a token mean nothing.
        let formula = matches!(&*element.name, "math" | "mrow" | "mi" | "mn" | "msqrt" | "mtd");
        for node in &element.nodes {
            match node {
                Node::Element(child) => self.element(child),
                Node::Text(text) => self.push(if formula { text.trim() } else { text }),
            }
        }
    }

    fn element(&mut self, element: &Element) {
        match &*element.name {
            "parameter" => self.mention(MentionKind::Parameter, element),
            "function" | "refentrytitle" => self.mention(MentionKind::Function, element),
            "constant" => {
                self.gap |= self.text.ends_with(|c: char| c.is_ascii_alphanumeric());
                self.content(element);
            }
            "subscript" | "superscript" => {
                self.push(if element.name == "subscript" { "_" } else { "^" });
                self.content(element);
            }
            "mo" => self.operator(element.text().trim()),
            "msub" | "munder" => self.operands(element, &["_"]),
            "msup" | "mover" => self.operands(element, &["^"]),
            "msubsup" | "munderover" => self.operands(element, &["_", "^"]),
            "mfrac" => self.operands(element, &["/"]),
            "mfenced" => self.fenced(element),
            "msqrt" => {
                self.push("sqrt(");
                self.content(element);
                self.push(")");
            }
            "infinity" => self.push("∞"),
            "pi" => self.push("π"),
            "manvolnum" => {}
            name if INLINE.contains(&name) => self.content(element),
            _ => {
                self.gap = true;
                self.content(element);
                self.gap = true;
            }
        }
    }

    fn mention(&mut self, kind: MentionKind, element: &Element) {
        let start = self.text.len();
        self.content(element);
        let name = self.text[start..].trim_start();
        if (1..=LONGEST_NAME).contains(&name.len()) {
            let offset = self.text.len() - name.len();
            self.mentions.push(Mention { kind, name: name.to_owned(), offset });
        }
    }

    fn operator(&mut self, sign: &str) {
        let spaced = !matches!(sign, "\u{2061}" | "(" | ")" | "[" | "]");
        self.gap |= spaced;
        self.push(sign);
        self.gap |= spaced;
    }

    /// Writes the children with `signs` between them, bracketing any that has several terms.
    fn operands(&mut self, element: &Element, signs: &[&str]) {
        for (index, operand) in element.elements().enumerate() {
            self.push(index.checked_sub(1).and_then(|index| signs.get(index)).unwrap_or(&""));
            let compound =
                matches!(&*operand.name, "mrow" | "mfrac") && operand.elements().count() > 1;
            self.push(if compound { "(" } else { "" });
            self.element(operand);
            self.push(if compound { ")" } else { "" });
        }
    }

    fn fenced(&mut self, element: &Element) {
        self.push(element.attribute("open").unwrap_or("("));
        for (index, item) in element.elements().enumerate() {
            self.push(if index > 0 { ", " } else { "" });
            self.element(item);
        }
        self.push(element.attribute("close").unwrap_or(")"));
    }
}
