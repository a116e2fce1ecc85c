//! Lists, names and answers as people read them.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use glverdict::registry::Function;
use glverdict::registry::{self, Named, enum_name};
use glverdict::tables::Topic;
use glverdict::{Answer, Call, ErrorName, Profile, Status, Texel, Value, Verdict};

/// The width that text is wrapped to.
const WIDTH: usize = 100;

/// Items grouped by a key, with the groups and their items in the order in which they came.
pub(crate) fn grouped<K: Clone + Eq + Hash, V>(
    items: impl IntoIterator<Item = (K, V)>,
) -> Vec<(K, Vec<V>)> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<(K, Vec<V>)>::new());
    for (key, item) in items {
        let place = *places.entry(key.clone()).or_insert_with(|| {
            groups.push((key, Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(item);
    }
    groups
}

/// `text` in lines of at most `first` characters and then `rest`, unless a word is longer.
fn broken(text: &str, first: usize, rest: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        let room = if lines.len() == 1 { first } else { rest };
        match lines.last_mut() {
            Some(line) if line.chars().count() + 1 + word.chars().count() <= room => {
                line.extend([" ", word])
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}

/// `text` in lines of some width.
pub(crate) fn lines(text: &str, width: usize) -> Vec<String> {
    broken(text, width, width)
}

/// `text` in lines that start with `first` and then with `rest`, each with its line break.
pub(crate) fn wrapped(first: &str, rest: &str, text: &str) -> String {
    let [first_room, room] = [first, rest].map(|start| WIDTH.saturating_sub(start.chars().count()));
    let lines = broken(text, first_room, room).join(&format!("\n{rest}"));
    format!("{}\n", format!("{first}{lines}").trim_end())
}

/// The items, or the first `most` of them and a count of the rest.
pub(crate) fn abridged(items: &[String], most: usize) -> String {
    match items.len().saturating_sub(most) {
        0 | 1 => items.join(", "),
        rest => format!("{} and {rest} more", items[..most].join(", ")),
    }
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

/// A function's name with `*` for the part that tells its forms apart, as in `glTexImage*`.
pub(crate) fn family(function: Function) -> String {
    const ENDINGS: [&str; 9] = ["Iuiv", "Iiv", "uiv", "usv", "iv", "fv", "fi", "i", "f"];
    let name = function.name();
    let by_dimensions = ["1D", "2D", "3D"].iter().find_map(|part| name.split_once(part));
    let by_type = || ENDINGS.iter().find_map(|ending| Some((name.strip_suffix(ending)?, "")));
    let (start, end) = match function.topic() {
        Topic::Query => ("glGet", "v"),
        _ => by_dimensions.or_else(by_type).unwrap_or((name, "")),
    };
    format!("{start}*{end}")
}

/// Whether a function is a later form of another: one that takes an object by name where the
/// other takes a target, or that takes the size of its output as well.
pub(crate) fn is_variant(function: Function) -> bool {
    let name = function.name();
    let first = registry::command(name).and_then(|command| command.parameters.first());
    let by_name = first.is_some_and(|first| first.object.is_some());
    by_name && !name.starts_with("glIs") && !name.contains("Sampler")
        || ["glGetn", "glReadn"].iter().any(|start| name.starts_with(start))
}

/// The names of functions, with `glTexImage*` for several forms of one.
pub(crate) fn folded(functions: &[Function]) -> Vec<String> {
    let families = grouped(functions.iter().map(|function| (family(*function), *function)));
    let name = |(family, forms): (String, Vec<Function>)| match forms[..] {
        [only] => only.name().into(),
        _ => family,
    };
    families.into_iter().map(name).collect()
}

/// The name of one bit of a mask that the functions of `topic` take.
pub(crate) fn flag(topic: Topic, bit: u32) -> String {
    let suits = |name: &&str| match topic {
        Topic::Clear => name.ends_with("_BUFFER_BIT"),
        _ => {
            name.starts_with("GL_MAP_") && name.ends_with("_BIT") || name.ends_with("_STORAGE_BIT")
        }
    };
    let mut names = registry::enum_names().filter(suits);
    let name = names.find(|name| registry::enum_value(name) == Some(bit.into()));
    name.map_or_else(|| format!("{bit:#X}"), String::from)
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

/// Bytes in lower-case hexadecimal.
pub fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]);
    digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect()
}

/// What a call returned or wrote, with enums by name.
pub fn answer(call: &Call, answer: &Answer) -> String {
    const MOST_BYTES: usize = 256;
    let numbers: Vec<String> = match answer {
        Answer::Integers(numbers) => numbers.iter().map(|number| integer(call, *number)).collect(),
        Answer::Floats(numbers) => numbers.iter().map(f64::to_string).collect(),
        Answer::Bytes(bytes) if bytes.len() > MOST_BYTES => {
            vec![format!("hex({}…)", hex(&bytes[..MOST_BYTES]))]
        }
        Answer::Bytes(bytes) => vec![format!("hex({})", hex(bytes))],
        _ => Vec::new(),
    };
    numbers.join(", ")
}

/// A query's answer is an enum where the name that was asked for ends as these do.
fn integer(call: &Call, number: i64) -> String {
    #[rustfmt::skip]
    const ENDINGS: [&str; 13] = [
        "FORMAT", "FORMATS", "TYPE", "FILTER", "MODE", "FUNC", "TARGET", "READ_BUFFER",
        "DRAW_BUFFER", "ACTIVE_TEXTURE", "WRAP_S", "WRAP_T", "WRAP_R",
    ];
    let asked = call.argument("pname").and_then(Value::as_int);
    let asked = asked.and_then(|name| enum_name(name as u32)).unwrap_or_default();
    let is_enum =
        call.command().returns == "GLenum" || ENDINGS.iter().any(|end| asked.ends_with(end));
    match u32::try_from(number) {
        Ok(error) if call.name() == "glGetError" => ErrorName(error).to_string(),
        Ok(value @ 5..) if is_enum => Named(value).to_string(),
        _ => number.to_string(),
    }
}

/// Text that Markdown leaves as it is. An underscore inside a word, as in every enum, is safe.
pub fn markdown(text: &str) -> String {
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
