//! Writes a call of a binary recording as a line of text, for a diagnostic to point into.

use glverdict::{Call, Value};

use super::Signature;
use crate::error::excerpt;
use crate::{Source, Statement};

/// The most items of a list that are written.
const MOST_ITEMS: usize = 16;

/// Its line number is the call's number.
pub(crate) fn listing(statement: &Statement, signature: Option<&Signature>) -> Source {
    let labelled: Vec<(&str, String)> = match (statement.call(), signature) {
        (Some(call), _) => {
            let labels = call.command().parameters.iter().map(|parameter| parameter.name);
            labels.zip((0..).map(|position| argument_text(call, position))).collect()
        }
        (None, signature) => {
            let labels = signature.into_iter().flat_map(|own| &own.parameters).map(String::as_str);
            labels.zip(statement.other_arguments().iter().map(plain_text)).collect()
        }
    };
    let mut text = statement.name().escape_debug().to_string();
    let (focus, mut arguments) = (0..text.len(), Vec::new());
    text.push('(');
    for (label, value) in labelled {
        let comma = if arguments.is_empty() { "" } else { ", " };
        text += &format!("{comma}{} = ", label.escape_debug());
        arguments.push(text.len()..text.len() + value.len());
        text += &value;
    }
    text.push(')');
    text.extend(statement.returned().map(|value| format!(" = {}", plain_text(value))));
    let extent = 0..text.len();
    Source { block: text.into(), line: statement.line(), extent, focus, arguments }
}

fn argument_text(call: &Call, position: usize) -> String {
    let is_short = |items: &[Value]| {
        items.len() <= MOST_ITEMS && items.iter().all(|item| matches!(item, Value::Int(_)))
    };
    match &call.arguments()[position] {
        Value::Int(_) => call.argument_text(position).to_string(),
        Value::List(items) if is_short(items) => call.argument_text(position).to_string(),
        other => plain_text(other),
    }
}

fn plain_text(value: &Value) -> String {
    match value {
        Value::Int(number) if u32::try_from(number.unsigned_abs()).is_err() => {
            format!("{number:#x}")
        }
        Value::Int(number) => number.to_string(),
        Value::Float(number) if f64::from(*number as f32) == *number => {
            (*number as f32).to_string()
        }
        Value::Float(number) => number.to_string(),
        Value::Null => "NULL".into(),
        Value::Bytes(bytes) => format!("blob({})", bytes.len()),
        Value::Unrecorded(length) => format!("blob({length})"),
        Value::Text(text) => format!("{:?}", excerpt(text)),
        Value::List(items) => {
            let shown = items.iter().take(MOST_ITEMS).map(plain_text);
            let rest = (items.len() > MOST_ITEMS).then(|| "...".into());
            format!("{{{}}}", Vec::from_iter(shown.chain(rest)).join(", "))
        }
        _ => "?".into(),
    }
}
