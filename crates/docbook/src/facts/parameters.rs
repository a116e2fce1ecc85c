//! The entries of a Parameters section, and which of their constants are accepted values.

use std::collections::HashSet;

use super::prose::{distinct, words};
use super::{MentionKind, Parameter, Passage, Prototype};
use crate::problem::Fault;
use crate::xml::Element;

/// Names that share a description each get a copy of it, so their number is bounded.
const MOST_NAMES: usize = 64;

/// What shows that a sentence lists the values of a parameter that is not declared as an enum.
const OFFERS: &[&str] = &[
    "must be",
    "may be",
    "can be",
    "one of",
    "either",
    "accepted",
    "allowed",
    "allowable",
    "valid",
    "symbolic",
];
/// What shows that the constants after it are a bound, a condition or a default.
const ASIDES: &[&str] = &[
    "value of",
    "less than",
    "greater than",
    "between",
    "range",
    "bound to",
    "case of",
    "not be",
    "except",
    "exceed",
    "initial",
    "where",
    "with argument",
];

pub(super) fn read<'a>(
    sections: impl Iterator<Item = &'a Element>,
    prototypes: &[Prototype],
) -> Result<Vec<Parameter>, Fault> {
    let arguments = prototypes.iter().flat_map(|prototype| &prototype.parameters);
    let enums: HashSet<_> = arguments
        .filter(|argument| matches!(&*argument.type_name, "GLenum" | "GLbitfield"))
        .map(|argument| argument.name.to_lowercase())
        .collect();
    let mut parameters = Vec::new();
    for entry in sections.flat_map(|section| section.outermost("varlistentry")) {
        let names = names(entry);
        if names.len() > MOST_NAMES {
            let message =
                format!("line {} describes more than {MOST_NAMES} parameters", entry.line);
            return Err(Fault::limit(message));
        }
        let passage = Passage::of(entry.children("listitem"));
        parameters.extend(names.iter().map(|name| Parameter {
            name: name.clone(),
            accepted: accepted(&passage, &names, enums.contains(&name.to_lowercase())),
            tables: table_numbers(&passage.text),
            passage: passage.clone(),
        }));
    }
    Ok(parameters)
}

/// The names in an entry's terms. One tag can hold several: `<parameter>x, y</parameter>`.
fn names(entry: &Element) -> Vec<String> {
    let terms = Passage::of(entry.children("term"));
    let listed = if terms.parameters.is_empty() { vec![terms.text] } else { terms.parameters };
    distinct(
        listed.iter().flat_map(|list| list.split([',', ' ', '*'])).filter(|name| !name.is_empty()),
    )
}

fn accepted(description: &Passage, names: &[String], is_enum: bool) -> Vec<String> {
    let sentences: Vec<_> =
        description.sentences().into_iter().map(|s| description.slice(s)).collect();
    let offering = sentences.iter().filter(|sentence| {
        let text = sentence.text.to_lowercase();
        is_enum || OFFERS.iter().any(|offer| text.contains(offer))
    });
    distinct(offering.flat_map(|sentence| offered(sentence, names)))
}

/// The constants of a sentence that are said of one of `names`. Going left to right, another
/// parameter or an aside turns away from the subject, and the parameter itself or an offer after a
/// comma turns back: "If target is A, must be B".
fn offered<'a>(sentence: &'a Passage, names: &[String]) -> Vec<&'a str> {
    let (mut found, mut on_subject, mut read) = (Vec::new(), true, 0);
    for mention in &sentence.mentions {
        let lead = sentence.text.get(read..mention.offset).unwrap_or_default().to_lowercase();
        read = mention.offset + mention.name.len();
        let last = |cues: &[&str]| cues.iter().filter_map(|cue| lead.rfind(cue)).max();
        let (aside, offer) = (last(ASIDES), last(OFFERS));
        if aside > offer {
            on_subject = false;
        } else if offer.is_some_and(|offer| lead[..offer].contains([',', ';'])) {
            on_subject = true;
        }
        match mention.kind {
            MentionKind::Parameter => {
                on_subject = names.iter().any(|n| n.eq_ignore_ascii_case(&mention.name))
            }
            MentionKind::Constant if on_subject => found.push(&*mention.name),
            _ => {}
        }
    }
    found
}

/// The numbers in "Table 1" and "Tables 1, 2 and 3".
fn table_numbers(text: &str) -> Vec<usize> {
    let (mut numbers, mut listing) = (Vec::new(), false);
    for (offset, word) in words(text) {
        // "Table 8.12" is a table of the specification.
        let after = text[offset + word.len()..].strip_prefix('.');
        let dotted = after.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        match (word, word.parse()) {
            ("Table" | "table" | "Tables" | "tables", _) => listing = true,
            ("and" | "or", _) => {}
            (_, Ok(number)) if listing && !dotted => numbers.push(number),
            _ => listing = false,
        }
    }
    numbers.sort_unstable();
    numbers.dedup();
    numbers
}
