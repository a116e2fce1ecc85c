//! The messages between parent and child. Both ends are the same build, so there are no versions.

use std::borrow::Cow;
use std::io::{self, Read};
use std::path::PathBuf;

use glverdict::{Call, Value};

use super::os;
use crate::{Answer, Api, Error, ErrorKind, Info, NotRun, Outcome, Output, Request};

/// What the parent asks for, once the driver is open.
pub(super) enum Order<C> {
    Call(C),
    Reset,
    /// The replies to so many of the next calls may be sent together.
    Hold(u64),
}

pub(super) trait Put {
    fn put(&self, out: &mut Vec<u8>);

    fn encoded(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.put(&mut out);
        out
    }
}

pub(super) trait Get: Sized {
    fn get(input: &mut impl Read) -> io::Result<Self>;
}

fn get<T: Get>(input: &mut impl Read) -> io::Result<T> {
    T::get(input)
}

fn garbled() -> io::Error {
    io::ErrorKind::InvalidData.into()
}

fn tagged(tag: u8, body: &(impl Put + ?Sized), out: &mut Vec<u8>) {
    out.push(tag);
    body.put(out);
}

fn put_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    (bytes.len() as u64).put(out);
    out.extend_from_slice(bytes);
}

/// Grows with what arrives, since a damaged child may state any length.
fn get_bytes(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let length: u64 = get(input)?;
    let mut bytes = Vec::new();
    if input.take(length).read_to_end(&mut bytes)? as u64 == length {
        Ok(bytes)
    } else {
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}

macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl Put for $number {
            fn put(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }
        }

        impl Get for $number {
            fn get(input: &mut impl Read) -> io::Result<Self> {
                let mut bytes = [0; size_of::<Self>()];
                input.read_exact(&mut bytes).map(|()| Self::from_le_bytes(bytes))
            }
        }
    )*};
}
numbers!(u8, u32, u64, i64, f64);

/// Enums without fields. The match makes a variant that is left out a compile error.
macro_rules! choices {
    ($($name:ident { $($variant:ident),* })*) => {$(
        impl Put for $name {
            fn put(&self, out: &mut Vec<u8>) {
                out.push(match self { $(Self::$variant => Self::$variant as u8,)* });
            }
        }

        impl Get for $name {
            fn get(input: &mut impl Read) -> io::Result<Self> {
                let tag: u8 = get(input)?;
                [$(Self::$variant),*].into_iter().find(|&choice| choice as u8 == tag).ok_or_else(garbled)
            }
        }
    )*};
}
choices! {
    Api { GlCore, GlCompat, Gles, WebGl }
    ErrorKind { NoLibrary, NoDisplay, NoContext, NoExtension, Child, Description }
    NotRun { NoFunction, OffsetWithoutBuffer, Argument, Memory, Signature, ContextLost }
}

macro_rules! records {
    ($($name:ident { $($field:ident),* })*) => {$(
        impl Put for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }
        }

        impl Get for $name {
            fn get(input: &mut impl Read) -> io::Result<Self> {
                Ok(Self { $($field: get(input)?),* })
            }
        }
    )*};
}
records! {
    Answer { error, result }
    Error { kind, message }
    Info { vendor, renderer, version, extensions, requestable_extensions, is_angle }
    Opening { library, request }
    Request { api, major, minor, extensions }
}

/// The parent's first message.
#[derive(Clone)]
pub(super) struct Opening {
    pub library: Option<PathBuf>,
    pub request: Request,
}

impl Put for () {
    fn put(&self, _: &mut Vec<u8>) {}
}

impl Get for () {
    fn get(_: &mut impl Read) -> io::Result<Self> {
        Ok(())
    }
}

impl Put for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }
}

impl Get for bool {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        Ok(u8::get(input)? != 0)
    }
}

impl Put for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }
}

impl Get for String {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        String::from_utf8(get_bytes(input)?).map_err(|_| garbled())
    }
}

impl Put for PathBuf {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_os_str().as_encoded_bytes(), out);
    }
}

impl Get for PathBuf {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        get_bytes(input).map(os::path)
    }
}

impl<T: Put> Put for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.len() as u64).put(out);
        self.iter().for_each(|item| item.put(out));
    }
}

impl<T: Get> Get for Vec<T> {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        (0..u64::get(input)?).map(|_| get(input)).collect()
    }
}

impl<T: Put> Put for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|value| value.put(out));
    }
}

impl<T: Get> Get for Option<T> {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        bool::get(input)?.then(|| get(input)).transpose()
    }
}

impl<T: Put, E: Put> Put for Result<T, E> {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Ok(value) => tagged(1, value, out),
            Err(error) => tagged(0, error, out),
        }
    }
}

impl<T: Get, E: Get> Get for Result<T, E> {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        if get(input)? { get(input).map(Ok) } else { get(input).map(Err) }
    }
}

impl Put for Output {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Output::Ints(values) => tagged(0, values, out),
            Output::Floats(values) => tagged(1, values, out),
            Output::Text(text) => tagged(2, text, out),
            Output::Pointer(set) => tagged(3, set, out),
            Output::Bytes(bytes) => {
                out.push(4);
                put_bytes(bytes, out);
            }
        }
    }
}

impl Get for Output {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        match u8::get(input)? {
            0 => get(input).map(Output::Ints),
            1 => get(input).map(Output::Floats),
            2 => get(input).map(Output::Text),
            3 => get(input).map(Output::Pointer),
            4 => get_bytes(input).map(Output::Bytes),
            _ => Err(garbled()),
        }
    }
}

impl Get for Outcome {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        Ok(Result::get(input)?.map_or_else(Outcome::NotRun, Outcome::Answered))
    }
}

impl Put for Value<'_> {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Value::Int(number) => tagged(0, number, out),
            Value::Float(number) => tagged(1, number, out),
            Value::Zeroed(length) | Value::Unrecorded(length) => tagged(2, length, out),
            Value::List(items) => tagged(3, items, out),
            Value::Bytes(bytes) => {
                out.push(4);
                put_bytes(bytes, out);
            }
            Value::Null => out.push(5),
            Value::Output => out.push(6),
            _ => out.push(7),
        }
    }
}

impl Get for Value<'static> {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        match u8::get(input)? {
            0 => get(input).map(Value::Int),
            1 => get(input).map(Value::Float),
            2 => get(input).map(Value::Zeroed),
            3 => get(input).map(Value::List),
            4 => get_bytes(input).map(|bytes| Value::Bytes(Cow::Owned(bytes))),
            5 => Ok(Value::Null),
            6 => Ok(Value::Output),
            7 => Ok(Value::Other),
            _ => Err(garbled()),
        }
    }
}

impl Put for Order<&Call<'_>> {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Order::Call(call) => {
                out.push(0);
                put_bytes(call.name().as_bytes(), out);
                (call.arguments().len() as u64).put(out);
                call.arguments().iter().for_each(|argument| argument.put(out));
            }
            Order::Reset => out.push(1),
            Order::Hold(count) => tagged(2, count, out),
        }
    }
}

impl Get for Order<Call<'static>> {
    fn get(input: &mut impl Read) -> io::Result<Self> {
        match u8::get(input)? {
            0 => {
                Call::new(&String::get(input)?, get(input)?).map(Order::Call).map_err(|_| garbled())
            }
            1 => Ok(Order::Reset),
            _ => get(input).map(Order::Hold),
        }
    }
}
