//! Lists, names and answers as people read them.

use std::collections::BTreeSet;
use std::hash::Hash;

use glverdict::registry::{Function, Named};
use glverdict::{Call, ErrorName, Profile, Status, Texel, Value, Verdict};
use indexmap::IndexMap;

/// The width that text is wrapped to.
const WIDTH: usize = 100;

/// Items grouped by a key, with the groups and their items in the order in which they came.
pub(crate) fn grouped<K: Eq + Hash, V>(
    items: impl IntoIterator<Item = (K, V)>,
) -> Vec<(K, Vec<V>)> {
    let mut groups = IndexMap::<K, Vec<V>>::new();
    items.into_iter().for_each(|(key, item)| groups.entry(key).or_default().push(item));
    groups.into_iter().collect()
}

/// `text` in lines of at most `first` characters and then `rest`, unless a word is longer.
pub(crate) fn lines(text: &str, first: usize, rest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let width = if lines.len() == 1 { first } else { rest };
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= width => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// `text` in lines that start with `first` and then with `rest`, each with its line break.
pub(crate) fn wrapped(first: &str, rest: &str, text: &str) -> String {
    let [first_width, width] =
        [first, rest].map(|start| WIDTH.saturating_sub(start.chars().count()));
    let lines = lines(text, first_width, width).join(&format!("\n{rest}"));
    format!("{}\n", format!("{first}{lines}").trim_end())
}

/// The items, or the first `most` of them and a count of the rest.
pub(crate) fn abridged(items: &[String], most: usize) -> String {
    match items.len().saturating_sub(most) {
        0 | 1 => items.join(", "),
        rest => format!("{} and {rest} more", items[..most].join(", ")),
    }
}

/// The argument of a call for the parameter called `name`, as an enum.
pub(crate) fn argument(call: &Call, name: &str) -> Option<u32> {
    call.argument(name).and_then(Value::as_int).map(|number| number as u32)
}

/// The names of some enums, sorted, each once.
pub(crate) fn names(values: impl IntoIterator<Item = u32>) -> Vec<String> {
    let names: BTreeSet<String> =
        values.into_iter().map(|value| Named(value).to_string()).collect();
    names.into_iter().collect()
}

/// Some profiles in few words, such as `gl-4.2 to gl-4.6 and gles-3.2`.
pub(crate) fn profiles(names: &[&str]) -> String {
    let built_in = Profile::built_in_names();
    match names.iter().all(|name| built_in.contains(name)) {
        true => glverdict::fold_names(names),
        false => names.join(", "),
    }
}

/// `GL_INVALID_ENUM or GL_INVALID_VALUE`: the error that is recorded, then the others allowed.
pub(crate) fn errors(recorded: u32, allowed: impl IntoIterator<Item = u32>) -> String {
    let others = allowed.into_iter().filter(|error| *error != recorded);
    let all: Vec<_> =
        [recorded].into_iter().chain(others).map(|one| ErrorName(one).to_string()).collect();
    all.join(" or ")
}

/// A verdict's error with the others that it allows, or its status if it has none.
pub(crate) fn verdict_errors(verdict: &Verdict) -> String {
    match verdict.status() {
        Status::Checked => errors(verdict.error(), verdict.allowed()),
        other => other.to_string(),
    }
}

/// The names of functions, with `glTexImage*` for several forms of one.
pub(crate) fn folded(functions: &[Function]) -> Vec<String> {
    let families = grouped(functions.iter().map(|function| (function.family(), *function)));
    let name = |(family, forms): (String, Vec<Function>)| match forms[..] {
        [only] => only.name().into(),
        _ => family,
    };
    families.into_iter().map(name).collect()
}

/// A texel's components, as in `(1, 0.5, 0, 1)`.
pub(crate) fn texel(texel: Texel) -> String {
    let components = match texel {
        Texel::Float(values) => values.map(|value| value.to_string()),
        Texel::Int(values) => values.map(|value| value.to_string()),
        Texel::Uint(values) => values.map(|value| value.to_string()),
        other => return format!("{other:?}"),
    };
    format!("({})", components.join(", "))
}

/// Escapes text for Markdown. An underscore inside a word, as in every enum, needs no escape.
pub fn escape_markdown(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    let in_word = |index: Option<usize>| {
        index.and_then(|index| characters.get(index)).is_some_and(|next| next.is_alphanumeric())
    };
    let each = characters.iter().enumerate().map(|(index, &character)| match character {
        '_' if in_word(index.checked_sub(1)) && in_word(Some(index + 1)) => "_".into(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '<' | '>' | '|' | '#' | '&' | '~' => {
            format!("\\{character}")
        }
        _ if character.is_control() => " ".into(),
        _ => character.to_string(),
    });
    each.collect()
}
