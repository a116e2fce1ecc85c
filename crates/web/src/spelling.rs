//! GL's names and calls, as a page writes them.

use std::sync::LazyLock;

use glverdict::registry::{self, Parameter};
use glverdict::{Call, Profile, Value, Verdict};

use crate::methods::{Method, Slot};

static WEBGL_2: LazyLock<Profile> =
    LazyLock::new(|| Profile::named("webgl-2").expect("it is built in"));

/// Whether the context itself has a constant, rather than an extension's object.
fn is_of_context(name: &str) -> bool {
    let is_compressed = name.starts_with("COMPRESSED_") && name != "COMPRESSED_TEXTURE_FORMATS";
    let is_webgls_own = ["UNPACK_", "CONTEXT_LOST", "BROWSER_", "MAX_CLIENT_"]
        .iter()
        .any(|own| name.starts_with(own));
    let has_vendor = ["_EXT", "_OES", "_WEBGL", "_ANGLE", "_KHR", "_OVR", "_IMG"]
        .iter()
        .any(|own| name.ends_with(own));
    !is_compressed && (!has_vendor || is_webgls_own)
}

/// A word of GL as WebGL has it. What WebGL lacks keeps its name.
fn word(name: &str) -> Option<String> {
    if let Some(command) = registry::command(name) {
        let method = Method::of(command)
            .filter(|own| own.is_of_extension() || WEBGL_2.has_function(name))?;
        return Some(format!(
            "{}.{}",
            if method.is_of_extension() { "ext" } else { "gl" },
            method.name
        ));
    }
    let bare = name.strip_prefix("GL_")?;
    match registry::enum_value(name) {
        None => Profile::extension_named(name).map(|_| bare.into()),
        Some(_) if matches!(bare, "TRUE" | "FALSE") => Some(bare.to_ascii_lowercase()),
        Some(_) if !is_of_context(bare) => Some(format!("ext.{bare}")),
        Some(_) => {
            (WEBGL_2.has_enum_named(name) || bare.ends_with("_WEBGL")).then(|| format!("gl.{bare}"))
        }
    }
}

pub fn respelled(text: &str) -> String {
    let is_in_name = |own: char| own.is_ascii_alphanumeric() || own == '_';
    let mut spelled = String::new();
    // A page has no command line.
    for piece in
        text.replace(", and state that with --limit", "").split_inclusive(|own| !is_in_name(own))
    {
        let (name, rest) = piece.split_at(piece.trim_end_matches(|own| !is_in_name(own)).len());
        let own = word(name).unwrap_or_else(|| name.into());
        let is_extension = name.contains('_')
            && registry::enum_value(name).is_none()
            && Profile::extension_named(name).is_some();
        match spelled.strip_suffix("enable ").filter(|_| is_extension) {
            Some(before) => spelled = format!("{before}call gl.getExtension(\"{own}\"){rest}"),
            None => spelled.extend([&own, rest]),
        }
    }
    spelled
}

/// Respells the sentences and the fixes within the fields of a verdict. Names that programs match on stay.
pub fn respell_verdict(line: &mut serde_json::Value, verdict: &Verdict) {
    let fixes = line.get_mut("fixes").and_then(|own| own.as_array_mut());
    for (written, fix) in fixes.into_iter().flatten().zip(verdict.fixes()) {
        written["script"] = match fix.calls() {
            [] => respelled(&fix.script().replacen('#', "//", 1)),
            calls => {
                calls.iter().map(|own| format!("{};\n", call(own, verdict.profile()))).collect()
            }
        }
        .into();
    }
    respell_fields(line);
}

fn respell_fields(value: &mut serde_json::Value) {
    let sentences = ["message", "help", "note", "about"];
    match value {
        serde_json::Value::Array(items) => items.iter_mut().for_each(respell_fields),
        serde_json::Value::Object(fields) => {
            for (key, own) in fields {
                match own.as_str() {
                    Some(text) if sentences.contains(&key.as_str()) => {
                        *own = respelled(text).into()
                    }
                    _ => respell_fields(own),
                }
            }
        }
        _ => {}
    }
}

/// An object is named for its kind and its number, as in `texture3`.
fn object(parameter: &Parameter, value: &Value) -> String {
    match value {
        Value::List(items) if !items.is_empty() => object(parameter, &items[0]),
        Value::Int(name @ 1..) => {
            format!("{}{name}", parameter.object.unwrap_or(parameter.name).replace(' ', "_"))
        }
        Value::Int(_) | Value::Null => "null".into(),
        _ => parameter.name.into(),
    }
}

/// An argument as a script writes it, with the profile's own name for an enum.
fn argument_text(call: &Call, position: usize, profile: &Profile) -> String {
    let text = call.argument_text(position).to_string();
    let own = registry::enum_value(&text)
        .and_then(|value| profile.tables().functions.own_enum_name(value as u32));
    own.filter(|own| own.starts_with(&text)).map_or(text, String::from)
}

pub fn call(call: &Call, profile: &Profile) -> String {
    let texts =
        Vec::from_iter((0..call.arguments().len()).map(|at| argument_text(call, at, profile)));
    let Some(method) = Method::of(call.command()) else {
        return format!("/* WebGL has no {} */", call.name());
    };
    let (mut arguments, mut declaration) = (Vec::new(), String::new());
    for (at, (slot, parameter)) in method.slots.iter().zip(&call.command().parameters).enumerate() {
        let (value, text) = (&call.arguments()[at], texts.get(at).map_or("", String::as_str));
        let size = || {
            texts[method.slots.iter().position(|own| *own == Slot::Length).unwrap_or(at)].clone()
        };
        arguments.push(match (slot, value) {
            (Slot::Created, _) => {
                declaration = format!("const {} = ", object(parameter, value));
                continue;
            }
            _ if !slot.takes_argument() => continue,
            (Slot::Object | Slot::Deleted, _) => object(parameter, value),
            (Slot::Boolean, Value::Int(own)) => (*own != 0).to_string(),
            (Slot::Offset, Value::Null) => "0".into(),
            (Slot::Bytes, Value::Null) => size(),
            (Slot::Bytes, Value::Int(offset)) => format!("{}, {offset}", size()),
            (Slot::Integer | Slot::Float | Slot::Offset, _)
            | (Slot::Pixels, Value::Int(_))
            | (Slot::Text, Value::Text(_)) => respelled(text),
            (Slot::Numbers(_), Value::List(_)) => {
                format!("[{}]", respelled(text.trim_matches(['{', '}', '&'])))
            }
            (_, Value::Null) => "null".into(),
            _ => parameter.name.into(),
        });
    }
    let receiver = if method.is_of_extension() { "ext" } else { "gl" };
    format!("{declaration}{receiver}.{}({})", method.name, arguments.join(", "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_scripts_are_written_as_in_a_page() {
        assert_eq!(
            respelled(
                "pass GL_RGBA16F to glTexImage2D, not GL_HALF_FLOAT_OES or GL_QUADS; or enable GL_EXT_sRGB"
            ),
            "pass gl.RGBA16F to gl.texImage2D, not ext.HALF_FLOAT_OES or GL_QUADS; or call gl.getExtension(\"EXT_sRGB\")"
        );
        let written = |line| call(&glverdict_script::parse_call(line).unwrap().0, &WEBGL_2);
        assert_eq!(written("glGenTextures(1, &2)"), "const texture2 = gl.createTexture()");
        assert_eq!(
            written("glBindTexture(GL_TEXTURE_2D, 2)"),
            "gl.bindTexture(gl.TEXTURE_2D, texture2)"
        );
        assert_eq!(
            written("glBufferData(GL_ARRAY_BUFFER, 8, NULL, GL_STATIC_DRAW)"),
            "gl.bufferData(gl.ARRAY_BUFFER, 8, gl.STATIC_DRAW)"
        );
    }
}
