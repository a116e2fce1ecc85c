//! Writes a merged profile as TOML, one row a line.

use std::fmt::Write;

use toml::{Table, Value};

use crate::schema::Layer;
use crate::source::FUNCTION_ROWS;

/// Tables whose entries are tables of rows themselves.
const NESTED: [&str; 1] = ["rules-in"];

pub(crate) fn to_toml(layer: &Layer) -> String {
    let mut root = Table::try_from(layer).unwrap_or_default();
    if let Some(Value::Table(rows)) = root.remove(FUNCTION_ROWS) {
        root.extend(rows);
    }
    prune(&mut root);
    let mut text = String::new();
    write_table(&mut text, "", &root);
    text
}

/// Drops what says nothing. An empty list under `only` or `one-of` does say something, and so
/// does an empty `texture-target`.
fn prune(table: &mut Table) {
    table.retain(|key, value| match value {
        _ if key == "one-of" || key == "bits-of" || key == "texture-target" => true,
        Value::Table(inner) if key == "only" => !inner.is_empty(),
        Value::Table(inner) => {
            prune(inner);
            !inner.is_empty()
        }
        Value::Array(items) => !items.is_empty(),
        _ => true,
    });
}

fn write_table(text: &mut String, title: &str, table: &Table) {
    let has_sections = title.is_empty() || NESTED.contains(&title);
    let (sections, rows): (Vec<_>, Vec<_>) =
        table.iter().partition(|(_, value)| has_sections && value.is_table());
    if !title.is_empty() && !rows.is_empty() {
        let _ = writeln!(text, "\n[{title}]");
    }
    for (key, value) in rows {
        let _ = writeln!(text, "{key} = {value}");
    }
    for (key, value) in sections {
        let inner = if title.is_empty() { key.clone() } else { format!("{title}.{key}") };
        value.as_table().into_iter().for_each(|table| write_table(text, &inner, table));
    }
}
