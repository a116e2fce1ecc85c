//! Finds the arguments that a logged error states.

use glverdict::registry::{self, Command, Parameter};
use glverdict::{Call, Value};

use crate::arithmetic;

/// A number, or an enum with or without its `GL_`.
fn number(word: &str) -> Option<Value<'static>> {
    let named =
        || registry::enum_value(word).or_else(|| registry::enum_value(&format!("GL_{word}")));
    let (sign, digits) = word.strip_prefix('-').map_or((1, word), |rest| (-1, rest));
    match digits.starts_with(|own: char| own.is_ascii_digit()) {
        true if digits.contains('.') => word.parse().ok().map(Value::Float),
        true => i64::try_from(arithmetic::literal(digits).ok()?.as_int()?)
            .ok()
            .map(|own| Value::Int(sign * own)),
        false if matches!(word, "True" | "False") => Some(Value::Int((word == "True").into())),
        false => named().map(Value::Int),
    }
}

/// An address in a log says nothing of the memory behind it.
fn value(parameter: &Parameter, word: &str) -> Value<'static> {
    match number(word) {
        _ if parameter.is_pointer() && matches!(word, "None" | "NULL" | "null") => Value::Null,
        Some(Value::Int(own)) if parameter.is_float() => Value::Float(own as f64),
        Some(Value::Float(_)) if !parameter.is_float() => Value::Unknown,
        Some(own) if !parameter.is_pointer() => own,
        _ => Value::Unknown,
    }
}

/// The call whose arguments `list` starts with. Past one with brackets or quotes none is read, since
/// logs cut those short.
pub(super) fn in_order(command: &'static Command, list: &str) -> Option<Call<'static>> {
    let end = list.find(['(', ')', '[', '{', '<', '\'', '"']).unwrap_or(list.len());
    let mut items = Vec::from_iter(list[..end].split(',').map(str::trim));
    let is_whole = list[end..].starts_with(')');
    items.pop_if(|last| last.is_empty() || !is_whole);
    let count = command.parameters.len();
    (items.len() == count || !is_whole && items.len() < count).then_some(())?;
    let each = command.parameters.iter().enumerate();
    let values = each.map(|(at, own)| items.get(at).map_or(Value::Unknown, |it| value(own, it)));
    Call::of(command, values.collect()).ok()
}

/// The call with the arguments that `text` gives by name, as in `internalFormat=GL_RED` and
/// `invalid level 1`. The others are unknown.
pub(super) fn by_name(command: &'static Command, text: &str) -> Option<Call<'static>> {
    let text = text.replace("nternal format", "nternalformat").replace("==", "=");
    let mut values = vec![Value::Unknown; command.parameters.len()];
    let spaced = text.replace(['(', ')', ',', '=', ':', '`'], " ");
    let words = Vec::from_iter(spaced.split_whitespace().map(|own| own.trim_end_matches('.')));
    let with_enums = || command.parameters.iter().enumerate().filter(|(_, own)| own.takes_enums());
    for pair in words.windows(2) {
        let mut each = command.parameters.iter().enumerate();
        let only = with_enums().next().filter(|_| with_enums().count() == 1);
        let named = each.find(|(_, own)| own.name.eq_ignore_ascii_case(pair[0]));
        if let Some((at, parameter)) = named.or(only.filter(|_| pair[0].eq_ignore_ascii_case("enum")))
            && values[at] == Value::Unknown
            // "size MAX_TEXTURE_SIZE" names a limit, and "level 0" in "level 0 is 4096" no enum.
            && (parameter.takes_enums() || parameter.name == "param" || !pair[1].starts_with(char::is_alphabetic))
        {
            values[at] = value(parameter, pair[1]);
        }
    }
    Call::of(command, values).ok()
}
