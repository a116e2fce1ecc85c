//! The entries of an Errors section.

use super::prose::words;
use super::{Certainty, ErrorEntry, Passage};

/// The entries that name an error, and the remarks that name none.
pub(super) fn read(
    paragraphs: impl Iterator<Item = (usize, Passage)>,
) -> (Vec<ErrorEntry>, Vec<Passage>) {
    let (mut errors, mut remarks) = (Vec::new(), Vec::new());
    for (line, paragraph) in paragraphs {
        for part in parts(&paragraph) {
            match entry(&part, line) {
                Some(entry) => errors.push(entry),
                None => remarks.push(part),
            }
        }
    }
    (errors, remarks)
}

/// Splits a paragraph before each later sentence that starts with an error of its own.
fn parts(paragraph: &Passage) -> Vec<Passage> {
    let starts = paragraph.sentences().into_iter().map(|sentence| sentence.start).skip(1);
    let opens_entry =
        |&start: &usize| words(&paragraph.text[start..]).take(2).any(|(_, w)| is_error(w));
    let ends = starts.filter(opens_entry).chain([paragraph.text.len()]);
    let mut start = 0;
    ends.map(|end| paragraph.slice(std::mem::replace(&mut start, end)..end)).collect()
}

fn entry(passage: &Passage, line: usize) -> Option<ErrorEntry> {
    let known = words(&passage.text).find(|(_, word)| is_error(word));
    // A misspelt code still makes an entry, and stays as the page has it.
    let (offset, code) = known.or_else(|| {
        let (first, rest) = passage.text.split_once(' ')?;
        (first.starts_with("GL") && rest.starts_with("is generated")).then_some((0, first))
    })?;
    let before = words(&passage.text[..offset]).map(|(_, word)| word).collect::<Vec<_>>();
    let after = words(&passage.text[offset..]).map(|(_, word)| word).take(3);
    // "X may be generated", "X error may be ..." and "may generate an X", but no "may" further off.
    let mut near = before.into_iter().rev().take(4).chain(after);
    let optional = near.any(|word| matches!(word, "may" | "might" | "can"));
    let others = passage.mentions.iter().filter(|mention| mention.name != code).cloned().collect();
    Some(ErrorEntry {
        code: code.to_owned(),
        certainty: if optional { Certainty::May } else { Certainty::Is },
        line,
        passage: Passage::new(passage.text.clone(), others),
    })
}

fn is_error(word: &str) -> bool {
    match word.split_once('_') {
        Some(("GL" | "GLU", "OUT_OF_MEMORY" | "TABLE_TOO_LARGE" | "CONTEXT_LOST")) => true,
        Some(("GL", "STACK_OVERFLOW" | "STACK_UNDERFLOW")) | Some(("GLX", "NO_EXTENSION")) => true,
        Some(("GL" | "GLU", name)) => name.starts_with("INVALID_") && name != "INVALID_INDEX",
        Some(("GLX", name)) => name.starts_with("BAD_"),
        // The X protocol's errors: BadMatch, GLXBadContext.
        _ => (word.trim_start_matches("GLX").strip_prefix("Bad"))
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_uppercase())),
    }
}
