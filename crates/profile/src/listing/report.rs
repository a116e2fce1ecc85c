//! Reads a gpuinfo report. Its tables have changed their titles over the years, so any depth will do.

use json_event_parser::{JsonEvent, SliceJsonParser};

use super::{ListedContext, NoListing, without_axis};

pub(super) fn read(text: &str) -> Result<ListedContext, NoListing> {
    let (mut parser, mut key, mut fields) =
        (SliceJsonParser::new(text.as_bytes()), Default::default(), Vec::new());
    loop {
        match parser.parse_next().map_err(|error| NoListing::Json(error.to_string()))? {
            JsonEvent::ObjectKey(next) => key = next,
            // The items of a list all come under its key.
            JsonEvent::String(value) | JsonEvent::Number(value) => {
                fields.push((key.clone(), value))
            }
            JsonEvent::Eof => break,
            _ => {}
        }
    }
    let under = |name| fields.iter().filter(move |(key, _)| key == name).map(|(_, own)| &**own);
    let mut context =
        ListedContext::new(under("GL_VERSION").next().ok_or(NoListing::NoVersion)?, None)?;
    context.renderer = under("GL_RENDERER").next().unwrap_or_default().trim().into();
    let names = under("extensions").chain(under("GL_EXTENSIONS")).flat_map(str::split_whitespace);
    context.extensions = names.map(String::from).collect();
    for (key, value) in fields.iter().filter(|(key, _)| key.starts_with("GL_")) {
        // Negative numbers are strings, with commas between their thousands.
        if let Ok(number) = value.parse().or_else(|_| value.replace(',', "").parse()) {
            let (name, axis) = without_axis(key);
            context.add_limit(name, axis, vec![number]);
        }
    }
    Ok(context)
}
