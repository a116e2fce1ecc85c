//! The arguments of a call, as scripts write them.

use std::borrow::Cow;
use std::fmt;

use glverdict_profile::consts::{ACTIVE_TEXTURE, TEXTURE0};
use glverdict_profile::registry::{Named, Parameter};

/// An argument of a [`Call`](super::Call).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An integer or enum. Where a pointer is due, an offset into the bound pixel buffer.
    Int(i64),
    /// A floating-point number.
    Float(f64),
    /// The null pointer.
    Null,
    /// Client memory with these bytes.
    Bytes(Cow<'a, [u8]>),
    /// This many bytes of zeroed client memory.
    Zeroed(u64),
    /// This many bytes of client memory whose contents a recording left out.
    Unrecorded(u64),
    /// A pointer to these numbers.
    List(Vec<Value<'a>>),
    /// Room for the answer of a query.
    Output,
    /// Something that no rule can read, such as a structure.
    Other,
    /// A string.
    Text(Cow<'a, str>),
    /// A variable or an expression, which may have any value. The rules that need it are silent, and
    /// the others still decide. It displays as the name of its parameter.
    Unknown,
}

impl Value<'_> {
    /// The value as an integer, if it is a number or the null pointer.
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Value::Int(number) => Some(number),
            Value::Float(number) => Some(number as i64),
            Value::Null => Some(0),
            _ => None,
        }
    }

    /// The value as a floating-point number, if it is a number.
    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Value::Float(number) => Some(number),
            _ => self.as_int().map(|number| number as f64),
        }
    }

    /// The same value, owning its memory.
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Value::Int(number) => Value::Int(number),
            Value::Float(number) => Value::Float(number),
            Value::Null => Value::Null,
            Value::Bytes(bytes) => Value::Bytes(Cow::Owned(bytes.into_owned())),
            Value::Zeroed(length) => Value::Zeroed(length),
            Value::Unrecorded(length) => Value::Unrecorded(length),
            Value::List(items) => Value::List(items.into_iter().map(Value::into_owned).collect()),
            Value::Output => Value::Output,
            Value::Other => Value::Other,
            Value::Unknown => Value::Unknown,
            Value::Text(text) => Value::Text(Cow::Owned(text.into_owned())),
        }
    }

    pub(super) fn write(&self, parameter: &Parameter, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_unit = (parameter.c_type, parameter.name) == ("GLenum", "texture");
        let is_buffer = matches!(parameter.name, "src" | "buf" | "bufs") && parameter.takes_enums();
        match self {
            Value::Int(number) => match u32::try_from(*number) {
                // Only the first 32 units have names of their own.
                Ok(unit @ ACTIVE_TEXTURE..) if is_unit => {
                    write!(out, "GL_TEXTURE0 + {}", unit - TEXTURE0)
                }
                Ok(0) if is_buffer => out.write_str("GL_NONE"),
                Ok(value) => match parameter.small_enum_name(value) {
                    Some(name) => out.write_str(name),
                    None if parameter.holds_enum(value) => write!(out, "{}", Named(value)),
                    None => write!(out, "{number}"),
                },
                Err(_) => write!(out, "{number}"),
            },
            Value::Float(number) => write!(out, "{number:?}"),
            Value::Null => out.write_str("NULL"),
            Value::Bytes(bytes) => {
                out.write_str("hex(")?;
                bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))?;
                out.write_str(")")
            }
            Value::Zeroed(length) | Value::Unrecorded(length) => write!(out, "blob({length})"),
            Value::List(items) => write_list(items, parameter, out),
            Value::Output => out.write_str("_"),
            Value::Unknown => out.write_str(parameter.name),
            Value::Other => out.write_str("\"\""),
            Value::Text(text) => write_text(text, out),
        }
    }
}

/// Writes a string with C's escapes.
fn write_text(text: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_str("\"")?;
    text.chars().try_for_each(|character| match character {
        '"' | '\\' => write!(out, "\\{character}"),
        '\n' => out.write_str("\\n"),
        _ if character.is_ascii_control() => write!(out, "\\{:03o}", u32::from(character)),
        _ => write!(out, "{character}"),
    })?;
    out.write_str("\"")
}

fn write_list(items: &[Value], parameter: &Parameter, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_number = matches!(items, [only] if !matches!(only, Value::Text(_)));
    let (open, close) = if is_number { ("&", "") } else { ("{", "}") };
    out.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        out.write_str(if index == 0 { "" } else { ", " })?;
        item.write(parameter, out)?;
    }
    out.write_str(close)
}

macro_rules! value_from {
    ($($number:ty => $variant:ident),*) => {$(
        impl From<$number> for Value<'_> {
            fn from(number: $number) -> Self {
                Value::$variant(number.into())
            }
        }
    )*};
}
value_from!(u32 => Int, i32 => Int, i64 => Int, bool => Int, f32 => Float, f64 => Float);
