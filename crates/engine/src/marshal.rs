//! Between a [`Call`] and the arguments that the checks read.

use glverdict_profile::registry::{self, Parameter};
use glverdict_profile::vocabulary::Function;

use crate::args::{MOST_PARAMETERS, Memory, Param, Signature};
use crate::judge::Record;
use crate::state::LARGEST_ALLOCATION;
use crate::{Call, Value};

/// The arguments of a modelled call, with the memory that its pointer needs.
pub(crate) struct Arguments<'a> {
    pub function: Function,
    pub numbers: [i64; MOST_PARAMETERS],
    pointer: Pointer<'a>,
}

enum Pointer<'a> {
    Plain(Memory<'a>),
    Numbers(Vec<f64>),
    Output(Vec<u8>),
}

impl Arguments<'_> {
    pub fn memory(&mut self) -> Memory<'_> {
        match &mut self.pointer {
            Pointer::Plain(memory) => std::mem::replace(memory, Memory::NULL),
            Pointer::Numbers(numbers) => Memory::Numbers(numbers),
            Pointer::Output(bytes) => Memory::Target(bytes),
        }
    }

    pub fn into_output(self) -> Option<Vec<u8>> {
        match self.pointer {
            Pointer::Output(bytes) => Some(bytes),
            _ => None,
        }
    }
}

/// `None` if the function is not modelled, or an argument cannot be read.
pub(crate) fn read<'a>(call: &'a Call) -> Option<Arguments<'a>> {
    let function = Function::of(call.name())?;
    let mut arguments = Arguments {
        function,
        numbers: [0; MOST_PARAMETERS],
        pointer: Pointer::Plain(Memory::NULL),
    };
    let parameters = &Signature::of(function).command.parameters;
    for ((parameter, value), number) in
        parameters.iter().zip(call.arguments()).zip(&mut arguments.numbers)
    {
        match parameter.is_pointer() {
            true => arguments.pointer = pointer(parameter, value)?,
            false => *number = scalar(parameter.c_type, value)?,
        }
    }
    Some(arguments)
}

/// A value as C would pass it.
fn scalar(c_type: &str, value: &Value) -> Option<i64> {
    Some(match c_type {
        "GLfloat" | "GLclampf" => f64::from(value.as_float()? as f32).to_bits() as i64,
        "GLdouble" | "GLclampd" => value.as_float()?.to_bits() as i64,
        "GLenum" | "GLuint" | "GLbitfield" => (value.as_int()? as u32).into(),
        "GLint" | "GLsizei" => (value.as_int()? as i32).into(),
        "GLboolean" => (value.as_int()? as u8).into(),
        _ => value.as_int()?,
    })
}

/// The C type that a pointer's elements have, and their size. `None` for plain bytes.
fn element(parameter: &Parameter) -> Option<(&'static str, usize)> {
    let name = parameter.c_type.trim_start_matches("const ").trim_end_matches([' ', '*']);
    (name != "void").then_some((name, if name == "GLushort" { 2 } else { 4 }))
}

fn pointer<'a>(parameter: &Parameter, value: &'a Value) -> Option<Pointer<'a>> {
    let element = element(parameter);
    Some(match value {
        Value::Null | Value::Int(_) => Pointer::Plain(Memory::Address(value.as_int()? as u64)),
        Value::Unrecorded(length) => Pointer::Plain(Memory::Unrecorded(*length)),
        Value::Bytes(_) | Value::Zeroed(_) if element.is_some() && parameter.is_output() => {
            Pointer::Plain(Memory::ENOUGH)
        }
        Value::Bytes(bytes) if parameter.is_output() => Pointer::Output(bytes.to_vec()),
        Value::Zeroed(length) if parameter.is_output() => output(*length),
        Value::Bytes(bytes) => {
            element.map_or(Pointer::Plain(Memory::Bytes(bytes)), |element| decode(element, bytes))
        }
        Value::Zeroed(length) => match element {
            Some(element) => decode(element, &vec![0; (*length).min(LONGEST_LIST) as usize]),
            None => Pointer::Plain(Memory::Zeroed(*length)),
        },
        Value::List(items) => match element {
            Some((name, _)) => Pointer::Numbers(
                items.iter().map(|item| list_item(name, item)).collect::<Option<_>>()?,
            ),
            None => Pointer::Plain(Memory::ENOUGH),
        },
        _ => Pointer::Plain(Memory::ENOUGH),
    })
}

/// The most bytes of a `blob` that are read as a list of names or parameters.
const LONGEST_LIST: u64 = 1 << 22;

/// An output too large to hold is judged, but not written.
fn output<'a>(length: u64) -> Pointer<'a> {
    let mut bytes = Vec::new();
    if length > LARGEST_ALLOCATION / 4 || bytes.try_reserve_exact(length as usize).is_err() {
        return Pointer::Plain(Memory::Unrecorded(length));
    }
    bytes.resize(length as usize, 0);
    Pointer::Output(bytes)
}

fn list_item(c_type: &str, item: &Value) -> Option<f64> {
    let number = scalar(c_type, item)?;
    Some(if matches!(c_type, "GLfloat" | "GLdouble") {
        f64::from_bits(number as u64)
    } else {
        number as f64
    })
}

fn decode<'a>((c_type, size): (&str, usize), bytes: &[u8]) -> Pointer<'a> {
    Pointer::Numbers(bytes.chunks_exact(size).map(|bytes| number_in(bytes, c_type)).collect())
}

/// The number that two or four bytes of client memory hold.
pub(crate) fn number_in(bytes: &[u8], c_type: &str) -> f64 {
    match *bytes {
        [a, b, c, d] if c_type.contains("GLfloat") => f32::from_ne_bytes([a, b, c, d]).into(),
        [a, b, c, d] if c_type.contains("GLint") => i32::from_ne_bytes([a, b, c, d]).into(),
        [a, b, c, d] => u32::from_ne_bytes([a, b, c, d]).into(),
        [a, b] => u16::from_ne_bytes([a, b]).into(),
        _ => 0.0,
    }
}

/// The call that a record stands for, with a pointer that is right for any size.
pub(crate) fn rebuild(record: &Record) -> Option<Call<'static>> {
    let signature = record.signature?;
    let value = |(parameter, number): (&Parameter, i64)| match parameter.is_pointer() {
        true if parameter.is_output() => Value::Output,
        true if signature.has(Param::Name) => Value::List(record.values.map(Value::Float).into()),
        true if signature.has(Param::InternalFormat) => Value::Null,
        true => Value::Unrecorded(u64::MAX),
        false if parameter.is_float() => Value::Float(f64::from_bits(number as u64)),
        false => Value::Int(number),
    };
    let arguments = signature.command.parameters.iter().zip(record.numbers).map(value).collect();
    Call::of(registry::command(signature.command.name)?, arguments).ok()
}
