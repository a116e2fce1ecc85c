//! A GL call as data: what scripts, traces, the C entry points and real drivers all exchange.

mod arguments;
mod memory;
mod value;

use std::fmt;

use glverdict_profile::registry::{self, Command, Function};
use glverdict_profile::tables::Descriptions;
use glverdict_profile::text::suggestion;

pub(crate) use arguments::{Arguments, Element, FIXED_ONE, OFFSETS, SIZES, words};
pub use memory::ClientMemory;
pub(crate) use memory::{Found, Memory, Numbers, Pointer, copy_of};
pub use value::Value;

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
    suggestion(name, Function::all().map(Function::name))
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
    result: Option<i64>,
}

impl<'a> Call<'a> {
    /// A call of the function called `name`.
    pub fn new(name: &str, arguments: Vec<Value<'a>>) -> Result<Self, CallError> {
        let command = registry::command(name);
        Self::of(command.ok_or_else(|| CallError::UnknownFunction(name.into()))?, arguments)
    }

    /// A call of a function that has been looked up already.
    #[inline]
    pub fn of(command: &'static Command, arguments: Vec<Value<'a>>) -> Result<Self, CallError> {
        if arguments.len() != command.parameters.len() {
            return Err(CallError::ArgumentCount { command, given: arguments.len() });
        }
        Ok(Self { command, arguments, result: None })
    }

    /// The same call, which returned `result`: a script's `CALL = N`. The engine takes the name or
    /// the location that such a call gives from there, in place of choosing one.
    pub fn returning(self, result: i64) -> Self {
        Self { result: Some(result), ..self }
    }

    /// What it is said to have [returned](Call::returning).
    pub fn result(&self) -> Option<i64> {
        self.result
    }

    /// The function's name, as it was called.
    pub fn name(&self) -> &'static str {
        self.command.name
    }

    /// The function, as it was called.
    #[inline]
    pub fn function(&self) -> Function {
        self.command.function()
    }

    /// Whether the built-in profiles judge this function, where they have it.
    pub fn is_modelled(&self) -> bool {
        Descriptions::built_in().is_judged(self.function())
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

    /// Whether any argument is [`Value::Unknown`].
    #[inline]
    pub fn has_unknown(&self) -> bool {
        self.arguments.iter().any(|own| matches!(own, Value::Unknown))
    }

    /// The argument for the parameter called `name`.
    pub fn argument(&self, name: &str) -> Option<&Value<'a>> {
        self.command.position(name).map(|index| &self.arguments[index])
    }

    /// The argument at a position, as a script writes it.
    #[doc(hidden)]
    pub fn argument_text(&self, position: usize) -> impl fmt::Display {
        let (argument, parameter) = (&self.arguments[position], &self.command.parameters[position]);
        fmt::from_fn(move |out| argument.write(parameter, out))
    }

    /// Its arguments, so that their memory can be used again.
    #[doc(hidden)]
    #[inline]
    pub fn into_arguments(self) -> Vec<Value<'a>> {
        self.arguments
    }

    /// The same call, owning its memory.
    pub fn into_owned(self) -> Call<'static> {
        let arguments = self.arguments.into_iter().map(Value::into_owned).collect();
        Call { command: self.command, arguments, result: self.result }
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}(", self.name())?;
        for (index, argument) in self.arguments.iter().enumerate() {
            out.write_str(if index == 0 { "" } else { ", " })?;
            argument.write(&self.command.parameters[index], out)?;
        }
        out.write_str(")")?;
        self.result.map_or(Ok(()), |result| write!(out, " = {result}"))
    }
}
