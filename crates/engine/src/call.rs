//! A GL call as data: what scripts, traces, the C entry points and real drivers all exchange.

use std::borrow::Cow;
use std::fmt;

use glverdict_profile::consts::{ACTIVE_TEXTURE, TEXTURE0};
use glverdict_profile::registry::{self, Command, Named, Parameter};
use glverdict_profile::text::suggestion;

/// An argument of a [`Call`].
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
    /// Something that no texture rule reads, such as a string.
    Other,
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
        }
    }

    fn write(&self, parameter: &Parameter, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Int(number) => match u32::try_from(*number) {
                // Only the first 32 units have names of their own.
                Ok(unit @ ACTIVE_TEXTURE..)
                    if (parameter.c_type, parameter.name) == ("GLenum", "texture") =>
                {
                    write!(out, "GL_TEXTURE0 + {}", unit - TEXTURE0)
                }
                Ok(0)
                    if matches!(parameter.name, "src" | "buf" | "bufs")
                        && holds_enums(parameter, 0) =>
                {
                    out.write_str("GL_NONE")
                }
                Ok(value) if holds_enums(parameter, value) => write!(out, "{}", Named(value)),
                _ => write!(out, "{number}"),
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
            Value::Other => out.write_str("\"\""),
        }
    }
}

/// C declares some enum parameters as `GLint`. A `param` may be either; its enums are large.
pub(crate) fn holds_enums(parameter: &Parameter, value: u32) -> bool {
    const FIRST_PARAMETER_ENUM: u32 = glverdict_profile::consts::NEVER + 1;
    match parameter.name {
        "internalformat" => true,
        "param" | "params" => value >= FIRST_PARAMETER_ENUM && registry::enum_name(value).is_some(),
        _ => parameter.c_type.contains("GLenum"),
    }
}

fn write_list(items: &[Value], parameter: &Parameter, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let (open, close) = if items.len() == 1 { ("&", "") } else { ("{", "}") };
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

/// Why a [`Call`] cannot be made, whatever the profile.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// No version or extension has a function of this name.
    #[error("no GL function is called {0}{hint}", hint = function_hint(.0))]
    UnknownFunction(String),
    /// The function takes another number of arguments.
    #[error("{} takes {} arguments ({}), not {given}", command.name, command.parameters.len(), parameter_names(command))]
    #[non_exhaustive]
    ArgumentCount {
        /// The function.
        command: &'static Command,
        /// How many it was given.
        given: usize,
    },
}

fn function_hint(name: &str) -> String {
    suggestion(name, registry::commands().iter().map(|command| command.name))
}

fn parameter_names(command: &Command) -> String {
    let names: Vec<_> = command.parameters.iter().map(|parameter| parameter.name).collect();
    names.join(", ")
}

/// A call of any function in the OpenGL registry. It displays as a line of a call script.
#[derive(Clone, Debug, PartialEq)]
pub struct Call<'a> {
    command: &'static Command,
    arguments: Vec<Value<'a>>,
}

impl<'a> Call<'a> {
    /// A call of the function called `name`.
    pub fn new(name: &str, arguments: Vec<Value<'a>>) -> Result<Self, CallError> {
        let command = registry::command(name);
        Self::of(command.ok_or_else(|| CallError::UnknownFunction(name.into()))?, arguments)
    }

    /// A call of a function that has been looked up already.
    pub fn of(command: &'static Command, arguments: Vec<Value<'a>>) -> Result<Self, CallError> {
        if arguments.len() != command.parameters.len() {
            return Err(CallError::ArgumentCount { command, given: arguments.len() });
        }
        Ok(Self { command, arguments })
    }

    /// The function's name, as it was called.
    pub fn name(&self) -> &'static str {
        self.command.name
    }

    /// Whether the engine judges this function, on profiles that have it.
    pub fn is_modelled(&self) -> bool {
        glverdict_profile::vocabulary::Function::of(self.name()).is_some()
    }

    /// The function's signature.
    pub fn command(&self) -> &'static Command {
        self.command
    }

    /// The arguments, one for each parameter.
    pub fn arguments(&self) -> &[Value<'a>] {
        &self.arguments
    }

    /// The arguments, to change them.
    pub fn arguments_mut(&mut self) -> &mut [Value<'a>] {
        &mut self.arguments
    }

    /// The argument for the parameter called `name`.
    pub fn argument(&self, name: &str) -> Option<&Value<'a>> {
        self.command.position(name).map(|index| &self.arguments[index])
    }

    /// The same call, owning its memory.
    pub fn into_owned(self) -> Call<'static> {
        let arguments = self.arguments.into_iter().map(Value::into_owned).collect();
        Call { command: self.command, arguments }
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}(", self.name())?;
        for (index, argument) in self.arguments.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { ", " })?;
            argument.write(&self.command.parameters[index], out)?;
        }
        out.write_str(")")
    }
}
