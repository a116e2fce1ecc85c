//! The messages between parent and child. Each is its length and then its `postcard` encoding. Both
//! ends are the same build, so there are no versions.

use std::borrow::Cow;
use std::ffi::OsString;
use std::io::{self, Read};

use glverdict::{Call, Value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Request;

/// The parent's first message.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Opening {
    pub library: Option<OsString>,
    pub request: Request,
}

/// What the parent asks for, once the driver is open.
#[derive(Serialize, Deserialize)]
pub(super) enum Order<'a> {
    /// A function's name, its arguments, and what the script says that it returns.
    Call(Cow<'a, str>, Vec<Argument<'a>>, Option<i64>),
    Reset,
    /// The replies to so many of the next calls may be sent together.
    Hold(u64),
}

/// A [`Value`], as far as a driver can be given it.
#[derive(Serialize, Deserialize)]
pub(super) enum Argument<'a> {
    Int(i64),
    Float(f64),
    Null,
    Bytes(Cow<'a, serde_bytes::Bytes>),
    Zeroed(u64),
    List(Vec<Self>),
    Text(Cow<'a, str>),
    Output,
    Other,
}

impl<'a> From<&'a Call<'_>> for Order<'a> {
    fn from(call: &'a Call) -> Self {
        Self::Call(
            call.name().into(),
            call.arguments().iter().map(Argument::from).collect(),
            call.result(),
        )
    }
}

impl<'a> From<&'a Value<'_>> for Argument<'a> {
    fn from(value: &'a Value) -> Self {
        match value {
            Value::Int(number) => Self::Int(*number),
            Value::Float(number) => Self::Float(*number),
            Value::Null => Self::Null,
            Value::Bytes(bytes) => Self::Bytes(Cow::Borrowed(serde_bytes::Bytes::new(bytes))),
            Value::Zeroed(length) | Value::Unrecorded(length) => Self::Zeroed(*length),
            Value::List(items) => Self::List(items.iter().map(Self::from).collect()),
            Value::Text(text) => Self::Text(Cow::Borrowed(text)),
            Value::Output => Self::Output,
            _ => Self::Other,
        }
    }
}

impl<'a> From<Argument<'a>> for Value<'a> {
    fn from(argument: Argument<'a>) -> Self {
        match argument {
            Argument::Int(number) => Self::Int(number),
            Argument::Float(number) => Self::Float(number),
            Argument::Null => Self::Null,
            Argument::Bytes(bytes) => Self::Bytes(bytes.into_owned().into_vec().into()),
            Argument::Zeroed(length) => Self::Zeroed(length),
            Argument::List(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Argument::Text(text) => Self::Text(text),
            Argument::Output => Self::Output,
            Argument::Other => Self::Other,
        }
    }
}

pub(super) fn encode(message: &impl Serialize) -> Vec<u8> {
    let body = postcard::to_allocvec(message).expect("postcard encodes every type of message");
    [&(body.len() as u64).to_le_bytes()[..], &body].concat()
}

pub(super) fn receive<T: DeserializeOwned>(input: &mut impl Read) -> io::Result<T> {
    let (mut header, mut body) = ([0; 8], Vec::new());
    input.read_exact(&mut header)?;
    // The body grows with what arrives, since a damaged child may state any length.
    let length = u64::from_le_bytes(header);
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    postcard::from_bytes(&body).map_err(|_| io::ErrorKind::InvalidData.into())
}
