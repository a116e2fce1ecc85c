//! The values of a call's arguments. A pointer is followed just as far as the engine followed it.

use std::cell::RefCell;
use std::fmt::Write;
use std::ops::Range;
use std::sync::LazyLock;
use std::{ptr, slice};

use glverdict::registry::{CType, Parameter};
use glverdict::{Call, Context, Value};

use crate::raw::{RawCall, value_of};

/// The most bytes of one image or buffer that are written down. Past that, only their number is.
static MOST_BYTES: LazyLock<usize> = LazyLock::new(|| {
    // Twice the larger number stays within the limit of a statement.
    if std::env::var_os("GLVERDICT_RECORD_TEXELS").is_some() { 31 << 20 } else { 64 << 10 }
});

/// The client memory that the engine has read or written for a call.
#[derive(Default)]
pub(crate) struct Reach(RefCell<Vec<Range<usize>>>);

impl Reach {
    pub fn add(&self, address: usize, length: usize) {
        let spans = &mut *self.0.borrow_mut();
        // The engine looks for the end of a string with ever longer reads.
        match spans.last_mut().filter(|own| own.start == address) {
            Some(last) => last.end = last.end.max(address + length),
            None => spans.push(address..address + length),
        }
    }

    /// The bytes from an address on, if the engine has touched any. The call must not have returned.
    fn bytes(&self, address: usize) -> Option<&[u8]> {
        let length =
            self.0.borrow().iter().filter(|own| own.start == address).map(Range::len).max()?;
        // SAFETY: the engine has just had these bytes, and the caller has not yet had them back.
        Some(unsafe { slice::from_raw_parts(ptr::with_exposed_provenance(address), length) })
    }

    /// Where the engine has read no string, as for an empty one, any will do.
    fn text(&self, address: usize) -> Value<'static> {
        let bytes = self.bytes(address).unwrap_or_default();
        let text = String::from_utf8_lossy(bytes.strip_suffix(&[0]).unwrap_or(bytes));
        // A dump has no way to write a control character, and to GLSL these are blanks.
        Value::Text(
            text.replace(['\t', '\x0b', '\x0c'], " ")
                .replace("\r\n", "\n")
                .replace('\r', "\n")
                .into(),
        )
    }

    fn value(&self, parameter: &Parameter, word: i64) -> Value<'_> {
        let (address, is_text) = (word as usize, parameter.c_type.contains("GLchar"));
        let (Some(element), Some(bytes)) = (parameter.pointee(), self.bytes(address)) else {
            return value_of(parameter, word);
        };
        let numbers = || bytes.chunks_exact(element.size()).map(|own| element.read(own));
        match element {
            CType::Void if parameter.is_output() => Value::Unrecorded(bytes.len() as u64),
            CType::Void => memory(bytes),
            CType::Pointer if is_text => {
                Value::List(numbers().map(|own| self.text(own as usize)).collect())
            }
            _ if is_text => self.text(address),
            _ if element.is_float() => Value::List(numbers().map(Value::Float).collect()),
            _ => Value::List(numbers().map(|own| Value::Int(own as i64)).collect()),
        }
    }
}

fn memory(bytes: &[u8]) -> Value<'_> {
    match bytes.len() {
        length if length > *MOST_BYTES => Value::Unrecorded(length as u64),
        _ => Value::Bytes(bytes.into()),
    }
}

pub(super) fn as_made<'a>(raw: &RawCall, engine: &Context, reach: &'a Reach) -> Call<'a> {
    let arguments = raw.command().parameters.iter().zip(raw.words());
    let value = |(parameter, word): (&Parameter, &i64)| match reach.value(parameter, *word) {
        // The address of pixels that a refused call has not read would pass for an offset.
        Value::Int(_)
            if parameter.pointee() == Some(CType::Void)
                && raw.get("type").is_some()
                && raw.get("format").is_some()
                && raw.pointer(parameter.name).is_some()
                && !raw.is_offset(engine, parameter) =>
        {
            Value::Unknown
        }
        value => value,
    };
    let values = arguments.map(value).collect();
    Call::of(raw.command(), values).expect("an entry point has its function's parameters")
}

/// The call that a dump has for a write to a mapped buffer.
pub(super) fn copy_into_place(bytes: &[u8]) -> String {
    let source = match memory(bytes) {
        Value::Bytes(_) => {
            let mut digits = String::with_capacity(2 * bytes.len());
            bytes.iter().for_each(|byte| _ = write!(digits, "{byte:02x}"));
            format!("hex({digits})")
        }
        _ => format!("blob({})", bytes.len()),
    };
    format!("memcpy({:p}, {source}, {}) // fake", bytes.as_ptr(), bytes.len())
}
